// The adapter's registers, as the control program sees them.
#include "channel_adapter/adapter.hpp"

#include <algorithm>
#include <utility>

namespace emu3745::channel_adapter {
namespace {

/// From the instruction or event that makes a sequence possible to the sequence itself.
constexpr Duration service_time = 1us;

Byte changed_chain(Byte bits, Halfword set_and_reset) {
  return (bits | high_byte(set_and_reset)) & ~low_byte(set_and_reset) & chain::all;
}

}  // namespace

Adapter::Adapter(Scheduler& scheduler, IocBus& bus, const Options& options)
    : scheduler_(scheduler),
      bus_(bus),
      options_(options),
      level1_(bus.channel_adapter_level1),
      level3_(bus.level3),
      service_(scheduler, [this] { serve(); }) {
  interfaces_.reserve(2);
  bus.on_aio_resumed([this] { settle(); });
}

ControlUnit& Adapter::add_interface(HostChannel& channel, Byte nsc_address) {
  return interfaces_.emplace_back(*this, interfaces_.size(), channel, nsc_address);
}

Halfword Adapter::input(Register name) const {
  const auto when = [](bool condition, Halfword bits) { return condition ? bits : Halfword{0}; };
  switch (name) {
    case Register::selection_control: return activity_.selection;
    case Register::address_and_command: return state_.address_and_command;
    case Register::data_status_control: return data_status();
    case Register::esc_address_status: return state_.register3;
    case Register::data_1_2: return get_halfword(state_.pio_data, 0);
    case Register::data_3_4: return get_halfword(state_.pio_data, 2);
    case Register::nsc_status: return activity_.nsc_status;
    case Register::control:
      return when(activity_.nsc_active, in7::nsc_address_active) |
             when(asks(out2::pio), in7::pio_mode);
    case Register::auto_select_chain: return make_halfword(state_.auto_select_chain, 0);
    case Register::cycle_steal_chain: return make_halfword(state_.cycle_steal_chain, 0);
    case Register::esc_test_io: return state_.test_io;
    case Register::cycle_steal_mode: return make_halfword(state_.monitor.latches(), state_.count);
    case Register::checks: return state_.checks | when(in_progress(), check::operation_in_progress);
    case Register::level3_requests:
      return when(interfaces_.size() > 1, in_f::two_processor_switch) |
             when(activity_.selection != 0, in_f::selection_request) |
             when(data_status_request(), in_f::data_status_request) |
             when(is_type7() && asks(out2::buffer_chaining) && asks(out2::data),
                  in_f::buffer_chaining);
    case Register::auto_select_check:
    case Register::level1_requests: break;
  }
  return 0;
}

Halfword Adapter::data_status() const {
  Halfword shown = out2::data | out2::status;
  if (!is_type7()) shown |= out2::esc | out2::priority_outbound;
  const Byte residual = activity_.pio_count - activity_.pio_moved;
  return (activity_.control & shown) | activity_.ending | activity_.program_interrupts | residual;
}

void Adapter::output(Register name, Halfword value) {
  if (refuses(name)) {
    state_.checks |= check::output_exception;
    return;
  }
  switch (name) {
    case Register::selection_control: reset_selection(); break;
    case Register::address_and_command:
      (is_type7() ? state_.buffer_control : state_.address_and_command) = value;
      if (is_type7() && high_byte(value) >= low_byte(value)) raise_check(check::microcode);
      break;
    case Register::data_status_control: set_data_status_control(value); break;
    case Register::esc_address_status: set_register3(value); break;
    case Register::data_1_2: put_halfword(state_.pio_data, 0, value); break;
    case Register::data_3_4: put_halfword(state_.pio_data, 2, value); break;
    case Register::nsc_status: activity_.nsc_status = low_byte(value); break;
    case Register::control: set_control(value); break;
    case Register::auto_select_chain:
      state_.auto_select_chain = changed_chain(state_.auto_select_chain, value);
      break;
    case Register::cycle_steal_chain:
      state_.cycle_steal_chain = changed_chain(state_.cycle_steal_chain, value);
      break;
    case Register::esc_test_io:
      if (is_type7()) {
        raise_check(check::logic);
        break;
      }
      state_.test_io = value;
      activity_.esc_status_available = true;
      if (std::exchange(activity_.esc_status_awaited, false)) reset_selection();
      break;
    case Register::cycle_steal_mode:
      if (!is_type7()) state_.monitor.set(high_byte(value));
      state_.count = low_byte(value);
      break;
    case Register::auto_select_check:
    case Register::checks:
    case Register::level1_requests:
    case Register::level3_requests: raise_check(check::logic); break;
  }
  settle();
}

// Input X'D', byte 1, bit 0.
bool Adapter::refuses(Register name) const {
  if (name == Register::control || name == Register::auto_select_chain ||
      name == Register::cycle_steal_chain || activity_.selection != 0 || is_type1_or_4()) {
    return false;
  }
  const bool unasked_test_io =
      name == Register::esc_test_io && !is_type7() && !activity_.esc_status_awaited;
  return in_progress() || unasked_test_io;
}

void Adapter::set_data_status_control(Halfword value) {
  Activity& now = activity_;
  now.control = value;
  now.program_interrupts = 0;
  if (asks(out2::reset_selection)) reset_selection();
  if (asks(out2::reset_data_status)) {
    now.ending = 0;
    now.sequence_ended = false;
  }
  if (asks(out2::reset_esc_operational) && !is_type7()) state_.esc_operational = false;

  if (is_type1_or_4()) now.esc_status_available = false;

  now.armed = asks(out2::sequences);
  now.data_moved = !asks(out2::data);
  now.alerted = false;
  now.walk = {};
  now.pio_moved = 0;
  now.pio_count = asks(out2::pio) && asks(out2::data)
                      ? std::min<std::size_t>(value & out2::count, state_.pio_data.size())
                      : 0;

  const bool both_ways = asks(out2::inbound) && asks(out2::outbound | out2::status);
  const bool bad_chaining =
      is_type7() && asks(out2::buffer_chaining) && (asks(out2::pio) || !asks(out2::data));
  if (both_ways || bad_chaining) {
    now.armed = false;
    raise_check(check::microcode);
  } else if (asks(out2::status) && !asks(out2::data) && !in_esc_mode()) {
    now.nsc_status_pending = true;
    now.nsc_active = true;
  }
}

void Adapter::keep_status_for_test_io() {
  state_.test_io = state_.register3;
  activity_.esc_status_available = true;
  activity_.armed = false;
  settle();
}

void Adapter::set_register3(Halfword value) {
  state_.register3 = value;
  if (is_type1_or_4()) return;  // It holds the native address too
  const bool in_range = options_.esc && options_.esc->contains(high_byte(value));
  if (state_.esc_operational && !in_range) raise_check(check::esc_address);
}

void Adapter::set_control(Halfword value) {
  const auto has = [value](Halfword bits) { return (value & bits) != 0; };
  if (has(out7::reset_adapter)) {
    reset();
    return;
  }
  if (has(out7::monitor_suppress_out)) activity_.program_requests |= in2::suppress_out_monitor;
  if (has(out7::request_interrupt)) {
    activity_.program_requests |= in2::program_requested;
    activity_.request_joins = joins_requests_ && (activity_.armed || data_status_request());
  }
  if (has(out7::reset_checks)) {
    state_.checks = 0;
    state_.auto_selection_failed = false;
  }
  if (has(out7::reset_system_reset)) {
    activity_.selection &= ~in0::system_reset;
    activity_.nsc_active = activity_.nsc_status_pending = activity_.nsc_data_wanted = false;
    if (!activity_.contingent && !activity_.command_chaining) end_allegiance();
  }
  if (has(out7::esc_operational)) state_.esc_operational = true;
  if (has(out7::esc_command_free)) activity_.esc_command_active = false;
  if (has(out7::allow_enable)) state_.allow_enable = true;
  if (has(out7::allow_disable)) {
    state_.allow_enable = false;
    state_.owed_device_end = {};
  }
}

void Adapter::reset_selection() { activity_.selection &= in0::system_reset; }

void Adapter::raise_check(Halfword cause) {
  state_.checks |= cause;
  if (activity_.armed) end_sequence();
}

bool Adapter::chains_buffers() const {
  return is_type7() && activity_.armed && !activity_.data_moved && asks(out2::buffer_chaining);
}

bool Adapter::data_status_request() const {
  return activity_.sequence_ended || activity_.program_interrupts != 0;
}

bool Adapter::has_priority() const {
  if (activity_.selection != 0 && (activity_.selection & in0::esc) == 0) return true;
  return data_status_request() && (!in_esc_mode() || asks(out2::priority_outbound));
}

// Follows every change: brings the requests up to date and starts whatever has become possible.
void Adapter::settle() {
  settle_enables();
  settle_program_requests();
  const bool interrupts = (state_.auto_select_chain & chain::disabled) == 0;
  const bool level3 = activity_.selection != 0 || data_status_request();
  level1_.set(interrupts && (state_.checks & check::level1) != 0);
  level3_.set(interrupts && level3);
  const bool work = activity_.armed || !activity_.orders.empty() || state_.owed_device_end[0] ||
                    state_.owed_device_end[1];
  if (work && !level3) service_.start_unless_running(service_time);
}

void Adapter::settle_enables() {
  const bool free = !activity_.nsc_active && !activity_.esc_command_active &&
                    !activity_.command_chaining && activity_.selection == 0;
  for (const Interface& interface : interfaces_) {
    const Side side = interface.side;
    const bool wanted = state_.allow_enable && moss_enable_[side];
    if (wanted || free) state_.enabled[side] = wanted;
    if (state_.enabled[side]) continue;
    state_.owed_device_end[side] = false;
    if (activity_.allegiance == side) end_allegiance();
  }
}

// Output X'7', byte 1, bits 0 and 1. Both wait for the end of a sequence, and the monitor also for
// every request to be reset.
void Adapter::settle_program_requests() {
  Activity& now = activity_;
  if (now.program_requests == 0 || now.armed || now.command_chaining) return;
  Halfword due = 0;
  const bool selecting = now.selection != 0 || !now.orders.empty();
  if (!selecting && !data_status_request()) {
    const std::optional<Side> side = working_side();
    due = now.program_requests;
    if (!side || channel(*side).suppress_out()) due &= ~in2::suppress_out_monitor;
  } else if (is_type1_or_4() || (now.request_joins && !selecting)) {
    due = now.program_requests & in2::program_requested;
  }
  now.program_interrupts |= due;
  now.program_requests &= ~due;
  if ((due & in2::program_requested) != 0) now.request_joins = false;
}

bool Adapter::strikes(Fault fault) {
  if (fault_ != fault) return false;
  fault_ = Fault::none;
  return true;
}

bool Adapter::miss_ioh() {
  if (!strikes(Fault::ioc_parity)) return false;
  state_.checks |= check::ioc_parity;
  return true;
}

void Adapter::take_part_in_auto_selection() {
  if (strikes(Fault::auto_selection)) state_.auto_selection_failed = true;
}

void Adapter::reset() {
  for (const Interface& interface : interfaces_) interface.channel.drop_operational_in();
  activity_ = {};
  state_ = {};
  settle();
}

void Adapter::reset_for_ipl() {
  const bool on_line = state_.enabled[0] || state_.enabled[1];
  reset();
  state_.allow_enable = on_line;
  settle();
}

void Adapter::forget_program_requests() {
  activity_.program_requests = activity_.program_interrupts = 0;
  settle();
}

void Adapter::set_chains(Byte auto_select, Byte cycle_steal) {
  state_.auto_select_chain = auto_select;
  state_.cycle_steal_chain = cycle_steal;
  settle();
}

void Adapter::set_moss_enable(Side side, bool on) {
  moss_enable_[side] = on;
  settle();
}

void Adapter::Order::describe(Fields& fields) {
  fields("reset", reset).bounded("side", side, 1)("address", address);
}

void Adapter::Walk::describe(Fields& fields) {
  fields("started", started)("piu", piu)("next_piu", next_piu)("buffer", buffer);
  fields("next_buffer", next_buffer)("data", data)("offset", offset);
  fields("in_command", in_command)("buffers", buffers);
}

void Adapter::Activity::describe(Fields& fields) {
  fields("selection", selection)("control", control)("ending", ending);
  fields("program_interrupts", program_interrupts)("program_requests", program_requests);
  fields("armed", armed)("data_moved", data_moved)("alerted", alerted);
  fields("sequence_ended", sequence_ended).bounded("pio_count", pio_count, 4);
  fields.bounded("pio_moved", pio_moved, pio_count)("nsc_status", nsc_status);
  fields("nsc_status_pending", nsc_status_pending)("nsc_active", nsc_active);
  fields("nsc_data_wanted", nsc_data_wanted)("esc_command_active", esc_command_active);
  fields("esc_status_available", esc_status_available);
  fields("esc_status_awaited", esc_status_awaited)("allegiance", allegiance);
  fields("contingent", contingent)("command_chaining", command_chaining);
  fields("orders", orders)("walk", walk)("request_joins", request_joins);
}

void Adapter::State::describe(Fields& fields) {
  fields("address_and_command", address_and_command)("buffer_control", buffer_control);
  fields("register3", register3)("pio_data", pio_data)("test_io", test_io);
  fields("monitor", monitor)("count", count)("checks", checks);
  fields("auto_selection_failed", auto_selection_failed);
  fields("auto_select_chain", auto_select_chain)("cycle_steal_chain", cycle_steal_chain);
  fields("allow_enable", allow_enable)("esc_operational", esc_operational)("enabled", enabled);
  fields("owed_device_end", owed_device_end)("last_system_reset", last_system_reset);
}

void Adapter::describe(Fields& fields) {
  if (fields.loading()) activity_.request_joins = false;
  fields("activity", activity_)("state", state_)("moss_enable", moss_enable_);
  fields("fault", fault_)("level1", level1_)("level3", level3_)("service", service_);
  if (fields.loading()) joins_requests_ = false;
  fields("joins_requests", joins_requests_);
  if (!fields.loading()) return;
  // No saved state may name an interface that is not installed.
  const std::size_t sides = interfaces_.size();
  if (activity_.allegiance >= sides) end_allegiance();
  std::erase_if(activity_.orders, [sides](const Order& order) { return order.side >= sides; });
}

}  // namespace emu3745::channel_adapter
