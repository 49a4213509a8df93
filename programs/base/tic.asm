* The driver of a token-ring interface coupler (Chapter 6). One Receive command lasts as long as the
* TIC is open, and each frame that is sent has a Transmit command. RL is the LAN, and RP its work area.

tic_work              DSECT
tic_lists             DS    F       the receive lists that the TIC is at
tic_options           DS    H       for its initialization
tic_ioh               DS    H
                      DS    H
tic_command           DS    H       the system command block
tic_command_address   DS    F
tic_status_command    DS    H       the system status block
tic_status            DS    XL2
tic_status_list       DS    F
tic_state             DS    X
tic_self_testing      EQU   0
tic_initializing      EQU   1
tic_opening           EQU   2       until it has taken the Receive command
tic_running           EQU   3
tic_timer             DS    X       ticks left for starting
                      ORG   tic_work+psa_length+4
tic_in                DS    XL36    a received frame's padded header, and four bytes of its PDU
tic_out               DS    XL36    the same to send, unpadded; at first, the Open parameters
                      CSECT

* Three sets of lists follow it: one list for the header, one for each buffer, and one to spare.
* After a frame the TIC waits, and is led on to the other receive set, so none changes while in use.
list_step             EQU   16
list_set_length       EQU   (most_buffers+2)*list_step
transmit_lists        EQU   lan_work+128
first_receive_lists   EQU   transmit_lists+list_set_length+list_step
second_receive_lists  EQU   first_receive_lists+list_set_length

tic_patience          EQU   80      ticks: five seconds for the self-test, and then Open
tic_buffer_size       EQU   256     of the TIC's own buffers
tic_buffer_header     EQU   8
ring_check_length     EQU   4

* Transfer R1 to or from a register of the TIC, or of its TRM. These change R5.
         MACRO
         TIC_IO &REGISTER
         LH    R5,tic_ioh(RP)
         ORI   R5(1),&REGISTER
         IOH   R1,R5
         MEND

         MACRO
         TRM_IO &REGISTER
         LH    R5,tic_ioh(RP)
         NRI   R5(1),X'FF'-second_tic
         ORI   R5(1),&REGISTER
         IOH   R1,R5
         MEND

* Store R3 as the data address of the list R5, where it is not at a multiple of four.
         MACRO
         SET_LIST_DATA
         ARI   R5(1),2
         ST    R3,list_data-2(R5)
         SRI   R5(1),2
         MEND

         DS    0F
tic_driver DC  A(tic_probe,tic_start,tic_send,tic_stop,tic_tick)

* The IOH address of each TIC ("Address Decoding")
tic_addresses DC X'4800,4810,4802,4812,C800,C810,C802,C812'

* --- Starting and stopping ---

tic_probe PROC LEAF
         FIND_WORK_AREA
         LH    R1,medium_number(RL)
         LA    R5,tic_addresses-2*first_tic
         AR    R5,R1
         AR    R5,R1
         LH    R1,0(R5)
         STH   R1,tic_ioh(RP)
         MOVE  psa_routine(RP),tic_interrupt
         MOVE  probing(G),1
         TIC_IO tic_address_register+tic_input
         RETURN FALSE,IF=(probing(G),ZERO)
         MOVE  probing(G),0
         ENDPROC TRUE

tic_start PROC
         FIND_WORK_AREA
         CALL  tic_hold
         XCR   R1(0),R3(0)         and let it go, which starts the self-test
         IOH   R1,R5
         CALL  vector_entry
         NRI   R1(1),X'F0'         the first TIC's
         TRM_IO trm_line_id_base
         MOVE  tic_options(RP),tic_usual_options+tic_16_megabits
         MOVE  tic_state(RP),tic_self_testing
         MOVE  tic_timer(RP),tic_patience
         ENDPROC

tic_stop PROC
         FIND_WORK_AREA
         CALL  tic_hold
         FINISH_WITH lan_stopped
         ENDPROC

* Hold the TIC in reset. Leaves the IOH's operands in R1 and R5, and the TIC's bit in R3(0).
tic_hold PROC LEAF
         LA    R1,0
         TIC_IO tic_address_register
         LRI   R3(0),hold_first_tic
         IF    (R5(1),ON,second_tic)
           LRI   R3(0),hold_second_tic
         ENDIF
         TRM_IO trm_tic_control+tic_input
         OCR   R1(0),R3(0)
         TRM_IO trm_tic_control
         ENDPROC

* The TIC does not interrupt until it is initialized.
tic_tick PROC LEAF
         FIND_WORK_AREA
         RETURN IF=(tic_state(RP),EQ,tic_running)
         SUBTRACT tic_timer(RP),1
         FINISH_WITH lan_failed,IF=(Z)
         RETURN IF=(tic_state(RP),EQ,tic_opening)
         TIC_IO tic_interrupt_register+tic_input
         LCR   R3(0),R1(1)
         FINISH_WITH tic_try_slower,IF=(R3(0),ON,tic_error)
         NRI   R3(0),tic_awaits_parameters+tic_in_self_test
         FINISH_WITH tic_open,IF=(Z)
         IF    (R3(0),EQ,tic_awaits_parameters),AND,(tic_state(RP),EQ,tic_self_testing)
           FINISH_WITH tic_initialize
         ENDIF
         ENDPROC

