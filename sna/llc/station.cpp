#include "sna/llc/station.hpp"

#include <fmt/format.h>

namespace emu3745::sna::llc {
namespace {

constexpr Byte xid_basic_format = 0x81;
constexpr Byte xid_types_1_and_2 = 0x03;
/// A station that is not SNA's may ignore a null XID and yet take SABME.
constexpr unsigned optional_xid_retries = 1;

/// Two bytes long, with the largest frame for the bridges to lower.
constexpr std::array<Byte, 2> all_routes_explorer = {0x82, 0x70};
/// By bits 1 to 3 of the routing field's second byte.
constexpr std::array<std::size_t, 8> largest_on_route = {516,  1500,  2052,  4472,
                                                         8144, 11407, 17800, 17800};

}  // namespace

Station::Station(Scheduler& scheduler, Tracer& tracer, LanPort& port, std::string name,
                 const LinkAddresses& addresses, const Parameters& parameters, LinkUser& user)
    : tracer_(tracer),
      port_(port),
      name_(std::move(name)),
      addresses_(addresses),
      parameters_(parameters),
      user_(user),
      drops_(tracer, name_),
      connection_(scheduler, parameters_, *this, user),
      timer_(scheduler, [this] { on_timeout(); }) {
  port_.on_input([this](LanInput&& input) {
    if (const auto* frame = std::get_if<LanFrame>(&input)) receive(frame->bytes);
    if (const auto* inserted = std::get_if<LanInserted>(&input); inserted && inserted->duplicate) {
      tracer_.notice(name_, "another station has the address " + to_hex(addresses_.mac));
    }
  });
  port_.send(LanInsert{addresses_.mac});
}

Station::~Station() {
  if (partner_ && state_ == State::up) {
    transmit_to(*partner_, addresses_.sap, {.type = Type::disc, .poll_final = true});
  }
  port_.on_input({});
  port_.send(LanRemove{});
}

bool Station::send(Bytes piu) {
  if (up() && piu.size() > longest_piu()) {
    // The link ends as an event, so that the sender is not reset in the middle of sending.
    oversize_ = piu.size();
    timer_.start({});
  }
  return oversize_ == 0 && connection_.send(std::move(piu));
}

void Station::answer_xid(Bytes xid) {
  own_xid_ = std::move(xid);
  if (const std::optional<bool> polled = std::exchange(xid_owed_, std::nullopt)) {
    transmit({.type = Type::xid, .response = true, .poll_final = *polled, .data = own_xid_});
  }
}

void Station::answer_connect(bool accept) {
  const std::optional<bool> polled = std::exchange(sabme_owed_, std::nullopt);
  if (!polled) return;
  transmit({.type = accept ? Type::ua : Type::dm, .response = true, .poll_final = *polled});
  if (accept) go_up(false);
}

void Station::exchange_xid(Bytes xid, XidHandler on_answer) {
  own_xid_ = std::move(xid);
  on_xid_answer_ = std::move(on_answer);
  if (state_ == State::idle) advance();
  if (up()) transmit({.type = Type::xid, .poll_final = true, .data = own_xid_});
}

void Station::connect() {
  if (up()) return;
  connecting_ = true;
  if (state_ == State::idle) advance();
}

void Station::receive(ByteView frame) {
  const std::optional<MacAddress> to = lan::destination_of(frame, port_.medium());
  const bool to_all = to == lan::broadcast || to == lan::ring_broadcast;
  if (to != addresses_.mac && !to_all) return;
  // A station that has its NIC's own address sees the host's IP too.
  if (port_.medium() == LanMedium::ethernet && lan::is_ethernet_v2(frame)) return;
  const std::optional<lan::LlcFrame> parsed = lan::parse_llc_frame(frame, port_.medium());
  std::optional<Pdu> pdu = parsed ? Pdu::parse(parsed->pdu) : std::nullopt;
  if (!parsed || !pdu || lan::is_group(parsed->source, port_.medium())) {
    if (!to_all) drops_.count("malformed LLC frame");
    return;
  }
  const Partner from{parsed->source, pdu->ssap, lan::return_route(parsed->route)};
  if ((!pdu->response && answer_connectionless(from, *pdu)) || to_all) return;
  if (pdu->dsap != addresses_.sap) return drops_.count("frame for a SAP that is not open");

  if (is_partner(from)) {
    if (up() && pdu->is_numbered()) return connection_.receive(std::move(*pdu));
    if (up() && connection_.reject_if_invalid(*pdu)) return;
    if (state_ == State::disconnecting) return take_while_disconnecting(*pdu);
    if (state_ == State::rejecting && take_while_rejecting(from, *pdu)) return;
  }
  if (!pdu->response) return take_command(from, *pdu);
  if (pdu->type == Type::test && state_ == State::searching && from.mac == addresses_.remote_mac) {
    partner_ = Partner{from.mac, addresses_.remote_sap, from.route};
    return advance();
  }
  if (is_partner(from)) take_response(*pdu);
}

bool Station::answer_connectionless(const Partner& from, const Pdu& command) {
  if (command.dsap != null_sap && command.dsap != addresses_.sap) return false;
  if (command.type == Type::test) {
    respond(from, command, Type::test, command.data);
    return true;
  }
  const bool basic = !command.data.empty() && command.data[0] == xid_basic_format;
  if (command.type != Type::xid || (!basic && command.dsap != null_sap)) return false;
  const std::size_t receive_window = command.dsap == null_sap ? 0 : modulus - 1;
  respond(from, command, Type::xid,
          {xid_basic_format, xid_types_1_and_2, low_byte(receive_window << 1)});
  return true;
}

void Station::take_command(const Partner& from, const Pdu& command) {
  const bool welcome = may_become_partner(from);
  if (command.type == Type::sabme && welcome) return take_sabme(from, command);
  if (command.type == Type::xid) {
    if (!welcome) return drops_.count("XID from a station that is not the partner");
    if (!up()) {
      identified_ = !command.data.empty() || (identified_ && is_partner(from));
      partner_ = from;
    }
    xid_owed_ = command.poll_final;
    user_.on_xid(command.data);
    if (state_ == State::searching) advance();
    return;
  }
  if (command.type == Type::ui) return;
  if (is_partner(from) && command.type == Type::disc) {
    respond(from, command, up() ? Type::ua : Type::dm);
    if (up()) return leave(State::idle, "the partner disconnected");
    if (state_ == State::calling) leave(State::idle, "the partner refused the call");
    return sabme_owed_.reset();
  }
  // The partner may be up already, its UA having been lost.
  if (is_partner(from) && (state_ == State::calling || sabme_owed_)) return;
  if (command.poll_final || command.type == Type::sabme || command.type == Type::disc) {
    respond(from, command, Type::dm);
  }
}

void Station::take_sabme(const Partner& from, const Pdu& command) {
  if (up() && connection_.fresh()) {
    respond(from, command, Type::ua);
    return connection_.repeat();
  }
  if (up()) leave(State::idle, "the partner reset the link");
  partner_ = from;
  sabme_owed_ = command.poll_final;
  if (state_ == State::calling) return answer_connect(true);  // The two calls crossed.
  user_.on_connect_request();
}

void Station::take_while_disconnecting(const Pdu& pdu) {
  if (pdu.response) {
    if (pdu.type == Type::dm || (pdu.type == Type::ua && pdu.poll_final)) leave(State::idle, {});
  } else if (pdu.type == Type::disc || pdu.type == Type::sabme) {
    const bool crossed = pdu.type == Type::disc;
    transmit(
        {.type = crossed ? Type::ua : Type::dm, .response = true, .poll_final = pdu.poll_final});
    if (!crossed) leave(State::idle, {});
  }
}

bool Station::take_while_rejecting(const Partner& from, const Pdu& pdu) {
  if (pdu.response) {
    if (pdu.type == Type::dm) leave(State::idle, {});
    if (pdu.type == Type::frmr) leave(State::disconnecting, {});
  } else if (pdu.type == Type::sabme) {
    leave(State::idle, {});
    return false;
  } else if (pdu.type == Type::disc) {
    respond(from, pdu, Type::ua);
    leave(State::idle, {});
  } else if (pdu.type == Type::xid || pdu.type == Type::ui) {
    return false;  // These are no part of the connection.
  } else {
    respond(from, pdu, Type::frmr, rejection_);
    timer_.start(parameters_.t1);
  }
  return true;
}

void Station::take_response(const Pdu& response) {
  const Type type = response.type;
  if (type == Type::xid) {
    identified_ = true;
    if (const XidHandler handler = std::exchange(on_xid_answer_, {})) handler(response.data);
    if (state_ == State::identifying) advance();
  } else if (state_ == State::calling) {
    if (type == Type::ua && response.poll_final) go_up(true);
    if (type == Type::dm) leave(State::idle, "the partner refused the call");
  } else if (!up()) {
    if (type == Type::dm) sabme_owed_.reset();
  } else {
    // A stray UA would get FRMR from 802.2, but a LAN that duplicates frames makes them.
    if (type == Type::dm) leave(State::idle, "the partner is disconnected");
    if (type == Type::frmr) hang_up("the partner rejected a frame: FRMR " + to_hex(response.data));
  }
}

bool Station::is_partner(const Partner& other) const {
  return partner_ && partner_->mac == other.mac && partner_->sap == other.sap;
}

bool Station::may_become_partner(const Partner& other) const {
  if (addresses_.remote_mac) {
    return other.mac == addresses_.remote_mac && other.sap == addresses_.remote_sap;
  }
  return state_ == State::idle || is_partner(other);
}

void Station::advance() {
  if (!partner_) {
    if (addresses_.call && addresses_.remote_mac) enter(State::searching);
  } else if (on_xid_answer_ || (connecting_ && !identified_)) {
    enter(State::identifying);
  } else {
    enter(connecting_ ? State::calling : State::idle);
  }
}

void Station::enter(State state) {
  state_ = state;
  retries_ = 0;
  timer_.cancel();
  if (state == State::rejecting) return timer_.start(parameters_.t1);
  if (state != State::idle && state != State::up) send_command();
}

void Station::send_command() {
  timer_.start(parameters_.t1);
  if (state_ == State::searching) {
    Partner wanted{addresses_.remote_mac.value_or(MacAddress{}), null_sap};
    if (port_.medium() == LanMedium::token_ring && retries_ % 2 == 1) {
      wanted.route = to_bytes(all_routes_explorer);
    }
    transmit_to(wanted, addresses_.sap, {.type = Type::test, .poll_final = true});
  } else if (state_ == State::identifying) {
    transmit({.type = Type::xid, .poll_final = true, .data = own_xid_});
  } else if (state_ == State::rejecting) {
    transmit({.type = Type::frmr, .response = true, .data = rejection_});
  } else {
    transmit({.type = state_ == State::calling ? Type::sabme : Type::disc, .poll_final = true});
  }
}

void Station::on_timeout() {
  if (oversize_ != 0) {
    return hang_up(fmt::format("a PIU has {} bytes and the LAN carries {}; lower MAXDATA",
                               oversize_, longest_piu()));
  }
  if (state_ == State::identifying && connecting_ && retries_ >= optional_xid_retries) {
    return enter(State::calling);
  }
  if (retries_++ < parameters_.n2) return send_command();
  if (state_ == State::rejecting) return on_failure({});
  leave(State::idle, state_ == State::searching     ? "no answer to TEST"
                     : state_ == State::identifying ? "no answer to XID"
                     : state_ == State::calling     ? "no answer to SABME"
                                                    : "");
}

void Station::go_up(bool caller) {
  enter(State::up);
  connecting_ = false;
  sabme_owed_.reset();
  last_failure_.clear();
  if (partner_) tracer_.notice(name_, "link up with " + to_hex(partner_->mac));
  connection_.open(caller);
  user_.on_link_up();
}

void Station::hang_up(const std::string& cause) {
  if (state_ == State::disconnecting || state_ == State::rejecting) return;
  leave(up() || state_ == State::calling ? State::disconnecting : State::idle, up() ? cause : "");
}

void Station::on_failure(const std::string& cause) {
  transmit({.type = Type::disc, .poll_final = true});
  leave(State::idle, cause);
}

void Station::on_invalid_frame(Pdu frmr, const std::string& cause) {
  rejection_ = frmr.data;
  transmit(std::move(frmr));
  leave(State::rejecting, cause);
}

void Station::leave(State next, const std::string& cause) {
  const bool was_up = up();
  // A partner that stays away is reported once.
  if (!cause.empty() && std::exchange(last_failure_, cause) != cause) {
    tracer_.notice(name_, (was_up ? "link down: " : "call failed: ") + cause);
  }
  connection_.close();
  identified_ = connecting_ = false;
  oversize_ = 0;
  on_xid_answer_ = {};
  xid_owed_.reset();
  sabme_owed_.reset();
  if (next == State::idle) partner_.reset();
  enter(next);
  if (was_up) user_.on_link_down();
}

void Station::transmit(Pdu pdu) {
  if (partner_) transmit_to(*partner_, addresses_.sap, std::move(pdu));
}

void Station::transmit_to(const Partner& to, Byte ssap, Pdu pdu) {
  pdu.dsap = to.sap;
  pdu.ssap = ssap;
  const Bytes bytes = pdu.encode();
  if (port_.medium() == LanMedium::ethernet && bytes.size() > lan::longest_ethernet_data) {
    return drops_.count("XID too long for Ethernet");
  }
  port_.send(LanFrame{lan::make_llc_frame(
      {.destination = to.mac, .source = addresses_.mac, .route = to.route, .pdu = bytes},
      port_.medium())});
}

void Station::respond(const Partner& to, const Pdu& command, Type type, Bytes data) {
  transmit_to(
      to, command.dsap,
      {.type = type, .response = true, .poll_final = command.poll_final, .data = std::move(data)});
}

std::size_t Station::longest_piu() const {
  std::size_t frame = lan::longest_ethernet_data;
  if (port_.medium() == LanMedium::token_ring) {
    // Without a bridge on the way, the largest-frame bits say nothing.
    const bool bridged = partner_ && partner_->route.size() > all_routes_explorer.size();
    frame = bridged ? largest_on_route[partner_->route[1] >> 4 & 7] : largest_on_route.back();
  }
  return frame - information_header_length;
}

}  // namespace emu3745::sna::llc
