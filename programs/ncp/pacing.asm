* The two stages of pacing. The host asks the NCP for leave to send more, and the NCP asks the LU: in
* request m of every n. RLU is the LU, and R3 a FID1, which is kept.

* TRUE if the PIU is a request that must wait for the LU's pacing response. Changes only R1.
must_await_pacing PROC LEAF
         RETURN FALSE,IF=(lu_state(RLU),OFF,lu_awaits_pacing)
         RETURN FALSE,IF=(rh_kind(R3),ON,response)
         ENDPROC TRUE

* Count the PIU if it is paced, and set pacing_bit if it is to ask.
count_for_pacing PROC LEAF
         RETURN IF=(rh_kind(R3),ON,response)
         RETURN IF=(fid1_flags(R3),ON,expedited)
         IC    R5(0),lu_pacing_count(RLU)
         ARI   R5(0),1
         IF    (R5(0),EQ,lu_pacing_request(RLU))
           MOVE  pacing_bit(G),pacing
         ENDIF
         IF    (R5(0),EQ,lu_pacing_window(RLU))
           SET   lu_state(RLU),lu_awaits_pacing
           LRI   R5(0),0
         ENDIF
         STC   R5(0),lu_pacing_count(RLU)
         ENDPROC

apply_pacing_bit PROC LEAF
         IC    R1(0),rh_form(R3)
         NRI   R1(0),X'FF'-pacing
         IC    R1(1),pacing_bit(G)
         OCR   R1(0),R1(1)
         STC   R1(0),rh_form(R3)
         ENDPROC

* The host's request asks for a pacing response. That goes with the LU's own if one is sure to come.
answer_host_pacing PROC KEEP=(R3)
         IC    R5(0),rh_kind(R3)
         NRI   R5(0),only_in_chain
         IF    (R5(0),EQ,only_in_chain),AND,(rh_form(R3),ON,definite_response),AND,(rh_form(R3),OFF,exception)
           SET   lu_state(RLU),lu_owes_pacing
           RETURN
         ENDIF
         LRI   R1(0),response+only_in_chain
         CALL_WITH new_piu,0
         MOVE  rh_form(R3),pacing
         RESTORE R5,FROM=R3
         MOVE  fid1_destination(R3),fid1_origin(R5)
         MOVE  fid1_origin(R3),fid1_destination(R5)
         MOVE  fid1_sequence(R3),fid1_sequence(R5)
         CALL  send_piu
         ENDPROC

* The LU has given leave for another n requests. This and the next change only R1.
open_pacing_window PROC
         CALL  restart_pacing_count
         FINISH_WITH wake_lu
         ENDPROC

restart_pacing_count PROC LEAF
         RESET lu_state(RLU),lu_awaits_pacing
         MOVE  lu_pacing_count(RLU),0
         ENDPROC

* Begin pacing again, without what was waiting.
reset_pacing PROC KEEP=(R3)
         L     R3,lu_head(RLU)
         ST    0,lu_head(RLU)
         CALL  free_queue
         CALL  restart_pacing_count
         ENDPROC

* --- These change R3 ---

* Send what has been waiting and now may go. Changes RS.
release_paced_pius PROC
         LOOP
           L     R3,lu_head(RLU)
           RETURN IF=(Z)
           RETURN IF=(must_await_pacing)
           MOVE  lu_head(RLU),block_next(R3)
           L     RS,resource_parent(RLU)
           CALL  send_from_application
         ENDLOOP
         ENDPROC

* Give each request that waits a negative response.
refuse_paced_pius PROC
         WHILE (lu_head(RLU),NONZERO)
           DEQUEUE R3,lu_head(RLU)
           CALL_WITH refuse,link_failure
         ENDLOOP
         ENDPROC

* Free what waits for the LUs of the station RS.
discard_all_paced_pius PROC KEEP=(RLU)
         FOR_EACH RLU,station_lus(RS)
           L     R3,lu_head(RLU)
           ST    0,lu_head(RLU)
           CALL  free_queue
         NEXT  RLU
         ENDPROC
