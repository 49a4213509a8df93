* The blocks that the host writes. R3 is the block, and RP the port that it names.

* Carry out the block R3, which begins with its header, and dispose of it. Returns R1: zero,
* slowdown, or a reason. Changes RP and RL.
carry_out_request PROC
         SAVE  R3
         CALL  check_header
         IF    (R1,ZERO)
           DROP_FRONT header_length
           IF    (header_type(R3),EQ,type_data)
             CALL  take_data
             RETURN IF=(R1,ZERO)
           ELSE
             CALL  take_order
           ENDIF
         ENDIF
         SAVE  R1
         RESTORE R3
         CALL  free_block
         RESTORE R1
         ENDPROC

* Returns R1 as above, and the port in RP. Keeps R3.
check_header PROC
         LH    R5,header_data_length(R3)
         RETURN wrong_length,IF=(R5,GT,largest_block)
         ARI   R5(1),header_length
         RETURN wrong_length,IF=(block_length(R3),NE,R5)  this also finds a Write that was halted
         RETURN unknown_version,IF=(header_version(R3),NE,protocol_version)
         RETURN unknown_type,IF=(header_type(R3),GT,type_query)
         RETURN wrong_port,IF=(header_port(R3),GE,port_numbers)
         LH    R1,header_port(R3)
         CALL  find_port
         RETURN 0,IF=(header_type(R3),EQ,type_open)
         RETURN wrong_port,IF=(NOT,port_is_open)
         ENDPROC 0

* TRUE if RP is a port that the host has not closed. Changes only R1.
port_is_open PROC LEAF
         RETURN FALSE,IF=(RP,ZERO)
         RETURN FALSE,IF=(relay_flags(RP),ON,closed_by_the_host)
         ENDPROC TRUE

* Returns R1 as above. The block is kept if that is zero.
take_data PROC
         LH    R5,block_length(R3)
         RETURN wrong_length,IF=(Z)
         RETURN wrong_length,IF=(port_largest(RP),LT,R5)
         LR    R5,RP
         IF    (NOT,has_outbound_room)
           SET   relay_flags(RP),owes_resume
           MOVE  held_ports(G),1
           RETURN slowdown
         ENDIF
         CALL  port_enqueue
         ENDPROC 0

* Any block but Data. Returns R1 as above.
take_order PROC
         SELECT header_type(R3)
         CASE  type_open
           FINISH_WITH open_port
         CASE  type_join
           FINISH_WITH join_ports
         ENDSELECT
         RETURN wrong_length,IF=(block_length(R3),NONZERO)
         FINISH_WITH report_counters,IF=(header_type(R3),EQ,type_query)
         SET   relay_flags(RP),closed_by_the_host
         LRI   R5(0),0
         CALL  port_close
         L     R5,port_peer(RP)
         IF    (C)
           ST    0,port_peer(R5)
           ST    0,port_peer(RP)
         ENDIF
         ENDPROC 0

counters              DSECT
                      DS    XL(prefix_length+data_offset)
counted_done          DS    H
counted_received      DS    H
counted_retries       DS    H
counted_bad_frames    DS    H
counted_free_buffers  DS    H
counted_taken         DS    H
                      CSECT

report_counters PROC
         RETURN no_storage,IF=(NOT,has_room_for_news)
         LA    R1,12
         CALL  new_block
         MOVE  counted_done(R3),port_done(RP)
         MOVE  counted_received(R3),port_received(RP)
         MOVE  counted_retries(R3),port_retries(RP)
         MOVE  counted_bad_frames(R3),port_bad_frames(RP)
         MOVE  counted_free_buffers(R3),free_count(G)
         MOVE  counted_taken(R3),port_taken(RP)
         LA    R1,type_counters
         CALL  report
         ENDPROC 0

* Neither port may then take what the other cannot send. Changes RP and RL.
other_port            EQU   block_data,2
join_ports PROC
         RETURN wrong_length,IF=(block_length(R3),NE,2)
         RETURN wrong_port,IF=(other_port(R3),GE,port_numbers)
         LR    RL,RP
         LH    R1,other_port(R3)
         CALL  find_port
         RETURN wrong_port,IF=(NOT,port_is_open)
         RETURN bad_parameter,IF=(RP,EQ,RL)
         IF    (port_peer(RP),NONZERO),OR,(port_peer(RL),NONZERO)
           RETURN already_in_use
         ENDIF
         ST    RL,port_peer(RP)
         ST    RP,port_peer(RL)
         IF    (port_largest(RP),LT,port_largest(RL))
           MOVE  port_largest(RL),port_largest(RP)
         ELSE
           MOVE  port_largest(RP),port_largest(RL)
         ENDIF
         ENDPROC 0

* Carry out the blocks that follow the program in its image, each of at most open_length bytes after
* its header. The first that is refused ends them, with its reason in display register 1.
carry_out_start_up_blocks PROC
         LA    R3,start_up_blocks
         LOOP
           L     R5,moss_area(G)
           RETURN IF=(ipl_text_length(R5),LE,R3)
           SAVE  R3
           IC    R5(0),header_length-1(R3)
           LA    R1,wrong_length
           LEAVE IF=(R5(0),GT,open_length)
           LOAD  R1,R5(0)
           CALL  new_block
           EXTEND_FRONT header_length
           LR    RP,R3
           ADDRESS R5,block_headers,RP
           IC    R1(0),buffer_count(RP)
           RESTORE R3
           CALL  copy_bytes
           SAVE  R3
           LR    R3,RP
           CALL  carry_out_request
           RESTORE R3
         UNTIL (R1,NONZERO)
         OUT   R1,display_1
         ENDPROC
