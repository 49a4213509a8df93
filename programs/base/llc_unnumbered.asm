* The unnumbered LLC frames that arrive, with the registers of llc_receive.asm.

ieee_xid              EQU   X'81'   the format of an XID that asks about LLC itself
ieee_xid_length       EQU   6
llc_types             EQU   X'03'   our answer: types 1 and 2
route_length_bits     EQU   X'1F'
route_direction       EQU   X'80'
null_xid_patience     EQU   5       ticks that a caller has to follow a null XID with its own

* Changes RP.
llc_take_unnumbered PROC
         CALL  turn_route_back
         IC    R3(0),in_control(RL)
         NRI   R3(0),X'FF'-poll_final
         FINISH_WITH llc_take_response,IF=(in_ssap(RL),ON,response_bit)
         SELECT R3(0)
         CASE  control_test
           FINISH_WITH llc_echo
         CASE  control_disc
           FINISH_WITH llc_take_disc
         CASE  control_sabme
           FINISH_WITH llc_take_sabme
         CASE  control_xid
           FINISH_WITH llc_describe_ourselves,IF=(in_dsap(RL),ZERO)
           IF    (in_length(RL),EQ,ieee_xid_length),AND,(in_fourth_byte(RL),EQ,ieee_xid)
             FINISH_WITH llc_describe_ourselves
           ENDIF
           FINISH_WITH llc_take_xid
         ENDSELECT
         ENDPROC

* --- Commands ---

llc_take_xid PROC
         RETURN IF=(NOT,llc_find_caller)
         MOVE  answer_owed(RP),in_control(RL)
         SELECT port_state(RP)
         CASE  port_in_contact,llc_held
           RETURN
         ENDSELECT
         CALL  llc_keep_route
         IF    (llc_keep_xid)
           FINISH_WITH llc_hold,IF=(port_options(RP),ON,port_holds_xid)
           MOVE  port_timer(RP),1
         ELSE
           RETURN IF=(port_options(RP),OFF,port_holds_xid)
           RETURN IF=(port_state(RP),NE,llc_waiting)
           MOVE  port_timer(RP),null_xid_patience
         ENDIF
         MOVE  port_state(RP),llc_called
         ENDPROC

llc_hold PROC LEAF
         MOVE  port_state(RP),llc_held
         FINISH_WITH report_identity
         ENDPROC

* A station that must first be identified gets no answer, and is called when it has been.
llc_take_sabme PROC
         FINISH_WITH llc_refuse,IF=(NOT,llc_find_caller)
         IF    (port_options(RP),ON,port_holds_xid)
           RETURN IF=(port_state(RP),GE,llc_held)
           MOVE  port_state(RP),llc_asking_xid
           MOVE  port_polls(RP),1
           FINISH_WITH llc_keep_route
         ENDIF
         IF    (port_state(RP),EQ,port_in_contact)
           MOVE  frames_out(RP),0
           FINISH_WITH llc_agree,IF=(link_flags(RP),OFF,mode_has_been_used)  our first UA was lost
           LA    R1,lost_disconnected
           CALL  lose_station
           RETURN IF=(port_flags(RP),ON,port_closing)
         ENDIF
         CALL  llc_keep_route
         RETURN IF=(NOT,port_may_deliver)
         CALL  llc_begin_contact
         FINISH_WITH llc_agree
         ENDPROC

* The UA goes by way of the LAN, since the port may be closed before its turn comes.
llc_take_disc PROC
         FINISH_WITH llc_refuse,IF=(RP,ZERO)
         SELECT port_state(RP)
         CASE  llc_disconnecting
           FINISH_WITH llc_agree
         CASE  port_in_contact
           LRI   R3(0),control_ua
         CASE  llc_held
           LRI   R3(0),control_dm
         OTHERWISE
           FINISH_WITH llc_refuse
         ENDSELECT
         SAVE  R3
         LA    R1,lost_disconnected
         CALL  lose_station
         MOVE  answer_owed(RP),0
         RESTORE R3
         FINISH_WITH llc_answer_command
         ENDPROC

