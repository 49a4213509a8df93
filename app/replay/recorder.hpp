// Keeps every input of a machine, so that a Player can repeat its run.
#pragma once

#include "app/replay/recording.hpp"

namespace emu3745::app {

/// Stands between the MOSS and its disk, so that a Recorder can see the answers.
class TappedDisk final : public moss::Disk {
 public:
  /// Wraps the description's disk, if it has one. Do this before the machine is built.
  static void install(machine::Description& description);

  explicit TappedDisk(std::shared_ptr<moss::Disk> disk) : disk_(std::move(disk)) {}
  moss::Program read_program() override;
  void write_program(const moss::Program& program) override;
  std::string write_dump(ByteView dump) override;

  std::function<void(recording::DiskAnswer)> tap;

 private:
  recording::DiskAnswer ask(const std::function<void(recording::DiskAnswer&)>& question) const;
  std::shared_ptr<moss::Disk> disk_;
};

/// A write that fails ends the recording with a notice, and the machine runs on.
class Recorder {
 public:
  /// Begins with the machine as it is now. Throws Error. A live one leaves the file as it is until
  /// begin().
  Recorder(machine::Machine& machine, const std::string& path,
           trace::Pace pace = trace::Pace::batch);
  ~Recorder();
  Recorder(const Recorder&) = delete;
  Recorder& operator=(const Recorder&) = delete;

  /// Throws Error.
  void begin();

  /// Runs `change`, which may do anything to the machine that does not come through a port, and
  /// records the state that it leaves.
  void operate(const std::function<void()>& change);

 private:
  recording::State state(Time time);
  void write(recording::Entry entry);
  void flush();
  void guarded(const std::function<void()>& action);

  machine::Machine& machine_;
  TappedDisk* disk_;
  std::optional<recording::Writer> writer_;
  bool begun_ = false;
  Timer flush_;
};

}  // namespace emu3745::app
