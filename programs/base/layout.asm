* The registers, the map of storage and the control blocks that every part uses.
*
* A routine may change R1, R3, R5 and R6 unless it says otherwise, and keeps RP and RL. R3 is
* usually a block. Routines run in level 2, or in level 3 with level 2 masked, unless they say so.

G                     EQUR  0       the base of the globals
RP                    EQUR  2       the port
RL                    EQUR  4       the medium: a line or a LAN

program_key           EQU   1       of levels 2 and 3
adapter_key           EQU   2       of cycle stealing
shared_key            EQU   7       unprotected

* Under program_key
code_address          EQU   X'001000'
level1_stack          EQU   globals_address+X'0400'
level2_stack          EQU   globals_address+X'0E00'
level3_stack          EQU   globals_address+X'1800'
station_hash          EQU   globals_address+X'1C00'  LAN ports, by their station's last byte
line_vector_table     EQU   globals_address+X'2000'  two fullwords for each line
program_data          EQU   globals_address+X'5000'  from here on storage is the program's

* Under shared_key. The pool has the lines' blocks too.
lan_blocks            EQU   shared_address           of the Ethernet lines and then of the TICs
pool_address          EQU   shared_address+X'C000'
shared_end            EQU   CLDPORG

* Base register 0 reaches 128 bytes each of fullwords, halfwords and bytes. Each kind has an area
* and a DSECT, which the program resumes for its own.
fullwords_address     EQU   globals_address
halfwords_address     EQU   globals_address+128
bytes_address         EQU   globals_address+256

global_fullwords      DSECT
moss_area             DS    F
free_buffers          DS    F
woken_ports           DS    F       whose drivers are to be kicked
open_media            DS    F
next_to_tick          DS    F       of those, while the timer's round goes on
channel_chain         DS    F       empty buffers for the next Write
channel_buffer        DS    F       the one that the transfer is at
frame_block           DS    F       the rest of the LAN frame in hand

global_halfwords      DSECT
free_count            DS    H
spare_count           DS    H       buffers that may still be reserved
queued_count          DS    H       buffers in the ports' queues
channel_ioh           DS    H       the adapter's address, or zero if there is none
channel_chaining      DS    H       with_buffer_chaining, on a type 7
channel_sense         DS    H
channel_room          DS    H       bytes that the Read may still have

global_bytes          DSECT
started               DS    X
probing               DS    X       level 1 zeroes this if an adapter does not answer
channel_state         DS    X
channel_reset_bit     DS    X       what resets the interrupt in hand
channel_fault         DS    X       the transfer in hand has had a check
channel_owed_status   DS    X       a channel end that the host has stacked
channel_sent          DS    X       bytes of channel_buffer that have gone

* A buffer has NCP's prefix, which the adapters follow by themselves. A block is a chain of buffers
* whose first has more fields, and leaves room for headers in front of the data.
buffer                DSECT
buffer_link           DS    F
                      DS    H
buffer_extent         DS    0H
buffer_offset         DS    X       from the end of the prefix
buffer_count          DS    X
prefix_length         EQU   *-buffer
block_next            DS    F       in a queue
block_last            DS    F       its last buffer
block_buffers         DS    X       how many it has
block_flags           DS    X
block_being_sent      EQU   X'80'   an adapter is reading it
block_discarded       EQU   X'40'   and it is to be freed afterwards
block_length          DS    H       bytes in all its buffers
block_headers         EQU   *-buffer
                      DS    XL6
block_data            DS    0X      where a new block begins, and one from a line or a LAN

buffer_size           EQU   256     and each is at a multiple of it
buffer_room           EQU   buffer_size-prefix_length
data_offset           EQU   block_data-buffer-prefix_length
data_room             EQU   buffer_room-data_offset
most_buffers          EQU   34      in the largest block

