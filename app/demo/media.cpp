#include "app/demo/echo_lan.hpp"
#include "app/demo/generated_controller.hpp"
#include "app/demo/medium.hpp"
#include "sna/station/bsc_station.hpp"
#include "sna/station/echo.hpp"

namespace emu3745::app::demo {
namespace {

namespace relay = sna::relay;

constexpr Byte station_address = 0xC1;

Medium sdlc_line(std::string name, std::string title, Halfword line, LineSpeed speed) {
  return {
      .name = std::move(name),
      .title = std::move(title),
      .install =
          [=](machine::Description& to) { to.lines.push_back({.number = line, .speed = speed}); },
      .plug =
          [=](machine::Machine& machine) {
            return std::make_shared<sna::EchoLine>(machine.line_port(line),
                                                   std::vector<Byte>{station_address});
          },
      .open = relay::open_block(port, {.line = line, .address = station_address}),
      .converse = converse_in_sna,
  };
}

Medium bsc_line() {
  return {
      .name = "bsc",
      .title = "BSC line 0, point to point at 9,600 bit/s",
      .install =
          [](machine::Description& to) { to.lines.push_back({.number = 0, .speed = {9600}}); },
      .plug =
          [](machine::Machine& machine) {
            return std::make_shared<sna::BscEchoLine>(machine.scheduler(), machine.line_port(0));
          },
      .open = relay::open_block(port, relay::BscParameters{}),
      .converse = converse_in_text,
  };
}

Medium lan_port(std::string name, std::string title, LanMedium medium) {
  const bool ring = medium == LanMedium::token_ring;
  const int number = ring ? relay::first_tic_line : relay::first_ethernet_line;
  const MacAddress address = address_on(number, echo_station_mac);
  return {
      .name = std::move(name),
      .title = std::move(title),
      .install =
          [=](machine::Description& to) {
            if (ring) return to.token_ring.tics.push_back({.number = number, .paced = true});
            to.ethernet.lines.push_back({.number = number, .paced = true});
          },
      .plug =
          [=](machine::Machine& machine) {
            return std::make_shared<EchoLan>(machine, machine.lan_port(medium, number),
                                             sna::LinkAddresses{.mac = address});
          },
      .open = relay::open_block(
          port, relay::LanParameters{.medium = medium, .xid = true, .remote = address}),
      .converse = converse_in_sna,
  };
}

}  // namespace

const std::vector<Medium>& media() {
  static const std::vector<Medium> all{
      sdlc_line("sdlc", "SDLC line 0, half duplex at 9,600 bit/s", 0, {9600}),
      bsc_line(),
      sdlc_line("hptss", "HPTSS line 1024, duplex at 1.8432 Mbit/s", 1024, {1'843'200}),
      lan_port("token-ring", "the ring of TIC 1088, at 16 Mbit/s", LanMedium::token_ring),
      lan_port("ethernet", "Ethernet line 1056, at 10 Mbit/s", LanMedium::ethernet),
  };
  return all;
}

}  // namespace emu3745::app::demo
