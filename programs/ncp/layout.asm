* The NCP's own storage: its globals, and a block for each resource.

RS                    EQUR  2       the station, whose port follows it
RK                    EQUR  4       the link
RLU                   EQUR  4       the LU

* A fullword for each entry of the generation table, its resource's block or zero, and then the
* blocks of links and LUs. Those of stations go down from shared_address.
element_table         EQU   shared_address-resource_room-X'1000'

* A remote keeps the end of the shared storage for a program that is being loaded.
staging_size          EQU   text_limit
staging_address       EQU   shared_end-staging_size

write_offset          EQU   fid1_start-prefix_length
sense_length          EQU   1

largest_frame         EQU   most_buffers*buffer_room-data_offset
ring_largest          EQU   4105    a frame that fits a ring of either speed
ticks_a_second        EQU   10

global_fullwords      DSECT
all_links             DS    F
all_trunks            DS    F       the stations that are other NCPs
host_trunk            DS    F       the one of them toward the host, in a remote
host_head             DS    F       the PIUs that wait for the host
host_tail             DS    F
held_pius             DS    F       those of the last Read Start, until the next shows that they came
piu_for_read          DS    F       the one of them that the next Read gets
pad_first             DS    F       the buffers of the pad that goes before each PIU
pad_last              DS    F
notice_head           DS    F       the notices that wait for SDT
notice_tail           DS    F
arrived_head          DS    F       the PIUs that trunks have brought
arrived_tail          DS    F
woken_links           DS    F
woken_lus             DS    F
waiting_actpu         DS    F       whose response follows the shutdown
cursor_buffer         DS    F       where read_bytes goes on
cursor_address        DS    F
staged_length         DS    F
staged_entry          DS    F

global_halfwords      DSECT
own_address           DS    H       these six are from the generation table
element_mask          DS    H
element_count         DS    H
unit_size             DS    H
attention_delay       DS    H
attention_patience    DS    H
sscp_address          DS    H
sscp_sequence         DS    H       of its last request
notice_sequence       DS    H
delay_timer           DS    H
attention_timer       DS    H
pius_written          DS    H       since the last Write Start that was new
pius_to_skip          DS    H       since the host is writing them again
inbound_units         DS    H       of the PIUs that wait for the host
inbound_count         DS    H       and their buffers
inbound_quota         DS    H
pool_floor            DS    H       buffers that traffic must leave
slowdown_level        DS    H       fewer free buffers than this is slowdown
best_free_count       DS    H       lately, in slowdown
slowdown_timer        DS    H
shutdown_timer        DS    H
cursor_left           DS    H
halfword_read         DS    H

global_bytes          DSECT
ncp_state             DS    X
ncp_cold              EQU   0
ncp_activated         EQU   1
ncp_traffic           EQU   2       SDT has come
ncp_shutting_down     EQU   3
ncp_shut_down         EQU   4
shutdown_cause        DS    X
work_waiting          DS    X       for program_review
work_woken            EQU   X'80'   there are links, LUs or PIUs in its lists
in_slowdown           EQU   X'40'
restart_due           EQU   X'20'
power_off_due         EQU   X'10'
tick_work             DS    X       for program_tick
links_are_timed       EQU   X'80'
stations_starve       EQU   X'40'   for want of buffers for segments
features              DS    X       gen_flags, and:
has_switched_links    EQU   X'01'
host_units            DS    X
pad_length            DS    X
next_write_start      DS    X
next_read_start       DS    X
attention_state       DS    X
attention_none        EQU   0
attention_delayed     EQU   1
attention_needed      EQU   2
attention_presented   EQU   3
host_flags            DS    X
writes_allowed        EQU   X'80'   Write Start has come
write_is_last         EQU   X'40'   it is a Write Break
write_overflowed      EQU   X'20'
read_continues        EQU   X'10'   piu_for_read has filled a unit, and has more
restart_unnoticed     EQU   X'08'   it has loaded itself, and no host has shown that it knows
greeting_read         EQU   X'04'
nudge_timer           DS    X
pacing_bit            DS    X       for the request in hand
loader_state          DS    X
loader_idle           EQU   0
loader_loading        EQU   1
loader_dumping        EQU   2

* Every resource's block begins so.
resource              DSECT
resource_entry        DS    F       in the generation table
resource_parent       DS    F       a station's link or an LU's station; zero for an LU in the pool
resource_next         DS    F       with the same parent, or the next link
resource_address      DS    H
resource_kind         DS    X
resource_options      DS    X       gen_options
resource_end          EQU   *

