// Hosts over TCP load IBM's NCP into `emu3745 run`. The NCP's answers are those recorded with
// i3705.
#include <fmt/format.h>

#include <algorithm>

#include "tests/peers/dialogues.hpp"
#include "tests/peers/running_controller.hpp"
#include "tests/support/test.hpp"

namespace emu3745::test {
namespace {

std::string plain(const std::string& spaced) { return to_hex(from_hex(spaced)); }

void check_answer(NcpDialogue& ncp, const std::string& request, const std::string& answer) {
  ncp.send(request);
  REQUIRE(ncp.receive() == plain(answer));
}

void check_initialized(NcpDialogue& ncp) {
  REQUIRE(ncp.receive() == plain("1D00 0000 8000 0000 000A 2B0000 5009004400E512"));
}

void check_actpu(NcpDialogue& ncp) {
  check_answer(ncp, "1D00 8000 0800 0001 000C 6B8000 110101050000000001",
               "1D00 0800 8000 0001 000D EB8000 1101C8D1E2F3F7F0F540");
}

void check_session(NcpDialogue& ncp, TcpStation& station) {
  check_answer(ncp, "1D00 8000 0800 0002 0004 6B8000 A0", "1D00 0800 8000 0002 0004 EB8000 A0");
  check_answer(ncp, "1C00 8000 0800 0001 0008 0B8000 01020A8001",
               "1C00 0800 8000 0001 0006 8B8000 01020A");
  check_answer(ncp, "1C00 8000 0800 0002 0008 0B8000 0102018002",
               "1C00 0800 8000 0002 0006 8B8000 010201");
  REQUIRE(ncp.receive() == plain("1C00 0800 8000 0001 0009 0B0000 010280800201"));
  check_answer(ncp, "1D00 8002 0800 0001 000C 6B8000 110101050000000001",
               "1D00 0800 8002 0001 0004 EB8000 11");
  const std::vector<std::string> frames = station.frames();
  CHECK(frames.front() == "C193");
  CHECK(std::ranges::count(frames, "C111") > 0);
  CHECK(std::ranges::count(frames, plain("C100 2D00 0000 0001 6B8000 110101050000000001")) == 1);

  check_answer(ncp, "1D00 8003 0800 0001 0006 6B8000 0D0101", "1D00 0800 8003 0001 0004 EB8000 0D");
  check_answer(ncp,
               "1D00 8003 0801 0001 0023 6B8000"
               "31010303B1903080000087870000020000000000185018507E000003E3E2D600",
               "1D00 0801 8003 0001 0004 EB8000 31");
  check_answer(ncp, "1D00 8003 0801 0002 0004 6B8000 A0", "1D00 0801 8003 0002 0004 EB8000 A0");
  const std::string data = to_hex(numbered_bytes(200));
  ncp.send("1C00 8003 0801 0001 00CB 038000" + data);
  CHECK_THAT(ncp.receive(), Catch::Matchers::StartsWith(plain("1C00 0801 8003 0001 0003 83")));
  CHECK(ncp.receive() == plain("1C00 0801 8003 0001 00CB 039000") + data);
  CHECK(station.failure().empty());
}

TEST_CASE("Hercules loads IBM's NCP, gets its ACTPU response and holds a session") {
  const std::optional<Load> image = ncp_load();
  if (!image) return;
  RunningController controller(shipped_config("3705-hercules.yaml"));
  TcpStation station(controller.port(37520), TcpStation::Framing::i3274_release_5,
                     agreeable_terminal);
  HerculesHost host(controller.for_hercules("0660 3745 model=3705 port=3745"), 0x660);
  CHECK(host.await_sense().at(0) == 0x02);
  NcpDialogue ncp(host, *image);
  check_initialized(ncp);
  check_actpu(ncp);
  check_session(ncp, station);
}

TEST_CASE("the dialogue recorded with i3705 is reproduced over bus/tag") {
  const std::optional<Load> image = ncp_load();
  if (!image) return;
  RunningController controller(shipped_config("3705-ncp.yaml"));
  TcpStation station(controller.port(37520), TcpStation::Framing::i3274_release_4,
                     agreeable_terminal);
  BusTagHost host(controller.port(37051));
  CHECK(host.await_sense().at(0) == 0x02);
  NcpDialogue ncp(host, *image);
  check_initialized(ncp);
  check_actpu(ncp);
  check_session(ncp, station);
}

TEST_CASE("a station that answers on the second port, as i3274 -fdx does, holds a session") {
  const std::optional<Load> image = ncp_load();
  if (!image) return;
  RunningController controller(shipped_config("3705-ncp.yaml"));
  TcpStation station(controller.port(37520), TcpStation::Framing::i3274_release_5,
                     agreeable_terminal, controller.port(37521));
  BusTagHost host(controller.port(37051));
  NcpDialogue ncp(host, *image);
  check_initialized(ncp);
  check_actpu(ncp);
  check_session(ncp, station);
}

TEST_CASE("IBM's NCP is loaded through interface B, and A takes it over when that host has gone") {
  const std::optional<Load> image = ncp_load();
  if (!image) return;
  RunningController controller(R"(model: 3705
channel_adapters:
  - number: 1
    interfaces:
      - {address: 0660, host: {type: bustag, listen: 37051}}
      - {address: 0271, host: {type: hercules, listen: 37052}}
lines:
  - {line: 020, paced: false}
)");
  BusTagHost a(controller.port(37051));
  a.await_attention();
  {
    HerculesHost b(controller.for_hercules("0271 3745 model=3705 port=37052"), 0x271);
    NcpDialogue ncp(b, *image);
    check_initialized(ncp);
    CHECK(a.control(0x93) == 0x0E);
    controller.process().wait_for("interface A does not answer while the host on B has");
    check_actpu(ncp);
  }
  controller.process().wait_for("lost 127.0.0.1");
  // As VTAM finds a running NCP. It has shut its network down, and answers with type ERP.
  CHECK(a.await_sense().at(0) == 0x00);
  NcpDialogue ncp(a, {s370::control(0x93)});
  ncp.send("1D00 8000 0800 0001 000C 6B8000 110201050000000001");
  CHECK_THAT(ncp.receive(), contains("2B000007"));
  CHECK(ncp.receive() == plain("1D00 0800 8000 0001 000D EB8000 1102C8D1E2F3F7F0F540"));
}

TEST_CASE("100 loads of IBM's NCP, each over the last, succeed however the stream is cut") {
  const std::optional<Load> image = ncp_load();
  if (!image) return;
  // Our own protocol has its hundred with relay, which costs less.
  const std::string type = GENERATE("bustag", "hercules");
  const unsigned rounds = type == "bustag" ? 100 : 25;
  CAPTURE(type);
  // IBM's loader spins between blocks, so a faster CCU only uses more of this machine.
  RunningController controller(with_host_type(shipped_config("3705-ncp.yaml"), type) +
                               "ccu_speed: 2\n");
  std::unique_ptr<Host> host;
  for (unsigned round = 0; round < rounds; ++round) {
    CAPTURE(round);
    // The first ten are sent as comm3705.c sends them.
    if (round % 10 == 0) {
      host.reset();
      host = connect_host(type, controller.port(37051), round);
    }
    NcpDialogue ncp(*host, *image);
    check_initialized(ncp);
    if (round % 25 == 24) check_actpu(ncp);
  }
}

}  // namespace
}  // namespace emu3745::test
