// The channel adapters of one IOC bus, which share one IOH address: selection, auto-selection and
// the broadcast registers (Chapter 4, Section 3).
#pragma once

#include "channel_adapter/adapter.hpp"
#include "channel_adapter/auto_selection.hpp"

namespace emu3745::channel_adapter {

class AdapterGroup final : public IohDevice {
 public:
  static constexpr Byte ioh_adapter_address = 0b0001;

  explicit AdapterGroup(IocBus& bus) { bus.attach(*this); }

  /// Also rebuilds both chains.
  void install(Adapter& adapter);
  std::optional<IohReply> ioh(IohAddress address, Halfword data) override;
  /// What an input would give, but without auto-selection. Nothing if no adapter would answer.
  std::optional<Halfword> peek(Register name) const;

  /// Links every installed adapter into both chains, as the MOSS does at each IPL.
  void build_chains();
  /// Turns auto-selection off, and selects `adapter` if it is on this bus.
  void reset(const Adapter* adapter);

  void describe(Fields& fields);

 private:
  static constexpr Byte slots = 8;

  Adapter* selected() const { return selected_ < slots ? adapters_[selected_] : nullptr; }
  Halfword gather(Register name) const;
  void auto_select();
  bool output(Register name, Halfword value);
  bool control(Halfword value);

  std::array<Adapter*, slots> adapters_{};
  Byte selected_ = slots;
  bool auto_selection_ = false;
  bool auto_selection_complete_ = false;
  Turns next_turn_{};
};

}  // namespace emu3745::channel_adapter
