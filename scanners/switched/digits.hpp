// What an automatic calling unit makes of the four digit leads, on either model.
#pragma once

#include <string>

#include "core/bytes.hpp"
#include "core/time.hpp"

namespace emu3745::scanners::dialing {

inline constexpr std::size_t most_digits = 64;
inline constexpr Duration digit_time = 100ms;

enum class Digit : Byte { dialed, end_of_number, invalid };

/// Only the low four bits of `character` count. A separator takes its time and adds nothing.
inline Digit add_digit(std::string& number, Byte character) {
  constexpr Byte end_of_number = 0xC;
  constexpr Byte separator = 0xD;
  const Byte digit = character & 0xF;
  if (digit == end_of_number) return Digit::end_of_number;
  if (digit == separator) return Digit::dialed;
  if (digit > 9 || number.size() >= most_digits) return Digit::invalid;
  number += static_cast<char>('0' + digit);
  return Digit::dialed;
}

}  // namespace emu3745::scanners::dialing
