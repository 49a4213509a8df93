* Relay's end of the channel: the routines that channel_driver.asm calls, and the queue of blocks
* for the host.

attention_interval    EQU   30      ticks between attentions for one block

program_start PROC
         LA    R1,pool_size
         CALL  build_pool
         MOVE  spare_count(G),reservable
         FINISH_WITH carry_out_start_up_blocks
         ENDPROC

program_tick PROC
         CALL  resume_held_ports,IF=(held_ports(G),NONZERO)
         COUNT_DOWN attention_pause(G)
         FINISH_WITH host_is_idle
         ENDPROC

program_review        EQU   do_nothing

* Queue the block R3 for the host.
send_to_host PROC LEAF
         ENQUEUE R3,host_head(G),host_tail(G)
         FINISH_WITH host_is_idle
         ENDPROC

host_is_idle PROC
         FINISH_WITH channel_ask,IF=(attention_is_due)
         ENDPROC

attention_is_due PROC LEAF
         RETURN FALSE,IF=(attention_pause(G),NONZERO)
         RETURN TRUE,IF=(host_head(G),NONZERO)
         RETURN TRUE,IF=(block_for_read(G),NONZERO)
         ENDPROC FALSE

* The host may have read the block since the interrupt was asked for.
host_wants_attention PROC
         RETURN FALSE,IF=(NOT,attention_is_due)
         MOVE  status_meaning(G),status_is_attention
         ENDPROC TRUE

host_command PROC LEAF
         SELECT R3(1)
         CASE  write_command,write_break_command
           FINISH_WITH channel_receive
         CASE  read_command
           FINISH_WITH begin_read
         ENDSELECT
         LA    R1,unknown_command
         FINISH_WITH refuse_command
         ENDPROC

begin_read PROC LEAF
         L     R3,block_for_read(G)
         FINISH_WITH channel_send,IF=(C)
         IF    (host_head(G),ZERO)
           MOVE  attention_pause(G),0
           FINISH_WITH end_with_exception
         ENDIF
         DEQUEUE R3,host_head(G)
         ST    0,block_next(R3)
         ST    R3,block_for_read(G)
         FINISH_WITH channel_send
         ENDPROC

host_has_read PROC LEAF
         MOVE  status_meaning(G),status_ends_read
         FINISH_WITH channel_end_well
         ENDPROC

host_wrote PROC
         CALL  carry_out_request
         LR    R3,R1
         FINISH_WITH channel_end_well,IF=(Z)
         FINISH_WITH end_with_exception,IF=(R3(1),EQ,slowdown)
         FINISH_WITH refuse_command
         ENDPROC

host_failed PROC LEAF
         SELECT R1(1)
         CASE  write_too_long
           LA    R1,wrong_length
         CASE  read_too_short
           LA    R1,short_read
         OTHERWISE
           LA    R1,adapter_check
         ENDSELECT
         FINISH_WITH refuse_command
         ENDPROC

host_bad_command PROC LEAF
         MOVE  channel_sense(G),command_reject*256+adapter_check
         ENDPROC

* End the command with unit check, for the reason R1.
refuse_command PROC LEAF
         LRI   R1(0),command_reject
         STH   R1,channel_sense(G)
         LA    R1,ended+unit_check
         FINISH_WITH channel_present
         ENDPROC

end_with_exception PROC LEAF
         LA    R1,ended+unit_exception
         FINISH_WITH channel_present
         ENDPROC

* A block leaves relay only when the host has accepted the ending status of its Read.
host_took_status PROC
         SELECT status_meaning(G)
         CASE  status_is_attention
           MOVE  attention_pause(G),attention_interval
         CASE  status_ends_read
           MOVE  attention_pause(G),0
           L     R3,block_for_read(G)
           ST    0,block_for_read(G)
           CALL  host_took_block
         ENDSELECT
         MOVE  status_meaning(G),status_is_plain
         ENDPROC

* block_for_read stays, to be offered again. A system reset may have wiped out the news that it was
* read.
host_reset PROC LEAF
         MOVE  attention_pause(G),0
         MOVE  status_meaning(G),status_is_plain
         ENDPROC
