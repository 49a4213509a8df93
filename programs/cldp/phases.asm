* A host's loader for a 3705 sends 3705 programs ahead of the text: its own second phase, and perhaps
* a test. They cannot run here, so each is dropped once the next block shows that it was not the
* text. (The first phase comes with Write IPL, whose data the adapter does not take.) Level 3, with
* the loader's storage in R4.

phase_length          EQU   2       halfword: where such a phase gives its own length

* At the end of a block: if all that came before it gives its own length and is shorter than the
* block, the text begins with the block. Changes R1 to R3.
drop_phase PROC LEAF
         L     R2,BLOCK(R4)
         RETURN IF=(Z)
         LA    R1,0
         LH    R3,phase_length(R1)
         RETURN IF=(R2,NE,R3)
         L     R1,NEXT(R4)
         SR    R1,R2
         FINISH_WITH begin_text_again,IF=(R2,LT,R1)
         ENDPROC

* Make the R1 bytes at R2 all the text so far. Changes R1 to R3.
begin_text_again PROC LEAF
         ST    R1,NEXT(R4)
         LA    R1,0
         ST    R1,BLOCK(R4)
         LOOP
           ICT   R3(1),R2
           STCT  R3(1),R1
           L     R3,NEXT(R4)
         UNTIL (R1,GE,R3)
         ENDPROC

* A whole burst of R2 bytes has come where the entry point was due, so what Write Break ended was a
* test or a phase. Goes on as with any burst of text, and does not return.
text_after_break PROC LEVEL
         MOVE  PHASE(R4),INTEXT
         LR    R1,R2
         LA    R2,WORK+BUFFER
         CALL  begin_text_again
         LRI   R5(1),IN2
         IOH   R3,R5
         B     STORED
         ENDPROC
