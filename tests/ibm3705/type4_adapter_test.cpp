// Channel adapter types 1 and 4. A comment in capitals names the program of IBM's that shows a
// fact: CXCAIOS3 and CXBCCA are the NCP's, CY* the emulation program's, IF* and CXWMINI1 the
// utilities'.
#include "machine/snapshot.hpp"
#include "tests/ibm3705/rig.hpp"
#include "tests/support/channel_host.hpp"

namespace emu3745::test {
namespace {

namespace ccw_code = channel_command;

constexpr Byte line_subchannel = 0x41;

machine::ChannelAdapterDescription adapter_of_type(int type, int number = 1) {
  return {.number = number, .type = type, .interfaces = {{device}}, .esc = {{0x40, 0x4F}}};
}

machine::Description with_adapters(std::vector<machine::ChannelAdapterDescription> adapters) {
  machine::Description description = small_3705();
  description.channel_adapters = std::move(adapters);
  return description;
}

machine::Description with_type_1_or_4() { return with_adapters({adapter_of_type(GENERATE(1, 4))}); }

// Keeps Input X'62' in register 5, gives the Write IPL its device end and leaves the CCU waiting.
constexpr std::string_view end_the_write_ipl = R"(
 IN 5,X'62'
 LA 1,4
 OUT 1,X'66'
 LA 1,X'0A00'
 OUT 1,X'62'
 EXIT)";

/// A loaded controller whose emulation subchannels are operational, with every request masked.
struct Served : Rig {
  explicit Served(const machine::Description& description = with_type_1_or_4()) : Rig(description) {
    ipl(end_the_write_ipl);
    REQUIRE(end().status == 0x0C);
    out(0x7E, 0x0040);
    out(0x62, 0x0200);
    out(0x67, 0x0004);
    host.emplace(machine, 1);
  }
  /// Input X'77' without the bit that only a type 4 has.
  Fullword requests() { return in(0x77) & ~0x0080U; }
  void write_to_line(std::string_view hex) {
    Ccw ccw = host->output(ccw_code::write, from_hex(hex));
    ccw.address = line_subchannel;
    host->post(ccw);
    out(0x63, line_subchannel << 8);
  }
  void read_from_line(Fullword count) {
    host->post(Ccw{.address = line_subchannel, .command = ccw_code::read, .count = count});
    out(0x63, line_subchannel << 8);
  }
  CcwEnd end_on_line() {
    out(0x63, line_subchannel << 8 | 0x0C);
    out(0x62, 0x2600);
    return host->end(line_subchannel);
  }

