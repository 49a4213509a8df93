#include "app/host/program_choice.hpp"

#include <fmt/format.h>

#include <cstdlib>
#include <filesystem>

#include "app/config/ncp.hpp"
#include "app/numbers.hpp"
#include "core/error.hpp"
#include "core/file.hpp"
#include "programs/programs.hpp"
#include "toolchain/volume/ssp.hpp"

namespace emu3745::app {
namespace {

constexpr std::string_view sample_ncp = "SYS1.NCPLOAD(HJS3705)";

/// Both protocols load from address 0.
sna::LoadImage from_zero(Model model, Fullword origin, ByteView bytes, Fullword entry) {
  sna::LoadImage image{.model = model, .text = Bytes(origin), .entry = entry};
  append(image.text, bytes);
  return image;
}

HostProgram bundled_relay() {
  const programs::Program& relay = programs::find("relay");
  return {"relay", from_zero(relay.model, relay.origin, relay.bytes, relay.entry)};
}

HostProgram read_member(const toolchain::Volume& volume, std::string_view name, bool has_entry) {
  const toolchain::LoadModule module = read_load_module(volume, name);
  if (!module.entry && !has_entry) {
    throw Error(module.place + ": a deleted member has lost its entry point: give --entry");
  }
  HostProgram program{module.place,
                      from_zero(Model::ibm3705, 0, module.text, module.entry.value_or(0))};
  for (const toolchain::ModuleSymbol& symbol : module.symbols) {
    if (!symbol.name.empty()) program.symbols.emplace(symbol.address, symbol.name);
  }
  return program;
}

}  // namespace

void ProgramChoice::declare(Options& options) {
  options.add("--volume", volume_, "FILE",
              "The Hercules volume with IBM's loader and the NCP (default $EMU3745_NCP_VOLUME, "
              "else ~/.cache/emu3745/ncpssp.144)");
  options.add("--member", member_, "NAME",
              "The NCP on the volume (default '" + std::string(sample_ncp) + "')");
  options.add("--image", image_, "FILE", "Load this image file or raw binary instead");
  options.add("--entry", entry_, "HEX", "The entry point, in place of the program's own");
  options.flag("--initial-test", initial_test_, "Run IBM's initial test before loading a 3705");
  options.flag("--load", load_, "Load the open NCP over the channel, and not from its disk");
}

void ProgramChoice::check(Model model) const {
  if (from_file() && !member_.empty()) throw Error("give --image or --member, not both");
  if (model == Model::ibm3745 && (initial_test_ || !member_.empty() || !volume_.empty())) {
    throw Error("--volume, --member and --initial-test are for a 3705, and this is a 3745");
  }
}

HostProgram ProgramChoice::read_ncp(const Config& config) const {
  if (from_file()) return read(Model::ibm3745);
  check(Model::ibm3745);
  if (!entry_.empty()) throw Error("--entry: the open NCP has its own entry point");
  const moss::Settings& moss = config.description.moss;
  return {config.ncp->network.name,
          from_zero(Model::ibm3745, 0, moss.program->text, moss.program->entry),
          trace::read_names("ncp").labels, moss.ipl_from_disk && !load_};
}

HostProgram ProgramChoice::read(Model model, int adapter_type) const {
  check(model);
  HostProgram program = model == Model::ibm3705 ? read_3705(adapter_type)
                        : from_file()           ? read_image_file(model)
                                                : bundled_relay();
  if (!entry_.empty()) program.image.entry = parse_hex(entry_, toolchain::largest_storage(model));
  return program;
}

HostProgram ProgramChoice::read_3705(int adapter_type) const {
  if (adapter_type != 2 && !from_file() && member_.empty()) {
    throw Error(
        fmt::format("{} is generated for a type 2 channel adapter, and this is a type {}: "
                    "give --member or --image",
                    sample_ncp, adapter_type));
  }
  const toolchain::Volume volume(volume_path());
  HostProgram program =
      from_file() ? read_image_file(Model::ibm3705)
                  : read_member(volume, member_.empty() ? sample_ncp : member_, !entry_.empty());
  toolchain::SspLoader loader = read_ssp_loader(volume, adapter_type);
  program.image.adapter_type = adapter_type;
  program.image.phase1 = std::move(loader.phase1);
  program.image.phase2 = std::move(loader.phase2);
  if (initial_test_) {
    toolchain::SspInitialTest test = read_ssp_initial_test(volume, adapter_type);
    program.image.test_loader = std::move(test.loader);
    program.image.tests = std::move(test.modules);
  }
  return program;
}

HostProgram ProgramChoice::read_image_file(Model model) const {
  const Bytes contents = read_file(image_, toolchain::largest_program_file);
  if (!toolchain::is_image(contents)) return {image_, from_zero(model, 0, contents, 0)};
  const toolchain::Image image = toolchain::decode_image(contents, image_);
  if (image.model != model) throw Error(image_ + ": the image is for the other model");
  return {image_, from_zero(model, image.origin, image.bytes, image.entry)};
}

std::string ProgramChoice::volume_path() const {
  if (!volume_.empty()) return volume_;
  if (const char* named = std::getenv("EMU3745_NCP_VOLUME")) return named;
  const char* home = std::getenv("HOME");
  std::string path = std::string(home != nullptr ? home : "") + "/.cache/emu3745/ncpssp.144";
  if (std::error_code ignored; !std::filesystem::exists(path, ignored)) {
    throw Error("IBM's NCP volume is not at " + path + ": put it there, or give --volume");
  }
  return path;
}

}  // namespace emu3745::app
