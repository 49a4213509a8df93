* Structured programming: routines, IF, SELECT and loops (docs/structured-macros.md).
*
* R7 points to the stack, which grows downwards, and R6 has the return address at a call. These
* macros change R1 and the latches. A comparison that needs two registers also changes R6.

SP                    EQUR  7

* A frame has a slot for each register. The first is for the return address of the routine called.
frame_length          EQU   32
spare_slot            EQU   7
saved_spare           EQU   4*spare_slot,4

* --- Moving data ---

* Load a whole register from any operand.
         MACRO
         LOAD  &R,&FROM
&TYPE    SETC  T'&FROM
         AGO   .&TYPE
.N       LA    &R,&FROM
         MEXIT
.R       LR    &R,&FROM
         MEXIT
.H       LH    &R,&FROM
         MEXIT
.F       L     &R,&FROM
         MEXIT
.X       LA    &R,0
         IC    &R.(1),&FROM
         MEXIT
.B       LA    &R,0
         LCR   &R.(1),&FROM
         MEND

* Store a constant, a register or a field in a field.
         MACRO
         MOVE  &TO,&FROM
&TYPE    SETC  T'&FROM
&SIZE    SETC  T'&TO
         AIF   ('&SIZE' EQ 'X').BYTE
         AIF   ('&SIZE' EQ 'H' OR '&SIZE' EQ 'F').WORD
         MNOTE 8,'&TO is not a field of 1, 2 or 4 bytes'
         MEXIT
.WORD    ANOP
&STORE   SETC  'ST'
         AIF   ('&SIZE' EQ 'F').SIZED
&STORE   SETC  'STH'
.SIZED   AIF   ('&TYPE' EQ 'R' OR '&FROM' EQ '0').DIRECT
         LOAD  R1,&FROM
         &STORE R1,&TO
         MEXIT
.DIRECT  &STORE &FROM,&TO
         MEXIT
.BYTE    AGO   .&TYPE
.B       STC   &FROM,&TO
         MEXIT
.N       LRI   R1(0),&FROM
         STC   R1(0),&TO
         MEXIT
.X       IC    R1(0),&FROM
         STC   R1(0),&TO
         MEND

* Load the address of a field. The base is another register.
         MACRO
         ADDRESS &R,&FIELD,&BASE
         LA    &R,&FIELD
         AR    &R,&BASE
         MEND

* Apply an operation to a field, which is left in R1(0) or R1, with the latches of the result. The
* operand is a constant below 256, or a register of the field's size.
         MACRO
         UPDATE &FIELD,&OPERATION,&OPERAND
&SIZE    SETC  T'&FIELD
&TYPE    SETC  T'&OPERAND
         AGO   .&SIZE&TYPE
.XN      IC    R1(0),&FIELD
         &OPERATION.RI R1(0),&OPERAND
         STC   R1(0),&FIELD
         MEXIT
.XB      IC    R1(0),&FIELD
         &OPERATION.CR R1(0),&OPERAND
         STC   R1(0),&FIELD
         MEXIT
.HN      LH    R1,&FIELD
         &OPERATION.RI R1(1),&OPERAND
         STH   R1,&FIELD
         MEXIT
.HR      LH    R1,&FIELD
         &OPERATION.HR R1,&OPERAND
         STH   R1,&FIELD
         MEND

         MACRO
         ADD   &FIELD,&AMOUNT
         UPDATE &FIELD,A,&AMOUNT
         MEND

         MACRO
         SUBTRACT &FIELD,&AMOUNT
         UPDATE &FIELD,S,&AMOUNT
         MEND

         MACRO
         SET   &FIELD,&FLAGS
         UPDATE &FIELD,O,&FLAGS
         MEND

         MACRO
         RESET &FIELD,&FLAGS
         UPDATE &FIELD,N,X'FF'-(&FLAGS)
         MEND

