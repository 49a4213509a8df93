* The conditions of the structured macros, which structure.asm copies.

         MACRO
         NEEDS_R6
         GBLC  &ROUTINE
         AIF   ('&ROUTINE' NE 'LEAF').FREE
         MNOTE 8,'this would change R6, where a LEAF has its return address'
.FREE    MEND

* Branch unless the conditions hold. They are joined by AND or OR, which group from the right.
         MACRO
         BRANCH_UNLESS &TO
&I       SETA  2
.NEXT    AGO   .THEN&SYSLIST(&I+1)
.THENOR  BRANCH_IF %&SYSNDX,1,&SYSLIST(&I)
         AGO   .ON
.THENAND BRANCH_IF &TO,0,&SYSLIST(&I)
.ON      ANOP
&I       SETA  &I+2
         AGO   .NEXT
.THEN    BRANCH_IF &TO,0,&SYSLIST(&I)
%&SYSNDX
         MEND

* Branch if one condition is true (&WHEN is 1) or false (0).
         MACRO
         BRANCH_IF &TO,&WHEN,&TEST
&A       SETC  '&TEST(1)'
&OP      SETC  '&TEST(2)'
         AIF   (N'&TEST EQ 3).THREE
         AIF   ('&OP' EQ 'ZERO').ZERO
         AIF   ('&OP' EQ 'NONZERO').NONZERO
         AIF   ('&A' EQ 'NOT').NOT
         AIF   ('&A' EQ 'C' OR '&A' EQ 'Z').LATCH
         AIF   ('&A' EQ 'NC' OR '&A' EQ 'NZ').&A
         CALL  &A
         BRANCH_ON_LATCH &TO,C,&WHEN
         MEXIT
.NOT     CALL  &OP
.NC      BRANCH_ON_LATCH &TO,C,1-&WHEN
         MEXIT
.NZ      BRANCH_ON_LATCH &TO,Z,1-&WHEN
         MEXIT
.LATCH   BRANCH_ON_LATCH &TO,&A,&WHEN
         MEXIT
.ZERO    BRANCH_ON_ZERO &TO,&WHEN,&A
         MEXIT
.NONZERO BRANCH_ON_ZERO &TO,1-&WHEN,&A
         MEXIT
.THREE   AGO   .&OP
.ON      BRANCH_ON_FLAGS &TO,&WHEN,&A,&TEST(3)
         MEXIT
.OFF     BRANCH_ON_FLAGS &TO,1-&WHEN,&A,&TEST(3)
         MEXIT
.EQ      BRANCH_ON_ORDER &TO,Z,&WHEN,&A,&TEST(3)
         MEXIT
.NE      BRANCH_ON_ORDER &TO,Z,1-&WHEN,&A,&TEST(3)
         MEXIT
.LT      BRANCH_ON_ORDER &TO,C,&WHEN,&A,&TEST(3)
         MEXIT
.GE      BRANCH_ON_ORDER &TO,C,1-&WHEN,&A,&TEST(3)
         MEXIT
.GT      BRANCH_ON_ORDER &TO,C,&WHEN,&TEST(3),&A
         MEXIT
.LE      BRANCH_ON_ORDER &TO,C,1-&WHEN,&TEST(3),&A
         MEND

         MACRO
         BRANCH_ON_LATCH &TO,&LATCH,&ON
         AIF   (&ON).ON
         B&LATCH.L *+4
         B     &TO
         MEXIT
.ON      B&LATCH.L &TO
         MEND

* After a load or a logical instruction, one latch or the other is on.
         MACRO
         BRANCH_ON_RESULT &TO,&ZERO
         AIF   (&ZERO).ZERO
         BCL   &TO
         MEXIT
.ZERO    BZL   &TO
         MEND

         MACRO
         BRANCH_ON_ZERO &TO,&ZERO,&A
&TYPE    SETC  T'&A
         AGO   .&TYPE
.X       IC    R1(0),&A
         BRANCH_ON_LATCH &TO,Z,&ZERO
         MEXIT
.B       TRM   &A,X'FF'
         AGO   .RESULT
.R       LR    &A,&A
         AGO   .RESULT
.H       ANOP
.F       LOAD  R1,&A
.RESULT  BRANCH_ON_RESULT &TO,&ZERO
         MEND

         MACRO
         BRANCH_ON_FLAGS &TO,&ANY,&A,&FLAGS
&TYPE    SETC  T'&A
         AGO   .&TYPE
.B       TRM   &A,&FLAGS
         AGO   .RESULT
.X       IC    R1(0),&A
         TRM   R1(0),&FLAGS
.RESULT  BRANCH_ON_RESULT &TO,1-(&ANY)
         MEND

* Compare A with B, and branch on a latch: Z for equal, C for less. Only GT and LE put a constant
* on the left, and k < B is the opposite of B < k+1.
         MACRO
         BRANCH_ON_ORDER &TO,&LATCH,&ON,&A,&B
&TYPES   SETC  T'&A..T'&B
         AIF   (T'&A NE 'N').COMPARE
         BRANCH_ON_ORDER &TO,C,1-(&ON),&B,&A+1
         MEXIT
.COMPARE AGO   .&TYPES
.XN      IC    R1(0),&A
         AIF   ('&LATCH' EQ 'C').LESS
         XRI   R1(0),&B
         BRANCH_ON_RESULT &TO,&ON
         MEXIT
.LESS    CRI   R1(0),&B
         AGO   .BRANCH
.BN      CRI   &A,&B
         AGO   .BRANCH
.BB      CCR   &A,&B
         AGO   .BRANCH
.BX      IC    R1(1),&B
         CCR   &A,R1(1)
         AGO   .BRANCH
.XB      IC    R1(1),&A
         CCR   R1(1),&B
         AGO   .BRANCH
.XX      IC    R1(0),&A
         IC    R1(1),&B
         CCR   R1(0),R1(1)
         AGO   .BRANCH
.RR      CR    &A,&B
         AGO   .BRANCH
.HN      AIF   (&B GT 255).HH
         LH    R1,&A
         SRI   R1(1),&B
         AGO   .BRANCH
.RN      ANOP
.RH      ANOP
.RF      AIF   (&A EQ 1).SECOND
         LOAD  R1,&B
         CR    &A,R1
         AGO   .BRANCH
.HR      ANOP
.FR      AIF   (&B EQ 1).FIRST
         LOAD  R1,&A
         CR    R1,&B
         AGO   .BRANCH
.FIRST   NEEDS_R6
         LOAD  R6,&A
         CR    R6,R1
         AGO   .BRANCH
.HH      ANOP
.FN      ANOP
.FF      LOAD  R1,&A
.SECOND  NEEDS_R6
         LOAD  R6,&B
         CR    R1,R6
.BRANCH  BRANCH_ON_LATCH &TO,&LATCH,&ON
         MEND
