* The boundary function, from the host to a station. R3 is the PIU, a FID1, which is disposed of.
* RLU is the LU, and RS its station.

* TRUE if it is session control. Changes only R1.
is_session_control PROC LEAF
         IC    R1(0),rh_kind(R3)
         NRI   R1(0),category
         RETURN TRUE,IF=(R1(0),EQ,session_control)
         ENDPROC FALSE

* TRUE if it is a segment. Changes only R1.
is_segment PROC LEAF
         IC    R1(0),fid1_flags(R3)
         NRI   R1(0),whole_biu
         RETURN FALSE,IF=(R1(0),EQ,whole_biu)
         ENDPROC TRUE

* Make it a FID2 for the LU, and send it.
forward_to_lu PROC LEAF
         IC    R5(0),lu_local_address(RLU)
         FINISH_WITH forward_to_station
         ENDPROC

* The same for the local address R5(0). Any element 0 is an SSCP.
forward_to_station PROC
         LRI   R5(1),local_sscp
         LH    R1,fid1_origin(R3)
         LH    R6,element_mask(G)
         NR    R1,R6
         IF    (C)
           LRI   R5(1),local_application
         ENDIF
         MOVE  fid2_sequence(R3),fid1_sequence(R3)
         STH   R5,fid2_addresses(R3)
         LH    R1,fid1_start(R3)
         XRI   R1(0),format_1+format_2
         STH   R1,fid2_start(R3)
         DROP_FRONT fid1_length-fid2_length
         FINISH_WITH queue_for_station
         ENDPROC

* --- The SSCP's session with the PU ---

send_to_pu PROC
         CALL  pad_with_zeros
         IF    (station_type(RS),EQ,pu_type_1),AND,(ru_code(R3),NE,code_actpu),AND,(ru_code(R3),NE,code_dactpu)
           FINISH_BY refuse,category_unsupported
         ENDIF
         FINISH_BY refuse,segmenting_error,IF=(is_segment)
         FINISH_BY refuse,no_session,IF=(fid1_origin(R3),NE,sscp_address(G))
         IF    (is_session_control)
           FINISH_WITH free_block,IF=(rh_kind(R3),ON,response)
           FINISH_WITH stand_in_for_pu,IF=(station_type(RS),EQ,pu_type_1)
         ELSEIF (rh_kind(R3),OFF,response),AND,(station_flags(RS),OFF,pu_active)
           FINISH_BY refuse,no_session
         ELSEIF (station_type(RS),EQ,pu_type_1)
           FINISH_BY refuse,category_unsupported
         ENDIF
         LRI   R5(0),0
         FINISH_WITH forward_to_station
         ENDPROC

* --- An LU's sessions ---

* Responses wait behind the requests that pacing holds back. What is expedited passes them.
send_to_lu PROC
         L     RS,resource_parent(RLU)
         FINISH_WITH refuse_for_pool,IF=(Z)
         LH    R1,fid1_origin(R3)
         LH    R5,element_mask(G)
         NR    R1,R5
         FINISH_WITH send_from_sscp,IF=(Z)
         IF    (fid1_flags(R3),ON,expedited)
           CALL  wake_lu
         ELSEIF (lu_head(RLU),NONZERO),OR,(must_await_pacing)
           ENQUEUE R3,lu_head(RLU),lu_tail(RLU)
           FINISH_WITH wake_lu
         ENDIF
         FINISH_WITH send_from_application
         ENDPROC

refuse_for_pool PROC
         CALL  pad_with_zeros
         IF    (is_session_control),AND,(ru_code(R3),EQ,code_bind)
           FINISH_BY refuse,session_not_begun
         ENDIF
         FINISH_BY refuse,no_session
         ENDPROC

