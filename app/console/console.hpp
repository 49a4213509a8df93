// The operator's commands, for a running controller or a replay (docs/console.md).
#pragma once

#include "app/console/activity.hpp"
#include "app/console/arguments.hpp"
#include "app/console/debugger.hpp"
#include "app/trace/outputs.hpp"

namespace emu3745::app {

class Controller;
class Player;

class Console {
 public:
  static constexpr std::size_t longest_reply = 100'000;

  struct Reply {
    std::string text;
    bool failed = false;
    bool waits = false;  ///< It is to be given when the machine next stops or hardstops
  };

  Console(Controller& controller, TraceOutputs& outputs);
  /// A replay can be looked at, but not changed.
  Console(Player& player, TraceOutputs& outputs);
  ~Console();
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;

  /// Not from inside the machine. `folder` is what relative paths start from.
  Reply execute(std::string_view line, const std::string& folder = "");
  /// What the last word of `line` could be.
  std::vector<std::string> complete(std::string_view line) const;
  /// A stop or a hardstop that no command is waiting to report.
  std::function<void(const std::string&)> on_event = [](const std::string&) {};

  // For the commands.
  machine::Machine& machine;
  TraceOutputs& outputs;
  Activity activity;
  Debugger debugger;
  toolchain::Symbols symbols;
  trace::Symbols labels;

  /// These throw Error in a replay.
  Controller& controller() const;
  void operate(const std::function<void()>& change) const;
  bool is_replay() const { return player_ != nullptr; }

  // Each returns what there is to say.
  std::string stop();
  /// A replay runs until it stops, here and now.
  std::string start();
  std::string step(std::uint64_t instructions);
  /// Why and where the machine is stopped.
  std::string stop_text();

 private:
  Console(machine::Machine& target, TraceOutputs& trace_outputs);
  std::string run_here(std::optional<std::uint64_t> instructions);
  void tell(const std::string& event);

  Controller* controller_ = nullptr;
  Player* player_ = nullptr;
  std::optional<std::string> events_;  ///< Collected while a command runs the machine
};

struct ConsoleCommand {
  std::string_view name;
  /// One form on each line. Its words in lower case are offered for completion.
  std::string_view forms;
  std::string_view help;
  std::string (*run)(Console& console, Arguments& arguments);
};

// Each group is in the file of its name.
std::span<const ConsoleCommand> operator_commands();
std::span<const ConsoleCommand> lan_commands();
std::span<const ConsoleCommand> storage_commands();
std::span<const ConsoleCommand> debugger_commands();

}  // namespace emu3745::app
