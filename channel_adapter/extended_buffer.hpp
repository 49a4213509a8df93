// The type 4 adapter's own buffer, which takes the place of storage in a transfer of a block.
#pragma once

#include <algorithm>

#include "core/fields.hpp"

namespace emu3745::channel_adapter {

struct ExtendedBuffer {
  static constexpr Byte size = 32;

  /// The next `length` bytes, or as many as there are.
  std::span<Byte> ahead(std::size_t length) {
    return std::span(bytes).subspan(position, std::min<std::size_t>(length, size - position));
  }
  void describe(Fields& fields) {
    fields("in_use", in_use)("bytes", bytes).bounded("position", position, size);
  }

  bool in_use = false;
  std::array<Byte, size> bytes{};
  Byte position = 0;  ///< The program and the channel use it in turn
};

}  // namespace emu3745::channel_adapter
