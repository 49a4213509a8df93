#include "app/trace/selection.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "app/trace/words.hpp"
#include "core/text.hpp"

namespace emu3745::trace {
namespace {

using Step = Entry::Step;
using Verdict = Flow::Verdict;

// A flow that is still undecided after this is shown as it is.
constexpr Duration longest_wait = 60s;
constexpr std::size_t most_waiting = 20'000;
constexpr std::size_t most_steps = 256;
constexpr std::size_t most_seen = 4096;

std::string_view without_leading_zeros(std::string_view number) {
  return number.substr(std::min(number.find_first_not_of('0'), number.size()));
}

// A notice counts if its source is the line.
bool on_line(std::string_view place, const std::string& number) {
  if (!place.starts_with("line ") && !place.starts_with("port ")) return false;
  return without_leading_zeros(place.substr(place.find(' ') + 1)) ==
         without_leading_zeros(upper_case(number));
}

bool on_adapter(std::string_view adapter, const std::string& given) {
  const std::string name = lower_case(given);
  return adapter == name || adapter.substr(0, adapter.find_first_of("0123456789")) == name;
}

bool is_last(const Entry& entry) { return entry.step == Step::end || entry.step == Step::none; }

}  // namespace

bool Selection::in_scope(const Entry& entry) const {
  const auto any = [](const std::vector<std::string>& names, std::string_view what, auto matches) {
    return names.empty() ||
           std::ranges::any_of(names, [&](const std::string& name) { return matches(what, name); });
  };
  return entry.time >= filter_.from && entry.time <= filter_.to &&
         any(filter_.lines, entry.place, on_line) &&
         any(filter_.adapters, entry.adapter, on_adapter);
}

bool Selection::wanted(const Entry& entry) const {
  return (filter_.categories & only(entry.category())) != 0 && (filter_.minor || !entry.minor);
}

void Selection::add(Entry&& entry) {
  if (!in_scope(entry)) return;
  now_ = entry.time;
  if (!filter_.fold && !filter_.errors_only) {
    if (wanted(entry)) show(entry);
    return;
  }
  // An entry on its own is judged as a flow of one.
  if (!entry.flow) entry.flow = std::make_shared<Flow>(Flow{.start = entry.time});
  judge(entry);
  if (wanted(entry) || is_last(entry)) waiting_.push_back(std::move(entry));
  drain();
}

// A flow is folded if it has no news and the line has had its like since the last news.
void Selection::judge(const Entry& entry) {
  Flow& flow = *entry.flow;
  if (entry.step == Step::after) return give_up(flow);
  flow.error |= entry.error;
  flow.news |= entry.news || flow.steps.size() == most_steps;
  flow.wanted |= wanted(entry);
  flow.polls |= entry.type == Entry::Type::frame;
  if (!filter_.fold || !entry.unit) {
    flow.novel = true;
  } else if (!entry.minor || entry.step == Step::end) {
    Line& line = lines_[entry.place];
    if (!flow.news) {
      const std::size_t before = flow.steps.empty() ? 0 : flow.steps.back();
      flow.steps.push_back(before * 31 + std::hash<std::string>()(entry.title + entry.brief) +
                           (entry.direction == Direction::inbound ? 1 : 0));
    }
    if (entry.news || (!flow.novel && (flow.news || !line.seen.contains(flow.steps.back())))) {
      flow.novel = true;
      // When things go back to how they were, that must show too.
      if (std::exchange(line.folding, false) || flow.news || line.seen.size() > most_seen) {
        line.seen.clear();
      }
    }
    if (is_last(entry) && !flow.news) line.seen.insert(flow.steps.begin(), flow.steps.end());
    if (is_last(entry) && !flow.novel) line.folding = true;
  }
  const bool passes = flow.error || !filter_.errors_only;
  if (flow.verdict != Verdict::open) {
    if (flow.verdict == Verdict::hidden && entry.error) flow.verdict = Verdict::shown;
  } else if (flow.novel && passes) {
    flow.verdict = Verdict::shown;
  } else if (is_last(entry)) {
    flow.verdict = passes && flow.wanted && !flow.novel ? Verdict::folded : Verdict::hidden;
  }
}

void Selection::give_up(Flow& flow) const {
  if (flow.verdict != Verdict::open) return;
  flow.verdict = flow.error || !filter_.errors_only ? Verdict::shown : Verdict::hidden;
}

void Selection::drain() {
  while (!waiting_.empty()) {
    const Entry& oldest = waiting_.front();
    if (waiting_.size() > most_waiting || now_ - oldest.time > longest_wait) give_up(*oldest.flow);
    if (oldest.flow->verdict == Verdict::open) break;
    pass(oldest);
    waiting_.pop_front();
  }
  // Only the newest entry can have decided a flow.
  if (!filter_.live || waiting_.empty() || waiting_.back().flow->verdict == Verdict::open) return;
  std::erase_if(waiting_, [this](const Entry& entry) {
    if (entry.flow->verdict == Verdict::open) return false;
    pass(entry);
    return true;
  });
}

void Selection::pass(const Entry& entry) {
  const Flow& flow = *entry.flow;
  if (flow.verdict == Verdict::shown && wanted(entry)) {
    if (const auto line = lines_.find(entry.place); line != lines_.end()) {
      report(line->second, entry.time);
      line->second.report_at = Line().report_at;
    }
    show(entry);
  } else if (flow.verdict == Verdict::folded && is_last(entry)) {
    Line& line = lines_[entry.place];
    Fold& fold = line.fold;
    if (fold.flows++ == 0) {
      fold.start = flow.start;
      fold.row.place = entry.place;
      fold.row.adapter = entry.adapter;
      fold.row.unit = entry.unit;
    }
    fold.row.duration = entry.time - fold.start;
    fold.polls += flow.polls ? 1 : 0;
    fold.failed += flow.error ? 1 : 0;
    // Someone who watches should see that it goes on, ever more rarely.
    if (filter_.live && fold.flows == line.report_at) {
      report(line, entry.time);
      line.report_at *= 10;
    }
  }
}

void Selection::report(Line& line, Time time) {
  if (line.fold.flows == 0) return;
  Fold fold = std::exchange(line.fold, {});
  Entry& row = fold.row;
  row.time = time;
  row.type = Entry::Type::folded;
  row.error = fold.failed != 0;
  if (row.error) {
    row.title = fmt::format("the same again, failing {}", counted(fold.failed, "more time"));
  } else if (fold.polls != 0) {
    row.title = fmt::format("idle polling, {}", counted(fold.polls, "more exchange"));
  } else {
    row.title = fmt::format("the same again, {}", counted(fold.flows, "more time"));
  }
  show(row);
}

void Selection::show(const Entry& entry) {
  ++shown_;
  view_.show(entry);
}

void Selection::flush() {
  for (const Entry& entry : waiting_) give_up(*entry.flow);
  drain();
  for (auto& [place, line] : lines_) report(line, now_);
}

}  // namespace emu3745::trace
