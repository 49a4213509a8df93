* What characters mean to each kind of start-stop terminal. Codes are as the host has them.

* Control mode and lower case
TOCONTRL LRI   1(1),0
* The mode in 1(1), lower case, and a new block
TOMODE   STC   1(1),TEXT(7)
         PUT   SHIFT,0
         STC   5(1),LRC(7)
         BR    6

* Takes a shift character in 3(1) and goes on reading, or returns another with its shift bit.
UNSHIFT  L     4,CONTROL(7)
         IC    1(1),CTSHIFT(4)
         BZ    UNSHIFT1
         IC    1(0),CTUP(4)
         CCR   1(0),3(1)
         BE    UNSHIFT2
         LRI   1(1),0
         IC    1(0),CTDOWN(4)
         CCR   1(0),3(1)
         BE    UNSHIFT2
         IC    1(1),SHIFT(7)
         OCR   3(1),1(1)
UNSHIFT1 BR    6
UNSHIFT2 STC   1(1),SHIFT(7)
         B     DROP

* Sends the shift character that CHAR needs, if any. Returns CHAR in 3(1).
RESHIFT  ST    6,RETTEXT(7)
         L     4,CONTROL(7)
         IC    1(1),CHAR(7)
         IC    1(0),CTSHIFT(4)
         NCR   1(1),1(0)
         IC    1(0),SHIFT(7)
         CCR   1(0),1(1)
         BE    RESHIFT2
         STC   1(1),SHIFT(7)
         IC    3(1),CTDOWN(4)
         CRI   1(1),0
         BE    RESHIFT1
         IC    3(1),CTUP(4)
RESHIFT1 BAL   6,SEND
RESHIFT2 IC    3(1),CHAR(7)
         BND   RETTEXT(7)

* --- IBM terminal controls, types 1 and 2 ---

CIRCLEB  EQU   X'3D'         end of block
CIRCLEC  EQU   X'1F'         end of transmission
CIRCLED  EQU   X'16'         end of address
CIRCLEN  EQU   X'40'
CIRCLEY  EQU   X'76'
IBMUP    EQU   X'1C'
IBMDOWN  EQU   X'7C'
IBMIDLE  EQU   X'5E'
IBMDEL   EQU   X'7F'
IBMSHIFT EQU   X'80'

IBMRECV  LCR   3(1),3(1)
         BO    IBMEVEN
IBMRECV1 CRI   3(1),CIRCLEC
         BE    IBMEOT
         TEST  TEXT,TEXTIN
         BO    IBMTEXT
         CRI   3(1),CIRCLEY
         BE    KEEPEND
         CRI   3(1),CIRCLEN
         BE    IBMNO
         PUT   LRC,0
         CRI   3(1),CIRCLEB
         BE    IBMEOB
         CRI   3(1),CIRCLED
         BNE   IBMPLAIN
         LRI   1(1),TEXTIN
         BAL   6,TOMODE
         B     KEEP
IBMEVEN  ON    SENSE,SNDATA
         B     IBMRECV1
IBMEOT   BAL   6,TOCONTRL
         TEST  OPTIONS,OPNOUE
         BO    KEEPEND
         B     KEEPEOT
IBMNO    TEST  TEXT,TEXTOUT
         BZ    KEEPEOT
         ON    SENSE,SNDATA
         B     KEEPEND

IBMTEXT  IC    1(1),LRC(7)
         XCR   1(1),3(1)
         STC   1(1),LRC(7)
         CRI   3(1),CIRCLEB
         BE    IBMEOB
IBMPLAIN CRI   3(1),IBMIDLE
         BE    DROP
         CRI   3(1),IBMDEL
         BE    DROP
         BAL   6,UNSHIFT
         B     KEEP
IBMEOB   TEST  KIND,KLRC
         BZ    KEEPEND
         BAL   6,STORE
         LA    2,LONGGAP
         BAL   6,READCHAR
         BAL   6,TAKELRC
         IC    1(1),CHAR(7)
         CCR   1(1),3(1)
         BE    IBMGOOD
IBMBAD   ON    SENSE,SNDATA
IBMGOOD  BLG   DONE

* Returns the block's check character in 3(1), and begins another block. It covers the parity bits
* too, so its own parity may be even.
TAKELRC  IC    3(1),LRC(7)
         PUT   LRC,0
         NRI   3(1),X'FF'-IBMSHIFT
         BR    6

* In text every character has its shift, circle B and circle C too.
IBMSEND  TEST  TEXT,TEXTOUT
         BZ    shifted
         BAL   6,RESHIFT
shifted  NRI   3(1),X'FF'-IBMSHIFT
         CRI   3(1),CIRCLEC
         BNE   IBMSEND1
         BAL   6,TOCONTRL
         B     SENDON
IBMSEND1 CRI   3(1),CIRCLEB
         BE    IBMSEND3
         TEST  TEXT,TEXTOUT
         BO    SENDON
         CRI   3(1),CIRCLED
         BNE   SENDON
         BAL   6,SEND
         LRI   1(1),TEXTOUT
         BAL   6,TOMODE
         B     WRITEON
IBMSEND3 BAL   6,SEND
         TEST  KIND,KLRC
         BZ    ENDWRITE
         IC    1(1),TEXT(7)
         BZ    ENDWRITE
         BAL   6,TAKELRC
         BAL   6,SEND
         PUT   LRC,0
         B     ENDWRITE

