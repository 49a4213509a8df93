* How contact with a station is tried, lost and tried again, whatever the protocol. RP is the port,
* and RL its medium.

* Start afresh with the station, as soon as the medium allows.
forget_station PROC
         CALL  note_progress
         STH   0,port_rest(RP)
         MOVE  port_polls(RP),1
         DRIVE driver_reset
         ENDPROC

* The station is answering as it should. Changes only R1.
note_progress PROC LEAF
         MOVE  port_tries(RP),0
         STC   R1(0),port_rounds(RP)
         ENDPROC

* Call the station anew, with the port's options as they now are.
port_call PROC KEEP=(RL)
         L     RL,port_medium(RP)
         CALL  forget_station
         FINISH_WITH wake_port
         ENDPROC

* When kicked: give up the station if the program has asked for that.
drop_if_asked PROC LEAF
         RETURN IF=(port_flags(RP),OFF,port_dropping)
         RESET port_flags(RP),port_dropping
         RETURN IF=(port_state(RP),OFF,port_in_contact)
         LA    R1,lost_disconnected
         FINISH_WITH lose_station
         ENDPROC

* Contact is lost for the cause R1. Call again after a pause.
lose_station PROC
         CALL  port_down
         CALL  forget_station
         FINISH_WITH call_later
         ENDPROC

* Changes only R1.
call_later PROC LEAF
         MOVE  port_polls(RP),0
         MOVE  port_timer(RP),port_reply_time(RP)
         ENDPROC

* Count a retry. TRUE if it may be made, at once or when port_rest has run out. Changes only R1.
may_retry PROC LEAF
         ADD   port_retries(RP),1
         IF    (port_tries(RP),LT,port_retry_limit(RP))
           ADD   port_tries(RP),1
           RETURN TRUE
         ENDIF
         RETURN FALSE,IF=(port_rounds(RP),GE,port_round_limit(RP))
         ADD   port_rounds(RP),1
         MOVE  port_tries(RP),0
         MOVE  port_rest(RP),port_round_pause(RP)
         ENDPROC TRUE

* Count a retry. If it is one too many, contact is lost.
retry PROC
         RETURN IF=(may_retry)
         LA    R1,lost_no_reply
         FINISH_WITH lose_station
         ENDPROC

* The station is in contact. Tell the program, and give it the station's XID.
report_contact PROC LEAF
         L     R3,port_xid(RP)
         ST    0,port_xid(RP)
         FINISH_WITH port_up
         ENDPROC

report_identity PROC LEAF
         L     R3,port_xid(RP)
         ST    0,port_xid(RP)
         FINISH_WITH port_identified
         ENDPROC

* Begin the numbering again.
reset_numbers PROC
         MOVE  oldest_unacknowledged(RP),0
         STC   R1(0),next_expected(RP)
         STC   R1(0),frames_out(RP)
         STC   R1(0),frames_ever_out(RP)
         STC   R1(0),link_flags(RP)
         FREE_FIELD port_xid(RP)
         ENDPROC

* The station has sent the number R3(0), in the units R5(0) of its control field. TRUE if that is
* possible, with the number of blocks that it acknowledges in R3(0), in those units.
take_acknowledgement PROC KEEP=(R5)
         IC    R1(0),oldest_unacknowledged(RP)
         SCR   R3(0),R1(0)
         RETURN TRUE,IF=(Z)
         RETURN FALSE,IF=(frames_ever_out(RP),LT,R3(0))
         SUBTRACT frames_ever_out(RP),R3(0)
         ADD   oldest_unacknowledged(RP),R3(0)
         LESSEN frames_out(RP),R3(0)
         CALL  note_progress
         SAVE  R3
         LOOP
           SAVE  R3,AS=spare_slot
           CALL  port_acknowledged,IF=(port_head(RP),NONZERO)  a closing port may have been emptied
           RESTORE R3,FROM=spare_slot
           RESTORE R5
           SCR   R3(0),R5(0)
         UNTIL (Z)
         RESTORE R3
         ENDPROC TRUE
