* IEEE 802.2 LLC type 2: a port's coming and going, and its timer. RP is the port, and RL the LAN.
* The control fields are named in sdlc.asm.

response_bit          EQU   X'01'   in the SSAP
llc_poll_final        EQU   X'01'   in a numbered frame's second byte
llc_one_frame         EQU   2       numbers and counts of frames are kept doubled

* port_state, besides port_in_contact. While port_polls is on, the state's command is owed.
llc_waiting           EQU   0       for a call
llc_called            EQU   1       the station has sent XID: we go on unless it has more to say
llc_held              EQU   2       the program has its XID, and has yet to call it
llc_gone              EQU   3
llc_testing           EQU   4
llc_asking_xid        EQU   5
llc_connecting        EQU   6
llc_disconnecting     EQU   7

* link_flags, besides those of sdlc.asm
gap_noted             EQU   X'08'   REJ has been decided on for the frame that is missing
number_due            EQU   X'04'   the station is owed N(R)
final_due             EQU   X'02'   and the answer to a poll

* --- Finding a station's port ---

hash_link             EQU   0,4

* Return in R5 where the hash table lists the ports of the station whose address is at R3.
hash_chain PROC LEAF
         LA    R5,0
         IC    R5(1),5(R3)
         SHIFT_LEFT R5,2
         LA    R1,station_hash
         AR    R5,R1
         ENDPROC

* TRUE if the LAN has a port for the station whose address is at R3, with the llc_saps R5. Returns
* it in RP, or zero. Keeps R3.
llc_find_port PROC
         SAVE  R5
         CALL  hash_chain
         L     RP,0(R5)
         WHILE (RP,NONZERO)
           RESTORE R5
           IF    (llc_saps(RP),EQ,R5),AND,(port_medium(RP),EQ,RL)
             ADDRESS R5,llc_station,RP
             RETURN TRUE,IF=(macs_are_equal)
           ENDIF
           L     RP,llc_next_in_hash(RP)
         ENDLOOP
         ENDPROC FALSE

* List the port under its station's address, behind those that are there.
llc_list_port PROC
         ADDRESS R3,llc_station,RP
         CALL  hash_chain
         ST    0,llc_next_in_hash(RP)
         LA    R3,0
         FINISH_WITH relink_hash_chain
         ENDPROC

llc_unlist_port PROC
         ADDRESS R3,llc_station,RP
         CALL  hash_chain
         LR    R3,RP
         CALL  relink_hash_chain
         MOVE  hash_link(R5),llc_next_in_hash(RP)
         ENDPROC

* Follow the chain from R5 to the link that holds R3, and put RP there. Returns its address in R5.
relink_hash_chain PROC LEAF
         WHILE (hash_link(R5),NE,R3)
           L     R5,hash_link(R5)
           ARI   R5(1),llc_next_in_hash
         ENDLOOP
         ST    RP,hash_link(R5)
         ENDPROC

* Give the port the station whose address is at R3.
llc_bind PROC
         SAVE  R3
         CALL  llc_unlist_port
         RESTORE R3
         MOVE_SIX_BYTES llc_station,RP,0,R3
         FINISH_WITH llc_list_port
         ENDPROC

* --- Coming and going ---

* Put the port on the LAN.
llc_attach PROC
         CALL  llc_list_port
         FINISH_WITH port_attach
         ENDPROC

* A station that thinks itself in contact is told that it is not. One that is held needs no TEST.
llc_reset PROC LEAF
         MOVE  answer_owed(RP),0
         LRI   R3(0),llc_testing
         SELECT port_state(RP)
         CASE  port_in_contact
           MOVE  answer_owed(RP),control_dm
         CASE  llc_held
           LRI   R3(0),llc_connecting
         ENDSELECT
         IF    (port_flags(RP),ON,port_closing)
           LRI   R3(0),llc_gone
         ELSEIF (port_options(RP),ON,port_waits)
           LRI   R3(0),llc_waiting
         ENDIF
         STC   R3(0),port_state(RP)
         FINISH_WITH reset_numbers
         ENDPROC

