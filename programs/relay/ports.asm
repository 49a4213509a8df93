* Relay's ports: flow control, the news for the host, and the routines that the drivers call. RP is
* the port.

* Return in R5 the entry of port number R1 in the port table.
port_table_entry PROC LEAF
         SHIFT_LEFT R1,2
         ADDRESS R5,port_table,R1
         ENDPROC

* Return in RP the port numbered R1, or zero, and its entry in R5. Keeps R3.
find_port PROC
         CALL  port_table_entry
         L     RP,0(R5)
         ENDPROC

* --- Towards the station ---

* TRUE if the port R5 may queue another block. Changes only R1. The quotas are multiples of 256.
has_outbound_room PROC LEAF
         LH    R1,port_buffers(R5)
         CRI   R1(0),port_quota/256
         RETURN IF=(NC)
         LH    R1,queued_count(G)
         CRI   R1(0),outbound_quota/256
         ENDPROC

port_progress PROC KEEP=(RP)
         RETURN IF=(port_buffers(RP),GE,port_low_water)
         CALL  resume,IF=(relay_flags(RP),ON,owes_resume)
         L     RP,port_peer(RP)
         CALL  let_go_on,IF=(C)
         ENDPROC

* Send the Resume that is owed, if there is room.
resume PROC
         LR    R5,RP
         IF    (has_outbound_room),AND,(has_room_for_news)
           RESET relay_flags(RP),owes_resume
           LA    R1,0
           CALL  new_block
           LA    R1,type_resume
           FINISH_WITH report
         ENDIF
         MOVE  held_ports(G),1
         ENDPROC

* Room in the quotas is found by asking again. Changes RP.
resume_held_ports PROC
         STH   0,held_ports(G)
         LA    R3,port_table
         LOOP
           L     RP,0(R3)
           IF    (C),AND,(relay_flags(RP),ON,owes_resume)
             SAVE  R3
             CALL  resume
             RESTORE R3
           ENDIF
           ARI   R3(1),4
         UNTIL (R3,EQ,port_table+4*port_numbers)
         ENDPROC

* --- From the station ---

* If the answer is no, the port will be kicked when its own backlog has shrunk.
port_may_deliver PROC
         L     R5,port_peer(RP)
         IF    (C)
           RETURN TRUE,IF=(has_outbound_room)
         ELSEIF (port_inbound(RP),LT,port_quota),AND,(inbound_count(G),LT,inbound_quota)
           RETURN TRUE
         ENDIF
         SET   relay_flags(RP),was_full
         ENDPROC FALSE

* TRUE if Resume or Counters may be queued for the host. Changes only R1.
has_room_for_news PROC LEAF
         LH    R1,inbound_count(G)
         CRI   R1(0),(inbound_quota+inbound_extra)/256
         ENDPROC

* Kick the port if it has been told that there is no room.
let_go_on PROC LEAF
         RETURN IF=(relay_flags(RP),OFF,was_full)
         RESET relay_flags(RP),was_full
         FINISH_WITH wake_port
         ENDPROC

port_deliver PROC KEEP=(RP)
         IF    (port_peer(RP),ZERO)
           LA    R1,type_data
           FINISH_WITH report
         ENDIF
         L     RP,port_peer(RP)
         CALL  port_enqueue
         ENDPROC

* Queue the block R3 for the host, as type R1(1).
report PROC LEAF
         LRI   R1(0),protocol_version
         STH   R1,header_version(R3)
         MOVE  header_port(R3),port_number(RP)
         MOVE  header_data_length(R3),block_length(R3)
         EXTEND_FRONT header_length
         LOAD  R5,block_buffers(R3)
         ADD   port_inbound(RP),R5
         ADD   inbound_count(G),R5
         FINISH_WITH send_to_host
         ENDPROC

* The host has read the block R3. Changes RP.
host_took_block PROC
         LH    R1,header_port(R3)
         CALL  find_port
         IF    (header_type(R3),EQ,type_closed)  none of its blocks is left, so the number is free
           ST    0,0(R5)
           ADD   spare_count(G),port_cost
         ENDIF
         LOAD  R5,block_buffers(R3)
         SUBTRACT inbound_count(G),R5
         SUBTRACT port_inbound(RP),R5
         CALL  let_go_on,IF=(port_inbound(RP),LT,port_low_water)
         FINISH_WITH free_block
         ENDPROC

* --- Changes of state ---

port_identified       EQU   free_block
port_refused          EQU   do_nothing
medium_up             EQU   do_nothing
medium_down           EQU   do_nothing

port_up PROC
         RESET relay_flags(RP),reported_down
         IF    (R3,ZERO)
           LA    R1,0
           CALL  new_block
         ENDIF
         LA    R1,type_up
         FINISH_WITH report_unless_joined
         ENDPROC

* Only the first call of an outage does anything. The port that this one is joined to drops its
* station too, so that it does not go on as if nothing were missing.
port_down PROC
         LR    R5,R1
         RETURN IF=(relay_flags(RP),ON,reported_down)
         SET   relay_flags(RP),reported_down
         CALL  purge
         SAVE  RP
         L     RP,port_peer(RP)
         IF    (C)
           SET   port_flags(RP),port_dropping
           CALL  wake_port
         ENDIF
         RESTORE RP
         LA    R1,type_down
         FINISH_WITH report_unless_joined
         ENDPROC

* As report. A bridge must work with no host to read its news.
report_unless_joined PROC LEAF
         L     R5,port_peer(RP)
         FINISH_WITH report,IF=(Z)
         FINISH_WITH free_block
         ENDPROC

* The last port takes the medium with it, and is reported when that has gone.
port_gone PROC KEEP=(RP)
         RESET relay_flags(RP),owes_resume
         IF    (medium_driver(RL),EQ,lan_driver)
           FREE_FIELD llc_our_xid(RP)
           ADD   spare_count(G),1
         ENDIF
         FINISH_WITH report_closed,IF=(medium_turn(RL),NONZERO)
         ST    RP,medium_owner(RL)
         CALL  medium_close
         ENDPROC

medium_gone PROC LEAF
         L     RP,medium_owner(RL)
         FINISH_WITH report_closed
         ENDPROC

report_closed PROC
         LA    R5,closed_by_host
         CALL  purge
         LA    R1,type_closed
         FINISH_WITH report
         ENDPROC

loss                  DSECT
                      DS    XL(prefix_length+data_offset)
loss_cause            DS    X
loss_reserved         DS    X
loss_first            DS    H
loss_count            DS    H
                      CSECT

* Empty the queue. Returns in R3 a block that says what was lost, with the cause R5.
purge PROC
         SAVE  R5
         MOVE  saved_spare(SP),port_done(RP)
         WHILE (port_head(RP),NONZERO)
           CALL  port_discard_first
         ENDLOOP
         LA    R1,6
         CALL  new_block
         RESTORE R5
         STC   R5(1),loss_cause(R3)
         MOVE  loss_reserved(R3),0
         RESTORE R5,FROM=spare_slot
         STH   R5,loss_first(R3)
         MOVE  loss_count(R3),port_done(RP)
         SUBTRACT loss_count(R3),R5
         ENDPROC
