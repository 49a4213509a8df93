#include "channel_adapter/type4/adapter_group.hpp"

#include <algorithm>

namespace emu3745::channel_adapter::type4 {

AdapterGroup::AdapterGroup(std::vector<Adapter*> adapters)
    : adapters_(std::move(adapters)), selected_(lowest_place()) {}

Byte AdapterGroup::lowest_place() const {
  return (*std::ranges::min_element(adapters_, {}, &Adapter::place))->place();
}

Adapter* AdapterGroup::at(Byte place) const {
  const auto found = std::ranges::find(adapters_, place, &Adapter::place);
  return found == adapters_.end() ? nullptr : *found;
}

void AdapterGroup::reset_for_load(Adapter* loading) {
  for (Adapter* adapter : adapters_) adapter->reset(adapter == loading);
  selected_ = loading != nullptr ? loading->place() : lowest_place();
  next_turn_ = {};
}

std::optional<Halfword> AdapterGroup::input(Byte address, Byte /*level*/) {
  Adapter* adapter = at(selected_);
  return adapter != nullptr ? adapter->input(static_cast<External>(address)) : std::nullopt;
}

bool AdapterGroup::output(Byte address, Halfword value) {
  const auto name = static_cast<External>(address);
  if (name == External::control && adapters_.front()->is_type4()) return control(value);
  Adapter* adapter = at(selected_);
  return adapter != nullptr && adapter->output(name, value);
}

// An empty place may be selected: IBM's programs try all four for a level 1 request.
bool AdapterGroup::control(Halfword value) {
  if (value == 0) {
    std::array<channel_adapter::Adapter*, most_adapters> places{};
    for (Adapter* adapter : adapters_) places[adapter->place()] = &adapter->core();
    selected_ = next_to_serve(places, next_turn_).value_or(selected_);
    return true;
  }
  const Byte named = high_byte(value & out67::place);
  if ((value & out67::select) != 0) selected_ = named;
  Adapter* adapter = at((value & out67::select_once) != 0 ? named : selected_);
  if (adapter != nullptr) adapter->output(External::control, value);
  return true;
}

AdapterRequests AdapterGroup::requests() const {
  using Bits = AdapterRequests;
  Bits all{.levels2_and_3 = Bits::selected_type4(selected_)};
  for (const Adapter* adapter : adapters_) {
    const bool level1 = adapter->requests_level1();
    const bool selection = adapter->has_selection_request();
    const bool data_status = adapter->has_data_status_request();
    if (adapter->is_type4()) {
      if (level1) all.level1 |= Bits::any_type4_level1;
      if (selection || data_status) all.levels2_and_3 |= Bits::any_type4_level3;
    }
    if (adapter->place() != selected_) continue;
    if (level1) all.level1 |= Bits::channel_level1(1);
    if (selection) all.levels2_and_3 |= Bits::initial_selection_level3;
    if (data_status) all.levels2_and_3 |= Bits::data_status_level3;
  }
  return all;
}

void AdapterGroup::describe(Fields& fields) {
  fields.bounded("selected", selected_, most_adapters - 1)("next_turn", next_turn_);
}

}  // namespace emu3745::channel_adapter::type4
