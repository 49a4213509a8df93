* What lines and LANs have in common: opening, failing and closing. RL is the medium.
*
* The drivers call these routines of the program's, which keep RL and may change RP:
*   medium_up    it is running
*   medium_down  it has failed, or could not be started. Its ports' port_down follows. Unless the
*                program closes it, it is tried again
*   medium_gone  it has been closed, and its block is about to be freed

* Put the medium among those that are ticked.
medium_enlist PROC LEAF
         MOVE  medium_next(RL),open_media(G)
         ST    RL,open_media(G)
         ENDPROC

* Stop the medium, whatever it is doing. Its ports' port_gone and then medium_gone follow, perhaps
* at once. Changes RP.
medium_close PROC
         RETURN IF=(medium_closing(RL),NONZERO)
         MOVE  medium_closing(RL),1
         DRIVE driver_close
         ENDPROC

* The adapter has let go of the closing medium. Changes RP.
medium_release PROC
         LOOP
           L     RP,medium_turn(RL)
           LEAVE IF=(Z)
           CALL  port_detach
         ENDLOOP
         L     R3,medium_next(RL)
         IF    (next_to_tick(G),EQ,RL)
           ST    R3,next_to_tick(G)
         ENDIF
         L     R5,open_media(G)
         IF    (R5,EQ,RL)
           ST    R3,open_media(G)
         ELSE
           WHILE (medium_next(R5),NE,RL)
             L     R5,medium_next(R5)
           ENDLOOP
           ST    R3,medium_next(R5)
         ENDIF
         CALL  vector_entry
         ST    0,0(R5)
         ST    0,4(R5)
         L     R3,medium_chain(RL)
         CALL  release_chain
         FINISH_WITH medium_gone
         ENDPROC

* The medium has failed, and every station on it is lost. The driver has already set its state.
* Changes RP.
medium_lost PROC
         CALL  medium_down
         FOR_EACH_PORT
           CALL  forget_station
           LA    R1,lost_medium
           CALL  port_down
           CALL  wake_port         it may have been waiting to close
         NEXT_PORT
         ENDPROC

* Return in R5 the medium's entry in the line vector table, and in R1 its offset. Keeps R3.
vector_entry PROC LEAF
         LH    R1,medium_number(RL)
         FINISH_WITH vector_entry_of_number
         ENDPROC

* The same for the line or LAN numbered R1.
vector_entry_of_number PROC LEAF
         SHIFT_LEFT R1,3
         ADDRESS R5,line_vector_table,R1
         ENDPROC

* An adapter has filled the medium's chain from block_data to the buffer R5, which has R1(1) bytes
* left. Return that as a block in R3.
medium_take_block PROC
         LRI   R1(0),data_offset
         L     R3,medium_chain(RL)
         CALL  cut_block
         ST    R1,medium_chain(RL)
         ENDPROC
