#include "scanners/type2/calling_unit.hpp"

#include "scanners/switched/digits.hpp"
#include "scanners/type2/icw.hpp"

namespace emu3745::scanners::type2 {

CallingUnit::CallingUnit(Scheduler& scheduler, Modem& data_line, bool paced,
                         std::function<void()> changed)
    : data_line_(data_line),
      digit_time_(paced ? dialing::digit_time : Duration{}),
      changed_(std::move(changed)),
      digit_timer_(scheduler, [this] {
        advance();
        changed_();
      }) {
  data_line.on_call_news([this](std::optional<CallProgress> progress) {
    if (progress && phase_ == Phase::awaiting_answer) {
      const bool answered = progress->result == CallProgress::Result::connected;
      phase_ = answered ? Phase::connected : Phase::abandoned;
    }
    advance();
    changed_();
  });
}

Halfword CallingUnit::leads() const {
  using namespace dial_sdf;
  constexpr Halfword off_hook = power | call_request | data_line_occupied;
  switch (phase_) {
    case Phase::idle: return data_line_.dce().dsr ? power | data_line_occupied : power;
    case Phase::awaiting_digit: return off_hook | present_next_digit;
    case Phase::connected: return off_hook | call_originator_status;
    case Phase::abandoned: return off_hook | abandon_call_and_retry;
    default: return off_hook;
  }
}

void CallingUnit::set_call_request(bool on) {
  if (on == (phase_ != Phase::idle)) return;
  const bool unanswered = phase_ == Phase::awaiting_answer;
  phase_ = on ? Phase::awaiting_data_line : Phase::idle;
  number_.clear();
  number_ended_ = false;
  digit_timer_.cancel();
  if (unanswered) data_line_.abandon_call();
  advance();
}

void CallingUnit::present(Byte digit) {
  if (phase_ != Phase::awaiting_digit) return;
  const dialing::Digit taken = dialing::add_digit(number_, digit);
  if (taken == dialing::Digit::end_of_number) return end_number();
  phase_ = taken == dialing::Digit::invalid ? Phase::abandoned : Phase::dialing;
  if (phase_ == Phase::dialing) digit_timer_.start(digit_time_);
}

void CallingUnit::end_number() {
  number_ended_ = true;
  advance();
}

void CallingUnit::advance() {
  const bool in_call = data_line_.dce().dsr;
  if (phase_ == Phase::awaiting_data_line && !in_call) phase_ = Phase::awaiting_digit;
  if (phase_ == Phase::dialing && !digit_timer_.running()) phase_ = Phase::awaiting_digit;
  if (phase_ != Phase::awaiting_digit) return;
  if (in_call) {
    // A call has come in meanwhile, which the 3745's Dial reports with the same leads.
    phase_ = Phase::connected;
  } else if (number_ended_) {
    phase_ = number_.empty() ? Phase::abandoned : Phase::awaiting_answer;
    if (!number_.empty()) data_line_.call(number_);
  }
}

void CallingUnit::describe(Fields& fields) {
  fields.bounded("phase", phase_, static_cast<Byte>(Phase::abandoned));
  fields("number", number_)("number_ended", number_ended_)("digit_timer", digit_timer_);
}

}  // namespace emu3745::scanners::type2
