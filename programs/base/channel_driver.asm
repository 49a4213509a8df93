* The channel adapter's native subchannel (Chapter 4). A type 6 interrupts for every buffer; a
* type 7 follows the chain itself. Every interrupt ends with one Output X'2', in channel_start or
* channel_rest. These routines, and the program's that they call, run in level 3 and may change RP
* and RL.
*
* The program defines write_offset, where a Write's data goes in its first buffer, and sense_length.
* It has these routines, each of which ends with channel_receive, channel_discard, a channel_send
* or channel_present:
*   host_command      R3(1) is any command but Sense and Sense ID
*   host_wrote        R3 is the block of a Write
*   host_has_read     the Read has had all the chain, if channel_buffer is zero, or all its room
*   host_failed       the transfer has gone wrong, for the cause R1
* and these:
*   host_took_status  the status that was presented has been accepted
*   host_bad_command  the adapter has refused a command for its parity: set channel_sense
*   host_reset        a reset has ended whatever was going on
*   host_is_idle      no command is in progress: call channel_ask if there is news
*   host_wants_attention  TRUE if attention is still to be presented

* channel_state
channel_idle          EQU   0
channel_writing       EQU   1
channel_reading       EQU   2
channel_sensing       EQU   3
channel_presenting    EQU   4
channel_discarding    EQU   5

* The causes for host_failed
write_too_long        EQU   1
read_too_short        EQU   2
transfer_check        EQU   3

transfer_errors       EQU   streaming_time_out*256+data_bus_check

* If both kinds of interrupt are pending, the data/status one came first.
channel_interrupt PROC
         CHANNEL_IO in_channel_requests
         FINISH_WITH channel_data_status,IF=(R1(0),ON,data_status_request)
         FINISH_WITH channel_selection,IF=(R1(0),ON,selection_request)
         ENDPROC

* Most of a type 6's interrupts only ask for a Write's next buffer. That touches nothing of level
* 2's, so it needs no mask. TRUE if this was such a one, and has been served.
channel_gave_buffer PROC
         IF    (channel_chaining(G),ZERO),AND,(channel_fault(G),ZERO)
           CHANNEL_IO in_channel_requests
           RETURN FALSE,IF=(R1(0),OFF,data_status_request)
           CHANNEL_IO in_data_status
           LA    R3,transfer_errors+channel_stop*256+selective_reset
           NR    R3,R1
           RETURN FALSE,IF=(C)
           L     R3,channel_buffer(G)
           L     R3,buffer_link(R3)
           IF    (C)
             MOVE  channel_reset_bit(G),reset_data_status
             CALL  channel_fill_buffer
             RETURN TRUE
           ENDIF
         ENDIF
         ENDPROC FALSE

* Ask for the interrupt that says that the host is not using the adapter.
channel_ask PROC LEAF
         IF    (channel_state(G),ZERO),AND,(channel_ioh(G),NONZERO)
           LA    R1,request_interrupt
           CHANNEL_IO out_control
         ENDIF
         ENDPROC

* --- Initial selection ---

channel_selection PROC
         MOVE  channel_reset_bit(G),reset_selection
         CHANNEL_IO in_selection
         LR    R3,R1
         FINISH_WITH channel_command,IF=(R3(0),ON,selected_normally)
         FINISH_WITH channel_system_reset,IF=(R3(0),ON,system_reset)
         FINISH_WITH channel_abort,IF=(R3(0),ON,selected_for_reset)
         IF    (channel_state(G),EQ,channel_presenting)
           FINISH_WITH channel_present_again,IF=(R3(0),OFF,status_collected)
           LA    R1,reset_subchannel
           CHANNEL_IO out_control
           FINISH_WITH channel_status_taken
         ENDIF

* What is left is a halt, or a status of the adapter's own that the host has stacked.
         CALL  host_bad_command,IF=(R3(0),ON,selection_bus_check)
         CHANNEL_IO in_conditions
         FINISH_WITH channel_rest,IF=(R1(0),OFF,subchannel_active)
         FINISH_WITH channel_end_well,IF=(R3(0),ON,selected_for_halt)
         CHANNEL_IO in_command
         FINISH_WITH channel_end_well,IF=(R1(1),EQ,no_op_command)
         MOVE  channel_owed_status(G),channel_end
         FINISH_WITH channel_command
         ENDPROC

