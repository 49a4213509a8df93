// Chapter 5, "Character Mode Commands". The parameters are: TCC, modifiers, SCF, PDF; LCD/PCF, SDF,
// quiet count, extension and count; PDFs 1 to 4. At 1,000 bit/s, 10/8 takes 10 ms a character.
#include <fmt/format.h>

#include "tests/scanners/rig.hpp"

namespace emu3745::test {
namespace {

constexpr std::string_view start_stop_10_8 = "0005 00 00 68 04 04 00 0000 0000 0014";
constexpr std::string_view icw_receive = "00A04000 07";

struct IcwRig : ScannerRig {
  explicit IcwRig(std::string_view mode = start_stop_10_8, std::uint32_t speed = 1000)
      : ScannerRig({.speed = {speed}, .interface_buffer = 8}) {
    character_mode = true;
    bring_up(mode);
  }
};

}  // namespace

TEST_CASE("Character mode: every start-stop LCD has its own length and data bits") {
  const auto [lcd, bits, data] = GENERATE(table<int, int, std::string>(
      {{0, 9, "3F"}, {2, 8, "1F"}, {4, 9, "7F"}, {5, 10, "7F"}, {6, 10, "FF"}, {7, 11, "FF"}}));
  IcwRig rig(fmt::format("0005 00 00 {}8 04", lcd));
  CHECK(rig.command(0x41, "00E040FF 0FFF0000") == fmt::format("40FF0000 {}700D0C0 FF000000", lcd));
  CHECK(rig.took() == 2 * bits);
  CHECK(rig.sent() == data);
  rig.post_characters("FF");
  CHECK(rig.command(0x40, icw_receive) == fmt::format("48{}0000 {}700D0C0", data, lcd));
  CHECK(rig.took() == bits);
}

TEST_CASE("Character mode: Set Mode's start-stop speeds") {
  const auto [control, sending, receiving] =
      GENERATE(table<std::string, int, int>({{"00", 200, 200},
                                             {"18", 90, 90},
                                             {"20", 74, 74},
                                             {"58", 1, 1},
                                             {"70", 8, 133},
                                             {"78", 133, 8}}));
  IcwRig rig("0005 00 00 68" + control);
  rig.command(0x41, "00E04041 0FFF0000");
  CHECK(rig.took() / 2 == sending);
  rig.post_characters("41");
  rig.command(0x41, icw_receive);
  CHECK(rig.took() == receiving);
}

TEST_CASE("Character mode: the PCFs that each command has") {
  const auto [mode, code, valid] = GENERATE(table<std::string, int, std::string>({
      {"68", 0x40, "0789ABCD"},
      {"68", 0x41, "0789ABDEF"},
      {"C8", 0x40, "045789ACD"},
      {"D8", 0x40, "045789ACD"},
      {"C8", 0x41, ""},
      {"E8", 0x40, ""},
  }));
  IcwRig rig("0005 00 00" + mode + "04");
  for (const char pcf : std::string_view("0123456789ABCDEF")) {
    rig.issue(code, std::string("00E04000 0") + pcf);
    rig.run(1s);
    CAPTURE(pcf);
    CHECK((rig.get(ScannerRig::psa(even) + 19, 1) != "D2") ==
          (valid.find(pcf) != std::string::npos));
    rig.halt_immediate();
  }
}

TEST_CASE("Write ICW: a start-stop transmission") {
  IcwRig rig;
  // The SDF goes twice, as a pad, before the PDF is free.
  CHECK(rig.command(0x40, "00E042C1 08FF") == "4AC10000 69C1D0C0");
  CHECK(rig.took() == 20);
  CHECK(rig.command(0x40, "008040C2") == "48C20000 69C2D0C0");
  CHECK(rig.sent() == "C1");
  SECTION("ends with prepare to turn") {
    CHECK(rig.command(0x40, GENERATE("00A040C3 0B", "00A040C3 0C")) == "48C30000 67009080");
    CHECK(rig.took() == 20);
    CHECK(rig.sent() == "C2C3");
  }
  SECTION("which waits for CTS to fall") {
    rig.cts_follows_rts = false;
    CHECK(rig.command(0x40, "00220000 0B") == "none");
    CHECK(rig.command(0xF2) == "C8F20000 6CC2D080");
  }
  SECTION("or turns with RTS on") {
    CHECK(rig.command(0x40, "00220000 0D") == "48C20000 6700D0C0");
    CHECK(rig.sent() == "C2");
  }
  SECTION("has pads") {
    rig.command(0x40, "008041FF");
    rig.command(0x40, "00A040C3 0D");
    CHECK(rig.sent() == "C2C3");
    CHECK(rig.took() == 20);
  }
  SECTION("sends a break") {
    rig.command(0x40, "00A04000 0A");
    rig.command(0x40, "00804000");
    rig.command(0x40, "00220000 0D");
    CHECK(rig.sent() == "C2 space mark");
  }
  SECTION("sees a break") {
    rig.post(LineBreak{true});
    CHECK(rig.command(0x40, "008040C3").substr(0, 2) == "88");
  }
  SECTION("underruns") {
    rig.run(15ms);
    CHECK(rig.command(0x40, "008040C3").substr(0, 2) == "28");
    CHECK(rig.command(0x40, "008040C4").substr(0, 2) == "48");
  }
  SECTION("loses CTS, and waits for a retrain") {
    rig.set_lead(&DceLeads::cts, false);
    rig.issue(0x40, "008040C3");
    rig.run(1s);
    SECTION("which comes") {
      rig.set_lead(&DceLeads::cts, true);
      CHECK(rig.ending() == "48C30000");
    }
    SECTION("in vain") { CHECK(rig.status() == "18C300E2 60C290C0"); }
  }
  SECTION("is halted with RTS on, and taken up again") {
    rig.issue(0x40, "008040C3");
    rig.run(1ms);
    CHECK(rig.halt() == "C8400000 69C2D0C0");
    CHECK(rig.command(0x40, "0002C8") == "48C30000 69C3D0C0");
  }
  SECTION("is stopped by Halt Immediate with RTS on") {
    rig.issue(0x40, "008040C3");
    rig.run(1ms);
    rig.halt_immediate();
    CHECK(rig.status() == "none");
    CHECK(rig.sent() == "C2");
    CHECK(rig.command(0xF2) == "C8F20000 6000D0C0");
  }
}

TEST_CASE("Write ICW: start-stop reception") {
  IcwRig rig;
  rig.post_characters("EE");  // NCP's Enable does not start the receiver
  rig.run(1ms);
  CHECK(rig.command(0x40, "00A041EE 07") == "none");
  SECTION("a character") {
    rig.post_characters("C1C2");
    CHECK(rig.status() == "49C10000 67009080");
    CHECK(rig.command(0x40, "000240") == "48C20000 67009080");
  }
  SECTION("a stop bit check") {
    rig.post(LineBreak{true});
    CHECK(rig.ending() == "89000000");
  }
  SECTION("an overrun at the third character") {
    rig.post_characters("C1C2C3C4C5");
    rig.status();
    const bool late = GENERATE(false, true);
    rig.run(late ? 31ms : 29ms);
    CHECK(rig.command(0x40, "000240").substr(0, 4) == (late ? "28C2" : "48C2"));
    CHECK(rig.command(0x40, "000240").substr(0, 4) == (late ? "48C5" : "48C3"));
  }
  SECTION("Halt shows a start bit, and the character is kept") {
    rig.post_characters("C1");
    rig.run(5ms);
    CHECK(rig.halt() == "CD400000 67009080");
    CHECK(rig.command(0x40, "0002CD").substr(0, 4) == "49C1");
  }
  SECTION("Read ICW ends it, and leaves the line as it is") {
    rig.start_line(0xF2);
    CHECK(rig.status() == "C9F20000 67009080");
    CHECK_FALSE(rig.error_status());
  }
  SECTION("another Write ICW overrides it") {
    CHECK(rig.command(0x40, "00E040C1 08FF").substr(0, 4) == "48C1");
    CHECK_FALSE(rig.error_status());
    CHECK(rig.status() == "none");
  }
  SECTION("but Start-Stop Transfer does not") {
    rig.start_line(0x41);
    CHECK(rig.error_status() == 0x8280);
  }
  SECTION("DSR drops") {
    rig.set_lead(&DceLeads::dsr, false);
    CHECK(rig.status() == "190000EE 60001080");
  }
  SECTION("the carrier drops while the pad flag is on") {
    rig.set_lead(&DceLeads::dcd, false);
    CHECK(rig.status() == "11000000 60008080");
  }
}

TEST_CASE("Write ICW: No-Op leaves the command outstanding, and the modem unwatched") {
  IcwRig rig;
  const Byte code = GENERATE(0x40, 0x41);
  rig.issue(code, "00A04000 00");
  rig.run(1ms);
  rig.set_lead(&DceLeads::dsr, false);
  rig.post_characters("C1");
  CHECK(rig.status() == "none");
  CHECK(rig.halt().substr(0, 8) == status_word(0xC8, code));
}

TEST_CASE("Write ICW: the line quiet test") {
  IcwRig rig;
  const Byte code = GENERATE(0x40, 0x41);
  const auto [characters, pdf] =
      GENERATE(table<std::string, std::string>({{"C1", "FF"}, {"C1C2", "C2"}}));
  rig.issue(code, "00A44000 070003");
  rig.run(5ms);
  rig.post_characters(characters);
  const std::string status = rig.status();
  CHECK(status.substr(2, 2) == pdf);
  CHECK(status.substr(9, 2) == "F7");
  CHECK(rig.took() == 30);
}

TEST_CASE("Write ICW: a secure line drops DTR on a modem check") {
  IcwRig rig("0005 20 50 68 04");
  rig.issue(0x40, icw_receive);
  rig.run(1ms);
  rig.set_lead(&DceLeads::dcd, false);
  CHECK(rig.ending() == "10000000");
  CHECK_FALSE(rig.dte.dtr);
}

TEST_CASE("Write ICW: BSC") {
  const auto [lcd, syn] = GENERATE(table<std::string, std::string>({{"C", "32"}, {"D", "16"}}));
  IcwRig rig("0005 20 00" + lcd + "8 04", 800);
  SECTION("transmits the SDF twice, and turns around to monitor phase") {
    CHECK(rig.command(0x40, "00E040" + syn + "0855") ==
          "48" + syn + "0000 " + lcd + "9" + syn + "D0C0");
    CHECK(rig.command(0x40, "00A0402D 0A").substr(9) == lcd + "A2DD0E0");
    const bool rts_off = GENERATE(false, true);
    CHECK(rig.command(0x40, rts_off ? "00A040FF 0C" : "00A040FF 0D") ==
          "48FF0000 " + lcd + (rts_off ? "5009080" : "500D0C0"));
    CHECK(rig.sent() == "5555" + syn + "2DFF");
  }
  SECTION("fills an underrun with SYN") {
    rig.command(0x40, "00E040C1 0855");
    rig.run(25ms);
    CHECK(rig.command(0x40, "008040C2").substr(0, 2) == "28");
    CHECK(rig.sent() == "5555C1" + syn + syn);
  }
  SECTION("in emulation mode has no retrain") {
    rig.command(0x40, "00E040C1 0855");
    rig.set_lead(&DceLeads::cts, false);
    CHECK(rig.command(0x40, "008040C2").substr(0, 8) == "18C200E2");
    CHECK(rig.took() == 0);
  }
  SECTION("gains phase") {
    rig.post_characters("55" + syn + "00" + syn + syn + "02FFC1");
    CHECK(rig.command(0x40, "00A04000 05") == "4C020000 " + lcd + "7009080");
    CHECK(rig.command(0x40, "000244").substr(0, 4) == "48FF");
    // Without resetting the service request
    CHECK(rig.command(0x40, "000000").substr(0, 4) == "28C1");
  }
  SECTION("gives marks after a transmission, but not in a pause within it") {
    const auto next = [&rig] { return rig.command(0x40, "000244").substr(0, 4); };
    rig.post_characters(syn + syn + "02");
    CHECK(rig.command(0x40, "00A04000 05").substr(0, 4) == "4C02");
    SECTION("that ends") {
      rig.issue(0x40, "000244");
      rig.run(2s);
      rig.post_characters(lcd == "C" ? "2D" : "85");
      CHECK(rig.status().substr(2, 2) == (lcd == "C" ? "2D" : "85"));
    }
    SECTION("or lasts three seconds") {
      CHECK(next() == "48FF");
      CHECK(rig.took() == 3000);
    }
    for (int mark = 0; mark < 3; ++mark) {
      CHECK(next() == "48FF");
      CHECK(rig.took() <= 10);
    }
  }
  SECTION("gives none in a state that was saved before it did") {
    rig.forget("hears_marks");
    rig.post_characters(syn + syn + "FF");
    CHECK(rig.command(0x40, "00A04000 05").substr(0, 4) == "4CFF");
    CHECK(rig.command(0x40, "000244") == "none");
  }
  SECTION("checks DSR in state 5, but not in state 4") {
    rig.set_lead(&DceLeads::dsr, false);
    CHECK(rig.command(0x40, "00A04000 04") == "none");
    CHECK(rig.command(0x40, "00A04000 05").substr(0, 8) == "180000EE");
  }
}

TEST_CASE("Start-Stop Transfer: transmitting") {
  IcwRig rig;
  // The SDF goes once.
  CHECK(rig.command(0x41, "00E040C1 08FF0004 C1C2C3C4") == "40C10000 6900D0C0 C1C2C3C4");
  CHECK(rig.took() == 50);
  CHECK(rig.sent() == "C1C2C3C4");
  SECTION("more, with no underrun") {
    rig.run(1s);
    CHECK(rig.command(0x41, "008040C5 00000000 EE") == "40C50000 6900D0C0 C5000000");
    CHECK(rig.sent() == "C5");
  }
  SECTION("and turning with RTS off") {
    CHECK(rig.command(0x41, "00A040C5 0B000002 C5C6") == "40C50000 67009080 C5C60000");
  }
  SECTION("or on") { CHECK(rig.command(0x41, "00220000 0D") == "40C10000 6700D0C0 00000000"); }
  SECTION("in one command") {
    rig.command(0x41, "00220000 0B");
    CHECK(rig.command(0x41, "00E040C5 0EFF0001 C5") == "40C50000 67009080 C5000000");
    CHECK(rig.sent() == "C5");
  }
  SECTION("one pad, or several") {
    rig.command(0x41, "008041FF 00000002 FFC5");
    rig.command(0x41, "008041FF 00000042 FFFF");
    CHECK(rig.sent() == "C5");
  }
  SECTION("a break") {
    rig.command(0x41, "00A04000 0A000004");
    CHECK(rig.sent() == "space");
    rig.command(0x41, "00220000 0B");
    CHECK(rig.sent() == "mark");
  }
  SECTION("until a break of two characters is received") {
    rig.post(LineBreak{true});
    CHECK(rig.command(0x41, "008040C5 00000024 C5C6C7C8") == "88C50000 6902D0C0 C5C60000");
    CHECK(rig.command(0x41, "008040C5 00000004 C5C6C7C8").substr(0, 2) == "40");
  }
  SECTION("at most four characters") {
    CHECK(rig.command(0x41, "008040C5 00000005").substr(6, 2) == "D2");
  }
  SECTION("until Halt") {
    rig.issue(0x41, "008040C5 00000004 C5C6C7C8");
    rig.run(15ms);
    CHECK(rig.halt() == "C8410000 6902D0C0 C5C60000");
    rig.run(1s);
    CHECK(rig.sent() == "C5C6");
  }
}

TEST_CASE("Start-Stop Transfer: what a teletype has typed outlasts a transmission, but no break") {
  IcwRig rig;
  const bool old_state = GENERATE(false, true);
  if (old_state) rig.forget("keeps_typing");
  rig.issue(0x41, icw_receive);
  rig.run(1ms);
  rig.post_characters("41");
  CHECK(rig.status().substr(0, 4) == "4041");
  rig.post(LineBreak{true});
  rig.post(LineBreak{false});
  rig.post_characters("42");
  rig.run(1s);
  rig.command(0x41, "00E04041 0FFF0000");
  CHECK(rig.command(0x41, icw_receive).substr(0, 4) == (old_state ? "none" : "4042"));
}

TEST_CASE("Start-Stop Transfer: receiving") {
  ScannerRig rig({.speed = {1000}, .interface_buffer = 8});
  rig.character_mode = true;
  rig.set_mode("0005 20 00 68 04 00 05 0D0A1113", even, "04EEEEEE");
  CHECK(rig.command(0x02) == "4402009E 67009080");
  SECTION("the count") {
    rig.post_characters("C10DC3");
    CHECK(rig.command(0x41, "00A04000 07000003") == "40C10000 67039080 C10DC300");
  }
  SECTION("an end-of-reception character, whose bit 0 is ignored") {
    const std::string ending = GENERATE("0D", "93", "04");
    rig.post_characters("EE" + ending + "C3");
    CHECK(rig.command(0x41, "00A04000 07000084") == "40EE0082 67029080 EE" + ending + "0000");
  }
  SECTION("which Change can change") {
    rig.command(0x06, "00000000 01070600 00000000 04210000");
    rig.issue(0x41, "00A04000 07000084");
    rig.run(1ms);
    rig.post_characters("21");
    CHECK(rig.ending() == "40210082");
  }
  SECTION("a stop bit check") {
    rig.post_characters("C1");
    rig.post(LineBreak{true});
    CHECK(rig.command(0x41, "00A04000 07000004") == "88C10000 67029080 C1000000");
  }
  SECTION("an overrun of the line interface buffer") {
    const int count = GENERATE(8, 9);
    rig.post_characters(repeated("C1", count));
    rig.run(1s);
    CHECK(rig.command(0x41, "00A04000 07000004").substr(0, 2) == (count == 8 ? "40" : "28"));
  }
  SECTION("Halt and Read ICW give the count so far") {
    rig.post_characters("C1C2");
    CHECK(rig.command(0x41, "00A04000 07000004") == "none");
    const bool read = GENERATE(false, true);
    rig.start_line(read ? 0xF2 : 0xF0);
    CHECK(rig.status() == (read ? "C8F20000 67029080" : "C8410000 67029080 C1C20000"));
  }
}

}  // namespace emu3745::test
