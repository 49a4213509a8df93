// The steps between the interpreter's runs, which a control program makes so often that they are
// inlined. Only this folder includes it.
#pragma once

#include <bit>
#include <utility>

#include "ccu/interpreter.hpp"

namespace emu3745::ccu {

inline constexpr std::size_t registers_in_group = 8;

// A level that has been entered runs to its EXIT even if it is masked meanwhile.
[[gnu::always_inline]] inline Level Ccu::level_to_run(Levels requested) const {
  const Levels ready =
      state_.entered | ((requested | level_bit(background_level)) & ~state_.masked);
  return ready == 0 ? no_level : static_cast<Level>(std::countr_zero(ready));
}

[[gnu::always_inline]] inline bool Ccu::goes_on(Level level) const {
  return level == state_.level && (state_.entered & level_bit(level)) != 0;
}

[[gnu::always_inline]] inline void Ccu::switch_to(Level level) {
  const Level before = std::exchange(state_.level, level);
  if (level == background_level || (state_.entered & level_bit(level)) != 0) {
    if (level != before) note_level_change(before);
    return;
  }

  if (level == 1 || tracer_.wants<trace::Interrupt>()) [[unlikely]] {
    // After an EXIT, what is interrupted is the level that would have gone on.
    Level interrupted = state_.entered == 0 ? background_level : std::countr_zero(state_.entered);
    if (interrupted == background_level && (state_.masked & level_bit(interrupted)) != 0) {
      interrupted = no_level;
    }
    if (level == 1) state_.interrupted_by_level1 = interrupted;
    if (tracer_.wants<trace::Interrupt>()) trace_interrupt(level, interrupted);
  }
  state_.entered |= level_bit(level);
  const Address start = level == 1 ? enter(level) : Ccu::enter(level);
  state_.local_store[architecture_.register_group[level]] =
      start & architecture_.branch_mask & ~Address{1};
  note_level_change(before);
}

[[gnu::always_inline]] inline void Ccu::exit_level() {
  const Level level = state_.level;
  if (level == background_level) return supervisor_call();
  state_.entered &= ~level_bit(level);
  state_.user_key[level] = 0;
}

[[gnu::always_inline]] inline void Ccu::load_bases() {
  Interpreter::Work& work = interpreter_->work;
  work.byte_base = local_store(byte_base);
  work.halfword_base = local_store(halfword_base);
  work.fullword_base = local_store(fullword_base);
}

[[gnu::always_inline]] inline void Ccu::load_level() {
  Interpreter::Work& work = interpreter_->work;
  const Level level = state_.level;
  const Fullword* const group = &state_.local_store[architecture_.register_group[level]];
  // The IAR goes by itself: it may just have been stored, and a wider load would wait for that.
  Fullword iar = group[0];
  keep_in_place(iar);
  work.registers[0] = iar;
  std::memcpy(&work.registers[1], &group[1], (registers_in_group - 1) * sizeof(Fullword));
  work.latches = state_.latches[level - 1];
  work.user_key = state_.user_key[level];
}

[[gnu::always_inline]] inline void Ccu::store_level() {
  const Interpreter::Work& work = interpreter_->work;
  const Level level = state_.level;
  std::memcpy(&state_.local_store[architecture_.register_group[level]], work.registers.data(),
              sizeof work.registers);
  state_.latches[level - 1] = work.latches;
}

[[gnu::always_inline]] inline void Ccu::spend(std::uint64_t cycles, std::uint64_t instructions) {
  state_.busy_cycles += cycles;
  level_cycles_[state_.level] += cycles;
  keep_in_place(instructions);
  state_.instructions += instructions;
  const Time now = scheduler_.now();
  const Time then = now + static_cast<std::int64_t>(cycles) * architecture_.cycle_time;
  if (then > now) scheduler_.advance_to(then);
}

[[gnu::always_inline]] inline void Ccu::note_level_change(Level from_level) {
  note_branch(from_level);
  if (watching) [[unlikely]]
    branched({from_level, state_.lar, state_.level, iar()});
}

[[gnu::always_inline]] inline void Ccu::note_branch(Level from_level) {
  Interpreter& interpreter = *interpreter_;
  const Byte place = interpreter.next_branch;
  Fullword to = iar();
  interpreter.branches[place].from = Fullword{from_level} << Interpreter::level_shift | state_.lar;
  keep_in_place(to);
  interpreter.branches[place].to = to;
  interpreter.next_branch = place + 1;
}

}  // namespace emu3745::ccu
