// What a TIC has to see in a frame ("Frame Structure"; IEEE 802.5 for MAC frames).
#pragma once

#include "core/lan_port.hpp"

namespace emu3745::tokenring::frame {

inline constexpr std::size_t pcf0 = 0;
inline constexpr std::size_t pcf1 = 1;
inline constexpr std::size_t to_address = 2;
inline constexpr std::size_t from_address = 8;
inline constexpr std::size_t shortest_header = lan::header_length;
inline constexpr std::size_t longest_header = shortest_header + lan::longest_route;
inline constexpr std::size_t crc_length = 4;

inline constexpr Byte priority_bits = 0xE0;
inline constexpr int priority_shift = 5;
inline constexpr Byte token_indicator = bit(3);
inline constexpr Byte attention_code = 0x0F;  ///< In the PCF1 of a MAC frame

/// A MAC frame's data begins with a length, the two classes and the command.
inline constexpr std::size_t mac_classes = 2;
inline constexpr std::size_t mac_command = 3;
inline constexpr std::size_t mac_subvectors = 4;

// Each takes a frame of at least shortest_header bytes.
bool is_mac(ByteView frame);
/// With the routing field as long as it says it is, so it may exceed the frame.
std::size_t header_length(ByteView frame);

/// It has a header with a possible routing field, and data.
bool is_well_formed(ByteView frame);
/// An LLC information frame whose data does not begin with a FID2 transmission header.
bool is_non_fid2_information(ByteView well_formed_frame);

}  // namespace emu3745::tokenring::frame
