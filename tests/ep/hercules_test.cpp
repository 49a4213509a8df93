// The emulation program of configs/3745-ep.yaml under real Hercules.
#include "tests/s370/hercules.hpp"

#include <fmt/format.h>

#include "tests/ep/teletype_code.hpp"
#include "tests/peers/running_controller.hpp"
#include "tests/support/test.hpp"

namespace emu3745::test::s370 {
namespace {

constexpr Byte write_line = 0x01, read_line = 0x02, sense = 0x04, prepare = 0x06, inhibit = 0x0A;
constexpr Byte set_mode = 0x23, enable = 0x27, disable = 0x2F;
constexpr Halfword our_line = 0x040, teletype = 0x041, other_teletype = 0x042, their_line = 0x070;

TEST_CASE("a program holds a BSC conversation between our line and Hercules' own 2703") {
  const std::uint16_t port = free_port();
  std::string config = shipped_config("3745-ep.yaml");
  const std::string listens = "listen: 37500";
  config.replace(config.find(listens), listens.size(), fmt::format("call: {}, redial: 50ms", port));
  RunningController controller(config);
  Hercules host(
      controller.for_hercules(shipped_config("3745-ep.cnf")) +
      fmt::format("0070 2703 lnctl=bsc dial=IN lhost=127.0.0.1 lport={} rto=60000", port));
  // As BTAM opens a line
  REQUIRE(host.run(our_line, chain({control(disable), output(set_mode, Bytes{0}), control(enable)}))
              .status == 0x0C);
  REQUIRE(host.run(their_line, {control(enable)}).status == 0x0C);

  const auto transmit = [&](Halfword from, const std::vector<std::string>& writes,
                            Byte status = 0x0C) {
    CAPTURE(from, writes);
    const Halfword to = from == our_line ? their_line : our_line;
    // Prepare has no time-out for a busy machine to miss.
    host.start(to, to == our_line ? chain({control(prepare), input(read_line, 2000)})
                                  : Program{input(read_line, 2000)});
    Program program;
    Bytes whole;
    for (const std::string& hex : writes) {
      program.push_back(output(write_line, from_hex(hex)));
      append(whole, from_hex(hex));
    }
    // Hercules' 2703 stores the DLE that closes transparent text. IBM's emulation program does not.
    if (to == our_line && writes.size() > 1) whole.erase(whole.end() - 2);
    CHECK(host.run(from, chain(program)).status == 0x0C);
    const Completion received = host.finish(to);
    CHECK(received.status == status);
    // Prepare's unused byte comes first.
    CHECK(to_hex(received.data) == (to == our_line ? "00" : "") + to_hex(whole));
  };
  const std::string long_text = to_hex(Bytes(600, 0xE7));
  for (const auto& [master, slave] : {std::pair{their_line, our_line}, {our_line, their_line}}) {
    transmit(master, {"2D"});
    transmit(slave, {"1070"});
    transmit(master, {"02 C8C5D3D3D6 26"});
    transmit(slave, {"1061"});
    transmit(master, {"02" + long_text + "03"});
    transmit(slave, {"1070"});
    transmit(master, {"37"}, 0x0D);
  }
  // Last, because Hercules' 2703 stays in text mode after it has read transparent text.
  transmit(their_line, {"1002 00 03 10 26 32 FF", "1003"});
  transmit(our_line, {"1002 FF 32 26 10 03 00", "1003"});
}

void await_text(const TcpClient& client, std::string_view text) {
  for (std::string seen; !seen.ends_with(text);) seen += as_text(client.receive(1));
}

TEST_CASE("a program talks to a telnet client while a second line is busy") {
  RunningController controller(shipped_config("3745-ep.yaml"));
  Hercules host(controller.for_hercules(shipped_config("3745-ep.cnf")));
  const auto dial_in = [&](Halfword device, int port, const Program& then) {
    Program program{control(disable), control(enable)};
    program.insert(program.end(), then.begin(), then.end());
    host.start(device, chain(program));
    return TcpClient(controller.port(port));
  };

  // More than a minute of printing
  const TcpClient busy =
      dial_in(other_teletype, 37502, {output(write_line, for_host(std::string(60000, 'U')))});
  await_text(busy, "UUUU");

  TcpClient user =
      dial_in(teletype, 37501, {output(write_line, for_host("NAME? ")), input(inhibit, 80)});
  await_text(user, "NAME? ");
  user.send(as_bytes("ADA\r\n"));
  const Completion answer = host.finish(teletype);
  CHECK(answer.status == 0x0C);
  CHECK(answer.data == for_host("ADA\r"));

  host.start(teletype, chain({output(write_line, for_host("HELLO ADA\r\n")), input(inhibit, 80)}));
  await_text(user, "HELLO ADA\r\n");
  user.close();
  CHECK(host.finish(teletype).status == 0x0E);
  CHECK(host.run(teletype, {input(sense, 1)}).data == Bytes{0x40});

  CHECK_FALSE(host.ended(other_teletype));
  host.halt(other_teletype);
  const Completion halted = host.finish(other_teletype);
  CHECK((halted.status & 0x0E) == 0x0C);
  if (!host.is_hyperion()) CHECK(halted.residual > 0);
}

}  // namespace
}  // namespace emu3745::test::s370
