// Chapter 2, "Instruction Set Detailed Bit Structure".
#include "ccu/interpreter.hpp"

#include <algorithm>
#include <utility>

#include "ccu/instruction_table.hpp"

namespace emu3745::ccu {
namespace {

static_assert(Interpreter::longest_run + UINT8_MAX < count_mask);

constexpr Fullword byte_mask = 0xFF;
constexpr Fullword halfword_mask = 0xFFFF;
constexpr Address even = ~Address{1};
constexpr Address most_bytes_a_cycle = 4;  // LA

enum class Way : Byte { forward, backward, either };

constexpr const InstructionSpec& spec_of(Op op) { return table_3745[static_cast<std::size_t>(op)]; }

constexpr std::int64_t cost(Op op) {
  return (std::int64_t{spec_of(op).cycles} << cycles_shift) - (1 << instructions_shift);
}

/// What the RI, RR and character instructions do, whatever the width.
enum class Function : Byte {
  load,
  add,
  subtract,
  compare,
  exclusive_or,
  inclusive_or,
  and_,
  other
};

// Op lists these four groups of eight in the order of Function.
constexpr Function function_of(Op op) { return static_cast<Function>(static_cast<int>(op) % 8); }

constexpr Fullword even_parity(Fullword byte) { return __builtin_parity(byte) ^ 1; }

[[gnu::always_inline]] inline void write_halfword(Byte* bytes, Fullword value) {
  bytes[0] = high_byte(value);
  bytes[1] = low_byte(value);
}

// GCC would otherwise give these fewer arguments, which their callers must then rearrange.
#ifdef __clang__
#define EMU3745_HANDLER [[gnu::noinline]]
#else
#define EMU3745_HANDLER [[gnu::noipa]]
#endif

}  // namespace

struct Handlers {
  using Stop = Interpreter::Stop;
  using Handler = Interpreter::Handler;

  /// One instruction in execution. It is always inlined into its handler, so that its members stay
  /// in the host's registers.
  struct Step {
    Interpreter& self;
    Byte* storage;
    std::uint64_t iar;
    std::int64_t budget;
    Fullword c;
    Fullword z;

    [[gnu::always_inline]] void jump(Handler handler) const {
      handler(self, storage, iar, budget, c, z);
    }
    [[gnu::always_inline]] void dispatch() const {
      jump(self.handlers_[host_halfword(storage + iar)]);
    }

    /// The IAR moves on before the instruction executes.
    [[gnu::always_inline]] void begin(unsigned length) {
      keep_in_place(iar);
      iar += length;
      keep_in_place(iar);
    }
    template <Op op, int branches = 0>
    [[gnu::always_inline]] bool spend() {
      keep_in_place(budget);
      budget -= cost(op) - branches;
      return budget < 0;
    }

    // The right to fetch needs no test here: see Interpreter::set_bounds().
    template <Op op>
    [[gnu::always_inline]] void next() {
      if (spend<op>()) [[unlikely]]
        return jump(finish<Stop::cycles_spent>);
      dispatch();
    }
    template <Op op, Way way = Way::either>
    [[gnu::always_inline]] void branch(Address target) {
      Interpreter::Taken& taken = self.branches[low_byte(budget)];
      taken.from = iar - spec_of(op).length();
      iar = target;
      keep_in_place(iar);
      taken.to = iar;
      // A branch back past address 0 is negative.
      const auto to = static_cast<std::int32_t>(iar);
      if (spend<op, 1>() || (way != Way::forward && to < self.lowest_target_) ||
          (way != Way::backward && to > self.highest_target_)) [[unlikely]] {
        return jump(finish_at_branch);
      }
      dispatch();
    }
    template <Op op, bool backward>
    [[gnu::always_inline]] void branch_relative() {
      const Address distance = spec_of(op).format == Format::rt
                                   ? read_halfword(storage + iar - 2) & 0x7FE
                                   : operand_byte() & 0x7E;
      if (backward) return branch<op, Way::backward>(iar - distance);
      branch<op, Way::forward>(iar + distance);
    }
    template <Op op>
    [[gnu::always_inline]] void data_fault(Address address) {
      self.fault_address_ = address;
      spend<op>();
      jump(finish<Stop::data_fault>);
    }

