* The loader's level 3: the channel adapters (Chapter 4) and the timer.

* The low byte of an adapter's IOH address
IN0      EQU   X'01'
IN1      EQU   X'11'
IN2      EQU   X'21'
OUT2     EQU   X'20'
OUT4     EQU   X'40'
OUT5     EQU   X'50'
OUT6     EQU   X'60'
IN7      EQU   X'71'
OUT7     EQU   X'70'
INC      EQU   X'C1'
OUTC     EQU   X'C0'
INF      EQU   X'F1'

* Input X'0', byte 0
NORMAL   EQU   X'80'
RESETS   EQU   X'21'         selective and system
STACKED0 EQU   X'04'
* Register X'2', byte 0
OUTBOUND EQU   X'80'
INBOUND  EQU   X'40'
STATUS   EQU   X'20'
PIO      EQU   X'08'
SELECTED EQU   X'04'         output: reset the initial selection interrupt
SERVED   EQU   X'02'         output: reset the data/status interrupt
STOPPED  EQU   X'04'         input
PRI      EQU   X'01'         input
* and byte 1
RESET2   EQU   X'40'
STACKED2 EQU   X'10'         input
SUPPRESS EQU   X'10'         output
* Register X'7'
CHOOSE   EQU   X'20'         byte 0, output
ACTIVE   EQU   X'04'         byte 0, input
SETPRI   EQU   X'40'         byte 1
FREENSC  EQU   X'10'
ALLOW    EQU   X'08'
* Input X'F', byte 0
SELECTL3 EQU   X'20'
DATAL3   EQU   X'10'

CE       EQU   X'08'
DE       EQU   X'04'
UC       EQU   X'02'
UE       EQU   X'01'
REJECTED EQU   X'80'         sense
NOTINIT  EQU   X'02'

COMMAND  EQU   CDFSPARE      byte: the command in progress
SENSED   EQU   CDFSPARE+1    byte: sense bits for the next Sense

* Puts every adapter on line, and asks each for the interrupt in which its host is invited.
ENABLE   IN    7,BASEBYTE
         ARI   7(1),CDFCAS
ENABLE1  IC    1(1),CDFTYPE(7)
         BZL   ENABLE2
         LH    5,CDFIOH(7)
         LH    1,CDFSEL(7)
         ORI   1(0),CHOOSE
         LRI   1(1),ALLOW+SETPRI
         LRI   5(1),OUT7
         IOH   1,5
ENABLE2  IC    1(1),CDFNUM(7)
         ARI   7(1),CDFCALEN
         CRI   1(1),16
         BCL   ENABLE1
         LR    0,6

* Level 2 shares the mailbox and WORK, so it waits until this level has finished.
CHANNELS LA    1,LEVEL2
         OUT   1,MASK
         LA    4,WORK
         IN    1,REQUESTS
         TRM   1(1),TICKED
         LA    1,UNTICK
         BZL   NOTICK
         OUT   1,CONTROL2
         LA    SP,stack_top
         BAL   6,link_tick
         LH    1,PATIENCE(4)
         BZL   POLL
         SRI   1(1),1
         STH   1,PATIENCE(4)
         B     POLL
NOTICK   LRI   1(1),0
         OUT   1,CONTROL2

POLL     IN    7,BASEBYTE
         ARI   7(1),CDFCAS
POLLONE  IC    1(1),CDFTYPE(7)
         BZL   POLLNEXT
         LH    5,CDFIOH(7)
         LH    1,CDFSEL(7)
         ORI   1(0),CHOOSE
         LRI   5(1),OUT7
         IOH   1,5
         LRI   5(1),INF
         IOH   1,5
         TRM   1(0),DATAL3
         BCL   SEQUENCE
         TRM   1(0),SELECTL3
         BCL   SELECT
POLLNEXT IC    1(1),CDFNUM(7)
         ARI   7(1),CDFCALEN
         CRI   1(1),16
         BCL   POLLONE
         LA    1,LEVEL2
         OUT   1,UNMASK
         EXIT

* --- Initial selection. Byte 0 of register 5 stays the adapter's address. ---

