// What crosses the cable of a token-ring or Ethernet station.
#pragma once

#include "core/lan_frame.hpp"
#include "core/port.hpp"

namespace emu3745 {

enum class LanMedium : Byte { token_ring, ethernet };

/// Without delimiters or a check sequence. Token ring: PCF0, PCF1, destination, source, any routing
/// field, data. Ethernet: destination, source, type or length, data. A station gets every frame
/// but its own, whatever its address or length, and does its own matching.
struct LanFrame {
  Bytes bytes;
  void describe(Fields& fields) { fields("bytes", bytes); }
};

/// Sent whenever it changes. It is off at first.
struct LanCarrier {
  static constexpr bool standing = true;
  bool on = false;
  void describe(Fields& fields) { fields("on", on); }
};

/// The station takes an individual address, and gives up any that it had.
struct LanInsert {
  static constexpr bool standing = true;
  MacAddress address{};
  void describe(Fields& fields) { fields("address", address); }
};
struct LanRemove {
  static constexpr bool standing = true;
};

/// The answer to LanInsert.
struct LanInserted {
  bool duplicate = false;  ///< Another emulated station has the address, so it was not taken
  void describe(Fields& fields) { fields("duplicate", duplicate); }
};

/// What became of a frame. Only token-ring stations are told: once for each frame, in order.
struct LanSent {
  enum class Result : Byte { copied, not_recognized, failed };
  Result result = Result::copied;
  void describe(Fields& fields) { fields.bounded("result", result, 2); }
};

using LanInput = std::variant<LanFrame, LanCarrier, LanInserted, LanSent>;
using LanOutput = std::variant<LanFrame, LanInsert, LanRemove>;

/// An adapter owns one, and so does a built-in station.
class LanPort : public Port<LanInput, LanOutput> {
 public:
  LanPort(Scheduler& scheduler, LanMedium medium) : Port(scheduler), medium_(medium) {}
  LanMedium medium() const { return medium_; }

 private:
  LanMedium medium_;
};

}  // namespace emu3745
