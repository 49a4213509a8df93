// A data link switch on TCP.
#pragma once

#include "links/io/tcp.hpp"
#include "sna/dlsw/switch.hpp"

namespace emu3745::links {

struct DlswOptions {
  Endpoint listen;
  /// As parse_dlsw_peer() gives them, each with another address.
  std::vector<Endpoint> peers;
  Halfword window = sna::dlsw::Switch::default_window;
  Duration retry = 5s;
  /// For a peer to connect and exchange capabilities, and later to take what it is sent.
  Duration timeout = 30s;
  /// Between messages, for a peer that takes all that one read gives it for one message.
  Duration gap{};
  /// Offers to do with one connection, and serves a peer that cannot be called on its own.
  bool one_connection = true;
};

/// "ADDRESS" or "ADDRESS:PORT". Not a name: a caller is known by its address alone. Throws Error.
Endpoint parse_dlsw_peer(const std::string& text);

class DlswConnections;

/// Listens for the configured peers, and keeps each one connected.
class DlswTransport {
 public:
  /// Throws Error if it cannot listen.
  DlswTransport(Scheduler& scheduler, Tracer& tracer, Reactor& reactor, DlswOptions options);
  ~DlswTransport();
  DlswTransport(const DlswTransport&) = delete;
  DlswTransport& operator=(const DlswTransport&) = delete;

  sna::dlsw::Switch& data_link_switch() { return switch_; }

 private:
  void accept(std::unique_ptr<TcpConnection> connection);

  DlswOptions options_;
  sna::dlsw::Switch switch_;
  lan::DropCounter refusals_;
  TcpListener listener_;
  std::vector<std::unique_ptr<DlswConnections>> peers_;
};

}  // namespace emu3745::links
