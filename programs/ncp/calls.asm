* The calls on a switched link. RK is the link, and RS its one station, which stands for whoever is
* at the other end. On a line each call opens and closes the line. On a LAN it only takes the port.

hang_up_time          EQU   1*ticks_a_second  with DTR off, before the next call

* A LAN's link_digits
called_sap            EQU   block_data+1
called_mac            EQU   block_data+2

* Changes RS.
pursue_call PROC
         L     RS,link_stations(RK)
         RETURN IF=(Z)
         SELECT link_call(RK)
         CASE  call_in_progress
           RETURN
         CASE  call_ending
           RETURN IF=(station_is_attached)
           IF    (link_status(RK),OFF,link_on_lan),AND,(link_medium(RK),NONZERO)
             FINISH_WITH drop_lines
           ENDIF
           MOVE  link_call(RK),no_call
           FREE_FIELD link_digits(RK)
           CALL_WITH start_link_timer,hang_up_time
           FINISH_BY answer_link_request,carried_out
         CASE  no_call
           RETURN IF=(link_status(RK),OFF,link_answers)
         ENDSELECT
         RETURN IF=(link_timer(RK),NONZERO)
         IF    (link_medium(RK),ZERO)
           RESET link_status(RK),link_has_dialled
           FINISH_BY start_link_timer,1,IF=(open_line)  DTR must be on before the dialling
           CALL  lose_call
           FINISH_BY start_link_timer,reopening_pause,IF=(link_call(RK),EQ,no_call)
         ELSEIF (medium_is_running)
           IF    (station_state(RS),EQ,station_disconnected),AND,(NOT,station_is_attached)
             MOVE  station_state(RS),station_identifying
           ENDIF
         ELSEIF (link_digits(RK),NONZERO),AND,(link_status(RK),OFF,link_has_dialled),AND,(link_has_autocall_unit)
           SET   link_status(RK),link_has_dialled
           FINISH_WITH lose_call,IF=(NOT,open_autocall_unit)
         ENDIF
         ENDPROC

* Address the port to the station that is being called, or else to any.
aim_at_caller PROC
         ADDRESS R5,port_offset,RS
         MOVE  port_address(R5),all_stations
         IF    (link_call(RK),EQ,call_dialing),AND,(link_called_address(RK),NONZERO)
           MOVE  port_address(R5),link_called_address(RK)
         ENDIF
         RETURN IF=(link_status(RK),OFF,link_on_lan)
         L     R3,resource_entry(RK)
         MOVE  llc_our_sap(R5),gen_own_address(R3)
         L     R3,link_digits(RK)
         IF    (Z)
           MOVE  llc_station_sap(R5),0
           LA    R3,zero_mac
           MOVE_SIX_BYTES llc_station,R5,0,R3
         ELSE
           MOVE  llc_station_sap(R5),called_sap(R3)
           MOVE_SIX_BYTES llc_station,R5,called_mac,R3
         ENDIF
         ENDPROC

* The station has sent the XID R3. The host decides what becomes of it.
take_call PROC LEAF
         MOVE  link_call(RK),call_in_progress
         MOVE  station_state(RS),station_identified
         FINISH_WITH report_caller
         ENDPROC

* The connection has gone, or was never made, or nobody has answered XID on it. A caller of whom the
* host has not heard is not reported. Changes RS.
lose_call PROC
         CALL  drop_lines
         L     RS,link_stations(RK)
         RETURN IF=(Z)
         SELECT link_call(RK)
         CASE  call_in_progress
           RETURN IF=(station_state(RS),EQ,station_disconnected)
           RETURN IF=(station_state(RS),EQ,station_discontacting)  which now succeeds
           FINISH_BY fail_station,lost_call
         CASE  call_ending
           RETURN
         CASE  call_dialing
           IF    (link_redials(RK),NONZERO)
             SUBTRACT link_redials(RK),1
           ELSE
             CALL_WITH report_station_failure,lost_call
             MOVE  link_call(RK),call_ending
           ENDIF
         ENDSELECT
         CALL  abandon_station
         FINISH_BY start_link_timer,hang_up_time
         ENDPROC

* Clear whatever call there is, and stop listening for one until that is done. A LAN station is
* told with DISC. Changes RS.
end_call PROC
         RETURN IF=(link_state(RK),NE,link_active)
         L     RS,link_stations(RK)
         RETURN IF=(Z)
         MOVE  link_call(RK),call_ending
         LRI   R5(0),port_silent
         IF    (link_status(RK),ON,link_on_lan)
           LRI   R5(0),0
         ENDIF
         CALL  leave_station
         MOVE  station_state(RS),station_disconnected
         FINISH_WITH wake_link
         ENDPROC
