* Start-stop lines, through Start-Stop Transfer. There is no link protocol: a Data block is sent as it
* is, and what comes in is cut into blocks at an end character, a pause or the largest length.
* The line is half duplex. It receives a character at a time, so that a Halt never strands any.
* RP is the port, and RL the line.

port                  DSECT
                      ORG   port_protocol
end_character         DS    X
line_control          DS    X
transfer_step         DS    X
step_listening        EQU   0
step_sending          EQU   1
step_discarded        EQU   2       the block being sent has been
left_in_buffer        DS    X       characters still to be sent from sending_buffer
sending_buffer        DS    F
next_character        DS    F
left_in_block         DS    H
characters_kept       DS    H       received into the line's chain
keeping_buffer        DS    F       the buffer that has the last
keeping_room          DS    X       and the room left in it
block_is_whole        DS    X       they make a block, which waits for room
                      CSECT

carriage_return       EQU   X'0D'
default_format        EQU   X'A8'

         DS    0F
start_stop_driver DC A(line_kick,start_stop_reset,line_tick,line_close)
         DC    A(start_stop_mode,start_stop_serve,start_stop_ended)

* Open's formats, each with its line control definer
formats  DC    X'9600,8520,9740,A750,A860,B870,0000'

* R3 is the Open block. Returns R1 as open_port does.
open_start_stop_port PROC LEAF
         IF    (port_options(RP),NONZERO),OR,(port_address(RP),NONZERO)
           RETURN bad_parameter
         ENDIF
         OPTION end_character(RP),open_end_character,carriage_return
         OPTION line_control(RP),open_format,default_format
         LA    R5,formats
         WHILE (0(R5),NE,line_control(RP))
           RETURN bad_parameter,IF=(0(R5),ZERO)
           ARI   R5(1),2
         ENDLOOP
         MOVE  line_control(RP),1(R5)
         LA    R5,start_stop_driver
         FINISH_WITH put_on_scanner_line
         ENDPROC

start_stop_mode PROC LEAF
         LRI   R1(0),character_mode
         STC   R1(0),line_ioh+1(RL)
         MOVE  mode_line_control(R3),line_control(RP)
         ENDPROC

start_stop_reset PROC LEAF
         MOVE  port_state(RP),0
         MOVE  block_is_whole(RP),0
         STH   0,characters_kept(RP)
         IF    (transfer_step(RP),NE,step_listening)
           MOVE  transfer_step(RP),step_discarded
         ENDIF
         ENDPROC

start_stop_serve PROC
         FINISH_WITH port_detach,IF=(port_flags(RP),ON,port_closing)
         IF    (port_state(RP),OFF,port_in_contact)
           RETURN IF=(port_polls(RP),ZERO)
           CALL  call_later
           RETURN IF=(NOT,port_may_deliver)
           MOVE  port_state(RP),port_in_contact
           MOVE  transfer_step(RP),step_listening
           CALL  report_contact
         ENDIF
         IF    (characters_kept(RP),NONZERO),AND,(block_is_whole(RP),NONZERO),OR,(port_timer(RP),ZERO)
           CALL  pass_on_characters
         ENDIF

         L     R3,port_head(RP)
         IF    (C)
           FINISH_WITH begin_block,IF=(line_flags(RL),OFF,line_listening)
           LRI   R1(0),halt_command
           FINISH_WITH line_start_even
         ENDIF

* While a whole block waits, the scanner keeps what it can of the next.
         RETURN IF=(line_flags(RL),ON,line_listening)
         RETURN IF=(block_is_whole(RP),NONZERO)
         MOVE  psa_modifiers(RL),MODPDF+MODPCF
         MOVE  PSASETS(RL),SCFRESET
         MOVE  PSAPCF(RL),PCFRECV
         MOVE  PSACHARS(RL),1
         LRI   R1(0),SCSTART
         FINISH_WITH line_keep_watch
         ENDPROC

* What has come is whole, or the station has paused.
pass_on_characters PROC
         MOVE  port_timer(RP),1    to ask again
         RETURN IF=(NOT,port_may_deliver)
         IC    R1(1),keeping_room(RP)
         L     R5,keeping_buffer(RP)
         CALL  medium_take_block
         STH   0,characters_kept(RP)
         MOVE  block_is_whole(RP),0
         FINISH_WITH port_pass_on
         ENDPROC

* --- Sending ---

