// The TCP connections between a data link switch and one peer.
#pragma once

#include <deque>

#include "links/dlsw/transport.hpp"

namespace emu3745::links {

/// Each switch calls the other and sends on the connection that it made. If both can do with one,
/// that of the higher address stays (RFC 1795, 7.6.7). If only one call gets through, it serves
/// both ways. When a connection that is in use fails, all are closed and the calls begin again.
class DlswConnections {
 public:
  /// How long a peer that has called waits for our call to get through.
  static constexpr Duration call_back_limit = 2s;
  /// The higher address keeps the spare connection this long, in case the peer closes the other.
  static constexpr Duration closing_pause = 200ms;
  /// How long the peer's close of a connection may take to arrive.
  static constexpr Duration closing_limit = 2s;

  DlswConnections(sna::dlsw::Switch& owner, Reactor& reactor, const DlswOptions& options,
                  const Endpoint& address);

  const std::string& host() const { return address_.host; }
  /// The peer has called.
  void adopt(std::unique_ptr<TcpConnection> connection);

 private:
  struct Stream {
    std::unique_ptr<TcpConnection> connection;
    sna::dlsw::MessageReader reader;
    bool reading = false;
  };
  struct Delayed {
    Stream* stream = nullptr;  ///< Null for whichever is left to send on
    Bytes message;
  };

  void call();
  void take_answer(std::unique_ptr<TcpConnection> connection);
  void take_no_answer(const std::string& cause);
  void serve_caller();
  void read(Stream& stream);
  void take_data(Stream& stream, ByteView bytes);
  void take_close(Stream& stream, const std::string& cause);

  bool is_lower(const TcpConnection& connection) const;
  bool is_higher(const TcpConnection& connection) const;
  bool has_spare() const;
  bool awaits_close() const;
  void settle_spare();
  Stream& sender();
  void send(ByteView bytes);
  void send_delayed();
  void write(Stream& stream, ByteView bytes);
  void check_progress();
  void close_all();
  void fail(const std::string& cause);

  sna::dlsw::Switch& switch_;
  Reactor& reactor_;
  const DlswOptions& options_;
  Endpoint address_;
  std::unique_ptr<TcpCall> call_;
  Stream inbound_;
  Stream outbound_;
  bool may_close_spare_ = true;
  bool offered_one_ = false;
  bool settled_ = false;  ///< The time for closing the spare connection has passed
  std::optional<Time> spare_closed_at_;
  std::deque<Delayed> delayed_;
  std::uint64_t sent_ = 0;
  std::optional<std::uint64_t> stuck_at_;  ///< What the peer had taken at the last look, if not all
  sna::dlsw::Peer peer_;
  Timer retry_timer_;
  Timer call_back_timer_;
  Timer spare_timer_;
  Timer watchdog_;
  Timer gap_timer_;
};

}  // namespace emu3745::links
