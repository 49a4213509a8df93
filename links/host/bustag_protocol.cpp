#include "links/host/bustag_protocol.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "links/host/ccw_flags.hpp"

namespace emu3745::links::bustag {
namespace {

constexpr std::size_t ccw_size = 8;

Exchange exchange_for(Byte command, bool reads_sense_id) {
  using namespace channel_command;
  // Then Write Start 0 and 1, Read Start 0 and 1, Write and Read XID, Restart, Discontact, Contact
  constexpr std::array<Byte, 11> status_only{test_io, no_op, 0x31, 0x51, 0x32, 0x52,
                                             0x61,    0x62,  0x93, 0xA3, 0xC3};
  if (command == channel_command::write || command == write_ipl || command == write_break) {
    return Exchange::data_out;
  }
  if (command == channel_command::read || command == sense) return Exchange::data_in;
  if (command == sense_id) return reads_sense_id ? Exchange::data_in : Exchange::status;
  return std::ranges::count(status_only, command) != 0 ? Exchange::status : Exchange::nothing;
}

}  // namespace

std::optional<Command> first_command(ByteView input, bool reads_sense_id) {
  if (input.size() < ccw_size) return std::nullopt;
  // The protocol has no signature, so this byte is all that tells a CCW from rubbish.
  const Byte chained = input[5];
  if (chained > 1 && (chained & ~(ccw_flag::chain_data | ccw_flag::chain_command)) != 0) {
    throw ProtocolError(fmt::format("{} is not a CCW", to_hex(input.first(ccw_size))));
  }
  Ccw ccw{.command = input[0], .count = get_halfword(input, 6), .chained = chained != 0};
  ccw_flag::apply(input[4], ccw);
  const Exchange exchange = exchange_for(ccw.command, reads_sense_id);
  const std::size_t length = exchange == Exchange::data_out ? ccw.count : 0;
  if (input.size() < ccw_size + length) return std::nullopt;
  ccw.data = to_bytes(input.subspan(ccw_size, length));
  // The host cannot learn the residual count of a write, so its length is always correct.
  if (length != 0) ccw.suppress_length = true;
  return Command{std::move(ccw), exchange, ccw_size + length};
}

}  // namespace emu3745::links::bustag
