* What a BSC station's replies lead to. RP is the port, and RL the line.

* What came, in R3(0): a final status of scanner.asm for control characters, or one of these.
got_nothing           EQU   0       that can be understood
got_text              EQU   1
got_bad_text          EQU   3       damaged, or abandoned

bsc_ended PROC
         RESET line_flags(RL),line_listening
         IF    (line_polled(RL),NONZERO)
           L     RP,line_polled(RL)
         ENDIF
         SELECT psa_lcs(RL)
         CASE  lcs_rejected
           FINISH_WITH bsc_rejected
         CASE  LCSHANG
           LA    R1,lost_disconnected
           CALL  lose_station
           FINISH_WITH line_fail
         CASE  LCSLOST
           FINISH_WITH line_fail
         ENDSELECT
         IC    R3(0),psa_scf(RL)
         NRI   R3(0),scf_abort+scf_service+scf_end_of_message
         FINISH_WITH bsc_give_buffers,IF=(R3(0),EQ,scf_service)

         CALL  bsc_what_came
         IC    R3(1),line_flags(RL)
         RESET line_flags(RL),line_overflowed
         IF    (line_polled(RL),ZERO)
           IF    (R3(0),EQ,FSENQ),AND,(port_address(RP),ZERO)
             FINISH_WITH bsc_grant_line
           ENDIF
           RETURN
         ENDIF
         IF    (port_flags(RP),ON,port_closing)
           FINISH_WITH bsc_conversation_over,IF=(R3(0),EQ,FSEOT)
           FINISH_WITH bsc_send_eot,IF=(bsc_step(RP),NE,bsc_ending)
         ENDIF
         SELECT bsc_step(RP)
         CASE  bsc_bidding
           FINISH_WITH bsc_bid_answered
         CASE  bsc_asking
           FINISH_WITH bsc_send_again,IF=(R3(0),EQ,FSWRONG)  the ACK before: it never saw the block
           FINISH_WITH bsc_text_answered
         CASE  bsc_sending
           FINISH_WITH bsc_text_answered
         CASE  bsc_after_wack
           FINISH_WITH bsc_block_is_taken
         CASE  bsc_polling
           FINISH_WITH bsc_poll_answered
         CASE  bsc_receiving
           FINISH_WITH bsc_heard
         CASE  bsc_quitting
           FINISH_WITH bsc_send_eot
         ENDSELECT
         FINISH_WITH bsc_conversation_over
         ENDPROC

* Return in R3(0) what came.
bsc_what_came PROC LEAF
         IC    R3(1),psa_lcs(RL)
         IF    (R3(1),OFF,LCSSPECL)
           LCR   R3(0),R3(1)
           NRI   R3(0),LCSFINAL
           IF    (psa_scf(RL),OFF,scf_overrun),AND,(psa_ses(RL),OFF,X'FF'-SESRETRN-SESLENTH)
             RETURN IF=(R3(1),OFF,LCSTEXT)
             IF    (R3(0),EQ,FSETX),OR,(R3(0),EQ,FSETB)
               LRI   R3(0),got_text
               RETURN
             ENDIF
           ENDIF
           LRI   R3(0),got_bad_text
           RETURN IF=(R3(1),ON,LCSTEXT)
         ENDIF
         LRI   R3(0),got_nothing
         ENDPROC

* Text needs buffers. If it has had the chain already, the rest goes over the beginning.
bsc_give_buffers PROC
         IF    (psa_command(RL),GE,SCBRECV)
           SET   line_flags(RL),line_overflowed
         ENDIF
         LR    R5,RL
         CALL  line_offer_chain
         LA    R3,0
         LRI   R1(0),SCBRECVC
         FINISH_WITH bsc_start
         ENDPROC

* The scanner will not send while the station does. Take that in first.
bsc_rejected PROC LEAF
         IF    (psa_command(RL),EQ,SCBCTL),AND,(PSATCB(RL),EQ,TCWATCH)
           FINISH_WITH line_fail
         ENDIF
         IF    (port_address(RP),ZERO),AND,(bsc_step(RP),EQ,bsc_bidding)
           ST    0,line_polled(RL)
         ENDIF
         FINISH_WITH bsc_listen
         ENDPROC

* --- Between conversations ---

* The station bids for the line.
bsc_grant_line PROC
         ST    0,line_polled(RL)
         IF    (NOT,port_may_deliver)
           LA    R3,TCNAK*256
           FINISH_WITH bsc_send_control
         ENDIF
         CALL  bsc_in_contact
         ST    RP,line_polled(RL)
         MOVE  bsc_step(RP),bsc_receiving
         CALL  note_progress
         MOVE  bsc_present_ack(RP),TCACK0
         MOVE  bsc_reply(RP),TCACK0
         FINISH_WITH bsc_send_reply
         ENDPROC

* The next port has the next turn.
bsc_conversation_over PROC LEAF
         ST    0,line_polled(RL)
         MOVE  medium_turn(RL),port_ring(RP)
         FINISH_WITH bsc_pause,IF=(port_state(RP),ON,port_in_contact)
         FINISH_WITH call_later
         ENDPROC

* Count a retry. TRUE if it may be made; if not, the conversation is being ended.
bsc_may_retry PROC
         CALL  retry
         RETURN TRUE,IF=(bsc_step(RP),NE,bsc_quitting)
         CALL  bsc_send_eot
         ENDPROC FALSE

* --- Sending ---

bsc_bid_answered PROC
         SELECT R3(0)
         CASE  FSACK
           FINISH_WITH bsc_send_next
         CASE  FSNAK,FSWACK,FSRVI
           FINISH_WITH bsc_station_is_busy
         CASE  FSENQ

