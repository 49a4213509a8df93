* The base's idioms. Like the structured macros, they change R1.

* Transfer R1 to or from a register of the channel adapter. Changes R5.
         MACRO
         CHANNEL_IO &REGISTER
         LH    R5,channel_ioh(G)
         LRI   R5(1),&REGISTER
         IOH   R1,R5
         MEND

* Write a constant to an external register.
         MACRO
         OUTPUT &REGISTER,&VALUE
         LA    R1,&VALUE
         OUT   R1,&REGISTER
         MEND

* Call an entry of the driver of medium RL.
         MACRO
         DRIVE &ENTRY
         CALL_ENTRY &ENTRY,medium_driver(RL)
         MEND

* Add a block to the queue whose head and tail are two fields.
         MACRO
         ENQUEUE &BLOCK,&HEAD,&TAIL
         ST    0,block_next(&BLOCK)
         IF    (&HEAD,ZERO)
           ST    &BLOCK,&HEAD
         ELSE
           L     R1,&TAIL
           ST    &BLOCK,block_next(R1)
         ENDIF
         ST    &BLOCK,&TAIL
         MEND

* Take the first block of a queue that has one.
         MACRO
         DEQUEUE &BLOCK,&HEAD
         L     &BLOCK,&HEAD
         MOVE  &HEAD,block_next(&BLOCK)
         MEND

* Take bytes from the front of the block R3, whose first buffer has them, or put some there.
         MACRO
         DROP_FRONT &BYTES
         LH    R1,buffer_extent(R3)
         ARI   R1(0),&BYTES
         SRI   R1(1),&BYTES
         STH   R1,buffer_extent(R3)
         SUBTRACT block_length(R3),&BYTES
         MEND

         MACRO
         EXTEND_FRONT &BYTES
         LH    R1,buffer_extent(R3)
         SRI   R1(0),&BYTES
         ARI   R1(1),&BYTES
         STH   R1,buffer_extent(R3)
         ADD   block_length(R3),&BYTES
         MEND

* Point an odd register at a buffer's data. A buffer's address has zeros in its last byte.
         MACRO
         DATA_ADDRESS &R,&BUFFER
         LR    &R,&BUFFER
         IC    &R.(1),buffer_offset(&BUFFER)
         ARI   &R.(1),prefix_length
         MEND

* Copy a LAN address, or any six bytes at even addresses.
         MACRO
         MOVE_SIX_BYTES &TO,&TO_BASE,&FROM,&FROM_BASE
         LH    R1,&FROM.(&FROM_BASE)
         STH   R1,&TO.(&TO_BASE)
         LH    R1,&FROM+2(&FROM_BASE)
         STH   R1,&TO+2(&TO_BASE)
         LH    R1,&FROM+4(&FROM_BASE)
         STH   R1,&TO+4(&TO_BASE)
         MEND

* Take one from a byte that is not yet zero.
         MACRO
         COUNT_DOWN &BYTE
         IF    (&BYTE,NONZERO)
           SRI   R1(0),1
           STC   R1(0),&BYTE
         ENDIF
         MEND

* Subtract a byte of a register from a byte field, but not below zero.
         MACRO
         LESSEN &BYTE,&AMOUNT
         IC    R1(0),&BYTE
         SCR   R1(0),&AMOUNT
         IF    (C)
           LRI   R1(0),0
         ENDIF
         STC   R1(0),&BYTE
         MEND

* Go round the ring of medium RL with each port in RP. The body must not detach any.
         MACRO
         FOR_EACH_PORT
         L     RP,medium_turn(RL)
         IF    (C)
         LOOP
         MEND

         MACRO
         NEXT_PORT
         L     RP,port_ring(RP)
         UNTIL (RP,EQ,medium_turn(RL))
         ENDIF
         MEND

* Free the block that a field points to, if there is one, and zero the field. Changes R3 and R5.
         MACRO
         FREE_FIELD &FIELD
         L     R3,&FIELD
         IF    (C)
           ST    0,&FIELD
           CALL  free_block
         ENDIF
         MEND
