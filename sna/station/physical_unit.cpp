#include "sna/station/physical_unit.hpp"

#include <algorithm>
#include <utility>

#include "core/ebcdic.hpp"
#include "sna/piu/codes.hpp"

namespace emu3745::sna {
namespace {

constexpr Halfword sscp = 0;
constexpr Halfword pu_address = 0;
constexpr Byte cold_activation = 0x01;
constexpr Byte fm_0_ts_1 = 0x01;

// FID3 is the first byte of the other headers and a local session identifier, the LSID.
constexpr std::size_t fid2_size = 6;
constexpr std::size_t fid3_size = 2;
constexpr Byte header_flags = 0x0F;
constexpr Byte lsid_primary_lu = bit(0);
constexpr Byte lsid_lu = bit(1);
constexpr Byte lsid_element = 0x7F;

/// Empty if it is not FID3. The boundary node keeps the sequence numbers.
Bytes fid2_of(ByteView fid3) {
  if (fid3.size() < fid3_size || fid3[0] >> 4 != 3) return {};
  Bytes fid2{low_byte(0x20 | (fid3[0] & header_flags)), 0};
  append_halfword(fid2, make_halfword(fid3[1] & lsid_element, (fid3[1] & lsid_primary_lu) >> 7));
  append_halfword(fid2, 0);
  append(fid2, fid3.subspan(fid3_size));
  return fid2;
}

Bytes fid3_of(const Piu& piu) {
  const Bytes fid2 = piu.encode();
  Bytes fid3{low_byte(0x30 | (fid2[0] & header_flags)),
             low_byte(piu.th.origin | (piu.th.destination == sscp ? 0 : lsid_primary_lu))};
  append(fid3, ByteView(fid2).subspan(fid2_size));
  return fid3;
}

}  // namespace

void PhysicalUnit::on_xid(ByteView /*xid*/) {
  Bytes xid{options_.type, 0};  // Format 0
  append_fullword(xid, options_.node_id);
  link_->answer_xid(std::move(xid));
}

void PhysicalUnit::on_link_down() {
  deactivate();
  reassemblers_.clear();
  waiting_.clear();
  link_->set_busy(false);
}

void PhysicalUnit::on_piu(Bytes bytes) {
  std::optional<Piu> piu = Piu::parse(options_.type == 1 ? fid2_of(bytes) : bytes);
  if (!piu || piu->th.fid != 2) return malformed_.count();
  Reassembler& reassembler = reassemblers_[piu->th.destination];
  const std::uint64_t errors = reassembler.errors();
  piu = reassembler.add(std::move(*piu));
  if (reassembler.errors() != errors) malformed_.count();
  if (!piu) return;

  if (options_.any_local_address) follow_activation(*piu);
  const auto lu = lus_.find(piu->th.destination);
  if (piu->th.destination == pu_address) {
    if (!piu->is_response()) take_pu_request(*piu);
  } else if (lu == lus_.end()) {
    respond(*piu, sense::unrecognized_destination);
  } else if (!active_ && options_.type != 1) {  // An NCP may answer a terminal's ACTPU itself
    respond(*piu, sense::pu_not_active);
  } else {
    lu->second->receive(*piu);
  }
}

Halfword PhysicalUnit::element(Byte local_address) const {
  return options_.type == 1 ? lsid_lu | local_address : local_address;
}

void PhysicalUnit::follow_activation(const Piu& request) {
  const Halfword wanted = request.th.destination;
  const bool is_lu = options_.type == 1 ? (wanted & lsid_lu) != 0 : wanted != pu_address;
  if (!is_lu || !request.is_request(rh::sc, request::actlu) || lus_.size() != 1) return;
  LogicalUnit* lu = lus_.begin()->second;
  if (lu->active()) return;
  lu->element_ = wanted;
  lus_ = {{wanted, lu}};
}

void PhysicalUnit::on_acknowledged() {
  transmit_waiting();
  for (LogicalUnit* lu : std::exchange(senders_, {})) {
    lu->request_under_way() ? senders_.push_back(lu) : lu->on_delivery();
  }
}

void PhysicalUnit::take_pu_request(const Piu& request) {
  if (request.th.origin != sscp) return respond(request, sense::invalid_address_combination);
  if (request.is_request(rh::sc, request::actpu)) {
    deactivate();
    active_ = true;
    Bytes more{cold_activation};
    append(more, to_ebcdic("        "));  // No load module's name
    respond(request, 0, more);
  } else if (request.is_request(rh::sc, request::dactpu)) {
    deactivate();
    respond(request, 0);
  } else {
    respond(request, active_ ? sense::function_not_supported : sense::pu_not_active);
  }
}

void PhysicalUnit::deactivate() {
  active_ = false;
  for (const auto& entry : lus_) entry.second->deactivate();
}

void PhysicalUnit::respond(const Piu& request, Sense sense, ByteView more) {
  if (const auto response = response_if_wanted(request, sense, more)) send(*response);
}

void PhysicalUnit::send(const Piu& piu) {
  const bool is_fid3 = options_.type == 1;
  const std::size_t longest = options_.longest_piu + (is_fid3 ? fid2_size - fid3_size : 0);
  for (const Piu& segment : segments_of(piu, longest)) {
    waiting_.push_back(is_fid3 ? fid3_of(segment) : segment.encode());
    ++sent_;
  }
  transmit_waiting();
}

void PhysicalUnit::transmit_waiting() {
  while (!waiting_.empty() && link_->send(waiting_.front())) waiting_.pop_front();
  link_->set_busy(congested());
}

LogicalUnit::LogicalUnit(PhysicalUnit& pu, Byte address)
    : pu_(pu),
      address_(address),
      element_(pu.element(address)),
      normal_flow_([this](const Piu& piu) { send_request(piu); }) {
  pu_.lus_[element_] = this;
}

LogicalUnit::~LogicalUnit() {
  pu_.lus_.erase(element_);
  std::erase(pu_.senders_, this);
}

void LogicalUnit::open_window() {
  if (const std::optional<Piu> response = std::exchange(pacing_response_, {})) pu_.send(*response);
}

void LogicalUnit::send_to_sscp(Rh indicators, ByteView ru) {
  Piu request{header_to(sscp), indicators | rh::only_in_chain, to_bytes(ru)};
  request.th.sequence = ++sscp_identifier_;
  send_request(request);
}

void LogicalUnit::send_expedited(ByteView ru) {
  Piu request{header_to(primary_), rh::dfc | rh::command, to_bytes(ru)};
  request.th.expedited = true;
  request.th.sequence = ++expedited_identifier_;
  send_request(request);
}

void LogicalUnit::send_request(const Piu& request) {
  pu_.send(request);
  last_request_ = pu_.sent_;
  if (std::ranges::count(pu_.senders_, this) == 0) pu_.senders_.push_back(this);
}

Th LogicalUnit::header_to(Halfword destination) const {
  return {.fid = 2, .destination = destination, .origin = element_};
}

void LogicalUnit::receive(const Piu& piu) {
  const bool in_session = bound() && piu.th.origin == primary_;
  if (piu.is_response()) {
    if (piu.th.origin == sscp && active()) return on_sscp_response(piu);
    if (!in_session) return;
    normal_flow_.take_response(piu);
    if (!piu.is_isolated_pacing()) on_response(piu);
    return;
  }
  if (piu.th.origin == sscp) return take_from_sscp(piu);
  if (!active()) return respond(piu, sense::lu_not_active);
  if (piu.is_request(rh::sc, request::bind)) return take_bind(piu);
  // An UNBIND with no session has nothing left to do, and is accepted.
  if (!bound() && piu.is_request(rh::sc, request::unbind)) return respond(piu);
  if (!in_session) return respond(piu, sense::no_session);
  if (piu.category() == rh::sc) return take_session_control(piu);
  if (piu.category() == rh::nc) return respond(piu, sense::category_not_supported);

  if (piu.has(rh::pacing) && !piu.th.expedited) pacing_response_ = isolated_pacing_response(piu);
  if (!holds_window() || !in_traffic()) open_window();
  if (!in_traffic()) return respond(piu, sense::data_traffic_reset);
  on_request(piu);
}

void LogicalUnit::take_from_sscp(const Piu& request) {
  if (request.is_request(rh::sc, request::actlu)) {
    deactivate();
    state_ = State::active;
    sscp_identifier_ = 0;
    Bytes more{cold_activation, fm_0_ts_1};
    append(more, activation_data());
    pu_.respond(request, 0, more);
    on_activation(true);
  } else if (request.is_request(rh::sc, request::dactlu)) {
    deactivate();
    respond(request);
  } else if (!active()) {
    respond(request, sense::lu_not_active);
  } else if (request.category() == rh::fmd) {
    on_sscp_request(request);
  } else {
    respond(request, request.category() == rh::sc ? sense::function_not_supported
                                                  : sense::category_not_supported);
  }
}

void LogicalUnit::take_bind(const Piu& request) {
  if (bound()) {
    const bool again = request.th.origin == primary_;
    return respond(request, again ? sense::function_active : sense::session_limit_exceeded);
  }
  std::optional<Bind> bind = Bind::parse(request.ru);
  if (!bind) return respond(request, sense::invalid_session_parameters);
  const Sense refusal = check_bind(*bind);
  respond(request, refusal);
  if (refusal != 0) return;
  bind_ = std::move(*bind);
  primary_ = request.th.origin;
  expedited_identifier_ = 0;
  reset_traffic();
  on_bound();
}

void LogicalUnit::take_session_control(const Piu& request) {
  switch (request.request_code()) {
    case request::sdt:
      if (in_traffic()) return respond(request, sense::data_traffic_not_reset);
      state_ = State::traffic;
      respond(request);
      return on_traffic_started();
    case request::clear: reset_traffic(); break;
    case request::unbind:
      unbind(request.ru.size() > 1 ? request.ru[1] : unbind_type::normal);
      break;
    default: return respond(request, sense::function_not_supported);
  }
  respond(request);
}

void LogicalUnit::reset_traffic() {
  state_ = State::bound;
  pacing_response_.reset();
  normal_flow_.reset(header_to(primary_), bind_.secondary);
  on_traffic_reset();
}

void LogicalUnit::unbind(Byte type) {
  reset_traffic();
  state_ = State::active;
  on_unbound(type);
}

void LogicalUnit::deactivate() {
  if (bound()) unbind(unbind_type::normal);
  if (std::exchange(state_, State::inactive) != State::inactive) on_activation(false);
}

}  // namespace emu3745::sna
