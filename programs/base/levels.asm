* Levels 2 and 3. Level 3 masks level 2 while it works, so the two share everything without locks.

* One line adapter's status.
level2 PROC LEVEL
         LA    SP,level2_stack
         IN    R1,adapter_requests
         IF    (R1(0),ON,level2_on_bus1)
           IOHI  R1,get_line_id_bus1
         ELSEIF (R1(0),ON,level2_on_bus2)
           IOHI  R1,get_line_id_bus2
         ELSE
           OUTPUT control_2,reset_moss_level2
           RETURN
         ENDIF
         LA    R3,line_vector_table
         AR    R3,R1
         L     RL,0(R3)
         IF    (C)                 what Halt Immediate leaves falls in an unused entry
           L     R6,psa_routine(RL)
           BALR  R6,R6
           CALL  finish_work
         ENDIF

* Fast lines could keep level 3 out for ever. If it is waiting, it goes next and unmasks us.
         IN    R1,adapter_requests
         IF    (R1(1),OFF,level3_on_a_bus)
           IN    R1,ccu_requests
           RETURN IF=(R1(1),OFF,timer_request)
         ENDIF
         OUTPUT mask_levels,mask_level2
         OUT   R1,request_level3   in case the host withdraws its request
         ENDPROC

* The channel adapter and the interval timer.
level3 PROC LEVEL
         LA    SP,level3_stack
         IF    (channel_state(G),EQ,channel_writing),AND,(channel_gave_buffer)
           RETURN
         ENDIF
         OUTPUT mask_levels,mask_level2
         OUTPUT control_2,reset_level3_request+reset_moss_level3
         IF    (started(G),ZERO)
           MOVE  started(G),1
           CALL  program_start
         ENDIF
         IN    R1,adapter_requests
         CALL  channel_interrupt,IF=(R1(1),ON,level3_on_a_bus)
         IN    R1,ccu_requests
         IF    (R1(1),ON,timer_request)
           OUTPUT control_2,reset_timer
           CALL  tick
         ENDIF
         CALL  finish_work
         OUTPUT unmask_levels,mask_level2
         ENDPROC

* A tenth of a second has passed. Level 2 is let in between the media. Changes RP and RL.
tick PROC
         CALL  program_tick
         MOVE  next_to_tick(G),open_media(G)
         LOOP
           L     RL,next_to_tick(G)
           LEAVE IF=(Z)
           MOVE  next_to_tick(G),medium_next(RL)
           DRIVE driver_tick
           IN    R1,adapter_requests
           IF    (R1(0),ON,level2_on_bus1+level2_on_bus2)
             OUTPUT unmask_levels,mask_level2
             OUT   R1,mask_levels
           ENDIF
         ENDLOOP
         ENDPROC

* Kick the drivers of the ports that have been woken, and let the program take stock. A driver is
* thus never entered again from within itself. Changes RP and RL.
finish_work PROC
         LOOP
           LOOP
             L     RP,woken_ports(G)
             LEAVE IF=(Z)
             MOVE  woken_ports(G),port_next_woken(RP)
             RESET port_flags(RP),port_woken
             L     RL,port_medium(RP)
             IF    (C)
               DRIVE driver_kick
             ENDIF
           ENDLOOP
           CALL  program_review
         UNTIL (woken_ports(G),ZERO)
         ENDPROC

* For a table's entry that has nothing to do.
do_nothing PROC LEAF
         ENDPROC
