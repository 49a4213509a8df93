// What the parts of the scanner's decoder share.
#pragma once

#include "app/trace/adapters.hpp"
#include "app/trace/zone.hpp"

namespace emu3745::trace {

/// A timer's value.
std::string tenths_text(Fullword tenths);
/// Also learns the line's `facts` from it.
void describe_set_mode(Zone data, bool hptss, LineFacts& facts, Description& words);

struct Ending {
  std::string text;
  bool error = false;
};
/// What the LCS in the status `zone` says of the command `code`.
Ending scanner_ending(Byte code, Zone zone);

}  // namespace emu3745::trace
