* A teletype's user may type before the host reads. The scanner keeps what it has not yet given us
* across a Write, and these routines keep the rest.

* Before a transmission: takes back the listening command, and holds the character that it has
* brought. Uses registers 1 and 5, and RETCHAR.
hold_typed EQU *
         TEST  KIND,KTTY
         BZ    not_listening
         TEST  STATE,SCANNING
         BO    collect_typed
         TEST  EVENTS,EVSCAN
         BO    collect_typed
not_listening EQU *
         BR    6
collect_typed EQU *
         ST    6,RETCHAR(7)
         BAL   6,COLLECT
         TRM   1(0),SCFMODEM
         BZ    modem_sound
         ON    STATE,FAULTED
modem_sound EQU *
         TRM   1(0),SCFBREAK+SCFMODEM  a halt shows as a break does
         BO    typed_held
         IC    1(1),XFGOT(7)
         BZ    typed_held
         IC    1(1),XFGOT1(7)
         STC   1(1),TYPED(7)
         ON    TYPING,holds_typed
         TRM   1(0),SCFOVER
         BZ    typed_held
         ON    TYPING,typed_overran
typed_held EQU *
         BND   RETCHAR(7)

* Returns the held character as NEXTCHAR would: in 3(1), CHAR and XFGOT1, with Z. Uses registers
* 1, 4 and 5, and RETWAIT.
take_typed EQU *
         ST    6,RETWAIT(7)
         TEST  TYPING,typed_overran
         BZ    none_lost
         ON    SENSE,SNOVER
none_lost EQU *
         IC    3(1),TYPED(7)
         STC   3(1),XFGOT1(7)
         BAL   6,FLIP
         STC   3(1),CHAR(7)
         PUT   TYPING,0
         TEST  TYPING,holds_typed
         BND   RETWAIT(7)

* At a Read, Inhibit or Prepare on a line that locks the keyboard: raises RTS, which ENDTX drops
* again unless this is a Prepare. A break that is waiting is left for the command. Uses registers
* 1 to 5, and all the return addresses.
signal_keyboard EQU *
         L     4,GEN(7)
         IC    1(1),GEFLAGS(4)
         TRM   1(1),locks_keyboard
         BZ    keyboard_left
         TEST  EVENTS,EVSCAN
         BZ    pulse_rts
         TEST  PSASCF,SCFBREAK
         BZ    pulse_rts
keyboard_left EQU *
         BR    6
pulse_rts EQU *
         ST    6,RETLOCK(7)
         BAL   6,BEGINTX
         BAL   6,ENDTX
         BND   RETLOCK(7)

* The scanner reports a break once, so the Read after one tests the line, and ends if it is still at
* space. The test takes what it hears, so it first lets anything typed come in. Uses registers 1 to 5,
* and RETLOCK.
end_if_still_breaking ST 6,RETLOCK(7)
         IF    (TYPING(R7),ON,saw_break),AND,(TYPING(R7),OFF,holds_typed)
           BAL   6,LISTEN
           TIME  1
           LRI   R1(1),EVSCAN+EVHALT+EVTIME
           BAL   6,AWAIT
           IF    (R1(0),OFF,EVSCAN+EVHALT)
             BAL   6,COLLECT
             IF    (NZ)
               SET   EVENTS(R7),EVSCAN
             ELSE
               PUT   PSAMOD,QUIETTST
               PUT   XFQUIET,1
               SCAN  EPXFER
               BAL   6,CHECK
               IC    R3(1),PSAGOT(R7)
               GO_TO broken_in,IF=(R3(1),ZERO)
               IF    (R3(1),NE,MARKS)
                 MOVE  TYPED(R7),R3(1)
                 SET   TYPING(R7),holds_typed
               ENDIF
             ENDIF
           ENDIF
         ENDIF
         RESET TYPING(R7),saw_break
         BND   RETLOCK(7)
