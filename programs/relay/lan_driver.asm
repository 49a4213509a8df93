* What the drivers of the LAN adapters have in common. In them RP is the work area, at LAWORK.

WKCHAIN  EQU   124           fullword: empty buffers for the largest frame

* Point RP to the work area of LAN RL. Changes the latches.
         MACRO
&L       WORK
&L       LA    RP,LAWORK
         AR    RP,RL
         MEND

* Copy an address.
         MACRO
&L       MOVEMAC &TO,&TOBASE,&FROM,&FRBASE
&L       LH    R1,&FROM.(&FRBASE)
         STH   R1,&TO.(&TOBASE)
         LH    R1,&FROM+2(&FRBASE)
         STH   R1,&TO+2(&TOBASE)
         LH    R1,&FROM+4(&FRBASE)
         STH   R1,&TO+4(&TOBASE)
         MEND

* The end of APLACE, just after an IOH with PROBING on: reserve the chain, point the line's first
* LVT entry to the work area, and RETURN.
PLACED   IC    R1(0),PROBING(0)
         LA    R1,ENOLINE
         BZL   PLACED1
         PUT   PROBING(0),0
         LH    R1,LALARGE(RL)
         CALL  GETCHAIN
         LR    R3,R3
         LA    R1,ESTORAGE
         BZL   PLACED1
         ST    R3,WKCHAIN(RP)
         CALL  LANLVT
         ST    RP,0(R5)
         LA    R1,0
PLACED1  RETURN

* AFREE
UNPLACE  ENTER
         WORK
         CALL  LANLVT
         ST    0,0(R5)
         ST    0,4(R5)
         L     R3,WKCHAIN(RP)
         CALL  PUTCHAIN
         RETURN

* Return in R5 the LAN's LVT entry, and in R1 its offset.
LANLVT   LH    R1,LALINE(RL)
         BLG   LVTLINE

* The frame in LRFROM to LRROUTE has the rest of its PDU in WKCHAIN, from BDATA on. Return that in
* R3 as a block, or zero if there is none.
TAKEPDU  LH    R1,LRLENGTH(RL)
         SRI   R1(1),5
         LA    R3,0
         BCL   TAKEPDU3
         ENTER
         L     R3,WKCHAIN(RP)
         LR    R5,R3
         ARI   R1(1),DATAOFF R1: the place of the last byte
         B     TAKEPDU2
TAKEPDU1 L     R5,BLINK(R5)
TAKEPDU2 SRI   R1(1),BUFROOM
         BNC   TAKEPDU1
         XRI   R1(1),X'FF'   the bytes after it in its buffer
         CALL  CUT
         ST    R1,WKCHAIN(RP)
         RETURN
TAKEPDU3 BACK

* Set the Z latch unless the MOSS's table at offset R5, CDFHPTSS or CDFETHER, has the line whose
* number ends in R1(0). Changes only R1 and R5.
INSTALLD NRI   R1(0),15
         ARI   R1(0),1
         PUSH  R1
         L     R1,MOSSAREA(0)
         AR    R5,R1
         POP   R1
         LH    R5,0(R5)
         B     INSTALL2
INSTALL1 AHR   R5,R5
INSTALL2 BCT   R1(0),INSTALL1
         TRM   R5(0),X'80'
         BACK
