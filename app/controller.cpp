#include "app/controller.hpp"

#include <utility>

#include "app/output_files.hpp"
#include "app/replay/recorder.hpp"
#include "core/error.hpp"
#include "core/file.hpp"
#include "machine/snapshot.hpp"

namespace emu3745::app {
namespace {

using RealClock = std::chrono::steady_clock;

// The machine runs this far ahead of real time before it looks for input, and sleeping for less
// would cost more than it saves.
constexpr Duration lead = 50us;
// While it catches up, input is looked for this often.
constexpr Duration longest_slice = 500us;
// A machine further behind than this (the process was suspended, or the host is overloaded) loses
// the time, or all its time-outs would expire before any peer could answer.
constexpr Duration longest_lag = 20ms;
constexpr Duration longest_sleep = 1h;
// Waking costs more than a character time's work. So a machine that keeps waking by itself, as for
// the characters of a paced line, sleeps this long and then catches up.
constexpr Duration doze = 2ms;
constexpr int naps_before_doze = 2;

Config with_tapped_disk(Config config) {
  TappedDisk::install(config.description);
  return config;
}

/// As Machine::run_until(), but the clock stays where the last work before `target` leaves it.
bool work_until(machine::Machine& machine, const std::function<bool()>& done, Time target) {
  while (!done()) {
    const Time now = machine.now();
    const Time event = machine.scheduler().next_due();
    if (event > now && machine.ccu().activity() == ccu::Ccu::Activity::running) {
      if (now >= target) return false;
      machine.ccu().run(target);
    } else {
      if (event > std::max(now, target)) return false;
      machine.scheduler().run_until(std::max(now, event));
    }
  }
  return true;
}

}  // namespace

Controller::Controller(Config config)
    : config_(with_tapped_disk(std::move(config))),
      machine_(config_.description),
      site_{machine_.scheduler(), machine_.tracer(), reactor_},
      epoch_(RealClock::now()) {
  // Input that ends a sleep must not be stamped with the time at which the sleep began.
  reactor_.before_handlers([this] {
    if (!paused_) machine_.scheduler().advance_to(std::min(real_time(), machine_.next_activity()));
  });
}

Controller::~Controller() {
  recorder_.reset();
  close_attachments();
}

void Controller::close_attachments() {
  while (!attachments_.empty()) attachments_.pop_back();
}

void Controller::open_attachments() {
  for (const std::string& text : config_.notices) machine_.tracer().notice("configuration", text);
  for (const auto& open : config_.attachments) attachments_.push_back(open(site_, machine_));
}

void Controller::start() {
  open_attachments();
  operate([this] { machine_.power_on(); });
  if (recorder_) recorder_->begin();
}

void save_snapshot(machine::Machine& machine, const std::string& path) {
  Output(path, file_kind::snapshot).write(machine::take_snapshot(machine));
}

void Controller::restore(const std::string& path) {
  const Bytes snapshot = read_file(path, machine::snapshot_limit);
  try {
    machine::check_snapshot(machine_.description(), snapshot);
  } catch (const Error& error) {
    throw Error(path + ": " + error.what());
  }
  operate([&] {
    close_attachments();
    machine::restore_snapshot(machine_, snapshot);
    align_clocks();
    for (const auto& entry : machine_.ports().host_ports) entry.second->post(HostPresence{false});
    open_attachments();
    machine_.ports().for_each([](auto& port) { port.restate(); });
  });
  if (recorder_) recorder_->begin();
}

void Controller::record(const std::string& path, trace::Pace pace) {
  recorder_.reset();
  recorder_ = std::make_unique<Recorder>(machine_, path, pace);
}

void Controller::operate(const std::function<void()>& change) {
  if (recorder_) return recorder_->operate(change);
  change();
}

void Controller::align_clocks() { epoch_ = RealClock::now() - machine_.now().time_since_epoch(); }

void Controller::stop_on_signals() {
  reactor_.on_termination([this] { terminated_ = true; });
}

void Controller::set_paused(bool paused) {
  if (std::exchange(paused_, paused) && !paused) align_clocks();
}

Time Controller::real_time() const { return Time(RealClock::now() - epoch_); }

bool Controller::run_until(const std::function<bool()>& done, Duration limit) {
  // The caller may have run the machine by itself, or left it alone.
  align_clocks();
  const Time end = limit < never - machine_.now() ? machine_.now() + limit : never;
  const std::function<bool()> done_or_paused = [&] { return paused_ || done(); };
  while (!terminated_) {
    if (paused_) {
      reactor_.run_ready(longest_sleep);
      continue;
    }
    const Time due = std::min(machine_.next_activity(), end);
    if (const Duration lag = real_time() - due; lag > longest_lag) epoch_ += lag - longest_lag;

    const Time target =
        std::min({real_time() + lead, end, std::min(due, real_time()) + longest_slice});
    const bool ended = work_until(machine_, done_or_paused, target);
    if (paused_) continue;
    if (ended) return true;
    // An idle machine only keeps up, which leaves the whole lead for answering the next input.
    machine_.scheduler().advance_to(std::min(target, real_time()));
    if (machine_.now() >= end) return false;
    await_input(std::min(machine_.next_activity(), end));
  }
  return false;
}

void Controller::await_input(Time due) {
  const Duration idle = due - real_time();
  if (idle <= lead) return reactor_.run_ready({});
  const Duration sleep = std::clamp(idle, naps_ < naps_before_doze ? lead : doze, longest_sleep);
  const Time wake = real_time() + sleep;
  reactor_.run_ready(sleep);
  const bool napped = idle < doze && real_time() >= wake;
  naps_ = napped ? std::min(naps_ + 1, naps_before_doze) : 0;
}

}  // namespace emu3745::app
