* Open: the parameters of each kind of port, and the line or LAN that it goes on. R3 is the Open
* block and RP the new port. Each routine returns R1, zero or a reason, and may change RL.

open_port PROC
         RETURN already_in_use,IF=(RP,NONZERO)
         RETURN wrong_length,IF=(block_length(R3),GT,open_length)
         LH    R5,block_length(R3)
         AR    R5,R3
         LRI   R1(0),0
         WHILE (R5(1),LT,open_length)  what was left out is zero
           STC   R1(0),block_data(R5)
           ARI   R5(1),1
         ENDLOOP
         IF    (open_kind(R3),ZERO),OR,(open_kind(R3),GT,kind_ethernet),OR,(open_largest(R3),GT,largest_block)
           RETURN bad_parameter
         ENDIF
         LA    R5,port_cost
         RETURN no_storage,IF=(NOT,reserve_buffers)

         SAVE  R3
         LH    R1,header_port(R3)
         SHIFT_LEFT R1,7
         ADDRESS RP,port_blocks,R1
         LR    R3,RP
         LA    R1,port_size
         CALL  clear_bytes
         RESTORE R3
         CALL  open_by_kind
         IF    (R1,NONZERO)
           LR    R5,R1
           ADD   spare_count(G),port_cost
           LR    R1,R5
           RETURN
         ENDIF
         LH    R1,port_number(RP)
         CALL  port_table_entry
         ST    RP,0(R5)
         ENDPROC 0

open_by_kind PROC LEAF
         MOVE  port_number(RP),header_port(R3)
         MOVE  port_address(RP),open_address(R3)
         MOVE  port_options(RP),open_options(R3)
         MOVE  port_largest(RP),open_largest(R3)
         OPTION port_window(RP),open_window,default_window
         OPTION port_retry_limit(RP),open_retries,default_retries
         OPTION port_reply_time(RP),open_reply_time,default_reply_time
         FINISH_WITH open_lan_port,IF=(open_kind(R3),GE,kind_token_ring)
         OPTION port_pause(RP),open_pause,default_pause
         MOVE  port_eagerness(RP),usual_eagerness
         IF    (port_largest(RP),ZERO)
           MOVE  port_largest(RP),default_largest
         ENDIF
         SELECT open_kind(R3)
         CASE  kind_bsc
           FINISH_WITH open_bsc_port
         CASE  kind_start_stop
           FINISH_WITH open_start_stop_port
         ENDSELECT

         RETURN bad_parameter,IF=(port_address(RP),ZERO)
         RETURN bad_parameter,IF=(port_address(RP),EQ,all_stations)
         RETURN bad_parameter,IF=(port_options(RP),ON,X'FF'-option_duplex-option_xid)
         RETURN bad_parameter,IF=(port_window(RP),GT,7)
         LA    R5,sdlc_primary_driver
         FINISH_WITH put_on_line
         ENDPROC

* --- Lines ---

* As put_on_line, for a protocol that an HPTSS does not have.
put_on_scanner_line PROC
         RETURN no_such_medium,IF=(open_line(R3),GE,scanner_lines)
         FINISH_WITH put_on_line
         ENDPROC

* Put the port on the line that the Open block names, with the driver R5.
put_on_line PROC
         SAVE  R5,AS=spare_slot
         RETURN no_such_medium,IF=(open_line(R3),GE,first_hptss_line+hptss_lines)
         LH    R1,open_line(R3)
         CALL  find_line
         RESTORE R5,FROM=spare_slot
         FINISH_WITH share_line,IF=(RL,NONZERO)
         LH    R1,open_line(R3)
         LH    R5,port_largest(RP)
         CALL  line_create
         RETURN IF=(R1,NONZERO)
         MOVE  medium_driver(RL),saved_spare(SP)
         IF    (port_options(RP),ON,option_duplex)
           SET   line_options(RL),line_duplex
         ENDIF
         CALL  port_attach
         SAVE  RP
         LOAD  R1,port_reply_time(RP)
         LR    R5,R1
         CALL  line_start
         RESTORE RP
         ENDPROC 0

