#include "sna/host/ncp_network.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "core/error.hpp"
#include "sna/host/leased_station.hpp"
#include "sna/piu/codes.hpp"

namespace emu3745::sna {
namespace {

constexpr Byte attention_delay_vector = 0x05;
// What an NCP sends when it has shut its network down by itself.
constexpr RequestCode network_shutdown_complete = 0x07;
constexpr int address_bits = 16;

// An LU's element address is its PU's plus its local address: the generation makes a dummy LU for
// each local address that the source skips.
NetworkPlan plan_of_links(const LinkPlan& links, Halfword address) {
  NcpPlan ncp{.address = address};
  Halfword element = 1;
  for (const std::vector<std::size_t>& lu_counts : links) {
    LinePlan line{fmt::format("link {}", ncp.lines.size() + 1), element++};
    for (const std::size_t lu_count : lu_counts) {
      StationPlan station{fmt::format("{} PU {}", line.name, line.stations.size() + 1), element};
      station.lus = HostStation::numbered_lus(station.name, lu_count);
      for (LuPlan& lu : station.lus) element = lu.element = station.element + lu.local_address;
      ++element;
      line.stations.push_back(std::move(station));
    }
    ncp.lines.push_back(std::move(line));
  }
  return {std::move(ncp)};
}

bool is_announcement(const Piu& piu) {
  return piu.is_request(rh::nc, request::init_complete) ||
         piu.is_request(rh::nc, network_shutdown_complete);
}

}  // namespace

NcpNetwork::NcpNetwork(ChannelDriver& channel, NcpOptions options, Application& application,
                       const HostEvents& events)
    : options_(std::move(options)),
      plan_(options_.plan ? *options_.plan : plan_of_links(options_.links, options_.address)),
      element_bits_(address_bits - static_cast<int>(std::bit_width(
                                       static_cast<unsigned>(options_.highest_subarea)))),
      channel_(channel, options_.channel,
               {.piu = [this](Piu piu) { receive(std::move(piu)); },
                .failure = [this](const std::string& cause) { fail(cause); },
                .monitor = options_.monitor}),
      sscp_{.scheduler = channel.scheduler(),
            .application = application,
            .events = events,
            .channel = channel_,
            .stations = stations(),
            .address = static_cast<Halfword>(options_.host_subarea << element_bits_),
            .date_and_time = options_.date_and_time,
            .shutting_down = [this] { return shutting_down() || stopped(); }},
      remotes_(1U << (address_bits - element_bits_)),
      initialization_timer_(channel.scheduler(), [this] {
        if (options_.state == ProgramState::running) return activate_ncp();
        fail("it did not report that its initialization is complete");
      }) {
  initialization_timer_.start(options_.state == ProgramState::running ? draining_time
                                                                      : Requests::limit);
  for (const RemotePlan& remote : plan_.remotes) {
    remotes_[remote.ncp.address >> element_bits_].plan = &remote;
  }
  NcpNode& local = nodes_.emplace_back(sscp_, plan_.local);
  // A remote in slowdown holds its trunk back, and so only the traffic that is meant for it.
  local.on_slowdown([this](bool on) { channel_.set_slowdown(on); });
  add_stations(local);
  for (const SwitchedPlan& station : plan_.switched) switched_.emplace_back(sscp_, station);
}

void NcpNetwork::add_stations(NcpNode& ncp) {
  for (const LinePlan& line : ncp.plan().lines) {
    for (const StationPlan& station : line.stations) {
      if (station.subarea != 0) {
        add_trunk(ncp, line, station);
      } else if (line.switched) {
        ncp.add(line, station.name, {station.element},
                std::make_unique<SwitchedPort>(ncp, line, switched_));
      } else {
        ncp.add(line, station.name, {station.element},
                std::make_unique<LeasedStation>(ncp, station));
      }
    }
  }
}

void NcpNetwork::add_trunk(NcpNode& ncp, const LinePlan& line, const StationPlan& station) {
  Remote& remote = remotes_.at(station.subarea);
  if (&ncp != &nodes_.front() || remote.plan == nullptr || remote.node != nullptr) return;
  const NcpChannel::Options& host = options_.channel;
  const std::size_t longest_ru = host.units * host.unit_size - host.pad - Th().size() - rh::size;
  remote.node = &nodes_.emplace_back(sscp_, remote.plan->ncp);
  auto trunk = std::make_unique<Trunk>(ncp, line, station, *remote.node, *remote.plan, longest_ru);
  remote.trunk = trunk.get();
  const Halfword by_address = remote.plan->ncp.address - ncp.plan().address;
  ncp.add(line, station.name, {station.element, by_address}, std::move(trunk));
  add_stations(*remote.node);
}

SwitchedStation& NcpNetwork::switched(const std::string& name) {
  for (SwitchedStation& station : switched_) {
    if (station.plan.name == name) return station;
  }
  throw Error("no switched major node has a PU named " + name);
}

void NcpNetwork::call(const std::string& station) {
  switched(station).wanted = true;
  for (NcpNode& node : nodes_) node.resume_later();
}

void NcpNetwork::hang_up(const std::string& station) {
  SwitchedStation& found = switched(station);
  found.wanted = false;
  if (found.port != nullptr) found.port->hang_up();
}

Trunk& NcpNetwork::trunk_to(const std::string& remote) {
  for (const Remote& each : remotes_) {
    if (each.trunk != nullptr && each.plan->ncp.name == remote) return *each.trunk;
  }
  throw Error("no trunk leads to a remote named " + remote);
}

void NcpNetwork::receive(Piu piu) {
  if (stopped()) return;
  if (const Remote& remote = remotes_[piu.th.origin >> element_bits_]; remote.node != nullptr) {
    if (!is_announcement(piu)) return remote.node->receive(std::move(piu));
    if (remote.node->active() && !shutting_down()) remote.trunk->on_restart();
  } else if (is_announcement(piu)) {
    take_announcement(piu);
  } else if (!initialization_timer_.running()) {
    nodes_.front().receive(std::move(piu));
  }
}

void NcpNetwork::take_announcement(const Piu& piu) {
  const bool initialized = piu.request_code() == request::init_complete;
  if (came_up_) {
    if (piu.th.origin != plan_.local.address) return;
    return fail(initialized ? "it has been loaded anew" : "it has shut its network down");
  }
  if (!initialized || !initialization_timer_.running()) return;
  if (options_.plan && piu.th.origin != plan_.local.address) {
    return fail(fmt::format("its address is X'{:04X}', but by the deck it is X'{:04X}'",
                            piu.th.origin, plan_.local.address));
  }
  plan_.local.address = piu.th.origin;
  activate_ncp();
}

void NcpNetwork::activate_ncp() {
  initialization_timer_.cancel();
  std::vector<Bytes> vectors;
  if (const std::optional<Halfword> delay = options_.attention_delay) {
    vectors.push_back({attention_delay_vector, high_byte(*delay), low_byte(*delay)});
  }
  const Activation type =
      options_.state == ProgramState::running ? Activation::erp : Activation::cold;
  nodes_.front().activate(type, vectors, [this](bool succeeded) {
    came_up_ = succeeded;
    if (!succeeded) stop();
  });
}

void NcpNetwork::release_before(std::size_t place) {
  if (place == 0) return stop();
  nodes_[place - 1].release([this, place] { release_before(place - 1); });
}

void NcpNetwork::fail(const std::string& cause) {
  if (stopped()) return;
  sscp_.events.failure(plan_.local.name + ": " + cause);
  initialization_timer_.cancel();
  stop();
}

}  // namespace emu3745::sna
