// EBCDIC BSC as a stream of characters: with the pads, SYNs and block checks that it has on the
// wire, and bare of them.
#pragma once

#include "core/bytes.hpp"

namespace emu3745::sna {

/// Follows the control characters of bare transmissions, and computes the block check.
class BscControl {
 public:
  enum class Role : Byte {
    character,
    fill,       ///< SYN
    fill_pair,  ///< The SYN of DLE SYN
    ends_item,  ///< ITB: a check follows, and then more of the transmission
    ends_text,  ///< ETB or ETX: a check follows
    ends,       ///< No check follows
  };

  Role take(Byte character);
  bool in_text() const { return mode_ != Mode::control; }
  /// Of the block that has just ended.
  Halfword check() const { return check_; }

 private:
  enum class Mode : Byte { control, text, transparent };

  Role take_in_control(Byte character, bool after_dle);
  Role take_in_text(Byte character);
  Role take_after_dle(Byte character);
  Role end_block(Byte character);

  Mode mode_ = Mode::control;
  bool after_dle_ = false;
  Halfword running_ = 0;
  Halfword check_ = 0;
};

/// Follows the wire.
class BscReceiver {
 public:
  enum class Part : Byte { fill, fill_pair, character, first_check, second_check };

  Part take(Byte character);
  /// The last character ended a transmission.
  bool ended() const { return ended_; }
  /// A block of that transmission failed its check.
  bool damaged() const { return damaged_; }

 private:
  enum class State : Byte { hunting, one_syn, in_phase, first_check, second_check };

  Part take_in_phase(Byte character);
  void end();

  State state_ = State::hunting;
  BscControl control_;
  bool last_block_ = false;
  bool ended_ = false;
  bool damaged_ = false;
};

/// The text of a whole bare block, without its framing and doubled DLEs.
Bytes bsc_text(ByteView block);
/// `ending` is ETB or ETX.
Bytes bsc_block(ByteView text, bool transparent, Byte ending);

/// Longer transmissions are dropped by the two classes below.
inline constexpr std::size_t longest_bsc_transmission = 0x20000;

/// From the wire to bare transmissions. One that fails a check ends in ENQ instead of ETB or ETX,
/// which is BSC's way to abort a block, so that the receiver answers NAK.
class BscStripper {
 public:
  /// Returns the transmissions that these characters complete.
  std::vector<Bytes> add(ByteView wire);

 private:
  BscReceiver receiver_;
  Bytes bare_;
};

/// From a bare stream to transmissions that begin with SYN SYN and end with a pad.
class BscFramer {
 public:
  /// Returns the transmissions that these characters complete.
  std::vector<Bytes> add(ByteView bare);

 private:
  BscControl control_;
  Bytes wire_;
};

}  // namespace emu3745::sna
