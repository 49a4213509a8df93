#include "links/peer/framed_link.hpp"

#include <fmt/format.h>

#include <utility>

namespace emu3745::links {
namespace {

constexpr Duration greeting_patience = 10s;
constexpr Duration ping_patience = 2s;

}  // namespace

void FramedLink::send(ByteView message) {
  if (current_ != nullptr) current_->connection->send(message);
}

void FramedLink::send_soon(ByteView message) {
  if (current_ != nullptr) current_->connection->send_soon(message);
}

void FramedLink::greet(Peer& peer, const framing::Message& first) const {
  Bytes whole = protocol_.preamble();
  append(whole, first.encoded());
  peer.connection->send(whole);
}

void FramedLink::on_arrival(Peer& peer) {
  set_deadline(peer, greeting_patience);
  if (rendezvous().calls) greet(peer, {framing::hello, hello()});
}

void FramedLink::on_input(Peer& peer) {
  if (&peer == current_) {
    take_messages(peer);
  } else if (&peer != challenger_) {
    take_greeting(peer);
  }
}

void FramedLink::take_greeting(Peer& peer) {
  if (!protocol_.has_preamble(peer.input)) return;
  const auto first = framing::first_message(ByteView(peer.input).subspan(framing::preamble_size));
  if (!first) return;
  if (first->type != framing::hello) throw ProtocolError("the first message is not Hello");
  first->require_length(hello().size());
  peer.consume(framing::preamble_size);

  if (current_ == nullptr) return admit(peer);
  if (challenger_ != nullptr) throw ProtocolError("the link is in use");
  challenger_ = &peer;
  set_deadline(peer, ping_patience);
  send(framing::Message{framing::ping}.encoded());
}

void FramedLink::admit(Peer& peer) {
  current_ = &peer;
  peer.deadline = never;
  if (!rendezvous().calls) greet(peer, {framing::hello, hello()});
  notice("connected to " + peer.connection->peer().text());
  if (const auto first = framing::first_message(peer.input)) {
    on_up(first->body);
    peer.consume(first->size());
  }
  take_input(peer);
}

void FramedLink::take_messages(Peer& peer) {
  std::size_t used = 0;
  while (const auto next = framing::first_message(ByteView(peer.input).subspan(used))) {
    used += next->size();
    if (next->type == framing::ping) {
      send(framing::Message{framing::pong}.encoded());
    } else if (next->type == framing::pong) {
      if (challenger_ != nullptr) drop(*challenger_, "the link is in use");
    } else if (!on_message(*next) && next->type < framing::first_optional) {
      throw ProtocolError(fmt::format("unknown message type {:02X}", next->type));
    }
  }
  peer.consume(used);
}

void FramedLink::on_deadline(Peer& peer) {
  if (&peer == challenger_) {
    drop(*current_, "it does not answer, and another has called");
  } else {
    drop(peer, "it sent no greeting");
  }
}

void FramedLink::on_departure(Peer& peer, const std::string& reason) {
  const framing::Message goodbye{framing::goodbye, as_bytes(reason)};
  if (&peer != current_) {
    if (&peer == challenger_) challenger_ = nullptr;
    if (!rendezvous().calls) greet(peer, goodbye);
    return notice_refusal(*peer.connection, reason);
  }
  send(goodbye.encoded());
  current_ = nullptr;
  notice(fmt::format("lost {}: {}", peer.connection->peer().text(), reason));
  on_down();
  if (challenger_ != nullptr) admit(*std::exchange(challenger_, nullptr));
}

}  // namespace emu3745::links
