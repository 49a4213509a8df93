* The resources: making their blocks from the generation table, and finding one by its address.

entry_size_bits       EQU   5
lan_poll_pause        EQU   50      ticks between polls of an idle LAN station
trunk_eagerness       EQU   200     an answer from beyond a trunk takes many of its polls
longest_trunk_silence EQU   300     ticks, which is more than any PAUSE of the NCP that polls
sdlc_window           EQU   7

* Changes RS and RK.
build_resources PROC
         CALL  make_blocks
         LA    R3,generation_table
         LH    R5,gen_entries(R3)
         LOOP                      backwards, so that each list is in the table's order
           SRI   R5(1),1
           LEAVE IF=(Z)
           SAVE  R5
           CALL  resource_of_entry
           CALL  connect_resource,IF=(C)
           RESTORE R5
         ENDLOOP
         FOR_EACH RK,all_links(G)
           FOR_EACH RS,link_stations(RK)
             CALL  prepare_station
           NEXT  RS
         NEXT  RK
         ENDPROC

* Make a block for each entry. R2 is its number, and RL where the next small block goes.
make_blocks PROC
         LA    R3,generation_table
         LH    R1,gen_entries(R3)
         SHIFT_LEFT R1,2
         ADDRESS RL,element_table,R1
         MOVE  saved_spare(SP),shared_address
         LA    R2,0
         LOOP
           LR    R1,R2
           SHIFT_LEFT R1,entry_size_bits
           ADDRESS R5,generation_table+gen_header_length,R1
           SAVE  R5
           LA    R3,0
           SELECT gen_kind(R5)
           CASE  kind_station
             RESTORE R3,FROM=spare_slot
             SRI   R3(0),station_cost/256
             SAVE  R3,AS=spare_slot
             LA    R1,station_cost
             CALL  clear_bytes
           CASE  kind_ncp,kind_link,kind_lu,kind_pool_lu
             LR    R3,RL
             LA    R1,link_cost    which is lu_cost too
             AR    RL,R1
             CALL  clear_bytes
           ENDSELECT
           IF    (R3,NONZERO)
             RESTORE R5
             ST    R5,resource_entry(R3)
             MOVE  resource_kind(R3),gen_kind(R5)
             MOVE  resource_options(R3),gen_options(R5)
             MOVE  resource_address(R3),own_address(G)
             ADD   resource_address(R3),R2
           ENDIF
           LR    R1,R2
           SHIFT_LEFT R1,2
           ADDRESS R5,element_table,R1
           ST    R3,0(R5)
           LA    R1,1
           AR    R2,R1
           LA    R3,generation_table
         UNTIL (R2,EQ,gen_entries(R3))
         ENDPROC

* Put the resource R5 in the list where it belongs. Changes RL.
connect_resource PROC
         LR    RL,R5
         L     R3,resource_entry(RL)
         LH    R5,gen_parent(R3)
         CALL  resource_of_entry
         SELECT resource_kind(RL)
         CASE  kind_link
           PUSH  RK,all_links(G),resource_next
           IF    (gen_line(R3),NE,not_cabled),AND,(gen_line(R3),GE,first_ethernet_line)
             SET   link_status(RK),link_on_lan
           ENDIF
           IF    (resource_options(RK),ON,link_switched)
             SET   features(G),has_switched_links
           ENDIF
         CASE  kind_station
           ST    R5,resource_parent(RL)
           PUSH  RL,link_stations(R5),resource_next
         CASE  kind_lu
           ST    R5,resource_parent(RLU)
           PUSH  RLU,station_lus(R5),resource_next
           MOVE  lu_local_address(RLU),gen_local_address(R3)
           MOVE  lu_pacing_window(RLU),gen_pacing_count(R3)
           MOVE  lu_pacing_request(RLU),gen_pacing_request(R3)
           L     R5,resource_entry(R5)
           IF    (gen_pu_type(R5),EQ,pu_type_1)
             ADD   lu_local_address(RLU),1
           ENDIF
         ENDSELECT
         ENDPROC

