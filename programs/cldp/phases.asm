* A host's loader for a 3705 sends 3705 programs ahead of the text: its own second phase, and perhaps
* a test. They cannot run here, so each is dropped once the next block shows that it was not the
* text. (The first phase comes with Write IPL, whose data the adapter does not take.) Level 3.

phase_length          EQU   2       halfword: where such a phase gives its own length

* At the end of a block: if all that came before it gives its own length and is shorter than the
* block, the text begins with the block. Uses registers 1 to 3, and returns by 6.
drop_phase            L     2,BLOCK(4)
                      BZL   no_phase
                      XR    1,1
                      LH    3,phase_length(1)
                      CR    2,3
                      BZL   may_be_phase
no_phase              LR    0,6
may_be_phase          L     1,NEXT(4)
                      SR    1,2
                      CR    2,1
                      BCL   begin_text_again
                      LR    0,6

* Makes the bytes at register 2, as many as register 1 says, all the text so far. Registers as above.
begin_text_again      ST    1,NEXT(4)
                      XR    1,1
                      ST    1,BLOCK(4)
move_text             ICT   3(1),2
                      STCT  3(1),1
                      L     3,NEXT(4)
                      CR    1,3
                      BCL   move_text
                      LR    0,6

* A whole burst has come where the entry point was due, so what Write Break ended was a test or a
* phase. Goes on as with any burst of text.
text_after_break      LRI   1(1),INTEXT
                      STC   1(1),PHASE(4)
                      LR    1,2
                      LA    2,WORK+BUFFER
                      BAL   6,begin_text_again
                      LRI   5(1),IN2
                      IOH   3,5
                      B     STORED
