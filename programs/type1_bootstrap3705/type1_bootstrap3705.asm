* The 3705's bootstrap for a channel adapter of type 1 or 4 (docs/3705-adapters.md).
* While a load is awaited, the IPL logic puts it at address 0 and interrupts at level 1 whenever a
* host selects the native subchannel. It answers Sense and refuses every other command but Write
* IPL. That one's data it takes to X'400', checks against the length at X'402' and enters at X'404',
* still in level 1.
*
* The loaded program finds the adapter selected, with the native address in register X'63'. Channel
* end has been presented, and the data/status request of that is still on.

         COPY  structure

load_address          EQU   X'400'
load_limit            EQU   X'800'
loaded_length         EQU   2,2         in what is loaded
shortest_load         EQU   6           the header and one instruction
entry_point           EQU   X'404'

selection_control     EQU   X'60'
selected_normally     EQU   X'80'         byte 0
address_and_command   EQU   X'61'
write_ipl_command     EQU   X'05'
sense_command         EQU   X'04'

data_status_control   EQU   X'62'
start_outbound        EQU   X'8000'
start_inbound         EQU   X'4000'
start_channel_end     EQU   X'1000'
start_status          EQU   X'0800'
reset_data_status     EQU   X'0200'
reset_requests        EQU   X'0600'       that one and the initial selection's
channel_stop          EQU   X'04'         input, byte 0
transfer_errors       EQU   X'C0'         input, byte 1: bus out check and selective reset
bytes_moved           EQU   X'07'         input, byte 1

transfer_address      EQU   X'63'
data_bytes            EQU   X'64'
native_status         EQU   X'66'
ended                 EQU   X'0C'
unit_check            EQU   X'02'
not_initialized       EQU   X'0200'       the sense byte, in byte 0

adapter_control       EQU   X'67'
auto_select           EQU   0
reset_subchannel      EQU   X'0010'

hardstop              EQU   X'70'
adapter_requests      EQU   X'77'
data_status_request   EQU   X'10'         byte 1
selection_request     EQU   X'08'
any_request           EQU   data_status_request+selection_request
miscellaneous_control EQU   X'77'
reset_ipl_request     EQU   X'8000'
utility               EQU   X'79'
ask_for_ipl           EQU   X'2000'

         MACRO
         PUT   &REGISTER,&VALUE
         LA    R1,&VALUE
         OUT   R1,&REGISTER
         MEND

         ORG   0
         OUT   0,hardstop                a branch to zero

         ORG   X'10'
* Serve every adapter that has a request. All other levels are masked, so the CCU then waits.
serve_hosts PROC LEVEL
         PUT   miscellaneous_control,reset_ipl_request
         LOOP
           PUT   adapter_control,auto_select
           IN    R3,adapter_requests
           LEAVE IF=(R3(1),OFF,any_request)
           IN    R1,adapter_control
           OUT   R1,transfer_address
           IN    R5,selection_control
           IN    R7,address_and_command
           IF    (R3(1),OFF,selection_request)
             PUT   data_status_control,reset_data_status
           ELSEIF (R5(0),OFF,selected_normally)
             PUT   data_status_control,reset_requests
             PUT   adapter_control,reset_subchannel
           ELSEIF (R7(1),EQ,write_ipl_command)
             B     load
           ELSEIF (R7(1),EQ,sense_command)
             PUT   data_bytes,not_initialized
             LA    R1,start_outbound+reset_requests+1
             IF    (transfer)
               PUT   native_status,ended
               PUT   data_status_control,start_status+reset_requests
             ENDIF
           ELSE
             PUT   native_status,ended+unit_check
             PUT   data_status_control,start_status+reset_requests
           ENDIF
         ENDLOOP
         ENDPROC

* Take the data of a Write IPL, two bytes at a time, and enter it. R2 is where the next go.
load     LA    R2,load_address
         LA    R4,load_limit
         LOOP
           LA    R1,start_inbound+reset_requests+2
           BRANCH_UNLESS refuse,(transfer),AND,(R2,LT,R4)
           IN    R5,data_status_control
           BRANCH_UNLESS refuse,(R5(1),OFF,transfer_errors)
           NRI   R5(1),bytes_moved
           IF    (NZ)
             IN    R1,data_bytes
             STH   R1,0(R2)
             LOAD  R1,R5(1)
             AR    R2,R1
           ENDIF
         UNTIL (R5(0),ON,channel_stop)

         LA    R4,load_address
         SR    R2,R4
         BRANCH_UNLESS refuse,(R2,GE,shortest_load),AND,(R2,EQ,loaded_length(R4))
         LA    R1,start_channel_end+reset_requests
         BRANCH_UNLESS refuse,(transfer)
         BLG   entry_point

* The IPL logic ends the command with unit check, and stops the CCU.
refuse   PUT   utility,ask_for_ipl

* Start the sequence R1 and wait. FALSE if a reset or a halt came in place of its end. Changes R3.
transfer PROC  LEAF
         OUT   R1,data_status_control
         LOOP
           IN    R3,adapter_requests
         UNTIL (R3(1),ON,any_request)
         RETURN FALSE,IF=(R3(1),ON,selection_request)
         ENDPROC TRUE
