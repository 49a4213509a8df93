* The channel adapter's native subchannel (Chapter 4). A type 6 interrupts for every buffer; a
* type 7 follows the chain itself.

* CASTATE
CSIDLE   EQU   0
CSWRITE  EQU   1             data transfers
CSREAD   EQU   2
CSSENSE  EQU   3
CSENDING EQU   4             status transfers
CSTAKEN  EQU   5               the end of a good Read
CSATTN   EQU   6

ATTNTIME EQU   30            ticks between attentions for one block

* Queue the block R3 for the host.
HOSTPUT  ST    0,BNEXT(R3)
         L     R1,HOSTHEAD(0)
         BCL   HOSTPUT1
         ST    R3,HOSTHEAD(0)
         B     HOSTPUT2
HOSTPUT1 L     R1,HOSTTAIL(0)
         ST    R3,BNEXT(R1)
HOSTPUT2 ST    R3,HOSTTAIL(0)

* If attention is due, ask for the interrupt that says that the host is not using the adapter.
OFFER    IC    R1(0),CASTATE(0)
         IC    R1(1),ATTNWAIT(0)
         OCR   R1(0),R1(1)
         BCL   OFFER1
         L     R1,HOSTHEAD(0)
         L     R5,CABLOCK(0)
         OR    R1,R5
         BZL   OFFER1
         LH    R1,CAADDR(0)
         BZL   OFFER1
         LA    R1,CASETPRI
         CAIO  CAOUT7
OFFER1   BACK

CATICK   IC    R1(0),ATTNWAIT(0)
         BZL   OFFER1
         SRI   R1(0),1
         STC   R1(0),ATTNWAIT(0)
         B     OFFER

* The adapter's level 3 interrupt. If both kinds are pending, the data/status one came first.
* Every path ends with one Output X'2', in CASTART or CAIDLE.
CHANNEL  ENTER
         CAIO  CAINF
         TRM   R1(0),IFDATA
         BCL   DATASTAT
         TRM   R1(0),IFSELECT
         BCL   SELECTED
         RETURN

* Most of a type 6's interrupts only ask for a Write's next buffer. That touches nothing of level
* 2's, so it needs no mask and none of level 3's round. For anything else this goes to L3ALL.
NEXTBUF  LH    R1,CACHAINS(0)
         BCL   NOTNEXT
         IC    R1(0),CAFAULT(0)
         BNZ   NOTNEXT
         CAIO  CAINF
         TRM   R1(0),IFDATA
         BZL   NOTNEXT
         CAIO  CAIN2
         LA    R3,(DSTIME+DSSTOP)*256+DSBUSOUT+DSRESET
         NR    R3,R1
         BCL   NOTNEXT
         PUT   CARESET(0),RSTDS
         ENTER
         L     R1,CABUF(0)
         L     R1,BLINK(R1)
         BCL   WRITE2
NOTNEXT  BLG   L3ALL

* --- Initial selection ---

SELECTED PUT   CARESET(0),RSTSEL
         CAIO  CAIN0
         LR    R3,R1
         TRM   R3(0),ISNORMAL
         BCL   COMMAND
         TRM   R3(0),ISSYSRST
         BCL   SYSRESET
         TRM   R3(0),ISRESET
         BCL   CAABORT
         COMP  CASTATE(0),CSENDING
         BCL   SELECT1
         TRM   R3(0),ISCLEAR
         BZL   AGAIN
         LA    R1,CARSTNSC   a new command has collected our status
         CAIO  CAOUT7
         B     ACCEPTED

SELECT1  TRM   R3(0),ISBUSOUT
         BZL   SELECT2
         LA    R1,SNREJECT*256+ECHANNEL
         STH   R1,SENSE(0)   the adapter has given the unit check
