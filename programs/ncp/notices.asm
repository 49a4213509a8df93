* The requests that the NCP sends to the SSCP, none of which has a response. RK is the link, and RS
* the station.

* CONTACTED
station_is_loaded     EQU   1
station_needs_load    EQU   2
contact_failed        EQU   3

* INOP
station_inoperative   EQU   1
link_inoperative      EQU   2

* A cause of our own, beside those of port_down
lost_to_slowdown      EQU   6
lost_to_refusal       EQU   7
lost_call             EQU   8
bad_piu               EQU   9

* Make the notice R5, a category and a code, with R1 bytes after the address. Returns it in R3.
new_notice PROC
         SAVE  R5
         ADDRESS R5,ns_length,R1
         LRI   R1(0),formatted+only_in_chain
         CALL  new_piu
         MOVE  ru(R3),network_service
         RESTORE R5
         STH   R5,ns_request(R3)
         ENDPROC

* Send the notice R3, or keep it for SDT. Outside a session there is nobody to tell.
send_notice PROC LEAF
         SELECT ncp_state(G)
         CASE  ncp_traffic
           ADD   notice_sequence(G),1
           STH   R1,fid1_sequence(R3)
           FINISH_WITH send_piu
         CASE  ncp_activated
           ENQUEUE R3,notice_head(G),notice_tail(G)
           RETURN
         ENDSELECT
         FINISH_WITH free_block
         ENDPROC

forget_notices PROC LEAF
         L     R3,notice_head(G)
         ST    0,notice_head(G)
         FINISH_WITH free_queue
         ENDPROC

* Send the code R5 of entering or leaving slowdown.
report_slowdown PROC
         LRI   R5(0),ns_configuration
         LA    R1,0
         CALL  new_notice
         MOVE  ns_address(R3),own_address(G)
         FINISH_WITH send_notice
         ENDPROC

* Send the code R1(0) about the station, with the byte R5(1).
report_on_station PROC
         SAVE  R5
         LRI   R5(0),ns_configuration
         LCR   R5(1),R1(0)
         LA    R1,1
         CALL  new_notice
         MOVE  ns_address(R3),station_known_as(RS)
         RESTORE R5
         STC   R5(1),ns_data(R3)
         FINISH_WITH send_notice
         ENDPROC

* Send CONTACTED with the status R5.
report_contacted PROC LEAF
         LRI   R1(0),code_contacted
         FINISH_WITH report_on_station
         ENDPROC

* Send INOP and its record, with the cause R5.
report_station_failure PROC
         SAVE  R5
         LRI   R1(0),code_inop
         CALL_WITH report_on_station,station_inoperative
         RESTORE R5
         FINISH_WITH record_station_error
         ENDPROC

report_link_failure PROC
         LA    R1,1
         CALL_WITH new_notice,ns_configuration*256+code_inop
         MOVE  ns_address(R3),resource_address(RK)
         MOVE  ns_data(R3),link_inoperative
         CALL  send_notice
         FINISH_WITH record_link_error
         ENDPROC

* Send REQCONT for the XID R3, which is freed. VTAM compares all of a format 0 XID, so the later
* formats of LAN stations are cut down to that.
xid_length            EQU   6
xid_pu_type           EQU   X'0F'   in the first byte, after the format
report_caller PROC
         CALL  pad_with_zeros
         SAVE  R3
         LA    R1,xid_length
         CALL_WITH new_notice,ns_configuration*256+code_reqcont
         MOVE  ns_address(R3),resource_address(RK)
         RESTORE R5,FROM=R3
         MOVE_SIX_BYTES ns_data,R3,block_data,R5
         IF    (ns_data(R3),ON,X'FF'-xid_pu_type)
           RESET ns_data(R3),X'FF'-xid_pu_type
           MOVE  ns_data+1(R3),0
         ENDIF
         CALL  send_notice
         RESTORE R3
         FINISH_WITH free_block
         ENDPROC
