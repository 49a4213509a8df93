// The external registers of the 3705's channel adapter types 1 and 4, and the bits that are not
// where the type 6 has them (docs/3705-adapters.md).
#pragma once

#include "core/bytes.hpp"

namespace emu3745::channel_adapter::type4 {

enum class External : Byte {
  selection_control = 0x60,
  address_and_command = 0x61,
  data_status_control = 0x62,
  address_and_esc_status = 0x63,
  data_1_2 = 0x64,
  data_3_4 = 0x65,
  nsc_status = 0x66,
  control = 0x67,
  // Type 4 only
  block_control = 0x6C,
  extended_buffer = 0x6D,
  cycle_steal_byte_x = 0x6E,
  cycle_steal_address = 0x6F,
};

/// Both the input and the output.
namespace x62 {
inline constexpr Halfword esc_status = byte0_bit(2);
inline constexpr Halfword nsc_channel_end = byte0_bit(3);
inline constexpr Halfword nsc_status = byte0_bit(4);
}  // namespace x62

namespace in62 {
inline constexpr Halfword suppress_out = byte1_bit(2);
inline constexpr Halfword command_chaining = byte1_bit(4);
}  // namespace in62

namespace out62 {
inline constexpr Halfword reset_block_modes = byte0_bit(7);
inline constexpr Halfword reset_suppress_out_monitor = byte1_bit(1);
inline constexpr Halfword status_for_test_io = byte1_bit(4);
inline constexpr Halfword priority_outbound = byte1_bit(5);
inline constexpr Halfword count = 0x0003;  ///< Zero means four
}  // namespace out62

/// Byte 0 is the native subchannel's address.
namespace in67 {
inline constexpr Halfword bus_in_check = byte1_bit(0);
inline constexpr Halfword instruction_check = byte1_bit(1);
inline constexpr Halfword interface_enabled = byte1_bit(4);
inline constexpr Halfword nsc_address_active = byte1_bit(5);
}  // namespace in67

/// Byte 1 is as in the type 6's Output X'7'. A type 1 ignores byte 0.
namespace out67 {
inline constexpr Halfword select_once = byte0_bit(3);
inline constexpr Halfword reset_adapter = byte0_bit(4);
inline constexpr Halfword select = byte0_bit(5);
inline constexpr Halfword place = byte0_bit(6) | byte0_bit(7);
}  // namespace out67

/// Byte 0 ends with the four latches of the BSC monitor, and byte 1 is a count.
namespace x6c {
inline constexpr Halfword extended_buffer_mode = byte0_bit(0);
inline constexpr Halfword cycle_steal_mode = byte0_bit(1);
inline constexpr unsigned monitor_shift = 4;  ///< From their place in the type 6's register X'C'
inline constexpr Halfword monitor = 0x0F00;
}  // namespace x6c

namespace x6e {
inline constexpr Halfword address_exception = byte0_bit(3);
inline constexpr Halfword byte_x = 0x000F;
}  // namespace x6e

}  // namespace emu3745::channel_adapter::type4
