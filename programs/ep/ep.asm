* The emulation program: each line is a 2701/2703 line on its own subchannel (docs/ep.md).
* Commands, status and sense follow the Model 115's integrated communications adapter (GA33-1510,
* "Teleprocessing Facilities").
*
* Each subchannel has a block and a task, which runs until it must wait (tasks.asm). Level 2
* resumes tasks when a scanner has status, and level 3 when an adapter or the timer has. Level 3
* masks level 2, so only one task runs at a time. In a task:
*   1 to 4  work, lost in a wait        6  return address
*   5       work, also of the macros    7  the block
* Base register 0 is GLOBALS. There is no stack, so the only PROCs are leaves, and other routines
* keep their return address in the block.

         COPY  moss
         COPY  ccu
         COPY  channel
         COPY  scanner
         COPY  structure
         COPY  blocks
         COPY  macros

LVT      EQU   X'880'        where the scanners look for it after an IPL
ADAPTERS EQU   X'10000'      up to 16 adapter blocks
BLOCKS   EQU   X'20000'      up to 4096 subchannel blocks

         ORG   X'2000'
BEGIN    LA    2,GLOBALS
         OUT   2,XBYTES
         OUT   2,XHALVES
         OUT   2,XWORDS
         ST    1,GMOSS(0)
         LA    2,LEVEL1
         OUT   2,XL1START
         LA    2,LEVEL2
         OUT   2,XL2START
         LA    2,LEVEL3
         OUT   2,XL3START
         LA    2,LEVEL4
         OUT   2,XL4START
         LA    2,BLOCKS
         ST    2,GFREE(0)

* A block for each adapter that is installed, and the adapter on line.
         L     7,GMOSS(0)
         ARI   7(1),CDFCAS
INITCA   IC    1(1),CDFTYPE(7)
         BZ    INITCANX
         IC    1(1),CDFNUM(7)
         BAL   6,ADAPTOF
         LR    2,4
         LA    3,ADAPTLEN/2
         BAL   6,CLEAR
         L     1,GADAPTS(0)
         ST    1,ANEXT(4)
         ST    4,GADAPTS(0)
         LH    5,CDFIOH(7)
         STH   5,AIOH(4)
         LA    3,POINTERS
         IC    1(1),CDFPTR(7)
         TRM   1(1),IOC2PTRS
         BZ    INITPTR
         ARI   3(1),8*4
INITPTR  NRI   1(1),7
         ACR   1(1),1(1)
         ACR   1(1),1(1)
         ACR   3(1),1(1)
         ST    3,APOINTER(4)
         LH    1,CDFSEL(7)
         ORI   1(0),CACHOOSE
         STH   1,ASELECT(4)
         LRI   1(1),CAALLOW
         IC    3(1),CDFFLAGS(7)
         TRM   3(1),CDFESC
         BZ    INITON
         ORI   1(1),CAESCON
INITON   CA    CAOUT7,1
INITCANX IC    1(1),CDFNUM(7)
         ARI   7(1),CDFCALEN
         CRI   1(1),16
         BL    INITCA

* A block and a task for each line of the generation, whose adapter and line must be installed.
         LA    3,GENTABLE
INITLINE ST    3,GENTRY(0)
         IC    1(1),GEADAPT(3)
         BZ    INITDONE
         BAL   6,ADAPTOF
         L     2,GADAPTS(0)
INITFIND BZ    INITMISS
         CR    2,4
         BE    INITHAVE
         L     2,ANEXT(2)
         B     INITFIND
INITHAVE LH    2,GELINE(3)
         BAL   6,INSTALLD
         BZ    INITMISS
         L     3,GENTRY(0)
         IC    1(0),GESUBCH(3)
         BAL   6,NEWBLOCK
         L     3,GENTRY(0)
         ST    3,GEN(7)
         BAL   6,RESTART
         B     INITNEXT
INITMISS LRI   1(1),1
         STC   1(1),GERRORS(0)
INITNEXT L     3,GENTRY(0)
         ARI   3(1),GELEN
         B     INITLINE

INITDONE L     4,GMOSS(0)
         LRI   1(0),MOINIT
         STC   1(0),MOSSOUT+MBCMD(4)
         IC    1(1),GERRORS(0)
         STC   1(1),MOSSOUT+MBCODE(4)
         LA    1,MOSSREQ
         OUT   1,XMISC1
         LA    1,MASKL2+MASKL3+MASKL4
         OUT   1,XUNMASK
         EXIT

* Register 4 becomes the block of the adapter whose number is in 1(1).
ADAPTOF  LA    5,ADAPTERS-ADAPTLEN
         LCR   1(0),1(1)
ADAPTOF1 ARI   5(0),ADAPTLEN/256
         BCT   1(0),ADAPTOF1
         LR    4,5
         BR    6

* Sets Z unless the line in register 2 is installed. Keeps register 4.
INSTALLD LR    1,2
         LOR   2,2
         LOR   2,2
         LOR   2,2
         L     5,GMOSS(0)
         AR    5,2
         LA    2,CDFLINES
         AR    5,2
         IC    3(1),0(5)
         NRI   1(1),7
INSTALL1 BZ    INSTALL2
         ACR   3(1),3(1)
         SRI   1(1),1
         TRM   1(1),7
         B     INSTALL1
INSTALL2 TRM   3(1),X'80'
         BR    6

* Clears the halfwords that register 3 counts, from the address in register 2.
CLEAR    LR    5,2
CLEAR1   STHZ  0(5)
         ARI   5(1),2
         BCT   3(1),CLEAR1
         BR    6

* A check is left to the MOSS, which dumps and loads the controller again.
LEVEL1   OUT   1,XSTOP

* The MOSS may connect and disconnect adapters, and come and go. All else is refused.
LEVEL4   LA    1,RSTMOSS4
         OUT   1,XMISC2
         L     4,GMOSS(0)
         IC    1(0),MOSSIN+MBCMD(4)
         LRI   1(1),MBDONE
         CRI   1(0),MIOFF
         BL    L4REFUSE
         CRI   1(0),MICHAINS+1
         BL    L4ANSWER
L4REFUSE LRI   1(1),MBREFUSE
L4ANSWER STC   1(1),MOSSIN+MBSTATUS(4)
         LA    1,MOSSRESP
         OUT   1,XMISC1
         EXIT

         COPY  adapters
         COPY  tasks
         COPY  lines
         COPY  bsc
         COPY  commands
         COPY  startstop
         COPY  typeahead
         COPY  terminals
         COPY  bsctext
         COPY  bscwrite
         COPY  multipoint
         COPY  controls

GLOBALS  DC    (GLOBLEN/2)H'0'
* The generation's entries go here. One of zeros ends them.
GENTABLE DC    (GELEN)X'00'
         END   BEGIN
