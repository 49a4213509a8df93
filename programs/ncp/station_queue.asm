* The PIUs on their way to a station: FID2s, or on a trunk FID1s. RS is the station. One that is too
* long for a frame is cut up only as the port needs more, so that it is never in the pool twice.

shortest_max_data     EQU   32
first_segment_shortfall EQU 20      what IBM's NCP keeps for itself in a PIU's first buffer

* Let the station's frames have R5 bytes at most. As in IBM's NCP, a segment is a whole number of its
* buffers. RK is the link.
set_max_data PROC
         IF    (R5,LT,shortest_max_data)
           LA    R5,shortest_max_data
         ENDIF
         CALL  fit_to_medium
         IF    (station_type(RS),EQ,pu_type_1)
           ARI   R5(1),fid2_length-fid3_length
         ENDIF
         STH   R5,station_max_data(RS)
         SRI   R5(1),fid2_length
         STH   R5,station_segment(RS)
         STH   R5,station_first_segment(RS)
         LA    R3,generation_table
         LH    R3,gen_buffer_size(R3)
         RETURN IF=(R3,LT,shortest_max_data)
         RETURN IF=(R5,LT,R3)
         LOOP
           SR    R5,R3
         UNTIL (R5,LT,R3)
         SUBTRACT station_segment(RS),R5
         SRI   R1(1),first_segment_shortfall
         STH   R1,station_first_segment(RS)
         ENDPROC

* Send the PIU R3, or return it if the station is not in contact.
queue_for_station PROC LEAF
         FINISH_WITH return_to_sender,IF=(station_state(RS),NE,station_contacted)
         FINISH_WITH add_to_station_queue
         ENDPROC

add_to_station_queue PROC LEAF
         LH    R5,block_length(R3)
         IF    (station_head(RS),ZERO),AND,(R5,LE,station_max_data(RS))
           FINISH_WITH give_to_port
         ENDIF
         ENQUEUE R3,station_head(RS),station_tail(RS)
         LOAD  R5,block_buffers(R3)
         ADD   station_buffers(RS),R5
         FINISH_WITH station_feed
         ENDPROC

give_to_port PROC KEEP=(RS)
         CALL  fid2_to_fid3,IF=(station_type(RS),EQ,pu_type_1)
         TO_PORT
         CALL  port_enqueue
         ENDPROC

* Return in R3 the first PIU of the station's queue, which leaves it.
take_from_station_queue PROC LEAF
         DEQUEUE R3,station_head(RS)
         LOAD  R5,block_buffers(R3)
         SUBTRACT station_buffers(RS),R5
         STH   0,station_offset(RS)
         ENDPROC

* Keep two windows of frames at the port.
station_feed PROC
         WHILE (station_head(RS),NONZERO)
           L     R3,station_head(RS)
           IF    (station_offset(RS),ZERO),AND,(block_length(R3),LE,station_max_data(RS))
             CALL  take_from_station_queue
           ELSE
             ADDRESS R5,port_offset,RS
             LH    R1,port_taken(R5)
             LH    R6,port_done(R5)
             SHR   R1,R6
             RETURN IF=(R1(0),NONZERO)
             SHIFT_RIGHT R1,1
             LCR   R1(0),R1(1)
             RETURN IF=(R1(0),GE,port_window(R5))
             IF    (NOT,may_cut_segment)
               SET   tick_work(G),stations_starve
               RETURN
             ENDIF
             CALL  cut_segment
           ENDIF
           CALL  give_to_port
         ENDLOOP
         ENDPROC

* A full pool is emptied by sending, so segments may take half of its slack. Changes only R1.
may_cut_segment PROC
         LH    R1,pool_floor(G)
         SRI   R1(1),pool_slack/2
         LH    R6,free_count(G)
         CR    R1,R6
         RETURN TRUE,IF=(C)
         ENDPROC FALSE

* Changes RS and RK.
feed_starved_stations PROC
         RESET tick_work(G),stations_starve
         FOR_EACH RK,all_links(G)
           FOR_EACH RS,link_stations(RK)
             CALL  station_feed
           NEXT  RS
         NEXT  RK
         ENDPROC

