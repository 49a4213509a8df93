* The secondary SDLC station of a link IPL port, modulo 8, and the load by blocks (docs/moss.md).
* Registers are as in links.asm.

longest_block         EQU   255     with its command code

* Act on the good frame that has come, and answer it if it polls.
take_frame PROC
         CALL  obey_frame
         IF    (port_control(RP),OFF,poll_final),OR,(R3(0),EQ,no_answer)
           FINISH_WITH listen
         ENDIF
         ORI   R3(0),poll_final
         FINISH_WITH transmit
         ENDPROC

* This and the next three return in R3(0) the control field that a poll is to get.
obey_frame PROC
         IC    R3(0),port_control(RP)
         NRI   R3(0),X'FF'-poll_final
         FINISH_WITH connect,IF=(R3(0),EQ,control_sim)
         IF    (R3(0),EQ,control_snrm),AND,(port_speaks_sna(RP),ZERO)
           FINISH_WITH connect
         ENDIF
         CALL  port_owns
         IF    (NZ)
           LRI   R3(0),control_rim
         ELSEIF (R3(0),EQ,control_disc)
           CALL  disconnect
           LRI   R3(0),control_ua
         ELSEIF (R3(0),EQ,control_snrm)  an NCP, which means it for a loaded program
           CALL  disconnect
           CALL  conclude_if_due
           LRI   R3(0),control_rim
         ELSE
           CALL  obey_numbered
         ENDIF
         ENDPROC

* R3(0) is SIM or SNRM.
connect  PROC
         CALL  port_claims
         IF    (C)
           LRI   R3(0),control_dm
           RETURN
         ENDIF
         STC   R3(0),connected_by(RW)
         MOVE  next_expected(RW),0
         MOVE  next_to_send(RW),0
         MOVE  response_due(RW),0
         LRI   R3(1),INFOLINK
         CALL  inform_of_link
         LRI   R3(0),control_ua
         ENDPROC

* R3(0) is the frame's control field. An I-frame must wait until the last response has arrived.
obey_numbered PROC
         IF    (R3(0),OFF,not_information),OR,(R3(0),OFF,unnumbered)
           CALL  take_acknowledgement
         ENDIF
         IF    (R3(0),OFF,not_information),AND,(response_due(RW),ZERO)
           NRI   R3(0),send_number
           SHIFT_LEFT R3(0),4
           FINISH_WITH take_information,IF=(R3(0),EQ,next_expected(RW))
         ENDIF
         FINISH_WITH usual_answer
         ENDPROC

take_information PROC
         LA    R5,request
         IC    R3(0),0(R5)
         NRI   R3(0),fid_and_mapping
         IF    (request_length(RW),ZERO)
           ADD   next_expected(RW),one_frame
         ELSEIF (R3(0),EQ,whole_fid1)
           ADD   next_expected(RW),one_frame
           CALL  take_piu
           LRI   R3(0),control_rim
           RETURN IF=(OWNER(RW),ZERO)
         ELSEIF (request_length(RW),LE,longest_block)
           ADD   next_expected(RW),one_frame
           CALL  take_block
           LRI   R3(0),control_dm
           RETURN IF=(OWNER(RW),ZERO)
         ELSE
           LRI   R3(0),no_answer
           RETURN
         ENDIF
         FINISH_WITH usual_answer
         ENDPROC

* Return in R3(0) RR, or the control field of the response's I-frame.
usual_answer PROC LEAF
         IC    R3(0),port_control(RP)
         NRI   R3(0),supervisory_code
         IF    (response_due(RW),ZERO),OR,(R3(0),EQ,control_rnr)
           LRI   R3(0),control_rr
         ELSE
           IC    R3(0),next_to_send(RW)
           SHIFT_RIGHT R3(0),4
         ENDIF
         IC    R1(0),next_expected(RW)
         OCR   R3(0),R1(0)
         ENDPROC

