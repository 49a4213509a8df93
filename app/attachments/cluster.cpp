// `type: 3274`, on a line or as an entry of `stations` (docs/3274.md).
#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "app/attachments/rendezvous.hpp"
#include "app/config/station_link.hpp"
#include "core/text.hpp"
#include "links/tn3270/server.hpp"
#include "sna/sdlc/secondary.hpp"

namespace emu3745::app {
namespace {

constexpr std::size_t default_lu_count = 4;

/// The pointer keeps the LUs and their TN3270 port alive. The caller connects the PU to a link.
using PuOpener = std::function<std::shared_ptr<sna::PhysicalUnit>(Site&)>;

/// The stations that name the same address to listen on share it.
struct Tn3270Port {
  LinkPlan plan;
  std::string declared_at;
  std::set<std::string> names;
  std::weak_ptr<links::Tn3270Server> open;
};

class ServedUnit {
 public:
  ServedUnit(const sna::ControlUnitOptions& options, std::shared_ptr<links::Tn3270Server> server)
      : unit_(options), server_(std::move(server)) {
    server_->add(unit_);
  }
  ~ServedUnit() { server_->remove(unit_); }
  ServedUnit(const ServedUnit&) = delete;
  ServedUnit& operator=(const ServedUnit&) = delete;

  sna::PhysicalUnit& pu() { return unit_.pu; }

 private:
  sna::ControlUnit unit_;
  std::shared_ptr<links::Tn3270Server> server_;
};

struct PlannedDrop {
  sna::sdlc::SecondaryOptions link;
  PuOpener open;
};

class ClusterLine {
 public:
  ClusterLine(Site& site, LinePort& port, const std::string& name,
              const std::map<Byte, PlannedDrop>& stations)
      : line_(port) {
    line_.malformed().report = [&tracer = site.tracer, name](std::uint64_t total) {
      tracer.notice(name, fmt::format("malformed frames dropped: {}", total));
    };
    for (const auto& [address, drop] : stations) {
      sna::PhysicalUnit& pu = *units_.emplace_back(drop.open(site));
      pu.connect(links_.emplace_back(drop.link, pu));
      line_.add(links_.back());
    }
  }

