* What a BSC line's task must look for in its buffer, because the scanner does not.

bsc_stx  EQU   X'02'
bsc_etx  EQU   X'03'
bsc_dle  EQU   X'10'
bsc_itb  EQU   X'1F'
ebcdic_etb EQU X'26'
ebcdic_enq EQU X'2D'
ebcdic_eot EQU X'37'
ascii_etb EQU  X'17'
ascii_enq EQU  X'05'
ascii_eot EQU  X'04'
ascii_bits EQU X'7F'
eib_data_check EQU X'08'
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

* The scanner gives a data check for a wrong character after DLE, but not in the error index byte.
* So one that no ITB's byte accounts for goes in the last of the buffer's R3(1) bytes. Uses registers
* 1, 3(0) and 5.
index_bad_dle PROC LEAF
         IF    (secondary_status(R7),ON,SESCHECK),AND,(OPTIONS(R7),ON,OPEIB),AND,(TEXT(R7),ON,transparent)
           ADDRESS R5,BUFFER,R7
           LCR   R3(0),R3(1)
           LRI   R1(1),0
           LOOP
             LCR   R1(0),R1(1)
             ICT   R1(1),R5
             IF    (R1(0),EQ,bsc_itb),AND,(R1(1),ON,eib_data_check)
               RETURN IF=(R1(1),OFF,X'FF'-eib_bits)
             ENDIF
           ENDLOOP COUNT=R3(0)
           IF    (line_status(R7),ZERO),AND,(R1(1),OFF,X'FF'-eib_bits)
             ORI   R1(1),eib_data_check
             SRI   R5(1),1
             STC   R1(1),0(R5)
           ENDIF
         ENDIF
         ENDPROC
