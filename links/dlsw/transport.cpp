#include "links/dlsw/transport.hpp"

#include "core/error.hpp"
#include "links/dlsw/address.hpp"
#include "links/dlsw/connections.hpp"

namespace emu3745::links {

Endpoint parse_dlsw_peer(const std::string& text) {
  Endpoint peer{text, sna::dlsw::tcp_port};
  if (canonical_address(text).empty() && text.find(':') != std::string::npos) {
    peer = Endpoint::parse(text);
  }
  peer.host = canonical_address(peer.host);
  if (peer.host.empty()) throw Error("'" + text + "' is not an IP address, with or without a port");
  return peer;
}

DlswTransport::DlswTransport(Scheduler& scheduler, Tracer& tracer, Reactor& reactor,
                             DlswOptions options)
    : options_(std::move(options)),
      switch_(scheduler, tracer, options_.window),
      refusals_(tracer, "DLSw " + options_.listen.text()),
      listener_(reactor, options_.listen, [this](std::unique_ptr<TcpConnection> connection) {
        accept(std::move(connection));
      }) {
  for (const Endpoint& peer : options_.peers) {
    peers_.push_back(std::make_unique<DlswConnections>(switch_, reactor, options_, peer));
  }
}

DlswTransport::~DlswTransport() = default;

void DlswTransport::accept(std::unique_ptr<TcpConnection> connection) {
  const std::string caller = canonical_address(connection->peer().host);
  for (const auto& peer : peers_) {
    if (peer->host() == caller) return peer->adopt(std::move(connection));
  }
  // Only the first is named, so that strangers cannot fill the log or the counter's table.
  if (refusals_.total() == 0) {
    switch_.tracer().notice("DLSw " + options_.listen.text(), "refused a call from " + caller);
  }
  refusals_.count("connection from an address that is not a configured peer");
}

}  // namespace emu3745::links
