// Where the Model 115's manual is silent. Each expected value is what IBM's emulation program gave
// on the 3705 model for the same commands and the same line (docs/ep.md).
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
    CHECK(ep.finish() == "0C 1002" + text + "03" + index);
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
