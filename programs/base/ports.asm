* Ports: their queues, and their coming and going. RP is the port.
*
* The drivers call these routines of the program's, which keep RP and RL:
*   port_may_deliver  TRUE if there is room for a block from the station, or for port_up. Keeps R3
*   port_deliver      R3 is a block from the station
*   port_progress     the station has acknowledged a block
*   port_identified   with port_holds_xid: R3 is a block with the station's XID
*   port_refused      the station has answered the call with the response R3(0), not with UA
*   port_up           the station is in contact. R3 is a block with its XID, or zero
*   port_down         contact is lost, or could not be made, for the cause R1. Unless the program
*                     closes the port, the station is called again
*   port_gone         the port has been detached
* None of them may detach a port or close a medium, but for port_gone.

* Put the port on the medium RL, and call its station.
port_attach PROC
         ST    RL,port_medium(RP)
         RESET port_flags(RP),X'FF'-port_woken
         L     R5,medium_turn(RL)
         IF    (Z)
           ST    RP,medium_turn(RL)
           ST    RP,port_ring(RP)
         ELSE
           CALL  port_before
           ST    R5,port_ring(RP)
           ST    RP,port_ring(R3)
         ENDIF
         CALL  forget_station
         FINISH_WITH wake_port
         ENDPROC

* Return in R3 the port that comes before the port R5 in their ring. Changes only R1 besides.
port_before PROC LEAF
         LR    R3,R5
         WHILE (port_ring(R3),NE,R5)
           L     R3,port_ring(R3)
         ENDLOOP
         ENDPROC

* Take leave of the station, with the flags R5(0): none, port_insists or port_silent. port_gone
* follows. Changes only R1 and R5.
port_close PROC LEAF
         ORI   R5(0),port_closing
         SET   port_flags(RP),R5(0)
         STH   0,port_rest(RP)
         FINISH_WITH wake_port
         ENDPROC

* The driver of the medium RL has finished with the port.
port_detach PROC
         CALL  forget_station
         L     R5,port_ring(RP)
         IF    (R5,EQ,RP)
           ST    0,medium_turn(RL)
         ELSE
           ST    R5,medium_turn(RL)
           LR    R5,RP
           CALL  port_before
           MOVE  port_ring(R3),port_ring(RP)
         ENDIF
         ST    0,port_medium(RP)
         FINISH_WITH port_gone
         ENDPROC

* Have the driver kicked when this interrupt's work is done. Changes only R1.
wake_port PROC LEAF
         RETURN IF=(port_flags(RP),ON,port_woken)
         SET   port_flags(RP),port_woken
         MOVE  port_next_woken(RP),woken_ports(G)
         ST    RP,woken_ports(G)
         ENDPROC

* Queue the block R3 for the station.
port_enqueue PROC LEAF
         ENQUEUE R3,port_head(RP),port_tail(RP)
         ADD   port_taken(RP),1
         LOAD  R5,block_buffers(R3)
         ADD   port_buffers(RP),R5
         ADD   queued_count(G),R5
         FINISH_WITH wake_port
         ENDPROC

* The station has acknowledged the block at port_head.
port_acknowledged PROC
         CALL  port_discard_first
         FINISH_WITH port_progress
         ENDPROC

* Drop the block at port_head. It may be on its way to the station again.
port_discard_first PROC LEAF
         DEQUEUE R3,port_head(RP)
         ADD   port_done(RP),1
         LOAD  R5,block_buffers(R3)
         SUBTRACT port_buffers(RP),R5
         SET   block_flags(R3),block_discarded
         FINISH_WITH free_queued_block,IF=(R1(0),OFF,block_being_sent)
         ENDPROC

* The adapter has finished with the block R3, in which the driver had set block_being_sent.
block_sent PROC LEAF
         RESET block_flags(R3),block_being_sent
         FINISH_WITH free_queued_block,IF=(R1(0),ON,block_discarded)
         ENDPROC

free_queued_block PROC LEAF
         LOAD  R5,block_buffers(R3)
         SUBTRACT queued_count(G),R5
         FINISH_WITH free_block
         ENDPROC

* Pass on the block R3, which the station has sent.
port_pass_on PROC LEAF
         ADD   port_received(RP),1
         FINISH_WITH port_deliver
         ENDPROC
