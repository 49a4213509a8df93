#include "scanners/character/icw.hpp"

#include <algorithm>
#include <utility>

#include "scanners/serial/serial_line.hpp"

namespace emu3745::scanners {
namespace {

constexpr std::size_t longest_burst = 4;
constexpr Byte low_digit = 0x0F;
constexpr Byte program_bits = icw_scf::program_flag | icw_scf::pad_flag;

/// The states of each table in the manual, one bit to a state.
constexpr Halfword states(std::initializer_list<int> all) {
  Halfword set = 0;
  for (const int state : all) set |= 1U << state;
  return set;
}
constexpr Halfword start_stop_states = states({0x0, 0x7, 0x8, 0x9, 0xA, 0xB, 0xC, 0xD});
constexpr Halfword bsc_states = states({0x0, 0x4, 0x5, 0x7, 0x8, 0x9, 0xA, 0xC, 0xD});
constexpr Halfword burst_states = states({0x0, 0x7, 0x8, 0x9, 0xA, 0xB, 0xD, 0xE, 0xF});

}  // namespace

bool Icw::start_stop() const { return line().mode().protocol() == Protocol::start_stop; }

bool Icw::takes(const Command& command) const {
  if (!command.character_mode || command.side != own_side_ ||
      (own_side_ == receive_side && !line().duplex())) {
    return false;
  }
  if (command.code == command::start_stop_transfer) return start_stop();
  const Byte definer = line().mode().lcd();
  return (command.code == command::write_icw || command.code == command::read_icw) &&
         (start_stop() || definer == lcd::bsc_ebcdic || definer == lcd::bsc_ascii);
}

Halfword Icw::control_fields() const {
  return make_halfword(line().mode().lcd() << 4 | static_cast<Byte>(state_.pcf), state_.sdf);
}

// "Line Initialization"
void Icw::on_enabled(bool character_mode) {
  if (!character_mode || own_side_ != transmit_side || line().duplex()) return;
  if (line().mode().protocol() == Protocol::bsc) {
    enter(Pcf::monitor_phase);
  } else if (start_stop() && (line().mode().emulation() || line().mode().switched())) {
    enter(Pcf::receive);
  }
}

// A count of zero means the one character in the PDF.
std::size_t Icw::burst_length() const {
  return std::max(1, parameters()[icw_psa::extension_and_count] & low_digit);
}

bool Icw::acceptable() const {
  if (!line().enabled() || (burst() && burst_length() > longest_burst)) return false;
  if (!parameters().modifier(icw_psa::set_pcf)) return true;
  const Byte pcf = parameters()[icw_psa::pcf] & low_digit;
  const Halfword allowed = burst() ? burst_states : start_stop() ? start_stop_states : bsc_states;
  const bool for_this_side = !line().duplex() || Pcf{pcf} == Pcf::no_op ||
                             (Pcf{pcf} >= Pcf::transmit_initial) == (own_side_ == transmit_side);
  return (allowed >> pcf & 1) != 0 && for_this_side;
}

void Icw::execute() {
  if (code() == command::read_icw) return halt();
  state_.characters.clear();
  if (!acceptable()) return end_with(0, lcs::command_rejected);

  const Parameters& psa = parameters();
  if (psa.modifier(icw_psa::set_scf_and_pdf | icw_psa::set_scf_only)) {
    state_.scf = psa[icw_psa::scf] & program_bits;
  }
  if (psa.modifier(icw_psa::set_sdf)) state_.sdf = psa[icw_psa::sdf];
  const bool was_transmitting = transmits();
  if (psa.modifier(icw_psa::set_pcf)) enter(Pcf{static_cast<Byte>(psa[icw_psa::pcf] & low_digit)});
  if (transmits()) load_characters(was_transmitting);

  state_.quiet_count = 0;
  if (psa.modifier(icw_psa::line_quiet_test) && start_stop() && !transmits()) {
    line().arrivals().open();
    state_.quiet_count = std::max<Byte>(1, psa[icw_psa::quiet_count]);
    state_.deadline = now() + line().clock().time_for(1);
  }
  step();
}

void Icw::enter(Pcf pcf) {
  const bool was_transmitting = transmits();
  state_.pcf = pcf;
  Arrivals& arrivals = line().arrivals();
  const bool has_receiver = own_side_ == line().receiving_side();
  if (transmits()) {
    if (was_transmitting || !has_receiver) return;
    discard_input();
    return arrivals.open();
  }
  state_.to_send.clear();
  state_.wait = Wait::none;
  state_.after_syn = false;
  set_space(false);
  if (!has_receiver) return;
  if (pcf == Pcf::no_op) return arrivals.close();
  arrivals.open();
  if (was_transmitting) arrivals.restart();
}

void Icw::step() {
  if (!serving() || !transmits()) shift();
  if (!serving() || (state_.pcf == Pcf::no_op && state_.quiet_count == 0)) {
    return wait_until(state_.shifting ? state_.shift_ends : never);
  }
  if (state_.quiet_count != 0) return step_quiet_test();
  if (modem_check()) return;
  transmits() ? step_transmit() : step_receive();
}

// True if the command has ended, or waits for the modem to retrain.
bool Icw::modem_check() {
  const DceLeads dce = line().coupler().dce();
  const Mode& mode = line().mode();
  std::optional<Byte> fault;
  if (!dce.dsr && state_.pcf != Pcf::monitor_phase_dsr_unchecked) {
    fault = lcs::dsr_dropped;
  } else if (start_stop() && state_.pcf == Pcf::receive && !dce.dcd &&
             ((state_.scf & icw_scf::pad_flag) != 0 || mode.secure())) {
    fault = 0;
  } else if (state_.wait == Wait::retrain && dce.cts) {
    state_.wait = Wait::none;
  } else if (transmits() && !dce.cts &&
             (state_.wait == Wait::none || state_.wait == Wait::retrain)) {
    if (state_.wait == Wait::none) state_.deadline = deadline_after(now(), mode.enable_time_out());
    state_.wait = Wait::retrain;
    if (!mode.emulation() && !reached(state_.deadline)) return true;
    fault = lcs::cts_dropped;
  }
  if (!fault) return false;
  enter(Pcf::no_op);
  end_with(icw_scf::modem_check, *fault);
  if (mode.secure()) line().coupler().set_leads({});
  return true;
}

// --- Status ---

void Icw::request_service(Byte lcs_code) {
  // On a BSC line, the program should have reset the last one.
  const bool interlocked =
      !start_stop() && (state_.scf & icw_scf::service_request) != 0 && state_.pcf >= Pcf::receive;
  const bool late = std::exchange(state_.underrun, false) || interlocked;
  end_with(late ? icw_scf::overrun : icw_scf::service_request, lcs_code);
}

void Icw::end_with(Byte scf_bits, Byte lcs_code) {
  const Byte kept = program_bits | (start_stop() ? 0 : icw_scf::start_bit_or_phase);
  state_.scf = (state_.scf & kept) | scf_bits;
  Status status{.scf = state_.scf, .lcs = lcs_code, .byte1 = state_.pdf};
  const bool serviced = burst() && scf_bits == icw_scf::service_request;
  if (line().coupler().dce().dcd && !serviced) status.scf |= icw_scf::rlsd;
  if ((scf_bits & scf::halted) == scf::halted) status.byte1.reset();

  Halfword fields = control_fields();
  if (state_.quiet_count != 0 && line().mode().character_bits() > 8) {
    // The bits of the dummy character that the PDF has no room for
    const Byte beyond = line().break_began() == never ? 0xF0 : 0x00;
    fields = make_halfword(beyond | static_cast<Byte>(state_.pcf), state_.sdf);
  }
  state_.quiet_count = 0;
  if (burst() || (code() == command::read_icw && !state_.characters.empty())) {
    const std::size_t unsent = std::min(state_.characters.size(), state_.to_send.size());
    const bool sending = transmits() || state_.loaded;
    fields = make_halfword(high_byte(fields), sending ? unsent : state_.characters.size());
    if (burst())
      status.word3 =
          make_word(ByteView(state_.characters).first(state_.characters.size() - unsent));
  }
  const bool new_sync = !start_stop() && state_.pcf == Pcf::transmit_break_or_new_sync;
  status.word2 = make_word(high_byte(fields), low_byte(fields), line().modem_in(),
                           line().modem_out() | (new_sync ? lead::new_sync : 0));
  if (burst()) state_.to_send.clear();
  state_.loaded = !state_.to_send.empty();
  end(status);
  if (state_.shifting) wait_until(state_.shift_ends);
}

// The PCF stays, so that a Write ICW which only sets the SCF takes up the work again.
void Icw::halt() {
  Arrivals& arrivals = line().arrivals();
  const bool start_bit = start_stop() && state_.pcf == Pcf::receive && !arrivals.empty() &&
                         arrivals.front().start <= now();
  end_with(scf::halted | (start_bit ? icw_scf::start_bit_or_phase : 0));
}

void Icw::stop() {
  state_.to_send.clear();
  state_.shift_ends = now();
  shift();
  if (state_.pcf != Pcf::no_op) enter(Pcf::no_op);
  state_ = {};
}

void Icw::describe_state(Fields& fields) {
  State& s = state_;
  fields("scf", s.scf)("pdf", s.pdf).bounded("pcf", s.pcf, low_digit)("sdf", s.sdf);
  fields.bounded("wait", s.wait, static_cast<Byte>(Wait::retrain))("deadline", s.deadline);
  fields("to_send", s.to_send)("shifting", s.shifting)("shift_ends", s.shift_ends);
  fields("loaded", s.loaded)("underrun", s.underrun)("at_space", s.at_space);
  fields("characters", s.characters)("after_syn", s.after_syn)("quiet_count", s.quiet_count);
  if (fields.loading()) hears_marks_ = keeps_typing_ = false;
  fields("hears_marks", hears_marks_)("keeps_typing", keeps_typing_);
  fields("silence", silence_)("last_received", last_received_);
}

}  // namespace emu3745::scanners
