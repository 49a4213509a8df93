// Reads and makes the frames that carry 802.2, on either medium.
#pragma once

#include "core/bit_order.hpp"
#include "core/lan_port.hpp"

namespace emu3745::lan {

inline constexpr MacAddress ring_broadcast = {0xC0, 0x00, 0xFF, 0xFF, 0xFF, 0xFF};
inline constexpr Halfword lowest_type = 0x0600;

using emu3745::reversed;
bool is_group(const MacAddress& address, LanMedium medium);

/// Twelve hex digits, with any colons, hyphens, full stops or blanks. Throws Error.
MacAddress parse_mac(std::string_view text);

/// A frame that carries an 802.2 PDU. The views are into the frame.
struct LlcFrame {
  MacAddress destination{};
  MacAddress source{};  ///< Without the routing indicator
  ByteView route;       ///< The whole routing field, on a token ring
  ByteView pdu;         ///< From the DSAP on, without padding
};

/// Nothing for a MAC or Ethernet V2 frame, a runt, a bad length or a bad routing field.
std::optional<LlcFrame> parse_llc_frame(ByteView frame, LanMedium medium);
/// An Ethernet frame is padded to the minimum, and has no routing field.
Bytes make_llc_frame(const LlcFrame& frame, LanMedium medium);
Bytes make_ethernet_frame(const MacAddress& destination, const MacAddress& source,
                          Halfword type_or_length, ByteView data);
/// It has a type where 802.3 has a length.
bool is_ethernet_v2(ByteView frame);
/// Nothing for a frame too short to have one.
std::optional<MacAddress> destination_of(ByteView frame, LanMedium medium);

/// The routing field for an answer: not a broadcast, and in the other direction.
Bytes return_route(ByteView route);

}  // namespace emu3745::lan
