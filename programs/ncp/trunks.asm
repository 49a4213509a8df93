* Trunks: stations that are other NCPs, and carry FID1s as they are. RS is the station, RK its link,
* and R3 the PIU.

* Every piece of a PIU but the last fills a frame. Smaller ones could split its headers, and take
* more buffers than a TIC can send.
shortest_piece        EQU   ethernet_largest

* --- Traffic ---

* Disposes of the PIU.
send_on_trunk PROC LEAF
         LH    R5,block_length(R3)
         FINISH_BY refuse,piu_too_long,IF=(R5,GT,largest_frame)
         FINISH_WITH queue_for_station
         ENDPROC

* While a remote has no host, all its sessions are over. Disposes of the PIU.
send_on_host_trunk PROC KEEP=(RS)
         L     RS,host_trunk(G)
         FINISH_WITH free_block,IF=(station_state(RS),NE,station_contacted)
         IF    (block_length(R3),GT,largest_frame)
           CALL_WITH make_exception,piu_too_long
         ENDIF
         CALL  add_to_station_queue
         ENDPROC

* The other NCP has sent the block R3: a PIU, or on a LAN perhaps a piece of one. It is routed when
* the driver has finished. Changes RK.
take_from_trunk PROC
         MOVE  saved_spare(SP),block_length(R3)
         L     RK,resource_parent(RS)
         L     R5,station_partial(RS)
         IF    (C)
           ST    0,station_partial(RS)
           LR    R1,R3
           LR    R3,R5
           LR    R5,R1
           CALL  append_block
         ELSE
           FINISH_WITH reject_bad_piu,IF=(block_length(R3),LT,fid1_length)
           CALL_WITH realign_block,fid1_start
         ENDIF
         IF    (NOT,is_whole_fid1)
           FINISH_WITH reject_bad_piu,IF=(saved_spare(SP),LT,shortest_piece)
           FINISH_WITH reject_bad_piu,IF=(NOT,may_have_more_pieces)
           ST    R3,station_partial(RS)
           RETURN
         ENDIF
         IF    (RS,EQ,host_trunk(G))
           SET   block_flags(R3),block_from_host
         ELSEIF (station_state(RS),EQ,station_loading)
           CALL  watch_loading
         ENDIF
         ENQUEUE R3,arrived_head(G),arrived_tail(G)
         SET   work_waiting(G),work_woken
         ENDPROC

* Keeps R3.
may_have_more_pieces PROC
         RETURN FALSE,IF=(link_status(RK),OFF,link_on_lan)
         RETURN FALSE,IF=(NOT,is_fid1)
         LH    R5,fid1_count(R3)
         ARI   R5(1),fid1_length
         RETURN FALSE,IF=(R5,GT,largest_frame)
         RETURN TRUE,IF=(R5,GT,block_length(R3))
         ENDPROC FALSE

* SETCV names the link RK as the way to a subarea, before any other trunk that leads there. Returns
* R1 as carry_out_service does. Changes RS.
key_subarea           EQU   2
vector_subarea        EQU   ns_data+1
set_route_vector PROC
         RETURN procedure_unsupported,IF=(vector_key(R3),NE,key_subarea)
         RETURN procedure_unsupported,IF=(link_status(RK),ON,link_toward_host)
         LA    R5,0
         IC    R3(0),vector_subarea(R3)
         RETURN vector_error,IF=(Z)
         LOOP
           LH    R1,element_mask(G)
           AR    R5,R1
           ARI   R5(1),1
         ENDLOOP COUNT=R3(0)
         RETURN vector_error,IF=(R5,GT,X'FFFF')
         RETURN vector_error,IF=(R5,EQ,own_address(G))
         RETURN vector_error,IF=(R5,EQ,sscp_address(G))  nothing would reach the host again
         LA    R3,0                the station that has the subarea, or else the link's first trunk
         FOR_EACH RS,link_stations(RK)
           IF    (station_type(RS),EQ,pu_type_4)
             IF    (R3,ZERO),OR,(R5,EQ,station_subarea(RS))
               LR    R3,RS
             ENDIF
           ENDIF
         NEXT  RS
         RETURN procedure_unsupported,IF=(R3,ZERO)
         STH   R5,station_subarea(R3)
         L     RS,all_trunks(G)
         RETURN carried_out,IF=(RS,EQ,R3)
         WHILE (station_next_trunk(RS),NE,R3)
           L     RS,station_next_trunk(RS)
         ENDLOOP
         MOVE  station_next_trunk(RS),station_next_trunk(R3)
         PUSH  R3,all_trunks(G),station_next_trunk
         ENDPROC carried_out

* --- A remote's trunk toward its host, which no SSCP activates ---

start_host_trunk PROC LEAF
         L     RK,resource_parent(RS)
         MOVE  link_state(RK),link_active
         MOVE  station_state(RS),station_contacting
         FINISH_WITH wake_link
         ENDPROC

* R5 is port_down's cause. Changes RS and RK.
lose_host_trunk PROC
         RETURN IF=(station_state(RS),NE,station_contacted)
         MOVE  station_state(RS),station_contacting
         MOVE  loader_state(G),loader_idle
         SAVE  R5
         CALL  discard_station_queue
         RESTORE R5
         SELECT R5(1)
         CASE  lost_disconnected
           FINISH_BY begin_shutdown,trunk_disconnected
         CASE  lost_protocol
           FINISH_BY begin_shutdown,trunk_reset
         ENDSELECT
         FINISH_BY begin_shutdown,trunk_failed
         ENDPROC

* --- Loading and dumping a remote, which gets the SSCP's requests and answers them itself ---

* A load, a dump or power off begins with SIM, if the link has such a thing to send. This and the
* next return R1 as carry_out_service does.
initialize_remote PROC
         CALL  check_station_is_free
         RETURN IF=(R1,NONZERO)
         ST    R3,station_request(RS)
         IF    (station_state(RS),GE,station_loading)
           IF    (link_status(RK),ON,link_on_lan),OR,(resource_options(RK),ON,link_secondary)
             CALL  begin_passing
             RETURN taken_over
           ENDIF
         ENDIF
         MOVE  station_state(RS),station_initializing
         CALL  return_station_queue
         CALL  call_station
         ENDPROC taken_over

pass_to_remote PROC
         CALL  check_station_is_free
         RETURN IF=(R1,NONZERO)
         RETURN link_failure,IF=(station_state(RS),LT,station_loading)
         RETURN piu_too_long,IF=(block_length(R3),GT,largest_frame)
         CALL  add_to_station_queue
         ENDPROC taken_over

begin_passing PROC LEAF
         MOVE  station_state(RS),station_loading
         L     R3,station_request(RS)
         ST    0,station_request(RS)
         FINISH_WITH add_to_station_queue
         ENDPROC

* After its last response the remote starts again. It is left alone until the next CONTACT, so that
* its silence is not taken for a failure. Keeps R3.
watch_loading PROC KEEP=(R3)
         RETURN IF=(fid1_origin(R3),NE,own_address(G))
         RETURN IF=(fid1_count(R3),LT,rh_length+ns_header_length)
         RETURN IF=(rh_kind(R3),ON,sense_included)
         SELECT ns_code(R3)
         CASE  code_ipl_final,code_dump_final,code_power_off
           LRI   R5(0),0
           CALL  leave_station
           MOVE  station_state(RS),station_disconnected
           CALL  discard_station_queue
         ENDSELECT
         ENDPROC