SELECT2  CAIO  CAIN7
         TRM   R1(0),NSCBUSY
         BZL   CAIDLE
         TRM   R3(0),ISHALT  a halt, or a status of the adapter's own that was stacked
         BCL   GOODEND
         CAIO  CAIN1
         CRI   R1(1),CCNOOP
         BZL   GOODEND
         B     UNKNOWN

COMMAND  PUT   CAFAULT(0),0
         CAIO  CAIN1
         CRI   R1(1),CCSENSE
         BZL   DOSENSE
         STH   0,SENSE(0)
         CRI   R1(1),CCWRITE
         BZL   WRITE
         CRI   R1(1),CCREAD
         BZL   READ
         CRI   R1(1),CCBREAK
         BZL   WRITE
         CRI   R1(1),CCSENSID
         BZL   SENSEID
UNKNOWN  LA    R1,ECOMMAND
         B     REFUSE

DOSENSE  LA    R1,GLOBALS+SENSE
         LA    R3,2
         B     SENSEOUT
SENSEID  LA    R1,IDENTITY
         LA    R3,4
SENSEOUT CALL  SETPTR
         PUT   CASTATE(0),CSSENSE
         LR    R1,R3
         B     READOUT

WRITE    PUT   CASTATE(0),CSWRITE
         L     R1,CACHAIN(0)
         LH    R3,CACHAINS(0)
         BCL   WRITEALL
         ST    R1,CABUF(0)
         ARI   R1(1),HEADER
         CALL  SETPTR
         LA    R1,HOSTROOM
WRITEIN  CAIO  CAOUTC
         LA    R1,DOIN
         B     CASTART
WRITEALL CALL  SETPTR
         LA    R1,DOIN+DOCHAIN
         B     CASTART

READ     L     R3,CABLOCK(0)
         BCL   READ1
         L     R3,HOSTHEAD(0)
         BZL   NOBLOCK
         L     R1,BNEXT(R3)
         ST    R1,HOSTHEAD(0)
         ST    0,BNEXT(R3)   or a type 7 would go on to the next
         ST    R3,CABLOCK(0)
READ1    PUT   CASTATE(0),CSREAD
         LH    R1,CACHAINS(0)
         BZL   READBUF
         LR    R1,R3
         CALL  SETPTR
         LA    R1,DOOUT+DOCHAIN
         B     CASTART
READBUF  ST    R3,CABUF(0)
         LA    R1,PREFIX
         IC    R5(1),BOFFSET(R3)
         ACR   R1(1),R5(1)
         AR    R1,R3
         CALL  SETPTR
         LA    R1,0
         IC    R1(1),BCOUNT(R3)
READOUT  CAIO  CAOUTC
         LA    R1,DOOUT
         B     CASTART

* --- Data and status ---

DATASTAT LR    RL,R1
         PUT   CARESET(0),RSTDS
         CAIO  CAIN2
         LR    R3,R1
         TRM   R3(1),DSRESET
         BCL   CAABORT
         IC    R5(0),CASTATE(0)
         BZL   REQUESTD
         CRI   R5(0),CSENDING
         BNC   PRESENTD
         LA    R1,DSTIME*256+DSBUSOUT
         NR    R1,R3
         BCL   FAULTY
         IC    R1(0),CAFAULT(0)
         BNZ   FAULTY
         CRI   R5(0),CSREAD
         BZL   READMORE
         BNC   GOODEND       of Sense

* A Write goes on until the channel stops it.
         LH    R1,CACHAINS(0)
         BZL   WRITE1
         CALL  GETPTR
         ST    R1,CABUF(0)
WRITE1   TRM   R3(0),DSSTOP
         BCL   WRITTEN
         L     R1,CABUF(0)
         L     R1,BLINK(R1)
         BZL   TOOLONG
WRITE2   ST    R1,CABUF(0)
         ARI   R1(1),PREFIX
         CALL  SETPTR
         LA    R1,BUFROOM
         B     WRITEIN

