#include "app/console/arguments.hpp"

#include <fmt/format.h>

#include "app/numbers.hpp"
#include "app/trace/words.hpp"
#include "app/user_path.hpp"
#include "core/error.hpp"
#include "core/text.hpp"

namespace emu3745::app {

Arguments::Arguments(std::string_view line, std::string folder, const toolchain::Symbols& symbols)
    : folder_(std::move(folder)), symbols_(symbols) {
  bool quoted = false;
  bool in_word = false;
  for (const char character : line) {
    if (!quoted && (character == ' ' || character == '\t' || character == '\r')) {
      in_word = false;
      continue;
    }
    if (!in_word && character == '#') break;
    if (!in_word) words_.emplace_back();
    in_word = true;
    if (character == '"') {
      quoted = !quoted;
    } else {
      words_.back() += character;
    }
  }
  if (quoted) throw Error("a double quote is not closed");
}

std::string Arguments::word(std::string_view what) {
  if (empty()) throw Error(fmt::format("{} is missing", what));
  std::string next = std::move(words_.front());
  words_.pop_front();
  return next;
}

bool Arguments::take(std::string_view keyword) {
  if (empty() || lower_case(words_.front()) != keyword) return false;
  words_.pop_front();
  return true;
}

std::vector<std::string> Arguments::rest() {
  std::vector<std::string> all(words_.begin(), words_.end());
  words_.clear();
  return all;
}

std::string Arguments::path() {
  const std::string name = word("the file");
  if (name.empty()) throw Error("the file is missing");
  return user_path(name, folder_);
}

std::uint64_t Arguments::decimal(std::string_view what, std::uint64_t lowest,
                                 std::uint64_t highest) {
  return parse_decimal(word(what), lowest, highest);
}

std::uint64_t Arguments::count(std::uint64_t otherwise, std::uint64_t highest) {
  return empty() ? otherwise : decimal("the count", 1, highest);
}

std::uint64_t Arguments::hex(std::string_view what, std::uint64_t highest) {
  return parse_hex(word(what), highest);
}

Address Arguments::address() {
  const std::string text = word("the address");
  const std::size_t plus = text.find('+');
  const auto symbol = symbols_.find(upper_case(text.substr(0, plus)));
  try {
    const std::uint64_t base =
        symbol == symbols_.end() ? parse_hex(text.substr(0, plus), address_mask) : symbol->second;
    const std::uint64_t sum =
        base + (plus == std::string::npos ? 0 : parse_hex(text.substr(plus + 1), address_mask));
    if (sum <= address_mask) return sum;
  } catch (const Error&) {
    // The message below covers a name too.
  }
  throw Error(fmt::format("'{}' is neither a hex address nor a known symbol", text));
}

ccu::Levels Arguments::levels() {
  if (!take("level")) return ccu::all_levels;
  const std::string list = word("the level");
  ccu::Levels chosen = 0;
  for (const std::string_view level : trace::split_list(list)) {
    chosen |= ccu::level_bit(parse_decimal(level, 1, ccu::background_level));
  }
  if (chosen == 0) throw Error("the level is missing");
  return chosen;
}

void Arguments::end() const {
  if (!empty()) throw Error(fmt::format("'{}' is not expected here", words_.front()));
}

}  // namespace emu3745::app
