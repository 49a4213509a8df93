#include "app/command.hpp"
#include "app/console/access.hpp"
#include "app/controller.hpp"
#include "app/output_files.hpp"
#include "app/trace/outputs.hpp"

namespace emu3745::app {
namespace {

class Run final : public Command {
 public:
  void declare(Options& options) override {
    options.add("CONFIG", path_, "FILE", "The configuration").required();
    options.add("--restore", restore_, "FILE", "Begin from a snapshot, in place of the IPL");
    options.add("--save", save_, "FILE", "Write a snapshot on being stopped");
    options.add("--record", record_, "FILE", "Keep every input, for the replay command");
    options.add("--user", user_, "NAME", "Become this user once the NICs are open");
    access_.declare(options);
    trace_.declare(options);
  }

  int run() override {
    Config config = load_config(path_);
    give_up_privileges(config.privileged, user_);
    const Output snapshot(save_, file_kind::snapshot);
    trace_.live = true;
    Controller controller(std::move(config));
    TraceOutputs outputs(controller.machine().tracer(), trace_);
    const OperatorAccess access(controller, outputs, access_, path_);
    controller.stop_on_signals();
    if (!record_.empty()) controller.record(record_, trace::Pace::live);
    if (restore_.empty()) {
      controller.start();
    } else {
      controller.restore(restore_);
    }
    outputs.begin();
    controller.run_until([] { return false; });
    if (snapshot) controller.save(save_);
    return 0;
  }

 private:
  std::string path_;
  std::string restore_;
  std::string save_;
  std::string record_;
  std::string user_;
  AccessOptions access_;
  TraceOptions trace_;
};

const CommandRegistration<Run> run_command("run", "Run a controller until it is stopped");

}  // namespace
}  // namespace emu3745::app
