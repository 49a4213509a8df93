* Stations: the SSCP's requests about them, and their failure. RS is the station, and RK its link.

* The request R3 names the station. Returns R1 as carry_out_service does. A remote must stay in
* reach, so its trunk toward the host is not the SSCP's to change.
serve_station PROC LEAF
         RETURN procedure_unsupported,IF=(RS,EQ,host_trunk(G))
         SELECT ns_code(R3)
         CASE  code_contact
           FINISH_WITH contact_station
         CASE  code_discontact
           FINISH_WITH discontact_station
         CASE  code_setcv,code_ana,code_fna
           FINISH_WITH serve_switched_station,IF=(features(G),ON,has_switched_links)
         CASE  code_ipl_init,code_dump_init,code_power_off
           FINISH_WITH initialize_remote,IF=(station_type(RS),EQ,pu_type_4)
         CASE  code_ipl_text,code_ipl_final,code_dump_text,code_dump_final
           FINISH_WITH pass_to_remote,IF=(station_type(RS),EQ,pu_type_4)
         ENDSELECT
         ENDPROC function_unsupported

* Return in R1 why no procedure can begin on the link, or zero. Keeps R3.
check_link_of_station PROC LEAF
         RETURN link_not_active,IF=(link_state(RK),NE,link_active)
         IF    (resource_options(RK),ON,link_switched),AND,(link_call(RK),NE,call_in_progress)
           RETURN mode_inconsistent
         ENDIF
         ENDPROC 0

* As check_link_of_station, and for the station too.
check_station_is_free PROC
         CALL  check_link_of_station
         RETURN IF=(R1,NONZERO)
         SELECT station_state(RS)
         CASE  station_contacting,station_initializing,station_discontacting
           RETURN procedure_in_process
         ENDSELECT
         MOVE  station_known_as(RS),ns_address(R3)
         ENDPROC 0

* The station is called until it answers. CONTACTED then follows.
contact_station PROC
         CALL  check_station_is_free
         RETURN IF=(R1,NONZERO)
         IF    (resource_options(RK),ON,link_switched),AND,(NOT,medium_is_running)
           RETURN mode_inconsistent
         ENDIF
         MOVE  station_state(RS),station_contacting
         CALL  call_station
         ENDPROC carried_out

* A leased station that does not agree to DISC has failed, unless it was only being called.
discontact_station PROC
         CALL  check_link_of_station
         RETURN IF=(R1,NONZERO)
         RETURN procedure_in_process,IF=(station_state(RS),EQ,station_discontacting)
         MOVE  station_known_as(RS),ns_address(R3)
         SAVE  R3
         CALL_WITH answer_station_request,path_error
         RESTORE R3
         ST    R3,station_request(RS)
         LRI   R5(0),port_insists
         RESET station_flags(RS),station_is_excused
         IF    (station_state(RS),EQ,station_contacting),OR,(resource_options(RK),ON,link_switched)
           LRI   R5(0),0
           SET   station_flags(RS),station_is_excused
         ENDIF
         MOVE  station_state(RS),station_discontacting
         CALL  leave_station
         CALL  wake_link
         ENDPROC taken_over

* Give the request that waits, if one does, the response R5.
answer_station_request PROC LEAF
         L     R3,station_request(RS)
         ST    0,station_request(RS)
         FINISH_WITH conclude
         ENDPROC

finish_discontact PROC
         MOVE  station_state(RS),station_disconnected
         CALL_WITH answer_station_request,carried_out
         FINISH_WITH return_station_queue
         ENDPROC

* Attach the station's port if its state needs one.
pursue_station PROC
         RETURN IF=(station_is_attached)
         SELECT station_state(RS)
         CASE  station_identifying,station_contacting,station_initializing
           FINISH_WITH attach_station,IF=(link_medium(RK),NONZERO)
         CASE  station_discontacting
           FINISH_WITH finish_discontact,IF=(station_flags(RS),ON,station_is_excused)
           FINISH_WITH finish_discontact,IF=(link_status(RK),ON,link_on_lan)
           FINISH_WITH finish_discontact,IF=(NOT,medium_is_running)
           CALL  attach_station
           LRI   R5(0),port_insists
           FINISH_WITH leave_station
         ENDSELECT
         ENDPROC

* The station is lost for the cause R5. Tell the host, and return what was on its way.
fail_station PROC
         CALL  report_station_failure
         FINISH_WITH abandon_station
         ENDPROC

* End whatever was going on with a station that is lost.
abandon_station PROC
         IC    R5(0),station_state(RS)
         MOVE  station_state(RS),station_disconnected
         SELECT R5(0)
         CASE  station_contacting
           CALL_WITH report_contacted,contact_failed
         CASE  station_initializing
           CALL_WITH answer_station_request,path_error
         CASE  station_discontacting
           CALL_WITH answer_station_request,contact_lost
         ENDSELECT
         LRI   R5(0),port_silent
         CALL  leave_station
         FINISH_WITH return_station_queue
         ENDPROC
