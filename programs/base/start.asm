* Start-up and level 1, which run under key 0, and the doors from levels 2 and 3 into the code.

* Entered in level 1 with the MOSS area in R1.
start PROC LEVEL
         LR    RL,R1
         OUTPUT fullword_base,fullwords_address
         OUTPUT halfword_base,halfwords_address
         OUTPUT byte_base,bytes_address
         LA    R3,globals_address
         LA    R5,cleared_end
         LOOP                      an IPL by the host leaves the last program's storage
           STH   0,0(R3)
           STH   0,2(R3)
           ARI   R3(1),4
         UNTIL (R3,GE,R5)
         LA    SP,level1_stack
         ST    RL,moss_area(G)
         CALL  find_channel,IF=(ipl_adapter(RL),NONZERO)
         CALL  protect_storage

* Levels 4 and 5 stay masked, so that the CCU waits whenever there is no interrupt.
         OUTPUT level1_start_address,level1
         OUTPUT level2_start_address,level2_door
         OUTPUT level3_start_address,level3_door
         OUTPUT unmask_levels,mask_adapter_level1+mask_level2+mask_level3
         OUT   R1,request_level3   for program_start

         MOVE  mailbox_flags(RL),0
         MOVE  mailbox_command(RL),initialization_complete
         OUTPUT control_1,mailbox_filled
         ENDPROC

* Take the channel adapter from the MOSS area RL. The address of its pointer register goes into the
* E field of two instructions, which is split between their bytes.
instruction EQU 0,2
find_channel PROC
         MOVE  channel_ioh(G),ipl_adapter_ioh(RL)
         IC    R5(1),ipl_adapter_pointer(RL)
         SHIFT_LEFT R5(1),4
         IC    R5(0),ipl_adapter_pointer(RL)
         NRI   R5(0),X'70'
         LA    R3,set_channel_pointer
         UPDATE instruction(R3),O,R5
         LA    R3,get_channel_pointer
         UPDATE instruction(R3),O,R5
         IF    (ipl_adapter_type(RL),EQ,7)
           MOVE  channel_chaining(G),with_buffer_chaining
           LA    R1,write_offset*256+buffer_room
           CHANNEL_IO out_buffer_format
           LA    R1,X'FFFF'        one CCW takes a whole block
           CHANNEL_IO out_unit_size
         ENDIF
         ENDPROC

* RL is the MOSS area.
protect_storage PROC
         LA    R3,code_address+key_read_only
         LA    R1,(globals_address-code_address)/key_block
         CALL  set_keys
         LA    R3,code_address+key_of_storage+program_key
         LA    R1,(shared_address-code_address)/key_block
         CALL  set_keys
         LA    R3,shared_address+key_of_storage+shared_key
         LA    R1,(shared_end-shared_address)/key_block
         CALL  set_keys
         LR    R3,RL
         SRI   R3(0),(key_block-moss_area_size)/256
         ORI   R3(1),key_of_storage+moss_area_key
         OUT   R3,set_key
         OUTPUT set_key,user_adapters+key_enable+key_of_user+adapter_key
         ENDPROC

* Set the key in R3 for R1 blocks from the address in R3.
set_keys PROC LEAF
         LOOP
           OUT   R3,set_key
           ARI   R3(0),key_block/256
         ENDLOOP COUNT=R1(1)
         ENDPROC

* A check in the channel adapter fails the transfer in hand, and a time-out is the answer to a
* probe. Anything else means that storage or the program cannot be trusted: level 1 then shows its
* requests and where the program was, and stops.
level1 PROC LEVEL
         IN    RL,lagging_address
         IN    R3,level1_requests
         LA    R5,level1_of_buses
         OR    R5,R3
         IF    (R5,EQ,level1_of_buses),AND,(probing(G),NONZERO)
           IN    R1,bus_errors
           OCR   R1(0),R1(1)
           IF    (R1(0),ON,bus_time_out)
             MOVE  probing(G),0
             OUTPUT control_1,reset_bus_errors
             RETURN
           ENDIF
         ENDIF
         LA    R5,level1_of_channels
         OR    R5,R3
         IF    (R5,EQ,level1_of_channels),AND,(R3,NONZERO)
           MOVE  channel_fault(G),1
           LA    R1,reset_channel_checks
           CHANNEL_IO out_control
           RETURN
         ENDIF
         OUT   R3,display_1
         OUT   RL,display_2
         OUT   R1,hardstop
         ENDPROC

* EXIT zeroes a level's key, so every interrupt begins here. A branch must follow the change of
* key at once ("Storage Protection", note 3), which is why these are close to the code.
         ORG   code_address-16
level2_door
         OUTPUT set_key,user_level2+key_enable+key_of_user+program_key
         B     level2
level3_door
         OUTPUT set_key,user_level3+key_enable+key_of_user+program_key
         B     level3
