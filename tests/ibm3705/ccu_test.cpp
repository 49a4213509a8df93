#include <fmt/format.h>

#include "core/error.hpp"
#include "tests/ibm3705/rig.hpp"

namespace emu3745::test {
namespace {

using Activity = ccu::Ccu::Activity;

machine::Description bare(Address kilobytes) {
  return {.model = Model::ibm3705, .storage_size = kilobytes << 10};
}

// Saves the IAR, Inputs X'7E', X'74' and X'79' from X'780', and masks the other levels.
constexpr std::string_view level1_recorder = R"(
 ORG X'10'
 ST 0,0(0)
 IN 1,X'7E'
 ST 1,4(0)
 IN 1,X'74'
 ST 1,8(0)
 IN 1,X'79'
 ST 1,12(0)
 OUT 0,X'70'
)";

TEST_CASE("a 3705 shows its storage size, and has registers as wide as that needs") {
  const auto [kilobytes, size_code, widest] =
      GENERATE(table<Address, Fullword, Fullword>({{32, 0x200, 0xFFFF},
                                                   {64, 0x400, 0xFFFF},
                                                   {96, 0x600, 0x3FFFF},
                                                   {256, 0x1000, 0x3FFFF},
                                                   {512, 0x2000, 0xFFFFF}}));
  Rig rig(bare(kilobytes));
  CHECK(rig.in(0x70) == size_code);
  rig.run(" XR 3,3\n SRI 3(1),1");
  CHECK(rig.reg(3) == widest);
}

TEST_CASE("a 3705 that cannot be built is refused") {
  using Change = void (*)(machine::Description&);
  const auto [change, message] = GENERATE(table<Change, std::string>({
      {[](machine::Description& d) { d.storage_size = 48 << 10; }, "in steps of 32K, not 48K"},
      {[](machine::Description& d) { d.storage_size = 4 << 20; }, "32K to 512K"},
      {[](machine::Description& d) { d.storage_size = 320 << 10; }, "18-bit addresses"},
      {[](machine::Description& d) { d.channel_adapters[0].type = 6; }, "must be of type 2"},
      {[](machine::Description& d) { d.channel_adapters[0].number = 3; }, "1 and 2, not 3"},
      {[](machine::Description& d) { d.channel_adapters[0].interfaces.resize(3); },
       "one interface or two"},
      {[](machine::Description& d) { d.channel_adapters.push_back({.type = 2}); },
       "1 is given twice"},
      {[](machine::Description& d) { d.lines[0].number = 0x60; }, "no line 060"},
      {[](machine::Description& d) { d.lines.push_back({.number = 0x20}); }, "020 is given twice"},
  }));
  machine::Description description = small_3705();
  change(description);
  CHECK_THROWS_WITH(machine::Machine(description), contains(message));
}

TEST_CASE("base register 0 means the direct areas of a 3705") {
  Rig rig(bare(96));
  rig.run(" LA 1,X'12345'\n STC 1(1),1(0)\n STH 1,2(0)\n ST 1,4(0)");
  CHECK(rig.stored(0x681, 1) == "45");
  CHECK(rig.stored(0x702, 2) == "2345");
  CHECK(rig.stored(0x784, 4) == "00012345");
}

// The published check values of CRC-16/ARC and, before its inversion, CRC-16/IBM-SDLC.
TEST_CASE("the CRC registers accumulate the last Output into the last LH") {
  const auto [address, initial, check] =
      GENERATE(table<int, int, int>({{0x7B, 0, 0xBB3D}, {0x7C, 0xFFFF, 0x906E ^ 0xFFFF}}));
  Rig rig(bare(32));
  rig.store(0x1000, "313233343536373839");
  rig.run(fmt::format(R"(
 LA 7,{}
 STH 7,0(0)
 LA 2,X'1000'
 LRI 1(0),9
NEXT ICT 3(1),2
 OUT 3,X'7B'
 LH 7,0(0)
 IN 7,{}
 STH 7,0(0)
 BCT 1(0),NEXT)",
                      initial, address));
  CHECK(rig.stored(0x700, 2) == fmt::format("{:04X}", check));
}

TEST_CASE("each level starts at its fixed address and sees its request") {
  Rig rig(bare(32));
  rig.trace(trace::only(trace::Category::interrupt));
  rig.load(R"(
 ORG X'80'
 IN 3,X'7F'
 LA 1,X'0100'
 OUT 1,X'77'
 EXIT
 ORG X'100'
 IN 3,X'7F'
 LA 1,X'20'
 OUT 1,X'77'
 EXIT
 ORG X'180'
 IN 3,X'7F'
 LA 1,2
 OUT 1,X'77'
 EXIT
)");
  rig.out(0x77, 0x0200);
  CHECK(rig.in(0x7F) == 0);  // Diagnostic level 2 needs test mode
  rig.out(0x79, 0x0020);
  rig.out(0x77, 0x0200);
  rig.out(0x7C, 0);
  rig.out(0x7D, 0);
  rig.out(0x7F, 0x0038);
  CHECK(rig.reg(0x03) == 0x8102);
  CHECK(rig.reg(0x0B) == 0x0102);
  CHECK(rig.reg(0x13) == 0x0100);
  std::string causes;
  for (const auto& each : rig.traced<trace::Interrupt>()) {
    causes += fmt::format("{} {};", each.level, each.causes);
  }
  CHECK(causes == "2 diagnostic;3 PCI;4 PCI;");
}

