// The headers of IEEE 802.5 and Ethernet frames, as LanFrame holds them.
#pragma once

#include <algorithm>
#include <array>

#include "core/bytes.hpp"

namespace emu3745 {

/// As it stands in a frame of its own medium.
using MacAddress = std::array<Byte, 6>;

namespace lan {

inline constexpr std::size_t header_length = 14;  ///< Of both media, before any routing field
inline constexpr MacAddress broadcast = {0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF};

// Ethernet, without the check sequence
inline constexpr std::size_t shortest_ethernet_frame = 60;
inline constexpr std::size_t longest_ethernet_data = 1500;

// Token ring
inline constexpr Byte pcf1_type = bit(0) | bit(1);  ///< Zero in a MAC frame
inline constexpr Byte routing_indicator = bit(0);   ///< In the source address
inline constexpr Byte route_length_bits = 0x1F;     ///< In the routing field's first byte
inline constexpr std::size_t longest_route = 18;

inline MacAddress mac_at(ByteView bytes, std::size_t offset) {
  MacAddress address{};
  std::copy_n(&bytes[offset], address.size(), address.begin());
  return address;
}

}  // namespace lan
}  // namespace emu3745
