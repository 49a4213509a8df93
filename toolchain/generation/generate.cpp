#include "toolchain/generation/generate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <tuple>

#include "core/ebcdic.hpp"
#include "core/error.hpp"
#include "core/text.hpp"
#include "programs/programs.hpp"

namespace emu3745::generation {
namespace {

/// A symbol of programs/include/generation.asm, which the NCP copies.
Fullword layout(std::string_view name) {
  static const auto symbols = [] {
    std::map<std::string, Fullword, std::less<>> all;
    for (const programs::Symbol& symbol : programs::find("ncp").symbols) {
      all[lower_case(symbol.name)] = symbol.value;
    }
    return all;
  }();
  const auto found = symbols.find(name);
  return found != symbols.end() ? found->second : programs::find("ncp").symbol(name);
}

/// Up to the next fullword, where the table begins.
Bytes program_text() {
  Bytes text = to_bytes(programs::find("ncp").bytes);
  text.resize((text.size() + 3) & ~std::size_t{3});
  return text;
}

/// The header or an entry, filled by the names of its fields.
class Block {
 public:
  explicit Block(std::string_view length) : bytes_(layout(length)) {}

  void byte(std::string_view field, Byte value) { bytes_[layout(field)] = value; }
  void halfword(std::string_view field, Halfword value) {
    put_halfword(bytes_, layout(field), value);
  }
  void flag(std::string_view field, std::string_view mask, bool on) {
    if (on) bytes_[layout(field)] |= layout(mask);
  }
  void string(std::string_view field, ByteView value) {
    std::ranges::copy(value, &bytes_[layout(field)]);
  }
  const Bytes& bytes() const { return bytes_; }

 private:
  Bytes bytes_;
};

class TableWriter {
 public:
  TableWriter(Network network, Cabling cabling)
      : network_(std::move(network)), cabling_(std::move(cabling)) {
    if (cabling_.host_trunk) add_host_trunk(*cabling_.host_trunk);
    check_lines();
    check_stations();
    check_room();
    check_reserve();
  }

  Bytes table() const {
    Bytes bytes = header().bytes();
    for (const Resource& resource : network_.resources) append(bytes, entry(resource).bytes());
    return bytes;
  }

 private:
  void add_host_trunk(const HostTrunk& trunk) {
    if (!network_.remote) {
      throw Error(fmt::format("{} is not a remote (TYPGEN=NCP-R), so its host is on the channel",
                              network_.name));
    }
    // No deck can have these names.
    Resource link{.name = "the trunk to the host", .kind = Kind::link};
    Resource station{.name = "the NCP toward the host",
                     .kind = Kind::station,
                     .parent = network_.resources.size(),
                     .station = {.pu_type = ncp_pu_type, .toward_host = true}};
    link.link = {
        .secondary = true, .own_address = station.station.address, .largest = longest_frame};
    cabling_.lines[link.name] = trunk.line;
    if (trunk.line.on_lan()) cabling_.stations[station.name] = trunk.station;
    network_.resources.push_back(link);
    network_.resources.push_back(station);
  }

  const Resource& named(const std::string& name, Kind kind, std::string_view statement) const {
    const auto found = std::ranges::find(network_.resources, name, &Resource::name);
    if (found == network_.resources.end() || found->kind != kind) {
      throw Error(fmt::format("{} has no {} named {}", network_.file, statement, name));
    }
    return *found;
  }

  const LineCable* cable_of(const Resource& link) const {
    const auto found = cabling_.lines.find(link.name);
    return found == cabling_.lines.end() ? nullptr : &found->second;
  }

  bool is_secondary(const Resource& link) const {
    const LineCable* cable = cable_of(link);
    return cable != nullptr ? cable->secondary.value_or(link.link.secondary) : link.link.secondary;
  }

