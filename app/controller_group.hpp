// Several controllers under one command, each in a process of its own (docs/networks.md).
#pragma once

#include <functional>
#include <string>
#include <vector>

namespace emu3745::app {

/// A controller's tie to the process that started it.
class Lifeline {
 public:
  explicit Lifeline(int descriptor) : descriptor_(descriptor) {}

  /// Lets the next controller start.
  void report_started() const;
  /// Becomes readable when the controller is to stop, and when its starter has gone.
  int descriptor() const { return descriptor_; }

 private:
  int descriptor_;
};

struct GroupMember {
  std::string name;  ///< Goes before each line that it prints
  /// Runs in the new process, and returns its exit status.
  std::function<int(const Lifeline&)> run;
};

/// Makes the processes, calls `before_start`, and starts the members in turn. SIGINT, SIGTERM and
/// SIGHUP stop them all, and so does one that cannot start. Returns when all have ended, or then
/// throws Error if any failed. The caller must have no threads.
void run_group(const std::vector<GroupMember>& members, const std::function<void()>& before_start);

}  // namespace emu3745::app
