// A machine with its attachments open, and the run loop that joins the two.
#pragma once

#include "app/config/config.hpp"
#include "app/trace/output_file.hpp"
#include "machine/machine.hpp"

namespace emu3745::app {

class Recorder;

/// Throws Error, naming the file.
void save_snapshot(machine::Machine& machine, const std::string& path);

class Controller {
 public:
  /// Builds the machine. Add trace sinks and plug in built-in peers, then call start().
  explicit Controller(Config config);
  ~Controller();
  Controller(const Controller&) = delete;
  Controller& operator=(const Controller&) = delete;

  /// Opens the attachments and powers on. Throws Error if one cannot be opened.
  void start();
  /// Opens the attachments alone, for a program that is loaded without an IPL.
  void open_attachments();

  /// Keeps emulated time in step with real time, asleep whenever the machine has nothing to do,
  /// until `done()`, which is asked after every input and event. False if `limit` passes first.
  bool run_until(const std::function<bool()>& done, Duration limit = Duration::max());
  /// From now on SIGINT, SIGTERM and SIGHUP end run_until(), which returns false. Call it before
  /// start().
  void stop_on_signals();
  bool terminated() const { return terminated_; }
  /// While paused, run_until() serves the sockets but emulated time stands still.
  void set_paused(bool paused);

  // These throw Error, naming the file, and may be called between runs or from a reactor's handler.
  void save(const std::string& path) { save_snapshot(machine_, path); }
  /// In place of start(), or later. The attachments are closed and opened again, so peers
  /// reconnect.
  void restore(const std::string& path);
  /// From now until the controller is destroyed. A live one is begun before start() or restore(),
  /// and its file keeps what it held unless that succeeds.
  void record(const std::string& path, trace::Pace pace = trace::Pace::batch);
  /// Every change to the machine that does not come through a port is made inside this, so that a
  /// recording has it.
  void operate(const std::function<void()>& change);

  machine::Machine& machine() { return machine_; }
  Site& site() { return site_; }
  const Config& config() const { return config_; }

 private:
  Time real_time() const;
  /// Returns when there has been input, or else by `due` or soon after.
  void await_input(Time due);
  void close_attachments();
  void align_clocks();

  Config config_;
  links::Reactor reactor_;
  machine::Machine machine_;
  Site site_;
  std::vector<Attachment> attachments_;
  std::unique_ptr<Recorder> recorder_;
  std::chrono::steady_clock::time_point epoch_;
  int naps_ = 0;  ///< Short sleeps in a row that no input ended
  bool terminated_ = false;
  bool paused_ = false;
};

}  // namespace emu3745::app
