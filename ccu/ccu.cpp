#include "ccu/ccu.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "ccu/levels.hpp"
#include "core/error.hpp"

namespace emu3745::ccu {
namespace {

constexpr Levels maskable_levels = level_bit(2) | level_bit(3) | level_bit(4) | level_bit(5);

bool is_branch(const Instruction& instruction) {
  const Op op = instruction.op;
  return op == Op::B || op == Op::BZL || op == Op::BCL || op == Op::BCT || op == Op::BB ||
         op == Op::BALR || op == Op::BAL || ((op == Op::LA || op == Op::LR) && instruction.r1 == 0);
}

}  // namespace

std::string_view name_of(ProgramCheck check) {
  switch (check) {
    case ProgramCheck::invalid_operation: return "invalid operation";
    case ProgramCheck::level5_io: return "level 5 I/O error";
    case ProgramCheck::fetch_address_exception: return "address exception on instruction fetch";
    case ProgramCheck::fetch_protection: return "storage protect exception on instruction fetch";
    case ProgramCheck::data_address_exception: return "address exception on program execution";
    case ProgramCheck::data_protection: return "storage protect exception on program execution";
  }
  return "program check";
}

void Latches::describe(Fields& fields) { fields("c", c)("z", z); }

Ccu::Ccu(const Architecture& architecture, Scheduler& scheduler, Tracer& tracer, Storage& storage)
    : architecture_(architecture),
      scheduler_(scheduler),
      tracer_(tracer),
      storage_(storage),
      decoded_(by_first_halfword(architecture.model)),
      specs_(instruction_set(architecture.model)),
      general_register_count_(std::ranges::max(architecture.register_group) + registers_in_group),
      interpreter_(std::make_unique<Interpreter>(architecture, storage)) {
  architecture_.cycle_time = std::max(architecture_.cycle_time, Duration(1));
  state_.masked = maskable_levels;
}

Ccu::~Ccu() = default;

void Ccu::reset() {
  const bool was_hardstopped = state_.hardstop;
  state_ = {.masked = maskable_levels,
            .instructions = state_.instructions,
            .busy_cycles = state_.busy_cycles};
  if (was_hardstopped) hardstop_changed(false);
}

void Ccu::start(Address address) {
  const Level before = std::exchange(state_.level, 1);
  state_.entered |= level_bit(1);
  set_general_register(0, address);
  note_level_change(before);
  resume();
}

void Ccu::stop() { state_.stopped = true; }

void Ccu::resume() {
  state_.stopped = false;
  state_.hardstop_cause.clear();
  if (std::exchange(state_.hardstop, false)) hardstop_changed(false);
}

void Ccu::hardstop(std::string cause) {
  if (std::exchange(state_.hardstop, true)) return;
  state_.hardstop_cause = std::move(cause);
  hardstop_changed(true);
  if (!in_run_) report_hardstop();
}

void Ccu::report_hardstop() {
  tracer_.notice("CCU", fmt::format("hardstop: {} (level {}, IAR {:06X}, LAR {:06X})",
                                    state_.hardstop_cause, state_.level, iar(), state_.lar));
  if (on_hardstop_) on_hardstop_();
}

Ccu::Activity Ccu::activity() const {
  if (state_.hardstop) return Activity::hardstop;
  if (state_.stopped) return Activity::stopped;
  return level_to_run(requests()) == no_level ? Activity::wait : Activity::running;
}

void Ccu::run(Time until, std::uint64_t instruction_limit) {
  if (state_.hardstop) return;
  in_run_ = true;
  run_levels(until, instruction_limit);
  in_run_ = false;
  if (state_.hardstop) report_hardstop();
}

void Ccu::run_levels(Time until, std::uint64_t instruction_limit) {
  while (!state_.stopped && !state_.hardstop && state_.instructions < instruction_limit) {
    const Duration left = std::min(until, scheduler_.next_due()) - scheduler_.now();
    if (left <= Duration{}) return;
    const Level level = level_to_run(requests());
    if (level == no_level) return;
    if (!goes_on(level)) switch_to(level);
    if (watching || monitor_) [[unlikely]] {
      if (!run_watched()) return;
      continue;
    }
    // Every instruction takes a cycle at least, so this cannot pass the instruction limit.
    const std::uint64_t most =
        std::min(instruction_limit - state_.instructions, Interpreter::longest_run);
    // Division is slow, and the next event is mostly far off.
    const bool far_off = left >= most * architecture_.cycle_time;
    run_for(far_off ? most : (left - Duration(1)) / architecture_.cycle_time + 1);
  }
}

void Ccu::trace_interrupt(Level level, Level interrupted) {
  const Address at =
      interrupted == no_level ? 0 : local_store(architecture_.register_group[interrupted]);
  tracer_.emit(trace::Interrupt{level, {interrupted, at}, request_names(level)});
}

void Ccu::interpret(std::uint64_t cycles) {
  load_bases();
  load_level();
  interpreter_->work.lar = state_.lar;
  const Interpreter::Result result = interpreter_->run(cycles);
  store_level();
  state_.lar = interpreter_->work.lar;
  spend(result.cycles, result.instructions);
  follow_run();
}

void Ccu::follow_run() {
  const auto protection = [this] {
    return storage_.fault_at(interpreter_->fault_address()) == StorageFault::protection;
  };
  switch (interpreter_->stop()) {
    case Interpreter::Stop::cycles_spent: return;
    case Interpreter::Stop::system_instruction: return execute_system_instruction();
    case Interpreter::Stop::fetch_fault:
      spend(1, 0);
      return raise_program_check(protection() ? ProgramCheck::fetch_protection
                                              : ProgramCheck::fetch_address_exception);
    case Interpreter::Stop::data_fault:
      return raise_program_check(protection() ? ProgramCheck::data_protection
                                              : ProgramCheck::data_address_exception);
  }
}

// An instruction that is refused leaves the LAR at the one before it (Input X'74').
void Ccu::execute_system_instruction() {
  const Address address = iar();
  const ByteView bytes = storage_.bytes();
  Instruction instruction = decoded_[get_halfword(bytes, address)];
  const auto refuse = [this](ProgramCheck check) {
    spend(1, 0);
    raise_program_check(check);
  };
  Fullword& next = state_.local_store[architecture_.register_group[state_.level]];
  if (instruction.op == Op::IOHI) {
    const Address second = address + 2;
    if ((storage_.may_fetch()[second >> Storage::block_shift] >> user_key(state_.level) & 1) == 0) {
      return refuse(storage_.fault_at(second) == StorageFault::protection
                        ? ProgramCheck::fetch_protection
                        : ProgramCheck::fetch_address_exception);
    }
    instruction.value = get_halfword(bytes, second);
    next += 2;
  }
  next += 2;
  const Address following = next;

  const Op op = instruction.op;
  const bool external = op == Op::IN || op == Op::OUT;
  const bool adapter = op == Op::IOHI || op == Op::IOH;
  if (!external && !adapter && op != Op::EXIT) return refuse(ProgramCheck::invalid_operation);
  if (op != Op::EXIT && state_.level == background_level) return refuse(ProgramCheck::level5_io);
  if (op == Op::IOH && instruction.r1 == 0) return refuse(ProgramCheck::invalid_operation);

  spend(specs_[static_cast<std::size_t>(op)].cycles, 0);
  tracer_.issuer = {state_.level, address};
  const Byte old_key = user_key(state_.level);
  bool valid = true;
  if (external) {
    valid = external_register_io(instruction);
  } else if (adapter) {
    adapter_io(instruction, &next, state_.latches[state_.level - 1]);
  } else {
    exit_level();
  }
  tracer_.issuer = {};
  if (!valid) return raise_program_check(ProgramCheck::invalid_operation);
  ++state_.instructions;
  state_.lar = address;
  if (next != following) note_branch(no_level);

  // The branch that must follow a change of the level's own key was fetched under the old one
  // ("Storage Protection", note 3).
  const Byte new_key = user_key(state_.level);
  if (op != Op::OUT || new_key == old_key || iar() + 2 > bytes.size()) return;
  if (!is_branch(decoded_[get_halfword(bytes, iar())])) return;
  set_user_key(state_.level, old_key);
  interpret(1);
  set_user_key(state_.level, new_key);
}

bool Ccu::external_register_io(const Instruction& instruction) {
  const auto address = static_cast<Byte>(instruction.value);
  const bool general = address < general_register_count();
  if (instruction.op == Op::OUT) {
    const Fullword value = general_register(instruction.r1);
    if (!general) return output(address, value);
    set_local_store(address, value);
    return true;
  }
  const std::optional<Fullword> value = general ? local_store(address) : input(address);
  if (value) set_general_register(instruction.r1, *value);
  return value.has_value();
}

void Ccu::raise_program_check(ProgramCheck check) {
  program_check(check);
  if (state_.level == 1) hardstop(fmt::format("{} in level 1", name_of(check)));
}

void Ccu::set_local_store(Byte address, Fullword value) {
  state_.local_store[address] = value & architecture_.register_mask;
  // Setting the active level's IAR is a branch.
  if (address == architecture_.register_group[state_.level]) {
    state_.local_store[address] &= architecture_.branch_mask & ~Address{1};
  }
}

Fullword Ccu::general_register(Byte number) const {
  return local_store(architecture_.register_group[state_.level] + number);
}

void Ccu::set_general_register(Byte number, Fullword value) {
  set_local_store(architecture_.register_group[state_.level] + number, value);
}

Halfword Ccu::last_halfword() const { return interpreter_->last_halfword; }

void Ccu::describe(Fields& fields) {
  for (Fullword& value : state_.local_store) fields.bounded("", value, address_mask);
  for (Byte& key : state_.user_key) fields.bounded("user_key", key, Storage::key_count - 1);
  fields("latches", state_.latches)("masked", state_.masked)("entered", state_.entered);
  fields.bounded("level", state_.level, background_level);
  fields.bounded("interrupted_by_level1", state_.interrupted_by_level1, background_level);
  if (fields.loading() && (state_.level == no_level || (state_.entered & ~all_levels) != 0)) {
    throw Error("the CCU's program levels are invalid");
  }
  fields("stopped", state_.stopped)("hardstop", state_.hardstop);
  fields("hardstop_cause", state_.hardstop_cause).bounded("lar", state_.lar, address_mask);
  fields("last_halfword", interpreter_->last_halfword);
  fields("instructions", state_.instructions)("busy_cycles", state_.busy_cycles);
}

}  // namespace emu3745::ccu
