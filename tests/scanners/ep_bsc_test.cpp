// Chapter 5, "EP BSC Commands". The block checks were worked out by long division.
#include <fmt/format.h>

#include "tests/scanners/rig.hpp"

namespace emu3745::test {
namespace {

constexpr std::string_view ep_area = "00000000 10004000";

/// Gives a command whose data area holds `data`.
void issue_with(ScannerRig& rig, Byte code, std::string_view data, Byte modifiers = 0) {
  rig.put(0x3000, data);
  rig.issue(code, fmt::format("00{:02X}0000 {:02X}003000", modifiers, from_hex(data).size()));
}

std::string ep_write(ScannerRig& rig, std::string_view data, Byte modifiers = 0) {
  issue_with(rig, 0x22, data, modifiers);
  return rig.status();
}

void start_ep_transmission(ScannerRig& rig, std::string_view mode = ep_bsc) {
  rig.bring_up(mode);
  REQUIRE(rig.command(0x20) == "44200000");
}

}  // namespace

TEST_CASE("EP BSC: Transmit Data") {
  ScannerRig rig;
  start_ep_transmission(rig);
  CHECK(rig.dte.rts);
  SECTION("adds pads, SYNs and the block checks") {
    CHECK(ep_write(rig, "02 C180 1F FF 03") == "46220000");
    CHECK(rig.sent() == packed("553232 02 C180 1F 71F4 FF03 01F1 FF"));
  }
  SECTION("is chained, with Transmit SYN between") {
    CHECK(ep_write(rig, "02C1", 0x04) == "42220000");
    CHECK(ep_write(rig, "", 0x04) == "40220000");
    CHECK(rig.command(0x21, "00000000 0C") == "46210000");
    CHECK(rig.took() == 10);
    CHECK(ep_write(rig, "C226") == "46220000");
    CHECK(rig.sent() == packed("553232 02C1" + repeated("32", 12) + "C226 8146 FF"));
  }
  SECTION("needs a second write to end transparent text") {
    CHECK(ep_write(rig, "1002 C1 1003") == "46220000");
    CHECK(rig.dte.rts);
    CHECK(ep_write(rig, "10C1", 0x20) == "042200D2");
    CHECK(ep_write(rig, "101F 1002 C2", 0x20) == "46220000");
    CHECK(ep_write(rig, "1026", 0x20) == "46220000");
    CHECK(rig.sent() == packed("553232 1002 C1 1010 03 101F 7D01 3232 1002 C2 1026 75BA FF"));
  }
  SECTION("with no data only turns the line around") {
    CHECK(ep_write(rig, "") == "44220000");
    CHECK(rig.sent().empty());
  }
  SECTION("is ended by Monitor for Phase") {
    CHECK(ep_write(rig, "2D", 0x04) == "42220000");
    CHECK(rig.command(0x27) == "44270000");
    CHECK(rig.sent() == "5532322DFF");
  }
  CHECK_FALSE(rig.dte.rts);
  CHECK(ep_write(rig, "2D") == "042200D2");
  CHECK(rig.command(0x21) == "042100D2");
  CHECK(rig.command(0x23) == "042300D2");
}

TEST_CASE("EP BSC: ITB and EIB options") {
  const auto [options, line, stored] = GENERATE(table<std::string, std::string, std::string>({
      {"20", "02 C11F 1058 C203 1161", "02C11FC203"},
      {"28", "02 C11F C203 1D5B", "02C11FC203"},
      {"24", "02 C11F 1058 C203 1161", "02C11F00C20300"},
      {"2C", "02 C11F 1058 C203 1161", "02C11F00C20300"},
  }));
  ScannerRig rig;
  start_ep_transmission(rig, "0005" + options + "00 C8 04");
  ep_write(rig, "02C11FC203");
  CHECK(rig.sent() == packed("553232" + line + "FF"));
  rig.post_characters("3232" + line);
  CHECK(rig.command(0x24, ep_area) == fmt::format("4C240000 {:02X}000000", 16 - stored.size() / 2));
  CHECK(rig.get(0x4000, stored.size() / 2) == stored);
}

TEST_CASE("EP BSC: Receive keeps the control characters") {
  using Case = std::tuple<std::string, std::string, std::string>;
  const auto [line, status, stored] = GENERATE(values<Case>({
      {"1002 1010 1032 FF 1003 0034", "4C240000", "100210FF1003"},
      {"1070", "4C240000", "1070"},
      {"C1 2DFF", "4C240000", "C12D"},
      {"3DFF", "4C240000", "3D"},
      {"37FF", "0C244000", "37"},
      {"3700 2DFF", "4C240000", "37002D"},
      {"02C103 0000", "0C241000", "02C103"},
      {"02C1", "0C240080", "02C1"},
  }));
  ScannerRig rig;
  rig.bring_up(ep_bsc);
  rig.post_characters("553232" + line);
  CHECK(rig.command(0x24, ep_area).substr(0, 8) == status);
  CHECK(rig.get(0x4000, stored.size() / 2 + 1) == stored + "00");
}

TEST_CASE("EP BSC: Receive and Receive Continue") {
  ScannerRig rig({.interface_buffer = 16});
  rig.bring_up("0005 24 02 C8 04 04");
  const std::string long_block = "3232 02" + repeated("C1", 60) + "1F 41D9 C203 1161";
  SECTION("time out in three seconds") {
    CHECK(rig.command(0x25, ep_area) == "042500D2");
    CHECK(rig.command(0x24, ep_area) == "04240080 10000000");
    CHECK(rig.took() == 3000);
  }
  SECTION("can ignore a bad pad") {
    rig.post_characters("3232 3700");
    CHECK(rig.command(0x24, ep_area) == "0C244000 0F000000");
  }
  SECTION("report a data check in the command that has it") {
    rig.post_characters("3232 02 C11F 0000 C2C3 03 B10D");
    CHECK(rig.command(0x24, "00000000 05004000") == "08241000 00000000");
    CHECK(rig.command(0x25, "00000000 05004005") == "4C250000 02000000");
    CHECK(rig.get(0x4000, 8) == "02C11F08C2C30300");
  }
  SECTION("overrun up to the ITB") {
    rig.post_characters(long_block);
    CHECK(rig.command(0x24, "00000000 02004000") == "48240000 00000000");
    rig.run(30ms);
    CHECK(rig.command(0x25, "00000000 20004000") == "2C250000 0B000000");
    CHECK(rig.get(0x400F, 6) == "C11F04C20300");
  }
  SECTION("find lost data, and the line stays enabled") {
    rig.post_characters(long_block);
    rig.run(1s);
    CHECK(rig.command(0x24, ep_area) == "0424008A");
    CHECK(rig.command(0x20) == "44200000");
  }
  SECTION("are flushed") {
    rig.post_characters(long_block);
    rig.command(0x24, ep_area);
    CHECK(rig.command(0x09) == "44090000");
    CHECK(rig.command(0x20) == "44200000");
  }
  SECTION("meet an area outside storage") {
    rig.post_characters(long_block);
    CHECK(rig.command(0x24, "00000000 10F00000") == "042400C0");
  }
}

TEST_CASE("EP BSC: Prepare waits for phase, in which Transmit Initial is refused") {
  ScannerRig rig;
  rig.bring_up(ep_bsc);
  rig.post_characters("55 32 00 32");
  CHECK(rig.command(0x26) == "none");
  rig.post_characters("32 2DFF");
  CHECK(rig.status() == "44260000");
  CHECK(rig.command(0x20) == "04200400");
  SECTION("until a Receive") { CHECK(rig.command(0x24, ep_area) == "4C240000 0F000000"); }
  SECTION("or Monitor for Phase") { CHECK(rig.command(0x27) == "44270000"); }
  CHECK(rig.command(0x20) == "44200000");
  CHECK(rig.command(0x24, ep_area) == "042400D2");
}

TEST_CASE("EP BSC: Poll") {
  ScannerRig rig;
  start_ep_transmission(rig);
  SECTION("runs the list") {
    issue_with(rig, 0x23, "C1C12D01 C2C22D02 37");
    CHECK(rig.answer("3232 37FF") == "553232C1C12DFF");
    SECTION("to its end") {
      CHECK(rig.answer("3232 37FF") == "553232C2C22DFF");
      CHECK(rig.status() == "07234000");
    }
    SECTION("to a station with text, which follows the index byte") {
      rig.answer("3232 02C103 1191");
      CHECK(rig.status() == "47230000");
      CHECK(rig.command(0x24, ep_area) == "4C240000 0C000000");
      CHECK(rig.get(0x4000, 4) == "0202C103");
    }
    SECTION("to silence, which the Receive reports too") {
      CHECK(rig.status() == "07230080");
      CHECK(rig.took() / 100 == 30);
      CHECK(rig.command(0x24, ep_area) == "0C240080 0F000000");
      CHECK(rig.took() == 0);
      CHECK(rig.get(0x4000, 1) == "02");
    }
  }
  SECTION("is chained in the middle of an entry") {
    issue_with(rig, 0x23, "C12D01 C2", 0x04);
    rig.answer("3232 37FF");
    CHECK(rig.status() == "43230000");
    issue_with(rig, 0x23, "C32D02");
    CHECK(rig.answer("3232 37FF") == "553232C2C32DFF");
    CHECK(rig.status() == "07234000");
  }
  SECTION("takes an entry of 56 bytes") {
    issue_with(rig, 0x23, repeated("C1", 54) + "2D01");
    CHECK(rig.status() == "07230080");
  }
  SECTION("but not of 57") {
    issue_with(rig, 0x23, repeated("C1", 55) + "2D01");
    CHECK(rig.status() == "0423008C");
    CHECK_FALSE(rig.dte.rts);
  }
}

TEST_CASE("EP BSC: Address Prepare") {
  ScannerRig rig;
  rig.bring_up(ep_bsc);
  // Our address in another station's text, and then another station's address
  rig.post_characters("3232 02 37FFA1 03 0000 FF 553232 37FF 553232 C2C22DFF");
  CHECK(rig.command(0x28) == "none");
  SECTION("selection and group addresses") {
    const std::string address = GENERATE("A1", "B1");
    rig.post_characters("553232 37FF" + std::string(GENERATE("", "553232")) + address + "402DFF");
    CHECK(rig.status() == "4C280000");
    CHECK(rig.command(0x24, ep_area) == "4C240000 0D000000");
    CHECK(rig.get(0x4000, 3) == address + "402D");
  }
  SECTION("the poll address") {
    rig.post_characters("553232 37FF 3232 C1402DFF");
    CHECK(rig.status() == "47280000");
    CHECK(rig.command(0x20) == "44200000");
  }
  SECTION("a bad pad") {
    rig.post_characters("553232 3700 A12DFF");
    CHECK(rig.status() == "none");
    rig.post_characters("553232 37FF A12DFF");
    CHECK(rig.status() == "0C280800");
  }
}

TEST_CASE("EP BSC: Search") {
  ScannerRig rig;
  start_ep_transmission(rig);
  SECTION("after a Poll") {
    issue_with(rig, 0x23, "C22D07");
    SECTION("finds data for this station") {
      rig.answer("3232 A1402DFF");
      rig.status();
      CHECK(rig.command(0x29, ep_area) == "4C290000 0C000000");
      CHECK(rig.get(0x4000, 4) == "07A1402D");
    }
    SECTION("or for another") {
      rig.answer("3232 A2402DFF 3232 1070FF 3232 02C103 1191 FF 3232 1061FF 3232 37FF");
      rig.status();
      CHECK(rig.command(0x29, "00000000 02004000") == "48290000 00000000");
      CHECK(rig.command(0x29, "00000000 10004002") == "0C294000 0C000000");
      CHECK(rig.get(0x4000, 7) == "07A2402D107000");
    }
    SECTION("or EOT before any text") {
      rig.answer("3232 A22DFF 3232 37FF");
      rig.status();
      CHECK(rig.command(0x29, ep_area).substr(0, 8) == "04294000");
    }
  }
  SECTION("after a Transmit, finds the negative response") {
    ep_write(rig, "C22D");
    rig.post_characters("3232 37FF");
    CHECK(rig.command(0x29, ep_area) == "04294000 10000000");
  }
  SECTION("or silence") {
    ep_write(rig, "C22D");
    CHECK(rig.command(0x29, ep_area) == "04290080 10000000");
  }
  CHECK(rig.command(0x29, ep_area) == "042900D2");
}

TEST_CASE("EP BSC: Address Prepare and Search need tributary support") {
  ScannerRig rig;
  start_ep_transmission(rig, "0005 20 00 C8 04");
  ep_write(rig, "C22D");
  CHECK(rig.command(0x29, ep_area) == "042900D2");
  CHECK(rig.command(0x28) == "042800D2");
}

TEST_CASE("EP BSC: modem faults") {
  ScannerRig rig;
  SECTION("CTS that does not rise after Transmit Initial is reported to the next command") {
    rig.cts_follows_rts = false;
    start_ep_transmission(rig);
    CHECK(ep_write(rig, "2D") == "142200F2");
    CHECK(rig.took() == 25'600);
  }
  SECTION("there is no retrain") {
    start_ep_transmission(rig);
    issue_with(rig, 0x22, "2D");
    rig.run(1ms);
    rig.set_lead(&DceLeads::cts, false);
    CHECK(rig.status() == "162200E2");
    CHECK(rig.took() == 1);
  }
  SECTION("CTS has one second to fall after a second transparent write, and otherwise three") {
    start_ep_transmission(rig);
    const bool second_write = GENERATE(false, true);
    ep_write(rig, second_write ? "1002" : "02", 0x04);
    rig.cts_follows_rts = false;
    CHECK(ep_write(rig, "1003", second_write ? 0x20 : 0x00) == "162200F8");
    CHECK(rig.took() / 100 == (second_write ? 10 : 30));
  }
  CHECK(rig.dte.dtr);
}

TEST_CASE("EP BSC: the halts") {
  ScannerRig rig;
  const bool immediate = GENERATE(false, true);
  const auto halts_with = [&](const std::string& status) {
    rig.run(10ms);
    rig.start_line(immediate ? 0xF1 : 0xF0);
    CHECK(rig.status() == (immediate ? "none" : status));
  };
  SECTION("Transmit Data sends DLE ENQ, and drops RTS") {
    start_ep_transmission(rig);
    issue_with(rig, 0x22, "1002" + repeated("10", 50));
    halts_with("C6220000");
    const std::string line = rig.sent();
    CHECK(line.ends_with("2DFF"));
    CHECK(line.size() / 2 % 2 == 0);  // 553232 1002, whole pairs, 102DFF
  }
  SECTION("Transmit SYN") {
    start_ep_transmission(rig);
    rig.issue(0x21, "00000000 FF");
    halts_with("C6210000");
  }
  SECTION("Poll") {
    start_ep_transmission(rig);
    issue_with(rig, 0x23, "C12D01");
    halts_with("C7230000");
  }
  SECTION("Receive shows that it was in phase") {
    rig.bring_up(ep_bsc);
    rig.post_characters("3232 02" + repeated("C1", 50) + "03 0000");
    rig.issue(0x24, "00000000 FF004000");
    halts_with("C4240400");
    CHECK(rig.command(0x24, ep_area) == "04240080 10000000");
  }
  SECTION("Receive Continue") {
    rig.bring_up(ep_bsc);
    rig.post_characters("3232 02" + repeated("C1", 50));
    rig.command(0x24, "00000000 01004000");
    rig.issue(0x25, "00000000 FF004000");
    halts_with("C4250400");
  }
  SECTION("Prepare, Address Prepare and Search") {
    start_ep_transmission(rig);
    ep_write(rig, "C22D");
    const Byte code = GENERATE(0x26, 0x28, 0x29);
    rig.issue(code, ep_area);
    halts_with(status_word(0xC4, code));
  }
  rig.run(1ms);
  CHECK_FALSE(rig.dte.rts);
  CHECK(rig.command(0x20) == "44200000");
}

}  // namespace emu3745::test