  void check_lines() const {
    std::map<int, std::string> users;
    for (const auto& [name, cable] : cabling_.lines) {
      const auto stations = network_.children(named(name, Kind::link, "SDLC LINE"));
      const bool trunk = stations.size() == 1 && stations[0]->station.pu_type == ncp_pu_type;
      if (!trunk && (cable.secondary || cable.address)) {
        throw Error(name + " is not a trunk to one other NCP, so neither end is its secondary");
      }
      const std::string& first = users.try_emplace(cable.number, name).first->second;
      if (first == name) continue;
      if (!cable.on_lan()) {
        throw Error(fmt::format("{} and {} are both cabled to line {}", first, name, cable.number));
      }
      if (cabling_.lines.at(first).mac != cable.mac) {
        throw Error(fmt::format("{} and {} share port {}, which has one MAC address", first, name,
                                cable.number));
      }
    }
  }

  void check_stations() const {
    std::map<std::tuple<int, Byte, MacAddress, Byte>, std::string> users;
    for (const auto& [name, station] : cabling_.stations) {
      const Resource& link = network_.resources[named(name, Kind::station, "PU or INNODE").parent];
      const LineCable* cable = cable_of(link);
      if (cable == nullptr || !cable->on_lan()) {
        throw Error(fmt::format("{} is on {}, which is not cabled to a LAN", name, link.name));
      }
      if (station.mac == MacAddress{}) continue;
      const std::string& first =
          users.try_emplace({cable->number, cable->sap, station.mac, station.sap}, name)
              .first->second;
      if (first != name) {
        throw Error(fmt::format("{} and {} have the same MAC address and SAP", first, name));
      }
    }
  }

  void check_room() const {
    std::size_t room = 0;
    for (const Resource& resource : network_.resources) {
      room += layout("entry_cost");
      if (resource.kind == Kind::link) room += layout("link_cost");
      if (resource.kind == Kind::station) room += layout("station_cost");
      if (resource.kind == Kind::lu || resource.kind == Kind::pool_lu) room += layout("lu_cost");
    }
    const std::size_t text = program_text().size() + layout("gen_header_length") +
                             network_.resources.size() * layout("gen_entry_length");
    for (const auto& [needed, limit] :
         {std::pair(room, layout("resource_room")), std::pair(text, layout("text_limit"))}) {
      if (needed <= limit) continue;
      throw Error(
          fmt::format("{}: {} resources are too many: they take {} bytes where the NCP has {}",
                      network_.file, network_.resources.size(), needed, limit));
    }
  }

  void check_reserve() const {
    std::size_t needed = 0;
    for (const Resource& resource : network_.resources) {
      if (resource.kind == Kind::link) needed += layout("link_reserve");
      if (resource.kind == Kind::station) needed += layout("station_reserve");
    }
    const std::size_t limit = layout(network_.remote ? "remote_reserve_room" : "reserve_room");
    if (needed <= limit) return;
    throw Error(fmt::format(
        "{}: the lines and stations are too many: they keep {} buffers back where the NCP has {}",
        network_.file, needed, limit));
  }

  Block header() const {
    const HostSettings& host = network_.host;
    Block block("gen_header_length");
    block.byte("gen_version", layout("generation_version"));
    block.flag("gen_flags", "gen_remote", network_.remote);
    block.flag("gen_flags", "gen_status_modifier", host.status_modifier);
    block.halfword("gen_elements", network_.elements);
    block.halfword("gen_entries", network_.resources.size());
    block.halfword("gen_address", network_.address_of_subarea(network_.subarea));
    block.halfword("gen_element_mask", network_.element_mask());
    block.halfword("gen_unit_size", host.unit_size);
    block.byte("gen_units", host.units);
    block.byte("gen_pad", host.pad);
    block.halfword("gen_attention_delay", cabling_.attention_delay.value_or(host.attention_delay));
    block.halfword("gen_attention_timeout", host.attention_timeout);
    block.byte("gen_slowdown_percent", network_.slowdown_percent);
    block.string("gen_name", to_ebcdic(fmt::format("{:8}", network_.name)));
    block.halfword("gen_enable_timeout", network_.enable_timeout);
    block.halfword("gen_dial_timeout", network_.dial_timeout);
    block.halfword("gen_pool_limit", cabling_.pool_limit);
    block.halfword("gen_buffer_size", network_.buffer_size);
    return block;
  }

