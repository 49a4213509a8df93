* What all line controls have in common: modes, connection and dialling.

SMEP     EQU   X'21'         Set Mode, control byte 0: 270X emulation, 2703 mode
SMEIB    EQU   X'04'
SMNEWSYN EQU   X'04'         control byte 1, where OPSWITCH has the same place
LCDACU   EQU   X'30'
LCDTRANS EQU   X'E0'
SELECTBT EQU   X'20'         makes a polling address a selection address
DATAAREA EQU   X'80'         Dial's modifier
MOSTDIAL EQU   64
ACUDLO   EQU   X'40'         the autocall unit's leads: data line occupied
ACUACR   EQU   X'10'           abandon call and retry
ACUCOS   EQU   X'08'           call originator status

SCANNERS DC    X'1020112190A091A11222132392A293A3'

* Points the block at the line in register 2, and the line's LVT entry at the block. Leaves the
* line's identification in the PSA.
USELINE  LR    1,2
         NRI   1(1),31
         ACR   1(1),1(1)
         STC   1(1),SCANLI(7)
         LOR   1,2
         LOR   1,1
         LOR   1,1
         LOR   1,1
         LOR   1,1
         LA    3,SCANNERS
         AR    3,1
         IC    5(0),0(3)
         LRI   5(1),IOSTART
         STH   5,SCANIOH(7)
         AR    2,2
         AR    2,2
         AR    2,2
         LA    3,LVT
         AR    3,2
         ST    7,0(3)
         ST    7,4(3)
         ARI   3(1),4
         STH   3,PSAID(7)
         STH   3,PSAID2(7)
         BR    6

* The same for the block's own line, in its own mode.
DATALINE ST    6,RETWAIT(7)
         L     4,GEN(7)
         LH    2,GELINE(4)
         BAL   6,USELINE
         TEST  KIND,KBSC
         BO    DATALIN1
         PUT   SCANIOH+1,IOCHAR
DATALIN1 BND   RETWAIT(7)

* Gives the scanner the line's options. That disables the line, so one that was enabled is resumed.
SETMODE  ST    6,RETCHAR(7)
         PUT   unread,0
         BAL   6,DATALINE
         BAL   6,MODEDATA
         L     2,CONTROL(7)
         IC    3(0),CTLCD(2)
         LRI   3(1),SMEXTCLK
         LA    1,SMEP*256
         TEST  OPTIONS,OPSWITCH
         BZ    SETMODE1
         ORI   1(1),OPSWITCH
SETMODE1 TEST  OPTIONS,OPRTS
         BZ    SETMODE2
         ORI   1(1),SMRTSON
SETMODE2 TEST  KIND,KBSC
         BZ    SETMODE9
         TEST  OPTIONS,OPNEWSYN
         BZ    SETMODE3
         ORI   1(1),SMNEWSYN
SETMODE3 TEST  OPTIONS,OPEIB
         BZ    SETMODE4
         ORI   1(0),SMEIB
SETMODE4 TEST  OPTIONS,OPSLOW
         BZ    SETMODE5
         LA    2,320
         STH   2,BUFFER+SMDISABL(7)
SETMODE5 TEST  OPTIONS,OPASCII
         BZ    SETMODE9
         LRI   3(0),LCDASCII
         TEST  OPTIONS,OPTRANSP
         BZ    SETMODE9
         LRI   3(0),LCDTRANS
SETMODE9 STH   1,BUFFER+SMCTL0(7)
         STH   3,BUFFER+SMCTL2(7)
         SCAN  SCMODE
         IC    1(1),STATE(7)
         NRI   1(1),ENABLED+FAULTED
         CRI   1(1),ENABLED
         BE    REVIVE1
         BND   RETCHAR(7)

* Enables the line without waiting for its modem.
REVIVE   ST    6,RETCHAR(7)
REVIVE1  SCAN  EPRESETN
         TEST  KIND,KBSC
         BZ    REVIVED
         SCAN  EPPHASE
         BAL   6,CHECK
REVIVED  BND   RETCHAR(7)

* Prepares Set Mode data in the buffer.
MODEDATA ST    6,RETWAIT(7)
         LA    3,SMLEN
         BAL   6,USEBUF
         LR    2,5
         LA    3,SMLEN/2
         BAL   6,CLEAR
         PUT   BUFFER+SMDISABL+1,10
         PUT   BUFFER+SMBUFFER,BUFLEN
         BND   RETWAIT(7)

* Takes back the command that listens to an idle start-stop line, and forgets what it heard.
QUIESCE  ST    6,RETCHAR(7)
         TEST  STATE,SCANNING
         BO    QUIESCE1
         TEST  EVENTS,EVSCAN
         BZ    QUIESCED
QUIESCE1 BAL   6,COLLECT
         TRM   1(0),SCFMODEM
         BZ    QUIESCED
         ON    STATE,FAULTED
QUIESCED OFF   STATE,NOTICED
         BND   RETCHAR(7)

