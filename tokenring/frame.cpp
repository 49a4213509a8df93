#include "tokenring/frame.hpp"

namespace emu3745::tokenring::frame {
namespace {

bool is_routed(ByteView frame) { return (frame[from_address] & lan::routing_indicator) != 0; }

}  // namespace

bool is_mac(ByteView frame) { return (frame[pcf1] & lan::pcf1_type) == 0; }

std::size_t header_length(ByteView frame) {
  if (!is_routed(frame) || frame.size() == shortest_header) return shortest_header;
  return shortest_header + (frame[shortest_header] & lan::route_length_bits);
}

bool is_well_formed(ByteView frame) {
  if (frame.size() <= shortest_header) return false;
  const std::size_t header = header_length(frame);
  if (is_routed(frame) && header == shortest_header) return false;
  return header % 2 == 0 && header <= longest_header && header < frame.size();
}

bool is_non_fid2_information(ByteView well_formed_frame) {
  constexpr std::size_t control = 2;
  constexpr std::size_t information = 4;
  constexpr Byte not_information = bit(7);
  const ByteView pdu = well_formed_frame.subspan(header_length(well_formed_frame));
  return !is_mac(well_formed_frame) && pdu.size() > information &&
         (pdu[control] & not_information) == 0 && pdu[information] >> 4 != 2;
}

}  // namespace emu3745::tokenring::frame
