#include "ethernet/frame.hpp"

#include <algorithm>

namespace emu3745::ethernet::frame {
namespace {

constexpr std::size_t type_or_length = 12;
constexpr std::size_t llc_headers = header + 3;
constexpr std::size_t snap_headers = llc_headers + 5;

}  // namespace

bool is_for(ByteView frame, const MacAddress& address) {
  return std::ranges::equal(frame.first(address.size()), address);
}

std::size_t headers_length(ByteView frame) {
  constexpr Halfword snap_saps = 0xAAAA;
  if (get_halfword(frame, type_or_length) > lan::longest_ethernet_data) return header;
  return get_halfword(frame, header) == snap_saps ? snap_headers : llc_headers;
}

std::optional<Fullword> arp_broadcast_target(ByteView frame) {
  constexpr Halfword arp = 0x0806;
  constexpr std::size_t target_ip_address = 24;
  // Both a V2 and a SNAP header end in the type.
  const std::size_t data = headers_length(frame);
  if (!is_for(frame, lan::broadcast) || data == llc_headers ||
      get_halfword(frame, data - 2) != arp) {
    return std::nullopt;
  }
  return get_fullword(frame, data + target_ip_address);
}

Duration wire_time(ByteView frame) {
  constexpr std::size_t preamble_check_and_gap = 8 + 4 + 12;
  return time_for_bits(8 * (frame.size() + preamble_check_and_gap), 10'000'000);
}

}  // namespace emu3745::ethernet::frame
