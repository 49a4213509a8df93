#include <fmt/format.h>

#include "app/command.hpp"
#include "app/config/config.hpp"

namespace emu3745::app {
namespace {

class Check final : public Command {
 public:
  void declare(Options& options) override {
    options.add("CONFIG", path_, "FILE", "The configuration").required();
  }

  int run() override {
    for (const std::string& notice : load_config(path_).notices) fmt::print(stderr, "{}\n", notice);
    fmt::print("{}: good\n", path_);
    return 0;
  }

 private:
  std::string path_;
};

const CommandRegistration<Check> check_command("check",
                                               "Validate a configuration without opening a port");

}  // namespace
}  // namespace emu3745::app
