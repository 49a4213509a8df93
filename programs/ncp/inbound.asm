* The boundary function, from a station to the host. R3 is the PIU, which is disposed of. RS is the
* station, and RLU the LU, which these routines may change. Segments go on as they come.

* A type 2 station has sent the block R3.
take_fid2 PROC LEAF
         IC    R5(0),fid2_flags(R3)
         LA    R1,fid2_length
         IF    (R5(0),ON,begins_biu)
           LA    R1,fid2_length+rh_length
         ENDIF
         NRI   R5(0),fid_bits
         FINISH_WITH reject_bad_piu,IF=(R5(0),NE,format_2)
         LH    R5,block_length(R3)
         FINISH_WITH reject_bad_piu,IF=(R5,LT,R1)
         FINISH_WITH route_from_station
         ENDPROC

* What is no PIU has nobody to be answered to. A station is given up over it, but a trunk has too many
* sessions for that.
reject_bad_piu PROC
         CALL  free_block
         ADDRESS R5,port_offset,RS
         ADD   port_bad_frames(R5),1
         RETURN IF=(RS,EQ,host_trunk(G))
         L     RK,resource_parent(RS)
         FINISH_BY record_station_error,bad_piu,IF=(station_type(RS),EQ,pu_type_4)
         FINISH_BY fail_station,bad_piu
         ENDPROC

* R3 is a FID2.
route_from_station PROC
         LH    R5,fid2_addresses(R3)
         IF    (R5(1),ZERO)
           FINISH_BY refuse_to_station,no_session,IF=(R5(0),NE,local_sscp)
           LH    R5,resource_address(RS)
           CALL  fid2_to_fid1
           FINISH_WITH send_from_pu
         ENDIF
         FINISH_BY refuse_to_station,unknown_destination,IF=(R5(0),GT,local_application)
         L     RLU,station_lus(RS)
         LOOP
           FINISH_BY refuse_to_station,no_session,IF=(RLU,ZERO)
           LEAVE IF=(lu_local_address(RLU),EQ,R5(1))
           L     RLU,resource_next(RLU)
         ENDLOOP
         SAVE  R5
         LH    R5,resource_address(RLU)
         CALL  fid2_to_fid1
         RESTORE R5
         FINISH_WITH send_to_sscp,IF=(R5(0),EQ,local_sscp)
         MOVE  fid1_destination(R3),lu_application(RLU)
         FINISH_WITH send_to_application
         ENDPROC

* Respond to the station's FID2 with the sense code R5.
refuse_to_station PROC
         FINISH_WITH queue_for_station,IF=(make_negative_fid2)
         ENDPROC

* Make the FID2 a FID1 from the address R5 to the SSCP. Keeps R3.
fid2_to_fid1 PROC LEAF
         LH    R1,fid2_start(R3)
         XRI   R1(0),format_1+format_2
         STH   R1,fid1_start(R3)
         STH   R5,fid1_origin(R3)
         MOVE  fid1_destination(R3),sscp_address(G)
         MOVE  fid1_sequence(R3),fid2_sequence(R3)
         EXTEND_FRONT fid1_length-fid2_length
         SRI   R1(1),fid1_length
         STH   R1,fid1_count(R3)
         ENDPROC

* TRUE if the FID1 begins a response. Changes only R1.
is_response PROC LEAF
         RETURN FALSE,IF=(fid1_flags(R3),OFF,begins_biu)
         RETURN FALSE,IF=(rh_kind(R3),OFF,response)
         ENDPROC TRUE

* TRUE if the FID1 is a positive response to session control, with the request's code in R5(0).
confirms_session_control PROC
         RETURN FALSE,IF=(NOT,is_response)
         RETURN FALSE,IF=(NOT,is_session_control)
         RETURN FALSE,IF=(rh_form(R3),ON,exception)
         CALL  code_of_response
         LCR   R5(0),R1(0)
         ENDPROC TRUE

send_from_pu PROC
         IF    (confirms_session_control)
           SELECT R5(0)
           CASE  code_actpu
             SET   station_flags(RS),pu_active
           CASE  code_dactpu
             RESET station_flags(RS),pu_active
           ENDSELECT
         ENDIF
         FINISH_WITH send_piu
         ENDPROC

send_to_sscp PROC
         CALL  number_for_sscp,IF=(station_type(RS),EQ,pu_type_1)
         IF    (confirms_session_control)
           SELECT R5(0)
           CASE  code_actlu
             SET   lu_state(RLU),lu_active
           CASE  code_dactlu
             RESET lu_state(RLU),lu_active+lu_unbinding
           ENDSELECT
         ENDIF
         FINISH_WITH send_piu
         ENDPROC

* A pacing response of the LU's is for the NCP. The host gets one only when it is owed one.
send_to_application PROC
         CALL  number_for_application,IF=(station_type(RS),EQ,pu_type_1)
         IF    (is_response)
           IF    (rh_form(R3),ON,pacing)
             CALL  open_pacing_window,IF=(lu_pacing_window(RLU),NONZERO)
             FINISH_WITH free_block,IF=(rh_form(R3),EQ,pacing)
             RESET rh_form(R3),pacing
           ENDIF
           IF    (lu_state(RLU),ON,lu_owes_pacing),AND,(fid1_flags(R3),OFF,expedited)
             RESET lu_state(RLU),lu_owes_pacing
             SET   rh_form(R3),pacing
           ENDIF
           IF    (is_session_control),AND,(NOT,follow_session_control)
             FINISH_WITH free_block
           ENDIF
           IF    (lu_state(RLU),ON,lu_clearing),AND,(fid1_flags(R3),ON,expedited)
             FINISH_WITH free_block
           ENDIF
         ENDIF
         FINISH_WITH free_block,IF=(fid1_destination(R3),ZERO)  it has never been bound
         FINISH_WITH send_piu
         ENDPROC

* The LU has answered session control. FALSE if nothing had asked for that.
follow_session_control PROC
         CALL  code_of_response
         SELECT R1(0)
         CASE  code_bind
           RESET lu_state(RLU),lu_binding
           IF    (rh_form(R3),OFF,exception)
             SET   lu_state(RLU),lu_bound
             CALL  restart_pacing_count  what waits goes after SDT
             CALL  reset_numbering
           ENDIF
         CASE  code_unbind
           RETURN FALSE,IF=(lu_state(RLU),OFF,lu_unbinding)
           RESET lu_state(RLU),lu_bound+lu_unbinding
         CASE  code_clear
           RESET lu_state(RLU),lu_clearing
           CALL  reset_numbering
         ENDSELECT
         ENDPROC TRUE
