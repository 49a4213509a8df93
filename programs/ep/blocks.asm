* The emulation program's control blocks, and the codes that only it uses.

* --- One line of the generation ---
GENENTRY DSECT
GELINE   DS    H
GEACU    DS    H             the line of its autocall unit, if it has GEDIALS
GEADAPT  DS    X             1 to 16
GESUBCH  DS    X
GECONTRL DS    X             the position of its line control in CONTROLS
GEOPTION DS    X             as OPTIONS
GEFLAGS  DS    X
GEDIALS  EQU   X'80'
locks_keyboard EQU X'40'     teletype: RTS falls only as a Read begins
GESTATN  DS    X             BSC: the polling address of a tributary station, or 0
GEGROUP  DS    X             BSC: its group address
GEEND    DS    X             teletype: one more ASCII character that ends a Read, or 0
         DS    XL4
GELEN    EQU   *-GENENTRY

* --- A line control ---
LINECTL  DSECT
CTCMDS   DS    F             its table of commands
CTRECV   DS    F             start-stop: what a received character means
CTSEND   DS    F             and one to be sent
CTFIRST  DS    H             tenths of a second for a Read's first character
CTKIND   DS    X
CTLCD    DS    X             the scanner's line control definer
CTBITS   DS    X             data bits in a character
CTSHIFT  DS    X             the shift bit of a byte in the host, or 0
CTUP     DS    X             the two shift characters
CTDOWN   DS    X
CTPOLL   DS    X             characters before the index in a polling entry
         DS    XL3
CTLEN    EQU   *-LINECTL

* --- A subchannel ---
BLOCK    DSECT
         DS    XL(PSALEN)
modifiers EQU  PSAMOD,1
scanner_status EQU PSASCF,1
secondary_status EQU PSASES,1
line_status EQU PSALCS,1
LINK     DS    F             the next block in the adapter's queue
ADAPTER  DS    F
GEN      DS    F             its entry in the generation; 0 if it has no line
CONTROL  DS    F
RESUME   DS    F             where the task goes on
RETWAIT  DS    F             return addresses, for the routines that wait
RETCHAR  DS    F             for those that call them
RETTEXT  DS    F             and for their callers
RETLOCK  DS    F             and for those that call all of these
CHOP     DS    H             Output X'2' for its next sequence
CHMODE   DS    H             Output X'C', and afterwards Input X'C'
CHEND    DS    H             Input X'2' afterwards
transfer_end EQU CHEND,1
TIMER    DS    H             ticks until EVTIME; 0 if it is not running
SCANIOH  DS    H             Start Line for its scanner
SCANLI   DS    X             the line interface address
WATCHED  DS    X             the events that halt the scanner's command
SUBCHAN  DS    X
COMMAND  DS    X
STATUS   DS    X
SENSE    DS    X
CHCOUNT  DS    X
KIND     DS    X
KBSC     EQU   X'80'
KLRC     EQU   X'40'           IBM type 1
KTTY     EQU   X'20'
KWORLD   EQU   X'10'           World Trade telegraph
KCONTEND EQU   X'08'           a Write gives way to a terminal that is sending
AWAITED  DS    X
EVENTS   DS    X
EVCMD    EQU   X'80'           the host has given a command
EVHALT   EQU   X'40'           and halted it
EVCHAN   EQU   X'20'           the sequence on the channel has ended
EVSCAN   EQU   X'10'           the scanner has stored status
EVTIME   EQU   X'08'
HOSTSIDE DS    X
ACTIVE   EQU   X'80'           a command has yet to be ended
NATIVE   EQU   X'40'           it came on the native subchannel
STATE    DS    X
ENABLED  EQU   X'80'
FAULTED  EQU   X'40'           the scanner has stopped the line since
SCANNING EQU   X'20'           the scanner has a command
NOTICED  EQU   X'10'           start-stop: a Write has given way to the waiting character
GOTDATA  EQU   X'08'           start-stop: this Read has stored something
INDEXED  EQU   X'04'           start-stop: a Poll has left its index for a Read
TRANWAIT EQU   X'02'           BSC: transparent wait
TOOLATE  EQU   X'01'           BSC: which has timed out
OPTIONS  DS    X             as Set Line Mode gives them
OPRTS    EQU   X'80'           continuous request to send
OPSWITCH EQU   X'40'
OPNEWSYN EQU   X'20'           BSC
OPSLOW   EQU   X'10'           BSC: a Swedish or UK modem
OPEIB    EQU   X'08'           BSC
OPTRANSP EQU   X'04'           BSC
OPASCII  EQU   X'02'           BSC
OPNOUE   EQU   X'10'           IBM type 1: no unit exception for circle C
OPSPACE  EQU   X'10'           telegraph: downshift on space
OPBREAK  EQU   X'08'           start-stop: read interruption
OPATTN   EQU   X'04'           start-stop: write interruption
STATION  DS    X
TEXT     DS    X             IBM start-stop: 0 in control mode
TEXTIN   EQU   X'80'
TEXTOUT  EQU   X'40'
transparent EQU X'20'          BSC: this command has met DLE STX
closing  EQU   X'10'           a second Write, whose first two bytes are still to go
left_open EQU  X'08'           and they were no ending
block_ended EQU X'04'          a Write has come to ETB or ETX
control_mode EQU X'02'         Address Prepare: an address may come next
SHIFT    DS    X             CTSHIFT in upper case, else 0
LRC      DS    X
CHAR     DS    X
PREVIOUS DS    X
INDEX    DS    X
RUNLEN   DS    X
held     EQU   RUNLEN        BSC: bytes of the last buffer that begin this one
ENDX     DS    X             telegraph: after FIGS, ends a block
ENDY     DS    X             and the transmission
TYPING   DS    X             start-stop
holds_typed EQU X'80'          TYPED came before a Write, and awaits a Read
typed_overran EQU X'40'        and characters after it were lost
saw_break EQU  X'20'           the last Read ended at a break
TYPED    DS    X             as the scanner gave it
unread   DS    X             BSC: what awaits a Read
poll_timed_out EQU X'80'
addressed EQU  X'40'           the buffer and the PSA have it, but its first byte is in INDEX
filled   DS    X             BSC: bytes in a Write's buffer, or in a Poll's entry
taken    DS    X             how many of them have gone to the scanner
syns_due DS    X             and the SYNs to follow those
ahead_filled DS X            BSC Poll: bytes in each lot of the list
lot_filled DS  X
lot_taken DS   X
         DS    0F
