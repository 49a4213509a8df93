// Runs on through a program's usual system instructions and its changes of level. Only this folder
// includes it.
#pragma once

#include <algorithm>

#include "ccu/instruction_table.hpp"
#include "ccu/levels.hpp"

namespace emu3745::ccu {

/// The external registers of a model that Runner may use itself.
struct UsualRegisters {
  std::array<bool, Ccu::external_registers> input{};
  std::array<bool, Ccu::external_registers> output{};
};

/// Does what repeated calls of Ccu::interpret() would, but leaves the active level's registers and
/// latches in the interpreter until the level changes, and calls the model directly. So a usual
/// register is one that is valid and has nothing to do with those, the LAR, the bases or the keys.
/// Any other system instruction is left to Ccu::execute_system_instruction(), and ends the run.
///
/// The model's wired_levels() are those that its adapters ask for, which are looked at again only
/// after an instruction that goes out to them; requests_with() adds the CCU's own.
template <class Model>
class Runner {
 public:
  Runner(Model& model, const UsualRegisters& usual, std::uint64_t cycles)
      : model_(model),
        ccu_(model),
        interpreter_(*ccu_.interpreter_),
        usual_(usual),
        left_(static_cast<std::int64_t>(cycles)),
        due_(ccu_.scheduler_.next_due()),
        wired_(model.wired_levels()),
        requested_(model.requests_with(wired_)) {}

  [[gnu::always_inline]] void run() {
    ccu_.load_bases();
    for (;;) {
      ccu_.load_level();
      if (!interpreter_.may_fetch()) [[unlikely]]
        return ccu_.follow_run();
      left_ = std::min<std::int64_t>(left_, interpreter_.most_cycles());
      const Level next = run_level();
      if (next == no_level) return;
      ccu_.switch_to(next);
    }
  }

 private:
  /// Gives the level to go on with, if the run is not over.
  [[gnu::always_inline]] Level run_level() {
    for (;;) {
      Interpreter::Result before{Interpreter::Stop::system_instruction};
      const Instruction* next = &next_instruction();
      if (next->op < Op::EXIT) {
        before = interpreter_.run_fetchable(left_);
        if (before.stop != Interpreter::Stop::system_instruction) return hand_over(before);
        next = &next_instruction();
      }
      if (!execute(*next, before)) [[unlikely]]
        return hand_over(before);
      const Level level = left_ <= 0 ? no_level : ccu_.level_to_run(requested_);
      if (ccu_.goes_on(level)) continue;
      ccu_.store_level();
      return level;
    }
  }

  [[gnu::always_inline]] const Instruction& next_instruction() const {
    return ccu_.decoded_[interpreter_.halfword_at(interpreter_.work.registers[0])];
  }

  [[gnu::always_inline]] Level hand_over(const Interpreter::Result& run) {
    if (run.instructions != 0) ccu_.state_.lar = interpreter_.last_address();
    ccu_.store_level();
    ccu_.spend(run.cycles, run.instructions);
    if (run.stop == Interpreter::Stop::system_instruction) {
      ccu_.execute_system_instruction();
    } else {
      ccu_.follow_run();
    }
    return no_level;
  }

  /// False, with nothing changed, for an unusual instruction. `before` is the run that led to it.
  [[gnu::always_inline]] bool execute(const Instruction& instruction,
                                      const Interpreter::Result& before) {
    Fullword* const registers = interpreter_.work.registers.data();
    const Address address = registers[0];
    const Level level = ccu_.state_.level;
    const auto begin = [&](Op op) __attribute__((always_inline)) {
      const InstructionSpec& spec = table_3745[static_cast<std::size_t>(op)];
      registers[0] = address + spec.length();
      left_ -= static_cast<std::int64_t>(before.cycles + spec.cycles);
      ccu_.spend(before.cycles + spec.cycles, before.instructions + 1);
      ccu_.state_.lar = address;
    };

    if (instruction.op == Op::EXIT) {
      begin(Op::EXIT);
      if (level == background_level) {
        model_.supervisor_call();
        requested_ |= level_bit(4);
      } else {
        ccu_.exit_level();
      }
      return true;
    }
    if (level == background_level) return false;

    const auto external = static_cast<Byte>(instruction.value);
    const Byte r1 = instruction.r1;
    Latches& latches = interpreter_.work.latches;
    if (instruction.op == Op::OUT && usual_.output[external]) {
      begin(Op::OUT);
      const Fullword value = registers[r1];
      if (Model::output_goes_out(external, value)) {
        go_out([&] { model_.output(external, value); });
      } else {
        model_.usual_output(external, value);
        requested_ = model_.requests_with(wired_);
      }
    } else if (instruction.op == Op::OUT && is_another_levels(external)) {
      begin(Op::OUT);
      ccu_.set_local_store(external, registers[r1]);
    } else if (r1 == 0) {
      return false;
    } else if (instruction.op == Op::IN && usual_.input[external]) {
      begin(Op::IN);
      const auto input = [&] {
        registers[r1] = model_.usual_input(external) & ccu_.architecture_.register_mask;
      };
      Model::input_goes_out(external) ? go_out(input) : input();
    } else if (instruction.op == Op::IN && is_another_levels(external)) {
      begin(Op::IN);
      registers[r1] = ccu_.local_store(external) & ccu_.architecture_.register_mask;
    } else if (instruction.op == Op::IOH) {
      begin(Op::IOH);
      go_out([&] { model_.adapter_io(instruction, registers, latches); });
    } else if (instruction.op == Op::IOHI && (address + 2) % Storage::block_size != 0) {
      Instruction whole = instruction;
      whole.value = interpreter_.halfword_at(address + 2);
      begin(Op::IOHI);
      go_out([&] { model_.adapter_io(whole, registers, latches); });
    } else {
      return false;
    }
    return true;
  }

  [[gnu::always_inline]] bool is_another_levels(Byte external) const {
    const Byte own = ccu_.architecture_.register_group[ccu_.state_.level];
    return external < ccu_.general_register_count() &&
           external / registers_in_group != own / registers_in_group;
  }

  /// For what goes out of the CCU, to an adapter or a timer, and may change any request.
  template <class Action>
  [[gnu::always_inline]] void go_out(const Action& action) {
    ccu_.tracer_.issuer = {ccu_.state_.level, ccu_.state_.lar};
    action();
    ccu_.tracer_.issuer = {};
    wired_ = model_.wired_levels();
    requested_ = model_.requests_with(wired_);
    if (ccu_.state_.stopped || ccu_.state_.hardstop) left_ = 0;
    const Time due = ccu_.scheduler_.next_due();
    if (due >= due_) return;
    due_ = due;
    const Duration time = due - ccu_.scheduler_.now();
    left_ = std::min<std::int64_t>(
        left_, time <= Duration{} ? 0 : (time - Duration(1)) / ccu_.architecture_.cycle_time + 1);
  }

  Model& model_;
  Ccu& ccu_;
  Interpreter& interpreter_;
  const UsualRegisters& usual_;
  std::int64_t left_;  ///< An instruction may begin while there are cycles left
  Time due_;
  Levels wired_;
  Levels requested_;
};

}  // namespace emu3745::ccu
