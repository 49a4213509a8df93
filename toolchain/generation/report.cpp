#include "toolchain/generation/report.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <set>

#include "core/error.hpp"

namespace emu3745::generation {

std::string Report::placed(int line, std::string_view text) const {
  return line == 0 ? fmt::format("{}: {}", file_, text)
                   : fmt::format("{}:{}: {}", file_, line, text);
}

void Report::mistake(int line, std::string_view cause) {
  constexpr std::size_t most_mistakes = 20;
  // An operand that sifts down is read once for each resource below it.
  std::string text = placed(line, cause);
  if (std::ranges::count(mistakes_, text) != 0) return;
  mistakes_.push_back(std::move(text));
  if (mistakes_.size() < most_mistakes) return;
  mistakes_.push_back(placed(0, "there may be more mistakes"));
  stop_at_mistakes();
}

void Report::notice(bool is_moot, int line, std::string_view what) {
  notices_.push_back({is_moot, line, placed(line, what)});
}

void Report::stop_at_mistakes() const {
  if (!mistakes_.empty()) throw Error(fmt::format("{}", fmt::join(mistakes_, "\n")));
}

std::vector<Notice> Report::notices() const {
  std::multimap<int, Notice> by_line;
  std::set<std::string_view> seen;
  for (const Notice& each : notices_) {
    if (seen.insert(each.text).second) by_line.emplace(each.line, each);
  }
  std::vector<Notice> ordered;
  ordered.reserve(by_line.size());
  for (auto& [line, each] : by_line) ordered.push_back(std::move(each));
  return ordered;
}

}  // namespace emu3745::generation
