#include "channel_adapter/type2/two_channel_switch.hpp"

#include <fmt/format.h>

#include <utility>

namespace emu3745::channel_adapter::type2 {
namespace {

constexpr Byte invitation_to_load = unit_status::device_end | unit_status::unit_check;

}  // namespace

TwoChannelSwitch::TwoChannelSwitch(Tracer& tracer, int adapter_number, const Cable& a,
                                   const Cable& b)
    : tracer_(tracer),
      adapter_number_(adapter_number),
      interfaces_{Interface(*this, 0, a), Interface(*this, 1, b)} {}

// --- From the channels ---

bool TwoChannelSwitch::select(Interface& by, Byte command) {
  const auto answer = [&by](Byte status) {
    by.cable.channel.present_initial_status(by.cable.address, status);
    return true;
  };
  if (std::exchange(by.owed_invitation, false) && command != channel_command::write_ipl) {
    return answer(invitation_to_load |
                  (command == channel_command::test_io ? 0 : unit_status::busy));
  }
  if (!by.is_in_use()) {
    const bool other_host_is_there = in_use().channel.operational_out();
    if (other_host_is_there && adapter_->initialized()) {
      say(fmt::format("interface {:c} does not answer while the host on {:c} has the adapter",
                      'A' + by.side, 'A' + position_));
      return false;
    }
    // An operating system tries every device so, whether or not it means to use it.
    if (command == channel_command::no_op) return answer(unit_status::ended);
    if (other_host_is_there && !adapter_->idle()) return answer(unit_status::control_unit_busy);
    position_ = by.side;
    say(fmt::format("switched to interface {:c}", 'A' + position_));
  }
  return adapter_->select(adapter_address(), command);
}

bool TwoChannelSwitch::Interface::select(Byte address, Byte command) {
  return address == cable.address && owner.select(*this, command);
}

void TwoChannelSwitch::Interface::halt(Byte address) {
  if (is_in_use() && address == cable.address) owner.adapter_->halt(owner.adapter_address());
}

void TwoChannelSwitch::Interface::selective_reset(Byte address) {
  if (address == cable.address) system_reset();
}

void TwoChannelSwitch::Interface::system_reset() {
  owed_invitation = false;
  if (is_in_use()) owner.adapter_->system_reset();
}

void TwoChannelSwitch::Interface::resume() {
  offer_invitation();
  if (is_in_use()) owner.adapter_->resume();
}

void TwoChannelSwitch::Interface::offer_invitation() {
  if (!owed_invitation) return;
  owed_invitation =
      cable.channel.present_status(cable.address, invitation_to_load) == StatusReply::stacked;
}

// --- From the adapter ---

StatusReply TwoChannelSwitch::present_initial_status(Byte /*address*/, Byte status) {
  return in_use().channel.present_initial_status(in_use().address, status);
}

StatusReply TwoChannelSwitch::present_status(Byte /*address*/, Byte status) {
  if (status != invitation_to_load || adapter_->initialized() || !adapter_->idle()) {
    return in_use().channel.present_status(in_use().address, status);
  }
  // After a loss of power, either host may be the one that thinks the controller loaded.
  for (Interface& each : interfaces_) {
    each.owed_invitation = true;
    each.offer_invitation();
  }
  return StatusReply::accepted;
}

Transfer TwoChannelSwitch::from_host(Byte /*address*/, std::span<Byte> into) {
  return in_use().channel.from_host(in_use().address, into);
}

Transfer TwoChannelSwitch::to_host(Byte /*address*/, ByteView data) {
  return in_use().channel.to_host(in_use().address, data);
}

void TwoChannelSwitch::disconnect_in(Byte /*address*/) {
  in_use().channel.disconnect_in(in_use().address);
}

// The same text twice running is given once, because a host retries.
void TwoChannelSwitch::say(const std::string& text) {
  if (std::exchange(last_notice_, text) == text) return;
  tracer_.notice(fmt::format("CA {}", adapter_number_), text);
}

void TwoChannelSwitch::describe(Fields& fields) {
  fields.bounded("position", position_, 1);
  fields("owed_to_a", interfaces_[0].owed_invitation)("owed_to_b", interfaces_[1].owed_invitation);
}

}  // namespace emu3745::channel_adapter::type2
