#include "app/config/moss.hpp"

#include <fmt/format.h>

#include "app/moss_disk.hpp"
#include "core/error.hpp"
#include "machine/models.hpp"
#include "moss/moss.hpp"
#include "toolchain/image.hpp"

namespace emu3745::app {
namespace {

int read_model(const ConfigNode& node) {
  std::vector<std::string> names;
  names.reserve(machine::models.size());
  for (const auto& limits : machine::models) names.push_back(std::to_string(limits.model));
  return machine::models[node.one_of(names)].model;
}

Bytes read_loader(const std::string& path) {
  toolchain::Image image = toolchain::read_image(path);
  const Address place = moss::Moss::loader_address();
  if (image.model != Model::ibm3745 || image.origin != place || image.entry != place ||
      image.bytes.empty()) {
    throw Error(fmt::format("{}: a loader is a 3745 program that begins and is entered at {:06X}",
                            path, place));
  }
  return std::move(image.bytes);
}

}  // namespace

moss::Settings read_moss(const ConfigNode& root) {
  moss::Settings settings;
  if (const auto model = root.find("machine_model")) settings.model = read_model(*model);
  const auto node = root.find("moss");
  if (!node) return settings;

  if (const auto disk = node->find("disk")) {
    settings.disk = std::make_shared<FolderDisk>(disk->path());
  }
  const auto needs_disk = [&settings](const ConfigNode& key, bool on) {
    if (on && !settings.disk) key.fail("this needs a 'disk'");
    return on;
  };
  if (const auto program = node->find("program")) {
    program->blame([&, path = program->path()] { settings.program = read_3745_program(path); });
    settings.ipl_from_disk = true;
  }
  if (const auto ipl = node->find("ipl")) {
    settings.ipl_from_disk = ipl->one_of({"host", "disk"}) == 1;
    needs_disk(*ipl, settings.ipl_from_disk && !settings.program);
  }
  if (const auto save = node->find("save_program")) {
    settings.save_program = needs_disk(*save, save->boolean());
  }
  if (const auto dump = node->find("auto_dump")) {
    settings.auto_dump = needs_disk(*dump, dump->boolean());
  }
  if (const auto restart = node->find("auto_ipl")) settings.auto_ipl = restart->boolean();
  if (const auto loader = node->find("loader")) {
    loader->blame([&, path = loader->path()] { settings.loader = read_loader(path); });
  }
  for (const ConfigNode& port : node->list("ipl_ports")) {
    const Byte address = port.at("address").hex(0xFE);
    if (address == 0) port.at("address").fail("00 is no station's address");
    const int line = port.at("line").decimal(0, machine::last_hptss_line);
    settings.ipl_ports.push_back({line, address});
  }
  return settings;
}

}  // namespace emu3745::app
