* What the ports on scanner and HPTSS lines have in common: starting, failing and closing a line,
* and when each is next polled. RL is the line.

* A line block begins with the even interface's PSA.
LNPORT   EQU   32            fullword: the port in the ring whose turn it is
LNOWNER  EQU   36            fullword: the port whose ticks time the line
LNCHAIN  EQU   40            fullword: empty buffers for the largest frame
LNBLOCK  EQU   44            fullword: the block being sent
LNPOLL   EQU   48            fullword: the port whose answer is awaited
LNIOH    EQU   52            halfword: the adapter's address, for Start Line
LNID     EQU   54            halfword: the line's offset in the LVT
LNADDR   EQU   56            the even interface's address within the adapter
LNSTATE  EQU   57
LSMODE   EQU   0               Set Mode is outstanding
LSENABLE EQU   1
LSUP     EQU   2
LSRESET  EQU   3
LSWAIT   EQU   4               until LNTIMER runs out
LNTIMER  EQU   58
LNFLAGS  EQU   59
LFDUPLEX EQU   X'80'
LFCLOSE  EQU   X'40'           its last port is closing
LFBUSY   EQU   X'20'           the even interface has a command
LFDRIVER EQU   X'0F'           the protocol's own, off whenever the line starts
LFLISTEN EQU   X'01'             a command that receives is outstanding
LFLONG   EQU   X'02'             what is coming in has overflowed the chain
LNCOUNT  EQU   61            for the protocol
LNODD    EQU   64            the odd interface's PSA, and its PSAENTRY
LNMODE   EQU   96            the Set Mode data

* A station that has just had or sent data is polled this often without a pause.
EAGER    EQU   2

* A line's driver has LINEKICK and LINETICK in its table, and then these.
DMODE    EQU   16            complete LNMODE, and LNIOH if it needs character mode
DSERVE   EQU   20            the line is up, and LFBUSY is off: start whatever is due
DENDED   EQU   24            the even interface has status, and the line has not failed
DRECEIVD EQU   28            the same for the odd interface

* Byte 0 of the IOH address of each adapter ("Line Addressing")
ADAPTERS DC    X'1020112190A091A11222132392A293A3'

* --- Opening ---

* As LINEOPEN, for a protocol that an HPTSS does not have.
SCANOPEN COMP  BDATA+OLINE(R3),SCANLNS/256
         BCL   LINEOPEN
         LA    R1,ENOLINE
         BACK

* Put the port on the line that the Open block R3 names. Returns R1 as DOPEN does.
LINEOPEN ENTER
         LRI   R5(0),DEFPAUSE
         CALL  OPTIONS
         LH    R1,BDATA+OLINE(R3)
         CRI   R1(0),SCANLNS/256
         BCL   LNOPEN3
         SRI   R1(0),HPTSSLN/256
         BNZ   NOLINE
         CRI   R1(1),HPTSSLNS
         BNC   NOLINE
LNOPEN3  CALL  LVTENTRY
         L     RL,0(R5)
         BZL   NEWLINE

* Another station on a line that is open
         TEST  LNFLAGS(RL),LFCLOSE
         BCL   LNINUSE
         L     R5,LNOWNER(RL)
         L     R1,PDRIVER(R5)
         L     R6,PDRIVER(RP)
         CR    R1,R6
         BNZ   LNINUSE
         LH    R1,PLARGEST(R5)
         STH   R1,PLARGEST(RP)
         IC    R1(0),PREPLY(R5)
         STC   R1(0),PREPLY(RP)
         IC    R1(1),PADDRESS(RP)
         LR    R6,R5
LNOPEN4  IC    R1(0),PADDRESS(R5)
         CCR   R1(0),R1(1)
         BZL   LNINUSE
         L     R5,PRING(R5)
         CR    R5,R6
         BNZ   LNOPEN4
         CALL  RINGADD
         ST    RL,PLINE(RP)
         CALL  FORGET
         CALL  WAKE
         LA    R1,0
         RETURN

LNINUSE  LA    R1,EINUSE
         RETURN
NOLINE   LA    R1,ENOLINE
         RETURN

* Return in R5 the LVT entry of the line that the Open block R3 names, and in R1 its offset.
LVTENTRY LH    R1,BDATA+OLINE(R3)
LVTLINE  AR    R1,R1
         AR    R1,R1
         AR    R1,R1
         LA    R5,LVT
         AR    R5,R1
         BACK

