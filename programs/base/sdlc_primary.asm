* The SDLC primary station. RP is the port, and RL the line.
*
* One station at a time has a poll to answer. On a half-duplex line the poll is the last of its
* frames, and the same command takes the first of the answer. On a duplex line the poll is the
* first, a Receive is always outstanding, and I-frames go on while the answer comes in.
* Whatever was sent up to a poll and is not acknowledged by its final frame is sent again.

* port_state, besides port_in_contact
sdlc_held             EQU   0       it has sent its XID, and the program has yet to call it
sdlc_asking_xid       EQU   1
sdlc_setting_mode     EQU   2
sdlc_disconnecting    EQU   3
sdlc_probing          EQU   4

port     DSECT
                      ORG   numbered_end
frames_to_check       DS    X       that the answer to the poll should still acknowledge
         CSECT

most_frames           EQU   16      a station that sends more for one poll is not answering it

         DS    0F
sdlc_primary_driver DC A(line_kick,sdlc_reset,line_tick,line_close)
         DC    A(sdlc_primary_mode,sdlc_serve,sdlc_ended,sdlc_received)

sdlc_primary_mode PROC LEAF
         MOVE  mode_control0(R3),mode_primary
         FINISH_WITH sdlc_mode
         ENDPROC

sdlc_reset PROC LEAF
         MOVE  port_state(RP),sdlc_setting_mode
         IF    (port_options(RP),ON,port_asks_xid)
           MOVE  port_state(RP),sdlc_asking_xid
         ELSEIF (port_options(RP),ON,port_probes)
           MOVE  port_state(RP),sdlc_probing
         ENDIF
         MOVE  frames_to_check(RP),0
         FINISH_WITH reset_numbers
         ENDPROC

* --- Sending ---

* Go round the ring until a port has a frame to send.
sdlc_serve PROC
         IF    (line_options(RL),ON,line_duplex),AND,(line_flags(RL),OFF,line_listening)
           CALL  sdlc_listen
         ENDIF
         LOOP
           WHILE (port_flags(RP),ON,port_silent),AND,(line_polled(RL),NE,RP)
             CALL  port_detach
             L     RP,medium_turn(RL)
             RETURN IF=(Z)
             RETURN IF=(medium_closing(RL),NONZERO)
           ENDLOOP
           RETURN IF=(sdlc_pick_frame)
           L     RP,port_ring(RP)
         UNTIL (RP,EQ,medium_turn(RL))
         ENDPROC

* TRUE if the port had a frame to send, which is now on its way.
sdlc_pick_frame PROC
         RETURN FALSE,IF=(port_rest(RP),NONZERO)
         IF    (port_flags(RP),ON,port_closing)
           RETURN FALSE,IF=(line_polled(RL),NONZERO)
           IF    (port_state(RP),NE,sdlc_disconnecting)
             MOVE  port_state(RP),sdlc_disconnecting
             CALL  note_progress
           ENDIF
           LRI   R3(0),control_disc
           CALL  sdlc_poll_without_data
           RETURN TRUE
         ENDIF
         IF    (port_state(RP),EQ,port_in_contact)
           CALL  sdlc_next_block
           IF    (C)
             CALL  sdlc_send_block
             RETURN TRUE
           ENDIF
         ENDIF
         IF    (port_polls(RP),ZERO),OR,(line_polled(RL),NONZERO)
           RETURN FALSE
         ENDIF

         SELECT port_state(RP)
         CASE  port_in_contact
           SUBTRACT port_polls(RP),1
           CALL  sdlc_supervisory
         CASE  sdlc_held
           RETURN FALSE
         OTHERWISE
           LRI   R3(0),control_snrm
           IF    (R1(0),EQ,sdlc_asking_xid)
             LRI   R3(0),control_xid
           ELSEIF (R1(0),EQ,sdlc_probing)
             LRI   R3(0),control_disc
           ELSEIF (port_options(RP),ON,port_initializes)
             LRI   R3(0),control_sim
           ENDIF
           MOVE  port_polls(RP),0
         ENDSELECT
         CALL  sdlc_poll_without_data
         ENDPROC TRUE

* Send the block R3, or first the poll that must go before it.
sdlc_send_block PROC
         MOVE  port_polls(RP),port_eagerness(RP)
         IF    (line_options(RL),ON,line_duplex)
           IF    (line_polled(RL),ZERO)
             FINISH_WITH sdlc_poll_with_block,IF=(sdlc_may_imply_ready)
             CALL  sdlc_supervisory
             FINISH_WITH sdlc_poll_without_data
           ENDIF
         ELSE
           IF    (NOT,sdlc_more_follow),AND,(sdlc_may_imply_ready)
             FINISH_WITH sdlc_poll_with_block
           ENDIF
           ST    RP,medium_turn(RL)  the turn stays here until the poll has gone
         ENDIF
         CALL  sdlc_prepare_information
         LA    R3,transmit_data*256+any_address
         FINISH_WITH sdlc_transmit
         ENDPROC

