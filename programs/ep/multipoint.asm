* BSC multipoint lines: Poll for the control station, and Address Prepare for a tributary.

* --- Poll. The scanner keeps the index, and a time-out, for the Read that follows. ---

* The list comes from the host in lots, one lot ahead, which gives IBM's residual counts.
lot_length EQU 4
lot_ahead EQU  BUFFER
lot_in_use EQU BUFFER+lot_length
poll_entry EQU BUFFER+2*lot_length
entry_room EQU BUFLEN-2*lot_length

BSCPOLL  BAL   6,READY
         BAL   6,SEIZE
         STHZ  CHEND(7)
         MOVE  lot_filled(R7),0
         MOVE  lot_taken(R7),0
         BAL   6,fetch_lot
         LOOP
           BAL   6,gather_entry
* To the scanner an EOT in front is the end of the list, so it goes as data.
           BAL   6,count_leading_eots
           IF    (taken(R7),NONZERO)
             BAL   6,SEIZE
             ADDRESS R2,poll_entry,R7
             IC    R3(1),taken(R7)
             LRI   R3(0),MODCHAIN
             BAL   6,transmit
             BAL   6,CHECK
             BAL   6,SEIZE
           ENDIF
           IC    R1(1),taken(R7)
           IC    R3(1),filled(R7)
           SCR   R3(1),R1(1)
           LRI   R3(0),MODCHAIN
           BAL   6,USEBUF
           ARI   R5(1),poll_entry-BUFFER
           ACR   R5(1),R1(1)
           ST    R5,PSABUF(R7)
           SCAN  EPPOLL,WATCH=EVHALT
           GO_TO BSCSTOP,IF=(Z)
           BAL   6,CHECK
         UNTIL (R1(0),ON,SCFEOM)
         GO_TO EXCEPT,IF=(secondary_status(R7),ON,SESPHASE)
         IF    (R1(1),EQ,LCSTIME)
           MOVE  unread(R7),poll_timed_out
         ELSEIF (R1(1),NONZERO)
           BLG   BSCWRONG      the entry is too long
         ENDIF
         BLG   MODIFY

* Gathers the list's next entry, of `filled` bytes with its index. What is left at the end of the
* list is sent, and ends the command. Uses registers 1 to 5, and all the return addresses.
gather_entry ST 6,RETLOCK(7)
         MOVE  filled(R7),0
         LOOP
           BAL   6,next_listed
           IF    (Z)
             GO_TO BSCSTOP,IF=(filled(R7),ZERO)
             BAL   6,SEIZE
             ADDRESS R2,poll_entry,R7
             LOAD  R3,filled(R7)
             BAL   6,transmit
             BAL   6,CHECK
             BLG   DONE
           ENDIF
           BAL   6,add_to_entry
           LRI   R3(0),ebcdic_enq
           IF    (OPTIONS(R7),ON,OPASCII)
             LRI   R3(0),ascii_enq
           ENDIF
         UNTIL (R3(1),EQ,R3(0))
         BAL   6,next_listed
         BAL   6,add_to_entry
         BND   RETLOCK(7)

* Adds R3(1) to the entry, or ends the command if there is no room. Uses registers 1 and 5.
add_to_entry PROC LEAF
         GO_TO BSCWRONG,IF=(filled(R7),EQ,entry_room)
         ADDRESS R5,poll_entry,R7
         IC    R1(1),filled(R7)
         ACR   R5(1),R1(1)
         STC   R3(1),0(R5)
         ADD   filled(R7),1
         ENDPROC

* Sets `taken` to the number of EOTs that begin the entry. Uses registers 1, 3 and 5.
count_leading_eots PROC LEAF
         LRI   R3(0),ebcdic_eot
         IF    (OPTIONS(R7),ON,OPASCII)
           LRI   R3(0),ascii_eot
         ENDIF
         ADDRESS R5,poll_entry,R7
         MOVE  taken(R7),0
         LOOP
           ICT   R3(1),R5
           LEAVE IF=(R3(1),NE,R3(0))
           ADD   taken(R7),1
         ENDLOOP
         ENDPROC

