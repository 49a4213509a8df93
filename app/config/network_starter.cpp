#include "app/config/network_starter.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <filesystem>

namespace emu3745::app {
namespace {

using Controllers = std::vector<StartingController>;

template <class Test>
std::vector<StartingController*> those_with_a_line(Controllers& controllers, Test test) {
  std::vector<StartingController*> found;
  for (StartingController& each : controllers) {
    if (std::ranges::any_of(each.ncp.network.resources, test)) found.push_back(&each);
  }
  return found;
}

/// Those that its PATH statements name, or else all that take calls.
std::vector<StartingController*> within_reach(Controllers& controllers,
                                              const generation::SwitchedStation& station) {
  auto found = those_with_a_line(controllers, [&](const generation::Resource& line) {
    return line.link.switched && std::ranges::any_of(station.paths, [&](const auto& path) {
             const auto group = path.find("GRPNM");
             return group != path.end() && group->second.value == line.group;
           });
  });
  if (!found.empty()) return found;
  return those_with_a_line(controllers, [](const generation::Resource& line) {
    return line.link.switched && line.link.calls_in;
  });
}

// VTAM lets a station have one call at a time, so no two controllers get the same one.
void deal_stations(generation::Members& members, Controllers& controllers) {
  for (const generation::SwitchedStation& station : members.switched_stations) {
    const std::vector<StartingController*> reach = within_reach(controllers, station);
    if (reach.empty()) {
      members.remarks.push_back(station.pu.name + " is left out: no switched line can reach it");
      continue;
    }
    const auto of_its_type = [&station](const StartingController* controller) {
      return std::ranges::count_if(controller->share.switched_stations, [&](const auto& other) {
        return other.pu.station.pu_type == station.pu.station.pu_type;
      });
    };
    (*std::ranges::min_element(reach, {}, of_its_type))->share.switched_stations.push_back(station);
  }
}

// A remote whose deck has no line to its host takes the SDLC address by which it is polled.
void address_host_trunks(Controllers& controllers) {
  for (StartingController& remote : controllers) {
    std::optional<generation::HostTrunk>& trunk = remote.ncp.cabling.host_trunk;
    if (!trunk) continue;
    for (const StartingController& other : controllers) {
      for (const generation::Resource& each : other.ncp.network.resources) {
        const generation::StationSettings& station = each.station;
        if (station.pu_type == generation::ncp_pu_type &&
            station.subarea == remote.ncp.network.subarea &&
            station.address != generation::StationSettings{}.address) {
          remote.share.trunk_address = trunk->line.address = station.address;
        }
      }
    }
  }
}

}  // namespace

Controllers plan_network(generation::Members& members) {
  Controllers controllers;
  StartingShare next;
  for (const auto& [network, table] : members.ncps) {
    controllers.push_back({{network.file, table, network, starting_cabling(network)}, next});
    if (!network.remote) ++next.hercules_port;
  }
  deal_stations(members, controllers);
  address_host_trunks(controllers);
  return controllers;
}

std::string network_summary(const Controllers& controllers) {
  constexpr auto row = "{:8}  {:7}  {:12}  {:19}  {}\n";
  std::string text = fmt::format(row, "NCP", "Subarea", "Addresses", "In Hercules", "Terminals");
  for (const auto& [ncp, share] : controllers) {
    const generation::Network& network = ncp.network;
    const std::string table = std::filesystem::path(ncp.addresses).filename();
    const std::vector<std::string> ports = starting_terminal_ports(network, share);
    text += fmt::format(row, network.name, std::to_string(network.subarea),
                        table.empty() ? "IBM's order" : table,
                        network.remote ? "remote" : hercules_statement(network, share),
                        ports.empty() ? "none" : fmt::to_string(fmt::join(ports, ", ")));
  }
  return text;
}

}  // namespace emu3745::app
