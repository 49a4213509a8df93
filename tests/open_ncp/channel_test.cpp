// The channel protocol beyond what HJS3705's deck asks for.
#include "tests/generation/decks.hpp"
#include "tests/open_ncp/scripted_network.hpp"

namespace emu3745::test {
namespace {

constexpr std::string_view one_terminal =
    "G        GROUP LNCTL=SDLC\nLINE     LINE\nPU       PU\nLU       LU\n";

TEST_CASE("a sparse deck with a hand-made table comes up with no load") {
  ScriptedNetwork net(generation::readdress(generation::read_deck(generation::sparse_deck),
                                            generation::hand_made_table),
                      {.lines = {{"LINEA", {0}}, {"LINEB", {1}}}}, GENERATE(6, 7));
  ScriptedStation a(net.machine.line_port(0)), b(net.machine.line_port(1));
  // The addresses are the places in the table, in subarea 5 of 15.
  REQUIRE(net.at("PUB") == 0x5003);
  REQUIRE(net.at("LUA2") == 0x5007);
  CHECK(net.host.sense() == from_hex("00"));
  net.activate();
  for (const char* link : {"LINEA", "LINEB"}) net.activate_link(link);
  for (const char* pu : {"PUA", "PUB"}) net.contact(pu);
  net.bind("LUA2", a);
  net.bind("LUB1", b);
  net.exchange("LUA2", a.link, a.user, {1, 1920});
  net.exchange("LUB1", b.link, b.user, {256});

  // A line that is not cabled has no modem.
  CHECK(net.ask("01020A", net.at("TRUNK")) == Log{"RECMS 5008 02", "8F90008002000001020A"});
}

TEST_CASE("a PIU and its pad fill as many of the host's units as they need") {
  const auto [units, size, pad] = GENERATE(table<int, int, int>(
      {{9, 64, 0}, {9, 64, 28}, {3, 248, 222}, {2, 300, 255}, {1, 4016, 0}, {4, 156, 28}}));
  CAPTURE(units, size, pad);
  ScriptedNetwork net(
      network_of(one_terminal, fmt::format("MAXBFRU={},UNITSZ={},BFRPAD={}", units, size, pad)),
      {.lines = {{"LINE", {0}}}}, GENERATE(6, 7));
  ScriptedStation station(net.machine.line_port(0));
  net.activate();
  net.activate_link("LINE");
  net.contact("PU");
  net.bind("LU", station);
  Log sent;
  for (std::size_t length = 0; length <= 256; ++length) {
    sent.push_back("030000" + to_hex(pattern(length)));
    REQUIRE(station.link.send(fid2(1, 2, length, sent.back())));
    if (length % 50 == 0) net.machine.run_for(1s);
  }
  CHECK(net.wait(1s) == sent);
}

TEST_CASE("a PIU that is too long for either side becomes an exception, and nothing else is lost") {
  ScriptedNetwork net(network_of(one_terminal, "MAXBFRU=2,UNITSZ=100"), {.lines = {{"LINE", {0}}}},
                      GENERATE(6, 7));
  ScriptedStation station(net.machine.line_port(0));
  net.activate();
  net.activate_link("LINE");
  net.contact("PU");
  net.bind("LU", station);
  for (const std::size_t length : {8405, 9000, 40'000}) {
    CHECK(net.write(net.request("LU", 1, length)) == Log{"879000800A0000"});
  }
  station.link.send(fid2(1, 2, 1, "038000" + to_hex(pattern(256))));
  CHECK(net.wait() == Log{"079000800A0000"});
  net.write(net.request("LU", 1, 8404));
  CHECK(station.take().size() == 33);
  net.exchange("LU", station.link, station.user, {100});
}

TEST_CASE("an NCP that has loaded itself tells a host that goes on as before, once") {
  ScriptedNetwork net(network_of(one_terminal), {});
  const auto told = [&] { return std::ranges::count(net.log, "sense 02"); };
  SECTION("by writing") { CHECK_FALSE(net.host.write({net.request("LU", 1, 5)})); }
  SECTION("by reading, with the second start code") { net.host.read(true); }
  SECTION("by throwing the first PIU away") {
    net.host.read();
    CHECK(told() == 0);
    net.wait(11s);
  }
  CHECK(told() == 1);
  net.host.start_again();
  net.activate();
  net.wait(60s);
  CHECK(told() == 1);
}

TEST_CASE("a host that starts again without Restart Reset is not taken to be repeating itself") {
  ScriptedNetwork net(network_of(one_terminal), {});
  net.activate();
  if (GENERATE(false, true)) net.command(net.ncp, net.sscp, "A0");
  net.host.start_again();
  net.activate();
}

}  // namespace
}  // namespace emu3745::test
