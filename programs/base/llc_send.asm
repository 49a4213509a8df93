* The LLC frames that a port sends. RP is the port, and RL the LAN.

all_routes            EQU   X'8270'  the routing field of an all-routes explorer
out_control_field     EQU   lan_out+frame_control
out_fourth_byte       EQU   lan_out+frame_fourth

* TRUE if the port has a frame to send, which is then in lan_out, with its block or zero in R3.
llc_pick_frame PROC
         IC    R3(0),answer_owed(RP)
         IF    (NZ)
           MOVE  answer_owed(RP),0
           LRI   R5(1),response_bit
           CALL  llc_unnumbered_frame
         ELSEIF (port_state(RP),NE,port_in_contact)
           RETURN FALSE,IF=(port_state(RP),LT,llc_testing)
           RETURN FALSE,IF=(port_polls(RP),ZERO)
           CALL  llc_calling_frame
         ELSEIF (port_polls(RP),NONZERO)
           MOVE  port_polls(RP),0
           LA    R3,llc_poll_final
           LRI   R5(1),0
           CALL  llc_supervisory_frame
         ELSEIF (llc_may_send_block)
           CALL  llc_information_frame
         ELSE
           RETURN FALSE,IF=(link_flags(RP),OFF,number_due+final_due)
           LA    R3,0
           IF    (link_flags(RP),ON,final_due)
             LA    R3,llc_poll_final
           ENDIF
           RESET link_flags(RP),final_due
           LRI   R5(1),response_bit
           CALL  llc_supervisory_frame
         ENDIF
         ENDPROC TRUE

* TRUE if an I-frame may go, with its block in R3. It cannot answer a poll, nor say RNR or REJ.
llc_may_send_block PROC LEAF
         IC    R3(0),link_flags(RP)
         RETURN FALSE,IF=(R3(0),ON,final_due+station_busy+poll_unanswered)
         IF    (R3(0),ON,number_due),AND,(R3(0),ON,told_not_ready+reject_due)
           RETURN FALSE
         ENDIF
         IC    R5(0),frames_out(RP)
         IF    (Z)
           L     R3,port_head(RP)
           RETURN
         ENDIF
         SHIFT_RIGHT R5(0),1
         RETURN FALSE,IF=(R5(0),GE,port_window(RP))
         L     R3,llc_last_sent(RP)
         L     R3,block_next(R3)
         ENDPROC

* Make the block R3 the next I-frame.
llc_information_frame PROC
         ST    R3,llc_last_sent(RP)
         SET   block_flags(R3),block_being_sent
         RESET link_flags(RP),number_due
         IC    R5(0),frames_out(RP)
         IC    R1(0),oldest_unacknowledged(RP)
         ACR   R1(0),R5(0)
         IC    R1(1),next_expected(RP)
         STH   R1,out_control_field(RL)
         ARI   R5(0),llc_one_frame
         STC   R5(0),frames_out(RP)
         IF    (frames_ever_out(RP),ZERO)
           MOVE  port_timer(RP),port_reply_time(RP)
         ENDIF
         IF    (R5(0),GE,frames_ever_out(RP))
           STC   R5(0),frames_ever_out(RP)
         ENDIF
         LH    R1,block_length(R3)
         ARI   R1(1),4
         LRI   R5(1),0
         FINISH_WITH llc_address_frame
         ENDPROC

* Make RR, RNR or REJ, with the poll/final bit in R3(1) and the response bit in R5(1).
llc_supervisory_frame PROC
         SAVE  R5
         IC    R1(0),next_expected(RP)
         OCR   R3(1),R1(0)
         CALL  choose_supervisory
         STH   R3,out_control_field(RL)
         RESET link_flags(RP),number_due
         RESTORE R5
         LA    R1,4
         LA    R3,0
         FINISH_WITH llc_address_frame
         ENDPROC

* Make the command of a state that is not contact. On a ring, TEST tries the local ring and all
* routes in turn.
llc_calling_frame PROC
         CALL  call_later
         SELECT port_state(RP)
         CASE  llc_testing
           STH   0,llc_route(RP)
           IF    (lan_is_ring),AND,(port_tries(RP),ON,1)
             MOVE  llc_route(RP),all_routes
           ENDIF
           LRI   R3(0),control_test+poll_final
         CASE  llc_asking_xid
           LRI   R3(0),control_xid+poll_final
         CASE  llc_connecting
           LRI   R3(0),control_sabme+poll_final
         OTHERWISE
           LRI   R3(0),control_disc+poll_final
         ENDSELECT
         LRI   R5(1),0
         CALL  llc_unnumbered_frame
         IF    (port_state(RP),EQ,llc_testing)
           MOVE  lan_out+frame_dsap(RL),0  the null SAP, which every station has
         ENDIF
         ENDPROC

* Make the unnumbered frame R3(0), with the response bit in R5(1). Of our XID, the first byte goes
* in lan_out and the rest in a block.
llc_unnumbered_frame PROC
         SAVE  R5
         STC   R3(0),out_control_field(RL)
         NRI   R3(0),X'FF'-poll_final
         L     R5,llc_our_xid(RP)
         IF    (C),AND,(R3(0),EQ,control_xid)
           MOVE  out_fourth_byte(RL),block_data(R5)
           LH    R1,block_length(R5)
           SAVE  R1
           LA    R3,0
           IF    (block_length(R5),GT,1)
             ADDRESS R3,block_data+1,R5
             LH    R1,block_length(R5)
             SRI   R1(1),1
             CALL  block_of_bytes
           ENDIF
           RESTORE R1
         ELSE
           LA    R1,0
           LA    R3,0
         ENDIF
         ARI   R1(1),3
         RESTORE R5
         FINISH_WITH llc_address_frame
         ENDPROC

* Address a PDU of R1 bytes to the station, with the response bit in R5(1). Keeps R3.
llc_address_frame PROC KEEP=(R3)
         STH   R1,lan_out+frame_pdu_length(RL)
         IC    R1(1),llc_our_sap(RP)
         OCR   R1(1),R5(1)
         IC    R1(0),llc_station_sap(RP)
         STH   R1,lan_out+frame_saps(RL)
         MOVE_SIX_BYTES lan_out+frame_station,RL,llc_station,RP
         LH    R1,llc_route(RP)
         STH   R1,lan_out+frame_route(RL)
         RETURN IF=(Z)
         ADDRESS R3,llc_route,RP
         ADDRESS R5,lan_out+frame_route,RL
         LRI   R1(0),longest_route
         CALL  copy_bytes
         ENDPROC
