// The receive and transmit states, X'7' to X'D', of an ICW with a start-stop LCD. IBM's program for
// the type 1 scanner imitates each of them (CXBBTSVM in SYS1.MAC3705).
#include <bit>

#include "scanners/type2/interface.hpp"

namespace emu3745::scanners::type2 {

bool Interface::start_stop() const {
  return asynchronous_states_ && icw_.line_control().protocol == Protocol::start_stop &&
         (icw_.pcf == Pcf::receive || icw_.transmitting());
}

Interface::Activity Interface::activity() const {
  if (!start_stop()) return Activity::none;
  return icw_.transmitting() ? Activity::transmitting : Activity::receiving;
}

// As in the 3745's character mode, what is still on its way when a transmission begins, and what
// comes during it, waits for the turnaround: a far end with no delay answers before that.
void Interface::follow_activity(Activity before) {
  if (!drives_modem()) return;
  const Activity now = activity();
  if (now != Activity::none) {
    modem_->set_start_stop(icw_.lcd);
  } else if (icw_.synchronous() && (icw_.receiving() || icw_.transmitting())) {
    modem_->set_start_stop(std::nullopt);
  }
  if (now == before) return;
  shifting_.reset();
  modem_->send_space(false);
  Arrivals& arrivals = modem_->arrivals();
  if (now == Activity::none) return arrivals.close();
  arrivals.open();
  if (now == Activity::transmitting) return arrivals.drop_arrived();
  // A break that came during the transmission has had its effect on that.
  arrivals.drop_breaks();
  arrivals.restart();
}

// Marks and spaces keep to the line's clock even if it is unpaced: a program measures time by
// them, and may send pads for as long as it has nothing else.
void Interface::begin_slot(Slot slot, int bits) {
  const LineSpeed& speed = modem_->speed();
  const bool timed = speed.paced || slot.kind != Slot::Kind::character;
  shifting_ = slot;
  shift_ends_ = scheduler_.now() + time_for_bits(bits, timed ? speed.bits_per_second : 0);
}

// A space is a start bit. So is an SDF that the program has filled, which is how it tests that the
// line is quiet (RNSSRBC).
void Interface::watch_for_start_bit() {
  if (icw_.pcf != Pcf::receive || shifting_ || modem_failed()) return;
  if (icw_.sdf == 0 && !modem_->hears_space()) return;
  begin_slot({modem_->hears_space() ? Slot::Kind::space : Slot::Kind::mark},
             icw_.line_control().character_bits);
}

bool Interface::assembling() const {
  return activity() == Activity::receiving && drives_modem() &&
         (shifting_ || !modem_->arrivals().empty());
}

Time Interface::start_stop_due() const {
  const Time now = scheduler_.now();
  if (modem_failed()) return (icw_.scf & scf::modem_check) == 0 ? now : never;
  if (!drives_modem()) return never;
  const bool initial = icw_.pcf == Pcf::transmit_initial;
  if (unserved_ && !modem_->speed().paced && !initial) return never;
  if (icw_.pcf == Pcf::receive && !modem_->arrivals().empty()) {
    return modem_->arrivals().next_due(1);
  }
  if (shifting_) return shift_ends_;
  if (icw_.pcf == Pcf::receive) return never;
  if (initial) return leads().cts ? now : never;
  const bool awaits_cts_fall = icw_.pcf == Pcf::turn_rts_off && !modem_->dte().rts && leads().cts;
  return awaits_cts_fall ? never : now;
}

// Nothing follows the program's last Output so closely that the routine cannot finish.
void Interface::schedule_start_stop() {
  watch_for_start_bit();
  const Time due = start_stop_due();
  if (due == never) return timer_.cancel();
  const Time latest = std::max(due, scheduler_.now() + unpaced_time_);
  if (timer_.due() < due || timer_.due() > latest) timer_.start_at(latest);
}

void Interface::receive_start_stop() {
  const bool space = shifting_ && shifting_->kind == Slot::Kind::space;
  const Arrivals::Character character = modem_->arrivals().next_character().value_or(
      Arrivals::Character{space ? Byte{} : Modem::marks, space});
  shifting_.reset();
  icw_.sdf = 0;
  icw_.pdf = character.code & icw_.line_control().data_mask();
  request_service(character.stop_bit_missing);
}

// The far end gets a character when its last bit has gone. A turnaround leaves the PDF unsent.
void Interface::transmit_start_stop() {
  const auto done = std::exchange(shifting_, std::nullopt);
  if (done && done->kind == Slot::Kind::character) modem_->send_start_stop(done->code);
  if (icw_.pcf == Pcf::transmit_initial) {
    if (done) return;
    icw_.pcf = Pcf::transmit;
    icw_.scf &= scf::program_bits;
    unserved_ = false;
    // What the program put in the SDF goes with no start bit.
    return begin_slot({Slot::Kind::mark}, std::bit_width(unsigned{icw_.sdf}));
  }
  if (icw_.pcf >= Pcf::prepare_to_turn) return turn_start_stop();

  const LineControl& control = icw_.line_control();
  const bool breaking = icw_.pcf == Pcf::transmit_break;
  const Slot next =
      Slot::start_stop(icw_.pdf & control.data_mask(), (icw_.scf & scf::pad_flag) != 0, breaking);
  modem_->send_space(breaking);
  begin_slot(next, control.character_bits);
  icw_.sdf = Icw::character_tag | next.code;
  request_service(!breaking && modem_->hears_space());
}

void Interface::turn_start_stop() {
  modem_->send_space(false);
  icw_.sdf = 0;
  if (icw_.pcf != Pcf::turn_rts_on) {
    icw_.pcf = Pcf::turn_rts_off;
    set_leads({}, false);
    if (leads().cts) return;
  }
  icw_.scf &= ~scf::stop_bit_check_or_break;
  finish_control(Pcf::receive);
  follow_activity(Activity::transmitting);
}

}  // namespace emu3745::scanners::type2
