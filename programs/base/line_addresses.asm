* Where a line is: its adapter's address ("Line Addressing"), and whether it is installed.

scanner_size          EQU   32      lines

* Byte 0 of the IOH address of each line adapter
adapter_addresses DC X'1020112190A091A11222132392A293A3'
         DC    X'1424152594A495A51626172796A697A7'

* FALSE if the MOSS's tables show that there is no scanner, HPTSS or Ethernet line numbered R1. They
* leave out the higher scanners, whose Set Mode fails for a line that is not there.
line_may_exist PROC
         LR    R3,R1
         IF    (R3,LT,listed_scanner_lines)
           LA    R5,installed_lines
         ELSEIF (R3,LT,scanner_lines)
           RETURN TRUE
         ELSEIF (R3,LT,first_hptss_line+hptss_lines)
           LA    R5,installed_hptss_lines
           SRI   R3(0),first_hptss_line/256
         ELSE
           LA    R1,first_ethernet_line
           SR    R3,R1
           RETURN FALSE,IF=(R3,GE,ethernet_lines)
           LA    R5,installed_ethernet_lines
         ENDIF
         L     R1,moss_area(G)
         AR    R5,R1
         LR    R1,R3
         SHIFT_RIGHT R1,3
         AR    R5,R1
         IC    R5(0),0(R5)
         NRI   R3(1),7
         WHILE (R3(1),NONZERO)
           SHIFT_LEFT R5(0),1
           SRI   R3(1),1
         ENDLOOP
         RETURN TRUE,IF=(R5(0),ON,X'80')
         ENDPROC FALSE

* Return in R3(0) the address of the adapter of the line numbered R1, and in R3(1) that of the
* line's even interface. An HPTSS and an Ethernet adapter have two lines each.
address_of_line PROC LEAF
         LCR   R3(1),R1(1)
         IF    (R1(0),LT,scanner_lines/256)
           NRI   R3(1),scanner_size-1
           SHIFT_RIGHT R1,5
         ELSE
           NRI   R3(1),1
           LRI   R1(0),0
           NRI   R1(1),hptss_lines-1
           SHIFT_RIGHT R1,1
         ENDIF
         SHIFT_LEFT R3(1),1
         ADDRESS R5,adapter_addresses,R1
         IC    R3(0),0(R5)
         ENDPROC

* Tell the adapter whose address is R3(0) where the line vector table is. TRUE if it is there.
* Keeps R3.
give_vector_table PROC LEAF
         MOVE  probing(G),1
         LCR   R5(0),R3(0)
         LRI   R5(1),set_table_high
         LA    R1,line_vector_table/X'10000'
         IOH   R1,R5
         RETURN FALSE,IF=(probing(G),ZERO)
         MOVE  probing(G),0
         LRI   R5(1),set_table_low
         LA    R1,line_vector_table
         IOH   R1,R5
         ENDPROC TRUE
