* The SSCP's requests about a switched link RK. R3 is the request, and each routine returns R1 as
* carry_out_service does. They change RS.

connout               DSECT
                      DS    XL(ns_data)
connout_address       DS    X       the station's, in SDLC
connout_flags         DS    X
connout_by_hand       EQU   X'40'   an operator dials
connout_retries       DS    X
connout_count         DS    X
connout_digits        DS    0X
                      CSECT

most_digits           EQU   64
digit_value           EQU   X'0F'
ascii_zero            EQU   X'30'

* On a LAN the number is the station's SAP and then its address, in hexadecimal.
lan_digits            EQU   14

serve_switched_link PROC
         RETURN procedure_unsupported,IF=(resource_options(RK),OFF,link_switched)
         RETURN procedure_unsupported,IF=(link_stations(RK),ZERO)
         SELECT ns_code(R3)
         CASE  code_actconnin
           RETURN link_not_active,IF=(link_state(RK),NE,link_active)
           RETURN function_active,IF=(link_status(RK),ON,link_answers)
           SET   link_status(RK),link_answers
           CALL  wake_link
           RETURN carried_out
         CASE  code_dactconnin
           RETURN function_inactive,IF=(link_status(RK),OFF,link_answers)
           RESET link_status(RK),link_answers
           RETURN carried_out,IF=(link_call(RK),NE,no_call)
         CASE  code_abconnout
           RETURN function_inactive,IF=(link_call(RK),NE,call_dialing)
         CASE  code_abconn
           RETURN mode_inconsistent,IF=(link_call(RK),NE,call_in_progress)
           RETURN out_of_order,IF=(link_is_in_use)
         OTHERWISE
           FINISH_WITH connect_out
         ENDSELECT
         ST    R3,link_request(RK)
         CALL  end_call
         ENDPROC taken_over

* REQCONT follows, or INOP.
connect_out PROC
         RETURN link_not_active,IF=(link_state(RK),NE,link_active)
         RETURN function_active,IF=(link_call(RK),EQ,call_dialing)
         RETURN resource_unavailable,IF=(link_call(RK),NE,no_call)
         MOVE  link_called_address(RK),connout_address(R3)
         MOVE  link_redials(RK),connout_retries(R3)
         IF    (connout_flags(R3),OFF,connout_by_hand),OR,(link_status(RK),ON,link_on_lan)
           CALL  take_number
           RETURN IF=(R1,NONZERO)
         ENDIF
         L     RS,link_stations(RK)
         CALL  abandon_station     which may have been listening
         MOVE  link_call(RK),call_dialing
         CALL  drop_lines
         ENDPROC carried_out

* Make link_digits from the request, as the link's medium needs it.
take_number PROC
         LOAD  R5,connout_count(R3)
         RETURN wrong_ru_length,IF=(Z)
         RETURN wrong_ru_length,IF=(R5,GT,most_digits)
         ARI   R5(1),connout_digits-rh_start
         RETURN wrong_ru_length,IF=(R5,GT,fid1_count(R3))
         CALL_WITH seek,connout_digits-fid1_start
         LOAD  R1,connout_count(R3)
         CALL_WITH block_from_cursor,0
         IF    (link_status(RK),ON,link_on_lan)
           IF    (NOT,pack_lan_number)
             CALL  free_block
             RETURN wrong_ru_length
           ENDIF
         ELSEIF (NOT,link_has_autocall_unit)
           CALL  translate_for_modem
         ENDIF
         ST    R3,link_digits(RK)
         ENDPROC 0

* A V.25bis modem takes ASCII, and passes over what is not a digit. Keeps R3, the digits' block.
translate_for_modem PROC LEAF
         ADDRESS R5,block_data,R3
         IC    R1(0),buffer_count(R3)
         LOOP
           IC    R1(1),0(R5)
           NRI   R1(1),digit_value
           ORI   R1(1),ascii_zero
           STCT  R1(1),R5
         ENDLOOP COUNT=R1(0)
         ENDPROC

* TRUE if the block R3 ends in a SAP and an address, which are then packed at its front. Keeps R3.
pack_lan_number PROC KEEP=(R3,RL)
         RETURN FALSE,IF=(buffer_count(R3),LT,lan_digits)
         ADDRESS R5,block_data-lan_digits,R3
         ACR   R5(1),R1(0)
         ADDRESS RL,called_sap,R3
         LRI   R3(1),lan_digits/2
         LOOP
           CALL  next_hexadecimal_digit
           LCR   R3(0),R1(0)
           SHIFT_LEFT R3(0),4
           CALL  next_hexadecimal_digit
           OCR   R3(0),R1(0)
           STCT  R3(0),RL
           SRI   R3(1),1
         UNTIL (R3(1),ZERO)
         ENDPROC TRUE

* Return in R1(0) the value of the EBCDIC digit at R5, and leave R5 after it.
letter_a              EQU   X'C1'
letter_f              EQU   X'C6'
next_hexadecimal_digit PROC LEAF
         ICT   R1(0),R5
         IF    (R1(0),GE,letter_a),AND,(R1(0),LE,letter_f)
           ARI   R1(0),10-1
         ENDIF
         NRI   R1(0),digit_value
         ENDPROC