* A link
link_stations         DS    F
link_medium           DS    F       a line while it is open, or a LAN
link_autocall         DS    F       the line of its autocall unit, while that is open
link_request          DS    F       that awaits its response
link_digits           DS    F       a block with the number to call
link_next_woken       DS    F
link_timer            DS    H
link_state            DS    X
link_inactive         EQU   0
link_starting         EQU   1
link_active           EQU   2
link_stopping         EQU   3
link_status           DS    X
link_woken            EQU   X'80'
link_on_lan           EQU   X'40'
link_drops            EQU   X'20'   its lines are to be closed
link_toward_host      EQU   X'10'
link_answers          EQU   X'08'
link_has_dialled      EQU   X'04'
link_call             DS    X
no_call               EQU   0       or one that has yet to identify itself
call_dialing          EQU   1
call_in_progress      EQU   2       until ABCONN, whatever becomes of it
call_ending           EQU   3
link_redials          DS    X
link_called_address   DS    X

* A station
                      ORG   resource_end
station_lus           DS    F
station_head          DS    F       the PIUs that have yet to go to its port
station_tail          DS    F
station_request       DS    F       that awaits its response
station_next_trunk    DS    F
station_partial       DS    F       the pieces of a PIU so far
station_buffers       DS    H       in its queue
station_offset        DS    H       bytes of station_head that have gone to the port
station_max_data      DS    H       the longest PIU that goes whole, counted as a FID2 or FID1
station_segment       DS    H       bytes of the BIU in a segment
station_first_segment DS    H
station_subarea       DS    H       of a trunk: the other NCP's address
station_known_as      DS    H       the address that the SSCP has used for it
station_state         DS    X
station_disconnected  EQU   0
station_identifying   EQU   1
station_identified    EQU   2
station_contacting    EQU   3
station_initializing  EQU   4
station_discontacting EQU   5
station_loading       EQU   6
station_contacted     EQU   7
station_type          DS    X
pu_type_1             EQU   1
pu_type_2             EQU   2
pu_type_4             EQU   4
station_flags         DS    X
pu_active             EQU   X'80'   its session with the SSCP
station_was_used      EQU   X'40'   since its statistics were last sent
station_is_excused    EQU   X'20'   from answering DISC
port_offset           EQU   128

* An LU
                      ORG   resource_end
lu_head               DS    F       the PIUs that wait for a pacing response
lu_tail               DS    F
lu_next_woken         DS    F
lu_application        DS    H
lu_sscp_expedited     DS    H       for type 1: the numbers of the last requests on each flow
lu_sscp_normal        DS    H
lu_expedited          DS    H
lu_normal             DS    H
lu_last_in_order      DS    H
lu_inbound_sequence   DS    H       and the next numbers for its own
lu_identifier         DS    H
lu_state              DS    X
lu_active             EQU   X'80'   its session with the SSCP
lu_binding            EQU   X'40'
lu_bound              EQU   X'20'
lu_unbinding          EQU   X'10'
lu_clearing           EQU   X'08'
lu_awaits_pacing      EQU   X'04'
lu_owes_pacing        EQU   X'02'   to the host, with its next response
lu_woken              EQU   X'01'
lu_local_address      DS    X       as in a FID2: of type 1, LOCADDR + 1
lu_pacing_window      DS    X       n
lu_pacing_request     DS    X       m
lu_pacing_count       DS    X

port                  DSECT
                      ORG   port_own
port_toward_host      DS    X
                      CSECT

* block_flags
block_is_piece        EQU   X'01'   of a PIU, and not its first
block_from_host       EQU   X'02'   it came by host_trunk

* Go from a station to its port, in the same register, and back.
         MACRO
         TO_PORT
         LA    R1,port_offset
         AR    RP,R1
         MEND

         MACRO
         TO_STATION
         LA    R1,port_offset
         SR    RS,R1
         MEND

* Go through a list of resources, from the field that begins it.
         MACRO
         FOR_EACH &R,&FIRST
         L     &R,&FIRST
         IF    (C)
         LOOP
         MEND

         MACRO
         NEXT  &R
         L     &R,resource_next(&R)
         UNTIL (Z)
         ENDIF
         MEND

* Call a routine with a sense code, or another number, in R5.
         MACRO
         CALL_WITH &ROUTINE,&NUMBER
         LA    R5,&NUMBER
         CALL  &ROUTINE
         MEND

* End a routine by calling another with a number in R5.
         MACRO
         FINISH_BY &ROUTINE,&NUMBER,&IF=
         AIF   ('&IF' EQ '').ALWAYS
         BRANCH_IF %&SYSNDX,0,&IF
.ALWAYS  LA    R5,&NUMBER
         FINISH_WITH &ROUTINE
%&SYSNDX
         MEND

* Add a resource to the front of a list.
         MACRO
         PUSH  &R,&FIRST,&NEXT
         MOVE  &NEXT.(&R),&FIRST
         ST    &R,&FIRST
         MEND

* Lower a register to a limit.
         MACRO
         AT_MOST &R,&LIMIT
         IF    (&R,GT,&LIMIT)
           LOAD  &R,&LIMIT
         ENDIF
         MEND
