* The driver of an Ethernet line (Chapter 8), for IEEE 802.3 frames. A Receive is outstanding while
* it is running. RL is the LAN, and RP its work area, which begins with the transmit interface's PSA.

ethernet_work         DSECT
                      DS    XL32
ethernet_receive_psa  DS    XL32
ethernet_mode         DS    XL28    the Set Mode data
ethernet_head         DS    XL8     a buffer for the start of the frame to send
ethernet_frame        DS    XL18
ethernet_ioh          DS    H       the adapter's address, for Start Line
ethernet_address      DS    X       the transmit interface's, within the adapter
ethernet_state        DS    X
ethernet_setting_mode EQU   0
ethernet_enabling     EQU   1
ethernet_running      EQU   2
ethernet_stopping     EQU   3
                      CSECT

* A received frame starts where that puts all but four bytes of its PDU at block_data.
received_frame        EQU   prefix_length+data_offset-4-ethernet_pdu
received_offset       EQU   received_frame-prefix_length

         DS    0F
ethernet_driver DC A(ethernet_probe,ethernet_start,ethernet_send,ethernet_stop,do_nothing)

* --- Starting and stopping ---

* A scanner or an HPTSS may have the adapter's address, and would answer a probe. So the MOSS's
* table of lines is asked first.
ethernet_probe PROC
         FIND_WORK_AREA
         LH    R1,medium_number(RL)
         RETURN FALSE,IF=(NOT,line_may_exist)
         LH    R1,medium_number(RL)
         CALL  address_of_line
         STC   R3(0),ethernet_ioh(RP)
         STC   R3(1),ethernet_address(RP)
         MOVE  psa_routine(RP),ethernet_transmit_status
         MOVE  psa_routine+ethernet_receive_psa(RP),ethernet_receive_status
         FINISH_WITH give_vector_table
         ENDPROC

ethernet_start PROC
         FIND_WORK_AREA
         CALL  vector_entry
         ADDRESS R3,ethernet_receive_psa,RP
         ST    R3,4(R5)
         STH   R1,psa_line_id(RP)
         ARI   R1(1),4
         STH   R1,psa_second_line_id(RP)
         MOVE  ethernet_mode_offset+ethernet_mode(RP),received_offset
         MOVE  ethernet_mode_buffer_size+ethernet_mode(RP),buffer_room

* The address goes in with the bits of each byte reversed.
         MOVE_SIX_BYTES ethernet_mode+ethernet_mode_mac,RP,lan_mac,RL
         ADDRESS R5,ethernet_mode+ethernet_mode_mac,RP
         LRI   R3(1),6
         LOOP
           IC    R1(1),0(R5)
           LRI   R3(0),8
           LOOP
             SHIFT_LEFT R1(0),1
             SHIFT_RIGHT R1(1),1
             IF    (C)
               ORI   R1(0),1
             ENDIF
           ENDLOOP COUNT=R3(0)
           STCT  R1(0),R5
         ENDLOOP COUNT=R3(1)

         ADDRESS R1,ethernet_mode,RP
         ST    R1,psa_buffer(RP)
         MOVE  psa_count(RP),ethernet_mode_length
         MOVE  ethernet_state(RP),ethernet_setting_mode
         LRI   R1(0),set_mode_command
         IC    R1(1),ethernet_address(RP)
         LH    R5,ethernet_ioh(RP)
         LRI   R5(1),start_line_initial
         IOH   R1,R5
         ENDPROC

* Whatever the status of Disable, the adapter has then let go of the buffers.
ethernet_stop PROC
         FIND_WORK_AREA
         MOVE  ethernet_state(RP),ethernet_stopping
         LRI   R1(0),halt_immediate
         CALL  ethernet_start_receiver
         LRI   R1(0),halt_immediate
         CALL  ethernet_start_transmitter
         LRI   R1(0),ethernet_disable
         FINISH_WITH ethernet_start_transmitter
         ENDPROC

* Start the command R1(0) on the transmit interface, or on the receive interface. These keep R3.
ethernet_start_transmitter PROC LEAF
         IC    R1(1),ethernet_address(RP)
         LH    R5,ethernet_ioh(RP)
         IOH   R1,R5
         ENDPROC

