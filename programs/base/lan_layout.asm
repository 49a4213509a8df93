* What lies between a LAN's ports (lan.asm, llc.asm) and the driver of its adapter. The ports know
* nothing of the medium, and a driver nothing of LLC. RL is the LAN: one TIC, or one Ethernet line.

first_ethernet_line   EQU   1056
ethernet_lines        EQU   16
first_tic             EQU   1088
tics                  EQU   8
ethernet_largest      EQU   1496    the most data in an I-frame
longest_route         EQU   18

* A frame's header as the two sides pass it. Every address is as it stands in a frame of the medium.
frame_station         EQU   0       the other end, without the routing indicator
frame_pdu_length      EQU   6,2     from 3, without padding
frame_saps            EQU   8,2
frame_dsap            EQU   8
frame_ssap            EQU   9
frame_control         EQU   10
frame_fourth          EQU   11      the control field's second byte, or the first of the data
frame_route           EQU   12,2    if its first byte is zero there is none
frame_header_length   EQU   frame_route+longest_route

* Each LAN has lan_size bytes, which adapters may write.
lan_size              EQU   X'800'
medium                DSECT
                      ORG   medium
lan_adapter           DS    F       the adapter's driver
lan_answer            DS    F       the block of lan_waiting
lan_first_ready       DS    F       the ports that may have a frame to send, in turn
lan_last_ready        DS    F
lan_mac               DS    XL6     our address
lan_answer_waits      DS    X
                      CSECT
lan_out               EQU   64      the frame to send: its PDU's first four bytes, and then a block
lan_in                EQU   96      the frame received
lan_waiting           EQU   128     an answer to TEST or XID, which waits its turn
lan_work              EQU   160     from here on the block is the driver's, and zero at first
lan_sending           EQU   medium_running+1

* An adapter's driver is a table of routines, which keep RL and may change RP.
adapter_probe         EQU   0       TRUE if the adapter is there
adapter_start         EQU   4       lan_started or lan_failed follows
adapter_send          EQU   8       lan_out and the block R3, or zero. lan_sent or lan_failed follows
adapter_stop          EQU   12      at any time after adapter_start. lan_stopped follows
adapter_tick          EQU   16      a tenth of a second has passed, between the start and the stop

* It is given one frame at a time, and changes nothing of it. It calls these services, which may
* call the driver before they return, so its state must be in order. adapter_send calls none.
*   lan_started    frames can be sent and received
*   lan_sent       the adapter has finished with the frame, whether or not anybody took it
*   lan_received   lan_in has a frame, and R3 a block with its PDU after the fourth byte, or zero
*   lan_failed     the adapter is of no use
*   lan_stopped    it has let go of all storage

* A LAN's port. The program fills in llc_saps, llc_station and llc_our_xid.
port                  DSECT
                      ORG   numbered_end
llc_is_ready          DS    X       it is among the LAN's ports that may have a frame
llc_rejects           DS    X       times that REJ has been repeated for one gap
llc_next_ready        DS    F
llc_next_in_hash      DS    F
llc_our_xid           DS    F       a block of the program's, or zero for an XID without data
llc_last_sent         DS    F       the block sent last, unless frames_out is zero
llc_saps              DS    0H
llc_our_sap           DS    X
llc_station_sap       DS    X       with port_takes_any, this and the next are zero until it calls
llc_station           DS    XL6
llc_route             DS    H       the way to it
                      DS    XL16
                      CSECT
