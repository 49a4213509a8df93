#include "scanners/switched/dial.hpp"

#include <utility>

#include "scanners/serial/serial_line.hpp"
#include "scanners/switched/digits.hpp"

namespace emu3745::scanners {
namespace {

/// The V.25 leads in "Modem Control Fields".
namespace acu {
constexpr Byte data_line_occupied = bit(1);
constexpr Byte abandon_call_and_retry = bit(3);
constexpr Byte call_originator_status = bit(4);
constexpr Byte call_request = bit(4);
}  // namespace acu

constexpr Duration ep_dial_time_out = 51'200ms;

}  // namespace

bool DialCommand::takes(const Command& command) const {
  return command.code == command::dial && command.side == transmit_side &&
         line().mode().protocol() == Protocol::autocall;
}

void DialCommand::execute() {
  const auto digits =
      gather(line().storage(), Buffers::of_word2(parameters(), line().mode().buffers()));
  if (!digits) return end_with_storage_fault();
  if (!read_digits(digits->data)) return reject();
  // A line that is no other's autocall unit has none to show its power indicator.
  if (&line().data_line() == &line()) return fail(lcs::autocall_check);
  phase_ = Phase::awaiting_data_line;
  start_timer();
  step();
}

bool DialCommand::read_digits(ByteView digits) {
  constexpr Byte minute_pause = 0xFF;
  constexpr Byte second_pause = 0xFA;
  if (digits.size() > dialing::most_digits) return false;
  number_.clear();
  dialing_time_ = {};
  for (const Byte character : digits) {
    if (character == minute_pause || character == second_pause) {
      dialing_time_ += character == minute_pause ? 60s : 1s;
      continue;
    }
    const dialing::Digit digit = dialing::add_digit(number_, character);
    if (digit == dialing::Digit::end_of_number) break;
    if (digit == dialing::Digit::invalid) return false;
    if (line().options().speed.paced) dialing_time_ += dialing::digit_time;
  }
  return !number_.empty();
}

void DialCommand::start_timer() {
  const Mode& mode = line().mode();
  deadline_ = deadline_after(now(), mode.emulation() ? ep_dial_time_out : mode.enable_time_out());
}

void DialCommand::step() {
  Coupler& data_line = line().data_line().coupler();
  if (phase_ == Phase::awaiting_data_line) {
    if (data_line.dce().dsr) {
      if (reached(deadline_)) end_with(Status::failure(lcs::time_out), acu::data_line_occupied, 0);
      return;
    }
    phase_ = Phase::dialing;
    deadline_ = now() + dialing_time_;
  }
  if (phase_ == Phase::dialing) {
    if (data_line.dce().dsr) {
      return end_with(Status::failure(lcs::autocall_check),
                      acu::data_line_occupied | acu::call_originator_status, 0);
    }
    if (!reached(deadline_)) return;
    phase_ = Phase::awaiting_answer;
    progress_.reset();
    start_timer();
    data_line.call(number_);
  }
  if (!progress_) {
    if (!reached(deadline_)) return;
    stop();
    return end_with(Status::failure(lcs::time_out), 0, 0);
  }
  if (progress_->result != CallProgress::Result::connected) {
    return end_with(Status::failure(lcs::autocall_check), acu::abandon_call_and_retry, 0);
  }
  end_with({.scf = scf::complete, .lcs = lcs::connected},
           acu::data_line_occupied | acu::call_originator_status, acu::call_request);
}

void DialCommand::end_with(Status status, Byte leads_in, Byte leads_out) {
  phase_ = Phase::idle;
  status.word2 = make_halfword(lead::acu_power | leads_in, leads_out);
  end(status);
}

void DialCommand::on_call_progress(CallProgress progress) {
  if (phase_ == Phase::awaiting_answer) progress_ = progress;
}

// Dropping call request abandons the call, which the port can only say with DTR.
void DialCommand::stop() {
  Coupler& data_line = line().data_line().coupler();
  if (std::exchange(phase_, Phase::idle) == Phase::awaiting_answer && data_line.dte().dtr) {
    data_line.set_dtr(false);
    data_line.set_dtr(true);
  }
}

void DialCommand::describe_state(Fields& fields) {
  fields.bounded("phase", phase_, static_cast<Byte>(Phase::awaiting_answer));
  fields("number", number_)("dialing_time", dialing_time_)("deadline", deadline_);
  fields("progress", progress_);
}

}  // namespace emu3745::scanners
