// A 3705's type 1 adapter, or its type 4 adapters, which share one set of external registers.
#pragma once

#include "channel_adapter/auto_selection.hpp"
#include "channel_adapter/type4/adapter.hpp"
#include "core/register_adapter.hpp"

namespace emu3745::channel_adapter::type4 {

class AdapterGroup final : public RegisterAdapter {
 public:
  static constexpr int most_adapters = 4;

  /// There is one at least. The lowest is selected.
  explicit AdapterGroup(std::vector<Adapter*> adapters);

  std::optional<Halfword> input(Byte address, Byte level) override;
  bool output(Byte address, Halfword value) override;
  AdapterRequests requests() const override;

  const std::vector<Adapter*>& adapters() const { return adapters_; }
  /// Resets every adapter, and leaves only `loading` on line, and selected. It may be null.
  void reset_for_load(Adapter* loading);

  void describe(Fields& fields);

 private:
  Adapter* at(Byte place) const;
  Byte lowest_place() const;
  bool control(Halfword value);

  std::vector<Adapter*> adapters_;
  Byte selected_;
  Turns next_turn_{};
};

}  // namespace emu3745::channel_adapter::type4
