// The largest frame size field (RFC 1795, 3.4), whose codes are those of IEEE 802.1D, annex C.
#pragma once

#include <array>

#include "core/bytes.hpp"

namespace emu3745::sna::dlsw {

/// From the origin: a route for smaller frames is to be reported, and not refused.
inline constexpr Byte size_negotiable = bit(0);
/// Three base bits and three extended bits. A higher code is a larger frame.
inline constexpr Byte size_code_bits = 0x3F;

/// The longest PIU that fits, behind the four bytes of an I-frame's LLC header.
constexpr std::size_t longest_piu_for(Byte code) {
  constexpr std::size_t llc_header = 4;
  constexpr std::size_t steps = 8;
  constexpr std::array<std::size_t, 9> bases = {516,   1470,  2052,  4399, 8130,
                                                11407, 17749, 41600, 65535};
  // Token-ring bridges that have no extended bits mean slightly more by the same codes.
  constexpr std::array<std::size_t, 8> plain = {516, 1500, 2052, 4472, 8144, 11407, 17800, 41600};
  if (code >= size_code_bits) return bases.back() - llc_header;
  const std::size_t base = code / steps;
  const std::size_t extension = code % steps;
  if (extension == 0) return plain[base] - llc_header;
  return bases[base] + (bases[base + 1] - bases[base]) * extension / steps - llc_header;
}

}  // namespace emu3745::sna::dlsw
