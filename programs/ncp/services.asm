* Physical services: the NCP's own session with the SSCP. R3 is the request, which is disposed of.
* These routines may change RS and RL.

serve_sscp PROC
         CALL  pad_with_zeros
         IC    R5(0),fid1_flags(R3)
         NRI   R5(0),whole_biu
         FINISH_BY refuse,segmenting_error,IF=(R5(0),NE,whole_biu)
         FINISH_WITH free_block,IF=(rh_kind(R3),ON,response)
         IC    R5(0),rh_kind(R3)
         NRI   R5(0),category
         FINISH_BY refuse,category_unsupported,IF=(R5(0),EQ,data_flow_control)
         FINISH_WITH activate_ncp,IF=(is_actpu)
         FINISH_BY refuse,no_session,IF=(fid1_origin(R3),NE,sscp_address(G))
         FINISH_WITH serve_data_request,IF=(R5(0),ZERO)
         FINISH_BY refuse,session_not_begun,IF=(ncp_state(G),EQ,ncp_cold)
         SELECT ru_code(R3)
         CASE  code_sdt
           FINISH_WITH start_data_traffic
         CASE  code_dactpu
           FINISH_WITH deactivate_ncp
         ENDSELECT
         FINISH_BY refuse,procedure_unsupported
         ENDPROC

* --- Session control ---

* ERP leaves the links as they are, and shuts down what is on them.
activate_ncp PROC
         RESET host_flags(G),restart_unnoticed
         IF    (ru_type(R3),EQ,erp),AND,(ncp_state(G),NE,ncp_cold)
           MOVE  sscp_address(G),fid1_origin(R3)
           FINISH_WITH answer_actpu,IF=(ncp_state(G),EQ,ncp_shut_down)
           SAVE  R3
           CALL_WITH begin_shutdown,host_has_restarted
           L     R3,waiting_actpu(G)
           IF    (C)
             CALL_WITH refuse,procedure_in_process
           ENDIF
           RESTORE R3
           ST    R3,waiting_actpu(G)
           FINISH_WITH pursue_shutdown
         ENDIF
         IF    (ru_type(R3),NE,erp),AND,(rh_form(R3),OFF,retry_indicator)
           FINISH_BY refuse,procedure_unsupported,IF=(ru_type(R3),NE,cold)
           FINISH_BY refuse,function_active,IF=(ncp_state(G),NE,ncp_cold)
         ENDIF
         FINISH_BY refuse,procedure_in_process,IF=(ncp_state(G),EQ,ncp_shutting_down)
         MOVE  ru_type(R3),cold
         MOVE  sscp_address(G),fid1_origin(R3)
         FINISH_WITH answer_actpu
         ENDPROC

* Begin the session. The response has the type of activation, and the NCP's name.
answer_actpu PROC
         MOVE  ncp_state(G),ncp_activated
         STH   0,sscp_sequence(G)
         STH   0,notice_sequence(G)
         SAVE  R3
         ADDRESS R5,ru_profile,R3
         LA    R3,generation_table+gen_name
         LRI   R1(0),name_length
         CALL  copy_bytes
         RESTORE R3
         FINISH_BY respond,ru_profile-ru+name_length
         ENDPROC

start_data_traffic PROC
         IF    (ncp_state(G),EQ,ncp_traffic),AND,(rh_form(R3),OFF,retry_indicator)
           FINISH_BY refuse,function_active
         ENDIF
         MOVE  ncp_state(G),ncp_traffic
         LOAD  R5,buffer_count(R3)
         SRI   R5(1),fid1_length+rh_length
         CALL  respond
         WHILE (notice_head(G),NONZERO)
           DEQUEUE R3,notice_head(G)
           CALL  send_notice
         ENDLOOP
         ENDPROC

deactivate_ncp PROC
         FOR_EACH RK,all_links(G)
           IF    (link_state(RK),NE,link_inactive),AND,(link_status(RK),OFF,link_toward_host)
             FINISH_BY refuse,out_of_order
           ENDIF
         NEXT  RK
         SAVE  R3
         FOR_EACH RK,all_links(G)
           FOR_EACH RS,link_stations(RK)
             CALL  report_statistics,IF=(station_flags(RS),ON,station_was_used)
           NEXT  RS
         NEXT  RK
         CALL  forget_notices
         MOVE  ncp_state(G),ncp_cold
         RESTORE R3
         FINISH_BY respond,1
         ENDPROC

* --- Network services ---

serve_data_request PROC
         LH    R5,sscp_sequence(G)
         ARI   R5(1),1
         LHR   R5,R5
         FINISH_BY refuse,wrong_sequence,IF=(R5,NE,fid1_sequence(R3))
         STH   R5,sscp_sequence(G)
         FINISH_BY refuse,session_not_begun,IF=(ncp_state(G),EQ,ncp_cold)
         FINISH_BY refuse,data_traffic_reset,IF=(ncp_state(G),NE,ncp_traffic)
         SAVE  R3
         CALL  carry_out_service
         LR    R5,R1
         RETURN IF=(R5,EQ,taken_over)
         RESTORE R3
         FINISH_WITH conclude
         ENDPROC

* This and the routines for each service return R1: carried_out, taken_over or a sense code.
carry_out_service PROC
         RETURN wrong_ru_length,IF=(fid1_count(R3),LT,rh_length+ns_length)
         CALL  find_subject
         RETURN resource_unknown,IF=(R5,ZERO)
         SELECT ns_category(R3)
         CASE  ns_configuration
         CASE  ns_maintenance,ns_bsc_and_start_stop
           RETURN function_unsupported
         OTHERWISE
           RETURN category_unsupported
         ENDSELECT
         SELECT resource_kind(R5)
         CASE  kind_link
           LR    RK,R5
           FINISH_WITH serve_link
         CASE  kind_station
           LR    RS,R5
           L     RK,resource_parent(RS)
           FINISH_WITH serve_station
         CASE  kind_ncp
           FINISH_WITH set_ncp_vector,IF=(ns_code(R3),EQ,code_setcv)
         OTHERWISE
           LR    RLU,R5
           IF    (ns_code(R3),EQ,code_setcv),AND,(features(G),ON,has_switched_links)
             FINISH_WITH set_lu_vector
           ENDIF
         ENDSELECT
         ENDPROC function_unsupported

* Return in R5 the resource that the request names, or zero. IBM's generation gives a trunk's station
* the other NCP's address. Keeps R3.
find_subject PROC
         LH    R5,ns_address(R3)
         CALL  find_element
         RETURN IF=(C)
         LH    R5,ns_address(R3)
         IF    (find_trunk),AND,(ns_address(R3),NE,station_subarea(R5))
           LA    R5,0
         ENDIF
         ENDPROC

* The NCP has no use for the time of day.
vector_key            EQU   ns_data
key_date_and_time     EQU   1
date_and_time_length  EQU   21
key_attention_delay   EQU   5
vector_delay          EQU   ns_data+1

set_ncp_vector PROC LEAF
         SELECT vector_key(R3)
         CASE  key_date_and_time
           RETURN wrong_ru_length,IF=(fid1_count(R3),NE,rh_length+ns_length+date_and_time_length)
           RETURN carried_out
         CASE  key_attention_delay
           RETURN procedure_unsupported,IF=(features(G),ON,gen_remote)
           IC    R5(0),vector_delay(R3)
           IC    R5(1),vector_delay+1(R3)
           STH   R5,attention_delay(G)
           RETURN carried_out
         ENDSELECT
         ENDPROC procedure_unsupported