channel_command PROC
         MOVE  channel_fault(G),0
         CHANNEL_IO in_command
         LR    R3,R1
         IF    (R3(1),EQ,sense_command)
           LA    R1,halfwords_address+channel_sense-global_halfwords
           LA    R3,sense_length
         ELSE
           STH   0,channel_sense(G)
           FINISH_WITH host_command,IF=(R3(1),NE,sense_id_command)
           LA    R1,channel_identity
           LA    R3,L'channel_identity
         ENDIF
         CALL  set_channel_pointer
         MOVE  channel_state(G),channel_sensing
         LR    R1,R3
         CHANNEL_IO out_count
         LA    R1,start_outbound
         FINISH_WITH channel_start
         ENDPROC

channel_identity DC X'FF374500'

* --- Data ---

* Take the data of a Write.
channel_receive PROC
         MOVE  channel_state(G),channel_writing
         IF    (channel_chaining(G),NONZERO)
           L     R1,channel_chain(G)
           CALL  set_channel_pointer
           LA    R1,start_inbound+with_buffer_chaining
           FINISH_WITH channel_start
         ENDIF
         MOVE  channel_buffer(G),channel_chain(G)
         ARI   R1(1),prefix_length+write_offset
         CALL  set_channel_pointer
         LA    R1,buffer_room-write_offset
         CHANNEL_IO out_count
         LA    R1,start_inbound
         FINISH_WITH channel_start
         ENDPROC

* Let the Write go on in the buffer R3.
channel_fill_buffer PROC
         ST    R3,channel_buffer(G)
         ADDRESS R1,prefix_length,R3
         CALL  set_channel_pointer
         LA    R1,buffer_room
         CHANNEL_IO out_count
         LA    R1,start_inbound
         FINISH_WITH channel_start
         ENDPROC

* Take the rest of a Write that is too long, and keep none of it. host_wrote gets its first buffer.
channel_discard PROC LEAF
         MOVE  channel_state(G),channel_discarding
         L     R3,channel_chain(G)
         L     R3,buffer_link(R3)
         FINISH_WITH channel_fill_buffer
         ENDPROC

* Give a Read the whole chain R3. If that is a block, its block_next is zero, or a type 7 would go
* on to the next.
channel_send PROC
         IF    (channel_chaining(G),NONZERO)
           MOVE  channel_state(G),channel_reading
           ST    0,channel_buffer(G)
           LR    R1,R3
           CALL  set_channel_pointer
           LA    R1,start_outbound+with_buffer_chaining
           FINISH_WITH channel_start
         ENDIF
         LA    R5,X'FFFF'
         FINISH_WITH channel_send_first
         ENDPROC

* Give a Read at most R5 bytes of the chain R3.
channel_send_first PROC LEAF
         ST    R3,channel_buffer(G)
         MOVE  channel_sent(G),0
         FINISH_WITH channel_send_more
         ENDPROC

* Give a Read at most R5 more bytes of that chain.
channel_send_more PROC LEAF
         STH   R5,channel_room(G)
         MOVE  channel_state(G),channel_reading
         FINISH_WITH channel_send_piece
         ENDPROC

channel_send_piece PROC
         LOOP
           L     RL,channel_buffer(G)
           FINISH_WITH host_has_read,IF=(Z)
           LOAD  R3,buffer_count(RL)
           IC    R5(0),channel_sent(G)
           SCR   R3(1),R5(0)
           LEAVE IF=(NZ)
           MOVE  channel_buffer(G),buffer_link(RL)
           MOVE  channel_sent(G),0
         ENDLOOP
         LH    R6,channel_room(G)
         FINISH_WITH host_has_read,IF=(Z)
         IF    (R6,LT,R3)
           LR    R3,R6
         ENDIF
         SUBTRACT channel_room(G),R3
         ADD   channel_sent(G),R3(1)
         DATA_ADDRESS R1,RL
         ACR   R1(1),R5(0)
         CALL  set_channel_pointer
         LR    R1,R3
         CHANNEL_IO out_count
         LA    R1,start_outbound
         FINISH_WITH channel_start
         ENDPROC

