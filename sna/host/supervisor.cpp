#include "sna/host/supervisor.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace emu3745::sna {
namespace {

constexpr Byte restart_reset_command = 0x93;
constexpr Byte sense_not_initialized = bit(6);
/// A controller does not answer while it loads itself.
constexpr Duration joining_interval = 100ms;
constexpr Duration longest_own_load = 30s;

}  // namespace

Supervisor::Supervisor(Scheduler& scheduler, HostPort& port, Byte address,
                       const SupervisedProgram& program, const HostEvents& events, Begin begin)
    : program_(program),
      events_(events),
      channel_(scheduler, port, address),
      has_worked_(begin == Begin::recover),
      joining_(begin == Begin::join),
      end_timer_(scheduler, [this] { end_try(); }),
      retry_timer_(scheduler, [this] { sense(); }) {
  if (begin == Begin::load) {
    load(begin);
  } else if (joining_) {
    patience_ends_ = scheduler.now() + longest_own_load;
    retry_timer_.start(joining_interval);
  } else {
    await_next_try();
  }
}

void Supervisor::shut_down() {
  shutting_down_ = true;
  if (network_) return network_->shut_down();
  retry_timer_.cancel();
  channel_.abandon();
  end_timer_.start_unless_running({});
}

void Supervisor::reload() {
  DumpOrder* order = program_.dump;
  if (order == nullptr || order->served) return load(Begin::recover);
  events_.progress("dumping before the reload");
  dumper_.emplace(channel_, order->program, [this, order](const DumpResult& result) {
    order->served = true;
    order->take(result);
    load(Begin::recover);
  });
}

void Supervisor::load(Begin why) {
  resumed_ = false;
  must_load_ = false;
  events_.progress(fmt::format("loading {}, {} bytes", program_.name, program_.image.text.size()));
  loader_.emplace(channel_, program_.image, Loader::Options{.sensed = why == Begin::recover},
                  [this](const LoadResult& result) { take_load(result); });
}

void Supervisor::take_load(const LoadResult& result) {
  if (!result.failure.empty()) {
    events_.failure(program_.name + ": " + result.failure);
    must_load_ = true;
    return end_timer_.start({});
  }
  events_.progress(program_.image.tests.empty()
                       ? "loaded"
                       : "IBM's initial test passed, and the program is loaded");
  loaded_ = true;
  activate(ProgramState::just_loaded);
}

void Supervisor::activate(ProgramState state) {
  if (!program_.activate) return;
  network_ = program_.activate(channel_, state);
  network_->on_stop([this] { end_timer_.start_unless_running({}); });
}

void Supervisor::end_try() {
  const bool worked = network_ && network_->came_up();
  network_.reset();
  loader_.reset();
  dumper_.reset();
  has_worked_ = has_worked_ || worked;
  failed_tries_ = worked ? 0 : failed_tries_ + 1;
  must_load_ = must_load_ || (resumed_ && !worked);
  ended_ = shutting_down_ || (!has_worked_ && failed_tries_ >= first_tries);
  if (ended_) return;
  events_.progress("every session is lost; recovering");
  await_next_try();
}

void Supervisor::await_next_try() {
  constexpr int most_doublings = 5;
  retry_timer_.start(
      std::min(first_delay * (1 << std::min(failed_tries_, most_doublings)), longest_delay));
}

void Supervisor::sense() {
  // Status from before now is the old program's.
  channel_.on_status([](Byte /*status*/) {});
  channel_.start({.step = "Sense",
                  .ccws = {input_ccw(channel_command::sense, 1)},
                  .done = [this](ChannelResult&& result) { take_sense(result); }});
}

void Supervisor::take_absence(const ChannelResult& result) {
  if (joining_ && channel_.scheduler().now() < patience_ends_) {
    return retry_timer_.start(joining_interval);
  }
  if (!std::exchange(unreachable_, true)) events_.failure(result.failure + "; waiting for it");
  retry_timer_.start(first_delay);
}

void Supervisor::take_sense(const ChannelResult& result) {
  if (!result.operational) return take_absence(result);
  unreachable_ = false;
  const bool joining = std::exchange(joining_, false);
  if (!result.failure.empty()) {
    events_.failure(result.failure);
    return reload();
  }
  const Bytes& sense = result.ends.front().data;
  if (!sense.empty() && (sense.front() & sense_not_initialized) != 0) {
    events_.progress("the controller asks to be loaded");
    return reload();
  }
  if (must_load_ || !(has_worked_ || joining)) return reload();
  events_.progress(joining ? "the controller has loaded " + program_.name + " itself"
                           : "going on over the running program");
  loaded_ = loaded_ || joining;
  resumed_ = true;
  program_.is_ncp ? restart_reset() : activate(ProgramState::running);
}

void Supervisor::restart_reset() {
  channel_.start({.step = "Restart Reset",
                  .ccws = {output_ccw(restart_reset_command), output_ccw(channel_command::no_op)},
                  .done = [this](ChannelResult&& result) {
                    if (result.failure.empty()) return activate(ProgramState::running);
                    events_.failure(result.failure);
                    reload();
                  }});
}

}  // namespace emu3745::sna
