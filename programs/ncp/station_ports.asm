* A station's port: attaching and closing it, and what the drivers report. RS is the station, and RK
* its link.

* TRUE if its port is on a medium. Changes only R1.
station_is_attached PROC LEAF
         ADDRESS R1,port_offset,RS
         L     R1,port_medium(R1)
         ENDPROC

* TRUE if its port is on a medium, and stays there. Changes only R1.
station_is_open PROC LEAF
         ADDRESS R1,port_offset,RS
         RETURN FALSE,IF=(port_flags(R1),ON,port_closing)
         FINISH_WITH station_is_attached
         ENDPROC

attach_station PROC KEEP=(RS,RK)
         IF    (resource_options(RK),OFF,link_switched)
           CALL  aim_at_entry,IF=(link_status(RK),ON,link_on_lan)
         ELSEIF (station_state(RS),EQ,station_identifying)
           CALL  aim_at_caller
         ENDIF
         CALL  choose_options
         SET   station_flags(RS),station_was_used
         TO_PORT
         IC    R5(0),link_status(RK)
         L     RL,link_medium(RK)
         FINISH_WITH llc_attach,IF=(R5(0),ON,link_on_lan)
         CALL  port_attach
         ENDPROC

* Give a leased LAN station's port its addresses.
aim_at_entry PROC
         ADDRESS R5,port_offset,RS
         L     R3,resource_entry(RK)
         MOVE  llc_our_sap(R5),gen_own_address(R3)
         L     R3,resource_entry(RS)
         MOVE_SIX_BYTES llc_station,R5,gen_station_mac,R3
         MOVE  llc_station_sap(R5),gen_station_address(R3)
         RETURN IF=(NOT,takes_any_station)
         ADDRESS R5,port_offset,RS
         MOVE  llc_station_sap(R5),0
         ENDPROC

* TRUE if the leased LAN station's entry has no address.
takes_any_station PROC LEAF
         L     R3,resource_entry(RS)
         ARI   R3(1),gen_station_mac
         FINISH_WITH mac_is_zero
         ENDPROC

* Set the port's options for the station's state. A LAN station that is not an NCP expects XID.
choose_options PROC
         LA    R5,0
         IF    (resource_options(RK),ON,link_switched)
           IF    (station_state(RS),EQ,station_identifying)
             LRI   R5(0),port_asks_xid+port_holds_xid
             IF    (link_status(RK),ON,link_on_lan),AND,(link_call(RK),EQ,no_call)
               LRI   R5(0),port_waits+port_takes_any+port_holds_xid
             ENDIF
           ENDIF
         ELSEIF (link_status(RK),OFF,link_on_lan)
           IF    (station_state(RS),EQ,station_initializing)
             LRI   R5(0),port_initializes
           ELSEIF (station_type(RS),EQ,pu_type_4),AND,(RS,NE,host_trunk(G))
             LRI   R5(0),port_probes
           ENDIF
         ELSEIF (takes_any_station)
           LRI   R5(0),port_waits+port_takes_any
         ELSEIF (resource_options(RS),ON,station_calls_us)
           LRI   R5(0),port_waits
         ELSEIF (station_type(RS),NE,pu_type_4)
           LRI   R5(0),port_asks_xid
         ELSE
           LRI   R5(0),0
         ENDIF
         ADDRESS R3,port_offset,RS
         STC   R5(0),port_options(R3)
         ENDPROC

* Call the station anew, as its state now asks.
call_station PROC KEEP=(RS)
         FINISH_WITH wake_link,IF=(NOT,station_is_open)
         CALL  choose_options
         TO_PORT
         CALL  port_call
         ENDPROC

* Close its port, if that is open, with the flags R5(0).
leave_station PROC KEEP=(RS)
         RETURN IF=(NOT,station_is_open)
         TO_PORT
         CALL  port_close
         ENDPROC

* --- What the drivers report. RP is the port ---

* Point RS and RK to the port's station and link. Changes only R1 besides.
         MACRO
         TO_STATION_AND_LINK
         TO_STATION
         L     RK,resource_parent(RS)
         MEND

port_up PROC KEEP=(RP,RL)
         CALL  free_block,IF=(R3,NONZERO)
         TO_STATION_AND_LINK
         FREE_FIELD station_partial(RS)
         SELECT station_state(RS)
         CASE  station_contacting
           MOVE  station_state(RS),station_contacted
           CALL  station_feed
           FINISH_BY report_contacted,station_is_loaded,IF=(RS,NE,host_trunk(G))
         CASE  station_initializing
           CALL  begin_passing
         ENDSELECT
         ENDPROC

* A LAN station refuses until it is ready, and is called again.
port_refused PROC KEEP=(RP,RL)
         TO_STATION_AND_LINK
         RETURN IF=(link_status(RK),ON,link_on_lan+link_toward_host)
         FINISH_BY fail_station,lost_to_refusal,IF=(station_state(RS),EQ,station_initializing)
         RETURN IF=(station_state(RS),NE,station_contacting)
         MOVE  station_state(RS),station_disconnected
         IF    (R3(0),EQ,control_rim)
           CALL_WITH report_contacted,station_needs_load
         ELSE
           CALL_WITH report_contacted,contact_failed
           CALL_WITH record_station_error,lost_to_refusal
         ENDIF
         CALL  abandon_station
         ENDPROC

port_down PROC KEEP=(RP,RL)
         LR    R5,R1
         TO_STATION_AND_LINK
         FINISH_WITH lose_host_trunk,IF=(RS,EQ,host_trunk(G))
         SELECT station_state(RS)
         CASE  station_contacted,station_loading,station_initializing,station_identified
           CALL  fail_station
         CASE  station_identifying
           IF    (link_status(RK),OFF,link_on_lan),OR,(link_call(RK),EQ,call_dialing)
             CALL  lose_call
           ENDIF
         CASE  station_contacting
           CALL  fail_station,IF=(resource_options(RK),ON,link_switched)
         ENDSELECT
         ENDPROC

port_identified PROC KEEP=(RP,RL)
         TO_STATION_AND_LINK
         FINISH_WITH free_block,IF=(station_state(RS),NE,station_identifying)
         CALL  take_call
         ENDPROC

port_gone PROC KEEP=(RP,RL)
         IC    R5(0),port_flags(RP)
         TO_STATION_AND_LINK
         CALL  wake_link
         RETURN IF=(station_state(RS),NE,station_discontacting)
         RETURN IF=(R5(0),OFF,port_insists)
         FINISH_BY fail_station,lost_no_reply,IF=(R5(0),ON,port_unanswered)
         CALL  finish_discontact
         ENDPROC

port_progress PROC LEAF
         LR    R5,RP
         SRI   R5(1),port_offset
         FINISH_WITH feed_own_station,IF=(station_head(R5),NONZERO)
         ENDPROC

feed_own_station PROC KEEP=(RP)
         TO_STATION
         CALL  station_feed
         ENDPROC

port_deliver PROC KEEP=(RP,RL)
         TO_STATION
         FINISH_WITH free_block,IF=(station_state(RS),LT,station_discontacting)
         SELECT station_type(RS)
         CASE  pu_type_2
           CALL  take_fid2
         CASE  pu_type_1
           CALL  take_fid3
         OTHERWISE
           CALL  take_from_trunk
         ENDSELECT
         ENDPROC
