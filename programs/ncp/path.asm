* Path control: where a FID1 PIU goes. R3 is the PIU, which is disposed of.

* TRUE if the block is a FID1 of the length that it says. This and the next two keep R3.
is_whole_fid1 PROC LEAF
         LH    R5,block_length(R3)
         SRI   R5(1),fid1_length
         RETURN FALSE,IF=(C)
         RETURN FALSE,IF=(R5,NE,fid1_count(R3))
         FINISH_WITH is_fid1
         ENDPROC

is_fid1 PROC LEAF
         IC    R1(0),fid1_flags(R3)
         NRI   R1(0),fid_bits
         RETURN TRUE,IF=(R1(0),EQ,format_1)
         ENDPROC FALSE

* TRUE if it is ACTPU for this NCP.
is_actpu PROC
         RETURN FALSE,IF=(fid1_destination(R3),NE,own_address(G))
         RETURN FALSE,IF=(fid1_count(R3),LE,rh_length)
         RETURN FALSE,IF=(fid1_flags(R3),OFF,begins_biu)
         RETURN FALSE,IF=(ru_code(R3),NE,code_actpu)
         IC    R1(0),rh_kind(R3)
         NRI   R1(0),response+category
         RETURN TRUE,IF=(R1(0),EQ,session_control)
         ENDPROC FALSE

* It has come from the channel, or by a remote's trunk toward the host. Changes RS and RL.
route_from_host PROC
         CALL  pad_with_zeros,IF=(fid1_count(R3),LT,rh_length)
         IF    (ncp_state(G),GE,ncp_shutting_down),AND,(NOT,is_actpu)
           FINISH_BY refuse,no_session
         ENDIF
         LH    R5,fid1_destination(R3)
         CALL  find_element
         FINISH_WITH deliver_to_element,IF=(C)
         LH    R5,fid1_destination(R3)
         FINISH_BY refuse,unknown_destination,IF=(NOT,find_trunk)
         LR    RS,R5
         FINISH_WITH send_on_trunk
         ENDPROC

* What is not for the host's subarea goes on as if the host had sent it, but only the host may ask
* for this NCP's own services. Changes RS and RL.
route_from_trunk PROC
         IF    (block_flags(R3),ON,block_from_host)
           MOVE  block_flags(R3),0
           FINISH_WITH serve_loader,IF=(is_for_loader)
           FINISH_WITH route_from_host
         ENDIF
         LH    R5,fid1_destination(R3)
         LH    R1,sscp_address(G)
         XR    R5,R1
         FINISH_WITH send_to_host,IF=(R5,LE,element_mask(G))
         FINISH_WITH route_from_host,IF=(fid1_destination(R3),NE,own_address(G))
         CALL  pad_with_zeros
         FINISH_BY refuse,no_session
         ENDPROC

* It is for the resource R5 of this NCP. Changes RS and RL.
deliver_to_element PROC LEAF
         SELECT resource_kind(R5)
         CASE  kind_lu,kind_pool_lu
           LR    RLU,R5
           FINISH_WITH send_to_lu
         CASE  kind_ncp
           FINISH_WITH serve_sscp
         CASE  kind_station
           LR    RS,R5
           FINISH_WITH send_to_pu,IF=(station_type(RS),NE,pu_type_4)
         ENDSELECT
         FINISH_BY refuse,unknown_destination
         ENDPROC

* Send it out of this NCP: toward the host, unless a trunk leads to its subarea.
send_piu PROC LEAF
         FINISH_WITH send_to_host,IF=(all_trunks(G),ZERO)
         FINISH_WITH send_by_subarea
         ENDPROC

send_by_subarea PROC KEEP=(RS)
         LH    R5,fid1_destination(R3)
         FINISH_WITH send_to_host,IF=(NOT,find_trunk)
         LR    RS,R5
         CALL  send_on_trunk
         ENDPROC
