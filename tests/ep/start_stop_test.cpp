// The five start-stop line controls. A host's byte has the first bit on the left.
#include "tests/ep/rig.hpp"

namespace emu3745::test {
namespace {

const std::string teletype = "control: teletype";
const std::string ibm1 = "control: ibm1";

std::string any_start_stop() {
  return "control: " +
         GENERATE(as<std::string>{}, "ibm1", "ibm2", "teletype", "telegraph", "world-trade");
}

TEST_CASE("start-stop: each control has the commands of its figure") {
  const auto [control, more] =
      GENERATE(table<std::string, std::string>({{"ibm1, read_interrupt: true", "09 0D"},
                                                {"ibm1", "09"},
                                                {"ibm2", "09"},
                                                {"teletype", "0D"},
                                                {"teletype, read_interrupt: false", ""},
                                                {"telegraph", "0D"},
                                                {"world-trade", "0D"}}));
  Ep ep("control: " + control);
  const Bytes need_line = from_hex("01 02 06 0A" + more);
  for (int code = 1; code < 0x40; ++code) {
    CAPTURE(control, code);
    if (code == ccw::enable || code == ccw::sense) continue;
    const bool always = std::ranges::count(from_hex("03 13 17 1B 1F 2B 2F"), code) != 0;
    const bool valid = std::ranges::count(need_line, code) != 0;
    CHECK(ep.run(code) == (always ? "0C" : valid ? "0E 40" : "0E 80"));
  }
}

TEST_CASE("start-stop: a leased line is enabled and disabled at once, whatever its modem does") {
  Ep ep(any_start_stop());
  ep.far.set_connected(false);
  CHECK(ep.run(ccw::enable) == "0C");
  CHECK(ep.seconds < 0.01);
  CHECK(ep.far.dte.dtr);
  CHECK(ep.run(ccw::read) == "0E 40");
  CHECK(ep.run(ccw::write, "01") == "0E 40");
  ep.far.set_connected(true);
  CHECK(ep.run(ccw::write, "01") == "0C");
  CHECK(ep.run(ccw::disable) == "0C");
  CHECK(ep.seconds < 0.01);
  CHECK_FALSE(ep.far.dte.dtr);
}

TEST_CASE("start-stop: Read has two time-outs, and Inhibit none") {
  const auto [control, bits, first] =
      GENERATE(table<std::string, int, int>({{"ibm1", 7, 3},
                                             {"ibm2", 7, 3},
                                             {"teletype", 8, 28},
                                             {"telegraph", 5, 3},
                                             {"world-trade", 5, 28}}));
  CAPTURE(control);
  Enabled ep("control: " + control);
  CHECK(ep.run(ccw::read) == "0E 01");
  CHECK(ep.took(first));
  ep.far.send(flipped("02", bits));
  CHECK(ep.run(ccw::read) == "0E 01 02");
  CHECK(ep.took(28));

  ep.start(ccw::inhibit);
  CHECK(ep.waits(100s));
  ep.far.send(flipped("02", bits));
  CHECK(ep.waits(100s));
  CHECK(ep.halt() == "0E 02 02");

  ep.far.set_carrier(false);
  CHECK(ep.run(ccw::read) == "0E 40");
}

TEST_CASE("start-stop: Prepare takes one character, which is lost") {
  Enabled ep(any_start_stop());
  ep.start(ccw::prepare);
  CHECK(ep.waits(100s));
  SECTION("or a halt") { CHECK(ep.halt() == "0D"); }
  SECTION("and no more") {
    ep.far.send("01");
    CHECK(ep.finish() == "0C");
    CHECK(ep.run(ccw::read) == "0E 01");
  }
  SECTION("or a break, when it is over") {
    ep.far.post(LineBreak{true});
    CHECK(ep.waits(1s));
    ep.far.post(LineBreak{false});
    CHECK(ep.finish(1s) == "0C");
  }
  SECTION("but not a line that stays at space") {
    ep.far.post(LineBreak{true});
    CHECK(ep.finish() == "0E 01");
    CHECK(ep.took(128));
  }
}

TEST_CASE("start-stop: Write waits three seconds for clear to send") {
  Enabled ep(teletype);
  ep.far.gives_cts = false;
  CHECK(ep.run(ccw::write, "82") == "0E 40");
  CHECK(ep.took(3));
  ep.far.gives_cts = true;
  CHECK(ep.run(ccw::write, "82") == "0C");
  CHECK(ep.far.take() == from_hex("41"));
}

TEST_CASE("teletype: Write sends all its count, at the speed of the line") {
  Enabled ep(teletype, "speed: 110");
  // H, XOFF, EOT, CR and LF in Figure 120
  CHECK(ep.run(ccw::write, "12 C9 21 B1 50") == "0C");
  CHECK(ep.far.take() == from_hex("48 93 84 8D 0A"));
  CHECK(ep.took(0.6));  // With two characters' time of mark first
  CHECK_FALSE(ep.far.dte.rts);
}

TEST_CASE("teletype: how a Read ends") {
  Enabled ep(teletype + ", end_character: 0D");
  const Byte command = GENERATE(ccw::read, ccw::inhibit);
  for (const auto& [ascii, expected] :
       std::vector<std::pair<std::string, std::string>>{{"48 05", "0C 12A0"},
                                                        {"48 85", "0C 12A1"},
                                                        {"06", "0C 60"},
                                                        {"11", "0C 88"},
                                                        {"93", "0C C9"},
                                                        {"48 84", "0D 1221"},
                                                        {"FF 00 0A 8D", "0C 0050B1"}}) {
    ep.far.send(ascii);
    CHECK(ep.run(command) == expected);
  }
}

TEST_CASE("teletype: a Read that goes wrong") {
  Enabled ep(teletype);
  SECTION("the count runs out") {
    ep.far.send("48 48 48");
    CHECK(ep.read(2) == "0E 02 1212");
  }
  SECTION("it is halted before any character") {
    ep.start(ccw::read);
    CHECK(ep.waits(1s));
    CHECK(ep.halt() == "0C");
  }
  SECTION("the terminal breaks") {
    ep.far.send("48");
    ep.far.post(LineBreak{true});
    CHECK(ep.run(ccw::read) == "0E 48 12");
  }
  SECTION("the carrier goes") {
    ep.start(ccw::inhibit);
    CHECK(ep.waits(1s));
    ep.far.set_carrier(false);
    CHECK(ep.finish(1s) == "0E 40");
  }
  SECTION("more came before it than the scanner holds") {
    ep.far.send(Bytes(600, 0x48));
    ep.machine.run_for(5s);
    ep.start(ccw::read);
    CHECK(ep.waits(1s));
    ep.far.send("93");
    CHECK(ep.finish().substr(0, 5) == "0E 04");
  }
}

TEST_CASE("start-stop: a break from the terminal ends a Write, with write interruption") {
  const auto [options, mode, expected] = GENERATE(table<std::string, std::string, std::string>(
      {{teletype, "", "0E 40"}, {ibm1, "", "0C"}, {ibm1, "04", "0E 40"}}));
  Enabled ep(options, "speed: 300");
  CHECK(ep.run(ccw::set_line_mode, mode) == "0C");
  ep.start(ccw::write, Bytes(100, 0x02));
  CHECK(ep.waits(1s));
  ep.far.post(LineBreak{true});
  CHECK(ep.finish() == expected);
  CHECK((ep.last.residual > 60) == (expected != "0C"));
  CHECK_FALSE(ep.far.dte.rts);
}

TEST_CASE("start-stop: a halt ends a Write") {
  Enabled ep(teletype, "speed: 110");
  ep.start(ccw::write, Bytes(100, 0x12));
  CHECK(ep.waits(1s));
  CHECK(ep.halt() == "0C");
  CHECK(ep.far.take().size() == 100 - ep.last.residual);
  CHECK(ep.last.residual > 80);
}

TEST_CASE("start-stop: Break holds the line at space for its count") {
  Enabled ep(teletype, "speed: 110");
  CHECK(ep.run(ccw::send_break, "0102030405") == "0C");
  CHECK(ep.far.take().empty());
  REQUIRE(ep.far.breaks.size() == 2);
  CHECK((ep.far.breaks[0].first && !ep.far.breaks[1].first));
  CHECK((ep.far.breaks[1].second - ep.far.breaks[0].second) / 100ms == 5);
}

// Figure 115: a 62, b 64, A E2; circle B 3D, C 1F, D 16, N 40, Y 76; upshift 1C, downshift 7C.
TEST_CASE("IBM type 1: Write shifts, and ends at circle B with the LRC") {
  Enabled ep(ibm1);
  CHECK(ep.run(ccw::write, "16 62 E2 E4 64 3D 62") == "0C");
  CHECK(ep.last.residual == 1);
  CHECK(ep.far.take() == flipped("16 62 1C 62 64 7C 64 3D 5D", 7));
  SECTION("and the answer is circle Y") {
    ep.far.send(flipped("76", 7));
    CHECK(ep.run(ccw::read) == "0C 76");
    CHECK(ep.run(ccw::write, "62 3D") == "0C");
    CHECK(ep.far.take() == flipped("62 3D 5F", 7));
  }
  SECTION("or circle N, which is a data check") {
    ep.far.send(flipped("40", 7));
    CHECK(ep.run(ccw::read) == "0E 08 40");
  }
  SECTION("circle C does not end it, and after that circle N is an exception") {
    CHECK(ep.run(ccw::write, "1F 62 01") == "0C");
    CHECK(ep.far.take() == flipped("1F 62 01", 7));
    ep.far.send(flipped("40", 7));
    CHECK(ep.run(ccw::read) == "0D 40");
  }
}

TEST_CASE("IBM type 1: how a Read ends") {
  for (const auto& [options, wire, expected] : std::vector<std::array<std::string, 3>>{
           {ibm1, "16 62 1C 62 64 7C 64 3D 5D", "0C 1662E2E4643D"},
           {ibm1, "16 62 3D 5D", "0E 08 16623D"},
           {ibm1, "16 5E 7F 40 76 16 3D 3C", "0C 164076163D"},
           {ibm1, "16 63 1F", "0F 08 16631F"},
           {ibm1, "16 62 1F", "0D 16621F"},
           {ibm1 + ", no_unit_exception: true", "16 62 1F", "0C 16621F"},
           {"control: ibm2", "16 62 1C 5E 62 3D", "0C 16621C623D"}}) {
    CAPTURE(options, wire);
    Enabled ep(options);
    ep.far.send(flipped(wire, 7));
    CHECK(ep.run(ccw::read) == expected);
  }
}

TEST_CASE("IBM type 1: in text, even the first character may take 28 seconds") {
  Enabled ep(ibm1);
  ep.far.send(flipped("16 62 3D 5F", 7));
  CHECK(ep.run(ccw::read) == "0C 16623D");
  CHECK(ep.run(ccw::read) == "0E 01");
  CHECK(ep.took(28));
}

TEST_CASE("IBM type 2: Write has no shifts and no LRC") {
  Enabled ep("control: ibm2");
  CHECK(ep.run(ccw::write, "16 62 E2 3D 62") == "0C");
  CHECK(ep.far.take() == flipped("16 62 62 3D", 7));
}

TEST_CASE("start-stop: a Write gives way, once, to a terminal that has sent") {
  Enabled ep(GENERATE(as<std::string>{}, ibm1, "control: telegraph", "control: world-trade"));
  ep.far.send("08");
  ep.machine.run_for(100ms);
  CHECK(ep.run(ccw::write, "01") == "0D");
  CHECK(ep.far.take().empty());
  CHECK(ep.run(ccw::write, "01") == "0C");
}

TEST_CASE("IBM types 1 and 2: Poll") {
  const auto [options, list, sent] = GENERATE(
      table<std::string, std::string, std::string>({{ibm1, "1F 620B F1 640B F2", "1F 620B 1F 640B"},
                                                    {"control: ibm2", "62 F1 64 F2", "62 64"}}));
  Enabled ep(options);
  ep.far.answers = {flipped("40", 7)};
  SECTION("to the end of the list") {
    ep.far.answers.push_back(flipped("40", 7));
    CHECK(ep.run(ccw::poll, list) == "0C");
  }
  SECTION("until circle D, which the Read gets behind the index") {
    ep.far.answers.push_back(flipped("16 62 1F", 7));
    CHECK(ep.run(ccw::poll, list) == "4C");
    CHECK(ep.run(ccw::read) == "0D F2621F");
  }
  SECTION("until a terminal is silent") {
    CHECK(ep.run(ccw::poll, list) == "0E 01");
    CHECK(ep.took(3));
  }
  SECTION("until a wrong answer") {
    ep.far.answers.push_back(flipped("76", 7));
    CHECK(ep.run(ccw::poll, list) == "0E 08");
  }
  CHECK(ep.far.take() == flipped(sent, 7));
}

// Figure 119: T 01, space 04, H 05, N 06, M 07, G 0B, V 0F, FIGS 1B, LTRS 1F.
TEST_CASE("telegraph: Write inserts the shifts") {
  const bool downshifts = GENERATE(false, true);
  Enabled ep(fmt::format("control: telegraph, downshift_on_space: {}", downshifts));
  CHECK(ep.run(ccw::write, "01 21 24 21 01") == "0C");
  CHECK(ep.far.take() ==
        flipped(downshifts ? "01 1B 01 04 1B 01 1F 01" : "01 1B 01 04 01 1F 01", 5));
}

TEST_CASE("telegraph: how a Read ends") {
  const std::string type1 = "control: telegraph";
  const std::string world = "control: world-trade";
  for (const auto& [options, mode, wire, expected] : std::vector<std::array<std::string, 4>>{
           {type1, "", "1F 0F", "0C 0F"},
           {type1, "", "07", "0C 07"},
           {type1, "", "01 0F 1B 01 04 01 1B 0B 1B 05 1F", "0D 010F2124212B"},
           {type1, "10", "1B 01 04 01 1B 05 01 1B 05 1F", "0D 2104012521"},
           {world, "", "0F 1B 0B", "0C 0F2B"},
           {world, "", "06 06 06 01 06 06 06 06", "0C 0606060106060606"},
           {world, "", "01 1B 05 1F", "0D 01"},
           {world, "080102", "1B 0B 1B 01", "0C 2B21"},
           {world, "080102", "1B 02 1F", "0D"}}) {
    CAPTURE(options, wire);
    Enabled ep(options);
    CHECK(ep.run(ccw::set_line_mode, mode) == "0C");
    ep.machine.run_for(1ms);
    ep.far.send(flipped(wire, 5));
    CHECK(ep.run(ccw::read) == expected);
  }
}

// BTAM's IGG019MP sends 15 of them after it dials, and TCAM's IGG019RR to RX have them as idles.
TEST_CASE("start-stop: X'DF' is a pad, which takes its time and reaches no terminal") {
  const auto [control, text, sent, bits] =
      GENERATE(table<std::string, std::string, std::string, int>(
          {{teletype, "DF 12 DF DF B1", "12 B1", 8},
           {ibm1, "16 DF 62 DF DF 3D", "16 62 3D 5F", 7},
           {"control: ibm2", "16 DF 62 DF DF", "16 62", 7},
           {"control: telegraph", "21 DF DF DF 21", "1B 01 01", 5},
           {"control: world-trade", "21 DF DF DF 21", "1B 01 01", 5}}));
  CAPTURE(control);
  Enabled ep(control, "speed: 110");
  CHECK(ep.run(ccw::write, text) == "0C");
  CHECK(ep.far.take() == flipped(sent, bits));
  const double before = ep.seconds;
  CHECK(ep.run(ccw::write, Bytes(15, 0xDF)) == "0C");
  CHECK(ep.far.take().empty());
  CHECK(ep.seconds > before + 0.5);
}

TEST_CASE("teletype: what is typed ahead outlasts the host's Writes") {
  Enabled ep(teletype + ", end_character: 0D, lock_keyboard: " + GENERATE("false", "true"),
             GENERATE("speed: 110", "speed: 9600", "paced: false"));
  ep.far.send("41 8D 42 C3 8D 44 8D");
  CHECK(ep.run(ccw::read) == "0C 82B1");
  ep.machine.run_for(GENERATE(0ms, 1ms, 1000ms));
  for (int write = 0; write < 3; ++write) CHECK(ep.run(ccw::write, "50") == "0C");
  CHECK(ep.run(ccw::inhibit) == "0C 42C3B1");
  CHECK(ep.run(ccw::write, "50") == "0C");
  SECTION("to the last line") { CHECK(ep.run(ccw::read) == "0C 22B1"); }
  SECTION("but not a Disable") {
    CHECK(ep.run(ccw::disable) == "0C");
    CHECK(ep.run(ccw::enable) == "0C");
  }
  CHECK(ep.run(ccw::read) == "0E 01");
}

TEST_CASE("teletype: with lock_keyboard, request to send falls only as a Read begins") {
  Enabled ep(teletype + ", end_character: 0D, lock_keyboard: true");
  ep.far.answers = {from_hex("41 8D"), from_hex("42 8D")};
  CHECK(ep.run(ccw::write, "50") == "0C");
  CHECK(ep.far.dte.rts);
  CHECK(ep.run(ccw::read) == "0C 82B1");
  ep.start(ccw::prepare);
  CHECK(ep.waits(5s));
  CHECK(ep.far.dte.rts);
  ep.far.post(LineBreak{true});
  ep.machine.run_for(200ms);
  ep.far.post(LineBreak{false});
  CHECK(ep.finish() == "0C");
  CHECK(ep.run(ccw::inhibit) == "0C 42B1");
  CHECK(ep.far.take() == from_hex("0A"));
}

// As BTAM's IGG019PE reads a 2741. In EBCD, circle N is a hyphen and circle Y a full stop.
TEST_CASE("IBM type 1: the circle D that ends a Prepare begins the text") {
  Enabled ep(ibm1 + ", no_unit_exception: true");
  ep.far.send(flipped("16 40 76 5B 1F", 7));
  CHECK(ep.run(ccw::prepare) == "0C");
  CHECK(ep.run(ccw::inhibit) == "0C 40765B1F");
}

}  // namespace
}  // namespace emu3745::test
