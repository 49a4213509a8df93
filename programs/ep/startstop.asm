* Start-stop lines, a character at a time. What a character means is in terminals.asm.
* While a line is idle the scanner has a command to receive, so that nothing is missed.

* More of Start-Stop Transfer
XFQUIET  EQU   6
XFGOT    EQU   21            status: how many characters came
XFGOT1   EQU   24
QUIETTST EQU   X'04'         a modifier
SCFPAD   EQU   X'01'         sending, a mark for a character; receiving, carrier must stay on
SCFBREAK EQU   X'80'
HEARBRK  EQU   X'20'         SCF extension
PCFBREAK EQU   X'A'
PCFTURN  EQU   X'B'
MARKS    EQU   X'FF'
host_pad EQU   X'DF'         in a Write: a character's time of mark
FIRSTGAP EQU   30            time-outs, in tenths of a second
LONGGAP  EQU   280

* The host has the first bit on the left, and the scanner on the right. Converts 3(1) either way.
FLIP     L     4,CONTROL(7)
         IC    1(0),CTBITS(4)
         LCR   1(1),3(1)
         LRI   3(1),0
FLIP1    ACR   3(1),3(1)
         LCOR  1(1),1(1)
         BO    FLIP2
         BCT   1(0),FLIP1
         BR    6
FLIP2    ORI   3(1),1
         BCT   1(0),FLIP1
         BR    6

* --- Receiving ---

* Has the scanner await a character, unless it is doing so or there is one.
LISTEN   TEST  TYPING,holds_typed
         BO    LISTENED
         TEST  STATE,SCANNING
         BO    LISTENED
         TEST  EVENTS,EVSCAN
         BO    LISTENED
         PUT   PSAMOD,MODPDF+MODPCF
         PUT   PSAPCF,PCFRECV
         PUT   PSACHARS,1
         PUT   PSASETS,SCFRESET
         TEST  KIND,KTTY
         BZ    LISTEN1
         ON    PSASETS,SCFPAD
LISTEN1  LRI   1(0),EPXFER
         BLG   ISSUE
LISTENED BR    6

* Returns the next character in 3(1) and CHAR, and C if it had no stop bit. Ends the command at a
* halt, a time-out or a fault.
NEXTCHAR ST    6,RETCHAR(7)
         TEST  TYPING,holds_typed
         BZ    NEXTCHA1
         BAL   6,take_typed
         BND   RETCHAR(7)
NEXTCHA1 BAL   6,LISTEN
         LRI   1(1),EVSCAN+EVHALT+EVTIME
         BAL   6,AWAIT
         TRM   1(0),EVHALT
         BO    HALTED
         BAL   6,COLLECT
         BZ    SILENCE
         OFF   STATE,NOTICED
         BAL   6,CHECK
         TRM   1(0),SCFOVER
         BZ    NEXTCHA2
         ON    SENSE,SNOVER
NEXTCHA2 IC    1(1),XFGOT(7)
         BZ    NEXTCHA1
         IC    3(1),XFGOT1(7)
         BAL   6,FLIP
         STC   3(1),CHAR(7)
         TEST  PSASCF,SCFBREAK
         BND   RETCHAR(7)

SILENCE  TEST  EPMODEM,EPRLSD
         BZ    INTERVEN
         B     TIMEDOUT

HALTED   IC    1(1),COMMAND(7)
         CRI   1(1),CCPREP
         BE    EXCEPT
         CRI   1(1),CCPOLL
         BE    DONE
         TEST  STATE,GOTDATA
         BZ    DONE
LOSTDATA LRI   1(1),SNLOST
         B     FAIL

* --- Read and Inhibit ---

SSREAD   BAL   6,READY
         BAL   6,end_if_still_breaking
         BAL   6,signal_keyboard
         OFF   STATE,GOTDATA
         LRI   1(1),0
         STC   1(1),PREVIOUS(7)
         STC   1(1),RUNLEN(7)
         TEST  STATE,INDEXED
         BZ    SSREAD1
         OFF   STATE,INDEXED
         IC    3(1),INDEX(7)
         B     KEEP
