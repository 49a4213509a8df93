// The states of an ICW whose LCD is that of an autocall unit. IBM's program for the type 1 scanner
// imitates each of them (CXBBTSVJ to CXBBTSVN in SYS1.MAC3705).
#include "scanners/type2/interface.hpp"

namespace emu3745::scanners::type2 {

bool Interface::dials() const {
  return asynchronous_states_ && icw_.line_control().protocol == Protocol::autocall;
}

Halfword Interface::dial_leads() const {
  return calling_unit_ != nullptr ? calling_unit_->leads() : 0;
}

// Waiting for the answer alone is the only sign of its end that a number without EON has.
void Interface::drive_calling_unit() {
  if (calling_unit_ == nullptr) return;
  const Pcf pcf = dials() ? icw_.pcf : Pcf::no_op;
  calling_unit_->set_call_request(pcf == dial_pcf::monitor_unit || pcf == dial_pcf::monitor_call ||
                                  pcf == dial_pcf::digit_valid);
  if (pcf == dial_pcf::monitor_call) calling_unit_->end_number();
}

bool Interface::has_dial_work() const {
  using namespace dial_sdf;
  constexpr Halfword outcomes = abandon_call_and_retry | call_originator_status;
  const Halfword unit = dial_leads();
  const bool armed = (icw_.sdf & interrupt_remember) == 0;
  switch (icw_.pcf) {
    case dial_pcf::monitor_unit: return armed && (unit & (outcomes | present_next_digit)) != 0;
    case dial_pcf::monitor_call: return armed && (unit & outcomes) != 0;
    case dial_pcf::digit_valid: return true;
    case Pcf::disable: return (unit & (outcomes | present_next_digit | data_line_occupied)) == 0;
    default: return false;
  }
}

void Interface::step_dial() {
  if (icw_.pcf == dial_pcf::digit_valid) {
    if (calling_unit_ != nullptr) calling_unit_->present(icw_.pdf);
    icw_.pcf = dial_pcf::monitor_unit;
  } else if (icw_.pcf == Pcf::disable) {
    finish_control(Pcf::no_op);
  } else {
    icw_.sdf |= dial_sdf::interrupt_remember;
    finish_control(icw_.pcf);
  }
  record();
}

}  // namespace emu3745::scanners::type2
