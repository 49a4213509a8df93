#include <fmt/format.h>

#include "app/command.hpp"
#include "app/console/front.hpp"
#include "app/replay/player.hpp"
#include "app/trace/outputs.hpp"

namespace emu3745::app {
namespace {

class Replay final : public Command {
 public:
  void declare(Options& options) override {
    options.add("RECORDING", path_, "FILE", "Made by run --record").required();
    options.flag("--debug", debug_, "Begin stopped, at the console's prompt");
    front_.declare(options);
    trace_.declare(options);
  }

  int run() override {
    Player player(path_);
    machine::Machine& machine = player.machine();
    TraceOutputs outputs(machine.tracer(), trace_);
    Console console(player, outputs);
    if (debug_ || !front_.commands.empty() || !front_.script.empty()) {
      console.debugger.add(Debugger::AtHardstop{});
      console.debugger.stop("the start of the recording");
      front_.execute = [&console](const std::string& line) { return console.execute(line); };
      front_.complete = [&console](const std::string& line) { return console.complete(line); };
      return front_.run();
    }
    console.on_event = [&outputs](const std::string& event) { outputs.print(event); };
    player.play();
    outputs.flush_text();
    fmt::print("Replayed {} inputs, to {:.6f} s: {}\n", player.inputs(),
               machine.now().time_since_epoch() / 1.0s,
               player.complete() ? "storage and registers are as they were at the end of the run"
                                 : "the recording is cut short there");
    return 0;
  }

 private:
  std::string path_;
  bool debug_ = false;
  ConsoleFront front_;
  TraceOptions trace_;
};

const CommandRegistration<Replay> replay_command("replay",
                                                 "Repeat a recorded run exactly, with no peers");

}  // namespace
}  // namespace emu3745::app
