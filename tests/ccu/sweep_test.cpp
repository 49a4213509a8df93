// The interpreter has a handler for each choice of registers. This runs every halfword through it,
// against Chapter 2's text restated in the plainest way.
#include <fmt/format.h>

#include <bit>
#include <map>
#include <random>

#include "tests/ccu/rig.hpp"

namespace emu3745::ccu {
namespace {

struct Plain {
  std::array<Fullword, 8> r{};
  bool c = false;
  bool z = false;
  std::map<Address, Byte> stored;
  ByteView storage;

  Fullword byte(int reg, int n) const { return r[reg] >> (n == 0 ? 8 : 0) & 0xFF; }
  void set_byte(int reg, int n, Fullword value) {
    r[reg] = n == 0 ? (r[reg] & 0xFF00FF) | value << 8 : (r[reg] & 0xFFFF00) | value;
  }
  void latch(int reg, bool new_c, bool new_z) {
    if (reg == 0) return;
    c = new_c;
    z = new_z;
  }

  /// By the first letter of the mnemonic.
  static std::int64_t apply(char letter, std::int64_t a, std::int64_t b) {
    switch (letter) {
      case 'A': return a + b;
      case 'S':
      case 'C': return a - b;
      case 'X': return a ^ b;
      case 'O': return a | b;
      case 'N':
      case 'T': return a & b;
      default: return b;
    }
  }

  void character(const Instruction& i, char letter, Fullword operand) {
    if (letter == 'A' || letter == 'S') {
      const std::int64_t size = i.n1 == 0 ? 0x100 : 0x10000;
      const std::int64_t low = apply(letter, i.n1 == 0 ? byte(i.r1, 0) : r[i.r1] & 0xFFFF, operand);
      latch(1, low < 0 || low >= size, low % size == 0);
      r[i.r1] = apply(letter, r[i.r1], i.n1 == 0 ? operand << 8 : operand) & 0xFFFFFF;
      return;
    }
    std::int64_t result = apply(letter, byte(i.r1, i.n1), operand);
    if (i.op == Op::LCOR) result /= 2;
    latch(1, letter == 'C' ? result < 0 : result != 0, result == 0);
    if (i.op == Op::LCOR) c = operand % 2 != 0;
    if (i.op == Op::LCR || i.op == Op::IC) c = std::popcount(operand) % 2 == 0;
    if (letter != 'C' && letter != 'T') set_byte(i.r1, i.n1, result);
  }

  void registers(const Instruction& i, std::string_view mnemonic) {
    const std::int64_t size = mnemonic[1] == 'H' ? 0x10000 : 0x1000000;
    const char letter = mnemonic[0];
    const Fullword untouched = r[i.r1] - r[i.r1] % size;
    const std::int64_t result = apply(letter, r[i.r1] % size, r[i.r2] % size);
    if (letter == 'C') return latch(1, result < 0, result == 0);
    if (i.op == Op::LOR || i.op == Op::LHOR) {
      latch(i.r1, result % 2 != 0, result / 2 == 0);
      r[i.r1] = untouched + result / 2;
      return;
    }
    r[i.r1] = untouched + (result + size) % size;
    const bool arithmetic = letter == 'A' || letter == 'S';
    latch(i.r1, arithmetic ? result != r[i.r1] % size : result != 0, r[i.r1] % size == 0);
  }