* Both have bid. A secondary will answer our ENQ, so another would bring two replies.
           FINISH_WITH bsc_grant_line,IF=(port_options(RP),ON,option_wait)
           MOVE  bsc_yielding(RP),1
           FINISH_WITH bsc_listen,IF=(bsc_may_retry)
         OTHERWISE
           FINISH_WITH bsc_yield,IF=(bsc_may_retry)
         ENDSELECT
         ENDPROC

bsc_station_is_busy PROC
         CALL  note_progress
         FINISH_WITH bsc_yield
         ENDPROC

bsc_yield PROC LEAF
         MOVE  bsc_yielding(RP),1
         FINISH_WITH bsc_send_eot
         ENDPROC

bsc_text_answered PROC
         SELECT R3(0)
         CASE  FSNAK
           FINISH_WITH bsc_send_again
         CASE  FSEOT
           FINISH_WITH bsc_yield,IF=(bsc_may_retry)
         CASE  FSACK,FSWACK,FSRVI,got_text,got_bad_text
           SAVE  R3
           CALL  port_acknowledged
           RESTORE R3
           MOVE  port_polls(RP),1  an answer is likely
           MOVE  bsc_step(RP),bsc_after_wack
           FINISH_WITH bsc_block_is_taken
         OTHERWISE
           MOVE  bsc_step(RP),bsc_asking
           FINISH_WITH bsc_send_enq,IF=(bsc_may_retry)
         ENDSELECT
         ENDPROC

bsc_send_again PROC
         FINISH_WITH bsc_send_text,IF=(bsc_may_retry)
         ENDPROC

* The station has the block. It may not be ready for the next, or may want the line.
bsc_block_is_taken PROC
         SELECT R3(0)
         CASE  FSACK
           FINISH_WITH bsc_send_next
         CASE  FSRVI,FSEOT
           FINISH_WITH bsc_station_is_busy
         CASE  got_text,got_bad_text
           FINISH_WITH bsc_station_has_line
         CASE  FSWACK
           CALL  note_progress
           FINISH_WITH bsc_pause
         ENDSELECT
         FINISH_WITH bsc_send_enq,IF=(bsc_may_retry)
         ENDPROC

bsc_send_next PROC
         CALL  note_progress
         IF    (port_head(RP),ZERO),OR,(bsc_blocks_left(RP),ZERO)
           FINISH_WITH bsc_send_eot
         ENDIF
         SUBTRACT bsc_blocks_left(RP),1
         UPDATE bsc_expected_ack(RP),X,MODACK1
         FINISH_WITH bsc_send_text
         ENDPROC

* --- Receiving. R3(1) has the line's flags as they were ---

bsc_poll_answered PROC
         IF    (R3(0),EQ,got_nothing)
           FINISH_WITH bsc_conversation_over,IF=(bsc_may_retry)
           RETURN
         ENDIF
         SAVE  R3
         CALL  bsc_in_contact
         RESTORE R3
         FINISH_WITH bsc_station_has_line
         ENDPROC

* After a poll, or by answering text with text.
bsc_station_has_line PROC LEAF
         MOVE  bsc_step(RP),bsc_receiving
         MOVE  bsc_present_ack(RP),TCACK0
         MOVE  bsc_reply(RP),TCNAK
         FINISH_WITH bsc_heard
         ENDPROC

bsc_heard PROC
         FINISH_WITH bsc_heard_nothing,IF=(R3(0),EQ,got_nothing)
         CALL  note_progress
         IF    (R3(0),EQ,FSEOT)    it has had its turn, so ours need not wait
           MOVE  bsc_yielding(RP),0
           FINISH_WITH bsc_conversation_over
         ENDIF
         CALL  bsc_pause
         SELECT R3(0)
         CASE  got_text
           FINISH_WITH bsc_too_large,IF=(R3(1),ON,line_overflowed)
           FINISH_WITH bsc_take_text,IF=(port_may_deliver)
           MOVE  bsc_reply(RP),TCNAK
         CASE  got_bad_text
           ADD   port_bad_frames(RP),1
           MOVE  bsc_reply(RP),TCNAK
         OTHERWISE
           FINISH_WITH bsc_send_eot,IF=(R3(0),NE,FSENQ)
         ENDSELECT
         FINISH_WITH bsc_answer
         ENDPROC

bsc_take_text PROC
         UPDATE bsc_present_ack(RP),X,TCACK1-TCACK0
         MOVE  bsc_reply(RP),TCWACK
         IF    (psa_scf(RL),ON,scf_data_stored)
           LR    R5,RL
           CALL  line_take_block
           IF    (block_length(R3),GT,port_largest(RP))
             CALL  free_block
             FINISH_WITH bsc_too_large
           ENDIF
           CALL  port_pass_on
         ENDIF
         FINISH_WITH bsc_answer
         ENDPROC

bsc_too_large PROC
         LA    R1,lost_too_large
         CALL  lose_station
         FINISH_WITH bsc_send_eot
         ENDPROC

* It is for the sender to ask again. Were we to forget our last reply too soon, its ENQ would look
* like a bid, and our ACK0 like the acknowledgement of a block that never came.
bsc_heard_nothing PROC LEAF
         IF    (port_tries(RP),LT,port_retry_limit(RP))
           ADD   port_tries(RP),1
           FINISH_WITH bsc_listen
         ENDIF
         MOVE  port_tries(RP),0
         FINISH_WITH bsc_send_eot
         ENDPROC
