// What Set Mode tells a line (Chapter 5, "Set Mode Data Area").
#pragma once

#include "core/line.hpp"
#include "scanners/base/buffers.hpp"
#include "scanners/serial/line_control.hpp"

namespace emu3745::scanners {

/// The line control definer.
namespace lcd {
inline constexpr Byte autocall = 0x3;
inline constexpr Byte sdlc = 0x9;
inline constexpr Byte bsc_ebcdic = 0xC;
inline constexpr Byte bsc_ascii = 0xD;
inline constexpr Byte bsc_transparent_ascii = 0xE;
}  // namespace lcd

/// Byte 2. Most bits mean one thing to NCP and another in 270X emulation mode.
namespace control0 {
inline constexpr std::size_t at = 2;
inline constexpr Byte duplex = bit(0);
inline constexpr Byte tributary_support = bit(1);  ///< EP
inline constexpr Byte emulation = bit(2);
inline constexpr Byte two_flags = bit(3);
inline constexpr Byte modem_58xx = bit(4);
inline constexpr Byte itb_is_data = bit(4);  ///< EP
inline constexpr Byte echo_suppression = bit(5);
inline constexpr Byte eib_mode = bit(5);  ///< EP
inline constexpr Byte flags_between_frames = bit(6);
inline constexpr Byte primary = bit(7);
inline constexpr Byte mode_2703 = bit(7);  ///< EP
}  // namespace control0

/// Byte 3.
namespace control1 {
inline constexpr std::size_t at = 3;
inline constexpr Byte answer_tone = bit(0);  ///< On a switched line
inline constexpr Byte twx = bit(0);          ///< On a leased start-stop line
inline constexpr Byte switched = bit(1);
inline constexpr Byte ring_indicator_mode = bit(2);
inline constexpr Byte secure = bit(3);  ///< On a switched start-stop line
inline constexpr Byte turn_with_rts_on = bit(4);
inline constexpr Byte ignore_bad_pad = bit(6);
inline constexpr Byte x21 = bit(7);    ///< SDLC
inline constexpr Byte swift = bit(7);  ///< BSC
}  // namespace control1

struct Mode {
  static constexpr std::size_t size = 16;
  static constexpr std::size_t control2 = 4;
  static constexpr std::size_t control3 = 5;
  static constexpr std::size_t text_timer = 14;

  std::array<Byte, size> data{};
  std::array<Byte, 4> more_eor{};  ///< End-of-reception characters 5 to 8

  bool control0_has(Byte bits) const { return (data[control0::at] & bits) != 0; }
  bool control1_has(Byte bits) const { return (data[control1::at] & bits) != 0; }
  Byte lcd() const { return data[control2] >> 4; }
  Protocol protocol() const;
  BufferFormat buffers() const { return {static_cast<Byte>(data[control2] & 0xF), data[6]}; }

  bool emulation() const {
    return protocol() != Protocol::sdlc && control0_has(control0::emulation);
  }
  bool primary() const { return control0_has(control0::primary); }
  bool switched() const { return control1_has(control1::switched); }
  bool x21() const { return protocol() == Protocol::sdlc && control1_has(control1::x21); }
  bool secure() const {
    return protocol() == Protocol::start_stop && switched() && control1_has(control1::secure);
  }
  bool turn_with_rts_on() const { return control1_has(control1::turn_with_rts_on); }

  Duration disable_time_out() const { return timer(0); }
  Duration reply_time_out() const { return timer(10); }
  Duration enable_time_out() const { return timer(12); }
  Duration text_time_out() const { return timer(text_timer); }

  ByteView secondary_address() const { return ByteView(data).subspan(8, 2); }
  Byte selection_address() const { return data[7]; }
  Byte group_address() const { return data[8]; }
  Byte poll_address() const { return data[9]; }
  bool is_end_of_reception(Byte character) const;

  /// With any start and stop bits.
  int character_bits() const;
  Byte data_mask() const;
  Byte speed_code() const { return data[control3] >> 3; }
  /// Nothing if the modem supplies the clock.
  std::optional<std::uint32_t> own_clock(Direction direction) const;

  void describe(Fields& fields) { fields("data", data)("more_eor", more_eor); }

 private:
  Duration timer(std::size_t at) const { return get_halfword(data, at) * timer_unit; }
};

}  // namespace emu3745::scanners
