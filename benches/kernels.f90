! Small programs that compute, in the style of old ones. The deck's one number chooses among them.
program kernels
  read *, kernel
  if (kernel == 1) call elimination
  if (kernel == 2) call relaxation
  if (kernel == 3) call heapsort
  if (kernel == 4) call calls
  if (kernel == 5) call waves
  if (kernel == 6) call words
end

! Gaussian elimination, by columns.
subroutine elimination
  parameter (n = 500)
  double precision a(n,n)
  save a
  do j = 1, n
    do i = 1, n
      a(i,j) = 1d0/(i + j) + merge(1, 0, i == j)
    end do
  end do
  do k = 1, n - 1
    do j = k + 1, n
      call axpy(n - k, -a(k,j)/a(k,k), a(k+1,k), a(k+1,j))
    end do
  end do
  print *, a(n,n)
end

subroutine axpy(n, factor, x, y)
  double precision factor, x(1), y(1)
  do i = 1, n
    y(i) = y(i) + factor*x(i)
  end do
end

! Laplace's equation on a grid in COMMON.
subroutine relaxation
  common /grid/ u(200,200), v(200,200)
  u = 0
  u(:,1) = 1
  v = u
  do pass = 1, 300
    do j = 2, 199
      do i = 2, 199
        v(i,j) = 0.25*(u(i-1,j) + u(i+1,j) + u(i,j-1) + u(i,j+1))
      end do
    end do
    do j = 2, 199
      do i = 2, 199
        u(i,j) = v(i,j)
      end do
    end do
  end do
  print *, u(100,10)
end

subroutine heapsort
  parameter (n = 600000)
  integer k(n)
  save k
  k(1) = 1
  do i = 2, n
    k(i) = mod(k(i-1)*171, 30269)
  end do
  do i = n/2, 1, -1
    call sift(k, i, n)
  end do
  do i = n, 2, -1
    m = k(1)
    k(1) = k(i)
    k(i) = m
    call sift(k, 1, i - 1)
  end do
  print *, k(n/3)
end

subroutine sift(k, first, last)
  integer k(last), first
  i = first
  m = k(i)
1 j = 2*i
  if (j > last) go to 2
  if (j < last) then
    if (k(j+1) > k(j)) j = j + 1
  end if
  if (m >= k(j)) go to 2
  k(i) = k(j)
  i = j
  go to 1
2 k(i) = m
end

! Simpson's rule, on a function that is an argument.
subroutine calls
  double precision bell, simpson
  external bell
  print '(f12.8)', simpson(bell, 0d0, 3d0, 3000000)
end

double precision function simpson(f, a, b, n)
  implicit double precision (a-h, o-z)
  h = (b - a)/n
  simpson = 0
  do i = 1, n
    x = a + (i - 1)*h
    simpson = simpson + h/6*(f(x) + 4*f(x + h/2) + f(x + h))
  end do
end

double precision function bell(x)
  double precision x
  bell = 1/sqrt(1 + x*x)
end

! Mandelbrot's set.
subroutine waves
  complex z, c
  total = 0
  do j = -300, 300
    do i = -400, 100
      c = cmplx(i/200., j/300.)
      z = 0
      do k = 1, 100
        z = z*z + c
        if (real(z)**2 + aimag(z)**2 > 4) exit
      end do
      total = total + k/100
    end do
  end do
  print *, total
end

! Takes a card apart, column by column.
subroutine words
  character card*80, word*8
  card = 'GW 1 21 0.0 0.0 -0.075 0.0 0.0 0.075 0.001'
  n = 0
  do pass = 1, 100000
    last = 0
    do i = 1, 80
      if (card(i:i) /= ' ') cycle
      word = card(last+1:i)
      if (index(word, '.') > 0) n = n + 1
      last = i
    end do
  end do
  print *, n
end
