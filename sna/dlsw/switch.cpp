#include "sna/dlsw/switch.hpp"

#include <fmt/format.h>

#include "sna/dlsw/capabilities.hpp"
#include "sna/dlsw/circuit.hpp"

namespace emu3745::sna::dlsw {

bool Switch::broadcast(const Message& message) {
  bool sent = false;
  for (Peer* peer : peers_) {
    if (!peer->ready()) continue;
    peer->send(message);
    sent = true;
  }
  return sent;
}

void Switch::dispatch(Peer& peer, Message&& message) {
  const Type type = message.type;
  for (Circuit* circuit : circuits_) {
    if (type == Type::canureach) {
      if (circuit->take_canureach(peer, message)) return;
    } else if (circuit->is_addressed(peer, message)) {
      return circuit->receive(peer, std::move(message));
    }
  }
  // What was on its way when a circuit ended is no fault, but a peer that still believes in the
  // circuit is put right.
  if (type == Type::halt_dl) peer.send(message.reply(Type::dl_halted));
  if ((type == Type::icanreach && !message.explorer) || type == Type::reach_ack ||
      type == Type::xidframe || type == Type::contact || type == Type::contacted ||
      type == Type::restart_dl || type == Type::test_circuit_req) {
    peer.send(message.reply(Type::halt_dl_noack));
  }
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

void Peer::open() {
  send({.type = Type::cap_exchange, .data = capabilities_request(switch_.window())});
}

std::optional<std::string> Peer::receive(MessageReader& stream, ByteView bytes) {
  stream.add(bytes);
  while (std::optional<Message> message = stream.next()) {
    if (message->type == Type::keepalive) continue;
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
    send({.type = Type::cap_exchange, .from_origin = false, .data = capabilities.response()});
    if (capabilities.error != 0) {
      return fmt::format("its capabilities are faulty, with reason {:04X}", capabilities.error);
    }
    window_ = capabilities.window.value_or(window_);
  }
  if (ready() && !was_ready) {
    last_failure_.clear();
    switch_.tracer().notice(name_, "connected");
  }
  return std::nullopt;
}

void Peer::close(const std::string& cause) {
  // A peer that stays away is reported once.
  if (std::exchange(last_failure_, cause) != cause) {
    switch_.tracer().notice(name_, (ready() ? "lost: " : "not connected: ") + cause);
  }
  accepted_ = false;
  window_ = 0;
  for (Circuit* circuit : switch_.circuits_) circuit->lose(*this);
}

}  // namespace emu3745::sna::dlsw
