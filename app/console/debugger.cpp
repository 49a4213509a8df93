#include "app/console/debugger.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "app/trace/timeline.hpp"
#include "core/error.hpp"

namespace emu3745::app {
namespace {

bool is_at_hardstop(const std::pair<const int, Debugger::Point>& numbered) {
  return std::holds_alternative<Debugger::AtHardstop>(numbered.second);
}

}  // namespace

Debugger::Debugger(machine::Machine& machine) : machine_(machine) {
  machine_.tracer().add(*this, trace::only(trace::Category::console));
}

Debugger::~Debugger() {
  machine_.tracer().remove(*this);
  machine_.ccu().set_monitor({});
}

int Debugger::add(const Point& point) {
  if (points_.size() == most_points) {
    throw Error(fmt::format("there are already {} breakpoints and compares", most_points));
  }
  points_.emplace(++last_number_, point);
  arm();
  return last_number_;
}

bool Debugger::remove(int number) {
  const bool found = points_.erase(number) != 0;
  arm();
  return found;
}

void Debugger::stop(std::string reason) {
  reason_ = std::move(reason);
  compared_.clear();
  stopped_ = true;
  on_stop();
}

void Debugger::release(std::optional<std::uint64_t> instructions) {
  stopped_ = false;
  instructions_left_ = instructions;
  arm();
}

void Debugger::arm() {
  if (!instructions_left_ && std::ranges::all_of(points_, is_at_hardstop)) {
    stopped_at_.reset();
    return machine_.ccu().set_monitor({});
  }
  machine_.ccu().set_monitor([this](const ccu::Step& step) { return allows(step); });
}

std::string Debugger::reason_to_stop(const ccu::Step& step) {
  if (!compared_.empty()) return compared_;
  const bool passes = stopped_at_ == std::pair{step.level, step.address};
  if (passes) stopped_at_.reset();
  for (const auto& [number, point] : points_) {
    const auto* breakpoint = std::get_if<Breakpoint>(&point);
    if (breakpoint != nullptr && !passes && breakpoint->address == step.address &&
        (breakpoint->levels & ccu::level_bit(step.level)) != 0) {
      return fmt::format("breakpoint {}", number);
    }
    if (const Time* time = std::get_if<Time>(&point); time != nullptr && machine_.now() >= *time) {
      const int reached = number;
      points_.erase(reached);
      return fmt::format("breakpoint {}", reached);
    }
  }
  return instructions_left_ == 0U ? "step" : "";
}

bool Debugger::allows(const ccu::Step& step) {
  if (stopped_) return false;
  if (std::string reason = reason_to_stop(step); !reason.empty()) {
    stopped_at_ = {step.level, step.address};
    stop(std::move(reason));
    return false;
  }
  for (const auto& [number, point] : points_) {
    const auto* compare = std::get_if<ccu::AddressCompare>(&point);
    if (compare != nullptr && compare->matches(step)) {
      compared_ = fmt::format("compare {}, by the instruction at {:06X}", number, step.address);
    }
  }
  if (instructions_left_) --*instructions_left_;
  return true;
}

void Debugger::write(const trace::Record& record) {
  const auto* notice = std::get_if<trace::Notice>(&record.event);
  if (notice == nullptr || !trace::is_hardstop(*notice)) return;
  on_hardstop();
  if (instructions_left_ || std::ranges::any_of(points_, is_at_hardstop)) stop("hardstop");
}

}  // namespace emu3745::app
