* A task's round: await a command, look it up, and present its ending status.

* After an IPL or a reset
TASK     STHZ  TIMER(7)
         LRI   1(1),0
         STC   1(1),EVENTS(7)
         STC   1(1),STATE(7)
         STC   1(1),SENSE(7)
         STC   1(1),TYPING(7)
         L     4,GEN(7)
         BZ    IDLE
         IC    1(1),GEOPTION(4)
         STC   1(1),OPTIONS(7)
         IC    1(1),GESTATN(4)
         STC   1(1),STATION(7)
         LA    3,CONTROLS-CTLEN
         IC    1(0),GECONTRL(4)
         ARI   1(0),1
TASK1    ARI   3(1),CTLEN
         BCT   1(0),TASK1
         ST    3,CONTROL(7)
         IC    1(1),CTKIND(3)
         STC   1(1),KIND(7)
         PUT   ENDX,BAUDOTG
         PUT   ENDY,BAUDOTH
         LH    1,SCANIOH(7)
         BZ    TASK2
         LRI   1(0),SCHALTI
         BAL   6,SIGNAL
TASK2    BAL   6,SETMODE
         BAL   6,LINEOFF

IDLE     LRI   1(1),EVCMD
         IF    (STATE(R7),ON,TRANWAIT)
           BAL   6,fill_transparent_wait
           LRI   1(1),EVCMD+EVTIME
         ENDIF
         BAL   6,AWAIT
         TRM   1(0),EVCMD
         BZ    BSCLATE
         OFF   EVENTS,EVCMD

         IC    1(0),COMMAND(7)
         LA    3,NSCCMDS
         TEST  HOSTSIDE,NATIVE
         BO    FRESH
         NRI   1(0),CODEBITS
         STC   1(0),COMMAND(7)
         LA    3,NOLNCMDS
         L     4,CONTROL(7)
         BZ    FRESH
         LA    3,WAITCMDS
         TEST  STATE,TRANWAIT
         BO    FRESH
         LA    3,late_commands
         TRM   5(1),TOOLATE
         BO    FRESH
         L     3,CTCMDS(4)
* Sense and No-Op leave everything as it was.
FRESH    CRI   1(0),CCSENSE
         BE    DOSENSE
         CRI   1(0),CCNOOP
         BE    NOOP
         PUT   SENSE,0
         CRI   1(0),CCREAD
         BE    LOOKUP
         CRI   1(0),CCINHIB
         BE    LOOKUP
         OFF   STATE,INDEXED
LOOKUP   IC    1(1),0(3)
         BZ    LOOKUP1
         CCR   1(1),1(0)
         BE    FOUND
         ARI   3(1),4
         B     LOOKUP
LOOKUP1  L     3,0(3)
         BNZ   LOOKUP
         B     REJECT
FOUND    BND   0(3)

DOSENSE  IC    1(1),SENSE(7)
         STC   1(1),BUFFER(7)
         LRI   3(1),1
         BAL   6,TOHOST
NOOP     LRI   1(1),USENDED
         B     PRESENT

SENSEID  LA    1,X'FF37'
         STH   1,BUFFER(7)
         LA    1,X'4500'
         STH   1,BUFFER+2(7)
         LRI   3(1),4
         BAL   6,TOHOST
         B     DONE

* --- Endings ---

REJECT   LRI   1(1),SNREJECT
         B     FAIL
TIMEDOUT OFF   STATE,TOOLATE
         LRI   1(1),SNTIME
         B     FAIL
INTERVEN LRI   1(1),SNINTERV
* With the sense bits in 1(1)
FAIL     IC    1(0),SENSE(7)
         OCR   1(0),1(1)
         STC   1(0),SENSE(7)
DONE     LRI   1(1),USENDED
         B     FINISH
MODIFY   LRI   1(1),USENDED+USMODIFY
         B     FINISH
EXCEPT   LRI   1(1),USENDED+USEXCEPT
FINISH   IC    1(0),SENSE(7)
         BZ    PRESENT
         ORI   1(1),USCHECK
PRESENT  STC   1(1),STATUS(7)
         TEST  KIND,KBSC
         BO    PRESENT1
         IC    1(1),STATE(7)
         NRI   1(1),ENABLED+FAULTED
         CRI   1(1),ENABLED
         BNE   PRESENT1
         BAL   6,LISTEN
PRESENT1 LA    1,DOSTATUS
         BAL   6,SEQUENCE
         B     IDLE
