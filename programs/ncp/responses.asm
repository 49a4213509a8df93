* Making a request into its response. R3 is the PIU, a FID1 unless a routine says otherwise.

* Cut or extend the PIU to an RU of R5 bytes, which fit its first buffer. Keeps R3.
set_ru_length PROC
         SAVE  R5
         CALL  keep_first_buffer
         RESTORE R5
         ARI   R5(1),rh_length
         STH   R5,fid1_count(R3)
         ARI   R5(1),fid1_length
         STH   R5,block_length(R3)
         STC   R5(1),buffer_count(R3)
         ENDPROC

* Make a PIU from the NCP to the SSCP, with the RH's first byte R1(0), for an RU of R5 bytes.
new_piu PROC
         SAVE  R1
         SAVE  R5
         CALL  new_block
         MOVE  buffer_offset(R3),write_offset
         MOVE  fid1_start(R3),(format_1+whole_biu)*256
         MOVE  fid1_destination(R3),sscp_address(G)
         MOVE  fid1_origin(R3),own_address(G)
         STH   0,fid1_sequence(R3)
         RESTORE R1
         LRI   R1(1),0
         STH   R1,rh_start(R3)
         STC   R1(1),rh_brackets(R3)
         RESTORE R5
         FINISH_WITH set_ru_length
         ENDPROC

* Send it back where it came from. Keeps R3.
turn_round PROC LEAF
         LH    R5,fid1_origin(R3)
         MOVE  fid1_origin(R3),fid1_destination(R3)
         STH   R5,fid1_destination(R3)
         FINISH_WITH mark_as_response
         ENDPROC

mark_as_response PROC LEAF
         SET   rh_kind(R3),response+only_in_chain
         MOVE  rh_brackets(R3),0
         ENDPROC

* TRUE if it asks for a positive response, which it now is, with the first R5 bytes of its RU.
* Otherwise it is freed.
make_positive PROC
         CALL  set_ru_length
         IF    (rh_form(R3),OFF,definite_response),OR,(rh_form(R3),ON,exception)
           CALL  free_block
           RETURN FALSE
         ENDIF
         CALL  turn_round
         ENDPROC TRUE

* TRUE if the PIU, with the TH flags R1(0), may get a negative response. Otherwise it is freed.
* Keeps R5 if it may.
may_be_refused PROC
         IF    (R1(0),ON,begins_biu),AND,(rh_kind(R3),OFF,response),AND,(rh_form(R3),ON,definite_response)
           RETURN TRUE
         ENDIF
         CALL  free_block
         ENDPROC FALSE

* TRUE if it may get a negative response, which it now is, with the sense code R5.
make_negative PROC
         IC    R1(0),fid1_flags(R3)
         RETURN FALSE,IF=(NOT,may_be_refused)
         CALL  make_exception
         CALL  turn_round
         ENDPROC TRUE

* Replace its RU with the sense code R5 and the request's code. Keeps R3.
make_exception PROC
         SET   fid1_flags(R3),whole_biu
         CALL  insert_sense
         FINISH_BY set_ru_length,sense_bytes+1,IF=(rh_kind(R3),ON,category)
         LH    R5,element_mask(G)
         LH    R1,fid1_origin(R3)
         NR    R1,R5
         IF    (C)
           LH    R1,fid1_destination(R3)
           NR    R1,R5
           FINISH_BY set_ru_length,sense_bytes,IF=(C)
         ENDIF
         FINISH_BY set_ru_length,sense_bytes+ns_header_length
         ENDPROC

* As make_negative, for a FID2.
make_negative_fid2 PROC
         IC    R1(0),fid2_flags(R3)
         RETURN FALSE,IF=(NOT,may_be_refused)
         SET   fid2_flags(R3),whole_biu
         CALL  insert_sense
         CALL  keep_first_buffer
         CALL  mark_as_response
         LH    R5,fid2_addresses(R3)
         STC   R5(0),fid2_origin(R3)
         STC   R5(1),fid2_destination(R3)
         LA    R5,fid2_length+rh_length+sense_bytes
         IF    (rh_kind(R3),ON,category)
           ARI   R5(1),1
         ELSEIF (fid2_origin(R3),ZERO)
           ARI   R5(1),ns_header_length
         ENDIF
         STH   R5,block_length(R3)
         STC   R5(1),buffer_count(R3)
         ENDPROC TRUE

* Put the sense code R5 before the first bytes of the RU, whatever the TH. Keeps R3.
insert_sense PROC
         SAVE  R5
         CALL  pad_with_zeros
         SET   rh_kind(R3),sense_included
         SET   rh_form(R3),exception
         MOVE  ru+sense_bytes(R3),ru(R3)
         MOVE  ru+sense_bytes+1(R3),ru+1(R3)
         MOVE  ru+sense_bytes+2(R3),ru+2(R3)
         RESTORE R5
         STC   R5(0),ru(R3)
         STC   R5(1),ru+1(R3)
         MOVE  ru+2(R3),0
         STC   R1(0),ru+3(R3)
         ENDPROC

* --- Sending them. Each of these disposes of the PIU ---

* Respond with the first R5 bytes of the RU.
respond PROC
         FINISH_WITH send_piu,IF=(make_positive)
         ENDPROC

* Respond with the sense code R5.
refuse PROC
         FINISH_WITH send_piu,IF=(make_negative)
         ENDPROC

* Give a network service's request, if R3 is one, the response that R5 says: carried_out, or a sense
* code.
conclude PROC LEAF
         RETURN IF=(R3,ZERO)
         FINISH_WITH refuse,IF=(R5,NONZERO)
         FINISH_BY respond,ns_header_length
         ENDPROC

* Return in R1(0) the code of the request that the response R3 answers. Changes only R1 and R5.
code_of_response PROC
         CALL  pad_with_zeros
         IF    (rh_kind(R3),ON,sense_included)
           IC    R1(0),ru_code_after_sense(R3)
         ELSE
           IC    R1(0),ru_code(R3)
         ENDIF
         ENDPROC
