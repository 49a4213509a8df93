* Relay: a 3745 control program that moves blocks between a host and numbered ports.
* docs/relay.md gives the host's protocol, and docs/control-programs.md the design.

globals_address       EQU   X'010000'
cleared_end           EQU   X'016000'
shared_address        EQU   X'040000'
moss_area_key         EQU   0

         COPY  '../base/definitions'
         COPY  protocol
         COPY  layout
         COPY  '../base/code'
         COPY  host
         COPY  requests
         COPY  open
         COPY  ports
         COPY  bsc
         COPY  bsc_status
         COPY  start_stop

* Host blocks that are appended to the image are carried out at start-up.
start_up_blocks       EQU   *
         END   start
