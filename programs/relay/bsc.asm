* BSC, through the scanner's NCP BSC commands: a point-to-point line with contention, or the control
* station of a multipoint line. This file starts things; bsc_status.asm has what the replies lead to.
*
* LNPOLL is the port that is in a conversation, from the bid, poll or selection up to EOT.

BSTEP    EQU   PPROTO        what the command in hand is for
BXBID    EQU   0               ENQ or selection
BXTEXT   EQU   4
BXASK    EQU   8               ENQ, for the reply to text
BXWACKED EQU   12              ENQ, after WACK
BXPOLL   EQU   16
BXRECV   EQU   20              the station has the line
BXQUIT   EQU   24              nothing: EOT is due
BXEOT    EQU   28
BEXPECT  EQU   PPROTO+1      MODACK1 or zero
BACKNOW  EQU   PPROTO+2      TCACK0 or TCACK1, for the last good block from the station
BREPLY   EQU   PPROTO+3      our last reply, which ENQ brings again. TCWACK is open to change
BWINDOW  EQU   PPROTO+4      the most blocks in one conversation
BLEFT    EQU   PPROTO+5      how many more
BYIELD   EQU   PPROTO+6      not zero: no bid until PTIMER has run out
BPOLLED  EQU   PPROTO+7      not zero: its last turn was a poll, so the next may be a selection
BPOLL    EQU   PPROTO+8      a count and the characters
BSELECT  EQU   BPOLL+ADDRLEN

* The two kinds have a table each, so that they cannot share a line.
         DS    0F
BSC      DC    A(BSOPEN),A(LINEKICK),A(LINETICK),A(BSRESET)
         DC    A(BSMODE),A(BSSERVE),A(BSENDED)
BSCMULTI DC    A(BSOPEN),A(LINEKICK),A(LINETICK),A(BSRESET)
         DC    A(BSMODE),A(BSSERVE),A(BSENDED)

BSOPEN   TEST  BDATA+OOPTIONS(R3),X'FF'-OPWAIT-OPNORMAL-OPASCII
         BCL   BSPARAM
         OPTION BWINDOW(RP),OWINDOW,7
         IC    R1(0),BDATA+OADDRESS(R3)
         BZL   BSOPEN1
         IC    R1(0),BDATA+OPOLL(R3)
         IC    R1(1),BDATA+OPOLL+ADDRLEN(R3)
         SRI   R1(0),1
         CRI   R1(0),ADDRLEN-1
         BNC   BSPARAM
         SRI   R1(1),1
         CRI   R1(1),ADDRLEN-1
         BNC   BSPARAM
         LA    R1,BSCMULTI
         ST    R1,PDRIVER(RP)
         ENTER
         PUSH  R3
         ARI   R3(1),BDATA+OPOLL
         ADDR  R5,BPOLL,RP
         LRI   R1(0),2*ADDRLEN
         CALL  MOVE
         POP   R3
         POP   R6
BSOPEN1  GOTO  SCANOPEN
BSPARAM  LA    R1,EPARAM
         BACK

BSMODE   PUT   LNMODE+SMCTL1(RL),SMRTSON
         PUT   LNMODE+SMCTL2(RL),LCDBSC+PREFIX
         TEST  POPTIONS(RP),OPASCII
         BZL   BSMODE1
         PUT   LNMODE+SMCTL2(RL),LCDASIS+PREFIX
BSMODE1  BACK

BSRESET  PUT   PSTATE(RP),0
         PUT   BSTEP(RP),BXQUIT
         BACK

* --- Whose turn it is ---

BSSERVE  ENTER
         L     R1,LNPOLL(RL)
         BZL   BSTRY

* A conversation has paused.
         LR    RP,R1
         TEST  PFLAGS(RP),PFCLOSE
         BCL   BSEOT
         COMP  BSTEP(RP),BXRECV
         BZL   BSANSWER
         BNC   BSEOT
         IC    R1(0),PTIMER(RP)
         BZL   BSENQ
         RETURN

BSTRY    TEST  PFLAGS(RP),PFCLOSE
         BCL   BSCLOSE
         IC    R1(0),BPOLLED(RP)
         BZL   BSTRY3
         CALL  BSDUE
         BCL   BSBID
BSTRY3   IC    R1(0),PPOLLS(RP)
         BZL   BSTRY2
         PUT   PPOLLS(RP),0
         CALL  ROOM
         BNC   BSTRY1
         IC    R1(0),PADDRESS(RP)
         BNZ   BSDOPOLL
         CALL  BSUP          a point-to-point station cannot be asked whether it is there
         B     BSTRY2
BSTRY1   CALL  BSPAUSE
BSTRY2   CALL  BSDUE
         BCL   BSBID
         L     RP,PRING(RP)
         L     R1,LNPORT(RL)
         CR    RP,R1
         BNZ   BSTRY

* Nobody has anything to say. A point-to-point station may bid at any time.
         IC    R1(0),PADDRESS(RP)
         BNZ   BSDONE
         TEST  LNFLAGS(RL),LFLISTEN
         BCL   BSDONE
         PUT   PSATCB(RL),TCWATCH
         STC   R1(0),PSAMOD(RL)
         STC   R1(0),PSACOUNT(RL)
         LRI   R1(0),SCBCTL
         CALL  WATCH
