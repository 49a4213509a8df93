* SNA's formats and codes. A PIU is a block whose first buffer has all its headers, with the RH in
* the same place whatever the TH.

piu                   DSECT
                      DS    XL(block_headers)
piu_units             DS    X       of the host's that it will fill
                      DS    X
fid1_start            DS    0H
fid1_flags            DS    X
fid_bits              EQU   X'F0'
format_1              EQU   X'10'
format_2              EQU   X'20'
format_3              EQU   X'30'
begins_biu            EQU   X'08'
ends_biu              EQU   X'04'
whole_biu             EQU   begins_biu+ends_biu
expedited             EQU   X'01'
                      DS    X
fid1_destination      DS    H
fid1_origin           DS    H
fid1_sequence         DS    H
fid1_count            DS    H
rh_start              DS    0H
rh_kind               DS    X
response              EQU   X'80'
category              EQU   X'60'
network_control       EQU   X'20'
data_flow_control     EQU   X'40'
session_control       EQU   X'60'
formatted             EQU   X'08'
sense_included        EQU   X'04'
only_in_chain         EQU   X'03'
rh_form               DS    X       of the response that is wanted, or given
definite_response     EQU   X'A0'   either of the two
exception             EQU   X'10'
retry_indicator       EQU   X'08'   of the first SNA: carry it out again
pacing                EQU   X'01'
rh_brackets           DS    X
ru                    DS    0X
ru_code               DS    X       of a request that is not FMD
ru_type               DS    X       of ACTPU and ACTLU
cold                  EQU   1
erp                   EQU   2
ru_profile            DS    X
                      DS    X
ru_code_after_sense   DS    X

* The RU of a network service
                      ORG   ru+1
ns_request            DS    0H
ns_category           DS    X
ns_bsc_and_start_stop EQU   0
ns_configuration      EQU   2
ns_maintenance        EQU   3
ns_code               DS    X
ns_address            DS    H
ns_data               DS    0X

                      ORG   fid1_origin     which is block_data
fid2_start            DS    0H
fid2_flags            DS    X
                      DS    X
fid2_addresses        DS    0H
fid2_destination      DS    X
fid2_origin           DS    X
fid2_sequence         DS    H

                      ORG   rh_start-2
fid3_start            DS    0H
fid3_flags            DS    X
fid3_session          DS    X
session_of_application EQU  X'80'
session_of_lu         EQU   X'40'
session_address       EQU   X'3F'
                      CSECT

fid1_length           EQU   10
fid2_length           EQU   6
fid3_length           EQU   2
rh_length             EQU   3
sense_bytes           EQU   4
ns_header_length      EQU   3
ns_length             EQU   ns_header_length+2  with the address
network_service       EQU   X'01'   the first byte of its header
name_length           EQU   8

* A host's address in a FID2
local_sscp            EQU   0
local_application     EQU   1

* Session control and network control
code_shutdown_complete EQU  X'07'
code_actlu            EQU   X'0D'
code_dactlu           EQU   X'0E'
code_actpu            EQU   X'11'
code_dactpu           EQU   X'12'
code_bind             EQU   X'31'
code_unbind           EQU   X'32'
code_initialized      EQU   X'50'
code_sdt              EQU   X'A0'
code_clear            EQU   X'A1'

* Configuration services
code_contact          EQU   X'01'
code_discontact       EQU   X'02'
code_ipl_init         EQU   X'03'
code_ipl_text         EQU   X'04'
code_ipl_final        EQU   X'05'
code_dump_init        EQU   X'06'
code_dump_text        EQU   X'07'
code_dump_final       EQU   X'08'
code_power_off        EQU   X'09'
code_actlink          EQU   X'0A'
code_dactlink         EQU   X'0B'
code_connout          EQU   X'0E'
code_abconn           EQU   X'0F'
code_setcv            EQU   X'11'
code_entering_slowdown EQU  X'14'
code_exiting_slowdown EQU   X'15'
code_actconnin        EQU   X'16'
code_dactconnin       EQU   X'17'
code_abconnout        EQU   X'18'
code_ana              EQU   X'19'
code_fna              EQU   X'1A'
code_contacted        EQU   X'80'
code_inop             EQU   X'81'
code_reqcont          EQU   X'84'

* Maintenance services
code_recms            EQU   X'81'

* Sense codes
resource_unavailable  EQU   X'0801'
session_limit         EQU   X'0805'
resource_unknown      EQU   X'0806'
mode_inconsistent     EQU   X'0809'
procedure_unsupported EQU   X'080C'
resource_insufficient EQU   X'0812'
session_not_begun     EQU   X'0814'
function_active       EQU   X'0815'
function_inactive     EQU   X'0816'
link_not_active       EQU   X'0817'
procedure_in_process  EQU   X'0818'
out_of_order          EQU   X'081A'
vector_error          EQU   X'0820'
bad_session_parameters EQU  X'0821'
wrong_ru_length       EQU   X'1002'
function_unsupported  EQU   X'1003'
category_unsupported  EQU   X'1007'
wrong_sequence        EQU   X'2001'
data_traffic_reset    EQU   X'2005'
pacing_unsupported    EQU   X'4008'
path_error            EQU   X'8000'
link_failure          EQU   X'8002'
unknown_destination   EQU   X'8004'
no_session            EQU   X'8005'
segmenting_error      EQU   X'8007'
piu_too_long          EQU   X'800A'
contact_lost          EQU   X'800D'

* What a service's routine returns in R1, if not a sense code
carried_out           EQU   0       the request is to get a positive response
taken_over            EQU   1       the routine has kept the request, or disposed of it
