#include "scanners/base/adapter.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "scanners/base/adapter_line.hpp"
#include "scanners/base/interface_trace.hpp"

namespace emu3745::scanners {
namespace {

namespace operation {
constexpr Byte start_line = 0;
constexpr Byte start_line_initial = 1;
constexpr Byte set_lvt_high = 2;
constexpr Byte set_lvt_low = 3;
constexpr Byte set_slvt_high = 5;
constexpr Byte set_slvt_low = 6;
constexpr Byte get_error_status = 1;
constexpr Byte get_command_reject_status = 2;
constexpr Byte get_microcode_check = 3;
}  // namespace operation

// The manual leaves the error status to the Hardware Maintenance Reference.
namespace error_status {
constexpr Halfword command_reject = 0x8080;
constexpr Halfword command_on_command = 0x0200;
constexpr Halfword invalid_ioh = 0x8040;
}  // namespace error_status

/// A program that never takes its interrupts loses those beyond this.
constexpr std::size_t most_reports = 256;

void set_high(Address& table, Halfword data) {
  table = Address{low_byte(data)} << 16 | static_cast<Halfword>(table);
}
void set_low(Address& table, Halfword data) { table = table >> 16 << 16 | data; }

Byte place_on_bus(int number) { return (number - 1) / 8 * 4 + (number - 1) % 4; }

/// A place with no line in it. Its Set Mode fails, so nothing else gets this far.
class AbsentLine final : public AdapterLine {
 public:
  using AdapterLine::AdapterLine;

