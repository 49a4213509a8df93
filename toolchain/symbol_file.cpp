#include <fmt/format.h>

#include <charconv>
#include <sstream>

#include "core/error.hpp"
#include "core/file.hpp"
#include "core/text.hpp"
#include "toolchain/assembler.hpp"
#include "toolchain/assembler/source.hpp"

namespace emu3745::toolchain {
namespace {

constexpr std::string_view heading = "emu3745-symbols 1";

}  // namespace

std::string format_symbols(const Symbols& symbols) {
  std::string text = fmt::format("{}\n", heading);
  for (const auto& [name, value] : symbols) text += fmt::format("{:06X} {}\n", value, name);
  return text;
}

Symbols read_symbols(const std::string& path) {
  std::istringstream lines(read_text_file(path));
  std::string line;
  std::getline(lines, line);
  if (trim_end(line) != heading) {
    throw Error(fmt::format("{}:1: a symbol file starts with the line '{}'", path, heading));
  }
  Symbols symbols;
  for (int number = 2; std::getline(lines, line); ++number) {
    std::string digits;
    std::string name;
    std::istringstream(line) >> digits >> name;
    if (digits.empty()) continue;
    Fullword value = 0;
    const auto [end, error] =
        std::from_chars(digits.data(), digits.data() + digits.size(), value, 16);
    if (error != std::errc{} || *end != '\0' || !is_name(name)) {
      throw Error(fmt::format("{}:{}: expected a hex value and a name", path, number));
    }
    symbols[upper_case(name)] = value;
  }
  return symbols;
}

}  // namespace emu3745::toolchain
