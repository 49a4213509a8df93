// The token-ring interface coupler (Chapter 6).
#include <fmt/format.h>

#include "app/trace/adapters.hpp"
#include "app/trace/words.hpp"
#include "app/trace/zone.hpp"
#include "tokenring/codes.hpp"

namespace emu3745::trace {
namespace tic {
namespace {

using tokenring::Code;

struct HalfwordNames {
  BitNames high;
  BitNames low = {};
};

// clang-format off
constexpr auto command_names = std::to_array<CodeName>({
    {0x03, "Open"}, {0x04, "Transmit"}, {0x05, "Transmit Halt"}, {0x06, "Receive"}, {0x07, "Close"},
    {0x08, "Set Group Address"}, {0x09, "Set Functional Address"}, {0x0A, "Read Error Log"},
    {0x0B, "Read TIC"}, {0x0C, "IMPL Enable"}, {0xFE, "Initialize"}, {0xFF, "TIC Reset"}});

constexpr HalfwordNames initialization_options = {
    {"", "parity enable", "", "burst SCB/SSB", "burst list", "burst list status",
     "burst receive data", "burst transmit data"},
    {"16 Mbit/s", "modified token release", "non-FID2 offset"}};
constexpr HalfwordNames open_options = {
    {"wrap interface", "disable hard error", "disable soft error", "pass TIC MAC frames",
     "pass attention MAC frames", "pad routing field", "frame hold", "contender"},
    {"pass beacon MAC frames", "disable time-out"}};
constexpr HalfwordNames cstat_request = {{"list valid", "frame complete", "start of frame",
    "end of frame", "frame interrupt", "interframe wait"}};

constexpr HalfwordNames reject_reasons = {{"illegal command", "address error", "TIC open",
    "TIC closed", "same command"}};
constexpr HalfwordNames ring_status = {
    {"signal loss", "hard error", "soft error", "transmit beacon", "lobe wire fault",
     "auto-removal error", "", "remove received"},
    {"counter overflow", "single station", "ring recovery"}};
constexpr HalfwordNames open_completion = {{"TIC open", "node address error", "list size error",
    "buffer size error", "external RAM error", "transmit buffer count error", "open error"}};
constexpr HalfwordNames transmit_completion = {
    {"command complete", "frame complete", "list error"},
    {"frame size", "transmit threshold", "odd address", "start of frame", "unauthorized priority",
     "unauthorized MAC frame"}};
constexpr HalfwordNames receive_completion = {{"frame complete", "receive suspended"}};
constexpr HalfwordNames close_completion = {{"TIC closed"}};
constexpr HalfwordNames other_completion = {{"command complete"}};
constexpr HalfwordNames tic_checks = {
    {"parity error", "transfer abort on read", "transfer abort on write", "illegal operation code",
     "local parity error", "parity error (EXT)", "parity error (SIF)", "parity error (PH)"},
    {"parity error (ring transmit)", "parity error (ring receive)", "ring underrun", "ring overrun",
     "invalid interrupt", "invalid error interrupt", "invalid XOP", "program check"}};

constexpr auto abort_causes = std::to_array<CodeName>({
    {0, "time-out"}, {1, "parity errors"}, {2, "bus errors"}});
constexpr auto open_phases = std::to_array<CodeName>({
    {1, "lobe media test"}, {2, "physical insertion"}, {3, "address verification"},
    {4, "roll call poll"}, {5, "request parameters"}});
constexpr auto open_errors = std::to_array<CodeName>({
    {1, "function failure"}, {2, "signal loss"}, {3, "wire fault"}, {4, "frequency error"},
    {5, "time-out"}, {6, "ring failure"}, {7, "ring beaconing"}, {8, "duplicate node address"},
    {9, "request parameters"}, {10, "remove received"}, {11, "IMPL force received"}});
constexpr auto bring_up_errors = std::to_array<CodeName>({
    {0, "initial test error"}, {1, "ROS CRC error"}, {2, "RAM error"}, {3, "instruction test error"},
    {4, "XOP or interrupt test error"}, {5, "PH hardware error"}, {6, "SIF register error"}});
constexpr auto initialization_errors = std::to_array<CodeName>({
    {1, "invalid parameter length"}, {2, "invalid options"}, {3, "invalid receive burst size"},
    {4, "invalid transmit burst size"}, {5, "invalid abort thresholds"}, {6, "invalid SCB address"},
    {7, "invalid SSB address"}, {8, "parity error on a write"}, {9, "time-out"},
    {10, "parity error in a test transfer"}, {11, "bus error"}, {12, "data error"},
    {13, "TIC check"}});
// clang-format on

/// Adds a halfword with the names of its bits, and returns the names.
std::string add_bits(Description& words, std::string_view name, Fullword bits,
                     const HalfwordNames& names) {
  std::string list = bit_names(high_byte(bits), names.high);
  extend(list, bit_names(low_byte(bits), names.low));
  words.add(name, fmt::format("{:04X}", bits) + (list.empty() ? "" : " (" + list + ")"));
  return list;
}

void add_hex(Description& words, std::string_view name, Zone zone, std::size_t at,
             std::size_t size) {
  words.add(name, to_hex(zone.part(at, size)));
}

void add_count(Description& words, std::string_view name, Fullword count) {
  words.add(name, std::to_string(count));
}

void mention_last(Description& words) {
  words.mention(words.details.back().name + " " + words.details.back().value);
}

// --- Commands ---

void describe_initialization(Zone parameters, Description& words) {
  add_bits(words, "options", parameters.number(0, 2), initialization_options);
  const bool fast = (parameters.number(0, 2) & tokenring::initialization_option::speed_select) != 0;
  words.mention(fast ? "16 Mbit/s" : "4 Mbit/s");
  add_hex(words, "interrupt vectors", parameters, 2, 6);
  add_count(words, "receive burst size", parameters.number(8, 2));
  add_count(words, "transmit burst size", parameters.number(10, 2));
  add_hex(words, "abort thresholds", parameters, 12, 2);
  add_hex(words, "SCB address", parameters, 15, 3);
  add_hex(words, "SSB address", parameters, 19, 3);
}

void describe_open(Zone list, Description& words) {
  add_hex(words, "node address", list, 2, 6);
  mention_last(words);
  words.mention(add_bits(words, "options", list.number(0, 2), open_options));
  add_hex(words, "group address", list, 8, 4);
  add_hex(words, "functional address", list, 12, 4);
  add_count(words, "receive list size", list.number(16, 2));
  add_count(words, "transmit list size", list.number(18, 2));
  add_count(words, "buffer size", list.number(20, 2));
  add_hex(words, "external RAM start and end", list, 22, 4);
  add_count(words, "transmit buffer minimum count", list[26]);
  add_count(words, "transmit buffer maximum count", list[27]);
  add_hex(words, "product ID address", list, 29, 3);
}

void describe_first_list(Code code, Zone list, Description& words) {
  constexpr Halfword another_follows = tokenring::halfword_bit(0);
  add_hex(words, "forward pointer", list, 1, 3);
  add_bits(words, "CSTAT", list.number(4, 2), cstat_request);
  if (code == Code::transmit) {
    add_count(words, "frame size", list.number(6, 2));
    mention_last(words);
  }
  for (std::size_t area = 1, at = 8; at < tokenring::longest_list; ++area, at += 6) {
    add_count(words, fmt::format("data count {}", area), list.number(at, 2) & ~another_follows);
    add_hex(words, fmt::format("data address {}", area), list, at + 3, 3);
    if ((list.number(at, 2) & another_follows) == 0) break;
  }
}

Description command_words(const Command& command, LineFacts& /*facts*/) {
  const auto code = static_cast<Code>(command.code);
  const Zone scb(command.parameters);
  const Zone operand(command.data);
  Description words{.title = std::string(name_of(command.code, command_names))};
  if (code == Code::initialize) describe_initialization(Zone(command.parameters), words);
  if (code == Code::initialize || code == Code::reset) return words;
  if (words.title.empty()) words.title = "Illegal command " + to_hex(scb.part(0, 2));
  words.add("command", fmt::format("{:04X} ({})", scb.number(0, 2), words.title));
  words.add("SCB", fmt::format("{:06X}", command.address));
  switch (code) {
    case Code::open:
      add_hex(words, "parameter list", scb, 3, 3);
      if (!command.data.empty()) describe_open(operand, words);
      break;
    case Code::transmit:
    case Code::receive:
      add_hex(words, "first list", scb, 3, 3);
      if (!command.data.empty()) describe_first_list(code, operand, words);
      break;
    case Code::set_group_address:
    case Code::set_functional_address:
      add_hex(words, code == Code::set_group_address ? "group address" : "functional address", scb,
              2, 4);
      mention_last(words);
      break;
    case Code::read_error_log: add_hex(words, "log address", scb, 3, 3); break;
    case Code::read_tic:
      add_hex(words, "buffer address", scb, 3, 3);
      add_count(words, "data count", operand.number(0, 2));
      mention_last(words);
      add_hex(words, "TIC address", operand, 2, 2);
      mention_last(words);
      break;
    case Code::impl_enable:
      add_hex(words, "data", scb, 2, 1);
      add_hex(words, "vector", scb, 3, 1);
      add_hex(words, "system address", scb, 4, 2);
      break;
    default: break;
  }
  return words;
}

// --- Status ---

// "Read Interrupt (Initialization)"
Description start_up_words(Code code, Byte bits) {
  namespace start_up = tokenring::start_up;
  const bool test = code == Code::reset;
  Description words{.title = test ? "self-test passed" : "initialized",
                    .error = (bits & start_up::error) != 0};
  words.add("interrupt register", fmt::format("{:04X}", bits));
  if (!words.error) return words;
  words.title = test ? "self-test failed" : "initialization failed";
  const Byte error = bits & start_up::code;
  extend(words.title,
         test ? name_of(error, bring_up_errors) : name_of(error, initialization_errors), ": ");
  return words;
}

Description check_words(Zone status) {
  Description words{.title = "TIC check", .error = true};
  extend(words.title, add_bits(words, "TIC check", status.number(0, 2), tic_checks), ": ");
  add_hex(words, "parameters", status, 2, 6);
  if ((status.number(0, 2) & (tokenring::check::read_abort | tokenring::check::write_abort)) != 0) {
    words.mention(
        fmt::format("{} at {:06X}", name_of(status[3], abort_causes), status.number(5, 3)));
  }
  return words;
}

void describe_last_frame(Fullword cstat, Description& words) {
  namespace bits = tokenring::cstat;
  if ((cstat & bits::frame_complete) == 0) return;
  const bool failed = (cstat & bits::transmit_error) != 0;
  const bool copied = (cstat & bits::recognized_and_copied) != 0;
  const char* fate = failed ? "transmit error" : copied ? "frame copied" : "address not recognized";
  words.add("CSTAT of the last frame", fmt::format("{:04X} ({})", cstat, fate));
  if (failed || !copied) words.mention(fate);
  words.error = failed;
}

Description ssb_words(Zone ssb) {
  const auto code = static_cast<Code>(ssb.number(0, 2));
  const Fullword bits = ssb.number(2, 2);
  Description words;
  switch (code) {
    case Code::ring_status:
      words.title = "ring status: " + add_bits(words, "ring status", bits, ring_status);
      if (bits == 0) words.title += "normal";
      words.error = (bits & ~tokenring::ring::single_station) != 0;
      words.news = true;
      break;
    case Code::reject:
      words.title = "command rejected: " + add_bits(words, "reject reason", bits, reject_reasons);
      words.error = true;
      break;
    case Code::open:
      words.title = add_bits(words, "open completion", bits, open_completion);
      words.error = bits != tokenring::command_complete;
      if ((bits & tokenring::open_status::open_error) == 0) break;
      words.title += fmt::format(": {} during {}", name_of(bits & 0xF, open_errors),
                                 name_of(bits >> 4 & 0xF, open_phases));
      break;
    case Code::transmit:
      words.title = add_bits(words, "transmit completion", bits, transmit_completion);
      words.error = (bits & tokenring::transmit_status::list_error) != 0;
      add_hex(words, "list address", ssb, 5, 3);
      if (!words.error) describe_last_frame(ssb.number(tokenring::ssb_length, 2), words);
      break;
    case Code::receive:
      words.title = add_bits(words, "receive completion", bits, receive_completion);
      add_hex(words, "list address", ssb, 5, 3);
      break;
    default:
      words.title = add_bits(words, "completion", bits,
                             code == Code::close ? close_completion : other_completion);
  }
  if (words.title.empty()) words.title = "status " + to_hex(ssb.part(0, 4));
  return words;
}

Description status_words(const Status& status, const Command* /*command*/,
                         const LineFacts& /*facts*/) {
  const Zone zone(status.status);
  switch (const auto code = static_cast<Code>(status.code)) {
    case Code::reset:
    case Code::initialize: return start_up_words(code, zone[1]);
    case Code::tic_check: return check_words(zone);
    case Code::impl_force: return {.title = "IMPL force", .news = true};
    default: return ssb_words(zone);
  }
}

Role role_of(Byte code) {
  switch (static_cast<Code>(code)) {
    case Code::transmit: return Role::ordinary;
    case Code::receive: return Role::receives;
    case Code::transmit_halt: return Role::halts;
    // An Open that succeeds shows that something had closed the TIC.
    case Code::open:
    case Code::close:
    case Code::reset: return Role::resets;
    default: return Role::aside;
  }
}

// Only a Close, a reset or a fault ends Receive.
bool goes_on(const Status& status) {
  const Zone ssb(status.status);
  const auto code = static_cast<Code>(ssb.number(0, 2));
  if (status.code != static_cast<Byte>(code)) return false;
  return code == Code::receive ||
         (code == Code::transmit && ssb.number(2, 2) == tokenring::transmit_status::frame_complete);
}

}  // namespace
}  // namespace tic

const AdapterDecoder tic_decoder = {.role = tic::role_of,
                                    .command = tic::command_words,
                                    .status = tic::status_words,
                                    .goes_on = tic::goes_on};

}  // namespace emu3745::trace
