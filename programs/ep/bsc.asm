* Binary synchronous lines. The scanner frames, checks and times the text.

SESEOT   EQU   X'40'
SESCHECK EQU   X'10'
SESPHASE EQU   X'04'
SCFPOLLD EQU   X'01'         after Address Prepare; after Poll, a station has been heard
MODAGAIN EQU   X'20'         second transparent write
MODCHAIN EQU   X'04'
EBCDENQ  EQU   X'2D'
ASCIIENQ EQU   X'05'
EIBMODE  EQU   X'40'         in the byte of Set Mode

* --- Read ---

BSCREAD  BAL   6,READY
         TEST  STATE,INDEXED
         BO    BSCPOLLD
         SET   held,0
         STC   5(1),TEXT(7)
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
         IC    3(0),SENSE(7)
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
         SET   held,2
         SRI   3(1),2
         BAL   6,TOHOST
         BNZ   BSCLOST
         BAL   6,keep_held
         LRI   1(0),EPRECVC
         B     BSCRECV
last_buffer EQU *
         BAL   6,drop_closing_dle
         BAL   6,TOHOST
         BZ    read_ended
         OFF   SENSE,SNDATA  the Read has ended before the block check
         B     BSCLOST
read_ended EQU *
         TEST  PSASES,SESEOT
         BO    EXCEPT
         B     DONE

* The scanner keeps none of a polling sequence, so the host gets its station's address and ENQ.
BSCPOLLD OFF   STATE,INDEXED
         IC    1(0),STATION(7)
         LRI   1(1),EBCDENQ
         TEST  OPTIONS,OPASCII
         BZ    BSCPOLD1
         LRI   1(1),ASCIIENQ
BSCPOLD1 STH   1,BUFFER(7)
         LRI   3(1),2
         BAL   6,TOHOST
         BZ    DONE

* The scanner may be in mid-block, or have stopped listening.
BSCLOST  ON    SENSE,SNLOST
BSCSTOP  SCAN  EPPHASE
         B     DONE

* --- Write ---

BSCWRITE TEST  STATE,TOOLATE
         BO    TIMEDOUT
         LRI   1(1),MODAGAIN
         TEST  STATE,TRANWAIT
         BO    BSCWRIT1
         BAL   6,READY
         BAL   6,SEIZE
* Transmit SYN ends only once the modem is clear to send.
         TIME  30
         SET   PSACOUNT,0
         SCAN  EPXMITS,WATCH=EVTIME
         BZ    NOCTS
         BAL   6,CHECK
         LRI   1(1),0
BSCWRIT1 STC   1(1),CHAR(7)
         OFF   STATE,TRANWAIT
         TIME  0
* The adapter stops the data after ETB or ETX, and drops its latches at DLE STX.
         LRI   3(0),MONEBCD
         TEST  OPTIONS,OPASCII
         BZ    BSCFETCH
         LRI   3(0),MONASCII
BSCFETCH LRI   3(1),BUFLEN
         BAL   6,MONITOR
         IC    3(0),CHAR(7)
         TEST  CHEND,DSSTOP
         BZ    BSCCHAIN
         TEST  CHMODE,MONEBCD+MONASCII
         BO    BSCSEND
BSCCHAIN ORI   3(0),MODCHAIN
BSCSEND  BAL   6,USEBUF
         SET   CHAR,0
         SCAN  EPXMITD,WATCH=EVHALT
         BZ    BSCSTOP
         CRI   1(1),LCSREJCT
         BE    BSCWRONG      a second Write that does not end the transparent text
         BAL   6,CHECK
         IC    3(0),CHMODE(7)
         TEST  CHEND,DSSTOP
         BZ    BSCFETCH
         TRM   3(0),MONEBCD+MONASCII
         BO    DONE
         ON    STATE,TRANWAIT
         TIME  30
         B     DONE

NOCTS    SCAN  EPPHASE
         B     INTERVEN

* No second Write has come.
BSCLATE  OFF   STATE,TRANWAIT
         ON    STATE,TOOLATE
         SCAN  EPPHASE
         B     IDLE

* Takes the line for transmission, unless it is receiving.
SEIZE    ST    6,RETCHAR(7)
         SCAN  EPXMITI
         TEST  PSASES,SESPHASE
         BO    EXCEPT
         BAL   6,CHECK
         BND   RETCHAR(7)

* --- Poll. The scanner keeps the index, and a time-out, for the Read that follows. ---

BSCPOLL  BAL   6,READY
         BAL   6,SEIZE
BSCPOLL1 LRI   3(1),BUFLEN
         BAL   6,FROMHOST
         STC   3(1),CHAR(7)
         LRI   3(0),0
         TEST  CHEND,DSSTOP
         BO    BSCPOLL2
         LRI   3(0),MODCHAIN
BSCPOLL2 BAL   6,USEBUF
         SCAN  EPPOLL,WATCH=EVHALT
         BZ    BSCSTOP
         BAL   6,CHECK
         TRM   1(0),SCFEOM
         BZ    BSCPOLL1
         CRI   1(1),LCSTIME
         BE    MODIFY
         CRI   1(1),0
         BNE   BSCWRONG      an entry is too long
         TEST  PSASES,SESEOT
         BO    list_ended
         TRM   1(0),SCFPOLLD
         BO    MODIFY
         B     DONE
* The scanner stops at the list's closing EOT, which a 2703 sends. Its next command drops the index.
list_ended EQU *
         BAL   6,find_list_end
         BZ    BSCSTOP
         BAL   6,SEIZE
         BAL   6,find_list_end
         LRI   3(0),0
         BAL   6,USEBUF
         ST    2,PSABUF(7)
         SCAN  EPXMITD,WATCH=EVHALT
         BZ    BSCSTOP
         BAL   6,CHECK
         B     DONE
BSCWRONG ON    SENSE,SNREJECT
         B     BSCSTOP

* --- Prepare and Address Prepare ---

BSCPREP  BAL   6,READY
         SCAN  EPPREP,WATCH=EVHALT
         BZ    UNHEARD
         BAL   6,CHECK
         B     DONE

BSCADPR  IC    1(1),STATION(7)
         BZ    REJECT
         BAL   6,READY
         SCAN  EPADPREP,WATCH=EVHALT
         BZ    UNHEARD
         BAL   6,CHECK
         TRM   1(0),SCFPOLLD
         BZ    DONE
         ON    STATE,INDEXED
         B     MODIFY

UNHEARD  SCAN  EPPHASE
         B     EXCEPT

* --- Set Mode and Set Line Mode ---

BSCMODE  LRI   3(1),1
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