WRITTEN  CAIO  CAINC
         L     R3,CACHAIN(0)
         L     R5,CABUF(0)
         CALL  CUT
         ST    R1,CACHAIN(0)
         CALL  REQUEST
         LR    R1,R1
         BZL   GOODEND
         CRI   R1(1),ESLOW
         BNZ   REFUSE
EXCEPT   LA    R1,CSENDING*256+USENDED+USEXCEPT
         B     PRESENT

NOBLOCK  PUT   ATTNWAIT(0),0
         B     EXCEPT

READMORE LA    R1,ESHORT
         TRM   R3(0),DSSTOP
         BCL   REFUSE
         LH    R1,CACHAINS(0)
         BCL   READDONE
         L     R3,CABUF(0)
         L     R3,BLINK(R3)
         BCL   READBUF
READDONE LA    R1,CSTAKEN*256+USENDED
         B     PRESENT

* The host may have read the block since the interrupt was asked for.
REQUESTD TRM   R3(0),DSPRI
         BZL   CAIDLE
         IC    R1(0),ATTNWAIT(0)
         BNZ   CAIDLE
         L     R1,HOSTHEAD(0)
         L     R5,CABLOCK(0)
         OR    R1,R5
         BZL   CAIDLE
         LA    R1,CSATTN*256+USATTN
         B     PRESENT

PRESENTD LA    R1,DSSTOP*256+DSSTACK
         NR    R1,R3
         BZL   ACCEPTED
         LR    R1,RL
         TRM   R1(0),IFSELECT
         LA    R1,0
         BCL   CASTART       the selection will say what became of the status
AGAIN    LA    R1,DOSTATUS+DOSUPPR
         B     CASTART

ACCEPTED COMP  CASTATE(0),CSTAKEN
         BCL   CAIDLE
         BZL   TAKEN
         PUT   ATTNWAIT(0),ATTNTIME
         B     CAIDLE
TAKEN    L     R3,CABLOCK(0)
         ST    0,CABLOCK(0)
         CALL  HOSTTOOK
         B     FRESH

* --- Endings ---

* A system reset may have come just before we started a sequence. That can be cancelled only while
* the reset is still pending. It also wipes out the news that CABLOCK was read.
SYSRESET LA    R1,(RSTSEL+RSTDS)*256
         CAIO  CAOUT2
         LA    R1,CARSTNSC
         CAIO  CAOUT7
         PUT   CASTATE(0),CSIDLE
         STC   R1(0),ATTNWAIT(0)
         CALL  OFFER
         RETURN

* A selective reset. After either kind CABLOCK stays, to be offered again.
CAABORT  LA    R1,CARSTNSC
         CAIO  CAOUT7
FRESH    PUT   ATTNWAIT(0),0
CAIDLE   PUT   CASTATE(0),CSIDLE
         LA    R1,0
         IC    R1(0),CARESET(0)
         CAIO  CAOUT2
         CALL  OFFER
         RETURN

TOOLONG  LA    R1,ELENGTH
         B     REFUSE
FAULTY   LA    R1,ECHANNEL
REFUSE   LRI   R1(0),SNREJECT
         STH   R1,SENSE(0)
         LA    R1,CSENDING*256+USENDED+USCHECK
         B     PRESENT
GOODEND  LA    R1,CSENDING*256+USENDED

* Present the status R1(1), in the state R1(0).
PRESENT  STC   R1(0),CASTATE(0)
         LRI   R1(0),0
         CAIO  CAOUT6
         LA    R1,DOSTATUS

* Reset the interrupt, and start the sequence R1.
CASTART  IC    R5(0),CARESET(0)
         OCR   R1(0),R5(0)
         CAIO  CAOUT2
         RETURN

* Set the adapter's pointer register from R1, or read it. START fills in which register that is.
SETPTR   OUT   R1,0
         BACK
GETPTR   IN    R1,0
         BACK

IDENTITY DC    X'FF374500'
