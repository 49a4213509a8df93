// Switched lines: answering, dialling and hanging up.
#include "tests/ep/rig.hpp"

namespace emu3745::test {
namespace {

std::string dialling_control() { return GENERATE(as<std::string>{}, "bsc", "ibm1", "teletype"); }

TEST_CASE("Enable waits for a call, without a time-out") {
  Ep ep("switched: true, control: " + dialling_control());
  ep.far.set_connected(false);
  ep.start(ccw::enable);
  CHECK(ep.waits(100s));
  CHECK(ep.far.dte.dtr);
  SECTION("or for a halt") {
    CHECK(ep.halt() == "0D");
    CHECK(ep.run(ccw::disable) == "0C");
  }
  SECTION("and a call that is lost stays lost") {
    ep.far.set_connected(true);
    CHECK(ep.finish() == "0C");
    CHECK(ep.run(ccw::write, "01") == "0C");
    ep.far.set_connected(false);
    ep.machine.run_for(1s);
    ep.far.set_connected(true);
    CHECK(ep.run(ccw::write, "01") == "0E 40");
    CHECK(ep.run(ccw::read) == "0E 40");
    CHECK(ep.run(ccw::disable) == "0C");
  }
  CHECK_FALSE(ep.far.dte.dtr);
  ep.far.set_connected(true);
  CHECK(ep.run(ccw::enable) == "0C");
  CHECK(ep.run(ccw::write, "01") == "0C");
}

TEST_CASE("Disable times out if the modem does not let go") {
  const auto [options, seconds] = GENERATE(table<std::string, int>(
      {{"switched: true", 1}, {"switched: true, slow_disconnect: true", 32}}));
  Enabled ep(options, "option1_modem: true");
  CHECK(ep.run(ccw::disable) == "0E 01");
  CHECK(ep.took(seconds));
}

TEST_CASE("Dial finds the line in use") {
  Ep ep(ep_description("  - {line: 0, ep: {subchannel: 40}}\n  - {line: 1, dials_for: 0}\n"));
  SECTION("from the start") { CHECK(ep.run(ccw::dial, "0102") == "0E 40"); }
  SECTION("before the last digit") {
    ep.far.set_connected(false);
    ep.start(ccw::dial, from_hex("01020304050607"));
    CHECK(ep.waits(300ms));
    ep.far.set_connected(true);
    CHECK(ep.finish() == "0E 02");
  }
}

TEST_CASE("Dial") {
  Ep ep(
      ep_description(fmt::format("  - {{line: 0, ep: {{subchannel: 40, control: {}}}}}\n"
                                 "  - {{line: 33, dials_for: 0}}\n",
                                 dialling_control())));
  ep.far.set_connected(false);
  ep.start(ccw::dial, from_hex("F5F5F5 01 02 FC"));
  CHECK(ep.waits(5s));
  CHECK(ep.far.dialled == "55512");
  SECTION("connects, and is then rejected until Disable") {
    ep.far.post(CallProgress{CallProgress::Result::connected});
    ep.far.set_connected(true);
    CHECK(ep.finish() == "0C");
    CHECK(ep.run(ccw::write, "01") == "0C");
    CHECK(ep.run(ccw::dial, "01") == "0E 80");
    CHECK(ep.run(ccw::disable) == "0C");
  }
  SECTION("is abandoned") {
    ep.far.post(CallProgress{CallProgress::Result::busy});
    CHECK(ep.finish() == "0E 01");
    CHECK(ep.run(ccw::disable) == "0C");
  }
  SECTION("gets no answer") {
    CHECK(ep.finish() == "0E 01");
    CHECK(ep.run(ccw::disable) == "0C");
  }
  SECTION("is halted") {
    CHECK(ep.halt() == "0D");
    CHECK(ep.run(ccw::disable) == "0C");
  }
  SECTION("is reset") {
    ep.host.post(SystemReset{});
    ep.machine.run_for(10ms);
  }
  CHECK_FALSE(ep.far.dte.dtr);
  ep.far.set_connected(false);
  ep.start(ccw::dial, from_hex("07"));
  CHECK(ep.waits(5s));
  CHECK(ep.far.dialled == "7");
}

}  // namespace
}  // namespace emu3745::test
