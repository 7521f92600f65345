C     EVERY KIND OF FILE, AND THE DESCRIPTORS THAT FORTRAN 90 ADDED
      CHARACTER LINE*20, LINES(2)*6, NAME*8, HOW*10
      DIMENSION K(4), X(3), A(2,2)
      COMPLEX Z
      LOGICAL THERE, OPEN
      NAMELIST /CASE/ N, X, NAME, Z, THERE, A
      DATA X, A /7*0./
      READ (5,CASE)
      READ (5,NML=CASE)
      WRITE (6,CASE)
    1 READ (5,'(A)') LINE
      IF (LINE(1:1) .EQ. '*') GO TO 1
      BACKSPACE 5
      READ (5,*) K, Z
      READ (5,'(I2)',ERR=2) N
      STOP 1
    2 READ (5,'(ES8.1,EN8.1,B4,O3,Z2)') X(1), X(2), (K(I), I = 1, 3)
      PRINT '(1X,ES10.3,EN12.2,B6.5,O4,Z3,1X,I0,F0.2)', X(1), X(2), K,
     1   X(3)
      PRINT '(1X,SP,2G11.3,1PE10.2,SS,0PD12.4,T2,A,L2)', Z, 1E-20, 9D99,
     1   'T', THERE
      PRINT *, Z, 1E10, 0.1, 1D-3, .TRUE., 'A', 'B', -0.0
      WRITE (LINES,'(I3,A)') 1, 'A', 2, 'B'
      READ (LINES(2),'(I3)') N
      PRINT *, LINES, N
      OPEN (3, STATUS='SCRATCH', FORM='UNFORMATTED')
      DO 3 I = 1, 3
    3 WRITE (3) I, (X(J)*I, J = 1, I)
      BACKSPACE 3
      BACKSPACE 3
      READ (3) N, Y
      ENDFILE 3
      REWIND 3
    4 READ (3,END=5) M
      GO TO 4
    5 PRINT *, N, Y, M
      OPEN (4, FILE='TABLE', ACCESS='DIRECT', RECL=8, FORM='FORMATTED')
      WRITE (4,'(I8)',REC=3) 33, 44
      WRITE (4,'(I8)',REC=1) 11
      READ (4,'(I8)',REC=4) N
      INQUIRE (FILE='TABLE', OPENED=OPEN, NUMBER=M, NEXTREC=J,
     1         ACCESS=HOW)
      PRINT *, N, OPEN, M, J, HOW
      CLOSE (4, STATUS='DELETE')
      INQUIRE (FILE='TABLE', EXIST=THERE)
      OPEN (7, FILE='BYTES', ACCESS='STREAM', STATUS='REPLACE')
      WRITE (7) K, 'TAIL'
      READ (7,POS=13) N, NAME(1:4)
      PRINT *, THERE, N, NAME
      READ (5,'(I2)',ADVANCE='NO') N
      READ (5,'(A)',ADVANCE='NO',SIZE=M,IOSTAT=J) LINE
      WRITE (6,'(I3)',ADVANCE='NO') N
      WRITE (6,'(2I3,$)') M, J
      WRITE (6,*) LINE
      READ (5,*,IOSTAT=J) N
      PRINT *, J
      END
