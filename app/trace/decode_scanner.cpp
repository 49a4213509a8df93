// The communication scanner (Chapter 5) and the HPTSS (Chapter 7).
#include "app/trace/decode_scanner.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "app/trace/decode_frames.hpp"
#include "app/trace/words.hpp"
#include "scanners/sdlc/modifiers.hpp"

namespace emu3745::trace {
namespace {

// --- Layouts ---

enum class Form : Byte {
  hex,
  count,
  size,  ///< A count that the row mentions
  tenths,
  sdlc_header,
  transmit_control,
  pcf,
  modem_in,
  modem_out,
};

struct Field {
  std::string_view name;
  Byte at = 0;
  Byte size = 1;
  Form form = Form::hex;
};
using Layout = std::array<Field, 8>;

constexpr Field offset = {"offset", 2, 1, Form::count};
constexpr Field byte_count = {"byte count", 4, 1, Form::count};
constexpr Field transmit_count = {"transmit byte count", 4, 1, Form::size};
constexpr Field transmit_buffer = {"first transmit buffer", 5, 3};
constexpr Field receive_buffer = {"first receive buffer", 5, 3};
constexpr Field sent_header = {"address and control", 8, 4, Form::sdlc_header};
constexpr Field compare_address = {"address to compare", 8, 2};
constexpr Field transmit_control = {"transmit control", 9, 1, Form::transmit_control};
constexpr Field second_offset = {"receive offset", 3, 1, Form::count};
constexpr Field second_count = {"receive byte count", 12, 1, Form::count};
constexpr Field second_buffer = {"first receive buffer", 13, 3};

// clang-format off
constexpr Layout none = {};
constexpr Layout set_mode_zone = {{byte_count, {"Set Mode data address", 5, 3},
    {"line ID", 8, 2}, {"receive line ID", 10, 2}, {"EOR 5-8", 12, 4}}};
constexpr Layout change_zone = {{{"change count", 4, 1, Form::size},
    {"change start", 5, 1, Form::size}, {"change data", 6, 10}}};
constexpr Layout dial_zone = {{offset, byte_count, {"dialing digit buffer", 5, 3}}};
constexpr Layout v25bis_zone = {{offset, byte_count, {"first select character buffer", 5, 3},
    {"dialing time-out", 10, 2, Form::tenths}}};
constexpr Layout x21_zone = {{offset, byte_count, {"first selection signal buffer", 5, 3},
    {"retry timer", 8, 2, Form::tenths}, {"retry count", 11, 1, Form::count}}};
constexpr Layout sdlc_control_zone = {{sent_header, offset, byte_count, receive_buffer}};
constexpr Layout sdlc_transmit_zone = {{sent_header, offset, transmit_count, transmit_buffer,
    second_offset, second_count, second_buffer}};
constexpr Layout multiframe_zone = {{sent_header, offset, transmit_count, transmit_buffer}};
constexpr Layout sdlc_monitor_zone = {{compare_address}};
constexpr Layout sdlc_receive_zone = {{offset, byte_count, receive_buffer, compare_address}};
constexpr Layout receive_zone = {{offset, byte_count, receive_buffer}};
constexpr Layout bsc_control_zone = {{transmit_control, byte_count,
    {"leading graphics address", 5, 3}}};
constexpr Layout bsc_transmit_zone = {{transmit_control, offset, transmit_count, transmit_buffer,
    {"insert byte count", 12, 1, Form::count}, {"insert data address", 13, 3}}};
constexpr Layout bsc_continue_zone = {{transmit_control, offset, transmit_count, transmit_buffer}};
constexpr Layout bsc_receive_zone = {{transmit_control, offset, byte_count, receive_buffer,
    {"poll byte count", 12, 1, Form::count}, {"poll characters address", 13, 3}}};
constexpr Layout syn_zone = {{{"SYN count", 4, 1, Form::size}}};
constexpr Layout ep_transmit_zone = {{transmit_count, {"data address", 5, 3}}};
constexpr Layout ep_receive_zone = {{byte_count, {"receive buffer address", 5, 3}}};
constexpr Layout modem_test_zone = {{offset, byte_count, receive_buffer, {"test fields", 8, 8}}};
constexpr Layout trace_zone = {{offset, {"timer", 3, 1, Form::tenths}, byte_count,
    {"first buffer", 5, 3}, {"slot identifier", 8, 2}, {"data count", 10, 1, Form::count},
    {"interface", 11, 1}, {"buffer prefix and size", 12, 2}}};
constexpr Layout wrap_zone = {{offset, transmit_count, transmit_buffer, second_offset, second_count,
    second_buffer, {"receive line ID", 10, 2}}};
constexpr Layout icw_zone = {{{"SCF", 2, 1}, {"PDF", 3, 1}, {"LCD/PCF", 4, 1, Form::pcf}, {"SDF", 5, 1},
    {"quiet count", 6, 1, Form::count}}};
constexpr Layout burst_zone = {{{"SCF", 2, 1}, {"PDF", 3, 1}, {"LCD/PCF", 4, 1, Form::pcf}, {"SDF", 5, 1},
    {"quiet count", 6, 1, Form::count}, {"SCF extension and count", 7, 1}, {"PDF 1-4", 8, 4},
    {"EOR 5-8", 12, 4}}};

constexpr Field residual = {"residual count", 4, 1, Form::count};
constexpr Field modem_in = {"modem-in", 6, 1, Form::modem_in};
constexpr Field modem_out = {"modem-out", 7, 1, Form::modem_out};
constexpr Layout modem_status = {{modem_in, modem_out}};
constexpr Layout residual_status = {{residual}};
constexpr Layout buffer_status = {{residual, {"last buffer used", 5, 3}}};
constexpr Layout sdlc_status = {{residual, {"last receive buffer used", 5, 3},
    {"address and control received", 8, 4}}};
constexpr Layout v25bis_status = {{{"ELCS", 5, 1}, {"indication", 6, 2},
    {"modem-in", 10, 1, Form::modem_in}, {"modem-out", 11, 1, Form::modem_out}}};
constexpr Layout x21_status = {{{"ILCS", 8, 1}, {"residual retry count", 9, 1, Form::count},
    {"last call progress signal", 10, 2}}};
constexpr Layout icw_status = {{{"PDF", 1, 1}, {"LCD/PCF", 4, 1, Form::pcf}, {"SDF", 5, 1}, modem_in,
    modem_out}};
constexpr Layout burst_status = {{{"PDF", 1, 1}, {"LCD/PCF", 4, 1, Form::pcf},
    {"character count", 5, 1, Form::count}, modem_in, modem_out, {"PDF 1-4", 8, 4}}};

// Bits 0 and 1 of a modifier byte say that an area is not an NCP-type buffer.
constexpr BitNames no_modifiers = {};
constexpr BitNames buffer_modifiers = {"plain area"};
constexpr BitNames sdlc_modifiers = {"plain area", "plain receive area", "two-byte address",
    "two-byte control", "no address compare", "answer requested", "turn line around",
    "receive area assigned"};
constexpr BitNames bsc_modifiers = {"plain area", "plain second area", "second transparent write",
    "online terminal test", "ITB mode", "data chain", "insert data", "ACK1 expected"};
constexpr BitNames bsc_control_modifiers = {"plain area", "", "", "", "ITB mode",
    "start reply timer", "", "ACK1 expected"};
constexpr BitNames chain_modifiers = {"", "", "second transparent write", "", "", "data chain"};
constexpr BitNames v25bis_modifiers = {"plain area", "", "", "", "SDLC selection"};
constexpr BitNames x21_modifiers = {"plain area", "", "retry requested", "", "", "", "direct call"};
constexpr BitNames test_modifiers = {"", "", "two-byte address", "two-byte control", "",
    "long reply time-out", "58XX", "tailed modem"};
constexpr BitNames wrap_modifiers = {"plain area", "plain receive area", "remote NCTE", "",
    "control leads", "external", "at the modem or NCTE"};
constexpr BitNames icw_modifiers = {"set SCF and PDF", "set SDF", "set PCF", "", "",
    "line quiet test", "set SCF only"};
// clang-format on

struct CommandFacts {
  Byte code;
  std::string_view name;
  const Layout& parameters = none;
  const BitNames& modifiers = no_modifiers;
  const Layout& status = none;
  Role role = Role::ordinary;
};

namespace code = scanners::command;

constexpr auto commands = std::to_array<CommandFacts>({
    {code::set_mode, "Set Mode", set_mode_zone, no_modifiers, modem_status, Role::resets},
    {code::enable, "Enable", none, no_modifiers, modem_status},
    {code::disable, "Disable", none, no_modifiers, modem_status},
    {code::monitor_incoming_call, "Monitor Incoming Call", none, no_modifiers, modem_status},
    {code::dial, "Dial", dial_zone, buffer_modifiers, modem_status},
    {code::change, "Change", change_zone, no_modifiers, modem_status},
    {code::raise_dtr, "Raise DTR", none, no_modifiers, modem_status},
    {code::flush_data, "Flush Data", none, no_modifiers, none, Role::receives},
    {code::reset_d, "Reset-D", none, no_modifiers, modem_status, Role::resets},
    {code::reset_n, "Reset-N", none, no_modifiers, modem_status, Role::resets},
    {code::v25bis_call_request, "V.25bis Call Request", v25bis_zone, v25bis_modifiers,
     v25bis_status},
    {code::v25bis_monitor_incoming_call, "V.25bis Monitor Incoming Call"},
    {code::v25bis_clear_request, "V.25bis Clear Request"},
    {code::sdlc_transmit_control, "SDLC Transmit Control", sdlc_control_zone, sdlc_modifiers,
     sdlc_status},
    {code::sdlc_transmit_data, "SDLC Transmit Data", sdlc_transmit_zone, sdlc_modifiers,
     sdlc_status},
    {code::sdlc_receive_monitor, "SDLC Receive Monitor", sdlc_monitor_zone, sdlc_modifiers,
     sdlc_status, Role::receives},
    {code::sdlc_receive, "SDLC Receive", sdlc_receive_zone, sdlc_modifiers, sdlc_status,
     Role::receives},
    {code::sdlc_receive_continue, "SDLC Receive Continue", receive_zone, buffer_modifiers,
     sdlc_status, Role::receives},
    {code::x21_call_request, "X.21 Call Request", x21_zone, x21_modifiers, x21_status},
    {code::x21_monitor_incoming_call, "X.21 Monitor Incoming Call", none, no_modifiers, x21_status},
    {code::x21_clear_request, "X.21 DTE Clear Request"},
    {code::bsc_control, "NCP BSC Control", bsc_control_zone, bsc_control_modifiers},
    {code::bsc_transmit, "NCP BSC Transmit", bsc_transmit_zone, bsc_modifiers, buffer_status},
    {code::bsc_transmit_continue, "NCP BSC Transmit Continue", bsc_continue_zone, bsc_modifiers,
     buffer_status},
    {code::bsc_receive, "NCP BSC Receive", bsc_receive_zone, bsc_modifiers, buffer_status},
    {code::bsc_receive_continue, "NCP BSC Receive Continue", receive_zone, buffer_modifiers,
     buffer_status},
    {code::sdlc_transmit_continue, "SDLC Transmit Continue", sdlc_transmit_zone, sdlc_modifiers,
     sdlc_status},
    {code::sdlc_transmit_multiframe, "SDLC Transmit Multiframe Message", multiframe_zone,
     sdlc_modifiers},
    {code::sdlc_receive_multiframe, "SDLC Receive Multiframe Message", receive_zone, sdlc_modifiers,
     buffer_status, Role::receives},
    {code::ep_transmit_initial, "EP BSC Transmit Initial"},
    {code::ep_transmit_syn, "EP BSC Transmit SYN", syn_zone},
    {code::ep_transmit_data, "EP BSC Transmit Data", ep_transmit_zone, chain_modifiers},
    {code::ep_poll, "EP BSC Poll", ep_transmit_zone, chain_modifiers},
    {code::ep_receive, "EP BSC Receive", ep_receive_zone, no_modifiers, residual_status},
    {code::ep_receive_continue, "EP BSC Receive Continue", ep_receive_zone, no_modifiers,
     residual_status},
    {code::ep_prepare, "EP BSC Prepare"},
    {code::ep_monitor_for_phase, "EP BSC Monitor for Phase"},
    {code::ep_address_prepare, "EP BSC Address Prepare"},
    {code::ep_search, "EP BSC Search", ep_receive_zone, no_modifiers, residual_status},
    {code::modem_test, "386X/58XX Modems Test", modem_test_zone, test_modifiers, buffer_status},
    {code::trace, "Trace", trace_zone, buffer_modifiers, buffer_status, Role::aside},
    {code::stop_trace, "Stop Trace", none, no_modifiers, none, Role::aside},
    {code::wrap, "Wrap", wrap_zone, wrap_modifiers, buffer_status},
    {code::write_icw, "Write ICW", icw_zone, icw_modifiers, icw_status},
    {code::start_stop_transfer, "Start-Stop Transfer", burst_zone, icw_modifiers, burst_status},
    {code::halt, "Halt", none, no_modifiers, none, Role::halts},
    {code::halt_immediate, "Halt Immediate", none, no_modifiers, none, Role::cancels},
    {code::read_icw, "Read ICW", none, no_modifiers, icw_status, Role::aside},
});

const CommandFacts& facts_of(Byte code) {
  static constexpr CommandFacts unassigned{};
  const auto* const found = std::ranges::find(commands, code, &CommandFacts::code);
  return found == commands.end() ? unassigned : *found;
}

// --- Fields in words ---

constexpr BitNames modem_in_names = {"DSR", "CTS", "RI", "RLSD", "TI", "RD"};
constexpr BitNames modem_out_names = {
    "DTR", "RTS", "new sync", "data rate select", "modem test", "not synchronized"};

constexpr BitNames x21_in_names = {"", "I", "controlled not ready", "steady state", "", "R"};
constexpr BitNames x21_out_names = {"", "C", "", "T.EN", "", "not synchronized"};
constexpr BitNames autocall_in_names = {"PWI", "DLO", "PND", "ACR", "COS"};
constexpr BitNames autocall_out_names = {"8", "4", "2", "1", "CRQ", "DPR"};

std::string leads_text(Byte leads, bool in, const LineFacts& facts) {
  if (facts.autocall) return bit_names(leads, in ? autocall_in_names : autocall_out_names);
  if (facts.x21) return bit_names(leads, in ? x21_in_names : x21_out_names);
  return bit_names(leads, in ? modem_in_names : modem_out_names);
}

// clang-format off
constexpr auto scanner_pcf_names = std::to_array<CodeName>({
    {0x0, "no-op"}, {0x4, "monitor phase, DSR check off"}, {0x5, "monitor phase"}, {0x7, "receive"},
    {0x8, "transmit initial"}, {0x9, "transmit data"}, {0xA, "transmit break, or with new sync"},
    {0xB, "prepare to turn"}, {0xC, "turnaround, RTS off"}, {0xD, "turnaround, RTS on"},
    {0xE, "transmit initial and turnaround, RTS off"},
    {0xF, "transmit initial and turnaround, RTS on"}});
// clang-format on

// "NCP BSC Commands", the transmit control byte without its leading graphics flag.
// clang-format off
constexpr auto transmit_controls = std::to_array<CodeName>({
    {0x00, "monitor"}, {0x06, "ENQ"}, {0x0C, "ACK0"}, {0x0E, "NAK"}, {0x1A, "RVI"}, {0x1C, "ACK1"},
    {0x1E, "WACK"}, {0x26, "STX ENQ"}, {0x32, "STX data ETX"}, {0x34, "STX data ETB"},
    {0x46, "DLE-STX data DLE-ENQ"}, {0x48, "DLE-STX data DLE-ITB"}, {0x52, "DLE-STX data DLE-ETX"},
    {0x54, "DLE-STX data DLE-ETB"}, {0x66, "SOH data ENQ"}, {0x72, "SOH data ETX"},
    {0x74, "SOH data ETB"}, {0x80, "EOT and monitor"}, {0x86, "EOT and ENQ"}, {0x98, "EOT"},
    {0x9C, "DLE-EOT"}});
// clang-format on
constexpr Byte leading_graphics = bit(7);

std::string transmit_control_text(Byte control) {
  std::string text(name_of(control & ~leading_graphics, transmit_controls));
  if ((control & leading_graphics) != 0) extend(text, "leading graphics", " with ");
  return text;
}

// The modifiers say how long the two fields are.
std::string header_text(Zone zone, std::size_t at, LineFacts facts) {
  const bool long_address = (zone[1] & scanners::sdlc::two_byte_address) != 0;
  facts.extended = (zone[1] & scanners::sdlc::two_byte_control) != 0;
  return (long_address ? coded(zone[at]) : "") +
         sdlc_header_text(zone.part(at + (long_address ? 1 : 0), 3), Direction::outbound, facts);
}

void describe_fields(const Layout& layout, ByteView bytes, const LineFacts& facts,
                     Description& words) {
  const Zone zone(bytes);
  for (const Field& field : layout) {
    if (field.name.empty() || field.at >= bytes.size()) continue;
    const Byte first = zone[field.at];
    std::string value;
    switch (field.form) {
      case Form::hex: value = to_hex(zone.part(field.at, field.size)); break;
      case Form::count: value = std::to_string(first); break;
      case Form::size:
        value = std::to_string(first);
        words.mention(fmt::format("{} {}", field.name, value));
        break;
      case Form::tenths: value = tenths_text(zone.number(field.at, field.size)); break;
      case Form::sdlc_header:
        value = header_text(zone, field.at, facts);
        words.mention(value);
        break;
      case Form::transmit_control:
        value = coded(first, transmit_control_text(first));
        words.mention(transmit_control_text(first));
        break;
      case Form::pcf: value = coded(first, name_of(first & 0xF, scanner_pcf_names)); break;
      case Form::modem_in: {
        const std::string leads = leads_text(first, true, facts);
        value = coded(first, leads);
        if (words.error) words.mention("modem shows " + (leads.empty() ? "no lead on" : leads));
        break;
      }
      case Form::modem_out: value = coded(first, leads_text(first, false, facts)); break;
    }
    words.add(field.name, value);
  }
}

Description describe_command(const Command& command, LineFacts& facts) {
  const CommandFacts& known = facts_of(command.code);
  const Zone zone(command.parameters);
  Description words{.title = known.name.empty() ? "Unassigned command " + coded(command.code)
                                                : std::string(known.name)};
  words.add("command", coded(command.code, known.name));
  if (command.parameters.empty()) return words;
  words.add("PSA", fmt::format("{:06X}", command.address));
  describe_fields(known.parameters, command.parameters, facts, words);
  if (&known.modifiers != &no_modifiers) {
    const std::string names = bit_names(zone[1], known.modifiers);
    words.add("modifiers", coded(zone[1], names));
    words.mention(names);
  }
  if (&known.parameters == &set_mode_zone && !command.data.empty()) {
    describe_set_mode(Zone(command.data), command.unit.kind == AdapterKind::hptss, facts, words);
  }
  // An EP poll list is transmitted too, but is not news.
  words.news = &known.parameters == &sdlc_transmit_zone || &known.parameters == &multiframe_zone ||
               &known.parameters == &bsc_transmit_zone || &known.parameters == &change_zone;
  return words;
}

// --- Status ("Miscellaneous Status Fields") ---

namespace scf = scanners::scf;
namespace ses = scanners::ses;

// clang-format off
constexpr BitNames scf_names = {"halt/abort", "service request", "underrun/overrun", "modem check",
    "data stored", "end of message", "data transmission occurred", "receive sequence"};
constexpr BitNames character_scf_names = {"stop bit check, break or halt", "service request",
    "character overrun/underrun", "modem check", "receive line signal detector",
    "start bit or phase detected", "program flag", "pad flag"};
constexpr BitNames sdlc_ses_names = {"modem retrain", "idle detection", "TI failed to come up",
    "data check", "flag off boundary", "TI on", "", "early flag"};
constexpr BitNames bsc_ses_names = {"modem retrain", "format exception", "TI failed to come up",
    "data check", "bad pad", "TI on", "DLE error", "length check"};
constexpr BitNames ep_ses_names = {"", "EOT received", "", "data check", "", "in phase"};
// The bits of each that tell of no fault.
constexpr Byte harmless_bsc_ses = ses::modem_retrain | ses::length_check;
constexpr Byte harmless_ep_ses = ses::eot_received | ses::in_phase;

constexpr auto dma_errors = std::to_array<CodeName>({
    {0x02, "SCTL/DMA internal error"}, {0x04, "SCTL/DMA interconnection error"},
    {0x08, "DMA time-out on write"}, {0x0A, "DMA interconnection error on write"},
    {0x10, "storage protect or address exception"}, {0x12, "SCTL/DMA logical error"},
    {0x14, "main bus parity check"}, {0x18, "DMA time-out on read"},
    {0x1A, "DMA interconnection error on read"}, {0x22, "storage unrecoverable error"}});
// clang-format on

// What the first bits of the SCF come to.
std::string_view progress_of(Byte control) {
  const auto on = [control](Byte bits) { return (control & bits) != 0; };
  if (on(scf::halt_or_abort)) return on(scf::service_request) ? "halted" : "abort received";
  if (!on(scf::service_request)) return {};
  return on(scf::end_of_message) ? "complete" : "buffer request";
}

Description describe_level1(Zone zone) {
  constexpr Byte command_reject = bit(0);      // of byte 1
  constexpr Byte command_on_command = bit(6);  // of byte 0
  Description words{.title = "level 1 error", .error = true};
  words.add("error status", to_hex(zone.part(0, 2)));
  words.mention("error status " + words.details.back().value);
  if ((zone[1] & command_reject) == 0) return words;
  words.title = "command rejected at level 1";
  words.mention((zone[0] & command_on_command) != 0 ? "another command is outstanding"
                                                    : "no Set Mode yet, or no usable PSA");
  return words;
}

Description describe_status(const Status& status, const Command* /*command*/,
                            const LineFacts& facts) {
  const Zone zone(status.status);
  if (status.level == 1) return describe_level1(zone);
  if (status.status.empty()) return {.title = "cleared, with no status"};
  const CommandFacts& known = facts_of(status.code);
  const bool character_mode = &known.status == &icw_status || &known.status == &burst_status;
  const bool sdlc = facts.medium == Medium::sdlc;
  const Byte control = zone[0];
  const Byte secondary = zone[2];
  const BitNames& control_names = character_mode ? character_scf_names : scf_names;
  const std::string secondary_names = bit_names(secondary, sdlc              ? sdlc_ses_names
                                                           : facts.emulation ? ep_ses_names
                                                                             : bsc_ses_names);
  const Byte harmless = sdlc ? 0 : facts.emulation ? harmless_ep_ses : harmless_bsc_ses;
  const Ending ending = scanner_ending(status.code, zone);

  Description words{.title = ending.text};
  constexpr Byte checks = scf::overrun | scf::modem_check;
  const bool aborted =
      (control & (scf::halt_or_abort | scf::service_request)) == scf::halt_or_abort;
  words.error = ending.error || (control & checks) != 0 || (secondary & ~harmless) != 0 || aborted;
  extend(words.title, secondary_names);
  extend(words.title, bit_names(control & checks, control_names));
  const std::string_view progress = character_mode ? "" : progress_of(control);
  if (words.title.empty() || progress != "complete") extend(words.title, progress);
  if (words.title.empty()) words.title = "ended";
  words.mention(bit_names(control & (character_mode ? ~checks : scf::data_stored), control_names));

  words.add("SCF", coded(control, bit_names(control, control_names)));
  words.add("SES", coded(secondary, secondary_names));
  words.add("LCS", coded(zone[3], ending.text));
  if (words.error)
    words.mention(fmt::format("SCF {:02X}, SES {:02X}, LCS {:02X}", control, secondary, zone[3]));
  if (zone[3] == scanners::lcs::elcs_valid) {
    words.add("ELCS", coded(zone[4], name_of(zone[4], dma_errors)));
    words.mention("ELCS " + words.details.back().value);
  } else {
    describe_fields(known.status, status.status, facts, words);
  }
  return words;
}

}  // namespace

const AdapterDecoder scanner_decoder = {.role = [](Byte code) { return facts_of(code).role; },
                                        .command = describe_command,
                                        .status = describe_status};

}  // namespace emu3745::trace
