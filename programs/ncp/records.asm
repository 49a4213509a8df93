* The maintenance records that the host logs (RECMS). Their first four bytes and their lengths are
* IBM's. The rest is ours, since IBM's is a copy of its own control blocks. RK is the link, and RS
* the station.

record                DSECT
                      DS    XL(ns_data)
record_line           DS    H
record_mode           DS    X
record_of_statistics  EQU   1
record_of_link_error  EQU   2
record_of_station_error EQU 3
record_id             DS    X
record_of_3705        EQU   5
record_cause          DS    X       one of port_down's, or of notices.asm
                      DS    X
record_sent           DS    H       these four count from the load, modulo 65,536
record_received       DS    H
record_retries        DS    H
record_bad_frames     DS    H
                      CSECT

error_record_length   EQU   35
statistics_length     EQU   25

* Make a record of the mode R5 and the length R1. Returns it in R3.
new_record PROC
         SAVE  R5
         CALL_WITH new_notice,ns_maintenance*256+code_recms
         ARI   R3(1),ns_data
         LA    R1,error_record_length+1
         CALL  clear_bytes
         SRI   R3(1),ns_data
         RESTORE R5
         STC   R5(1),record_mode(R3)
         MOVE  record_id(R3),record_of_3705
         L     R5,resource_entry(RK)
         MOVE  record_line(R3),gen_line(R5)
         ENDPROC

record_link_error PROC
         LA    R1,error_record_length
         CALL_WITH new_record,record_of_link_error
         MOVE  ns_address(R3),resource_address(RK)
         MOVE  record_cause(R3),lost_medium
         FINISH_WITH send_notice
         ENDPROC

* R5 is the cause.
record_station_error PROC
         SAVE  R5
         LA    R1,error_record_length
         CALL_WITH new_record,record_of_station_error
         RESTORE R5
         STC   R5(1),record_cause(R3)
         FINISH_WITH send_station_record
         ENDPROC

report_statistics PROC
         LA    R1,statistics_length
         CALL_WITH new_record,record_of_statistics
         FINISH_WITH send_station_record
         ENDPROC

* Add the station's counts to the record R3, and send it.
send_station_record PROC LEAF
         RESET station_flags(RS),station_was_used
         MOVE  ns_address(R3),station_known_as(RS)
         ADDRESS R5,port_offset,RS
         MOVE  record_sent(R3),port_taken(R5)
         MOVE  record_received(R3),port_received(R5)
         MOVE  record_retries(R3),port_retries(R5)
         MOVE  record_bad_frames(R3),port_bad_frames(R5)
         FINISH_WITH send_notice
         ENDPROC