BUFFER   DS    XL255
BLOCKLEN EQU   512
BUFLEN   EQU   L'BUFFER

* --- An adapter. Its queue starts where a block's link is. ---
ADAPTBLK DSECT
ANEXT    DS    F
APOINTER DS    F             sets its pointer register
AIOH     DS    H
ASELECT  DS    H             Output X'7' that selects it
AACTIVE  DS    H             commands in progress
ASTARTED DS    X             the first in the queue has the adapter
AQUEUE   EQU   LINK
AMAP     EQU   X'400'        the block of each address, or 0
ADAPTLEN EQU   X'800'

GLOBAL   DSECT
GMOSS    DS    F
GFREE    DS    F             the end of the blocks
GADAPTS  DS    F             the first adapter
GADAPTER DS    F             the one that level 3 is serving
GRETURN  DS    F             where a task goes when it waits
GENTRY   DS    F
GSAVE    DS    F
GERRORS  DS    H
GLOBLEN  EQU   *-GLOBAL
         CSECT

* --- The CCU and the channel adapter ---
MASKL4   EQU   X'08'
RSTMOSS4 EQU   X'0C00'
IOC2PTRS EQU   X'40'         distinguishes X'60' to X'67' from X'30' to X'37'
CAOUT0   EQU   X'00'
CAOUTB   EQU   X'B0'
ISESC    EQU   X'08'
DOESC    EQU   X'10'         Output X'2', byte 0
CACHOOSE EQU   X'20'         Output X'7', byte 0
CAALLOW  EQU   X'08'         and byte 1
CAESCON  EQU   X'04'
CAESCFRE EQU   X'02'
MONASCII EQU   X'20'         register X'C', byte 0
MONEBCD  EQU   X'10'

* --- The 2703's commands, status and sense ---
CODEBITS EQU   X'3F'         the rest of a command code is ignored
CCPREP   EQU   X'06'
CCPOLL   EQU   X'09'
CCINHIB  EQU   X'0A'
CCSPACE  EQU   X'0D'         Break
CCADPREP EQU   X'1E'
CCSETMOD EQU   X'23'
CCENABLE EQU   X'27'
CCDIAL   EQU   X'29'
CCLINMOD EQU   X'2B'
CCDISABL EQU   X'2F'
USMODIFY EQU   X'40'
USBUSY   EQU   X'10'
SNINTERV EQU   X'40'
SNBUSOUT EQU   X'20'
SNEQUIP  EQU   X'10'
SNDATA   EQU   X'08'
SNOVER   EQU   X'04'
SNLOST   EQU   X'02'
SNTIME   EQU   X'01'

* --- The scanner in 270X emulation ---
EPDISABL EQU   X'03'
EPANSWER EQU   X'04'         Monitor Incoming Call
EPDIAL   EQU   X'05'
EPDTR    EQU   X'08'
EPRESETN EQU   X'0C'
EPXMITI  EQU   X'20'
EPXMITS  EQU   X'21'
EPXMITD  EQU   X'22'
EPPOLL   EQU   X'23'
EPRECV   EQU   X'24'
EPRECVC  EQU   X'25'
EPPREP   EQU   X'26'
EPPHASE  EQU   X'27'
EPXFER   EQU   X'41'         Start-Stop Transfer
EPHALT   EQU   X'F0'
EPMODEM  EQU   22            in the PSA: Modem-In
EPDSR    EQU   X'80'
EPRLSD   EQU   X'10'
EPHARD   EQU   X'E0'           this and above concern the modem
