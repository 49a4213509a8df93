#include "app/demo/linked_machines.hpp"

#include <algorithm>

namespace emu3745::app::demo {

bool run_together(const std::vector<machine::Machine*>& machines, const std::function<bool()>& done,
                  Duration limit) {
  constexpr Duration turn = 50us;
  const machine::Machine& first = *machines.front();
  const Time end = first.now() + limit;
  while (!done()) {
    if (first.now() >= end) return false;
    Time next = end;
    for (const machine::Machine* each : machines) next = std::min(next, each->next_activity());
    for (machine::Machine* each : machines) each->scheduler().advance_to(next);
    for (machine::Machine* each : machines) each->run_until(std::max(next + turn, each->now()));
  }
  return true;
}

void TrunkCable::set_cut(bool cut) {
  for (End* end : {&one_, &other_}) {
    end->cut = cut;
    end->set_carrier(!cut);
  }
}

void TrunkCable::End::on_frame(Frame&& frame) {
  if (!cut) far.post(std::move(frame));
}

}  // namespace emu3745::app::demo