  Block entry(const Resource& resource) const {
    Block block("gen_entry_length");
    block.byte("gen_kind", layout(fmt::format("kind_{}", kind_name(resource.kind))));
    block.halfword("gen_parent", resource.parent);
    if (resource.kind == Kind::link) fill_link(block, resource);
    if (resource.kind == Kind::station) fill_station(block, resource);
    if (resource.kind == Kind::lu) fill_lu(block, resource.lu);
    return block;
  }

  /// The SDLC address of a station, or of whichever end of a trunk is the secondary.
  Byte sdlc_address(const Resource& station) const {
    const Resource& link = network_.resources[station.parent];
    const LineCable* cable = cable_of(link);
    if (cable != nullptr && cable->address) return *cable->address;
    const bool own = is_secondary(link) && link.link.own_address != 0;
    return own ? link.link.own_address : station.station.address;
  }

  void fill_link(Block& block, const Resource& resource) const {
    const LinkSettings& link = resource.link;
    const LineCable* cable = cable_of(resource);
    const Halfword not_cabled = layout("not_cabled");
    block.flag("gen_options", "link_duplex", link.duplex);
    block.flag("gen_options", "link_switched", link.switched);
    block.flag("gen_options", "link_secondary", is_secondary(resource));
    block.halfword("gen_line", cable != nullptr ? cable->number : not_cabled);
    block.byte("gen_reply_timeout", link.reply_timeout);
    block.byte("gen_poll_pause", link.poll_pause);
    block.byte("gen_retries", link.retries);
    // The links of a LAN share its buffers, so each takes all that the medium can carry.
    block.halfword("gen_largest",
                   cable != nullptr && cable->on_lan() ? longest_frame : link.largest);
    block.halfword("gen_autocall_line",
                   cable != nullptr ? cable->autocall.value_or(not_cabled) : not_cabled);
    if (cable != nullptr && cable->on_lan()) {
      block.byte("gen_own_address", cable->sap);
      block.string("gen_own_mac", cable->mac);
    } else if (is_secondary(resource)) {
      for (const Resource* station : network_.children(resource)) {
        block.byte("gen_own_address", sdlc_address(*station));
      }
    }
  }

  void fill_station(Block& block, const Resource& resource) const {
    const StationSettings& station = resource.station;
    block.flag("gen_options", "station_toward_host", station.toward_host);

    block.byte("gen_station_address", sdlc_address(resource));
    block.byte("gen_pu_type", station.pu_type);
    block.byte("gen_window", station.window);
    block.byte("gen_pass_limit", station.pass_limit);
    block.halfword("gen_max_data", station.max_data);
    block.byte("gen_max_lus", station.max_lus);
    block.byte("gen_retry_rounds", station.retry_rounds);
    block.halfword("gen_subarea_address", network_.address_of_subarea(station.subarea));
    block.halfword("gen_retry_pause", station.retry_pause);

    const Resource& link = network_.resources[resource.parent];
    const LineCable* cable = cable_of(link);
    if (cable == nullptr || !cable->on_lan()) return;
    const auto found = cabling_.stations.find(resource.name);
    const LanStation lan = found != cabling_.stations.end() ? found->second : LanStation{};
    block.byte("gen_station_address", lan.sap);
    block.string("gen_station_mac", lan.mac);
    block.flag("gen_options", "station_calls_us",
               lan.calls_us || lan.mac == MacAddress{} || is_secondary(link));
  }

  static void fill_lu(Block& block, const LuSettings& lu) {
    block.byte("gen_local_address", lu.local_address);
    block.byte("gen_pacing_count", lu.pacing_count);
    block.byte("gen_pacing_request", lu.pacing_request);
  }

  Network network_;
  Cabling cabling_;
};

}  // namespace

Bytes generation_table(const Network& network, const Cabling& cabling) {
  return TableWriter(network, cabling).table();
}

toolchain::Image generate(const Network& network, const Cabling& cabling) {
  toolchain::Image image{.entry = programs::find("ncp").entry, .bytes = program_text()};
  append(image.bytes, generation_table(network, cabling));
  return image;
}

}  // namespace emu3745::generation