* Take the N(R) of the control field R3(0), which is kept.
take_acknowledgement PROC LEAF
         LCR   R5(0),R3(0)
         NRI   R5(0),receive_number
         SRI   R5(0),one_frame
         IF    (response_due(RW),NONZERO),AND,(R5(0),EQ,next_to_send(RW))
           ADD   next_to_send(RW),one_frame
           MOVE  response_due(RW),0
         ENDIF
         ENDPROC

* --- The end of a load ---

* A load that is whole stays the port's, to be concluded.
disconnect PROC LEAF
         MOVE  response_due(RW),0
         RETURN IF=(PHASE(RW),EQ,LOADED)
         MOVE  OWNER(RW),0
         IF    (procedure(RW),EQ,loading)
           MOVE  procedure(RW),load_failed
         ENDIF
         ENDPROC

* Level 3. The port has the load, but has heard nothing for IDLETIME.
primary_is_silent PROC
         IF    (procedure(RW),EQ,loading),OR,(procedure(RW),EQ,load_failed)
           CALL  disconnect
           CALL  conclude_if_due
         ENDIF
         ENDPROC

* Once the primary has had its answer, enter the program that it sent, or else the disk's. Returns
* if there is neither.
conclude_if_due PROC
         RETURN IF=(response_due(RW),NONZERO)
         IF    (procedure(RW),EQ,load_failed)
           MOVE  procedure(RW),no_procedure
           LRI   R3(1),INFODISK
           CALL  inform_of_link
         ELSEIF (RP,EQ,OWNER(RW)),AND,(PHASE(RW),EQ,LOADED)
           L     R5,port_entry(RP)
           LH    R2,entry_line(R5)
           LRI   R3(1),FROMLINK
           CALL  HANDOVER
         ENDIF
         ENDPROC

* Give the MOSS the Control Information R3(1).
inform_of_link PROC KEEP=(RP)
         L     R5,port_entry(RP)
         LH    R2,entry_line(R5)
         CALL  INFORM
         ENDPROC

* --- Text and entry point ---

* Add the R3 bytes at R5 to the text. FALSE, with a word to the MOSS, if they do not fit.
store_text PROC KEEP=(RP)
         SAVE  R3
         CALL  TEXTCAME
         RESTORE R3
         L     R1,NEXT(RW)
         AR    R1,R3
         IF    (R1,GT,CLDPORG)
           LRI   R3(1),INFOBIG
           CALL  inform_of_link
           RETURN FALSE
         ENDIF
         L     R2,NEXT(RW)
         CALL  copy_bytes
         ST    R2,NEXT(RW)
         ENDPROC TRUE

* End the text, with the entry point in the R3 bytes at R5. FALSE, with a word to the MOSS, if that
* is no good.
store_entry_point PROC KEEP=(RP)
         IF    (R3,EQ,4)
           LA    R2,WORK+BUFFER      where it is on a halfword
           CALL  copy_bytes
           LA    R2,WORK+BUFFER
           IF    (TAKEENT)
             MOVE  PHASE(RW),LOADED
             RETURN TRUE
           ENDIF
           RESTORE RP
         ENDIF
         LRI   R3(1),INFOBAD
         CALL  inform_of_link
         ENDPROC FALSE

* The request is a channel command and its data. A wrong one costs the port the load.
take_block PROC
         LA    R5,request
         ICT   R1(0),R5
         LH    R3,request_length(RW)
         SRI   R3(1),1
         SAVE  R1
         IF    (PHASE(RW),EQ,LOADED)
           RETURN
         ELSEIF (PHASE(RW),EQ,WANTENT)
           RETURN IF=(store_entry_point)
         ELSE
           RESTORE R1
           SELECT R1(0)
           CASE  WRITE
             RETURN IF=(store_text)
           CASE  WRITEBRK
             IF    (store_text)
               MOVE  PHASE(RW),WANTENT
               RETURN
             ENDIF
           OTHERWISE
             LRI   R3(1),INFOBAD
             CALL  inform_of_link
           ENDSELECT
         ENDIF
         MOVE  OWNER(RW),0
         ENDPROC
