* Level 3: the timer, and the channel adapters (Chapter 4). An adapter runs one sequence at a time,
* for the first block in its queue.

LEVEL3   LA    1,MASKL2
         OUT   1,XMASK
         IN    3,XREQUEST
         LA    1,RSTPCI3+RSTMOSS3
         OUT   1,XMISC2
         TRM   3(1),REQTIMER
         BZ    SERVEALL
         LA    1,RSTTIMER
         OUT   1,XMISC2
         LA    7,BLOCKS-BLOCKLEN
TICK     ARI   7(0),BLOCKLEN/256
         L     1,GFREE(0)
         CR    7,1
         BE    SERVEALL
         LH    1,TIMER(7)
         BZ    TICK
         SRI   1(1),1
         STH   1,TIMER(7)
         BNZ   TICK
         LRI   1(1),EVTIME
         BAL   6,POST
         B     TICK

SERVEALL L     4,GADAPTS(0)
SERVEONE BZ    L3EXIT
         ST    4,GADAPTER(0)
         LH    5,AIOH(4)
         LH    1,ASELECT(4)
         CA    CAOUT7,1
* A sequence that has ended is older than a selection that waits with it.
SERVE    BAL   6,THISCA
         CA    CAINF,1
         TRM   1(0),IFDATA
         BO    SEQEND
         TRM   1(0),IFSELECT
         BO    SELECTED
         IC    1(1),ASTARTED(4)
         BNZ   SERVED
         L     7,AQUEUE(4)
         BNZ   SEQSTART
         LH    1,AACTIVE(4)
         BNZ   SERVED
         LA    1,CAESCFRE    the operator may now take the interface off line
         CA    CAOUT7,1
SERVED   L     4,ANEXT(4)
         B     SERVEONE
L3EXIT   LA    1,MASKL2
         OUT   1,XUNMASK
         EXIT

* Register 4 becomes the adapter that is being served, and 5(0) its address.
THISCA   L     4,GADAPTER(0)
         LH    5,AIOH(4)
         BR    6

* --- Sequences ---

SEQSTART LRI   1(1),1
         STC   1(1),ASTARTED(4)
         LR    3,7
         ARI   3(1),BUFFER
         L     2,APOINTER(4)
         BALR  6,2
         LH    1,CHMODE(7)
         CA    CAOUTC,1
         IC    3(0),SUBCHAN(7)
         IC    3(1),STATUS(7)
         LH    1,CHOP(7)
         TEST  HOSTSIDE,NATIVE
         BO    SEQNSC
         CA    CAOUT3,3
         ORI   1(0),DOESC
         B     SEQGO
SEQNSC   CA    CAOUT6,3
SEQGO    CA    CAOUT2,1
         B     SERVED

POINTERS EQU   *
&N       SETA  0
.POINTER OUT   3,X'30'+&N/8*X'28'+&N
         BR    6
&N       SETA  &N+1
         AIF   (&N LT 16).POINTER

SEQEND   CA    CAIN2,3
         CA    CAINC,2
         LA    1,RSTDS*256
         CA    CAOUT2,1
         IC    1(1),ASTARTED(4)
         BZ    SERVE
         LRI   1(1),0
         STC   1(1),ASTARTED(4)
         L     7,AQUEUE(4)
         TRM   3(1),DSRESET
         BO    RESETONE
         TRM   3(1),DSSTACK
         BO    STACKED
         STH   3,CHEND(7)
         STH   2,CHMODE(7)
         L     1,LINK(7)
         ST    1,AQUEUE(4)
         TRM   3(1),DSBUSOUT
         BZ    SEQGOOD
         ON    SENSE,SNBUSOUT
SEQGOOD  TRM   3(0),DOSTATUS/256
         BZ    SEQPOST
         BAL   6,INACTIVE
SEQPOST  LRI   1(1),EVCHAN
         BAL   6,POST
         B     SERVE

STACKED  ON    CHOP+1,DOSUPPR
         B     SERVE

* The block has no command any more.
INACTIVE TEST  HOSTSIDE,ACTIVE
         BZ    INACTIV1
         OFF   HOSTSIDE,ACTIVE
         LH    1,AACTIVE(4)
         SRI   1(1),1
         STH   1,AACTIVE(4)
INACTIV1 BR    6

* --- Initial selection ---