BSDONE   RETURN

BSCLOSE  CALL  DETACH
         GOTO  LINEWORK

* Set the C latch if there is a block to bid for.
BSDUE    IC    R1(0),BYIELD(RP)
         BZL   BSDUE1
         IC    R1(0),PTIMER(RP)
         BZL   BSDUE1
         LRI   R1(0),0
         BACK
BSDUE1   TEST  PSTATE(RP),PSUP
         BZL   BSDUE2
         L     R1,PHEAD(RP)
BSDUE2   BACK

* The station is in contact, if it was not before.
BSUP     TEST  PSTATE(RP),PSUP
         BZL   BSUP1
         BACK
BSUP1    PUT   PSTATE(RP),PSUP
         LA    R3,0
         GOTO  PORTUP

BSPAUSE  IC    R1(0),PPAUSE(RP)
         STC   R1(0),PTIMER(RP)
         BACK

* --- Commands. Each of these ends with RETURN ---

BSDOPOLL ST    RP,LNPOLL(RL)
         PUT   BPOLLED(RP),1
         PUT   BSTEP(RP),BXPOLL
         PUT   BACKNOW(RP),TCACK0
         PUT   BREPLY(RP),TCNAK
         ADDR  R3,BPOLL+1,RP
         ST    R3,PSABUF2(RL)
         IC    R1(0),BPOLL(RP)
         STC   R1(0),PSACNT2(RL)
         LA    R3,TCCALL*256+MODPOLL
         B     BSRECV1

BSBID    ST    RP,LNPOLL(RL)
         PUT   BSTEP(RP),BXBID
         STC   R1(0),BEXPECT(RP)
         STC   R1(0),BYIELD(RP)
         STC   R1(0),BPOLLED(RP)
         IC    R1(0),BWINDOW(RP)
         STC   R1(0),BLEFT(RP)
         IC    R1(0),PADDRESS(RP)
         BNZ   BSSELECT
         TEST  LNFLAGS(RL),LFLISTEN
         BZL   BSENQ
         RESET LNFLAGS(RL),LFLISTEN
         LRI   R1(0),SCHALTI
         CALL  STARTEV
BSENQ    LRI   R3(0),TCENQ
         IC    R3(1),BEXPECT(RP)
         B     BSCONTRL

BSSELECT ADDR  R3,BSELECT+1,RP
         ST    R3,PSABUF(RL)
         IC    R1(0),BSELECT(RP)
         STC   R1(0),PSACOUNT(RL)
         LA    R3,TCCALL*256+MODSELCT
         LRI   R1(0),SCBCTL
         B     BSSTART

* Send the block at PHEAD.
BSTEXT   PUT   BSTEP(RP),BXTEXT
         L     R3,PHEAD(RP)
         CALL  GIVEBLK
         LRI   R3(0),TCTRANSP
         TEST  POPTIONS(RP),OPNORMAL+OPASCII
         BZL   BSTEXT1
         LRI   R3(0),TCNORMAL
BSTEXT1  IC    R3(1),BEXPECT(RP)
         LRI   R1(0),SCBXMIT
         B     BSSTART

BSEOT    PUT   BSTEP(RP),BXEOT
         LA    R3,TCEOT*256
         B     BSCONTRL

* Send nothing, and wait for the station until the time-out.
BSLISTEN IC    R3(1),BEXPECT(RP)
         ORI   R3(1),MODTIMED
         LRI   R3(0),TCWATCH

* Send the control characters R3(0), with the modifiers R3(1).
BSCONTRL PUT   PSACOUNT(RL),0
         LRI   R1(0),SCBCTL
         B     BSSTART

* Reply to the station. When there is no room for more, ask for the line if there is something to
* send, since two stations that are both full must not wait for each other. Otherwise take a pause.
BSANSWER COMP  BREPLY(RP),TCWACK
         BZL   BSANSWR1
         CRI   R1(0),TCNAK
         BNZ   BSRECV
         CALL  ROOM
         BCL   BSRECV
         B     BSANSWR2
BSANSWR1 CALL  ROOM
         BCL   BSANSWR3
         L     R1,PHEAD(RP)
         BZL   BSANSWR2
         PUT   BREPLY(RP),TCRVI
         B     BSRECV
BSANSWR2 IC    R1(0),PTIMER(RP)
         BZL   BSRECV
         RETURN
BSANSWR3 IC    R1(0),BACKNOW(RP)
         STC   R1(0),BREPLY(RP)

BSRECV   PUT   PSACNT2(RL),0
         IC    R3(0),BREPLY(RP)
         LRI   R3(1),0
BSRECV1  LR    R5,RL
         CALL  GIVEBUFS
         LRI   R1(0),SCBRECV

* Start the command R1(0), with the transmit control byte R3(0) and the modifiers R3(1).
BSSTART  STC   R3(0),PSATCB(RL)
         STC   R3(1),PSAMOD(RL)
         CALL  STARTEV
         RETURN
