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
      retry_timer_(channel.scheduler(), [this] { start_next(); }) {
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
  (is_end_user_data(piu) ? data_ : control_).push_back(std::move(piu));
  start_next();
}

void NcpChannel::set_slowdown(bool on) {
  slowdown_ = on;
  if (on) ++slowdowns_;
  start_next();
}

void NcpChannel::discard(Halfword first, Halfword last) {
  std::erase_if(data_, [=](const Piu& piu) {
    return piu.th.destination >= first && piu.th.destination <= last;
  });
}

void NcpChannel::start_next() {
  if (busy_) return;
  // Reading comes first, because it frees the NCP's buffers.
  if (attention_) return read();
  if (retry_timer_.running()) return;
  std::deque<Piu>& queue = control_.empty() && !slowdown_ ? data_ : control_;
  if (queue.empty()) return;
  writing_ = std::move(queue.front());
  queue.pop_front();
  write();
}

void NcpChannel::write() {
  busy_ = true;
  channel_.start({.step = "Write of " + summary(writing_),
                  .ccws = {output_ccw(write_start[second_write_start_]),
                           output_ccw(channel_command::write_break, writing_.encode()),
                           output_ccw(channel_command::no_op)},
                  .done = [this](ChannelResult&& result) { take_written(result); }});
}

void NcpChannel::take_written(const ChannelResult& result) {
  if (!end_program(result)) return;
  const bool started = !has(result.ends[0].status, unit_status::unit_exception);
  if (started) second_write_start_ = !second_write_start_;
  if (result.ends.size() > 1 && !has(result.ends[1].status, unit_status::unit_exception)) {
    refused_since_ = never;
    if (handlers_.monitor) handlers_.monitor(Direction::outbound, writing_);
  } else {
    ++slowdowns_;
    const Time now = channel_.scheduler().now();
    refused_since_ = std::min(refused_since_, now);
    if (now - refused_since_ > slowdown_limit) {
      return fail(fmt::format("Write of {}: the NCP has had no buffers for {} s", summary(writing_),
                              slowdown_limit / 1s));
    }
    (is_end_user_data(writing_) ? data_ : control_).push_front(writing_);
    retry_timer_.start(retry_delay);
  }
  busy_ = false;
  start_next();
}

void NcpChannel::read() {
  busy_ = true;
  attention_ = false;
  ChannelProgram program{.step = "Read",
                         .ccws = {output_ccw(read_start[second_read_start_])},
                         .done = [this](ChannelResult&& result) { take_read(result); }};
  program.ccws.resize(1 + options_.units, input_ccw(channel_command::read, options_.unit_size));
  channel_.start(std::move(program));
}

void NcpChannel::take_read(const ChannelResult& result) {
  if (!end_program(result)) return;
  if (result.ends.size() > 1) second_read_start_ = !second_read_start_;
  Bytes block;
  for (const CcwEnd& end : result.ends) {
    // A PIU begins a unit, behind the pad, and may go on in the next ones.
    append(block, end.data);
    if (block.size() <= options_.pad) continue;
    std::optional<Piu> piu = Piu::parse(ByteView(block).subspan(options_.pad));
    if (!piu && end.residual == 0) continue;
    if (!piu) return fail("Read: the NCP sent no valid PIU, but " + to_hex(block));
    block.clear();
    if (handlers_.monitor) handlers_.monitor(Direction::inbound, *piu);
    handlers_.piu(std::move(*piu));
  }
  busy_ = false;
  start_next();
}

bool NcpChannel::end_program(const ChannelResult& result) {
  if (!result.failure.empty()) {
    fail(result.failure);
    return false;
  }
  // With STATMOD=YES a Write Break ends in status modifier when there is something to read.
  if (has(result.status(), unit_status::attention | unit_status::status_modifier))
    attention_ = true;
  return true;
}

void NcpChannel::fail(const std::string& cause) {
  busy_ = true;
  channel_.on_status({});
  channel_.abandon();
  handlers_.failure(cause);
}

}  // namespace emu3745::sna
