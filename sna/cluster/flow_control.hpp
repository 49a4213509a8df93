// Brackets and change direction, as the secondary half-session of a device sees them. The device
// is the first speaker, and the host recovers from errors.
#pragma once

#include "sna/piu/session.hpp"

namespace emu3745::sna {

class FlowControl {
 public:
  FlowControl() = default;
  /// If `lenient`, a chain between brackets begins one even without BB.
  explicit FlowControl(const Bind& bind, bool lenient = false)
      : brackets_(bind.brackets), flip_flop_(bind.flip_flop), lenient_(lenient) {}

  // The host's requests. A sense other than zero refuses one.
  Sense take_bid();
  Sense begin_chain(Rh indicators);
  void end_chain(Rh indicators);
  /// A negative response has passed, for a chain that had these indicators.
  void recover(Rh indicators);

  bool between_brackets() const { return turn_ == Turn::contention; }
  bool holds_direction() const { return flip_flop_ && turn_ == Turn::device; }
  bool may_send() const { return flip_flop_ ? turn_ != Turn::host : !direction_given_; }
  /// The device sends a chain. Returns the BB and CD that it must carry.
  Rh send_chain();
  /// The same for a chain after which it is the host's turn, even in contention.
  Rh give_direction();

 private:
  enum class Turn : Byte { contention, host, device };

  bool brackets_ = false;
  bool flip_flop_ = false;
  bool lenient_ = false;
  bool direction_given_ = false;
  Turn turn_ = Turn::contention;
  /// After BID or an error the host's next chain is taken with or without BB.
  bool invited_ = false;
};

}  // namespace emu3745::sna
