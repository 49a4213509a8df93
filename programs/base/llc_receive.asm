* The numbered LLC frames that arrive. RL is the LAN. The frame is in lan_in and frame_block, which
* is zeroed by whatever keeps it. RP is the port whose station and SAPs it has, or zero.

in_length             EQU   lan_in+frame_pdu_length,2
in_saps               EQU   lan_in+frame_saps,2
in_dsap               EQU   lan_in+frame_dsap
in_ssap               EQU   lan_in+frame_ssap
in_control            EQU   lan_in+frame_control
in_fourth_byte        EQU   lan_in+frame_fourth
in_route              EQU   lan_in+frame_route,2

* Changes RP.
llc_receive PROC
         ADDRESS R3,lan_in+frame_station,RL
         LH    R5,in_saps(RL)
         NRI   R5(1),X'FF'-response_bit
         CALL  lan_give_turn,IF=(llc_find_port)
         IC    R3(0),in_control(RL)
         IF    (R3(0),ON,not_information),AND,(R3(0),ON,unnumbered)
           FINISH_WITH llc_take_unnumbered
         ENDIF
         RETURN IF=(in_length(RL),LT,4)
         IF    (RP,ZERO),OR,(port_state(RP),LT,llc_connecting)
           FINISH_WITH llc_take_stray
         ENDIF
         FINISH_WITH llc_take_numbered,IF=(port_state(RP),EQ,port_in_contact)
         ENDPROC

* There is no connection. A poll is told so.
llc_take_stray PROC
         RETURN IF=(in_fourth_byte(RL),OFF,llc_poll_final)
         RETURN IF=(in_ssap(RL),ON,response_bit)
         CALL  turn_route_back
         LRI   R3(0),control_dm+poll_final
         FINISH_WITH llc_answer_stranger
         ENDPROC

* An impossible N(R) is usually just late, so its frame is only dropped.
llc_take_numbered PROC
         SET   link_flags(RP),mode_has_been_used
         IC    R3(0),in_fourth_byte(RL)
         NRI   R3(0),X'FF'-llc_poll_final
         LRI   R5(0),llc_one_frame
         IF    (NOT,take_acknowledgement)
           ADD   port_bad_frames(RP),1
           RETURN
         ENDIF
         CALL  llc_start_timer,IF=(R3(0),NONZERO)
         IF    (in_fourth_byte(RL),ON,llc_poll_final)
           IF    (in_ssap(RL),OFF,response_bit)
             SET   link_flags(RP),final_due
           ELSEIF (link_flags(RP),ON,poll_unanswered)
             RESET link_flags(RP),poll_unanswered+station_busy
             MOVE  frames_out(RP),0
             CALL  llc_start_timer
             CALL  note_progress,IF=(frames_ever_out(RP),ZERO)
           ENDIF
         ENDIF

         IC    R3(0),in_control(RL)
         FINISH_WITH llc_take_information,IF=(R3(0),OFF,not_information)
         NRI   R3(0),supervisory_code
         SELECT R3(0)
         CASE  control_rr
           RETURN IF=(link_flags(RP),OFF,station_busy)
         CASE  control_rej
           ADD   port_retries(RP),1
         CASE  control_rnr
           SET   link_flags(RP),station_busy
           CALL  note_progress
           FINISH_WITH llc_start_timer
         OTHERWISE
           LA    R1,lost_protocol
           FINISH_WITH lose_station
         ENDSELECT
         RESET link_flags(RP),station_busy
         MOVE  frames_out(RP),0
         ENDPROC

* The I-frame numbered R3(0). One that is early gets REJ. One that has come before is only
* acknowledged: REJ would bring more copies, and they more REJs.
llc_take_information PROC
         SET   link_flags(RP),number_due
         IC    R1(0),next_expected(RP)
         SCR   R3(0),R1(0)
         IF    (NZ)
           ADD   port_bad_frames(RP),1
           IF    (R3(0),OFF,X'80'),AND,(link_flags(RP),OFF,gap_noted)
             FINISH_WITH llc_note_gap
           ENDIF
           RETURN
         ENDIF
         FINISH_WITH llc_note_gap,IF=(NOT,port_may_deliver)
         LH    R5,in_length(RL)
         SRI   R5(1),4
         IF    (port_largest(RP),LT,R5)
           LA    R1,lost_too_large
           FINISH_WITH lose_station
         ENDIF
         ADD   next_expected(RP),llc_one_frame
         RESET link_flags(RP),gap_noted+reject_due
         L     R3,frame_block(G)
         RETURN IF=(Z)
         ST    0,frame_block(G)
         FINISH_WITH port_pass_on
         ENDPROC

* A frame is missing. The timer must not run longer than for a reply.
llc_note_gap PROC LEAF
         SET   link_flags(RP),gap_noted+reject_due
         MOVE  llc_rejects(RP),0
         IF    (port_timer(RP),GT,port_reply_time(RP))
           MOVE  port_timer(RP),port_reply_time(RP)
         ENDIF
         ENDPROC
