// One line interface of a type 2 scanner: what each state of its ICW does (docs/3705.md).
#pragma once

#include "scanners/character/slot.hpp"
#include "scanners/type2/calling_unit.hpp"
#include "scanners/type2/icw.hpp"
#include "scanners/type2/modem.hpp"

namespace emu3745::scanners::type2 {

/// It works a character at a time, and has no event while it waits.
class Interface {
 public:
  /// `unpaced_time` is the character time of an unpaced line. `interrupt` asks for level 2.
  Interface(Scheduler& scheduler, Tracer& tracer, const trace::Unit& unit, Duration unpaced_time,
            std::function<void()> interrupt);

  /// `receive_leg`, if any, shares the modem, and has its input whenever it is receiving.
  void connect(Modem& modem, Interface* receive_leg);
  void connect(CallingUnit& unit) { calling_unit_ = &unit; }
  bool wants_input() const;
  void modem_changed();
  /// Cuts short an idle line's turnaround.
  void hurry();

  /// With the carrier, and the leads of an autocall unit, as they are now.
  Icw icw() const;
  DceLeads leads() const { return modem_ != nullptr ? modem_->dce() : DceLeads{}; }

  /// Ones reset the scanner's own bits of the SCF; the program's two bits are stored.
  void set_scf_and_pdf(Byte bits, Byte pdf);
  void set_lcd_and_pcf(Byte lcd, Pcf pcf);
  void set_sdf(Halfword sdf, bool nrzi);
  void set_priority(Byte priority) { icw_.priority = priority; }
  void set_display(bool on) { icw_.display = on; }
  void reset();

  void describe(Fields& fields);

 private:
  /// Of a start-stop line.
  enum class Activity : Byte { none, receiving, transmitting };

  bool has_work() const;
  bool leg_receives() const;
  bool is_receiver() const;
  bool has_input() const { return is_receiver() && modem_->has_input(); }
  bool hears_marks() const;
  bool modem_failed() const;
  bool sets_up_start_stop() const;
  void schedule();
  void step();
  void step_control_or_synchronous();
  void finish_control(Pcf next);
  void receive_sdlc(Symbol symbol);
  void receive_characters(Symbol symbol);
  void shift_out();
  void load_sdf();
  void turn();
  /// With `space`, the request is a stop bit check or a break.
  void request_service(bool space = false);
  void interrupt();
  void set_leads(std::optional<bool> dtr, bool rts);
  void record();
  bool drives_modem() const { return modem_ != nullptr && !is_receive_leg_; }

  // interface_start_stop.cpp
  bool start_stop() const;
  Activity activity() const;
  void follow_activity(Activity before);
  void begin_slot(Slot slot, int bits);
  void watch_for_start_bit();
  bool assembling() const;
  Time start_stop_due() const;
  void schedule_start_stop();
  void receive_start_stop();
  void transmit_start_stop();
  void turn_start_stop();

  // interface_dial.cpp
  bool dials() const;
  Halfword dial_leads() const;
  void drive_calling_unit();
  bool has_dial_work() const;
  void step_dial();

  Scheduler& scheduler_;
  Tracer& tracer_;
  trace::Unit unit_;
  Duration unpaced_time_;
  std::function<void()> interrupt_;
  Modem* modem_ = nullptr;
  Interface* receive_leg_ = nullptr;
  bool is_receive_leg_ = false;
  CallingUnit* calling_unit_ = nullptr;

  Icw icw_;
  bool zero_insertion_ = true;  ///< For the character in the SDF
  bool unserved_ = false;       ///< No Output X'44' has followed the last interrupt
  Timer timer_;
  /// The start-stop and autocall states. Off in a state saved without them, whose recording replays
  /// only as it was made.
  bool asynchronous_states_ = true;
  std::optional<Slot> shifting_;  ///< What a start-stop line is sending, or assembling unbidden
  Time shift_ends_{};
};

}  // namespace emu3745::scanners::type2
