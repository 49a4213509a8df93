// The Ethernet LAN adapter (Chapter 8). What it has in common with the scanner is left to the
// scanner's decoder.
#include <fmt/format.h>

#include <algorithm>

#include "app/trace/adapters.hpp"
#include "app/trace/words.hpp"
#include "app/trace/zone.hpp"
#include "ethernet/codes.hpp"
#include "ethernet/mode.hpp"

namespace emu3745::trace {
namespace ess {
namespace {

namespace command = ethernet::command;
namespace scf = ethernet::scf;
namespace lcs = ethernet::lcs;

// clang-format off
constexpr auto own_commands = std::to_array<CodeName>({
    {0x01, "Set Mode"}, {0x50, "Get Counters"}, {0x51, "Transmit Data"}, {0x53, "Receive"},
    {0xF8, "Suspend Receive"}});
constexpr auto shared_commands = std::to_array<Byte>({command::enable, command::disable,
    command::change, command::trace, command::stop_trace, command::halt, command::halt_immediate});

constexpr BitNames control_bits = {"split first buffer", "universally administered address"};
constexpr BitNames scf_bits = {"halt", "service request", "", "Ethernet errors", "data stored",
    "end of message", "data transmission occurred", "counters overflowed"};
constexpr BitNames overflow_bits = {"frames transmitted", "transmit frames lost", "frames received",
    "receive frames lost"};

constexpr auto endings = std::to_array<CodeName>({
    {0x80, "time-out (nothing received)"}, {0x9C, "disconnected"}, {0x9E, "connected"},
    {0xC0, "AIO error"}, {0xC4, "CSP interface error"}, {0xC6, "EAC failed to answer"},
    {0xC8, "EAC internal error"}, {0xC9, "babbling transmitter"}, {0xCA, "storage error"},
    {0xCB, "transmit overrun"}, {0xCE, "receive buffer error"}, {0xD0, "no interrupt from EAC"},
    {0xD2, "command rejected"}, {0xD4, "trace already active"}, {0xD6, "transmit buffer error"},
    {0xD8, "invalid EAC level 2 interrupt"}, {0xDA, "underflow"}, {0xDC, "DMA error"},
    {0xDE, "overflow"}, {0xDF, "collision error"}, {0xF2, "connection not established"},
    {0xF4, "loss of carrier"}});
constexpr auto rejections = std::to_array<CodeName>({
    {0x01, "line not enabled"}, {0x02, "SIT buffer not available"}, {0x03, "line not enabled"},
    {0x04, "not NCP-type buffers"}, {0x05, "invalid command on the receive interface"},
    {0x06, "line not enabled"}, {0x07, "not NCP-type buffers"},
    {0x08, "invalid command on the transmit interface"},
    {0x09, "transmit-type command on the receive interface"},
    {0x0A, "no command in progress and line disabled"}, {0x0B, "no such line in this adapter"},
    {0x0C, "frame longer than 1514 bytes"}, {0x0D, "buffer chain too short"},
    {0x0F, "no buffer provided"}, {0x11, "the PSA pointer could not be fetched"}});
constexpr auto dma_faults = std::to_array<CodeName>({{0x10, "storage protect or address exception"}});
// clang-format on

std::string address_text(const MacAddress& address) {
  std::string text;
  for (const Byte byte : address) extend(text, coded(byte), ":");
  return text;
}

void describe_mode(Zone zone, Zone data, Description& words) {
  ethernet::Mode mode;
  std::ranges::copy(data.part(0, mode.bytes.size()), mode.bytes.begin());
  words.add("Set Mode data address", to_hex(zone.part(5, 3)));
  words.add("transmit ID", to_hex(zone.part(8, 2)));
  words.add("receive ID", to_hex(zone.part(10, 2)));
  words.add("control byte", coded(data[2], bit_names(data[2], control_bits)));
  words.mention(bit_names(data[2], control_bits));
  words.add("first receive buffer offset", std::to_string(data[4]));
  words.add("buffer size", std::to_string(mode.buffer_size()));
  words.add("overflow limit for all operations", std::to_string(mode.total_limit()));
  words.add("overflow limit for unsuccessful operations", std::to_string(mode.lost_limit()));
  words.add("locally administered address", address_text(mode.local_address()));
  if (!mode.uses_universal_address()) words.mention("address " + words.details.back().value);
  words.add("IP address", fmt::format("{}.{}.{}.{}", data[22], data[23], data[24], data[25]));
}

Description command_words(const Command& given, LineFacts& facts) {
  if (std::ranges::count(shared_commands, given.code) != 0) {
    return scanner_decoder.command(given, facts);
  }
  const std::string_view name = name_of(given.code, own_commands);
  Description words{.title = name.empty() ? "Unassigned command " + coded(given.code)
                                          : std::string(name)};
  words.add("command", coded(given.code, name));
  if (given.parameters.empty()) return words;
  words.add("PSA", fmt::format("{:06X}", given.address));
  const Zone zone(given.parameters);
  if (given.code == command::set_mode) {
    describe_mode(zone, Zone(given.data), words);
  } else if (!name.empty() && given.code != command::suspend_receive) {
    words.add("modifiers", coded(zone[1], bit_names(zone[1], {"not an NCP-type buffer"})));
    words.add("offset", std::to_string(zone[2]));
    words.add("byte count", std::to_string(zone[4]));
    words.add("first buffer", to_hex(zone.part(5, 3)));
  }
  return words;
}

void describe_results(const Status& status, Zone zone, Description& words) {
  if (status.code == command::set_mode) {
    MacAddress address{};
    std::ranges::copy(zone.part(6, address.size()), address.begin());
    words.add("Ethernet address", address_text(reversed(address)));
  } else if ((zone[0] & scf::data_stored) != 0) {
    words.add("residual count", std::to_string(zone[4]));
    words.add("last buffer used", to_hex(zone.part(5, 3)));
  }
  if (status.code == command::get_counters) {
    words.add("counter overflow", coded(zone[8], bit_names(zone[8], overflow_bits)));
  }
}

Description status_words(const Status& status, const Command* ended, const LineFacts& facts) {
  if (status.level == 1) return scanner_decoder.status(status, ended, facts);
  if (status.status.empty()) return {.title = "cleared with no status"};
  const Zone zone(status.status);
  const Byte control = zone[0];
  const Byte ending = zone[3];
  // An idle LAN times out too, which is no fault.
  Description words{.title = std::string(name_of(ending, endings)),
                    .error = ending >= lcs::first_box_error};
  words.add("SCF", coded(control, bit_names(control, scf_bits)));
  words.add("LCS", coded(ending, words.title));
  if (words.title.empty() && ending != 0) words.title = "LCS " + coded(ending);
  if ((control & scf::halt_or_abort) != 0) extend(words.title, "halted");
  if (words.title.empty()) {
    words.title = (control & scf::end_of_message) != 0 ? "complete" : "buffer request";
  }
  words.mention(bit_names(control & (scf::data_stored | scf::counters_overflowed), scf_bits));
  if (ending == lcs::command_rejected || ending == lcs::elcs_valid) {
    const std::string_view reason =
        ending == lcs::elcs_valid ? name_of(zone[4], dma_faults) : name_of(zone[4], rejections);
    words.add("ELCS", coded(zone[4], reason));
    extend(words.title, reason, ": ");
  }
  if (words.error) {
    words.mention(fmt::format("SCF {:02X}, LCS {:02X}, ELCS {:02X}", control, ending, zone[4]));
  } else {
    describe_results(status, zone, words);
  }
  return words;
}

Role role_of(Byte code) {
  if (code == command::receive || code == command::suspend_receive) return Role::receives;
  if (code == command::transmit_data) return Role::ordinary;
  const bool halt = code == command::halt || code == command::halt_immediate;
  return halt ? scanner_decoder.role(code) : Role::aside;
}

}  // namespace
}  // namespace ess

const AdapterDecoder ethernet_decoder = {
    .role = ess::role_of, .command = ess::command_words, .status = ess::status_words};

}  // namespace emu3745::trace