SSREAD1  L     4,CONTROL(7)
         LH    2,CTFIRST(4)
         TEST  TEXT,TEXTIN
         BZ    READTIME
* Where a line control goes when it has done with a character
DROP     LA    2,LONGGAP
READTIME BAL   6,READCHAR
         L     4,CONTROL(7)
         BND   CTRECV(4)
* and with one in 3(1) that is to be stored
KEEP     BAL   6,STORE
         B     DROP
KEEPEND  BAL   6,STORE
         B     DONE
KEEPEOT  BAL   6,STORE
         B     EXCEPT

* NEXTCHAR, within the time in register 2 unless the command is Inhibit.
READCHAR ST    6,RETTEXT(7)
         IC    1(1),COMMAND(7)
         CRI   1(1),CCINHIB
         BNE   READCHA1
         XR    2,2
READCHA1 BAL   6,SETTIMER
         BAL   6,NEXTCHAR
         BZ    READCHA2
         ON    SENSE,SNDATA
         CRI   3(1),0
         BE    broken_in
READCHA2 BND   RETTEXT(7)

broken_in SET  TYPING(R7),saw_break
         LRI   1(1),SNINTERV+SNDATA
         B     FAIL

STORE    ST    6,RETCHAR(7)
         STC   3(1),BUFFER(7)
         ON    STATE,GOTDATA
         LRI   3(1),1
         BAL   6,TOHOST
         BNZ   LOSTDATA
         BND   RETCHAR(7)

* --- Prepare. A character with no stop bit counts once the line is back at mark. ---

SSPREP   BAL   6,READY
         BAL   6,signal_keyboard
         TIME  0
         BAL   6,NEXTCHAR
         BZ    prepared
         TIME  LONGGAP
SSPREP1  PUT   PSAMOD,QUIETTST
         PUT   XFQUIET,1
         SCAN  EPXFER
         BAL   6,CHECK
         TEST  PSAGOT,1
         BO    DONE
         TEST  EVENTS,EVHALT
         BO    EXCEPT
         TEST  EVENTS,EVTIME
         BZ    SSPREP1
         B     TIMEDOUT
* The character is lost, but a 2741's circle D still begins its text.
prepared TEST  KIND,KLRC
         BZ    DONE
         CRI   3(1),CIRCLED
         BNE   DONE
         LRI   1(1),TEXTIN
         BAL   6,TOMODE
         B     DONE

* --- Sending ---

* A character that is waiting makes one Write or Poll give way. The next discards it.
* A break is no such character.
GIVEWAY  TEST  KIND,KCONTEND
         BZ    GIVEWAY1
         TEST  EVENTS,EVSCAN
         BZ    GIVEWAY1
         TEST  PSASCF,SCFBREAK
         BO    GIVEWAY1
         TEST  STATE,NOTICED
         BO    GIVEWAY1
         ON    STATE,NOTICED
         B     EXCEPT
GIVEWAY1 BR    6

* Raises RTS, and holds the line at mark until the modem is clear to send.
BEGINTX  ST    6,RETTEXT(7)
         BAL   6,hold_typed
         BAL   6,QUIESCE
         PUT   PSAMOD,MODPDF+MODSDF+MODPCF
         PUT   PSAPCF,PCFFIRST
         PUT   PSASETS,SCFRESET+SCFPAD
         PUT   PSASDF,MARKS
         STC   5(1),PSAPDF(7)
         PUT   PSACHARS,0
         TIME  FIRSTGAP
         SCAN  EPXFER,WATCH=EVTIME
         BZ    STUCK
         BAL   6,CHECK
         BND   RETTEXT(7)

* Clear to send has not followed RTS.
STUCK    BAL   6,REVIVE
         B     INTERVEN

* Returns the host's next byte in 3(1) and CHAR, and Z; or not Z, if it has no more.
FETCH    ST    6,RETCHAR(7)
         LRI   3(1),1
         BAL   6,FROMHOST
         IC    3(1),BUFFER(7)
         STC   3(1),CHAR(7)
         TEST  CHMODE+1,X'FF'
         BND   RETCHAR(7)

