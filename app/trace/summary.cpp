#include "app/trace/summary.hpp"

#include <fmt/format.h>

#include <ostream>

#include "app/trace/words.hpp"

namespace emu3745::trace {
namespace {

constexpr std::size_t most_causes = 200;

}  // namespace

void Summary::show(const Entry& entry) {
  if (entries_++ == 0) first_ = entry.time;
  last_ = entry.time;
  if (entry.step == Entry::Step::begin) ++commands_[{entry.adapter, entry.flow->name}].issued;
  if (entry.step == Entry::Step::end && entry.duration) {
    Latencies& latencies = commands_[{entry.adapter, entry.flow->name}];
    ++latencies.ended;
    latencies.failed += entry.error ? 1 : 0;
    latencies.least = std::min(latencies.least, *entry.duration);
    latencies.most = std::max(latencies.most, *entry.duration);
    latencies.total += *entry.duration;
  }
  if (entry.type == Entry::Type::frame) {
    Traffic& traffic = lines_[entry.place][entry.direction == Direction::inbound ? 0 : 1];
    ++traffic.frames;
    traffic.bytes += entry.bytes.size();
  }
  if (entry.error) {
    Key key{entry.place, entry.step == Entry::Step::end ? entry.flow->name : ""};
    extend(key.second, entry.title, ": ");
    if (entry.type == Entry::Type::frame) extend(key.second, entry.brief, "  ");
    if (errors_.size() >= most_causes && !errors_.contains(key)) key = {"elsewhere", "others"};
    if (Failure& failure = errors_[key]; failure.count++ == 0) failure.first = entry.time;
  }
}

void Summary::finish() {
  out_ << fmt::format("{} from {} to {} s\n", counted(entries_, "row"), time_text(first_),
                      time_text(last_));
  constexpr std::string_view command_row = "{:<10} {:<34} {:>8} {:>8} {:>7} {:>9} {:>9} {:>9}\n";
  if (!commands_.empty()) {
    out_ << '\n'
         << fmt::format(command_row, "Adapter", "Command", "Issued", "Ended", "Failed", "Least",
                        "Mean", "Most");
  }
  for (const auto& [key, of] : commands_) {
    const auto mean = std::chrono::round<Duration>(of.total / std::max<std::uint64_t>(of.ended, 1));
    const auto text = [ended = of.ended](Duration time) {
      return ended == 0 ? "-" : duration_text(time);
    };
    out_ << fmt::format(command_row, key.first, key.second, of.issued, of.ended, of.failed,
                        text(of.least), text(mean), text(of.most));
  }

  constexpr std::string_view line_row = "{:<10} {:>10} {:>12} {:>10} {:>12}\n";
  if (!lines_.empty()) {
    out_ << '\n'
         << fmt::format(line_row, "Line", "Frames out", "Bytes out", "Frames in", "Bytes in");
  }
  for (const auto& [place, traffic] : lines_) {
    const auto& [in, out] = traffic;
    out_ << fmt::format(line_row, place, out.frames, out.bytes, in.frames, in.bytes);
  }

  constexpr std::string_view error_row = "{:<10} {:>7} {:>12}  {}\n";
  out_ << '\n'
       << (errors_.empty() ? "No errors\n"
                           : fmt::format(error_row, "Place", "Errors", "First at", "Cause"));
  for (const auto& [key, failure] : errors_) {
    out_ << fmt::format(error_row, key.first, failure.count, time_text(failure.first), key.second);
  }
  out_.flush();
}

}  // namespace emu3745::trace
