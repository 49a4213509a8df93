* Start-up, the timer, and the work that is left for the end of an interrupt.

table_unusable        EQU   X'0BAD'  in display register 1, before a hardstop

program_start PROC
         LA    R3,generation_table
         L     R5,moss_area(G)
         IF    (ipl_text_length(R5),LE,R3),OR,(gen_version(R3),NE,generation_version)
           OUTPUT display_1,table_unusable
           OUT   R1,hardstop
         ENDIF
         MOVE  own_address(G),gen_address(R3)
         MOVE  element_mask(G),gen_element_mask(R3)
         MOVE  element_count(G),gen_elements(R3)
         MOVE  unit_size(G),gen_unit_size(R3)
         MOVE  host_units(G),gen_units(R3)
         MOVE  pad_length(G),gen_pad(R3)
         MOVE  attention_delay(G),gen_attention_delay(R3)
         MOVE  attention_patience(G),gen_attention_timeout(R3)
         MOVE  features(G),gen_flags(R3)
         CALL  build_resources
         CALL  share_pool
         CALL  open_lans
         CALL  start_channel
         L     RS,host_trunk(G)
         FINISH_WITH start_host_trunk,IF=(C)
         ENDPROC

program_tick PROC
         CALL  host_tick
         CALL  links_tick,IF=(tick_work(G),ON,links_are_timed)
         CALL  feed_starved_stations,IF=(tick_work(G),ON,stations_starve)
         CALL  slowdown_tick,IF=(work_waiting(G),ON,in_slowdown)
         CALL  shutdown_tick,IF=(ncp_state(G),EQ,ncp_shutting_down)
         ENDPROC

* Most interrupts leave nothing to do.
program_review PROC LEAF
         FINISH_WITH do_waiting_work,IF=(work_waiting(G),NONZERO)
         LH    R5,free_count(G)
         FINISH_WITH enter_slowdown,IF=(R5,LT,slowdown_level(G))
         ENDPROC

* What is done here may open and close media, and never within itself. Changes RS and RK.
do_waiting_work PROC
         WHILE (work_waiting(G),ON,work_woken)
           RESET work_waiting(G),work_woken
           WHILE (arrived_head(G),NONZERO)
             DEQUEUE R3,arrived_head(G)
             CALL  route_from_trunk
           ENDLOOP
           WHILE (woken_lus(G),NONZERO)
             L     RLU,woken_lus(G)
             MOVE  woken_lus(G),lu_next_woken(RLU)
             RESET lu_state(RLU),lu_woken
             CALL  release_paced_pius
           ENDLOOP
           WHILE (woken_links(G),NONZERO)
             L     RK,woken_links(G)
             MOVE  woken_links(G),link_next_woken(RK)
             RESET link_status(RK),link_woken
             CALL  pursue_link
           ENDLOOP
         ENDLOOP
         CALL  review_slowdown
         FINISH_WITH pursue_restart,IF=(work_waiting(G),ON,restart_due+power_off_due)
         ENDPROC

* Have pursue_link called for the link RK. Changes only R1.
wake_link PROC LEAF
         RETURN IF=(link_status(RK),ON,link_woken)
         SET   link_status(RK),link_woken
         PUSH  RK,woken_links(G),link_next_woken
         SET   work_waiting(G),work_woken
         ENDPROC

* Have release_paced_pius called for the LU RLU, if any wait. Changes only R1.
wake_lu PROC LEAF
         RETURN IF=(lu_head(RLU),ZERO)
         RETURN IF=(lu_state(RLU),ON,lu_woken)
         SET   lu_state(RLU),lu_woken
         PUSH  RLU,woken_lus(G),lu_next_woken
         SET   work_waiting(G),work_woken
         ENDPROC

* Wake the link RK after R5 ticks. Changes only R1.
start_link_timer PROC LEAF
         STH   R5,link_timer(RK)
         SET   tick_work(G),links_are_timed
         ENDPROC

* Changes RK.
links_tick PROC
         RESET tick_work(G),links_are_timed
         FOR_EACH RK,all_links(G)
           LH    R5,link_timer(RK)
           IF    (C)
             SRI   R5(1),1
             CALL  wake_link,IF=(Z)
             CALL  start_link_timer
           ENDIF
         NEXT  RK
         ENDPROC
