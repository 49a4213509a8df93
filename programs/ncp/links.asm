* Links: their activation and their failure. RK is the link. A request only says what is wanted, and
* pursue_link works toward that whenever something has changed.

lan_patience          EQU   30*ticks_a_second  for a LAN that is still starting
reopening_pause       EQU   5*ticks_a_second   after a line could not be opened

* The request R3 names the link. Returns R1 as carry_out_service does.
serve_link PROC LEAF
         SELECT ns_code(R3)
         CASE  code_actlink
           FINISH_WITH activate_link
         CASE  code_dactlink
           FINISH_WITH deactivate_link
         CASE  code_actconnin,code_dactconnin,code_connout,code_abconnout,code_abconn
           FINISH_WITH serve_switched_link,IF=(features(G),ON,has_switched_links)
         CASE  code_setcv
           FINISH_WITH set_route_vector,IF=(all_trunks(G),NONZERO)
         ENDSELECT
         ENDPROC function_unsupported

* A switched line has no connection to wait for.
activate_link PROC
         RETURN function_active,IF=(link_state(RK),EQ,link_active)
         RETURN procedure_in_process,IF=(link_state(RK),NE,link_inactive)
         IF    (resource_options(RK),ON,link_switched),AND,(link_status(RK),OFF,link_on_lan)
           MOVE  link_state(RK),link_active
           RETURN carried_out
         ENDIF
         MOVE  link_state(RK),link_starting
         CALL_WITH start_link_timer,lan_patience
         FINISH_WITH keep_link_request
         ENDPROC

deactivate_link PROC
         RETURN link_not_active,IF=(link_state(RK),NE,link_active)
         IF    (link_status(RK),ON,link_answers),OR,(link_call(RK),NE,no_call)
           RETURN out_of_order
         ENDIF
         RETURN out_of_order,IF=(link_is_in_use)
         MOVE  link_state(RK),link_stopping
         CALL  drop_lines
         FINISH_WITH keep_link_request
         ENDPROC

* TRUE if a station of the link is in contact, or on its way in or out. Changes only R1 and R5.
link_is_in_use PROC LEAF
         FOR_EACH R5,link_stations(RK)
           RETURN TRUE,IF=(station_state(R5),GE,station_contacting)
         NEXT  R5
         ENDPROC FALSE

* The response to R3 follows. Returns taken_over.
keep_link_request PROC
         ST    R3,link_request(RK)
         CALL  wake_link
         ENDPROC taken_over

* Give the request that waits, if one does, the response R5.
answer_link_request PROC LEAF
         L     R3,link_request(RK)
         ST    0,link_request(RK)
         FINISH_WITH conclude
         ENDPROC

* Changes RS.
pursue_link PROC
         IF    (link_status(RK),ON,link_drops)
           RETURN IF=(NOT,close_lines)
           RESET link_status(RK),link_drops
         ENDIF
         SELECT link_state(RK)
         CASE  link_stopping
           MOVE  link_state(RK),link_inactive
           CALL_WITH answer_link_request,carried_out
         CASE  link_starting
           CALL  pursue_activation
         CASE  link_active
           IF    (resource_options(RK),ON,link_switched)
             CALL  pursue_call
           ELSEIF (link_medium(RK),ZERO),AND,(link_timer(RK),ZERO),AND,(NOT,open_line)
             CALL_WITH start_link_timer,reopening_pause
           ENDIF
         ENDSELECT
         RETURN IF=(link_status(RK),ON,link_drops)
         FOR_EACH RS,link_stations(RK)
           CALL  pursue_station
         NEXT  RS
         ENDPROC

* A line has its own time-out.
pursue_activation PROC
         IF    (link_medium(RK),ZERO)
           FINISH_WITH fail_link,IF=(NOT,open_line)
         ELSEIF (medium_is_running)
           MOVE  link_state(RK),link_active
           STH   0,link_timer(RK)
           FINISH_BY answer_link_request,carried_out
         ELSEIF (link_status(RK),ON,link_on_lan),AND,(link_timer(RK),ZERO)
           FINISH_WITH fail_link
         ENDIF
         ENDPROC

* The link is of no use until it is activated again. Changes RS.
fail_link PROC
         SELECT link_state(RK)
         CASE  link_starting
           CALL  record_link_error
         CASE  link_active
           CALL  report_link_failure
         OTHERWISE
           RETURN
         ENDSELECT
         MOVE  link_state(RK),link_inactive
         STH   0,link_timer(RK)
         CALL_WITH answer_link_request,link_failure
         FOR_EACH RS,link_stations(RK)
           CALL  abandon_station
           CALL  free_pool_lus,IF=(resource_options(RK),ON,link_switched)
         NEXT  RS
         RESET link_status(RK),link_answers
         MOVE  link_call(RK),no_call
         FREE_FIELD link_digits(RK)
         FINISH_WITH drop_lines
         ENDPROC