* Give the station RS of the link RK what its entry says.
prepare_station PROC
         L     R3,resource_entry(RS)
         MOVE  station_known_as(RS),resource_address(RS)
         MOVE  station_type(RS),gen_pu_type(R3)
         IF    (station_type(RS),EQ,pu_type_4)
           MOVE  station_subarea(RS),gen_subarea_address(R3)
           IF    (resource_options(RS),ON,station_toward_host)
             ST    RS,host_trunk(G)
             SET   link_status(RK),link_toward_host
           ELSE
             PUSH  RS,all_trunks(G),station_next_trunk
           ENDIF
           LA    R5,largest_frame
         ELSE
           IF    (station_type(RS),NE,pu_type_1)
             MOVE  station_type(RS),pu_type_2
           ENDIF
           LH    R5,gen_max_data(R3)
         ENDIF
         CALL  set_max_data
         CALL  prepare_port
         L     R3,resource_entry(RS)
         IC    R5(0),gen_window(R3)
         L     R1,link_stations(RK)
         IF    (resource_next(R1),NONZERO),AND,(R5(0),GE,gen_pass_limit(R3))
           IC    R5(0),gen_pass_limit(R3)  a station of a multipoint line gets one window a turn
         ENDIF
         FINISH_WITH set_window
         ENDPROC

* Fill in the parameters of the port of the station RS, on the link RK.
prepare_port PROC KEEP=(RS)
         CALL  largest_on_link
         L     R3,resource_entry(RS)
         IC    R5(0),station_type(RS)
         LR    R6,R1
         TO_PORT
         STH   R6,port_largest(RP)
         MOVE  port_eagerness(RP),usual_eagerness
         IF    (R5(0),EQ,pu_type_4)
           MOVE  port_eagerness(RP),trunk_eagerness
         ENDIF
         IF    (link_status(RK),ON,link_toward_host)
           MOVE  port_toward_host(RP),1
         ENDIF
         L     R5,resource_entry(RK)
         MOVE  port_address(RP),gen_station_address(R3)
         MOVE  port_round_limit(RP),gen_retry_rounds(R3)
         MOVE  port_round_pause(RP),gen_retry_pause(R3)
         MOVE  port_retry_limit(RP),gen_retries(R5)
         MOVE  port_reply_time(RP),gen_reply_timeout(R5)
         MOVE  port_pause(RP),gen_poll_pause(R5)
         IF    (port_pause(RP),ZERO)
           MOVE  port_pause(RP),1
         ENDIF
         IF    (link_status(RK),ON,link_on_lan)
           MOVE  port_pause(RP),lan_poll_pause
         ELSEIF (resource_options(RK),ON,link_secondary)
           MOVE  port_address(RP),gen_own_address(R5)
           MOVE  port_round_pause(RP),longest_trunk_silence
           IF    (link_status(RK),ON,link_toward_host)
             MOVE  port_round_pause(RP),attention_patience(G)
           ENDIF
         ENDIF
         ENDPROC

* Let R5(0) frames await the acknowledgement of the station RS. Keeps R3.
set_window PROC LEAF
         IF    (R5(0),ZERO),OR,(R5(0),GT,sdlc_window)
           LRI   R5(0),sdlc_window
         ENDIF
         ADDRESS R1,port_offset,RS
         STC   R5(0),port_window(R1)
         ENDPROC

* Return in R1 the longest frame that the link RK receives.
largest_on_link PROC
         L     R3,resource_entry(RK)
         LH    R5,gen_largest(R3)
         CALL  fit_to_medium
         LR    R1,R5
         ENDPROC

* Lower R5 to the longest frame that the medium of the link RK can carry.
fit_to_medium PROC
         AT_MOST R5,largest_frame
         RETURN IF=(link_status(RK),OFF,link_on_lan)
         AT_MOST R5,ring_largest
         L     R3,resource_entry(RK)
         RETURN IF=(gen_line(R3),GE,first_tic)
         AT_MOST R5,ethernet_largest
         ENDPROC

* --- Finding ---

* Return in R5 the block of the entry R5, or zero with the Z latch. Changes only R1 besides.
resource_of_entry PROC LEAF
         SHIFT_LEFT R5,2
         LA    R1,element_table
         AR    R5,R1
         L     R5,0(R5)
         ENDPROC

* Return in R5 the block of the network address R5, or zero with the Z latch. Keeps R3.
find_element PROC LEAF
         LH    R1,own_address(G)
         XR    R5,R1
         FINISH_WITH resource_of_entry,IF=(R5,LT,element_count(G))
         XR    R5,R5
         ENDPROC

* Return in R5 the trunk to the subarea of the address R5, or zero with the Z latch. Keeps R3.
find_trunk PROC KEEP=(R3)
         LH    R3,element_mask(G)
         OR    R3,R5
         L     R5,all_trunks(G)
         WHILE (R5,NONZERO)
           LH    R1,element_mask(G)
           LH    R6,station_subarea(R5)
           OR    R1,R6
           LEAVE IF=(R1,EQ,R3)
           L     R5,station_next_trunk(R5)
         ENDLOOP
         RETURN TRUE,IF=(R5,NONZERO)
         ENDPROC FALSE
