#include "links/line/i3274_second_port.hpp"

#include <fmt/format.h>

namespace emu3745::links {
namespace {

LinkSetup moved_to(LinkSetup setup, const Endpoint& where) {
  setup.rendezvous.endpoint = where;
  return setup;
}

}  // namespace

I3274SecondPort::I3274SecondPort(const LinkSetup& line, const Endpoint& where, Receiver receiver)
    : Link(moved_to(line, where)), receiver_(std::move(receiver)) {}

void I3274SecondPort::send(ByteView data) {
  if (!peers().empty()) peers().front().connection->send(data);
}

// The first port decides who has the line. A connection here is never closed for being idle or
// left over, because i3274 watches only its first, and dies of writing to a closed one.
void I3274SecondPort::on_arrival(Peer& peer) {
  notice("second port connected to " + peer.connection->peer().text());
}

void I3274SecondPort::on_input(Peer& peer) { receiver_(peer.connection->peer().host, peer.input); }

void I3274SecondPort::on_departure(Peer& peer, const std::string& reason) {
  notice(fmt::format("second port lost {}: {}", peer.connection->peer().text(), reason));
}

}  // namespace emu3745::links
