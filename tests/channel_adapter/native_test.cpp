// The native subchannel, which both types share (Chapter 4, Part 1).
#include "tests/channel_adapter/rig.hpp"
#include "tests/support/old_state.hpp"
#include "toolchain/assembler.hpp"

namespace emu3745::test {
namespace {

using Fault = channel_adapter::Adapter::Fault;

TEST_CASE("an interface is on line only with both enables") {
  Rig rig(only_adapter_5());
  ChannelHost host(rig.machine, 5);
  const auto operational = [&] { return host.execute(host.input(0x03)).operational; };
  CHECK_FALSE(operational());
  rig.out(7, 0x2008);
  CHECK(rig.in(7) == 0x0080);
  CHECK(operational());
  CHECK_FALSE(host.execute({.address = 0x61, .command = 0x03}).operational);
  rig.adapter().set_moss_enable(0, false);
  CHECK_FALSE(operational());
  rig.adapter().set_moss_enable(0, true);

  host.post(host.input(0x02, 1));
  rig.out(7, 0x0001);
  CHECK(rig.in(7) == 0x0480);  // Disable waits for the command
  rig.present(0x0C);
  CHECK(host.end().status == 0x0C);
  CHECK(rig.in(7) == 0);
  CHECK_FALSE(operational());
}

TEST_CASE("every command code reaches the program, but for Test I/O and No-Op") {
  EitherType rig;
  CHECK(rig.host.execute(rig.host.input(0x00)).status == 0x00);
  CHECK(rig.host.execute(rig.host.input(0x03)).status == 0x0C);
  CHECK_FALSE(rig.level3());
  const Bytes standard =
      from_hex(rig.adapter().options().type == 6 ? "01020409E4" : "01020409E4728182");
  for (int command = 1; command < 256; ++command) {
    if (command == 3) continue;
    CAPTURE(command);
    rig.host.post(rig.host.input(command));
    REQUIRE(rig.in(0xF) == 0xA000);
    REQUIRE(rig.in(0) == 0x8000);
    REQUIRE(rig.in(1) == (0x6000 | command));
    rig.present(0x04);  // Any channel end is then the adapter's own
    REQUIRE(rig.host.end().status == (std::ranges::count(standard, command) != 0 ? 0x04 : 0x0C));
  }
}

TEST_CASE("PIO moves up to four bytes each way") {
  EitherType rig;
  rig.host.post(rig.host.output(0x01, from_hex("C1C2C3C4C5")));
  rig.out(2, 0x4C07);  // A count above 4 is 4
  CHECK(rig.in(0xF) == 0x9000);
  CHECK(rig.in(2) == 0x4000);
  CHECK(rig.in(4) == 0xC1C2);
  CHECK(rig.in(5) == 0xC3C4);
  CHECK(rig.in(7) == 0x0680);
  rig.out(2, 0x4A04);
  CHECK(rig.in(2) == 0x4403);
  CHECK(rig.in(4) >> 8 == 0xC5);
  rig.present(0x0C);
  CHECK(rig.host.end().residual == 0);

  rig.host.post(rig.host.input(0x02, 10));
  rig.out(4, 0xF1F2);
  rig.out(5, 0xF3F4);
  rig.out(2, 0x8C03);
  CHECK(rig.in(2) == 0x8000);
  rig.present(0x0C);
  const CcwEnd end = rig.host.end();
  CHECK(end.data == from_hex("F1F2F3"));
  CHECK(end.residual == 7);
}

TEST_CASE("AIO steals cycles, and one command may span transfers") {
  EitherType rig;
  const Bytes data = pattern(300);
  rig.host.post(rig.host.output(0x01, data));
  rig.steal(0x4400, 0x2001, 255);
  CHECK(rig.in(2) == 0x4000);
  CHECK(rig.ccu_in(0x30) == 0x2100);
  rig.steal(0x4200, 0x2100, 255);
  CHECK(rig.in(2) == 0x4400);
  CHECK(rig.in(0xC) == 210);
  CHECK(rig.storage(0x2001, 300) == data);
  CHECK(rig.storage(0x2001 + 300, 1) == Bytes{0});
  rig.present(0x0C);
  CHECK(rig.host.end().more);

  rig.host.post(rig.host.input(0x02, 100));
  rig.steal(0x8400, 0x2001, 100);
  CHECK(rig.in(2) == 0x8000);  // Equal counts give no stop
  rig.steal(0x8200, 0x2001, 20);
  CHECK(rig.in(2) == 0x8400);
  CHECK(rig.in(0xC) == 20);
  rig.present(0x0C);
  CHECK(rig.host.end().data == pattern(100));
}

TEST_CASE("outbound data with status ends in channel end alone") {
  EitherType rig;
  rig.host.post(rig.host.input(0x02, 8));
  rig.steal(0xA400, 0x2000, 8);
  CHECK(rig.in(2) == 0xA000);
  CHECK(rig.in(7) == 0x0480);
  CHECK_FALSE(rig.host.ended());
  rig.present(0x04);
  CHECK(rig.host.end().status == 0x0C);
  CHECK(rig.in(7) == 0x0080);
}

TEST_CASE("cycle stealing waits while it is stopped") {
  const auto [stop, go] = GENERATE(table<int, int>({{0x0800, 0x0008}, {0x0080, 0x8000}, {0, 0}}));
  OneAdapter rig;
  rig.host.post(rig.host.output(0x01, pattern(4)));
  stop != 0 ? rig.out(0xA, stop) : rig.ccu_out(0x79, 0x20);
  rig.steal(0x4400, 0x2000, 4);
  CHECK_FALSE(rig.level3());
  CHECK(rig.in(0xD) == 0x0200);
  go != 0 ? rig.out(0xA, go) : rig.ccu_out(0x79, 0x10);
  CHECK(rig.storage(0x2000, 4) == pattern(4));
}

TEST_CASE("a storage fault ends the transfer and is the CCU's to report") {
  EitherType rig;
  const bool inbound = GENERATE(false, true);
  rig.host.post(inbound ? rig.host.output(0x01, pattern(8)) : rig.host.input(0x02, 8));
  rig.steal(inbound ? 0x4400 : 0x8400, 0x3FFFFC, 8);
  CHECK(rig.in(0xD) == 0x0020);
  CHECK(rig.in(0xE) == 0);
  CHECK(rig.in(0xF) == 0x9000);
  CHECK(rig.ccu_in(0x76) == 0x8200);
}

TEST_CASE("a program-requested interrupt locks the host out, and attention follows") {
  EitherType rig;
  rig.out(7, 0x0040);
  CHECK(rig.in(2) == 0x0100);
  rig.host.post(rig.host.output(0x01, pattern(2)));
  CHECK(rig.in(0xF) == 0x9000);  // The Write met X'70'
  rig.out(2, 0x0000);
  rig.machine.run_for(1ms);
  CHECK(rig.in(1) == 0x6001);

  rig.out(7, 0x0040);  // Held back, through the selection and the status
  CHECK(rig.in(0xF) == 0xA000);
  rig.present(0x0C);
  CHECK(rig.in(2) == 0x0100);
  rig.present(0x80);
  CHECK(rig.host.unsolicited == from_hex("80"));
  CHECK(rig.in(6) == 0);
  CHECK_FALSE(rig.level3());
}

// Output X'7', byte 1, bit 1. IBM's emulation program for the 3705 (CYECDS) asks for it in both
// ways.
TEST_CASE("a program-requested interrupt comes with the request of a sequence, not after it") {
  EitherType rig;
  const bool old_state = GENERATE(false, true);
  if (old_state) forget_flag(rig.adapter(), "joins_requests");
  const bool has_ended = GENERATE(false, true);
  rig.host.post(HostPresence{has_ended});  // Status waits for a host
  rig.out(6, 0x80);
  rig.out(2, 0x2000);
  rig.out(7, 0x0040);
  CHECK(rig.level3() == has_ended);
  rig.host.post(HostPresence{true});
  CHECK(rig.in(2) == (old_state ? 0x2000 : 0x2100));
  rig.out(2, 0x0200);
  CHECK(rig.level3() == old_state);
}

TEST_CASE("attention inside a command chain is stacked") {
  EitherType rig;
  Ccw chaining = rig.host.input(0x03);
  chaining.chain_command = true;
  rig.host.execute(chaining);
  rig.out(6, 0x80);
  rig.out(2, 0x2000);
  REQUIRE(rig.in(2) == 0x2010);
  CHECK(rig.in(6) == 0x80);
  CHECK(rig.host.unsolicited.empty());

  SECTION("a Write collects it, with busy, and is tried again") {
    rig.out(2, 0x2210);
    CHECK_FALSE(rig.level3());
    rig.host.post(rig.host.output(0x01, pattern(2)));
    CHECK(rig.in(0) == 0x0200);
    CHECK(rig.in(7) == 0x0080);
    rig.out(2, 0x0400);
    rig.machine.run_for(1ms);
    CHECK(rig.in(0) == 0x8000);
    CHECK(rig.host.unsolicited == from_hex("80"));
  }
  SECTION("Test I/O collects it without busy") {
    rig.out(2, 0x0200);
    CHECK(rig.host.execute(rig.host.input(0x00)).status == 0x80);
    CHECK(rig.in(0) == 0x0200);
  }
  SECTION("suppressible status goes when the host breaks the chain") {
    rig.out(2, 0x2210);
    rig.machine.run_for(1s);
    CHECK(rig.host.unsolicited == from_hex("80"));
    CHECK(rig.in(2) == 0x2000);
  }
  SECTION("a selective reset ends the wait of suppressed status") {
    rig.out(2, 0x2210);
    rig.host.post(SelectiveReset{0x60});
    CHECK(rig.in(2) == 0x2040);
  }
  SECTION("the suppress-out monitor tells when the chain is over") {
    rig.out(2, 0x0200);
    rig.out(7, 0x0080);
    CHECK_FALSE(rig.level3());
    rig.machine.run_for(1s);
    CHECK(rig.in(2) == 0x0200);
  }
}

TEST_CASE("status waits for a host, and a host may come and go between commands") {
  EitherType rig;
  rig.host.post(HostPresence{false});
  rig.out(6, 0x80);
  rig.out(2, 0x2000);
  CHECK_FALSE(rig.level3());
  rig.host.post(HostPresence{true});
  CHECK(rig.host.unsolicited == from_hex("80"));
  CHECK(rig.in(0xF) == 0x9000);
}

TEST_CASE("an I/O error alert is answered by a selective reset") {
  EitherType rig;
  rig.host.post(rig.host.input(0x02, 8));
  rig.out(2, 0x0500);
  CHECK(rig.in(2) == 0x0040);
  CHECK(rig.host.end().status == 0x0E);
}

TEST_CASE("wrong outputs are checks") {
  struct Case {
    int type, name;
    Halfword value, in_d;
    bool level1;
  };
  for (const Case& each : std::vector<Case>{{6, 0x2, 0xC000, 0x4000, true},
                                            {6, 0x8, 0, 0x2000, true},
                                            {6, 0xD, 0, 0x2000, true},
                                            {6, 0xB, 0, 0x0080, false},
                                            {7, 0xB, 0, 0x2000, true},
                                            {7, 0x1, 0x4040, 0x4000, true},
                                            {7, 0x2, 0x1000, 0x4000, true},
                                            {7, 0x2, 0x9800, 0x4000, true}}) {
    CAPTURE(each.type, each.name, each.value);
    OneAdapter rig({.number = 5, .type = each.type});
    rig.out(each.name, each.value);
    CHECK(rig.in(0xD) == each.in_d);
    CHECK(rig.in(0xE) == (each.level1 ? 0x1080 : 0));
    CHECK(rig.ccu_in(0x7E) == (each.level1 ? 0x0400 : 0));
    rig.out(7, 0x0020);
    CHECK(rig.in(0xD) == 0);
    CHECK(rig.ccu_in(0x7E) == 0);
  }
}

TEST_CASE("an output during an operation is discarded") {
  EitherType rig;
  rig.host.post(HostPresence{false});
  rig.out(6, 0x80);
  rig.out(2, 0x2000);
  rig.out(6, 0x04);
  CHECK(rig.in(0xD) == 0x0280);
  CHECK(rig.in(6) == 0x80);
}

TEST_CASE("injected faults show where the manual says") {
  struct Case {
    Fault fault;
    int name;
    Halfword value;
  };
  for (const Case& each : std::vector<Case>{{Fault::data_parity, 0x2, 0x4080},
                                            {Fault::streaming_timeout, 0x2, 0x4800},
                                            {Fault::bus_in, 0xD, 0x0010},
                                            {Fault::ioc_parity, 0xD, 0x8040}}) {
    OneAdapter rig(
        {.number = 5,
         .interfaces = {{.channel = ChannelType::block_multiplexer, .streaming = true}}});
    rig.host.post(rig.host.output(0x01, pattern(4)));
    rig.adapter().inject(each.fault);
    rig.steal(0x4400, 0x2000, 4);
    CHECK(rig.in(each.name) == each.value);
  }
  OneAdapter rig;
  rig.adapter().inject(Fault::command_parity);
  CHECK(rig.host.execute(rig.host.input(0x02, 1)).status == 0x02);
  CHECK(rig.in(0) == 0x1000);
  rig.adapter().inject(Fault::auto_selection);
  rig.out(7, 0x8000);
  rig.in(0xF);
  CHECK(rig.in(8) == 0x8080);
}

TEST_CASE("a channel that does not stream has no streaming time-out") {
  OneAdapter rig;
  rig.host.post(rig.host.output(0x01, pattern(4)));
  rig.adapter().inject(Fault::streaming_timeout);
  rig.steal(0x4400, 0x2000, 4);
  CHECK(rig.in(2) == 0x4000);
}

TEST_CASE("a bus in check names interface B") {
  OneAdapter rig({.number = 5, .interfaces = {{0x60}, {0x70}}});
  ChannelHost b(rig.machine, 5, 1, 0x70);
  b.post(b.input(0x02, 4));
  rig.adapter().inject(Fault::bus_in);
  rig.steal(0x8400, 0x2000, 4);
  CHECK(rig.in(0xD) == 0x0004);
  CHECK(rig.in(0xE) == 0x1080);
}

TEST_CASE("level 5 cannot reach an adapter") {
  OneAdapter rig;
  const auto program = toolchain::assemble(R"(
         ORG   X'400'
         LA    1,CHECK
         OUT   1,X'40'
         LA    1,USER
         OUT   1,X'18'
         LA    1,X'04'
         OUT   1,X'7F'
         EXIT
USER     LA    1,X'0001'
         IOHI  1,X'0870'
         B     USER
CHECK    OUT   1,X'70')",
                                           Model::ibm3745);
  rig.store(0x400, program.bytes);
  rig.ccu().start(0x400);
  rig.machine.run_for(1ms);
  CHECK(rig.ccu().peek(0x7E) == 0x1000);
  CHECK(rig.host.execute(rig.host.input(0x03)).operational);
}

TEST_CASE("the adapter reset takes it off line and out of both chains") {
  EitherType rig;
  rig.host.post(rig.host.input(0x02, 8));
  rig.out(7, 0x0100);
  CHECK(rig.host.end().status == 0x0E);
  for (const int name : {0x0, 0x1, 0x7, 0x9, 0xA}) CHECK(rig.in(name) == 0);
}

}  // namespace
}  // namespace emu3745::test
