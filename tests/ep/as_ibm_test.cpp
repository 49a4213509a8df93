// Where the Model 115's manual does not say otherwise. Each expected value is what IBM's emulation
// program gave on the 3705 model for the same commands and the same line (docs/ep.md).
#include "tests/ep/rig.hpp"

namespace emu3745::test {
namespace {

TEST_CASE("as IBM's: the DLE that closes transparent text is not stored") {
  const bool eib = GENERATE(false, true);
  Enabled ep(fmt::format("eib: {}", eib), "paced: false");
  const auto read = [&](const std::string& hex) {
    ep.far.send(framed(hex));
    return ep.run(ccw::read);
  };
  const std::string index = eib ? "00" : "";
  CHECK(read("1002 C1 1010 1026" + crc16("C11026")) == "0C 1002C11026" + index);
  CHECK(read("01 C1 1002 C2 1003" + crc16("C11002C203")) == "0C 01C11002C203" + index);
  CHECK(read("1002 C1 102D") == "0C 1002C12D");
  // Wherever the end falls in the program's buffers
  for (const std::size_t length : {249, 250, 251, 252, 253, 254, 503, 504, 505, 506, 507}) {
    CAPTURE(length);
    const std::string text = to_hex(Bytes(length, 0xC1));
    ep.start(ccw::read);
    ep.far.send(framed("1002" + text + "1003" + crc16(text + "03")));
    CHECK(ep.finish() == fmt::format("0C 1002{}03{}", text, index));
  }
  // Any other DLE is.
  CHECK(read("02 C1 1003" + crc16("C11003")) == "0C 02C11003" + index);
  CHECK(read("1070") == "0C 1070");
}

TEST_CASE("as IBM's: a BSC Read whose count runs out does not see the block check") {
  Enabled ep("control: bsc");
  ep.far.send(framed("02C1C203 1234"));
  CHECK(ep.read(1) == "0E 02 02");
}

TEST_CASE("as IBM's: a BSC Poll that finds nothing sends the end of its list, and keeps no index") {
  const std::string end = GENERATE("37", "373737FE");
  Enabled ep("control: bsc");
  ep.far.answers = {framed("37"), framed("37")};
  CHECK(ep.run(ccw::poll, "C1C12D 01 C2C22D 2D" + end) == "0C");
  CHECK(unframed(ep.far.take()) == "C1C12DFF553232C2C22DFF553232" + end);
  CHECK_FALSE(ep.far.dte.rts);
  CHECK(ep.run(ccw::read) == "0E 01");
}

TEST_CASE("as IBM's: a wrong character after DLE shows in the error index byte") {
  Enabled ep("eib: true");
  ep.far.send(framed("1002 C1 10C2 1003" + crc16("C1C203")));
  const std::string read = ep.run(ccw::read);
  CHECK(read.starts_with("0E 08 1002C1"));
  CHECK(read.ends_with("C20308"));
}

TEST_CASE("as IBM's: two SYNs follow the check of an ITB") {
  const auto [options, text, syn, sent] =
      GENERATE(table<std::string, std::string, Byte, std::string>({
          {"control: bsc", "02C11FC203", 0x32, "02C11F10583232C2031161"},
          {"control: bsc", "02C11F02C203", 0x32, "02C11F1058323202C203B0A1"},
          {"ascii: true", "02411F4203", 0x16, "02C11F5E1616C283C1"},
      }));
  Enabled ep(options);
  CHECK(ep.run(ccw::write, text) == "0C");
  CHECK(unframed(ep.far.take(), syn) == sent);
}

TEST_CASE("as IBM's: DLE STX is plain text on an ASCII line that has no transparency") {
  const auto [text, sent] = GENERATE(table<std::string, std::string>(
      {{"1002410342", "1002C183C2"}, {"024110024203", "02C11002C28392"}}));
  Enabled ep("ascii: true");
  CHECK(ep.run(ccw::write, text) == "0C");
  CHECK(without(unframed(ep.far.take(), 0x16), "16") == sent);
  CHECK_FALSE(ep.far.dte.rts);
}

TEST_CASE("as IBM's: what may follow the first Write of transparent text") {
  Enabled ep("control: bsc");
  CHECK(ep.run(ccw::write, "1002031026") == "0C");
  SECTION("DLE SYN fills the wait") {
    CHECK(unframed(ep.far.take()) == "100203101026");
    ep.machine.run_for(1010ms);  // 2,400 bit/s is 150 pairs a second.
    const Bytes fill = ep.far.take();
    CHECK(fill.size() >= 290);
    CHECK(without(to_hex(fill), "1032").empty());
  }
  SECTION("a second Write that is no ending is sent") {
    const std::string text = GENERATE("C1C2", "C1C203");
    CHECK(ep.run(ccw::write, text) == "0C");
    CHECK(without(unframed(ep.far.take()), "1032") == "100203101026" + text);
    CHECK(ep.run(ccw::write, "37") == "0C");
    CHECK(unframed(ep.far.take()) == "37");
  }
  SECTION("after the time-out, only Write and Disable") {
    ep.machine.run_for(3500ms);
    for (const Byte command : {ccw::read, ccw::prepare, ccw::poll, ccw::set_mode, ccw::enable}) {
      CHECK(ep.run(command, "00") == "0E 80");
    }
    if (GENERATE(false, true)) {
      CHECK(ep.run(ccw::disable) == "0C");
      CHECK(ep.run(ccw::enable) == "0C");
    } else {
      CHECK(ep.run(ccw::write, "37") == "0E 01");
    }
    CHECK(ep.run(ccw::write, "37") == "0C");
  }
}

TEST_CASE("as IBM's: a BSC polling entry may begin with EOT, or have no index") {
  Enabled ep("control: bsc");
  SECTION("EOT") {
    ep.far.answers = {framed("37"), text_block("C803")};
    CHECK(ep.run(ccw::poll, "37C1C12D01 3737C2C22D02 37") == "4C");
    CHECK(ep.run(ccw::read) == "0C 0202C803");
    CHECK(unframed(ep.far.take()) == "37C1C12DFF5532323737C2C22D");
  }
  SECTION("no index") {
    CHECK(ep.run(ccw::poll, "C1C12D") == "4C");
    CHECK(ep.run(ccw::read) == "0E 01 00");
    CHECK(unframed(ep.far.take()) == "C1C12D");
  }
}

TEST_CASE("as IBM's: the residual count of a BSC Poll") {
  Enabled ep("control: bsc");
  SECTION("that is answered") {
    ep.far.answers = {framed("37"), text_block("C803")};
    CHECK(ep.run(ccw::poll, "C1C12D01 C2C22D02 C3C32D03 C4C42D04 37") == "4C");
    CHECK(ep.last.residual == 5);
  }
  SECTION("that times out") {
    CHECK(ep.run(ccw::poll, "C1C140402D01 C2C240402D02 C3C340402D03 37") == "4C");
    CHECK(ep.last.residual == 7);
  }
}

TEST_CASE("as IBM's: a BSC Poll that timed out holds the line for its Read") {
  Enabled ep("control: bsc");
  CHECK(ep.run(ccw::poll, "C1C12D0137") == "4C");
  CHECK(ep.run(ccw::write, "37") == "0D");
  CHECK(ep.run(ccw::poll, "C1C12D0137") == "0D");
  CHECK(ep.run(ccw::prepare) == "0C");
  SECTION("until it comes") { CHECK(ep.run(ccw::read) == "0E 01 01"); }
  SECTION("or Set Mode") { CHECK(ep.run(ccw::set_mode, "00") == "0C"); }
  CHECK(ep.run(ccw::write, "37") == "0C");
}

TEST_CASE("as IBM's: the Read after Address Prepare gets the whole polling sequence") {
  const std::string eot = GENERATE("37FF3232", "");
  const std::string sequence = GENERATE("C1C12D", "C1C140402D");
  Enabled ep("tributary: C1");
  ep.start(ccw::address_prepare);
  CHECK(ep.waits(50ms));
  ep.far.send(framed(eot + sequence));
  CHECK(ep.finish() == "4C");
  CHECK(ep.run(ccw::sense) == "0C 00");
  CHECK(ep.run(ccw::write, "37") == "0D");
  CHECK(ep.run(ccw::read) == "0C " + sequence);
  CHECK(ep.run(ccw::write, "37") == "0C");
}

TEST_CASE("as IBM's: a halted Enable leaves DTR on") {
  Ep ep("switched: true");
  ep.far.set_connected(false);
  ep.start(ccw::enable);
  CHECK(ep.waits(500ms));
  CHECK(ep.halt() == "0D");
  CHECK(ep.far.dte.dtr);
  ep.far.set_connected(true);
  ep.machine.run_for(500ms);
  CHECK(ep.run(ccw::enable) == "0C");
  CHECK(ep.run(ccw::write, "37") == "0C");
}

TEST_CASE("as IBM's: a Dial that fails leaves DTR on") {
  Ep ep(ep_description(
      "  - {line: 0, ep: {subchannel: 40, control: teletype}}\n  - {line: 1, dials_for: 0}\n"));
  ep.far.set_connected(false);
  ep.start(ccw::dial, from_hex("01"));
  CHECK(ep.waits(5s));
  SECTION("abandoned") {
    ep.far.post(CallProgress{CallProgress::Result::busy});
    CHECK(ep.finish() == "0E 01");
  }
  SECTION("halted") { CHECK(ep.halt() == "0D"); }
  CHECK(ep.far.dte.dtr);
}

TEST_CASE("as IBM's: every Read during one long break ends with it") {
  const auto [options, bits, text] = GENERATE(table<std::string, int, std::string>(
      {{"control: teletype", 8, "12C9"}, {"control: ibm1, no_unit_exception: true", 7, "16621F"}}));
  Enabled ep(options, "speed: 110");
  ep.far.post(LineBreak{true});
  for (const Byte command : {ccw::read, ccw::read, ccw::inhibit}) CHECK(ep.run(command) == "0E 48");
  ep.far.post(LineBreak{false});
  ep.machine.run_for(500ms);
  // Whenever the text comes, the test for a break takes none of it.
  ep.start(ccw::read);
  ep.machine.run_for(GENERATE(range(0, 400, 40)) * 1ms);
  ep.far.send(flipped(text, bits));
  CHECK(ep.finish() == "0C " + text);
}

TEST_CASE("as IBM's: a start-stop Read that is halted before any character ends normally") {
  Enabled ep(GENERATE("control: teletype", "control: ibm1"));
  ep.start(GENERATE(ccw::read, ccw::inhibit));
  CHECK(ep.waits(500ms));
  CHECK(ep.halt() == "0C");
}

TEST_CASE("as IBM's: a break during a Read is a data check too") {
  Enabled ep(GENERATE("control: teletype", "control: ibm1"));
  ep.start(ccw::read);
  ep.far.post(LineBreak{true});
  CHECK(ep.finish() == "0E 48");
}

TEST_CASE("as IBM's: a Write does not give way to a break that is over") {
  Enabled ep("control: ibm1, write_interrupt: true");
  for (const bool on : {true, false}) {
    ep.far.post(LineBreak{on});
    ep.machine.run_for(300ms);
  }
  CHECK(ep.run(ccw::write, "62") == "0C");
  CHECK(ep.far.take() == flipped("62", 7));
}

TEST_CASE("as IBM's: a teletype's delete is dropped with either parity") {
  Enabled ep("control: teletype");
  ep.far.send("48 7F FF 93");
  CHECK(ep.run(ccw::read) == "0C 12C9");
}

TEST_CASE("as IBM's: what a Write sends to an IBM type 1 terminal") {
  const auto [text, sent] = GENERATE(table<std::string, std::string>({
      {"16 62 3D", "16 62 3D 5F"},  // The LRC covers the parity bits
      {"16 16 62 62 3D", "16 16 62 62 3D 2B"},
      {"62 3D", "62 3D"},                          // and there is none outside text.
      {"16 62 E2 1F 62", "16 62 1C 62 7C 1F 62"},  // Circle C and circle B are in lower case.
      {"16 E2 3D", "16 1C 62 7C 3D 3F"},
  }));
  Enabled ep("control: ibm1");
  CHECK(ep.run(ccw::write, text) == "0C");
  CHECK(ep.far.take() == flipped(sent, 7));
}

TEST_CASE("as IBM's: how a Read from an IBM type 1 terminal checks the LRC") {
  const auto [wire, expected] = GENERATE(table<std::string, std::string>(
      {{"16 62 3D 5F", "0C 16623D"}, {"16 62 3D 5E", "0E 08 16623D"}, {"3D 3D", "0E 08 3D"}}));
  Enabled ep("control: ibm1");
  ep.far.send(flipped(wire, 7));
  CHECK(ep.run(ccw::read) == expected);
}

TEST_CASE("as IBM's: an IBM type 1 Poll supplies circle C, and its Read gets no circle D") {
  Enabled ep("control: ibm1");
  ep.far.answers = {flipped("40", 7), flipped("16 62 1F", 7)};
  CHECK(ep.run(ccw::poll, "620B F1 640B F2") == "4C");
  CHECK(ep.far.take() == flipped("1F 620B 1F 640B", 7));
  CHECK(ep.run(ccw::read) == "0D F2621F");
}

}  // namespace
}  // namespace emu3745::test
