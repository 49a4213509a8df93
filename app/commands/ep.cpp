#include "app/command.hpp"
#include "app/config/config.hpp"
#include "app/output_files.hpp"
#include "core/error.hpp"
#include "toolchain/image.hpp"

namespace emu3745::app {
namespace {

class Ep final : public Command {
 public:
  void declare(Options& options) override {
    options.add("CONFIG", path_, "FILE", "A configuration whose lines have the key 'ep'")
        .required();
    options.add("-o,--output", output_, "FILE", "The image to write").required();
  }

  int run() override {
    require_distinct_files({path_}, {output_});
    const std::optional<moss::Program> program = load_config(path_).ep;
    if (!program) throw Error(path_ + ": no line has the key 'ep'");
    Output(output_, file_kind::image)
        .write(toolchain::encode_image({.entry = program->entry, .bytes = program->text}));
    return 0;
  }

 private:
  std::string path_;
  std::string output_;
};

const CommandRegistration<Ep> ep_command("ep",
                                         "Generate the emulation program, for a host to load");

}  // namespace
}  // namespace emu3745::app
