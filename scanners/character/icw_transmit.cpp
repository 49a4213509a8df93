// The ICW's transmit states, X'8' to X'F'.
#include <algorithm>
#include <utility>

#include "scanners/bsc/code.hpp"
#include "scanners/character/icw.hpp"
#include "scanners/serial/serial_line.hpp"

namespace emu3745::scanners {

void Icw::load_characters(bool was_transmitting) {
  const Parameters& psa = parameters();
  const Pcf pcf = state_.pcf;
  const auto add = [&](Byte character, bool pad) {
    const Byte data = character & line().mode().data_mask();
    const bool breaking = pcf == Pcf::transmit_break_or_new_sync;
    state_.to_send.push_back(start_stop() ? Slot::start_stop(data, pad, breaking)
                                          : Slot{Slot::Kind::character, data});
  };

  const bool initial = pcf == Pcf::transmit_initial || pcf >= Pcf::initial_and_turn_rts_off;
  if (initial && (psa.modifier(icw_psa::set_pcf) || !was_transmitting)) {
    line().coupler().set_rts(true);
    state_.wait = Wait::cts_rise;
    state_.to_send.clear();
    state_.loaded = false;
    for (int times = burst() ? 1 : 2; times > 0; --times) add(state_.sdf, true);
  } else if (!was_transmitting && !burst() && psa.modifier(icw_psa::set_sdf)) {
    add(state_.sdf, true);
  }
  if (!psa.modifier(icw_psa::set_scf_and_pdf)) return;

  const bool pad = (state_.scf & icw_scf::pad_flag) != 0;
  if (burst()) {
    const Byte extension = psa[icw_psa::extension_and_count];
    const bool counted = (extension & 0x0F) != 0;
    state_.characters = to_bytes(psa.part(counted ? icw_psa::pdfs : icw_psa::pdf, burst_length()));
    for (std::size_t i = 0; i < state_.characters.size(); ++i) {
      add(state_.characters[i], pad && (i == 0 || (extension & icw_psa::multiple_pads) != 0));
    }
    state_.pdf = state_.characters[0];
  } else {
    // A Write ICW that overrides another replaces its character.
    if (state_.loaded && !state_.to_send.empty()) state_.to_send.pop_back();
    const CharacterClock& clock = line().clock();
    state_.underrun = was_transmitting && !initial && clock.speed.paced && !state_.shifting &&
                      state_.to_send.empty() && now() > state_.shift_ends;
    if (state_.underrun && !start_stop()) {
      constexpr std::size_t most_fill = 64;
      const std::size_t fill = std::min(clock.characters_in(now() - state_.shift_ends), most_fill);
      line().send(Bytes(fill + 1, bsc::code_of(line().mode()).syn));
    }
    state_.pdf = psa[icw_psa::pdf];
    add(state_.pdf, pad);
  }
  state_.loaded = true;
}

// The far end gets each character when its last bit has gone.
void Icw::shift() {
  Bytes gone;
  while (!state_.shifting || now() >= state_.shift_ends) {
    const auto done = std::exchange(state_.shifting, std::nullopt);
    if (done && done->kind == Slot::Kind::character) gone.push_back(done->code);
    if (state_.to_send.empty() || !serving()) break;
    const Slot next = state_.to_send.front();
    state_.to_send.erase(state_.to_send.begin());
    if (state_.at_space != (next.kind == Slot::Kind::space)) {
      line().send(std::exchange(gone, {}));
      set_space(!state_.at_space);
    }
    state_.shifting = next;
    state_.sdf = next.code;
    state_.shift_ends = now() + line().clock().time_for(1);
  }
  line().send(std::move(gone));
}

void Icw::set_space(bool on) {
  if (std::exchange(state_.at_space, on) != on) line().coupler().send(LineBreak{on});
}

void Icw::step_transmit() {
  const bool cts = line().coupler().dce().cts;
  if (state_.wait == Wait::cts_fall) {
    if (!cts) complete_turn();
    return;
  }
  if (state_.wait == Wait::cts_rise) {
    if (!cts) return;
    state_.wait = Wait::none;
    if (state_.pcf == Pcf::transmit_initial) state_.pcf = Pcf::transmit_data;
    if (state_.pcf == Pcf::initial_and_turn_rts_off) state_.pcf = Pcf::prepare_to_turn;
    if (state_.pcf == Pcf::initial_and_turn_rts_on) state_.pcf = Pcf::turn_rts_on;
  }

  const Time space_since =
      start_stop() && state_.pcf == Pcf::transmit_data ? line().break_began() : never;
  Time break_due = never;
  if (space_since != never && burst() &&
      (parameters()[icw_psa::extension_and_count] & icw_psa::detect_break) != 0) {
    break_due = space_since + line().clock().time_for(2);
    if (now() >= break_due) return end_with(icw_scf::stop_bit_check_or_break);
  }

  shift();
  const bool turns = state_.pcf >= Pcf::prepare_to_turn;
  // Write ICW asks for the next character as soon as this one has left the PDF.
  if (!state_.to_send.empty() || (state_.shifting && (burst() || turns || !state_.loaded))) {
    return wait_until(std::min(state_.shift_ends, break_due));
  }
  if (!turns) {
    if (!burst() && space_since != never) return end_with(icw_scf::stop_bit_check_or_break);
    state_.underrun = state_.underrun || (!burst() && !state_.loaded);
    return request_service();
  }
  set_space(false);
  if (state_.pcf == Pcf::turn_rts_on || line().duplex()) return complete_turn();
  line().coupler().set_rts(false);
  state_.pcf = Pcf::turn_rts_off;
  state_.wait = Wait::cts_fall;
  if (!line().coupler().dce().cts) complete_turn();
}

void Icw::complete_turn() {
  enter(line().duplex() ? Pcf::no_op : start_stop() ? Pcf::receive : Pcf::monitor_phase);
  state_.sdf = 0;
  state_.loaded = true;
  request_service();
}

}  // namespace emu3745::scanners
