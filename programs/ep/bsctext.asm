* What a BSC line's task must look for in its buffer, because the scanner does not.

bsc_stx  EQU   X'02'
bsc_dle  EQU   X'10'
eib_bits EQU   X'0C'         all that an error index byte can have; no ending character fits in them

* Notes a DLE STX among the buffer's 3(1) bytes. Uses registers 1, 3(0) and 5.
find_dle_stx EQU *
         TEST  TEXT,transparent
         BO    searched
         LR    5,7
         ARI   5(1),BUFFER
         LCR   3(0),3(1)
         LRI   1(1),0
next_byte EQU  *
         LCR   1(0),1(1)
         ICT   1(1),5
         CRI   1(0),bsc_dle
         BE    after_dle
no_pair  BCT   3(0),next_byte
searched BR    6
after_dle EQU  *
         CRI   1(1),bsc_stx
         BNE   no_pair
         ON    TEXT,transparent
         BR    6

* Moves the two bytes that follow the buffer's first 3(1) to its start. Uses registers 1 and 5.
keep_held EQU  *
         LR    5,7
         ARI   5(1),BUFFER
         ACR   5(1),3(1)
         ICT   1(0),5
         ICT   1(1),5
         STH   1,BUFFER(7)
         BR    6

* A 2703 does not store the DLE before the ETB, ETX or ENQ of transparent text, and the scanner
* does. Takes it out of the buffer's 3(1) bytes, and the count. Uses registers 1, 2, 3(0) and 5.
drop_closing_dle EQU *
         TEST  TEXT,transparent
         BZ    dle_kept
         IC    1(1),PSALCS(7)
         BNZ   dle_kept      the text was cut short
         LR    5,7
         ARI   5(1),BUFFER-3
         ACR   5(1),3(1)
         LR    2,5
         ICT   3(0),5
         ICT   1(0),5
         ICT   1(1),5
         TRM   1(1),X'FF'-eib_bits
         BZ    before_eib
         CRI   1(0),bsc_dle
         BNE   dle_kept
         LCR   1(0),3(0)
         B     close_up
before_eib EQU *
         CRI   3(0),bsc_dle
         BNE   dle_kept
close_up STCT  1(0),2
         STCT  1(1),2
         SRI   3(1),1
dle_kept BR    6

* Finds what follows the last index in the CHAR bytes of a polling list. Returns its address in
* register 2, its length in 3(1), and Z if there is none. Uses registers 1, 3(0) and 5.
find_list_end EQU *
         LRI   1(0),EBCDENQ
         TEST  OPTIONS,OPASCII
         BZ    from_start
         LRI   1(0),ASCIIENQ
from_start EQU *
         LR    5,7
         ARI   5(1),BUFFER
         IC    3(0),CHAR(7)
next_entry EQU *
         LR    2,5
         LCR   3(1),3(0)
         BZ    list_read
in_entry ICT   1(1),5
         CCR   1(1),1(0)
         BE    at_enq
         BCT   3(0),in_entry
list_read EQU  *
         CRI   3(1),0
         BR    6
at_enq   BCT   3(0),at_index
         B     next_entry
at_index ICT   1(1),5
         BCT   3(0),next_entry
         B     next_entry
