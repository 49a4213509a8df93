#include "app/config/ncp_starter.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <filesystem>
#include <set>
#include <utility>

#include "core/error.hpp"
#include "sna/sdlc/exchange.hpp"
#include "sna/station/physical_unit.hpp"

namespace emu3745::app {
namespace {

using generation::Kind;
using generation::Network;
using generation::Resource;

// The subarea is added to each, so that the controllers of one network can run side by side. A
// trunk's is that of its remote end.
constexpr int tn3270_ports = 32'000;
constexpr int typewriter_ports = 31'000;
constexpr int trunk_ports = 30'000;
constexpr int default_lus = 4;

std::string in_quotes(std::string_view text) {
  std::string quoted = "'";
  for (const char character : text) quoted.append(character == '\'' ? 2 : 1, character);
  return quoted + "'";
}

std::string as_seen_from(const std::string& path, const std::string& target) {
  namespace fs = std::filesystem;
  std::error_code error;
  const fs::path relative = fs::proximate(target, fs::absolute(path, error).parent_path(), error);
  const bool near = !error && !relative.string().starts_with("../..");
  return in_quotes((near ? relative : fs::absolute(target, error)).string());
}

/// The keys of a 3274's LUs. Any that it cannot have are added to `comments`.
std::string keys_of_lus(const Resource& pu, const std::vector<const Resource*>& lus,
                        std::string& comments) {
  std::map<std::size_t, const Resource*> by_address;
  for (const Resource* lu : lus) {
    if (lu->lu.dummy) continue;
    const std::size_t place = lu->lu.local_address - sna::PhysicalUnit::first_lu;
    if (place < sna::PhysicalUnit::most_lus) {
      by_address[lu->lu.local_address] = lu;
    } else {
      comments +=
          fmt::format("  # A 3274 has no LOCADDR={} for {}.", lu->lu.local_address, lu->name);
    }
  }
  std::vector<std::string> entries;
  std::size_t next = sna::PhysicalUnit::first_lu;
  for (const auto& [address, lu] : by_address) {
    const std::string name = in_quotes(lu->name);
    entries.push_back(std::exchange(next, address + 1) == address
                          ? name
                          : fmt::format("{{name: {}, local_address: {}}}", name, address));
  }
  const Resource& first = by_address.empty() ? pu : *by_address.begin()->second;
  return fmt::format("{}lus: {}", first.operand("SSCPFM") == "USS3270" ? "sscpfm: uss3270, " : "",
                     entries.empty() ? std::to_string(default_lus)
                                     : fmt::format("[{}]", fmt::join(entries, ", ")));
}

/// An element of `stations`, with `keys` among its own.
std::string starting_station(const Network& network, const Resource& pu,
                             const std::vector<const Resource*>& lus,
                             const std::string& keys = "") {
  const bool is_3767 = pu.station.pu_type == 1;
  std::string comments =
      is_3767 && std::ranges::count_if(lus, [](auto* lu) { return !lu->lu.dummy; }) > 1
          ? "  # A 3767 serves one LU."
          : "";
  const std::string lu_keys = is_3767 ? "" : ", " + keys_of_lus(pu, lus, comments);
  return fmt::format("- {{type: {}, name: {}, address: {:02X}, {}listen: {}{}}}{}\n",
                     is_3767 ? 3767 : 3274, in_quotes(pu.name), pu.station.address, keys,
                     (is_3767 ? typewriter_ports : tn3270_ports) + network.subarea, lu_keys,
                     comments);
}

bool has_switched_line(const Network& network, bool generation::LinkSettings::*direction) {
  return std::ranges::any_of(network.resources, [direction](const Resource& each) {
    return each.kind == Kind::link && each.link.switched && each.link.*direction;
  });
}

bool has_usual_callers(const Network& network, const StartingShare& share) {
  return share.switched_stations.empty() &&
         has_switched_line(network, &generation::LinkSettings::calls_in);
}

/// The first DIALNO of the station that no other has taken, or nothing.
std::string free_number(const generation::SwitchedStation& station, std::set<std::string>& taken) {
  for (const generation::Operands& path : station.paths) {
    const auto number = path.find("DIALNO");
    std::string digits =
        number == path.end() ? "" : sna::sdlc::dialled_digits(number->second.value);
    if (!digits.empty() && taken.insert(digits).second) return digits;
  }
  return "";
}

std::string starting_switched_stations(const Network& network, const StartingShare& share) {
  const std::string exchange = fmt::format("exchange: {}, ", in_quotes(network.name));
  if (has_usual_callers(network, share)) {
    return fmt::format(
        "# A client's call bears the node_id, which must be the IDBLK and IDNUM of a switched PU.\n"
        "stations:\n"
        "  - {{type: 3274, name: DIAL3274, {0}node_id: 01700017, listen: {1}, "
        "lus: [{{name: DIALLU, local_address: any}}]}}\n"
        "  - {{type: 3767, name: DIAL3767, {0}node_id: 01700017, listen: {2}}}\n\n",
        exchange, tn3270_ports + network.subarea, typewriter_ports + network.subarea);
  }
  std::string text;
  std::set<std::string> numbers;
  for (const generation::SwitchedStation& station : share.switched_stations) {
    std::string keys = exchange;
    if (station.node_id) keys += fmt::format("node_id: {:08X}, ", *station.node_id);
    if (const std::string number = free_number(station, numbers); !number.empty()) {
      keys += fmt::format("number: '{}', ", number);
      if (!has_switched_line(network, &generation::LinkSettings::calls_in))
        keys += "calls: never, ";
    }
    std::vector<const Resource*> lus;
    lus.reserve(station.lus.size());
    for (const Resource& lu : station.lus) lus.push_back(&lu);
    text += "  " + starting_station(network, station.pu, lus, keys);
  }
  return text.empty() ? "" : "stations:\n" + text + "\n";
}

std::string trunk_toward_host(const Network& network) {
  return fmt::format("    attach: {{type: tcp, call: {}}}\n", trunk_ports + network.subarea);
}

std::string starting_attachment(const Network& network, const Resource& link) {
  if (link.link.switched) {
    return fmt::format("    attach: {{type: exchange, name: {}{}}}\n", in_quotes(network.name),
                       link.link.calls_in ? "" : ", takes_calls: false");
  }
  std::string stations;
  for (const Resource* pu : network.children(link)) {
    if (pu->kind != Kind::station) continue;
    if (pu->station.toward_host || link.link.secondary) return trunk_toward_host(network);
    if (pu->station.pu_type == generation::ncp_pu_type) {
      return fmt::format("    attach: {{type: tcp, listen: {}}}\n",
                         trunk_ports + pu->station.subarea);
    }
    stations += "        " + starting_station(network, *pu, network.children(*pu));
  }
  return stations.empty() ? "" : "    attach:\n      type: 3274\n      stations:\n" + stations;
}

std::string channel_address_of(const Network& network) {
  return fmt::format("{:0>4}", network.resources.front().operand("CUADDR", "660"));
}

std::string starting_channel(const Network& network, const StartingShare& share) {
  return fmt::format(
      "# For Hercules: {}\n"
      "channel_adapters:\n"
      "  - number: 1\n"
      "    interfaces:\n"
      "      - address: {}\n"
      "        host: {{type: hercules, listen: {}}}\n\n",
      hercules_statement(network, share), channel_address_of(network), share.hercules_port);
}

}  // namespace

generation::Cabling starting_cabling(const Network& network) {
  generation::Cabling cabling;
  int next = 0;
  for (const Resource& resource : network.resources) {
    if (resource.kind == Kind::link) cabling.lines[resource.name].number = next++;
  }
  const auto toward_host = [](const Resource& each) { return each.station.toward_host; };
  if (network.remote && std::ranges::none_of(network.resources, toward_host)) {
    cabling.host_trunk = {.line = {.number = next++}};
  }
  if (next > machine::most_scanner_lines) {
    throw Error(
        fmt::format("{}: {} lines do not fit the scanners' {}; cable them in a configuration",
                    network.file, next, machine::most_scanner_lines));
  }
  return cabling;
}

std::string starting_configuration(const NcpGeneration& ncp, const std::string& path,
                                   const StartingShare& share) {
  const Network& network = ncp.network;
  const generation::Cabling cabling = starting_cabling(network);
  std::string lines;
  std::string cables;
  for (const Resource& link : network.resources) {
    if (link.kind != Kind::link) continue;
    const int number = cabling.lines.at(link.name).number;
    lines += fmt::format("  - line: {}  # {}\n    paced: false\n{}", number, link.name,
                         starting_attachment(network, link));
    cables += fmt::format("    {}: {}\n", in_quotes(link.name), number);
  }
  std::string section = fmt::format("ncp:\n  source: {}\n", as_seen_from(path, ncp.source));
  if (!ncp.addresses.empty()) {
    section += fmt::format("  addresses: {}\n", as_seen_from(path, ncp.addresses));
  }
  if (const auto& trunk = cabling.host_trunk) {
    lines += fmt::format("  - line: {}  # Toward the host\n    paced: false\n{}",
                         trunk->line.number, trunk_toward_host(network));
    section += share.trunk_address ? fmt::format("  host_trunk: {{line: {}, address: {:02X}}}\n",
                                                 trunk->line.number, *share.trunk_address)
                                   : fmt::format("  host_trunk: {}\n", trunk->line.number);
  }
  return fmt::format(
      "# The open NCP {}, subarea {}. A terminal is `x3270 LU@127.0.0.1:{}`.\nmodel: "
      "3745\n\n{}{}{}{}{}",
      network.name, network.subarea, tn3270_ports + network.subarea,
      network.remote ? "" : starting_channel(network, share),
      lines.empty() ? "" : "lines:\n" + lines + "\n", starting_switched_stations(network, share),
      section, cables.empty() ? "" : "  lines:\n" + cables);
}

std::string hercules_statement(const Network& network, const StartingShare& share) {
  return fmt::format("{} 3745 port={}", channel_address_of(network), share.hercules_port);
}

std::vector<std::string> starting_terminal_ports(const Network& network,
                                                 const StartingShare& share) {
  std::set<int> types;
  if (has_usual_callers(network, share)) types = {1, 2};
  for (const auto& station : share.switched_stations) types.insert(station.pu.station.pu_type);
  for (const Resource& each : network.resources) {
    if (each.kind == Kind::station && !network.resources[each.parent].link.switched) {
      types.insert(each.station.pu_type);
    }
  }
  std::vector<std::string> ports;
  if (types.contains(2))
    ports.push_back(fmt::format("TN3270 on {}", tn3270_ports + network.subarea));
  if (types.contains(1))
    ports.push_back(fmt::format("telnet on {}", typewriter_ports + network.subarea));
  return ports;
}

}  // namespace emu3745::app
