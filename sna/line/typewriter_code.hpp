// The two codes of a 2741 (docs/start-stop.md).
#pragma once

#include <optional>

#include "core/bytes.hpp"

namespace emu3745::sna {

/// The low `bits` bits in the opposite order. A 2703's host has a character's first bit on the
/// left, and a line has it on the right.
constexpr Byte first_bit_turned(Byte character, int bits) {
  Byte turned = 0;
  for (int n = 0; n < bits; ++n) turned |= (character >> n & 1) << (bits - 1 - n);
  return turned;
}

namespace ibm2741 {

enum class Code : Byte { ebcd, correspondence };

// A character is as the host has it: the shift, then B, A, 8, 4, 2, 1, and odd parity.
inline constexpr int bits = 7;
inline constexpr Byte upper_shift = bit(0);

// The same in both codes
inline constexpr Byte circle_d = 0x16;
inline constexpr Byte upshift = 0x1C;
inline constexpr Byte circle_c = 0x1F;
inline constexpr Byte bypass = 0x38;
inline constexpr Byte restore = 0x58;
inline constexpr Byte downshift = 0x7C;

/// What a character prints, in ASCII; CR is new line. Nothing for one that does not move the head.
std::optional<Byte> printed(Code code, Byte character);
/// Nothing if the keyboard has no such key.
std::optional<Byte> typed(Code code, Byte ascii);

}  // namespace ibm2741
}  // namespace emu3745::sna
