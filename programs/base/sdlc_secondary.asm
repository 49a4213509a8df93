* The SDLC secondary station, of which a line has one. RP is the port, and RL the line. A program
* that needs it copies this file itself.
*
* It listens whenever it is not answering a poll. A poll's N(R) is the checkpoint from which blocks
* are sent again. port_round_pause, if not zero, is how long the primary may be silent.

secondary_disconnected EQU  0       port_state, besides port_in_contact

         DS    0F
sdlc_secondary_driver DC A(line_kick,secondary_reset,line_tick,line_close)
         DC    A(secondary_mode,secondary_serve,secondary_ended,secondary_received)

secondary_mode PROC LEAF
         SET   line_options(RL),line_secondary
         FINISH_WITH sdlc_mode
         ENDPROC

secondary_reset PROC LEAF
         MOVE  port_state(RP),secondary_disconnected
         MOVE  answer_owed(RP),0
         FINISH_WITH reset_numbers
         ENDPROC

secondary_serve PROC
         IF    (port_flags(RP),ON,port_closing)
           RESET line_flags(RL),line_answering
           FINISH_WITH port_detach
         ENDIF
         IF    (port_state(RP),EQ,port_in_contact),AND,(secondary_is_forsaken)
           LA    R1,lost_no_reply
           CALL  lose_station
         ENDIF
         IF    (line_flags(RL),ON,line_answering)
           CALL  secondary_answer
           RETURN IF=(line_options(RL),OFF,line_duplex)
         ENDIF
         FINISH_WITH secondary_listen,IF=(line_flags(RL),OFF,line_listening)
         ENDPROC

* TRUE if the primary has been silent for too long.
secondary_is_forsaken PROC LEAF
         IF    (port_round_pause(RP),NONZERO),AND,(port_rest(RP),ZERO)
           RETURN TRUE
         ENDIF
         ENDPROC FALSE

* This Receive may last for ever, so it does not count as busy.
secondary_listen PROC
         CALL  sdlc_listen
         IF    (line_options(RL),OFF,line_duplex)
           RESET line_flags(RL),line_busy
         ENDIF
         ENDPROC

* Send the next frame of the answer to a poll.
secondary_answer PROC
         IC    R3(0),answer_owed(RP)
         IF    (NZ)
           MOVE  answer_owed(RP),0
         ELSEIF (port_state(RP),NE,port_in_contact)
           LRI   R3(0),control_dm
         ELSE
           CALL  sdlc_next_block
           IF    (C)
             IF    (sdlc_more_follow),OR,(NOT,sdlc_may_imply_ready)
               CALL  sdlc_prepare_information
               LA    R3,transmit_data*256
               FINISH_WITH sdlc_transmit
             ENDIF
             CALL  sdlc_prepare_information
             LRI   R3(0),transmit_data
             FINISH_WITH secondary_send_final
           ENDIF
           CALL  sdlc_supervisory
         ENDIF
         STC   R3(0),psa_sent_control(RL)
         LRI   R3(0),transmit_control
         FINISH_WITH secondary_send_final
         ENDPROC

* Start the command R3(0) for the frame that ends the answer.
secondary_send_final PROC LEAF
         SET   psa_sent_control(RL),poll_final
         RESET line_flags(RL),line_answering
         LRI   R3(1),turn_line_around
         FINISH_WITH sdlc_transmit
         ENDPROC

* The even interface has status. A half-duplex line rejects a Transmit if the primary has given up
* waiting and is sending again.
secondary_ended PROC LEAF
         IF    (psa_lcs(RL),EQ,lcs_rejected)
           IF    (line_options(RL),ON,line_duplex),OR,(psa_command(RL),GE,receive_command)
             FINISH_WITH line_fail
           ENDIF
           RESET line_flags(RL),line_answering
         ELSEIF (line_options(RL),OFF,line_duplex),AND,(line_flags(RL),ON,line_listening)
           LR    R5,RL
           FINISH_WITH secondary_received
         ENDIF
         ENDPROC

* The PSA at R5 has the status of a command that receives. RP is zero if the port has gone.
secondary_received PROC
         FINISH_WITH line_fail,IF=(psa_lcs(R5),EQ,lcs_rejected)
         CALL  sdlc_what_came
         RETURN IF=(R3(0),EQ,heard_part)
         IF    (RP,NONZERO),AND,(R3(0),EQ,heard_frame),AND,(secondary_is_addressed)
           MOVE  port_rest(RP),port_round_pause(RP)
           IC    R3(0),psa_received_control(R5)
           SAVE  R3
           CALL  secondary_take_frame
           RESTORE R3
           IF    (R3(0),ON,poll_final)
             SET   line_flags(RL),line_answering
             MOVE  frames_out(RP),0
           ENDIF
         ENDIF
         RESET line_flags(RL),line_overflowed
         IF    (line_options(RL),ON,line_duplex),OR,(line_flags(RL),OFF,line_answering)
           FINISH_WITH secondary_listen
         ENDIF
         ENDPROC

* TRUE if the frame in the PSA at R5 is for us. Keeps R5.
secondary_is_addressed PROC LEAF
         RETURN TRUE,IF=(psa_received_address(R5),EQ,port_address(RP))
         RETURN TRUE,IF=(psa_received_address(R5),EQ,all_stations)
         ENDPROC FALSE

* A good frame for us, with the control field R3(0). R5 is its PSA.
secondary_take_frame PROC
         NRI   R3(0),X'FF'-poll_final
         IF    (R3(0),OFF,not_information),OR,(R3(0),OFF,unnumbered)
           RETURN IF=(port_state(RP),NE,port_in_contact)
           SET   link_flags(RP),mode_has_been_used
           FINISH_WITH sdlc_take_numbered
         ENDIF
         SELECT R3(0)
         CASE  control_snrm,control_sim
           FINISH_WITH secondary_set_mode
         CASE  control_disc
           IF    (port_state(RP),EQ,port_in_contact)
             LA    R1,lost_disconnected
             CALL  lose_station
           ENDIF
           MOVE  answer_owed(RP),control_ua
         CASE  control_xid,control_test
           STC   R3(0),answer_owed(RP)
         ENDSELECT
         ENDPROC

* If no numbered frame has come since the last time, it is our UA that was lost.
secondary_set_mode PROC
         IF    (link_flags(RP),ON,mode_has_been_used)
           LA    R1,lost_protocol
           CALL  lose_station
         ENDIF
         RETURN IF=(port_flags(RP),ON,port_closing)
         MOVE  answer_owed(RP),control_ua
         MOVE  port_rest(RP),port_round_pause(RP)
         RETURN IF=(port_state(RP),EQ,port_in_contact)
         MOVE  port_state(RP),port_in_contact
         FINISH_WITH report_contact
         ENDPROC
