// Leased stations on every kind of line and LAN.
#include "tests/open_ncp/scripted_network.hpp"

namespace emu3745::test {
namespace {

TEST_CASE("the stations of a multipoint line are served in turn, and fail one at a time") {
  const int line = GENERATE(0, 767, 1024);
  const bool duplex = GENERATE(false, true);
  CAPTURE(line, duplex);
  ScriptedNetwork net(network_of(fmt::format("G        GROUP LNCTL=SDLC\n"
                                             "LINE     LINE  DUPLEX={}\n"
                                             "PU1      PU    ADDR=C1,PASSLIM=2\n"
                                             "LU1      LU\n"
                                             "PU2      PU    ADDR=07,MAXDATA=521,MAXOUT=3\n"
                                             "LU2      LU    LOCADDR=9\n",
                                             duplex ? "FULL" : "HALF")),
                      {.lines = {{"LINE", {line}}}});
  RecordingUser users[2];
  sna::sdlc::Secondary first({.address = 0xC1}, users[0]), second({.address = 0x07}, users[1]);
  users[0].link = &first;
  users[1].link = &second;
  sna::sdlc::Multipoint modem(net.machine.line_port(line));
  modem.add(first);
  modem.add(second);
  net.activate();
  net.activate_link("LINE");
  net.contact("PU1");
  net.contact("PU2");
  net.bind("LU1", first, users[0]);
  net.bind("LU2", second, users[1]);
  net.exchange("LU1", first, users[0], {0, 256, 257, 4000});
  net.exchange("LU2", second, users[1], {512, 513, 4000}, 521);

  first.set_present(false);
  CHECK(net.write(net.request("LU1", 2, 9), 20s) ==
        Log{"0B0000010281800201", "RECMS 8002 03", "87900080020000"});
  net.exchange("LU2", second, users[1], {100}, 521);
}

// The expected values are those of an NCP that IBM's generation made for such a station.
TEST_CASE("the NCP stands in for a type 1 station's PU, and numbers its PIUs") {
  ScriptedNetwork net(network_of("G        GROUP LNCTL=SDLC\n"
                                 "LINE     LINE\n"
                                 "PU       PU    PUTYPE=1,MAXDATA=261,MAXOUT=1\n"
                                 "LU       LU    LOCADDR=0,PACING=(1,1)\n"),
                      {.lines = {{"LINE", {0}}}});
  ScriptedStation station(net.machine.line_port(0));
  const auto sends = [&](std::string_view piu) {
    station.link.send(from_hex(piu));
    net.host.settle();
    return net.host.take();
  };
  const Halfword lu = net.at("LU");
  REQUIRE(lu == 0x8003);
  net.activate();
  net.activate_link("LINE");
  net.contact("PU");
  CHECK(net.command(net.at("PU"), net.sscp, "110101") == Log{"EB800011014040404040404040"});
  net.command(lu, net.sscp, "0D0101");
  CHECK(station.take() == Log{"3D406B80000D0101"});
  CHECK(sends("3D40EB80000D") == Log{"1D000800800300040004EB80000D"});
  CHECK(sends("3C40038000C1") == Log{"1C000800800300000004038000C1"});
  net.command(lu, net.application, "310103");
  CHECK(station.take() == Log{"3DC06B8000310103"});
  CHECK(sends("3DC0EB800031") == Log{"1D000801800300050004EB800031"});

  // The second request waits for the first one's pacing response, and is out of order.
  net.write(net.request("LU", 1, 300));
  net.write(net.request("LU", 7, 3));
  const std::string data = to_hex(pattern(300));
  CHECK(station.take() ==
        Log{"38C0038100" + data.substr(0, 2 * 233), "34C0" + data.substr(2 * 233)});
  CHECK(sends("3CC0838100") == Log{"1C000801800300010003838000"});
  CHECK(station.take() == Log{"3CC007910020010000"});
  CHECK(sends("38C0030000C1") == Log{"18000801800300010004030000C1"});
  CHECK(sends("34C0C2") == Log{"14000801800300010001C2"});
  CHECK(sends("3CC0030000C3") == Log{"1C000801800300020004030000C3"});
}

TEST_CASE("a LAN station is a PU on a leased line, whichever end calls") {
  const auto [medium, number, longest] = GENERATE(table<LanMedium, int, std::size_t>(
      {{LanMedium::token_ring, 1088, 2057}, {LanMedium::ethernet, 1056, 1496}}));
  const std::string caller = GENERATE("the NCP", "the station", "any station");
  CAPTURE(number, caller);
  const MacAddress ours = {0x40, 0, 0x37, 0x45, 0, 1}, theirs = {0x40, 0, 0x31, 0x74, 0, 1};
  ScriptedNetwork net(network_of("G        GROUP LNCTL=SDLC,TRANSFR=40\n"
                                 "LINE     LINE\nPU       PU    MAXDATA=2057\nLU       LU\n"),
                      {.lines = {{"LINE", {.number = number, .mac = ours}}},
                       .stations = {{"PU",
                                     {.mac = caller == "any station" ? MacAddress{} : theirs,
                                      .sap = 8,
                                      .calls_us = caller != "the NCP"}}}});
  const auto segment = std::make_shared<lan::Segment>(net.machine.tracer());
  const lan::Cable cable(segment, net.machine.lan_port(medium, number));
  std::optional<ScriptedLanStation> station;
  std::optional<sna::Redialer> redialer;
  const auto switch_on = [&, medium = medium] {
    station.emplace(net.machine, segment, medium,
                    sna::LinkAddresses{.mac = theirs, .remote_mac = ours, .sap = 8});
    if (caller != "the NCP")
      redialer.emplace(net.machine.scheduler(), station->link, station->user);
  };
  net.activate();
  CHECK(net.ask("01020A", net.at("LINE"), "", 25s) == Log{"8B800001020A"});
  for (int life = 0; life < 2; ++life) {
    CHECK(net.ask("010201", net.at("PU"), "", 20s) == Log{"8B8000010201"});
    switch_on();
    CHECK(net.wait(5s) == Log{"0B0000010280800201"});
    net.bind("LU", station->link, station->user);
    net.exchange("LU", station->link, station->user, {1, 1400, 8000}, longest);
    redialer.reset();
    station.reset();
    CHECK(net.wait(30s) == Log{"0B0000010281800201", "RECMS 8002 03"});
  }
}

}  // namespace
}  // namespace emu3745::test