* An entry of the list is the polling characters, after any circle C, and then the index.
* On type 1 an entry that has no circle C is given one.
IBMPOLL  BAL   6,READY
         BAL   6,GIVEWAY
         BAL   6,TOCONTRL
IBMPOLL1 BAL   6,FETCH
         BNZ   IBMGOOD
         BAL   6,BEGINTX
         L     4,CONTROL(7)
         IC    1(1),CTPOLL(4)
         STC   1(1),RUNLEN(7)
         TEST  KIND,KLRC
         BZ    IBMPOLL2
         IC    3(1),CHAR(7)
         CRI   3(1),CIRCLEC
         BE    IBMPOLL2
         LRI   3(1),CIRCLEC
         BAL   6,SEND
IBMPOLL2 IC    3(1),CHAR(7)
         CRI   3(1),CIRCLEC
         BE    IBMPOLL3
         IC    1(1),RUNLEN(7)
         SRI   1(1),1
         STC   1(1),RUNLEN(7)
IBMPOLL3 BAL   6,SEND
         BAL   6,FETCH
         BNZ   ENDWRITE
         IC    1(1),RUNLEN(7)
         BNZ   IBMPOLL2
         STC   3(1),INDEX(7)
         BAL   6,ENDTX
         TIME  FIRSTGAP
         BAL   6,NEXTCHAR
         CRI   3(1),CIRCLEN
         BE    IBMPOLL1
         CRI   3(1),CIRCLED
         BNE   IBMBAD
         LRI   1(1),TEXTIN
         BAL   6,TOMODE
         ON    STATE,INDEXED
         BLG   MODIFY

* --- Telegraph type 2: Teletype 33 and 35. These codes are ASCII, without parity. ---

TTYEOT   EQU   X'04'
TTYDEL   EQU   X'7F'
TTYENDS  DC    X'05061113'   WRU, ACK, XON, XOFF

TTYRECV  IC    1(1),XFGOT1(7)
         NRI   1(1),X'7F'
         BZ    KEEP
         CRI   1(1),TTYDEL
         BE    DROP
         CRI   1(1),TTYEOT
         BE    KEEPEOT
         L     4,GEN(7)
         IC    1(0),GEEND(4)
         LA    2,TTYENDS
         LRI   3(0),L'TTYENDS+1
TTYRECV1 CCR   1(0),1(1)
         BE    KEEPEND
         ICT   1(0),2
         BCT   3(0),TTYRECV1
         B     KEEP

* --- Telegraph type 1 and World Trade telegraph: five bits and a shift ---

FIGS     EQU   X'1B'
LTRS     EQU   X'1F'
FIGSHIFT EQU   X'20'
BAUDOTSP EQU   X'04'
BAUDOTG  EQU   X'0B'
BAUDOTH  EQU   X'05'
BAUDOTM  EQU   X'07'
BAUDOTN  EQU   X'06'
BAUDOTV  EQU   X'0F'

TELRECV  IC    1(1),PREVIOUS(7)
         STC   3(1),PREVIOUS(7)
         CRI   1(1),FIGS
         BNE   TELPLAIN
         IC    1(1),ENDY(7)
         CCR   1(1),3(1)
         BE    TELEOT
         TEST  KIND,KWORLD
         BZ    TELPLAIN
         IC    1(1),ENDX(7)
         CCR   1(1),3(1)
         BNE   TELPLAIN
         ORI   3(1),FIGSHIFT
         B     KEEPEND
* It is the end, and is not stored, only if LTRS follows.
TELEOT   LA    2,LONGGAP
         BAL   6,READCHAR
         CRI   3(1),LTRS
         BNE   TELNOEOT
         BAL   6,TOCONTRL
         BLG   EXCEPT
TELNOEOT IC    3(1),ENDY(7)
         ORI   3(1),FIGSHIFT
         BAL   6,STORE
         IC    3(1),CHAR(7)
         B     TELRECV

TELPLAIN BAL   6,TELSPACE
         BAL   6,UNSHIFT
         TEST  KIND,KWORLD
         BO    TELWORLD
         TEST  STATE,GOTDATA
         BO    KEEP
         CRI   3(1),BAUDOTV
         BE    KEEPEND
         CRI   3(1),BAUDOTM
         BE    KEEPEND
         B     KEEP
TELWORLD IC    1(1),RUNLEN(7)
         ARI   1(1),1
         CRI   3(1),BAUDOTN
         BE    TELWORL1
         LRI   1(1),0
TELWORL1 STC   1(1),RUNLEN(7)
         CRI   1(1),4
         BE    KEEPEND
         B     KEEP

* Downshift on space. Sets Z if the character in 3(1) has caused one.
TELSPACE IC    1(1),OPTIONS(7)
         NRI   1(1),OPSPACE
         CRI   1(1),OPSPACE
         BNE   TELSPAC1
         LCR   1(1),3(1)
         NRI   1(1),FIGSHIFT-1
         CRI   1(1),BAUDOTSP
         BNE   TELSPAC1
         PUT   SHIFT,0
TELSPAC1 BR    6

TELSEND  BAL   6,TELSPACE
         BZ    SENDON
         BAL   6,RESHIFT
         B     SENDON
