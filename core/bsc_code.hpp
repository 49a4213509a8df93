// The control characters of BSC, in EBCDIC unless they say otherwise.
#pragma once

#include "core/bytes.hpp"

namespace emu3745::bsc_code {

inline constexpr Byte soh = 0x01;
inline constexpr Byte stx = 0x02;
inline constexpr Byte etx = 0x03;
inline constexpr Byte dle = 0x10;
inline constexpr Byte itb = 0x1F;
inline constexpr Byte etb = 0x26;
inline constexpr Byte enq = 0x2D;
inline constexpr Byte syn = 0x32;
inline constexpr Byte eot = 0x37;
inline constexpr Byte nak = 0x3D;
inline constexpr Byte leading_pad = 0x55;
inline constexpr Byte pad = 0xFF;
// After DLE
inline constexpr Byte ack0 = 0x70;
inline constexpr Byte ack1 = 0x61;
inline constexpr Byte wack = 0x6B;
inline constexpr Byte rvi = 0x7C;

/// Those that differ, without their parity bit.
namespace ascii {
inline constexpr Byte etb = 0x17;
inline constexpr Byte enq = 0x05;
inline constexpr Byte syn = 0x16;
inline constexpr Byte eot = 0x04;
inline constexpr Byte nak = 0x15;
inline constexpr Byte ack0 = 0x30;
inline constexpr Byte ack1 = 0x31;
inline constexpr Byte wack = 0x3B;
inline constexpr Byte rvi = 0x3C;
}  // namespace ascii

/// Before a transmission a receiver may see the leading pad's complement.
constexpr bool is_pad(Byte on_line) {
  return on_line == pad || on_line == leading_pad || on_line == static_cast<Byte>(~leading_pad);
}

}  // namespace emu3745::bsc_code
