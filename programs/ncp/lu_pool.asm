* Setting up a switched link's station RS for its caller, with LUs from the pool. RK is the link and
* R3 the request, and each service returns R1 as carry_out_service does.

vectors               DSECT
                      DS    XL(ns_data+1)
key_station           EQU   3
                      DS    X
vector_pu_type        DS    X
vector_type_1         EQU   X'04'
vector_type_2         EQU   X'02'
                      DS    X
vector_window         DS    X
                      DS    XL4
vector_max_data       DS    XL2

                      ORG   vectors+ns_data+1
key_lu                EQU   4
vector_local_address  DS    X
vector_pacing_window  DS    X
vector_pacing_request DS    X
                      CSECT

ana_count             EQU   ns_data
ana_addresses         EQU   ns_data+2

serve_switched_station PROC
         RETURN procedure_unsupported,IF=(resource_options(RK),OFF,link_switched)
         FINISH_WITH set_station_vector,IF=(ns_code(R3),EQ,code_setcv)
         FINISH_WITH assign_addresses,IF=(ns_code(R3),EQ,code_ana)
         RETURN mode_inconsistent,IF=(station_lus(RS),ZERO)
         CALL  free_pool_lus
         ENDPROC carried_out

set_station_vector PROC
         RETURN procedure_unsupported,IF=(vector_key(R3),NE,key_station)
         RETURN out_of_order,IF=(station_state(RS),GE,station_contacting)
         IF    (vector_pu_type(R3),ON,vector_type_2)
           MOVE  station_type(RS),pu_type_2
         ELSEIF (vector_pu_type(R3),ON,vector_type_1)
           MOVE  station_type(RS),pu_type_1
         ELSE
           RETURN vector_error
         ENDIF
         RESET station_flags(RS),pu_active
         IC    R5(0),vector_window(R3)
         CALL  set_window
         LA    R5,0
         IC    R5(0),vector_max_data(R3)
         IC    R5(1),vector_max_data+1(R3)
         CALL  set_max_data
         ENDPROC carried_out

* The request names the LU RLU.
set_lu_vector PROC
         RETURN procedure_unsupported,IF=(resource_kind(RLU),NE,kind_pool_lu)
         RETURN procedure_unsupported,IF=(vector_key(R3),NE,key_lu)
         L     RS,resource_parent(RLU)
         RETURN out_of_order,IF=(Z)
         MOVE  lu_local_address(RLU),vector_local_address(R3)
         IF    (station_type(RS),EQ,pu_type_1)
           ADD   lu_local_address(RLU),1
         ENDIF
         MOVE  lu_pacing_window(RLU),vector_pacing_window(R3)
         MOVE  lu_pacing_request(RLU),vector_pacing_request(R3)
         ENDPROC carried_out

* Either all the LUs are assigned, or none.
assign_addresses PROC
         RETURN resource_unavailable,IF=(station_lus(RS),NONZERO)
         LOAD  R5,ana_count(R3)
         RETURN procedure_unsupported,IF=(Z)
         L     R1,resource_entry(RS)
         RETURN resource_insufficient,IF=(R5(1),GT,gen_max_lus(R1))
         SAVE  R5
         AR    R5,R5
         ARI   R5(1),ana_addresses-rh_start
         RETURN resource_unknown,IF=(R5,GT,fid1_count(R3))
         CALL_WITH seek,ana_addresses-fid1_start
         RESTORE R3,FROM=R5
         LOOP
           CALL  assign_next_address
           IF    (R1,NONZERO)
             SAVE  R1
             CALL  free_pool_lus
             RESTORE R1
             RETURN
           ENDIF
         ENDLOOP COUNT=R3(1)
         ENDPROC carried_out

* The cursor is at the LU's address. Returns R1: zero or a sense code. Keeps R3.
assign_next_address PROC
         LA    R1,2
         CALL_WITH read_bytes,halfwords_address+halfword_read-global_halfwords
         LH    R5,halfword_read(G)
         CALL  find_element
         RETURN resource_unknown,IF=(Z)
         RETURN resource_unavailable,IF=(resource_kind(R5),NE,kind_pool_lu)
         RETURN resource_unavailable,IF=(resource_parent(R5),NONZERO)
         ST    RS,resource_parent(R5)
         PUSH  R5,station_lus(RS),resource_next
         ENDPROC 0

* Give the station's LUs back to the pool, as they were.
free_pool_lus PROC KEEP=(RLU)
         FOR_EACH RLU,station_lus(RS)
           CALL  reset_pacing
           RESET lu_state(RLU),X'FF'-lu_woken
           ST    0,resource_parent(RLU)
           STH   0,lu_application(RLU)
           MOVE  lu_local_address(RLU),0
           STC   R1(0),lu_pacing_window(RLU)
           STC   R1(0),lu_pacing_request(RLU)
         NEXT  RLU
         ST    0,station_lus(RS)
         ENDPROC
