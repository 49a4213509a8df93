#include "app/config/relay.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "app/config/station_link.hpp"
#include "programs/programs.hpp"
#include "sna/host/relay_protocol.hpp"

namespace emu3745::app {
namespace {

/// Makes the start-up blocks. Relay has nobody to tell if it refuses one, so all is checked here.
class JoinReader {
 public:
  explicit JoinReader(const machine::Description& description) : description_(description) {}

  void read(const ConfigNode& join) {
    const Halfword from = open(join.at("from"));
    const Halfword to = open(join.at("to"));
    append(blocks_, sna::relay::join_block(from, to).encode());
  }
  const Bytes& blocks() const { return blocks_; }

 private:
  static constexpr Halfword most_ports = 128;
  static constexpr Halfword largest_on_ethernet = 1496;
  static constexpr std::size_t longest_xid = 40;

  Halfword open(const ConfigNode& end) {
    if (ports_ == most_ports) end.fail(fmt::format("there can be {} joins", most_ports / 2));
    if (end.find("line").has_value() == end.find("port").has_value()) {
      end.fail("give either 'line', for an SDLC station, or 'port', for one on a LAN");
    }
    const sna::relay::Block block = end.find("line")
                                        ? sna::relay::open_block(ports_, read_sdlc(end))
                                        : sna::relay::open_block(ports_, read_llc(end));
    append(blocks_, block.encode());
    return ports_++;
  }

  template <class Parameters>
  static void read_timing(const ConfigNode& end, Parameters& parameters, unsigned widest_window) {
    if (const auto window = end.find("window"))
      parameters.window = window->decimal(1, widest_window);
    if (const auto retries = end.find("retries")) parameters.retries = retries->decimal(1, 255);
    if (const auto timeout = end.find("timeout")) {
      const auto tenths = timeout->duration() / 100ms;
      if (tenths < 1 || tenths > 255) timeout->fail("relay's timers run for 100ms to 25s");
      parameters.reply_tenths = tenths;
    }
  }

  void claim(const ConfigNode& end, std::string station) {
    if (!stations_.insert(std::move(station)).second) end.fail("this station is joined twice");
  }

  sna::relay::LineParameters read_sdlc(const ConfigNode& end) {
    sna::relay::LineParameters station;
    station.line = end.at("line").decimal(0, UINT16_MAX);
    if (std::ranges::count(description_.lines, station.line, &machine::LineDescription::number) ==
        0) {
      end.at("line").fail("this line is not among the 'lines'");
    }
    station.address = end.at("address").hex(0xFE);
    if (station.address == 0) end.at("address").fail("00 is no station's address");
    if (const auto duplex = end.find("duplex")) station.duplex = duplex->boolean();
    station.largest = largest_on_ethernet;
    read_timing(end, station, 7);
    claim(end, fmt::format("{} {}", station.line, station.address));
    return station;
  }

  sna::relay::LanParameters read_llc(const ConfigNode& end) {
    const int number = end.at("port").decimal(0, UINT16_MAX);
    const bool ring = std::ranges::count(description_.token_ring.tics, number,
                                         &machine::TicDescription::number) != 0;
    if (!ring && std::ranges::count(description_.ethernet.lines, number,
                                    &machine::EthernetLineDescription::number) == 0) {
      end.at("port").fail("this number is in neither 'token_ring' nor 'ethernet'");
    }
    const LanMedium medium = ring ? LanMedium::token_ring : LanMedium::ethernet;
    const sna::LinkAddresses addresses = read_link_addresses(end, medium);
    const MacAddress mac = read_adapter_mac(end.at("mac"), medium);
    if (mac != macs_.try_emplace(number, mac).first->second) {
      end.at("mac").fail(
          "the joins of one port share its address, and differ in 'sap' or 'remote_mac'");
    }
    const int first = ring ? sna::relay::first_tic_line : sna::relay::first_ethernet_line;
    sna::relay::LanParameters station{.medium = medium,
                                      .wait = !addresses.call,
                                      .unit = static_cast<Halfword>(number - first),
                                      .remote_sap = addresses.remote_sap,
                                      .local_sap = addresses.sap,
                                      .local = addresses.mac,
                                      .remote = addresses.remote_mac.value_or(MacAddress{})};
    if (const auto xid = end.find("xid")) {
      xid->blame([&] { station.our_xid = from_hex(xid->text()); });
      if (station.our_xid.size() > longest_xid) xid->fail("an XID has 40 bytes at most");
      station.xid = true;
    }
    read_timing(end, station, 127);
    if (addresses.remote_mac) {
      claim(end, fmt::format("{} {} {} {}", number, to_hex(station.remote), station.local_sap,
                             station.remote_sap));
    }
    return station;
  }

  const machine::Description& description_;
  Bytes blocks_;
  Halfword ports_ = 0;
  std::set<std::string> stations_;
  std::map<int, MacAddress> macs_;
};

}  // namespace

void read_relay(const ConfigNode& root, ConfigContext& context, Config& config) {
  const auto node = root.find("relay");
  if (!node) return;
  if (context.model != Model::ibm3745) node->fail("relay runs on a 3745");
  moss::Settings& moss = config.description.moss;
  if (moss.ipl_from_disk || moss.program) node->fail("the MOSS has another program to load");

  JoinReader reader(config.description);
  for (const ConfigNode& join : node->list("joins")) reader.read(join);
  const programs::Program& program = programs::find("relay");
  Bytes text = to_bytes(program.bytes);
  append(text, reader.blocks());
  moss.program = {std::move(text), program.entry};
  moss.ipl_from_disk = true;
}

}  // namespace emu3745::app
