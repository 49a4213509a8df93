* What the SDLC primary and secondary stations have in common: normal response mode, modulo 8. RP is
* the port, and RL the line.

* Control fields, without the poll/final bit. LLC has most of them too.
poll_final            EQU   X'10'
not_information       EQU   X'01'   off in an I-frame
unnumbered            EQU   X'02'   with not_information: off in a supervisory frame
receive_number        EQU   X'E0'
send_number           EQU   X'0E'
supervisory_code      EQU   X'0F'
control_rr            EQU   X'01'
control_rnr           EQU   X'05'
control_rej           EQU   X'09'
control_ui            EQU   X'03'
control_sim           EQU   X'07'
control_rim           EQU   X'07'
control_dm            EQU   X'0F'
control_disc          EQU   X'43'
control_rd            EQU   X'43'
control_ua            EQU   X'63'
control_sabme         EQU   X'6F'
control_snrm          EQU   X'83'
control_frmr          EQU   X'87'
control_xid           EQU   X'AF'
control_test          EQU   X'E3'
all_stations          EQU   X'FF'

* Numbers and counts of frames are kept where N(R) stands in a control field.
one_frame             EQU   X'20'

* link_flags
station_busy          EQU   X'80'   it has sent RNR
poll_unanswered       EQU   X'40'   ask before sending more
told_not_ready        EQU   X'20'   our last supervisory frame was RNR
reject_due            EQU   X'10'   the next is to be REJ
mode_has_been_used    EQU   X'01'   a numbered frame has come since the mode was set

text_time_out         EQU   600     ticks in which a buffer must fill

* Fill in the Set Mode data R3.
sdlc_mode PROC LEAF
         MOVE  mode_line_control(R3),control_sdlc+prefix_length
         MOVE  mode_text_time_out(R3),text_time_out
         SET   mode_control0(R3),mode_idle_flags
         IF    (line_options(RL),ON,line_duplex)
           SET   mode_control0(R3),mode_duplex
         ENDIF
         ENDPROC

* --- Sending ---

* Return in R3 the next block that the window allows, or zero with the Z latch.
sdlc_next_block PROC LEAF
         LA    R3,0
         IF    (link_flags(RP),OFF,station_busy+poll_unanswered)
           IC    R5(0),frames_out(RP)
           SHIFT_RIGHT R5(0),5
           IF    (R5(0),LT,port_window(RP))
             L     R3,port_head(RP)
             WHILE (R3,NONZERO),AND,(R5(0),NONZERO)
               L     R3,block_next(R3)
               SRI   R5(0),1
             ENDLOOP
           ENDIF
         ENDIF
         LR    R3,R3
         ENDPROC

* TRUE if the window allows another block after R3, which is the next. Keeps R3.
sdlc_more_follow PROC LEAF
         RETURN FALSE,IF=(block_next(R3),ZERO)
         IC    R5(0),frames_out(RP)
         SHIFT_RIGHT R5(0),5
         ARI   R5(0),1
         RETURN TRUE,IF=(R5(0),LT,port_window(RP))
         ENDPROC FALSE

* TRUE if an I-frame may end our turn, which would also mean RR. Keeps R3.
sdlc_may_imply_ready PROC LEAF
         RETURN FALSE,IF=(link_flags(RP),ON,told_not_ready+reject_due)
         FINISH_WITH port_may_deliver
         ENDPROC

* Put the block R3 in the even PSA as the next I-frame.
sdlc_prepare_information PROC LEAF
         IC    R1(0),oldest_unacknowledged(RP)
         IC    R5(0),frames_out(RP)
         ACR   R1(0),R5(0)
         SHIFT_RIGHT R1(0),4
         IC    R1(1),next_expected(RP)
         OCR   R1(0),R1(1)
         STC   R1(0),psa_sent_control(RL)
         ARI   R5(0),one_frame
         STC   R5(0),frames_out(RP)
         IF    (R5(0),GE,frames_ever_out(RP))
           STC   R5(0),frames_ever_out(RP)
         ENDIF
         FINISH_WITH line_offer_block
         ENDPROC

* Return in R3(0) the code RR, RNR or REJ, for SDLC or LLC. Keeps R3(1).
choose_supervisory PROC
         IF    (port_may_deliver)
           LRI   R3(0),control_rr
           IF    (link_flags(RP),ON,reject_due)
             LRI   R3(0),control_rej
           ENDIF
           RESET link_flags(RP),told_not_ready+reject_due
         ELSE
           LRI   R3(0),control_rnr
           SET   link_flags(RP),told_not_ready
         ENDIF
         ENDPROC

* Return in R3(0) the control field RR, RNR or REJ.
sdlc_supervisory PROC
         CALL  choose_supervisory
         IC    R1(0),next_expected(RP)
         OCR   R3(0),R1(0)
         ENDPROC

