// Decks of our own, in the shapes that users have.
#pragma once

#include <fmt/format.h>

#include <algorithm>

#include "tests/support/test.hpp"
#include "toolchain/generation/generate.hpp"

namespace emu3745::generation {

/// A card whose statement goes on in the next.
inline std::string continued(std::string_view text) { return fmt::format("{:71}X\n", text); }

/// Two cards before `body`, which so begins on line 3.
inline std::string deck_of(std::string_view body, std::string_view type = "NCP-LR") {
  return fmt::format(
      "         BUILD NEWNAME=NET5,MAXSUBA=15,SUBAREA=5,TYPGEN={}\n"
      "         HOST  MAXBFRU=4,UNITSZ=256,STATMOD=YES,DELAY=.3\n"
      "{}         GENEND\n",
      type, body);
}

/// Nothing but what VTAM reads.
inline const std::string sparse_deck = deck_of(
    "GROUP1   GROUP LNCTL=SDLC,SSCPFM=USS3270\n"
    "LINEA    LINE\n"
    "PUA      PU    ISTATUS=INACTIVE\n"
    "LUA1     LU    VPACING=1\n"
    "LUA2     LU    SSCPFM=USSSCS\n"
    "LINEB    LINE\n"
    "PUB      PU\n"
    "LUB1     LU\n"
    "TRUNK    LINE\n"
    "NEXT     INNODE PUTYPE=4,SUBAREA=6\n");

inline const std::string hand_made_table =
    "//NET5R    JOB CLASS=A\n"
    "//ASM.SYSIN DD *\n"
    "         MACRO\n"
    "&NAME    RRTENT &RMTP1=0\n"
    "         DC    CL8'&NAME'\n"
    "         MEND\n"
    "NET5R    START\n"
    "         RRTTAB NODEL=4,SUBAREA=5\n"
    "NET5     RRTENT RMTP1=0\n"
    "LINEA    RRTENT\n"
    "LINEB    RRTENT\n"
    "PUB      RRTENT\n"
    "LUB1     RRTENT\n"
    "PUA      RRTENT\n"
    "LUA1     RRTENT\n"
    "LUA2     RRTENT\n"
    "TRUNK    RRTENT\n"
    "NEXT     RRTENT\n"
    "$LUPOOL  RRTENT\n"
    "         RRTEND\n"
    "         END   NET5R\n"
    "/*\n";

inline const std::string dial_deck = deck_of(
    "         LUPOOL NUMBER=3\n"
    "DIALG    GROUP LNCTL=SDLC,DIAL=YES,MAXLU=2\n"
    "DIAL1    LINE\n"
    "PORT1    PU\n"
    "DIAL2    LINE  CALL=INOUT\n"
    "PORT2    PU    MAXLU=1,PUTYPE=2\n",
    "NCP-R");

inline bool begins(ByteView bytes, std::string_view hex) {
  const Bytes expected = from_hex(hex);
  UNSCOPED_INFO(to_hex(bytes.first(expected.size())));
  return std::ranges::equal(bytes.first(expected.size()), expected);
}

/// Of a generation table.
inline bool entry_begins(ByteView table, std::size_t place, std::string_view hex) {
  return begins(table.subspan(64 + 32 * place), hex);
}

inline std::string replaced(std::string text, std::string_view from, std::string_view to) {
  return text.replace(text.find(from), from.size(), to);
}

}  // namespace emu3745::generation
