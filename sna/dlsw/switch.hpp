// A data link switch without its sockets: its peers, and the circuits of its stations.
#pragma once

#include <deque>
#include <functional>

#include "sna/dlsw/message.hpp"
#include "sna/lan/segment.hpp"

namespace emu3745::sna::dlsw {

class Circuit;
class Peer;

/// Must outlive its peers and its circuits, which enrol themselves.
class Switch {
 public:
  static constexpr Halfword default_window = 20;

  Switch(Scheduler& scheduler, Tracer& tracer, Halfword window = default_window)
      : scheduler_(scheduler), tracer_(tracer), window_(window) {}

  Scheduler& scheduler() const { return scheduler_; }
  Tracer& tracer() const { return tracer_; }
  Halfword window() const { return window_; }
  Fullword new_correlator() { return ++correlator_ != 0 ? correlator_ : ++correlator_; }
  /// To every peer that is ready. False if none is.
  bool broadcast(const Message& message);

 private:
  friend class Circuit;
  friend class Peer;
  void dispatch(Peer& peer, Message&& message);

  Scheduler& scheduler_;
  Tracer& tracer_;
  Halfword window_;
  Fullword correlator_ = 0;
  std::vector<Peer*> peers_;
  std::vector<Circuit*> circuits_;
};

/// Another switch. It is ready once each has accepted the other's capabilities.
class Peer {
 public:
  using Send = std::function<void(ByteView)>;

  Peer(Switch& owner, const std::string& name, Send send);
  /// The circuits through it fail.
  ~Peer();
  Peer(const Peer&) = delete;
  Peer& operator=(const Peer&) = delete;

  /// There is a connection to send on, or another in place of one that the peer may not have read.
  /// `one_connection` offers to do with one.
  void open(bool one_connection = false);
  /// Takes bytes from the connection that `stream` belongs to. If the connections must be closed,
  /// returns why.
  [[nodiscard]] std::optional<std::string> receive(MessageReader& stream, ByteView bytes);
  /// The connections have gone.
  void close(const std::string& cause);

  void send(const Message& message) { send_(message.encode()); }
  bool ready() const { return accepted_ && window_ != 0; }
  Halfword window() const { return window_; }
  /// What its capabilities say, once they have come.
  bool takes_one_connection() const { return one_connection_; }
  /// The last that it gave, for the first message of a circuit.
  Fullword transport_id() const { return transport_id_; }
  const std::string& name() const { return name_; }
  lan::DropCounter& drops() { return drops_; }

  /// A circuit has ended. `halt` is addressed as its messages were, and is HALT_DL if that was
  /// sent.
  void remember(Message halt);
  /// Answers a message for a circuit that does not exist.
  void turn_away(const Message& message);

 private:
  static constexpr std::size_t most_remembered = 256;

  std::optional<std::string> take_capabilities(const Message& message);
  void answer_capabilities(Bytes response);

  Switch& switch_;
  std::string name_;
  Send send_;
  lan::DropCounter drops_;
  bool accepted_ = false;  ///< It has accepted our capabilities
  Halfword window_ = 0;    ///< From its capabilities
  bool one_connection_ = false;
  Fullword transport_id_ = 0;
  std::deque<Message> ended_;
  std::string refusal_;  ///< Why we refused its capabilities
  std::string last_failure_;
};

}  // namespace emu3745::sna::dlsw
