#include "sna/dlsw/circuit.hpp"

#include <fmt/format.h>

#include "sna/dlsw/largest_frame.hpp"

namespace emu3745::sna::dlsw {
namespace {

constexpr Byte any_sap = 0x00;
constexpr Fullword only_port = 1;

/// Those that may have a flow control byte (8.2).
bool carries_flow(Type type) {
  return type != Type::canureach && type != Type::halt_dl && type != Type::dl_halted &&
         type != Type::halt_dl_noack && type != Type::test_circuit_req &&
         type != Type::test_circuit_rsp;
}

/// Switches of version 2 give a reason (RFC 2166, 2).
std::string halt_cause(ByteView data) {
  switch (data.size() < 2 ? 0 : get_halfword(data, 0)) {
    case 3: return "the peer lost its link to the partner";
    case 4: return "the peer found a protocol error in the circuit";
    case 5: return "the peer's operator ended the circuit";
    default: return "the partner disconnected";
  }
}

}  // namespace

Circuit::Circuit(Switch& owner, std::string name, const LinkAddresses& addresses, LinkUser& user)
    : switch_(owner),
      name_(std::move(name)),
      addresses_(addresses),
      user_(user),
      timer_(owner.scheduler(), [this] { on_timeout(); }),
      pump_timer_(owner.scheduler(), [this] { pump(); }),
      local_{.mac = addresses.mac, .sap = addresses.sap, .port = only_port} {
  switch_.circuits_.push_back(this);
}

Circuit::~Circuit() {
  if (state_ > State::circuit_start) transmit(Type::halt_dl_noack);
  std::erase(switch_.circuits_, this);
}

bool Circuit::send(Bytes piu) {
  if (!up() || outbound_.size() >= queue_limit || oversize_ != 0) return false;
  pump_timer_.start_unless_running({});
  if (piu.size() > longest_piu_for(largest_frame_)) {
    // A caller that leaves the field zero may only have left it unset.
    if (origin_ || largest_frame_ != 0 || piu.size() > longest_data) {
      // The link ends as an event, so that the sender is not reset in the middle of sending.
      oversize_ = piu.size();
      return false;
    }
    if (!std::exchange(excess_reported_, true)) {
      switch_.tracer().notice(name_,
                              "the caller stated frames of 516 bytes and is sent longer ones; "
                              "lower MAXDATA if they are lost");
    }
  }
  outbound_.push_back(std::move(piu));
  return true;
}

void Circuit::set_busy(bool busy) {
  if (std::exchange(busy_, busy) && !busy) pump_timer_.start_unless_running({});
}

void Circuit::answer_xid(Bytes xid) {
  own_xid_ = std::move(xid);
  xid_held_ = state_ == State::circuit_pending;
  if (!xid_held_) send_owed_xid();
}

void Circuit::send_owed_xid() {
  const XidOwed owed = std::exchange(xid_owed_, XidOwed::none);
  // A station that has said what it is waits for CONTACT, and would take a null XID for a question.
  if (owed == XidOwed::any || (owed == XidOwed::unless_null && !own_xid_.empty())) {
    transmit(Type::xidframe, own_xid_);
  }
}

void Circuit::answer_connect(bool accept) {
  if (state_ != State::contact_pending) return;
  if (!accept) return halt({});
  transmit(Type::contacted);
  go_up();
}

void Circuit::exchange_xid(Bytes xid, XidHandler on_answer) {
  own_xid_ = std::move(xid);
  // A connected switch would drop a null XID (5.2.8).
  if (up() && own_xid_.empty() && !partner_xid_.empty()) return on_answer(Bytes(partner_xid_));
  on_xid_answer_ = std::move(on_answer);
  if (!up()) return advance();
  ++xids_unanswered_;
  transmit(Type::xidframe, own_xid_);
}

void Circuit::connect() {
  if (up()) return;
  connecting_ = true;
  advance();
}

void Circuit::advance() {
  if (state_ == State::disconnected) return explore();
  if (state_ != State::established) return;
  if (on_xid_answer_ || (connecting_ && !identified_)) {
    ++xids_unanswered_;
    transmit(Type::xidframe, own_xid_);
    await(State::identifying, xid_limit);
  } else if (connecting_) {
    transmit(Type::contact);
    await(State::connect_pending, contact_limit);
  }
}

void Circuit::explore() {
  if (!addresses_.call || !addresses_.remote_mac) return;
  local_.correlator = switch_.new_correlator();
  remote_ = {.mac = *addresses_.remote_mac, .sap = any_sap};
  if (switch_.broadcast({.type = Type::canureach,
                         .from = local_,
                         .to = remote_,
                         .explorer = true,
                         .largest_frame = size_negotiable | size_code_bits})) {
    await(State::exploring, start_limit);
  }
}

void Circuit::begin(Peer& peer, const End& remote, bool origin) {
  peer_ = &peer;
  remote_ = remote;
  origin_ = origin;
  ids_fixed_ = excess_reported_ = false;
  local_.correlator = switch_.new_correlator();
  pacing_ = Pacing(switch_.window(), peer.window());
  await(origin ? State::circuit_start : State::circuit_pending, start_limit);
  transmit(origin ? Type::canureach : Type::icanreach);
}

bool Circuit::joins(const Message& message) const {
  return message.to.same_station(local_) && message.from.same_station(remote_);
}

void Circuit::learn_ids(const End& remote) {
  if (ids_fixed_) return;
  remote_ = {remote_.mac, remote_.sap, remote.port, remote.correlator, remote.transport};
}

bool Circuit::take_repeated_start(const Peer& peer, const Message& message) {
  if (message.explorer || state_ < State::circuit_pending || !joins(message)) return false;
  if (peer_ != &peer) return true;
  learn_ids(message.from);
  // The peer may have forgotten the circuit. If so it answers this with HALT_DL_NOACK (3.3).
  if (!message.from.same_circuit_id(remote_)) transmit(Type::test_circuit_req);
  return true;
}

bool Circuit::take_canureach(Peer& peer, const Message& message) {
  const End& caller = message.from;
  if (message.to.mac != local_.mac) return false;
  if (message.to.sap != local_.sap && !(message.explorer && message.to.sap == any_sap))
    return false;
  if (addresses_.remote_mac && caller.mac != addresses_.remote_mac) return false;
  if (message.explorer) {
    peer.send(message.reply(Type::icanreach));
    return true;
  }
  if (addresses_.remote_mac && caller.sap != addresses_.remote_sap) return false;
  if (state_ == State::circuit_start) {
    // Of two starts that cross, the one from the higher address goes on.
    if (caller.mac < local_.mac) return true;
  } else if (peer_ != nullptr) {
    return false;
  }
  largest_frame_ = message.largest_frame & size_code_bits;
  begin(peer, caller, false);
  return true;
}

bool Circuit::is_addressed(const Peer& peer, const Message& message) const {
  if (message.explorer) {
    return state_ == State::exploring && message.to.same_station(local_) &&
           message.from.mac == remote_.mac;
  }
  if (peer_ != &peer) return false;
  if (message.type != Type::icanreach) return message.to.correlator == local_.correlator;
  // This need not have our circuit ID (3.3). A second one for another circuit is turned away.
  return origin_ && joins(message) && (!ids_fixed_ || message.from.same_circuit_id(remote_));
}

void Circuit::receive(Peer& peer, Message&& message) {
  if (state_ == State::exploring) {
    largest_frame_ = message.largest_frame & size_code_bits;
    return begin(
        peer, {.mac = remote_.mac, .sap = addresses_.remote_sap, .transport = peer.transport_id()},
        true);
  }
  if (!message.has_short_header()) learn_ids(message.from);
  // ICANREACH_cs counts only in CIRCUIT_START, where nothing else does.
  if ((message.type == Type::icanreach) != (state_ == State::circuit_start)) return;
  pacing_.take_flow_byte(message.flow);
  if (pacing_.was_reset()) transmit(Type::ifcm);
  pump_timer_.start_unless_running({});
  switch (message.type) {
    case Type::icanreach: return take_icanreach(message);
    case Type::reach_ack: return take_reach_ack();
    case Type::xidframe: return take_xid(message.data);
    case Type::contact: return take_contact();
    case Type::contacted:
      if (state_ == State::connect_pending) go_up();
      return;
    case Type::infoframe: return take_information(std::move(message.data));
    case Type::dgrmframe:
      pacing_.count_received();
      return peer.drops().count("UI frame, which no station here takes");
    case Type::enter_busy:
    case Type::exit_busy: peer_busy_ = up() && message.type == Type::enter_busy; return;
    case Type::restart_dl:
      // The tables answer it in fewer states, which would leave the peer waiting for good.
      if (state_ < State::established) return;
      transmit(Type::dl_restarted);
      return fall_back(State::established, "the partner reset the link");
    case Type::halt_dl: transmit(Type::dl_halted); [[fallthrough]];
    case Type::halt_dl_noack: return fall_back(State::disconnected, halt_cause(message.data));
    case Type::test_circuit_req: return transmit(Type::test_circuit_rsp);
    default: return;
  }
}

void Circuit::take_icanreach(const Message& message) {
  ids_fixed_ = true;
  largest_frame_ = std::min<Byte>(largest_frame_, message.largest_frame & size_code_bits);
  state_ = State::established;
  timer_.cancel();
  transmit(Type::reach_ack);
  advance();
}

void Circuit::take_reach_ack() {
  ids_fixed_ = true;
  if (state_ != State::circuit_pending) return;
  state_ = State::established;
  timer_.cancel();
  if (std::exchange(xid_held_, false)) send_owed_xid();
  advance();
}

void Circuit::take_xid(ByteView xid) {
  if (!xid.empty()) partner_xid_ = to_bytes(xid);
  if (xids_unanswered_ == 0) {
    if (state_ == State::connect_pending || state_ == State::contact_pending) return;
    identified_ = identified_ || !xid.empty();
    xid_owed_ = xid.empty() ? XidOwed::any : XidOwed::unless_null;
    return user_.on_xid(xid);
  }
  --xids_unanswered_;
  identified_ = true;
  if (const XidHandler handler = std::exchange(on_xid_answer_, {})) handler(xid);
  if (state_ != State::identifying) return;
  state_ = State::established;
  timer_.cancel();
  advance();
}

void Circuit::take_contact() {
  if (state_ >= State::contact_pending) return;
  // The tables have no way out when two of these cross.
  const bool crossed = state_ == State::connect_pending;
  await(State::contact_pending, contact_limit);
  if (crossed) return answer_connect(true);
  user_.on_connect_request();
}

void Circuit::take_information(Bytes piu) {
  pacing_.count_received();
  if (!up()) return;
  // Some switches do not count what they are granted, so there is room beyond the window.
  if (inbound_.size() >= 2 * switch_.window() + queue_limit) {
    return halt("the peer ignores flow control");
  }
  inbound_.push_back(std::move(piu));
  deliver();
}

void Circuit::await(State state, Duration limit) {
  state_ = state;
  timer_.start(limit);
}

void Circuit::on_timeout() {
  if (state_ != State::identifying) {
    return halt(state_ == State::exploring ? "no peer can reach the partner"
                                           : "the circuit was not completed");
  }
  // A host does not answer a station's XID, and the station may be no SNA station at all.
  state_ = State::established;
  identified_ = true;
  on_xid_answer_ = {};
  advance();
}

void Circuit::go_up() {
  state_ = State::connected;
  timer_.cancel();
  connecting_ = false;
  xids_unanswered_ = 0;
  last_failure_.clear();
  switch_.tracer().notice(name_, "link up with " + to_hex(remote_.mac) + " at " + peer_->name());
  user_.on_link_up();
}

void Circuit::deliver() {
  while (!busy_ && !inbound_.empty()) {
    Bytes piu = std::move(inbound_.front());
    inbound_.pop_front();
    user_.on_piu(std::move(piu));
  }
}

void Circuit::pump() {
  deliver();
  const std::size_t waiting = outbound_.size();
  for (; !outbound_.empty() && !peer_busy_ && pacing_.may_send(); outbound_.pop_front()) {
    pacing_.count_sent();
    transmit(Type::infoframe, std::move(outbound_.front()));
  }
  if (oversize_ != 0) {
    return halt(fmt::format("a PIU has {} bytes and the circuit carries {}; lower MAXDATA",
                            oversize_, longest_piu_for(largest_frame_)));
  }
  if (state_ >= State::established && pacing_.has_news(inbound_.size())) transmit(Type::ifcm);
  if (outbound_.size() < waiting) user_.on_acknowledged();
}

Message Circuit::addressed(Type type) const {
  return {.type = type,
          .from = local_,
          .to = remote_,
          .from_origin = origin_,
          .largest_frame = low_byte(largest_frame_ | (origin_ ? size_negotiable : 0))};
}

void Circuit::transmit(Type type, Bytes data) {
  Message message = addressed(type);
  if (carries_flow(type)) message.flow = pacing_.next_flow_byte(inbound_.size());
  message.data = std::move(data);
  peer_->send(message);
}

void Circuit::lose(const Peer& peer) {
  if (peer_ == &peer) fall_back(State::disconnected, "the DLSw peer is lost");
}

// The next circuit has another correlator, so only the Peer waits for DL_HALTED.
void Circuit::halt(const std::string& cause) {
  const bool established = state_ >= State::established;
  if (established) transmit(Type::halt_dl);
  fall_back(State::disconnected, cause, established);
}

void Circuit::fall_back(State next, const std::string& cause, bool halt_sent) {
  const bool was_up = up();
  if (!cause.empty() && std::exchange(last_failure_, cause) != cause) {
    switch_.tracer().notice(name_, (was_up ? "link down: " : "call failed: ") + cause);
  }
  state_ = next;
  if (next == State::disconnected && peer_ != nullptr) {
    std::exchange(peer_, nullptr)
        ->remember(addressed(halt_sent ? Type::halt_dl : Type::halt_dl_noack));
  }
  timer_.cancel();
  outbound_.clear();
  inbound_.clear();
  oversize_ = 0;
  connecting_ = identified_ = peer_busy_ = xid_held_ = false;
  partner_xid_.clear();
  on_xid_answer_ = {};
  xids_unanswered_ = 0;
  xid_owed_ = XidOwed::none;
  if (was_up) user_.on_link_down();
}

}  // namespace emu3745::sna::dlsw