 private:
  void execute(const Command& command) override {
    const AdapterRules& rules = adapter().rules();
    end(command.side, Status::failure(rules.absent_line_lcs, rules.elcs.absent_line));
  }
  void halt(const Command& /*command*/) override {}
  void cancel(const Command& /*command*/) override {}
};

}  // namespace

WorkTimer::WorkTimer(LineAdapter& adapter, std::function<void()> action)
    : adapter_(adapter), action_(std::move(action)), timer_(adapter.scheduler(), [this] {
        put_off_ = adapter_.stopped();
        if (!put_off_) action_();
      }) {
  adapter_.timers_.push_back(this);
}

WorkTimer::~WorkTimer() { std::erase(adapter_.timers_, this); }

void WorkTimer::start(Duration delay) { start_at(adapter_.scheduler().now() + delay); }

void WorkTimer::start_at(Time due) {
  put_off_ = false;
  if (due == never) return timer_.cancel();
  timer_.start_at(std::max(due, adapter_.scheduler().now()));
}

LineAdapter::LineAdapter(Scheduler& scheduler, Tracer& tracer, IocBus& bus,
                         const AdapterRules& rules, int number)
    : scheduler_(scheduler),
      tracer_(tracer),
      bus_(bus),
      rules_(rules),
      number_(number),
      storage_(bus, rules.dma, place_on_bus(number)),
      level1_(bus.line_adapter_level1),
      level2_(bus.level2),
      lines_(rules.lines),
      absent_lines_(rules.lines),
      traces_(std::make_unique<InterfaceTraces>(*this)) {
  for (Byte place = 0; place < rules_.lines; ++place) {
    absent_lines_[place] = std::make_unique<AbsentLine>(*this, place);
  }
  bus.attach(*this);
  bus.attach_line_ids(*this);
  bus.on_aio_resumed([this] {
    for (WorkTimer* timer : timers_) {
      if (timer->put_off_) timer->start({});
    }
  });
}

LineAdapter::~LineAdapter() = default;

void LineAdapter::install(Byte place, AdapterLine& line) {
  absent_lines_.at(place).reset();
  lines_[place] = &line;
}

trace::Unit LineAdapter::unit(Byte interface) const {
  const int line = rules_.first_line + rules_.lines * (number_ - 1) + interface / 2;
  return {rules_.kind, number_, static_cast<Halfword>(line), static_cast<Byte>(interface % 2)};
}

std::optional<IohReply> LineAdapter::ioh(IohAddress address, Halfword data) {
  if (high_byte(address.bits) != adapter_address(number_)) return std::nullopt;
  if (address.input()) {
    if (const auto value = input(address)) return IohReply{*value};
  } else if (state_.hardstop || output(address, data)) {
    return IohReply{data};
  }
  // A check that belongs to no line stops the whole adapter.
  if (!std::exchange(state_.hardstop, true)) {
    raise_error({error_status::invalid_ioh});
    tracer_.notice(
        fmt::format("line adapter {}", number_),
        fmt::format("stopped until the next IPL: IOH {:04X} is not one of its instructions",
                    address.bits));
  }
  return IohReply{};
}

bool LineAdapter::output(IohAddress address, Halfword data) {
  switch (address.operation()) {
    case operation::start_line:
    case operation::start_line_initial: break;
    case operation::set_lvt_high: set_high(state_.lvt, data); return true;
    case operation::set_lvt_low: set_low(state_.lvt, data); return true;
    case operation::set_slvt_high: set_high(state_.slvt, data); return true;
    case operation::set_slvt_low: set_low(state_.slvt, data); return true;
    default: return false;
  }
  const Order order{address.bits, data, tracer_.issuer};
  if (order.code() == command::trace || order.code() == command::stop_trace) {
    traces_->start(order);
  } else if (!halts_trace(order)) {
    const Byte interface = data & interface_mask();
    traces_->record_instruction(interface, order);
    lines_[interface / 2]->start(interface % 2, order);
  }
  return true;
}

// A slot's number is where an interface address would be, and a line that is in use comes first.
bool LineAdapter::halts_trace(const Order& order) {
  if (order.code() != command::halt && order.code() != command::halt_immediate) return false;
  const bool names_line =
      low_byte(order.data) <= interface_mask() && lines_[low_byte(order.data) / 2]->mode_set_;
  return !names_line && traces_->halt(order);
}

std::optional<Halfword> LineAdapter::input(IohAddress address) {
  if (address.operation() == operation::get_error_status) return take_error_status();
  if (!rules_.has_reject_status) return std::nullopt;
  if (address.operation() == operation::get_command_reject_status) return state_.reject_status;
  if (address.operation() == operation::get_microcode_check) return 0;
  return std::nullopt;
}

std::optional<Halfword> LineAdapter::take_line_id() {
  if (state_.line_ids.empty()) return std::nullopt;
  const Halfword id = state_.line_ids.front().value;
  state_.line_ids.pop_front();
  level2_.set(!state_.line_ids.empty());
  return id;
}

Halfword LineAdapter::take_error_status() {
  if (state_.errors.empty()) return 0;
  const Report error = state_.errors.front();
  state_.errors.pop_front();
  level1_.set(!state_.errors.empty());
  if (error.interface <= interface_mask()) lines_[error.interface / 2]->thaw(error.interface % 2);
  return error.value;
}

Halfword LineAdapter::invalid_line_id() const {
  constexpr Address slvt_size = 0x80;
  return static_cast<Halfword>(state_.slvt + slvt_size);
}

bool LineAdapter::present(Address psa, Byte code, const Status& status, const trace::Unit& unit,
                          Report line_id) {
  std::array<Byte, Status::size> zone{status.scf, status.byte1.value_or(code), status.ses,
                                      status.lcs};
  put_fullword(zone, 4, status.word2.value_or(0));
  put_fullword(zone, 8, status.word3.value_or(0));
  const std::size_t words = status.word3 ? 3 : status.word2 ? 2 : 1;
  const ByteView stored = ByteView(zone).first(words * sizeof(Fullword));
  if (!storage_.write(psa + Parameters::size, stored)) return false;

  trace_status(code, unit, 2, stored);
  if (line_id.interface != no_interface) traces_->record_status(line_id.interface, zone);
  if (state_.line_ids.size() < most_reports) state_.line_ids.push_back(line_id);
  level2_.set(true);
  return true;
}

bool LineAdapter::invalidate_line_id(Byte interface) {
  bool found = false;
  for (Report& waiting : state_.line_ids) {
    if (waiting.interface != interface) continue;
    waiting = {invalid_line_id()};
    found = true;
  }
  return found;
}

void LineAdapter::reject(const Order& order, const trace::Unit& unit, Byte frozen_interface,
                         std::optional<Byte> outstanding) {
  const Halfword status = error_status::command_reject | (order.data & interface_mask()) |
                          (outstanding ? error_status::command_on_command : 0);
  state_.reject_status = make_halfword(outstanding.value_or(0), order.code());
  trace_status(order.code(), unit, 1, std::array{high_byte(status), low_byte(status)});
  raise_error({status, frozen_interface});
}

// An interface has at most one error waiting, and that one is never lost.
void LineAdapter::raise_error(Report error) {
  const bool keep =
      error.interface == no_interface
          ? state_.errors.size() < most_reports
          : std::ranges::count(state_.errors, error.interface, &Report::interface) == 0;
  if (keep) state_.errors.push_back(error);
  level1_.set(true);
}

void LineAdapter::trace_command(const Order& order, const trace::Unit& unit, Address psa,
                                ByteView parameters, ByteView data) const {
  if (!tracer_.wants<trace::Command>()) return;
  tracer_.emit(
      trace::Command{unit, order.issuer, order.code(), psa, to_bytes(parameters), to_bytes(data)});
}

void LineAdapter::trace_status(Byte code, const trace::Unit& unit, Byte level,
                               ByteView status) const {
  if (tracer_.wants<trace::Status>())
    tracer_.emit(trace::Status{unit, code, level, to_bytes(status)});
}

void LineAdapter::reset() {
  for (AdapterLine* line : lines_) line->reset();
  traces_->reset();
  for (WorkTimer* timer : timers_) timer->cancel();
  state_ = {};
  level1_.set(false);
  level2_.set(false);
}

void LineAdapter::describe(Fields& fields) {
  fields("lvt", state_.lvt)("slvt", state_.slvt)("hardstop", state_.hardstop);
  fields("line_ids", state_.line_ids)("errors", state_.errors);
  fields("reject_status", state_.reject_status)("level1", level1_)("level2", level2_);
  fields("traces", *traces_);
  for (std::size_t place = 0; place < absent_lines_.size(); ++place) {
    if (absent_lines_[place]) fields(fmt::format("absent_line_{}", place), *absent_lines_[place]);
  }
}

}  // namespace emu3745::scanners
