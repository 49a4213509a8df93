#include <fmt/format.h>

#include "app/command.hpp"
#include "app/config/config.hpp"

namespace emu3745::app {
namespace {

class Check final : public Command {
 public:
  void declare(Options& options) override {
    options.add("CONFIG", paths_, "FILE", "The configuration; or several, or a folder of them")
        .required();
  }

  int run() override {
    for (const auto& [path, config] : load_configs(paths_)) {
      for (const std::string& notice : config.notices) fmt::print(stderr, "{}\n", notice);
      fmt::print("{}: good\n", path);
    }
    return 0;
  }

 private:
  std::vector<std::string> paths_;
};

const CommandRegistration<Check> check_command("check",
                                               "Validate a configuration without opening a port");

}  // namespace
}  // namespace emu3745::app