* Sends the character in 3(1). Ends the command if the terminal breaks in.
SEND     ST    6,RETCHAR(7)
         IC    1(1),LRC(7)
         XCR   1(1),3(1)
         STC   1(1),LRC(7)
         BAL   6,FLIP
         LRI   1(1),SCFRESET
* With the character in 3(1) as the line has it, and the SCF in 1(1)
send_as  PUT   PSAPCF,PCFDATA
         LRI   3(0),0
         TEST  OPTIONS,OPATTN
         BZ    SEND1
         LRI   3(0),HEARBRK
SEND1    STC   3(0),PSACHARS(7)
         STC   3(1),PSAPDF(7)
         PUT   PSAMOD,MODPDF+MODPCF
         STC   1(1),PSASETS(7)
         SCAN  EPXFER
         BAL   6,CHECK
         TRM   1(0),SCFBREAK
         BZ    SEND2
         ON    SENSE,SNINTERV
         B     ENDWRITE
SEND2    BND   RETCHAR(7)

* Turns the line round. A line that locks the keyboard keeps RTS on, but for Read and Inhibit.
ENDTX    ST    6,RETCHAR(7)
         PUT   PSAMOD,MODPCF
         PUT   PSACHARS,0
         PUT   PSAPCF,PCFLAST
         TEST  OPTIONS,OPRTS
         BO    ENDTX1
         L     4,GEN(7)
         IC    1(1),GEFLAGS(4)
         TRM   1(1),locks_keyboard
         BZ    drop_rts
         IC    1(1),COMMAND(7)
         NRI   1(1),X'FF'-(CCINHIB-CCREAD)
         CRI   1(1),CCREAD
         BNE   ENDTX1
drop_rts PUT   PSAPCF,PCFTURN
ENDTX1   TIME  10
         SCAN  EPXFER,WATCH=EVTIME
         BZ    STUCK
         BAL   6,CHECK
         BND   RETCHAR(7)

* --- Write ---

SSWRITE  BAL   6,READY
         BAL   6,GIVEWAY
         BAL   6,BEGINTX
WRITEON  BAL   6,FETCH
         BNZ   ENDWRITE
         CRI   3(1),host_pad
         BE    send_pad
         L     4,CONTROL(7)
         BND   CTSEND(4)
* Where a line control goes with the character in 3(1)
SENDON   BAL   6,SEND
         B     WRITEON
ENDWRITE BAL   6,ENDTX
         B     DONE

* A pad has no start bit, so the terminal gets nothing, and the shift and the LRC stay as they are.
send_pad LRI   3(1),MARKS
         LRI   1(1),SCFRESET+SCFPAD
         LA    6,WRITEON
         ST    6,RETCHAR(7)
         B     send_as

* --- Break: a character's time of space for each byte ---

SSBREAK  TEST  OPTIONS,OPBREAK
         BZ    REJECT
         BAL   6,READY
         BAL   6,BEGINTX
SSBREAK1 BAL   6,FETCH
         BNZ   ENDWRITE
         PUT   PSAPCF,PCFBREAK
         LA    6,SSBREAK1
         ST    6,RETCHAR(7)
         XR    3,3
         LRI   1(1),SCFRESET
         B     SEND1

* --- Set Line Mode. World Trade telegraph has two more bytes, the ending characters. ---

SSLMODE  BAL   6,QUIESCE
         LRI   3(1),1
         TEST  KIND,KWORLD
         BZ    SSLMODE1
         LRI   3(1),3
SSLMODE1 BAL   6,FROMHOST
         CRI   3(1),1
         BL    DONE
         IC    1(1),BUFFER(7)
         STC   1(1),OPTIONS(7)
         CRI   3(1),2
         BL    SSLMODE2
         IC    1(1),BUFFER+1(7)
         STC   1(1),ENDX(7)
         CRI   3(1),3
         BL    SSLMODE2
         IC    1(1),BUFFER+2(7)
         STC   1(1),ENDY(7)
SSLMODE2 BAL   6,SETMODE
         B     DONE
