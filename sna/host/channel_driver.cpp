#include "sna/host/channel_driver.hpp"

#include <fmt/format.h>

#include "core/overloaded.hpp"

namespace emu3745::sna {
namespace {

constexpr Fullword longest_sense = 32;
constexpr Duration sense_limit = 10s;

}  // namespace

Ccw output_ccw(Byte command, ByteView data) {
  // A CCW's count is never zero, even for an immediate command.
  const auto count = static_cast<Fullword>(std::max<std::size_t>(data.size(), 1));
  return {.command = command, .count = count, .data = to_bytes(data), .suppress_length = true};
}

Ccw input_ccw(Byte command, Fullword count) {
  return {.command = command, .count = count, .suppress_length = true};
}

ChannelDriver::ChannelDriver(Scheduler& scheduler, HostPort& port, Byte address)
    : scheduler_(scheduler),
      port_(port),
      address_(address),
      limit_timer_(scheduler, [this] { give_up(); }),
      status_timer_(scheduler, [this] { deliver_status(); }) {
  port_.on_output([this](HostOutput&& output) {
    std::visit(Overloaded{
                   [this](CcwEnd& end) {
                     if (end.address == address_) take_end(std::move(end));
                   },
                   [this](UnsolicitedStatus unsolicited) {
                     if (unsolicited.address != address_) return;
                     kept_status_ |= unsolicited.status;
                     deliver_status();
                   },
               },
               output);
  });
  port_.post(HostPresence{true});
}

ChannelDriver::~ChannelDriver() {
  port_.on_output({});
  port_.post(HostPresence{false});
}

void ChannelDriver::start(ChannelProgram program) {
  programs_.push_back(std::move(program));
  if (phase_ == Phase::idle) send_next();
}

void ChannelDriver::abandon() {
  programs_.clear();
  result_ = {};
  next_ = 0;
  if (phase_ == Phase::idle || phase_ == Phase::halting) return;
  limit_timer_.cancel();
  phase_ = Phase::halting;
  port_.post(HaltIo{address_});
}

void ChannelDriver::on_status(std::function<void(Byte)> handler) {
  status_handler_ = std::move(handler);
  if (kept_status_ != 0) status_timer_.start({});
}

void ChannelDriver::deliver_status() {
  if (!status_handler_ || kept_status_ == 0) return;
  const auto handler = status_handler_;  // It may replace itself
  handler(std::exchange(kept_status_, 0));
}

void ChannelDriver::send_next() {
  ChannelProgram& program = programs_.front();
  if (next_ == program.ccws.size()) return finish("");
  const std::size_t index = result_.last = next_++;
  if (program.ends_after_fork && index > 0 && program.fork == index - 1)
    next_ = program.ccws.size();
  Ccw& stored = program.ccws[index];
  Bytes data = std::exchange(stored.data, {});
  Ccw ccw = stored;
  ccw.data = std::move(data);
  ccw.chained = index > 0;
  ccw.chain_command = !ccw.chain_data && next_ < program.ccws.size();
  phase_ = Phase::running;
  if (program.limit != Duration::max()) limit_timer_.start(program.limit);
  send(std::move(ccw));
}

void ChannelDriver::send(Ccw ccw) {
  ccw.address = address_;
  port_.post(std::move(ccw));
}

void ChannelDriver::take_end(CcwEnd&& end) {
  if (phase_ == Phase::idle) return;
  if (phase_ == Phase::halting) {
    phase_ = Phase::idle;
    if (!programs_.empty()) send_next();
    return;
  }
  limit_timer_.cancel();
  if (phase_ == Phase::sensing) {
    result_.sense = std::move(end.data);
    return finish(fmt::format("unit check (status X'{:02X}', sense X'{}')", result_.status(),
                              to_hex(result_.sense)));
  }
  result_.operational = end.operational;
  if (!end.operational) return finish(fmt::format("device {:02X} is not operational", address_));

  const Byte status = end.status;
  result_.ends.push_back(std::move(end));
  if ((status & unit_status::unit_check) != 0) {
    phase_ = Phase::sensing;
    limit_timer_.start(sense_limit);
    send(input_ccw(channel_command::sense, longest_sense));
  } else if (status == 0 || status == unit_status::ended) {
    send_next();
  } else if (status == (unit_status::ended | unit_status::status_modifier) &&
             programs_.front().fork == result_.last) {
    if (programs_.front().ends_after_fork) ++next_;
    send_next();
  } else {
    finish("");
  }
}

void ChannelDriver::give_up() {
  const ChannelProgram& program = programs_.front();
  const bool sensing = phase_ == Phase::sensing;
  const Byte command = sensing ? channel_command::sense : program.ccws[result_.last].command;
  const std::chrono::duration<double> waited = sensing ? sense_limit : program.limit;
  phase_ = Phase::halting;
  port_.post(HaltIo{address_});
  finish(fmt::format("command X'{:02X}' did not end within {:g} s", command, waited.count()));
}

void ChannelDriver::finish(const std::string& cause) {
  const ChannelProgram program = std::move(programs_.front());
  programs_.pop_front();
  ChannelResult result = std::exchange(result_, {});
  next_ = 0;
  if (!cause.empty()) result.failure = program.step + ": " + cause;
  if (phase_ != Phase::halting) phase_ = Phase::idle;
  if (program.done) program.done(std::move(result));
  if (phase_ == Phase::idle && !programs_.empty()) send_next();
}

}  // namespace emu3745::sna
