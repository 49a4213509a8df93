#include "app/config/station_link.hpp"

#include <fmt/format.h>

#include "core/text.hpp"
#include "links/dlsw/transport.hpp"
#include "sna/dlsw/circuit.hpp"
#include "sna/llc/station.hpp"
#include "sna/sdlc/secondary.hpp"
#include "sna/station/physical_unit.hpp"

namespace emu3745::app {
namespace {

void read_link_timer(const ConfigNode& node, const std::string& key, Duration& timer) {
  const auto value = node.find(key);
  if (!value) return;
  timer = value->duration();
  if (timer < 1ms || timer > 1h) value->fail("a timer runs for 1ms to an hour");
}

sna::llc::Parameters read_llc_parameters(const ConfigNode& node) {
  sna::llc::Parameters parameters;
  if (const auto window = node.find("window")) parameters.window = window->decimal(1, 127);
  if (const auto n2 = node.find("n2")) parameters.n2 = n2->decimal(1, 255);
  if (const auto n3 = node.find("n3")) parameters.n3 = n3->decimal(1, 127);
  read_link_timer(node, "t1", parameters.t1);
  read_link_timer(node, "t2", parameters.t2);
  read_link_timer(node, "ti", parameters.ti);
  if (parameters.t2 >= parameters.t1) node.fail("t2 must be shorter than t1");
  return parameters;
}

struct PluggedLanPort {
  PluggedLanPort(Site& site, LanMedium medium, const Opener<LanPort>& open)
      : port(site.scheduler, medium), cable(open(site, port)) {}
  LanPort port;
  Attachment cable;
};

struct SharedSwitch {
  links::DlswOptions options;
  std::vector<sna::LinkAddresses> stations;
  std::weak_ptr<links::DlswTransport> open;
};

void read_switch(const ConfigNode& node, links::DlswOptions& options) {
  for (const ConfigNode& element : node.list("peers")) {
    const std::string text = element.text();
    links::Endpoint peer;
    element.blame([&] { peer = links::parse_dlsw_peer(text); });
    if (peer == options.listen) element.fail("a switch cannot be its own peer");
    std::erase(options.peers, peer);
    for (const links::Endpoint& other : options.peers) {
      if (other.host == peer.host) element.fail("two peers cannot have the same IP address");
    }
    options.peers.push_back(peer);
  }
  if (options.peers.empty()) node.fail("the list 'peers' is missing or empty");
  if (const auto window = node.find("window")) options.window = window->decimal(1, 1000);
  if (const auto count = node.find("connections")) {
    options.one_connection = count->decimal(1, 2) == 1;
  }
  read_link_timer(node, "retry", options.retry);
  read_link_timer(node, "timeout", options.timeout);
  read_link_timer(node, "gap", options.gap);
}

}  // namespace

MacAddress read_individual_mac(const ConfigNode& node, LanMedium medium) {
  const std::string text = node.text();
  MacAddress mac{};
  node.blame([&] { mac = lan::parse_mac(text); });
  if (lan::is_group(mac, medium)) node.fail("this is a group address, and a station needs its own");
  return mac;
}

Byte read_sap(const ConfigNode& node) {
  const Byte sap = node.hex(0xFF);
  if (sap == sna::llc::null_sap || sap % 2 != 0) node.fail("a SAP is even and not 00, such as 04");
  return sap;
}

Byte read_sdlc_address(const ConfigNode& station) {
  const std::optional<ConfigNode> given = station.find("address");
  if (!given) return sna::sdlc::SecondaryOptions{}.address;
  const Byte address = given->hex(0xFF);
  if (address == 0 || address == sna::sdlc::all_stations) {
    given->fail("a station's address is 01 to FE");
  }
  return address;
}

std::string switched_station_name(const ConfigNode& station) {
  if (const auto name = station.find("name")) return upper_case(name->text());
  constexpr Fullword idnum = 0xFFFFF;
  const std::optional<ConfigNode> id = station.find("node_id");
  return fmt::format("{:05X}", (id ? id->hex(UINT32_MAX) : sna::PuOptions{}.node_id) & idnum);
}

MacAddress read_adapter_mac(const ConfigNode& node, LanMedium medium) {
  const MacAddress mac = read_individual_mac(node, medium);
  // Chapter 6, "Node Address"
  if (medium == LanMedium::token_ring && ((mac[0] & bit(1)) == 0 || (mac[2] & bit(0)) != 0)) {
    node.fail("a TIC's address begins with 4 to 7, and its fifth digit is below 8");
  }
  return mac;
}

sna::LinkAddresses read_link_addresses(const ConfigNode& station, LanMedium medium) {
  sna::LinkAddresses addresses{.mac = read_individual_mac(station.at("mac"), medium)};
  if (const auto sap = station.find("sap")) addresses.sap = read_sap(*sap);
  if (const auto sap = station.find("remote_sap")) addresses.remote_sap = read_sap(*sap);
  if (const auto remote = station.find("remote_mac")) {
    addresses.remote_mac = read_individual_mac(*remote, medium);
    if (addresses.remote_mac == addresses.mac) remote->fail("a station cannot be its own partner");
  }
  addresses.call = addresses.remote_mac.has_value();
  if (const auto call = station.find("call")) {
    addresses.call = call->boolean();
    if (addresses.call && !addresses.remote_mac) call->fail("calling needs a 'remote_mac'");
  }
  return addresses;
}

PlannedLink read_llc_link(const ConfigNode& network, const ConfigNode& cable,
                          const ConfigNode& station, ConfigContext& context) {
  const auto named = network.find("medium");
  const LanMedium medium = named && named->one_of({"ethernet", "token-ring"}) == 1
                               ? LanMedium::token_ring
                               : LanMedium::ethernet;
  const sna::LinkAddresses addresses = read_link_addresses(station, medium);
  const auto llc = network.find("llc");
  const sna::llc::Parameters parameters = llc ? read_llc_parameters(*llc) : sna::llc::Parameters{};
  const Opener<LanPort> plug = AttachmentKind<LanPort>::read(cable, context);
  return {addresses, [=, name = context.port_name](Site& site) -> sna::LinkMaker {
            const auto lan = std::make_shared<PluggedLanPort>(site, medium, plug);
            return [=](sna::LinkUser& user) {
              return std::make_unique<sna::llc::Station>(site.scheduler, site.tracer, lan->port,
                                                         name, addresses, parameters, user);
            };
          }};
}

PlannedLink read_dlsw_link(const ConfigNode& network, const ConfigNode& station,
                           ConfigContext& context) {
  const ConfigNode listen = network.at("listen");
  const auto shared = context.shared<SharedSwitch>("DLSw " + listen.endpoint().text());
  if (shared->stations.empty()) shared->options.listen = context.claim_listener(listen);
  read_switch(network, shared->options);

  const sna::LinkAddresses addresses = read_link_addresses(station, LanMedium::token_ring);
  for (const sna::LinkAddresses& other : shared->stations) {
    if (other.mac == addresses.mac && other.sap == addresses.sap &&
        other.remote_mac == addresses.remote_mac && other.remote_sap == addresses.remote_sap) {
      station.at("mac").fail("another station of this switch has the same addresses");
    }
  }
  shared->stations.push_back(addresses);
  return {addresses, [=, name = context.port_name](Site& site) -> sna::LinkMaker {
            std::shared_ptr<links::DlswTransport> transport = shared->open.lock();
            if (!transport) {
              shared->open = transport = std::make_shared<links::DlswTransport>(
                  site.scheduler, site.tracer, site.reactor, shared->options);
            }
            return [=](sna::LinkUser& user) {
              return std::make_unique<sna::dlsw::Circuit>(transport->data_link_switch(), name,
                                                          addresses, user);
            };
          }};
}

}  // namespace emu3745::app
