#include <filesystem>

#include "app/command.hpp"
#include "app/output_files.hpp"
#include "core/error.hpp"
#include "toolchain/assembler.hpp"

namespace emu3745::app {
namespace {

class Asm final : public Command {
 public:
  void declare(Options& options) override {
    options.add("source", source_, "SOURCE", "The assembler source").required();
    options.model(model_);
    options.add("-o,--output", output_, "FILE", "The program; by default SOURCE as .bin or .img");
    options.add("--format", format_, "FORMAT", "raw (the default), or image with origin and entry")
        .one_of({"raw", "image"});
    options.add("-l,--listing", listing_, "FILE", "Write a listing");
    options.add("-s,--symbols", symbols_, "FILE", "Write the symbols");
    options.add("-I,--include", include_folders_, "FOLDER", "Where COPY also looks");
  }

  int run() override {
    const bool raw = format_ == "raw";
    const toolchain::Assembly program = toolchain::assemble_file(source_, model_, include_folders_);
    if (program.bytes.empty() && program.symbols.empty()) {
      throw Error(source_ + ": there is nothing to assemble");
    }
    if (output_.empty()) {
      output_ = std::filesystem::path(source_).replace_extension(raw ? ".bin" : ".img");
    }
    require_distinct_files(program.source_files, {output_, listing_, symbols_});
    const Output output(output_, file_kind::program);
    const Output listing(listing_, file_kind::listing);
    const Output symbols(symbols_, file_kind::symbols);
    output.write(raw ? program.bytes : toolchain::encode_image(program));
    listing.write(as_bytes(program.listing));
    symbols.write(as_bytes(toolchain::format_symbols(program.labels)));
    return 0;
  }

 private:
  std::string source_;
  Model model_ = Model::ibm3745;
  std::string output_;
  std::string format_ = "raw";
  std::string listing_;
  std::string symbols_;
  std::vector<std::string> include_folders_;
};

const CommandRegistration<Asm> asm_command("asm", "Assemble a program");

}  // namespace
}  // namespace emu3745::app
