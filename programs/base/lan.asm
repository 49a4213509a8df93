* A LAN as its ports share it: starting, failing and closing its adapter, and whose frame goes next.
* RL is the LAN. It may be closed only when it has no ports.

lan_cost              EQU   2*most_buffers  reserved for an answer being sent, and one that waits

         DS    0F
lan_driver DC  A(llc_kick,llc_reset,lan_tick,lan_close)

* --- Opening ---

* Return in RL the open LAN numbered R1, or zero with the Z latch. Keeps R3.
find_lan PROC
         CALL  find_line
         RETURN FALSE,IF=(Z)
         LA    R1,lan_work
         SR    RL,R1
         ENDPROC TRUE

* Open the LAN numbered R1 for blocks of up to R5 bytes, with the address at R3, or a default if
* that is zeros. Returns it in RL and zero in R1, or else why not. Changes RP.
lan_create PROC
         SAVE  R3
         SAVE  R5
         RETURN no_such_medium,IF=(NOT,lan_place)
         RESTORE R3
         IF    (NOT,mac_is_zero)
           MOVE_SIX_BYTES lan_mac,RL,0,R3
         ENDIF
         RESTORE R5
         IF    (R5,LT,ethernet_largest)
           LA    R5,ethernet_largest
         ENDIF
         STH   R5,medium_largest(RL)
         CALL_ENTRY adapter_probe,lan_adapter(RL)
         RETURN no_such_medium,IF=(NC)

         LA    R5,lan_cost
         RETURN no_storage,IF=(NOT,reserve_buffers)
         LH    R1,medium_largest(RL)
         CALL  buffers_for_bytes
         CALL  reserve_chain
         IF    (R3,ZERO)
           ADD   spare_count(G),lan_cost
           RETURN no_storage
         ENDIF
         ST    R3,medium_chain(RL)
         CALL  vector_entry
         ADDRESS R1,lan_work,RL
         ST    R1,0(R5)
         CALL  medium_enlist
         CALL  lan_start
         ENDPROC 0

* TRUE if R1 is a LAN's number. Returns its block in RL, cleared, with its drivers and its default
* address, which is a locally administered one.
lan_place PROC
         LR    R3,R1
         SAVE  R3,AS=spare_slot
         IF    (R3,GE,first_tic)
           RETURN FALSE,IF=(R3,GE,first_tic+tics)
           LA    R1,first_tic-ethernet_lines
         ELSE
           RETURN FALSE,IF=(R3,LT,first_ethernet_line)
           RETURN FALSE,IF=(R3,GE,first_ethernet_line+ethernet_lines)
           LA    R1,first_ethernet_line
         ENDIF
         SR    R3,R1
         SHIFT_LEFT R3,11
         ADDRESS RL,lan_blocks,R3
         LR    R3,RL
         LA    R1,lan_size
         CALL  clear_bytes
         MOVE  medium_driver(RL),lan_driver
         RESTORE R3,FROM=spare_slot
         STH   R3,medium_number(RL)
         STC   R3(1),lan_mac+5(RL)
         LA    R1,X'3745'
         STH   R1,lan_mac+2(RL)
         IF    (lan_is_ring)
           MOVE  lan_adapter(RL),tic_driver
           LA    R1,X'4000'
         ELSE
           MOVE  lan_adapter(RL),ethernet_driver
           LA    R1,X'0200'
         ENDIF
         STH   R1,lan_mac(RL)
         ENDPROC TRUE

* TRUE if the LAN is a token ring. Changes only R1.
lan_is_ring PROC LEAF
         IC    R1(0),medium_number+1(RL)
         RETURN FALSE,IF=(R1(0),LT,first_tic-first_tic/256*256)
         ENDPROC TRUE

lan_start PROC
         MOVE  medium_state(RL),medium_starting
         CALL_ENTRY adapter_start,lan_adapter(RL)
         ENDPROC

* --- Addresses ---

* TRUE if the address at R3 is all zeros. Changes only R1 and R5.
mac_is_zero PROC LEAF
         LA    R5,zero_mac
         FINISH_WITH macs_are_equal
         ENDPROC
zero_mac DC    3H'0'

* TRUE if the addresses at R3 and R5 are the same. Changes only R1.
mac_start             EQU   0,2
macs_are_equal PROC
         RETURN FALSE,IF=(mac_start+4(R3),NE,mac_start+4(R5))
         RETURN FALSE,IF=(mac_start+2(R3),NE,mac_start+2(R5))
         RETURN FALSE,IF=(mac_start(R3),NE,mac_start(R5))
         ENDPROC TRUE

* --- What the adapter's driver reports. Each of these changes RP ---

lan_started PROC
         RETURN IF=(medium_state(RL),NE,medium_starting)
         MOVE  medium_state(RL),medium_running
         CALL  medium_up
         FINISH_WITH lan_serve
         ENDPROC