* The port is another station on the line RL, which must have the driver R5. The first port has set
* the largest block and the reply time-out.
share_line PROC
         RETURN already_in_use,IF=(medium_closing(RL),NONZERO)
         RETURN already_in_use,IF=(medium_driver(RL),NE,R5)
         LR    R3,RP
         FOR_EACH_PORT
           RETURN already_in_use,IF=(port_address(RP),EQ,port_address(R3))
         NEXT_PORT
         MOVE  port_reply_time(R3),port_reply_time(RP)
         LR    RP,R3
         MOVE  port_largest(RP),medium_largest(RL)
         CALL  port_attach
         ENDPROC 0

* --- LANs ---

ring_group_bit        EQU   X'80'   in an address's first byte
ethernet_group_bit    EQU   X'01'

open_lan_port PROC
         SAVE  R3
         CALL  take_lan_parameters
         RETURN IF=(R1,NONZERO)
         LA    R5,1                for llc_our_xid
         RETURN no_storage,IF=(NOT,reserve_buffers)
         RESTORE R3
         CALL  find_or_create_lan
         IF    (R1,NONZERO)
           LR    R5,R1
           ADD   spare_count(G),1
           LR    R1,R5
           RETURN
         ENDIF
         RESTORE R3
         LH    R1,block_length(R3)
         SRI   R1(1),open_xid_at
         IF    (C)
           LA    R1,0
         ENDIF
         ARI   R3(1),block_data+open_xid_at
         CALL  block_of_bytes
         ST    R3,llc_our_xid(RP)
         CALL  llc_attach
         ENDPROC 0

take_lan_parameters PROC
         OPTION port_pause(RP),open_pause,default_lan_pause
         OPTION llc_our_sap(RP),open_sap,default_sap
         RETURN bad_parameter,IF=(R1(0),ON,response_bit)
         OPTION llc_station_sap(RP),open_address,default_sap
         RETURN bad_parameter,IF=(R1(0),ON,response_bit)
         RETURN bad_parameter,IF=(port_options(RP),ON,X'FF'-option_xid-option_wait)
         RETURN bad_parameter,IF=(port_window(RP),GT,127)
         IF    (port_largest(RP),ZERO)
           MOVE  port_largest(RP),ethernet_largest
         ENDIF
         LRI   R5(0),ring_group_bit
         IF    (open_kind(R3),EQ,kind_ethernet)
           RETURN bad_parameter,IF=(port_largest(RP),GT,ethernet_largest)
           LRI   R5(0),ethernet_group_bit
         ENDIF
         IC    R1(0),open_our_mac(R3)
         IC    R1(1),open_station_mac(R3)
         OCR   R1(0),R1(1)
         NCR   R1(0),R5(0)
         RETURN bad_parameter,IF=(C)
         MOVE_SIX_BYTES llc_station,RP,open_station_mac,R3
         ADDRESS R3,llc_station,RP
         IF    (mac_is_zero)
           SET   port_options(RP),port_waits+port_takes_any
           MOVE  llc_station_sap(RP),0
         ENDIF
         ENDPROC 0

* Returns the LAN in RL.
find_or_create_lan PROC KEEP=(RP)
         LH    R5,open_line(R3)
         IF    (open_kind(R3),EQ,kind_ethernet)
           RETURN no_such_medium,IF=(R5,LT,first_ethernet_line)
           RETURN no_such_medium,IF=(R5,GE,first_tic)
         ELSE
           RETURN no_such_medium,IF=(R5,LT,first_tic)
           RETURN no_such_medium,IF=(R5,GE,first_tic+tics)
         ENDIF
         LR    R1,R5
         IF    (NOT,find_lan)
           LH    R1,open_line(R3)
           LH    R5,port_largest(RP)
           ARI   R3(1),open_our_mac
           FINISH_WITH lan_create
         ENDIF

         RETURN already_in_use,IF=(medium_closing(RL),NONZERO)
         RETURN bad_parameter,IF=(port_largest(RP),GT,medium_largest(RL))
         ARI   R3(1),open_our_mac
         IF    (NOT,mac_is_zero)
           ADDRESS R5,lan_mac,RL
           RETURN bad_parameter,IF=(NOT,macs_are_equal)
         ENDIF
         RETURN 0,IF=(port_options(RP),ON,port_takes_any)
         ADDRESS R3,llc_station,RP
         LH    R5,llc_saps(RP)
         RETURN already_in_use,IF=(llc_find_port)
         ENDPROC 0
