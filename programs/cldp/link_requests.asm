* SNA's requests for a load or a dump, which an NCP passes on from its SSCP (docs/moss.md).
* Registers are as in links.asm.

* A PIU with a FID1 header
th_format             EQU   0,2
fid_and_mapping       EQU   X'FC'
whole_fid1            EQU   X'1C'
th_destination        EQU   2,2
th_origin             EQU   4,2
th_sequence           EQU   6,2
th_count              EQU   8,2
rh_kind               EQU   10
rh_response           EQU   X'80'
rh_category           EQU   X'60'
rh_formatted          EQU   X'08'
rh_sense_included     EQU   X'04'
rh_only_in_chain      EQU   X'03'
rh_answer             EQU   11
rh_definite           EQU   X'A0'
rh_exception          EQU   X'10'   in a response: it is negative
rh_length             EQU   3
ru                    EQU   13
code_length           EQU   3
ru_services           EQU   ru+1    after X'01'
configuration_services EQU  X'02'
ru_code               EQU   ru+2
ru_operands           EQU   ru+5    after a network address
dump_address          EQU   ru_operands
dump_length           EQU   ru_operands+4,2

ipl_initial           EQU   X'03'
ipl_text              EQU   X'04'
ipl_final             EQU   X'05'
dump_initial          EQU   X'06'
dump_text             EQU   X'07'
dump_final            EQU   X'08'

* The first halves of sense codes
mode_inconsistency    EQU   X'0809'
insufficient_resource EQU   X'0812'
ru_data_error         EQU   X'1001'
ru_length_error       EQU   X'1002'
function_not_supported EQU  X'1003'

* The MOSS's dump
dump_description      EQU   8
dump_storage_size     EQU   20
dump_registers        EQU   512
dump_storage          EQU   1024

take_piu PROC
         MOVE  port_speaks_sna(RP),1
         LA    R5,request
         RETURN IF=(request_length(RW),LT,ru)
         RETURN IF=(rh_kind(R5),ON,rh_response)
         LA    R3,response
         ST    R3,response_last(RW)
         MOVE  buffer_link(R3),0
         MOVE  response_data(RW),0
         IF    (is_for_a_loader)
           CALL  perform_request
         ELSEIF (connected_by(RW),EQ,control_snrm)
           FINISH_WITH disconnect    that NCP takes this controller for loaded
         ELSE
           LA    R1,function_not_supported
         ENDIF
         LR    R3,R1
         FINISH_WITH build_response
         ENDPROC

* TRUE if the request R5, which is kept, is one of the six.
is_for_a_loader PROC LEAF
         RETURN FALSE,IF=(request_length(RW),LT,ru+code_length)
         RETURN FALSE,IF=(rh_kind(R5),ON,rh_category)
         RETURN FALSE,IF=(ru(R5),NE,X'01')
         RETURN FALSE,IF=(ru_services(R5),NE,configuration_services)
         RETURN FALSE,IF=(ru_code(R5),LT,ipl_initial)
         RETURN FALSE,IF=(ru_code(R5),GT,dump_final)
         ENDPROC TRUE

* R5 is the request. This and the next three return the sense in R1, or zero.
perform_request PROC
         RETURN ru_length_error,IF=(request_length(RW),LT,ru_operands)
         SELECT ru_code(R5)
         CASE  ipl_initial
           CALL  port_claims
           MOVE  procedure(RW),loading
         CASE  ipl_text,ipl_final
           FINISH_WITH go_on_loading
         CASE  dump_initial
           CALL  port_claims
           MOVE  procedure(RW),dumping
           FINISH_WITH describe_dump
         CASE  dump_text
           FINISH_WITH give_dump_text
         OTHERWISE
           RETURN mode_inconsistency,IF=(procedure(RW),NE,dumping)
           MOVE  procedure(RW),no_procedure
         ENDSELECT
         ENDPROC 0

* IPL Text or IPL Final. A refusal of either ends the load.
go_on_loading PROC
         IF    (procedure(RW),NE,loading),OR,(PHASE(RW),EQ,LOADED)
           RETURN mode_inconsistency
         ENDIF
         LH    R3,request_length(RW)
         SRI   R3(1),ru_operands
         IC    R1(0),ru_code(R5)
         ARI   R5(1),ru_operands
         IF    (R1(0),EQ,ipl_final)
           RETURN 0,IF=(store_entry_point)
           LA    R3,ru_data_error
         ELSEIF (R3,GT,longest_ipl_text)
           LRI   R3(1),INFOLONG
           CALL  inform_of_link
           LA    R3,ru_length_error
         ELSE
           RETURN 0,IF=(store_text)
           LA    R3,insufficient_resource
         ENDIF
         MOVE  procedure(RW),load_failed
         LR    R1,R3
         ENDPROC

