#include "sna/lan/translator.hpp"

#include <algorithm>

namespace emu3745::lan {
namespace {

constexpr Halfword type_sna = 0x80D5;
constexpr Halfword type_arp = 0x0806;
constexpr std::size_t sna_prefix_length = 3;  // A length and a pad byte
constexpr std::array<Byte, 6> snap_prefix = {0xAA, 0xAA, 0x03, 0x00, 0x00, 0x00};
constexpr std::size_t snap_length = snap_prefix.size() + 2;

constexpr Byte largest_frame_bits = bit(1) | bit(2) | bit(3);
constexpr Byte largest_frame_1500 = bit(3);
constexpr std::size_t most_routes = 1024;

constexpr Halfword arp_ethernet = 1;
constexpr Halfword arp_ieee802 = 6;

// ARP repeats the two hardware addresses inside its data.
void translate_arp(std::span<Byte> arp, Halfword hardware_type) {
  constexpr std::size_t length = 28;
  constexpr std::array<std::size_t, 2> addresses = {8, 18};
  if (arp.size() < length) return;
  put_halfword(arp, 0, hardware_type);
  for (const std::size_t at : addresses) std::ranges::copy(reversed(mac_at(arp, at)), &arp[at]);
}

}  // namespace

Translator::Translated Translator::to_ethernet(ByteView ring_frame) {
  const auto frame = parse_llc_frame(ring_frame, LanMedium::token_ring);
  if (!frame) {
    const bool mac = ring_frame.size() >= header_length && (ring_frame[1] & pcf1_type) == 0;
    return {.refusal = mac ? Refusal::mac_frame : Refusal::malformed};
  }
  if (options_.rif_echo && !is_group(frame->destination, LanMedium::token_ring)) {
    if (routes_.size() >= most_routes) routes_.clear();
    Bytes& route = routes_[frame->destination] = return_route(frame->route);
    if (!route.empty() && (route[1] & largest_frame_bits) > largest_frame_1500) {
      route[1] = (route[1] & ~largest_frame_bits) | largest_frame_1500;
    }
  }

  const ByteView pdu = frame->pdu;
  const bool snap =
      pdu.size() >= snap_length && std::equal(snap_prefix.begin(), snap_prefix.end(), pdu.begin());
  Halfword type_or_length = pdu.size();
  ByteView data = pdu;
  Bytes rewritten;
  if (snap && options_.snap_to_v2 && get_halfword(pdu, snap_prefix.size()) >= lowest_type) {
    type_or_length = get_halfword(pdu, snap_prefix.size());
    rewritten = to_bytes(pdu.subspan(snap_length));
    if (type_or_length == type_arp) translate_arp(rewritten, arp_ethernet);
    data = rewritten;
  } else if (!snap && options_.type_80d5) {
    type_or_length = type_sna;
    rewritten = {high_byte(pdu.size()), low_byte(pdu.size()), 0};
    append(rewritten, pdu);
    data = rewritten;
  }
  if (data.size() > longest_ethernet_data) return {.refusal = Refusal::too_long};
  const MacAddress to = frame->destination == ring_broadcast ? broadcast : frame->destination;
  return {make_ethernet_frame(reversed(to), reversed(frame->source), type_or_length, data)};
}

std::optional<Bytes> Translator::pdu_of_v2(Halfword type, ByteView data) const {
  if (data.size() > longest_ethernet_data) return std::nullopt;
  if (type == type_sna && options_.type_80d5) {
    if (data.size() < sna_prefix_length) return std::nullopt;
    const std::size_t length = get_halfword(data, 0);
    if (length < 3 || length > data.size() - sna_prefix_length) return std::nullopt;
    return to_bytes(data.subspan(sna_prefix_length, length));
  }
  if (type < lowest_type || !options_.snap_to_v2) return std::nullopt;
  Bytes pdu = to_bytes(snap_prefix);
  append_halfword(pdu, type);
  append(pdu, data);
  if (type == type_arp) translate_arp(std::span(pdu).subspan(snap_length), arp_ieee802);
  return pdu;
}

std::optional<Bytes> Translator::to_token_ring(ByteView ethernet_frame) const {
  if (ethernet_frame.size() < header_length) return std::nullopt;
  LlcFrame frame{.destination = reversed(mac_at(ethernet_frame, 0)),
                 .source = reversed(mac_at(ethernet_frame, sizeof(MacAddress)))};
  // The group bit of a source would read as the routing indicator.
  if (is_group(frame.source, LanMedium::token_ring)) return std::nullopt;
  std::optional<Bytes> unwrapped;
  if (const auto llc = parse_llc_frame(ethernet_frame, LanMedium::ethernet)) {
    frame.pdu = llc->pdu;
  } else {
    unwrapped = pdu_of_v2(get_halfword(ethernet_frame, header_length - 2),
                          ethernet_frame.subspan(header_length));
    if (!unwrapped) return std::nullopt;
    frame.pdu = *unwrapped;
  }
  if (const auto known = routes_.find(frame.source); known != routes_.end()) {
    frame.route = known->second;
  }
  return make_llc_frame(frame, LanMedium::token_ring);
}

}  // namespace emu3745::lan
