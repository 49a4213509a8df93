* BSC, through the scanner's NCP BSC commands: a point-to-point line with contention, or the control
* station of a multipoint line. This file starts things; bsc_status.asm has what the replies lead to.
* RP is the port, and RL the line. line_polled is the port that is in a conversation, from the bid,
* poll or selection up to EOT.

port                  DSECT
                      ORG   port_protocol
bsc_step              DS    X       what the command in hand is for
bsc_bidding           EQU   0       ENQ or selection
bsc_sending           EQU   1
bsc_asking            EQU   2       ENQ, for the reply to text
bsc_after_wack        EQU   3       ENQ again
bsc_polling           EQU   4
bsc_receiving         EQU   5       the station has the line
bsc_quitting          EQU   6       nothing: EOT is due
bsc_ending            EQU   7
bsc_expected_ack      DS    X       MODACK1 or zero
bsc_present_ack       DS    X       TCACK0 or TCACK1, for the last good block from the station
bsc_reply             DS    X       our last, which ENQ brings again. TCWACK is open to change
bsc_blocks_left       DS    X       in this conversation, of port_window
bsc_yielding          DS    X       no bid until port_timer has run out
bsc_was_polled        DS    X       its last turn was a poll, so the next may be a selection
bsc_poll_count        DS    X
bsc_poll_characters   DS    XL7
bsc_select_count      DS    X
bsc_select_characters DS    XL7
                      CSECT

* The two kinds have a table each, so that they cannot share a line.
         DS    0F
bsc_driver DC  A(line_kick,bsc_reset,line_tick,line_close,bsc_mode,bsc_serve,bsc_ended)
bsc_multipoint_driver DC A(line_kick,bsc_reset,line_tick,line_close,bsc_mode,bsc_serve,bsc_ended)

* R3 is the Open block. Returns R1 as open_port does.
open_bsc_port PROC
         RETURN bad_parameter,IF=(port_options(RP),ON,X'FF'-option_wait-option_normal_text-option_ascii)
         LA    R5,bsc_driver
         FINISH_WITH put_on_scanner_line,IF=(port_address(RP),ZERO)
         IF    (open_polling(R3),ZERO),OR,(open_polling(R3),GE,addressing_length)
           RETURN bad_parameter
         ELSEIF (open_selection(R3),ZERO),OR,(open_selection(R3),GE,addressing_length)
           RETURN bad_parameter
         ENDIF
         SAVE  R3
         ARI   R3(1),open_polling
         ADDRESS R5,bsc_poll_count,RP
         LRI   R1(0),2*addressing_length
         CALL  copy_bytes
         RESTORE R3
         LA    R5,bsc_multipoint_driver
         FINISH_WITH put_on_scanner_line
         ENDPROC

bsc_mode PROC LEAF
         MOVE  mode_line_control(R3),LCDBSC+prefix_length
         IF    (port_options(RP),ON,option_ascii)
           MOVE  mode_line_control(R3),LCDASIS+prefix_length
         ENDIF
         ENDPROC

bsc_reset PROC LEAF
         MOVE  port_state(RP),0
         MOVE  bsc_step(RP),bsc_quitting
         ENDPROC

* --- Whose turn it is ---

bsc_serve PROC
         FINISH_WITH bsc_go_on_talking,IF=(line_polled(RL),NONZERO)
         LOOP
           WHILE (port_flags(RP),ON,port_closing)
             CALL  port_detach
             L     RP,medium_turn(RL)
             RETURN IF=(Z)
           ENDLOOP
           IF    (bsc_was_polled(RP),NONZERO),AND,(bsc_has_block)
             FINISH_WITH bsc_bid
           ENDIF
           IF    (port_polls(RP),NONZERO)
             MOVE  port_polls(RP),0
             IF    (port_may_deliver)
               FINISH_WITH bsc_poll,IF=(port_address(RP),NONZERO)
               CALL  bsc_in_contact  a point-to-point station cannot be asked whether it is there
             ELSE
               CALL  bsc_pause
             ENDIF
           ENDIF
           FINISH_WITH bsc_bid,IF=(bsc_has_block)
           L     RP,port_ring(RP)
         UNTIL (RP,EQ,medium_turn(RL))

* Nobody has anything to say. A point-to-point station may bid at any time.
         RETURN IF=(port_address(RP),NONZERO)
         RETURN IF=(line_flags(RL),ON,line_listening)
         MOVE  PSATCB(RL),TCWATCH
         MOVE  psa_modifiers(RL),0
         MOVE  psa_count(RL),0
         LRI   R1(0),SCBCTL
         FINISH_WITH line_keep_watch
         ENDPROC

* The conversation has paused.
bsc_go_on_talking PROC LEAF
         L     RP,line_polled(RL)
         FINISH_WITH bsc_send_eot,IF=(port_flags(RP),ON,port_closing)
         FINISH_WITH bsc_answer,IF=(bsc_step(RP),EQ,bsc_receiving)
         FINISH_WITH bsc_send_eot,IF=(bsc_step(RP),GT,bsc_receiving)
         FINISH_WITH bsc_send_enq,IF=(port_timer(RP),ZERO)
         ENDPROC

