#include <fmt/format.h>

#include <algorithm>

#include "app/command.hpp"
#include "app/numbers.hpp"
#include "app/output_files.hpp"
#include "toolchain/assembler.hpp"
#include "toolchain/assembler/source.hpp"
#include "toolchain/volume/load_module.hpp"

namespace emu3745::app {
namespace {

using toolchain::DataSet;
using toolchain::LoadModule;
using toolchain::Member;
using toolchain::ModuleSymbol;
using toolchain::Volume;

std::string entry_text(const LoadModule& module) {
  if (!module.entry) return "unknown";
  std::string text = fmt::format("{:06X}", *module.entry);
  for (const ModuleSymbol& symbol : module.symbols) {
    if (symbol.address == *module.entry) return text + ' ' + symbol.name;
  }
  return text;
}

std::string describe_module(const Volume& volume, const DataSet& library, const Member& member) {
  try {
    const LoadModule module = read_load_module(volume, library, member);
    std::string text =
        fmt::format("  length {:06X}  entry {}", module.text.size(), entry_text(module));
    const auto first = std::find_if(module.symbols.begin(), module.symbols.end(),
                                    [](const ModuleSymbol& symbol) { return symbol.length; });
    if (!member.deleted) return text;
    if (!module.member_name.empty()) return text + "  was " + module.member_name;
    return first == module.symbols.end() ? text : text + "  first section " + first->name;
  } catch (const Error& error) {
    return fmt::format("  cannot be extracted: {}", error.what());
  }
}

void list_members(const Volume& volume, const DataSet& data_set) {
  for (const auto& members : {volume.directory(data_set), volume.deleted_members(data_set)}) {
    for (const Member& member : members) {
      fmt::print("  {:8}  TTR {:06X}  {:7}{}\n", member.name, member.ttr,
                 member.deleted ? "deleted"
                 : member.alias ? "alias"
                                : "member",
                 data_set.load_library ? describe_module(volume, data_set, member) : "");
    }
  }
}

void list_volume(const Volume& volume) {
  fmt::print("Volume {}\n", volume.serial());
  for (const DataSet& data_set : volume.data_sets()) {
    fmt::print("{}: {}, {} tracks\n", data_set.name,
               data_set.load_library  ? "load library"
               : data_set.partitioned ? "partitioned"
                                      : "not partitioned",
               data_set.track_count());
    if (data_set.load_library) list_members(volume, data_set);
  }
}

void list_symbols(LoadModule module) {
  fmt::print("{}: length {:06X}, entry {}\n", module.place, module.text.size(), entry_text(module));
  std::stable_sort(module.symbols.begin(), module.symbols.end(), [](const auto& a, const auto& b) {
    return std::pair(a.address, !a.length) < std::pair(b.address, !b.length);
  });
  for (const ModuleSymbol& symbol : module.symbols) {
    fmt::print(
        "  {:06X}  {:8}  {}\n", symbol.address, symbol.name,
        symbol.length ? fmt::format("section, length {:06X}", *symbol.length) : "entry name");
  }
}

class ImageCommand final : public Command {
 public:
  void declare(Options& options) override {
    options.add("volume", path_, "VOLUME", "A Hercules CKD or compressed CKD file").required();
    options.add("name", name_, "NAME", "DATA.SET to list, or 'DATA.SET(MEMBER)' to map or extract");
    options.add("-o,--output", output_, "FILE", "Extract the load module");
    options.add("--format", format_, "FORMAT", "raw (the default), or image with its entry point")
        .one_of({"raw", "image"});
    options.add("--section", section_, "NAME", "Extract only this control section");
    options.add("--entry", entry_, "NAME|HEX", "The entry point, in place of the module's own");
    options.model(model_);
    options.add("-s,--symbols", symbols_, "FILE", "Write the module's symbols, for disasm");
  }

  int run() override {
    if (output_.empty() && (!section_.empty() || !format_.empty())) {
      throw Error("--section and --format need --output");
    }
    if (!section_.empty() && format_ == "image") throw Error("a section is extracted only as raw");
    require_distinct_files({path_}, {output_, symbols_});
    const Volume volume(path_);
    const bool extracting = !output_.empty() || !symbols_.empty();
    if (extracting && name_.empty()) throw Error("name the module to extract: 'DATA.SET(MEMBER)'");
    if (extracting) {
      extract(read_module(volume));
    } else if (name_.empty()) {
      list_volume(volume);
    } else if (toolchain::MemberName(name_).member.empty()) {
      list_members(volume, volume.data_set(name_));
    } else {
      list_symbols(read_module(volume));
    }
    return 0;
  }

 private:
  LoadModule read_module(const Volume& volume) const {
    LoadModule module = read_load_module(volume, name_);
    if (entry_.empty()) return module;
    const bool is_address =
        !toolchain::is_name(entry_) ||
        (entry_.find_first_not_of("0123456789ABCDEFabcdef") == std::string::npos &&
         module.find_symbol(entry_) == nullptr);
    module.entry = is_address ? parse_hex(entry_, toolchain::largest_storage(model_) - 1)
                              : module.symbol(entry_).address;
    return module;
  }

  void extract(const LoadModule& module) const {
    const Output output(output_, file_kind::program);
    const Output symbol_file(symbols_, file_kind::symbols);
    if (format_ == "image") {
      if (!module.entry) {
        throw Error(module.place + ": a deleted member has lost its entry point: give --entry");
      }
      output.write(encode_image(module.image(model_)));
    } else if (!output_.empty()) {
      output.write(section_.empty() ? module.text : module.section(section_));
    }
    if (symbols_.empty()) return;
    toolchain::Symbols symbols;
    for (const ModuleSymbol& symbol : module.symbols) {
      if (toolchain::is_name(symbol.name)) symbols.emplace(symbol.name, symbol.address);
    }
    symbol_file.write(as_bytes(toolchain::format_symbols(symbols)));
  }

  std::string path_;
  std::string name_;
  std::string output_;
  std::string format_;
  std::string section_;
  std::string entry_;
  std::string symbols_;
  Model model_ = Model::ibm3705;
};

const CommandRegistration<ImageCommand> image_command(
    "image", "List and extract the load modules of a Hercules volume");

}  // namespace
}  // namespace emu3745::app
