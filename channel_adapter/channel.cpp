#include "channel_adapter/channel.hpp"

#include <algorithm>

#include "core/overloaded.hpp"
#include "core/trace_commands.hpp"

namespace emu3745::channel_adapter {
namespace {

using namespace unit_status;

// Busy is retried ever more slowly, so that a unit that stays busy costs little.
constexpr Duration first_retry = 20us;
constexpr Duration slowest_retry = 10ms;
// A paced channel moves this long a burst at a time.
constexpr Duration burst_time = 100us;

constexpr bool is_control_unit_busy(Byte status) {
  return (status & (status_modifier | busy)) == (status_modifier | busy);
}

constexpr bool ends_command(Byte status) {
  const bool rejected =
      (status & channel_end) == 0 && (status & (unit_check | unit_exception)) != 0;
  return rejected || (status & device_end) != 0;
}

}  // namespace

Channel::Channel(Scheduler& scheduler, Tracer& tracer, const Options& options)
    : scheduler_(scheduler),
      tracer_(tracer),
      options_(options),
      port_(scheduler),
      attend_timer_(scheduler, [this] { attend(); }),
      resume_timer_(scheduler,
                    [this] {
                      if (unit_ != nullptr) unit_->resume();
                    }),
      pace_timer_(scheduler, [this] { resume_soon(); }) {
  port_.on_input([this](HostInput&& input) {
    std::visit(Overloaded{[this](Ccw& ccw) { start(std::move(ccw)); },
                          [this](HaltIo order) { halt(order.address); },
                          [this](SelectiveReset order) { selective_reset(order.address); },
                          [this](SystemReset) { system_reset(); },
                          [this](HostPresence host) { set_presence(host.present); }},
               input);
  });
}

// --- What the host asks for ---

void Channel::start(Ccw&& ccw) {
  const Byte address = ccw.address;
  if (!host_present_) set_presence(true);
  if (ccw.data.size() > ccw.count) ccw.data.resize(ccw.count);

  if (Subchannel* old = find(address)) {
    if (old->phase == Phase::data_chaining && ccw.chained) {
      continue_data(*old, std::move(ccw));
      return;
    }
    if (old->phase == Phase::selecting || old->phase == Phase::working) {
      port_.send(CcwEnd{.address = address, .status = busy, .residual = ccw.count});
      return;
    }
    if (old->phase == Phase::data_chaining) halt(address);
    if (old = find(address); old != nullptr && old->phase == Phase::alerted) {
      selective_reset(address);
    }
    release(address);
  }
  subchannels_.push_back({.ccw = std::move(ccw)});
  select(address);
}

void Channel::continue_data(Subchannel& subchannel, Ccw&& ccw) {
  const Byte address = ccw.address;
  ccw.command = subchannel.ccw.command;
  subchannel.ccw = std::move(ccw);
  subchannel.moved = 0;
  subchannel.phase = Phase::working;
  if (ends_command(subchannel.status)) {
    finish(subchannel, subchannel.status);
  } else {
    chain_data_if_exhausted(address);
  }
  resume_soon();
}

void Channel::halt(Byte address) {
  record({.kind = Kind::halt, .address = address});
  if (Subchannel* subchannel = find(address)) {
    subchannel->halted = true;
    if (subchannel->phase == Phase::selecting) {
      finish(*subchannel, ended);  // The unit never had the command
      return;
    }
    if (subchannel->phase == Phase::working) {
      set_due(*subchannel, halt_patience);
    } else if (subchannel->phase != Phase::alerted) {
      release(address);
    }
  }
  if (unit_ != nullptr) unit_->halt(address);
}

void Channel::selective_reset(Byte address) {
  record({.kind = Kind::selective_reset, .address = address});
  release(address);
  if (unit_ != nullptr) unit_->selective_reset(address);
}

void Channel::system_reset() {
  record({.kind = Kind::system_reset});
  subchannels_.clear();
  if (unit_ != nullptr) unit_->system_reset();
  resume_soon();
}

void Channel::set_presence(bool present) {
  const bool in_mid_command = std::ranges::any_of(subchannels_, [](const Subchannel& subchannel) {
    return subchannel.phase != Phase::selecting && subchannel.phase != Phase::command_chaining;
  });
  host_present_ = present;
  if (in_mid_command) system_reset();
  subchannels_.clear();
  resume_soon();
}

// --- Selection and status ---

// A selector stays connected for a whole channel program, a block multiplexer until channel end,
// and a byte multiplexer only while bytes move.
bool Channel::holds_channel(const Subchannel& subchannel) const {
  const bool in_command =
      subchannel.phase == Phase::working || subchannel.phase == Phase::data_chaining;
  switch (options_.type) {
    case ChannelType::selector: return in_command || subchannel.phase == Phase::command_chaining;
    case ChannelType::block_multiplexer:
      return in_command && (subchannel.status & channel_end) == 0;
    case ChannelType::byte_multiplexer: break;
  }
  return false;
}

bool Channel::busy_for(Byte address) const {
  return std::ranges::any_of(subchannels_, [&](const Subchannel& other) {
    return other.ccw.address != address && holds_channel(other);
  });
}

void Channel::select(Byte address) {
  Subchannel& subchannel = *find(address);
  if (busy_for(address)) {
    retry(subchannel, control_unit_busy);
    return;
  }
  const Ccw& ccw = subchannel.ccw;
  const Fullword count = ccw.count;
  subchannel.due = never;
  const bool emulation =
      options_.esc && options_.esc->contains(address) && address != options_.native_address;
  record(trace::command_sequence(address, ccw.command, count, emulation));
  if (unit_ != nullptr && unit_->select(address, ccw.command)) return;
  record({.kind = Kind::not_operational, .address = address});
  release(address);
  port_.send(CcwEnd{.address = address, .residual = count, .operational = false});
}

StatusReply Channel::present_initial_status(Byte address, Byte status) {
  StatusReply reply = StatusReply::accepted;
  if (Subchannel* subchannel = find(address)) {
    const bool testing = subchannel->ccw.command == channel_command::test_io;
    if (testing && !is_control_unit_busy(status)) {
      subchannel->ccw.chain_command = false;
      finish(*subchannel, status);
    } else if ((status & busy) != 0) {
      retry(*subchannel, status);
    } else {
      subchannel->phase = Phase::working;
      subchannel->immediate = status != 0;
      if (status != 0) reply = take_status(*subchannel, status);
    }
  }
  record({.kind = Kind::initial_status, .address = address, .code = status, .reply = reply});
  return reply;
}

void Channel::retry(Subchannel& subchannel, Byte status) {
  const Byte pending = is_control_unit_busy(status) ? 0 : status & ~busy;
  if (pending != 0 && !(subchannel.refused && pending == device_end)) {
    port_.send(UnsolicitedStatus{subchannel.ccw.address, pending});
  }
  if (!is_control_unit_busy(status)) subchannel.refused = pending == 0;
  subchannel.retry_delay = std::clamp(2 * subchannel.retry_delay, first_retry, slowest_retry);
  set_due(subchannel, subchannel.retry_delay);
}

StatusReply Channel::present_status(Byte address, Byte status) {
  Subchannel* subchannel = find(address);
  const auto in = [&](Phase phase) { return subchannel != nullptr && subchannel->phase == phase; };
  StatusReply reply = StatusReply::accepted;
  if (!host_present_ || in(Phase::command_chaining) || in(Phase::alerted)) {
    reply = StatusReply::stacked;
  } else if (in(Phase::working) || in(Phase::data_chaining)) {
    reply = take_status(*subchannel, status);
  } else if (in(Phase::selecting) && subchannel->refused && status == device_end) {
    subchannel->refused = false;
    set_due(*subchannel, {});
  } else if (status != 0) {
    port_.send(UnsolicitedStatus{address, status});
  }
  record({.kind = Kind::status, .address = address, .code = status, .reply = reply});
  return reply;
}

StatusReply Channel::take_status(Subchannel& subchannel, Byte status) {
  subchannel.status |= status;
  const bool chains = subchannel.chains(subchannel.status);
  // During data chaining the status belongs to the CCW that is still on its way.
  if (subchannel.phase == Phase::working && ends_command(subchannel.status)) {
    finish(subchannel, subchannel.status);
  }
  return chains ? StatusReply::chained : StatusReply::accepted;
}

bool Channel::Subchannel::chains(Byte ending) const {
  const bool usual = (ending & ~(ended | status_modifier)) == 0 && (ending & channel_end) != 0;
  const bool incorrect_length = !immediate && !ccw.suppress_length && (more || moved < ccw.count);
  return ccw.chain_command && !ccw.chain_data && usual && !incorrect_length && !halted;
}

void Channel::report(Subchannel& subchannel, Byte status) {
  port_.send(CcwEnd{.address = subchannel.ccw.address,
                    .status = status,
                    .residual = subchannel.ccw.count - subchannel.moved,
                    .data = std::exchange(subchannel.received, {}),
                    .more = subchannel.more,
                    .immediate = subchannel.immediate});
}

void Channel::finish(Subchannel& subchannel, Byte status) {
  report(subchannel, status);
  if (subchannel.chains(status)) {
    subchannel.phase = Phase::command_chaining;
    set_due(subchannel, chain_patience);
  } else {
    release(subchannel.ccw.address);
  }
}

bool Channel::suppress_out() const {
  return !host_present_ || std::ranges::any_of(subchannels_, [](const Subchannel& subchannel) {
    return subchannel.phase == Phase::command_chaining;
  });
}

void Channel::disconnect_in(Byte address) {
  record({.kind = Kind::disconnect_in, .address = address});
  Subchannel* subchannel = find(address);
  if (subchannel == nullptr) {
    subchannel = &subchannels_.emplace_back(Subchannel{.ccw = {.address = address}});
  } else if (subchannel->phase == Phase::selecting || subchannel->phase == Phase::working) {
    report(*subchannel, ended | unit_check);
  }
  subchannel->phase = Phase::alerted;
  set_due(*subchannel, {});
}

void Channel::drop_operational_in() {
  for (Subchannel& subchannel : subchannels_) {
    if (subchannel.phase == Phase::data_chaining) subchannel.status = ended | unit_check;
    if (subchannel.phase == Phase::working) report(subchannel, ended | unit_check);
  }
  std::erase_if(subchannels_, [](const Subchannel& each) { return each.phase == Phase::working; });
}

// --- Data ---

Transfer Channel::from_host(Byte address, std::span<Byte> into) {
  const Transfer transfer = grant(address, true, into.size());
  if (transfer.count != 0) {
    const Subchannel& subchannel = *find(address);
    std::copy_n(&subchannel.ccw.data[subchannel.moved - transfer.count], transfer.count,
                into.begin());
  }
  record_data(Kind::data_from_host, address, into.first(transfer.count), transfer.stop);
  chain_data_if_exhausted(address);
  return transfer;
}

Transfer Channel::to_host(Byte address, ByteView data) {
  const Transfer transfer = grant(address, false, data.size());
  if (transfer.count != 0) append(find(address)->received, data.first(transfer.count));
  record_data(Kind::data_to_host, address, data.first(transfer.count), transfer.stop);
  chain_data_if_exhausted(address);
  return transfer;
}

Transfer Channel::grant(Byte address, bool output, std::size_t wanted) {
  Subchannel* subchannel = find(address);
  if (subchannel != nullptr && subchannel->phase == Phase::data_chaining) return {};
  if (subchannel == nullptr || subchannel->phase != Phase::working || subchannel->halted ||
      (subchannel->status & channel_end) != 0 ||
      channel_command::is_output(subchannel->ccw.command) != output) {
    return {.stop = true};
  }
  const Ccw& ccw = subchannel->ccw;
  const std::size_t limit = output ? ccw.data.size() : ccw.count;
  const std::size_t left = limit - std::min<std::size_t>(limit, subchannel->moved);
  const std::size_t count = pace(std::min(wanted, left), output);
  subchannel->moved += count;
  const bool next_ccw_goes_on = ccw.chain_data && subchannel->moved == ccw.count;
  const bool stop = count == left && wanted > left && !next_ccw_goes_on;
  subchannel->more |= stop;
  return {count, stop};
}

std::size_t Channel::pace(std::size_t wanted, bool output) {
  const std::uint64_t rate = output && options_.write_bytes_per_second != 0
                                 ? options_.write_bytes_per_second
                                 : options_.bytes_per_second;
  if (rate == 0 || wanted == 0) return wanted;
  const Time now = scheduler_.now();
  std::size_t count = 0;
  if (now >= data_ready_) {
    count = std::min<std::size_t>(wanted, std::max<std::uint64_t>(1, burst_time * rate / 1s));
    // The adapter's own delay between bursts must not lower the rate.
    const Time from = now - data_ready_ < burst_time ? data_ready_ : now;
    data_ready_ = from + time_for_bits(count, rate);
  }
  if (count < wanted) pace_timer_.start_at(std::max(now, data_ready_));
  return count;
}

void Channel::chain_data_if_exhausted(Byte address) {
  Subchannel* subchannel = find(address);
  if (subchannel == nullptr || subchannel->phase != Phase::working || subchannel->halted) return;
  if (!subchannel->ccw.chain_data || subchannel->moved < subchannel->ccw.count) return;
  report(*subchannel, 0);
  subchannel->phase = Phase::data_chaining;
}

// --- Housekeeping ---

Channel::Subchannel* Channel::find(Byte address) {
  const auto found = std::ranges::find_if(
      subchannels_, [address](const Subchannel& each) { return each.ccw.address == address; });
  return found == subchannels_.end() ? nullptr : &*found;
}

void Channel::release(Byte address) {
  const Subchannel* subchannel = find(address);
  if (subchannel == nullptr) return;
  if (subchannel->phase != Phase::selecting && subchannel->phase != Phase::working) resume_soon();
  subchannels_.erase(subchannels_.begin() + (subchannel - subchannels_.data()));
}

void Channel::set_due(Subchannel& subchannel, Duration delay) {
  subchannel.due = scheduler_.now() + delay;
  if (subchannel.due < attend_timer_.due()) attend_timer_.start_at(subchannel.due);
}

void Channel::attend() {
  const auto first = std::ranges::min_element(subchannels_, {}, &Subchannel::due);
  if (first == subchannels_.end()) return;
  if (first->due > scheduler_.now()) {
    attend_timer_.start_at(first->due);
    return;
  }
  attend_timer_.start({});
  const Byte address = first->ccw.address;
  switch (first->phase) {
    case Phase::selecting: select(address); break;
    case Phase::working:  // Halted, and the program never answered
      report(*first, ended | unit_check);
      selective_reset(address);
      break;
    case Phase::alerted: selective_reset(address); break;
    case Phase::data_chaining:
    case Phase::command_chaining: release(address); break;
  }
}

void Channel::resume_soon() { resume_timer_.start_unless_running({}); }

void Channel::record(trace::ChannelSequence sequence) {
  if (!tracer_.wants<trace::ChannelSequence>()) return;
  sequence.adapter = options_.adapter;
  sequence.interface = options_.interface;
  tracer_.emit(std::move(sequence));
}

void Channel::record_data(Kind kind, Byte address, ByteView data, bool stop) {
  if (!tracer_.wants<trace::ChannelSequence>() || (data.empty() && !stop)) return;
  record({.kind = kind,
          .address = address,
          .count = static_cast<Fullword>(data.size()),
          .stop = stop,
          .data = to_bytes(data)});
}

void Channel::Subchannel::describe(Fields& fields) {
  fields("ccw", ccw).bounded("phase", phase, static_cast<Byte>(Phase::alerted));
  fields.bounded("moved", moved, ccw.count)("received", received)("status", status);
  fields("immediate", immediate)("more", more)("halted", halted)("refused", refused);
  fields("retry_delay", retry_delay)("due", due);
}

void Channel::describe(Fields& fields) {
  fields("port", port_)("subchannels", subchannels_)("host_present", host_present_);
  fields("data_ready", data_ready_)("attend_timer", attend_timer_);
  fields("resume_timer", resume_timer_)("pace_timer", pace_timer_);
}

}  // namespace emu3745::channel_adapter
