// Random programs must give the same results on both models.
#include <fmt/format.h>

#include <random>

#include "tests/ibm3705/rig.hpp"

namespace emu3745::test {
namespace {

// The models differ above bit 18 of a register, so a program keeps its values to 17 bits, whose
// sums cannot overflow on either.
constexpr Fullword value_mask = 0x1FFFF;
constexpr Address direct_areas = 0x680;  // Bytes, halfwords and fullwords: X'80' bytes of each
constexpr Address direct_fullwords = 0x780;
constexpr Address walked_area = 0x800;
constexpr Address program_origin = 0x2000;

/// Register 4 walks through storage, 6 holds the mask and 7 counts loops.
class RandomProgram {
 public:
  explicit RandomProgram(unsigned seed) : random_(seed) {
    source_ = fmt::format(" ORG {}\n LA 4,{}\n LA 6,{}\n", program_origin, walked_area, value_mask);
    for (const int r : {1, 2, 3, 5, 7}) emit(fmt::format("LA {},{}", r, below(value_mask)));
    for (int block = 0; block < 25; ++block) {
      const std::string top = label();
      const int n = static_cast<int>(below(2));
      emit(fmt::format("LA 7,{}", (1 + below(5)) << (n == 0 ? 8 : 0)));
      source_ += top + " EQU *\n";
      for (int i = 0; i < 8; ++i) statement();
      emit(fmt::format("BCT 7({}),{}", n, top));
    }
    emit("OUT 0,X'70'");
  }
  const std::string& source() const { return source_; }

  Bytes data() {
    Bytes bytes(program_origin - direct_areas);
    for (Byte& byte : bytes) byte = below(256);
    for (Address at = direct_fullwords; at < walked_area; at += 4) {
      put_fullword(bytes, at - direct_areas, below(value_mask));
    }
    return bytes;
  }

 private:
  unsigned below(unsigned limit) { return random_() % limit; }
  template <class T>
  T any(std::initializer_list<T> choices) {
    return choices.begin()[below(choices.size())];
  }
  std::string label() { return fmt::format("L{}", ++labels_); }
  void emit(const std::string& text) { source_ += " " + text + "\n"; }

  void statement() {
    const int r = any({1, 2, 3, 5});
    const int odd = any({1, 3, 5});
    const std::string byte = fmt::format("{}({})", odd, below(2));
    emit(instruction(r, byte));
    // What the latches and a bit show goes into a sum, and the values return to their range.
    const std::string over = label();
    emit(any<std::string>(
             {"BZL ", "BCL ", "B ", fmt::format("BB {}({},{}),", odd, below(2), below(8))}) +
         over);
    emit(fmt::format("XRI 5(1),{}", 1 + below(255)));
    source_ += fmt::format("{} NR {},6\n NR {},6\n", over, r, odd);
  }

  std::string instruction(int r, const std::string& byte) {
    const unsigned offset = below(128);
    const int other = any({1, 2, 3, 5, 6, 7});
    const int base = any({0, 4});
    const std::string letter = any({"L", "A", "S", "C", "X", "O", "N"});
    const std::string other_byte = fmt::format("{}({})", other | 1, below(2));
    return any<std::string>({
        fmt::format("{}RI {},{}", letter, byte, any({0U, 1U, 0x80U, 0xFFU, below(256)})),
        fmt::format("{}R {},{}", letter, r, other),
        fmt::format("{}HR {},{}", letter, r, other),
        fmt::format("{}CR {},{}", letter, byte, other_byte),
        fmt::format("{} {},{}", any({"LOR", "LHOR"}), r, other),
        fmt::format("LCOR {},{}", byte, other_byte),
        fmt::format("TRM {},{}", byte, offset),
        fmt::format("{} {},{}(0)", any({"L", "ST"}), r, offset & ~3U),
        fmt::format("{} {},{}({})", any({"LH", "STH"}), r, offset & ~1U, base),
        fmt::format("{} {},{}({})", any({"IC", "STC"}), byte, offset, base),
        fmt::format("{} {},4", any({"ICT", "STCT"}), byte),
        any<std::string>({fmt::format("BAL {},*+4", r), fmt::format("BALR {},0", r),
                          fmt::format("LA {},{}", r, below(value_mask))}),
    });
  }

  std::mt19937 random_;
  std::string source_;
  int labels_ = 0;
};

/// The registers, the latches, the count of instructions and the data.
std::string outcome_of(machine::Machine& machine, const std::string& source, ByteView data) {
  ccu::Ccu& unit = machine.ccu();
  const toolchain::Assembly program = toolchain::assemble(source, unit.architecture().model);
  const std::span<Byte> storage = machine.storage().bytes();
  std::ranges::copy(data, storage.begin() + direct_areas);
  std::ranges::copy(program.bytes, storage.begin() + program.origin);
  unit.reset();
  // The 3705's are fixed at these addresses.
  for (Byte i = 0; i < 3; ++i)
    unit.set_local_store(ccu::Ccu::byte_base + i, direct_areas + 0x80 * i);
  const std::uint64_t before = unit.instructions();
  unit.start(program.origin);
  machine.run_for(50ms);
  REQUIRE(unit.lar() == program.origin + program.bytes.size() - 2);

  std::string outcome = fmt::format("{} instructions, C {} Z {},", unit.instructions() - before,
                                    unit.latches(1).c, unit.latches(1).z);
  for (Byte r = 1; r < 8; ++r) {
    outcome += fmt::format(" {:X}", unit.local_store(unit.architecture().register_group[1] + r));
  }
  return outcome + " " + to_hex(storage.subspan(direct_areas, data.size()));
}

TEST_CASE("seeded random programs give equal results on the 3705 and the 3745") {
  machine::Machine ibm3745({});
  machine::Machine ibm3705(
      {.model = Model::ibm3705, .storage_size = static_cast<Address>(GENERATE(256, 512)) << 10});
  for (unsigned seed = 1; seed <= 40; ++seed) {
    INFO("seed " << seed);
    RandomProgram program(seed + ibm3705.storage().size());
    const Bytes data = program.data();
    REQUIRE(outcome_of(ibm3705, program.source(), data) ==
            outcome_of(ibm3745, program.source(), data));
  }
}

}  // namespace
}  // namespace emu3745::test
