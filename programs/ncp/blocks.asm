* Reading, copying and reshaping blocks. R3 is the block, and is kept unless a routine says not.

header_span           EQU   40      bytes of a PIU that its first buffer is sure to have
examined_end          EQU   ru+17   no field that is looked at lies beyond

* Put the cursor R5 bytes into the block, which has at least as many.
seek PROC KEEP=(R3)
         LOOP
           LR    R6,R5
           LOAD  R1,buffer_count(R3)
           SR    R5,R1
           LEAVE IF=(C)
           LEAVE IF=(Z)
           L     R3,buffer_link(R3)
         ENDLOOP
         ST    R3,cursor_buffer(G)
         SR    R1,R6
         STH   R1,cursor_left(G)
         DATA_ADDRESS R5,R3
         AR    R5,R6
         ST    R5,cursor_address(G)
         ENDPROC

* Copy R1 bytes from the cursor to R5, and leave both after them.
read_bytes PROC KEEP=(R3,RL)
         LR    RL,R1
         WHILE (RL,NONZERO)
           WHILE (cursor_left(G),ZERO)
             L     R3,cursor_buffer(G)
             L     R3,buffer_link(R3)
             ST    R3,cursor_buffer(G)
             MOVE  cursor_left(G),buffer_count(R3)
             DATA_ADDRESS R1,R3
             ST    R1,cursor_address(G)
           ENDLOOP
           LH    R3,cursor_left(G)
           AT_MOST R3,RL
           SR    RL,R3
           SUBTRACT cursor_left(G),R3
           LCR   R1(0),R3(1)
           L     R3,cursor_address(G)
           CALL  copy_bytes
           ST    R3,cursor_address(G)
         ENDLOOP
         ENDPROC

* Make a block of R5 bytes that the caller will fill in, and then R1 from the cursor. Returns it in R3.
block_from_cursor PROC KEEP=(RP,RL)
         SAVE  R5
         AR    R1,R5
         LR    RP,R1               the bytes that are left
         CALL  buffers_for_bytes
         SAVE  R5,AS=spare_slot
         LR    R1,R5
         LA    R3,0
         CALL  get_buffers
         SAVE  R3
         RESTORE R5,FROM=spare_slot
         STC   R5(1),block_buffers(R3)
         STC   R5(0),block_flags(R3)
         STH   RP,block_length(R3)
         LR    RL,R3
         LA    R3,data_offset*256+data_room
         RESTORE R5
         LOOP
           LOAD  R1,R3(1)
           AT_MOST R1,RP
           SR    RP,R1
           LCR   R3(1),R1(1)
           STH   R3,buffer_extent(RL)
           SR    R1,R5
           DATA_ADDRESS R3,RL
           AR    R5,R3
           CALL  read_bytes
           LEAVE IF=(RP,ZERO)
           L     RL,buffer_link(RL)
           LA    R3,buffer_room
           LA    R5,0
         ENDLOOP
         RESTORE R3
         ST    RL,block_last(R3)
         ENDPROC

* Free all its buffers but the first. The caller sets its length.
keep_first_buffer PROC KEEP=(R3)
         L     R5,buffer_link(R3)
         RETURN IF=(Z)
         ST    0,buffer_link(R3)
         MOVE  block_last(R5),block_last(R3)
         MOVE  block_buffers(R5),block_buffers(R3)
         SUBTRACT block_buffers(R5),1
         ST    R3,block_last(R3)
         MOVE  block_buffers(R3),1
         LR    R3,R5
         CALL  free_block
         ENDPROC

* Add the block R5 to its end.
append_block PROC LEAF
         L     R1,block_last(R3)
         ST    R5,buffer_link(R1)
         MOVE  block_last(R3),block_last(R5)
         IC    R1(1),block_buffers(R5)
         ADD   block_buffers(R3),R1(1)
         LH    R5,block_length(R5)
         ADD   block_length(R3),R5
         ENDPROC

* Return in R3 the same data, which is not empty, beginning at byte R5 of a new first buffer.
realign_block PROC KEEP=(RP,RL)
         LR    RL,R3
         LR    RP,R5
         LH    R5,block_length(RL)
         AT_MOST R5,header_span
         SAVE  R5
         LR    R1,R5
         CALL  new_block
         SAVE  R3
         LR    R5,RP
         SRI   R5(1),prefix_length
         STC   R5(1),buffer_offset(R3)
         IC    R1(0),buffer_count(R3)
         DATA_ADDRESS R5,R3
         DATA_ADDRESS R3,RL
         CALL  copy_bytes
         RESTORE R5
         SUBTRACT block_length(RL),R5
         IF    (Z)
           LR    R3,RL
           CALL  free_block
           RESTORE R3
           RETURN
         ENDIF
         ADD   buffer_offset(RL),R5(1)
         SUBTRACT buffer_count(RL),R5(1)
         RESTORE R3
         LR    R5,RL
         CALL  append_block
         ENDPROC

* Return in R3 a new block with the headers of the PIU, which a negative response is to replace.
copy_headers PROC KEEP=(RL)
         LR    RL,R3
         CALL  new_block
         SAVE  R3
         MOVE  buffer_extent(R3),buffer_extent(RL)
         ADDRESS R5,fid1_start,R3
         ADDRESS R3,fid1_start,RL
         LRI   R1(0),examined_end-fid1_start
         CALL  copy_bytes
         RESTORE R3
         ENDPROC

* Put zeros after a short PIU, so that no field of it is what the buffer held before.
pad_with_zeros PROC LEAF
         RETURN IF=(buffer_count(R3),GE,examined_end-fid1_start)
         DATA_ADDRESS R5,R3
         ACR   R5(1),R1(0)
         LRI   R1(0),0
         WHILE (R5(1),LT,examined_end)
           STCT  R1(0),R5
         ENDLOOP
         ENDPROC

* Free the queue that begins with R3. Changes R3.
free_queue PROC
         WHILE (R3,NONZERO)
           MOVE  saved_spare(SP),block_next(R3)
           CALL  free_block
           RESTORE R3,FROM=spare_slot
         ENDLOOP
         ENDPROC