ethernet_start_receiver PROC LEAF
         IC    R1(1),ethernet_address(RP)
         ORI   R1(1),1
         LH    R5,ethernet_ioh(RP)
         IOH   R1,R5
         ENDPROC

* --- The transmit interface ---

* Level 2, with the work area in RL.
ethernet_transmit_status PROC
         FIND_LAN_OF_PSA 0
         IC    R3(0),psa_lcs(RP)
         SELECT ethernet_state(RP)
         CASE  ethernet_running
           FINISH_WITH lan_sent,IF=(R3(0),ZERO)
         CASE  ethernet_stopping
           FINISH_WITH lan_stopped
         CASE  ethernet_setting_mode
           IF    (R3(0),LT,lcs_first_error)
             MOVE  ethernet_state(RP),ethernet_enabling
             LRI   R1(0),enable_command
             FINISH_WITH ethernet_start_transmitter
           ENDIF
         OTHERWISE
           IF    (R3(0),LT,lcs_first_error)
             MOVE  ethernet_state(RP),ethernet_running
             CALL  ethernet_listen
             FINISH_WITH lan_started
           ENDIF
         ENDSELECT
         FINISH_WITH lan_failed
         ENDPROC

* The header and the start of the PDU go in ethernet_head, which leads on to the block.
ethernet_send PROC LEAF
         FIND_WORK_AREA
         MOVE_SIX_BYTES ethernet_frame+ethernet_to,RP,lan_out+frame_station,RL
         MOVE_SIX_BYTES ethernet_frame+ethernet_from,RP,lan_mac,RL
         MOVE_SIX_BYTES ethernet_frame+ethernet_length,RP,lan_out+frame_pdu_length,RL
         ST    R3,ethernet_head+buffer_link-buffer(RP)
         LRI   R5(0),4
         IF    (R3,ZERO)
           IC    R5(0),lan_out+frame_pdu_length+1(RL)
         ENDIF
         ARI   R5(0),ethernet_pdu
         ADDRESS R1,ethernet_head,RP
         ST    R1,psa_buffer(RP)
         STC   R5(0),psa_count(RP)
         LRI   R1(0),ethernet_transmit
         FINISH_WITH ethernet_start_transmitter
         ENDPROC

* --- The receive interface ---

* Start a Receive. Keeps R3.
ethernet_listen PROC LEAF
         MOVE  psa_offset+ethernet_receive_psa(RP),received_offset
         MOVE  psa_count+ethernet_receive_psa(RP),buffer_room-received_offset
         MOVE  psa_buffer+ethernet_receive_psa(RP),medium_chain(RL)
         LRI   R1(0),ethernet_receive
         FINISH_WITH ethernet_start_receiver
         ENDPROC

* Level 2, with the receive interface's PSA in RL. The frame's length field must not say more than
* came, and the type of a V2 frame always does.
ethernet_receive_status PROC
         FIND_LAN_OF_PSA ethernet_receive_psa
         IC    R3(0),psa_lcs+ethernet_receive_psa(RP)
         FINISH_WITH ethernet_listen,IF=(R3(0),EQ,lcs_time_out)
         FINISH_WITH lan_failed,IF=(R3(0),NONZERO)
         L     R3,medium_chain(RL)
         LA    R5,buffer_room-received_offset-ethernet_pdu
         WHILE (psa_last_buffer+ethernet_receive_psa(RP),NE,R3)
           L     R3,buffer_link(R3)
           ARI   R5(1),buffer_room
         ENDLOOP
         LOAD  R1,psa_residual+ethernet_receive_psa(RP)
         SR    R5,R1
         L     R3,medium_chain(RL)
         MOVE_SIX_BYTES lan_in+frame_pdu_length,RL,received_frame+ethernet_length,R3
         FINISH_WITH ethernet_listen,IF=(in_length(RL),GT,R5)
         FINISH_WITH ethernet_listen,IF=(in_length(RL),LT,3)
         MOVE_SIX_BYTES lan_in+frame_station,RL,received_frame+ethernet_from,R3
         STH   0,in_route(RL)
         CALL  take_pdu
         CALL  ethernet_listen
         FINISH_WITH lan_received
         ENDPROC
