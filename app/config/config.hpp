// A configuration file, read and checked (docs/configuration.md).
#pragma once

#include "app/config/attachment.hpp"
#include "machine/description.hpp"

namespace emu3745::machine {
class Machine;
}

namespace emu3745::app {

struct NcpGeneration;

struct Config {
  machine::Description description;
  /// Each opens one attachment and plugs it into its port.
  std::vector<std::function<Attachment(Site&, machine::Machine&)>> attachments;
  /// The console's socket: empty for the usual place, nothing for no console.
  std::optional<std::string> console = std::string();
  std::optional<links::Endpoint> panel;
  PrivilegedNeeds privileged;
  /// The emulation program, generated for the lines that have the key `ep`.
  std::optional<moss::Program> ep;
  /// What the section `ncp` says (app/config/ncp.hpp).
  std::shared_ptr<const NcpGeneration> ncp;
  /// What is allowed but has no effect. `check` and `run` show it.
  std::vector<std::string> notices;
  /// Which of the attachments is the host link of an adapter's interface (0 is A).
  std::map<std::pair<int, int>, std::size_t> host_links;
};

/// In real time a CCU this much faster than IBM's is about as fast as the interpreter can go.
inline constexpr int live_ccu_speed = 25;

/// A controller with the model's usual storage and no adapters.
machine::Description bare_machine(Model model);

/// Throws Error. Opens no port.
Config load_config(const std::string& path);
Config parse_config(const std::string& text, const std::string& file);

struct ConfigFile {
  std::string path;
  Config config;
};
/// For controllers that run side by side, and so may not share a port. A folder stands for its
/// .yaml and .yml files. Throws Error.
std::vector<ConfigFile> load_configs(const std::vector<std::string>& paths);
/// Whether it ends in .yaml or .yml.
bool is_config_name(const std::string& path);

// The sections of the file, each in a file of its own. The model is already read.
void read_channel_adapters(const ConfigNode& root, ConfigContext& context, Config& config);
void read_lines(const ConfigNode& root, ConfigContext& context, Config& config);
void read_token_ring(const ConfigNode& root, ConfigContext& context, Config& config);
void read_ethernet(const ConfigNode& root, ConfigContext& context, Config& config);
void read_stations(const ConfigNode& root, ConfigContext& context, Config& config);
void read_ep(const ConfigNode& root, ConfigContext& context, Config& config);

}  // namespace emu3745::app
