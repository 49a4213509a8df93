* Automatic network shutdown: when the host has gone, every station is disconnected and every call
* cleared, and the links stay active. These routines change RS and RK.

* shutdown_cause
host_is_silent        EQU   2
host_has_restarted    EQU   3
trunk_disconnected    EQU   4
trunk_reset           EQU   5
trunk_failed          EQU   6

shutdown_patience     EQU   30*ticks_a_second

* R5 is the cause.
begin_shutdown PROC
         RETURN IF=(ncp_state(G),EQ,ncp_cold)
         RETURN IF=(ncp_state(G),GE,ncp_shutting_down)
         MOVE  ncp_state(G),ncp_shutting_down
         STC   R5(1),shutdown_cause(G)
         MOVE  shutdown_timer(G),shutdown_patience
         CALL  forget_notices
         FOR_EACH RK,all_links(G)
           CALL  shut_down_link,IF=(link_status(RK),OFF,link_toward_host)
         NEXT  RK
         ENDPROC

shut_down_link PROC
         FREE_FIELD link_request(RK)
         IF    (link_state(RK),EQ,link_starting)
           MOVE  link_state(RK),link_stopping
           CALL  drop_lines
         ENDIF
         FOR_EACH RS,link_stations(RK)
           FREE_FIELD station_request(RS)
           LRI   R5(0),0
           CALL  leave_station
           MOVE  station_state(RS),station_disconnected
           CALL  discard_station_queue
           CALL  discard_all_paced_pius
         NEXT  RS
         IF    (resource_options(RK),ON,link_switched)
           RESET link_status(RK),link_answers
           CALL  end_call
           L     RS,link_stations(RK)
           CALL  free_pool_lus,IF=(C)
         ENDIF
         ENDPROC

* A DISC that is being retried, or a line that is never quiet, must not keep the next host waiting.
shutdown_tick PROC
         SUBTRACT shutdown_timer(G),1
         FINISH_WITH pursue_shutdown,IF=(NZ)
         FOR_EACH RK,all_links(G)
           FOR_EACH RS,link_stations(RK)
             CALL  cut_off_station,IF=(RS,NE,host_trunk(G))
           NEXT  RS
         NEXT  RK
         ENDPROC

* If the station RS is still attached, close its port and its line at once. Keeps RS and RK.
cut_off_station PROC KEEP=(RS)
         RETURN IF=(NOT,station_is_attached)
         CALL  drop_lines
         TO_PORT
         LRI   R5(0),port_silent
         CALL  port_close
         ENDPROC

* When the last station has had its DISC, tell the host.
pursue_shutdown PROC
         FOR_EACH RK,all_links(G)
           IF    (link_status(RK),OFF,link_toward_host)
             RETURN IF=(link_state(RK),EQ,link_stopping)
             RETURN IF=(link_call(RK),EQ,call_ending)
             FOR_EACH RS,link_stations(RK)
               RETURN IF=(station_is_attached)
             NEXT  RS
           ENDIF
         NEXT  RK
         MOVE  ncp_state(G),ncp_shut_down
         LRI   R1(0),network_control+formatted+only_in_chain
         CALL_WITH new_piu,2
         SET   fid1_flags(R3),expedited
         MOVE  ru_code(R3),code_shutdown_complete
         MOVE  ru_type(R3),shutdown_cause(G)
         CALL  send_piu
         L     R3,waiting_actpu(G)
         RETURN IF=(Z)
         ST    0,waiting_actpu(G)
         FINISH_WITH answer_actpu
         ENDPROC
