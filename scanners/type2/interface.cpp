#include "scanners/type2/interface.hpp"

#include "core/bsc_code.hpp"

namespace emu3745::scanners::type2 {
namespace {

using scf::program_bits;

/// In the SDF, for set mode.
constexpr Halfword mode_dtr = bit(2);
constexpr Halfword mode_synchronous = bit(3);

}  // namespace

Interface::Interface(Scheduler& scheduler, Tracer& tracer, const trace::Unit& unit,
                     Duration unpaced_time, std::function<void()> interrupt)
    : scheduler_(scheduler),
      tracer_(tracer),
      unit_(unit),
      unpaced_time_(unpaced_time),
      interrupt_(std::move(interrupt)),
      timer_(scheduler, [this] {
        if (has_work()) step();
        schedule();
      }) {}

void Interface::connect(Modem& modem, Interface* receive_leg) {
  modem_ = &modem;
  receive_leg_ = receive_leg;
  if (receive_leg == nullptr) return;
  receive_leg->modem_ = &modem;
  receive_leg->is_receive_leg_ = true;
}

// A far end with no delay answers before the line has turned, so its answer must wait for that.
bool Interface::wants_input() const {
  return icw_.receiving() || icw_.transmitting() || leg_receives();
}

bool Interface::leg_receives() const {
  return receive_leg_ != nullptr && receive_leg_->icw_.receiving() && !receive_leg_->start_stop() &&
         !receive_leg_->dials();
}

void Interface::modem_changed() {
  schedule();
  if (receive_leg_ != nullptr) receive_leg_->schedule();
}

void Interface::hurry() {
  if (modem_->hurry() && timer_.running()) {
    timer_.start_at(std::min(timer_.due(), scheduler_.now() + modem_->turnaround()));
  }
}

Icw Interface::icw() const {
  Icw shown = icw_;
  if (leads().dcd) shown.scf |= scf::carrier;
  if (dials()) shown.sdf = (icw_.sdf & dial_sdf::interrupt_remember) | dial_leads();
  if (shown.sdf == 0 && assembling()) shown.sdf = Icw::character_tag;
  return shown;
}

// --- What the program does ---

void Interface::set_scf_and_pdf(Byte bits, Byte pdf) {
  icw_.scf = (icw_.scf & ~bits & ~program_bits) | (bits & program_bits);
  icw_.pdf = pdf;
  unserved_ = false;
  schedule();
}

void Interface::set_lcd_and_pcf(Byte lcd, Pcf pcf) {
  const bool changed = lcd != icw_.lcd || pcf != icw_.pcf;
  const bool resumes = icw_.pcf == Pcf::turn_rts_on && pcf == Pcf::transmit;
  const Activity before = activity();
  icw_.lcd = lcd;
  icw_.pcf = pcf;
  if (changed) record();
  follow_activity(before);
  drive_calling_unit();
  if (dials()) return schedule();
  if (drives_modem()) {
    if (!icw_.transmitting()) modem_->end_transmission();
    const bool stale = pcf == Pcf::set_mode || (pcf == Pcf::transmit_initial && !leg_receives());
    if (stale) modem_->discard_input();
    // A duplex line never turns, so its pause comes before the frame that follows an answer.
    const bool answered = (resumes || pcf == Pcf::transmit_initial) && modem_->take_answered();
    if (answered && !modem_->speed().paced) timer_.start(modem_->turnaround());
  }
  if (icw_.transmitting() && pcf != Pcf::turn_rts_off) set_leads({}, true);
  if (pcf == Pcf::disable) set_leads(false, false);
  if (pcf == Pcf::no_op) {
    unserved_ = false;
    timer_.cancel();
  }
  schedule();
}

void Interface::set_sdf(Halfword sdf, bool nrzi) {
  icw_.sdf = sdf;
  icw_.nrzi = nrzi;
  if (activity() == Activity::receiving) shifting_.reset();
  schedule();
}

void Interface::reset() {
  const Activity before = activity();
  icw_ = {};
  follow_activity(before);
  drive_calling_unit();
  unserved_ = false;
  timer_.cancel();
  if (!drives_modem()) return;
  modem_->end_transmission();
  modem_->discard_input();
  modem_->set_start_stop(std::nullopt);
  set_leads(false, false);
}

// --- What the scanner does ---

bool Interface::modem_failed() const {
  const DceLeads dce = leads();
  if (activity() == Activity::receiving) {
    return !drives_modem() || !dce.dsr || (!dce.dcd && (icw_.scf & scf::pad_flag) != 0);
  }
  if (dials()) return false;
  switch (icw_.pcf) {
    case Pcf::monitor_phase:
    case Pcf::receive_flags:
    case Pcf::receive: return !dce.dsr;
    case Pcf::transmit:
    case Pcf::transmit_new_sync: return !dce.dsr || !dce.cts || !drives_modem();
    default: return false;
  }
}

bool Interface::is_receiver() const { return modem_ != nullptr && !leg_receives(); }

// In character phase the scanner assembles whatever the modem's clock brings. IBM's NCP counts on
// it: for the character after a BSC pad (RNERCVS), and to see an SDLC line go idle (CXBDLFTF).
bool Interface::hears_marks() const {
  return icw_.pcf == Pcf::receive && icw_.synchronous() && is_receiver() && !modem_->has_input() &&
         modem_->at_mark();
}

// An unpaced line waits for the program, so it never overruns. Any line waits for it before the
// start of a frame, which a real modem's turnaround would have delayed.
bool Interface::has_work() const {
  if (dials()) return has_dial_work();
  if (start_stop()) return start_stop_due() <= scheduler_.now();
  if (modem_failed()) return (icw_.scf & scf::modem_check) == 0;
  const bool held = unserved_ && modem_ != nullptr && !modem_->speed().paced;
  switch (icw_.pcf) {
    case Pcf::no_op:
    case Pcf::prepare_to_turn: return false;
    case Pcf::set_mode: return true;
    case Pcf::monitor_dsr: return leads().dsr;
    case Pcf::monitor_ring: return leads().dsr || leads().ri;
    case Pcf::monitor_phase_ignoring_dsr:
    case Pcf::monitor_phase: return has_input() && !unserved_;
    case Pcf::receive_flags:
    case Pcf::receive: return (has_input() || hears_marks()) && !held;
    case Pcf::transmit_initial: return leads().cts && drives_modem();
    case Pcf::transmit:
    case Pcf::transmit_new_sync:
    case Pcf::turn_rts_off: return !held;
    case Pcf::turn_rts_on: return !held && (!icw_.is_sdlc() || icw_.sdf != 0);
    case Pcf::disable: return !leads().dsr;
  }
  return false;
}

// These states take a bit time, which is much less than a character at such speeds.
bool Interface::sets_up_start_stop() const {
  if (!asynchronous_states_ || !drives_modem()) return false;
  return icw_.pcf == Pcf::set_mode ? (icw_.sdf & mode_synchronous) == 0 : modem_->is_start_stop();
}

void Interface::schedule() {
  if (start_stop()) return schedule_start_stop();
  if (timer_.running() || !has_work()) return;
  if (dials()) return timer_.start(unpaced_time_);
  if (sets_up_start_stop()) {
    return timer_.start(std::max(modem_->speed().time_for(1), unpaced_time_));
  }
  // Marks keep to the modem's clock even on an unpaced line, or they would take the whole CCU.
  if (hears_marks()) return timer_.start(time_for_bits(8, modem_->speed().bits_per_second));
  const Duration paced = modem_ != nullptr ? modem_->speed().time_for(8) : Duration{};
  const bool turning = icw_.pcf == Pcf::transmit_initial && modem_ != nullptr;
  const Duration unpaced = turning ? modem_->turnaround() : unpaced_time_;
  timer_.start(paced > Duration{} ? paced : unpaced);
}

void Interface::step() {
  if (modem_failed()) {
    icw_.scf = (icw_.scf & ~scf::service_request) | scf::modem_check;
    interrupt();
    record();
    return;
  }
  if (dials()) return step_dial();
  const Icw before = icw_;
  if (start_stop()) {
    icw_.transmitting() ? transmit_start_stop() : receive_start_stop();
  } else {
    step_control_or_synchronous();
  }
  const Byte errors = scf::abort | scf::overrun;
  if (icw_.pcf != before.pcf || (icw_.scf & ~before.scf & errors) != 0) record();
}

void Interface::step_control_or_synchronous() {
  switch (icw_.pcf) {
    case Pcf::no_op:
    case Pcf::prepare_to_turn: break;
    case Pcf::set_mode:
      set_leads((icw_.sdf & mode_dtr) != 0, modem_ != nullptr && modem_->dte().rts);
      if (sets_up_start_stop()) {
        modem_->set_start_stop(icw_.lcd);
        icw_.sdf = 0;  // Or it would pass for a character under way
      }
      finish_control(Pcf::no_op);
      break;
    case Pcf::monitor_dsr:
      finish_control(icw_.synchronous() ? Pcf::monitor_phase_ignoring_dsr : Pcf::no_op);
      break;
    case Pcf::monitor_ring:
    case Pcf::disable: finish_control(Pcf::no_op); break;
    case Pcf::monitor_phase_ignoring_dsr:
    case Pcf::monitor_phase:
    case Pcf::receive_flags:
    case Pcf::receive: {
      const Symbol symbol = modem_->take_input(icw_.lcd);
      icw_.is_sdlc() ? receive_sdlc(symbol) : receive_characters(symbol);
      break;
    }
    case Pcf::transmit_initial:
      icw_.pcf = Pcf::transmit;
      icw_.scf &= program_bits;
      unserved_ = false;
      [[fallthrough]];
    case Pcf::transmit:
    case Pcf::transmit_new_sync:
      shift_out();
      load_sdf();
      break;
    case Pcf::turn_rts_off:
    case Pcf::turn_rts_on:
      shift_out();
      // On SDLC, keeping RTS on means sending flags until there is another frame.
      if (icw_.pcf == Pcf::turn_rts_off || !icw_.is_sdlc()) turn();
      break;
  }
}

void Interface::finish_control(Pcf next) {
  icw_.pcf = next;
  icw_.scf |= scf::service_request;
  interrupt();
}

void Interface::receive_sdlc(Symbol symbol) {
  if (symbol.kind == Symbol::Kind::gap) return;
  if (symbol.kind == Symbol::Kind::flag) {
    if (icw_.pcf == Pcf::receive_flags) return;
    const bool opening = icw_.hunting();
    icw_.lcd = lcd::sdlc;
    icw_.pcf = Pcf::receive_flags;
    icw_.scf |= scf::flag_detected;
    if (opening) return interrupt();
    icw_.pdf = symbol.character;
    return request_service();
  }
  if (icw_.hunting()) return;
  icw_.pcf = Pcf::receive;
  icw_.pdf = symbol.character;
  icw_.scf &= ~scf::flag_detected;
  if (symbol.kind == Symbol::Kind::character) return request_service();
  icw_.scf = (icw_.scf & ~scf::service_request) | scf::abort;
  interrupt();
}

// The SYN that gives character phase is not passed on.
void Interface::receive_characters(Symbol symbol) {
  if (symbol.kind != Symbol::Kind::character) return;
  if (icw_.hunting()) {
    const Byte syn = icw_.lcd == lcd::bsc_ascii ? bsc_code::ascii::syn : bsc_code::syn;
    if (icw_.synchronous() && symbol.character == syn) icw_.pcf = Pcf::receive;
    return;
  }
  icw_.pdf = symbol.character;
  request_service();
}

// Fewer bits than a character, such as a program starts with, mean nothing to the far end.
void Interface::shift_out() {
  const Halfword sdf = std::exchange(icw_.sdf, 0);
  if (high_byte(sdf) != high_byte(Icw::character_tag) || !drives_modem()) return;
  if (icw_.is_sdlc()) {
    modem_->send_sdlc(low_byte(sdf), zero_insertion_);
  } else {
    modem_->send_bsc(low_byte(sdf));
  }
}

void Interface::load_sdf() {
  icw_.sdf = Icw::character_tag | icw_.pdf;
  zero_insertion_ = !icw_.is_sdlc() || (icw_.scf & scf::no_zero_insertion) == 0;
  icw_.scf = zero_insertion_ ? icw_.scf & ~scf::flag_detected : icw_.scf | scf::flag_detected;
  request_service();
}

void Interface::turn() {
  if (drives_modem()) modem_->end_transmission();
  set_leads({}, icw_.pcf == Pcf::turn_rts_on);
  finish_control(icw_.synchronous() ? Pcf::monitor_phase : Pcf::receive);
}

void Interface::request_service(bool space) {
  const bool late = (icw_.scf & (scf::service_request | scf::overrun)) != 0;
  icw_.scf = (icw_.scf & ~scf::service_request) | (late ? scf::overrun : scf::service_request);
  if (space) icw_.scf = (icw_.scf & ~scf::service_request) | scf::stop_bit_check_or_break;
  interrupt();
}

void Interface::interrupt() {
  unserved_ = true;
  interrupt_();
}

void Interface::set_leads(std::optional<bool> dtr, bool rts) {
  if (drives_modem()) modem_->set_leads({.dtr = dtr.value_or(modem_->dte().dtr), .rts = rts});
}

void Interface::record() {
  if (!tracer_.wants<trace::Icw>()) return;
  const Icw now = icw();
  tracer_.emit(trace::Icw{unit_, tracer_.issuer, now.scf, now.pdf, now.lcd,
                          static_cast<Byte>(now.pcf), low_byte(now.sdf)});
}

void Interface::describe(Fields& fields) {
  fields("icw", icw_)("zero_insertion", zero_insertion_)("unserved", unserved_)("timer", timer_);
  if (fields.loading()) asynchronous_states_ = false;
  fields("asynchronous_states", asynchronous_states_);
  fields("shifting", shifting_)("shift_ends", shift_ends_);
}

}  // namespace emu3745::scanners::type2