* TRUE if there is a block to bid for.
bsc_has_block PROC LEAF
         IF    (bsc_yielding(RP),NONZERO),AND,(port_timer(RP),NONZERO)
           RETURN FALSE
         ENDIF
         RETURN FALSE,IF=(port_state(RP),OFF,port_in_contact)
         RETURN FALSE,IF=(port_head(RP),ZERO)
         ENDPROC TRUE

* The station is in contact, if it was not before.
bsc_in_contact PROC LEAF
         RETURN IF=(port_state(RP),ON,port_in_contact)
         MOVE  port_state(RP),port_in_contact
         FINISH_WITH report_contact
         ENDPROC

bsc_pause PROC LEAF
         MOVE  port_timer(RP),port_pause(RP)
         ENDPROC

* --- Commands ---

bsc_poll PROC LEAF
         ST    RP,line_polled(RL)
         MOVE  bsc_was_polled(RP),1
         MOVE  bsc_step(RP),bsc_polling
         MOVE  bsc_present_ack(RP),TCACK0
         MOVE  bsc_reply(RP),TCNAK
         ADDRESS R3,bsc_poll_characters,RP
         ST    R3,psa_second_buffer(RL)
         MOVE  psa_second_count(RL),bsc_poll_count(RP)
         LA    R3,TCCALL*256+MODPOLL
         FINISH_WITH bsc_start_receive
         ENDPROC

bsc_bid PROC
         ST    RP,line_polled(RL)
         MOVE  bsc_step(RP),bsc_bidding
         MOVE  bsc_expected_ack(RP),0
         MOVE  bsc_yielding(RP),0
         MOVE  bsc_was_polled(RP),0
         MOVE  bsc_blocks_left(RP),port_window(RP)
         IF    (port_address(RP),NONZERO)
           ADDRESS R3,bsc_select_characters,RP
           ST    R3,psa_buffer(RL)
           MOVE  psa_count(RL),bsc_select_count(RP)
           LA    R3,TCCALL*256+MODSELCT
           LRI   R1(0),SCBCTL
           FINISH_WITH bsc_start
         ENDIF
         IF    (line_flags(RL),ON,line_listening)
           RESET line_flags(RL),line_listening
           LRI   R1(0),halt_immediate
           CALL  line_start_even
         ENDIF
         FINISH_WITH bsc_send_enq
         ENDPROC

bsc_send_enq PROC LEAF
         LRI   R3(0),TCENQ
         IC    R3(1),bsc_expected_ack(RP)
         FINISH_WITH bsc_send_control
         ENDPROC

* Send the block at port_head.
bsc_send_text PROC
         MOVE  bsc_step(RP),bsc_sending
         L     R3,port_head(RP)
         CALL  line_offer_block
         LRI   R3(0),TCTRANSP
         IF    (port_options(RP),ON,option_normal_text+option_ascii)
           LRI   R3(0),TCNORMAL
         ENDIF
         IC    R3(1),bsc_expected_ack(RP)
         LRI   R1(0),SCBXMIT
         FINISH_WITH bsc_start
         ENDPROC

bsc_send_eot PROC LEAF
         MOVE  bsc_step(RP),bsc_ending
         LA    R3,TCEOT*256
         FINISH_WITH bsc_send_control
         ENDPROC

* Send nothing, and wait for the station until the time-out.
bsc_listen PROC LEAF
         IC    R3(1),bsc_expected_ack(RP)
         ORI   R3(1),MODTIMED
         LRI   R3(0),TCWATCH
         FINISH_WITH bsc_send_control
         ENDPROC

* Send the control characters R3(0), with the modifiers R3(1).
bsc_send_control PROC LEAF
         MOVE  psa_count(RL),0
         LRI   R1(0),SCBCTL
         FINISH_WITH bsc_start
         ENDPROC

* Reply to the station. When there is no room for more, ask for the line if there is something to
* send, since two stations that are both full must not wait for each other. Otherwise take a pause.
bsc_answer PROC
         SELECT bsc_reply(RP)
         CASE  TCWACK
           IF    (port_may_deliver)
             MOVE  bsc_reply(RP),bsc_present_ack(RP)
           ELSEIF (port_head(RP),NONZERO)
             MOVE  bsc_reply(RP),TCRVI
           ELSE
             RETURN IF=(port_timer(RP),NONZERO)
           ENDIF
         CASE  TCNAK
           IF    (NOT,port_may_deliver),AND,(port_timer(RP),NONZERO)
             RETURN
           ENDIF
         ENDSELECT
         FINISH_WITH bsc_send_reply
         ENDPROC

bsc_send_reply PROC LEAF
         MOVE  psa_second_count(RL),0
         IC    R3(0),bsc_reply(RP)
         LRI   R3(1),0
         FINISH_WITH bsc_start_receive
         ENDPROC

* Start a Receive, with R3 as for bsc_start.
bsc_start_receive PROC
         LR    R5,RL
         CALL  line_offer_chain
         LRI   R1(0),SCBRECV
         FINISH_WITH bsc_start
         ENDPROC

* Start the command R1(0), with the transmit control byte R3(0) and the modifiers R3(1).
bsc_start PROC LEAF
         STC   R3(0),PSATCB(RL)
         STC   R3(1),psa_modifiers(RL)
         FINISH_WITH line_start_even
         ENDPROC
