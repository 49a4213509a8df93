// What the host starts: initial selection, halts and resets (Chapter 4, Sections 4 and 5).
#include <algorithm>

#include "channel_adapter/adapter.hpp"

namespace emu3745::channel_adapter {

namespace code = channel_command;
using unit_status::busy;
using unit_status::channel_end;
using unit_status::ended;
using unit_status::unit_check;

bool Adapter::Interface::select(Byte address, Byte command) {
  if (!adapter.recognizes(side, address)) return false;
  if (address == nsc_address && command == code::write_ipl && adapter.write_ipl_) {
    adapter.write_ipl_();
  }
  if (address == nsc_address && adapter.native_command_) adapter.native_command_(command);
  adapter.select(side, address, command);
  adapter.settle();
  return true;
}

void Adapter::Interface::halt(Byte address) { adapter.take_order({false, side, address}); }
void Adapter::Interface::selective_reset(Byte address) {
  adapter.take_order({true, side, address});
}
void Adapter::Interface::system_reset() { adapter.system_reset(side); }
void Adapter::Interface::resume() { adapter.resume(); }

bool Adapter::is_esc_address(Side side, Byte address) const {
  return state_.esc_operational && options_.esc && options_.esc->contains(address) &&
         address != nsc_address(side) && !both_enabled() &&
         channel_type(side) == ChannelType::byte_multiplexer;
}

bool Adapter::recognizes(Side side, Byte address) const {
  return enabled(side) && (address == nsc_address(side) || is_esc_address(side, address));
}

bool Adapter::is_standard(Byte command) const {
  constexpr Byte read_configuration_data = 0x72, reserved_1 = 0x81, reserved_2 = 0x82;
  if (command <= code::sense || command == code::write_break || command == code::sense_id ||
      is_type1_or_4()) {
    return true;
  }
  return is_type7() &&
         (command == read_configuration_data || command == reserved_1 || command == reserved_2);
}

bool Adapter::control_unit_busy() const {
  return activity_.selection != 0 || !activity_.orders.empty() || activity_.esc_status_awaited ||
         (activity_.ending & in2::selective_reset) != 0 ||
         (activity_.program_interrupts & in2::program_requested) != 0;
}

void Adapter::select(Side side, Byte address, Byte command) {
  HostChannel& host = channel(side);
  if (both_enabled() && activity_.allegiance && activity_.allegiance != side) {
    state_.owed_device_end[side] = true;
    host.present_initial_status(address, busy);
    return;
  }
  if (control_unit_busy()) {
    host.present_initial_status(address, unit_status::control_unit_busy);
    return;
  }
  activity_.command_chaining = false;
  state_.owed_device_end[side] = false;
  const bool esc = address != nsc_address(side);
  if ((esc || !activity_.nsc_status_pending) && strikes(Fault::command_parity)) {
    const bool stacked = host.present_initial_status(address, unit_check) == StatusReply::stacked;
    interrupt_selection(side, address, command,
                        in0::bus_out_check | (stacked ? in0::status_stacked : 0));
  } else if (esc) {
    select_esc(side, address, command);
  } else {
    select_nsc(side, command);
  }
}

void Adapter::select_nsc(Side side, Byte command) {
  Activity& now = activity_;
  const Byte address = nsc_address(side);
  const auto present = [&](Byte status) {
    return channel(side).present_initial_status(address, status);
  };
  if (now.nsc_status_pending) {
    offer_pending_status(side, command);
    return;
  }
  if (now.nsc_active || command == code::test_io) {
    present(now.nsc_active ? busy : 0);
    return;
  }

  const bool no_op = command == code::no_op;
  const Byte status = no_op ? ended : is_standard(command) ? 0 : channel_end;
  const StatusReply reply = present(status);
  now.allegiance = side;
  if (!no_op) now.contingent = false;
  if (no_op && reply != StatusReply::stacked) {
    nsc_status_accepted(status, reply);
    return;
  }
  now.nsc_active = true;
  now.nsc_data_wanted = status == 0;
  const bool stacked = status != 0 && reply == StatusReply::stacked;
  if (stacked) {
    now.nsc_status = status;
    now.nsc_status_pending = true;
  }
  if (chains_buffers() && (no_op || expects(command))) {
    if (!no_op) state_.address_and_command = make_halfword(address, command);
    return;
  }
  interrupt_selection(side, address, command,
                      stacked ? in0::status_stacked : in0::initial_selection);
}

// The command is not executed: it only collects the status.
void Adapter::offer_pending_status(Side side, Byte command) {
  const Byte address = nsc_address(side);
  const Byte status = activity_.nsc_status;
  const Byte presented = command == code::test_io ? status : status | busy;
  const bool stacked =
      channel(side).present_initial_status(address, presented) == StatusReply::stacked;
  if (!stacked) nsc_status_accepted(status, StatusReply::accepted);
  if (chains_buffers() || (stacked && presented == 0)) return;
  interrupt_selection(side, address, command, stacked ? in0::status_stacked : in0::status_cleared);
}

void Adapter::select_esc(Side side, Byte address, Byte command) {
  Activity& now = activity_;
  const auto present = [&](Byte status) {
    return channel(side).present_initial_status(address, status);
  };
  Halfword causes = in0::initial_selection;
  if (command == code::no_op) {
    const StatusReply reply = present(ended);
    now.command_chaining = reply == StatusReply::chained;
    if (reply != StatusReply::stacked) return;
    causes = in0::status_stacked;
  } else if (command != code::test_io) {
    present(0);
  } else if (now.esc_status_available && high_byte(state_.test_io) == address) {
    const bool stacked = present(low_byte(state_.test_io)) == StatusReply::stacked;
    now.esc_status_available = stacked && !is_type1_or_4();
    if (is_type1_or_4()) {
      end_sequence(stacked ? in2::status_stacked : 0);
      return;
    }
    causes = stacked ? in0::status_stacked : in0::status_cleared;
  } else {
    present(unit_status::control_unit_busy);
    now.esc_status_awaited = !is_type1_or_4();
  }
  now.esc_command_active = true;
  interrupt_selection(side, address, command, causes);
}

void Adapter::interrupt_selection(Side side, Byte address, Byte command, Halfword causes) {
  if (chains_buffers()) activity_.armed = false;
  if (address != nsc_address(side)) causes |= in0::esc;
  if (is_type7() && side == 1) causes |= in0::interface_b;
  activity_.selection = causes;
  state_.address_and_command = make_halfword(address, command);
}

void Adapter::nsc_status_accepted(Byte status, StatusReply reply) {
  Activity& now = activity_;
  now.nsc_status = 0;
  now.nsc_status_pending = now.nsc_data_wanted = false;
  now.nsc_active = (status & ended) == channel_end;
  if (now.nsc_active) return;
  now.command_chaining = reply == StatusReply::chained;
  if ((status & unit_check) != 0 && now.allegiance) now.contingent = true;
  if (!now.command_chaining && !now.contingent) end_allegiance();
}

void Adapter::end_allegiance() {
  activity_.allegiance.reset();
  activity_.contingent = false;
}

// The registers can describe one event at a time, so an order waits for them to be free, as a real
// channel would retry it.
void Adapter::take_order(Order order) {
  const bool foreign = both_enabled() && activity_.allegiance.value_or(order.side) != order.side;
  if (!recognizes(order.side, order.address) || foreign) return;
  if (std::ranges::find(activity_.orders, order) == activity_.orders.end()) {
    activity_.orders.push_back(order);
  }
  activity_.command_chaining = false;
  settle();
}

void Adapter::carry_out_order() {
  Activity& now = activity_;
  const Order order = now.orders.front();
  now.orders.erase(now.orders.begin());
  const bool nsc = order.address == nsc_address(order.side);
  const bool in_sequence = now.armed && working_address(order.side) == order.address &&
                           (!chains_buffers() || now.nsc_active);
  if (nsc) {
    now.nsc_data_wanted = false;
    if (now.nsc_status == channel_end && !in_sequence) now.nsc_status_pending = false;
    if (order.reset || (!now.nsc_active && !now.contingent)) end_allegiance();
    if (order.reset) state_.owed_device_end[order.side] = false;
  }
  if (!in_sequence) {
    interrupt_selection(order.side, order.address, 0,
                        order.reset ? in0::selective_reset : in0::interface_disconnect);
  } else if (order.reset) {
    end_sequence(in2::selective_reset);
  } else if (!now.data_moved || status_suppressed(order.side)) {
    end_sequence(in2::channel_stop);
  }
  // Otherwise the status that is about to be presented answers the halt.
}

void Adapter::system_reset(Side side) {
  if (!enabled(side)) return;
  state_.owed_device_end[side] = false;
  state_.last_system_reset[side] = scheduler_.now();
  const bool on_both = state_.last_system_reset[0] == state_.last_system_reset[1];
  if (both_enabled() && activity_.allegiance != side && !on_both) return;
  if (activity_.allegiance && activity_.allegiance != side) {
    channel(*activity_.allegiance).drop_operational_in();
  }
  activity_ = {.selection = in0::system_reset};
  settle();
}

void Adapter::resume() {
  Activity& now = activity_;
  const std::optional<Side> side = working_side();
  if (!side || !channel(*side).suppress_out()) now.command_chaining = false;
  // A host that has gone keeps no hold on the switch.
  if (!now.nsc_active && !now.command_chaining && (!now.contingent || !side)) end_allegiance();
  settle();
}

}  // namespace emu3745::channel_adapter
