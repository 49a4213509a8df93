// A channel command means one thing to the native subchannel and another to an emulation one. Its
// record says which in `stop`, which no command has, so that trace files keep their layout.
#pragma once

#include "core/trace.hpp"

namespace emu3745::trace {

inline ChannelSequence command_sequence(Byte address, Byte code, Fullword count, bool emulation) {
  return {.kind = ChannelSequence::Kind::command,
          .address = address,
          .code = code,
          .count = count,
          .stop = emulation};
}

inline bool is_for_emulation(const ChannelSequence& command) { return command.stop; }

}  // namespace emu3745::trace