* Begin to send the block R3.
begin_block PROC
         MOVE  transfer_step(RP),step_sending
         MOVE  left_in_block(RP),block_length(R3)
         LR    R1,R3
         CALL  send_from_buffer
         MOVE  psa_modifiers(RL),MODPDF+MODSDF+MODPCF
         MOVE  PSASDF(RL),X'FF'
         LA    R3,PCFFIRST*256+PCFONLY
         FINISH_WITH send_burst
         ENDPROC

* The next characters come from the buffer R1. Changes only R1.
send_from_buffer PROC KEEP=(R3)
         LR    R3,R1
         ST    R3,sending_buffer(RP)
         MOVE  left_in_buffer(RP),buffer_count(R3)
         DATA_ADDRESS R1,R3
         ST    R1,next_character(RP)
         ENDPROC

* Send the next characters with the PCF R3(0), or R3(1) if they are the last.
send_burst PROC
         LA    R5,BURST
         IF    (left_in_block(RP),LE,BURST)
           LH    R5,left_in_block(RP)
           LCR   R3(0),R3(1)
         ENDIF
         SUBTRACT left_in_block(RP),R5
         STC   R3(0),PSAPCF(RL)
         STC   R5(1),PSACHARS(RL)
         LCR   R3(0),R5(1)
         ADDRESS R5,PSAPDFS,RL
         LOOP
           WHILE (left_in_buffer(RP),ZERO)
             L     R1,sending_buffer(RP)
             L     R1,buffer_link(R1)
             CALL  send_from_buffer
           ENDLOOP
           SUBTRACT left_in_buffer(RP),1
           L     R1,next_character(RP)
           ICT   R3(1),R1
           ST    R1,next_character(RP)
           STCT  R3(1),R5
         ENDLOOP COUNT=R3(0)
         MOVE  PSAPDF(RL),PSAPDFS(RL)
         MOVE  PSASETS(RL),SCFRESET
         LRI   R1(0),SCSTART
         FINISH_WITH line_start_even
         ENDPROC

* --- Status ---

start_stop_ended PROC LEAF
         FINISH_WITH line_fail,IF=(psa_lcs(RL),EQ,lcs_rejected)
         FINISH_WITH take_character,IF=(line_flags(RL),ON,line_listening)
         RETURN IF=(transfer_step(RP),NE,step_sending)
         IF    (left_in_block(RP),ZERO)
           MOVE  transfer_step(RP),step_listening
           FINISH_WITH port_acknowledged
         ENDIF
         MOVE  psa_modifiers(RL),MODPDF+MODPCF
         LA    R3,PCFDATA*256+PCFLAST
         FINISH_WITH send_burst
         ENDPROC

take_character PROC LEAF
         RESET line_flags(RL),line_listening
         IC    R3(0),psa_scf(RL)
         NRI   R3(0),scf_abort+scf_service+scf_overrun
         IF    (R3(0),EQ,scf_service)
           FINISH_WITH keep_character,IF=(port_state(RP),ON,port_in_contact)
         ELSEIF (R3(0),NE,scf_abort+scf_service)  not halted: a break, or an overrun
           ADD   port_bad_frames(RP),1
         ENDIF
         ENDPROC

* Add the character to the line's chain.
keep_character PROC
         IF    (characters_kept(RP),ZERO)
           L     R5,medium_chain(RL)
           LRI   R3(0),data_room
         ELSE
           L     R5,keeping_buffer(RP)
           IC    R3(0),keeping_room(RP)
           IF    (Z)
             L     R5,buffer_link(R5)
             LRI   R3(0),buffer_room
           ENDIF
         ENDIF
         ST    R5,keeping_buffer(RP)
         LRI   R1(0),0             the room ends where the buffer does
         SCR   R1(0),R3(0)
         LCR   R5(1),R1(0)
         SRI   R3(0),1
         STC   R3(0),keeping_room(RP)
         IC    R3(0),PSAGOT(RL)
         STC   R3(0),0(R5)
         MOVE  port_timer(RP),port_pause(RP)
         IF    (R1(0),NE,X'FF')    the first tick is only a part
           ADD   port_timer(RP),1
         ENDIF
         ADD   characters_kept(RP),1
         IF    (characters_kept(RP),EQ,port_largest(RP)),OR,(R3(0),EQ,end_character(RP))
           MOVE  block_is_whole(RP),1
         ENDIF
         ENDPROC
