#include <csignal>
#include <filesystem>

#include "app/command.hpp"
#include "app/console/access.hpp"
#include "app/controller.hpp"
#include "app/controller_group.hpp"
#include "app/output_files.hpp"
#include "app/trace/outputs.hpp"
#include "core/error.hpp"

namespace emu3745::app {
namespace {

class Run final : public Command {
 public:
  void declare(Options& options) override {
    options.add("CONFIG", paths_, "FILE", "The configuration; or several, or a folder of them")
        .required();
    options.add("--restore", restore_, "FILE", "Begin from a snapshot, in place of the IPL");
    options.add("--save", save_, "FILE", "Write a snapshot on being stopped");
    options.add("--record", record_, "FILE", "Keep every input, for the replay command");
    options.add("--user", user_, "NAME", "Become this user once the NICs are open");
    access_.declare(options);
    trace_.declare(options);
  }

  int run() override {
    std::vector<ConfigFile> files = load_configs(paths_);
    if (files.size() == 1) return run_one(std::move(files.front()), nullptr);
    refuse_options_for_one();
    std::vector<GroupMember> members;
    members.reserve(files.size());
    for (ConfigFile& file : files) {
      members.push_back(
          {std::filesystem::path(file.path).stem(), [this, &file](const Lifeline& lifeline) {
             return run_one(std::move(file), &lifeline);
           }});
    }
    run_group(members, [this] { give_up_privileges({}, user_); });
    return 0;
  }

 private:
  void refuse_options_for_one() const {
    const std::map<std::string, std::string> values{
        {"--restore", restore_},
        {"--save", save_},
        {"--record", record_},
        {"--trace", trace_.trace},
        {"--capture", trace_.capture},
        {"--hardstop-trace", trace_.hardstop_trace},
        {"--panel", access_.panel},
        {"--console", access_.console == "off" ? "" : access_.console}};
    for (const auto& [option, value] : values) {
      if (!value.empty()) throw Error(option + " is for one controller: run that one by itself");
    }
  }

  int run_one(ConfigFile file, const Lifeline* lifeline) {
    Config& config = file.config;
    give_up_privileges(config.privileged, user_);
    const Output snapshot(save_, file_kind::snapshot);
    trace_.live = true;
    if (config.ncp) trace_.symbols = trace::read_names("ncp").labels;
    Controller controller(std::move(config));
    TraceOutputs outputs(controller.machine().tracer(), trace_);
    const OperatorAccess access(controller, outputs, access_, file.path);
    controller.stop_on_signals();
    if (!record_.empty()) controller.record(record_, trace::Pace::live);
    if (restore_.empty()) {
      controller.start();
    } else {
      controller.restore(restore_);
    }
    outputs.begin();
    std::optional<links::ReadWatch> stop_watch;
    if (lifeline != nullptr) {
      lifeline->report_started();
      stop_watch.emplace(controller.site().reactor, lifeline->descriptor(),
                         [] { std::raise(SIGTERM); });
    }
    controller.run_until([] { return false; });
    if (snapshot) controller.save(save_);
    return 0;
  }

  std::vector<std::string> paths_;
  std::string restore_;
  std::string save_;
  std::string record_;
  std::string user_;
  AccessOptions access_;
  TraceOptions trace_;
};

const CommandRegistration<Run> run_command("run",
                                           "Run a controller, or several, until it is stopped");

}  // namespace
}  // namespace emu3745::app
