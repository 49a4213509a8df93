#include "scanners/bsc/translation.hpp"

#include <array>

#include "core/ebcdic.hpp"

namespace emu3745::scanners::bsc {
namespace {

constexpr std::size_t ascii_codes = 128;

struct TranslateTables {
  std::array<Byte, ascii_codes> ebcdic{};
  std::array<Byte, 256> ascii{};

  // IBM's NCP (RNTDASCI and RNTXLATA) differs from code page 037 in five graphics, and sends new
  // line as line feed.
  TranslateTables() {
    constexpr Byte substitute = 0x1A;
    constexpr Byte new_line = 0x15;
    for (std::size_t code = 0; code < ascii_codes; ++code) {
      ebcdic[code] = to_ebcdic(std::string(1, static_cast<char>(code)))[0];
    }
    ebcdic['!'] = 0x4F;
    ebcdic['['] = 0x4A;
    ebcdic[']'] = 0x5A;
    ebcdic['^'] = 0x5F;
    ebcdic['|'] = 0x6A;
    ascii.fill(substitute);
    for (std::size_t code = 0; code < ascii_codes; ++code) ascii[ebcdic[code]] = low_byte(code);
    ascii[new_line] = '\n';
  }
};

const TranslateTables& translate_tables() {
  static const TranslateTables tables;
  return tables;
}

}  // namespace

Byte ascii_for(Byte ebcdic) { return translate_tables().ascii[ebcdic]; }

Byte ebcdic_for(Byte ascii) { return translate_tables().ebcdic[ascii % ascii_codes]; }

}  // namespace emu3745::scanners::bsc
