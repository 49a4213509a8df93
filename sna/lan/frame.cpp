#include "sna/lan/frame.hpp"

#include <algorithm>

#include "core/error.hpp"

namespace emu3745::lan {
namespace {

constexpr Byte pcf0_frame = 0x10;
constexpr Byte pcf1_llc = bit(1);
constexpr std::size_t pcf_length = 2;
constexpr std::size_t mac_length = 6;
constexpr std::size_t shortest_pdu = 3;

constexpr Byte route_direction = bit(0);

}  // namespace

bool is_group(const MacAddress& address, LanMedium medium) {
  return (address[0] & bit(medium == LanMedium::token_ring ? 0 : 7)) != 0;
}

MacAddress parse_mac(std::string_view text) {
  std::string digits(text);
  std::erase_if(digits, [](char c) { return c == ':' || c == '-' || c == '.' || c == ' '; });
  if (digits.size() != 2 * mac_length) {
    throw Error("'" + std::string(text) + "' is not a MAC address of twelve hex digits");
  }
  return mac_at(from_hex(digits), 0);
}

bool is_ethernet_v2(ByteView frame) {
  return frame.size() >= header_length && get_halfword(frame, 2 * mac_length) >= lowest_type;
}

std::optional<MacAddress> destination_of(ByteView frame, LanMedium medium) {
  if (frame.size() < header_length) return std::nullopt;
  return mac_at(frame, medium == LanMedium::token_ring ? pcf_length : 0);
}

std::optional<LlcFrame> parse_llc_frame(ByteView frame, LanMedium medium) {
  if (frame.size() < header_length + shortest_pdu) return std::nullopt;
  LlcFrame parsed{.destination = *destination_of(frame, medium),
                  .pdu = frame.subspan(header_length)};
  if (medium == LanMedium::ethernet) {
    parsed.source = mac_at(frame, mac_length);
    const std::size_t length = get_halfword(frame, 2 * mac_length);
    if (length < shortest_pdu || length > std::min(parsed.pdu.size(), longest_ethernet_data)) {
      return std::nullopt;
    }
    parsed.pdu = parsed.pdu.first(length);
    return parsed;
  }
  if ((frame[1] & pcf1_type) != pcf1_llc) return std::nullopt;
  parsed.source = mac_at(frame, pcf_length + mac_length);
  if ((parsed.source[0] & routing_indicator) == 0) return parsed;
  parsed.source[0] &= ~routing_indicator;
  const std::size_t length = parsed.pdu[0] & route_length_bits;
  if (length < 2 || length > longest_route || length % 2 != 0 ||
      length + shortest_pdu > parsed.pdu.size()) {
    return std::nullopt;
  }
  parsed.route = parsed.pdu.first(length);
  parsed.pdu = parsed.pdu.subspan(length);
  return parsed;
}

Bytes make_ethernet_frame(const MacAddress& destination, const MacAddress& source,
                          Halfword type_or_length, ByteView data) {
  Bytes frame = to_bytes(destination);
  append(frame, source);
  append_halfword(frame, type_or_length);
  append(frame, data);
  // Virtual NICs do not pad.
  if (frame.size() < shortest_ethernet_frame) frame.resize(shortest_ethernet_frame);
  return frame;
}

Bytes make_llc_frame(const LlcFrame& frame, LanMedium medium) {
  if (medium == LanMedium::ethernet) {
    return make_ethernet_frame(frame.destination, frame.source, frame.pdu.size(), frame.pdu);
  }
  Bytes bytes = {pcf0_frame, pcf1_llc};
  append(bytes, frame.destination);
  append(bytes, frame.source);
  if (!frame.route.empty()) bytes[pcf_length + mac_length] |= routing_indicator;
  append(bytes, frame.route);
  append(bytes, frame.pdu);
  return bytes;
}

Bytes return_route(ByteView route) {
  Bytes back = to_bytes(route);
  if (back.size() < 2) return back;
  back[0] &= route_length_bits;
  back[1] ^= route_direction;
  return back;
}

}  // namespace emu3745::lan
