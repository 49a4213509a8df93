* Binary synchronous lines. The scanner frames, checks and times the text.

SESEOT   EQU   X'40'
SESCHECK EQU   X'10'
SESPHASE EQU   X'04'
MODAGAIN EQU   X'20'         second transparent write
MODCHAIN EQU   X'04'
EIBMODE  EQU   X'40'         in the byte of Set Mode

* --- Read ---

BSCREAD  BAL   6,READY
         PUT   held,0
         STC   5(1),TEXT(7)
         IC    R3(1),unread(R7)
         MOVE  unread(R7),0
         IF    (R3(1),ON,addressed)
           IC    R1(0),INDEX(R7)
           STC   R1(0),BUFFER(R7)
           IC    R1(0),scanner_status(R7)
           IC    R1(1),line_status(R7)
           B     received
         ENDIF
         LRI   1(0),EPRECV
BSCRECV  LA    3,BUFLEN
         IC    1(1),held(7)
         SCR   3(1),1(1)
         BAL   6,USEBUF
         ACR   5(1),1(1)
         ST    5,PSABUF(7)
         LRI   1(1),EVHALT
         BAL   6,RUN
         BZ    BSCLOST
         BAL   6,CHECK
received IC    3(0),SENSE(7)
         TRM   1(0),SCFOVER
         BZ    BSCRECV1
         ORI   3(0),SNOVER
BSCRECV1 TEST  PSASES,SESCHECK
         BZ    BSCRECV2
         ORI   3(0),SNDATA
BSCRECV2 CRI   1(1),LCSTIME
         BNE   BSCRECV3
         ORI   3(0),SNTIME
BSCRECV3 CRI   1(1),LCSLOST
         BNE   BSCRECV4
         ORI   3(0),SNLOST
BSCRECV4 STC   3(0),SENSE(7)
         IC    3(1),held(7)
         TRM   1(0),SCFDATA
         BZ    counted
         LRI   3(1),BUFLEN
         IC    1(1),PSARESID(7)
         SCR   3(1),1(1)
counted  CRI   3(1),0
         BE    read_ended
         BAL   6,find_dle_stx
         TEST  PSASCF,SCFEOM
         BO    last_buffer
* A full buffer's last two bytes may hold the closing DLE, so they go with the next.
         PUT   held,2
         SRI   3(1),2
         BAL   6,TOHOST
         BNZ   BSCLOST
         BAL   6,keep_held
         LRI   1(0),EPRECVC
         B     BSCRECV
last_buffer EQU *
         BAL   6,index_bad_dle
         BAL   6,drop_closing_dle
         BAL   6,TOHOST
         BZ    read_ended
         OFF   SENSE,SNDATA  the Read has ended before the block check
         B     BSCLOST
read_ended EQU *
         TEST  PSASES,SESEOT
         BO    EXCEPT
         B     DONE

* The scanner may be in mid-block, or have stopped listening.
BSCLOST  ON    SENSE,SNLOST
BSCSTOP  SCAN  EPPHASE
         B     DONE

* --- What Write and Poll share ---

BSCWRONG ON    SENSE,SNREJECT
         B     BSCSTOP

NOCTS    SCAN  EPPHASE
         B     INTERVEN

* No second Write has come.
BSCLATE  OFF   STATE,TRANWAIT
         ON    STATE,TOOLATE
         SCAN  EPPHASE
         B     IDLE

* Takes the line for transmission, unless it is receiving or something awaits a Read.
SEIZE    GO_TO EXCEPT,IF=(unread(R7),NONZERO)
         ST    6,RETCHAR(7)
         SCAN  EPXMITI
         TEST  PSASES,SESPHASE
         BO    EXCEPT
         BAL   6,CHECK
         BND   RETCHAR(7)

* --- Prepare ---

BSCPREP  BAL   6,READY
         GO_TO DONE,IF=(unread(R7),NONZERO)
         SCAN  EPPREP,WATCH=EVHALT
         BZ    UNHEARD
         BAL   6,CHECK
         B     DONE

UNHEARD  SCAN  EPPHASE
         B     EXCEPT

* --- Set Mode and Set Line Mode ---

BSCMODE  PUT   unread,0
         LRI   3(1),1
         BAL   6,FROMHOST
         BNZ   DONE
         IC    1(0),OPTIONS(7)
         LCR   1(1),1(0)
         NRI   1(1),X'FF'-OPEIB
         TEST  BUFFER,EIBMODE
         BZ    BSCMODE1
         ORI   1(1),OPEIB
BSCMODE1 STC   1(1),OPTIONS(7)
         CCR   1(1),1(0)
         BE    DONE
         B     BSCAPPLY

* The first of its three bytes chooses a speed, which is the modem's affair.
BSCLMODE LRI   3(1),3
         BAL   6,FROMHOST
         CRI   3(1),2
         BL    DONE
         IC    1(1),BUFFER+1(7)
         STC   1(1),OPTIONS(7)
         CRI   3(1),3
         BL    BSCAPPLY
         IC    1(1),BUFFER+2(7)
         NRI   1(1),X'FF'-SELECTBT
         STC   1(1),STATION(7)
BSCAPPLY BAL   6,SETMODE
         B     DONE
