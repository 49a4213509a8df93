// A TIC on its ring. No token goes round: frames come and go whole.
#include <fmt/format.h>

#include <algorithm>

#include "core/overloaded.hpp"
#include "tokenring/frame.hpp"
#include "tokenring/tic.hpp"

namespace emu3745::tokenring {
namespace {

// The major vectors and subvectors of IEEE 802.5.
constexpr Byte beacon = 0x02;
constexpr Byte claim_token = 0x03;
constexpr Byte ring_purge = 0x04;
constexpr Byte active_monitor_present = 0x05;
constexpr Byte standby_monitor_present = 0x06;
constexpr Byte remove_ring_station = 0x0B;
constexpr Byte change_parameters_vector = 0x0C;
constexpr Byte beacon_type = 0x01;
constexpr Byte enabled_function_classes = 0x06;
constexpr Byte allowed_access_priority = 0x07;

/// The value of a subvector that holds one halfword.
std::optional<Halfword> find_subvector(ByteView subvectors, Byte identifier) {
  while (subvectors.size() >= 2 && subvectors[0] >= 2 && subvectors[0] <= subvectors.size()) {
    if (subvectors[1] == identifier && subvectors[0] == 4) return get_halfword(subvectors, 2);
    subvectors = subvectors.subspan(subvectors[0]);
  }
  return std::nullopt;
}

/// True if `last` was something else.
bool renew(Bytes& last, const Bytes& now) { return std::exchange(last, now) != now; }

}  // namespace

void Tic::on_input(LanInput&& input) {
  std::visit(Overloaded{[this](LanFrame& frame) { on_frame(std::move(frame.bytes)); },
                        [this](LanCarrier carrier) { on_carrier(carrier.on); },
                        [this](LanInserted answer) {
                          if (state_.phase != Phase::verifying) return;
                          end_open(answer.duplicate ? open_status::open_error |
                                                          open_status::duplicate_node_address
                                                    : command_complete);
                        },
                        [this](LanSent sent) {
                          if (state_.outbound.empty()) frame_returned(sent.result);
                        }},
             input);
}

void Tic::on_carrier(bool on) {
  if (std::exchange(carrier_, on) == on) return;
  if (state_.phase == Phase::verifying && !on) {
    return end_open(open_status::open_error | open_status::insertion_signal_loss);
  }
  if (state_.phase != Phase::open || settings_.has(open_option::wrap)) return;
  if (on) {
    lobe_timer_.cancel();
    change_ring_status(0, ring::signal_loss);
  } else {
    lobe_timer_.start(lobe_time_out);
    change_ring_status(ring::signal_loss);
  }
}

void Tic::insert() {
  if (const auto fault = std::exchange(faults_.open, std::nullopt)) {
    return end_open(open_status::open_error | *fault);
  }
  if (settings_.has(open_option::wrap)) return end_open(command_complete);
  if (!carrier_) return end_open(open_status::open_error | open_status::insertion_signal_loss);
  state_.phase = Phase::verifying;
  phase_timer_.start(ring_time_out);
  port_.send(LanInsert{settings_.node});
}

void Tic::change_ring_status(Halfword on, Halfword off) {
  if (state_.phase != Phase::open) return;
  const Halfword before = state_.ring_status;
  state_.ring_status = (before | on) & ~off;
  Halfword news = (before ^ state_.ring_status) | (on & ring::events);
  if (settings_.has(open_option::disable_hard_error)) {
    news &= ~(ring::hard_error | ring::transmit_beacon);
  }
  if (settings_.has(open_option::disable_soft_error)) news &= ~ring::soft_error;
  if (news != 0) state_.ring_status_due = true;
  if ((on & ring::closing) != 0) close();
  wake();
}

void Tic::count(Counter counter) {
  constexpr Byte most = 255;
  Byte& errors = state_.error_log.at(static_cast<Byte>(counter));
  if (errors != most && ++errors == most) change_ring_status(ring::counter_overflow);
}

bool Tic::impl_force() {
  const bool enabled = state_.impl >> 16 != 0;
  if (state_.phase != Phase::open || !enabled) return false;
  close();
  const Fullword impl = std::exchange(state_.impl, 0);
  if ((impl & 0xFFFF) != 0) state_.impl_store = impl;
  state_.impl_force_due = true;
  wake();
  return true;
}

void Tic::transmit(Bytes bytes) {
  // The two delimiters and the frame status byte.
  constexpr std::size_t overhead = frame::crc_length + 3;
  const bool fast = (initialization_.options & initialization_option::speed_select) != 0;
  const std::uint64_t speed = fast ? 16'000'000 : 4'000'000;
  frame_timer_.start(time_for_bits(8 * (bytes.size() + overhead), options_.paced ? speed : 0));
  state_.outbound = std::move(bytes);
}

// The same timer then waits for the frame to come round.
void Tic::put_on_ring() {
  Bytes bytes = std::exchange(state_.outbound, {});
  if (bytes.size() < frame::shortest_header) {
    count(Counter::lost_frame);
    return frame_returned(LanSent::Result::failed);
  }
  trace_frame(Direction::outbound, bytes);
  const auto match = settings_.match(lan::mac_at(bytes, frame::to_address));
  if (settings_.has(open_option::wrap)) {
    state_.to_itself = match.has_value();
    copy_frame(std::move(bytes), match.value_or(AddressMatch::other));
    return frame_returned(LanSent::Result::not_recognized);
  }
  state_.to_itself = match == AddressMatch::node && carrier_;
  frame_timer_.start(ring_time_out);
  if (state_.to_itself) on_frame(bytes);
  port_.send(LanFrame{std::move(bytes)});
}

void Tic::frame_returned(LanSent::Result result) {
  if (!transmitter_.sending()) return;
  frame_timer_.cancel();
  const bool copied = state_.to_itself && result == LanSent::Result::not_recognized;
  transmitter_.stripped(copied ? LanSent::Result::copied : result);
  wake();
}

void Tic::on_frame(Bytes bytes) {
  if (state_.phase != Phase::open || settings_.has(open_option::wrap)) return;
  if (bytes.size() < frame::shortest_header) return count(Counter::line);
  const auto match = settings_.match(lan::mac_at(bytes, frame::to_address));
  if (!match) return;
  if (!frame::is_well_formed(bytes)) {
    trace_frame(Direction::inbound, bytes);
    return count(Counter::line);
  }
  if (frame::is_mac(bytes) && !obey_mac_frame(bytes)) return trace_frame(Direction::inbound, bytes);
  copy_frame(std::move(bytes), *match);
}

void Tic::copy_frame(Bytes bytes, AddressMatch match) {
  trace_frame(Direction::inbound, bytes);
  if (state_.phase != Phase::open) return;
  if (!receiver_.hold({std::move(bytes), match})) {
    if (state_.error_log[static_cast<Byte>(Counter::receive_congestion)] == 0) {
      tracer_.notice(fmt::format("port {}", options_.number),
                     "receive congestion: a frame did not fit in the TIC's buffers");
    }
    return count(Counter::receive_congestion);
  }
  // Frames that a real ring would space out can come together, so each is stored as it comes.
  if (!blocked()) {
    receiver_.work();
    take_abort();
  }
  wake();
}

bool Tic::obey_mac_frame(ByteView bytes) {
  const ByteView vector = bytes.subspan(frame::header_length(bytes));
  if (vector.size() < frame::mac_subvectors) {
    count(Counter::line);
    return false;
  }
  const bool for_a_server = vector[frame::mac_classes] >> 4 != 0;
  if (for_a_server) return true;
  state_.last_mac = to_bytes(bytes);
  const ByteView subvectors = vector.subspan(frame::mac_subvectors);
  bool pass = (bytes[frame::pcf1] & frame::attention_code) != 0 &&
              renew(state_.last_attention, state_.last_mac) &&
              settings_.has(open_option::pass_attention_mac);
  switch (vector[frame::mac_command]) {
    case beacon: {
      Bytes identity = to_bytes(lan::mac_at(bytes, frame::from_address));
      append_halfword(identity, find_subvector(subvectors, beacon_type).value_or(0));
      if (renew(state_.last_beacon, identity) && settings_.has(open_option::pass_beacon_mac)) {
        pass = true;
      }
      change_ring_status(ring::hard_error);
      break;
    }
    case claim_token: change_ring_status(ring::recovery, ring::hard_error); break;
    case ring_purge:
    case active_monitor_present: change_ring_status(0, ring::recovery | ring::hard_error); break;
    case standby_monitor_present: change_ring_status(0, ring::single_station); break;
    case remove_ring_station:
      if (lan::mac_at(bytes, frame::to_address) == settings_.node) {
        change_ring_status(ring::remove_received);
      }
      break;
    case change_parameters_vector: change_parameters(subvectors); break;
    default: return pass || settings_.has(open_option::pass_tic_mac);
  }
  return pass;
}

void Tic::change_parameters(ByteView subvectors) {
  if (const auto classes = find_subvector(subvectors, enabled_function_classes)) {
    settings_.authorized_classes = *classes;
  }
  if (const auto priority = find_subvector(subvectors, allowed_access_priority)) {
    settings_.authorized_priority = *priority & 3;
  }
}

void Tic::trace_frame(Direction direction, ByteView bytes) {
  if (!tracer_.wants<trace::Wire>()) return;
  const Code command = direction == Direction::inbound ? Code::receive : Code::transmit;
  tracer_.emit(trace::Wire{unit(command), trace::Medium::token_ring, direction, {to_bytes(bytes)}});
}

}  // namespace emu3745::tokenring
