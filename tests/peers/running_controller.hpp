// `emu3745 run` as a process. List `DEPENDS emu3745` in the test folder's CMakeLists.txt.
#pragma once

#include <map>

#include "tests/support/paths.hpp"
#include "tests/support/process.hpp"

namespace emu3745::test {

class RunningController {
 public:
  /// Runs the configuration `text`, with each "listen: NUMBER" moved to a free port.
  explicit RunningController(std::string text);

  /// Where the port that the text named has gone.
  std::uint16_t port(int named) const { return ports_.at(named); }
  /// Hercules' statements, with each "port=NUMBER" moved likewise.
  std::string for_hercules(std::string statements) const;
  /// Starts it again after it has ended.
  void start();
  std::string config_path() const { return folder_.path("controller.yaml"); }
  Process& process() { return *process_; }

 private:
  TempDir folder_;
  std::map<int, std::uint16_t> ports_;
  std::optional<Process> process_;
};

/// The text of a file in configs/.
std::string shipped_config(const std::string& name);
/// `config` with its first host link made "bustag" or "hercules".
std::string with_host_type(std::string config, const std::string& type);

}  // namespace emu3745::test