send_from_sscp PROC
         FINISH_BY refuse,segmenting_error,IF=(is_segment)
         FINISH_BY refuse,pacing_unsupported,IF=(rh_form(R3),ON,pacing)
         FINISH_BY refuse,no_session,IF=(fid1_origin(R3),NE,sscp_address(G))
         IF    (is_session_control)
           MOVE  lu_sscp_expedited(RLU),fid1_sequence(R3)
           FINISH_WITH free_block,IF=(rh_kind(R3),ON,response)
           FINISH_WITH control_session
         ENDIF
         FINISH_BY refuse,no_session,IF=(lu_state(RLU),OFF,lu_active)
         IF    (rh_kind(R3),OFF,response)
           IF    (fid1_flags(R3),ON,expedited)
             MOVE  lu_sscp_expedited(RLU),fid1_sequence(R3)
           ELSE
             MOVE  lu_sscp_normal(RLU),fid1_sequence(R3)
           ENDIF
         ENDIF
         FINISH_WITH forward_to_lu
         ENDPROC

send_from_application PROC
         MOVE  pacing_bit(G),0
         CALL  count_for_pacing,IF=(lu_pacing_request(RLU),NONZERO)
         FINISH_BY refuse_as_lu,segmenting_error,IF=(is_segment)
         IF    (rh_kind(R3),OFF,response),AND,(is_session_control)
           MOVE  lu_expedited(RLU),fid1_sequence(R3)
           FINISH_WITH control_session
         ENDIF
         FINISH_BY refuse_as_lu,no_session,IF=(fid1_origin(R3),NE,lu_application(RLU))
         FINISH_WITH forward_to_lu,IF=(rh_kind(R3),ON,response)
         FINISH_BY refuse_as_lu,no_session,IF=(lu_state(RLU),OFF,lu_bound)
         CALL  check_sequence,IF=(station_type(RS),EQ,pu_type_1)
         CALL  answer_host_pacing,IF=(rh_form(R3),ON,pacing)
         CALL  apply_pacing_bit
         FINISH_WITH forward_to_lu
         ENDPROC

* Respond with the sense code R5 as if the LU had, so that its pacing goes on.
refuse_as_lu PROC
         RETURN IF=(NOT,make_negative)
         CALL  apply_pacing_bit
         FINISH_WITH send_to_application
         ENDPROC

* --- Session control ---

* The request changes the LU's state as it passes, and its response will again.
control_session PROC
         CALL  pad_with_zeros
         SELECT ru_code(R3)
         CASE  code_bind
           IF    (lu_state(RLU),OFF,lu_bound+lu_binding)
             MOVE  lu_application(RLU),fid1_origin(R3)
           ENDIF
           FINISH_BY refuse,session_limit,IF=(fid1_origin(R3),NE,lu_application(RLU))
           SET   lu_state(RLU),lu_binding
         CASE  code_unbind
           FINISH_BY refuse,no_session,IF=(lu_state(RLU),OFF,lu_bound)
           FINISH_BY refuse,no_session,IF=(fid1_origin(R3),NE,lu_application(RLU))
           SET   lu_state(RLU),lu_unbinding
         CASE  code_clear
           FINISH_BY refuse,no_session,IF=(lu_state(RLU),OFF,lu_bound)
           RESET lu_state(RLU),lu_binding+lu_unbinding+lu_owes_pacing
           CALL  reset_pacing
           SET   lu_state(RLU),lu_clearing
         CASE  code_actlu
           FINISH_BY refuse,no_session,IF=(fid1_origin(R3),NE,sscp_address(G))
           IF    (ru_type(R3),EQ,cold)
             RESET lu_state(RLU),lu_active+lu_binding+lu_bound+lu_unbinding+lu_clearing
             CALL  reset_pacing
           ELSEIF (ru_type(R3),NE,erp)
             FINISH_BY refuse,function_unsupported
           ENDIF
         CASE  code_dactlu
           FINISH_BY refuse,no_session,IF=(fid1_origin(R3),NE,sscp_address(G))
         ENDSELECT
         FINISH_WITH forward_to_lu
         ENDPROC
