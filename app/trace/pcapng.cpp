#include "app/trace/pcapng.hpp"

#include "app/trace/adapters.hpp"

namespace emu3745::trace {
namespace {

enum BlockType : Fullword { section_header = 0x0A0D0D0A, interface_description = 1, packet = 6 };
enum OptionCode : Halfword {
  comment = 1,
  shb_userappl = 4,
  if_name = 2,
  if_tsresol = 9,
  epb_flags = 2,
};
constexpr Fullword byte_order_magic = 0x1A2B3C4D;
constexpr Fullword version_1_0 = 0x00010000;
constexpr Fullword unknown_length = 0xFFFFFFFF;
constexpr std::array<Byte, 1> nanoseconds = {9};
constexpr Fullword flag_inbound = 1;
constexpr Fullword flag_outbound = 2;
constexpr Fullword flag_crc_error = 1 << 24;

// By Medium. BSC and start-stop have no link type of their own, and get USER0 and USER1.
constexpr std::array<Halfword, 5> link_types = {268, 147, 148, 6, 1};

void append_padded(Bytes& body, ByteView bytes) {
  append(body, bytes);
  body.resize((body.size() + 3) / 4 * 4);
}

void append_option(Bytes& body, OptionCode code, ByteView value) {
  append_halfword(body, code);
  append_halfword(body, value.size());
  append_padded(body, value);
}

// `body` ends in options.
Bytes block(BlockType type, ByteView body) {
  constexpr Fullword end_of_options = 0;
  const Fullword length = body.size() + 16;
  Bytes whole;
  append_fullword(whole, type);
  append_fullword(whole, length);
  append(whole, body);
  append_fullword(whole, end_of_options);
  append_fullword(whole, length);
  return whole;
}

}  // namespace

PcapngWriter::PcapngWriter(const std::string& path, Rotation rotation, Pace pace)
    : file_(path, app::file_kind::capture, rotation, pace) {
  Bytes body;
  for (const Fullword word : {byte_order_magic, version_1_0, unknown_length, unknown_length}) {
    append_fullword(body, word);
  }
  append_option(body, shb_userappl, as_bytes("emu3745"));
  file_.write_heading(block(section_header, body));
}

Fullword PcapngWriter::interface_of(const Wire& wire) {
  const auto [place, added] = interfaces_.try_emplace(
      {wire.unit.kind, wire.unit.adapter, wire.unit.line, wire.medium}, interfaces_.size());
  if (added) {
    constexpr Fullword no_snap_length = 0;
    Bytes body;
    append_halfword(body, link_types[static_cast<std::size_t>(wire.medium)]);
    append_halfword(body, 0);
    append_fullword(body, no_snap_length);
    append_option(body, if_name, as_bytes(line_name(wire.unit)));
    append_option(body, if_tsresol, nanoseconds);
    file_.write_heading(block(interface_description, body));
  }
  return place->second;
}

void PcapngWriter::write(Duration time, const Wire& wire) {
  const auto stamp = static_cast<std::uint64_t>(time.count());
  Bytes body;
  append_fullword(body, interface_of(wire));
  append_fullword(body, stamp >> 32);
  append_fullword(body, stamp);
  append_fullword(body, wire.frame.bytes.size());
  append_fullword(body, wire.frame.bytes.size());
  append_padded(body, wire.frame.bytes);

  Bytes flags;
  append_fullword(flags, (wire.direction == Direction::inbound ? flag_inbound : flag_outbound) |
                             (wire.frame.end == FrameEnd::bad_check ? flag_crc_error : 0));
  append_option(body, epb_flags, flags);
  if (wire.frame.end == FrameEnd::aborted) append_option(body, comment, as_bytes("aborted"));
  file_.write(block(packet, body));
}

}  // namespace emu3745::trace