lan_sent PROC
         RETURN IF=(medium_state(RL),NE,lan_sending)
         MOVE  medium_state(RL),medium_running
         CALL  lan_let_go
         FINISH_WITH lan_serve
         ENDPROC

lan_received PROC
         ST    R3,frame_block(G)
         CALL  llc_receive,IF=(medium_state(RL),GE,medium_running)
         FREE_FIELD frame_block(G)
         FINISH_WITH lan_serve
         ENDPROC

lan_failed PROC
         RETURN IF=(medium_state(RL),LT,medium_starting)
         MOVE  medium_state(RL),medium_stopping
         CALL  medium_lost
         CALL_ENTRY adapter_stop,lan_adapter(RL)
         ENDPROC

lan_stopped PROC
         MOVE  medium_state(RL),medium_pausing
         MOVE  medium_timer(RL),restart_pause
         CALL  lan_let_go
         MOVE  lan_answer_waits(RL),0
         FREE_FIELD lan_answer(RL)
         RETURN IF=(medium_closing(RL),ZERO)
         ADD   spare_count(G),lan_cost
         FINISH_WITH medium_release
         ENDPROC

* The adapter has finished with medium_block, which is either in a port's queue or in none.
lan_let_go PROC LEAF
         L     R3,medium_block(RL)
         RETURN IF=(Z)
         ST    0,medium_block(RL)
         FINISH_WITH block_sent,IF=(block_flags(R3),ON,block_being_sent)
         FINISH_WITH free_block
         ENDPROC

* --- Sending ---

* Send a frame if there is one, and the adapter is free. Changes RP.
lan_serve PROC
         RETURN IF=(medium_state(RL),NE,medium_running)
         IF    (lan_answer_waits(RL),NONZERO)
           MOVE  lan_answer_waits(RL),0
           ADDRESS R3,lan_waiting,RL
           ADDRESS R5,lan_out,RL
           LRI   R1(0),frame_header_length
           CALL  copy_bytes
           L     R3,lan_answer(RL)
           ST    0,lan_answer(RL)
         ELSE
           LOOP
             L     RP,lan_first_ready(RL)
             RETURN IF=(Z)
             MOVE  lan_first_ready(RL),llc_next_ready(RP)
             MOVE  llc_is_ready(RP),0
           UNTIL (llc_pick_frame)
           CALL  lan_give_turn
         ENDIF
         ST    R3,medium_block(RL)
         MOVE  medium_state(RL),lan_sending
         CALL_ENTRY adapter_send,lan_adapter(RL)
         ENDPROC

* The port RP may have a frame to send. Changes only R1.
lan_give_turn PROC LEAF
         RETURN IF=(llc_is_ready(RP),NONZERO)
         MOVE  llc_is_ready(RP),1
         ST    0,llc_next_ready(RP)
         IF    (lan_first_ready(RL),ZERO)
           ST    RP,lan_first_ready(RL)
         ELSE
           L     R1,lan_last_ready(RL)
           ST    RP,llc_next_ready(R1)
         ENDIF
         ST    RP,lan_last_ready(RL)
         ENDPROC

* The port RP is leaving, and will not take its turn.
lan_cancel_turn PROC LEAF
         RETURN IF=(llc_is_ready(RP),ZERO)
         MOVE  llc_is_ready(RP),0
         L     R3,lan_first_ready(RL)
         IF    (R3,EQ,RP)
           MOVE  lan_first_ready(RL),llc_next_ready(RP)
           RETURN
         ENDIF
         WHILE (llc_next_ready(R3),NE,RP)
           L     R3,llc_next_ready(R3)
         ENDLOOP
         MOVE  llc_next_ready(R3),llc_next_ready(RP)
         IF    (lan_last_ready(RL),EQ,RP)
           ST    R3,lan_last_ready(RL)
         ENDIF
         ENDPROC

* --- The entries of the LAN's driver ---

lan_tick PROC
         IF    (medium_state(RL),EQ,medium_pausing)
           SUBTRACT medium_timer(RL),1
           FINISH_WITH lan_start,IF=(Z)
           RETURN
         ENDIF
         IF    (medium_state(RL),GE,medium_running)
           FOR_EACH_PORT
             CALL  llc_tick
           NEXT_PORT
         ENDIF
         CALL_ENTRY adapter_tick,lan_adapter(RL)
         ENDPROC

lan_close PROC
         FINISH_WITH lan_stopped,IF=(medium_state(RL),EQ,medium_pausing)
         RETURN IF=(medium_state(RL),EQ,medium_stopping)
         MOVE  medium_state(RL),medium_stopping
         CALL_ENTRY adapter_stop,lan_adapter(RL)
         ENDPROC
