// How the 3705's CCU reaches an adapter: there is no IOH, and adapters are external registers.
#pragma once

#include <optional>

#include "core/bytes.hpp"

namespace emu3745 {

/// An adapter's bits of Input X'76' (level 1) and Input X'77' (levels 2 and 3).
struct AdapterRequests {
  static constexpr Halfword scanner_level2 = byte0_bit(1);
  /// `adapter` is 1 or 2.
  static constexpr Halfword channel_level1(int adapter) { return byte0_bit(adapter == 1 ? 5 : 6); }
  static constexpr Halfword channel_level3(int adapter) { return byte1_bit(adapter == 1 ? 4 : 2); }
  /// Of a type 1 adapter, or the selected type 4. Its level 1 request is adapter 1's.
  static constexpr Halfword data_status_level3 = byte1_bit(3);
  static constexpr Halfword initial_selection_level3 = byte1_bit(4);
  static constexpr Halfword any_type4_level1 = byte0_bit(0);
  static constexpr Halfword any_type4_level3 = byte1_bit(0);
  /// No request, but Input X'77' shows it. `place` is 0 to 3.
  static constexpr Halfword selected_type4(Byte place) { return place * byte1_bit(6); }

  Halfword level1 = 0;
  Halfword levels2_and_3 = 0;
};

/// Every adapter is offered every Input and Output from X'40' to X'6F'. One that no adapter takes
/// is an input/output check.
class RegisterAdapter {
 public:
  virtual ~RegisterAdapter() = default;

  virtual std::optional<Halfword> input(Byte address, Byte level) = 0;
  virtual bool output(Byte address, Halfword value) = 0;
  virtual AdapterRequests requests() const = 0;
};

}  // namespace emu3745
