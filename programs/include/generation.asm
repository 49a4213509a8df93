* The generation table, version 1: what the open NCP knows of its network. The generator appends it
* to the program's text at the next fullword. It is a header and then one entry for each resource, in
* the order of their element addresses from 0. Times are in tenths of a second.

generation_version    EQU   1

* The program and the table end below text_limit, and the NCP's blocks must fit resource_room.
text_limit            EQU   X'050000'
resource_room         EQU   X'0A0000'
link_cost             EQU   64
station_cost          EQU   256
lu_cost               EQU   64      of a pool LU too
entry_cost            EQU   4       for every entry, besides

* The pool keeps buffers back to report on every link and station. Beside the most LANs and the least
* traffic, it has reserve_room for that, or less in a remote.
reserve_room          EQU   9900
remote_reserve_room   EQU   8600
link_reserve          EQU   3       INOP, RECMS and a number to call
station_reserve       EQU   4       XID, INOP, RECMS and CONTACTED

generation            DSECT
gen_version           DS    X
gen_flags             DS    X
gen_remote            EQU   X'80'   its host is beyond a trunk, not on the channel
gen_status_modifier   EQU   X'40'   HOST STATMOD
gen_elements          DS    H       entries that have a network address
gen_entries           DS    H       all entries: a trunk that the deck leaves out comes after those
gen_address           DS    H       the NCP's own network address, element 0
gen_element_mask      DS    H       the bits of a network address that are the element's
gen_unit_size         DS    H       HOST UNITSZ
gen_units             DS    X       HOST MAXBFRU
gen_pad               DS    X       HOST BFRPAD
gen_attention_delay   DS    H       HOST DELAY
gen_attention_timeout DS    H       HOST TIMEOUT, or of a remote ACTIVTO; zero for none
gen_slowdown_percent  DS    X       BUILD SLODOWN
                      DS    X
gen_name              DS    CL8     BUILD NEWNAME
gen_enable_timeout    DS    H       BUILD ENABLTO
gen_dial_timeout      DS    H       BUILD DIALTO
gen_pool_limit        DS    H       the most buffers of 256 bytes for traffic, or zero for all
gen_buffer_size       DS    H       BUILD BFRS, a multiple of which IBM's NCP puts in a segment
                      DS    XL28
gen_header_length     EQU   *

* Every entry begins so.
gen_entry             DSECT
gen_kind              DS    X
kind_unused           EQU   0       an address that names nothing
kind_ncp              EQU   1
kind_link             EQU   2
kind_station          EQU   3       a PU or an INNODE
kind_lu               EQU   4
kind_pool_lu          EQU   5
gen_options           DS    X
gen_parent            DS    H       the entry of a station's link, or of an LU's station
gen_entry_start       EQU   *
gen_entry_length      EQU   32

* A link
                      ORG   gen_entry_start
link_duplex           EQU   X'80'   in gen_options: it sends and receives at once
link_switched         EQU   X'40'   DIAL=YES
link_secondary        EQU   X'08'   a trunk on which the other NCP polls, or on a LAN calls
gen_line              DS    H       the line or LAN port that it is cabled to
not_cabled            EQU   X'FFFF'
gen_reply_timeout     DS    X       REPLYTO, from 1
gen_poll_pause        DS    X       PAUSE
gen_retries           DS    X       RETRIES: m
gen_own_address       DS    X       of a secondary, its SDLC address; on a LAN, our SAP
gen_largest           DS    H       the longest I-field to be received
gen_own_mac           DS    XL6     as it stands in a frame of the medium; zero for the default
gen_autocall_line     DS    H       AUTO: the line of its autocall unit, or not_cabled for V.25bis

* A station
                      ORG   gen_entry_start
station_toward_host   EQU   X'80'   in gen_options: the NCP through which a remote reaches its host
station_calls_us      EQU   X'40'   on a LAN: wait for its call
gen_station_address   DS    X       ADDR; on a LAN, its SAP
gen_pu_type           DS    X       1, 2 or 4; of a switched line's, 3 for either 1 or 2
gen_window            DS    X       MAXOUT
gen_pass_limit        DS    X       PASSLIM
gen_max_data          DS    H       MAXDATA
gen_max_lus           DS    X       MAXLU, on a switched line
gen_retry_rounds      DS    X       RETRIES: n
gen_station_mac       DS    XL6
gen_subarea_address   DS    H       of an INNODE: the network address of that NCP
gen_retry_pause       DS    H       RETRIES: t

* An LU. One at a local address that the deck skips is a dummy, as in IBM's generation.
                      ORG   gen_entry_start
gen_local_address     DS    X       LOCADDR
gen_pacing_count      DS    X       PACING: n, or zero for none
gen_pacing_request    DS    X       PACING: m
                      CSECT
