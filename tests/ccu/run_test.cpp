// No instruction of a run tests its own address or stores the LAR. These check that a run still
// does what its instructions would do one at a time.
#include <fmt/format.h>

#include <random>

#include "tests/ccu/rig.hpp"

namespace emu3745::ccu {
namespace {

constexpr Address block = Storage::block_size;

/// Protection is on, and level 1 may not fetch from the block at `address`.
void refuse_fetch(Rig& rig, Address address) {
  rig.storage.set_protection(true);
  rig.storage.set_block(address, {.key = 1});
}

void fill(Rig& rig, Address from, Address to, std::string_view hex) {
  for (Address at = from; at < to; at += hex.size() / 2) rig.put(at, hex);
}

std::string outcome(const Rig& rig) {
  const Ccu& ccu = rig.ccu;
  std::string text =
      fmt::format("{} LAR {:X} C{} Z{} {} {}", ccu.hardstop_cause(), ccu.lar(), ccu.latches(1).c,
                  ccu.latches(1).z, ccu.instructions(), ccu.busy_cycles());
  for (int number = 0; number < 8; ++number) text += fmt::format(" {:X}", rig.r(number));
  for (const Branch& branch : ccu.last_branches(256)) {
    text += fmt::format(" {:X}>{:X}", branch.from, branch.to);
  }
  return text;
}

TEST_CASE("a run stops at the first instruction that may not be fetched, and the LAR is its last") {
  // LRI; LA; and LA with its second halfword in the next block
  const auto [code, first, iar, lar] = GENERATE(table<std::string, Address, Address, Address>({
      {"8001", 2 * block, 8 * block, 8 * block - 2},
      {"B900B900", 2 * block, 8 * block, 8 * block - 4},
      {"B900B900", 2 * block + 2, 8 * block - 2, 8 * block - 6},
  }));
  Rig rig;
  fill(rig, 2 * block, 9 * block, code);
  refuse_fetch(rig, 8 * block);
  rig.ccu.start(first);
  rig.run_for(1s);
  CHECK(rig.ccu.hardstop_cause() == "storage protect exception on instruction fetch in level 1");
  CHECK(rig.ccu.iar() == iar);
  CHECK(rig.ccu.lar() == lar);
}

TEST_CASE("a change of keys stops a loop that has been running") {
  Rig rig;
  rig.load("LOOP B LOOP");
  rig.run_for(1ms);
  REQUIRE_FALSE(rig.ccu.hardstopped());
  if (GENERATE(true, false)) {
    refuse_fetch(rig, Rig::origin);
  } else {
    rig.storage.set_protection(true);
    rig.run_for(1ms);
    rig.ccu.set_user_key(1, 1);
  }
  rig.run_for(1ms);
  CHECK(rig.ccu.hardstop_cause() == "storage protect exception on instruction fetch in level 1");
}

TEST_CASE("random code near the edges of storage runs as it does one instruction at a time") {
  constexpr Address reach = 4 << 20;
  // The start of storage, the end of the branches' reach, and the end of storage
  const auto [size, from] = GENERATE_COPY(table<Address, Address>(
      {{reach, 0}, {2 * reach, reach - 4 * block}, {reach, reach - 8 * block}}));
  constexpr Address length = 8 * block;
  std::mt19937 random(from);
  Rig whole(size);
  Rig stepped(size);
  const auto any_code = [&random] {
    for (;;) {
      const auto code = static_cast<Halfword>(random());
      const Instruction instruction = decode(Model::ibm3745, code);
      const bool near = instruction.r1 != 0 || instruction.op >= Op::B;
      if (instruction.op < Op::BALR ? near : instruction.op == Op::LA && near) return code;
    }
  };

  for (int round = 0; round < 300; ++round) {
    // Beyond the reach of branches, a program can only flow in.
    const Address first = std::min<Address>(from + random() % length, reach - 2) & ~Address{1};
    const Address keyed = from + random() % length;
    const Storage::Block keys{.key = low_byte(random() % 2), .absent = random() % 4 == 0};
    Bytes code;
    while (code.size() < length) append_halfword(code, any_code());
    const std::uint64_t limit = whole.ccu.instructions() + 1 + random() % 2000;
    for (Rig* rig : {&whole, &stepped}) {
      std::ranges::copy(code, &rig->storage.bytes()[from]);
      rig->storage.set_protection(true);
      rig->storage.set_block(keyed, keys);
      rig->ccu.reset();
      rig->ccu.start(first);
      while (!rig->ccu.hardstopped() && rig->ccu.instructions() < limit) {
        rig->ccu.run(never, rig == &whole ? limit : rig->ccu.instructions() + 1);
        rig->scheduler.run_for({});
      }
      rig->storage.set_block(keyed, {});
    }
    REQUIRE(outcome(whole) == outcome(stepped));
  }
  CHECK(whole.ccu.instructions() > 10'000);
}

/// Each IOH starts a timer that will change one of its requests.
struct RestlessAdapter final : IohDevice {
  explicit RestlessAdapter(Rig& rig)
      : bus(rig.ccu.bus(BusId::ioc1)), timer(rig.scheduler, [this] { flip(pending); }) {
    bus.attach(*this);
  }
  std::optional<IohReply> ioh(IohAddress address, Halfword data) override {
    pending = address.bits;
    timer.start(Duration(address.bits % 1500));
    if (address.input()) flip(address.bits >> 4);
    return IohReply{static_cast<Halfword>(data + timer.due().time_since_epoch().count()),
                    data % 3 == 0};
  }
  void flip(Halfword bits) {
    level1.set(bits % 16 == 0);
    level2.set(bits % 5 == 0);
    level3.set(bits % 3 == 0);
  }

  IocBus& bus;
  InterruptRequest level1{bus.line_adapter_level1};
  InterruptRequest level2{bus.level2};
  InterruptRequest level3{bus.level3};
  Timer timer;
  Halfword pending = 0;
};

std::string outcome_in_all_levels(const Rig& rig) {
  std::string text =
      outcome(rig) + fmt::format(" at {} in {} entered {:X} masked {:X}",
                                 rig.scheduler.now().time_since_epoch().count(), rig.ccu.level(),
                                 rig.ccu.entered(), rig.ccu.masked());
  for (Byte address = 0; address < Ccu::external_registers; ++address) {
    text += fmt::format(" {:X}", rig.ccu.peek(address).value_or(0));
  }
  for (Level level = 1; level <= background_level; ++level) {
    text += fmt::format(" {}{} {}", rig.ccu.latches(level).c, rig.ccu.latches(level).z,
                        rig.ccu.time_in(level).count());
  }
  return text;
}

// With a monitor, the CCU takes every instruction by itself and looks at everything in between.
TEST_CASE("random input, output and interrupts run as they do under a monitor") {
  constexpr Address length = 4 * block;
  std::mt19937 random(3745);  // NOLINT(cert-msc32-c,cert-msc51-cpp)
  const auto pick = [&random](std::initializer_list<std::int32_t> values) {
    return values.begin()[random() % values.size()];
  };
  const auto any_instruction = [&]() -> Instruction {
    const auto r1 = static_cast<Byte>(1 + random() % 7);
    const auto halfword = static_cast<std::int32_t>(random() % 0x8000);
    switch (random() % 12) {
      case 0:
      case 1: return {.op = Op::EXIT};
      case 2: return {.op = Op::IN, .r1 = r1, .value = pick({0x03, 0x0A, 0x19, 0x30, 0x44, 0x6F})};
      case 3: return {.op = Op::IN, .r1 = r1, .value = pick({0x74, 0x77, 0x79, 0x7A, 0x7E, 0x7F})};
      case 4: return {.op = Op::OUT, .r1 = r1, .value = pick({0x77, 0x77, 0x7B, 0x7C, 0x7D, 0x7F})};
      case 5: return {.op = Op::OUT, .r1 = r1, .value = pick({0x03, 0x0A, 0x31, 0x45, 0x7A, 0x7E})};
      case 6: return {.op = Op::IOHI, .r1 = r1, .value = halfword};
      case 7: return {.op = Op::IOH, .r1 = r1, .r2 = static_cast<Byte>(random() % 8)};
      case 8: return {.op = Op::LH, .r1 = r1, .value = 2};
      case 9: return {.op = Op::BALR, .r1 = r1};
      default: return {.op = Op::LA, .r1 = r1, .value = halfword};
    }
  };
  Rig whole;
  Rig watched;
  watched.ccu.set_monitor([](const Step& /*step*/) { return true; });
  RestlessAdapter adapter(whole);
  RestlessAdapter watched_adapter(watched);

  for (int round = 0; round < 300; ++round) {
    Bytes code;
    std::vector<Address> places;
    while (code.size() < length) {
      places.push_back(code.size());
      append(code, encode(Model::ibm3745, any_instruction()));
    }
    std::ranges::shuffle(places, random);
    const Address keyed = random() % (2 * length);
    const Duration time(random() % 100'000);
    for (Rig* rig : {&whole, &watched}) {
      std::ranges::copy(code, rig->storage.bytes().begin());
      rig->storage.set_protection(true);
      rig->storage.set_block(keyed, {.key = 1});
      rig->ccu.reset();
      for (Byte i = 0; i < 4; ++i)
        rig->ccu.set_local_store(Ccu::start_address_level1 + i, places[i]);
      rig->ccu.set_local_store(0x18, places[4]);
      rig->ccu.unmask(all_levels);
      rig->ccu.start(places[5]);
      rig->run_for(time);
      rig->storage.set_block(keyed, {});
    }
    REQUIRE(outcome_in_all_levels(whole) == outcome_in_all_levels(watched));
  }
  for (Level level = 1; level <= background_level; ++level) {
    CHECK(whole.ccu.time_in(level) > 10us);
  }
}

}  // namespace
}  // namespace emu3745::ccu
