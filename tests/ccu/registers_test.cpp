// The external registers, the timers and the IOC buses (Chapter 3).
#include <fmt/format.h>

#include "tests/ccu/rig.hpp"

namespace emu3745::ccu {
namespace {

/// Answers the IOC switch's address with a loopback register; operation 1 raises the exception
/// line.
struct Loopback : IohDevice {
  std::optional<IohReply> ioh(IohAddress address, Halfword data) override {
    if (address.adapter() != 8) return std::nullopt;
    if (!address.input()) held = data;
    return IohReply{held, address.operation() == 1};
  }
  Halfword held = 0;
};

bool within(unsigned address, unsigned first, unsigned last) {
  return address >= first && address <= last;
}

}  // namespace

TEST_CASE("each external address holds a value, reads as zero or is invalid, as the map says") {
  for (unsigned address = 0; address < 0x70; ++address) {
    if (address == 0x20) continue;  // The IAR of the program itself
    CAPTURE(address);
    const bool invalid = within(address, 0x28, 0x2F) || within(address, 0x38, 0x3E) ||
                         within(address, 0x49, 0x4F) || within(address, 0x6C, 0x6E);
    Rig rig;
    rig.load(fmt::format(" OUT 1,{0}\n IN 2,{0}\n OUT 0,X'70'", address));
    rig.ccu.set_local_store(0x21, 0xABCDEE);
    rig.run_for(1ms);
    CHECK(rig.ccu.hardstop_cause() == (invalid ? "invalid operation in level 1" : "Output X'70'"));
    CHECK(rig.ccu.peek(address).has_value() == !invalid);
    CHECK(rig.r(2) == (invalid || within(address, 0x68, 0x6B) ? 0 : 0xABCDEE));
  }
  for (const char* source : {" OUT 1,X'75'", " IN 1,X'78'", " DC X'1050'"}) {
    Rig rig;
    rig.load(source);
    rig.run_for(1ms);
    CHECK(rig.ccu.hardstop_cause() == "invalid operation in level 1");
  }
}

TEST_CASE("the program and the MOSS exchange registers and signals") {
  using enum Ccu3745::MossSignal;
  Rig rig;
  std::vector<Ccu3745::MossSignal> signals;
  rig.ccu.on_moss_signal([&](auto signal) { signals.push_back(signal); });
  rig.ccu.operator_registers = {.data_entry = 0x123456,
                                .function_select = 0x1040,
                                .branch_trace_pointer = 0x020000,
                                .branch_trace_count = 0x0800};
  rig.run(R"(
        IN    1,X'71'
        IN    2,X'72'
        IN    3,X'7B'
        IN    4,X'7C'
        SET   X'71',X'111111'
        SET   X'72',X'222222'
        SET   X'76',X'1800'
        SET   X'79',X'2800'
        OUT   0,X'74'
        OUT   0,X'70'
)");
  CHECK(std::vector{rig.r(1), rig.r(2), rig.r(3), rig.r(4)} ==
        std::vector<Fullword>{0x123456, 0x1040, 0x020000, 0x0800});
  CHECK(rig.ccu.operator_registers.display1 == 0x111111);
  CHECK(rig.ccu.operator_registers.display2 == 0x222222);
  CHECK(signals == std::vector{display1, display2, request, response, ipl_request, power_off});
}

TEST_CASE("each MOSS request enters its level, shows its bit and is reset by Output X'77'") {
  using enum Ccu3745::MossRequest;
  struct Case {
    Ccu3745::MossRequest request;
    Level level;
    Halfword bit;
    Halfword reset;
  };
  for (const Case& each : std::vector<Case>{{inoperative_level1, 1, 0x8000, 0x0080},
                                            {ipl_level1, 1, 0x0002, 0x8000},
                                            {address_compare_level1, 1, 0x0080, 0x0008},
                                            {diagnostic_level2, 2, 0x4000, 0x0010},
                                            {diagnostic_level3, 3, 0x2000, 0x1000},
                                            {operator_level3, 3, 0x0200, 0x2000},
                                            {service_request_level4, 4, 0x1000, 0x0800},
                                            {service_response_level4, 4, 0x0800, 0x0400}}) {
    CAPTURE(each.bit);
    Rig rig;
    rig.load(fmt::format(R"(
        SET   {},HANDLER
        SET   X'7F',X'38'
        EXIT
HANDLER IN    1,{}
        OUT   1,X'50'
        SET   X'77',{}
        EXIT
)",
                         0x3F + each.level, each.level == 1 ? 0x7E : 0x7F, each.reset));
    rig.run_for(1ms);
    rig.ccu.raise(each.request);
    rig.run_for(1ms);
    CHECK(rig.ccu.level() == each.level);
    CHECK(rig.ccu.peek(0x50) == each.bit);
    CHECK(rig.ccu.activity() == Ccu::Activity::wait);
  }
}

