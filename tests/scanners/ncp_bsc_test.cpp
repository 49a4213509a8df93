// Chapter 5, "NCP BSC Commands". The block checks were worked out by long division.
#include "tests/scanners/rig.hpp"

namespace emu3745::test {
namespace {

/// NCP BSC Receive, which sends ACK-0 and has a plain area of 16 bytes.
constexpr std::string_view ack_and_receive = "00800000 10004000 000C";

std::string bsc_control(std::string_view control_byte, std::string_view modifiers = "80") {
  return "00" + std::string(modifiers) + "0000 02003000 00" + std::string(control_byte);
}

}  // namespace

TEST_CASE("NCP BSC: each control sequence of the transmit control byte") {
  const auto [control, line] = GENERATE(table<std::string, std::string>({
      {"06", "2D"},
      {"07", "C1C1 2D"},
      {"0C", "1070"},
      {"0D", "C1C1 1070"},
      {"0E", "3D"},
      {"0F", "C1C1 3D"},
      {"1A", "107C"},
      {"1C", "1061"},
      {"1D", "C1C1 1061"},
      {"1E", "106B"},
      {"26", "022D"},
      {"80", "37"},
      {"87", "37FF 3232 C1C1 2D"},
  }));
  ScannerRig rig;
  rig.bring_up(ncp_bsc);
  rig.put(0x3000, "C1C1");
  rig.issue(0x18, bsc_control(control));
  CHECK(rig.answer("5532 3237 FF") == packed("553232" + line + "FF"));
  CHECK_FALSE(rig.dte.rts);
  CHECK(rig.status() == "47180008");
}

TEST_CASE("NCP BSC: transmissions that expect no reply") {
  ScannerRig rig;
  rig.bring_up(ncp_bsc);
  SECTION("EOT") {
    CHECK(rig.command(0x18, bsc_control("98")) == "46180098");
    CHECK(rig.sent() == "55323237FF");
    CHECK(rig.dte.dtr);
  }
  SECTION("DLE EOT") {
    CHECK(rig.command(0x18, bsc_control("9C")) == "4618009C");
    CHECK(rig.sent() == "5532321037FF");
    CHECK_FALSE(rig.dte.dtr);
  }
  SECTION("an invalid control byte forces ENQ") {
    CHECK(rig.command(0x18, bsc_control(GENERATE("12", "1B", "E6"))) == "06184000");
    CHECK(rig.sent() == "5532322DFF");
  }
}

TEST_CASE("NCP BSC: each reply has its LCS") {
  const auto [modifiers, reply, status] = GENERATE(table<std::string, std::string, std::string>({
      {"80", "1070", "4718001C"},   {"81", "1061", "4718001C"},      {"80", "1061", "4718000C"},
      {"81", "1070", "4718000C"},   {"80", "2DFF", "47180006"},      {"80", "3DFF", "4718000E"},
      {"80", "107C", "4718001A"},   {"80", "106B", "4718001E"},      {"80", "1065", "4718000A"},
      {"80", "1037FF", "47180088"}, {"80", "C1C2 1070", "4718001D"}, {"80", "022D", "47180026"},
      {"80", "37", "47180008"},     {"80", "3700", "07180808"},      {"80", "3D00", "0718400E"},
      {"80", "03", "07184000"},     {"80", "1026", "07184000"},      {"80", "10C1", "07180200"},
      {"80", "C137FF", "07184009"},
  }));
  ScannerRig rig;
  rig.bring_up(ncp_bsc);
  rig.issue(0x18, bsc_control("06", modifiers));
  rig.answer("AB3200 3232 32" + reply);
  CHECK(rig.status() == status);
}

TEST_CASE("NCP BSC: Transmit frames the text") {
  const auto [control, data, line] = GENERATE(table<std::string, std::string, std::string>({
      {"32", "C1 80 FF", "02 C180FF 03 3DE5"},
      {"34", "C1 C2 C3", "02 C1C2C3 26 4D2A"},
      {"32", "C1 1F C3", "02 C11F 1058 C3 03 10F1"},
      {"52", "10 32 03", "1002 1010 32 03 1003 E5FE"},
      {"54", "FF 2D 37", "1002 FF2D37 1026 37F7"},
      {"46", "C1 C2 C3", "1002 C1C2C3 102D"},
      {"66", "C1 C2 C3", "01 C1C2C3 2D"},
      {"72", "C1 02 C3", "01 C102C3 03 8CCD"},
      {"74", "10 02 10", "01 1002 1010 1026 291A"},
  }));
  ScannerRig rig;
  rig.bring_up(ncp_bsc);
  rig.put(0x3000, data);
  rig.issue(0x19, "00810000 03003000 00" + control);
  CHECK(rig.answer("3232 1061") == packed("553232" + line + "FF"));
  CHECK(rig.status() == "4719001C");
}

TEST_CASE("NCP BSC: the modifiers of Transmit") {
  ScannerRig rig;
  rig.bring_up(ncp_bsc);
  SECTION("insert data, before a chain") {
    rig.put(0x3000, "00003100 00000000 C1");
    rig.put(0x3100, "00000000 00000001 C2");
    rig.put(0x3800, "27F1");
    rig.issue(0x19, "00420000 01003000 00320000 02003800");
    CHECK(rig.answer("3232 1070") == packed("553232 02 27F1C1C2 03 4666 FF"));
  }
  SECTION("ITB mode skips the byte after ITB") {
    rig.put(0x3000, "C11FEEC2");
    rig.issue(0x19, "00880000 04003000 0032");
    CHECK(rig.answer("3232 1070") == packed("553232 02 C11F 1058 C203 1161 FF"));
  }
  SECTION("data chaining") {
    rig.put(0x3000, "C1C2");
    CHECK(rig.command(0x1A, "00800000 01003001 0032") == "001A00D2");
    CHECK(rig.command(0x19, "00840000 01003000 0032") == "42190000");
    CHECK(rig.sent() == "55323202C1");
    CHECK(rig.command(0x1A, "00800000 01003001 0034") == "001A00D2");
    CHECK(rig.command(0x18, bsc_control("06")) == "001800D2");
    rig.issue(0x1A, "00800000 01003001 0032");
    CHECK(rig.answer("3232 1070") == packed("C2 03 409D FF"));
  }
  SECTION("transparent ITB does not turn the line") {
    rig.put(0x3000, "C1C2");
    CHECK(rig.command(0x19, "00800000 01003000 0048") == "46190000");
    CHECK(rig.sent() == packed("553232 1002 C1 101F 1058 3232"));
    CHECK(rig.dte.rts);
    rig.issue(0x19, "00800000 01003001 0052");
    CHECK(rig.answer("3232 1070") == packed("1002 C2 1003 B461 FF"));
  }
  SECTION("the online terminal test supplies its own control characters") {
    rig.put(0x3000, "1002C110 1003");
    CHECK(rig.command(0x19, "00900000 04003000 0000") == "46190000");
    CHECK(rig.sent() == packed("553232 1002 C1 1010"));
    CHECK(rig.command(0x19, "00B00000 02003002 0000") == "001900D2");
    rig.issue(GENERATE(0x19, 0x1A), "00B00000 02003004 0000");
    CHECK(rig.answer("3232 1070") == packed("1003 1C3D FF"));
  }
  CHECK(rig.status().substr(4) == "001C");
}

TEST_CASE("NCP BSC: an ending character in the data is a length check") {
  ScannerRig rig;
  rig.bring_up(ncp_bsc);
  rig.put(0x3000, "00003100 00000000 C1");
  rig.put(0x3100, "00000000 00000004 C226C3C4");
  rig.issue(0x19, "00000000 01003000 0032");
  CHECK(rig.answer("3232 1070") == packed("553232 02 C1C2 26 8146 FF"));
  CHECK(rig.status() == "0719011C 02003100");
}

TEST_CASE("NCP BSC: text gets a sync idle every second") {
  ScannerRig rig({.speed = {1200}});
  rig.bring_up(ncp_bsc);
  rig.put(0x3000, repeated("C1", 200));
  const bool transparent = GENERATE(false, true);
  rig.issue(0x19, transparent ? "00800000 C8003000 0052" : "00800000 C8003000 0032");
  const std::string line = rig.answer("3232 1070");
  CHECK(line.substr(2 * (3 + 149), 8) == (transparent ? "C11032C1" : "C13232C1"));
  CHECK(line.ends_with("0368DFFF"));
}

TEST_CASE("NCP BSC: Receive stores the text and checks it") {
  using Case = std::tuple<std::string, std::string, std::string>;
  const auto [line, status, stored] = GENERATE(values<Case>({
      {"02 C1 3232 80FF 03 3DE5", "4F1B0032 0D004000", "C180FF"},
      {"02 C137 26 C616", "4F1B0034 0E004000", "C137"},
      {"01 C1 02 C2 03 8D5D", "4F1B0072 0D004000", "C102C2"},
      {"1002 1010 1032 3203 1003 E5FE", "4F1B0052 0D004000", "103203"},
      {"02 C11F 1058 C203 1161", "4F1B0032 0D004000", "C11FC2"},
      {"02 C1 2D", "4F1B0026 0F004000", "C1"},
      {"C1C2 2DFF", "4F1B0007 0E004000", "C1C2"},
      {"02 C1 03 0000", "0F1B1032 0F004000", "C1"},
      {"02 C11F 0000 C203 1161", "0F1B1032 0D004000", "C11FC2"},
      {"02 C101 03 106D", "0F1B4032 0E004000", "C101"},
      {"1002 10C1 1003 1191", "0F1B0252 0E004000", "10C1"},
      {"02 C1C2", "0B1B0020 0E004000", "C1C2"},
  }));
  ScannerRig rig;
  rig.bring_up(ncp_bsc);
  rig.issue(0x1B, ack_and_receive);
  CHECK(rig.answer("") == "5532321070FF");
  // A character at a time, as a network may cut it.
  for (const Byte character : from_hex("553232" + line)) rig.post(Characters{{character}});
  CHECK(rig.status() == status);
  CHECK(rig.get(0x4000, stored.size() / 2 + 1) == stored + "00");
}

TEST_CASE("NCP BSC: Receive") {
  ScannerRig rig({.interface_buffer = 16});
  rig.bring_up(ncp_bsc);
  const std::string long_block = "3232 02" + repeated("C1", 100) + "03 2D3F FF";
  SECTION("polls") {
    rig.put(0x3000, "40407F7F");
    rig.issue(0x1B, "00C00000 10004000 00870000 04003000");
    CHECK(rig.answer("3232 37FF") == packed("553232 37FF 3232 40407F7F 2D FF"));
    CHECK(rig.status() == "471B0008 10004000");
  }
  SECTION("stores an EIB after each ITB in ITB mode") {
    rig.issue(0x1B, "00880000 10004000 000C");
    rig.answer("3232 02 C11F 1058 C21F 0000 C303 10F1");
    CHECK(rig.status() == "0F1B1032 09004000");
    CHECK(rig.get(0x4000, 7) == "C11F00C21F08C3");
  }
  SECTION("goes on under Receive Continue") {
    CHECK(rig.command(0x1C, "00800000 FF005000") == "001C00D2");
    rig.issue(0x1B, ack_and_receive);
    rig.answer(long_block);
    CHECK(rig.status() == "4B1B0020 00004000");
    CHECK(rig.command(0x18, bsc_control("0E")) == "001800D2");
    CHECK(rig.command(0x1C, "00800000 FF005000") == "4C1C0032 AB005000");
  }
  SECTION("overruns if that is late") {
    rig.issue(0x1B, ack_and_receive);
    rig.answer(long_block);
    rig.status();
    rig.run(30ms);
    CHECK(rig.command(0x1C, "00800000 FF005000") == "2C1C0032 EF005000");
  }
  SECTION("is flushed") {
    rig.issue(0x1B, ack_and_receive);
    rig.answer(long_block);
    rig.status();
    CHECK(rig.command(0x09) == "44090000");
    CHECK(rig.command(0x18, bsc_control("98")) == "46180098");
  }
  SECTION("finds lost data") {
    rig.post_characters(long_block);
    rig.run(1s);
    CHECK(rig.command(0x1B, ack_and_receive) == "001B008A");
  }
  SECTION("meets a chain that loops") {
    rig.put(0x4000, "00004000");
    rig.issue(0x1B, "00000000 10004000 000C");
    rig.answer(long_block);
    CHECK(rig.status() == "001B00C0");
  }
  SECTION("times out when nothing comes") {
    CHECK(rig.command(0x1B, ack_and_receive) == "031B0080 10004000");
    CHECK(rig.took() == 1005);
  }
  SECTION("or nothing but SYNs for three seconds") {
    rig.issue(0x1B, ack_and_receive);
    rig.answer(repeated("32", 6000));
    CHECK(rig.ending() == "031B0080");
    CHECK(rig.took() / 100 == 30);
  }
}

TEST_CASE("NCP BSC: an unpaced line takes a long block at once") {
  ScannerRig rig({.speed = {.paced = false}});
  rig.bring_up("0005 00 00 C8 04 FA");
  for (Address buffer = 0x4000; buffer < 0x5000; buffer += 0x200) {
    put_fullword(rig.storage.bytes(), buffer, buffer + 0x200);
  }
  rig.post_characters("3232 02" + repeated("C1", 2000) + "03 05D4");
  CHECK(rig.command(0x1B, "00000000 FA004000") == "4C1B0032 00004E00");
  CHECK(rig.took() == 0);
}

TEST_CASE("NCP BSC: monitoring") {
  ScannerRig rig;
  SECTION("is untimed, and text asks for buffers") {
    rig.bring_up(ncp_bsc);
    CHECK(rig.command(0x18, bsc_control("00")) == "none");
    rig.post_characters("3232 02C1 03 1191");
    CHECK(rig.status() == "40180020");
    CHECK(rig.command(0x1C, "00800000 FF005000") == "4C1C0032 FE005000");
    CHECK(rig.sent().empty());
  }
  SECTION("is timed by modifier bit 5") {
    rig.bring_up(ncp_bsc);
    CHECK(rig.command(0x18, bsc_control("00", "04")) == "00180080");
  }
  SECTION("is always timed on a switched line") {
    rig.bring_up("0005 00 40 C8 04 04 00 0000 000A");
    CHECK(rig.command(0x18, bsc_control("80")) == "03180080");
  }
  SECTION("has begun at Enable, and a line that is receiving cannot transmit") {
    rig.bring_up(ncp_bsc);
    rig.post_characters("3232 2DFF");
    rig.run(50ms);
    CHECK(rig.command(0x18, bsc_control("06")) == "001800D2");
    CHECK(rig.command(0x18, bsc_control("00")) == "44180006");
  }
}

TEST_CASE("NCP BSC: ASCII has odd parity, and an LRC unless it is transparent") {
  const auto [lcd, control, line] = GENERATE(table<std::string, std::string, std::string>({
      {"F8", "32", "02 C143 83 01"},
      {"E8", "32", "02 C143 83 216D"},
      {"E8", "52", "1002 4143 1083 2085"},
  }));
  ScannerRig rig;
  rig.bring_up("0005 00 00" + lcd + "04 04 00 0000 000A");
  rig.put(0x3000, "4143");
  rig.issue(0x19, "00800000 02003000 00" + control);
  CHECK(rig.answer("1616 10B0") == packed("551616" + line + "FF"));
  CHECK(rig.status() == "4719001C");

  rig.issue(0x1B, "00800000 10004000 001C");
  CHECK(rig.answer("1616" + line) == "5516161031FF");
  CHECK(rig.ending() == "4F1B00" + control);
  CHECK(rig.get(0x4000, 2) == "4143");

  // Two parity errors that leave the LRC right
  rig.issue(0x1B, ack_and_receive);
  rig.answer("1616 02 41C3 83 01 00");
  CHECK(rig.ending() == "0F1B1032");
}

// The codes are those of RNTXLATA and RNTDASCI in IBM's NCP, which translates for itself on a
// scanner that does not.
TEST_CASE("NCP BSC: LCD D has EBCDIC in storage") {
  ScannerRig rig;
  rig.bring_up("0005 00 00 D8 04 04 00 0000 000A");
  // A, a, 0, four graphics that code page 037 has elsewhere, ESC, new line, and one with no ASCII
  rig.put(0x3000, "C1 81 F0 4A 4F 5A 6A 27 15 41");
  rig.issue(0x19, "00800000 0A003000 0032");
  CHECK(rig.answer("1616 10B0") == packed("551616 02 C1 61 B0 5B A1 5D 7C 9B 8A 1A 83 43 FF"));
  CHECK(rig.status() == "4719001C");

  rig.issue(0x1B, "00800000 10004000 001C");
  rig.answer("1616 02 C1 61 B0 5B A1 5D 7C 9B 8A 1A 83 43");
  CHECK(rig.ending() == "4F1B0032");
  CHECK(rig.get(0x4000, 10) == packed("C1 81 F0 4A 4F 5A 6A 27 25 3F"));

  SECTION("so that the EBCDIC ETB ends a block") {
    rig.put(0x3000, "C1 26");
    rig.issue(0x19, "00800000 02003000 0032");
    CHECK(rig.answer("1616 10B0") == packed("551616 02 C1 97 D6 FF"));
  }
  SECTION("unless the state was saved before LCD D translated") {
    rig.forget("may_translate");
    rig.put(0x3000, "4143");
    rig.issue(0x19, "00800000 02003000 0032");
    CHECK(rig.answer("1616 10B0") == packed("551616 02 C143 83 01 FF"));
  }
  SECTION("but leaves transparent text alone") {
    rig.put(0x3000, "4143");
    rig.issue(0x19, "00800000 02003000 0052");
    CHECK(rig.answer("1616 10B0") == packed("551616 1002 4143 1083 2085 FF"));
  }
}

TEST_CASE("NCP BSC: SWIFT has STX in the block check") {
  ScannerRig rig;
  rig.bring_up("0005 00 01 C8 04 04");
  rig.put(0x3000, "C1");
  rig.issue(0x19, "00800000 01003000 0032");
  CHECK(rig.answer("3232 02C103 B051") == "55323202C103B051FF");
  CHECK(rig.status() == "43190020");
  CHECK(rig.command(0x1C, "00800000 FF005000") == "4C1C0032 FE005000");
}

TEST_CASE("NCP BSC: a modem retrain leaves the service request on") {
  ScannerRig rig;
  rig.bring_up(ncp_bsc);
  rig.issue(0x18, bsc_control("98"));
  rig.run(2ms);
  rig.set_lead(&DceLeads::cts, false);
  rig.run(1s);
  rig.set_lead(&DceLeads::cts, true);
  CHECK(rig.status() == "46188098");
}

TEST_CASE("NCP BSC: the halts") {
  ScannerRig rig;
  rig.bring_up(ncp_bsc);
  rig.put(0x3000, repeated("C1", 100));
  const Byte transmit = GENERATE(0x19, 0x1A);
  const auto start_text = [&] {
    if (transmit == 0x1A) rig.command(0x19, "00840000 01003000 0032");
    rig.issue(transmit, "00800000 64003000 0032");
  };
  SECTION("Halt in text sends DLE ENQ, and waits for the answer") {
    start_text();
    rig.run(10ms);
    rig.start_line(0xF0);
    rig.run(100ms);
    CHECK(rig.sent().ends_with("C1C1102DFF"));
    CHECK_FALSE(rig.dte.rts);
    rig.post_characters("3232 3DFF");
    CHECK(rig.status() == status_word(0xC7, transmit, 0x00, 0x0E));
  }
  SECTION("Halt after the text is ignored") {
    start_text();
    rig.run(200ms);
    CHECK(rig.halt() == status_word(0x03, transmit, 0x00, 0x80));
  }
  SECTION("Halt Immediate sends DLE ENQ, and RTS does not drop") {
    start_text();
    rig.run(10ms);
    rig.halt_immediate();
    CHECK(rig.status() == "none");
    CHECK(rig.sent().ends_with("C1C1102DFF"));
    CHECK(rig.dte.rts);
  }
  SECTION("Halt before CTS sends nothing") {
    rig.cts_follows_rts = false;
    rig.issue(0x19, "00800000 64003000 0032");
    rig.run(10ms);
    CHECK(rig.halt() == "C0190000");
    CHECK(rig.sent().empty());
  }
  SECTION("Halt lets Control and Receive finish, and flushes the reply") {
    const Byte code = transmit == 0x19 ? 0x18 : 0x1B;
    rig.issue(code, ack_and_receive);
    rig.start_line(0xF0);
    CHECK(rig.answer("3232 02C1 03 1191") == "5532321070FF");
    CHECK(rig.ending() == status_word(0xC7, code, 0x00, 0x32));
    CHECK(rig.get(0x4000, 1) == "00");
  }
  SECTION("and Receive Continue") {
    rig.issue(0x1B, ack_and_receive);
    rig.answer("3232 02" + repeated("C1", 100) + "03 2D3F");
    rig.status();
    rig.issue(0x1C, "00800000 FF005000");
    rig.run(1ms);
    CHECK(rig.halt().substr(0, 8) == "CC1C0032");
    CHECK(rig.get(0x5020, 1) == "00");
  }
  SECTION("Halt ends an untimed monitor") {
    rig.command(0x18, bsc_control("00"));
    CHECK(rig.halt() == "C0180000");
  }
  SECTION("Halt Immediate purges what is being received") {
    rig.issue(0x1B, ack_and_receive);
    rig.answer("3232 02" + repeated("C1", 10) + "03 0000");
    rig.run(5ms);
    rig.halt_immediate();
    CHECK(rig.command(0x18, bsc_control("00")) == "none");
  }
}

}  // namespace emu3745::test
