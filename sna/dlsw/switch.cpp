#include "sna/dlsw/switch.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "sna/dlsw/capabilities.hpp"
#include "sna/dlsw/circuit.hpp"

namespace emu3745::sna::dlsw {

bool Switch::broadcast(const Message& message) {
  bool sent = false;
  for (Peer* peer : peers_) {
    if (!peer->ready()) continue;
    Message addressed = message;
    addressed.to.transport = peer->transport_id();
    peer->send(addressed);
    sent = true;
  }
  return sent;
}

void Switch::dispatch(Peer& peer, Message&& message) {
  if (message.type == Type::canureach) {
    // A repeated start belongs to the circuit that it started, whichever other is free.
    for (Circuit* circuit : circuits_) {
      if (circuit->take_repeated_start(peer, message)) return;
    }
    for (Circuit* circuit : circuits_) {
      if (circuit->take_canureach(peer, message)) return;
    }
    return;
  }
  if (message.type != Type::icanreach && !message.needs_circuit()) {
    return peer.drops().count("message of a type that SNA circuits do not use");
  }
  for (Circuit* circuit : circuits_) {
    if (circuit->is_addressed(peer, message)) return circuit->receive(peer, std::move(message));
  }
  if (!message.explorer) peer.turn_away(message);
}

Peer::Peer(Switch& owner, const std::string& name, Send send)
    : switch_(owner),
      name_("DLSw peer " + name),
      send_(std::move(send)),
      drops_(owner.tracer(), name_) {
  switch_.peers_.push_back(this);
}

Peer::~Peer() {
  std::erase(switch_.peers_, this);
  for (Circuit* circuit : switch_.circuits_) circuit->lose(*this);
}

void Peer::open(bool one_connection) {
  send(
      {.type = Type::cap_exchange, .data = capabilities_request(switch_.window(), one_connection)});
  if (window_ != 0) answer_capabilities(Capabilities{}.response());
}

void Peer::remember(Message halt) {
  if (ended_.size() == most_remembered) ended_.pop_front();
  ended_.push_back(std::move(halt));
}

void Peer::turn_away(const Message& message) {
  const Type type = message.type;
  const auto ended = std::ranges::find_if(
      ended_, [&message](const Message& halt) { return halt.from.same_circuit_id(message.to); });
  const bool known = ended != ended_.end();
  if (known && ended->type == Type::halt_dl && type != Type::icanreach) {
    // DISCONNECT_PENDING (5.2.10): what was on its way is no fault.
    if (type == Type::halt_dl) send(message.reply(Type::dl_halted));
    if (type == Type::dl_halted || type == Type::halt_dl_noack) ended->type = Type::halt_dl_noack;
    return;
  }
  if (type == Type::halt_dl_noack) return;
  // A short header does not say what the sender calls the circuit.
  send(known && message.has_short_header() ? *ended : message.reply(Type::halt_dl_noack));
}

std::optional<std::string> Peer::receive(MessageReader& stream, ByteView bytes) {
  stream.add(bytes);
  while (std::optional<Message> message = stream.next()) {
    if (message->type == Type::keepalive) continue;
    if (message->from.transport != 0) transport_id_ = message->from.transport;
    if (message->type == Type::cap_exchange) {
      if (auto failure = take_capabilities(*message)) return failure;
    } else if (window_ != 0) {
      switch_.dispatch(*this, std::move(*message));
    } else {
      drops_.count("message before the capabilities exchange");
    }
  }
  for (std::size_t n = stream.take_malformed(); n > 0; --n) drops_.count("malformed message");
  if (!stream.lost()) return std::nullopt;
  drops_.count("malformed message");
  return "it sent something that is not DLSw";
}

std::optional<std::string> Peer::take_capabilities(const Message& message) {
  const bool was_ready = ready();
  const Capabilities capabilities = Capabilities::parse(message.data, window_ == 0);
  if (capabilities.kind == Capabilities::Kind::refused) {
    return fmt::format("it refused our capabilities with reason {:04X}", capabilities.error);
  }
  if (capabilities.kind == Capabilities::Kind::accepted) {
    accepted_ = true;
  } else {
    // After a refusal it is for the peer to close (RFC 2166, appendix, 7.7).
    answer_capabilities(capabilities.response());
    if (window_ == 0 && capabilities.error != 0) {
      refusal_ = fmt::format("its capabilities are faulty, with reason {:04X}", capabilities.error);
    } else if (window_ == 0) {
      // A later request cannot change these (7.4).
      window_ = capabilities.window.value_or(0);
      one_connection_ = capabilities.one_connection;
      refusal_.clear();
    }
  }
  if (ready() && !was_ready) {
    last_failure_.clear();
    switch_.tracer().notice(name_, "connected");
  }
  return std::nullopt;
}

void Peer::answer_capabilities(Bytes response) {
  send({.type = Type::cap_exchange,
        .to = {.transport = transport_id_},
        .from_origin = false,
        .data = std::move(response)});
}

void Peer::close(const std::string& cause) {
  const std::string failure = refusal_.empty() ? cause : std::exchange(refusal_, {});
  // A peer that stays away is reported once.
  if (std::exchange(last_failure_, failure) != failure) {
    switch_.tracer().notice(name_, (ready() ? "lost: " : "not connected: ") + failure);
  }
  accepted_ = one_connection_ = false;
  window_ = 0;
  transport_id_ = 0;
  for (Circuit* circuit : switch_.circuits_) circuit->lose(*this);
  ended_.clear();
}

}  // namespace emu3745::sna::dlsw
