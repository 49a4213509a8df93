// The 3705's type 2 scanner. It has no commands: the program sets a state in a line's interface
// control word, and the scanner moves it on.
#include <fmt/format.h>

#include "app/trace/adapters.hpp"
#include "app/trace/words.hpp"
#include "scanners/type2/icw.hpp"

namespace emu3745::trace {
namespace {

namespace icw_scf = scanners::type2::scf;
namespace lcd = scanners::type2::lcd;
namespace dial_pcf = scanners::type2::dial_pcf;
using scanners::Protocol;
using scanners::type2::Pcf;

constexpr Byte icw_checks = icw_scf::abort | icw_scf::overrun | icw_scf::modem_check;
constexpr BitNames icw_scf_names = {"abort",        "service request",  "overrun or underrun",
                                    "modem check",  "carrier",          "flag detected",
                                    "program flag", "no zero insertion"};
constexpr BitNames start_stop_scf_names = {"stop bit check or break",
                                           "service request",
                                           "overrun or underrun",
                                           "modem check",
                                           "carrier",
                                           "",
                                           "program flag",
                                           "pad flag"};
constexpr BitNames dial_sdf_names = {"CRQ", "DLO", "PND", "DPR", "COS", "ACR"};

// clang-format off
constexpr std::array<std::string_view, 16> pcf_names = {
    "No-Op", "Set Mode", "Monitor DSR", "Monitor Ring or DSR", "Monitor Phase, Ignoring DSR",
    "Monitor Phase", "Receive Flags", "Receive", "Transmit Initial", "Transmit",
    "Transmit with New Sync", "Prepare to Turn", "Turnaround, RTS Off", "Turnaround, RTS On",
    "Not Used", "Disable"};
// clang-format on

Pcf pcf_of(const Icw& icw) { return static_cast<Pcf>(icw.pcf); }
const scanners::LineControl& control_of(Byte code) {
  return scanners::line_controls[code % scanners::line_controls.size()];
}
bool is_dial(const Icw& icw) { return control_of(icw.lcd).protocol == Protocol::autocall; }
bool is_start_stop(const Icw& icw) { return control_of(icw.lcd).protocol == Protocol::start_stop; }

std::string_view pcf_name(const Icw& icw) {
  const Pcf pcf = pcf_of(icw);
  if (is_start_stop(icw) && pcf == Pcf::transmit_break) return "Transmit Break";
  if (is_dial(icw) && pcf == dial_pcf::monitor_unit) return "Monitor Call Unit";
  if (is_dial(icw) && pcf == dial_pcf::monitor_call) return "Monitor Call";
  if (is_dial(icw) && pcf == dial_pcf::digit_valid) return "Digit Valid";
  return pcf_names[icw.pcf % pcf_names.size()];
}

std::string lcd_name(Byte code) {
  const scanners::LineControl& control = control_of(code);
  if (control.protocol == Protocol::autocall) return "autocall unit";
  // A program leaves the LCD zero where it does not matter, so that says little of the characters.
  if (control.protocol == Protocol::start_stop && code != 0) {
    return fmt::format("start-stop {}/{}", control.character_bits, control.data_bits);
  }
  switch (code) {
    case lcd::sdlc_monitor: return "SDLC, monitoring for a flag";
    case lcd::sdlc: return "SDLC";
    case lcd::bsc_ebcdic: return "BSC, EBCDIC";
    case lcd::bsc_ascii: return "BSC, ASCII";
    default: return code < lcd::sdlc_monitor ? "start-stop" : "";
  }
}

// The states that the scanner leaves once it has done what they ask.
bool is_order(Pcf pcf) {
  return pcf == Pcf::set_mode || pcf == Pcf::monitor_dsr || pcf == Pcf::monitor_ring ||
         pcf == Pcf::disable;
}

// The steps that every frame takes say nothing that the frame does not. Finding a SYN is news,
// since a BSC block is traced whether or not the scanner found one in it.
bool is_routine(const Icw& icw, const Icw& was) {
  const scanners::type2::Icw now{.lcd = icw.lcd, .pcf = pcf_of(icw)};
  const scanners::type2::Icw then{.pcf = pcf_of(was)};
  if (is_start_stop(icw) && now.pcf == Pcf::transmit_break) return false;
  if (now.pcf == Pcf::no_op) return then.receiving() || then.pcf == Pcf::no_op;
  if (now.pcf == Pcf::transmit_initial || (now.pcf == Pcf::receive && !now.is_sdlc())) return false;
  return (now.receiving() || now.transmitting()) && (then.receiving() || then.transmitting());
}

void add_fields(Description& words, const Icw& icw, const BitNames& scf_names) {
  words.add("SCF", coded(icw.scf, bit_names(icw.scf, scf_names)));
  words.add("PDF", coded(icw.pdf));
  words.add("LCD", coded(icw.lcd, lcd_name(icw.lcd)));
  words.add("PCF", coded(icw.pcf, pcf_name(icw)));
  words.add("SDF", coded(icw.sdf, is_dial(icw) ? bit_names(icw.sdf, dial_sdf_names) : ""));
}

// The digits and the outcome are the news; the requests for digits are routine.
Description describe_dial_icw(const Icw& icw) {
  using namespace scanners::type2::dial_sdf;
  const bool by_scanner = icw.issuer.level == 0;
  const Byte outcome = by_scanner ? icw.sdf & (abandon_call_and_retry | call_originator_status) : 0;
  Description words{.title = std::string(pcf_name(icw)),
                    .error = (outcome & abandon_call_and_retry) != 0};
  words.mention(fmt::format("PCF {:X}", icw.pcf));
  if (pcf_of(icw) == dial_pcf::digit_valid) words.mention(fmt::format("digit {:X}", icw.pdf & 0xF));
  words.mention(bit_names(icw.sdf, dial_sdf_names));
  words.minor = pcf_of(icw) == dial_pcf::monitor_unit && outcome == 0;
  add_fields(words, icw, icw_scf_names);
  return words;
}

}  // namespace

Description describe_icw(const Icw& icw, const Icw* before, LineFacts& facts) {
  if (is_dial(icw)) return describe_dial_icw(icw);
  const BitNames& scf_names = is_start_stop(icw) ? start_stop_scf_names : icw_scf_names;
  const Icw& was = before != nullptr ? *before : Icw{};
  // A program leaves the LCD zero in the states that take no notice of it.
  const bool has_protocol = pcf_of(icw) != Pcf::no_op && !is_order(pcf_of(icw));
  if (has_protocol) facts.ascii = icw.lcd == lcd::bsc_ascii;
  const Byte new_checks = icw.scf & ~was.scf & icw_checks;
  Description words{.title = std::string(pcf_name(icw)), .error = new_checks != 0};
  words.mention(fmt::format("PCF {:X}", icw.pcf));
  words.mention(bit_names(new_checks, scf_names));
  // The scanner switches between the two SDLC codes at every frame.
  const auto protocol = [](Byte code) { return code == lcd::sdlc_monitor ? lcd::sdlc : code; };
  const bool new_protocol = has_protocol && protocol(icw.lcd) != protocol(was.lcd);
  if (new_protocol) words.mention(lcd_name(protocol(icw.lcd)));
  const bool same = icw.pcf == was.pcf && !new_protocol;
  words.minor = (same || is_routine(icw, was)) && !words.error;
  if (same && !words.error) words.mention("SCF " + coded(icw.scf, bit_names(icw.scf, scf_names)));
  add_fields(words, icw, scf_names);
  return words;
}

std::string_view exchange_started(const Icw& icw, const Icw* before) {
  const bool set = icw.issuer.level != 0 && (before == nullptr || before->pcf != icw.pcf);
  if (is_dial(icw) && pcf_of(icw) == dial_pcf::digit_valid) return "";
  return set && (is_order(pcf_of(icw)) || pcf_of(icw) == Pcf::transmit_initial) ? pcf_name(icw)
                                                                                : "";
}

bool exchange_ended(const Icw& icw, const Icw* before) {
  return before != nullptr && before->pcf != icw.pcf &&
         (is_order(pcf_of(*before)) || pcf_of(icw) == Pcf::no_op);
}

}  // namespace emu3745::trace
