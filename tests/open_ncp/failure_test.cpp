// What goes wrong for one station or one session leaves the others alone.
#include <numeric>

#include "tests/open_ncp/scripted_network.hpp"

namespace emu3745::test {
namespace {

struct TwoStations : ScriptedNetwork {
  explicit TwoStations(Halfword pool_limit = 0, int adapter_type = 6)
      : ScriptedNetwork(network_of("G        GROUP LNCTL=SDLC\n"
                                   "LINEA    LINE\nPUA      PU\nLUA      LU\n"
                                   "PACED    LU    PACING=(1,1)\n"
                                   "LINEB    LINE\nPUB      PU\nLUB      LU\n"),
                        {.lines = {{"LINEA", {0}}, {"LINEB", {1}}}, .pool_limit = pool_limit},
                        adapter_type) {
    activate();
    for (const char* link : {"LINEA", "LINEB"}) activate_link(link);
    for (const char* pu : {"PUA", "PUB"}) contact(pu);
    bind("LUA", a);
    bind("PACED", a);
    bind("LUB", b);
    at_rest = free_buffers();
  }
  /// The other session still works, and no buffer is missing.
  void check_the_rest() {
    exchange("LUB", b.link, b.user, {1000, 1});
    CHECK(free_buffers() == at_rest);
  }
  /// Writes until the NCP refuses, and returns how many it took.
  Halfword fill(std::string_view lu) {
    Halfword taken = 0;
    while (host.write({request(lu, taken + 1, 200)})) REQUIRE(++taken < 1000);
    return taken;
  }

