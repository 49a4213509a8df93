* The lines and LANs under the links. RK is the link. A line is open only while it is wanted, and is
* owned by its link. A LAN is opened at start-up for all its links.

* Changes RS and RK.
open_lans PROC
         FOR_EACH RK,all_links(G)
           CALL  join_lan,IF=(link_status(RK),ON,link_on_lan)
         NEXT  RK
         ENDPROC

* A LAN that is not there leaves the link without a medium. Changes RS.
join_lan PROC KEEP=(RK)
         L     R3,resource_entry(RK)
         LH    R1,gen_line(R3)
         IF    (NOT,find_lan)
           RESTORE RK
           LA    R5,largest_frame
           CALL  fit_to_medium
           L     R3,resource_entry(RK)
           LH    R1,gen_line(R3)
           ARI   R3(1),gen_own_mac
           CALL  lan_create
           RETURN IF=(R1,NONZERO)
         ENDIF
         RESTORE R3,FROM=RK
         ST    RL,link_medium(R3)
         ENDPROC

* TRUE if the link has a medium that can carry frames. Changes only R1.
medium_is_running PROC LEAF
         L     R1,link_medium(RK)
         RETURN FALSE,IF=(Z)
         RETURN FALSE,IF=(medium_state(R1),LT,medium_running)
         ENDPROC TRUE

* Make the line numbered R1 for the link, with frames of up to R5 bytes. TRUE if it could be, with the
* line in R3.
create_line PROC KEEP=(RK)
         SAVE  R5
         LR    R3,R1
         RETURN FALSE,IF=(R3,GE,first_hptss_line+hptss_lines)
         LR    R1,R3
         CALL  find_line
         RETURN FALSE,IF=(C)
         RETURN FALSE,IF=(NOT,pool_has_room)
         LR    R1,R3
         RESTORE R5
         CALL  line_create
         RETURN FALSE,IF=(R1,NONZERO)
         LR    R3,RL
         RESTORE R1,FROM=RK
         ST    R1,medium_owner(R3)
         ENDPROC TRUE

* Start the link's new line R3, which has R5 ticks to connect.
start_line PROC KEEP=(RS,RK)
         L     R1,resource_entry(RK)
         LR    RL,R3
         LR    R3,R1
         LOAD  R1,gen_reply_timeout(R3)
         CALL  line_start
         ENDPROC

* TRUE if the link's line is now being opened.
open_line PROC
         CALL  largest_on_link
         LR    R5,R1
         L     R3,resource_entry(RK)
         LH    R1,gen_line(R3)
         RETURN FALSE,IF=(NOT,create_line)
         ST    R3,link_medium(RK)
         MOVE  medium_driver(R3),sdlc_primary_driver
         IF    (resource_options(RK),ON,link_secondary)
           MOVE  medium_driver(R3),sdlc_secondary_driver
         ENDIF
         IF    (resource_options(RK),ON,link_duplex)
           SET   line_options(R3),line_duplex
         ENDIF
         LA    R5,generation_table
         IF    (resource_options(RK),OFF,link_switched)
           LH    R5,gen_enable_timeout(R5)
         ELSE
           SET   line_options(R3),line_switched
           IF    (link_digits(RK),NONZERO),AND,(NOT,link_has_autocall_unit)
             MOVE  line_digits(R3),link_digits(RK)
             MOVE  line_connect_command(R3),v25bis_call_command
           ENDIF
           LH    R5,gen_dial_timeout(R5)
         ENDIF
         CALL  start_line
         ENDPROC TRUE

* Changes only R1.
link_has_autocall_unit PROC LEAF
         L     R1,resource_entry(RK)
         LH    R1,gen_autocall_line(R1)
         NCR   R1(0),R1(1)
         RETURN FALSE,IF=(R1(0),EQ,not_cabled/256)
         ENDPROC TRUE

* TRUE if the link's autocall unit is now being told to dial.
open_autocall_unit PROC
         L     R3,resource_entry(RK)
         LH    R1,gen_autocall_line(R3)
         LA    R5,1
         RETURN FALSE,IF=(NOT,create_line)
         ST    R3,link_autocall(RK)
         MOVE  medium_driver(R3),autocall_driver
         MOVE  line_digits(R3),link_digits(RK)
         MOVE  line_connect_command(R3),dial_command
         LA    R5,generation_table
         LH    R5,gen_dial_timeout(R5)
         CALL  start_line
         ENDPROC TRUE

         DS    0F
autocall_driver DC A(do_nothing,do_nothing,line_tick,line_close)
         DC    A(autocall_mode,do_nothing,do_nothing,do_nothing)

autocall_mode PROC LEAF
         MOVE  mode_line_control(R3),control_autocall+prefix_length
         ENDPROC

* Have the link's lines closed, if it is not on a LAN. Changes only R1.
drop_lines PROC LEAF
         SET   link_status(RK),link_drops
         FINISH_WITH wake_link
         ENDPROC

* TRUE if the link has no line open. If it has, it is woken when they have been closed.
close_lines PROC
         RETURN TRUE,IF=(link_status(RK),ON,link_on_lan)
         L     R3,link_autocall(RK)
         CALL  close_line,IF=(C)
         L     R3,link_medium(RK)
         CALL  close_line,IF=(C)
         RETURN FALSE,IF=(link_autocall(RK),NONZERO)
         RETURN FALSE,IF=(link_medium(RK),NONZERO)
         ENDPROC TRUE

* Close the line R3.
close_line PROC KEEP=(RS,RK)
         LR    RL,R3
         CALL  medium_close
         ENDPROC

* --- What the drivers report. RL is the medium ---

medium_up PROC KEEP=(RL)
         LR    R3,RL
         L     RK,medium_owner(R3)
         IF    (C)
           CALL  wake_link
           RETURN IF=(link_autocall(RK),NE,R3)
           FINISH_WITH close_line  it has done its work
         ENDIF
         FOR_EACH RK,all_links(G)
           CALL  wake_link,IF=(link_medium(RK),EQ,R3)
         NEXT  RK
         ENDPROC

medium_down PROC KEEP=(RL)
         L     RK,medium_owner(RL)
         IF    (C)
           FINISH_WITH lose_call,IF=(resource_options(RK),ON,link_switched)
           FINISH_WITH fail_link,IF=(link_status(RK),OFF,link_toward_host)
           RETURN
         ENDIF
         FOR_EACH RK,all_links(G)
           RESTORE R3,FROM=RL
           IF    (link_medium(RK),EQ,R3),AND,(link_status(RK),OFF,link_toward_host)
             CALL  fail_link
           ENDIF
         NEXT  RK
         ENDPROC

medium_gone PROC KEEP=(RL)
         LR    R3,RL
         L     RK,medium_owner(R3)
         IF    (link_medium(RK),EQ,R3)
           ST    0,link_medium(RK)
         ELSE
           ST    0,link_autocall(RK)
         ENDIF
         CALL  wake_link
         ENDPROC
