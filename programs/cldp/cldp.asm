* The controller loader dump program (Appendix F, phases 2 to 4; docs/moss.md).
* The MOSS puts it at CLDPORG and enters it in level 1. It then works in level 3 for the channels
* and in level 2 for the link IPL ports, and otherwise waits.
*
* Base register 0 is the MOSS area. Level 2 has the registers of links.asm, and level 3 these:
*   1, 2, 3  work                   4  WORK
*   5        an IOH address         6  return address
*   7        the adapter's entry in the configuration data

         COPY  moss
         COPY  scanner
         COPY  structure

* --- The CCU's external registers (Chapter 3) ---
START1   EQU   X'40'
START2   EQU   X'41'
START3   EQU   X'42'
BASEBYTE EQU   X'44'
BASEHALF EQU   X'45'
BASEFULL EQU   X'46'
HARDSTOP EQU   X'70'
CONTROL1 EQU   X'76'
CONTROL2 EQU   X'77'         output
ADAPTERS EQU   X'77'         input
MASK     EQU   X'7E'         output
UNMASK   EQU   X'7F'         output
REQUESTS EQU   X'7F'         input
LEVEL2   EQU   X'20'
LEVEL3   EQU   X'10'
TICKED   EQU   X'04'         REQUESTS, byte 1
UNTICK   EQU   X'3040'       CONTROL2: the timer and the MOSS's level 3 requests
L2BUS1   EQU   X'20'         ADAPTERS, byte 0

* --- The loader's own storage ---
OWNER    EQU   0,4           the adapter's entry or the link's block that has the load, or 0
NEXT     EQU   4             fullword: where the next text goes
ENTRY    EQU   8             fullword
DUMPED   EQU   12            fullword: how much of the dump has been read
PATIENCE EQU   16,2          timer ticks until another port may take the load
PHASE    EQU   18            byte:
FRESH    EQU   0               no text yet, so storage can still be dumped
INTEXT   EQU   1
WANTENT  EQU   2               the next Write is the entry point
LOADED   EQU   3
BLOCK    EQU   20            fullword: where the text of this Write began
LINKWORK EQU   24            16 bytes: see link_layout.asm
BUFFER   EQU   40
CHUNK    EQU   255           the most that an adapter moves at a time
WORKLEN  EQU   296
IDLETIME EQU   100           10 seconds

WRITE    EQU   X'01'
READ     EQU   X'02'
SENSE    EQU   X'04'
WRITEIPL EQU   X'05'
WRITEBRK EQU   X'09'
SENSEID  EQU   X'E4'

         COPY  link_layout

         ORG   CLDPORG
BEGIN    B     INIT
         DS    XL256         takes the burst that shows a text to be too long

INIT     OUT   1,BASEBYTE
         OUT   1,BASEHALF
         OUT   1,BASEFULL
         LA    2,FAULT
         OUT   2,START1
         LA    2,link_level
         OUT   2,START2
         LA    2,CHANNELS
         OUT   2,START3
         BAL   6,ENABLE
         LRI   3(1),INFOREDY
         BAL   6,INFORM
         LA    1,LEVEL2+LEVEL3
         OUT   1,UNMASK
         EXIT

FAULT    OUT   1,HARDSTOP

* Gives the MOSS the Control Information in 3(1), about the unit in register 2.
INFORM   LRI   3(0),MOINFO
* The same for any command, in 3(0).
TELLMOSS STC   3(0),MOSSOUT+MBCMD(0)
         STC   3(1),MOSSOUT+MBCODE(0)
         STH   2,MOSSOUT+MBUNIT(0)
         LA    3,MOSSREQ
         OUT   3,CONTROL1
         LR    0,6

* Takes the load for the port in register 7, or at port_claims in register 2. Sets C if another port
* is still at work on it.
CLAIM    LR    2,7
port_claims L  1,OWNER(4)
         BZL   CLAIMED
         CR    1,2
         BZL   CLAIMED
         LH    1,PATIENCE(4)
         BZL   CLAIMED
         LR    0,6
CLAIMED  ST    2,OWNER(4)
         ST    0,NEXT(4)
         ST    0,DUMPED(4)
         LA    1,IDLETIME
         STH   1,PATIENCE(4)
         LRI   1(1),no_procedure
         STC   1(1),procedure(4)
         LRI   1(1),FRESH
         STC   1(1),PHASE(4)
         LR    0,6

* Sets Z if the port has the load, which then counts as busy for a while longer. Registers as above.
OWNS     LR    2,7
port_owns L    1,OWNER(4)
         CR    1,2
         BZL   STILLOWN
         LR    0,6
STILLOWN LA    1,IDLETIME
         STH   1,PATIENCE(4)
         LR    0,6

* Tells the MOSS of the first text.
TEXTCAME IC    3(1),PHASE(4)
         BZL   FIRSTTXT
         LR    0,6
FIRSTTXT LRI   3(1),INTEXT
         STC   3(1),PHASE(4)
         LRI   3(1),INFOLOAD
         B     INFORM

* Takes the entry point from the 4 bytes at register 2, which is even. Sets C if it is good.
TAKEENT  IC    1(1),0(2)
         BZL   ENTRYFIT
BADENTRY XR    1,1
         LR    0,6
ENTRYFIT L     1,0(2)
         BB    1(1,7),BADENTRY
         ST    1,ENTRY(4)
         L     2,NEXT(4)
         CR    1,2
         LR    0,6

* Ends the load for the reason in 3(1).
GIVEUP   ST    0,OWNER(4)
         B     INFORM

* The MOSS stops the CCU and enters the program. 3(1) is its source, and register 2 the unit.
HANDOVER L     1,ENTRY(4)
         ST    1,MOSSOUT+MBADDR(0)
         L     1,NEXT(4)
         ST    1,MOSSOUT+MBLENGTH(0)
         LRI   3(0),MOLOADED
         BAL   6,TELLMOSS
         B     FAULT

         COPY  channels
         COPY  phases
         COPY  link_requests
         COPY  link_station
         COPY  links

         DS    (stack_bottom-*)X   the code must end below the stack
         END   BEGIN