  ScriptedStation a{machine.line_port(0)};
  ScriptedStation b{machine.line_port(1)};
  Halfword at_rest = 0;
};

const std::string entering_slowdown = "0B00000102148000", exiting_slowdown = "0B00000102158000";

TEST_CASE("a station that sends what is no PIU is given up, and the host is told") {
  TwoStations net;
  const std::string bad =
      GENERATE("2C", "2C000102000103", "1C000102000103800000", "FFFFFFFFFFFFFFFFFF");
  net.a.link.send(from_hex(bad));
  CHECK(net.wait() == Log{"0B0000010281800201", "RECMS 8002 03"});
  net.contact("PUA");
  net.check_the_rest();
}

TEST_CASE("a station whose frame is too long is given up, and the host is told") {
  TwoStations net;
  net.a.link.send(fid2(1, 2, 1, "030000" + to_hex(pattern(GENERATE(1025, 20'000)))));
  CHECK(net.wait() == Log{"0B0000010281800201", "RECMS 8002 03"});
  net.check_the_rest();
}

TEST_CASE("a station that vanishes costs its own requests, each of which is answered") {
  TwoStations net;
  net.a.link.set_present(false);
  for (Halfword number = 1; number <= 30; ++number)
    net.host.write({net.request("LUA", number, 40 * number)});
  net.host.settle(20s);
  std::vector<Halfword> answered;
  for (const Bytes& bytes : std::exchange(net.host.pius, {})) {
    const sna::Piu piu = sna::Piu::parse(bytes).value();
    if (piu.sense() == 0x8002'0000) answered.push_back(piu.th.sequence);
  }
  std::vector<Halfword> all(30);
  std::iota(all.begin(), all.end(), 1);
  CHECK(answered == all);
  net.check_the_rest();
}

TEST_CASE("in slowdown the host is refused until a busy station has taken what waits") {
  TwoStations net(300, GENERATE(6, 7));
  net.a.link.set_busy(true);
  const Halfword taken = net.fill("LUA");
  CHECK(taken > 250);
  CHECK(net.wait() == Log{entering_slowdown});
  net.b.link.send(fid2(1, 2, 1, "030000C1"));
  CHECK(net.wait() == Log{"030000C1"});

  net.a.link.set_busy(false);
  CHECK(net.wait(2s) == Log{exiting_slowdown});
  CHECK(net.host.write({net.request("LUA", taken + 1, 200)}, true));
  net.wait();
  Log expected;
  for (Halfword number = 1; number <= taken + 1; ++number) {
    expected.push_back(to_hex(fid2(2, 1, number, "038000" + to_hex(pattern(200)))));
  }
  CHECK(net.a.take() == expected);
  net.check_the_rest();
}

TEST_CASE("a host that starts again in slowdown is let in, and its shutdown ends that") {
  TwoStations net(300);
  net.a.link.set_busy(true);
  net.fill("LUA");
  net.wait();
  net.host.start_again();
  net.activate();
  net.contact("PUB");
  net.check_the_rest();
}

TEST_CASE("a station that holds the pool for half a minute is given up for the others' sake") {
  TwoStations net(300);
  const bool paced = GENERATE(false, true);
  net.a.link.set_busy(!paced);
  const Halfword taken = net.fill(paced ? "PACED" : "LUA");
  CHECK(net.wait() == Log{entering_slowdown});
  CHECK(net.wait(25s).empty());
  const Log news = net.wait(10s);
  CHECK(std::ranges::count(news, "0B0000010281800201") == 1);
  CHECK(std::ranges::count(news, "87900080020000") + net.a.take().size() == taken);
  CHECK(std::ranges::count(news, exiting_slowdown) == 1);
  CHECK(net.host.write({net.request("LUB", 1, 1, "030000")}, true));
  net.wait();
  CHECK(net.b.take().size() == 1);
  net.check_the_rest();
}

TEST_CASE("while the host does not read, stations are held back and lose nothing") {
  TwoStations net(300);
  Log sent;
  for (int number = 0; number < 250; ++number) {
    sent.push_back(fmt::format("030000{:04X}{}", number, to_hex(pattern(250))));
    REQUIRE(net.a.link.send(fid2(1, 2, number, sent.back())));
  }
  net.machine.run_for(60s);
  CHECK(net.a.link.backlog() > 100);
  Log got;
  for (Log more = net.wait(); !more.empty(); more = net.wait())
    got.insert(got.end(), more.begin(), more.end());
  CHECK(got == sent);
  net.check_the_rest();
}

TEST_CASE("when the host vanishes the stations are disconnected, and the next host finds all") {
  TwoStations net;
  net.a.link.send(fid2(1, 2, 1, "030000C1"));
  net.host.channel.post(HostPresence{false});
  net.machine.run_for(430s);
  CHECK_FALSE(net.a.link.up());
  CHECK_FALSE(net.b.link.up());
  net.host.channel.post(HostPresence{true});
  CHECK(net.wait() == Log{"030000C1", "2B00000702"});
  CHECK(net.write(net.request("LUA", 1, 1)) == Log{"87900080050000"});
  net.activate();
  for (const char* pu : {"PUA", "PUB"}) net.contact(pu);
  net.check_the_rest();
}

TEST_CASE("a station may acknowledge what a shutdown has just discarded") {
  TwoStations net;
  std::vector<Bytes> late;
  net.a.intercept = [&](ByteView frame) -> std::optional<Bytes> {
    if (!late.empty() || (frame[1] & 1) != 0) return std::nullopt;
    late = net.a.link.receive(frame);
    return from_hex("C201");  // Noise, after which the NCP goes on waiting
  };
  net.write(net.request("LUA", 1, 1), 200ms);
  REQUIRE(late.size() == 1);
  REQUIRE(net.host.write({fid1(net.ncp, net.sscp, 1, "6B8000110201", 0x1D)}));
  net.machine.line_port(0).post(Frame{late[0]});
  CHECK(net.wait(3s).size() == 2);
  CHECK_FALSE(net.a.link.up());
  net.activate();
  net.contact("PUB");
  net.check_the_rest();
}

TEST_CASE("a station that will not leave does not hold up a shutdown") {
  ScriptedNetwork net(network_of("G        GROUP LNCTL=SDLC\n"
                                 "LINE     LINE  RETRIES=(5,60,20)\nPU       PU\nLU       LU\n"),
                      {.lines = {{"LINE", {0}}}});
  ScriptedStation station(net.machine.line_port(0));
  net.activate();
  net.activate_link("LINE");
  net.contact("PU");
  station.link.set_present(false);
  CHECK(net.ask("010202", net.at("PU")).empty());
  REQUIRE(net.command(net.ncp, net.sscp, "110201", 32s).size() == 2);
  station.link.set_present(true);
  net.activate();
  net.contact("PU");
}

}  // namespace
}  // namespace emu3745::test
