* The MOSS area, the top 2K of storage (docs/moss.md). Layout version 1.
* The manual gives the command codes (Appendix D); the layouts are this project's.
* A program is entered with the address of the area in register 1.

MOSSVERS EQU   1
MOSSSIZE EQU   X'800'
MOSSOUT  EQU   X'00'         Out mailbox: program to MOSS
MOSSIN   EQU   X'20'         In mailbox: MOSS to program

* The IPL record, as offsets in the area
IPLVERS  EQU   X'40'         byte: layout version
IPLFROM  EQU   X'41'         byte: where the program came from
FROMCHAN EQU   1
FROMLINK EQU   2
FROMDISK EQU   3
IPLCANUM EQU   X'42'         byte: the selected adapter, 1 to 16, or 0 if there is none
IPLCATYP EQU   X'43'         byte: its type, 6 or 7
IPLCAIOH EQU   X'44'         halfword: its IOH address for Output X'0'
IPLCASEL EQU   X'46'         halfword: its selection bits for Output X'7'
IPLCAPTR EQU   X'48'         byte: the external address of its pointer register
IPLCAUSE EQU   X'49'         byte: why there was an IPL
WHYPOWER EQU   0
WHYHOST  EQU   1
WHYSTOP  EQU   2
WHYPROG  EQU   3
WHYOPER  EQU   4
IPLLINE  EQU   X'4A'         halfword: the line of a link IPL
IPLSTORE EQU   X'4C'         fullword: bytes of storage
IPLENTRY EQU   X'50'         fullword: the entry point
IPLTEXT  EQU   X'54'         fullword: bytes of text
IPLMODEL EQU   X'58'         halfword: the model, such as 210

* The configuration data, as offsets in the area
CDFCAS   EQU   X'80'         16 channel adapter entries, adapter 1 first
CDFLINES EQU   X'180'        512 bits: the installed lines, line 0 the high bit of the first byte
CDFPORTS EQU   X'1C0'        32 link IPL port entries
CDFHPTSS EQU   X'240'        16 bits: the installed HPTSS lines, from 1024
CDFETHER EQU   X'242'        16 bits: the installed Ethernet lines, from 1056

* A channel adapter entry
CDFCALEN EQU   16
CDFNUM   EQU   0             byte: 1 to 16
CDFTYPE  EQU   1             byte: 6 or 7, or 0 if it is not installed
CDFIOH   EQU   2             halfword: as IPLCAIOH
CDFSEL   EQU   4             halfword: as IPLCASEL
CDFPTR   EQU   6             byte: as IPLCAPTR
CDFFLAGS EQU   7             byte:
CDFTPS   EQU   X'80'           it has interface B
CDFESC   EQU   X'40'           it has emulation subchannels
CDFNSCA  EQU   8             byte: the native subchannel's address on interface A
CDFNSCB  EQU   9             byte: and on B
CDFESCLO EQU   10            byte: the lowest emulation subchannel
CDFESCHI EQU   11            byte: the highest
CDFCHANA EQU   12            byte: A's channel: 0 byte multiplexer, 1 block multiplexer, 2 selector
CDFCHANB EQU   13            byte: B's
CDFSPARE EQU   14            two bytes for the program's own use

* A link IPL port entry
CDFPTLEN EQU   4
CDFPTMAX EQU   32
CDFPLINE EQU   0             halfword: the line
CDFPADDR EQU   2             byte: our SDLC address, or 0 if the entry is empty
CDFPIOH  EQU   3             byte: the high byte of its adapter's IOH address

