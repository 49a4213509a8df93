#include "tests/ibm3705/rig.hpp"

namespace emu3745::test {
namespace {

using Activity = ccu::Ccu::Activity;
using namespace channel_command;

constexpr Byte write_start = 0x31;
constexpr Byte write = channel_command::write;
constexpr Byte read = channel_command::read;

// Gives the Write IPL its device end and leaves the CCU waiting.
constexpr std::string_view accept_ipl = R"(
 LA 1,X'0400'
 OUT 1,X'54'
 ORI 7(1),2
 OUT 7,X'57'
 EXIT)";

/// A loaded controller, with every level but the first masked.
struct Loaded : Rig {
  Loaded() {
    ipl(accept_ipl);
    REQUIRE(end().status == 0x0C);
    unsolicited.clear();
  }
  void inbound(std::string_view words) {
    store(0x1000, words);
    out(0x50, 0x1000);
    out(0x55, 0x2000);
  }
  void outbound(std::string_view words) {
    store(0x1100, words);
    out(0x51, 0x1100);
    out(0x55, 0x1000);
  }
  bool level3() {
    machine.run_for(1ms);
    return in(0x77) == 0x0008;
  }
  CcwEnd finish(Byte status = 0x04) {
    out(0x54, status << 8);
    out(0x57, 0x001E);
    return end();
  }
};

TEST_CASE("a 3705 that awaits IPL sleeps, and says that it is not initialized") {
  Rig rig;
  rig.machine.run_for(1s);
  CHECK(rig.activity() == Activity::wait);
  CHECK(rig.machine.next_activity() == never);
  CHECK(rig.execute(write, {1}).status == 0x0E);
  CHECK(rig.execute(no_op).status == 0x0C);
  CHECK(rig.execute(sense).data == Bytes{0x02});
  CHECK(rig.machine.ccu().instructions() == 0);
  CHECK(rig.unsolicited == Bytes{0x06});
}

TEST_CASE("the bootstrap refuses data that is not as long as it says") {
  Rig rig;
  Bytes too_long(2000);
  put_halfword(too_long, 2, 1023);
  const Bytes data = GENERATE_COPY(from_hex("0000 0008 B840"), from_hex("0000 0004"), too_long);
  CHECK(rig.execute(write_ipl, data).status == 0x0E);
  CHECK(rig.execute(sense).data == Bytes{0x02});
  rig.machine.run_for(1ms);
  CHECK(rig.activity() == Activity::wait);
  rig.ipl(accept_ipl);
  CHECK(rig.end().status == 0x0C);
  CHECK(rig.execute(sense).data == Bytes{0x00});
}

TEST_CASE("Write IPL works whatever the program is doing") {
  const std::string doing =
      GENERATE("SPIN B SPIN", " OUT 0,X'70'", " DC X'0000'", " LA 1,X'88'\n OUT 1,X'57'\n EXIT",
               " LA 1,X'0200'\n OUT 1,X'55'\n EXIT");
  Loaded rig;
  rig.machine.ccu().start(rig.load(" ORG X'2000'\n" + doing + "\n").origin);
  rig.machine.run_for(1ms);
  CHECK(rig.execute(sense).status == 0x0C);
  rig.ipl(accept_ipl);
  CHECK(rig.end().status == 0x0C);
  rig.machine.run_for(1ms);
  CHECK(rig.activity() == Activity::wait);
}

TEST_CASE("a reset or a halt in the middle of Write IPL leaves the controller awaiting IPL") {
  Rig rig;
  HostPort& port = rig.machine.host_port(1);
  port.post(
      Ccw{.address = device, .command = write_ipl, .count = 2, .data = {0, 0}, .chain_data = true});
  rig.machine.run_for(1ms);
  port.post(GENERATE(HostInput(SystemReset{}), HostInput(HaltIo{device}),
                     HostInput(HostPresence{false})));
  rig.machine.run_for(1ms);
  CHECK(rig.activity() == Activity::wait);
  CHECK(rig.execute(sense).data == Bytes{0x02});
}

TEST_CASE("the host hears when the program stops or asks for an IPL") {
  Loaded rig;
  const std::string stop = GENERATE(" OUT 0,X'70'", " LA 1,X'2000'\n OUT 1,X'79'");
  SECTION("between commands") {
    rig.run(stop);
    rig.machine.run_for(1ms);
    CHECK(rig.unsolicited == Bytes{0x06});
  }
  SECTION("during a command") {
    rig.start(write_start);
    rig.run(stop);
    CHECK(rig.end().status == 0x0E);
  }
  CHECK(rig.execute(sense).data == Bytes{0x02});
}

TEST_CASE("adapter 2 can load the controller") {
  machine::Description description = small_3705();
  description.channel_adapters.push_back({.number = 2, .type = 2});
  Rig rig(description);
  rig.adapter = 2;
  rig.ipl(" IN 4,X'77'\n IN 5,X'55'" + std::string(accept_ipl));
  CHECK(rig.end().status == 0x0C);
  CHECK(rig.reg(4) == 0x0020);
  CHECK(rig.reg(5) == 0x0122);
  rig.adapter = 1;
  CHECK(rig.execute(sense).data == Bytes{0x02});
}

TEST_CASE_METHOD(Loaded,
                 "a Write follows chained control words and a TIC until the channel stops") {
  inbound("9008 2000  C000 1010  0000 0000 0000 0000  9028 3000");
  trace(trace::only(trace::Category::ioh));
  start(write_break, from_hex("0102030405"));
  CHECK(level3());
  CHECK(stored(0x2000, 3) == "010200");
  CHECK(stored(0x3000, 4) == "03040500");
  CHECK(in(0x50) == 0x1014);
  CHECK(in(0x52) == 7);
  CHECK(in(0x55) == 0x0161);
  CHECK(in(0x59) == 0x3003);
  CHECK(in(0x5C) == 0x0200);
  CHECK(finish(0x44).status == 0x4C);
  CHECK(in(0x55) == 0x0041);
  CHECK(in(0x5C) == 0);
  const trace::Ioh first = traced<trace::Ioh>().at(0);
  CHECK((first.input && first.address == 0x50 && first.data == 0x1014));
}

TEST_CASE_METHOD(Loaded, "zero count override lets the program supply more buffers") {
  inbound("A008 2000");
  start(write, from_hex("01020304"));
  CHECK(level3());
  CHECK(in(0x55) == 0x4101);
  SECTION("and it does") {
    inbound("A010 3000");
    out(0x57, 0x0018);
    CHECK(level3());
    CHECK(stored(0x3000, 2) == "0304");
    CHECK(finish().residual == 0);
  }
  SECTION("or refuse the rest") {
    const CcwEnd ended = finish(0x0D);
    CHECK(ended.status == 0x0D);
    CHECK(ended.residual == 2);
  }
  SECTION("or find that the host has halted") {
    machine.host_port(1).post(HaltIo{device});
    inbound("A010 3000");
    out(0x57, 0x0018);
    CHECK(level3());
    CHECK(in(0x55) == 0x0121);
    CHECK(finish().residual == 2);
  }
}

TEST_CASE_METHOD(Loaded, "a chained OUT STOP ends a Read without the program") {
  store(0x2000, "C1C2C3C4C5");
  outbound("1004 2000  5008 2001  4008 2003");
  const CcwEnd first = execute(read, {}, 100);
  CHECK(first.status == 0x0C);
  CHECK(first.data == from_hex("C1C2C3"));
  CHECK(!level3());
  start(read, {}, 100);
  CHECK(level3());
  CHECK(in(0x51) == 0x110C);
  CHECK(in(0x55) == 0x0101);
  const CcwEnd last = finish(0x05);
  CHECK(last.status == 0x0D);
  CHECK(last.data == from_hex("C4C5"));
  CHECK(execute(read, {}, 100).status == 0x0D);
}

TEST_CASE_METHOD(Loaded, "the program decodes other commands, and its sense brings unit check") {
  start(0x93);
  CHECK(level3());
  CHECK(in(0x5A) == 0x9300);
  CHECK(in(0x5C) == 0x0008);
  out(0x53, 0x8000);
  CHECK(finish().status == 0x0E);
  CHECK(execute(sense).data == Bytes{0x80});
  start(write_start);
  CHECK(finish().status == 0x0C);
  CHECK(execute(sense).data == Bytes{0x00});
}

TEST_CASE_METHOD(Loaded, "a requested interrupt and attention wait until the adapter is free") {
  start(write_start);
  out(0x57, 0x0088);
  out(0x55, 0x0200);
  CHECK((in(0x55) & 0x0800) == 0);
  CHECK(unsolicited.empty());
  CHECK(finish().status == 0x0C);
  CHECK(level3());
  CHECK(in(0x55) == 0x0801);
  CHECK(unsolicited == Bytes{0x80});

  start(write_start);
  CHECK(in(0x55) == 0x0801);  // Busy meanwhile
  out(0x57, 0x0018);
  machine.run_for(20ms);
  CHECK(in(0x55) == 0x0101);
}

TEST_CASE_METHOD(Loaded, "attention waits for a host") {
  machine.host_port(1).post(HostPresence{false});
  out(0x55, 0x0200);
  machine.run_for(1s);
  CHECK(unsolicited.empty());
  machine.host_port(1).post(HostPresence{true});
  machine.run_for(1ms);
  CHECK(unsolicited == Bytes{0x80});
}

TEST_CASE_METHOD(Loaded, "a reset ends any command and interrupts the program") {
  inbound("A008 2000");
  start(GENERATE(as<Byte>(), no_op, write_start, write), {1, 2, 3});
  machine.host_port(1).post(GENERATE(HostInput(SystemReset{}), HostInput(SelectiveReset{device})));
  CHECK(level3());
  CHECK(in(0x55) == 0x0011);
  out(0x57, 0x001C);
  start(write_start);
  CHECK(finish().status == 0x0C);
}

TEST_CASE_METHOD(Loaded, "a loop of control words can be halted") {
  inbound("9004 2000  C000 1000");
  start(write, Bytes(60000));
  machine.host_port(1).post(HaltIo{device});
  CHECK(level3());
  CHECK(finish().residual > 50000);
}

TEST_CASE_METHOD(Loaded, "a bad control word is a level 1 check") {
  const auto [words, check] = GENERATE(table<std::string, Fullword>({{"1008 2000", 0x4000},
                                                                     {"C000 1000", 0x4000},
                                                                     {"8010 FFFE", 0x2000},
                                                                     {"C000 FFFE", 0x8000}}));
  load(" ORG X'10'\n IN 3,X'76'\n IN 4,X'56'\n LA 1,X'28'\n OUT 1,X'57'\n EXIT\n");
  inbound(words);
  CHECK(execute(write, {1, 2, 3, 4}).status == 0x0E);
  CHECK(execute(sense).data == Bytes{0x01});
  machine.run_for(1ms);
  CHECK(reg(3) == 0x0400);
  CHECK(reg(4) == check);
}

TEST_CASE_METHOD(Loaded, "a disabled adapter is not operational") {
  out(0x57, 0x0009);
  CHECK(!execute(no_op).operational);
  CHECK((in(0x58) & 0x0008) == 0);
  out(0x57, 0x0008);
  CHECK(execute(no_op).status == 0x0C);
}

}  // namespace
}  // namespace emu3745::test
