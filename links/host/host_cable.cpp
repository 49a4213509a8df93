#include "links/host/host_cable.hpp"

#include "core/overloaded.hpp"
#include "links/peer/protocol_error.hpp"

namespace emu3745::links {

bool asks_for_command(const UnsolicitedStatus& alone) {
  return (alone.status & (unit_status::attention | unit_status::unit_check)) != 0;
}

HostCable::HostCable(Scheduler& scheduler, HostPort& port, Handler handler)
    : port_(port), handler_(std::move(handler)), feed_timer_(scheduler, [this] { feed(); }) {
  port_.on_output([this](HostOutput&& output) { take_output(std::move(output)); });
}

HostCable::~HostCable() {
  port_.on_output({});
  port_.post(HostPresence{false});
}

void HostCable::take_output(HostOutput&& output) {
  Halfword tag = 0;
  if (const auto* end = std::get_if<CcwEnd>(&output)) {
    const auto command = tags_.extract(end->address);
    if (command.empty()) return;
    tag = command.mapped();
  } else if (const auto& alone = std::get<UnsolicitedStatus>(output); asks_for_command(alone)) {
    unheeded_[alone.address] = alone.status;
  }
  handler_(std::move(output), tag);
}

void HostCable::set_presence(bool present) {
  waiting_.clear();
  // The channel takes the loss of a host in mid-command for a system reset.
  if (!tags_.empty()) unheeded_.clear();
  tags_.clear();
  post(HostPresence{present});
  if (!present) return;
  for (const auto& [address, status] : unheeded_) handler_(UnsolicitedStatus{address, status}, 0);
}

void HostCable::post(HostInput input, Halfword tag) {
  if (waiting_.size() >= HostPort::queue_limit) throw ProtocolError("it sends too much");
  waiting_.emplace_back(std::move(input), tag);
  if (!feed_timer_.running()) feed();
}

void HostCable::feed() {
  if (waiting_.empty()) return;
  const Halfword tag = waiting_.front().second;
  HostInput input = std::move(waiting_.front().first);
  waiting_.pop_front();
  std::visit(Overloaded{[&](const Ccw& ccw) {
                          tags_[ccw.address] = tag;
                          unheeded_.erase(ccw.address);
                        },
                        [&](SelectiveReset reset) {
                          tags_.erase(reset.address);
                          unheeded_.erase(reset.address);
                        },
                        [&](SystemReset) {
                          tags_.clear();
                          unheeded_.clear();
                        },
                        [](HaltIo) {}, [](HostPresence) {}},
             input);
  port_.post(std::move(input));
  // Timers that are due together run in order, so this one follows the port's delivery.
  feed_timer_.start({});
}

}  // namespace emu3745::links
