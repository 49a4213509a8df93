// Codes are as a 2703's host has them. They are those of TCAM's tables IEDQ27 and IEDQ28.
#include "sna/line/typewriter.hpp"

#include "tests/support/test.hpp"

namespace emu3745::test {
namespace {

using sna::ibm2741::Code;

struct Desk {
  sna::Typewriter::Wiring wiring() {
    const auto show = [this](ByteView text) { paper += as_text(text); };
    return {show, show, [this](const Bytes& characters) { append(wire, characters); },
            [this] { ++breaks; }};
  }
  std::string printed() { return std::exchange(paper, {}); }

  Scheduler scheduler;
  std::string paper;
  Bytes wire;
  int breaks = 0;
};

struct Desk2741 : Desk {
  explicit Desk2741(Code code = Code::ebcd, bool erases = true, const sna::CodeSet& skip = {})
      : terminal(scheduler, wiring(), erases, code, skip) {
    terminal.see_leads({.dtr = true});
    REQUIRE(sent() == "16");
  }
  static Bytes turned(Bytes characters) {
    for (Byte& each : characters) each = sna::first_bit_turned(each, 7);
    return characters;
  }
  void hear(std::string_view hex) { terminal.hear(turned(from_hex(hex))); }
  void type(std::string_view keys) { terminal.press(as_bytes(keys)); }
  std::string sent() {
    scheduler.run_for(1s);
    return to_hex(turned(std::exchange(wire, {})));
  }

  sna::Ibm2741 terminal;
};

TEST_CASE("a 2741 has every character of its code, in its shift") {
  const std::string_view keys =
      "abcdefghijklmnopqrstuvwxyzAZ0123456789 !\"#$%&'()*+,-./:;<=>?@_|\t\b\r";
  const auto [code, hex] = GENERATE(table<Code, std::string>(
      {{Code::ebcd,
        "62646768 6B6D6E70 73434546 494A4C4F 51522526 292A2C2F 3132 E2B2 15020407 080B0D0E 1013 01"
        "D7961657 8B618D93 9590E137 40762388 8784828E A320C0B7 7A5D5B"},
       {Code::correspondence,
        "4F372F2A 29676232 4C612C31 43255168 6D4A5220 26465723 7315 CF95 13020407 10080D0B 0E16 01"
        "40C98790 888B4996 938EE46E 764570EB 6B8D64C0 F084F682 7A5D5B"}}));
  const Bytes codes = from_hex(hex);
  REQUIRE(codes.size() == keys.size());
  for (std::size_t i = 0; i < keys.size(); ++i) {
    CAPTURE(keys[i]);
    CHECK(sna::ibm2741::typed(code, keys[i]) == codes[i]);
    CHECK(sna::ibm2741::printed(code, codes[i]) == static_cast<Byte>(keys[i]));
  }
  CHECK_FALSE(sna::ibm2741::typed(code, '~'));
}

TEST_CASE("a 2741 takes its turn between circle D and circle C") {
  Desk2741 desk;
  desk.type("aB#{\r\nc\r");
  CHECK(desk.sent() == "621C647C165B1F");
  CHECK(desk.printed() == "aB#\a\r\n");
  // The second circle D is text. Idles, and prefix, which is ASCII's escape, print nothing.
  desk.hear("16 1C 62 7C 16 5E 3E 5B 5E");
  CHECK(desk.sent().empty());
  CHECK(desk.printed() == "A#\r\n");
  desk.hear("1F 1F 1F");
  CHECK(desk.sent() == "16675B1F");
  CHECK(desk.printed() == "c\r\n");
}

TEST_CASE("a 2741's backspace erases, or is sent") {
  const bool erases = GENERATE(true, false);
  Desk2741 desk(Code::ebcd, erases);
  desk.type(
      "ab\x7F"
      "c\r");
  CHECK(desk.sent() == (erases ? "62675B1F" : "62645D675B1F"));
  CHECK(desk.printed() == (erases ? "ab\b \bc\r\n" : "ab\bc\r\n"));
}

TEST_CASE("a 2741's attention key ends the line, or is a break") {
  Desk2741 desk;
  desk.type("a\x03");
  CHECK(desk.sent() == "621F");
  CHECK(desk.breaks == 0);
  desk.hear("16 62");
  desk.type("b\r");
  desk.terminal.attention();
  CHECK(desk.breaks == 1);
  desk.hear("1F");
  CHECK(desk.sent() == "16");
}

TEST_CASE("a 2741 hides a password, skips what it is told to, and outlasts a message") {
  Desk2741 desk(Code::ebcd, true, sna::CodeSet().set(0xE2));
  desk.type("a");
  desk.terminal.hear_break();
  desk.type("b");
  desk.hear("16 1C 62 64 7C 62 5B 1F");
  CHECK(desk.sent() == "16");
  CHECK(desk.printed() == "a\r\nBa\r\nab");
  desk.type("\r");
  desk.hear("16 38 1F");
  CHECK(desk.sent() == "62645B1F16");
  desk.type("c\r");
  CHECK(desk.sent() == "675B1F");
  CHECK(desk.printed() == "\r\n\r\n");
}

TEST_CASE("a teletype sends a pasted line each time that the host has answered") {
  Desk desk;
  sna::Teletype terminal(desk.scheduler, desk.wiring(), true);
  const auto sent_within = [&desk](Duration time) {
    desk.scheduler.run_for(time);
    return std::string(as_text(std::exchange(desk.wire, {})));
  };
  const auto set_rts = [&terminal](bool on) { terminal.see_leads({.dtr = true, .rts = on}); };
  terminal.press(
      as_bytes("ONE\r\nTWX\bO\nNO\x15THREE\x13"
               "FOUR\r"));
  CHECK(sent_within(10s).empty());
  set_rts(false);
  CHECK(sent_within(1s) == "ONE\r");
  set_rts(true);
  terminal.hear(as_bytes("\n? "));
  set_rts(false);
  CHECK(sent_within(1s) == "TWO\r");
  CHECK(desk.printed() == "ONE\r\n? TWX\b \bO\r\n");
  set_rts(true);
  CHECK(sent_within(100s).empty());
  set_rts(false);
  CHECK(sent_within(1s) == "THREE\x13");
  SECTION("or has let it wait") { CHECK(sent_within(2s) == "FOUR\r"); }
  SECTION("until attention") {
    terminal.press(as_bytes("\x03"));
    CHECK(desk.breaks == 1);
    CHECK(sent_within(10s).empty());
  }
}

TEST_CASE("a typewriter counts the keys that it has no room for") {
  Desk2741 desk;
  desk.type(std::string(sna::Typewriter::longest_line + 3, 'a') + '\r');
  CHECK(desk.terminal.lost_keys().total() == 3);
  desk.type(std::string(sna::Typewriter::most_waiting_keys + 4, 'a'));
  CHECK(desk.terminal.lost_keys().total() == 7);
}

}  // namespace
}  // namespace emu3745::test