* Returns the list's next byte in R3(1); or 0, and Z, if there is none. Uses registers 1 to 5,
* RETCHAR and RETTEXT.
next_listed ST 6,RETCHAR(7)
         IF    (lot_taken(R7),EQ,lot_filled(R7))
           LH    R1,lot_ahead(R7)
           STH   R1,lot_in_use(R7)
           LH    R1,lot_ahead+2(R7)
           STH   R1,lot_in_use+2(R7)
           MOVE  lot_filled(R7),ahead_filled(R7)
           MOVE  lot_taken(R7),0
           BAL   6,fetch_lot
         ENDIF
         LRI   R3(1),0
         IF    (lot_filled(R7),NONZERO)
           ADDRESS R5,lot_in_use,R7
           IC    R1(1),lot_taken(R7)
           ACR   R5(1),R1(1)
           IC    R3(1),0(R5)
           ADD   lot_taken(R7),1
         ENDIF
         TEST  lot_filled,X'FF'
         BND   RETCHAR(7)

* Fetches the lot ahead, if the host has more. Uses registers 1 to 5, and RETTEXT.
fetch_lot ST   6,RETTEXT(7)
         LRI   R3(1),0
         IF    (transfer_end(R7),OFF,DSSTOP)
           LRI   R3(1),lot_length
           BAL   6,FROMHOST
         ENDIF
         MOVE  ahead_filled(R7),R3(1)
         BND   RETTEXT(7)

* --- Address Prepare. The scanner's own would keep nothing of a poll, so this receives all. ---

BSCADPR  GO_TO REJECT,IF=(STATION(R7),ZERO)
         BAL   6,READY
         IF    (unread(R7),NONZERO)
           MOVE  unread(R7),0
           SCAN  EPPHASE
         ENDIF
         MOVE  TEXT(R7),control_mode
         LOOP
* Receive alone could time out between the two SYNs.
           LRI   R1(0),EPPREP
           BAL   6,overhear
           LRI   R1(0),EPRECV
           BAL   6,overhear
           IF    (R1(0),ON,SCFDATA),AND,(TEXT(R7),ON,control_mode)
             BAL   6,end_if_addressed
           ENDIF
           WHILE (scanner_status(R7),OFF,SCFEOM)
             LRI   R1(0),EPRECVC
             BAL   6,overhear
           ENDLOOP
           MOVE  TEXT(R7),0
           IF    (secondary_status(R7),ON,SESEOT)
             MOVE  TEXT(R7),control_mode
           ENDIF
         ENDLOOP

* Runs the command in R1(0) with the whole buffer, and returns as RUN does. A halt or a fault ends
* the Address Prepare. Uses registers 3 and 5, and RETCHAR.
overhear ST    6,RETCHAR(7)
         LA    R3,BUFLEN
         BAL   6,USEBUF
         LRI   R1(1),EVHALT
         BAL   6,RUN
         GO_TO UNHEARD,IF=(Z)
         BAL   6,CHECK
         BND   RETCHAR(7)

* If the buffer begins with one of the station's addresses, leaves it for a Read and ends the
* command. Uses registers 1, 3 and 4.
end_if_addressed PROC LEAF
         IC    R3(1),BUFFER(R7)
         MOVE  INDEX(R7),R3(1)
         MOVE  unread(R7),addressed
         GO_TO MODIFY,IF=(R3(1),EQ,STATION(R7))
         IC    R3(0),STATION(R7)
         ORI   R3(0),SELECTBT
         GO_TO DONE,IF=(R3(1),EQ,R3(0))
         L     R4,GEN(R7)
         IF    (GEGROUP(R4),NONZERO)
           GO_TO DONE,IF=(R3(1),EQ,GEGROUP(R4))
         ENDIF
         MOVE  unread(R7),0
         ENDPROC
