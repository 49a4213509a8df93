// Executes the instructions that touch only the active level's registers and storage.
#pragma once

#include <bit>
#include <cstring>

#include "ccu/ccu.hpp"

namespace emu3745::ccu {

// The budget holds three counts, so that one addition keeps them all and its sign ends the run.
// From the top they are the cycles left, the instructions done and the next place in the branches'
// ring.
inline constexpr int count_bits = 14;
inline constexpr int instructions_shift = count_bits;
inline constexpr int cycles_shift = 2 * count_bits;
inline constexpr std::int64_t count_mask = (1 << count_bits) - 1;

/// Hides where a value came from. GCC otherwise keeps the old one alive in a second register, and
/// moves the two about in every handler.
template <class T>
[[gnu::always_inline]] inline void keep_in_place(T& value) {
  asm volatile("" : "+r"(value));
}

// The table is indexed by a halfword as the host reads it, which saves swapping its bytes.
inline std::uint16_t host_halfword(const Byte* bytes) {
  std::uint16_t value = 0;
  std::memcpy(&value, bytes, sizeof value);
  return value;
}

[[gnu::always_inline]] inline Fullword read_halfword(const Byte* bytes) {
  const std::uint16_t value = host_halfword(bytes);
  return std::endian::native == std::endian::little ? __builtin_bswap16(value) : value;
}

/// Each halfword indexes a table of handlers, one for each operation and choice of registers, and
/// each handler ends by jumping to the next. Nothing is decoded ahead by address, so a program may
/// change its own instructions.
class Interpreter {
 public:
  /// Also bounds the stack, should a compiler not turn the handlers' tail calls into jumps.
  static constexpr std::uint64_t longest_run = 8192;

  enum class Stop : Byte {
    cycles_spent,
    /// The IAR points to EXIT, IN, OUT, IOH, IOHI or an invalid operation, not yet begun.
    system_instruction,
    fetch_fault,
    data_fault,
  };

  /// The active level, which the caller copies in and out.
  struct Work {
    std::array<Fullword, 8> registers{};
    Address byte_base = 0;
    Address halfword_base = 0;
    Address fullword_base = 0;
    Address lar = 0;
    Latches latches;
    Byte user_key = 0;
  };

  struct Result {
    Stop stop = Stop::cycles_spent;
    Address fault_address = 0;
    std::uint64_t cycles = 0;
    std::uint64_t instructions = 0;
  };

  struct Taken {
    static constexpr Fullword none = UINT32_MAX;
    Fullword from = none;  ///< For a change of level, with the old level above the address
    Fullword to = 0;
  };
  static constexpr int level_shift = 24;

  Interpreter(const Architecture& architecture, Storage& storage);

  /// Runs at least one instruction, unless the first stops it, and may end before `cycles`, which
  /// is 1 to longest_run.
  Result run(std::uint64_t cycles);

  // The parts of run(), for a caller that runs the same level again and again.
  /// False, as a fetch fault, if the level may not begin at its IAR. Otherwise it may run in
  /// sequence for most_cycles(), in any number of runs.
  [[gnu::always_inline]] bool may_fetch() {
    const auto at = static_cast<std::int32_t>(work.registers[0] &= ~Address{1});
    return (permissions_version_ == storage_.permissions_version() &&
            key_bit_ == 1U << work.user_key && at >= lowest_target_ && at <= highest_target_ &&
            most_cycles_ >= roomy_run) ||
           set_bounds(at);
  }
  std::uint64_t most_cycles() const { return most_cycles_; }
  /// Leaves the LAR to last_address().
  [[gnu::always_inline]] Result run_fetchable(std::uint64_t cycles) {
    budget_before_la_ = INT64_MAX;
    const Byte first = first_branch_ = next_branch;
    const auto budget = static_cast<std::int64_t>(cycles - 1) << cycles_shift | first;
    const Address iar = work.registers[0];
    handlers_[host_halfword(bytes_ + iar)](*this, bytes_, iar, budget, work.latches.c ? 1 : 0,
                                           work.latches.z ? 0 : 1);
    const std::int64_t left = budget_left_;
    next_branch = low_byte(left);
    return {stop_, fault_address_, cycles - 1 - (left >> cycles_shift),
            static_cast<std::uint64_t>(left >> instructions_shift & count_mask)};
  }
  /// Of the last instruction of the run just ended, which must have had one.
  Address last_address() const;
  Stop stop() const { return stop_; }
  Address fault_address() const { return fault_address_; }
  [[gnu::always_inline]] Halfword halfword_at(Address address) const {
    return read_halfword(bytes_ + address);
  }

  Work work;
  Halfword last_halfword = 0;
  Byte next_branch = 0;  ///< In `branches`, which is a ring

  std::array<Taken, 256> branches{};

 private:
  friend struct Handlers;
  /// The arguments are what is worth keeping in the host's registers. C is `c != 0` and Z is
  /// `z == 0`, so most instructions just pass their result as both.
  using Handler = void (*)(Interpreter& self, Byte* storage, std::uint64_t iar, std::int64_t budget,
                           Fullword c, Fullword z);

  struct Stretch {
    Address begin = 0;
    Address end = 0;
  };
  /// All the neighbouring blocks that `key` may use. Empty if it may not use `address`.
  static Stretch stretch_around(const Storage::Permissions& may, Byte key, Address address);
  /// The same for fetching under the level's key.
  const Stretch& stretch_at(Address address);
  bool set_bounds(Address iar);

  /// Bounds that allow only shorter runs are worked out afresh for each.
  static constexpr std::uint64_t roomy_run = 64;

  Model model_;
  Storage& storage_;
  Byte* bytes_;
  const Byte* may_store_;
  Fullword register_mask_;
  Address branch_mask_;
  Byte key_bit_ = 0;
  Byte first_branch_ = 0;
  std::uint64_t most_cycles_ = 0;
  std::int32_t lowest_target_ = 0;
  std::int32_t highest_target_ = 0;
  // What is known of the permissions, as of this version.
  std::uint64_t permissions_version_ = 0;
  Address first_absent_ = 0;
  std::array<Stretch, Storage::key_count> stretches_{};
  std::int64_t budget_before_la_ = 0;  ///< The one long instruction that need not branch
  std::int64_t budget_left_ = 0;
  Stop stop_ = Stop::cycles_spent;
  Address fault_address_ = 0;
  // Held by value, so that the dispatch needs no pointer of its own.
  std::array<Handler, 65536> handlers_;
};

}  // namespace emu3745::ccu
