#include "sna/line/typewriter_code.hpp"

#include <array>
#include <bit>

namespace emu3745::sna::ibm2741 {
namespace {

constexpr char prints_nothing = '~';
constexpr std::size_t codes_in_shift = 64;

// By shift and the six data bits. ASCII has no cent or not sign, so [ and ^ stand for them.
constexpr std::array<std::string_view, 2> type_elements{
    " 1234567890#~~~~"
    "@/stuvwxyz~,~\n~~"
    "-jklmnopqr~$~\r\b~"
    "&abcdefghi~.~\t~~"
    " =<;:%'>*()\"~~~~"
    "[?STUVWXYZ~|~\n~~"
    "_JKLMNOPQR~!~\r\b~"
    "+ABCDEFGHI~^~\t~~",

    " 123576840z9~~~~"
    "txnuedkclh~b~\n~~"
    "!m.v'riaos~w~\r\b~"
    "jg=fp;q,/y~-~\t~~"
    " |@#%&<*$)Z(~~~~"
    "TXNUEDKCLH~B~\n~~"
    ">M.V\"RIAOS~W~\r\b~"
    "JG+FP:Q,?Y~_~\t~~"};
static_assert(type_elements[0].size() == 2 * codes_in_shift &&
              type_elements[1].size() == 2 * codes_in_shift);

}  // namespace

std::optional<Byte> printed(Code code, Byte character) {
  const char ascii = type_elements[static_cast<Byte>(code)][character >> 1];
  if (ascii == prints_nothing) return std::nullopt;
  return static_cast<Byte>(ascii);
}

std::optional<Byte> typed(Code code, Byte ascii) {
  const std::size_t at = type_elements[static_cast<Byte>(code)].find(static_cast<char>(ascii));
  if (at == std::string_view::npos || ascii == prints_nothing) return std::nullopt;
  const bool needs_check_bit = std::popcount(at % codes_in_shift) % 2 == 0;
  return low_byte(at << 1 | (needs_check_bit ? 1 : 0));
}

}  // namespace emu3745::sna::ibm2741