 private:
  std::vector<std::shared_ptr<sna::PhysicalUnit>> units_;
  std::list<sna::sdlc::Secondary> links_;
  sna::sdlc::Multipoint line_;
};

std::shared_ptr<Tn3270Port> read_tn3270_port(const ConfigNode& node, ConfigContext& context) {
  const ConfigNode listen = node.at("listen");
  auto port = context.shared<Tn3270Port>("TN3270 " + listen.endpoint().text());
  if (port->declared_at.empty()) {
    port->plan = read_listener(node, context);
    port->plan.name = "TN3270";
    port->declared_at = listen.where();
  } else if (const auto allow = node.find("allow"); allow && listen.where() != port->declared_at) {
    allow->fail("this port is first given at " + port->declared_at + ": put the list there");
  }
  return port;
}

std::string read_sna_name(const ConfigNode& node) {
  std::string name = upper_case(node.text());
  const auto is_allowed = [](char letter) { return letter > ' ' && letter <= '~'; };
  if (name.empty() || name.size() > 8 || !std::ranges::all_of(name, is_allowed)) {
    node.fail("a name has 1 to 8 characters and no blank");
  }
  return name;
}

std::vector<std::string> read_lu_names(const ConfigNode& station, const std::string& prefix) {
  constexpr std::size_t most = sna::PhysicalUnit::most_lus;
  std::vector<std::string> names;
  const std::optional<ConfigNode> lus = station.find("lus");
  if (lus && !lus->is_scalar()) {
    for (const ConfigNode& lu : station.list("lus")) names.push_back(read_sna_name(lu));
    if (names.empty() || names.size() > most) lus->fail("a 3274 has 1 to 32 LUs");
    return names;
  }
  const std::size_t count = lus ? lus->decimal(1, most) : default_lu_count;
  for (std::size_t i = 0; i < count; ++i) {
    names.push_back(fmt::format("{}L{:02}", prefix, sna::PhysicalUnit::first_lu + i));
  }
  return names;
}

sna::ControlUnitOptions read_unit_options(const ConfigNode& node, const std::string& default_name) {
  sna::ControlUnitOptions options;
  const std::optional<ConfigNode> name = node.find("name");
  options.name = name ? read_sna_name(*name) : upper_case(default_name);
  options.lu_names = read_lu_names(node, options.name);
  if (const auto id = node.find("node_id")) options.pu.node_id = id->hex(0xFFFFFFFF);
  if (const auto size = node.find("max_data")) options.pu.longest_piu = size->decimal(64, 0x8000);
  if (const auto notify = node.find("notify")) options.display.notify = notify->boolean();
  if (const auto format = node.find("sscpfm")) {
    options.display.uss3270 = format->one_of({"ussscs", "uss3270"}) == 1;
  }
  if (const auto logoff = node.find("logoff")) options.display.logoff = logoff->text();
  return options;
}

/// `listen` and `allow` may be in `line` instead of `station`.
PuOpener read_3274(const ConfigNode& station, ConfigContext& context,
                   const std::string& default_name, const ConfigNode& line) {
  const sna::ControlUnitOptions options = read_unit_options(station, default_name);
  const std::shared_ptr<Tn3270Port> port =
      read_tn3270_port(station.find("listen") ? station : line, context);
  std::vector<std::string> names = options.lu_names;
  names.insert(names.begin(), options.name);
  for (const std::string& name : names) {
    if (!port->names.insert(name).second) {
      station.fail(fmt::format("the name {} is already used on this TN3270 port", name));
    }
  }
  return [options, port](Site& site) {
    std::shared_ptr<links::Tn3270Server> server = port->open.lock();
    if (!server) port->open = server = std::make_shared<links::Tn3270Server>(port->plan.on(site));
    const auto unit = std::make_shared<ServedUnit>(options, std::move(server));
    unit->pu().malformed().report = [&tracer = site.tracer, name = options.name](std::uint64_t n) {
      tracer.notice("3274 " + name, fmt::format("malformed PIUs dropped: {}", n));
    };
    return std::shared_ptr<sna::PhysicalUnit>(unit, &unit->pu());
  };
}

Opener<LinePort> read_cluster_line(const ConfigNode& node, ConfigContext& context) {
  const std::optional<ConfigNode> list = node.find("stations");
  std::map<Byte, PlannedDrop> stations;
  for (const ConfigNode& station : list ? node.list("stations") : std::vector{node}) {
    const std::optional<ConfigNode> given = station.find("address");
    const Byte address = given ? given->hex(0xFF) : sna::sdlc::SecondaryOptions{}.address;
    if (address == 0 || address == sna::sdlc::all_stations) {
      station.at("address").fail("a station's address is 01 to FE");
    }
    if (stations.contains(address)) {
      station.fail(fmt::format("the line already has a station {:02X}", address));
    }
    const std::optional<ConfigNode> rej = station.find("send_rej");
    stations[address] = {{.address = address, .sends_rej = rej && rej->boolean()},
                         read_3274(station, context, fmt::format("{:02X}", address), node)};
  }
  if (stations.empty()) node.at("stations").fail("the list is empty");
  return [stations, name = context.port_name](Site& site, LinePort& port) {
    return std::make_shared<ClusterLine>(site, port, name, stations);
  };
}

Opener<StationLink> read_cluster_station(const ConfigNode& node, ConfigContext& context) {
  // Its name, unless it is given one, is the end of its MAC address.
  std::string digits = node.at("mac").text();
  std::erase_if(digits, [](unsigned char letter) { return std::isxdigit(letter) == 0; });
  digits.erase(0, digits.size() - std::min<std::size_t>(digits.size(), 4));
  return [open = read_3274(node, context, digits, node)](Site& site, StationLink& link) {
    const std::shared_ptr<sna::PhysicalUnit> pu = open(site);
    pu->connect(link.connect(*pu));
    return Attachment(pu);
  };
}

const AttachmentKind<LinePort> cluster_line_kind("3274", read_cluster_line);
const AttachmentKind<StationLink> cluster_station_kind("3274", read_cluster_station);

}  // namespace
}  // namespace emu3745::app
