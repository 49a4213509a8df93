// Executes the instructions that touch only the active level's registers and storage.
#pragma once

#include "ccu/ccu.hpp"

namespace emu3745::ccu {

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
  /// Gives the address that may not be fetched, if the instruction at `iar` has one.
  std::optional<Address> set_bounds(Address iar);
  Address last_address(bool branched) const;

  Model model_;
  Storage& storage_;
  const Byte* may_store_;
  Fullword register_mask_;
  Address branch_mask_;
  Byte key_bit_ = 0;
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
