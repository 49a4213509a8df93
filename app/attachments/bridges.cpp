// SDLC to LLC2 and SDLC to DLSw (docs/bridges.md).
#include <fmt/format.h>

#include "app/config/station_link.hpp"
#include "sna/bridge/bridged_line.hpp"

namespace emu3745::app {
namespace {

Opener<LinePort> read_bridged_line(const ConfigNode& node, ConfigContext& context,
                                   const std::function<PlannedLink(const ConfigNode&)>& read_link) {
  const std::string line_name = context.port_name;
  std::map<Byte, PlannedLink> plans;
  for (const ConfigNode& station : node.list("stations")) {
    const ConfigNode given = station.at("address");
    const Byte address = given.hex(0xFF);
    if (address == 0 || address == sna::sdlc::all_stations) given.fail("an address is 01 to FE");
    if (plans.contains(address)) given.fail("this address is given twice");
    context.port_name = fmt::format("{} station {:02X}", line_name, address);
    plans.emplace(address, read_link(station));
  }
  context.port_name = line_name;
  if (plans.empty()) node.fail("the list 'stations' is missing or empty");
  return [plans = std::move(plans)](Site& site, LinePort& port) {
    auto line = std::make_shared<sna::BridgedLine>(port);
    for (const auto& [address, plan] : plans) line->add(address, plan.open(site));
    return line;
  };
}

Opener<LinePort> read_llc2_bridge(const ConfigNode& node, ConfigContext& context) {
  std::vector<MacAddress> taken;
  return read_bridged_line(node, context, [&](const ConfigNode& station) {
    PlannedLink plan = read_llc_link(node, node.at("lan"), station, context);
    if (std::erase(taken, plan.addresses.mac) > 0) {
      station.at("mac").fail("each station needs a MAC address of its own");
    }
    taken.push_back(plan.addresses.mac);
    return plan;
  });
}

Opener<LinePort> read_dlsw_bridge(const ConfigNode& node, ConfigContext& context) {
  return read_bridged_line(node, context, [&](const ConfigNode& station) {
    return read_dlsw_link(node, station, context);
  });
}

const AttachmentKind<LinePort> llc2_bridge_kind("llc2", read_llc2_bridge);
const AttachmentKind<LinePort> dlsw_bridge_kind("dlsw", read_dlsw_bridge);

}  // namespace
}  // namespace emu3745::app
