#include "app/storage_text.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/ebcdic.hpp"

namespace emu3745::app {

std::string format_storage(ByteView bytes, std::size_t address) {
  constexpr std::size_t line_length = 16;
  std::string text;
  bool repeating = false;
  for (std::size_t at = 0; at < bytes.size(); at += line_length) {
    const ByteView line = bytes.subspan(at, std::min(line_length, bytes.size() - at));
    const bool repeats = at != 0 && at + line_length < bytes.size() &&
                         std::ranges::equal(line, bytes.subspan(at - line_length, line_length));
    if (repeats && !repeating) text += "*\n";
    repeating = repeats;
    if (repeats) continue;
    std::string words;
    for (std::size_t word = 0; word < line.size(); word += 4) {
      words += to_hex(line.subspan(word, std::min<std::size_t>(4, line.size() - word))) + ' ';
    }
    text += fmt::format("{:06X}  {:36} {}\n", address + at, words, printable_ebcdic(line));
  }
  return text;
}

}  // namespace emu3745::app
