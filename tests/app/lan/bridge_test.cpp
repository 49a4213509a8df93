// The configuration of LAN adapters, and of relay as a bridge with no host.
#include <fmt/format.h>

#include "app/config/config.hpp"
#include "machine/machine.hpp"
#include "sna/llc/station.hpp"
#include "sna/station/echo.hpp"
#include "tests/support/link_user.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/test.hpp"

namespace emu3745::test::bridge {

TEST_CASE("the example bridges join an SDLC station to a gateway on the LAN, with no host") {
  const bool ring = GENERATE(true, false);
  const LanMedium medium = ring ? LanMedium::token_ring : LanMedium::ethernet;
  const std::string file =
      fmt::format("configs/3745-sdlc-to-{}.yaml", ring ? "token-ring" : "ethernet");
  machine::Machine machine(app::load_config(source_path(file)).description);
  const sna::EchoLine terminal(machine.line_port(0));

  const auto segment = std::make_shared<lan::Segment>(machine.tracer());
  LanPort port(machine.scheduler(), medium);
  const lan::Cable ours(segment, machine.lan_port(medium, ring ? 1088 : 1058));
  const lan::Cable theirs(segment, port);
  RecordingUser gateway;
  sna::llc::Station link(machine.scheduler(), machine.tracer(), port, "gateway",
                         {.mac = lan::parse_mac(ring ? "4000 3745 0040" : "0200ECA20002")}, {},
                         gateway);
  gateway.link = &link;
  machine.power_on();

  REQUIRE(machine.run_until([&] { return link.up(); }, 60s));
  CHECK(gateway.xids.back() == from_hex("0200 0170 0001"));
  link.send(from_hex("2D00 0000 0001 6B8000 11 0101 050000000001"));
  REQUIRE(machine.run_until([&] { return !gateway.pius.empty(); }, 60s));
  CHECK(to_hex(gateway.pius[0]).starts_with("2D0000000001EB800011"));  // ACTPU's positive response
}

TEST_CASE("mistakes in the LAN sections are named") {
  const auto refused = [](const std::string& text, const std::string& cause) {
    CHECK_THROWS_WITH(app::parse_config("model: 3745\n" + text, "c.yaml"), contains(cause));
  };
  refused("token_ring: [{number: 1088}, {number: 1088}]", "given twice");
  refused("token_ring: [{number: 1088, address: C000 0000 0080}]", "address of one station");
  refused("trm_operations: {reset: 1}", "same code");
  refused("ethernet: [{number: 1056}, {number: 1056}]", "given twice");
  refused("lines: [{line: 0}]\nethernet: [{number: 1057}]", "line adapter 1, which has line 0");

  const auto join = [&](const std::string& from, const std::string& to, const std::string& cause) {
    refused(fmt::format("lines: [{{line: 0}}]\ntoken_ring: [{{number: 1088}}]\n"
                        "relay: {{joins: [{{from: {{{}}}, to: {{{}}}}}]}}",
                        from, to),
            cause);
  };
  const std::string line = "line: 0, address: C1";
  const std::string port = "port: 1088, mac: 400037450001";
  join("address: C1", port, "either 'line'");
  join("line: 1, address: C1", port, "not among the 'lines'");
  join(line, line, "joined twice");
  join(line + ", timeout: 1ms", port, "100ms to 25s");
  join(line, "port: 1089, mac: 400037450001", "neither 'token_ring' nor 'ethernet'");
  join(line, "port: 1088, mac: 10005A000001", "a TIC's address");
  join(port, "port: 1088, mac: 400037450002", "share its address");
  join(line, port + ", xid: " + std::string(82, '0'), "40 bytes");
}

TEST_CASE("the configuration replaces the TRM's operation codes") {
  const auto codes = app::parse_config(
                         "model: 3745\n"
                         "trm_operations: {tic_control: 3, line_id_base: {input: E, output: 6}}",
                         "c.yaml")
                         .description.token_ring.trm_codes;
  CHECK(Bytes{codes[1].input, codes[1].output, codes[2].input, codes[2].output} ==
        Bytes{0x3, 0x3, 0xE, 0x6});
}

}  // namespace emu3745::test::bridge
