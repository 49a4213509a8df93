#include "app/file_kinds.hpp"

#include <algorithm>
#include <array>
#include <sstream>
#include <string>

namespace emu3745::app {
namespace {

using Found = FileKind::Found;

bool names_this_program(const Found& found) {
  constexpr std::size_t first_block = 40;
  return found.start.substr(0, first_block).find("emu3745") != std::string_view::npos;
}

bool names_its_generator(const Found& found) {
  return found.start.find(R"(<meta name="generator" content="emu3745">)") != std::string_view::npos;
}

// A source may begin with ORG too, but its statements do not end in their address and code.
bool has_object_code(const Found& found) {
  std::istringstream lines{std::string(found.start)};
  std::string line;
  std::getline(lines, line);
  std::getline(lines, line);
  if (line.starts_with("         END")) return true;
  constexpr std::size_t address_digits = 6;
  const std::size_t blank = line.rfind(' ');
  return blank != std::string::npos && blank > address_digits &&
         line.find_last_not_of("0123456789ABCDEF", blank - 1) == blank - address_digits - 1;
}

bool is_plain_text(std::string_view start) {
  constexpr std::string_view layout = "\t\n\f\r\x1A\x1B";
  const auto is_control = [&](unsigned char byte) {
    return byte < ' ' && layout.find(static_cast<char>(byte)) == std::string_view::npos;
  };
  const auto is_ascii = [](unsigned char byte) { return byte <= '~'; };
  // A few instructions may happen to have no control character.
  return std::ranges::none_of(start, is_control) &&
         (start.find('\n') != std::string_view::npos || std::ranges::all_of(start, is_ascii));
}

// A raw program has no mark of its own, so it is whatever is not known to be something else.
bool is_program(const Found& found) {
  if (file_kind::image.matches(found)) return true;
  constexpr auto marks = std::to_array<std::string_view>(
      {"EMU3745", "3745DUMP", "CKD_", "FBA_", "\x0A\x0D\x0D\x0A", "\xD4\xC3\xB2\xA1",
       "\xA1\xB2\xC3\xD4", "\177ELF", "PK\3\4", "\x1F\x8B\x08", "\3757zXZ", "\x89PNG",
       "\xFF\xD8\xFF", "%PDF"});
  const auto begins = [&](std::string_view mark) { return found.start.starts_with(mark); };
  if (std::ranges::any_of(marks, begins)) return false;
  if (found.path.ends_with(".bin")) return true;
  const bool utf16 = begins("\xFF\xFE") || begins("\xFE\xFF");
  return !utf16 && !is_plain_text(found.start);
}

}  // namespace

bool FileKind::matches(const Found& found) const {
  return found.start.starts_with(signature) && (confirms == nullptr || confirms(found));
}

namespace file_kind {

const FileKind trace{"a trace", "EMU3745T", true};
const FileKind capture{"a capture by emu3745", "\x0A\x0D\x0D\x0A", true, names_this_program};
const FileKind page{"a page of a trace", "<!DOCTYPE html>", true, names_its_generator};
const FileKind snapshot{"a snapshot", "EMU3745S", true};
const FileKind recording{"a recording", "EMU3745R", true};
const FileKind dump{"a dump", "3745DUMP", true};
const FileKind disk_mark{"the mark of a MOSS disk", "emu3745-disk "};
const FileKind image{"an image", "EMU3745I"};
const FileKind program{"a program", "", false, is_program};
const FileKind listing{"a listing", "LOC    OBJECT CODE"};
const FileKind symbols{"a symbol file", "emu3745-symbols "};
const FileKind disassembly{"a disassembly", "         ORG   X'", false, has_object_code};

}  // namespace file_kind
}  // namespace emu3745::app
