#include "links/line/i3274_framing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <optional>

namespace emu3745::links::i3274 {
namespace {

constexpr Byte flag = 0x7E;
/// A constant in place of the check sequence, and the closing flag.
constexpr std::array<Byte, 3> trailer{0x47, 0x0F, flag};
constexpr std::size_t shortest_frame = 2;
constexpr std::size_t longest_frame = 0x10000;

/// A flag, a clocking byte or an idle line.
constexpr bool is_fill(Byte byte) {
  return byte == flag || byte == 0x00 || byte == 0xAA || byte == 0xFF;
}

/// Where the trailer starts. One that is plainly followed by more data is data itself.
std::optional<std::size_t> find_trailer(ByteView frame) {
  for (auto from = frame.begin();;) {
    const auto found = std::search(from, frame.end(), trailer.begin(), trailer.end());
    if (found == frame.end()) return std::nullopt;
    from = found + trailer.size();
    if (from == frame.end() || is_fill(*from)) return found - frame.begin();
  }
}

}  // namespace

std::vector<Bytes> take_frames(Bytes& input) {
  std::vector<Bytes> frames;
  ByteView rest = input;
  while (!rest.empty()) {
    if (!is_fill(rest[0])) {
      throw ProtocolError(fmt::format("byte {:02X} is outside any frame", rest[0]));
    }
    if (rest[0] != flag || (rest.size() > 1 && rest[1] == flag)) {
      rest = rest.subspan(1);
      continue;
    }
    const std::optional<std::size_t> length = find_trailer(rest.subspan(1));
    if (length ? *length > longest_frame : rest.size() > longest_frame + trailer.size()) {
      throw ProtocolError(fmt::format("a frame is longer than {} bytes", longest_frame));
    }
    if (!length) break;
    if (*length >= shortest_frame) frames.push_back(to_bytes(rest.subspan(1, *length)));
    rest = rest.subspan(1 + *length + trailer.size());
  }
  input.erase(input.begin(), input.end() - rest.size());
  return frames;
}

Bytes wrap(ByteView frame) {
  Bytes bytes{flag};
  append(bytes, frame);
  append(bytes, trailer);
  return bytes;
}

bool holds_trailer(ByteView frame) {
  return std::search(frame.begin(), frame.end(), trailer.begin(), trailer.end()) != frame.end();
}

}  // namespace emu3745::links::i3274