* Owe the port's station UA.
llc_agree PROC LEAF
         IC    R1(0),in_control(RL)
         NRI   R1(0),poll_final
         ORI   R1(0),control_ua
         STC   R1(0),answer_owed(RP)
         ENDPROC

llc_refuse PROC LEAF
         LRI   R3(0),control_dm
         FINISH_WITH llc_answer_command
         ENDPROC

* Answer with the response R3(0), which is final if the command was a poll. Changes RP.
llc_answer_command PROC LEAF
         IC    R1(0),in_control(RL)
         NRI   R1(0),poll_final
         OCR   R3(0),R1(0)
         FINISH_WITH llc_answer_stranger
         ENDPROC

* Answer with the control field R3(0), whether or not the sender has a port. Changes RP.
llc_answer_stranger PROC
         RETURN IF=(in_dsap(RL),ZERO)
         STC   R3(0),in_control(RL)
         MOVE  in_length(RL),3
         FREE_FIELD frame_block(G)
         FINISH_WITH llc_echo
         ENDPROC

* Answer the XID of 802.2 itself. Changes RP.
llc_describe_ourselves PROC
         FREE_FIELD frame_block(G)
         LA    R1,2
         CALL  new_block
         ST    R3,frame_block(G)
         LA    R1,llc_types*256+7*llc_one_frame
         STH   R1,block_data(R3)
         MOVE  in_fourth_byte(RL),ieee_xid
         MOVE  in_length(RL),ieee_xid_length
         FINISH_WITH llc_echo
         ENDPROC

* Send the frame back as a response, if it is for a SAP that we have and no other answer waits.
* Changes RP.
llc_echo PROC
         RETURN IF=(lan_answer_waits(RL),NONZERO)
         RETURN IF=(NOT,llc_has_sap)
         IC    R1(0),in_ssap(RL)
         IC    R1(1),in_dsap(RL)
         ORI   R1(1),response_bit
         STH   R1,in_saps(RL)
         ADDRESS R3,lan_in,RL
         ADDRESS R5,lan_waiting,RL
         LRI   R1(0),frame_header_length
         CALL  copy_bytes
         MOVE  lan_answer(RL),frame_block(G)
         ST    0,frame_block(G)
         MOVE  lan_answer_waits(RL),1
         ENDPROC

* TRUE if the frame is for the null SAP, or for that of one of the ports. Changes RP.
llc_has_sap PROC LEAF
         IC    R3(0),in_dsap(RL)
         RETURN TRUE,IF=(Z)
         FOR_EACH_PORT
           RETURN TRUE,IF=(llc_our_sap(RP),EQ,R3(0))
         NEXT_PORT
         ENDPROC FALSE

* --- Responses ---

* The response R3(0). Changes RP.
llc_take_response PROC
         FINISH_WITH llc_take_test_response,IF=(R3(0),EQ,control_test)
         RETURN IF=(RP,ZERO)
         SELECT port_state(RP)
         CASE  llc_asking_xid
           RETURN IF=(R3(0),NE,control_xid)
           IF    (llc_keep_xid),AND,(port_options(RP),ON,port_holds_xid)
             FINISH_WITH llc_hold
           ENDIF
           RETURN IF=(port_options(RP),ON,port_holds_xid)
           MOVE  port_state(RP),llc_connecting
           MOVE  port_polls(RP),1
         CASE  llc_connecting
           FINISH_WITH port_refused,IF=(R3(0),EQ,control_dm)
           RETURN IF=(R3(0),NE,control_ua)
           RETURN IF=(NOT,port_may_deliver)
           CALL  llc_begin_contact
           SET   link_flags(RP),poll_unanswered  IBM's stations wait for the caller's poll
           MOVE  port_polls(RP),1
           MOVE  port_timer(RP),port_reply_time(RP)
         CASE  llc_disconnecting
           IF    (R3(0),EQ,control_ua),OR,(R3(0),EQ,control_dm)
             MOVE  port_state(RP),llc_gone
             CALL  wake_port
           ENDIF
         CASE  port_in_contact
           IF    (R3(0),EQ,control_frmr)
             LA    R1,lost_protocol
             CALL  lose_station
           ELSEIF (R3(0),EQ,control_dm)
             LA    R1,lost_disconnected
             CALL  lose_station
             MOVE  answer_owed(RP),0
           ENDIF
         ENDSELECT
         ENDPROC

