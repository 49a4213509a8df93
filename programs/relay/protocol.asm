* The host protocol, version 1 (docs/relay.md).

protocol_version      EQU   1
port_numbers          EQU   1024
largest_block         EQU   8192    bytes after a header

* A block's header lies just before block_data.
header_length         EQU   6
header_version        EQU   block_headers
header_type           EQU   block_headers+1
header_port           EQU   block_headers+2,2
header_data_length    EQU   block_headers+4,2

* Block types
type_data             EQU   X'00'
type_open             EQU   X'01'
type_close            EQU   X'02'
type_join             EQU   X'03'
type_query            EQU   X'04'
type_up               EQU   X'81'
type_closed           EQU   X'82'
type_down             EQU   X'83'
type_counters         EQU   X'84'
type_resume           EQU   X'85'

* Open's parameters
open_kind             EQU   block_data
kind_sdlc             EQU   1
kind_bsc              EQU   2
kind_start_stop       EQU   3
kind_token_ring       EQU   4
kind_ethernet         EQU   5
open_options          EQU   block_data+1
option_duplex         EQU   X'80'
option_xid            EQU   port_asks_xid
option_wait           EQU   port_waits
option_normal_text    EQU   X'10'
option_ascii          EQU   X'08'
open_line             EQU   block_data+2,2
open_address          EQU   block_data+4
open_window           EQU   block_data+5
open_retries          EQU   block_data+6
open_reply_time       EQU   block_data+7
open_largest          EQU   block_data+8,2
open_pause            EQU   block_data+10
open_sap              EQU   block_data+11  LANs only
open_our_mac          EQU   block_data+12
open_station_mac      EQU   block_data+18
open_xid_at           EQU   24
open_polling          EQU   block_data+12  BSC only: a count and the characters
open_selection        EQU   block_data+20
addressing_length     EQU   8
open_end_character    EQU   block_data+11  start-stop only
open_format           EQU   block_data+12
open_length           EQU   64      the most that any kind may have

default_window        EQU   7
default_retries       EQU   7
default_reply_time    EQU   30
default_largest       EQU   4105    a 4K request unit with its headers
default_pause         EQU   1
default_lan_pause     EQU   100
default_sap           EQU   X'04'   SNA's

* Reasons for a unit check. The base has 8 and 9, no_such_medium and no_storage.
unknown_command       EQU   X'01'
wrong_length          EQU   X'02'
unknown_version       EQU   X'03'
unknown_type          EQU   X'04'
wrong_port            EQU   X'05'
already_in_use        EQU   X'06'
bad_parameter         EQU   X'07'
short_read            EQU   X'0A'
adapter_check         EQU   X'0B'
slowdown              EQU   X'FF'   not a reason: the Write ends with unit exception

* The causes of Down are the base's lost_no_reply to lost_too_large.
closed_by_host        EQU   0
