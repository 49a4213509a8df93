// Character mode, which imitates the 3705's type 2 scanner: one interface's control word (ICW), and
// the commands Write ICW, Start-Stop Transfer and Read ICW.
#pragma once

#include "scanners/bsc/silence.hpp"
#include "scanners/character/slot.hpp"
#include "scanners/serial/command_set.hpp"

namespace emu3745::scanners {

/// The primary control field.
enum class Pcf : Byte {
  no_op = 0x0,
  monitor_phase_dsr_unchecked = 0x4,
  monitor_phase = 0x5,
  receive = 0x7,
  transmit_initial = 0x8,
  transmit_data = 0x9,
  transmit_break_or_new_sync = 0xA,
  prepare_to_turn = 0xB,
  turn_rts_off = 0xC,
  turn_rts_on = 0xD,
  initial_and_turn_rts_off = 0xE,
  initial_and_turn_rts_on = 0xF,
};

class Icw final : public CommandSet {
 public:
  Icw(SerialLine& line, Byte side)
      : CommandSet(line, side == transmit_side ? "icw" : "receive_icw"), own_side_(side) {}
  bool takes(const Command& command) const override;
  /// The LCD/PCF and SDF fields of a status.
  Halfword control_fields() const;

 private:
  enum class Wait : Byte { none, cts_rise, cts_fall, retrain };

  void execute() override;
  void step() override;
  void halt() override;
  void stop() override;
  void on_enabled(bool character_mode) override;
  /// The ICW watches the modem for itself, as its PCF says.
  bool heeds_faults() const override { return false; }
  void describe_state(Fields& fields) override;

  bool start_stop() const;
  bool burst() const { return code() == command::start_stop_transfer; }
  bool transmits() const { return state_.pcf >= Pcf::transmit_initial; }
  std::size_t burst_length() const;
  bool acceptable() const;
  void enter(Pcf pcf);
  bool modem_check();
  void end_with(Byte scf_bits, Byte lcs_code = 0);
  void request_service(Byte lcs_code = 0);

  // icw_transmit.cpp
  void load_characters(bool was_transmitting);
  void step_transmit();
  void shift();
  void set_space(bool on);
  void complete_turn();

  // icw_receive.cpp
  void step_receive();
  Time mark_due() const;
  void discard_input();
  void step_quiet_test();

  Byte own_side_;
  struct State {
    Byte scf = 0;
    Byte pdf = 0;
    Pcf pcf = Pcf::no_op;
    Byte sdf = 0;

    Wait wait = Wait::none;
    Time deadline = never;  ///< Of a retrain, or of the quiet test's next character
    std::vector<Slot> to_send;
    std::optional<Slot> shifting;
    Time shift_ends{};
    bool loaded = false;  ///< This command has supplied a character
    bool underrun = false;
    bool at_space = false;

    Bytes characters;  ///< Of this burst
    bool after_syn = false;
    Byte quiet_count = 0;
  } state_;
  bsc::Silence silence_;
  Time last_received_{};
  /// Both are off in a state saved without them, whose recording replays only as it was made.
  bool hears_marks_ = true;
  bool keeps_typing_ = true;
};

/// The secondary control field, which is not the status control field of normal mode.
namespace icw_scf {
inline constexpr Byte stop_bit_check_or_break = bit(0);
inline constexpr Byte service_request = bit(1);
inline constexpr Byte overrun = bit(2);  ///< Or underrun
inline constexpr Byte modem_check = bit(3);
inline constexpr Byte rlsd = bit(4);
inline constexpr Byte start_bit_or_phase = bit(5);
inline constexpr Byte program_flag = bit(6);
inline constexpr Byte pad_flag = bit(7);
}  // namespace icw_scf

/// The parameter zone.
namespace icw_psa {
inline constexpr Byte set_scf_and_pdf = bit(0);
inline constexpr Byte set_sdf = bit(1);
inline constexpr Byte set_pcf = bit(2);
inline constexpr Byte line_quiet_test = bit(5);
inline constexpr Byte set_scf_only = bit(6);

inline constexpr std::size_t scf = 2;
inline constexpr std::size_t pdf = 3;
inline constexpr std::size_t pcf = 4;
inline constexpr std::size_t sdf = 5;
inline constexpr std::size_t quiet_count = 6;
inline constexpr std::size_t extension_and_count = 7;
inline constexpr std::size_t pdfs = 8;

inline constexpr Byte check_end_of_reception = bit(0);
inline constexpr Byte multiple_pads = bit(1);
inline constexpr Byte detect_break = bit(2);
}  // namespace icw_psa

}  // namespace emu3745::scanners