* It comes from the null SAP, and serves every port that is calling that station. Changes RP.
llc_take_test_response PROC
         FOR_EACH_PORT
           ADDRESS R3,lan_in+frame_station,RL
           ADDRESS R5,llc_station,RP
           IF    (port_state(RP),EQ,llc_testing),AND,(macs_are_equal)
             CALL  llc_keep_route
             MOVE  port_state(RP),llc_connecting
             IF    (port_options(RP),ON,port_asks_xid)
               MOVE  port_state(RP),llc_asking_xid
             ENDIF
             MOVE  port_polls(RP),1
             CALL  lan_give_turn
           ENDIF
         NEXT_PORT
         ENDPROC

* --- Parts of these ---

llc_begin_contact PROC
         MOVE  port_state(RP),port_in_contact
         CALL  note_progress
         MOVE  port_polls(RP),0
         STC   R1(0),answer_owed(RP)
         MOVE  port_timer(RP),port_pause(RP)
         FINISH_WITH report_contact
         ENDPROC

* TRUE if a station that calls has a port, its own or one for any station. Returns it in RP.
llc_find_caller PROC
         IF    (RP,ZERO)
           LA    R3,zero_mac
           LH    R5,in_saps(RL)
           LRI   R5(1),0
           RETURN FALSE,IF=(NOT,llc_find_port)
           RETURN FALSE,IF=(in_ssap(RL),ZERO)
           MOVE  llc_saps(RP),in_saps(RL)
           ADDRESS R3,lan_in+frame_station,RL
           CALL  llc_bind
           CALL  lan_give_turn
         ENDIF
         IF    (port_state(RP),EQ,llc_waiting)  how long it stays this station's
           MOVE  port_timer(RP),port_reply_time(RP)
         ENDIF
         RETURN FALSE,IF=(port_flags(RP),ON,port_closing)
         ENDPROC TRUE

* Turn the frame's route into the way back: no broadcast, and the other direction.
turn_route_back PROC LEAF
         LH    R1,in_route(RL)
         NRI   R1(0),route_length_bits
         IF    (Z)
           LA    R1,route_direction
         ENDIF
         XRI   R1(1),route_direction
         STH   R1,in_route(RL)
         ENDPROC

llc_keep_route PROC LEAF
         ADDRESS R3,in_route,RL
         ADDRESS R5,llc_route,RP
         LRI   R1(0),longest_route
         FINISH_WITH copy_bytes
         ENDPROC

* TRUE if the frame has information that fits a buffer, which is now port_xid.
llc_keep_xid PROC
         RETURN FALSE,IF=(in_length(RL),LE,3)
         RETURN FALSE,IF=(in_length(RL),GT,3+data_room)
         FREE_FIELD port_xid(RP)
         ADDRESS R3,in_fourth_byte,RL
         L     R5,frame_block(G)
         IF    (C)                 the first byte joins the others
           MOVE  block_data-1(R5),in_fourth_byte(RL)
           ADDRESS R3,block_data-1,R5
         ENDIF
         LH    R1,in_length(RL)
         SRI   R1(1),3
         CALL  block_of_bytes
         ST    R3,port_xid(RP)
         ENDPROC TRUE