  void execute(const Instruction& i, const InstructionSpec& spec) {
    r[0] += spec.length();
    const Address address = (i.r2 == 0 ? 0 : r[i.r2]) + i.value;
    const Address word = address - address % 2;
    const Fullword to_store = i.r1 == 0 ? 0 : r[i.r1];
    bool taken = false;
    switch (i.op) {
      case Op::L:
      case Op::LH:
        r[i.r1] =
            i.op == Op::L ? get_fullword(storage, word) & 0xFFFFFF : get_halfword(storage, word);
        latch(i.r1, r[i.r1] != 0, r[i.r1] == 0);
        break;
      case Op::ST:
        stored = {{word, storage[word]},
                  {word + 1, to_store >> 16},
                  {word + 2, to_store >> 8},
                  {word + 3, to_store}};
        break;
      case Op::STH: stored = {{word, to_store >> 8}, {word + 1, to_store}}; break;
      case Op::IC: character(i, 'L', storage[address]); break;
      case Op::ICT:
        ++r[i.r2];
        set_byte(i.r1, i.n1, storage[address]);
        break;
      case Op::STCT: ++r[i.r2]; [[fallthrough]];
      case Op::STC: stored[address] = byte(i.r1, i.n1); break;
      case Op::B: taken = true; break;
      case Op::BZL: taken = z; break;
      case Op::BCL: taken = c; break;
      case Op::BB: taken = (byte(i.r1, i.n1) >> (7 - i.m)) % 2 != 0; break;
      case Op::BCT:
        if (i.n1 == 0 || byte(i.r1, 1) == 0) set_byte(i.r1, 0, (byte(i.r1, 0) + 255) % 256);
        if (i.n1 == 1) set_byte(i.r1, 1, (byte(i.r1, 1) + 255) % 256);
        taken = byte(i.r1, 0) != 0 || (i.n1 == 1 && byte(i.r1, 1) != 0);
        break;
      case Op::LA: r[i.r1] = i.value; break;
      case Op::BAL:
      case Op::BALR: {
        const Address target = i.op == Op::BAL ? i.value : r[i.r2];
        r[i.r1] = r[0];
        r[0] = target;
        break;
      }
      default:
        if (spec.format == Format::rr) return registers(i, spec.mnemonic);
        character(i, spec.mnemonic[0], spec.format == Format::ri ? i.value : byte(i.r2, i.n2));
    }
    if (taken) r[0] += i.value;
  }
};

}  // namespace

TEST_CASE("every halfword executes as Chapter 2 says, or is an invalid operation") {
  constexpr Address place = 0x2000;
  Rig rig(8 << 20);
  std::mt19937 random(3745);
  for (Address at = 0; at < rig.storage.size(); at += 4) {
    const Fullword sparse = random();
    put_fullword(rig.storage.bytes(), at, sparse & random());
  }
  constexpr std::array<Fullword, 6> edges = {0x00, 0x00, 0x01, 0x7F, 0x80, 0xFF};
  const auto any_byte = [&] { return random() % 2 == 0 ? edges[random() % 6] : random() % 256; };

  for (unsigned code = 0; code <= 0xFFFF; ++code) {
    put_halfword(rig.storage.bytes(), place, code);
    const Instruction i =
        decode(Model::ibm3745, code, get_halfword(rig.storage.bytes(), place + 2));
    if (i.op >= Op::EXIT && i.op != Op::invalid) continue;
    const InstructionSpec* spec = find_spec(Model::ibm3745, i.op);
    if (spec == nullptr || (spec->format == Format::rsa && i.r2 == 0)) {
      rig.ccu.start(place);
      rig.step();
      if (rig.ccu.hardstop_cause() != "invalid operation in level 1")
        FAIL(fmt::format("{:04X}", code));
      continue;
    }
    const bool uses_storage = spec->format >= Format::rs_fullword && spec->format <= Format::rsa;
    const bool has_few_codes = spec->format == Format::rr || spec->format == Format::rr_character;
    for (int round = 0; round < (has_few_codes ? 40 : 2); ++round) {
      Plain plain{.c = random() % 2 == 0, .z = random() % 2 == 0, .storage = rig.storage.bytes()};
      for (Fullword& r : plain.r) r = any_byte() << 16 | any_byte() << 8 | any_byte();
      if (uses_storage) plain.r[i.r2] = 0x10000 + plain.r[i.r2] % 0x7E0000;
      plain.r[0] = place;
      for (int n = 1; n < 8; ++n) rig.ccu.set_local_store(Rig::level1_registers + n, plain.r[n]);
      rig.ccu.set_latches(1, {plain.c, plain.z});
      plain.execute(i, *spec);
      plain.r[0] &= 0x3FFFFE;

      rig.ccu.start(place);
      rig.ccu.run(never, rig.ccu.instructions() + 1);
      rig.scheduler.run_for({});
      bool same = rig.ccu.latches(1).c == plain.c && rig.ccu.latches(1).z == plain.z;
      same = same && rig.ccu.lar() == place;
      for (int n = 0; n < 8; ++n) same = same && rig.r(n) == plain.r[n];
      for (const auto& [at, byte] : plain.stored) same = same && rig.storage.bytes()[at] == byte;
      if (!same) FAIL(fmt::format("{:04X} {}", code, spec->mnemonic));
    }
  }
  CHECK(rig.ccu.instructions() > 100'000);
}

}  // namespace emu3745::ccu
