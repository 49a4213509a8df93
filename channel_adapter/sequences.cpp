// What the program starts with Output X'2': data transfer, status transfer and I/O error alert.
#include <algorithm>
#include <utility>

#include "channel_adapter/adapter.hpp"

namespace emu3745::channel_adapter {
namespace {

constexpr Byte circle_b = 0x3D;
constexpr Byte etx_2848 = 0x03;

}  // namespace

void Adapter::serve() {
  if (activity_.selection != 0 || data_status_request()) return;
  if (!activity_.orders.empty()) {
    carry_out_order();
  } else if (!present_tagged_device_end()) {
    const std::optional<Side> side = working_side();
    if (!activity_.armed || !side) return;
    run_sequence(*side);
    if (activity_.armed) return;  // Until the channel or the bus can go on
  }
  settle();
}

// Section 5, "Tagged Status Presentation".
bool Adapter::present_tagged_device_end() {
  if (activity_.allegiance) return false;
  for (const Interface& interface : interfaces_) {
    if (!state_.owed_device_end[interface.side] || interface.channel.suppress_out()) continue;
    const bool with_status = activity_.armed && activity_.nsc_status_pending;
    const Byte status = unit_status::device_end | (with_status ? activity_.nsc_status : 0);
    const StatusReply reply = interface.channel.present_status(interface.nsc_address, status);
    if (reply == StatusReply::stacked) continue;
    state_.owed_device_end[interface.side] = false;
    if (with_status) {
      nsc_status_accepted(status, reply);
      end_sequence();
    }
    return true;
  }
  return false;
}

// The interface with allegiance, or else the first whose channel would answer Request In.
std::optional<Adapter::Side> Adapter::working_side() const {
  std::optional<Side> found;
  for (const Interface& interface : interfaces_) {
    if (!enabled(interface.side) || !interface.channel.operational_out()) continue;
    if (activity_.allegiance.value_or(interface.side) != interface.side) continue;
    if (!found || (channel(*found).suppress_out() && !interface.channel.suppress_out())) {
      found = interface.side;
    }
  }
  return found;
}

Byte Adapter::working_address(Side side) const {
  return in_esc_mode() ? high_byte(state_.register3) : nsc_address(side);
}

bool Adapter::status_suppressed(Side side) const {
  return asks(out2::suppressible) && !both_enabled() && channel(side).suppress_out();
}

void Adapter::run_sequence(Side side) {
  Activity& now = activity_;
  if (asks(out2::error_alert)) {
    if (!std::exchange(now.alerted, true)) channel(side).disconnect_in(working_address(side));
    return;
  }
  if (strikes(Fault::bus_in)) {
    raise_check(side == 0 ? check::bus_in_a : check::bus_in_b);
    return;
  }
  if (!now.data_moved) {
    if (transfer_data(side) == Progress::waiting || !now.armed) return;
    now.data_moved = true;
    if (asks(out2::status) && !in_esc_mode()) {
      now.nsc_status = unit_status::channel_end;
      now.nsc_status_pending = true;
    }
  }
  if (asks(out2::status)) {
    transfer_status(side);
  } else {
    end_sequence();
  }
}

void Adapter::transfer_status(Side side) {
  if (status_suppressed(side)) return;
  bool stacked = false;
  if (in_esc_mode()) {
    const Byte status = asks(out2::data) ? unit_status::channel_end : low_byte(state_.register3);
    const StatusReply reply = channel(side).present_status(working_address(side), status);
    stacked = reply == StatusReply::stacked;
    if (reply == StatusReply::chained) activity_.command_chaining = channel(side).suppress_out();
    activity_.esc_status_available = stacked && !is_type1_or_4();
    if (stacked) state_.test_io = make_halfword(working_address(side), status);
  } else if (activity_.nsc_status_pending) {  // A new command may have collected it already
    stacked = !present_nsc_status(side);
  }
  end_sequence(stacked ? in2::status_stacked : 0);
}

bool Adapter::present_nsc_status(Side side) {
  const Byte status = activity_.nsc_status;
  const StatusReply reply = channel(side).present_status(nsc_address(side), status);
  if (reply == StatusReply::stacked) return false;
  nsc_status_accepted(status, reply);
  return true;
}

void Adapter::end_sequence(Halfword causes) {
  activity_.armed = false;
  activity_.sequence_ended = true;
  activity_.ending |= causes;
}

Adapter::Progress Adapter::transfer_data(Side side) {
  if (channel(side).streams() && strikes(Fault::streaming_timeout)) {
    end_sequence(in2::streaming_timeout);
  } else if (asks(out2::inbound) && strikes(Fault::data_parity)) {
    end_sequence(in2::bus_out_check);
  }
  if (!activity_.armed) return Progress::ended;
  if (!asks(out2::pio) && extended_buffer() == nullptr && !may_steal()) return Progress::waiting;
  if (chains_buffers()) return chain_buffers(side);

  Progress progress = Progress::going;
  while (progress == Progress::going) {
    progress = asks(out2::pio) ? transfer_pio(side) : transfer_aio(side);
  }
  return progress;
}

Adapter::Progress Adapter::progress_after(Transfer transfer, std::size_t wanted,
                                          bool more_to_move) {
  if (transfer.stop) activity_.ending |= in2::channel_stop;
  if (transfer.stop || !more_to_move) return Progress::ended;
  return transfer.count < wanted ? Progress::waiting : Progress::going;
}

Adapter::Progress Adapter::transfer_pio(Side side) {
  Activity& now = activity_;
  if (now.pio_moved == now.pio_count) return Progress::ended;
  const bool watching =
      !is_type7() && asks(out2::inbound) && asks(out2::monitor_circle_b | out2::monitor_2848_etx);
  const std::span<Byte> bytes =
      std::span(state_.pio_data)
          .subspan(now.pio_moved, watching ? 1 : now.pio_count - now.pio_moved);
  const Byte address = working_address(side);
  Transfer transfer = asks(out2::outbound) ? channel(side).to_host(address, bytes)
                                           : channel(side).from_host(address, bytes);
  now.pio_moved += transfer.count;
  if (watching && transfer.count != 0) {
    transfer.stop |= (asks(out2::monitor_circle_b) && bytes[0] == circle_b) ||
                     (asks(out2::monitor_2848_etx) && bytes[0] == etx_2848);
  }
  return progress_after(transfer, bytes.size(), now.pio_moved < now.pio_count);
}

Adapter::Progress Adapter::transfer_aio(Side side) {
  if (state_.count == 0) return Progress::ended;
  if (asks(out2::outbound)) {
    const std::size_t wanted = state_.count;
    const std::optional<Transfer> transfer = send_block(side, wanted);
    if (!transfer) return Progress::ended;
    state_.count -= transfer->count;
    return progress_after(*transfer, wanted, state_.count != 0);
  }

  std::array<Byte, 255> buffer{};
  const bool watching = state_.monitor.watching();
  const std::span<Byte> bytes = std::span(buffer).first(watching ? 1 : state_.count);
  Transfer transfer = channel(side).from_host(working_address(side), bytes);
  if (!store_block(bytes.first(transfer.count))) return Progress::ended;
  state_.count -= transfer.count;
  if (watching && transfer.count != 0) {
    const BscMonitor::Verdict verdict = state_.monitor.see(bytes[0]);
    if (verdict == BscMonitor::Verdict::four_syns) return Progress::ended;
    transfer.stop |= verdict == BscMonitor::Verdict::end_of_block;
  }
  return progress_after(transfer, bytes.size(), state_.count != 0);
}

ExtendedBuffer* Adapter::extended_buffer() const {
  ExtendedBuffer* buffer = options_.extended_buffer;
  return buffer != nullptr && buffer->in_use ? buffer : nullptr;
}

std::optional<Transfer> Adapter::send_block(Side side, std::size_t length) {
  ExtendedBuffer* buffer = extended_buffer();
  if (buffer == nullptr) return send_from_storage(side, pointer(), length);
  const ByteView bytes = buffer->ahead(length);
  if (bytes.empty()) return std::nullopt;
  const Transfer transfer = channel(side).to_host(working_address(side), bytes);
  buffer->position += transfer.count;
  return transfer;
}

bool Adapter::store_block(ByteView data) {
  ExtendedBuffer* buffer = extended_buffer();
  if (buffer == nullptr) return steal_write(pointer(), data);
  const std::span<Byte> room = buffer->ahead(data.size());
  std::ranges::copy(data.first(room.size()), room.begin());
  buffer->position += room.size();
  return room.size() == data.size();
}

// --- Cycle steal ---

bool Adapter::may_steal() const {
  return !bus_.aio_stopped() &&
         (state_.cycle_steal_chain & (chain::member | chain::disabled)) == chain::member;
}

Address& Adapter::pointer() { return bus_.registers.channel_pointer[code_of(options_.number)]; }

bool Adapter::steal_read(Address address, std::span<Byte> into) {
  const CycleStealer self{.number = code_of(options_.number)};
  if (into.empty() || bus_.steal_read(self, address, into) == StorageFault::none) return true;
  raise_check(check::cycle_steal_halt);
  return false;
}

bool Adapter::steal_write(Address address, ByteView data) {
  const CycleStealer self{.number = code_of(options_.number)};
  if (data.empty() || bus_.steal_write(self, address, data) == StorageFault::none) return true;
  raise_check(check::cycle_steal_halt);
  return false;
}

// Steals only what the host takes, so that the pointer register stays in step with the count.
std::optional<Transfer> Adapter::send_from_storage(Side side, Address address, std::size_t length) {
  std::array<Byte, 255> buffer{};
  std::span<Byte> bytes = std::span(buffer).first(length);
  Transfer transfer;
  if (bus_.dma_read(address, bytes) == StorageFault::none) {
    transfer = channel(side).to_host(working_address(side), bytes);
    bytes = bytes.first(transfer.count);
  }
  if (!steal_read(address, bytes)) return std::nullopt;
  return transfer;
}

}  // namespace emu3745::channel_adapter