* 268 bytes. As a 3705's do, they begin with the size of storage and the general registers.
describe_dump PROC
         LA    R5,dump_storage_size
         LA    R3,4
         CALL  append_dump
         LA    R5,dump_registers
         LA    R3,160
         CALL  append_dump
         LA    R5,dump_description
         LA    R3,104
         CALL  append_dump
         ENDPROC 0

give_dump_text PROC
         RETURN mode_inconsistency,IF=(procedure(RW),NE,dumping)
         RETURN ru_length_error,IF=(request_length(RW),LT,dump_length+2)
         IC    R1(0),dump_address(R5)
         RETURN ru_data_error,IF=(NZ)
         LH    R3,dump_length(R5)
         ARI   R5(1),dump_address
         L     R5,0(R5)
         RETURN ru_data_error,IF=(R3,GT,longest_dump_text)
         L     R1,IPLSTORE(0)
         RETURN ru_data_error,IF=(R5,GE,R1)
         SR    R1,R5
         RETURN ru_data_error,IF=(R1,LT,R3)
         LA    R1,dump_storage
         AR    R5,R1
         CALL  append_dump
         ENDPROC 0

* Add to the response R3 bytes of the MOSS's dump, from its offset R5.
append_dump PROC KEEP=(RP)
         ADD   response_data(RW),R3
         WHILE (R3,NONZERO)
           L     R1,response_last(RW)
           ADDRESS R2,response_stride,R1
           ST    R2,buffer_link(R1)
           ST    R2,response_last(RW)
           MOVE  buffer_link(R2),0
           LA    R1,response_room
           IF    (R3,LT,R1)
             LR    R1,R3
           ENDIF
           STC   R1(1),buffer_count(R2)
           ST    R1,MOSSOUT+MBLENGTH(0)
           ST    R5,MOSSOUT+MBADDR(0)
           AR    R5,R1
           SR    R3,R1
           ADDRESS R1,buffer_data,R2
           ST    R1,MOSSOUT+MBDATA(0)
           SAVE  R3
           LRI   R3(0),MOROLLIN
           CALL  TELLMOSS
           RESTORE R3
         ENDLOOP
         ENDPROC

* Fill the response's first buffer, if the request asks for one. R3 is the sense, or zero.
build_response PROC KEEP=(RP)
         LA    R5,request
         RETURN IF=(rh_answer(R5),OFF,rh_definite)
         IF    (R3,ZERO),AND,(rh_answer(R5),ON,rh_exception)
           RETURN
         ENDIF
         LA    R2,response+buffer_data
         MOVE  th_format(R2),th_format(R5)
         MOVE  th_destination(R2),th_origin(R5)
         MOVE  th_origin(R2),th_destination(R5)
         MOVE  th_sequence(R2),th_sequence(R5)
         LH    R1,rh_kind(R5)
         NRI   R1(0),rh_category+rh_formatted
         ORI   R1(0),rh_response+rh_only_in_chain
         NRI   R1(1),rh_definite
         STH   R1,rh_kind(R2)
         IF    (R3,NONZERO)
           SET   rh_kind(R2),rh_sense_included
           SET   rh_answer(R2),rh_exception
         ENDIF
         LA    R2,response+buffer_data+ru
         IF    (R3,NONZERO)
           STCT  R3(0),R2
           STCT  R3(1),R2
           LRI   R3(0),0
           STCT  R3(0),R2
           STCT  R3(0),R2
         ENDIF
         LH    R3,request_length(RW)
         SRI   R3(1),ru
         IF    (R3,GT,code_length)
           LA    R3,code_length
         ENDIF
         ARI   R5(1),ru
         CALL  copy_bytes
         LA    R5,response
         ADDRESS R1,buffer_data,R5
         LR    R3,R2
         SR    R3,R1
         STC   R3(1),buffer_count(R5)
         SRI   R3(1),ru-rh_length
         LH    R1,response_data(RW)
         AR    R3,R1
         STH   R3,buffer_data+th_count(R5)
         MOVE  response_due(RW),1
         ENDPROC
