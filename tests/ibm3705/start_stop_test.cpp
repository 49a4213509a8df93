// The type 2 scanner's start-stop lines. Names in capitals are members of SYS1.MAC3705. CXBBTSVM is
// IBM's imitation of this scanner, for the type 1, and is the origin of what names no other.
#include "machine/snapshot.hpp"
#include "tests/ibm3705/scanner_rig.hpp"
#include "tests/support/old_state.hpp"

namespace emu3745::test {
namespace {

/// A bit takes 10 ms.
machine::Description slow_line(bool paced) {
  machine::Description description = small_3705();
  description.lines[0].speed = {.bits_per_second = 100, .paced = paced};
  return description;
}

struct StartStop : Scanner {
  explicit StartStop(bool paced = true) : Scanner(slow_line(paced)) {}

  std::string within(Duration time) {
    machine.run_for(time - 100ms);
    return interrupts();
  }
  int sdf() {
    out(0x40, 0x840);
    const int high = low_byte(in(0x45));
    return high << 2 | static_cast<int>(in(0x47) >> 14);
  }
  /// From now until the far end has this many characters.
  std::int64_t milliseconds_until(std::size_t characters) {
    const Time start = machine.now();
    REQUIRE(machine.run_until([&] { return block.size() == characters; }, 2s));
    return (machine.now() - start + 2ms) / 5ms * 5;
  }
};

// The formats are those of XCCPICW, and of the 3745's Write ICW command.
TEST_CASE("each start-stop LCD has its data bits and its character time") {
  const auto [lcd, bits, data] = GENERATE(table<int, int, std::string>({{0, 9, "2A15"},
                                                                        {2, 8, "0A15"},
                                                                        {4, 9, "6A55"},
                                                                        {5, 10, "6A55"},
                                                                        {6, 10, "EAD5"},
                                                                        {7, 11, "EAD5"}}));
  CAPTURE(lcd);
  StartStop rig;
  rig.transmit(0x0003, 0x40EA, lcd << 4 | 8, fmt::format("40D5 00{:X}B", lcd));
  CHECK(rig.milliseconds_until(1) == 20 + 10 * bits);
  CHECK(rig.milliseconds_until(2) == 10 * bits);
  CHECK(rig.interrupts() == "40EA 40D5 40D5");
  CHECK(rig.block == from_hex(data));

  rig.post(Characters{from_hex("EAD5")});
  rig.machine.run_for(20ms * bits - 5ms);
  CHECK(rig.take_log().size() == 1);
  rig.machine.run_for(10ms);
  CHECK(rig.take_log().size() == 1);
  rig.post(Characters{from_hex("EAD5")});
  CHECK(rig.within(1s) == fmt::format("40{} 40{}", data.substr(0, 2), data.substr(2)));
  CHECK(rig.machine.next_activity() == never);
}

// RNXTRN turns the line at the interrupt that follows the last character.
TEST_CASE("a start-stop line turns after the character under way, and waits for CTS to fall") {
  StartStop rig(GENERATE(true, false));
  const char turn = GENERATE('B', 'C', 'D');
  rig.holds_cts = true;
  rig.transmit(0x0003, 0x4034, 0x48, fmt::format("004{}", turn));
  if (turn != 'D') {
    CHECK(rig.within(1s) == "4034");
    CHECK(rig.lcd_and_pcf() == 0x4C);
    rig.post(DceLeads{.dsr = true});
  }
  CHECK(rig.within(1s) == (turn == 'D' ? "4034 4034" : "4034"));
  CHECK(rig.block == from_hex("34"));
  CHECK(rig.dte.rts == (turn == 'D'));
  CHECK(rig.lcd_and_pcf() == 0x47);
  CHECK(rig.sdf() == 0);
}

TEST_CASE("PCF D raises RTS on a duplex start-stop line, as CXBENABL expects") {
  StartStop rig;
  rig.run(" LA 1,X'4D'\n OUT 1,X'45'\n LA 1,3\n OUT 1,X'46'");
  CHECK(rig.within(1s) == "4000");
  CHECK(rig.dte.rts);
  CHECK(rig.block.empty());
  CHECK(rig.lcd_and_pcf() == 0x47);
}

// IBM's emulation program begins each Write so.
TEST_CASE("a pad takes a character time, even on an unpaced line, and sends nothing") {
  const bool paced = GENERATE(true, false);
  StartStop rig(paced);
  rig.transmit(0x0007, 0xFDFF, 0x48, "41FF 407F 004B");
  CHECK(rig.milliseconds_until(1) == (paced ? 300 : 210));
  CHECK(rig.interrupts() == "41FF 41FF 407F 407F");
  CHECK(rig.block == from_hex("7F"));
}

TEST_CASE("PCF A holds the line at space until it turns") {
  StartStop rig(GENERATE(true, false));
  rig.transmit(0x0003, 0x4100, 0x68, "006A 4000 006B");
  rig.machine.run_for(1s);
  REQUIRE(rig.breaks.size() == 2);
  CHECK(rig.breaks[0].second);
  CHECK_FALSE(rig.breaks[1].second);
  CHECK((rig.breaks[1].first - rig.breaks[0].first) / 10ms == 20);
  CHECK(rig.block.empty());
}

// CXBTRP2 takes two of these in a row for a break, and looks for them only with no service request.
TEST_CASE("a break during a transmission shows at each character, and not after the turn") {
  StartStop rig;
  rig.transmit(0x0003, 0x4001, 0x68, "C002 C003 C004 C005 006B");
  rig.machine.run_for(50ms);
  rig.post(LineBreak{true});
  rig.machine.run_for(200ms);
  rig.post(LineBreak{false});
  CHECK(rig.within(1s) == "4001 8002 8003 4004 4005 4005");
  CHECK(rig.block == from_hex("0102030405"));
}

// IBM's emulation program counts them.
TEST_CASE("a line at space gives zeros with no stop bit for as long as it stays there") {
  StartStop rig;
  rig.output(0x20, 0x45, 0x67);
  rig.post(LineBreak{true});
  rig.machine.run_for(250ms);
  rig.post(LineBreak{false});
  CHECK(rig.within(1s) == "8000 8000 8000");

  rig.post(LineBreak{true});
  rig.post(LineBreak{false});
  rig.post(Characters{from_hex("41")});
  CHECK(rig.within(1s) == "8000 4041");
}

// X'300' is from RNSSRBC, X'3C0' from RNTTY2L2, and X'100' from IBM's emulation program.
TEST_CASE("a filled SDF makes the receiver assemble a character from a quiet line") {
  const bool paced = GENERATE(true, false);
  StartStop rig(paced);
  rig.output(0x20, 0x46, 0x0020);
  rig.output(0x20, 0x45, 0x01);
  rig.machine.run_for(11ms);
  CHECK(rig.take_log().size() == 1);
  rig.output(0x20, 0x45, 0x47);
  CHECK(rig.within(1s).empty());
  CHECK(rig.sdf() == 0);

  rig.output(0x20, 0x46, GENERATE(0x300, 0x3C0, 0x100));
  rig.machine.run_for(85ms);
  CHECK(rig.take_log().empty());
  CHECK(rig.within(1s) == "407F");
  CHECK(rig.sdf() == 0);

  rig.output(0x20, 0x45, 0x67);
  rig.output(0x20, 0x46, 0x300);
  CHECK(rig.within(1s) == "40FF");
  rig.output(0x20, 0x46, 0x300);
  rig.post(Characters{from_hex("41")});
  CHECK(rig.within(1s) == "4041");
}

// IBM's NCP did this at the end of each line from a 2741, and after a break. It asks for eight
// bits, and fills the SDF again until they are all ones.
TEST_CASE("the quiet test outlasts a break") {
  StartStop rig;
  rig.output(0x20, 0x45, 0x47);
  rig.post(LineBreak{true});
  rig.machine.run_for(95ms);
  rig.output(0x20, 0x45, 0x67);
  rig.post(LineBreak{false});
  CHECK(rig.sdf() != 0);
  CHECK(rig.within(1s) == "8000 8000");
  rig.output(0x20, 0x46, 0x300);
  CHECK(rig.within(1s) == "40FF");
}

// IBM's emulation program refuses a Write for it.
TEST_CASE("the SDF is not zero while a character comes in") {
  StartStop rig;
  rig.output(0x20, 0x45, 0x67);
  rig.post(Characters{from_hex("00")});
  rig.machine.run_for(50ms);
  CHECK(rig.sdf() != 0);
  CHECK(rig.interrupts() == "4000");
  CHECK(rig.sdf() == 0);
}

TEST_CASE("only a paced start-stop line overruns or underruns a late program") {
  const bool paced = GENERATE(true, false);
  StartStop rig(paced);
  rig.out(0x7E, 0x0020);
  SECTION("receiving") {
    rig.output(0x20, 0x45, 0x67);
    rig.post(Characters{from_hex("414243")});
    rig.machine.run_for(1s);
    rig.out(0x7F, 0x0020);
    CHECK(rig.interrupts() == (paced ? "2043" : "4041 4042 4043"));
  }
  SECTION("transmitting") {
    rig.transmit(0x0003, 0x4041, 0x68, "006B");
    rig.machine.run_for(150ms);
    rig.out(0x7F, 0x0020);
    CHECK(rig.within(1s) == (paced ? "2041 4041" : "4041 4041"));
    CHECK(rig.block == from_hex(paced ? "4141" : "41"));
  }
}

TEST_CASE("with the pad flag on, a receiver that loses carrier has a modem check") {
  StartStop rig;
  rig.post(DceLeads{.dsr = true, .dcd = true});
  const bool secure = GENERATE(false, true);
  rig.output(0x20, 0x44, secure ? 0x0100 : 0);
  rig.output(0x20, 0x45, 0x67);
  CHECK(rig.interrupts().empty());
  rig.post(DceLeads{.dsr = true});
  CHECK(rig.interrupts().substr(0, 4) == (secure ? "1100" : ""));
  rig.post(DceLeads{});
  CHECK(rig.interrupts().substr(0, 4) == (secure ? "1100" : "1000"));
}

TEST_CASE("a start-stop line keeps an answer for the turn, and nothing in No-Op") {
  StartStop rig(GENERATE(true, false));
  rig.trace(trace::only(trace::Category::frame));
  rig.transmit(0x0003, 0x4041, 0x68, "006B");
  rig.post(Characters{from_hex("4243")});
  CHECK(rig.within(1s) == "4041 4041 4042 4043");
  rig.output(0x20, 0x45, 0x00);
  rig.post(Characters{from_hex("44")});
  rig.machine.run_for(1ms);
  rig.output(0x20, 0x45, 0x67);
  CHECK(rig.within(1s).empty());
  const auto wires = rig.traced<trace::Wire>();
  REQUIRE(wires.size() == 3);
  for (const auto& wire : wires) CHECK(wire.medium == trace::Medium::start_stop);
}

TEST_CASE("a start-stop line that is not there does not take its neighbour's input") {
  Scanner rig;
  rig.output(0x20, 0x45, 0x85);
  rig.out(0x7E, 0x0020);
  rig.output(0x21, 0x45, 0x47);
  rig.post(Frame{from_hex("C193")});
  rig.machine.run_for(2ms);
  CHECK(high_byte(rig.in(0x44)) == 0x10);
  CHECK(rig.lcd_and_pcf() == 0x97);
}

TEST_CASE("Write IPL ends a break") {
  StartStop rig;
  rig.transmit(0x0003, 0x4100, 0x68, "006A 4000 4000");
  rig.machine.run_for(150ms);
  rig.ipl(" EXIT");
  REQUIRE(rig.breaks.size() == 2);
  CHECK_FALSE(rig.breaks[1].second);
}

TEST_CASE("a snapshot in the middle of a character goes on from there") {
  StartStop rig;
  StartStop copy;
  rig.transmit(0x0003, 0x4041, 0x78, "4042 007B");
  rig.post(Characters{from_hex("4344")});
  rig.machine.run_for(GENERATE(50ms, 300ms));
  rig.block.clear();
  copy.dce = rig.dce;
  machine::restore_snapshot(copy.machine, machine::take_snapshot(rig.machine));
  CHECK(copy.within(1s) == "4041 4042 4042 4043 4044");
  rig.within(1s);
  CHECK(copy.block == rig.block);
}

TEST_CASE("a state that was saved before there were start-stop lines has none") {
  StartStop rig;
  forget_flag(rig.machine, "asynchronous_states");
  rig.transmit(0x0003, 0x4041, 0x48, "004B");
  CHECK(rig.within(1s) == "4041");
  CHECK(rig.lcd_and_pcf() == 0x4B);
}

TEST_CASE("a program that uses the type 3 scanner's registers is told of, by name") {
  Scanner rig;
  rig.trace(trace::only(trace::Category::console));
  rig.out(0x4F, 0);
  CHECK(rig.activity() == ccu::Ccu::Activity::hardstop);
  CHECK_THAT(rig.traced<trace::Notice>().at(0).text, contains("X'4F' of the type 3 scanner"));
}

}  // namespace
}  // namespace emu3745::test
