* The open NCP: a type 4 node that VTAM takes for a network control program. docs/open-ncp.md says
* what it does, and docs/control-programs.md how it is built.

         COPY  generation

globals_address       EQU   text_limit
cleared_end           EQU   globals_address+X'6000'
shared_address        EQU   X'100000'
moss_area_key         EQU   program_key

         COPY  '../base/definitions'
         COPY  formats
         COPY  layout
         COPY  '../base/code'
         COPY  '../base/sdlc_secondary'
         COPY  resources
         COPY  supervisor
         COPY  slowdown
         COPY  blocks
         COPY  responses
         COPY  host
         COPY  path
         COPY  services
         COPY  notices
         COPY  records
         COPY  shutdown
         COPY  links
         COPY  link_media
         COPY  stations
         COPY  station_ports
         COPY  station_queue
         COPY  outbound
         COPY  inbound
         COPY  pacing
         COPY  type1
         COPY  calls
         COPY  call_requests
         COPY  lu_pool
         COPY  trunks
         COPY  loader

         DS    0F
generation_table      EQU   *
         END   start
