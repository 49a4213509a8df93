// What the Ethernet adapter card has to see in a frame.
#pragma once

#include "core/lan_port.hpp"

namespace emu3745::ethernet::frame {

// Without the check sequence.
inline constexpr std::size_t header = lan::header_length;
inline constexpr std::size_t shortest = lan::shortest_ethernet_frame;
inline constexpr std::size_t longest = header + lan::longest_ethernet_data;

/// These take a frame of at least the shortest length.
bool is_for(ByteView frame, const MacAddress& address);
/// With any 802.2 and SNAP headers.
std::size_t headers_length(ByteView frame);
/// The IP address that it asks for, if it is an ARP broadcast.
std::optional<Fullword> arp_broadcast_target(ByteView frame);

/// How long it occupies a cable at 10 Mbit/s.
Duration wire_time(ByteView frame);

}  // namespace emu3745::ethernet::frame
