// A synchronous line is never empty: between transmissions it is at mark. But characters reach us
// in pieces, and a pause inside a transmission is the network's, which the program must not see.
#pragma once

#include "scanners/bsc/decoder.hpp"

namespace emu3745::scanners::bsc {

/// Follows what a line in character mode receives, to tell the one kind of pause from the other.
class Silence {
 public:
  /// BSC has no longer pause in a transmission, so after this the far end has stopped.
  static constexpr Duration longest_pause = 3s;

  Silence() = default;
  Silence(const Silence&) = delete;
  Silence& operator=(const Silence&) = delete;

  void hear(Byte on_line, Byte line_control_definer, Time now);
  /// The line has turned, so whatever was coming is over.
  void reset();
  /// From when the line is at mark, if nothing more comes.
  Time begins() const { return begins_; }

  void describe(Fields& fields) { fields("decoder", decoder_)("begins", begins_); }

 private:
  Mode mode_;
  Decoder decoder_{mode_};
  Time begins_{};
};

}  // namespace emu3745::scanners::bsc
