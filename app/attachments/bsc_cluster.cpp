// `type: 3271` (docs/3271.md).
#include "sna/station/bsc_cluster.hpp"

#include <fmt/format.h>

#include "app/attachments/terminal_port.hpp"
#include "sna/display/data_stream.hpp"

namespace emu3745::app {
namespace {

using sna::BscCluster;

struct Planned3271 {
  std::string name;
  std::vector<std::string> devices;
  std::shared_ptr<TerminalPort> port;
};
/// By the unit's number.
using Planned3271s = std::map<Byte, Planned3271>;

class Served3271s {
 public:
  Served3271s(Site& site, LinePort& port, const Planned3271s& units) : line_(site.scheduler, port) {
    for (const auto& [number, unit] : units) {
      const std::shared_ptr<links::Tn3270Server> server = unit.port->open(site);
      BscCluster& cluster = line_.add(number, unit.devices);
      for (std::size_t device = 0; device < unit.devices.size(); ++device) {
        sna::BscDisplay& display = cluster.device(device);
        display.dropped().report = [&tracer = site.tracer, &display](std::uint64_t total) {
          tracer.notice("3271 device " + display.name(),
                        fmt::format("records dropped that came faster than polls: {}", total));
        };
        offers_.emplace_back(server, unit.name, display);
      }
    }
  }

 private:
  /// Keeps a display on its server.
  class Offer {
   public:
    Offer(std::shared_ptr<links::Tn3270Server> server, const std::string& unit,
          sna::BscDisplay& display)
        : server_(std::move(server)), display_(display) {
      server_->add(unit, display_);
    }
    ~Offer() { server_->remove(display_); }
    Offer(const Offer&) = delete;
    Offer& operator=(const Offer&) = delete;

   private:
    std::shared_ptr<links::Tn3270Server> server_;
    sna::BscDisplay& display_;
  };

  sna::BscClusterLine line_;
  std::list<Offer> offers_;
};

Byte read_3271_number(const ConfigNode& station) {
  const std::optional<ConfigNode> address = station.find("address");
  if (!address) return 0;
  const Byte given = address->hex(0xFF);
  const Byte number = given % BscCluster::most_units;
  if (sna::display::address_code(number) != given) {
    address->fail("a 3271's polling address is 40, C1 to C9, 4A to 50, D1 to D9, or 5A to 5F");
  }
  return number;
}

std::vector<std::string> read_3271_devices(const ConfigNode& station, const std::string& unit) {
  constexpr std::size_t usual_count = 4;
  std::vector<std::string> names;
  const std::optional<ConfigNode> devices = station.find("devices");
  if (devices && !devices->is_scalar()) {
    for (const ConfigNode& each : station.list("devices")) names.push_back(read_sna_name(each));
    if (names.empty() || names.size() > BscCluster::most_devices) {
      devices->fail("a 3271 has 1 to 32 devices");
    }
    return names;
  }
  const std::size_t count = devices ? devices->decimal(1, BscCluster::most_devices) : usual_count;
  for (std::size_t i = 0; i < count; ++i) names.push_back(fmt::format("{}D{:02}", unit, i));
  return names;
}

Opener<LinePort> read_3271_line(const ConfigNode& node, ConfigContext& context) {
  Planned3271s units;
  for (const ConfigNode& station :
       node.find("stations") ? node.list("stations") : std::vector{node}) {
    const Byte number = read_3271_number(station);
    const std::string address = fmt::format("{:02X}", sna::display::address_code(number));
    if (units.contains(number)) station.fail("the line already has a station " + address);
    Planned3271& unit = units[number];
    const std::optional<ConfigNode> name = station.find("name");
    unit.name = name ? read_sna_name(*name) : address;
    unit.devices = read_3271_devices(station, unit.name);
    unit.port = TerminalPort::read(station.find("listen") ? station : node, context);
    unit.port->claim_name(unit.name, station);
    for (const std::string& device : unit.devices) unit.port->claim_name(device, station);
  }
  if (units.empty()) node.at("stations").fail("the list is empty");
  return [units](Site& site, LinePort& port) {
    return std::make_shared<Served3271s>(site, port, units);
  };
}

const AttachmentKind<LinePort> bsc_cluster_kind("3271", read_3271_line);

}  // namespace
}  // namespace emu3745::app