TEST_CASE("the interval timer interrupts level 3 ten times a second at any CCU speed") {
  machine::Description description = bare(32);
  description.ccu_speed = GENERATE(1, 25);
  Rig rig(description);
  rig.load(" ORG X'100'\n ARI 3(1),1\n LA 1,X'40'\n OUT 1,X'77'\n EXIT\n");
  rig.out(0x7F, 0x0010);
  rig.machine.run_until(Time(3050ms));
  CHECK(rig.reg(0x0B) == 30);
}

TEST_CASE("level 1 can return into level 2, whose registers it shares") {
  Rig rig(bare(32));
  rig.load(R"(
 ORG X'10'
 ST 0,0(0)
 IN 1,X'79'
 ST 1,4(0)
 LA 1,X'0104'
 OUT 1,X'77'
 LRI 1(1),1
 EXIT
 L 0,0(0)
 ORG X'80'
 LRI 1(1),0
 DC X'0000'
 BCL WRONG
 LA 5,X'600D'
WRONG EXIT
)");
  rig.out(0x79, 0x0020);
  rig.out(0x77, 0x0200);
  rig.out(0x7F, 0x0020);
  CHECK(rig.stored(0x780, 8) == "0000008400000089");
  CHECK(rig.reg(5) == 0x600D);
}

TEST_CASE("program checks in level 5 reach level 1") {
  const auto [instruction, request] = GENERATE(table<std::string, std::string>({
      {" DC X'0000'", "08"},
      {" IN 1,X'70'", "20"},
      {" LH 1,0(4)", "40"},
      {" STH 1,0(2)", "10"},
  }));
  Rig rig(bare(32));
  rig.load(level1_recorder);
  rig.load(fmt::format(" ORG X'800'\n LA 4,X'8000'\n LA 2,X'1000'\n{}\n", instruction));
  rig.out(0x73, 0x0219);  // The storage key of X'800' is 1
  rig.out(0x73, 0x0009);  // And so is level 5's protect key
  rig.out(0x18, 0x800);
  rig.out(0x7F, 0x0004);
  CHECK(rig.stored(0x787, 1) == request);
  CHECK(rig.stored(0x78F, 1) == "19");
  if (request == "20") CHECK(rig.stored(0x78A, 2) == "0804");
}

TEST_CASE("keys can be read back") {
  Rig rig(bare(512));
  rig.out(0x73, 0x1FE1D);
  CHECK(rig.machine.storage().block(0x7F800).key == 5);
  rig.out(0x73, 0x0210);
  CHECK(rig.in(0x73) == 0);
  rig.out(0x73, 0x1FE10);
  CHECK(rig.in(0x73) == 5);
}

TEST_CASE("a missing register stops level 1, unless the check stop is bypassed") {
  Rig rig(bare(32));
  rig.out(0x44, 0);
  CHECK(rig.activity() == Activity::hardstop);
  CHECK_THAT(rig.machine.ccu().hardstop_cause(), contains("X'44'"));

  rig.machine.ccu().reset();
  rig.run(R"(
 LA 1,X'28'
 OUT 1,X'79'
 OUT 1,X'43'
 IN 3,X'7D'
 IN 4,X'7E'
 LA 1,X'4004'
 OUT 1,X'77'
 IN 5,X'7D')");
  CHECK(rig.activity() == Activity::wait);
  CHECK(rig.reg(3) == 0x1000);
  CHECK(rig.reg(4) == 0x0020);
  CHECK(rig.reg(5) == 0);
}

TEST_CASE("the utility register has the latches of level 5") {
  Rig rig(bare(32));
  rig.out(0x79, 0x0200);
  CHECK(rig.machine.ccu().latches(5).c);
  rig.out(0x79, 0x0500);
  CHECK(rig.in(0x79) == 0x0209);
  rig.out(0x79, 0x0100);
  CHECK(rig.in(0x79) == 0x0109);
}

TEST_CASE("the cycle counter counts eighths of the cycles since its reset") {
  Rig rig(bare(32));
  rig.run(" OUT 1,X'7A'\n LRI 1(0),200\nAGAIN BCT 1(0),AGAIN\n IN 3,X'7A'");
  const int cycles = 200 * ccu::find_spec(Model::ibm3705, ccu::Op::BCT)->cycles;
  CHECK(rig.reg(3) - 0x8000 - cycles / 8 <= 1);
}

}  // namespace
}  // namespace emu3745::test
