#include "app/numbers.hpp"

#include <fmt/format.h>

#include <array>
#include <charconv>
#include <optional>

#include "core/error.hpp"
#include "core/text.hpp"

namespace emu3745::app {
namespace {

std::optional<std::uint64_t> whole_number(std::string_view digits, int base) {
  std::uint64_t value = 0;
  const char* end = digits.data() + digits.size();
  const auto result = std::from_chars(digits.data(), end, value, base);
  if (result.ec != std::errc{} || result.ptr != end) return std::nullopt;
  return value;
}

/// Parts "4 MB" into "4" and "mb".
std::pair<std::string_view, std::string> number_and_unit(std::string_view text) {
  const std::size_t end = std::min(text.find_first_not_of("0123456789."), text.size());
  std::string unit = lower_case(text.substr(end));
  std::erase(unit, ' ');
  return {text.substr(0, end), unit};
}

}  // namespace

std::uint64_t parse_decimal(std::string_view text, std::uint64_t lowest, std::uint64_t highest) {
  const auto value = whole_number(text, 10);
  if (!value) throw Error(fmt::format("'{}' is not a decimal whole number", text));
  if (*value < lowest || *value > highest) {
    throw Error(fmt::format("{} is not in the range {} to {}", text, lowest, highest));
  }
  return *value;
}

std::uint64_t parse_hex(std::string_view text, std::uint64_t highest) {
  std::string digits = lower_case(text);
  if (digits.starts_with("0x")) {
    digits.erase(0, 2);
  } else if (digits.size() > 2 && digits.starts_with("x'") && digits.ends_with('\'')) {
    digits = digits.substr(2, digits.size() - 3);
  }
  const auto value = whole_number(digits, 16);
  if (!value) throw Error(fmt::format("'{}' is not a hexadecimal number", text));
  if (*value > highest) throw Error(fmt::format("{} is above hexadecimal {:X}", text, highest));
  return *value;
}

std::uint64_t parse_size(std::string_view text) {
  auto [digits, unit] = number_and_unit(text);
  if (unit.ends_with("ib")) unit.resize(unit.size() - 2);
  if (unit.ends_with('b')) unit.pop_back();
  const auto value = whole_number(digits, 10);
  const std::array<std::string_view, 4> units = {"", "k", "m", "g"};
  for (std::size_t power = 0; value && power < units.size(); ++power) {
    const std::size_t shift = 10 * power;
    if (unit == units[power] && *value <= UINT64_MAX >> shift) return *value << shift;
  }
  throw Error(fmt::format("'{}' is not a size such as 4096, 64K or 4M", text));
}

Duration parse_duration(std::string_view text) {
  constexpr std::array<std::pair<std::string_view, Duration>, 4> units = {
      {{"us", 1us}, {"ms", 1ms}, {"s", 1s}, {"min", 1min}}};
  constexpr Duration longest = 24h * 365;
  const auto [digits, unit] = number_and_unit(text);
  double value = 0;
  const char* end = digits.data() + digits.size();
  const auto result = std::from_chars(digits.data(), end, value);
  if (result.ec == std::errc{} && result.ptr == end) {
    if (value == 0 && unit.empty()) return {};
    for (const auto& [name, length] : units) {
      if (unit != name) continue;
      if (value * length > longest) throw Error(fmt::format("{} is longer than a year", text));
      return std::chrono::round<Duration>(value * length);
    }
  }
  throw Error(fmt::format("'{}' is not a time such as 500us, 20ms, 1.5s or 2min", text));
}

Time parse_time(std::string_view text) {
  const bool seconds = text.find_first_not_of("0123456789.") == std::string_view::npos;
  return Time(parse_duration(std::string(text) + (seconds ? "s" : "")));
}

}  // namespace emu3745::app
