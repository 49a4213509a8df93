#include "app/host/deck_plan.hpp"

#include <algorithm>

#include "toolchain/generation/operands.hpp"

namespace emu3745::app {
namespace {

class PlanReader {
 public:
  using Resource = generation::Resource;
  using Values = generation::Values;

  PlanReader(const std::string& file, Inactive inactive) : report_(file), inactive_(inactive) {}

  sna::NcpPlan read(const generation::Network& network, const generation::Cabling* cabling) {
    using generation::Kind;
    sna::NcpPlan plan{.name = network.name, .address = network.address_of_subarea(network.subarea)};
    std::vector<std::vector<const Resource*>> children(network.resources.size());
    for (const Resource& resource : network.resources) {
      if (resource.kind == Kind::pool_lu) plan.pool.push_back(*resource.address - plan.address);
      if (resource.kind == Kind::unused || resource.lu.dummy || !resource.address) continue;
      if (is_wanted(resource)) children[resource.parent].push_back(&resource);
    }
    const auto below = [&](const Resource* resource) -> auto& {
      return children[network.place_of(*resource)];
    };
    const auto toward_host = [](const Resource* each) { return each->station.toward_host; };
    for (const Resource* link : children.front()) {
      if (link->kind != Kind::link || std::ranges::any_of(below(link), toward_host)) continue;
      if (cabling != nullptr && !cabling->lines.contains(link->name)) continue;
      sna::LinePlan& line = plan.lines.emplace_back(read_line(*link));
      line.element = *link->address - plan.address;
      for (const Resource* pu : below(link)) {
        sna::StationPlan& station = line.stations.emplace_back(sna::StationPlan{
            .name = pu->name, .most_lus = pu->station.max_lus, .subarea = pu->station.subarea});
        station.element = *pu->address - plan.address;
        for (const Resource* lu : below(pu)) {
          station.lus.emplace_back(read_lu(*lu)).element = *lu->address - plan.address;
        }
      }
    }
    report_.stop_at_mistakes();
    return plan;
  }

  std::vector<sna::SwitchedPlan> read(const generation::SwitchedNode& node) {
    std::vector<sna::SwitchedPlan> plans;
    for (const generation::SwitchedStation& station : node.stations) {
      if (is_wanted(station.pu)) plans.push_back(read_switched(station));
    }
    report_.stop_at_mistakes();
    return plans;
  }

 private:
  static constexpr unsigned default_vpacing = 2;
  static constexpr unsigned widest_window_in_bind = 63;
  static constexpr std::size_t longest_number = 32;

  bool is_wanted(const Resource& resource) {
    return inactive_ == Inactive::activated ||
           Values(resource.operands, report_).choice("ISTATUS", "ACTIVE INACTIVE") != "INACTIVE";
  }

  sna::LinePlan read_line(const Resource& link) {
    const bool answers = Values(link.operands, report_).choice("ANSWER", "ON OFF") != "OFF";
    return {.name = link.name,
            .group = link.group,
            .switched = link.link.switched,
            .answers = link.link.calls_in && answers,
            .calls = link.link.calls_out};
  }

  sna::LuPlan read_lu(const Resource& lu) {
    const unsigned window =
        Values(lu.operands, report_).number("VPACING", 0, 255).value_or(default_vpacing);
    return {.name = lu.name,
            .local_address = lu.lu.local_address,
            .window = std::min(window, widest_window_in_bind),
            .pacing_count = lu.lu.pacing_count,
            .pacing_request = lu.lu.pacing_request,
            .batch = lu.lu.batch};
  }

  sna::SwitchedPlan read_switched(const generation::SwitchedStation& station) {
    const generation::StationSettings& settings = station.pu.station;
    if (!station.node_id) {
      report_.mistake(station.pu.line, station.pu.name + " needs IDBLK and IDNUM to be known by");
    }
    sna::SwitchedPlan plan{
        .name = station.pu.name,
        .pu_type = settings.pu_type,
        .node_id = station.node_id.value_or(0),
        .address = settings.address,
        .window = settings.window,
        .pass_limit = settings.pass_limit,
        .max_data = settings.max_data,
        .disconnects = Values(station.pu.operands, report_).text("DISCNT") == "YES"};
    for (const Resource& lu : station.lus) {
      if (is_wanted(lu)) plan.lus.push_back(read_lu(lu));
    }
    for (const generation::Operands& operands : station.paths) {
      const Values values(operands, report_);
      sna::DialPath path{values.text("DIALNO"), values.text("GRPNM")};
      std::erase(path.number, '\'');
      if (path.number.size() > longest_number) values.refuse("DIALNO", "it has 32 digits at most");
      path.redials = values.number("REDIAL", 0, 254).value_or(path.redials);
      if (!path.number.empty() && values.yes("USE").value_or(true)) plan.paths.push_back(path);
    }
    return plan;
  }

  generation::Report report_;
  Inactive inactive_;
};

std::size_t count_leased_lus(const sna::NcpPlan& plan) {
  std::size_t count = 0;
  for (const sna::LinePlan& line : plan.lines) {
    for (const sna::StationPlan& station : line.stations) count += station.lus.size();
  }
  return count;
}

}  // namespace

sna::NcpPlan plan_of(const generation::Network& network, const generation::Cabling* cabling,
                     Inactive inactive) {
  return PlanReader(network.file, inactive).read(network, cabling);
}

std::vector<sna::SwitchedPlan> plan_of(const generation::SwitchedNode& node,
                                       const std::string& file, Inactive inactive) {
  return PlanReader(file, inactive).read(node);
}

sna::RemotePlan remote_plan_of(const generation::Network& network,
                               const generation::Cabling& cabling, Inactive inactive) {
  toolchain::Image image = generation::generate(network, cabling);
  return {plan_of(network, &cabling, inactive), {{std::move(image.bytes), image.entry}}};
}

sna::NcpOptions host_options_of(const generation::Network& network,
                                const generation::Cabling* cabling, Inactive inactive) {
  const generation::HostSettings& host = network.host;
  return {.highest_subarea = (1 << network.subarea_bits) - 1,
          .channel = {host.unit_size, host.units, host.pad},
          .plan = sna::NetworkPlan{plan_of(network, cabling, inactive)},
          .host_subarea = host.subarea};
}

std::size_t count_lus(const sna::NetworkPlan& plan) {
  std::size_t count = count_leased_lus(plan.local);
  for (const sna::RemotePlan& remote : plan.remotes) count += count_leased_lus(remote.ncp);
  for (const sna::SwitchedPlan& station : plan.switched) count += station.lus.size();
  return count;
}

}  // namespace emu3745::app