    [[gnu::always_inline]] Fullword operand_byte() const { return storage[iar - 1]; }
    [[gnu::always_inline]] bool may(const Byte* permissions, Address address) const {
      return (permissions[address >> Storage::block_shift] & self.key_bit_) != 0;
    }

    [[gnu::always_inline]] bool may_load(Address address) const {
      if (address < self.first_absent_) [[likely]]
        return true;
      return may(self.storage_.may_load().data(), address);
    }
    template <bool store>
    [[gnu::always_inline]] bool may_access(Address address) const {
      return store ? may(self.may_store_, address) : may_load(address);
    }

    template <unsigned r>
    [[gnu::always_inline]] Fullword get() const {
      return r == 0 ? iar : self.work.registers[r];
    }
    /// The compiler would store only the byte that changes, and the host would then stall at the
    /// next load of the whole register.
    template <unsigned r>
    [[gnu::always_inline]] void set(Fullword value) {
      keep_in_place(value);
      self.work.registers[r] = value;
    }
    /// Ends the instruction. A result for register 0 is a branch that leaves the latches alone.
    template <Op op, unsigned r>
    [[gnu::always_inline]] void put(Fullword result, Fullword new_c, Fullword new_z) {
      if constexpr (r == 0) return branch<op>(result & even);
      self.work.registers[r] = result;
      c = new_c;
      z = new_z;
      next<op>();
    }

    // `rn` is an instruction's R and N fields together: an odd register and one of its bytes.
    static constexpr unsigned shift_of(unsigned rn) { return rn % 2 == 0 ? 8 : 0; }
    /// Arithmetic and counting on byte 1 run on through byte 0.
    static constexpr Fullword span_of(unsigned rn) {
      return halfword_mask >> shift_of(rn) << shift_of(rn);
    }
    template <unsigned rn>
    [[gnu::always_inline]] Fullword get_byte() const {
      return self.work.registers[rn | 1] >> shift_of(rn) & byte_mask;
    }
    template <unsigned rn>
    [[gnu::always_inline]] void set_byte(Fullword byte) {
      set<rn | 1>((get<rn | 1>() & ~(byte_mask << shift_of(rn))) | byte << shift_of(rn));
    }

    /// The RI and the character RR instructions.
    template <Op op, unsigned rn>
    [[gnu::always_inline]] void character(Fullword operand) {
      constexpr Function function = function_of(op);
      Fullword whole = get<rn | 1>();
      const Fullword aligned = operand << shift_of(rn);
      if constexpr (function == Function::add || function == Function::subtract) {
        const Fullword result = function == Function::add ? whole + aligned : whole - aligned;
        c = (result ^ whole) >> 16;  // The carry goes on into byte X
        z = result & span_of(rn);
        set<rn | 1>(result & self.register_mask_);
      } else if constexpr (function == Function::compare) {
        z = get_byte<rn>() - operand;
        c = z >> 8;
      } else if constexpr (function == Function::load) {
        set_byte<rn>(z = operand);
        c = op == Op::LCR ? even_parity(operand) : operand;
      } else if constexpr (op == Op::TRM) {
        c = z = whole & aligned;
      } else if constexpr (op == Op::LCOR) {
        set_byte<rn>(z = operand >> 1);
        c = operand & 1;
      } else {
        if constexpr (function == Function::exclusive_or) whole ^= aligned;
        if constexpr (function == Function::inclusive_or) whole |= aligned;
        if constexpr (function == Function::and_) whole &= aligned | ~(byte_mask << shift_of(rn));
        keep_in_place(whole);
        self.work.registers[rn | 1] = whole;
        z = whole & byte_mask << shift_of(rn);
        keep_in_place(z);
        c = z;
        keep_in_place(c);
      }
      next<op>();
    }

