* The lines of the link IPL ports (Chapters 5 and 7). A port has one command outstanding at a time,
* so it is half duplex even on an HPTSS. RP is the port and RW is WORK; R1, R3 and R5 are free.

set_mode_command      EQU   SCMODE
enable_command        EQU   SCENABLE
transmit_control      EQU   SCXMITC
transmit_data         EQU   SCXMITD
receive_command       EQU   SCRECV
receive_continue      EQU   SCRECVC
scf_outcome           EQU   SCFSERV+SCFMODEM+SCFEOM
scf_frame             EQU   SCFSERV+SCFEOM
scf_more_to_come      EQU   SCFSERV
mode_station_address  EQU   8       in the Set Mode data

* Level 3, every 100 ms, with level 2 masked. Starts the ports that are down: at first, and after a
* fault. Changes every register but RW.
link_tick PROC
         L     RP,OWNER(RW)
         IF    (PATIENCE(RW),ZERO),AND,(RP,NONZERO),AND,(RP,LT,ports_end)
           CALL  primary_is_silent
         ENDIF
         RETURN IF=(opening(RW),NONZERO)
         IN    R5,BASEBYTE
         LA    R1,CDFPORTS
         AR    R5,R1
         LA    RP,ports
         FINISH_WITH open_first_port_down
         ENDPROC

* Start the first port that is down, from RP and its entry R5 on. The end of its Set Mode starts the
* next, because until then the adapter needs its table's address.
open_first_port_down PROC
         WHILE (RP,LT,ports_end),AND,(CDFPADDR(R5),NONZERO)
           FINISH_WITH open_port,IF=(port_command(RP),ZERO)
           LA    R1,port_length
           AR    RP,R1
           ARI   R5(1),CDFPTLEN
         ENDLOOP
         ENDPROC

open_following_port PROC KEEP=(RP)
         MOVE  opening(RW),0
         L     R5,port_entry(RP)
         ARI   R5(1),CDFPTLEN
         LA    R1,port_length
         AR    RP,R1
         CALL  open_first_port_down
         ENDPROC

* Issue Set Mode for the port whose entry is R5. Zeros in its data ask for a secondary station on a
* half-duplex line, with no timers.
open_port PROC
         MOVE  opening(RW),1
         ST    R5,port_entry(RP)
         CALL  locate_interfaces
         CALL  give_vector_table
         ADDRESS R3,port_buffer+buffer_data,RP
         ST    R3,psa_buffer(RP)
         MOVE  psa_count(RP),SMLEN
         LR    R5,R3
         LA    R1,SMLEN
         LOOP
           STCT  R1(0),R5
         ENDLOOP COUNT=R1(1)
         MOVE  SMCTL2(R3),LCDSDLC+buffer_data
         MOVE  SMCTL3(R3),SMEXTCLK
         MOVE  SMBUFFER(R3),piece_length
         L     R5,port_entry(RP)
         MOVE  mode_station_address(R3),CDFPADDR(R5)
         STH   RP,psa_line_id(RP)
         STH   RP,psa_second_line_id(RP)
         MOVE  psa_modifiers(RP),0
         LRI   R3(0),set_mode_command
         IC    R3(1),port_interface(RP)
         LRI   R1(1),IOINIT
         FINISH_WITH issue_command
         ENDPROC

* Fill in what follows from the line's number. R5 is the entry, and is kept.
locate_interfaces PROC LEAF
         ST    RP,port_even_vector(RP)
         ADDRESS R1,port_odd_psa,RP
         ST    R1,port_odd_vector(RP)
         LH    R3,entry_line(R5)
         IF    (R3(0),LT,HPTSSLN/256)
           ST    RP,port_receiving_psa(RP)
           NRI   R3(1),31
         ELSE
           ST    R1,port_receiving_psa(RP)
           NRI   R3(1),1
         ENDIF
         SHIFT_LEFT R3(1),1
         STC   R3(1),port_interface(RP)
         ENDPROC

* Give the adapter a table's address that puts this line's two words in its port's block. R5 is the
* entry.
give_vector_table PROC LEAF
         LH    R1,entry_line(R5)
         SHIFT_LEFT R1,3
         ADDRESS R3,port_even_vector,RP
         SR    R3,R1
         IC    R5(0),CDFPIOH(R5)
         LRI   R5(1),IOLVTLO
         IOH   R3,R5
         ST    R3,psa_buffer(RP)
         LA    R3,0
         IC    R3(1),psa_buffer+1(RP)
         LRI   R5(1),IOLVTHI
         IOH   R3,R5
         ENDPROC

* --- Commands ---