* Start the command R3(0) with the modifiers R3(1), for the port's station.
sdlc_transmit PROC LEAF
         STC   R3(1),psa_modifiers(RL)
         MOVE  psa_sent_address(RL),port_address(RP)
         LCR   R1(0),R3(0)
         FINISH_WITH line_start_even
         ENDPROC

* --- Receiving ---

* Start a Receive.
sdlc_listen PROC LEAF
         LRI   R3(0),receive_command
         FINISH_WITH sdlc_receive
         ENDPROC

* Start the command R3(0) on the interface that receives. It is timed while a poll awaits its
* answer, and whenever it keeps a half-duplex primary from sending.
sdlc_receive PROC
         SET   line_flags(RL),line_listening
         LR    R5,RL
         IF    (line_options(RL),ON,line_duplex)
           ARI   R5(1),line_odd_psa
         ENDIF
         CALL  line_offer_chain
         LRI   R3(1),any_address
         IF    (line_polled(RL),NONZERO),OR,(line_options(RL),OFF,line_duplex+line_secondary)
           ORI   R3(1),answer_requested
         ENDIF
         STC   R3(1),psa_modifiers(R5)
         LCR   R1(0),R3(0)
         FINISH_WITH line_start_even,IF=(R5,EQ,RL)
         FINISH_WITH line_start_odd
         ENDPROC

* What a command that receives can come to
heard_nothing         EQU   0
heard_frame           EQU   1
heard_damage          EQU   2
heard_part            EQU   3       the rest is being received over the beginning

* Return in R3(0) what the status in the PSA at R5 says. Keeps R5, but for heard_part.
sdlc_what_came PROC
         RESET line_flags(RL),line_listening
         LRI   R3(0),heard_nothing
         RETURN IF=(psa_lcs(R5),EQ,lcs_time_out)
         IC    R3(0),psa_scf(R5)
         NRI   R3(0),scf_abort+scf_service+scf_overrun+scf_end_of_message
         IF    (R3(0),EQ,scf_service+scf_end_of_message)
           LRI   R3(0),heard_frame
         ELSEIF (R3(0),EQ,scf_service)
           SET   line_flags(RL),line_overflowed
           LRI   R3(0),receive_continue
           CALL  sdlc_receive
           LRI   R3(0),heard_part
         ELSE
           LRI   R3(0),heard_damage
         ENDIF
         ENDPROC

* Take the numbered frame of the PSA at R5. Returns in R3(0) the blocks that it acknowledged, in
* units of one_frame. Contact may be lost over it.
sdlc_take_numbered PROC
         SAVE  R5
         IC    R3(0),psa_received_control(R5)
         NRI   R3(0),receive_number
         LRI   R5(0),one_frame
         IF    (NOT,take_acknowledgement)
           LA    R1,lost_protocol
           CALL  lose_station
           LRI   R3(0),0
           RETURN
         ENDIF
         SAVE  R3
         RESTORE R5
         IC    R3(0),psa_received_control(R5)
         IF    (R3(0),OFF,not_information)
           CALL  sdlc_take_information
         ELSE
           NRI   R3(0),supervisory_code
           SELECT R3(0)
           CASE  control_rr,control_rej
             RESET link_flags(RP),station_busy
           CASE  control_rnr
             SET   link_flags(RP),station_busy
           OTHERWISE
             LA    R1,lost_protocol
             CALL  lose_station
           ENDSELECT
         ENDIF
         RESTORE R3
         ENDPROC

* Take the I-frame of the PSA at R5, whose control field is R3(0). One that is out of order, or for
* which there is no room, is dropped and will come again.
sdlc_take_information PROC
         IF    (R3(0),ON,poll_final)
           RESET link_flags(RP),station_busy
         ENDIF
         NRI   R3(0),send_number
         SHIFT_LEFT R3(0),4
         IF    (R3(0),NE,next_expected(RP))
           ADD   port_bad_frames(RP),1
           IF    (line_options(RL),ON,line_duplex)  half-duplex stations need not know REJ
             SET   link_flags(RP),reject_due
           ENDIF
           RETURN
         ENDIF
         IF    (line_flags(RL),OFF,line_overflowed)
           LR    R3,R5
           RETURN IF=(NOT,port_may_deliver)
           ADD   next_expected(RP),one_frame
           RESET link_flags(RP),reject_due
           CALL  note_progress
           MOVE  port_polls(RP),port_eagerness(RP)
           RETURN IF=(psa_scf(R3),OFF,scf_data_stored)
           LR    R5,R3
           CALL  line_take_block
           FINISH_WITH port_pass_on,IF=(block_length(R3),LE,port_largest(RP))
           CALL  free_block
         ENDIF
         LA    R1,lost_too_large
         FINISH_WITH lose_station
         ENDPROC