    /// The halfword and the whole-register RR instructions. The former leave byte X alone.
    template <Op op, unsigned r1, unsigned r2>
    [[gnu::always_inline]] void whole_register() {
      constexpr Function function = function_of(op);
      constexpr bool halfword = op <= Op::LHOR;
      const Fullword mask = halfword ? halfword_mask : self.register_mask_;
      const Fullword first = halfword ? get<r1>() & mask : get<r1>();
      const Fullword second = halfword ? get<r2>() & mask : get<r2>();
      const Fullword x = halfword ? get<r1>() & ~mask : 0;
      if constexpr (function == Function::add || function == Function::subtract) {
        const Fullword result = function == Function::add ? first + second : first - second;
        put<op, r1>(x | (result & mask), result & ~mask, result & mask);
      } else if constexpr (function == Function::compare) {
        z = first - second;
        c = z >> 31;
        next<op>();
      } else if constexpr (function == Function::other) {
        put<op, r1>(x | second >> 1, second & 1, second >> 1);
      } else {
        Fullword result = second;
        if constexpr (function == Function::exclusive_or) result ^= first;
        if constexpr (function == Function::inclusive_or) result |= first;
        if constexpr (function == Function::and_) result &= first;
        put<op, r1>(x | result, result, result);
      }
    }

    /// L, ST, LH and STH.
    template <Op op, unsigned r, unsigned b>
    [[gnu::always_inline]] void word() {
      constexpr bool fullword = spec_of(op).format == Format::rs_fullword;
      constexpr bool store = op == Op::ST || op == Op::STH;
      const Address fixed = fullword ? self.work.fullword_base : self.work.halfword_base;
      const Address address =
          ((b == 0 ? fixed : get<b>()) + (operand_byte() & (fullword ? 0x7C : 0x7E))) & even;
      if (!may_access<store>(address)) [[unlikely]]
        return data_fault<op>(address);
      if (fullword && !may_access<store>(address + 2)) [[unlikely]] {
        return data_fault<op>(address + 2);
      }
      Byte* field = storage + address;
      if constexpr (store) {
        const Fullword value = r == 0 ? 0 : get<r>();
        // Only as many bits as a register has are stored, so ST can alter the address in an LA.
        if (fullword) field[1] = (field[1] & ~(self.register_mask_ >> 16)) | value >> 16;
        write_halfword(field + (fullword ? 2 : 0), value);
        next<op>();
      } else if constexpr (fullword) {
        const Fullword value = (field[1] << 16 | read_halfword(field + 2)) & self.register_mask_;
        put<op, r>(value, value, value);
      } else {
        const Fullword value = self.last_halfword = read_halfword(field);
        put<op, r>(value, value, value);
      }
    }

    /// IC, STC, ICT and STCT.
    template <Op op, unsigned rn, unsigned b>
    [[gnu::always_inline]] void stored_character() {
      constexpr bool count = spec_of(op).format == Format::rsa;
      constexpr bool store = op == Op::STC || op == Op::STCT;
      const Address base = b == 0 ? self.work.byte_base : get<b>();
      const Address address = count ? base : base + (operand_byte() & 0x7F);
      if (!may_access<store>(address)) [[unlikely]] {
        return data_fault<op>(address);
      }
      if (count) self.work.registers[b] = (address + 1) & self.register_mask_;
      if constexpr (store) {
        storage[address] = get_byte<rn>();
      } else {
        const Fullword byte = storage[address];
        set_byte<rn>(byte);
        if (!count) c = even_parity(z = byte);
      }
      next<op>();
    }

    /// BAL and LA.
    template <Op op, unsigned r>
    [[gnu::always_inline]] void immediate_address() {
      const Address address =
          (storage[iar + 1] << 16 | read_halfword(storage + iar + 2)) & self.branch_mask_;
      begin(4);
      if (r != 0) self.work.registers[r] = op == Op::BAL ? iar : address;
      if (op == Op::BAL || r == 0) return branch<op>(address & even);
      self.budget_before_la_ = budget;
      next<op>();
    }

    template <Op op, unsigned a, unsigned b>
    [[gnu::always_inline]] void branch_on_condition() {
      bool taken = op == Op::B || (op == Op::BZL && z == 0) || (op == Op::BCL && c != 0);
      if constexpr (op == Op::BB) taken = (get_byte<a>() & bit(b / 2)) != 0;
      if constexpr (op == Op::BCT) {
        constexpr Fullword count = span_of(a);
        constexpr Fullword one = 1U << shift_of(a);
        Fullword& whole = self.work.registers[a | 1];
        taken = (whole & (count - one)) != 0;
        if (taken) [[likely]] {
          whole -= one;
        } else {
          taken = (whole & one) == 0;
          set<a | 1>(whole ^ (taken ? count : one));
        }
      }
      if (taken) return branch_relative<op, b % 2 != 0>();
      next<op>();
    }
  };