* It may be of type 1.
tic_try_slower PROC
         FINISH_WITH lan_failed,IF=(tic_options(RP),EQ,tic_usual_options)
         MOVE  tic_options(RP),tic_usual_options
         MOVE  tic_state(RP),tic_self_testing
         LA    R1,tic_reset
         TIC_IO tic_interrupt_register
         ENDPROC

tic_initialize PROC LEAF
         MOVE  tic_state(RP),tic_initializing
         LA    R1,tic_parameter_address
         TIC_IO tic_address_register
         LH    R1,tic_options(RP)
         TIC_IO tic_data_register
         LA    R1,0                no vectors, and no limit on bursts
         LRI   R3(0),5
         LOOP
           IOH   R1,R5
         ENDLOOP COUNT=R3(0)
         LA    R1,X'0101'          no retries
         IOH   R1,R5
         LA    R1,lan_blocks/X'10000'
         IOH   R1,R5
         ADDRESS R3,tic_command,RP
         IOH   R3,R5
         IOH   R1,R5
         ADDRESS R3,tic_status_command,RP
         IOH   R3,R5
         LA    R1,tic_execute
         TIC_IO tic_interrupt_register
         ENDPROC

tic_open PROC
         MOVE  tic_state(RP),tic_opening
         ADDRESS R3,tic_out,RP
         LA    R1,tic_open_length
         CALL  clear_bytes
         MOVE  tic_open_options(R3),pad_routing_field
         MOVE_SIX_BYTES tic_open_address,R3,lan_mac,RL
         MOVE  tic_open_receive_list(R3),list_length
         MOVE  tic_open_transmit_list(R3),list_length
         MOVE  tic_open_buffer_size(R3),tic_buffer_size
         LH    R1,medium_largest(RL)
         ARI   R1(1),ring_padded_header+4+ring_check_length-1
         LA    R5,0
         LOOP
           ARI   R5(1),1
           SRI   R1(1),tic_buffer_size-tic_buffer_header
         UNTIL (C)
         STC   R5(1),tic_open_transmit_buffers(R3)
         LA    R5,tic_open_command
         LA    R1,tic_execute
         FINISH_WITH tic_give_command
         ENDPROC

* Put the command R5 and the address R3 in the command block, and write R1 to the interrupt register.
tic_give_command PROC LEAF
         STH   R5,tic_command(RP)
         ST    R3,tic_command_address(RP)
         TIC_IO tic_interrupt_register
         ENDPROC

* --- Interrupts ---

* Level 2, with the work area in RL.
tic_interrupt PROC LEAF
         FIND_LAN_OF_PSA 0
         TIC_IO tic_interrupt_register+tic_input
         RETURN IF=(R1(1),OFF,tic_interrupts)
         LCR   R3(1),R1(1)
         NRI   R3(1),tic_cause
         FINISH_WITH tic_take_frame,IF=(R3(1),EQ,cause_receive_status)
         IC    R3(0),tic_status(RP)
         LA    R1,tic_clear
         TIC_IO tic_interrupt_register
         SELECT R3(1)
         CASE  cause_transmit_status
           FINISH_WITH lan_sent
         CASE  cause_block_free
           MOVE  tic_state(RP),tic_running
           FINISH_WITH lan_started
         CASE  cause_command_status
           IC    R3(1),tic_status_command+1(RP)
           IF    (R3(1),EQ,tic_open_command),AND,(R3(0),ON,tic_command_complete)
             FINISH_WITH tic_start_receiving
           ENDIF
         CASE  cause_ring_status
           RETURN IF=(R3(0),OFF,tic_left_ring)
         ENDSELECT
         FINISH_WITH lan_failed
         ENDPROC

* --- Receiving ---

tic_start_receiving PROC
         CALL  tic_offer_chain
         L     R3,tic_lists(RP)
         LA    R5,tic_receive_command
         LA    R1,tic_execute+tic_tell_when_free
         FINISH_WITH tic_give_command
         ENDPROC

