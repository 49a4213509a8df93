* Sharing the pool. Below pool_floor is what the NCP needs to report on every resource. Above it,
* stations get RNR when half waits for the host, and the host is refused in slowdown.

pool_slack            EQU   6*most_buffers  blocks in hand, and one over each limit
channel_buffers       EQU   most_buffers+2  for the first Write, and the pad
least_traffic         EQU   256     buffers, whatever the limit
slowdown_margin       EQU   64      more than slowdown_level must be free to leave slowdown
slowdown_patience     EQU   30*ticks_a_second

* Make the pool, and set its limits. R2 counts the buffers that are not for traffic. Changes RL.
share_pool PROC
         MOVE  pool_floor(G),pool_slack
         LA    R2,channel_buffers
         FOR_EACH RK,all_links(G)
           ADD   pool_floor(G),link_reserve
           FOR_EACH R3,link_stations(RK)
             ADD   pool_floor(G),station_reserve
           NEXT  R3
           CALL  buffers_of_link
           AR    R2,R5
         NEXT  RK
         LH    R1,pool_floor(G)
         AR    R2,R1

         LA    RL,(shared_end-pool_address)/buffer_size
         IF    (features(G),ON,gen_remote)
           LA    RL,(staging_address-pool_address)/buffer_size
         ENDIF
         LA    R3,generation_table
         LH    R5,gen_pool_limit(R3)
         IF    (C)
           IF    (R5,LT,least_traffic)
             LA    R5,least_traffic
           ENDIF
           AR    R5,R2
           AT_MOST RL,R5
         ENDIF
         LR    R1,RL
         CALL  build_pool

         STH   RL,spare_count(G)
         SR    RL,R2
         IF    (C),OR,(RL,LT,least_traffic)  then the last lines must not open
           LH    R5,pool_floor(G)
           LA    R1,channel_buffers+least_traffic
           AR    R5,R1
           SUBTRACT spare_count(G),R5
           LA    RL,least_traffic
         ENDIF
         LOR   R5,RL
         STH   R5,inbound_quota(G)
         MOVE  slowdown_level(G),pool_floor(G)
         LA    R3,generation_table
         LOAD  R5,gen_slowdown_percent(R3)
         LR    R3,RL
         LOOP
           SRI   R3(1),100
           LEAVE IF=(C)
           ADD   slowdown_level(G),R5
         ENDLOOP
         ENDPROC

* Return in R5 the buffers that the medium of the link RK takes. A LAN counts for its first link.
buffers_of_link PROC
         L     R3,resource_entry(RK)
         LA    R5,0
         RETURN IF=(gen_line(R3),EQ,not_cabled)
         IF    (link_status(RK),OFF,link_on_lan)
           CALL  largest_on_link
           CALL  buffers_for_bytes
           ARI   R5(1),1
           RETURN
         ENDIF
         L     R5,all_links(G)
         WHILE (R5,NE,RK)
           L     R1,resource_entry(R5)
           IF    (gen_line(R1),EQ,gen_line(R3))
             LA    R5,0
             RETURN
           ENDIF
           L     R5,resource_next(R5)
         ENDLOOP
         ADD   pool_floor(G),lan_cost
         LA    R5,most_buffers
         ENDPROC

* TRUE if traffic may take more buffers. Changes only R1 and R5.
pool_has_room PROC LEAF
         LH    R5,pool_floor(G)
         LH    R1,free_count(G)
         CR    R5,R1
         ENDPROC

* A remote takes from its host only out of slowdown. From other stations it takes what can go on.
port_may_deliver PROC LEAF
         IF    (port_toward_host(RP),NONZERO)
           RETURN FALSE,IF=(work_waiting(G),ON,in_slowdown)
           FINISH_WITH pool_has_room
         ENDIF
         L     R1,host_trunk(G)
         IF    (Z)
           LH    R5,inbound_count(G)
         ELSE
           LH    R5,station_buffers(R1)
           ARI   R1(1),port_offset
           LH    R1,port_buffers(R1)
           AR    R5,R1
         ENDIF
         RETURN FALSE,IF=(R5,GE,inbound_quota(G))
         FINISH_WITH pool_has_room
         ENDPROC

* --- Slowdown. These change RS and RK ---

review_slowdown PROC
         LH    R5,free_count(G)
         IF    (work_waiting(G),OFF,in_slowdown)
           FINISH_WITH enter_slowdown,IF=(R5,LT,slowdown_level(G))
           RETURN
         ENDIF
         SRI   R5(1),slowdown_margin
         RETURN IF=(C)
         RETURN IF=(R5,LT,slowdown_level(G))
         RESET work_waiting(G),in_slowdown
         FINISH_BY report_slowdown,code_exiting_slowdown
         ENDPROC

enter_slowdown PROC
         SET   work_waiting(G),in_slowdown
         STH   0,best_free_count(G)
         FINISH_BY report_slowdown,code_entering_slowdown
         ENDPROC

* A slowdown that makes no progress would stop every session for the sake of a few. The station
* that holds most of the pool is given up.
slowdown_tick PROC
         LH    R5,free_count(G)
         IF    (R5,GT,best_free_count(G))
           STH   R5,best_free_count(G)
           MOVE  slowdown_timer(G),slowdown_patience
           RETURN
         ENDIF
         SUBTRACT slowdown_timer(G),1
         RETURN IF=(NZ)
         STH   0,best_free_count(G)
         MOVE  saved_spare(SP),inbound_count(G)  a host that does not read is for the time-out
         SAVE  0,AS=R3
         FOR_EACH RK,all_links(G)
           FOR_EACH RS,link_stations(RK)
             CALL  buffers_of_station
             IF    (R5,GT,saved_spare(SP))
               SAVE  R5,AS=spare_slot
               SAVE  RS,AS=R3
             ENDIF
           NEXT  RS
         NEXT  RK
         RESTORE RS,FROM=R3
         RETURN IF=(Z)
         RETURN IF=(RS,EQ,host_trunk(G))
         L     RK,resource_parent(RS)
         IF    (station_state(RS),NE,station_disconnected)
           LRI   R5(0),0
           CALL  leave_station
           CALL_WITH fail_station,lost_to_slowdown
         ENDIF
         FOR_EACH RLU,station_lus(RS)
           CALL  refuse_paced_pius
         NEXT  RLU
         ENDPROC

* Return in R5 the buffers that wait for the station RS and its LUs.
buffers_of_station PROC KEEP=(RLU)
         ADDRESS R3,port_offset,RS
         LH    R5,port_buffers(R3)
         LH    R1,station_buffers(RS)
         AR    R5,R1
         FOR_EACH RLU,station_lus(RS)
           L     R3,lu_head(RLU)
           WHILE (R3,NONZERO)
             IC    R1(0),block_buffers(R3)
             ACR   R5(1),R1(0)
             L     R3,block_next(R3)
           ENDLOOP
         NEXT  RLU
         ENDPROC
