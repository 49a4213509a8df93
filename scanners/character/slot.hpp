#pragma once

#include "core/fields.hpp"

namespace emu3745::scanners {

/// One character time on a line, as the ICW of either model fills it.
struct Slot {
  enum class Kind : Byte { character, mark, space };
  Kind kind = Kind::character;
  Byte code = 0;

  /// The pad flag keeps a start-stop line at mark, and PCF X'A' keeps it at space.
  static Slot start_stop(Byte character, bool pad, bool breaking) {
    return {breaking ? Kind::space : pad ? Kind::mark : Kind::character, character};
  }
  void describe(Fields& fields) {
    fields.bounded("kind", kind, static_cast<Byte>(Kind::space))("code", code);
  }
};

}  // namespace emu3745::scanners
