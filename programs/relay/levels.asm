* Levels 2 and 3. Level 3 masks level 2 while it works, so the two share everything without locks.

* Level 2: one line adapter's status.
LEVEL2   LA    SP,STACK2
         IN    R1,XADAPTER
         TRM   R1(0),L2BUS1
         BCL   L2ONE
         TRM   R1(0),L2BUS2
         BCL   L2TWO
         LA    R1,RSTMOSS2
         OUT   R1,XMISC2
         EXIT
L2ONE    IOHI  R1,GETID1
         B     L2LINE
L2TWO    IOHI  R1,GETID2
L2LINE   LA    R3,LVT        the identifier is an offset in the LVT
         AR    R3,R1
         L     RL,0(R3)
         BZL   L2DONE        what Halt Immediate leaves falls in an unused entry
         L     R6,PSAENTRY(RL)
         BALR  R6,R6
         CALL  KICKS

* Fast lines could keep level 3 out for ever. If it is waiting, it goes next and unmasks us.
L2DONE   IN    R1,XADAPTER
         TRM   R1(1),L3BUSES
         BCL   L2YIELD
         IN    R1,XREQUEST
         TRM   R1(1),REQTIMER
         BCL   L2YIELD
         EXIT
L2YIELD  LA    R1,MASKL2
         OUT   R1,XMASK
         OUT   R1,XPCI3      in case the host withdraws its request
         EXIT

* Level 3: the channel adapter and the interval timer.
LEVEL3   COMP  CASTATE(0),CSWRITE
         BNZ   L3ALL
         LA    SP,STACK3
         CALL  NEXTBUF
         EXIT
L3ALL    LA    R1,MASKL2
         OUT   R1,XMASK
         LA    SP,STACK3
         LA    R1,RSTPCI3+RSTMOSS3
         OUT   R1,XMISC2
         IC    R1(0),STARTED(0)
         BNZ   L3CHAN
         PUT   STARTED(0),1
         CALL  STARTUP
L3CHAN   IN    R1,XADAPTER
         TRM   R1(1),L3BUSES
         BZL   L3TIMER
         CALL  CHANNEL
L3TIMER  IN    R1,XREQUEST
         TRM   R1(1),REQTIMER
         BZL   L3DONE
         LA    R1,RSTTIMER
         OUT   R1,XMISC2
         CALL  TICK
L3DONE   CALL  KICKS
         LA    R1,MASKL2
         OUT   R1,XUNMASK
         EXIT

BREATHER EQU   8             ports that are ticked before level 2 is let in

* A tenth of a second has passed.
TICK     ENTER
         CALL  CATICK
         LA    R3,PORTTAB
TICK1    L     R1,PORTTOP(0)
         CR    R3,R1
         BZL   TICK2
         ARI   R3(1),4
         PUSH  R3
         SRI   R3(1),4
         L     RP,0(R3)
         BZL   TICK3
         CALL  RESUME
         DRIVE DTICK
TICK3    POP   R3
         TRM   R3(1),(BREATHER-1)*4
         BCL   TICK1
         LA    R1,MASKL2     lines need not wait for the whole round
         OUT   R1,XUNMASK
         OUT   R1,XMASK
         B     TICK1
TICK2    RETURN

* Kick the drivers of the ports that WAKE has listed. Changes RP and RL.
KICKS    L     RP,WAKELIST(0)
         BCL   KICKS1
         BACK
KICKS1   ENTER
         L     R1,PWAKE(RP)
         ST    R1,WAKELIST(0)
         RESET PFLAGS(RP),PFWAKE
         DRIVE DKICK
         POP   R6
         B     KICKS
