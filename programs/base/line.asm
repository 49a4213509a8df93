* Scanner and HPTSS lines, whatever their protocol: starting, failing and closing one, and when its
* ports are next polled. RL is the line.

* --- Opening ---

* Return in RL the open line numbered R1, or zero with the Z latch. Keeps R3.
find_line PROC LEAF
         SHIFT_LEFT R1,3
         ADDRESS R5,line_vector_table,R1
         L     RL,0(R5)
         ENDPROC

* Make the line numbered R1, which is not open, for blocks of up to R5 bytes. Returns it in RL and
* zero in R1, or else why not. The program sets its driver, its options and any number to call, and
* goes on with line_start.
line_create PROC
         SAVE  R1
         SAVE  R5
         IF    (R1,GE,first_hptss_line+hptss_lines),OR,(NOT,line_may_exist)
           RETURN no_such_medium
         ENDIF
         RESTORE R1
         CALL  address_of_line
         RETURN no_such_medium,IF=(NOT,give_vector_table)
         SAVE  R3
         RESTORE R1,FROM=R5
         CALL  buffers_for_bytes
         ARI   R5(1),1             for the line's own block
         CALL  reserve_chain
         RETURN no_storage,IF=(R3,ZERO)
         LR    RL,R3
         L     R1,buffer_link(RL)
         SAVE  R1,AS=spare_slot
         LA    R1,line_mode+mode_length
         CALL  clear_bytes
         MOVE  medium_chain(RL),saved_spare(SP)
         RESTORE R5
         STH   R5,medium_largest(RL)
         RESTORE R3
         STC   R3(0),line_ioh(RL)
         STC   R3(1),line_address(RL)
         MOVE  line_connect_command(RL),enable_command
         RESTORE R3,FROM=R1
         STH   R3,medium_number(RL)
         IF    (R3,GE,first_hptss_line)
           MOVE  line_options(RL),line_duplex
         ENDIF
         CALL  vector_entry
         ST    RL,0(R5)
         ADDRESS R1,line_odd_psa,RL
         ST    R1,4(R5)
         MOVE  psa_routine(RL),line_even_status
         MOVE  psa_routine+line_odd_psa(RL),line_odd_status
         CALL  medium_enlist
         ENDPROC 0

* Start the new line, with a reply time-out of R1 ticks and R5 for connecting. Changes RP.
line_start PROC
         ADDRESS R3,line_mode,RL
         STH   R1,mode_reply_time_out(R3)
         STH   R1,mode_disable_time_out(R3)
         STH   R5,mode_enable_time_out(R3)
         MOVE  mode_buffer_size(R3),buffer_room
         MOVE  mode_clock(R3),modem_clock
         MOVE  mode_control1(R3),mode_rts_stays_on
         IF    (line_options(RL),ON,line_switched)
           SET   mode_control1(R3),mode_switched
         ENDIF
         DRIVE driver_mode
         FINISH_WITH line_set_mode
         ENDPROC

line_set_mode PROC
         MOVE  medium_state(RL),medium_starting
         ADDRESS R1,line_mode,RL
         ST    R1,psa_buffer(RL)
         MOVE  psa_count(RL),mode_length
         CALL  vector_entry
         STH   R1,psa_line_id(RL)
         ARI   R1(1),4
         STH   R1,psa_second_line_id(RL)
         LRI   R1(0),set_mode_command
         IC    R1(1),line_address(RL)
         LH    R5,line_ioh(RL)
         ORI   R5(1),start_line_initial
         IOH   R1,R5
         ENDPROC

* Enable the line, or call its number.
line_connect PROC
         MOVE  medium_state(RL),medium_connecting
         L     R3,line_digits(RL)
         IF    (C)
           CALL  line_describe_block
           MOVE  psa_modifiers(RL),0
           ADDRESS R3,line_mode,RL
           MOVE  psa_dialing_time_out(RL),mode_enable_time_out(R3)
         ENDIF
         IC    R1(0),line_connect_command(RL)
         FINISH_WITH line_start_even
         ENDPROC

* --- Commands ---

* Start the command R1(0) on the even interface. This and the next two keep R3.
line_start_even PROC LEAF
         IC    R5(0),line_flags(RL)
         ORI   R5(0),line_busy
         STC   R5(0),line_flags(RL)
         IC    R1(1),line_address(RL)
         LH    R5,line_ioh(RL)
         IOH   R1,R5
         ENDPROC

line_start_odd PROC LEAF
         IC    R1(1),line_address(RL)
         ORI   R1(1),1
         LH    R5,line_ioh(RL)
         IOH   R1,R5
         ENDPROC

* Start the command R1(0) only to keep watch on a half-duplex line: its protocol is still served.
line_keep_watch PROC
         CALL  line_start_even
         RESET line_flags(RL),line_busy
         SET   line_flags(RL),line_listening
         ENDPROC

* Offer the line's empty chain in the PSA at R5. Changes only R1.
line_offer_chain PROC LEAF
         MOVE  psa_offset(R5),data_offset
         MOVE  psa_count(R5),data_room
         MOVE  psa_buffer(R5),medium_chain(RL)
         ENDPROC

* Offer the data of the queued block R3 in the even PSA. Changes only R1.
line_offer_block PROC LEAF
         ST    R3,medium_block(RL)
         SET   block_flags(R3),block_being_sent
         FINISH_WITH line_describe_block
         ENDPROC

