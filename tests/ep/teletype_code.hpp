#pragma once

#include <bit>

#include "core/bytes.hpp"

namespace emu3745::test {

/// ASCII as a teletype line's host has it: with even parity, and the first bit on the left.
inline Bytes for_host(std::string_view text) {
  Bytes bytes;
  for (const Byte ascii : as_bytes(text)) {
    Byte turned = std::popcount(ascii) % 2;
    for (int i = 0; i < 7; ++i) turned |= (ascii >> i & 1) << (7 - i);
    bytes.push_back(turned);
  }
  return bytes;
}

}  // namespace emu3745::test