TEST_CASE("Output X'79' sets level 5's latches unless inhibited") {
  Rig rig;
  rig.run(R"(
        SET   X'79',X'0200'
        IN    1,X'79'
        SET   X'79',X'0500'
        IN    2,X'79'
        SET   X'79',X'0100'
        IN    3,X'79'
        OUT   0,X'70'
)");
  CHECK(std::vector{rig.r(1), rig.r(2), rig.r(3)} == std::vector<Fullword>{0x200, 0x200, 0x100});
}

TEST_CASE("a forced ALU check is a hardstop, or with the bypass a level 1 interrupt") {
  Rig stopped;
  stopped.load(" OUT 0,X'78'");
  stopped.run_for(1ms);
  CHECK(stopped.ccu.activity() == Ccu::Activity::hardstop);
  CHECK(stopped.ccu.peek(0x7D) == 0x0012);

  Rig bypassed;
  bypassed.run(R"(
        SET   X'40',L1
        SET   X'79',X'08'
        OUT   0,X'78'
        EXIT
L1      IN    1,X'7E'
        SET   X'77',X'4000'
        IN    2,X'7D'
        OUT   0,X'70'
)");
  CHECK(bypassed.r(1) == 0x4000);
  CHECK(bypassed.r(2) == 0);
}

TEST_CASE("the interval timer interrupts level 3 every 100 ms") {
  Rig rig;
  rig.load(R"(
        SET   X'42',L3
        SET   X'7F',X'10'
        EXIT
L3      IN    2,X'7F'
        ARI   1(1),1
        SET   X'77',X'40'
        EXIT
)");
  rig.run_for(99ms);
  CHECK(rig.ccu.local_store(0x09) == 0);
  rig.run_for(2ms);
  CHECK(rig.ccu.local_store(0x09) == 1);
  CHECK(rig.ccu.local_store(0x0A) == 0x0004);
  rig.run_for(1h);
  CHECK(rig.ccu.local_store(0x09) == 36001);
}

TEST_CASE("X'7A' counts time or busy time, in 75 ns or 307 microseconds, in 22 bits") {
  const auto count = [](Halfword mode, Duration wait) {
    Rig rig;
    rig.load(fmt::format(" SET X'7A',{}\n LRI 1(0),0\n BCT 1(0),*\n EXIT", mode));
    rig.run_for(2 * 75ns + wait);
    return *rig.ccu.peek(0x7A);
  };
  CHECK(count(0x8000, 75ms) == 1'000'000);
  CHECK(count(0x8000, 375ms) == 5'000'000 - (1 << 22));
  CHECK(count(0xC000, 3072ms) == 10'000);
  CHECK(count(0xA000, 75ms) == 1 + 256 * 3 + 9);
  CHECK(count(0x0000, 75ms) == 0);
}

TEST_CASE("IOH and IOHI reach the bus that the address names, and latch the exception line") {
  Rig rig;
  std::array<Loopback, 2> devices;
  rig.ccu.bus(BusId::ioc1).attach(devices[0]);
  rig.ccu.bus(BusId::ioc2).attach(devices[1]);
  rig.run(R"(
        LA    1,X'3F1111'
        IOHI  1,X'40F0'
        BCL   WRONG
        LA    1,X'2222'
        LA    2,X'3FC0F0'
        IOH   1,2
        LA    3,X'3FFFFF'
        SET   X'48',X'40F1'
        IOH   3,0
        BZL   *+4
WRONG   DC    H'0'
        IOHI  4,X'C011'
        OUT   0,X'70'
)");
  CHECK(devices[0].held == 0x1111);
  CHECK(devices[1].held == 0x2222);
  CHECK(rig.r(3) == 0x001111);
  CHECK(rig.r(4) == 0x002222);
  CHECK((rig.ccu.latches(1).c && !rig.ccu.latches(1).z));
}

TEST_CASE("an IOH that nobody answers times out into level 1") {
  const bool ioc2 = GENERATE(false, true);
  Rig rig;
  rig.run(fmt::format(R"(
        SET   X'40',L1
        SET   X'42',L3
        SET   X'7F',X'10'
        OUT   0,X'7C'
        EXIT
L3      IOHI  1,{}
L1      IN    1,X'74'
        IN    2,X'7E'
        IN    3,X'76'
        SET   X'76',{}
        IN    4,X'7E'
        OUT   0,X'70'
)",
                      ioc2 ? 0x8801 : 0x0801, ioc2 ? 0x0080 : 0x8000));
  CHECK(rig.r(1) == rig.symbol("L3"));
  CHECK(rig.r(2) == (ioc2 ? 0x0001 : 0x0100));
  CHECK(rig.r(3) == (ioc2 ? 0x0008 : 0x0800));
  CHECK(rig.r(4) == 0);
}

