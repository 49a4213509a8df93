#include "app/config/ncp.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "app/config/station_link.hpp"
#include "core/text.hpp"

namespace emu3745::app {
namespace {

using generation::LanStation;
using generation::LineCable;

class CablingReader {
 public:
  CablingReader(const machine::Description& description, const generation::Network& network)
      : description_(description), network_(network) {}

  generation::Cabling read(const ConfigNode& section) {
    for (const auto& [name, node] :
         by_name(section, "lines", generation::Kind::link, "SDLC LINE")) {
      cabling_.lines[name] = read_cable(node);
    }
    for (const auto& [name, node] : by_name(section, "stations", generation::Kind::station, "PU")) {
      cabling_.stations[name] = read_station_of(network_.at(name), node);
    }
    if (const auto node = section.find("host_trunk")) read_host_trunk(*node);
    share_addresses();
    if (const auto limit = section.find("pool_limit")) {
      cabling_.pool_limit = limit->decimal(fewest_buffers, UINT16_MAX);
    }
    if (const auto node = section.find("attention_delay")) {
      const Duration delay = node->text() == "0" ? 0s : node->duration();
      if (delay > 420s || delay % 100ms != 0s) node->fail("give 0 to 420s, in steps of 100ms");
      cabling_.attention_delay = delay / 100ms;
    }
    return cabling_;
  }

 private:
  static constexpr int fewest_buffers = 256;

  std::map<std::string, ConfigNode> by_name(const ConfigNode& section, const std::string& key,
                                            generation::Kind kind, std::string_view statement) {
    std::map<std::string, ConfigNode> nodes;
    const auto mapping = section.find(key);
    if (!mapping) return nodes;
    for (const auto& [name, node] : mapping->entries()) {
      const generation::Resource* resource = network_.find(name);
      if (resource == nullptr || resource->kind != kind) {
        node.fail(fmt::format("{} has no {} of this name", network_.file, statement));
      }
      if (!nodes.try_emplace(upper_case(name), node).second) node.fail("this name is given twice");
    }
    return nodes;
  }

  LanMedium medium_of(const LineCable& cable) const {
    const auto& tics = description_.token_ring.tics;
    return std::ranges::count(tics, cable.number, &machine::TicDescription::number) != 0
               ? LanMedium::token_ring
               : LanMedium::ethernet;
  }

  bool is_installed(int number) const {
    const auto has = [number](const auto& list) {
      return std::ranges::any_of(list, [number](auto& each) { return each.number == number; });
    };
    return has(description_.lines) || has(description_.token_ring.tics) ||
           has(description_.ethernet.lines);
  }

  bool has_default_trm_codes() const {
    const auto both = [](const tokenring::TrmCode& code) {
      return std::pair(code.input, code.output);
    };
    return std::ranges::equal(description_.token_ring.trm_codes, tokenring::default_trm_codes, {},
                              both, both);
  }

  LineCable read_cable(const ConfigNode& node) {
    const ConfigNode number = node.is_scalar() ? node : node.at("line");
    LineCable cable{.number = static_cast<int>(number.decimal(0, UINT16_MAX))};
    if (!is_installed(cable.number)) {
      number.fail("this number is in none of 'lines', 'token_ring' and 'ethernet'");
    }
    if (medium_of(cable) == LanMedium::token_ring && !has_default_trm_codes()) {
      number.fail("the open NCP drives a TIC only with the default 'trm_operations'");
    }
    for (const machine::LineDescription& line : description_.lines) {
      if (line.dials_for == cable.number) cable.autocall = line.number;
      if (line.dials_for && line.number == cable.number) number.fail("this is an autocall unit");
    }
    if (node.is_scalar()) return cable;
    if (const auto secondary = node.find("secondary")) cable.secondary = secondary->boolean();
    if (cable.on_lan()) {
      if (const auto mac = node.find("mac")) cable.mac = read_own_mac(*mac, cable);
      if (const auto sap = node.find("sap")) cable.sap = read_sap(*sap);
    } else if (const auto address = node.find("address")) {
      cable.address = address->hex(0xFE);
      if (cable.address == 0) address->fail("00 is no station's address");
    }
    return cable;
  }

  MacAddress read_own_mac(const ConfigNode& node, const LineCable& cable) {
    const MacAddress mac = read_adapter_mac(node, medium_of(cable));
    if (macs_.try_emplace(cable.number, mac).first->second != mac) {
      node.fail("the lines of one port share its address, and may differ in 'sap'");
    }
    return mac;
  }

