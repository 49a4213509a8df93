#include "app/config/ncp_starter.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <filesystem>

#include "core/error.hpp"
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

std::string starting_3274(const Network& network, const Resource& pu) {
  std::vector<std::string> names;
  std::string format = pu.operand("SSCPFM");
  std::string left_out;
  for (const Resource* lu : network.children(pu)) {
    if (lu->lu.dummy) continue;
    const std::size_t place = lu->lu.local_address - sna::PhysicalUnit::first_lu;
    if (place >= sna::PhysicalUnit::most_lus) {
      left_out += fmt::format("        # A 3274 has no LOCADDR={} for {}.\n", lu->lu.local_address,
                              lu->name);
      continue;
    }
    if (names.empty()) format = lu->operand("SSCPFM");
    names.resize(std::max(names.size(), place + 1), "{type: display}");
    names[place] = in_quotes(lu->name);
  }
  const std::string lus =
      names.empty()
          ? std::to_string(std::clamp<int>(pu.station.max_lus, 4, sna::PhysicalUnit::most_lus))
          : fmt::format("[{}]", fmt::join(names, ", "));
  return fmt::format("{}        - {{name: {}, address: {:02X}, listen: {},{} lus: {}}}\n", left_out,
                     in_quotes(pu.name), pu.station.address, tn3270_ports + network.subarea,
                     format == "USS3270" ? " sscpfm: uss3270," : "", lus);
}

std::string starting_3767(const Network& network, const Resource& pu) {
  return fmt::format("        - {{name: {}, address: {:02X}, listen: {}, type: 3767}}\n",
                     in_quotes(pu.name), pu.station.address, typewriter_ports + network.subarea);
}

std::string trunk_toward_host(const Network& network) {
  return fmt::format("    attach: {{type: tcp, call: {}}}\n", trunk_ports + network.subarea);
}

std::string starting_attachment(const Network& network, const Resource& link) {
  std::string stations;
  for (const Resource* pu : network.children(link)) {
    if (pu->kind != Kind::station) continue;
    if (pu->station.toward_host) return trunk_toward_host(network);
    if (pu->station.pu_type == generation::ncp_pu_type) {
      return fmt::format("    attach: {{type: tcp, listen: {}}}\n",
                         trunk_ports + pu->station.subarea);
    }
    stations +=
        pu->station.pu_type == 1 ? starting_3767(network, *pu) : starting_3274(network, *pu);
  }
  return stations.empty() ? "" : "    attach:\n      type: 3274\n      stations:\n" + stations;
}

std::string starting_channel(const Network& network) {
  const std::string address = network.resources.front().operand("CUADDR", "660");
  return fmt::format(
      "# For Hercules: {0:0>4} 3745 port=3745\n"
      "channel_adapters:\n"
      "  - number: 1\n"
      "    interfaces:\n"
      "      - address: {0:0>4}\n"
      "        host: {{type: hercules, listen: 3745}}\n\n",
      address);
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

std::string starting_configuration(const NcpGeneration& ncp, const std::string& path) {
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
    section += fmt::format("  host_trunk: {}\n", trunk->line.number);
  }
  return fmt::format(
      "# The open NCP {}, subarea {}. A terminal is `x3270 LU@127.0.0.1:{}`.\nmodel: "
      "3745\n\n{}{}{}{}",
      network.name, network.subarea, tn3270_ports + network.subarea,
      network.remote ? "" : starting_channel(network),
      lines.empty() ? "" : "lines:\n" + lines + "\n", section,
      cables.empty() ? "" : "  lines:\n" + cables);
}

}  // namespace emu3745::app
