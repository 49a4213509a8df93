#include "sna/piu/codes.hpp"

#include <fmt/format.h>

namespace emu3745::sna {
namespace {

struct RequestName {
  Rh category;
  RequestCode code;
  std::string_view name;
};

constexpr RequestName request_names[] = {
    {rh::sc, request::actlu, "ACTLU"},
    {rh::sc, request::dactlu, "DACTLU"},
    {rh::sc, request::actpu, "ACTPU"},
    {rh::sc, request::dactpu, "DACTPU"},
    {rh::sc, request::actcdrm, "ACTCDRM"},
    {rh::sc, request::dactcdrm, "DACTCDRM"},
    {rh::sc, request::bind, "BIND"},
    {rh::sc, request::unbind, "UNBIND"},
    {rh::sc, request::sdt, "SDT"},
    {rh::sc, request::clear, "CLEAR"},
    {rh::sc, request::stsn, "STSN"},
    {rh::sc, request::rqr, "RQR"},
    {rh::sc, request::crv, "CRV"},
    {rh::dfc, request::lustat, "LUSTAT"},
    {rh::dfc, request::rtr, "RTR"},
    {rh::dfc, request::bis, "BIS"},
    {rh::dfc, request::sbi, "SBI"},
    {rh::dfc, request::qec, "QEC"},
    {rh::dfc, request::qc, "QC"},
    {rh::dfc, request::relq, "RELQ"},
    {rh::dfc, request::cancel, "CANCEL"},
    {rh::dfc, request::chase, "CHASE"},
    {rh::dfc, request::shutd, "SHUTD"},
    {rh::dfc, request::shutc, "SHUTC"},
    {rh::dfc, request::rshutd, "RSHUTD"},
    {rh::dfc, request::bid, "BID"},
    {rh::dfc, request::signal, "SIGNAL"},
    {rh::nc, request::lsa, "LSA"},
    {rh::nc, request::ansc, "ANSC"},
    {rh::nc, request::init_complete, "INIT-COMPLETE"},
    {rh::nc, request::switch_to_ncp, "SWITCH-TO-NCP"},
    {rh::nc, request::switch_to_ep, "SWITCH-TO-EP"},
    {rh::fmd, request::contact, "CONTACT"},
    {rh::fmd, request::discontact, "DISCONTACT"},
    {rh::fmd, request::iplinit, "IPLINIT"},
    {rh::fmd, request::ipltext, "IPLTEXT"},
    {rh::fmd, request::iplfinal, "IPLFINAL"},
    {rh::fmd, request::dumpinit, "DUMPINIT"},
    {rh::fmd, request::dumptext, "DUMPTEXT"},
    {rh::fmd, request::dumpfinal, "DUMPFINAL"},
    {rh::fmd, request::rpo, "RPO"},
    {rh::fmd, request::actlink, "ACTLINK"},
    {rh::fmd, request::dactlink, "DACTLINK"},
    {rh::fmd, request::connout, "CONNOUT"},
    {rh::fmd, request::abconn, "ABCONN"},
    {rh::fmd, request::setcv, "SETCV"},
    {rh::fmd, request::eslow, "ESLOW"},
    {rh::fmd, request::exslow, "EXSLOW"},
    {rh::fmd, request::actconnin, "ACTCONNIN"},
    {rh::fmd, request::dactconnin, "DACTCONNIN"},
    {rh::fmd, request::abconnout, "ABCONNOUT"},
    {rh::fmd, request::ana, "ANA"},
    {rh::fmd, request::fna, "FNA"},
    {rh::fmd, request::reqdiscont, "REQDISCONT"},
    {rh::fmd, request::contacted, "CONTACTED"},
    {rh::fmd, request::inop, "INOP"},
    {rh::fmd, request::reqcont, "REQCONT"},
    {rh::fmd, request::exectest, "EXECTEST"},
    {rh::fmd, request::acttrace, "ACTTRACE"},
    {rh::fmd, request::dacttrace, "DACTTRACE"},
    {rh::fmd, request::recms, "RECMS"},
    {rh::fmd, request::rectd, "RECTD"},
    {rh::fmd, request::rectrd, "RECTRD"},
    {rh::fmd, request::nspe, "NSPE"},
    {rh::fmd, request::init_self, "INIT-SELF"},
    {rh::fmd, request::term_self, "TERM-SELF"},
    {rh::fmd, request::reqms, "REQMS"},
    {rh::fmd, request::recfms, "RECFMS"},
    {rh::fmd, request::nmvt, "NMVT"},
    {rh::fmd, request::notify, "NOTIFY"},
};

constexpr std::pair<Sense, std::string_view> sense_names[] = {
    {sense::resource_not_available, "resource not available"},
    {sense::intervention_required, "intervention required"},
    {sense::session_limit_exceeded, "session limit exceeded"},
    {sense::resource_unknown, "resource unknown"},
    {sense::mode_inconsistency, "mode inconsistency"},
    {sense::permission_rejected, "permission rejected"},
    {sense::bracket_race_error, "bracket race error"},
    {sense::insufficient_resource, "insufficient resource"},
    {sense::bracket_bid_reject, "bracket bid reject"},
    {sense::bracket_bid_reject_rtr_forthcoming, "bracket bid reject, RTR forthcoming"},
    {sense::function_active, "function active"},
    {sense::function_inactive, "function inactive"},
    {sense::link_inactive, "link inactive"},
    {sense::receiver_in_transmit_mode, "receiver in transmit mode"},
    {sense::request_not_executable, "request not executable"},
    {sense::invalid_session_parameters, "invalid session parameters"},
    {sense::link_procedure_failure, "link procedure failure"},
    {sense::change_direction_required, "change direction required"},
    {sense::presentation_space_altered, "presentation space altered"},
    {sense::presentation_space_integrity_lost, "presentation space integrity lost"},
    {sense::lu_busy, "LU busy"},
    {sense::lu_component_disconnected, "LU component disconnected"},
    {sense::invalid_parameter, "invalid parameter"},
    {sense::permission_rejected_sscp_will_be_notified,
     "permission rejected, SSCP will be notified"},
    {sense::ru_data_error, "RU data error"},
    {sense::ru_length_error, "RU length error"},
    {sense::function_not_supported, "function not supported"},
    {sense::parameter_error, "parameter error"},
    {sense::category_not_supported, "category not supported"},
    {sense::invalid_fm_header, "invalid FM header"},
    {sense::sequence_number_error, "sequence number error"},
    {sense::chaining_error, "chaining error"},
    {sense::bracket_error, "bracket error"},
    {sense::direction_error, "direction error"},
    {sense::data_traffic_reset, "data traffic reset"},
    {sense::data_traffic_not_reset, "data traffic not reset"},
    {sense::bb_not_allowed, "BB not allowed"},
    {sense::link_failure, "link failure"},
    {sense::nau_inoperative, "NAU inoperative"},
    {sense::unrecognized_destination, "unrecognized destination"},
    {sense::no_session, "no session"},
    {sense::invalid_fid, "invalid FID"},
    {sense::segmenting_error, "segmenting error"},
    {sense::pu_not_active, "PU not active"},
    {sense::lu_not_active, "LU not active"},
    {sense::piu_too_long, "PIU too long"},
    {sense::dcf_error, "DCF error"},
    {sense::invalid_address_combination, "invalid address combination"},
};

std::string subject(const Piu& piu) {
  const RequestCode code = piu.request_code();
  const std::string_view name = request_name(piu.category(), code);
  if (!name.empty()) return std::string(name);
  if (piu.category() != rh::fmd) return fmt::format("request {:02X}", code);
  return piu.is_response() ? "data" : fmt::format("data, {} bytes", piu.body().size());
}

std::string indicators(const Piu& piu) {
  std::string text;
  if (piu.th.segment == Segment::first) text += " first segment";
  if (!piu.has(rh::begin_chain)) text += piu.has(rh::end_chain) ? " LIC" : " MIC";
  if ((piu.rh & rh::only_in_chain) == rh::begin_chain) text += " FIC";
  if (piu.has(rh::begin_bracket)) text += " BB";
  if (piu.has(rh::end_bracket)) text += " EB";
  if (piu.has(rh::change_direction)) text += " CD";
  if (piu.has(rh::pacing)) text += " PAC";
  return text.empty() ? text : "," + text;
}

}  // namespace

std::string_view request_name(Rh category, RequestCode code) {
  for (const RequestName& entry : request_names) {
    if (entry.category == category && entry.code == code) return entry.name;
  }
  return {};
}

std::string_view sense_name(Sense code) {
  for (const auto& [known, name] : sense_names) {
    if (known >> 16 == code >> 16) return name;
  }
  return {};
}

std::string summary(const Piu& piu) {
  if (!piu.th.begins_biu()) {
    return fmt::format("{} segment, {} bytes", piu.th.ends_biu() ? "last" : "middle",
                       piu.ru.size());
  }
  if (piu.is_isolated_pacing()) return "pacing response";
  std::string text = piu.is_negative() ? "-RSP " : piu.is_response() ? "+RSP " : "";
  text += subject(piu) + indicators(piu);
  if (piu.has(rh::sense_included)) {
    text += fmt::format(", sense {:08X}", piu.sense());
    const std::string_view name = sense_name(piu.sense());
    if (!name.empty()) text += fmt::format(" ({})", name);
  }
  return text;
}

}  // namespace emu3745::sna