  /// `prefix` comes before the keys `mac` and `sap`.
  LanStation read_station(const ConfigNode& node, const LineCable& cable,
                          const std::string& prefix) const {
    LanStation station;
    const auto mac = node.find(prefix + "mac");
    if (mac) station.mac = read_individual_mac(*mac, medium_of(cable));
    if (const auto sap = node.find(prefix + "sap")) station.sap = read_sap(*sap);
    if (const auto calls = node.find("calls_us")) {
      station.calls_us = calls->boolean();
      if (!station.calls_us && !mac) calls->fail(fmt::format("calling needs a '{}mac'", prefix));
    }
    return station;
  }

  LanStation read_station_of(const generation::Resource& station, const ConfigNode& node) const {
    const std::string& line = network_.resources[station.parent].name;
    const auto cable = cabling_.lines.find(line);
    if (cable == cabling_.lines.end() || !cable->second.on_lan()) {
      node.fail(fmt::format("its line, {}, is not cabled to a LAN", line));
    }
    if (!node.is_scalar()) return read_station(node, cable->second, "");
    return {.mac = read_individual_mac(node, medium_of(cable->second))};
  }

  void read_host_trunk(const ConfigNode& node) {
    generation::HostTrunk trunk{.line = read_cable(node)};
    if (trunk.line.on_lan() && !node.is_scalar()) {
      trunk.station = read_station(node, trunk.line, "remote_");
    }
    cabling_.host_trunk = trunk;
  }

  // A port's address need be given for only one of its lines.
  void share_addresses() {
    for (auto& [name, cable] : cabling_.lines) cable.mac = macs_[cable.number];
    if (auto& trunk = cabling_.host_trunk) trunk->line.mac = macs_[trunk->line.number];
  }

  const machine::Description& description_;
  const generation::Network& network_;
  generation::Cabling cabling_;
  std::map<int, MacAddress> macs_;
};

bool reaches_its_host(const NcpGeneration& ncp) {
  const auto& resources = ncp.network.resources;
  return !ncp.network.remote || ncp.cabling.host_trunk ||
         std::ranges::any_of(resources, [&](const generation::Resource& each) {
           return each.station.toward_host &&
                  ncp.cabling.lines.contains(resources[each.parent].name);
         });
}

/// What is allowed, but leaves the NCP with no host or no station.
std::vector<std::string_view> loose_ends(const NcpGeneration& ncp, std::size_t adapters) {
  std::vector<std::string_view> ends;
  if (!reaches_its_host(ncp)) {
    ends.emplace_back("no host can reach this remote without a 'host_trunk'");
  }
  if (!ncp.network.remote && adapters == 0) {
    ends.emplace_back("no host can reach this NCP without 'channel_adapters'");
  }
  if (!ncp.network.remote && adapters > 1) {
    ends.emplace_back("the NCP serves one channel adapter: the one that loads it, or the lowest");
  }
  const bool has_lines = std::ranges::count(ncp.network.resources, generation::Kind::link,
                                            &generation::Resource::kind) != 0;
  if (has_lines && ncp.cabling.lines.empty()) {
    ends.emplace_back("no LINE of the deck is cabled: give each its number under 'lines' here");
  }
  return ends;
}

}  // namespace

void read_ncp(const ConfigNode& root, ConfigContext& context, Config& config) {
  const auto section = root.find("ncp");
  if (!section) return;
  if (context.model != Model::ibm3745) section->fail("the open NCP runs on a 3745");
  moss::Settings& moss = config.description.moss;
  if (moss.program) section->fail("the MOSS has another program to load");

  const auto ncp = std::make_shared<NcpGeneration>();
  ncp->source = section->at("source").path();
  if (const auto table = section->find("addresses")) ncp->addresses = table->path();
  section->blame([&] { ncp->network = generation::read_network(ncp->source, ncp->addresses); });
  ncp->cabling = CablingReader(config.description, ncp->network).read(*section);
  section->blame([&] {
    toolchain::Image image = generation::generate(ncp->network, ncp->cabling);
    moss.program = {std::move(image.bytes), image.entry};
  });
  const auto settings = root.find("moss");
  if (!settings || !settings->find("ipl")) moss.ipl_from_disk = true;

  for (const generation::Notice& notice : ncp->network.notices) {
    if (!notice.moot) config.notices.push_back(notice.text);
  }
  for (const std::string_view end : loose_ends(*ncp, config.description.channel_adapters.size())) {
    config.notices.push_back(fmt::format("{}: {}", section->where(), end));
  }
  config.ncp = ncp;
}

}  // namespace emu3745::app