sdlc_poll_with_block PROC
         CALL  sdlc_prepare_information
         MOVE  psa_second_offset(RL),data_offset
         MOVE  psa_second_count(RL),data_room
         MOVE  psa_second_buffer(RL),medium_chain(RL)
         LRI   R3(0),transmit_data
         FINISH_WITH sdlc_poll
         ENDPROC

* Poll with the control field R3(0).
sdlc_poll_without_data PROC
         STC   R3(0),psa_sent_control(RL)
         LR    R5,RL
         CALL  line_offer_chain
         LRI   R3(0),transmit_control
         FINISH_WITH sdlc_poll
         ENDPROC

* Start the command R3(0) as a poll. The next port has the next turn.
sdlc_poll PROC LEAF
         SET   psa_sent_control(RL),poll_final
         ST    RP,line_polled(RL)
         MOVE  medium_turn(RL),port_ring(RP)
         MOVE  frames_to_check(RP),frames_out(RP)
         MOVE  port_timer(RP),0
         MOVE  line_frames_left(RL),most_frames
         LRI   R3(1),any_address+answer_requested
         IF    (line_options(RL),OFF,line_duplex)
           SET   line_flags(RL),line_listening
           ORI   R3(1),turn_line_around+receive_area_assigned
         ENDIF
         FINISH_WITH sdlc_transmit
         ENDPROC

* --- Receiving ---

* The even interface has status. A half-duplex line rejects a Transmit while a late frame waits to
* be received.
sdlc_ended PROC LEAF
         IF    (psa_lcs(RL),EQ,lcs_rejected)
           IF    (line_options(RL),OFF,line_duplex),AND,(psa_command(RL),LT,receive_command)
             FINISH_WITH sdlc_listen
           ENDIF
           FINISH_WITH line_fail
         ENDIF
         IF    (line_options(RL),OFF,line_duplex),AND,(line_flags(RL),ON,line_listening)
           LR    R5,RL
           FINISH_WITH sdlc_received
         ENDIF
         ENDPROC

* The PSA at R5 has the status of a command that receives.
sdlc_received PROC
         FINISH_WITH line_fail,IF=(psa_lcs(R5),EQ,lcs_rejected)
         L     RP,line_polled(RL)
         CALL  sdlc_what_came
         RETURN IF=(R3(0),EQ,heard_part)
         IF    (RP,ZERO)
           IF    (R3(0),EQ,heard_nothing)
             FINISH_WITH sdlc_end_poll
           ELSEIF (R3(0),EQ,heard_frame),AND,(psa_received_control(R5),ON,poll_final)
             FINISH_WITH sdlc_end_poll
           ENDIF
           FINISH_WITH sdlc_hear_more
         ENDIF

         FINISH_WITH sdlc_no_answer,IF=(R3(0),EQ,heard_nothing)
         IF    (R3(0),EQ,heard_frame),AND,(sdlc_is_from_station)
           IC    R3(0),psa_received_control(R5)
           SAVE  R3
           CALL  sdlc_take_frame
           RESTORE R3
           IF    (R3(0),ON,poll_final)
             CALL  sdlc_end_poll
             FINISH_WITH sdlc_answered
           ENDIF
         ELSE
           ADD   port_bad_frames(RP),1
         ENDIF
         SUBTRACT line_frames_left(RL),1
         FINISH_WITH sdlc_no_answer,IF=(Z)
         FINISH_WITH sdlc_hear_more
         ENDPROC

* TRUE if the frame in the PSA at R5 is the port's. A station that was asked as all stations are
* tells its address so. Keeps R5.
sdlc_is_from_station PROC LEAF
         RETURN TRUE,IF=(psa_received_address(R5),EQ,port_address(RP))
         RETURN FALSE,IF=(port_address(RP),NE,all_stations)
         MOVE  port_address(RP),psa_received_address(R5)
         ENDPROC TRUE

sdlc_hear_more PROC LEAF
         RESET line_flags(RL),line_overflowed
         FINISH_WITH sdlc_listen
         ENDPROC

* No answer is awaited any longer.
sdlc_end_poll PROC LEAF
         ST    0,line_polled(RL)
         RESET line_flags(RL),line_overflowed
         FINISH_WITH sdlc_listen,IF=(line_options(RL),ON,line_duplex)
         ENDPROC

