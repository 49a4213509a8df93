// The line communication status (Chapter 5, "Miscellaneous Status Fields").
#include <fmt/format.h>

#include "app/trace/decode_scanner.hpp"
#include "app/trace/words.hpp"
#include "scanners/base/codes.hpp"

namespace emu3745::trace {
namespace {

// clang-format off
constexpr std::array<std::string_view, 4> bsc_modes = {"control mode", "text mode",
    "transparent text mode", "header mode"};
constexpr auto good_bsc_endings = std::to_array<CodeName>({
    {0x3, "ENQ received"}, {0x4, "EOT received"}, {0x5, "DLE sequence received"},
    {0x9, "ETX received"}, {0xA, "ETB received"}, {0xD, "RVI received"},
    {0xE, "positive ACK received"}, {0xF, "WACK received"}});
constexpr auto bad_bsc_endings = std::to_array<CodeName>({
    {0x0, "time-out after reception began"}, {0x6, "wrong ACK received"}, {0x7, "NAK received"}});
constexpr auto good_endings = std::to_array<CodeName>({
    {0x82, "ending condition detected"}, {0x88, "DLE-EOT disconnect sequence received"},
    {0x98, "EOT transmitted"}, {0x9C, "disconnected"}, {0x9E, "connected"}});
constexpr auto bad_endings = std::to_array<CodeName>({
    {0x80, "time-out (nothing received)"}, {0x84, "X.21 time-out during clear"},
    {0x86, "test control active, or X.21 time-out on proceed to select"}, {0x8A, "lost data"},
    {0x8C, "poll entry too long"}, {0x9A, "X.21 call progress signal error"},
    {0xC0, "AIO error"}, {0xC2, "adapter check"}, {0xC4, "scanner interconnection error"},
    {0xC6, "scanner failed to answer"}, {0xC8, "scanner internal error"},
    {0xCA, "multiplex failure"}, {0xCC, "transient counter overflow"}, {0xCE, "LIC/ICF error"},
    {0xD0, "no interrupt from scanner (receive text time-out)"}, {0xD2, "command rejected"},
    {0xD4, "trace already active"}, {0xD6, "scanner error reporting path check"},
    {0xD8, "invalid level 2 interrupt"}, {0xDA, "modem already in test mode"}, {0xDC, "DMA error"},
    {0xDE, "line not accessible"}, {0xE2, "CTS dropped during command"},
    {0xE6, "RLSD failed to drop"}, {0xEE, "DSR dropped during command"},
    {0xF2, "CTS failed to come up"}, {0xF4, "DSR failed to come up"},
    {0xF6, "no cable installed, or wrong cable"}, {0xF8, "DSR or CTS failed to drop"},
    {0xFA, "X.21 disconnected: DCE clear received"}, {0xFC, "autocall check"}});
constexpr auto v25bis_endings = std::to_array<CodeName>({
    {0xE8, "invalid indication"}, {0xEA, "delayed call indication"}, {0xEC, "call collision"},
    {0xFC, "call failure indication"}});
constexpr auto v25bis_failures = std::to_array<CodeName>({
    {0x01, "engaged tone"}, {0x03, "local DCE busy"}, {0x04, "ring tone"}, {0x05, "abort call"},
    {0x06, "no answer tone"}, {0x07, "forbidden call"}, {0xFF, "unknown cause"}});
// clang-format on
constexpr Byte lcs_flag = bit(7);

Ending lcs_ending(Byte lcs) {
  if (lcs == 0) return {};
  const bool flag = (lcs & lcs_flag) != 0;
  const std::size_t initial = lcs >> 5;
  const bool bsc = initial < bsc_modes.size();
  const Byte code = bsc ? lcs >> 1 & 0xF : lcs & ~lcs_flag;
  using Names = std::span<const CodeName>;
  Ending ending{std::string(name_of(code, bsc ? Names(good_bsc_endings) : good_endings))};
  ending.error = ending.text.empty() || (flag && !bsc);
  extend(ending.text, name_of(code, bsc ? Names(bad_bsc_endings) : bad_endings));
  if (ending.text.empty()) ending.text = "LCS " + coded(lcs);
  if (bsc && initial != 0) ending.text += fmt::format(" in {}", bsc_modes[initial]);
  if (flag) extend(ending.text, bsc ? "leading graphics" : "time-out during clear");
  return ending;
}

}  // namespace

// The V.25bis commands have some codes of their own.
Ending scanner_ending(Byte code, Zone zone) {
  if (code == scanners::command::v25bis_clear_request && zone[3] == scanners::lcs::connected)
    return {"cleared"};
  Ending ending{std::string(name_of(zone[3], v25bis_endings)), true};
  if (code != scanners::command::v25bis_call_request || ending.text.empty())
    return lcs_ending(zone[3]);
  extend(ending.text, name_of(zone[5], v25bis_failures), ": ");
  return ending;
}

}  // namespace emu3745::trace