  /// `a` and `b` are the operands that variant_of() picks out.
  template <Op op, unsigned a, unsigned b>
  static void execute(Interpreter& self, Byte* storage, std::uint64_t iar, std::int64_t budget,
                      Fullword c, Fullword z) {
    constexpr Format format = spec_of(op).format;
    Step step{self, storage, iar, budget, c, z};
    if constexpr (format != Format::ra) step.begin(2);

    if constexpr (format == Format::ra) {
      step.immediate_address<op, a>();
    } else if constexpr (format == Format::ri) {
      step.character<op, a>(step.operand_byte());
    } else if constexpr (format == Format::rr_character) {
      step.character<op, a>(step.get_byte<b>());
    } else if constexpr (op == Op::BALR) {
      const Address target = step.get<b>();
      if (a != 0) self.work.registers[a] = step.iar;
      if (b != 0) return step.branch<op>(target & even);
      step.next<op>();
    } else if constexpr (format == Format::rr) {
      step.whole_register<op, a, b>();
    } else if constexpr (format == Format::rs_fullword || format == Format::rs_halfword) {
      step.word<op, a, b>();
    } else if constexpr (format == Format::rs_character || format == Format::rsa) {
      step.stored_character<op, a, b>();
    } else {
      step.branch_on_condition<op, a, b>();
    }
  }

  template <Stop stop>
  EMU3745_HANDLER static void finish(Interpreter& self, Byte* /*storage*/, std::uint64_t iar,
                                     std::int64_t budget, Fullword c, Fullword z) {
    self.work.registers[0] = iar;
    self.work.latches = {.c = c != 0, .z = z == 0};
    self.budget_left_ = budget;
    self.stop_ = stop;
  }

  EMU3745_HANDLER static void finish_at_branch(Interpreter& self, Byte* storage, std::uint64_t iar,
                                               std::int64_t budget, Fullword c, Fullword z) {
    finish<Stop::cycles_spent>(self, storage, iar & self.branch_mask_, budget, c, z);
  }

  static constexpr unsigned a_values(Op op) { return spec_of(op).format == Format::rt ? 1 : 8; }
  static constexpr unsigned b_values(Op op) {
    switch (spec_of(op).format) {
      case Format::ri:
      case Format::ra: return 1;
      case Format::rt:
      case Format::rt_count: return 2;
      case Format::rt_bit: return 16;
      default: return 8;
    }
  }

  /// `a` is the first operand's register and byte; `b` is the second's, or a branch's bit number
  /// and direction.
  static unsigned variant_of(const Instruction& instruction) {
    const Format format = spec_of(instruction.op).format;
    const bool whole_r1 = format == Format::rr || format == Format::rs_fullword ||
                          format == Format::rs_halfword || format == Format::ra ||
                          format == Format::rt;
    const unsigned a = whole_r1 ? instruction.r1 : instruction.r1 - 1 + instruction.n1;
    unsigned b = instruction.r2;
    if (format == Format::rr_character) b = instruction.r2 - 1 + instruction.n2;
    if (format == Format::rt || format == Format::rt_count || format == Format::rt_bit) {
      b = 2 * instruction.m + (instruction.value < 0 ? 1 : 0);
    }
    return a * b_values(instruction.op) + b;
  }

  template <Op op, std::size_t... variant>
  static const Handler* variants(std::index_sequence<variant...> /*unused*/) {
    static constexpr std::array<Handler, sizeof...(variant)> all = {
        execute<op, variant / b_values(op), variant % b_values(op)>...};
    return all.data();
  }

  template <std::size_t... op>
  static std::vector<Handler> make_table(Model model, std::index_sequence<op...> /*unused*/) {
    const std::array by_op = {variants<static_cast<Op>(op)>(
        std::make_index_sequence<a_values(static_cast<Op>(op)) *
                                 b_values(static_cast<Op>(op))>())...};
    std::vector<Handler> table(1 << 16, finish<Stop::system_instruction>);
    for (Fullword code = 0; code < table.size(); ++code) {
      const Instruction instruction = decode(model, code);
      if (instruction.op >= Op::EXIT) continue;
      if (spec_of(instruction.op).format == Format::rsa && instruction.r2 == 0) continue;
      const std::array bytes = {high_byte(code), low_byte(code)};
      table[host_halfword(bytes.data())] =
          by_op[static_cast<std::size_t>(instruction.op)][variant_of(instruction)];
    }
    return table;
  }

