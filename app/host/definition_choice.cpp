#include "app/host/definition_choice.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "app/config/ncp.hpp"
#include "app/host/dump_choice.hpp"
#include "core/error.hpp"
#include "core/text.hpp"

namespace emu3745::app {
namespace {

const sna::RemotePlan& remote_named(const sna::NetworkPlan& plan, const std::string& name,
                                    std::string_view option) {
  for (const sna::RemotePlan& remote : plan.remotes) {
    if (remote.ncp.name == upper_case(name)) return remote;
  }
  throw Error(fmt::format("{} {}: no --remote has this NEWNAME", option, name));
}

bool any_line(const sna::NetworkPlan& plan, const std::function<bool(const sna::LinePlan&)>& test) {
  const auto has_one = [&](const sna::NcpPlan& ncp) {
    return std::ranges::any_of(ncp.lines, test);
  };
  return has_one(plan.local) || std::ranges::any_of(plan.remotes, has_one, &sna::RemotePlan::ncp);
}

}  // namespace

void DefinitionChoice::declare(Options& options) {
  options.add("--deck", deck_, "FILE", "The NCP's generation deck, if CONFIG has no section ncp");
  options.add("--addresses", addresses_, "FILE", "With --deck, a hand-made resource table");
  options.add("--switched", switched_, "FILE", "A switched major node");
  options.add("--remote", remotes_, "FILE", "A remote NCP's configuration (.yaml), or its deck");
  options.flag("--istatus", istatus_, "Leave what has ISTATUS=INACTIVE inactive");
  options.add("--call", calls_, "PU", "Dial this switched station, by its PATH statements");
  options.add("--load-remote", load_names_, "NAME", "Load this remote even if it has a program");
  options.add("--dump-remote", dump_orders_, "NAME=FILE", "Dump this remote before activating it");
}

std::optional<sna::NcpOptions> DefinitionChoice::read(const Config& config) {
  if (config.ncp && !deck_.empty()) throw Error("--deck: the section ncp already names the deck");
  if (deck_.empty() && !addresses_.empty()) throw Error("--addresses goes with --deck");
  if (!config.ncp && deck_.empty()) {
    if (istatus_ || !remotes_.empty() || !switched_.empty() || !calls_.empty() ||
        !load_names_.empty() || !dump_orders_.empty()) {
      throw Error("the host has no deck: give --deck, or a CONFIG with the section ncp");
    }
    return std::nullopt;
  }
  const generation::Network local =
      config.ncp ? config.ncp->network : generation::read_network(deck_, addresses_);
  if (local.remote) {
    throw Error(local.file + " is a remote's deck: give the local NCP, and this one as --remote");
  }
  if (config.ncp) remark_on_lines(*config.ncp);
  sna::NcpOptions options =
      host_options_of(local, config.ncp ? &config.ncp->cabling : nullptr, inactive());
  for (const std::string& path : remotes_) read_remote(path, local, *options.plan);
  for (const std::string& path : switched_) read_switched(path, *options.plan);
  check_trunks(*options.plan);
  read_orders(*options.plan);
  if (options.plan->switched.empty() && any_line(*options.plan, &sna::LinePlan::answers)) {
    remarks_.emplace_back("no --switched node has a station, so every caller is turned away");
  }
  return options;
}

void DefinitionChoice::remark_on_lines(const NcpGeneration& ncp) {
  for (const generation::Resource& resource : ncp.network.resources) {
    if (resource.kind != generation::Kind::link || ncp.cabling.lines.contains(resource.name)) {
      continue;
    }
    remarks_.push_back(resource.name + ": not cabled, so it is left inactive");
  }
}

void DefinitionChoice::read_remote(const std::string& path, const generation::Network& local,
                                   sna::NetworkPlan& plan) {
  std::shared_ptr<const NcpGeneration> ncp;
  if (path.ends_with(".yaml") || path.ends_with(".yml")) {
    ncp = load_config(path).ncp;
    if (!ncp) throw Error(path + " has no section ncp");
    remark_on_lines(*ncp);
  }
  const generation::Network network = ncp ? ncp->network : generation::read_network(path);
  if (!network.remote) throw Error(network.file + " is not a remote's deck (TYPGEN=NCP-R)");
  if (network.subarea_bits != local.subarea_bits) {
    throw Error(fmt::format("{} and {} differ in MAXSUBA", network.file, local.file));
  }
  sna::RemotePlan remote = ncp ? remote_plan_of(network, ncp->cabling, inactive())
                               : sna::RemotePlan{plan_of(network, nullptr, inactive())};
  const auto clashes = [&](const sna::NcpPlan& other) {
    return other.address == remote.ncp.address || other.name == remote.ncp.name;
  };
  if (clashes(plan.local) || std::ranges::any_of(plan.remotes, clashes, &sna::RemotePlan::ncp)) {
    throw Error(network.file + ": another NCP has the same SUBAREA or NEWNAME");
  }
  subareas_[network.subarea] = network.name;
  plan.remotes.push_back(std::move(remote));
}

void DefinitionChoice::read_switched(const std::string& path, sna::NetworkPlan& plan) const {
  const generation::SwitchedNode node =
      generation::read_switched_node(generation::read_cards(path), path);
  for (sna::SwitchedPlan& station : plan_of(node, path, inactive())) {
    for (const sna::SwitchedPlan& other : plan.switched) {
      if (other.name != station.name &&
          (other.node_id != station.node_id || other.pu_type != station.pu_type)) {
        continue;
      }
      throw Error(fmt::format("{}: {} has the name, or the PUTYPE, IDBLK and IDNUM, of {}", path,
                              station.name, other.name));
    }
    plan.switched.push_back(std::move(station));
  }
}

void DefinitionChoice::check_trunks(const sna::NetworkPlan& plan) {
  std::map<Byte, std::string> unreached = subareas_;
  for (const sna::LinePlan& line : plan.local.lines) {
    for (const sna::StationPlan& station : line.stations) {
      if (station.subarea == 0 || unreached.erase(station.subarea) != 0) continue;
      remarks_.push_back(fmt::format("{}: no --remote has subarea {}, so it is not contacted",
                                     station.name, station.subarea));
    }
  }
  if (unreached.empty()) return;
  const auto& [subarea, name] = *unreached.begin();
  throw Error(fmt::format("no active line of {} leads to {}, in subarea {}", plan.local.name, name,
                          subarea));
}

void DefinitionChoice::read_orders(const sna::NetworkPlan& plan) {
  for (std::string& name : calls_) {
    name = upper_case(name);
    const auto station = std::ranges::find(plan.switched, name, &sna::SwitchedPlan::name);
    if (station == plan.switched.end() || station->paths.empty()) {
      throw Error("--call " + name + ": no --switched node has such a PU with a PATH and a DIALNO");
    }
    const auto dials = [&](const sna::LinePlan& line) {
      return line.calls && std::ranges::any_of(station->paths, [&](const sna::DialPath& path) {
               return path.group.empty() || path.group == line.group;
             });
    };
    if (!any_line(plan, dials)) {
      throw Error("--call " + name + ": no active line of its GRPNM has CALL=OUT or INOUT");
    }
  }
  for (const std::string& name : load_names_) {
    const sna::RemotePlan& remote = remote_named(plan, name, "--load-remote");
    if (!remote.program) {
      throw Error("--load-remote " + name + ": give its configuration as --remote, not its deck");
    }
    loads_[remote.ncp.name] = *remote.program;
  }
  for (const std::string& order : dump_orders_) {
    const std::size_t sign = order.find('=');
    if (sign == std::string::npos || sign + 1 == order.size()) {
      throw Error("--dump-remote " + order + ": give NAME=FILE");
    }
    const std::string& name = remote_named(plan, order.substr(0, sign), "--dump-remote").ncp.name;
    if (!dumps_.try_emplace(name, order.substr(sign + 1), file_kind::dump).second) {
      throw Error("--dump-remote: " + name + " is given twice");
    }
  }
}

void DefinitionChoice::give_orders(sna::NcpNetwork& network, const sna::HostEvents& events) {
  for (const std::string& name : calls_) network.call(name);
  for (const auto& load : loads_) {
    network.trunk_to(load.first).load(load.second, [this, name = load.first] {
      loads_.erase(name);
    });
  }
  for (const auto& dump : dumps_) {
    network.trunk_to(dump.first).dump([this, &events, name = dump.first](const Bytes& storage) {
      const auto output = dumps_.extract(name);
      try {
        output.mapped().write(dump_file_of(storage));
        events.progress(name + ": dumped to " + output.mapped().path());
      } catch (const Error& error) {
        events.failure(name + ": " + error.what());
      }
    });
  }
}

}  // namespace emu3745::app