* Return in R3 the next segment of the PIU R3, which is the first in the queue.
cut_segment PROC KEEP=(RL)
         FINISH_WITH cut_piece,IF=(station_type(RS),EQ,pu_type_4)
         LR    RL,R3
         LH    R5,station_offset(RS)
         LH    R1,station_segment(RS)
         IF    (R5,ZERO)
           LA    R5,fid2_length
           LH    R1,station_first_segment(RS)
         ENDIF
         STH   R5,station_offset(RS)
         SAVE  R5
         LA    R5,fid2_length
         CALL  copy_next_part
         MOVE  fid2_start(R3),fid2_start(RL)
         MOVE  fid2_addresses(R3),fid2_addresses(RL)
         MOVE  fid2_sequence(R3),fid2_sequence(RL)
         RESTORE R5
         IF    (R5,NE,fid2_length)
           RESET fid2_flags(R3),begins_biu
         ENDIF
         FINISH_WITH free_first_queued,IF=(station_offset(RS),EQ,block_length(RL))
         RESET fid2_flags(R3),ends_biu
         ENDPROC

* On a trunk the pieces have no header: the PIU's count says how many bytes belong to it.
cut_piece PROC KEEP=(RL)
         LR    RL,R3
         MOVE  saved_spare(SP),station_offset(RS)
         LH    R1,station_max_data(RS)
         CALL_WITH copy_next_part,0
         IF    (saved_spare(SP),NONZERO)
           SET   block_flags(R3),block_is_piece
         ELSE
           CALL_WITH realign_block,fid1_start
         ENDIF
         CALL  free_first_queued,IF=(station_offset(RS),EQ,block_length(RL))
         ENDPROC

* Return in R3 a block with room for a header of R5 bytes, and up to R1 more bytes of the PIU RL.
copy_next_part PROC
         SAVE  R5
         LR    R3,R1
         LH    R5,block_length(RL)
         LH    R1,station_offset(RS)
         SR    R5,R1
         AT_MOST R3,R5
         SAVE  R3
         LH    R5,station_offset(RS)
         ADD   station_offset(RS),R3
         LR    R3,RL
         CALL  seek
         RESTORE R1,FROM=R3
         RESTORE R5
         FINISH_WITH block_from_cursor
         ENDPROC

free_first_queued PROC KEEP=(R3)
         CALL  take_from_station_queue
         CALL  free_block
         ENDPROC

* --- When the station is lost ---

* Give each request that the station has not acknowledged a negative response. The port's blocks
* are copied, since an adapter may be reading one.
return_station_queue PROC
         LOOP
           ADDRESS R5,port_offset,RS
           L     R3,port_head(R5)
           LEAVE IF=(Z)
           IC    R5(0),block_flags(R3)
           SAVE  R5
           CALL  copy_headers
           SAVE  R3
           CALL  discard_from_port
           RESTORE R3
           RESTORE R5
           IF    (R5(0),ON,block_is_piece)
             CALL  free_block
           ELSE
             CALL  fid3_to_fid2_outbound,IF=(station_type(RS),EQ,pu_type_1)
             CALL  return_to_sender
           ENDIF
         ENDLOOP
         CALL  free_first_queued,IF=(station_offset(RS),NONZERO)
         WHILE (station_head(RS),NONZERO)
           CALL  take_from_station_queue
           CALL  return_to_sender
         ENDLOOP
         FREE_FIELD station_partial(RS)
         ENDPROC

* The same when there is no host to tell.
discard_station_queue PROC
         LOOP
           ADDRESS R5,port_offset,RS
           LEAVE IF=(port_head(R5),ZERO)
           CALL  discard_from_port
         ENDLOOP
         WHILE (station_head(RS),NONZERO)
           CALL  free_first_queued
         ENDLOOP
         FREE_FIELD station_partial(RS)
         ENDPROC

* The port may still be in contact, and must not go on sending from a block that has gone.
discard_from_port PROC KEEP=(RS)
         TO_PORT
         MOVE  frames_out(RP),0
         CALL  port_discard_first
         ENDPROC

* The PIU R3 cannot reach the station. Its response takes the way that the station's would have.
return_to_sender PROC KEEP=(RL)
         FINISH_BY refuse,link_failure,IF=(station_type(RS),EQ,pu_type_4)
         LA    R5,link_failure
         CALL  route_from_station,IF=(make_negative_fid2)
         ENDPROC
