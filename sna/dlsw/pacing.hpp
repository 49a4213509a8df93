// The flow control of one circuit. Each switch grants the other a window of messages at a time, in
// the flow byte of any message, and a grant is acknowledged before the next is made.
#pragma once

#include "core/bytes.hpp"

namespace emu3745::sna::dlsw {

class Pacing {
 public:
  /// The windows that the two switches gave in their capabilities. Nothing is granted at first.
  explicit Pacing(std::size_t own_window = 0, std::size_t peer_window = 0)
      : own_window_(own_window), peer_window_(peer_window) {}

  void take_flow_byte(Byte flow);
  /// Whether a message of its own is called for. An acknowledgement waits for one to carry it
  /// (8.4). `held` is how many of the peer's messages have not been passed on.
  bool has_news(std::size_t held) const { return may_grant(held); }
  /// For a message that is about to be sent.
  Byte next_flow_byte(std::size_t held);
  /// A reset of the window is acknowledged by a message of its own.
  bool was_reset() const { return acknowledgement_owed_ && peer_window_ == 0; }

  bool may_send() const { return own_units_ > 0; }
  void count_sent() { --own_units_; }
  void count_received() { peer_units_ -= peer_units_ > 0 ? 1 : 0; }

 private:
  bool may_grant(std::size_t held) const {
    return !grant_outstanding_ && peer_units_ + held <= own_window_ / 2;
  }

  std::size_t own_window_;
  std::size_t peer_window_;
  std::uint64_t own_units_ = 0;  ///< What we may still send
  std::size_t peer_units_ = 0;
  bool grant_outstanding_ = false;
  bool acknowledgement_owed_ = false;
};

}  // namespace emu3745::sna::dlsw
