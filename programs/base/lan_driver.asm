* What the drivers of the LAN adapters have in common. In them RP is the work area, at lan_work.

* Point RP to the work area of LAN RL. Changes only the latches besides.
         MACRO
         FIND_WORK_AREA
         ADDRESS RP,lan_work,RL
         MEND

* Point RL to the LAN, and RP to its work area, from the PSA at an offset in that area.
         MACRO
         FIND_LAN_OF_PSA &OFFSET
         LA    R1,lan_work+&OFFSET
         SR    RL,R1
         FIND_WORK_AREA
         MEND

* The frame in lan_in has the rest of its PDU in the LAN's chain, from block_data on. Return that in
* R3 as a block, or zero if there is none.
take_pdu PROC LEAF
         LA    R3,0
         LH    R1,in_length(RL)
         SRI   R1(1),5
         RETURN IF=(C)
         ARI   R1(1),data_offset   the place of the last byte
         L     R5,medium_chain(RL)
         LOOP
           SRI   R1(1),buffer_room
           LEAVE IF=(C)
           L     R5,buffer_link(R5)
         ENDLOOP
         XRI   R1(1),X'FF'         the bytes after it in its buffer
         FINISH_WITH medium_take_block
         ENDPROC