SELECT   LRI   5(1),IN0
         IOH   3,5
         TRM   3(0),RESETS
         BCL   WASRESET
         TRM   3(0),NORMAL
         BCL   DECODE
         TRM   3(0),STACKED0
         BCL   RESTACK
         LRI   5(1),IN7
         IOH   1,5
         TRM   1(0),ACTIVE
         BCL   ENDED         halted, or its channel end was collected: device end is owed
         LA    1,SELECTED*256
         B     CONTROL

WASRESET LA    1,FREENSC
         LRI   5(1),OUT7
         IOH   1,5
         BAL   6,OWNS
         LA    1,(SELECTED+SERVED)*256
         BZL   DISOWN
         B     CONTROL
* A reset may wipe out the interrupt for the last status, which the host has already had.
DISOWN   IC    3(1),PHASE(4)
         CRI   3(1),LOADED
         BZL   FINISHED
         ST    0,OWNER(4)
         B     CONTROL

DECODE   LRI   5(1),IN1
         IOH   3,5
         STC   3(1),COMMAND(7)
         CRI   3(1),SENSE
         BZL   DOSENSE
         CRI   3(1),SENSEID
         BZL   DOID
         CRI   3(1),WRITEIPL
         BZL   DOIPL
         BAL   6,OWNS
         BZL   OURS
REJECT   LRI   1(1),REJECTED
         STC   1(1),SENSED(7)
         LRI   1(1),CE+DE+UC
         B     PRESENT
OURS     IC    1(1),PHASE(4)
         CRI   3(1),READ
         BZL   DOREAD
         CRI   3(1),WRITE
         BZL   DOWRITE
         CRI   3(1),WRITEBRK
         BZL   DOWRITE
         B     REJECT

DOSENSE  IC    1(0),SENSED(7)
         ORI   1(0),NOTINIT
         LRI   1(1),0
         STC   1(1),SENSED(7)
         LRI   5(1),OUT4
         IOH   1,5
         LA    1,(OUTBOUND+PIO)*256+1
         B     START

DOID     LA    1,X'FF37'
         LRI   5(1),OUT4
         IOH   1,5
         LA    1,X'4500'
         LRI   5(1),OUT5
         IOH   1,5
         LA    1,(OUTBOUND+PIO)*256+4
         B     START

* The adapter has given channel end.
DOIPL    BAL   6,CLAIM
         BCL   TAKEN
         XR    3,3
         IC    3(1),CDFNUM(7)
         LR    2,3
         LRI   3(1),INFOCA
         BAL   6,INFORM
         LRI   1(1),DE
         B     PRESENT
TAKEN    LRI   1(1),REJECTED
         STC   1(1),SENSED(7)
         LRI   1(1),DE+UC
         B     PRESENT

DOWRITE  CRI   1(1),WANTENT
         LA    2,WORK+BUFFER
         BZL   RECEIVE
         BAL   6,TEXTCAME
         L     2,NEXT(4)
         ST    2,BLOCK(4)
MORETEXT L     2,NEXT(4)
RECEIVE  LA    3,CHUNK
         LA    1,INBOUND*256
         B     STEAL

DOREAD   CRI   1(1),FRESH
         BZL   MOREDUMP
         B     REJECT
MOREDUMP L     1,DUMPED(4)
         ST    1,MOSSOUT+MBADDR(0)
         LA    1,CHUNK
         ST    1,MOSSOUT+MBLENGTH(0)
         LA    2,WORK+BUFFER
         ST    2,MOSSOUT+MBDATA(0)
         LRI   3(0),MOROLLIN
         BAL   6,TELLMOSS
         L     3,MOSSOUT+MBLENGTH(0)
         LA    1,OUTBOUND*256
         BCL   STEAL
         LRI   1(1),CE+DE+UE
         B     PRESENT

