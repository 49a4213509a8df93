#include "channel_adapter/type4/adapter.hpp"

#include <algorithm>

namespace emu3745::channel_adapter::type4 {
namespace {

constexpr Byte data_register_bytes = 4;

constexpr Halfword bits_if(bool condition, Halfword bits) { return condition ? bits : Halfword{0}; }

}  // namespace

Adapter::Adapter(Scheduler& scheduler, Storage& storage, HostChannel& channel,
                 const Options& options)
    : channel_(channel),
      cycle_steal_(BusId::ioc1, storage),
      core_(scheduler, cycle_steal_, {options.number, options.type, options.esc, &buffer_}),
      interface_(core_.add_interface(channel, options.nsc_address)) {
  core_.set_chains(chain::member, chain::member);
}

void Adapter::reset(bool on_line) {
  core_.reset();
  core_.set_chains(chain::member, chain::member);
  buffer_ = {};
  steals_cycles_ = channel_end_only_ = false;
  bytes_requested_ = block_requested_ = 0;
  if (on_line) core_.output(Register::control, out7::allow_enable);
}

void Adapter::invite_load() {
  core_.output(Register::nsc_status, unit_status::device_end | unit_status::unit_check);
  core_.output(Register::data_status_control, out2::status | out2::suppressible);
}

bool Adapter::cycle_steal_failed() const {
  return (core_.input(Register::checks) & check::cycle_steal_halt) != 0;
}

bool Adapter::requests_level1() const { return core_.requests_level1() || cycle_steal_failed(); }

Address& Adapter::cycle_steal_address() {
  return cycle_steal_.registers.channel_pointer[code_of(core_.options().number)];
}

std::span<Byte> Adapter::next_halfword() {
  const Byte position = buffer_.position % ExtendedBuffer::size / 2 * 2;
  buffer_.position = position + 2;
  return std::span(buffer_.bytes).subspan(position, 2);
}

// --- Input ---

std::optional<Halfword> Adapter::input(External name) {
  if (!has(name)) return std::nullopt;
  switch (name) {
    case External::selection_control: return core_.input(Register::selection_control) & ~in0::esc;
    case External::address_and_command: return core_.input(Register::address_and_command);
    case External::data_status_control: return data_status();
    case External::address_and_esc_status: return core_.input(Register::esc_address_status);
    case External::data_1_2: return core_.input(Register::data_1_2);
    case External::data_3_4: return core_.input(Register::data_3_4);
    case External::nsc_status: return make_halfword(low_byte(core_.input(Register::nsc_status)), 0);
    case External::control: return conditions();
    case External::block_control:
      if (!core_.in_progress()) buffer_.position = 0;
      return block_control();
    case External::extended_buffer: return get_halfword(next_halfword(), 0);
    case External::cycle_steal_byte_x:
      return bits_if(cycle_steal_failed(), x6e::address_exception) |
             (cycle_steal_address() >> 16 & x6e::byte_x);
    case External::cycle_steal_address: return static_cast<Halfword>(cycle_steal_address());
  }
  return std::nullopt;
}

Halfword Adapter::data_status() const {
  constexpr Halfword alike = out2::data | in2::channel_stop | in2::suppress_out_monitor |
                             in2::program_requested | in2::bus_out_check | in2::selective_reset |
                             in2::status_stacked;
  const Halfword value = core_.input(Register::data_status_control);
  const Halfword kind_of_status = (value & out2::esc) != 0 ? x62::esc_status
                                  : channel_end_only_      ? x62::nsc_channel_end
                                                           : x62::nsc_status;
  const Halfword moved = (bytes_requested_ - (value & out2::count)) & out2::count;
  return (value & alike) | bits_if((value & out2::status) != 0, kind_of_status) |
         bits_if((value & out2::data) != 0, moved) |
         bits_if(channel_.suppress_out(), in62::suppress_out) |
         bits_if(core_.command_chaining(), in62::command_chaining);
}

Halfword Adapter::conditions() const {
  const Halfword checks = core_.input(Register::checks);
  const bool active = (core_.input(Register::control) & in7::nsc_address_active) != 0;
  return make_halfword(core_.nsc_address(0), place()) |
         bits_if((checks & check::bus_in_a) != 0, in67::bus_in_check) |
         bits_if((checks & check::microcode) != 0, in67::instruction_check) |
         bits_if(core_.enabled(0), in67::interface_enabled) |
         bits_if(active, in67::nsc_address_active);
}

Halfword Adapter::block_control() const {
  const Halfword value = core_.input(Register::cycle_steal_mode);
  return bits_if(buffer_.in_use, x6c::extended_buffer_mode) |
         bits_if(steals_cycles_, x6c::cycle_steal_mode) |
         (value >> x6c::monitor_shift & x6c::monitor) | low_byte(block_requested_ - value);
}

// --- Output ---

bool Adapter::output(External name, Halfword value) {
  if (!has(name)) return false;
  switch (name) {
    case External::selection_control: core_.output(Register::selection_control, value); return true;
    case External::address_and_command: return false;
    case External::data_status_control: set_data_status_control(value); return true;
    case External::address_and_esc_status:
      core_.output(Register::esc_address_status, value);
      return true;
    case External::data_1_2: core_.output(Register::data_1_2, value); return true;
    case External::data_3_4: core_.output(Register::data_3_4, value); return true;
    case External::nsc_status: core_.output(Register::nsc_status, value); return true;
    case External::control:
      if (is_type4() && (value & out67::reset_adapter) != 0) reset(false);
      core_.output(Register::control, low_byte(value));
      return true;
    case External::block_control: set_block_control(value); return true;
    case External::extended_buffer: put_halfword(next_halfword(), 0, value); return true;
    case External::cycle_steal_byte_x:
      cycle_steal_address() =
          static_cast<Address>(value & x6e::byte_x) << 16 | (cycle_steal_address() & 0xFFFF);
      return true;
    case External::cycle_steal_address:
      cycle_steal_address() = (cycle_steal_address() & ~Address{0xFFFF}) | value;
      return true;
  }
  return false;
}

void Adapter::set_data_status_control(Halfword value) {
  constexpr Halfword alike = out2::data | out2::reset_selection | out2::reset_data_status |
                             out2::monitor_circle_b | out2::monitor_2848_etx | out2::suppressible;
  const auto asks = [value](Halfword bits) { return (value & bits) != 0; };
  if (asks(out62::reset_block_modes)) buffer_.in_use = steals_cycles_ = false;
  if (asks(out62::reset_suppress_out_monitor)) core_.stop_monitoring_suppress_out();
  buffer_.position = 0;
  bytes_requested_ = 0;
  channel_end_only_ = asks(x62::nsc_channel_end);
  if (channel_end_only_) core_.output(Register::nsc_status, unit_status::channel_end);

  Halfword control = value & alike;
  if (asks(x62::esc_status | x62::nsc_channel_end | x62::nsc_status)) control |= out2::status;
  if (asks(x62::esc_status)) control |= out2::esc;
  if (asks(out2::data)) {
    // Nothing but the address says whose data it is.
    const Byte address = high_byte(core_.input(Register::esc_address_status));
    control |= bits_if(address != core_.nsc_address(0), out2::esc);
    control |= bits_if(is_type4() && asks(out62::priority_outbound), out2::priority_outbound);
    if (!moves_blocks()) {
      bytes_requested_ = asks(out62::count) ? value & out62::count : data_register_bytes;
      control |= out2::pio | bytes_requested_;
    }
  }
  core_.output(Register::data_status_control, control);
  if (asks(x62::esc_status) && asks(out62::status_for_test_io)) core_.keep_status_for_test_io();
}

// IBM's emulation program asks for all that its own buffer has room for, and expects 32 at most.
void Adapter::set_block_control(Halfword value) {
  buffer_.in_use = (value & x6c::extended_buffer_mode) != 0;
  buffer_.position = 0;
  steals_cycles_ = !buffer_.in_use && (value & x6c::cycle_steal_mode) != 0;
  block_requested_ = low_byte(value);
  if (buffer_.in_use) block_requested_ = std::min(block_requested_, ExtendedBuffer::size);
  core_.output(Register::cycle_steal_mode,
               (value & x6c::monitor) << x6c::monitor_shift | block_requested_);
}

void Adapter::describe(Fields& fields) {
  core_.describe(fields);
  fields("channel_end_only", channel_end_only_)("bytes_requested", bytes_requested_);
  fields("block_requested", block_requested_)("extended_buffer", buffer_);
  fields("steals_cycles", steals_cycles_)("cycle_steal_address", cycle_steal_address());
}

}  // namespace emu3745::channel_adapter::type4
