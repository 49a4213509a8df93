// Chapter 5, "Set Mode Data Area".
#include <fmt/format.h>

#include "app/trace/decode_scanner.hpp"
#include "app/trace/words.hpp"
#include "scanners/serial/mode.hpp"

namespace emu3745::trace {
namespace {

// clang-format off
constexpr auto line_controls = std::to_array<CodeName>({
    {0x0, "start-stop 9/6"}, {0x2, "start-stop 8/5"}, {0x3, "automatic calling"},
    {0x4, "start-stop 9/7"}, {0x5, "start-stop 10/7"}, {0x6, "start-stop 10/8"},
    {0x7, "start-stop 11/8"}, {0x9, "SDLC"}, {0xC, "BSC (EBCDIC)"}, {0xD, "BSC (ASCII)"},
    {0xE, "BSC (transparent ASCII)"}, {0xF, "BSC (ASCII without translation)"}});
constexpr BitNames ncp_control_0 = {"duplex", "high speed", "270X emulation", "two flags",
    "58XX modem", "satellite echo check", "flags between frames", "primary"};
constexpr BitNames ep_control_0 = {"", "tributary", "270X emulation", "interrupt mode",
    "ITB is data", "EIB mode", "option 1 modem", "2703 mode"};
constexpr BitNames control_1 = {"answer tone, TWX or X.21 of 1984", "switched", "ring indicator mode",
    "NRZI or secure line", "turn with RTS on", "new sync", "ignore bad pad", "X.21 or SWIFT"};
constexpr std::array<std::string_view, 16> speeds = {"50", "75", "100", "110", "134.5", "200", "300",
    "600", "1200", "2400", "4800", "9600", "19200", "38400", "55855", "245760"};
// clang-format on

std::string clock_text(Byte control) {
  constexpr Byte external = bit(5);
  constexpr Byte local = bit(7);
  constexpr std::size_t internal_speeds = 13;
  if ((control & external) != 0) return "external clock";
  const bool is_local = (control & local) != 0;
  const std::size_t speed = control >> 3;
  return fmt::format(
      "{} clock, {} bit/s", is_local ? "local" : "internal",
      speed < (is_local ? speeds.size() : internal_speeds) ? speeds[speed] : "special");
}

std::string hptss_clock_text(Byte control) {
  const Byte speed = control >> 3;
  return fmt::format("{} bit/s if locally attached", speed == 0b10000   ? 1'474'560
                                                     : speed == 0b10001 ? 1'843'200
                                                                        : 245'760);
}

}  // namespace

std::string tenths_text(Fullword tenths) {
  return tenths == 0 ? "none" : fmt::format("{}.{} s", tenths / 10, tenths % 10);
}

// An HPTSS line is SDLC whatever the line control definer says.
void describe_set_mode(Zone data, bool hptss, LineFacts& facts, Description& words) {
  namespace definer = scanners::lcd;
  namespace control0 = scanners::control0;
  const Byte lcd = hptss ? definer::sdlc : data[4] >> 4;
  const bool sdlc = lcd == definer::sdlc;
  const bool ep = !sdlc && (data[2] & control0::emulation) != 0;
  facts.x21 = !hptss && sdlc && (data[3] & scanners::control1::x21) != 0;
  facts.autocall = lcd == definer::autocall;
  facts.medium = sdlc                         ? Medium::sdlc
                 : lcd >= definer::bsc_ebcdic ? Medium::bsc
                                              : Medium::start_stop;
  facts.secondary = sdlc && (data[2] & control0::primary) == 0;
  facts.ascii = lcd > definer::bsc_ebcdic;
  facts.emulation = ep;

  const auto both = [&words](std::string_view name, Byte code, std::string_view meaning) {
    words.add(name, coded(code, meaning));
    words.mention(meaning);
  };
  both("line control", lcd, name_of(lcd, line_controls));
  both("control byte 0", data[2], bit_names(data[2], ep ? ep_control_0 : ncp_control_0));
  both("control byte 1", data[3], bit_names(data[3], control_1));
  both("control byte 3", data[5], hptss ? hptss_clock_text(data[5]) : clock_text(data[5]));
  words.add("buffer prefix size", std::to_string(data[4] & 0xF));
  words.add("buffer size", std::to_string(data[6]));
  if (facts.medium == Medium::start_stop && !facts.autocall) {
    words.add("EOR count and EOR 1-4", to_hex(data.part(7, 5)));
  } else if (ep) {
    words.add("tributary, group and poll addresses", to_hex(data.part(7, 3)));
  } else {
    words.add("secondary address", to_hex(data.part(8, 2)));
    if (facts.secondary) words.mention("secondary " + coded(data[8]));
    words.add("reply time-out", tenths_text(data.number(10, 2)));
    words.mention("reply time-out " + words.details.back().value);
  }
  words.add("enable time-out", tenths_text(data.number(12, 2)));
  words.add("disable time-out", tenths_text(data.number(0, 2)));
  words.add("receive text time-out", tenths_text(data.number(14, 2)));
}

}  // namespace emu3745::trace
