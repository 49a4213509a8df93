#include "app/trace/text_view.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cstdlib>
#include <ostream>

#include "app/trace/words.hpp"
#include "core/ebcdic.hpp"

namespace emu3745::trace {
namespace {

using Step = Entry::Step;
using Type = Entry::Type;

// Parameters of the terminal's Select Graphic Rendition.
constexpr std::string_view plain;
constexpr std::string_view bold = "1";
constexpr std::string_view faint = "2";
constexpr std::string_view red = "1;31";
constexpr std::string_view green = "32";
constexpr std::string_view yellow = "33";
constexpr std::string_view cyan = "36";

constexpr int margin = 23;  // The time and the place

std::string_view colour_of(const Entry& entry) {
  if (entry.error) return red;
  if (entry.type == Type::frame) return entry.direction == Direction::inbound ? green : cyan;
  if (entry.category() == Category::console) return yellow;
  if (entry.step == Step::begin) return bold;
  const bool background = entry.minor || entry.type == Type::folded || entry.type == Type::leads ||
                          entry.type == Type::interrupt;
  return background ? faint : plain;
}

std::string_view bracket_of(const Entry& entry) {
  constexpr std::array<std::string_view, 5> by_step = {"  ", "┌ ", "│ ", "└ ", "  "};
  return entry.type == Type::folded ? "┊ " : by_step[static_cast<std::size_t>(entry.step)];
}

}  // namespace

bool terminal_has_colour() {
  const char* terminal = std::getenv("TERM");
  return isatty(STDOUT_FILENO) == 1 && std::getenv("NO_COLOR") == nullptr && terminal != nullptr &&
         std::string_view(terminal) != "dumb";
}

void TextView::put(std::string_view colour, std::string_view text) {
  if (style_.colour && !colour.empty()) {
    row_ += fmt::format("\x1B[{}m{}\x1B[m", colour, text);
  } else {
    row_ += text;
  }
}

void TextView::show(const Entry& entry) {
  row_.clear();
  put(faint, fmt::format("{:>10}", time_text(entry.time)));
  row_ += fmt::format("  {:<9} ", entry.place);
  put(faint, bracket_of(entry));
  if (entry.step == Step::begin || entry.step == Step::end) {
    // Where flows overlap, as on a duplex line, the end says whose it is.
    std::uint64_t& last = last_flow_[entry.place];
    if (entry.step == Step::end && last != entry.flow->number) row_ += entry.flow->name + ": ";
    last = entry.flow->number;
  }
  std::string title;
  if (entry.type == Type::frame) title = entry.direction == Direction::inbound ? "← " : "→ ";
  if (entry.error) title += "! ";
  put(colour_of(entry), title + entry.title);
  if (!entry.brief.empty()) row_ += "  " + entry.brief;
  if (const std::string aside = entry.aside(); !aside.empty()) put(faint, "  [" + aside + "]");
  row_ += '\n';
  if (style_.verbose) put_details(entry);
  out_ << row_;
}

void TextView::put_details(const Entry& entry) {
  constexpr std::size_t row_size = 16;
  const bool open = entry.step == Step::begin || entry.step == Step::within;
  const std::string indent = fmt::format("{:{}}{}", "", margin - 1, open ? "│    " : "     ");
  for (const auto& [name, value] : entry.details) {
    put(faint, fmt::format("{}{}: ", indent, name));
    row_ += value + '\n';
  }
  for (std::size_t at = 0; at < entry.bytes.size(); at += row_size) {
    const auto part =
        ByteView(entry.bytes).subspan(at, std::min(row_size, entry.bytes.size() - at));
    std::string hex = to_hex(part);
    for (std::size_t gap = 8; gap < hex.size(); gap += 9) hex.insert(gap, " ");
    put(faint, fmt::format("{}{:04X}  ", indent, at));
    row_ += fmt::format("{:<35}  {}\n", hex, printable_ebcdic(part));
  }
}

void TextView::flush() { out_.flush(); }

}  // namespace emu3745::trace
