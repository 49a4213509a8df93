#include "tests/peers/bench.hpp"

#include <fmt/format.h>

#include <map>

#include "channel_adapter/channel.hpp"
#include "core/error.hpp"

namespace emu3745::test {
namespace {

using namespace unit_status;

class Mailbox final : public ControlUnit {
 public:
  Mailbox(Bench& bench, ChannelInterface& channel)
      : bench_(bench), channel_(channel), timer_(bench.scheduler, [this] { work(); }) {}

  bool select(Byte address, Byte command) override {
    if (address < 0x40 || address > 0x6F) return false;
    if (command == channel_command::no_op || command == 0x31) {
      channel_.present_initial_status(address, ended);
      return true;
    }
    Task& task = tasks_[address] = {.output = channel_command::is_output(command)};
    if (command == channel_command::sense) task.data = from_hex("5A");
    if (command == channel_command::sense_id) task.data = from_hex("FF3745");
    if (command == channel_command::read && messages_.empty()) {
      statuses_.emplace_back(0x4F, attention);
    }
    channel_.present_initial_status(address, 0);
    resume();
    return true;
  }
  void halt(Byte address) override {
    bench_.log(fmt::format("halt {:02X}", address));
    if (tasks_.erase(address) != 0) statuses_.emplace_front(address, ended);
    resume();
  }
  void selective_reset(Byte address) override {
    bench_.log(fmt::format("selective reset {:02X}", address));
    tasks_.erase(address);
  }
  void system_reset() override {
    bench_.log("system reset");
    tasks_.clear();
  }
  void resume() override { timer_.start({}); }

 private:
  struct Task {
    bool output = false;
    Bytes data;
  };

  /// These two return whether the command is over.
  bool take(Byte address, Task& task) {
    std::array<Byte, 4096> block{};
    Transfer moved;
    do {
      moved = channel_.from_host(address, block);
      append(task.data, ByteView(block).first(moved.count));
    } while (moved.count != 0 && !moved.stop);
    if (moved.stop) messages_.push_back(task.data);
    return moved.stop;
  }
  bool give(Byte address, Task& task) {
    if (task.data.empty() && !messages_.empty()) {
      task.data = messages_.front();
      messages_.pop_front();
      if (task.data.empty()) return true;
    }
    if (task.data.empty()) return false;
    const Transfer moved = channel_.to_host(address, task.data);
    task.data.erase(task.data.begin(), task.data.begin() + moved.count);
    return moved.stop || task.data.empty();
  }

  void work() {
    for (auto next = tasks_.begin(); next != tasks_.end();) {
      auto& [address, task] = *next++;
      if (!(task.output ? take(address, task) : give(address, task))) continue;
      statuses_.emplace_front(address, ended);
      if (task.output) statuses_.emplace_back(address, attention);
      tasks_.erase(Byte{address});
      resume();
    }
    // Attention waits for the end of a command at its address.
    std::erase_if(statuses_, [this](const std::pair<Byte, Byte>& each) {
      return !tasks_.contains(each.first) &&
             channel_.present_status(each.first, each.second) != StatusReply::stacked;
    });
  }

  Bench& bench_;
  ChannelInterface& channel_;
  std::map<Byte, Task> tasks_;
  std::deque<Bytes> messages_;
  std::deque<std::pair<Byte, Byte>> statuses_;
  Timer timer_;
};

}  // namespace

HostPort& add_mailbox(Bench& bench) {
  using channel_adapter::Channel;
  auto& channel = bench.add<Channel>(bench.scheduler, bench.tracer, Channel::Options{});
  channel.connect(bench.add<Mailbox>(bench, channel));
  return channel.port();
}

Bench::Bench() {
  tracer.add(*this, trace::only(trace::Category::console));
  thread_ = std::thread([this] {
    while (!stopping_) {
      while (callers_ > 0) std::this_thread::yield();
      const std::lock_guard held(mutex_);
      const auto start = std::chrono::steady_clock::now();
      reactor_.run_ready(1ms);
      // A stall of this thread is not time that the peer has had.
      scheduler.run_for(std::min<Duration>(std::chrono::steady_clock::now() - start, 2ms));
    }
  });
}

Bench::~Bench() {
  stopping_ = true;
  thread_.join();
  while (!parts_.empty()) parts_.pop_back();
}

void Bench::with(const std::function<void()>& action) {
  ++callers_;
  const std::lock_guard held(mutex_);
  --callers_;
  action();
}

links::LinkSetup Bench::setup(const links::Rendezvous& rendezvous) {
  return {scheduler, tracer, reactor_, "link", rendezvous};
}

void Bench::skip(Duration time) {
  with([&] {
    // What the test has sent so far comes first.
    for (int i = 0; i < 4; ++i) reactor_.run_ready();
    scheduler.run_for(time);
  });
}

void Bench::write(const trace::Record& record) {
  if (const auto* notice = std::get_if<trace::Notice>(&record.event)) log(notice->text);
}

std::string Bench::whole_log() {
  std::string copy;
  with([&] { copy = log_; });
  return copy;
}

void Bench::await(const std::string& text) {
  std::size_t at = 0;
  try {
    wait_until([&] { return (at = whole_log().find(text, matched_)) != std::string::npos; }, text);
  } catch (const Error& error) {
    throw Error(fmt::format("{} in:\n{}", error.what(), whole_log()));
  }
  matched_ = at + text.size();
}

}  // namespace emu3745::test
