// `type: 3274` and `type: 3767`, on a line or as an entry of `stations` (docs/3274.md, 3767.md).
#include <fmt/format.h>

#include <algorithm>

#include "app/attachments/print_folder.hpp"
#include "app/attachments/terminal_port.hpp"
#include "app/config/station_link.hpp"
#include "core/text.hpp"
#include "sna/sdlc/secondary.hpp"

namespace emu3745::app {
namespace {

constexpr std::size_t default_lu_count = 4;
/// An RU of 256 bytes behind its RH and a FID3.
constexpr std::size_t type_1_max_data = 261;

struct PlannedUnit {
  sna::ControlUnitOptions options;
  std::map<std::string, std::string> folders;  ///< By the name of the printer
  std::shared_ptr<TerminalPort> port;          ///< None if it has no clients
};

class ServedUnit {
 public:
  ServedUnit(Site& site, const PlannedUnit& plan) : unit_(plan.options, &site.scheduler) {
    for (sna::PrinterLu& lu : unit_.printers) {
      const auto folder = plan.folders.find(lu.name());
      if (folder != plan.folders.end()) folders_.emplace_back(site, folder->second, lu);
    }
    if (!plan.port) return;
    server_ = plan.port->open(site);
    server_->add(unit_);
  }
  ~ServedUnit() {
    if (server_) server_->remove(unit_);
  }
  ServedUnit(const ServedUnit&) = delete;
  ServedUnit& operator=(const ServedUnit&) = delete;

  sna::PhysicalUnit& pu() { return unit_.pu; }

  void connect(StationLink& link) {
    unit_.pu.connect(link.connect(unit_.pu));
    if (!server_) return;
    server_->watch(unit_, [&link](bool came) { link.count_client(came); });
    link.dismiss_clients = [this](const std::string& reason) { server_->dismiss(unit_, reason); };
  }

 private:
  sna::ControlUnit unit_;
  std::list<PrintFolder> folders_;
  std::shared_ptr<links::Tn3270Server> server_;
};

/// The caller connects the PU to a link.
using UnitOpener = std::function<std::shared_ptr<ServedUnit>(Site&)>;

struct PlannedDrop {
  sna::sdlc::SecondaryOptions link;
  UnitOpener open;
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
      sna::PhysicalUnit& pu = units_.emplace_back(drop.open(site))->pu();
      pu.connect(links_.emplace_back(drop.link, pu));
      line_.add(links_.back());
    }
  }

 private:
  std::vector<std::shared_ptr<ServedUnit>> units_;
  std::list<sna::sdlc::Secondary> links_;
  sna::sdlc::Multipoint line_;
};

Duration read_printer_time(const ConfigNode& node) {
  const Duration time = node.duration();
  if (time < 100ms || time > 24h) node.fail("the time is 100ms to a day");
  return time;
}

void read_printer(const ConfigNode& lu, const std::string& name, PlannedUnit& plan) {
  sna::PrinterOptions& printer = plan.options.printers[name];
  if (const auto pause = lu.find("job_pause")) printer.job_pause = read_printer_time(*pause);
  if (const auto folder = lu.find("folder")) {
    if (folder->text().empty()) folder->fail("the folder has no name");
    if (lu.find("display")) lu.at("display").fail("a printer with a folder takes no client");
    plan.folders[name] = folder->path();
    printer.for_clients = false;
  }
  if (const auto stall = lu.find("stall")) printer.stall = read_printer_time(*stall);
  if (const auto display = lu.find("display")) printer.display = read_sna_name(*display);
}

void check_partners(const std::vector<ConfigNode>& lus, const sna::ControlUnitOptions& options) {
  std::set<std::string> unpaired(options.lu_names.begin(), options.lu_names.end());
  for (const auto& printer : options.printers) unpaired.erase(printer.first);
  std::vector<std::string> names = options.lu_names;
  std::erase(names, "");
  for (std::size_t i = 0; i < lus.size(); ++i) {
    const auto printer = options.printers.find(names[i]);
    if (printer == options.printers.end() || printer->second.display.empty()) continue;
    if (unpaired.erase(printer->second.display) == 0) {
      lus[i].at("display").fail(
          "this must be a display of the same 3274 that has no other printer");
    }
  }
}

void read_local_address(const ConfigNode& lu, bool is_alone, sna::ControlUnitOptions& options) {
  constexpr std::size_t first = sna::PhysicalUnit::first_lu;
  constexpr std::size_t last = first + sna::PhysicalUnit::most_lus - 1;
  const std::size_t next = first + options.lu_names.size();
  if (next > last) lu.fail(fmt::format("the last local address is {}", last));
  const std::optional<ConfigNode> address =
      lu.is_scalar() ? std::nullopt : lu.find("local_address");
  if (!address) return;
  options.pu.any_local_address = lower_case(address->text()) == "any";
  if (!options.pu.any_local_address)
    return options.lu_names.resize(address->decimal(next, last) - first);
  if (!is_alone) address->fail("only a 3274's one and only LU can take any address");
}

