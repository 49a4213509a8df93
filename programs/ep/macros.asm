* The emulation program's macros. They work in register 5.

         MACRO
&NAME    BNZ   &TARGET
&NAME    BZ    *+4
         B     &TARGET
         MEND

         MACRO
&NAME    BNE   &TARGET
&NAME    BNZ   &TARGET
         MEND

* Bits in a byte of the block
         MACRO
&NAME    TEST  &FIELD,&BITS
&NAME    IC    5(1),&FIELD.(7)
         TRM   5(1),&BITS
         MEND

         MACRO
&NAME    ON    &FIELD,&BITS
&NAME    IC    5(1),&FIELD.(7)
         ORI   5(1),&BITS
         STC   5(1),&FIELD.(7)
         MEND

         MACRO
&NAME    OFF   &FIELD,&BITS
&NAME    IC    5(1),&FIELD.(7)
         NRI   5(1),X'FF'-(&BITS)
         STC   5(1),&FIELD.(7)
         MEND

         MACRO
&NAME    PUT   &FIELD,&VALUE
&NAME    LRI   5(1),&VALUE
         STC   5(1),&FIELD.(7)
         MEND

* A branch of any length, on a condition of the structured macros
         MACRO
&NAME    GO_TO &TARGET,&IF=
&NAME    DS    0H
         BRANCH_IF %&SYSNDX,0,&IF
         BLG   &TARGET
%&SYSNDX
         MEND

* A register of the channel adapter whose address is in 5(0)
         MACRO
&NAME    CA    &REGISTER,&R
&NAME    LRI   5(1),&REGISTER
         IOH   &R,5
         MEND

* Runs a scanner command, which the events in &WATCH halt. See RUN.
         MACRO
&NAME    SCAN  &COMMAND,&WATCH=0
&NAME    LA    1,&COMMAND*256+&WATCH
         BAL   6,RUN
         MEND

* Starts the block's timer, in tenths of a second, or with 0 stops it.
         MACRO
&NAME    TIME  &TENTHS
&NAME    LA    2,&TENTHS
         BAL   6,SETTIMER
         MEND

* An entry in a table of commands
         MACRO
&NAME    DOES  &CODE,&ROUTINE
&NAME    DC    AL1(&CODE),AL3(&ROUTINE)
         MEND
