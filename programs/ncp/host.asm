* The channel protocol that VTAM drives: the routines that channel_driver.asm calls, and the queue
* of PIUs for the host. A start command that has the code of the last one asks for that transfer
* again.

write_start_0         EQU   X'31'
write_start_1         EQU   X'51'
read_start_0          EQU   X'32'
read_start_1          EQU   X'52'
other_start_code      EQU   X'60'   the bits in which a pair differs
restart_reset         EQU   X'93'

* Sense
data_check            EQU   X'08'
not_initialized       EQU   X'02'

nudge_pause           EQU   10*ticks_a_second

* --- Start-up ---

* The first byte of the pad is its length. One buffer would not hold the longest.
start_channel PROC
         CALL  reset_start_codes
         RETURN IF=(features(G),ON,gen_remote)
         LOAD  R5,pad_length(G)
         AT_MOST R5,data_room
         CALL  new_pad_buffer
         ST    R3,pad_first(G)
         MOVE  block_data(R3),pad_length(G)
         LOAD  R5,pad_length(G)
         IF    (R5,GT,data_room)
           SRI   R5(1),data_room
           CALL  new_pad_buffer
           L     R5,pad_first(G)
           ST    R3,buffer_link(R5)
         ENDIF
         ST    R3,pad_last(G)
         L     R5,moss_area(G)
         IF    (ipl_source(R5),EQ,from_disk)
           SET   host_flags(G),restart_unnoticed
         ENDIF
         FINISH_WITH greet_host
         ENDPROC

* Return in R3 a buffer of R5 zeros.
new_pad_buffer PROC
         SAVE  R5
         CALL  new_block
         LA    R1,buffer_size
         CALL  clear_bytes
         RESTORE R5
         LRI   R5(0),data_offset
         STH   R5,buffer_extent(R3)
         ENDPROC

greeting              DSECT
                      DS    XL(ru+1)
greeting_reason       DS    X
initialization_ended  EQU   X'09'
greeting_buffer_size  DS    XL2
greeting_buffers      DS    XL2
greeting_percent      DS    X       SLODOWN, in packed decimal
greeting_end          EQU   *
                      CSECT

* Tell the host that the NCP has started, and what its pool is.
greet_host PROC
         LRI   R1(0),network_control+formatted+only_in_chain
         CALL_WITH new_piu,greeting_end-ru
         SET   fid1_flags(R3),expedited
         MOVE  ru_code(R3),code_initialized
         MOVE  greeting_reason(R3),initialization_ended
         LA    R5,buffer_size
         STC   R5(0),greeting_buffer_size(R3)
         STC   R5(1),greeting_buffer_size+1(R3)
         LH    R5,free_count(G)
         STC   R5(0),greeting_buffers(R3)
         STC   R5(1),greeting_buffers+1(R3)
         LA    R5,generation_table
         IC    R5(0),gen_slowdown_percent(R5)
         LRI   R5(1),0
         WHILE (R5(0),GE,10)
           SRI   R5(0),10
           ARI   R5(1),X'10'
         ENDLOOP
         OCR   R5(1),R5(0)
         STC   R5(1),greeting_percent(R3)
         CALL  send_to_host
         FINISH_WITH need_attention
         ENDPROC

reset_start_codes PROC LEAF
         MOVE  next_write_start(G),write_start_0
         MOVE  next_read_start(G),read_start_0
         ENDPROC

* --- Attention ---