line_describe_block PROC LEAF
         ST    R3,psa_buffer(RL)
         LH    R1,buffer_extent(R3)
         STC   R1(0),psa_offset(RL)
         STC   R1(1),psa_count(RL)
         ENDPROC

* Return in R3, as a block, the data that the status in the PSA at R5 reports.
line_take_block PROC LEAF
         IC    R1(1),psa_residual(R5)
         L     R5,psa_last_buffer(R5)
         FINISH_WITH medium_take_block
         ENDPROC

* --- Status ---

* TRUE if the status in the PSA at R5 says that the line has failed. A rejected command is left to
* the protocol. Changes only R1.
line_is_broken PROC LEAF
         RETURN TRUE,IF=(psa_scf(R5),ON,scf_modem_check)
         IC    R1(1),psa_lcs(R5)
         IF    (R1(1),GE,lcs_first_error),AND,(R1(1),NE,lcs_rejected)
           RETURN TRUE
         ENDIF
         ENDPROC FALSE

* Level 2 for the odd interface, whose PSA is RL.
line_odd_status PROC
         LR    R5,RL
         LA    R1,line_odd_psa
         SR    RL,R1
         RETURN IF=(medium_state(RL),NE,medium_running)
         FINISH_WITH line_fail,IF=(line_is_broken)
         L     RP,medium_turn(RL)
         DRIVE driver_received
         FINISH_WITH line_serve
         ENDPROC

* Level 2 for the even interface, whose command is over, and with it the sending of any block.
line_even_status PROC
         RESET line_flags(RL),line_busy
         L     R3,medium_block(RL)
         IF    (C)
           ST    0,medium_block(RL)
           CALL  block_sent
         ENDIF
         SELECT medium_state(RL)
         CASE  medium_running
           LR    R5,RL
           FINISH_WITH line_fail,IF=(line_is_broken)
           L     RP,medium_turn(RL)
           DRIVE driver_ended
         CASE  medium_connecting
           FINISH_WITH line_fail,IF=(psa_lcs(RL),NE,lcs_connected)
           MOVE  medium_state(RL),medium_running
           CALL  medium_up
         CASE  medium_starting
           FINISH_WITH line_stopped,IF=(medium_closing(RL),NONZERO)
           FINISH_WITH line_connect,IF=(psa_lcs(RL),LT,lcs_first_error)
           CALL  medium_lost       without Set Mode, not even a reset is allowed
           FINISH_WITH line_stopped
         OTHERWISE
           FINISH_WITH line_stopped
         ENDSELECT
         FINISH_WITH line_serve
         ENDPROC

* Let the protocol start whatever is due. Changes RP.
line_serve PROC
         IF    (medium_state(RL),EQ,medium_running),AND,(line_flags(RL),OFF,line_busy)
           L     RP,medium_turn(RL)
           IF    (C)
             DRIVE driver_serve
           ENDIF
         ENDIF
         ENDPROC

* --- Failing and closing ---

* The line is of no use. Changes RP.
line_fail PROC
         CALL  line_stop
         FINISH_WITH medium_lost
         ENDPROC

line_stop PROC
         LRI   R1(0),halt_immediate
         CALL  line_start_even
         IF    (line_options(RL),ON,line_duplex)
           LRI   R1(0),halt_immediate
           CALL  line_start_odd
         ENDIF
         ST    0,line_polled(RL)
         MOVE  line_flags(RL),0
         MOVE  medium_state(RL),medium_stopping
         LRI   R1(0),reset_d_command
         FINISH_WITH line_start_even
         ENDPROC

* The adapter has let go of the line and its buffers. Changes RP.
line_stopped PROC
         MOVE  medium_state(RL),medium_pausing
         MOVE  medium_timer(RL),restart_pause
         RETURN IF=(medium_closing(RL),ZERO)
         CALL  medium_release
         LR    R3,RL
         ST    0,buffer_link(R3)
         FINISH_WITH release_chain
         ENDPROC

* --- The entries of a line's driver ---

line_close PROC LEAF
         SELECT medium_state(RL)
         CASE  medium_running,medium_connecting
           FINISH_WITH line_stop
         CASE  medium_pausing
           FINISH_WITH line_stopped
         ENDSELECT
         ENDPROC

line_kick PROC
         CALL  drop_if_asked
         IF    (port_flags(RP),ON,port_closing)
           IF    (medium_state(RL),NE,medium_running)
             SET   port_flags(RP),port_unanswered
             FINISH_WITH port_detach
           ENDIF
         ELSEIF (port_state(RP),ON,port_in_contact)
           MOVE  port_polls(RP),port_eagerness(RP)
         ENDIF
         FINISH_WITH line_serve
         ENDPROC

line_tick PROC
         IF    (medium_state(RL),EQ,medium_pausing)
           SUBTRACT medium_timer(RL),1
           FINISH_WITH line_set_mode,IF=(Z)
           RETURN
         ENDIF
         LA    R3,0                ports that are due
         FOR_EACH_PORT
           IF    (port_rest(RP),NONZERO)
             SUBTRACT port_rest(RP),1
             ARI   R3(1),1
           ENDIF
           IF    (port_timer(RP),NONZERO)
             SUBTRACT port_timer(RP),1
             IF    (Z)
               SET   port_polls(RP),1
               ARI   R3(1),1
             ENDIF
           ENDIF
         NEXT_PORT
         FINISH_WITH line_serve,IF=(R3,NONZERO)
         ENDPROC