* Issue the instruction R1(1) with the command R3(0), for the interface R3(1).
issue_command PROC LEAF
         STC   R3(0),port_command(RP)
         L     R5,port_entry(RP)
         IC    R1(0),CDFPIOH(R5)
         IOH   R3,R1
         ENDPROC

* Start the command R3(0) on the even interface, with the modifiers R3(1).
start_even PROC LEAF
         STC   R3(1),psa_modifiers(RP)
         IC    R3(1),port_interface(RP)
         LRI   R1(1),IOSTART
         FINISH_WITH issue_command
         ENDPROC

* Await a frame.
listen   PROC
         CALL  port_owns
         IF    (Z)
           MOVE  request_length(RW),0
         ENDIF
         LRI   R3(0),receive_command
         FINISH_WITH receive_piece
         ENDPROC

* Start the command R3(0), which fills the port's buffer.
receive_piece PROC LEAF
         L     R5,port_receiving_psa(RP)
         ADDRESS R1,port_buffer,RP
         ST    R1,psa_buffer(R5)
         MOVE  psa_count(R5),piece_length
         MOVE  psa_modifiers(R5),0
         IC    R3(1),port_interface(RP)
         IF    (R5,NE,RP)
           ORI   R3(1),1
         ENDIF
         LRI   R1(1),IOSTART
         FINISH_WITH issue_command
         ENDPROC

* Send the control field R3(0). An I-frame carries the response.
transmit PROC LEAF
         STC   R3(0),psa_sent_control(RP)
         L     R5,port_entry(RP)
         MOVE  psa_sent_address(RP),CDFPADDR(R5)
         IF    (R3(0),ON,not_information)
           LRI   R3(0),transmit_control
         ELSE
           LA    R5,response
           ST    R5,psa_buffer(RP)
           MOVE  psa_count(RP),buffer_count(R5)
           LRI   R3(0),transmit_data
         ENDIF
         LRI   R3(1),MODTURN
         FINISH_WITH start_even
         ENDPROC

* --- Their endings ---

* A line's identifier is the low half of its port's address.
link_level PROC LEVEL
         LA    RW,WORK
         LA    SP,stack_top
         IN    R3,ADAPTERS
         LA    R5,GETID2
         IF    (R3(0),ON,L2BUS1)
           LA    R5,GETID1
         ENDIF
         IOH   R1,R5
         LA    RP,ports/X'10000'*X'10000'
         OR    RP,R1
         CALL  take_status
         ENDPROC

take_status PROC
         SELECT port_command(RP)
         CASE  receive_command,receive_continue
           FINISH_WITH take_received
         CASE  set_mode_command
           CALL  open_following_port
         ENDSELECT
         IF    (psa_scf(RP),OFF,SCFSERV),OR,(psa_scf(RP),ON,SCFMODEM)
           MOVE  port_command(RP),0
           RETURN
         ENDIF
         SELECT port_command(RP)
         CASE  set_mode_command
           LA    R3,enable_command*256
           FINISH_WITH start_even
         CASE  transmit_control,transmit_data
           CALL  conclude_if_due
         ENDSELECT
         FINISH_WITH listen
         ENDPROC

take_received PROC
         L     R5,port_receiving_psa(RP)
         IC    R3(0),psa_scf(R5)
         NRI   R3(0),scf_outcome
         IF    (psa_lcs(R5),NONZERO),OR,(R3(0),ON,SCFMODEM)
           MOVE  port_command(RP),0
         ELSEIF (R3(0),EQ,scf_more_to_come)
           CALL  collect_piece
           LRI   R3(0),receive_continue
           CALL  receive_piece
         ELSEIF (R3(0),EQ,scf_frame)
           MOVE  port_control(RP),psa_received_control(R5)
           CALL  collect_piece
           CALL  take_frame
         ELSE
           CALL  listen              the frame is damaged
         ENDIF
         ENDPROC

* If the port has the load, add what the PSA R5 has received to the request.
collect_piece PROC KEEP=(RP)
         CALL  port_owns
         RETURN IF=(NZ)
         RETURN IF=(request_length(RW),GT,request_room)
         LA    R3,piece_length
         IC    R1(1),psa_residual(R5)
         SCR   R3(1),R1(1)
         ADDRESS R5,port_buffer+buffer_data,RP
         LH    RP,request_length(RW)
         ADD   request_length(RW),R3
         RETURN IF=(request_length(RW),GT,request_room)
         LA    R1,request
         AR    RP,R1
         CALL  copy_bytes
         ENDPROC

* Copy R3 bytes from R5 to R2, and leave both past them.
copy_bytes PROC LEAF
         RETURN IF=(R3,ZERO)
         LOOP
           ICT   R1(0),R5
           STCT  R1(0),R2
         ENDLOOP COUNT=R3(1)
         ENDPROC