  std::optional<ChannelHost> host;
};

struct ServedType4 : Served {
  ServedType4() : Served(with_adapters({adapter_of_type(4)})) {}
};

TEST_CASE("types 1 and 4: the bootstrap answers until there is a load, and sleeps in between") {
  Rig rig(with_type_1_or_4());
  rig.machine.run_for(1s);
  CHECK(rig.unsolicited == Bytes{0x06});
  CHECK(rig.machine.ccu().instructions() == 0);
  CHECK(rig.execute(ccw_code::write, {1}).status == 0x0E);
  CHECK(rig.execute(ccw_code::no_op).status == 0x0C);
  const CcwEnd sensed = rig.execute(ccw_code::sense);
  CHECK(sensed.status == 0x0C);
  CHECK(sensed.data == Bytes{0x02});
  rig.machine.host_port(1).post(SystemReset{});
  CHECK(rig.execute(ccw_code::sense).data == Bytes{0x02});
  rig.machine.run_for(1s);
  CHECK(rig.activity() == ccu::Ccu::Activity::wait);
  CHECK(rig.machine.next_activity() == never);
  CHECK(rig.unsolicited == Bytes{0x06});
}

TEST_CASE("types 1 and 4: the loaded program finds what IBM's loaders expect") {
  Served rig;
  CHECK(rig.reg(5) == 0x1000);         // CXWMINI1: channel end was given, and there is no stop
  CHECK(rig.in(0x63) >> 8 == device);  // IFWDMPT1 never sets it
  CHECK(rig.in(0x67) == (device << 8 | 8));  // IFL3705A
  CHECK((rig.in(0x79) & 0x0002) != 0);       // IFL3705A
  CHECK((Rig().in(0x79) & 0x0002) == 0);
}

TEST_CASE("types 1 and 4: the bootstrap refuses a Write IPL of the wrong length") {
  Rig rig(with_type_1_or_4());
  const auto [stated, sent] =
      GENERATE(table<Halfword, std::size_t>({{8, 10}, {10, 8}, {4, 4}, {2000, 2000}}));
  Bytes data(sent);
  put_halfword(data, 2, stated);
  rig.store(0x800, "AAAA");
  CHECK(rig.execute(ccw_code::write_ipl, data).status == 0x0E);
  CHECK(rig.stored(0x800, 2) == "AAAA");
  CHECK(rig.execute(ccw_code::sense).data == Bytes{0x02});
  rig.ipl(end_the_write_ipl);
  CHECK(rig.end().status == 0x0C);
}

TEST_CASE("types 1 and 4: no host is left waiting when the program stops") {
  Served rig;
  const bool in_command = GENERATE(false, true);
  if (in_command) rig.host->post(rig.host->input(ccw_code::read, 4));
  SECTION("by a hardstop") { rig.out(0x70, 0); }
  SECTION("by asking for an IPL") { rig.out(0x79, 0x2000); }
  rig.machine.run_for(1ms);
  if (in_command) CHECK(rig.host->end().status == 0x0E);
  CHECK(rig.host->unsolicited == (in_command ? Bytes{} : Bytes{0x06}));
  CHECK(rig.host->execute(rig.host->input(ccw_code::sense, 1)).data == Bytes{0x02});
  CHECK_FALSE(rig.host->execute({.address = line_subchannel, .command = 0x03}).operational);
}

// CXCAIOS3 for the counts. IFLLD1P2 throws away the bytes that come with a stop.
TEST_CASE("types 1 and 4: Input X'62' counts the bytes moved, and the stop follows a full count") {
  Served rig;
  const auto [data, last] = GENERATE(
      table<std::string, Fullword>({{"010203040506", 0x4400}, {"01020304050607", 0x4401}}));
  rig.host->post(rig.host->output(ccw_code::write, from_hex(data)));
  CHECK(rig.requests() == 0x0008);
  CHECK(rig.in(0x60) == 0x8000);
  CHECK(rig.in(0x61) == 0x6001);
  rig.out(0x62, 0x4402);
  CHECK(rig.requests() == 0x0010);
  CHECK(rig.in(0x62) == 0x4002);
  rig.out(0x62, GENERATE(0x4200, 0x4344));
  CHECK(rig.in(0x62) == 0x4004);
  CHECK(rig.in(0x64) == 0x0304);
  CHECK(rig.in(0x65) == 0x0506);
  rig.out(0x62, 0x4200);
  CHECK(rig.in(0x62) == last);
}

// CXCAIOS3 ends a Write Start with channel end and device end.
TEST_CASE("types 1 and 4: no command gets an early channel end") {
  Served rig;
  rig.host->post(rig.host->input(0x31, 1));
  CHECK(rig.in(0x67) == 0x600C);
  rig.out(0x66, 0x0C);
  CHECK(rig.in(0x66) == 0x0C00);  // CYESVC
  rig.out(0x62, 0x0C00);
  CHECK(rig.in(0x62) == 0x0800);
  const CcwEnd ended = rig.host->end();
  CHECK(ended.status == 0x0C);
  CHECK_FALSE(ended.immediate);
}

// CXCAIOS3
TEST_CASE("types 1 and 4: attention in a chain is stacked, and the monitor sees the chain end") {
  Served rig;
  Ccw chaining = rig.host->input(ccw_code::no_op);
  chaining.chain_command = true;
  rig.host->execute(chaining);
  rig.out(0x66, 0x80);
  rig.out(0x62, 0x0800);
  CHECK(rig.in(0x62) == 0x0838);
  rig.out(0x62, 0x0200);
  rig.out(0x67, 0x0080);
  CHECK(rig.requests() == 0);
  const bool withdrawn = GENERATE(false, true);
  if (withdrawn) rig.out(0x62, 0x0040);
  rig.machine.run_for(1s);
  CHECK(rig.in(0x62) == (withdrawn ? 0 : 0x0200));
  rig.out(0x62, 0x0A00);
  CHECK(rig.host->unsolicited == Bytes{0x80});
}

// CXCAIOS3 waits for it in level 1 with a selection pending, and CYECDS asks for it behind a
// transfer.
TEST_CASE("types 1 and 4: a program-requested interrupt waits for nothing but a sequence") {
  Served rig;
  rig.read_from_line(2);
  rig.out(0x67, 0x0040);
  CHECK(rig.requests() == 0x0018);
  rig.out(0x62, 0x8202);  // The selection holds the transfer off
  rig.out(0x67, 0x0040);
  CHECK(rig.requests() == 0x0008);
  rig.out(0x60, 0);
  CHECK(rig.in(0x62) == 0x8102);
  rig.out(0x62, 0x0200);
  CHECK(rig.requests() == 0);
}

// CYECDS
TEST_CASE("types 1 and 4: register X'63' says whose data moves") {
  Served rig;
  rig.out(0x63, 0);  // CYESVC: an address outside the range is no fault
  CHECK(rig.in(0x76) == 0);
  rig.host->post(rig.host->input(ccw_code::read, 8));
  rig.out(0x60, 0);
  rig.read_from_line(8);
  CHECK(rig.in(0x60) == 0x8000);
  rig.out(0x64, 0xC1C2);
  rig.out(0x65, 0xC3C4);
  rig.out(0x62, 0x8403);
  rig.out(0x63, device << 8);
  rig.out(0x62, 0x8201);
  CHECK(to_hex(rig.end_on_line().data) == "C1C2C3");
  CHECK(rig.in(0x62) == 0x2000);
  rig.out(0x66, 0x0C);
  rig.out(0x62, 0x0A00);
  CHECK(to_hex(rig.host->end().data) == "C1");
}

// CYECDS
TEST_CASE("types 1 and 4: the monitor stops a Write after circle B") {
  Served rig;
  rig.write_to_line("013D0203");
  rig.out(0x62, 0x4480);
  CHECK(rig.in(0x62) == 0x4402);
  CHECK(rig.end_on_line().residual == 2);
}

// CYESVC
TEST_CASE("types 1 and 4: an emulation subchannel's Test I/O gets its status at the second try") {
  Served rig;
  rig.host->post(Ccw{.address = line_subchannel, .command = ccw_code::test_io});
  CHECK(rig.in(0x61) == 0x4100);
  CHECK_FALSE(rig.host->ended(line_subchannel));
  rig.out(0x63, 0x410D);
  rig.out(0x62, 0x2608);
  CHECK(rig.host->end(line_subchannel).status == 0x0D);
  CHECK(rig.requests() == 0x0010);
  CHECK(rig.in(0x62) == 0x2000);

  rig.out(0x62, 0x2608);
  rig.machine.run_for(1ms);
  CHECK(rig.host->unsolicited.empty());  // It is not presented unasked
  rig.out(0x62, 0x0200);                 // And is taken back so
  rig.host->post(Ccw{.address = line_subchannel, .command = ccw_code::test_io});
  CHECK(rig.requests() == 0x0008);
}

// IFL3705A goes off line for the time of a test.
TEST_CASE("types 1 and 4: the interface is disabled once it is free of commands") {
  Served rig;
  rig.host->post(rig.host->input(ccw_code::read, 1));
  rig.out(0x67, 0x0001);
  CHECK((rig.in(0x67) & 8) != 0);
  rig.out(0x66, 0x0C);
  rig.out(0x62, 0x0C00);
  rig.host->end();
  CHECK((rig.in(0x67) & 8) == 0);
  CHECK_FALSE(rig.host->execute(rig.host->input(ccw_code::no_op)).operational);
  rig.out(0x67, 0x0008);
  CHECK(rig.host->execute(rig.host->input(ccw_code::no_op)).status == 0x0C);
}

TEST_CASE("types 1 and 4: each kind of request interrupts at level 3") {
  Served rig;
  rig.load(" ORG X'100'\n IN 1,X'77'\n OUT 0,X'70'");
  const bool selection = GENERATE(false, true);
  selection ? rig.host->post(SystemReset{}) : rig.out(0x67, 0x0040);
  rig.out(0x7F, 0x0010);
  CHECK(rig.machine.ccu().level() == 3);
  CHECK((rig.reg(0x09) & 0x18) == (selection ? 0x08 : 0x10));
}

// CYASVC leaves the native address in byte 0 of Output X'67'.
TEST_CASE("a type 1 has neither selection nor the registers from X'6C' on") {
  Served rig(with_adapters({adapter_of_type(1)}));
  rig.out(0x67, 0x0F40);
  CHECK(rig.in(0x77) == 0x0010);
  rig.run(" IN 1,X'6C'");
  CHECK(rig.activity() == ccu::Ccu::Activity::hardstop);
}

// CYECDS
TEST_CASE_METHOD(ServedType4, "type 4: the extended buffer takes 32 bytes of a longer request") {
  const Bytes data = pattern(35);
  write_to_line(to_hex(data));
  out(0x6C, 0x8040);
  out(0x62, 0x4600);
  CHECK(in(0x62) == 0x4000);
  CHECK(in(0x6C) == 0x8020);
  for (std::size_t at = 0; at < 32; at += 2) CHECK(in(0x6D) == get_halfword(data, at));
  out(0x6C, 0x8040);
  out(0x62, 0x4200);
  CHECK(in(0x62) == 0x4400);
  CHECK(in(0x6C) == 0x8003);
  CHECK(in(0x6D) == get_halfword(data, 32));
}

// CYECDS
TEST_CASE_METHOD(ServedType4, "type 4: Output X'62' goes back from the buffer to four bytes") {
  read_from_line(16);
  out(0x64, 0xE1E2);
  out(0x6C, 0x8005);
  for (const Fullword pair : {0x0102, 0x0304, 0x0506}) out(0x6D, pair);
  out(0x62, 0x8600);
  out(0x62, 0x8302);
  CHECK(to_hex(end_on_line().data) == "0102030405E1E2");
}

// CYECDS, and EEPREGS for the bits
TEST_CASE_METHOD(ServedType4, "type 4: the BSC monitor") {
  const auto [control, data, in_6c, in_62] = GENERATE(table<int, std::string, Fullword, Fullword>({
      {0x8120, "02C12603FF", 0x8103, 0x4400},  // ETB in EBCDIC
      {0x8220, "0241261703", 0x8204, 0x4400},  // In ASCII
      {0x8104, "10022603FF", 0x8004, 0x4000},  // Transparent text
      {0x8102, "C11002", 0x8502, 0x4000},      // DLE remembered
      {0x8502, "0226FF", 0x8002, 0x4000},
      {0x8920, "3232323232", 0x8904, 0x4000},  // Four SYNs
  }));
  write_to_line(data);
  out(0x6C, control);
  out(0x62, 0x4600);
  CHECK(in(0x6C) == in_6c);
  CHECK(in(0x62) == in_62);
}

TEST_CASE("type 4: cycle steal reaches all of a storage of 512K") {
  machine::Description description = with_adapters({adapter_of_type(4)});
  description.storage_size = 512 << 10;
  Served rig(description);
  const auto steal = [&rig](Fullword control) {
    rig.out(0x6E, 0x0006);
    rig.out(0x6F, 0xFFF1);
    rig.out(0x6C, 0x40C8);
    rig.out(0x62, control);
  };
  const std::string data = to_hex(pattern(150));
  rig.write_to_line(data);
  steal(0x4600);
  CHECK(rig.in(0x6C) == 0x4096);
  CHECK(rig.stored(0x6FFF1, 151) == data + "00");
  CHECK(rig.in(0x6E) == 0x0007);
  CHECK(rig.in(0x6F) == 0x0087);
  rig.end_on_line();
  rig.read_from_line(150);
  steal(0x8600);
  CHECK(to_hex(rig.end_on_line().data) == data);
}

// CXBCCA
TEST_CASE_METHOD(ServedType4, "type 4: a cycle steal beyond storage is a level 1 check") {
  write_to_line("0102");
  out(0x6E, 0x0001);
  out(0x6C, 0x4002);
  out(0x62, 0x4600);
  CHECK(in(0x76) == 0x8400);
  CHECK(in(0x6E) == 0x1001);
  out(0x67, 0x0700);  // An empty place
  CHECK(in(0x76) == 0x8000);
  out(0x67, 0x0420);
  CHECK(in(0x76) == 0);
}

// CYENUC, CYESVC and CXCAINIT
TEST_CASE("type 4: selection among several") {
  Served rig(with_adapters({adapter_of_type(4), adapter_of_type(4, 2)}));
  ChannelHost second(rig.machine, 2);
  CHECK_FALSE(second.execute(second.input(ccw_code::no_op)).operational);
  rig.out(0x67, 0x1108);  // For this Output only
  second.post(second.input(ccw_code::sense, 1));
  CHECK(rig.in(0x77) == 0x0080);
  CHECK(rig.in(0x67) == 0x6008);
  rig.out(0x67, 0);
  CHECK(rig.in(0x77) == 0x008A);
  CHECK(rig.in(0x67) == 0x600D);
  CHECK(rig.in(0x61) == 0x6004);
  rig.out(0x67, 0x0800);
  CHECK(second.end().status == 0x0E);
  CHECK(rig.in(0x67) == 0x6001);
  rig.out(0x67, 0x0400);
  CHECK(rig.in(0x67) == 0x6008);
}

TEST_CASE("type 4: a load may come through any adapter, or a type 2 beside it") {
  const int type = GENERATE(2, 4);
  Rig rig(with_adapters({adapter_of_type(4), {.number = 2, .type = type}}));
  rig.adapter = 2;
  CHECK(rig.execute(ccw_code::sense).data == Bytes{0x02});
  rig.ipl(type == 4 ? end_the_write_ipl
                    : " LA 1,X'0400'\n OUT 1,X'54'\n ORI 7(1),2\n OUT 7,X'57'\n EXIT");
  CHECK(rig.end().status == 0x0C);
  rig.adapter = 1;
  CHECK_FALSE(rig.execute(ccw_code::no_op).operational);
}

TEST_CASE_METHOD(ServedType4, "type 4: a snapshot keeps a buffer that is half filled") {
  read_from_line(4);
  out(0x6C, 0x8004);
  out(0x6D, 0x0102);
  ServedType4 copy;
  machine::restore_snapshot(copy.machine, machine::take_snapshot(machine));
  copy.out(0x6D, 0x0304);
  copy.out(0x62, 0x8600);
  CHECK(to_hex(copy.end_on_line().data) == "01020304");
}

TEST_CASE("types 1 and 4: adapters that a 3705 cannot have are refused") {
  using Adapters = std::vector<machine::ChannelAdapterDescription>;
  const auto [adapters, message] = GENERATE(table<Adapters, std::string>({
      {{adapter_of_type(1, 2)}, "only number 1, not 2"},
      {{adapter_of_type(4, 5)}, "1 to 4, not 5"},
      {{adapter_of_type(1), adapter_of_type(4, 2)}, "cannot be of type 1"},
      {{{.type = 2}, adapter_of_type(4, 2)}, "cannot be of type 2"},
      {{adapter_of_type(2)}, "has emulation subchannels"},
      {{{.type = 4, .interfaces = {{0x60}, {0x61}}}}, "one interface, not 2"},
  }));
  CHECK_THROWS_WITH(machine::Machine(with_adapters(adapters)), contains(message));
}

}  // namespace
}  // namespace emu3745::test