* A mailbox
MBCMD    EQU   0             byte: the command
MBSTATUS EQU   1             byte: the receiver's answer
MBDONE   EQU   1
MBREFUSE EQU   2               a command that this MOSS does not perform
MBBADCMD EQU   3               no such command
MBBADPRM EQU   4               a wrong address, length or unit
MBFAILED EQU   5               the disk failed, or there is none
MBFLAGS  EQU   2             byte:
MBNOTIFY EQU   X'80'           also answer with the level 4 response interrupt
MBCODE   EQU   3             byte: depends on the command
MBADDR   EQU   4             fullword
MBLENGTH EQU   8             fullword
MBUNIT   EQU   12            halfword: an adapter or a line
MBDATA   EQU   16            16 bytes
MBSIZE   EQU   32

MOSSREQ  EQU   X'1000'       Output X'76': the Out mailbox is filled
MOSSRESP EQU   X'0800'       Output X'76': the In mailbox is answered

* Mailbox Out commands
MOFALLBK EQU   X'01'         Fallback Complete
MOFBSWAP EQU   X'03'         Fallback Request Port Swap
MOPIU    EQU   X'06'         Transfer Path Information Unit Out
MOBER    EQU   X'07'         Box Error Record Transfer
MOBUFS   EQU   X'08'         Buffers Now Available
MOWRAP   EQU   X'09'         Wrap Test Results
MOTIME   EQU   X'0C'         Time/Date Valid
MOPARMS  EQU   X'23'         Control Program Parameters
MOCDF    EQU   X'24'         Request Hardware Configuration Data File
MOINIT   EQU   X'25'         Control Program Initialization Complete
MOCDFSWP EQU   X'26'         Request Hardware Configuration Data File Swap
MORESWAP EQU   X'27'         Request To Reissue Port Swap
MOLOADED EQU   X'41'         Control Program Loaded
MOROLLIN EQU   X'42'         Roll In Saved Storage
MODISK   EQU   X'43'         IPL From Disk
MOINFO   EQU   X'44'         Control Information
MODUMP   EQU   X'45'         Dump Records Built

* MBCODE of Control Program Loaded, from a program that has gathered its successor
FROMSTOR EQU   4             the text is at the address in MBDATA

* MBCODE of Control Information
INFOCA   EQU   1             Write IPL on the adapter in MBUNIT
INFOLINK EQU   2             a link IPL on the line in MBUNIT
INFOLOAD EQU   3             the first text has come
INFOBIG  EQU   4             the text does not fit
INFOBAD  EQU   5             the entry point is wrong
INFOREDY EQU   6             the loader has enabled the adapters
INFOLONG EQU   7             a request holds more text than the loader takes at a time
INFODISK EQU   8             a load by link has come to nothing: the disk's program is wanted

* The loader
CLDPORG  EQU   X'3FC000'     where it is loaded and entered; text must end below it
CLDPEND  EQU   X'3FF800'

* Mailbox In commands
MICDS    EQU   X'84'         Update CDS
MIPIU    EQU   X'86'         Transfer Path Information Unit In
MIWRAP   EQU   X'89'         Wrap Test Request
MIUNWRAP EQU   X'8A'         Stop Wrap Test
MICONLA  EQU   X'8C'         Connect Line Adapter
MIDISLA  EQU   X'8D'         Disconnect Line Adapter
MIGETBUF EQU   X'8E'         Request Buffer
MIFREBUF EQU   X'8F'         Free Buffer
MIOFF    EQU   X'90'         MOSS Offline
MION     EQU   X'91'         MOSS Online
MIDISCA  EQU   X'93'         Disconnect Channel Adapter
MICONCA  EQU   X'94'         Connect Channel Adapter
MICHAINS EQU   X'95'         AS/CS Chain Update
MIPARMS  EQU   X'A3'         Control Program Parameters Saved
MICDF    EQU   X'A4'         Configuration Data File Information Available
MIIML    EQU   X'C1'         Scanner IML Complete to Load/Dump
MIROLLIN EQU   X'C2'         Roll In Complete to Load/Dump
MIDISK   EQU   X'C3'         IPL From Disk
MIINFO   EQU   X'C4'         Control Information Complete
MIDUMP   EQU   X'C5'         Dump Records Saved