* Moves the count in register 3 at the address in register 2. Only the port that has the load
* steals cycles, so it is simplest to set every pointer register.
STEAL    OUT   2,X'30'
         OUT   2,X'31'
         OUT   2,X'32'
         OUT   2,X'33'
         OUT   2,X'34'
         OUT   2,X'35'
         OUT   2,X'36'
         OUT   2,X'37'
         OUT   2,X'60'
         OUT   2,X'61'
         OUT   2,X'62'
         OUT   2,X'63'
         OUT   2,X'64'
         OUT   2,X'65'
         OUT   2,X'66'
         OUT   2,X'67'
         LRI   5(1),OUTC
         IOH   3,5
         B     START

* --- The end of a sequence ---

SEQUENCE LRI   5(1),IN2
         IOH   3,5
         TRM   3(1),RESET2
         BCL   WASRESET
         TRM   3(0),PRI
         BCL   INVITE
         TRM   3(0),STATUS
         BCL   GAVESTAT
         IC    1(1),COMMAND(7)
         CRI   1(1),SENSE
         BZL   ENDED
         CRI   1(1),SENSEID
         BZL   ENDED
         BAL   6,OWNS
         BZL   MOVED
         B     REJECT
MOVED    LRI   5(1),INC
         IOH   1,5           the residual count
         TRM   3(0),INBOUND
         BCL   GOTDATA
         L     2,MOSSOUT+MBLENGTH(0)
         SR    2,1
         L     1,DUMPED(4)
         AR    1,2
         ST    1,DUMPED(4)
         TRM   3(0),STOPPED
         BZL   MOREDUMP
         B     ENDED

GOTDATA  LA    2,CHUNK
         SR    2,1
         IC    1(1),PHASE(4)
         CRI   1(1),WANTENT
         BZL   GOTENTRY
         L     1,NEXT(4)
         AR    1,2
         ST    1,NEXT(4)
         LA    2,CLDPORG
         CR    2,1
         BCL   TOOLONG
STORED   TRM   3(0),STOPPED
         BZL   MORETEXT
         BAL   6,drop_phase
         IC    1(1),COMMAND(7)
         CRI   1(1),WRITE
         BZL   ENDED
         LRI   1(1),WANTENT
         B     NEWPHASE
TOOLONG  LRI   3(1),INFOBIG
         B     FAILED

GOTENTRY LA    1,CHUNK
         CR    1,2
         BZL   text_after_break
         LA    1,4
         CR    1,2
         BZL   FOURCAME
NOENTRY  LRI   3(1),INFOBAD
FAILED   BAL   6,GIVEUP
         B     REJECT
FOURCAME LA    2,WORK+BUFFER
         BAL   6,TAKEENT
         BCL   GOODENT
         B     NOENTRY
GOODENT  LRI   1(1),LOADED
NEWPHASE STC   1(1),PHASE(4)
         B     ENDED

GAVESTAT TRM   3(1),STACKED2
         BCL   RESTACK
         TRM   3(0),STOPPED
         BCL   RESTACK
         BAL   6,OWNS
         BZL   OWNSTAT
         B     IDLE
OWNSTAT  IC    1(1),PHASE(4)
         CRI   1(1),LOADED
         BCL   IDLE
         LA    1,SERVED*256
FINISHED LRI   5(1),OUT2
         IOH   1,5
         XR    3,3
         IC    3(1),CDFNUM(7)
         LR    2,3
         LRI   3(1),FROMCHAN
         B     HANDOVER

* Device end and unit check tell a host that a load may begin.
INVITE   L     1,OWNER(4)
         BCL   IDLE
         LRI   1(1),DE+UC
         B     PRESENT

* --- Output X'2' ---

IDLE     LA    1,SERVED*256
         B     CONTROL
RESTACK  LA    1,STATUS*256+SUPPRESS
         B     START
ENDED    LRI   1(1),CE+DE
PRESENT  LRI   5(1),OUT6
         IOH   1,5
         LA    1,STATUS*256
* Resets only the interrupt that is being served: a selection may have come since the other.
START    LRI   5(1),INF
         IOH   3,5
         LRI   3(1),SERVED
         BB    3(0,3),START2ND
         LRI   3(1),SELECTED
START2ND OCR   1(0),3(1)
CONTROL  LRI   5(1),OUT2
         IOH   1,5
         B     POLLNEXT
