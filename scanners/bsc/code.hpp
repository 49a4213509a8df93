// BSC's control characters and block checks, in EBCDIC and in ASCII.
#pragma once

#include <bit>

#include "core/bsc_code.hpp"
#include "core/crc.hpp"
#include "scanners/serial/mode.hpp"

namespace emu3745::scanners::bsc {

/// Characters are as in storage. On the line, ASCII has odd parity outside transparent text.
struct Code {
  static constexpr Byte soh = bsc_code::soh;
  static constexpr Byte stx = bsc_code::stx;
  static constexpr Byte etx = bsc_code::etx;
  static constexpr Byte dle = bsc_code::dle;
  static constexpr Byte itb = bsc_code::itb;
  Byte eot, enq, nak, syn, etb;
  Byte ack0, ack1, wack, rvi;    ///< Each follows DLE
  Byte first_stick, last_stick;  ///< All that may follow DLE as a reply
  bool ascii;

  Byte to_line(Byte character) const {
    if (!ascii) return character;
    const Byte data = character & ~bit(0);
    return std::popcount(data) % 2 == 0 ? data | bit(0) : data;
  }
  Byte from_line(Byte character) const { return ascii ? character & ~bit(0) : character; }
  bool ends_block(Byte character) const { return character == etx || character == etb; }
};

inline const Code& code_of(const Mode& mode) {
  namespace e = bsc_code;
  namespace a = bsc_code::ascii;
  static constexpr Code ebcdic{e::eot,  e::enq,  e::nak, e::syn, e::etb, e::ack0,
                               e::ack1, e::wack, e::rvi, 0x60,   0x7F,   false};
  static constexpr Code ascii{a::eot,  a::enq,  a::nak, a::syn, a::etb, a::ack0,
                              a::ack1, a::wack, a::rvi, 0x30,   0x3F,   true};
  return mode.lcd() == lcd::bsc_ebcdic ? ebcdic : ascii;
}

/// CRC-16, but an LRC for ASCII that has no transparency.
class BlockCheck {
 public:
  void add(Byte on_line) {
    crc_ = crc::bsc(crc_, on_line);
    lrc_ ^= on_line;
  }
  void note_transparency() { transparent_ = true; }
  Bytes on_line(const Mode& mode) const {
    const Code& code = code_of(mode);
    if (code.ascii && !transparent_ && mode.lcd() != lcd::bsc_transparent_ascii) {
      return {code.to_line(lrc_)};
    }
    return {low_byte(crc_), high_byte(crc_)};
  }
  void describe(Fields& fields) { fields("crc", crc_)("lrc", lrc_)("transparent", transparent_); }

 private:
  Halfword crc_ = 0;
  Byte lrc_ = 0;
  bool transparent_ = false;
};

/// The check that a block begins with, once its first STX or SOH is past.
inline BlockCheck opening_check(const Mode& mode, Byte opening) {
  BlockCheck check;
  if (opening == Code::stx && mode.control1_has(control1::swift)) check.add(opening);
  return check;
}

inline bool itb_is_data(const Mode& mode) {
  return mode.emulation() && mode.control0_has(control0::itb_is_data) &&
         !mode.control0_has(control0::eib_mode);
}

}  // namespace emu3745::scanners::bsc
