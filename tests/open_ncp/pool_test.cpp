// The pool neither runs out nor stays short, whatever the host and the deck ask of it.
#include <deque>
#include <map>

#include "tests/open_ncp/scripted_network.hpp"

namespace emu3745::test {
namespace {

TEST_CASE("a host that writes ACTPU without reading is refused in the end") {
  ScriptedNetwork net(network_of("", "MAXBFRU=4,UNITSZ=4016"), {.pool_limit = 256});
  int taken = 0;
  while (net.host.write({fid1(net.ncp, net.sscp, 1, "6B8000110101", 0x1D)})) REQUIRE(++taken < 999);
  CHECK(std::ssize(net.wait()) >= taken);
  net.activate();
}

TEST_CASE("slowdown ends although the host could read the whole pool at once") {
  ScriptedNetwork net(network_of("", "MAXBFRU=255,UNITSZ=256"), {.pool_limit = 256});
  net.activate();
  int taken = 0;
  while (net.host.write({fid1(0x8040, net.application, 1, "038000C1")})) REQUIRE(++taken < 999);
  const Log news = net.wait();
  CHECK(std::ranges::count(news, "87900080040000") == taken);
  CHECK(news.back() == "0B00000102158000");
}

TEST_CASE("lines that would take the buffers for traffic are not activated") {
  constexpr int lines = 350;
  std::string deck = "G        GROUP LNCTL=SDLC,TRANSFR=130\n";
  generation::Cabling cabling;
  for (int line = 0; line < lines; ++line) {
    deck += fmt::format("L{0:<7} LINE\nP{0:<7} PU\n", line);
    cabling.lines[fmt::format("L{}", line)].number = line;
  }
  ScriptedNetwork net(network_of(deck), cabling);
  net.activate();
  std::deque<ScriptedStation> stations;
  std::map<std::string, int> answers;
  for (int line = 0; line < lines; ++line) {
    stations.emplace_back(net.machine.line_port(line));
    ++answers[net.ask("01020A", net.at(fmt::format("L{}", line)), "", 100ms).back()];
  }
  CHECK(answers["8B800001020A"] > 250);
  CHECK(answers["8B800001020A"] + answers["8F90008002000001020A"] == lines);
  CHECK(answers["8F90008002000001020A"] > 0);
  net.contact("P0");
}

TEST_CASE("a network on which the pool could not report is not generated") {
  const auto lines = [](int count) {
    std::string deck = "G        GROUP LNCTL=SDLC\n";
    for (int line = 0; line < count; ++line)
      deck += fmt::format("L{0:<7} LINE\nP{0:<7} PU\n", line);
    return generation::read_deck(
        "         BUILD NEWNAME=NET,MAXSUBA=3,SUBAREA=2,TYPGEN=NCP-LR\n"
        "         HOST  MAXBFRU=4,UNITSZ=4016\n" +
        deck + "         GENEND\n");
  };
  ScriptedNetwork(lines(1414), {}).activate();
  CHECK_THROWS_WITH(generation::generate(lines(1415), {}), contains("are too many"));
}

}  // namespace
}  // namespace emu3745::test
