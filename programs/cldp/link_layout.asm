* The storage of the loader's level 2, which lies at the top of its room and begins as zeros.

RP                    EQUR  2       the port's block
RW                    EQUR  4       WORK

* Control fields, without the poll/final bit
poll_final            EQU   X'10'
not_information       EQU   X'01'
unnumbered            EQU   X'02'   with not_information
receive_number        EQU   X'E0'
one_frame             EQU   X'20'
send_number           EQU   X'0E'
supervisory_code      EQU   X'0F'
control_rr            EQU   X'01'
control_rnr           EQU   X'05'
control_sim           EQU   X'07'
control_rim           EQU   X'07'
control_dm            EQU   X'0F'
control_disc          EQU   X'43'
control_ua            EQU   X'63'
control_snrm          EQU   X'83'
no_answer             EQU   X'FF'

* A buffer, as the scanner and the HPTSS chain them
buffer_link           EQU   0,4
buffer_count          EQU   7
buffer_data           EQU   8

* A port's block begins with the PSA of its even interface.
psa_modifiers         EQU   PSAMOD
psa_count             EQU   PSACOUNT
psa_buffer            EQU   PSABUF,4
psa_sent_address      EQU   PSAXA
psa_sent_control      EQU   PSAXC
psa_line_id           EQU   PSAID,2
psa_second_line_id    EQU   PSAID2,2
psa_scf               EQU   PSASCF
psa_lcs               EQU   PSALCS
psa_residual          EQU   PSARESID
psa_received_control  EQU   PSARC
port_even_vector      EQU   28,4    the line's two words of the line vector table
port_odd_vector       EQU   32,4
port_entry            EQU   36,4    in the configuration data
port_receiving_psa    EQU   40,4    the odd one on an HPTSS, which is always duplex
port_command          EQU   44      the one that is outstanding, or 0 while the line is down
port_interface        EQU   45      the even interface's address
port_control          EQU   46      of the frame that has come
port_speaks_sna       EQU   47      a PIU has come here
port_odd_psa          EQU   48
port_buffer           EQU   76      takes a frame piece by piece, and at first the Set Mode data
piece_length          EQU   64
port_length           EQU   port_buffer+buffer_data+piece_length

entry_line            EQU   CDFPLINE,2

* In WORK. Only the port that has the load is a connected station.
opening               EQU   LINKWORK        a Set Mode is under way
next_expected         EQU   LINKWORK+1      this and the next stand where N(R) does
next_to_send          EQU   LINKWORK+2
response_due          EQU   LINKWORK+3      it is sent at every poll, until it is acknowledged
connected_by          EQU   LINKWORK+4      SIM or SNRM
procedure             EQU   LINKWORK+5      of SNA's requests:
no_procedure          EQU   0
loading               EQU   1
dumping               EQU   2
load_failed           EQU   3                 so the disk is to be tried
request_length        EQU   LINKWORK+6,2    beyond request_room if the frame has been cut short
response_data         EQU   LINKWORK+8,2    bytes of the dump in the response
response_last         EQU   LINKWORK+12,4   its last buffer

longest_ipl_text      EQU   1024    VTAM's has 512 bytes
longest_dump_text     EQU   2048    and so has this
request_room          EQU   18+longest_ipl_text
response_stride       EQU   256
response_room         EQU   response_stride-buffer_data
response_buffers      EQU   2+longest_dump_text/response_room

ports_end             EQU   CLDPEND
ports                 EQU   ports_end-CDFPTMAX*port_length
response              EQU   ports-response_buffers*response_stride
request               EQU   response-(request_room+2)
WORK                  EQU   request-WORKLEN
stack_top             EQU   WORK-frame_length
stack_bottom          EQU   stack_top-16*frame_length
