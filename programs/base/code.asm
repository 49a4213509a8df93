* The base's code, which begins the program. The program's own follows it, and is read-only too.

* The first block of storage keeps key 0, which the rest of the program cannot write.
         ORG   0
         COPY  start

         ORG   code_address
         COPY  levels
         COPY  pool
         COPY  channel_driver
         COPY  ports
         COPY  media
         COPY  contact
         COPY  line_addresses
         COPY  line
         COPY  sdlc
         COPY  sdlc_primary
         COPY  lan
         COPY  llc
         COPY  llc_send
         COPY  llc_receive
         COPY  llc_unnumbered
         COPY  lan_driver
         COPY  tic
         COPY  ethernet_line
