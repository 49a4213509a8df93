#include "sna/host/ncp_channel.hpp"

#include <fmt/format.h>

#include "sna/piu/codes.hpp"

namespace emu3745::sna {
namespace {

// The two of each are used in turn. Repeating one asks the NCP to go over the last transfer again.
constexpr Byte write_start[] = {0x31, 0x51};
constexpr Byte read_start[] = {0x32, 0x52};
constexpr Duration retry_delay = 100ms;

bool has(Byte status, Byte bits) { return (status & bits) != 0; }

bool is_end_user_data(const Piu& piu) {
  return !piu.is_response() && !piu.th.expedited &&
         (piu.category() != rh::fmd || piu.request_code() == 0);
}

}  // namespace

NcpChannel::NcpChannel(ChannelDriver& channel, const Options& options, Handlers handlers)
    : channel_(channel),
      options_(options),
      handlers_(std::move(handlers)),
      retry_timer_(channel.scheduler(), [this] { start_next(); }),
      start_timer_(channel.scheduler(), [this] { start_next(); }) {
  channel_.on_status([this](Byte status) {
    if (has(status, unit_status::unit_check)) {
      return fail(fmt::format("the NCP has stopped (unsolicited status X'{:02X}')", status));
    }
    attention_ = attention_ || has(status, unit_status::attention);
    start_next();
  });
  start_next();
}

NcpChannel::~NcpChannel() {
  channel_.on_status({});
  channel_.abandon();
}

void NcpChannel::send(Piu piu) {
  // Data that CLEAR or a deactivation overtook would arrive in the next session.
  if (piu.category() == rh::sc && !piu.is_response()) {
    discard(piu.th.destination, piu.th.destination);
  }
  if (is_end_user_data(piu)) {
    data_.push_back({std::move(piu), ++serials_});
  } else {
    control_.push_back(std::move(piu));
  }
  if (!busy_) start_soon();
}

void NcpChannel::set_slowdown(bool on) {
  slowdown_ = on;
  if (on) {
    ++slowdowns_;
  } else {
    retry_timer_.cancel();
    start_soon();
  }
}

void NcpChannel::discard(Halfword first, Halfword last) {
  for (unsigned address = first; address <= last; ++address) discarded_[address] = serials_;
}

void NcpChannel::start_next() {
  if (busy_ || failed_) return;
  // The program that slowdown cut short is repeated as it was: the NCP counts its way back into it.
  if (writing_.empty()) gather();
  const bool writes = !writing_.empty() && !retry_timer_.running();
  if (!writes && !attention_) return;

  ChannelProgram program{.step = writes ? "Write" : "Read",
                         .done = [this](ChannelResult&& result) { take_end(std::move(result)); }};
  if (writes) add_writes(program);
  write_break_ = program.fork;
  read_start_ = program.ccws.size();
  add_reads(program);
  reads_due_ = std::exchange(attention_, false);
  busy_ = true;
  channel_.start(std::move(program));
}

void NcpChannel::gather() {
  for (; !control_.empty() && writing_.size() < most_pius; control_.pop_front()) {
    writing_.push_back(std::move(control_.front()));
  }
  for (; !slowdown_ && !data_.empty() && writing_.size() < most_pius; data_.pop_front()) {
    Waiting& next = data_.front();
    const auto discarded = discarded_.find(next.piu.th.destination);
    if (discarded != discarded_.end() && next.serial <= discarded->second) continue;
    writing_.push_back(std::move(next.piu));
  }
}

void NcpChannel::add_writes(ChannelProgram& program) const {
  std::vector<Ccw>& ccws = program.ccws;
  ccws.push_back(output_ccw(write_start[second_write_start_]));
  for (const Piu& piu : writing_) {
    const Byte command =
        &piu == &writing_.back() ? channel_command::write_break : channel_command::write;
    const Bytes bytes = piu.encode();
    for (ByteView rest = bytes; !rest.empty();) {
      const ByteView unit = rest.first(std::min<std::size_t>(rest.size(), options_.unit_size));
      rest = rest.subspan(unit.size());
      ccws.emplace_back(output_ccw(command, unit)).chain_data = !rest.empty();
    }
  }
  // The first No-Op ends the program. Status modifier, or an attention that waits, leads past it.
  program.fork = ccws.size() - 1;
  program.ends_after_fork = !attention_;
  ccws.resize(ccws.size() + (attention_ ? 1 : 2), {.command = channel_command::no_op, .count = 1});
}

void NcpChannel::add_reads(ChannelProgram& program) const {
  std::vector<Ccw>& ccws = program.ccws;
  ccws.push_back(output_ccw(read_start[second_read_start_]));
  ccws.resize(ccws.size() + options_.units, input_ccw(channel_command::read, options_.unit_size));
  ccws.push_back(output_ccw(channel_command::no_op));
}

void NcpChannel::take_end(ChannelResult&& result) {
  if (!result.failure.empty()) return fail(result.failure);
  const Byte status = result.status();
  if (write_break_) {
    take_written(result.last > *write_break_ ||
                 (result.last == *write_break_ && !has(status, unit_status::unit_exception)));
  }
  const bool reads_missed = reads_due_ && result.last < read_start_;
  attention_ = attention_ || reads_missed || has(status, unit_status::attention);
  if (result.last > read_start_ + options_.units) {
    return fail("Read: the NCP has more to send than MAXBFRU and UNITSZ allow");
  }
  if (result.last > read_start_) take_read(std::span(result.ends).last(result.last - read_start_));
  busy_ = false;
  start_next();
}

void NcpChannel::take_written(bool all) {
  if (all) {
    second_write_start_ = !second_write_start_;
    refused_since_ = never;
    if (handlers_.monitor) {
      for (const Piu& piu : writing_) handlers_.monitor(Direction::outbound, piu);
    }
    return writing_.clear();
  }
  ++slowdowns_;
  const Time now = channel_.scheduler().now();
  refused_since_ = std::min(refused_since_, now);
  if (now - refused_since_ > slowdown_limit) {
    return fail(fmt::format("Write of {}: the NCP has had no buffers for {} s",
                            summary(writing_.back()), slowdown_limit / 1s));
  }
  attention_ = true;  // Reading frees the NCP's buffers
  retry_timer_.start(retry_delay);
}

void NcpChannel::take_read(std::span<CcwEnd> reads) {
  second_read_start_ = !second_read_start_;
  Bytes block;
  for (const CcwEnd& end : reads) {
    // A PIU begins a unit, behind the pad, and may go on in the next ones.
    append(block, end.data);
    if (block.size() <= options_.pad) continue;
    std::optional<Piu> piu = Piu::parse(ByteView(block).subspan(options_.pad));
    if (!piu && end.residual == 0 && &end != &reads.back()) continue;
    if (!piu) return fail("Read: the NCP sent no valid PIU, but " + to_hex(block));
    block.clear();
    if (handlers_.monitor) handlers_.monitor(Direction::inbound, *piu);
    handlers_.piu(std::move(*piu));
  }
}

void NcpChannel::fail(const std::string& cause) {
  failed_ = true;
  channel_.on_status({});
  channel_.abandon();
  handlers_.failure(cause);
}

}  // namespace emu3745::sna