* Of a frame that is too large, only an I-frame's header is passed on, for its port to report.
tic_take_frame PROC
         L     R5,tic_lists(RP)
         LH    R3,list_frame_size(R5)
         FINISH_WITH tic_go_on,IF=(R3,LT,ring_padded_header+3)
         SRI   R3(1),ring_padded_header
         STH   R3,in_length(RL)
         IC    R1(0),tic_in+ring_control+1(RP)
         NRI   R1(0),ring_frame_type
         FINISH_WITH tic_go_on,IF=(R1(0),NE,ring_llc_frame-ring_llc_frame/256*256)
         MOVE_SIX_BYTES lan_in+frame_station,RL,tic_in+ring_from,RP
         LH    R1,tic_in+ring_padded_header(RP)
         STH   R1,in_saps(RL)
         LH    R1,tic_in+ring_padded_header+2(RP)
         STH   R1,in_control(RL)
         STH   0,in_route(RL)
         IF    (lan_in+frame_station(RL),ON,ring_routed)
           RESET lan_in+frame_station(RL),ring_routed
           ADDRESS R3,tic_in+ring_route,RP
           ADDRESS R5,in_route,RL
           LRI   R1(0),longest_route
           CALL  copy_bytes
         ENDIF
         LH    R5,medium_largest(RL)
         ARI   R5(1),4
         IF    (in_length(RL),LE,R5)
           CALL  take_pdu
         ELSE
           FINISH_WITH tic_go_on,IF=(in_control(RL),ON,not_information)
           LA    R3,0
         ENDIF
         SAVE  R3
         CALL  tic_go_on
         RESTORE R3
         FINISH_WITH lan_received
         ENDPROC

* Lead the TIC from the list in which the frame ended to the other set.
tic_go_on PROC
         CALL  tic_offer_chain
         L     R5,tic_status_list(RP)
         MOVE  list_next(R5),tic_lists(RP)
         LA    R1,tic_clear+tic_receive_continue
         TIC_IO tic_interrupt_register
         ENDPROC

* Make the other receive set describe the LAN's chain, and leave it in tic_lists. Its last list
* leads to itself, and takes whatever is too much.
tic_offer_chain PROC KEEP=(RP)
         ADDRESS R5,first_receive_lists,RL
         IF    (tic_lists(RP),EQ,R5)
           ADDRESS R5,second_receive_lists,RL
         ENDIF
         ST    R5,tic_lists(RP)
         MOVE  list_status(R5),list_valid+list_interframe_wait
         MOVE  list_count(R5),ring_padded_header+4
         ADDRESS R3,tic_in,RP
         SET_LIST_DATA
         L     RP,medium_chain(RL)
         ADDRESS R3,block_data,RP
         SAVE  R3
         LA    R1,data_room
         LOOP
           CALL  tic_add_list
           L     RP,buffer_link(RP)
           LEAVE IF=(Z)
           ADDRESS R3,prefix_length,RP
           LA    R1,buffer_room
         ENDLOOP
         RESTORE R3
         LA    R1,data_room
         CALL  tic_add_list
         ST    R5,list_next(R5)
         ENDPROC

* Add a list after the list R5, for R1 bytes at R3. Returns it in R5.
tic_add_list PROC LEAF
         STH   R1,list_step+list_count(R5)
         LR    R1,R5
         ARI   R5(1),list_step
         ST    R5,list_next(R1)
         MOVE  list_status(R5),list_valid
         SET_LIST_DATA
         ENDPROC

* --- Sending ---

tic_send PROC
         SAVE  R3
         FIND_WORK_AREA
         LA    R1,ring_llc_frame
         STH   R1,tic_out+ring_control(RP)
         MOVE_SIX_BYTES tic_out+ring_to,RP,lan_out+frame_station,RL
         STH   0,tic_out+ring_from(RP)  the TIC fills in the rest
         ADDRESS R5,tic_out+ring_route,RP
         IC    R1(0),lan_out+frame_route(RL)
         NRI   R1(0),ring_route_length
         IF    (C)
           ADDRESS R3,lan_out+frame_route,RL
           CALL  copy_bytes
           LRI   R1(0),ring_routed
           STC   R1(0),tic_out+ring_from(RP)
         ENDIF
         LH    R1,lan_out+frame_saps(RL)
         STH   R1,0(R5)
         LH    R1,out_control_field(RL)
         STH   R1,2(R5)
         ADDRESS R3,tic_out,RP
         LR    R6,R5
         SR    R6,R3               the length of the header
         ADDRESS R5,transmit_lists,RL
         SET_LIST_DATA
         LH    R1,lan_out+frame_pdu_length(RL)
         AR    R1,R6
         STH   R1,list_frame_size(R5)
         STH   R1,list_count(R5)
         MOVE  list_status(R5),list_valid+list_starts_frame
         RESTORE RP,FROM=R3
         IF    (C)
           ADDRESS R1,4,R6
           STH   R1,list_count(R5)
           LOOP
             DATA_ADDRESS R3,RP
             LOAD  R1,buffer_count(RP)
             CALL  tic_add_list,IF=(NZ)
             L     RP,buffer_link(RP)
           UNTIL (Z)
         ENDIF
         IC    R1(0),list_status(R5)
         ORI   R1(0),list_ends_frame/256
         STC   R1(0),list_status(R5)
         MOVE  list_next(R5),1
         FIND_WORK_AREA
         ADDRESS R3,transmit_lists,RL
         LA    R5,tic_transmit_command
         LA    R1,tic_execute
         FINISH_WITH tic_give_command
         ENDPROC
