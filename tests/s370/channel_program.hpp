// Channel programs as a System/370 program writes them, and how they end.
#pragma once

#include "core/bytes.hpp"

namespace emu3745::test::s370 {

inline constexpr Byte chain_data = 0x80;
inline constexpr Byte chain_command = 0x40;
inline constexpr Byte suppress_length = 0x20;

inline constexpr Byte transfer_in_channel = 0x08;

/// Channel status.
inline constexpr Byte incorrect_length = 0x40;

struct Word {
  Byte command = 0;
  Byte flags = 0;
  Halfword count = 0;
  Bytes data;
  bool has_area = true;    ///< Otherwise its address is 0
  std::size_t target = 0;  ///< Of a TIC: the index of the next CCW
};
using Program = std::vector<Word>;

inline Word output(Byte command, ByteView data, Byte flags = suppress_length) {
  return {command, flags, static_cast<Halfword>(data.size()), to_bytes(data)};
}
inline Word input(Byte command, Halfword count, Byte flags = suppress_length) {
  return {command, flags, count};
}
/// A command that moves no data.
inline Word control(Byte command, Byte flags = suppress_length) { return {command, flags, 1}; }
/// Only real Hercules runs a TIC.
inline Word transfer(std::size_t target) {
  return {.command = transfer_in_channel, .has_area = false, .target = target};
}

/// Puts command chaining on all but the last.
inline Program chain(Program words) {
  for (std::size_t i = 0; i + 1 < words.size(); ++i) words[i].flags |= chain_command;
  return words;
}

struct Completion {
  Byte status = 0;
  Byte channel_status = 0;
  Halfword residual = 0;
  std::size_t last = 0;  ///< The index of the CCW that ended the program
  /// The areas of the input CCWs up to `last`, joined. The residual is cut from that one's alone.
  Bytes data;
};

}  // namespace emu3745::test::s370
