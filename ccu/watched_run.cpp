// The CCU one instruction at a time, for the debugger, the address compare and the branch trace.
#include "ccu/levels.hpp"

namespace emu3745::ccu {

Step Ccu::next_step() const {
  Step step{state_.level, iar()};
  if (!storage_.contains(step.address, 2)) return step;
  const Instruction& next = decoded_[get_halfword(storage_.bytes(), iar())];
  const auto operand = [&](Byte length, Byte fixed_base, bool stored) {
    const Address base = next.r2 == 0 ? local_store(fixed_base) : general_register(next.r2);
    const Address address = base + next.value;
    step.operand = {length == 1 ? address : address & ~Address{1}, length, stored};
  };
  const Op op = next.op;
  if (op == Op::L || op == Op::ST) operand(4, fullword_base, op == Op::ST);
  if (op == Op::LH || op == Op::STH) operand(2, halfword_base, op == Op::STH);
  if (op == Op::IC || op == Op::STC) operand(1, byte_base, op == Op::STC);
  if ((op == Op::ICT || op == Op::STCT) && next.r2 != 0) operand(1, byte_base, op == Op::STCT);
  return step;
}

bool Ccu::run_watched() {
  const Step step = next_step();
  if (monitor_ && !monitor_(step)) return false;
  const Byte first = interpreter_->next_branch;
  const std::uint64_t before = state_.instructions;
  interpret(1);
  for (const Branch& branch : last_branches(static_cast<Byte>(interpreter_->next_branch - first))) {
    branched(branch);
  }
  if (state_.instructions != before) executed(step);
  return true;
}

// Only a change of level names the level it came from, so the levels are found from the newest
// back.
std::vector<Branch> Ccu::last_branches(std::size_t most) const {
  std::vector<Branch> branches;
  Level level = state_.level;
  Byte index = interpreter_->next_branch;
  while (branches.size() < std::min(most, interpreter_->branches.size())) {
    const Interpreter::Taken taken = interpreter_->branches[--index];
    if (taken.from == Interpreter::Taken::none) break;
    const auto named = static_cast<Level>(taken.from >> Interpreter::level_shift);
    branches.push_back({named == no_level ? level : named, taken.from & address_mask, level,
                        taken.to & architecture_.branch_mask});
    level = branches.back().from_level;
  }
  return {branches.rbegin(), branches.rend()};
}

}  // namespace emu3745::ccu