SELECTED CA    CAIN0,3
         TRM   3(0),ISSYSRST
         BO    RESETALL
         CA    CAIN1,1
         BAL   6,MAPSLOT
         L     7,0(2)
         BNZ   KNOWN
         STH   3,GSAVE(0)
         STH   1,GSAVE+2(0)
         BAL   6,NEWBLOCK
         BAL   6,RESTART
         BAL   6,THISCA
         LH    3,GSAVE(0)
         LH    1,GSAVE+2(0)
KNOWN    TRM   3(0),ISRESET
         BO    RESETSEL
         TRM   3(0),ISNORMAL
         BZ    UNUSUAL
         CRI   1(1),CCTESTIO
         BE    TESTIO
         STC   1(1),COMMAND(7)
         LRI   1(1),ACTIVE
         TRM   3(0),ISESC
         BO    ACCEPT
         ORI   1(1),NATIVE
ACCEPT   STC   1(1),HOSTSIDE(7)
         LH    1,AACTIVE(4)
         ARI   1(1),1
         STH   1,AACTIVE(4)
         OFF   EVENTS,EVHALT
         CA    CAOUT0,1
         LRI   1(1),EVCMD
         BAL   6,POST
         B     SERVE

UNUSUAL  CA    CAOUT0,1
         TRM   3(0),ISBUSOUT
         BZ    MAYHALT
         PUT   SENSE,SNBUSOUT
MAYHALT  TRM   3(0),ISHALT
         BZ    SERVE
         LRI   1(1),EVHALT
         BAL   6,POST
         B     SERVE

* The adapter keeps this status for the host's next try.
TESTIO   LRI   1(1),0
         TEST  HOSTSIDE,ACTIVE
         BZ    TESTED
         LRI   1(1),USBUSY
TESTED   CA    CAOUTB,1
         B     SERVE

* --- Resets. A line is disabled, and gets its generated options back. ---

RESETSEL BAL   6,WITHDRAW
         CA    CAOUT0,1
RESETONE BAL   6,WITHDRAW
         TEST  HOSTSIDE,NATIVE
         BZ    RESETESC
         LA    1,CARSTNSC
         CA    CAOUT7,1
RESETESC BAL   6,INACTIVE
         BAL   6,RESTART
         B     SERVE

RESETALL LA    1,RSTDS*256
         CA    CAOUT2,1
         LA    1,CARSTNSC
         CA    CAOUT7,1
         STZ   AQUEUE(4)
         STC   1(0),ASTARTED(4)
         LA    7,BLOCKS-BLOCKLEN
RESETNXT ARI   7(0),BLOCKLEN/256
         L     1,GFREE(0)
         CR    7,1
         BE    SERVE
         L     4,GADAPTER(0)
         L     1,ADAPTER(7)
         CR    1,4
         BNE   RESETNXT
         BAL   6,INACTIVE
         BAL   6,RESTART
         B     RESETNXT

* Takes the block out of the queue. If its sequence has begun, a selection is pending, so the
* adapter allows the output that cancels it.
WITHDRAW LR    2,4
WITHDRA1 L     3,LINK(2)
         BZ    WITHDRA3
         CR    3,7
         BE    WITHDRA2
         LR    2,3
         B     WITHDRA1
WITHDRA2 L     3,LINK(7)
         ST    3,LINK(2)
         CR    2,4
         BNE   WITHDRA3
         IC    1(1),ASTARTED(4)
         BZ    WITHDRA3
         LA    1,RSTDS*256
         STC   1(1),ASTARTED(4)
         CA    CAOUT2,1
WITHDRA3 BR    6

* Register 2 becomes the adapter's word for the address in 1(0).
MAPSLOT  XR    7,7
         LCR   7(1),1(0)
         AR    7,7
         AR    7,7
         ARI   7(0),AMAP/256
         AR    7,4
         LR    2,7
         BR    6

* Register 7 becomes a new block, for the address in 1(0) on the adapter in register 4.
NEWBLOCK ST    6,GRETURN(0)
         L     2,GFREE(0)
         LA    3,BUFFER/2
         BAL   6,CLEAR
         BAL   6,MAPSLOT
         L     7,GFREE(0)
         ST    7,0(2)
         ST    4,ADAPTER(7)
         STC   1(0),SUBCHAN(7)
         LR    3,7
         ARI   3(0),BLOCKLEN/256
         ST    3,GFREE(0)
         BND   GRETURN(0)