* Queue the PIU R3 for the host. One that its buffers could not hold becomes an exception.
send_to_host PROC
         L     R5,host_trunk(G)
         FINISH_WITH send_on_host_trunk,IF=(C)
         LOAD  R5,pad_length(G)
         LH    R1,block_length(R3)
         AR    R5,R1
         LH    R6,unit_size(G)
         LA    R1,0
         LOOP
           ARI   R1(1),1
           SR    R5,R6
           LEAVE IF=(C)
         UNTIL (Z)
         LR    R5,R1
         IF    (R5(0),NONZERO),OR,(host_units(G),LT,R5(1))
           FINISH_WITH free_block,IF=(fid1_flags(R3),OFF,begins_biu)
           FINISH_WITH free_block,IF=(block_length(R3),LE,fid1_length+rh_length+sense_bytes+ns_header_length)
           CALL_WITH make_exception,piu_too_long
           FINISH_WITH send_to_host
         ENDIF
         STC   R5(1),piu_units(R3)
         ADD   inbound_units(G),R5
         IC    R5(1),block_buffers(R3)
         ADD   inbound_count(G),R5
         ENQUEUE R3,host_head(G),host_tail(G)
         FINISH_WITH schedule_attention
         ENDPROC

* Attention waits for more PIUs, unless there are enough to fill the host's buffers.
schedule_attention PROC LEAF
         RETURN IF=(attention_state(G),GE,attention_needed)
         RETURN IF=(host_head(G),ZERO)
         LOAD  R5,host_units(G)
         IF    (attention_delay(G),ZERO),OR,(R5,LE,inbound_units(G))
           FINISH_WITH need_attention
         ENDIF
         RETURN IF=(attention_state(G),EQ,attention_delayed)
         MOVE  attention_state(G),attention_delayed
         MOVE  delay_timer(G),attention_delay(G)
         ENDPROC

need_attention PROC LEAF
         MOVE  attention_state(G),attention_needed
         MOVE  attention_timer(G),attention_patience(G)
         FINISH_WITH channel_ask
         ENDPROC

host_is_idle PROC LEAF
         FINISH_WITH channel_ask,IF=(attention_state(G),EQ,attention_needed)
         ENDPROC

host_wants_attention PROC LEAF
         RETURN FALSE,IF=(attention_state(G),NE,attention_needed)
         MOVE  attention_state(G),attention_presented
         ENDPROC TRUE

* Changes RS and RK.
host_tick PROC
         IF    (attention_state(G),EQ,attention_delayed)
           SUBTRACT delay_timer(G),1
           CALL  need_attention,IF=(Z)
         ENDIF
         IF    (nudge_timer(G),NONZERO)
           SUBTRACT nudge_timer(G),1
           IF    (Z),AND,(host_flags(G),ON,restart_unnoticed)
             CALL  need_attention
           ENDIF
         ENDIF
         CALL  host_is_idle
         RETURN IF=(attention_timer(G),ZERO)
         SUBTRACT attention_timer(G),1
         FINISH_BY begin_shutdown,host_is_silent,IF=(Z)
         ENDPROC

* --- Commands ---

* The adapter has given channel end for any command that moves no data.
host_command PROC LEAF
         SELECT R3(1)
         CASE  write_break_command
           SET   host_flags(G),write_is_last
           FINISH_WITH begin_write
         CASE  read_command
           FINISH_WITH begin_read
         CASE  write_start_0,write_start_1
           FINISH_WITH take_write_start
         CASE  read_start_0,read_start_1
           FINISH_WITH take_read_start
         CASE  write_command
           RESET host_flags(G),write_is_last
           FINISH_WITH begin_write
         CASE  restart_reset
           FINISH_WITH take_restart_reset
         ENDSELECT
         MOVE  channel_sense(G),command_reject*256
         FINISH_BY end_with_news,device_end+unit_check
         ENDPROC

take_restart_reset PROC
         RESET host_flags(G),restart_unnoticed
         CALL  reset_start_codes
         FINISH_WITH end_control_command
         ENDPROC

end_control_command PROC LEAF
         LA    R1,device_end
         FINISH_WITH channel_present
         ENDPROC

* End with the status R5, and with attention if that is due.
end_with_news PROC
         IF    (host_wants_attention)
           ORI   R5(1),attention
         ENDIF
         LR    R1,R5
         FINISH_WITH channel_present
         ENDPROC

