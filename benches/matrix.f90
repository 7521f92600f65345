! The peer of benches/fortran.rs: reads the matrix file IN, writes it to OUT, and prints the CPU seconds of each.
! Its arguments are IN, OUT, the FORMAT of the first two statements and the FORMAT of a row.
program matrix
  implicit none
  character(len=1000) :: input, output, head_format, row_format
  integer :: head(8), n, row
  integer, allocatable :: demands(:), whole(:, :)
  real(8), allocatable :: decimal(:, :)
  real :: time
  real(8) :: started, was_read, was_written
  logical :: is_real

  call get_command_argument(1, input)
  call get_command_argument(2, output)
  call get_command_argument(3, head_format)
  call get_command_argument(4, row_format)
  is_real = index(row_format, 'F') > 0

  call cpu_time(started)
  open (10, file=input, status='old')
  read (10, head_format) head
  n = head(1)
  allocate (demands(n), whole(n, n), decimal(n, n))
  read (10, head_format) demands
  do row = 1, n
    if (is_real) read (10, row_format) decimal(:, row)
    if (.not. is_real) read (10, row_format) whole(:, row)
  end do
  read (10, '(F10.2)') time
  close (10)
  call cpu_time(was_read)

  open (11, file=output, status='new')
  write (11, head_format) head
  write (11, head_format) demands
  do row = 1, n
    if (is_real) write (11, row_format) decimal(:, row)
    if (.not. is_real) write (11, row_format) whole(:, row)
  end do
  write (11, '(F10.2)') time
  close (11)
  call cpu_time(was_written)
  print *, was_read - started, was_written - was_read
end program
