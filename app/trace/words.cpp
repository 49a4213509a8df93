#include "app/trace/words.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/ebcdic.hpp"
#include "core/error.hpp"
#include "core/text.hpp"

namespace emu3745::trace {
namespace {

constexpr std::array<std::string_view, category_count> category_names = {
    "channel", "ioh", "interrupt", "command", "frame", "leads", "console"};

bool is_printable(Byte code) { return code >= ' ' && code <= '~'; }

}  // namespace

void extend(std::string& list, std::string_view words, std::string_view separator) {
  if (!list.empty() && !words.empty()) list += separator;
  list += words;
}

std::string bit_names(Byte bits, const BitNames& names) {
  std::string list;
  for (int n = 0; n < 8; ++n) {
    if ((bits & bit(n)) != 0) extend(list, names[n]);
  }
  return list;
}

std::string_view name_of(Byte code, std::span<const CodeName> names) {
  const auto found = std::ranges::find(names, code, &CodeName::code);
  return found == names.end() ? std::string_view() : found->name;
}

std::string coded(Byte code, std::string_view meaning) {
  return meaning.empty() ? fmt::format("{:02X}", code) : fmt::format("{:02X} ({})", code, meaning);
}

std::string duration_text(Duration duration) {
  const auto count = static_cast<double>(duration.count());
  if (duration < 1ms) return fmt::format("{:.0f} us", count / 1e3);
  if (duration < 1s) return fmt::format("{:.1f} ms", count / 1e6);
  return fmt::format("{:.2f} s", count / 1e9);
}

std::string time_text(Time time) {
  const auto microseconds = time.time_since_epoch() / 1us;
  return fmt::format("{}.{:06}", microseconds / 1'000'000, microseconds % 1'000'000);
}

std::string counted(std::uint64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string printable(std::string_view text) {
  std::string safe;
  for (const Byte code : as_bytes(text)) {
    if (is_printable(code)) {
      safe += static_cast<char>(code);
    } else {
      safe += fmt::format("\\x{:02X}", code);
    }
  }
  return safe;
}

std::string printable_ascii(ByteView bytes) {
  std::string text;
  for (const Byte code : bytes) text += is_printable(code) ? static_cast<char>(code) : '.';
  return text;
}

std::string excerpt(ByteView data, bool ascii) {
  constexpr std::size_t most_characters = 48;
  constexpr std::size_t most_bytes = 12;
  if (data.empty()) return {};
  const ByteView start = data.first(std::min(data.size(), most_characters));
  const std::string text = ascii ? printable_ascii(start) : printable_ebcdic(start);
  if (std::ranges::count(text, '.') * 2 < std::ssize(text)) {
    return fmt::format("\"{}\"{}", text, data.size() > most_characters ? "..." : "");
  }
  return to_hex(data.first(std::min(data.size(), most_bytes))) +
         (data.size() > most_bytes ? "..." : "");
}

std::vector<std::string_view> split_list(std::string_view list) {
  std::vector<std::string_view> items;
  while (!list.empty()) {
    items.push_back(list.substr(0, list.find(',')));
    list.remove_prefix(std::min(items.back().size() + 1, list.size()));
  }
  return items;
}

std::string_view category_name(Category category) {
  return category_names[static_cast<std::size_t>(category)];
}

Categories parse_categories(std::string_view option, std::string_view list) {
  Categories categories = 0;
  for (const std::string_view item : split_list(list)) {
    const std::string name = lower_case(item);
    const auto* const found = std::ranges::find(category_names, name);
    if (found != category_names.end()) {
      categories |= only(static_cast<Category>(found - category_names.begin()));
    } else if (name == "all") {
      categories = everything;
    } else if (name != "none") {
      std::string known;
      for (const std::string_view each : category_names) extend(known, each);
      throw Error(fmt::format("{}: '{}' is not one of {}, all, none", option, name, known));
    }
  }
  return categories;
}

}  // namespace emu3745::trace