NEWLINE  LH    R1,BDATA+OLINE(R3)
         CRI   R1(0),SCANLNS/256
         BCL   NEWLINE1
         SRI   R1(0),(HPTSSLN-SCANLNS)/256
NEWLINE1 LA    R5,LINES
         CALL  CLEARBLK
         LR    RL,R5
         CALL  LOCATE
         BZL   NOLINE

* Tell the adapter where the LVT is, which also shows whether it is there.
         PUT   PROBING(0),1
         LH    R5,LNIOH(RL)
         LRI   R5(1),IOLVTHI
         LA    R1,LVT/X'10000'
         IOH   R1,R5
         IC    R1(0),PROBING(0)
         BZL   NOLINE
         PUT   PROBING(0),0
         LRI   R5(1),IOLVTLO
         LA    R1,LVT
         IOH   R1,R5

         PUSH  R3
         LH    R1,PLARGEST(RP)
         CALL  GETCHAIN
         LR    R5,R3
         POP   R3
         ST    R5,LNCHAIN(RL)
         LR    R5,R5
         LA    R1,ESTORAGE
         BZL   NEWLINE3

         CALL  LVTENTRY
         STH   R1,LNID(RL)
         ST    RL,0(R5)
         LR    R1,RL
         ARI   R1(1),LNODD
         ST    R1,4(R5)
         LA    R1,EVENEND
         ST    R1,PSAENTRY(RL)
         LA    R1,ODDEND
         ST    R1,LNODD+PSAENTRY(RL)
         ST    RL,PLINE(RP)
         ST    RP,PRING(RP)
         ST    RP,LNPORT(RL)
         ST    RP,LNOWNER(RL)

         LA    R1,0
         IC    R1(1),PREPLY(RP)
         STH   R1,LNMODE+SMREPLY(RL)
         STH   R1,LNMODE+SMENABLE(RL)
         STH   R1,LNMODE+SMDISABL(RL)
         PUT   LNMODE+SMBUFFER(RL),BUFROOM
         PUT   LNMODE+SMCTL3(RL),SMEXTCLK
         DRIVE DMODE
         CALL  FORGET
         CALL  SETMODE
         LA    R1,0
NEWLINE3 RETURN

* Set LNIOH and LNADDR for the line that the Open block R3 names. Sets the Z latch if the MOSS's
* table shows that there is no such line. Keeps R3.
LOCATE   ENTER
         LH    R1,BDATA+OLINE(R3)
         CRI   R1(0),SCANLNS/256
         BNC   LOCATEHP
         LCR   R5(0),R1(1)
         NRI   R5(0),31
         LOR   R1,R1
         LOR   R1,R1
         LOR   R1,R1
         LOR   R1,R1
         LOR   R1,R1
         CALL  ADDRESS
         LH    R1,BDATA+OLINE(R3)
         LOR   R1,R1
         LOR   R1,R1
         LOR   R1,R1
         CALL  CDFBYTE
         IC    R1(1),0(R5)
         IC    R1(0),BDATA+OLINE+1(R3)
         NRI   R1(0),7
         ARI   R1(0),1
         LRI   R5(0),X'80'
         B     LOCATE2
LOCATE1  LCOR  R5(0),R5(0)
LOCATE2  BCT   R1(0),LOCATE1
         POP   R6
         NCR   R1(1),R5(0)
         BACK

LOCATEHP LRI   R1(0),0
         LCR   R5(0),R1(1)
         NRI   R5(0),1
         LOR   R1,R1
         CALL  ADDRESS
         POP   R6
         PUT   LNFLAGS(RL),LFDUPLEX
         IC    R1(0),BDATA+OLINE+1(R3)
         LA    R5,CDFHPTSS
         GOTO  INSTALLD

* The line is number R5(0) of the adapter in place R1. Keeps R1.
ADDRESS  ACR   R5(0),R5(0)
         STC   R5(0),LNADDR(RL)
         LA    R5,ADAPTERS
         AR    R5,R1
         IC    R5(0),0(R5)
         STC   R5(0),LNIOH(RL)
         BACK

