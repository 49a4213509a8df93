// An automatic calling unit, which a type 2 scanner drives lead by lead (docs/3705.md).
#pragma once

#include "scanners/type2/modem.hpp"

namespace emu3745::scanners::type2 {

class CallingUnit {
 public:
  /// It dials for `data_line`, at once unless `paced`. `changed` is told when its leads may have.
  CallingUnit(Scheduler& scheduler, Modem& data_line, bool paced, std::function<void()> changed);

  /// As the SDF shows them.
  Halfword leads() const;
  /// Dropping it abandons a call that has not been answered.
  void set_call_request(bool on);
  /// Only while it asks for a digit.
  void present(Byte digit);
  /// No more digits will come.
  void end_number();

  void describe(Fields& fields);

 private:
  enum class Phase : Byte {
    idle,
    awaiting_data_line,
    awaiting_digit,
    dialing,
    awaiting_answer,
    connected,
    abandoned,
  };

  void advance();

  Modem& data_line_;
  Duration digit_time_;
  std::function<void()> changed_;
  Phase phase_ = Phase::idle;
  std::string number_;
  bool number_ended_ = false;
  Timer digit_timer_;
};

}  // namespace emu3745::scanners::type2