* A port is one station. The program fills in its parameters, and leaves the rest zero.
port                  DSECT
port_head             DS    F       the oldest block that the station has not acknowledged
port_tail             DS    F
port_next_woken       DS    F
port_medium           DS    F       zero unless it is attached
port_ring             DS    F       the next port on the medium
port_xid              DS    F       a block with the station's XID, until the program gets it
port_largest          DS    H       parameter: the most bytes in a block from the station
port_round_pause      DS    H       parameter: ticks between rounds of retries
port_rest             DS    H       those left
port_buffers          DS    H       in its queue
port_taken            DS    H       blocks ever queued
port_done             DS    H       and acknowledged or discarded
port_received         DS    H
port_retries          DS    H
port_bad_frames       DS    H
port_address          DS    X       parameter
port_options          DS    X       parameter
port_asks_xid         EQU   X'40'   before contact
port_waits            EQU   X'20'   for the station to call
port_probes           EQU   X'08'   SDLC: DISC before SNRM, to which a loader would not say RIM
port_holds_xid        EQU   X'04'   after the XID, no contact until port_call
port_initializes      EQU   X'02'   SDLC: set the mode with SIM, not SNRM
port_takes_any        EQU   X'01'   LLC: whichever station calls
port_window           DS    X       parameter: frames that may be unacknowledged
port_retry_limit      DS    X       parameter: retries in a round
port_round_limit      DS    X       parameter: further rounds
port_pause            DS    X       parameter: ticks between polls of an idle station
port_eagerness        DS    X       parameter: polls without a pause after data, on a line
port_reply_time       DS    X       parameter: in ticks
port_flags            DS    X
port_closing          EQU   X'80'
port_insists          EQU   X'40'   on an answer to its DISC
port_silent           EQU   X'20'   it closes without DISC
port_unanswered       EQU   X'10'   its DISC got no UA
port_woken            EQU   X'08'
port_dropping         EQU   X'04'   the station is to be given up, and called again
port_state            DS    X
port_in_contact       EQU   X'80'   on in every state in which the station is
port_tries            DS    X       retries since there was last progress
port_rounds           DS    X
port_timer            DS    X       ticks until it is owed a poll
port_polls            DS    X       polls that it is owed
port_own              DS    3F      the program's
port_protocol         EQU   *       the rest is the link protocol's
port_size             EQU   128

* What SDLC and LLC have in common. Each keeps its numbers where they stand in its control field.
oldest_unacknowledged DS    X       the number of the block at port_head
next_expected         DS    X       from the station
frames_out            DS    X       blocks sent from port_head on; going back zeroes it
frames_ever_out       DS    X       the same, whatever went back
link_flags            DS    X
answer_owed           DS    X       an unnumbered response, or zero
numbered_end          EQU   *

* Why contact was lost
lost_no_reply         EQU   1
lost_medium           EQU   2
lost_disconnected     EQU   3
lost_protocol         EQU   4
lost_too_large        EQU   5

* Why a medium cannot be opened
no_such_medium        EQU   8
no_storage            EQU   9

* A medium is a line or a LAN. Both have these fields.
medium                DSECT
                      DS    XL32
medium_driver         DS    F
medium_turn           DS    F       the port in the ring whose turn it is, or zero if it has none
medium_next           DS    F       in open_media
medium_owner          DS    F       the program's
medium_block          DS    F       the block being sent
medium_chain          DS    F       empty buffers for the largest frame
medium_number         DS    H
medium_largest        DS    H       the most bytes in a block received
medium_state          DS    X
medium_pausing        EQU   0       until medium_timer has run out
medium_stopping       EQU   1
medium_starting       EQU   2
medium_connecting     EQU   3
medium_running        EQU   4       and any state above it
medium_timer          DS    X
medium_closing        DS    X
                      DS    X
medium_end            EQU   *

restart_pause         EQU   10      ticks before a medium that has failed is tried again

* A medium's driver is a table of routines, which are entered with the medium in RL.
driver_kick           EQU   0       port RP has data, room or news. May change RP
driver_reset          EQU   4       forget the contact with port RP's station
driver_tick           EQU   8       a tenth of a second has passed. May change RP
driver_close          EQU   12      medium_closing is on: stop, and call medium_release. May change RP

* A line's driver has the first four from line.asm, and then these. Each may change RP.
driver_mode           EQU   16      complete the Set Mode data at R3
driver_serve          EQU   20      the line is running and not busy: start what is due for port RP
driver_ended          EQU   24      the even interface has status, and the line has not failed
driver_received       EQU   28      the same for the odd interface

* An entry of the line vector table points to a PSA, and the fullword after a PSA to the routine
* that level 2 calls with the PSA in RL.
psa_routine           EQU   psa_length,4

* A line's block is one buffer, and begins with the even interface's PSA.
                      ORG   medium_end
line_odd_psa          DS    XL32
line_polled           DS    F       the port whose answer is awaited
line_digits           DS    F       a block with the number to call, or zero
line_ioh              DS    H       the adapter's address, for Start Line
line_address          DS    X       the even interface's, within the adapter
line_connect_command  DS    X
line_options          DS    X
line_duplex           EQU   X'80'
line_switched         EQU   X'40'
line_secondary        EQU   X'20'
line_flags            DS    X
line_busy             EQU   X'80'   the even interface has a command
line_listening        EQU   X'01'   a command that receives is outstanding
line_overflowed       EQU   X'02'   what is coming in is more than the chain holds
line_answering        EQU   X'04'   an SDLC secondary owes frames for a poll
line_frames_left      DS    X       that a station may send for one poll
line_mode             EQU   128     the Set Mode data

usual_eagerness       EQU   2

scanner_lines         EQU   1024
                      CSECT