TEST_CASE("Input X'77' gives the two buses their turns") {
  Rig rig;
  InterruptRequest ioc1(rig.ccu.bus(BusId::ioc1).level2);
  InterruptRequest ioc2(rig.ccu.bus(BusId::ioc2).level2);
  InterruptRequest channel(rig.ccu.bus(BusId::ioc2).level3);
  for (InterruptRequest* request : {&ioc1, &ioc2, &channel}) request->set(true);
  rig.run(R"(
        SET   X'41',L2
        SET   X'7F',X'20'
        EXIT
L2      IN    1,X'77'
        IN    2,X'77'
        IN    3,X'77'
        OUT   0,X'70'
)");
  CHECK(rig.ccu.local_store(1) == 0x7050);
  CHECK(rig.ccu.local_store(2) == 0xB050);
  CHECK(rig.ccu.local_store(3) == 0x7050);
}

TEST_CASE("adapters' level 1 requests show in X'7E' and can be masked") {
  Rig rig;
  InterruptRequest scanner(rig.ccu.bus(BusId::ioc2).line_adapter_level1);
  InterruptRequest channel(rig.ccu.bus(BusId::ioc1).channel_adapter_level1);
  scanner.set(true);
  channel.set(true);
  rig.run(R"(
        SET   X'40',L1
        SET   X'42',L3
        SET   X'7E',X'40'
        SET   X'7F',X'10'
        OUT   0,X'7C'
        EXIT
L3      SET   X'7F',X'40'
NEXT    DC    H'0'
L1      IN    1,X'7E'
        OUT   0,X'70'
)");
  CHECK(rig.r(1) == 0x0600);
  CHECK(rig.ccu.local_store(0x08) == rig.symbol("NEXT"));
}

TEST_CASE("cycle steal moves its pointer register and obeys the adapters' key") {
  Rig rig;
  rig.run(R"(
        SET   X'73',X'201A'
        SET   X'73',X'3019'
        SET   X'73',X'004A'
        SET   X'62',X'2FFC'
        OUT   0,X'70'
)");
  IocBus& ioc2 = rig.ccu.bus(BusId::ioc2);
  const CycleStealer adapter3{.number = 2};
  const Bytes data = from_hex("010203");
  CHECK(ioc2.steal_write(adapter3, ioc2.registers.channel_pointer[2], data) == StorageFault::none);
  CHECK(rig.ccu.peek(0x62) == 0x2FFF);
  CHECK(rig.ccu.peek(0x7E) == 0);

  CHECK(ioc2.steal_write(adapter3, 0x2FFF, data) == StorageFault::protection);
  CHECK(rig.at(0x2FFC, 6) == "010203000000");
  CHECK(rig.ccu.peek(0x75) == 0x0010);
  CHECK(rig.ccu.peek(0x76) == 0x0042);
  CHECK(rig.ccu.peek(0x7E) == 0x0001);

  Bytes into(2);
  IocBus& ioc1 = rig.ccu.bus(BusId::ioc1);
  CHECK(ioc1.steal_read({true, 3}, 0x2FFD, into) == StorageFault::none);
  CHECK(into == from_hex("0203"));
  CHECK(rig.ccu.peek(0x3F) == 0x2FFF);
  CHECK(ioc1.steal_read({true, 3}, 0x3FFFFF, into) == StorageFault::address_exception);
  CHECK(rig.ccu.peek(0x75) == 0x9810);
  CHECK(rig.ccu.peek(0x76) == 0x8242);
}

TEST_CASE("AIO stop mode and a hardstop block cycle stealing") {
  Rig rig;
  const auto stopped = [&] {
    return std::pair{rig.ccu.bus(BusId::ioc1).aio_stopped(),
                     rig.ccu.bus(BusId::ioc2).aio_stopped()};
  };
  int resumed = 0;
  rig.ccu.bus(BusId::ioc1).on_aio_resumed([&] { ++resumed; });
  rig.load(" SET X'79',X'20'\n SET X'79',X'90'\n OUT 0,X'70'");
  rig.ccu.run(never, 2);
  CHECK(stopped() == std::pair{true, false});
  rig.ccu.run(never, 4);
  CHECK(stopped() == std::pair{false, true});
  CHECK(resumed == 1);
  rig.ccu.run(never);
  CHECK(stopped() == std::pair{true, true});
  rig.ccu.reset();
  CHECK(stopped() == std::pair{false, false});
}

}  // namespace emu3745::ccu
