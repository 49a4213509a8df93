* Relay's own storage, and its share of the pool.

port_table            EQU   program_data       a fullword for each port number: its block, or zero
port_blocks           EQU   X'020000'

write_offset          EQU   data_offset-header_length
sense_length          EQU   2

* The pool is shared out so that neither direction can starve the other, and so that it is never
* empty.
pool_size             EQU   (shared_end-pool_address)/buffer_size
outbound_quota        EQU   2560    data that waits for stations
inbound_quota         EQU   1280    blocks that wait for the host
inbound_extra         EQU   256     beyond which only Resume and Counters are queued
port_quota            EQU   256     one port's share of either quota
port_low_water        EQU   128     a port that was full is let go on below this
pool_slack            EQU   4*most_buffers  a Write, a block being cut, and one over each quota
port_cost             EQU   3       reserved for a port's XID, Down and Closed
reservable            EQU   pool_size-outbound_quota-inbound_quota-inbound_extra-pool_slack

global_fullwords      DSECT
host_head             DS    F       the queue of blocks for the host
host_tail             DS    F
block_for_read        DS    F       taken from it

global_halfwords      DSECT
inbound_count         DS    H       buffers that wait for the host
held_ports            DS    H       not zero if a port may be owed Resume

global_bytes          DSECT
attention_pause       DS    X       ticks until attention may be presented again
status_meaning        DS    X       of the status being presented
status_is_plain       EQU   0
status_ends_read      EQU   1
status_is_attention   EQU   2

port                  DSECT
                      ORG   port_own
port_peer             DS    F       the port that it is joined to
port_number           DS    H
port_inbound          DS    H       its buffers in the host's queue
relay_flags           DS    X
reported_down         EQU   X'80'   and no Up since
owes_resume           EQU   X'40'
was_full              EQU   X'20'   port_may_deliver has said no
closed_by_the_host    EQU   X'10'
                      CSECT

* Store a byte of the Open block R3, or its default if that is zero. Leaves it in R1(0).
         MACRO
         OPTION &TO,&FROM,&DEFAULT
         IF    (&FROM.(R3),ZERO)
           LRI   R1(0),&DEFAULT
         ENDIF
         STC   R1(0),&TO
         MEND
