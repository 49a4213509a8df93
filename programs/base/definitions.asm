* What a program copies before its own definitions and the base's code (docs/control-programs.md).
* It has first defined:
*   globals_address   where its text ends and its own storage begins, at a multiple of 4K
*   cleared_end       the end of what start-up sets to zero
*   shared_address    where the storage that adapters write begins, at a multiple of 4K
*   moss_area_key     0, or program_key if levels 2 and 3 use the MOSS's mailbox

         COPY  ccu
         COPY  channel
         COPY  scanner
         COPY  tokenring
         COPY  ethernet
         COPY  moss
         COPY  structure
         COPY  names
         COPY  layout
         COPY  lan_layout
         COPY  macros
