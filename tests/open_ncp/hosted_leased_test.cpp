// The built-in host with the resources of a deck, and its channel programs.
#include "app/demo/echo_lan.hpp"
#include "app/demo/generated_controller.hpp"
#include "tests/open_ncp/hosted_network.hpp"

namespace emu3745::test::hosted {
namespace {

std::string four_lus(const std::string& vpacing) {
  return "\nG GROUP LNCTL=SDLC,VPACING=" + vpacing + "\nL LINE\nP PU\nA LU\nB LU\nC LU\nD LU\n";
}

TEST_CASE("hosted: every kind of station comes up, and what is absent holds up nothing") {
  using app::demo::echo_station_mac;
  Site local(
      local_deck(R"(
G       GROUP LNCTL=SDLC,PAUSE=0.1
NOMODEM LINE
LATE    PU
LATELU  LU
SHARED  LINE
ABSENT  PU    ADDR=C1
NOBODY  LU
PU2     PU    ADDR=C2
LU2A    LU    LOCADDR=2,PACING=(1,1)
LU2B    LU    LOCADDR=9,VPACING=0
SLOW    LINE
PU1     PU    PUTYPE=1,MAXDATA=261
LU1     LU    LOCADDR=0,PACING=(1,1)
RING    LINE
RINGPU  PU
RINGLU  LU
ETHER   LINE
ETHERPU PU
ETHERLU LU
)"),
      {.lines =
           {{"NOMODEM", {0}}, {"SHARED", {1}}, {"SLOW", {2}}, {"RING", {1088}}, {"ETHER", {1058}}},
       .stations = {{"RINGPU", {echo_station_mac}},
                    {"ETHERPU", {app::demo::address_on(1058, echo_station_mac)}}}});
  machine::Machine& machine = local.machine;
  const sna::EchoLine shared(machine.line_port(1), {0xC2});
  const sna::EchoLine slow(machine.line_port(2), {0xC1}, {.longest_piu = 261, .type = 1});
  const app::demo::EchoLan ring(machine, machine.lan_port(LanMedium::token_ring, 1088),
                                {.mac = local.cabling.stations["RINGPU"].mac});
  const app::demo::EchoLan ether(machine, machine.lan_port(LanMedium::ethernet, 1058),
                                 {.mac = local.cabling.stations["ETHERPU"].mac});
  Host host(local);
  sna::EchoCheck check({message_of(1), message_of(700)}, host.events);
  host.start(check);
  for (const std::string lu : {"LU2A", "LU2B", "LU1", "RINGLU", "ETHERLU"}) {
    host.await(lu + ": the data came back right", 20s);
  }

  // The line that has no modem is tried again and again, but reported once.
  host.run_for(30s);
  REQUIRE(host.failures.size() == 1);
  CHECK_THAT(host.failures[0], contains("NOMODEM: "));
  const sna::EchoLine late(machine.line_port(0));
  machine.line_port(0).restate();
  host.await("LATELU: the data came back right");
  host.shut_down();
  host.await("LOCAL: inactive");
}

TEST_CASE("hosted: the host's channel programs are VTAM's, with the deck's buffers") {
  const bool status_modifier = GENERATE(false, true);
  const auto [operands, unit] = GENERATE(table<std::string, Fullword>({
      {"MAXBFRU=12,UNITSZ=64,BFRPAD=15", 64},
      {"MAXBFRU=1,UNITSZ=4016", 4016},
  }));
  Site local(local_deck(four_lus("0"), operands + (status_modifier ? ",STATMOD=YES" : "")),
             {.lines = {{"L", {0}}}});
  const sna::EchoLine station(local.machine.line_port(0));
  std::vector<Ccw> ccws;
  local.machine.host_port(1).on_delivery([&](HostInput& input, bool /*first*/) {
    if (const Ccw* ccw = std::get_if<Ccw>(&input)) ccws.push_back(*ccw);
  });
  Host host(local);
  sna::EchoCheck check(std::vector<Bytes>(30, message_of(600)), host.events);
  host.start(check);
  host.run_until([&] { return check.completed() == 4; });
  CHECK(host.failures == Texts{});

  const auto some = [&](const auto& test) { return std::ranges::any_of(ccws, test); };
  CHECK(some([](const Ccw& ccw) { return ccw.command == channel_command::write; }));
  CHECK(some([](const Ccw& ccw) { return ccw.chain_data; }) == (unit == 64));
  constexpr Byte read_start = 0x32;
  if (status_modifier) {
    CHECK(some([](const Ccw& ccw) { return ccw.command == read_start && ccw.chained; }));
  }
  CHECK_FALSE(some([size = unit](const Ccw& ccw) {
    return ccw.command == channel_command::read ? ccw.count != size : ccw.count > size;
  }));
}

TEST_CASE("hosted: the host keeps to the window of VPACING") {
  const std::size_t window = GENERATE(1, 3);
  Site local(local_deck(four_lus(std::to_string(window))), {.lines = {{"L", {0}}}});
  const sna::EchoLine station(local.machine.line_port(0));
  Host host(local);
  sna::EchoCheck check(std::vector<Bytes>(12, message_of(100)), host.events);
  host.start(check);
  host.run_until([&] { return check.completed() == 4; });

  constexpr Halfword lu_a = 0x1004;
  std::size_t sent = 0;
  std::size_t allowed = window;
  for (const sna::Piu& piu : host.pius) {
    if (piu.th.origin == lu_a && piu.is_response() && piu.has(sna::rh::pacing)) allowed += window;
    if (piu.th.destination != lu_a || piu.is_response() || piu.th.expedited) continue;
    CHECK(piu.has(sna::rh::pacing) == (sent % window == 0));
    CHECK(++sent <= allowed);
  }
  CHECK(sent == 12);
}

TEST_CASE("hosted: writes that slowdown cuts short are repeated, and nothing is lost or doubled") {
  Site local(local_deck(four_lus("0")), {.lines = {{"L", {0}}}, .pool_limit = 256},
             [](machine::Description& to) { to.lines.front().speed = {256'000}; });
  const sna::EchoLine station(local.machine.line_port(0));
  Host host(local);
  int repeats = 0;
  Byte last_start = 0;
  local.machine.host_port(1).on_delivery([&](HostInput& input, bool /*first*/) {
    const Ccw* ccw = std::get_if<Ccw>(&input);
    if (ccw == nullptr || (ccw->command != 0x31 && ccw->command != 0x51)) return;
    if (std::exchange(last_start, ccw->command) == ccw->command) ++repeats;
  });
  std::vector<Bytes> messages;
  for (std::size_t size = 100; size < 250; ++size) messages.push_back(message_of(size));
  sna::EchoCheck check(messages, host.events);
  host.start(check);
  host.run_until([&] { return check.completed() == 4; }, 5min);
  host.run_for(2s);
  host.await("LOCAL: out of slowdown");
  CHECK(repeats > 0);
  CHECK(host.failures == Texts{});
}

TEST_CASE("hosted: ISTATUS=INACTIVE counts only when it is asked to") {
  const generation::Network network = generation::read_deck(local_deck(R"(
G   GROUP LNCTL=SDLC
L1  LINE
P1  PU    ISTATUS=INACTIVE
A   LU    ISTATUS=ACTIVE
P2  PU
B   LU    ISTATUS=INACTIVE
C   LU
L2  LINE  ISTATUS=INACTIVE
P3  PU
D   LU
)"));
  const auto names = [&](app::Inactive inactive) {
    std::string all;
    for (const sna::LinePlan& line : app::plan_of(network, nullptr, inactive).lines) {
      all += line.name;
      for (const sna::StationPlan& station : line.stations) {
        all += station.name;
        for (const sna::LuPlan& lu : station.lus) all += lu.name;
      }
    }
    return all;
  };
  CHECK(names(app::Inactive::activated) == "L1P1AP2BCL2P3D");
  CHECK(names(app::Inactive::left_out) == "L1P2C");
}

}  // namespace
}  // namespace emu3745::test::hosted
