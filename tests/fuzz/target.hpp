// The libFuzzer targets share one program: `fuzz --target=NAME [libFuzzer's options] [CORPUS]`.
#pragma once

#include <functional>

#include "core/bytes.hpp"

namespace emu3745::fuzz {

using Seeds = std::vector<Bytes>;

struct Target {
  /// `quick_runs` is for CTest, which reads it from the source. `run` may throw Error or
  /// ProtocolError, which is how bad input is refused; but a seed must not be refused.
  Target(const char* name, int quick_runs, void (*run)(ByteView), Seeds (*seeds)());
};

/// An input is often several messages, with this between them.
inline constexpr std::string_view separator = "\xA5\x5A";
std::vector<ByteView> pieces(ByteView input);
/// Hexadecimal, with | for the separator.
Bytes seed(std::string_view hex);

/// Gives zeros when the bytes have run out.
struct Reader {
  ByteView rest;
  Fullword take(std::size_t count);
};

/// The path of a file in memory, which holds `contents` until the next call.
std::string as_file(ByteView contents);

}  // namespace emu3745::fuzz
