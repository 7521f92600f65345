C     SHARED STORAGE, CALLS AND THE HABITS OF FORTRAN 66
      PROGRAM SHARE
      IMPLICIT DOUBLE PRECISION (D), COMPLEX (Z)
      PARAMETER (N = 3, HALF = 1./2, ZI = (0., 1.))
      COMMON /POOL/ W(40) // LAST, PAIR(2)
      DIMENSION IW(40), GRID(0:N,-1:1), KEYS(3), FORM(3)
      CHARACTER CARD*12, COL(12)*1, JOIN*8, WORD*(*)
      PARAMETER (WORD = 'AB' // 'CD')
      LOGICAL*1 FLAG
      INTEGER*2 SHORT(2)
      EQUIVALENCE (W, IW), (CARD, COL), (Z, PAIR), (LONG, SHORT)
      EXTERNAL TWICE
      INTRINSIC SQRT, IABS
      DATA KEYS /4HNODE, 4HLINK, 2HNO/, ((GRID(I,J), I=0,N), J=-1,1)
     1     /4*1.5, 8*-2./, FORM /4H(1X,, 4H2I4), 4H    /
      AREA(R, K) = K*R**2 + HALF
      ROUND(R) = AREA(R, 3) - AREA(R/2, 1)
      READ (5,*) M, X
      CALL CARVE (IW(1), W(2*M+1), M)
      PRINT *, (IW(I), I = 1, 2*M), (W(I), I = 2*M+1, 3*M), LAST
      Z = CMPLX(X, 2.)*ZI/(1., -3.) + SQRT((-4., 0.))**3
      PRINT '(1X,4F10.5)', PAIR, ABS(Z), AIMAG(CONJG(Z))
      CARD = WORD // JOIN('X', 'YZ')
      COL(12) = CHAR(ICHAR(COL(1)) + 1)
      PRINT *, CARD, INDEX(CARD, 'YZ'), CARD(3:5), LEN(WORD)
      PRINT *, ROUND(X), APPLY(TWICE, X), APPLY(SQRT, X), GRID(N,1)
      SHORT(1) = 1
      SHORT(2) = -2
      FLAG = LONG .LT. 0 .NEQV. .FALSE.
      D = 1.D0/3 + 1./3 + 7/2
      PRINT *, LONG, FLAG, D, DSQRT(D), NINT(-2.5), MOD(-7, 3), 2**(-1)
      PRINT *, SIGN(X, -0.5), DIM(7, 9), MAX1(2.7, 1.), AMIN0(3, 4, -5)
      WRITE (6,FORM) KOUNT(), KOUNT()
      WRITE (6,'(1X,3A4)') KEYS
      ASSIGN 30 TO NEXT
      ASSIGN 90 TO NFORM
      DO 20 R = 1., 2., 0.5
      DO 20 I = 3, 1, -2
         CALL BRANCH (I, *10, *20)
         PRINT NFORM, 0
   10    PRINT NFORM, INT(10*R)
   20 CONTINUE
      GO TO NEXT, (30)
   30 IF (X - 3.) 40, 50, 50
   40 CALL RESET
      PRINT *, I, R, KOUNT(), HIGH(1.5), LOW(7)
   50 STOP
   90 FORMAT (1H ,5HSTEP=,I3)
      END
      SUBROUTINE CARVE (IENDS, DIST, M)
      DIMENSION IENDS(2,1), DIST(M)
      COMMON LAST
      READ (5,*) (IENDS(1,J), IENDS(2,J), DIST(J), J = 1, M)
      LAST = LAST + J
      END
      CHARACTER*(*) FUNCTION JOIN (A, B)
      CHARACTER*(*) A, B
      JOIN = A // '-' // B
      END
      FUNCTION APPLY (F, X)
      APPLY = F(X) + F(4.)
      END
      FUNCTION TWICE (X)
      TWICE = 2*X
      END
      FUNCTION KOUNT ()
      COMMON /TALLY/ K
      K = K + 1
      KOUNT = K
      END
      SUBROUTINE BRANCH (I, *, *)
      COMMON /TALLY/ K
      RETURN I
      ENTRY RESET
      K = 100
      END
      FUNCTION HIGH (X)
      HIGH = X + 1
      RETURN
      ENTRY LOW (I)
      LOW = I - 1
      END
      BLOCK DATA
      COMMON /TALLY/ K
      DATA K /10/
      END
