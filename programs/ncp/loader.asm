* A running remote is loaded and dumped as its loader would be. The local NCP passes on the SSCP's
* requests, still addressed to itself. A load is gathered beside the program, which it replaces only
* when the MOSS has found it usable. R3 is the request, which is disposed of.

ipl_entry             EQU   ns_data,4
dump_address          EQU   ns_data,4
dump_length           EQU   ns_data+4,2
longest_dump_text     EQU   4096
dump_header_length    EQU   268     of which the first word is the size of storage

* TRUE if the PIU is such a request. Keeps R3.
is_for_loader PROC
         RETURN FALSE,IF=(fid1_destination(R3),EQ,own_address(G))
         LH    R1,fid1_destination(R3)
         LH    R5,element_mask(G)
         NR    R1,R5
         RETURN FALSE,IF=(C)
         LH    R5,fid1_destination(R3)
         RETURN FALSE,IF=(find_trunk)
         RETURN FALSE,IF=(fid1_count(R3),LT,rh_length+ns_length)
         RETURN FALSE,IF=(rh_kind(R3),ON,response+category)
         RETURN FALSE,IF=(ns_category(R3),NE,ns_configuration)
         RETURN FALSE,IF=(ns_code(R3),LT,code_ipl_init)
         RETURN FALSE,IF=(ns_code(R3),GT,code_power_off)
         ENDPROC TRUE

* Changes RS and RK.
serve_loader PROC
         CALL  pad_with_zeros
         SAVE  R3
         CALL  carry_out_loader_request
         LR    R5,R1
         RETURN IF=(R5,EQ,taken_over)
         RESTORE R3
         FINISH_WITH conclude
         ENDPROC

* This and the routines that it ends with return R1 as carry_out_service does.
carry_out_loader_request PROC
         SELECT ns_code(R3)
         CASE  code_ipl_init
           MOVE  loader_state(G),loader_loading
           ST    0,staged_length(G)
           CALL_WITH begin_shutdown,trunk_reset
         CASE  code_ipl_text
           RETURN mode_inconsistent,IF=(loader_state(G),NE,loader_loading)
           FINISH_WITH stage_text
         CASE  code_ipl_final
           RETURN mode_inconsistent,IF=(loader_state(G),NE,loader_loading)
           MOVE  loader_state(G),loader_idle
           MOVE  staged_entry(G),ipl_entry(R3)
           IF    (ns_data(R3),NONZERO)  no register holds so much
             MOVE  staged_entry(G),staging_size
           ENDIF
           SET   work_waiting(G),restart_due
         CASE  code_dump_init
           MOVE  loader_state(G),loader_dumping
           FINISH_WITH send_dump_header
         CASE  code_dump_text
           RETURN mode_inconsistent,IF=(loader_state(G),NE,loader_dumping)
           FINISH_WITH send_dump_text
         CASE  code_dump_final
           MOVE  loader_state(G),loader_idle
         OTHERWISE
           SET   work_waiting(G),power_off_due
         ENDSELECT
         ENDPROC carried_out

stage_text PROC
         LH    RL,fid1_count(R3)
         LA    R1,rh_length+ns_length
         SR    RL,R1
         L     R5,staged_length(G)
         AR    R5,RL
         RETURN resource_insufficient,IF=(R5,GT,staging_size)
         SAVE  R5
         CALL_WITH seek,ns_data-fid1_start
         L     R1,staged_length(G)
         ADDRESS R5,staging_address,R1
         LR    R1,RL
         CALL  read_bytes
         RESTORE R5
         ST    R5,staged_length(G)
         ENDPROC carried_out

* The header is made where a load would be gathered.
send_dump_header PROC
         SAVE  R3
         LA    R3,staging_address
         LA    R1,dump_header_length
         CALL  clear_bytes
         L     R5,moss_area(G)
         MOVE_SIX_BYTES 0,R3,ipl_storage_size,R5
         STH   0,4(R3)
         LR    R5,R3
         RESTORE R3
         LA    R1,dump_header_length
         FINISH_WITH send_storage
         ENDPROC

* Storage wraps round, as it would for a 3705's dump program.
send_dump_text PROC
         RETURN wrong_ru_length,IF=(fid1_count(R3),LT,rh_length+ns_length+6)
         RETURN resource_insufficient,IF=(dump_length(R3),GT,longest_dump_text)
         L     RL,moss_area(G)
         LA    R1,moss_area_size-1
         AR    RL,R1               the last byte of storage
         L     R5,dump_address(R3)
         NR    R5,RL
         SR    RL,R5
         LH    R1,dump_length(R3)
         IF    (C)
           SRI   R1(1),1
           RETURN resource_insufficient,IF=(RL,LT,R1)
         ENDIF
         LH    R1,dump_length(R3)
         FINISH_WITH send_storage
         ENDPROC

* Respond with the R1 bytes at R5. Changes RL.
send_storage PROC
         ST    R5,cursor_address(G)
         STH   R1,cursor_left(G)
         SAVE  R1
         LA    R5,ns_header_length
         RETURN taken_over,IF=(NOT,make_positive)
         LR    RL,R3
         RESTORE R1
         IF    (C)
           CALL_WITH block_from_cursor,0
           LR    R5,R3
           LH    R3,block_length(R5)
           ADD   fid1_count(RL),R3
           LR    R3,RL
           CALL  append_block
         ENDIF
         CALL  send_piu
         ENDPROC taken_over

* --- Starting again ---

* Wait until the last response has been acknowledged, or the trunk is lost. If the MOSS refuses the
* load, the program that is running starts again in its place. Changes RS.
pursue_restart PROC
         L     RS,host_trunk(G)
         ADDRESS R5,port_offset,RS
         RETURN IF=(port_head(R5),NONZERO)
         RETURN IF=(station_head(RS),NONZERO)
         IF    (work_waiting(G),ON,power_off_due)
           OUTPUT utility,remote_power_off
         ENDIF
         L     R3,moss_area(G)
         MOVE  mailbox_data(R3),staging_address
         MOVE  mailbox_length(R3),staged_length(G)
         MOVE  mailbox_address(R3),staged_entry(G)
         CALL  ask_for_ipl
         ST    0,mailbox_data(R3)
         MOVE  mailbox_length(R3),ipl_text_length(R3)
         MOVE  mailbox_address(R3),ipl_entry_point(R3)
         FINISH_WITH ask_for_ipl
         ENDPROC

* R3 is the MOSS area, and RS the trunk. Returns only if the MOSS refuses.
ask_for_ipl PROC LEAF
         L     R5,resource_parent(RS)
         L     R5,resource_entry(R5)
         MOVE  mailbox_unit(R3),gen_line(R5)
         MOVE  mailbox_code(R3),from_storage
         MOVE  mailbox_command(R3),program_loaded
         OUTPUT control_1,mailbox_filled
         ENDPROC