* Shift a register, or a byte of one. What leaves byte 1 on the left goes into byte 0.
         MACRO
         SHIFT_LEFT &R,&BITS
         AIF   (T'&R EQ 'B').BYTE
         REPEAT_ON_ITSELF AR,&R,&BITS
         MEXIT
.BYTE    REPEAT_ON_ITSELF ACR,&R,&BITS
         MEND

         MACRO
         SHIFT_RIGHT &R,&BITS
         AIF   (T'&R EQ 'B').BYTE
         REPEAT_ON_ITSELF LOR,&R,&BITS
         MEXIT
.BYTE    REPEAT_ON_ITSELF LCOR,&R,&BITS
         MEND

         MACRO
         REPEAT_ON_ITSELF &OPERATION,&R,&TIMES
&LEFT    SETA  &TIMES
.AGAIN   &OPERATION &R,&R
&LEFT    SETA  &LEFT-1
         AIF   (&LEFT GT 0).AGAIN
         MEND

         COPY  conditions

* --- Choices and loops ---

* &OPEN lists the structures that are open, each as (kind,its number,its present branch,the rest).
         MACRO
         BEGIN_STRUCTURE &KIND,&NUMBER,&BRANCH
         GBLC  &OPEN
&OPEN    SETC  '(&KIND,&NUMBER,&BRANCH,&OPEN)'
         MEND

* Close the innermost structure, and leave its numbers in &ENDED and &ENDED_BRANCH.
         MACRO
         END_STRUCTURE &KIND
         GBLC  &OPEN,&ENDED,&ENDED_BRANCH
         AIF   ('&OPEN(1)' EQ '&KIND').MATCHED
         MNOTE 8,'the innermost open structure is not &KIND'
         MEXIT
.MATCHED ANOP
&ENDED   SETC  '&OPEN(2)'
&ENDED_BRANCH SETC '&OPEN(3)'
&OPEN    SETC  '&OPEN(4)'
         MEND

* End the present branch of a choice, if it has one, and begin the one numbered &BRANCH.
         MACRO
         NEXT_BRANCH &KIND,&BRANCH
         GBLC  &ENDED,&ENDED_BRANCH
         END_STRUCTURE &KIND
         AIF   ('&ENDED_BRANCH' EQ '').FIRST
         B     %&ENDED.END
%&ENDED_BRANCH.NOT
.FIRST   BEGIN_STRUCTURE &KIND,&ENDED,&BRANCH
         MEND

         MACRO
         END_CHOICE &KIND
         GBLC  &ENDED,&ENDED_BRANCH
         END_STRUCTURE &KIND
%&ENDED_BRANCH.NOT
%&ENDED.END
         MEND

         MACRO
         IF    &A,&B,&C,&D,&E,&F,&G
         BEGIN_STRUCTURE IF,&SYSNDX,&SYSNDX
         BRANCH_UNLESS %&SYSNDX.NOT,&A,&B,&C,&D,&E,&F,&G
         MEND

         MACRO
         ELSEIF &A,&B,&C,&D,&E,&F,&G
         NEXT_BRANCH IF,&SYSNDX
         BRANCH_UNLESS %&SYSNDX.NOT,&A,&B,&C,&D,&E,&F,&G
         MEND

         MACRO
         ELSE
         NEXT_BRANCH IF,&SYSNDX
         MEND

         MACRO
         ENDIF
         END_CHOICE IF
         MEND

* Choose by the value of a byte, which is left in R1(0).
         MACRO
         SELECT &BYTE
         BEGIN_STRUCTURE SELECT,&SYSNDX
         AIF   (T'&BYTE EQ 'B').REGISTER
         IC    R1(0),&BYTE
         MEXIT
.REGISTER LCR  R1(0),&BYTE
         MEND

         MACRO
         CASE
         NEXT_BRANCH SELECT,&SYSNDX
&I       SETA  0
.VALUE   ANOP
&I       SETA  &I+1
         CRI   R1(0),&SYSLIST(&I)
         BZL   %&SYSNDX
         AIF   (&I LT N'&SYSLIST).VALUE
         B     %&SYSNDX.NOT
%&SYSNDX
         MEND

         MACRO
         OTHERWISE
         NEXT_BRANCH SELECT,&SYSNDX
         MEND

         MACRO
         ENDSELECT
         END_CHOICE SELECT
         MEND

* A loop's present branch is the number of the loop around it, for LEAVE.
         MACRO
         LOOP
         GBLC  &LOOP
         BEGIN_STRUCTURE LOOP,&SYSNDX,&LOOP
&LOOP    SETC  '&SYSNDX'
%&SYSNDX.TOP
         MEND

         MACRO
         WHILE &A,&B,&C,&D,&E,&F,&G
         GBLC  &LOOP
         LOOP
         BRANCH_UNLESS %&LOOP.END,&A,&B,&C,&D,&E,&F,&G
         MEND

         MACRO
         END_LOOP
         GBLC  &LOOP,&ENDED,&ENDED_BRANCH
         END_STRUCTURE LOOP
%&ENDED.END
&LOOP    SETC  '&ENDED_BRANCH'
         MEND

* With a counter, go round until it is down to zero, as BCT does.
         MACRO
         ENDLOOP &COUNT=
         GBLC  &LOOP
         AIF   ('&COUNT' EQ '').ALWAYS
         BCT   &COUNT,%&LOOP.TOP
         AGO   .END
.ALWAYS  B     %&LOOP.TOP
.END     END_LOOP
         MEND

         MACRO
         UNTIL &A,&B,&C,&D,&E,&F,&G
         GBLC  &LOOP
         BRANCH_UNLESS %&LOOP.TOP,&A,&B,&C,&D,&E,&F,&G
         END_LOOP
         MEND

         MACRO
         LEAVE &IF=
         GBLC  &LOOP
         AIF   ('&LOOP' NE '').INSIDE
         MNOTE 8,'LEAVE is outside a loop'
         MEXIT
.INSIDE  AIF   ('&IF' EQ '').ALWAYS
         BRANCH_IF %&LOOP.END,1,&IF
         MEXIT
.ALWAYS  B     %&LOOP.END
         MEND

* --- Routines ---

* A LEAF calls nothing, and has no frame. A LEVEL is where a program level begins, and has none
* either. KEEP lists registers that the routine gives back as they were.
         MACRO
&NAME    PROC  &KIND,&KEEP=
         GBLC  &ROUTINE,&KEPT
&NAME    DS    0H
&ROUTINE SETC  '&KIND'
&KEPT    SETC  '&KEEP'
         BEGIN_STRUCTURE PROC
         AIF   ('&KIND' EQ '').FRAME
         AIF   (('&KIND' EQ 'LEAF' OR '&KIND' EQ 'LEVEL') AND '&KEEP' EQ '').DONE
         MNOTE 8,'write PROC, PROC KEEP=(registers), PROC LEAF or PROC LEVEL'
.FRAME   ST    R6,0(SP)
         SRI   SP(1),frame_length
         EACH_KEPT ST
.DONE    MEND

         MACRO
         EACH_KEPT &OPERATION
         GBLC  &KEPT
&I       SETA  0
.NEXT    AIF   ('&KEPT' EQ '' OR &I EQ N'&KEPT).DONE
&I       SETA  &I+1
         &OPERATION &KEPT(&I),4*&KEPT(&I).(SP)
         AGO   .NEXT
.DONE    MEND

* The result is TRUE or FALSE, in the C latch for a condition to test; or a code, in R1. Without
* one, a LEAF keeps the latches.
         MACRO
         RETURN &RESULT,&IF=
         GBLC  &ROUTINE
         AIF   ('&IF' EQ '').ALWAYS
         BRANCH_IF %&SYSNDX,0,&IF
.ALWAYS  AIF   ('&ROUTINE' NE '').RESULT
         EACH_KEPT L
         ARI   SP(1),frame_length
.RESULT  AIF   ('&RESULT' EQ '').BACK
         AIF   ('&RESULT' EQ 'TRUE' OR '&RESULT' EQ 'FALSE').TRUTH
         LA    R1,&RESULT
         AGO   .BACK
.TRUTH   ANOP
&TRUE    SETB  ('&RESULT' EQ 'TRUE')
         LRI   R1(0),&TRUE
.BACK    AGO   .FROM&ROUTINE
.FROM    L     0,0(SP)
         AGO   .DONE
.FROMLEAF BR   R6
         AGO   .DONE
.FROMLEVEL EXIT
.DONE    ANOP
%&SYSNDX
         MEND

         MACRO
         ENDPROC &RESULT
         RETURN &RESULT
         END_STRUCTURE PROC
         MEND

         MACRO
         CALL  &TO,&IF=
         NEEDS_R6
         AIF   ('&IF' EQ '').ALWAYS
         BRANCH_IF %&SYSNDX,0,&IF
.ALWAYS  BAL   R6,&TO
%&SYSNDX
         MEND

* Call the routine at an offset in the table that a fullword points to.
         MACRO
         CALL_ENTRY &OFFSET,&TABLE
         NEEDS_R6
         L     R6,&TABLE
         L     R6,&OFFSET.(R6)
         BALR  R6,R6
         MEND

* Call a routine and return what it returns. A LEAF may do this too.
         MACRO
         FINISH_WITH &TO,&IF=
         GBLC  &ROUTINE,&KEPT
         AIF   ('&IF' EQ '').ALWAYS
         BRANCH_IF %&SYSNDX,0,&IF
.ALWAYS  AIF   ('&ROUTINE' EQ 'LEAF').JUMP
         AIF   ('&ROUTINE&KEPT' NE '').CALL
         ARI   SP(1),frame_length
         L     R6,0(SP)
.JUMP    BLG   &TO
         AGO   .DONE
.CALL    BAL   R6,&TO
         RETURN
.DONE    ANOP
%&SYSNDX
         MEND

* Put a register in its slot of the frame, or in another, and get it back.
         MACRO
         SAVE  &R,&AS=
         FRAME_SLOT ST,&R,&AS
         MEND

         MACRO
         RESTORE &R,&FROM=
         FRAME_SLOT L,&R,&FROM
         MEND

         MACRO
         FRAME_SLOT &OPERATION,&R,&SLOT
         GBLC  &ROUTINE
         AIF   ('&ROUTINE' EQ '').FRAMED
         MNOTE 8,'a &ROUTINE routine has no frame'
.FRAMED  AIF   ('&SLOT' EQ '').OWN
         &OPERATION &R,4*&SLOT.(SP)
         MEXIT
.OWN     &OPERATION &R,4*&R.(SP)
         MEND