* Begins a command that needs an enabled line. A leased line that has failed gets another try; a
* switched one has lost its call.
READY    TEST  STATE,ENABLED
         BO    READY1
         TEST  KIND,KBSC
         BO    REJECT
         B     INTERVEN
READY1   ST    6,RETTEXT(7)
         TEST  EVENTS,EVSCAN
         BZ    READY2
         TEST  PSASCF,SCFMODEM
         BZ    READY2
         BAL   6,QUIESCE
READY2   TEST  STATE,FAULTED
         BZ    READIED
         TEST  OPTIONS,OPSWITCH
         BO    INTERVEN
         OFF   STATE,FAULTED
         BAL   6,REVIVE
READIED  BND   RETTEXT(7)

* Ends the command if what RUN has returned shows a fault. Keeps register 1.
CHECK    TRM   1(0),SCFMODEM
         BO    NOMODEM
         CRI   1(1),LCSERROR
         BL    CHECKED
         CRI   1(1),LCSREJCT
         BE    NOMODEM
         CRI   1(1),EPHARD
         BL    BROKEN
NOMODEM  ON    STATE,FAULTED
         B     INTERVEN
BROKEN   ON    STATE,FAULTED
         LRI   1(1),SNEQUIP
         B     FAIL
CHECKED  BR    6

* --- Enable ---

ENABLE   BAL   6,QUIESCE
         RESET unread(R7),addressed
         TEST  OPTIONS,OPSWITCH
         BZ    LEASED
         TEST  STATE,ENABLED
         BO    CONNECT
         SCAN  EPANSWER,WATCH=EVHALT
         BZ    UNDONE
         B     ANSWERED
* A start-stop line does not wait for its modem.
LEASED   TEST  KIND,KBSC
         BO    CONNECT
         SCAN  EPRESETN
         TEST  EPMODEM,EPDSR
         BZ    ANSWERED
CONNECT  TIME  10
         SCAN  SCENABLE,WATCH=EVHALT+EVTIME
         BNZ   ANSWERED
NOANSWER TEST  EVENTS,EVHALT
         BO    UNDONE
         ON    SENSE,SNINTERV
         GO_TO not_connected,IF=(COMMAND(R7),EQ,CCDIAL)
DROPLINE BAL   6,LINEOFF
         B     DONE
ANSWERED BAL   6,CHECK
         PUT   STATE,ENABLED
         BAL   6,TOCONTRL
         B     DONE
* An Enable or Dial that comes to nothing leaves the line disabled, but DTR on.
UNDONE   BAL   6,LINEOFF
         SCAN  EPDTR
         B     EXCEPT
not_connected BAL 6,LINEOFF
         SCAN  EPDTR
         B     DONE

* Disables the line without waiting for its modem.
LINEOFF  ST    6,RETCHAR(7)
         SCAN  SCRESETD
         PUT   STATE,0
         STC   5(1),TYPING(7)
         STC   5(1),unread(7)
         BND   RETCHAR(7)

* --- Disable ---

DISABLE  BAL   6,QUIESCE
         TEST  OPTIONS,OPSWITCH
         BO    HANGUP
         BAL   6,LINEOFF
         TEST  KIND,KBSC
         BZ    DONE
         TIME  10
         LRI   1(1),EVTIME+EVHALT
         BAL   6,AWAIT
         B     DONE
HANGUP   SCAN  EPDISABL
         CRI   1(1),LCSERROR
         BL    DROPLINE
         ON    SENSE,SNTIME
         B     DROPLINE

* --- Dial ---

DIAL     L     4,GEN(7)
         IC    1(1),GEFLAGS(4)
         TRM   1(1),GEDIALS
         BZ    REJECT
         TEST  STATE,ENABLED
         BO    REJECT
         ON    OPTIONS,OPSWITCH
         BAL   6,SETMODE
         SCAN  EPDTR
         L     4,GEN(7)
         LH    2,GEACU(4)
         BAL   6,USELINE
         BAL   6,MODEDATA
         PUT   BUFFER+SMCTL0,SMEP
         PUT   BUFFER+SMCTL2,LCDACU
         SCAN  SCMODE
         LRI   3(1),MOSTDIAL
         BAL   6,FROMHOST
         LRI   3(0),DATAAREA
         BAL   6,USEBUF
         LCR   3(0),3(1)
         BZ    DIALLED
DIGIT    IC    1(1),0(5)
         NRI   1(1),X'0F'
         STCT  1(1),5
         BCT   3(0),DIGIT
DIALLED  SCAN  EPDIAL,WATCH=EVHALT
         BAL   6,DATALINE
         TEST  EVENTS,EVHALT
         BO    UNDONE
         IC    1(1),PSALCS(7)
         CRI   1(1),LCSCONN
         BE    CONNECT
         LRI   1(0),SNLOST
         TEST  EPMODEM,ACUCOS
         BO    NOCALL
         LRI   1(0),SNTIME
         TRM   5(1),ACUACR
         BO    NOCALL
         TRM   5(1),ACUDLO
         BO    NOANSWER
         CRI   1(1),LCSTIME
         BNE   NOANSWER
NOCALL   STC   1(0),SENSE(7)
         B     not_connected