llc_kick PROC
         CALL  drop_if_asked
         IF    (port_flags(RP),ON,port_closing),AND,(NOT,llc_says_farewell)
           CALL  lan_cancel_turn
           CALL  llc_unlist_port
           FINISH_WITH port_detach
         ENDIF
         CALL  llc_look_for_room
         CALL  lan_give_turn
         FINISH_WITH lan_serve
         ENDPROC

* TRUE if the closing port has DISC to send, or an answer to it to await.
llc_says_farewell PROC LEAF
         RETURN FALSE,IF=(port_flags(RP),ON,port_silent)
         SELECT port_state(RP)
         CASE  port_in_contact,llc_held
           MOVE  port_state(RP),llc_disconnecting
           MOVE  port_polls(RP),1
           MOVE  port_timer(RP),port_reply_time(RP)
           RETURN TRUE
         CASE  llc_disconnecting
           RETURN TRUE
         ENDSELECT
         ENDPROC FALSE

* If the station has been told RNR and there is room again, it is owed the news.
llc_look_for_room PROC
         RETURN IF=(link_flags(RP),ON,number_due)  or each kick would ask for another
         IF    (link_flags(RP),ON,told_not_ready),AND,(port_may_deliver)
           SET   link_flags(RP),number_due
           CALL  wake_port
         ENDIF
         ENDPROC

* --- Time ---

* Start the timer: for a reply if one is due, and otherwise for the poll of an idle station.
* Changes only R1.
llc_start_timer PROC LEAF
         IF    (frames_ever_out(RP),ZERO),AND,(link_flags(RP),OFF,station_busy+poll_unanswered+gap_noted)
           MOVE  port_timer(RP),port_pause(RP)
         ELSE
           MOVE  port_timer(RP),port_reply_time(RP)
         ENDIF
         ENDPROC

* The timer runs one tick longer than was asked, since its first is only a part.
llc_tick PROC
         CALL  llc_look_for_room,IF=(link_flags(RP),ON,told_not_ready)
         SUBTRACT port_timer(RP),1
         RETURN IF=(NC)
         MOVE  port_timer(RP),port_reply_time(RP)
         MOVE  port_polls(RP),1
         CALL  wake_port
         SELECT port_state(RP)
         CASE  port_in_contact
           FINISH_WITH llc_time_out
         CASE  llc_waiting
           FINISH_WITH llc_unbind,IF=(port_options(RP),ON,port_takes_any)
         CASE  llc_called
           MOVE  port_state(RP),llc_connecting
           IF    (port_options(RP),ON,port_holds_xid)
             MOVE  port_state(RP),llc_asking_xid
           ENDIF
         CASE  llc_testing,llc_asking_xid,llc_connecting
           FINISH_WITH retry
         CASE  llc_disconnecting
           IF    (port_flags(RP),OFF,port_insists),OR,(NOT,may_retry)
             SET   port_flags(RP),port_unanswered
             MOVE  port_state(RP),llc_gone
           ENDIF
         ENDSELECT
         ENDPROC

* The station in contact is to be polled. That is a retry if it owed us an answer, and it repeats
* REJ while a frame is missing, as often as the retries allow.
llc_time_out PROC LEAF
         IC    R3(0),link_flags(RP)
         SET   link_flags(RP),poll_unanswered
         IF    (R3(0),ON,gap_noted),AND,(R3(0),OFF,told_not_ready)
           IF    (llc_rejects(RP),LT,port_retry_limit(RP))
             ADD   llc_rejects(RP),1
             SET   link_flags(RP),reject_due
           ELSE
             RESET link_flags(RP),gap_noted
           ENDIF
         ENDIF
         FINISH_WITH retry,IF=(R3(0),ON,poll_unanswered)
         RETURN IF=(R3(0),ON,station_busy)
         FINISH_WITH retry,IF=(frames_ever_out(RP),NONZERO)
         ENDPROC

* A port for any station is free for the next.
llc_unbind PROC
         RETURN IF=(llc_station_sap(RP),ZERO)
         MOVE  llc_station_sap(RP),0
         STC   R1(0),answer_owed(RP)
         FREE_FIELD port_xid(RP)
         LA    R3,zero_mac
         FINISH_WITH llc_bind
         ENDPROC