* The end of a transfer, or the interrupt that channel_ask asked for. R1 has the adapter's requests.
channel_data_status PROC
         LR    RL,R1
         MOVE  channel_reset_bit(G),reset_data_status
         CHANNEL_IO in_data_status
         LR    R3,R1
         FINISH_WITH channel_abort,IF=(R3(1),ON,selective_reset)
         SELECT channel_state(G)
         CASE  channel_idle
           IF    (R3(0),ON,requested_interrupt),AND,(host_wants_attention)
             LA    R1,attention
             FINISH_WITH channel_present
           ENDIF
           FINISH_WITH channel_rest
         CASE  channel_presenting
           FINISH_WITH channel_presented
         ENDSELECT

         LA    R1,transfer_errors
         NR    R1,R3
         IF    (C),OR,(channel_fault(G),NONZERO)
           LA    R1,transfer_check
           FINISH_WITH host_failed
         ENDIF
         SELECT channel_state(G)
         CASE  channel_writing
           FINISH_WITH channel_written
         CASE  channel_discarding
           FINISH_WITH channel_discard,IF=(R3(0),OFF,channel_stop)
           MOVE  channel_buffer(G),channel_chain(G)
           LRI   R1(1),0
           FINISH_WITH channel_take_block
         CASE  channel_reading
           FINISH_WITH channel_send_piece,IF=(R3(0),OFF,channel_stop)
           LA    R1,read_too_short
           FINISH_WITH host_failed
         ENDSELECT
         FINISH_WITH channel_end_well
         ENDPROC

* A Write goes on until the channel stops it. R3 is the adapter's data/status register.
channel_written PROC
         IF    (channel_chaining(G),NONZERO)
           CALL  get_channel_pointer
           ST    R1,channel_buffer(G)
         ENDIF
         IF    (R3(0),OFF,channel_stop)
           L     R3,channel_buffer(G)
           L     R3,buffer_link(R3)
           FINISH_WITH channel_fill_buffer,IF=(C)
           LA    R1,write_too_long
           FINISH_WITH host_failed
         ENDIF
         CHANNEL_IO in_residual
         FINISH_WITH channel_take_block
         ENDPROC

* The Write has filled the chain up to channel_buffer, which has R1(1) bytes left.
channel_take_block PROC
         LRI   R1(0),write_offset
         L     R3,channel_chain(G)
         L     R5,channel_buffer(G)
         CALL  cut_block
         ST    R1,channel_chain(G)
         FINISH_WITH host_wrote
         ENDPROC

* --- Status ---

channel_end_well PROC LEAF
         LA    R1,ended
         FINISH_WITH channel_present
         ENDPROC

* Present the status R1.
channel_present PROC LEAF
         IC    R5(0),channel_owed_status(G)
         OCR   R1(1),R5(0)
         CHANNEL_IO out_status
         MOVE  channel_owed_status(G),0
         MOVE  channel_state(G),channel_presenting
         LA    R1,start_status
         FINISH_WITH channel_start
         ENDPROC

* R3 is the adapter's data/status register, and RL has its requests.
channel_presented PROC LEAF
         LA    R1,channel_stop*256+status_stacked
         NR    R1,R3
         FINISH_WITH channel_status_taken,IF=(Z)
         LR    R1,RL
         FINISH_WITH channel_present_again,IF=(R1(0),OFF,selection_request)
         LA    R1,0                the selection will say what became of the status
         FINISH_WITH channel_start
         ENDPROC

channel_present_again PROC LEAF
         LA    R1,start_status+suppressible
         FINISH_WITH channel_start
         ENDPROC

channel_status_taken PROC
         CALL  host_took_status
         FINISH_WITH channel_rest
         ENDPROC

* --- Endings ---

* A system reset may have come just before a sequence was started, which can be cancelled only
* while the reset is still pending.
channel_system_reset PROC
         LA    R1,(reset_selection+reset_data_status)*256
         CHANNEL_IO out_data_status
         LA    R1,reset_subchannel
         CHANNEL_IO out_control
         MOVE  channel_state(G),channel_idle
         CALL  host_reset
         FINISH_WITH host_is_idle
         ENDPROC

* A selective reset.
channel_abort PROC
         LA    R1,reset_subchannel
         CHANNEL_IO out_control
         CALL  host_reset
         FINISH_WITH channel_rest
         ENDPROC

* Reset the interrupt, and start nothing.
channel_rest PROC
         MOVE  channel_state(G),channel_idle
         LA    R1,0
         CALL  channel_start
         FINISH_WITH host_is_idle
         ENDPROC

* Reset the interrupt, and start the sequence R1.
channel_start PROC LEAF
         IC    R5(0),channel_reset_bit(G)
         OCR   R1(0),R5(0)
         CHANNEL_IO out_data_status
         ENDPROC

* Set the adapter's pointer register from R1, or read it into R1. Start-up fills in which register
* that is.
set_channel_pointer PROC LEAF
         OUT   R1,0
         ENDPROC

get_channel_pointer PROC LEAF
         IN    R1,0
         ENDPROC