host_failed PROC LEAF
         IF    (R1(1),EQ,write_too_long)
           SET   host_flags(G),write_overflowed
           FINISH_WITH channel_discard
         ENDIF
         ST    0,piu_for_read(G)
         FINISH_WITH end_with_data_check
         ENDPROC

end_with_data_check PROC LEAF
         RESET host_flags(G),writes_allowed
         MOVE  channel_sense(G),data_check*256
         FINISH_BY end_with_news,ended+unit_check
         ENDPROC

host_bad_command PROC LEAF
         MOVE  channel_sense(G),command_reject*256
         ENDPROC

host_took_status      EQU   do_nothing

host_reset PROC LEAF
         RESET host_flags(G),writes_allowed
         ST    0,piu_for_read(G)
         ENDPROC

* --- Writing ---

take_write_start PROC LEAF
         ST    0,piu_for_read(G)
         IF    (R3(1),EQ,next_write_start(G))
           UPDATE next_write_start(G),X,other_start_code
           STH   0,pius_written(G)
         ENDIF
         MOVE  pius_to_skip(G),pius_written(G)
         SET   host_flags(G),writes_allowed
         FINISH_WITH end_control_command
         ENDPROC

begin_write PROC LEAF
         RESET host_flags(G),write_overflowed
         FINISH_WITH channel_receive,IF=(host_flags(G),ON,writes_allowed)
         FINISH_BY end_with_news,ended+unit_exception
         ENDPROC

* The ending status is settled before the PIU is served, so that its own response is not the reason
* for a status modifier.
host_wrote PROC
         IF    (NOT,write_is_well_formed)
           CALL  free_block
           FINISH_WITH end_with_data_check
         ENDIF
         SAVE  R3
         IF    (host_flags(G),ON,restart_unnoticed),AND,(NOT,is_actpu)
           CALL  free_block
           FINISH_BY announce_restart,ended
         ENDIF
         IF    (work_waiting(G),ON,in_slowdown),AND,(NOT,may_pass_in_slowdown)
           CALL  free_block
           FINISH_BY end_with_news,ended+unit_exception
         ENDIF
         CALL  end_write
         RESTORE R3

* A VTAM that has started again without Restart Reset may seem to be repeating itself.
         IF    (pius_to_skip(G),NONZERO),AND,(NOT,is_actpu)
           SUBTRACT pius_to_skip(G),1
           FINISH_WITH free_block
         ENDIF
         IF    (pius_to_skip(G),NONZERO)
           STH   0,pius_to_skip(G)
           STH   0,pius_written(G)
         ENDIF
         ADD   pius_written(G),1
         FINISH_BY refuse,piu_too_long,IF=(host_flags(G),ON,write_overflowed)
         FINISH_WITH route_from_host
         ENDPROC

* TRUE for ACTPU, which a new VTAM would not try again, unless a host that does not read the
* responses has used up the slack. Keeps R3.
may_pass_in_slowdown PROC
         LH    R5,pool_floor(G)
         SRI   R5(1),pool_slack-2*most_buffers
         RETURN FALSE,IF=(R5,GT,free_count(G))
         FINISH_WITH is_actpu
         ENDPROC

* TRUE if the block R3 is a FID1 of the length that it says, or the beginning of a longer one.
write_is_well_formed PROC LEAF
         FINISH_WITH is_fid1,IF=(host_flags(G),ON,write_overflowed)
         FINISH_WITH is_whole_fid1
         ENDPROC

end_write PROC LEAF
         FINISH_WITH channel_end_well,IF=(host_flags(G),OFF,write_is_last)
         RESET host_flags(G),writes_allowed
         FINISH_WITH channel_end_well,IF=(attention_state(G),EQ,attention_none)
         IF    (features(G),ON,gen_status_modifier)
           LA    R5,ended+status_modifier
         ELSE
           FINISH_WITH channel_end_well,IF=(attention_state(G),EQ,attention_delayed)
           LA    R5,ended+attention
         ENDIF
         MOVE  attention_state(G),attention_presented
         MOVE  attention_timer(G),attention_patience(G)
         LR    R1,R5
         FINISH_WITH channel_present
         ENDPROC

