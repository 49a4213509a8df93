#include "app/replay/recorder.hpp"

#include "core/error.hpp"
#include "machine/snapshot.hpp"

namespace emu3745::app {
namespace {

// The most that a crash can lose.
constexpr Duration flush_delay = 100ms;

}  // namespace

using recording::DiskAnswer;

void TappedDisk::install(machine::Description& description) {
  std::shared_ptr<moss::Disk>& disk = description.moss.disk;
  if (disk) disk = std::make_shared<TappedDisk>(disk);
}

DiskAnswer TappedDisk::ask(const std::function<void(DiskAnswer&)>& question) const {
  DiskAnswer answer;
  try {
    question(answer);
  } catch (const Error& error) {
    answer = {.failed = true, .text = error.what()};
  }
  if (tap) tap(answer);
  if (answer.failed) throw Error(answer.text);
  return answer;
}

moss::Program TappedDisk::read_program() {
  return ask([this](DiskAnswer& answer) { answer.program = disk_->read_program(); }).program;
}

void TappedDisk::write_program(const moss::Program& program) {
  ask([&](DiskAnswer& /*answer*/) { disk_->write_program(program); });
}

std::string TappedDisk::write_dump(ByteView dump) {
  return ask([&](DiskAnswer& answer) { answer.text = disk_->write_dump(dump); }).text;
}

Recorder::Recorder(machine::Machine& machine, const std::string& path, trace::Pace pace)
    : machine_(machine),
      disk_(dynamic_cast<TappedDisk*>(machine.description().moss.disk.get())),
      writer_(std::in_place, path, pace),
      flush_(machine.scheduler(), [this] { flush(); }) {
  writer_->write(state(machine.now()));
  if (pace == trace::Pace::batch) begin();
  if (disk_ != nullptr) disk_->tap = [this](DiskAnswer answer) { write(std::move(answer)); };
  Fullword count = 0;
  machine.ports().for_each([&](auto& port) {
    port.on_delivery([this, number = count++](auto& message, bool first) {
      write(recording::Input{recording::Moment::of(machine_), number, first, message});
    });
  });
}

Recorder::~Recorder() {
  machine_.scheduler().run_for({});
  write(recording::End::of(machine_));
  flush();
  machine_.ports().for_each([](auto& port) { port.on_delivery({}); });
  if (disk_ != nullptr) disk_->tap = {};
}

void Recorder::begin() {
  if (std::exchange(begun_, true) || !writer_) return;
  if (!writer_->flush()) flush_.start(flush_delay);
}

void Recorder::flush() {
  guarded([this] {
    if (begun_ && !writer_->flush()) flush_.start(flush_delay);
  });
}

recording::State Recorder::state(Time time) {
  return {time, machine::take_snapshot(machine_), disk_ != nullptr};
}

void Recorder::operate(const std::function<void()>& change) {
  machine_.scheduler().run_for({});
  const Time before = machine_.now();
  // What the change sets off at once is in the state that follows it.
  std::optional<recording::Writer> paused = std::exchange(writer_, std::nullopt);
  const auto resume = [&] {
    if (!paused) return;
    recording::State after = state(before);
    writer_ = std::move(paused);
    flush_.cancel();
    write(std::move(after));
  };
  try {
    change();
  } catch (const Error&) {
    resume();
    throw;
  }
  resume();
}

void Recorder::write(recording::Entry entry) {
  guarded([&] {
    writer_->write(std::move(entry));
    flush_.start_unless_running(flush_delay);
  });
}

void Recorder::guarded(const std::function<void()>& action) {
  if (!writer_) return;
  try {
    action();
  } catch (const Error& error) {
    writer_.reset();
    machine_.tracer().notice("recording", std::string("stopped: ") + error.what());
  }
}

}  // namespace emu3745::app
