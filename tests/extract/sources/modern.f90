! The everyday part of Fortran 90.
module kinds
  implicit none
  integer, parameter :: dp = selected_real_kind(12), sizes(3) = [2, 3, 5]
end module

module towns
  use kinds, wide => dp
  implicit none
  private
  public :: street, town, load, longer, total
  type :: street
    integer :: ends(2) = 0
    real(wide) :: length = -1
    character(len=6) :: name = 'none'
  end type
  type :: town
    type(street), allocatable :: streets(:)
    real, pointer :: demands(:) => null()
  end type
  interface total
    module procedure total_length, total_count
  end interface
contains
  subroutine load(t, unit, scale)
    type(town), intent(out) :: t
    integer, intent(in) :: unit
    real, optional :: scale
    integer :: n
    read (unit, *) n
    allocate (t%streets(n + 1), t%demands(0:n))
    read (unit, *) t%streets(:n), t%demands
    if (present(scale)) t%streets%length = t%streets%length*scale
  end subroutine
  elemental logical function longer(s, limit)
    type(street), intent(in) :: s
    real, intent(in) :: limit
    longer = s%length > limit
  end function
  function total_length(s) result(x)
    type(street) :: s(:)
    real(wide) :: x
    x = sum(s%length, mask=s%length > 0)
  end function
  integer function total_count(k)
    integer :: k(:, :)
    total_count = size(k, 1)*100 + ubound(k, 2)*10 + k(2, 1)
  end function
end module

program modern
  use towns
  use kinds, only: sizes
  implicit none
  type link
    integer :: value
    type(link), pointer :: next
  end type
  type(town) :: a, b
  type(link), pointer :: head, last
  integer, target :: m(3, 4)
  integer, pointer :: row(:)
  integer, allocatable :: list(:)
  integer :: i, j
  character(len=10) :: word = '  two'
  call load(a, scale=2.0, unit=5)
  b = a
  b%streets(1) = street([9, 8], 0.5d0, 'new')
  print *, a%streets(1), b%streets(1)%name, a%streets(3), lbound(a%demands), associated(a%demands, b%demands)
  print *, longer(a%streets, 5.0), total(a%streets), maxloc(a%demands), minval(a%demands(1:))
  m = reshape([(i*i, i = 1, 12)], [3, 4])
  row => m(2, ::2)
  row = -row
  m(:, 4) = m(3:1:-1, 4)
  where (m > 50)
    m = m/10
  elsewhere
    m = m + 1
  end where
  print '(4i5)', transpose(m), sum(m, dim=1), matmul(sizes, m), total(m(2:, 2:)), count(m < 0), shape(m)
  list = pack(m, mod(m, 2) == 0)
  list(sizes(:2)) = [0, 1]
  j = 1
  call double(m(1, :), 4)
  print *, list, m(1, :), dot_product(sizes, sizes), any(m == 4), all(m > 0), evens(3), fibonacci(10)
  deallocate (list)
  nullify (head)
  outer: do i = 1, 5
    do j = 1, 5
      if (j > i) cycle outer
      if (i*j > 8) exit outer
      allocate (last)
      last%value = 10*i + j; last%next => head; head => last
    end do
  end do outer
  do while (associated(head))
    select case (head%value)
    case (:11, 32); write (*, '(a)', advance='no') ' edge'
    case default; write (*, '(i3)', advance='no') head%value
    case (22:30); write (*, '(a)', advance='no') ' mid'
    end select
    head => head%next
  end do
  print *, allocated(list), trim(adjustl(word)) // repeat('!', 2), scan(word, 'wo'), verify(word, ' '), merge(1, 2, i > j)
  print *, ishft(5, 3), ibits(255, 2, 3), btest(4, 2), modulo(-7, 3), ceiling(2.1), huge(1), transfer(1.0, 1), int(z'ff')
contains
  subroutine double(x, n)
    integer :: n, x(n), work(n)
    work = x
    x = x + work + j
  end subroutine
  function evens(n)
    integer :: n, evens(n), k
    evens = [(2*k, k = 1, n)]
  end function
  recursive integer function fibonacci(n) result(f)
    integer, intent(in) :: n
    integer :: before
    f = n
    if (n < 2) return
    before = fibonacci(n - 1)
    f = before + fibonacci(n - 2)
  end function
end program