sdlc_no_answer PROC
         CALL  sdlc_end_poll
         SELECT port_state(RP)
         CASE  port_in_contact
           SET   link_flags(RP),poll_unanswered
           SET   port_polls(RP),1
           FINISH_WITH retry
         CASE  sdlc_disconnecting
           IF    (port_flags(RP),ON,port_insists),AND,(may_retry)
             RETURN
           ENDIF
           SET   port_flags(RP),port_unanswered
         ENDSELECT
         FINISH_WITH sdlc_answered
         ENDPROC

* The station's turn is over.
sdlc_answered PROC
         SELECT port_state(RP)
         CASE  port_in_contact
           MOVE  port_timer(RP),port_pause(RP)
           RESET link_flags(RP),poll_unanswered
           IF    (frames_to_check(RP),NONZERO)
             MOVE  frames_out(RP),0
             FINISH_WITH retry,IF=(link_flags(RP),OFF,station_busy)
           ENDIF
           CALL  note_progress
         CASE  sdlc_disconnecting
           CALL  port_detach
         CASE  sdlc_asking_xid,sdlc_probing,sdlc_setting_mode
           RETURN IF=(port_polls(RP),NONZERO)  a step of the call that succeeds leaves a poll owing
           CALL  sdlc_reset
           CALL  retry
           STH   0,port_rest(RP)   calls are slow enough without
           CALL  call_later
         ENDSELECT
         ENDPROC

* A good frame from the station polled, with the control field R3(0). R5 is its PSA.
sdlc_take_frame PROC
         NRI   R3(0),X'FF'-poll_final
         SELECT port_state(RP)
         CASE  port_in_contact
           IF    (R3(0),ON,not_information),AND,(R3(0),ON,unnumbered)
             FINISH_WITH sdlc_take_unnumbered
           ENDIF
           SAVE  R3
           CALL  sdlc_take_numbered
           LESSEN frames_to_check(RP),R3(0)
           RESTORE R3
           NRI   R3(0),supervisory_code
           IF    (R3(0),EQ,control_rej)  go back when its turn ends
             MOVE  frames_to_check(RP),frames_out(RP)
           ENDIF
         CASE  sdlc_asking_xid
           FINISH_WITH sdlc_take_xid,IF=(R3(0),EQ,control_xid)
         CASE  sdlc_probing
           RETURN IF=(port_polls(RP),NONZERO)
           FINISH_WITH port_refused,IF=(R3(0),EQ,control_rim)
           MOVE  port_state(RP),sdlc_setting_mode
           MOVE  port_polls(RP),1
         CASE  sdlc_setting_mode
           RETURN IF=(port_flags(RP),ON,port_closing)
           RETURN IF=(port_polls(RP),NONZERO)  it answers a poll from before the call
           FINISH_WITH port_refused,IF=(R3(0),NE,control_ua)
           RETURN IF=(NOT,port_may_deliver)
           MOVE  port_state(RP),port_in_contact
           MOVE  port_polls(RP),1
           FINISH_WITH report_contact
         CASE  sdlc_disconnecting
           RETURN IF=(R3(0),EQ,control_ua)
           SET   port_flags(RP),port_unanswered
         ENDSELECT
         ENDPROC

* The station in contact has sent the response R3(0).
sdlc_take_unnumbered PROC LEAF
         SELECT R3(0)
         CASE  control_ua,control_ui   UA is a late answer to a repeated SNRM
           RETURN
         CASE  control_dm,control_rd,control_rim
           LA    R1,lost_disconnected
         OTHERWISE
           LA    R1,lost_protocol
         ENDSELECT
         FINISH_WITH lose_station
         ENDPROC

* The PSA at R5 has the answer to XID, for which one buffer is reserved.
sdlc_take_xid PROC
         RETURN IF=(line_flags(RL),ON,line_overflowed)
         IF    (psa_scf(R5),ON,scf_data_stored)
           IF    (psa_last_buffer(R5),NE,medium_chain(RL))
             LA    R1,lost_too_large
             FINISH_WITH lose_station
           ENDIF
           CALL  line_take_block
           ST    R3,port_xid(RP)
         ENDIF
         IF    (port_options(RP),ON,port_holds_xid)
           RETURN IF=(port_xid(RP),ZERO)
           MOVE  port_state(RP),sdlc_held
           FINISH_WITH report_identity
         ENDIF
         MOVE  port_state(RP),sdlc_setting_mode
         MOVE  port_polls(RP),1
         ENDPROC