void read_lus(const ConfigNode& station, PlannedUnit& plan) {
  constexpr std::size_t most = sna::PhysicalUnit::most_lus;
  std::vector<std::string>& names = plan.options.lu_names;
  const auto next_name = [&] {
    return fmt::format("{}L{:02}", plan.options.name, sna::PhysicalUnit::first_lu + names.size());
  };
  const std::optional<ConfigNode> lus = station.find("lus");
  if (!lus || lus->is_scalar()) {
    const std::size_t count = lus ? lus->decimal(1, most) : default_lu_count;
    while (names.size() < count) names.push_back(next_name());
    return;
  }
  const std::vector<ConfigNode> list = station.list("lus");
  if (list.empty() || list.size() > most) lus->fail("a 3274 has 1 to 32 LUs");
  for (const ConfigNode& lu : list) {
    read_local_address(lu, list.size() == 1, plan.options);
    const std::optional<ConfigNode> given = lu.is_scalar() ? lu : lu.find("name");
    const std::string name = given ? read_sna_name(*given) : next_name();
    if (std::ranges::count(names, name) > 0) lu.fail("the name " + name + " is already used");
    names.push_back(name);
    const std::optional<ConfigNode> type = lu.is_scalar() ? std::nullopt : lu.find("type");
    if (type && type->one_of({"display", "printer"}) == 1) read_printer(lu, name, plan);
  }
  check_partners(list, plan.options);
}

void read_3767(const ConfigNode& station, sna::ControlUnitOptions& options) {
  options.lu_names = {options.name};
  options.display.typewriter = true;
  const std::optional<ConfigNode> type = station.find("pu_type");
  options.pu.type = type ? type->decimal(1, 2) : 1;
  options.pu.any_local_address = true;
  if (options.pu.type == 1) options.pu.longest_piu = type_1_max_data;
}

/// `type`, `listen` and `allow` may be in `line` instead of `station`.
UnitOpener read_unit(const ConfigNode& station, ConfigContext& context,
                     const std::string& default_name, const ConfigNode& line) {
  const auto holder = [&](const std::string& key) { return station.find(key) ? station : line; };
  const bool is_3767 = holder("type").at("type").one_of({"3274", "3767"}) == 1;
  PlannedUnit plan;
  sna::ControlUnitOptions& options = plan.options;
  const std::optional<ConfigNode> name = station.find("name");
  options.name = name ? read_sna_name(*name) : upper_case(default_name);
  if (is_3767) {
    read_3767(station, options);
  } else {
    read_lus(station, plan);
    if (const auto notify = station.find("notify")) options.display.notify = notify->boolean();
  }
  if (const auto id = station.find("node_id")) options.pu.node_id = id->hex(0xFFFFFFFF);
  if (const auto size = station.find("max_data"))
    options.pu.longest_piu = size->decimal(64, 0x8000);
  if (const auto format = station.find("sscpfm")) {
    options.display.uss3270 = format->one_of({"ussscs", "uss3270"}) == 1;
  }
  if (const auto logoff = station.find("logoff")) options.display.logoff = logoff->text();

  std::vector<std::string> lus = options.lu_names;
  std::erase(lus, "");
  if (plan.folders.size() < lus.size() || holder("listen").find("listen")) {
    using Protocol = TerminalPort::Protocol;
    plan.port = TerminalPort::read(holder("listen"), context,
                                   is_3767 ? Protocol::typewriter : Protocol::tn3270);
  }
  if (plan.port && !is_3767) {
    plan.port->claim_name(options.name, station);
    for (const std::string& lu : lus) plan.port->claim_name(lu, station);
  }
  return [plan, source = (is_3767 ? "3767 " : "3274 ") + options.name](Site& site) {
    auto unit = std::make_shared<ServedUnit>(site, plan);
    unit->pu().malformed().report = [&tracer = site.tracer, source](std::uint64_t total) {
      tracer.notice(source, fmt::format("malformed PIUs dropped: {}", total));
    };
    return unit;
  };
}

Opener<LinePort> read_cluster_line(const ConfigNode& node, ConfigContext& context) {
  const std::optional<ConfigNode> list = node.find("stations");
  std::map<Byte, PlannedDrop> stations;
  for (const ConfigNode& station : list ? node.list("stations") : std::vector{node}) {
    const Byte address = read_sdlc_address(station);
    if (stations.contains(address)) {
      station.fail(fmt::format("the line already has a station {:02X}", address));
    }
    const std::optional<ConfigNode> rej = station.find("send_rej");
    stations[address] = {{.address = address, .sends_rej = rej && rej->boolean()},
                         read_unit(station, context, fmt::format("{:02X}", address), node)};
  }
  if (stations.empty()) node.at("stations").fail("the list is empty");
  return [stations, name = context.port_name](Site& site, LinePort& port) {
    return std::make_shared<ClusterLine>(site, port, name, stations);
  };
}

std::string default_station_name(const ConfigNode& node) {
  if (node.find("exchange")) return switched_station_name(node);
  std::string digits = node.at("mac").text();
  std::erase_if(digits, [](unsigned char letter) { return std::isxdigit(letter) == 0; });
  return digits.substr(digits.size() - std::min<std::size_t>(digits.size(), 4));
}

Opener<StationLink> read_cluster_station(const ConfigNode& node, ConfigContext& context) {
  return [open = read_unit(node, context, default_station_name(node), node)](Site& site,
                                                                             StationLink& link) {
    std::shared_ptr<ServedUnit> unit = open(site);
    unit->connect(link);
    return unit;
  };
}

const AttachmentKind<LinePort> cluster_line_kind("3274", read_cluster_line);
const AttachmentKind<StationLink> cluster_station_kind("3274", read_cluster_station);
const AttachmentKind<LinePort> typewriter_line_kind("3767", read_cluster_line);
const AttachmentKind<StationLink> typewriter_station_kind("3767", read_cluster_station);

}  // namespace
}  // namespace emu3745::app
