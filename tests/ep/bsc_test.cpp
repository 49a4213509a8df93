// "Binary Synchronous Communication Control".
#include "tests/ep/rig.hpp"

namespace emu3745::test {
namespace {

const std::string bsc = "control: bsc";

std::string letters(std::size_t count) {
  Bytes text(count);
  for (std::size_t i = 0; i < count; ++i) text[i] = 0xC1 + i % 9;
  return to_hex(text);
}

TEST_CASE("BSC: a line that is not enabled rejects what needs it") {
  Ep ep("tributary: C2");
  for (const Byte command :
       {ccw::read, ccw::write, ccw::poll, ccw::prepare, ccw::address_prepare}) {
    CHECK(ep.run(command, "37") == "0E 80");
  }
  CHECK(ep.run(ccw::set_mode, "00") == "0C");
  CHECK_FALSE(ep.far.dte.dtr);
}

TEST_CASE("BSC: every code outside Figure 114 is rejected, whatever its first two bits") {
  Enabled ep(bsc);
  const Bytes valid = from_hex("01 02 03 04 06 09 13 17 1B 1F 23 27 2B 2F");
  for (int code = 1; code < 256; ++code) {
    CAPTURE(code);
    if (std::ranges::count(valid, code & 0x3F) == 0) REQUIRE(ep.run(code, "00") == "0E 80");
  }
  for (const Byte code : from_hex("13 17 1B 1F 43 D3")) CHECK(ep.run(code) == "0C");
  CHECK(ep.run(0xC1, "2D") == "0C");
  CHECK(unframed(ep.far.take()) == "2D");
}

TEST_CASE("BSC: Write frames what it sends") {
  Enabled ep(bsc);
  SECTION("a control sequence ends with the count") {
    CHECK(ep.run(ccw::write, "1070 37 2D") == "0C");
    const Bytes wire = ep.far.take();
    CHECK(unframed(wire) == "1070372D");
    CHECK_THAT(to_hex(wire), contains("3232107"));
  }
  SECTION("text ends after ETB or ETX, with its check") {
    const std::string end = GENERATE("26", "03");
    CHECK(ep.run(ccw::write, "02C1C2" + end + "C3C4") == "0C");
    CHECK(ep.last.residual == 2);
    CHECK(unframed(ep.far.take()) == "02C1C2" + end + crc16("C1C2" + end));
  }
  SECTION("ITB has a check of its own, and the Write goes on") {
    CHECK(ep.run(ccw::write, "02C11FC203") == "0C");
    CHECK(without(unframed(ep.far.take()), "32") ==
          "02C11F" + crc16("C11F") + "C203" + crc16("C203"));
  }
  SECTION("text may be longer than a buffer") {
    const std::string text = letters(GENERATE(252, 253, 254, 508, 1500)) + "03";
    CHECK(ep.run(ccw::write, "02" + text) == "0C");
    const std::string sent = unframed(ep.far.take());
    CHECK(without(sent.substr(0, sent.size() - 4), "32") == "02" + text);
    CHECK(sent.substr(sent.size() - 4) == crc16(text));
  }
  CHECK_FALSE(ep.far.dte.rts);
}

TEST_CASE("BSC: transparent text needs a second Write") {
  Enabled ep(bsc);
  CHECK(ep.run(ccw::write, "1002 03 10 26") == "0C");
  CHECK(ep.last.residual == 0);
  CHECK(ep.far.dte.rts);
  SECTION("and nothing else is taken meanwhile but Sense and No-Op") {
    CHECK(ep.run(ccw::read) == "0E 80");
    CHECK(ep.run(ccw::disable) == "0E 80");
    CHECK(ep.run(0x43) == "0C");
    CHECK(ep.waits(2500ms));
    CHECK(ep.run(ccw::write, "1003") == "0C");
    CHECK(without(unframed(ep.far.take()), "1032") == "1002031010261003" + crc16("03102603"));
  }
  SECTION("which may begin another block") {
    CHECK(ep.run(ccw::write, "101F 1002 C1") == "0C");
    CHECK(ep.run(ccw::read) == "0E 80");
    CHECK(ep.run(ccw::write, "1026") == "0C");
    CHECK_THAT(unframed(ep.far.take()), contains("101F" + crc16("0310261F")));
  }
  SECTION("within three seconds") {
    ep.machine.run_for(3200ms);
    CHECK(ep.run(ccw::write, "1003") == "0E 01");
    CHECK(ep.run(ccw::write, "37") == "0C");
  }
  CHECK_FALSE(ep.far.dte.rts);
}

TEST_CASE("BSC: Write and Poll give way to a station that is sending") {
  Enabled ep(bsc);
  ep.far.send(framed("2D"));
  ep.machine.run_for(100ms);
  CHECK(ep.run(GENERATE(ccw::write, ccw::poll), "C12D01") == "0D");
  CHECK(ep.far.take().empty());
  CHECK(ep.run(ccw::read) == "0C 2D");
}

TEST_CASE("BSC: Write waits three seconds for clear to send") {
  Enabled ep(bsc);
  ep.far.gives_cts = false;
  CHECK(ep.run(ccw::write, "2D") == "0E 40");
  CHECK(ep.took(3));
  ep.far.gives_cts = true;
  CHECK(ep.run(ccw::write, "2D") == "0C");
  CHECK(unframed(ep.far.take()) == "2D");
}

TEST_CASE("BSC: how a Read ends") {
  Enabled ep(bsc);
  for (const auto& [wire, expected] : std::vector<std::pair<Bytes, std::string>>{
           {framed("2D"), "0C 2D"},
           {framed("3D"), "0C 3D"},
           {framed("1070"), "0C 1070"},
           {framed("106B"), "0C 106B"},
           {framed("37"), "0D 37"},
           {text_block("C137C203"), "0C 02C137C203"},
           {framed("02C13232C226" + crc16("C1C226")), "0C 02C1C226"},
           {framed("02C12D"), "0C 02C12D"},
           {framed("02C1030000"), "0E 08 02C103"},
           {framed("02C11F0000C203" + crc16("C203")), "0E 08 02C11FC203"},
           {framed("1002 03 1010 1032 32 1003" + crc16("03103203")), "0C 100203103203"},
           {text_block(letters(253) + "03"), "0C 02" + letters(253) + "03"},
           {text_block(letters(700) + "03"), "0C 02" + letters(700) + "03"}}) {
    CAPTURE(wire);
    ep.start(ccw::read);
    ep.far.send(wire);
    CHECK(ep.finish() == expected);
    ep.machine.run_for(100ms);
  }
}

TEST_CASE("BSC: Read times out after three seconds") {
  Enabled ep(bsc);
  SECTION("of silence") { CHECK(ep.run(ccw::read) == "0E 01"); }
  SECTION("in text") {
    ep.far.send("3232 02C1");
    CHECK(ep.run(ccw::read) == "0E 01 02C1");
  }
  CHECK(ep.took(3));
  ep.far.send(framed("2D"));
  CHECK(ep.run(ccw::read) == "0C 2D");
}

TEST_CASE("BSC: data is lost") {
  Enabled ep(bsc);
  SECTION("when the count runs out") {
    ep.far.send(text_block("C1C2C303"));
    CHECK(ep.read(3) == "0E 02 02C1C2");
  }
  SECTION("when a Read is halted") {
    ep.start(ccw::read);
    CHECK(ep.waits(1s));
    CHECK(ep.halt() == "0E 02");
  }
  SECTION("when more comes before the Read than the scanner holds") {
    ep.far.send(text_block(letters(600) + "03"));
    ep.machine.run_for(2500ms);
    CHECK(ep.run(ccw::read).substr(0, 5) == "0E 02");
  }
  ep.machine.run_for(100ms);
  ep.far.send(framed("2D"));
  CHECK(ep.run(ccw::read) == "0C 2D");
}

TEST_CASE("BSC: a host that is too slow causes an overrun") {
  Enabled ep(bsc, "speed: 256000");
  // Data chaining stalls the channel for as long as the host likes.
  ep.host.post(Ccw{.address = 0x40, .command = ccw::read, .count = 10, .chain_data = true});
  ep.far.send(text_block(letters(3000) + "03"));
  CHECK(ep.host.end(0x40).status == 0);
  ep.machine.run_for(50ms);
  ep.host.post(Ccw{.address = 0x40, .command = ccw::read, .count = 4000, .chained = true});
  CHECK(ep.finish().substr(0, 5) == "0E 04");
}

TEST_CASE("BSC: the error index byte follows each block") {
  const auto [options, command, data] = GENERATE(table<std::string, Byte, std::string>(
      {{bsc, ccw::set_mode, "40"}, {bsc, ccw::set_line_mode, "0808"}, {"eib: true", 0x13, ""}}));
  Enabled ep(options);
  CHECK(ep.run(command, data) == "0C");
  ep.far.send(framed("02C11F0000C203" + crc16("C203")));
  CHECK(ep.run(ccw::read) == "0E 08 02C11F08C20300");
  CHECK(ep.run(ccw::set_mode, "00") == "0C");
  ep.far.send(text_block("C103"));
  CHECK(ep.run(ccw::read) == "0C 02C103");
}

TEST_CASE("BSC: ASCII has odd parity on the line, and an LRC") {
  Enabled ep("ascii: true");
  CHECK(ep.run(ccw::write, "02 41 43 17 44") == "0C");
  CHECK(ep.last.residual == 1);
  CHECK(unframed(ep.far.take(), 0x16) == "02C1439715");
  ep.far.send("1616 02C1439715 FF");
  CHECK(ep.run(ccw::read) == "0C 02414317");
  ep.far.send("1616 0241439715 FF");
  CHECK(ep.run(ccw::read) == "0E 08 02414317");
}

TEST_CASE("BSC: Prepare waits for character phase, without a time-out") {
  Enabled ep(bsc);
  ep.start(ccw::prepare);
  CHECK(ep.waits(100s));
  SECTION("or for a halt") {
    CHECK(ep.halt() == "0D");
    ep.far.send(framed("2D"));
  }
  SECTION("and moves no data") {
    ep.far.send(framed("2D"));
    CHECK(ep.finish() == "0C");
  }
  CHECK(ep.run(ccw::read) == "0C 2D");
}

TEST_CASE("BSC: Poll goes through its list") {
  Enabled ep(bsc);
  const std::string list = "C1C12D 01 C2C22D 02 37";
  SECTION("to the end, if every station answers EOT") {
    ep.far.answers = {framed("37"), framed("37")};
    CHECK(ep.run(ccw::poll, list) == "0C");
    const std::string wire = to_hex(ep.far.take());
    CHECK_THAT(wire, contains("C1C12DFF") && contains("3232C2C22DFF"));
  }
  SECTION("until one has text, which the Read gets behind its index") {
    ep.far.answers = {framed("37"), text_block("C803")};
    CHECK(ep.run(ccw::poll, list) == "4C");
    CHECK(ep.run(ccw::read) == "0C 0202C803");
  }
  SECTION("until one is silent") {
    CHECK(ep.run(ccw::poll, list) == "4C");
    CHECK(ep.took(3));
    CHECK(ep.run(ccw::read) == "0E 01 01");
    CHECK(ep.took(0));
  }
  SECTION("however long it is") {
    std::string many;
    for (int index = 0; index < 100; ++index) {
      many += fmt::format("C1C12D{:02X}", 0x40 + index);
      ep.far.answers.push_back(index == 90 ? text_block("C803") : framed("37"));
    }
    CHECK(ep.run(ccw::poll, many + "37") == "4C");
    CHECK(ep.run(ccw::read) == "0C 9A02C803");
  }
  SECTION("unless it is halted") {
    ep.start(ccw::poll, from_hex(list));
    CHECK(ep.waits(1s));
    CHECK(ep.halt() == "0C");
    CHECK(ep.run(ccw::write, "37") == "0C");
  }
}

TEST_CASE("BSC: Address Prepare waits for the station's own address") {
  const bool generated = GENERATE(false, true);
  Enabled ep(generated ? "tributary: C2" : bsc);
  if (!generated) {
    CHECK(ep.run(ccw::address_prepare) == "0E 80");
    CHECK(ep.run(ccw::set_line_mode, "0800C2") == "0C");
  }
  ep.start(ccw::address_prepare);
  ep.far.send(framed("37FF 3232 C1C12D"));
  ep.far.send(text_block("C203"));
  CHECK(ep.waits(10s));
  SECTION("for polling") {
    ep.far.send(framed("37FF 3232 C2C22D"));
    CHECK(ep.finish() == "4C");
    CHECK(ep.run(ccw::read) == "0C C2C22D");
    CHECK(ep.run(ccw::write, "37") == "0C");
  }
  SECTION("for selection") {
    ep.far.send(framed("37FF 3232 E2E22D"));
    CHECK(ep.finish() == "0C");
    CHECK(ep.run(ccw::read) == "0C E2E22D");
  }
  SECTION("or for a halt") { CHECK(ep.halt() == "0D"); }
}

TEST_CASE("BSC: a group address selects too") {
  Enabled ep("tributary: C2, group: F0");
  ep.start(ccw::address_prepare);
  ep.far.send(framed("37FF 3232 F0F02D"));
  CHECK(ep.finish() == "0C");
}

TEST_CASE("BSC: a leased line needs data set ready") {
  Ep ep(bsc);
  ep.far.set_connected(false);
  CHECK(ep.run(ccw::enable) == "0E 40");
  CHECK(ep.took(1));
  ep.far.set_connected(true);
  CHECK(ep.run(ccw::enable) == "0C");
  CHECK(ep.far.dte.dtr);

  ep.start(GENERATE(ccw::read, ccw::prepare));
  CHECK(ep.waits(1s));
  ep.far.set_connected(false);
  CHECK(ep.finish() == "0E 40");
  CHECK(ep.run(ccw::write, "2D") == "0E 40");
  ep.far.set_connected(true);
  CHECK(ep.run(ccw::write, "2D") == "0C");

  CHECK(ep.run(ccw::disable) == "0C");
  CHECK(ep.took(1));
  CHECK_FALSE(ep.far.dte.dtr);
  CHECK(ep.run(ccw::read) == "0E 80");
}

TEST_CASE("BSC: continuous request to send") {
  Enabled ep("duplex: true");
  CHECK(ep.far.dte.rts);
  CHECK(ep.run(ccw::write, "2D") == "0C");
  CHECK(ep.far.dte.rts);
}

}  // namespace
}  // namespace emu3745::test