* Return in R5 the address of byte R1 of the MOSS's table of lines.
CDFBYTE  L     R5,MOSSAREA(0)
         AR    R5,R1
         LA    R1,CDFLINES
         AR    R5,R1
         BACK

* --- Commands and status ---

* Start the command R1(0) on the even interface, or on the odd one. These keep R3.
STARTEV  IC    R5(0),LNFLAGS(RL)
         ORI   R5(0),LFBUSY
         STC   R5(0),LNFLAGS(RL)
         IC    R1(1),LNADDR(RL)
         B     STARTIO
STARTODD IC    R1(1),LNADDR(RL)
         ORI   R1(1),1
STARTIO  LH    R5,LNIOH(RL)
         IOH   R1,R5
         BACK

* Start the command R1(0) only to keep watch on a half-duplex line: the protocol is still served.
WATCH    IC    R5(0),LNFLAGS(RL)
         ORI   R5(0),LFLISTEN
         NRI   R5(0),X'FF'-LFBUSY
         STC   R5(0),LNFLAGS(RL)
         IC    R1(1),LNADDR(RL)
         B     STARTIO

* Offer the line's empty chain in the PSA at R5. Changes only R1.
GIVEBUFS PUT   PSAOFF(R5),DATAOFF
         PUT   PSACOUNT(R5),DATAROOM
         L     R1,LNCHAIN(RL)
         ST    R1,PSABUF(R5)
         BACK

* Offer the data of the block R3 in the even PSA. Changes only R1.
GIVEBLK  ST    R3,LNBLOCK(RL)
         SET   BFLAGS(R3),BFSEND
         ST    R3,PSABUF(RL)
         IC    R1(0),BCOUNT(R3)
         SRI   R1(0),HEADLEN
         STC   R1(0),PSACOUNT(RL)
         PUT   PSAOFF(RL),DATAOFF
         BACK

* Return in R3, as a block, the data that the status in the PSA at R5 reports.
TAKEBLK  ENTER
         IC    R1(1),PSARESID(R5)
         L     R5,PSALAST(R5)
         L     R3,LNCHAIN(RL)
         CALL  CUT
         ST    R1,LNCHAIN(RL)
         RETURN

SETMODE  PUT   LNSTATE(RL),LSMODE
         LR    R1,RL
         ARI   R1(1),LNMODE
         ST    R1,PSABUF(RL)
         PUT   PSACOUNT(RL),SMLEN
         LH    R1,LNID(RL)
         STH   R1,PSAID(RL)
         ARI   R1(1),4
         STH   R1,PSAID2(RL)
         LRI   R1(0),SCMODE
         IC    R1(1),LNADDR(RL)
         LH    R5,LNIOH(RL)
         ORI   R5(1),IOINIT
         IOH   R1,R5
         BACK

* The even interface's command is over, and with it the sending of any block.
EVENFREE RESET LNFLAGS(RL),LFBUSY
         L     R3,LNBLOCK(RL)
         BZL   EVENFRE1
         ST    0,LNBLOCK(RL)
         GOTO  SENT
EVENFRE1 BACK

* Set the C latch if the status in the PSA at R5 says that the line has failed. A rejected command
* is left to the protocol. Changes only R1.
BROKEN   TEST  PSASCF(R5),SCFMODEM
         BCL   BROKEN1
         IC    R1(0),PSALCS(R5)
         CRI   R1(0),LCSREJCT
         BZL   BROKEN1
         LRI   R1(1),LCSERROR-1
         CCR   R1(1),R1(0)
BROKEN1  BACK

* Level 2 for the odd interface
ODDEND   ENTER
         LR    R5,RL
         LA    R1,LNODD
         SR    RL,R1
         L     RP,LNPORT(RL)
         COMP  LNSTATE(RL),LSUP
         BNZ   LINEDONE
         CALL  BROKEN
         BCL   FAILED
         DRIVE DRECEIVD
         B     LINEWORK

* Level 2 for the even interface
EVENEND  ENTER
         CALL  EVENFREE
         L     RP,LNPORT(RL)
         LR    R5,RL
         COMP  LNSTATE(RL),LSUP
         BNZ   SETTING
         CALL  BROKEN
         BCL   FAILED
         DRIVE DENDED
