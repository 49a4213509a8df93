#include "app/trace/decode_channel.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "app/trace/adapters.hpp"
#include "app/trace/decode_frames.hpp"
#include "app/trace/words.hpp"
#include "core/ioc_bus.hpp"
#include "core/trace_commands.hpp"

namespace emu3745::trace {
namespace {

using Sequence = ChannelSequence::Kind;

constexpr auto command_names =
    std::to_array<CodeName>({{channel_command::test_io, "Test I/O"},
                             {channel_command::write, "Write"},
                             {channel_command::read, "Read"},
                             {channel_command::no_op, "No-Op"},
                             {channel_command::sense, "Sense"},
                             {channel_command::write_ipl, "Write IPL"},
                             {channel_command::write_break, "Write Break"},
                             {channel_command::sense_id, "Sense ID"},
                             {0x31, "Write Start 0"},
                             {0x51, "Write Start 1"},
                             {0x32, "Read Start 0"},
                             {0x52, "Read Start 1"},
                             {0x93, "Restart Reset"},
                             {0xA3, "Discontact"},
                             {0xC3, "Contact"}});

// Those of a 2701, 2702 or 2703, and the integrated adapters' Set Line Mode.
constexpr auto emulation_names = std::to_array<CodeName>({{channel_command::test_io, "Test I/O"},
                                                          {channel_command::write, "Write"},
                                                          {channel_command::read, "Read"},
                                                          {channel_command::no_op, "No-Op"},
                                                          {channel_command::sense, "Sense"},
                                                          {0x05, "Wrap"},
                                                          {0x06, "Prepare"},
                                                          {0x09, "Poll"},
                                                          {0x0A, "Inhibit"},
                                                          {0x0D, "Break"},
                                                          {0x0E, "Search"},
                                                          {0x13, "Set Address 0"},
                                                          {0x17, "Set Address 1"},
                                                          {0x1B, "Set Address 2"},
                                                          {0x1E, "Address Prepare"},
                                                          {0x1F, "Set Address 3"},
                                                          {0x23, "Set Mode"},
                                                          {0x27, "Enable"},
                                                          {0x29, "Dial"},
                                                          {0x2B, "Set Line Mode"},
                                                          {0x2F, "Disable"}});

std::string_view command_name(const ChannelSequence& command) {
  constexpr Byte ignored_by_emulation = bit(0) | bit(1);
  if (!is_for_emulation(command)) return name_of(command.code, command_names);
  if (command.code == channel_command::sense_id) return "Sense ID";
  return name_of(command.code & ~ignored_by_emulation, emulation_names);
}

constexpr BitNames status_names = {"attention",  "status modifier", "control unit end",
                                   "busy",       "channel end",     "device end",
                                   "unit check", "unit exception"};

// An NCP's block is a FID1 PIU, behind zeros if it goes to the host.
bool describe_block(ByteView data, Description& words) {
  constexpr std::size_t th_size = 10;
  const ByteView piu(std::ranges::find_if(data, [](Byte byte) { return byte != 0; }), data.end());
  return piu.size() > th_size && piu[0] >> 4 == 1 &&
         get_halfword(piu, th_size - 2) == piu.size() - th_size && describe_piu(piu, words);
}

Description describe_data(const ChannelSequence& sequence) {
  Description words{.title = fmt::format("{} {} the host", counted(sequence.count, "byte"),
                                         sequence.kind == Sequence::data_to_host ? "to" : "from"),
                    .minor = sequence.count == 0};
  if (!describe_block(sequence.data, words)) words.mention(excerpt(sequence.data));
  if (sequence.stop) words.add("channel stop", "yes");
  return words;
}

Description describe_status(const ChannelSequence& sequence) {
  const std::string names = bit_names(sequence.code, status_names);
  Description words{.title = sequence.code == 0 ? "accepted" : names,
                    .error = (sequence.code & unit_status::unit_check) != 0,
                    .minor = sequence.code == 0};
  words.add(sequence.kind == Sequence::status ? "status" : "initial status",
            coded(sequence.code, names));
  if (sequence.reply == StatusReply::stacked) words.mention("stacked");
  if (sequence.reply == StatusReply::chained) words.add("command chaining", "yes");
  return words;
}

// Chapter 5, "Instructions". The token-ring adapter and the channel adapters have other addresses.
std::string line_adapter_operation(IohAddress address, Halfword data) {
  constexpr Byte broadcast = 6;
  constexpr std::array<std::string_view, 7> outputs = {
      "Start Line", "Start Line Initial", "Set LVT High", "Set LVT Low",
      "",           "Set SLVT High",      "Set SLVT Low"};
  if (address.adapter() != 2 && address.adapter() != 4 && address.adapter() != broadcast) return {};
  if (address.input()) {
    if (address.operation() != 1) return {};
    return address.adapter() == broadcast ? "Get Line Identification" : "Get Error Status";
  }
  if (address.operation() >= outputs.size()) return {};
  std::string name(outputs[address.operation()]);
  if (address.operation() <= 1) {
    LineFacts unused;
    extend(name, scanner_decoder.command({.code = high_byte(data)}, unused).title);
  }
  return name;
}

}  // namespace

Description describe_sequence(const ChannelSequence& sequence) {
  switch (sequence.kind) {
    case Sequence::command: {
      const std::string_view name = command_name(sequence);
      Description words{.title = name.empty() ? fmt::format("Channel command {:02X}", sequence.code)
                                              : std::string(name)};
      words.add("command", coded(sequence.code, name));
      words.add("count", std::to_string(sequence.count));
      return words;
    }
    case Sequence::initial_status:
    case Sequence::status: return describe_status(sequence);
    case Sequence::data_from_host:
    case Sequence::data_to_host: return describe_data(sequence);
    case Sequence::not_operational: return {.title = "not operational", .error = true};
    case Sequence::halt: return {.title = "Halt I/O"};
    case Sequence::selective_reset: return {.title = "selective reset"};
    case Sequence::system_reset: return {.title = "system reset"};
    case Sequence::disconnect_in:
      return {.title = "disconnect in (I/O error alert)", .error = true};
  }
  return {};
}

Description describe_ioh(const Ioh& ioh) {
  // No adapter of a 3745 has an address this low.
  constexpr Halfword last_external_register = 0x7F;
  Description words{.error = ioh.result == Ioh::Result::time_out};
  words.minor = !words.error;
  if (ioh.address <= last_external_register) {
    words.title = fmt::format("{} X'{:02X}'", ioh.input ? "IN" : "OUT", ioh.address);
  } else {
    words.title = fmt::format("IOH {:04X} {}", ioh.address, ioh.input ? "in" : "out");
  }
  words.mention(fmt::format("data {:04X}", ioh.data));
  words.mention(line_adapter_operation({ioh.address}, ioh.data));
  if (ioh.result == Ioh::Result::exception) words.mention("exception");
  if (words.error) words.mention("time-out: no adapter answered");
  return words;
}

}  // namespace emu3745::trace