  template <Model model>
  static const std::vector<Handler>& table() {
    static const std::vector<Handler> made =
        make_table(model, std::make_index_sequence<static_cast<std::size_t>(Op::EXIT)>());
    return made;
  }
};

Interpreter::Interpreter(const Architecture& architecture, Storage& storage)
    : model_(architecture.model),
      storage_(storage),
      bytes_(storage.bytes().data()),
      may_store_(storage.may_store().data()),
      register_mask_(architecture.register_mask),
      branch_mask_(architecture.branch_mask) {
  const std::vector<Handler>& table = architecture.model == Model::ibm3745
                                          ? Handlers::table<Model::ibm3745>()
                                          : Handlers::table<Model::ibm3705>();
  std::copy(table.begin(), table.end(), handlers_.begin());
}

Interpreter::Result Interpreter::run(std::uint64_t cycles) {
  if (!may_fetch()) return {stop_, fault_address_};
  const Result result = run_fetchable(std::min(cycles, most_cycles_));
  if (result.instructions != 0) work.lar = last_address();
  return result;
}

// A run is cut to as many cycles as cannot carry it out of the stretch that it may fetch from, and
// ends at any branch that would spoil that. So no instruction tests its own address.
bool Interpreter::set_bounds(Address iar) {
  most_cycles_ = 0;
  const Stretch& code = stretch_at(iar);
  const Address room = code.end - iar;
  const Op last = room == 2 ? decode(model_, halfword_at(iar)).op : Op::invalid;
  if (room == 0 || last == Op::BAL || last == Op::LA) {
    stop_ = Stop::fetch_fault;
    fault_address_ = code.end;
    return false;
  }
  // Half the room is left for branches.
  most_cycles_ = std::clamp<std::uint64_t>(room / (2 * most_bytes_a_cycle), 1, longest_run);
  const auto reach = static_cast<std::int32_t>(most_cycles_ * most_bytes_a_cycle);
  // A branch from beyond the reach of branches must end the run, so that its target is masked.
  lowest_target_ = iar + reach > branch_mask_ ? INT32_MAX : static_cast<std::int32_t>(code.begin);
  highest_target_ = static_cast<std::int32_t>(std::min(code.end, branch_mask_)) - reach;
  key_bit_ = 1U << work.user_key;
  return true;
}

const Interpreter::Stretch& Interpreter::stretch_at(Address address) {
  if (permissions_version_ != storage_.permissions_version()) [[unlikely]] {
    permissions_version_ = storage_.permissions_version();
    stretches_ = {};
    first_absent_ = stretch_around(storage_.may_load(), 0, 0).end;
  }
  Stretch& known = stretches_[work.user_key];
  if (address < known.begin || address >= known.end) [[unlikely]] {
    known = stretch_around(storage_.may_fetch(), work.user_key, address);
  }
  return known;
}

Interpreter::Stretch Interpreter::stretch_around(const Storage::Permissions& may, Byte key,
                                                 Address address) {
  const auto refused = [key](Byte keys) { return (keys >> key & 1) == 0; };
  const auto* const here = may.begin() + (address >> Storage::block_shift);
  if (refused(*here)) return {address, address};
  const auto address_of = [&may](const Byte* block) {
    return static_cast<Address>(block - may.begin()) << Storage::block_shift;
  };
  return {address_of(std::find_if(std::make_reverse_iterator(here), may.rend(), refused).base()),
          address_of(std::find_if(here, may.end(), refused))};
}

// Worked out at the end of a run, which spares each instruction a store.
Address Interpreter::last_address() const {
  const bool branched = (budget_left_ & count_mask) != first_branch_;
  const Address iar = work.registers[0];
  const Taken& last = branches[low_byte(next_branch - 1)];
  if (branched && (last.to & branch_mask_) == iar) return last.from;
  return iar - (budget_before_la_ - cost(Op::LA) == budget_left_ ? 4 : 2);
}

}  // namespace emu3745::ccu
