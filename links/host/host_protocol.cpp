#include "links/host/host_protocol.hpp"

#include <fmt/format.h>

#include "links/host/ccw_flags.hpp"

namespace emu3745::links::host_protocol {
namespace {

namespace type {
constexpr Byte command = 0x10;
constexpr Byte halt = 0x11;
constexpr Byte selective_reset = 0x12;
constexpr Byte system_reset = 0x13;
constexpr Byte end = 0x20;
constexpr Byte status = 0x21;
}  // namespace type

constexpr std::size_t command_header_size = 10;
constexpr Fullword highest_count = 0x10000;
constexpr Byte command_is_chained = bit(7);

namespace end_flag {
constexpr Byte more = bit(0);
constexpr Byte not_operational = bit(1);
constexpr Byte immediate = bit(2);
}  // namespace end_flag

Order decode_command(const framing::Message& message) {
  message.require_length(command_header_size);
  const ByteView body = message.body;
  Ccw ccw{.address = body[0],
          .command = body[1],
          .count = get_fullword(body, 6),
          .data = to_bytes(body.subspan(command_header_size)),
          .chained = (body[2] & command_is_chained) != 0};
  ccw_flag::apply(body[2], ccw);
  const bool data_fits = channel_command::is_output(ccw.command) && ccw.data.size() == ccw.count;
  if (ccw.count > highest_count || !(ccw.data.empty() || data_fits)) {
    throw ProtocolError(fmt::format("command {:02X} has a count of {} and {} bytes of data",
                                    ccw.command, ccw.count, ccw.data.size()));
  }
  return {std::move(ccw), get_halfword(body, 4)};
}

}  // namespace

std::optional<Order> decode(const framing::Message& message) {
  switch (message.type) {
    case type::command: return decode_command(message);
    case type::halt: message.require_length(1); return Order{HaltIo{message.body[0]}};
    case type::selective_reset:
      message.require_length(1);
      return Order{SelectiveReset{message.body[0]}};
    case type::system_reset: return Order{SystemReset{}};
    default: return std::nullopt;
  }
}

Bytes encode(const HostOutput& output, Halfword tag) {
  if (const auto* alone = std::get_if<UnsolicitedStatus>(&output)) {
    return framing::Message{type::status, Bytes{alone->address, alone->status}}.encoded();
  }
  const auto& end = std::get<CcwEnd>(output);
  const Byte flags = (end.more ? end_flag::more : 0) | (end.immediate ? end_flag::immediate : 0) |
                     (end.operational ? 0 : end_flag::not_operational);
  Bytes body{end.address, end.status, flags, 0};
  append_halfword(body, tag);
  append_fullword(body, end.residual);
  append(body, end.data);
  return framing::Message{type::end, body}.encoded();
}

}  // namespace emu3745::links::host_protocol
