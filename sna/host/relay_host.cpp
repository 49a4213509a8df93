#include "sna/host/relay_host.hpp"

#include <fmt/format.h>

#include <iterator>

namespace emu3745::sna::relay {

Host::Host(ChannelDriver& channel, Handlers handlers)
    : channel_(channel), handlers_(std::move(handlers)) {
  channel_.on_status([this](Byte status) {
    if ((status & unit_status::unit_check) != 0 && handlers_.stopped) handlers_.stopped(status);
    attention_ |= (status & unit_status::attention) != 0;
    start_next();
  });
  start_next();
}

Host::~Host() {
  channel_.on_status({});
  channel_.abandon();
}

void Host::write(Block block) {
  ready_.push_back(std::move(block));
  start_next();
}

std::size_t Host::backlog() const {
  std::size_t count = ready_.size();
  for (const auto& entry : held_) count += entry.second.size();
  return count;
}

void Host::set_reading(bool reading) {
  reading_ = reading;
  start_next();
}

// Reads and Writes take turns, so that neither direction waits for the other.
void Host::start_next() {
  if (busy_) return;
  while (!ready_.empty() && ready_.front().type == Type::data) {
    const auto held = held_.find(ready_.front().port);
    if (held == held_.end()) break;
    held->second.push_back(std::move(ready_.front()));
    ready_.pop_front();
  }
  read_last_ = attention_ && reading_ && (!read_last_ || ready_.empty());
  if (read_last_) {
    attention_ = false;
    start("Read", input_ccw(channel_command::read, header_size + longest_data), &Host::take_read);
  } else if (!ready_.empty()) {
    start("Write", output_ccw(channel_command::write, ready_.front().encode()),
          &Host::take_written);
  }
}

void Host::start(std::string step, Ccw ccw, void (Host::*done)(ChannelResult&&)) {
  busy_ = true;
  ChannelProgram program{.step = std::move(step), .done = [this, done](ChannelResult&& result) {
                           attention_ |= (result.status() & unit_status::attention) != 0;
                           (this->*done)(std::move(result));
                           busy_ = false;
                           start_next();
                         }};
  program.ccws.push_back(std::move(ccw));
  channel_.start(std::move(program));
}

void Host::take_written(ChannelResult&& result) {
  Block block = std::move(ready_.front());
  ready_.pop_front();
  if (!result.failure.empty()) {
    constexpr Byte command_reject = bit(0);
    const bool refused = result.sense.size() == 2 && result.sense[0] == command_reject;
    const Reason reason{refused ? result.sense[1] : Byte{}};
    if (refused && handlers_.expects_refusal && handlers_.expects_refusal(block, reason)) return;
    const std::string cause = refused ? describe(reason) : result.failure;
    handlers_.failure(fmt::format("relay did not take a block of type X'{:02X}' for port {}: {}",
                                  static_cast<Byte>(block.type), block.port, cause));
  } else if ((result.status() & unit_status::unit_exception) != 0) {
    ++slowdowns_;
    std::deque<Block>& held = held_[block.port];
    held.push_back(std::move(block));
  } else if (block.type == Type::open) {
    ++opens_taken_;
  } else if (block.type == Type::close) {
    held_.erase(block.port);
  }
}

void Host::take_read(ChannelResult&& result) {
  if (!result.failure.empty()) return handlers_.failure(result.failure);
  if ((result.status() & unit_status::unit_exception) != 0) return;
  const Bytes& bytes = result.ends.front().data;
  std::optional<Block> block = Block::parse(bytes);
  if (!block) {
    return handlers_.failure(fmt::format("Read: {} bytes are not a relay block of version {}",
                                         bytes.size(), protocol_version));
  }
  if (block->type == Type::resume) resume(block->port);
  handlers_.block(std::move(*block));
}

void Host::resume(Halfword port) {
  auto held = held_.extract(port);
  if (!held) return;
  ready_.insert(ready_.begin(), std::make_move_iterator(held.mapped().begin()),
                std::make_move_iterator(held.mapped().end()));
}

}  // namespace emu3745::sna::relay
