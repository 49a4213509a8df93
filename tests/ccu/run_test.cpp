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

}  // namespace
}  // namespace emu3745::ccu
