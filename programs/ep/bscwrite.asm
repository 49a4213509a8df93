* Write on a BSC line. The buffer goes to the scanner in pieces, between which SYNs may be due.

closing_length EQU 2
syns_after_itb EQU 2
ebcdic_syns DC X'3232'
ascii_syns DC  X'1616'

BSCWRITE GO_TO TIMEDOUT,IF=(STATE(R7),ON,TOOLATE)
         IF    (STATE(R7),ON,TRANWAIT)
           MOVE  TEXT(R7),closing
         ELSE
           BAL   6,READY
           BAL   6,SEIZE
* Transmit SYN ends only once the modem is clear to send.
           TIME  30
           PUT   PSACOUNT,0
           SCAN  EPXMITS,WATCH=EVTIME
           GO_TO NOCTS,IF=(Z)
           BAL   6,CHECK
           MOVE  TEXT(R7),0
         ENDIF
         MOVE  PREVIOUS(R7),0
         RESET STATE(R7),TRANWAIT
         TIME  0
* The adapter stops the data after ETB or ETX, and drops its latches at DLE STX.
         LRI   R3(0),MONEBCD
         IF    (OPTIONS(R7),ON,OPASCII)
           LRI   R3(0),MONASCII
         ENDIF
         LOOP
           LRI   R3(1),BUFLEN
           BAL   6,MONITOR
           MOVE  filled(R7),R3(1)
           MOVE  taken(R7),0
           LOOP
             BAL   6,send_piece
           UNTIL (taken(R7),EQ,filled(R7)),AND,(syns_due(R7),ZERO)
           IC    R3(0),CHMODE(R7)
         UNTIL (transfer_end(R7),ON,DSSTOP)
         GO_TO BSCSTOP,IF=(TEXT(R7),ON,left_open)
         SET   STATE(R7),TRANWAIT
         TIME  30
         BLG   DONE

* Sends the buffer's next piece, and any SYNs that follow it. Ends the command if that is the end of
* the transmission. Uses registers 1 to 5, and RETCHAR.
send_piece ST  6,RETCHAR(7)
         BAL   6,measure_piece
         LRI   R3(0),MODCHAIN
         IF    (TEXT(R7),ON,block_ended)
           LRI   R3(0),0
         ELSEIF (taken(R7),EQ,filled(R7)),AND,(transfer_end(R7),ON,DSSTOP)
           IF    (TEXT(R7),OFF,transparent),AND,(syns_due(R7),ZERO)
             LRI   R3(0),0
           ENDIF
         ENDIF
         IF    (TEXT(R7),ON,closing)
           ORI   R3(0),MODAGAIN
         ENDIF
         BAL   6,transmit
* A second Write that is no ending goes out as more text, after which the line turns.
         IF    (R1(1),EQ,LCSREJCT),AND,(TEXT(R7),ON,closing)
           MOVE  TEXT(R7),transparent+left_open
           MOVE  taken(R7),0
           BND   RETCHAR(7)
         ENDIF
         BAL   6,CHECK
         RESET TEXT(R7),closing
         GO_TO DONE,IF=(modifiers(R7),OFF,MODCHAIN)
         IF    (syns_due(R7),NONZERO)
           LA    R2,ebcdic_syns
           IF    (OPTIONS(R7),ON,OPASCII)
             LA    R2,ascii_syns
           ENDIF
           IC    R3(1),syns_due(R7)
           LRI   R3(0),MODCHAIN
           BAL   6,transmit
           BAL   6,CHECK
         ENDIF
         BND   RETCHAR(7)

* Transmits the R3(1) bytes at R2, with the modifiers in R3(0), and returns as RUN does. A halt ends
* the command. Uses RETTEXT.
transmit ST    6,RETTEXT(7)
         BAL   6,USEBUF
         ST    R2,PSABUF(R7)
         SCAN  EPXMITD,WATCH=EVHALT
         GO_TO BSCSTOP,IF=(Z)
         BND   RETTEXT(7)

* Takes the buffer's next piece, and returns its address in R2 and its length in R3(1). Uses
* registers 1 to 5.
measure_piece PROC LEAF
         MOVE  syns_due(R7),0
         ADDRESS R5,BUFFER,R7
         IC    R1(1),taken(R7)
         ACR   R5(1),R1(1)
         LR    R2,R5
         IC    R3(1),filled(R7)
         SCR   R3(1),R1(1)
         IF    (TEXT(R7),ON,closing)
           IF    (R3(1),GT,closing_length)
             LRI   R3(1),closing_length
           ENDIF
         ELSEIF (TEXT(R7),OFF,transparent)
           LCR   R3(0),R3(1)
           LRI   R3(1),0
           WHILE (R3(1),LT,R3(0))
             ICT   R1(1),R5
             IF    (OPTIONS(R7),ON,OPASCII)
               NRI   R1(1),ascii_bits
               IF    (R1(1),EQ,ascii_etb)
                 LRI   R1(1),bsc_etx
               ENDIF
             ELSEIF (R1(1),EQ,ebcdic_etb)
               LRI   R1(1),bsc_etx
             ENDIF
             IF    (R1(1),EQ,bsc_stx),AND,(PREVIOUS(R7),EQ,bsc_dle)
               IF    (OPTIONS(R7),OFF,OPASCII),OR,(OPTIONS(R7),ON,OPTRANSP)
                 SET   TEXT(R7),transparent
                 LCR   R3(1),R3(0)
               ELSE
* The scanner has transparency in every code, so a SYN must part the two.
                 MOVE  syns_due(R7),1
                 MOVE  PREVIOUS(R7),0
               ENDIF
               LEAVE
             ENDIF
             MOVE  PREVIOUS(R7),R1(1)
             ARI   R3(1),1
             IF    (R1(1),EQ,bsc_itb)
               MOVE  syns_due(R7),syns_after_itb
               LEAVE
             ELSEIF (R1(1),EQ,bsc_etx)
               SET   TEXT(R7),block_ended
               LEAVE
             ENDIF
           ENDLOOP
         ENDIF
         ADD   taken(R7),R3(1)
         ENDPROC

* Sends DLE SYN until the next command or the time-out. A fault is left for the second Write to meet.
* Uses registers 1 and 5, and RETCHAR.
fill_transparent_wait ST 6,RETCHAR(7)
         WHILE (EVENTS(R7),OFF,EVCMD+EVTIME)
           PUT   PSACOUNT,1
           SCAN  EPXMITS
         UNTIL (R1(0),ON,SCFMODEM),OR,(R1(1),NONZERO)
         BND   RETCHAR(7)
