// Several controllers in one emulated time, and the cable between two of their lines.
#pragma once

#include "machine/machine.hpp"

namespace emu3745::app::demo {

/// Runs the machines in turns until `done()`. False if `limit` passes first. What one sends another
/// may arrive early or late by the length of a turn, which is 50 µs.
bool run_together(const std::vector<machine::Machine*>& machines, const std::function<bool()>& done,
                  Duration limit);

/// A leased SDLC line with a controller at each end.
class TrunkCable {
 public:
  TrunkCable(LinePort& one, LinePort& other) : one_(one, other_), other_(other, one_) {}

  /// While it is cut both modems stay ready, but have no carrier.
  void set_cut(bool cut);

 private:
  struct End : LeasedLine {
    End(LinePort& line, End& far_end) : LeasedLine(line), far(far_end) { set_carrier(true); }
    void on_frame(Frame&& frame) override;
    using LeasedLine::set_carrier;

    End& far;
    bool cut = false;
  };

  End one_;
  End other_;
};

}  // namespace emu3745::app::demo
