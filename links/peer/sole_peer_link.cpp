#include "links/peer/sole_peer_link.hpp"

#include <fmt/format.h>

#include <utility>

namespace emu3745::links {

void SolePeerLink::send(ByteView bytes) {
  if (current_ != nullptr) current_->connection->send(bytes);
}

void SolePeerLink::on_arrival(Peer& peer) {
  if (current_ != nullptr) return drop(peer, "the line is in use");
  current_ = &peer;
  notice("connected to " + peer.connection->peer().text());
  on_up();
}

void SolePeerLink::on_input(Peer& peer) { on_bytes(std::exchange(peer.input, {})); }

void SolePeerLink::on_departure(Peer& peer, const std::string& reason) {
  if (&peer != current_) return notice_refusal(*peer.connection, reason);
  current_ = nullptr;
  notice(fmt::format("lost {}: {}", peer.connection->peer().text(), reason));
  on_down();
}

}  // namespace emu3745::links
