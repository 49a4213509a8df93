* The communication scanner and the HPTSS (Chapters 5 and 7).

* Instructions: byte 1 of the IOH address, whose byte 0 names the adapter
IOSTART  EQU   X'00'         Start Line
IOINIT   EQU   X'10'         Start Line Initial
IOLVTHI  EQU   X'20'         Set Line Vector Table High
IOLVTLO  EQU   X'30'         and Low
IOCHAR   EQU   X'02'         added for character mode
GETID1   EQU   X'3011'       Get Line Identification, a broadcast on each bus
GETID2   EQU   X'B011'

SCANLNS  EQU   512           scanner lines are numbered from 0
HPTSSLN  EQU   1024          the first HPTSS line
HPTSSLNS EQU   16

* Commands
SCMODE   EQU   X'01'         Set Mode
SCENABLE EQU   X'02'
SCRESETD EQU   X'0B'
SCXMITC  EQU   X'10'         SDLC Transmit Control
SCXMITD  EQU   X'11'         SDLC Transmit Data
SCRECV   EQU   X'13'         SDLC Receive
SCRECVC  EQU   X'14'         SDLC Receive Continue
SCBCTL   EQU   X'18'         NCP BSC Control
SCBXMIT  EQU   X'19'         NCP BSC Transmit
SCBRECV  EQU   X'1B'         NCP BSC Receive
SCBRECVC EQU   X'1C'         NCP BSC Receive Continue
SCSTART  EQU   X'41'         Start-Stop Transfer
SCHALT   EQU   X'F0'
SCHALTI  EQU   X'F1'         Halt Immediate

* The parameter/status area, as most commands use it
PSAMOD   EQU   1             modifiers
PSAOFF   EQU   2             offset in the first buffer
PSAOFF2  EQU   3             the same for the second chain
PSACOUNT EQU   4             byte count in the first buffer
PSABUF   EQU   4             fullword: its address
PSAXA    EQU   8             SDLC address and control to send
PSAXC    EQU   9
PSAID    EQU   8             Set Mode: the two line identifiers
PSAID2   EQU   10
PSACNT2  EQU   12            the second chain: count
PSABUF2  EQU   12            and address
PSASCF   EQU   16            status control field
PSACCMD  EQU   17            current command
PSASES   EQU   18            secondary status
PSALCS   EQU   19            line communication status
PSARESID EQU   20            room left in the last buffer used
PSALAST  EQU   20            fullword: that buffer
PSARA    EQU   24            SDLC address and control received
PSARC    EQU   25
PSALEN   EQU   28

* SDLC modifiers
MODANY   EQU   X'08'         accept any address
MODREPLY EQU   X'04'         answer requested
MODTURN  EQU   X'02'         turn the line around
MODAREA  EQU   X'01'         receive area assigned

* NCP BSC: modifiers, and the transmit control byte
MODSELCT EQU   X'80'         Control: the addressing characters are in a plain area
MODPOLL  EQU   X'40'         Receive: the same
MODTIMED EQU   X'04'         monitor with the reply time-out
MODACK1  EQU   X'01'         ACK1 is expected, not ACK0
PSATCB   EQU   9
TCWATCH  EQU   X'00'         send nothing
TCENQ    EQU   X'06'
TCACK0   EQU   X'0C'
TCNAK    EQU   X'0E'
TCRVI    EQU   X'1A'
TCACK1   EQU   X'1C'
TCWACK   EQU   X'1E'
TCNORMAL EQU   X'32'         STX, data, ETX
TCTRANSP EQU   X'52'         DLE STX, data, DLE ETX
TCCALL   EQU   X'87'         EOT, addressing characters, ENQ
TCEOT    EQU   X'98'         EOT, with no reply

* Start-Stop Transfer
MODPDF   EQU   X'80'         set SCF and PDF
MODSDF   EQU   X'40'
MODPCF   EQU   X'20'
PSASETS  EQU   2             the SCF's bits to reset
PSAPDF   EQU   3
PSAPCF   EQU   4
PSASDF   EQU   5
PSACHARS EQU   7             how many characters
PSAPDFS  EQU   8             those to send
PSAGOT   EQU   17            the character received
BURST    EQU   4
PCFRECV  EQU   X'07'
PCFFIRST EQU   X'08'         transmit initial
PCFDATA  EQU   X'09'
PCFLAST  EQU   X'0D'         transmit and turn around, with RTS on
PCFONLY  EQU   X'0F'         the same, with transmit initial
SCFRESET EQU   X'FC'         all the bits that can be reset

SCFABORT EQU   X'80'
SCFSERV  EQU   X'40'         service request
SCFOVER  EQU   X'20'         overrun or underrun
SCFMODEM EQU   X'10'         modem check
SCFDATA  EQU   X'08'         data stored
SCFEOM   EQU   X'04'         end of message
SESRETRN EQU   X'80'         modem retrain
SESLENTH EQU   X'01'         NCP BSC: length check

LCSTEXT  EQU   X'60'         NCP BSC: any of these is on if text came
LCSFINAL EQU   X'1E'           and what ended it:
FSENQ    EQU   X'06'
FSEOT    EQU   X'08'
FSWRONG  EQU   X'0C'           the other ACK
FSNAK    EQU   X'0E'
FSETX    EQU   X'12'
FSETB    EQU   X'14'
FSRVI    EQU   X'1A'
FSACK    EQU   X'1C'
FSWACK   EQU   X'1E'
LCSSPECL EQU   X'80'         on in all that follow
LCSTIME  EQU   X'80'         time-out
LCSHANG  EQU   X'88'         DLE EOT received
LCSLOST  EQU   X'8A'         lost data
LCSCONN  EQU   X'9E'         connected
LCSERROR EQU   X'C0'         this and above are box and hardware errors
LCSREJCT EQU   X'D2'         command rejected

* Set Mode data
SMDISABL EQU   0             halfword: disable time-out, in tenths of a second
SMCTL0   EQU   2
SMDUPLEX EQU   X'80'
SMFLAGS  EQU   X'02'           transmit flags between frames
SMPRIME  EQU   X'01'           primary station
SMCTL1   EQU   3
SMRTSON  EQU   X'08'           turn with RTS on
SMCTL2   EQU   4             line control definer, and buffer prefix size
LCDSDLC  EQU   X'90'
LCDBSC   EQU   X'C0'           EBCDIC
LCDASCII EQU   X'D0'           to an NCP, with EBCDIC in the buffers
LCDASIS  EQU   X'F0'           ASCII in the buffers too
SMCTL3   EQU   5             speed and clock
SMEXTCLK EQU   X'04'
SMBUFFER EQU   6             data bytes in a buffer
SMREPLY  EQU   10            halfword: reply time-out
SMENABLE EQU   12            halfword: enable time-out
SMTEXT   EQU   14            halfword: receive text time-out
SMLEN    EQU   16
