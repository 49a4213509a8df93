* What a type 1 station leaves to the NCP. Its FID3 has no sequence numbers, and it has no session
* for its PU. R3 is the PIU, RS the station and RLU the LU.

* --- Its TH. Within the NCP its PIUs are FID2s ---

* Make the FID2 that is going out a FID3. Keeps R3.
fid2_to_fid3 PROC LEAF
         LH    R5,fid2_addresses(R3)
         SRI   R5(0),1
         ORI   R5(0),session_of_lu
         IF    (R5(1),NE,local_sscp)
           ORI   R5(0),session_of_application
         ENDIF
         STC   R5(0),fid3_session(R3)
         IC    R1(0),fid2_flags(R3)
         ORI   R1(0),format_3
         STC   R1(0),fid3_flags(R3)
         DROP_FRONT fid2_length-fid3_length
         ENDPROC

* Make the FID3 a FID2 from the LU. Keeps R3.
fid3_to_fid2 PROC LEAF
         IC    R5(1),fid3_session(R3)
         LRI   R5(0),local_sscp
         IF    (R5(1),ON,session_of_application)
           LRI   R5(0),local_application
         ENDIF
         NRI   R5(1),session_address
         ARI   R5(1),1
         STH   R5,fid2_addresses(R3)
         IC    R1(0),fid3_flags(R3)
         XRI   R1(0),format_3-format_2
         LRI   R1(1),0
         STH   R1,fid2_start(R3)
         EXTEND_FRONT fid2_length-fid3_length
         ENDPROC

* Undo fid2_to_fid3. Keeps R3.
fid3_to_fid2_outbound PROC
         CALL  fid3_to_fid2
         STC   R5(1),fid2_destination(R3)
         STC   R5(0),fid2_origin(R3)
         ENDPROC

* The station has sent the block R3, which is disposed of. Changes RLU.
take_fid3 PROC
         FINISH_WITH reject_bad_piu,IF=(block_length(R3),LT,fid3_length)
         IC    R5(0),block_data(R3)
         NRI   R5(0),fid_bits
         FINISH_WITH reject_bad_piu,IF=(R5(0),NE,format_3)
         FINISH_WITH reject_bad_piu,IF=(block_data+1(R3),OFF,session_of_application+session_of_lu)
         CALL_WITH realign_block,fid3_start
         CALL  fid3_to_fid2
         FINISH_WITH take_fid2
         ENDPROC

* --- Its sequence numbers. These keep R3, a FID1 ---

reset_numbering PROC LEAF
         STH   0,lu_last_in_order(RLU)
         MOVE  lu_inbound_sequence(RLU),1
         ENDPROC

* A request that is out of order reaches the LU as an exception.
check_sequence PROC LEAF
         LH    R5,fid1_sequence(R3)
         IF    (fid1_flags(R3),ON,expedited)
           STH   R5,lu_expedited(RLU)
           RETURN
         ENDIF
         STH   R5,lu_normal(RLU)
         LH    R1,lu_last_in_order(RLU)
         ARI   R1(1),1
         CHR   R1,R5
         FINISH_BY make_exception,wrong_sequence,IF=(NZ)
         STH   R5,lu_last_in_order(RLU)
         ENDPROC

* A response has the number of the last request on its flow.
number_for_sscp PROC
         FINISH_WITH give_identifier,IF=(NOT,is_response)
         IF    (fid1_flags(R3),ON,expedited)
           MOVE  fid1_sequence(R3),lu_sscp_expedited(RLU)
         ELSE
           MOVE  fid1_sequence(R3),lu_sscp_normal(RLU)
         ENDIF
         ENDPROC

number_for_application PROC
         IF    (fid1_flags(R3),ON,expedited)
           FINISH_WITH give_identifier,IF=(NOT,is_response)
           MOVE  fid1_sequence(R3),lu_expedited(RLU)
         ELSEIF (is_response)
           MOVE  fid1_sequence(R3),lu_normal(RLU)
         ELSE
           MOVE  fid1_sequence(R3),lu_inbound_sequence(RLU)
           RETURN IF=(fid1_flags(R3),OFF,ends_biu)
           ADD   lu_inbound_sequence(RLU),1
         ENDIF
         ENDPROC

give_identifier PROC LEAF
         MOVE  fid1_sequence(R3),lu_identifier(RLU)
         RETURN IF=(fid1_flags(R3),OFF,ends_biu)
         ADD   lu_identifier(RLU),1
         ENDPROC

* --- Its PU ---

profile_1             EQU   1
blank                 EQU   X'40'

* Answer ACTPU or DACTPU, which is disposed of.
stand_in_for_pu PROC
         IF    (ru_code(R3),EQ,code_dactpu)
           FINISH_BY refuse,out_of_order,IF=(station_flags(RS),OFF,pu_active)
           LA    R5,1
         ELSE
           IF    (ru_type(R3),NE,cold),OR,(ru_profile(R3),NE,profile_1)
             FINISH_BY refuse,bad_session_parameters
           ENDIF
           ADDRESS R5,ru_profile,R3
           LA    R1,name_length*256+blank
           LOOP
             STCT  R1(1),R5
           ENDLOOP COUNT=R1(0)
           LA    R5,ru_profile-ru+name_length
         ENDIF
         FINISH_WITH send_from_pu,IF=(make_positive)
         ENDPROC
