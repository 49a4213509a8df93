// The interface control word: all that a type 2 scanner knows of one line interface.
#pragma once

#include "core/fields.hpp"
#include "scanners/serial/line_control.hpp"

namespace emu3745::scanners::type2 {

/// The secondary control field.
namespace scf {
inline constexpr Byte abort = bit(0);
inline constexpr Byte service_request = bit(1);
inline constexpr Byte overrun = bit(2);  ///< Or underrun
inline constexpr Byte modem_check = bit(3);
inline constexpr Byte carrier = bit(4);
/// In transmission: the character in the SDF goes without zero insertion.
inline constexpr Byte flag_detected = bit(5);
inline constexpr Byte program_flag = bit(6);
inline constexpr Byte no_zero_insertion = bit(7);
inline constexpr Byte program_bits = program_flag | no_zero_insertion;

// On a start-stop line
inline constexpr Byte stop_bit_check_or_break = bit(0);
/// In transmission: send marks. In reception: the loss of carrier is a modem check.
inline constexpr Byte pad_flag = bit(7);
}  // namespace scf

/// The SDF of an autocall unit. All but the first are its leads.
namespace dial_sdf {
inline constexpr Halfword interrupt_remember = byte0_bit(6);
inline constexpr Halfword power = byte0_bit(7);
inline constexpr Halfword call_request = byte1_bit(0);
inline constexpr Halfword data_line_occupied = byte1_bit(1);
inline constexpr Halfword present_next_digit = byte1_bit(2);
inline constexpr Halfword call_originator_status = byte1_bit(4);
inline constexpr Halfword abandon_call_and_retry = byte1_bit(5);
}  // namespace dial_sdf

/// The line control definer. The values below these are start-stop and autocall, as on a 3745.
namespace lcd {
inline constexpr Byte sdlc_monitor = 0x8;
inline constexpr Byte sdlc = 0x9;
inline constexpr Byte bsc_ebcdic = 0xC;
inline constexpr Byte bsc_ascii = 0xD;
}  // namespace lcd

/// The primary control field.
enum class Pcf : Byte {
  no_op = 0x0,
  set_mode = 0x1,
  monitor_dsr = 0x2,
  monitor_ring = 0x3,
  monitor_phase_ignoring_dsr = 0x4,
  monitor_phase = 0x5,
  receive_flags = 0x6,
  receive = 0x7,
  transmit_initial = 0x8,
  transmit = 0x9,
  transmit_new_sync = 0xA,
  transmit_break = 0xA,   ///< Start-stop
  prepare_to_turn = 0xB,  ///< Start-stop
  turn_rts_off = 0xC,
  turn_rts_on = 0xD,
  disable = 0xF,
};

/// The states of an autocall unit, besides No-Op and Disable.
namespace dial_pcf {
inline constexpr Pcf monitor_unit{0x4};  ///< For ACR, COS or PND
inline constexpr Pcf monitor_call{0x5};  ///< For ACR or COS
inline constexpr Pcf digit_valid{0x8};
}  // namespace dial_pcf

struct Icw {
  static constexpr Halfword sdf_mask = 0x3FF;
  /// In the SDF, above a whole character.
  static constexpr Halfword character_tag = 0x100;
  static constexpr Byte highest_priority = 3;

  Byte scf = 0;
  Byte pdf = 0;  ///< The parallel data field
  Byte lcd = 0;
  Pcf pcf = Pcf::no_op;
  Halfword sdf = 0;  ///< The serial data field: the bits to send, below a tag bit
  Byte priority = 0;
  bool nrzi = false;
  bool display = false;

  const LineControl& line_control() const { return line_controls[lcd % line_controls.size()]; }
  bool synchronous() const { return lcd >= lcd::sdlc_monitor; }
  bool is_sdlc() const { return synchronous() && lcd < lcd::bsc_ebcdic; }
  bool hunting() const {
    return pcf == Pcf::monitor_phase_ignoring_dsr || pcf == Pcf::monitor_phase;
  }
  bool receiving() const { return pcf >= Pcf::monitor_phase_ignoring_dsr && pcf <= Pcf::receive; }
  bool transmitting() const { return pcf >= Pcf::transmit_initial && pcf <= Pcf::turn_rts_on; }

  void describe(Fields& fields) {
    fields("scf", scf)("pdf", pdf).bounded("lcd", lcd, 0xF).bounded("pcf", pcf, 0xF);
    fields.bounded("sdf", sdf, sdf_mask).bounded("priority", priority, highest_priority);
    fields("nrzi", nrzi)("display", display);
  }
};

}  // namespace emu3745::scanners::type2
