// TCP without delays (no Nagle) and with keep-alive, so that a vanished peer is noticed.
#pragma once

#include "core/bytes.hpp"
#include "core/scheduler.hpp"
#include "links/io/endpoint.hpp"
#include "links/io/reactor.hpp"

namespace emu3745::links {

/// Destroying it closes the connection. What the kernel has already taken is still delivered.
class TcpConnection {
 public:
  /// A peer that lets this much pile up unread loses the connection.
  static constexpr std::size_t backlog_limit = 4 << 20;

  struct Impl;
  explicit TcpConnection(std::shared_ptr<Impl> impl);
  ~TcpConnection();
  TcpConnection(const TcpConnection&) = delete;
  TcpConnection& operator=(const TcpConnection&) = delete;

  /// Begins reading. `on_closed` comes at most once, and never from inside send(). May be called
  /// again to hand the connection to another owner.
  void start(std::function<void(ByteView)> on_data,
             std::function<void(const std::string& reason)> on_closed);
  void send(ByteView data);
  /// The same, but it waits to share a system call with the next send(), or until the reactor runs.
  void send_soon(ByteView data);
  /// Holds the peer back through TCP's own flow control.
  void pause_reading(bool paused);
  /// Does not delay the ACK of what has come, for a peer whose Nagle rule is waiting for it.
  void acknowledge_now();

  /// Bytes that the kernel has not yet taken.
  std::size_t backlog() const;
  /// Bytes that the peer's TCP has not yet acknowledged, the backlog included.
  std::size_t unacknowledged() const;
  const Endpoint& peer() const;
  const Endpoint& local() const;

 private:
  std::shared_ptr<Impl> impl_;
};

using ConnectionHandler = std::function<void(std::unique_ptr<TcpConnection>)>;

class TcpListener {
 public:
  /// Throws Error, naming the address and the cause. Port 0 takes any free port.
  TcpListener(Reactor& reactor, const Endpoint& where, ConnectionHandler on_connection);
  ~TcpListener();
  TcpListener(const TcpListener&) = delete;
  TcpListener& operator=(const TcpListener&) = delete;

  std::uint16_t port() const;

 private:
  struct Impl;
  std::shared_ptr<Impl> impl_;
};

/// One attempt to connect. Exactly one of the handlers is called, later.
class TcpCall {
 public:
  /// `from` is the local address to call from, if it matters.
  TcpCall(Reactor& reactor, const Endpoint& to, ConnectionHandler on_connection,
          std::function<void(const std::string& reason)> on_failure, const std::string& from = "");
  ~TcpCall();
  TcpCall(const TcpCall&) = delete;
  TcpCall& operator=(const TcpCall&) = delete;

 private:
  struct Impl;
  std::shared_ptr<Impl> impl_;
};

}  // namespace emu3745::links
