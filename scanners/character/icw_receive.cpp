// The ICW's receive states, X'4', X'5' and X'7', and the line quiet test.
#include <algorithm>
#include <utility>

#include "scanners/bsc/code.hpp"
#include "scanners/character/icw.hpp"
#include "scanners/serial/serial_line.hpp"

namespace emu3745::scanners {

void Icw::step_receive() {
  Arrivals& arrivals = line().arrivals();
  const Mode& mode = line().mode();
  constexpr std::size_t icw_holds = 2;
  for (;;) {
    const bool overrun = state_.pcf == Pcf::receive &&
                         arrivals.exceeds(burst() ? line().options().interface_buffer : icw_holds);
    const auto next = arrivals.next_character();
    if (!next) break;
    const Byte character = next->code & mode.data_mask();
    if (!start_stop()) silence_.hear(character, mode.lcd(), now());
    last_received_ = now();
    if (state_.pcf != Pcf::receive) {
      const bool syn = character == bsc::code_of(mode).syn;
      if (std::exchange(state_.after_syn, syn) && syn) {
        state_.pcf = Pcf::receive;
        state_.scf |= icw_scf::start_bit_or_phase;
      }
      continue;
    }

    if (state_.characters.empty()) state_.pdf = character;
    if (burst()) state_.characters.push_back(character);
    if (overrun) {
      arrivals.drop_arrived();
      return end_with(icw_scf::overrun);
    }
    if (next->stop_bit_missing) return end_with(icw_scf::stop_bit_check_or_break);
    if (burst() &&
        (parameters()[icw_psa::extension_and_count] & icw_psa::check_end_of_reception) != 0 &&
        mode.is_end_of_reception(character)) {
      return request_service(lcs::end_of_reception);
    }
    if (!burst() || state_.characters.size() >= burst_length()) return request_service();
  }
  const Time mark = mark_due();
  if (reached(mark)) {
    last_received_ = now();
    state_.pdf = bsc_code::pad;
    return request_service();
  }
  wait_until(std::min({arrivals.next_due(1), mark, state_.shifting ? state_.shift_ends : never}));
}

// In character phase a silent line gives marks, by the modem's clock even if it is unpaced. A
// wrapped line carries only what the program sends.
Time Icw::mark_due() const {
  if (!hears_marks_ || start_stop() || state_.pcf != Pcf::receive || line().duplex() ||
      !line().arrivals().empty()) {
    return never;
  }
  const CharacterClock& clock = line().clock();
  return std::max(silence_.begins(),
                  last_received_ + time_for_bits(clock.bits, clock.speed.bits_per_second));
}

// As a transmission begins. What is still on its way to a start-stop line is kept for the
// turnaround. So is what a teletype, whose circuit is duplex, has left in the interface buffer.
void Icw::discard_input() {
  constexpr Byte teletype_data = 0xFF;
  Arrivals& arrivals = line().arrivals();
  silence_.reset();
  if (!start_stop()) return arrivals.clear();
  const bool keeps = keeps_typing_ && burst() && line().mode().data_mask() == teletype_data;
  keeps ? arrivals.drop_breaks() : arrivals.drop_arrived();
}

// The PDF is left with what the line carried in the last character time.
void Icw::step_quiet_test() {
  while (reached(state_.deadline)) {
    state_.pdf = line().break_began() == never ? 0xFF : 0x00;
    while (const auto character = line().arrivals().next_character()) state_.pdf = character->code;
    if (state_.quiet_count == 1) return request_service();
    --state_.quiet_count;
    state_.deadline += line().clock().time_for(1);
  }
}

}  // namespace emu3745::scanners