* --- Reading ---

take_read_start PROC
         IF    (host_flags(G),ON,restart_unnoticed)
           IF    (R3(1),EQ,read_start_1),OR,(host_flags(G),ON,greeting_read)
             FINISH_BY announce_restart,device_end
           ENDIF
           SET   host_flags(G),greeting_read
           MOVE  nudge_timer(G),nudge_pause
         ENDIF
         RESET host_flags(G),read_continues
         ST    0,piu_for_read(G)
         IF    (R3(1),NE,next_read_start(G))
           FINISH_BY end_with_news,device_end+unit_exception,IF=(held_pius(G),ZERO)
         ELSEIF (attention_state(G),NE,attention_presented)
           FINISH_BY end_with_news,device_end+unit_exception
         ELSEIF (host_head(G),ZERO)
           MOVE  attention_state(G),attention_none
           STH   0,attention_timer(G)
           FINISH_BY end_with_news,device_end+unit_exception
         ELSE
           UPDATE next_read_start(G),X,other_start_code
           L     R3,held_pius(G)
           CALL  free_queue
           CALL  hold_pius
         ENDIF
         MOVE  piu_for_read(G),held_pius(G)
         FINISH_WITH end_control_command
         ENDPROC

* VTAM throws the greeting away, but loads and activates an NCP that says it is not initialized. A
* host that goes on as before is told so once, with the status R5.
announce_restart PROC
         RESET host_flags(G),restart_unnoticed+writes_allowed
         CALL  reset_start_codes
         MOVE  channel_sense(G),not_initialized*256
         ADDRESS R1,unit_check,R5
         FINISH_WITH channel_present
         ENDPROC

* Take as many PIUs from the queue as the host has units for. Changes RL.
hold_pius PROC
         L     R3,host_head(G)
         ST    R3,held_pius(G)
         LOAD  R5,host_units(G)
         IF    (work_waiting(G),ON,in_slowdown)  just one: the last to be held could keep it going
           IC    R5(1),piu_units(R3)
         ENDIF
         LR    R6,R5
         LOOP
           LOAD  R5,piu_units(R3)
           SR    R6,R5
           LEAVE IF=(C)
           SUBTRACT inbound_units(G),R5
           IC    R5(1),block_buffers(R3)
           SUBTRACT inbound_count(G),R5
           LR    RL,R3
           L     R3,block_next(R3)
         UNTIL (Z)
         ST    R3,host_head(G)
         ST    0,block_next(RL)
         ENDPROC

begin_read PROC LEAF
         L     R3,piu_for_read(G)
         FINISH_BY end_with_news,ended+unit_exception,IF=(Z)
         LH    R5,unit_size(G)
         FINISH_WITH channel_send_more,IF=(host_flags(G),ON,read_continues)
         L     R1,pad_last(G)
         ST    R3,buffer_link(R1)
         IC    R1(1),piu_units(R3)
         L     R3,pad_first(G)
         FINISH_WITH channel_send,IF=(R1(1),EQ,1)
         FINISH_WITH channel_send_first
         ENDPROC

* The last Read ends with attention if there is more to read at once, and otherwise with unit
* exception.
host_has_read PROC
         IF    (channel_buffer(G),NONZERO)
           SET   host_flags(G),read_continues
           FINISH_WITH channel_end_well
         ENDIF
         RESET host_flags(G),read_continues
         L     R3,piu_for_read(G)
         L     R3,block_next(R3)
         ST    R3,piu_for_read(G)
         FINISH_WITH channel_end_well,IF=(C)
         STH   0,attention_timer(G)
         IF    (attention_state(G),EQ,attention_presented)
           MOVE  attention_state(G),attention_none
         ENDIF
         CALL  schedule_attention
         FINISH_BY end_with_news,ended,IF=(attention_state(G),EQ,attention_needed)
         FINISH_BY end_with_news,ended+unit_exception
         ENDPROC
