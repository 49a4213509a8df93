#include "scanners/serial/arrivals.hpp"

#include <algorithm>
#include <utility>

namespace emu3745::scanners {
namespace {

constexpr std::size_t most_arrivals = 4096;
constexpr std::size_t most_arriving_bytes = 256 << 10;

}  // namespace

std::size_t CharacterClock::characters_in(Duration time) const {
  if (time < Duration{}) return 0;
  if (!speed.paced || time >= 1h) return std::numeric_limits<std::size_t>::max();
  // time_for() rounds down, so its character is complete in the nanosecond that it names.
  const std::uint64_t nanoseconds = time.count() + 1;
  return (nanoseconds * speed.bits_per_second - 1) / (bits * std::uint64_t{std::nano::den});
}

void Arrivals::set_clock(CharacterClock clock, bool framed) {
  clock_ = clock;
  overhead_ = framed ? frame_overhead : 0;
}

void Arrivals::close() {
  open_ = false;
  clear();
}

bool Arrivals::add(Frame&& frame) {
  const std::size_t size = frame.bytes.size();
  const bool room = queue_.size() < most_arrivals && bytes_ + size <= most_arriving_bytes;
  if (!open_ || !room || size + overhead_ == 0) {
    announce_(frame);
    return room;
  }
  const Time start = std::max(line_free_, scheduler_.now());
  line_free_ = start + clock_.time_for(size + overhead_);
  bytes_ += size;
  queue_.push_back({std::move(frame), start});
  if (queue_.size() == 1) front();
  return true;
}

const Arrivals::Arrival& Arrivals::front() {
  Arrival& first = queue_.front();
  if (!std::exchange(first.announced, true)) announce_(first.frame);
  return first;
}

void Arrivals::take(std::size_t count) {
  taken_ = std::min(taken_ + count, queue_.front().frame.bytes.size());
}

void Arrivals::pop() {
  bytes_ -= front().frame.bytes.size();
  queue_.pop_front();
  taken_ = 0;
}

Time Arrivals::time_of(std::size_t count) const {
  return queue_.front().start + clock_.time_for(count + overhead_);
}

std::optional<Arrivals::Character> Arrivals::next_character() {
  while (!empty() && taken_ == queue_.front().frame.bytes.size()) pop();
  if (empty() || time_of(taken_ + 1) > scheduler_.now()) return std::nullopt;
  const Frame& run = front().frame;
  const Character character{run.bytes[taken_], run.end != FrameEnd::good};
  if (++taken_ == run.bytes.size()) pop();
  return character;
}

Time Arrivals::next_due(std::size_t batch) const {
  return empty() ? never : time_of(std::min(taken_ + batch, queue_.front().frame.bytes.size()));
}

std::size_t Arrivals::arrived(const Arrival& arrival) const {
  const std::size_t passed = clock_.characters_in(scheduler_.now() - arrival.start);
  return std::min(arrival.frame.bytes.size(), passed - std::min(passed, overhead_));
}

bool Arrivals::exceeds(std::size_t limit) const {
  if (!clock_.speed.paced || bytes_ <= limit) return false;
  std::size_t waiting = 0;
  for (const Arrival& arrival : queue_) {
    if (arrival.start > scheduler_.now()) break;
    waiting += arrived(arrival);
    if (waiting > limit + taken_) return true;
  }
  return false;
}

void Arrivals::clear() {
  while (!empty()) pop();
  line_free_ = {};
}

void Arrivals::drop_arrived() {
  while (next_character()) {
  }
}

void Arrivals::drop_breaks() {
  std::erase_if(queue_, [this](const Arrival& arrival) {
    if (arrival.frame.end == FrameEnd::good || arrived(arrival) == 0) return false;
    if (!arrival.announced) announce_(arrival.frame);
    bytes_ -= arrival.frame.bytes.size();
    return true;
  });
}

void Arrivals::restart() {
  line_free_ = scheduler_.now() - clock_.time_for(taken_);
  for (Arrival& arrival : queue_) {
    arrival.start = line_free_;
    line_free_ += clock_.time_for(arrival.frame.bytes.size() + overhead_);
  }
}

void Arrivals::describe(Fields& fields) {
  fields("open", open_)("queue", queue_);
  fields.bounded("taken", taken_, empty() ? 0 : queue_.front().frame.bytes.size());
  fields("line_free", line_free_);
  bytes_ = 0;
  for (const Arrival& arrival : queue_) bytes_ += arrival.frame.bytes.size();
}

}  // namespace emu3745::scanners
