#include <fmt/format.h>

#include "app/command.hpp"
#include "app/numbers.hpp"
#include "app/output_files.hpp"
#include "core/error.hpp"
#include "core/file.hpp"
#include "toolchain/disassembler.hpp"

namespace emu3745::app {
namespace {

class Disasm final : public Command {
 public:
  void declare(Options& options) override {
    options.add("file", path_, "FILE", "A raw binary or an image file").required();
    options.model(model_);
    options.add("--origin", origin_, "HEX", "The address of a raw binary; 0 by default");
    options.add("-s,--symbols", symbols_, "FILE", "Take labels from a symbol file");
    options.add("-o,--output", output_, "FILE", "Write the source here, not to standard output");
  }

  int run() override {
    require_distinct_files({path_, symbols_}, {output_});
    const std::string source = toolchain::disassemble(
        read_program(),
        symbols_.empty() ? toolchain::Symbols{} : toolchain::read_symbols(symbols_));
    if (output_.empty()) {
      fmt::print("{}", source);
    } else {
      Output(output_, file_kind::disassembly).write(as_bytes(source));
    }
    return 0;
  }

 private:
  toolchain::Image read_program() const {
    Bytes contents = read_file(path_, toolchain::largest_program_file);
    if (toolchain::is_image(contents)) {
      if (!origin_.empty()) throw Error(path_ + ": an image file has its own origin");
      return toolchain::decode_image(contents, path_);
    }
    const Fullword storage = toolchain::largest_storage(model_);
    const auto origin =
        static_cast<Fullword>(origin_.empty() ? 0 : parse_hex(origin_, storage - 1));
    if (origin + contents.size() > storage) {
      throw Error(fmt::format("{}: {} bytes at {:06X} go past the end of storage at {:06X}", path_,
                              contents.size(), origin, storage));
    }
    return {model_, origin, origin, std::move(contents)};
  }

  std::string path_;
  Model model_ = Model::ibm3745;
  std::string origin_;
  std::string symbols_;
  std::string output_;
};

const CommandRegistration<Disasm> disasm_command("disasm", "Turn a program back into source");

}  // namespace
}  // namespace emu3745::app
