#include "app/config/config.hpp"

#include <fmt/format.h>

#include <filesystem>
#include <set>

#include "app/config/ncp.hpp"
#include "app/config/relay.hpp"
#include "core/error.hpp"
#include "core/file.hpp"
#include "core/text.hpp"
#include "machine/machine.hpp"

namespace emu3745::app {
namespace {

constexpr std::uint64_t format_version = 1;
constexpr Address kilobyte = 1024;
constexpr Address megabyte = 1024 * kilobyte;

Address read_storage_size(const ConfigNode& node, Model model) {
  const std::uint64_t size = node.size();
  if (model == Model::ibm3745 && size != 4 * megabyte && size != 8 * megabyte) {
    node.fail("a 3745 has 4M or 8M of storage");
  }
  if (model == Model::ibm3705 && (size == 0 || size > 512 * kilobyte || size % (32 * kilobyte))) {
    node.fail("a 3705 has 32K to 512K of storage, in steps of 32K");
  }
  return size;
}

void read_operator_access(const ConfigNode& root, ConfigContext& context, Config& config) {
  if (const auto node = root.find("console")) {
    config.console = node->path();
    const std::string word = lower_case(node->text());
    if (word == "off" || word == "false" || word == "no") config.console.reset();
    if (word == "on" || word == "true" || word == "yes") config.console = "";
  }
  if (const auto node = root.find("panel")) {
    config.panel = context.claim_listener(*node);
    if (!config.panel->is_loopback()) node->fail("the panel listens on loopback only");
  }
}

Config read_config(const ConfigNode& root, ConfigContext& context) {
  if (const auto version = root.find("version")) {
    if (version->decimal(1, UINT32_MAX) > format_version) {
      version->fail(
          fmt::format("this release reads configurations up to version {}", format_version));
    }
  }
  context.model = root.at("model").one_of({"3745", "3705"}) == 0 ? Model::ibm3745 : Model::ibm3705;
  Config config{.description = bare_machine(context.model)};
  machine::Description& description = config.description;
  if (const auto node = root.find("storage")) {
    description.storage_size = read_storage_size(*node, context.model);
  }
  const auto speed = root.find("ccu_speed");
  description.ccu_speed = speed ? speed->decimal(1, machine::fastest_ccu_speed) : live_ccu_speed;

  read_channel_adapters(root, context, config);
  read_lines(root, context, config);
  read_token_ring(root, context, config);
  read_ethernet(root, context, config);
  read_relay(root, context, config);
  read_stations(root, context, config);
  read_operator_access(root, context, config);
  read_ep(root, context, config);
  read_ncp(root, context, config);
  root.refuse_unknown_keys();
  config.privileged = std::move(context.privileged);
  // The machine is the judge of what can be built, and building one opens nothing.
  root.blame([&description] { const machine::Machine trial(description); });
  return config;
}

Config read_config_text(const std::string& text, const std::string& file, ConfigContext& context) {
  try {
    return read_config(ConfigNode::parse(text, file), context);
  } catch (const Error&) {
    const auto has = [&text](std::string_view word) { return text.find(word) != text.npos; };
    if (!has(" BUILD ") || !has(" GENEND") || has("model:")) throw;
    throw Error(fmt::format(
        "{0}: this is an NCP's deck; 'emu3745 ncp {0} --write-config FILE' writes a configuration",
        file));
  }
}

std::set<std::string> config_files_at(const std::string& path) {
  std::error_code error;
  if (!std::filesystem::is_directory(path, error)) return {path};
  std::set<std::string> files;
  for (const auto& entry : std::filesystem::directory_iterator(path, error)) {
    const std::string name = entry.path().filename();
    if (is_config_name(name) && !name.starts_with('.')) files.insert(entry.path());
  }
  if (error) throw Error(fmt::format("{}: {}", path, error.message()));
  if (files.empty()) throw Error(path + ": this folder has no .yaml file");
  return files;
}

}  // namespace

links::Endpoint ConfigContext::claim_listener(const ConfigNode& node, const std::string& protocol) {
  links::Endpoint endpoint = node.endpoint();
  for (const Claim& claim : claims_) {
    if (claim.protocol == protocol && claim.endpoint.clashes_with(endpoint)) {
      node.fail(
          fmt::format("{} port {} is already used at {}", protocol, endpoint.port, claim.where));
    }
  }
  if (endpoint.port != 0 && endpoint.port < 1024) privileged.listens_below_1024 = true;
  claims_.push_back({protocol, endpoint, node.where()});
  return endpoint;
}

machine::Description bare_machine(Model model) {
  return {.model = model, .storage_size = model == Model::ibm3745 ? 4 * megabyte : 64 * kilobyte};
}

Config parse_config(const std::string& text, const std::string& file) {
  ConfigContext context;
  return read_config_text(text, file, context);
}

Config load_config(const std::string& path) { return parse_config(read_text_file(path), path); }

std::vector<ConfigFile> load_configs(const std::vector<std::string>& paths) {
  std::vector<ConfigFile> files;
  ConfigContext context;
  for (const std::string& path : paths) {
    for (const std::string& file : config_files_at(path)) {
      for (const ConfigFile& earlier : files) {
        std::error_code unknown;
        if (std::filesystem::equivalent(earlier.path, file, unknown)) {
          throw Error(file + " is given twice");
        }
      }
      context = context.for_next_configuration();
      files.push_back({file, read_config_text(read_text_file(file), file, context)});
    }
  }
  return files;
}

bool is_config_name(const std::string& path) {
  const std::string name = lower_case(path);
  return name.ends_with(".yaml") || name.ends_with(".yml");
}

}  // namespace emu3745::app
