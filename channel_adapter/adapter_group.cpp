#include "channel_adapter/adapter_group.hpp"

#include <algorithm>

namespace emu3745::channel_adapter {
namespace {

// By selection code. Input X'7' has no bit for interface B of two adapters.
struct ScatteredBits {
  Halfword enabled_a;
  Halfword enabled_b;
  Halfword level1;
};
constexpr std::array<ScatteredBits, 8> scattered{{
    {byte1_bit(0), byte1_bit(1), byte1_bit(0)},
    {byte1_bit(2), byte1_bit(3), byte1_bit(2)},
    {byte1_bit(4), byte1_bit(5), byte1_bit(4)},
    {byte1_bit(6), byte1_bit(7), byte1_bit(6)},
    {byte0_bit(0), byte0_bit(3), byte0_bit(0)},
    {byte0_bit(2), byte0_bit(2), byte0_bit(2)},
    {byte0_bit(1), byte0_bit(4), byte0_bit(1)},
    {byte0_bit(7), byte0_bit(7), byte0_bit(7)},
}};

bool is_broadcast_input(Register name) {
  return name == Register::control || name == Register::auto_select_check ||
         name == Register::level1_requests || name == Register::level3_requests;
}

/// What one adapter adds to a broadcast input, selected or not.
Halfword share_of(const Adapter& adapter, Register name) {
  const Byte code = code_of(adapter.options().number);
  const bool chained = adapter.in_auto_select_chain();
  switch (name) {
    case Register::control:
      return (adapter.enabled(0) ? scattered[code].enabled_a : 0) |
             (adapter.enabled(1) ? scattered[code].enabled_b : 0);
    case Register::auto_select_check:
      return (chained ? byte0_bit(code) : 0) |
             (adapter.auto_selection_failed() ? byte1_bit(code) : 0);
    case Register::level1_requests:
      return adapter.requests_level1() ? scattered[code].level1 | in_e::any_level1 : 0;
    default:
      return in_f::type_6_or_7 | (adapter.requests_level3() && !chained ? byte1_bit(code) : 0);
  }
}

}  // namespace

void AdapterGroup::install(Adapter& adapter) {
  adapters_[code_of(adapter.options().number)] = &adapter;
  build_chains();
}

void AdapterGroup::build_chains() {
  const auto installed = [this](int code) {
    return code >= 0 && code < slots && adapters_[code] != nullptr;
  };
  for (int code = 0; code < slots; ++code) {
    if (!installed(code)) continue;
    const auto here = adapters_.begin() + code;
    const bool first = std::count(adapters_.begin(), here, nullptr) == code;
    const bool last = std::count(here + 1, adapters_.end(), nullptr) == slots - code - 1;
    const Byte links = chain::member | (installed(code - 1) ? chain::previous : 0) |
                       (installed(code + 1) || last ? chain::next : 0);
    (*here)->set_chains(links | (last ? chain::end : 0), links | (first ? chain::end : 0));
  }
}

void AdapterGroup::reset(const Adapter* adapter) {
  const auto found = std::ranges::find(adapters_, adapter);
  selected_ = adapter == nullptr ? slots : found - adapters_.begin();
  auto_selection_ = auto_selection_complete_ = false;
  next_turn_ = {};
}

std::optional<IohReply> AdapterGroup::ioh(IohAddress address, Halfword data) {
  if (address.adapter() != ioh_adapter_address || address.group() != 0 || address.from_moss() ||
      std::ranges::count(adapters_, nullptr) == slots) {
    return std::nullopt;
  }
  const auto name = static_cast<Register>(address.operation());
  if (address.input()) {
    if (name == Register::level3_requests) auto_select();
    if (const std::optional<Halfword> value = peek(name)) return IohReply{*value};
  } else if (name == Register::control ? control(data) : output(name, data)) {
    return IohReply{data};
  }
  // The CCU times out and raises Halt, which every adapter remembers.
  for (Adapter* adapter : adapters_) {
    if (adapter != nullptr) adapter->remember_pio_halt();
  }
  return std::nullopt;
}

std::optional<Halfword> AdapterGroup::peek(Register name) const {
  if (is_broadcast_input(name)) return gather(name);
  if (selected() == nullptr) return std::nullopt;
  return selected()->input(name);
}

Halfword AdapterGroup::gather(Register name) const {
  Halfword value = 0;
  for (const Adapter* adapter : adapters_) {
    if (adapter != nullptr) value |= share_of(*adapter, name);
  }
  if (selected() == nullptr) return value;
  if (name == Register::level1_requests || name == Register::level3_requests) {
    value |= selected_ << out7::code_shift;
  }
  return value | selected()->input(name);
}

void AdapterGroup::auto_select() {
  if (!auto_selection_ || auto_selection_complete_) return;
  for (Adapter* adapter : adapters_) {
    if (adapter != nullptr) adapter->take_part_in_auto_selection();
  }
  if (const std::optional<Byte> code = next_to_serve(adapters_, next_turn_)) {
    selected_ = *code;
    auto_selection_complete_ = true;
  }
}

bool AdapterGroup::output(Register name, Halfword value) {
  Adapter* adapter = selected();
  if (adapter == nullptr || adapter->miss_ioh()) return false;
  // The conditions under "Input X'F'"
  constexpr Halfword resets = out2::reset_selection | out2::reset_data_status;
  constexpr Halfword requested = in2::program_requested | in2::suppress_out_monitor;
  const bool serviced = name == Register::selection_control || name == Register::esc_test_io ||
                        (name == Register::data_status_control &&
                         ((value & resets) != 0 || (adapter->input(name) & requested) != 0));
  adapter->output(name, value);
  if (serviced) auto_selection_complete_ = false;
  return true;
}

bool AdapterGroup::control(Halfword value) {
  const auto has = [value](Halfword bits) { return (value & bits) != 0; };
  const bool addressed = has(out7::select | out7::select_once);
  const Byte code = (value >> out7::code_shift) % slots;
  Adapter* adapter = addressed ? adapters_[code] : selected();
  if (adapter == nullptr && (addressed || has(out7::for_one_adapter))) return false;

  if (has(out7::select)) selected_ = code;
  if (has(out7::enable_auto_selection)) auto_selection_ = true;
  if (has(out7::disable_auto_selection)) auto_selection_ = auto_selection_complete_ = false;
  if (has(out7::reset_system_reset | out7::reset_adapter)) auto_selection_complete_ = false;
  if (adapter != nullptr) adapter->output(Register::control, value);
  return true;
}

void AdapterGroup::describe(Fields& fields) {
  fields.bounded("selected", selected_, slots)("auto_selection", auto_selection_);
  fields("auto_selection_complete", auto_selection_complete_)("next_turn", next_turn_);
}

}  // namespace emu3745::channel_adapter
