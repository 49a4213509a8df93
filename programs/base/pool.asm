* The buffer pool. The program keeps it from running out; if it ever did, the store through a zero
* link would be a protection check.

* Make a pool of R1 buffers, less the chain for the first Write.
build_pool PROC
         STH   R1,free_count(G)
         LA    R3,pool_address
         ST    R3,free_buffers(G)
         LOOP
           LR    R5,R3
           ARI   R3(0),buffer_size/256
           ST    R3,buffer_link(R5)
         ENDLOOP COUNT=R1(1)
         ST    0,buffer_link(R5)
         LA    R1,most_buffers
         LA    R3,0
         CALL  get_buffers
         ST    R3,channel_chain(G)
         ENDPROC

* Take R1 buffers, at least one, and chain them in front of R3. Returns the first in R3.
get_buffers PROC LEAF
         ST    R3,0(SP)
         LH    R5,free_count(G)
         SR    R5,R1
         STH   R5,free_count(G)
         L     R3,free_buffers(G)
         LR    R5,R3
         LOOP
           SRI   R1(1),1
           LEAVE IF=(Z)
           L     R5,buffer_link(R5)
         ENDLOOP
         MOVE  free_buffers(G),buffer_link(R5)
         L     R1,0(SP)
         ST    R1,buffer_link(R5)
         ENDPROC

* Make a block of one buffer, with R1 bytes to come at block_data. Returns it in R3.
new_block PROC
         SAVE  R1
         LA    R1,1
         LA    R3,0
         CALL  get_buffers
         ST    R3,block_last(R3)
         MOVE  block_buffers(R3),1
         MOVE  block_flags(R3),0
         RESTORE R1
         STH   R1,block_length(R3)
         LRI   R1(0),data_offset
         STH   R1,buffer_extent(R3)
         ENDPROC

* Make a block of the R1 bytes at R3, which fit one buffer. Returns it in R3.
block_of_bytes PROC
         SAVE  R3,AS=spare_slot
         CALL  new_block
         SAVE  R3
         ADDRESS R5,block_data,R3
         IC    R1(0),buffer_count(R3)
         IF    (NZ)
           RESTORE R3,FROM=spare_slot
           CALL  copy_bytes
           RESTORE R3
         ENDIF
         ENDPROC

* Copy R1(0) bytes from R3 to R5, and leave both after them.
copy_bytes PROC LEAF
         LOOP
           ICT   R1(1),R3
           STCT  R1(1),R5
         ENDLOOP COUNT=R1(0)
         ENDPROC

* Zero R1 bytes, an even number, at R3. Keeps R3.
clear_bytes PROC LEAF
         LR    R5,R3
         LOR   R1,R1
         LOOP
           STH   0,0(R5)
           ARI   R5(1),2
         ENDLOOP COUNT=R1(1)
         ENDPROC

* An adapter has filled the chain R3, from the offset R1(0) in its first buffer to the buffer R5,
* which has R1(1) bytes left. Make that part a block, and replace it with fresh buffers. Returns the
* block in R3 and the chain in R1.
cut_block PROC KEEP=(R3,RP,RL)
         SAVE  R1
         LR    RP,R3
         ST    R5,block_last(RP)
         LA    R6,buffer_room
         LA    RL,0                the length
         LA    R1,0                the number of buffers
         LOOP
           STH   R6,buffer_extent(R3)
           AR    RL,R6
           ARI   R1(1),1
           LEAVE IF=(R3,EQ,R5)
           L     R3,buffer_link(R3)
         ENDLOOP
         STC   R1(1),block_buffers(RP)
         STC   R1(0),block_flags(RP)
         RESTORE R3,FROM=R1
         SUBTRACT buffer_count(R5),R3(1)
         SUBTRACT buffer_count(RP),R3(0)
         STC   R3(0),buffer_offset(RP)
         LOAD  R1,R3(0)
         ACR   R1(1),R3(1)
         SR    RL,R1
         STH   RL,block_length(RP)
         L     R3,buffer_link(R5)
         ST    0,buffer_link(R5)
         LOAD  R1,block_buffers(RP)
         CALL  get_buffers
         LR    R1,R3
         ENDPROC

* Free the block R3.
free_block PROC LEAF
         L     R5,block_last(R3)
         MOVE  buffer_link(R5),free_buffers(G)
         ST    R3,free_buffers(G)
         LOAD  R5,block_buffers(R3)
         ADD   free_count(G),R5
         ENDPROC

* TRUE if R5 buffers could be reserved. Changes only R1.
reserve_buffers PROC LEAF
         LH    R1,spare_count(G)
         SR    R1,R5
         RETURN FALSE,IF=(C)
         STH   R1,spare_count(G)
         ENDPROC TRUE

* Return in R5 how many buffers hold R1 bytes from block_data on.
buffers_for_bytes PROC LEAF
         LA    R5,0
         ARI   R1(1),data_offset-1
         LOOP
           ARI   R5(1),1
           SRI   R1(1),buffer_room
         UNTIL (C)
         ENDPROC

* Reserve and take R5 buffers. Returns their chain in R3, or zero.
reserve_chain PROC
         LA    R3,0
         RETURN IF=(NOT,reserve_buffers)
         LR    R1,R5
         FINISH_WITH get_buffers
         ENDPROC

* Give back the chain R3, and its reservation.
release_chain PROC LEAF
         LOOP
           L     R5,buffer_link(R3)
           MOVE  buffer_link(R3),free_buffers(G)
           ST    R3,free_buffers(G)
           ADD   free_count(G),1
           ADD   spare_count(G),1
           LR    R3,R5
         UNTIL (Z)
         ENDPROC