LINEWORK COMP  LNSTATE(RL),LSUP
         BNZ   LINEDONE
         TEST  LNFLAGS(RL),LFBUSY
         BCL   LINEDONE
         L     RP,LNPORT(RL)
         DRIVE DSERVE
LINEDONE RETURN

SETTING  CRI   R1(0),LSENABLE
         BZL   ENABLED
         BNC   STOPPED
         COMP  PSALCS(RL),LCSERROR
         BCL   MODESET
         CALL  ALLDOWN       without Set Mode, not even a reset is allowed
         B     STOPPED
MODESET  TEST  LNFLAGS(RL),LFCLOSE
         BCL   STOPPED
         PUT   LNSTATE(RL),LSENABLE
         LRI   R1(0),SCENABLE
         CALL  STARTEV
         RETURN

ENABLED  COMP  PSALCS(RL),LCSCONN
         BNZ   FAILED
         PUT   LNSTATE(RL),LSUP
         B     LINEWORK

* --- Failing and closing ---

* The protocol has found that the line is of no use.
LINEFAIL ENTER
FAILED   CALL  ALLDOWN
STOP     LRI   R1(0),SCHALTI
         CALL  STARTEV
         TEST  LNFLAGS(RL),LFDUPLEX
         BZL   STOP1
         LRI   R1(0),SCHALTI
         CALL  STARTODD
STOP1    ST    0,LNPOLL(RL)
         RESET LNFLAGS(RL),LFDRIVER
         PUT   LNSTATE(RL),LSRESET
         LRI   R1(0),SCRESETD
         CALL  STARTEV
         RETURN

* The adapter has let go of the line and its buffers.
STOPPED  TEST  LNFLAGS(RL),LFCLOSE
         BCL   RELEASE
         PUT   LNSTATE(RL),LSWAIT
         PUT   LNTIMER(RL),RESTART
         RETURN
RELEASE  LH    R1,LNID(RL)
         LA    R5,LVT
         AR    R5,R1
         ST    0,0(R5)
         ST    0,4(R5)
         L     R3,LNCHAIN(RL)
         CALL  PUTCHAIN
         L     RP,LNOWNER(RL)
         CALL  PORTGONE
         RETURN

* Every station on the line is lost. Changes RP.
ALLDOWN  L     RP,LNOWNER(RL)
         GOTO  ALLLOST

* The closing port, which is not LNPOLL, has no more to say. The last one takes the line with it.
DETACH   ENTER
         CALL  FORGET
         L     R5,PRING(RP)
         CR    R5,RP
         BZL   DETACH2
         ST    R5,LNPORT(RL)
         ST    R5,LNOWNER(RL)
         CALL  RINGDROP
         CALL  PORTGONE
         RETURN
DETACH2  SET   LNFLAGS(RL),LFCLOSE
         IC    R1(0),LNSTATE(RL)
         CRI   R1(0),LSWAIT
         BZL   RELEASE
         CRI   R1(0),LSUP
         BZL   STOP
         CRI   R1(0),LSENABLE
         BZL   STOP
         RETURN

* --- The driver's entries ---

LINEKICK ENTER
         L     RL,PLINE(RP)
         CALL  FOLLOW
         TEST  PFLAGS(RP),PFCLOSE
         BZL   LNKICK1
         COMP  LNSTATE(RL),LSUP
         BZL   LNKICK2       the protocol takes its leave, and calls DETACH
         CALL  DETACH
         RETURN
LNKICK1  TEST  PSTATE(RP),PSUP
         BZL   LINEWORK
LNKICK2  PUT   PPOLLS(RP),EAGER
         B     LINEWORK

LINETICK ENTER
         L     RL,PLINE(RP)
         COMP  LNSTATE(RL),LSWAIT
         BZL   LNTICK1
         IC    R1(0),PTIMER(RP)
         BZL   LINEDONE
         SRI   R1(0),1
         STC   R1(0),PTIMER(RP)
         BNZ   LINEDONE
         SET   PPOLLS(RP),1
         B     LINEWORK
LNTICK1  L     R1,LNOWNER(RL)
         CR    R1,RP
         BNZ   LINEDONE
         IC    R1(0),LNTIMER(RL)
         SRI   R1(0),1
         STC   R1(0),LNTIMER(RL)
         BNZ   LINEDONE
         CALL  SETMODE
         RETURN
