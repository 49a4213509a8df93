// A telephone exchange between a controller's switched lines and built-in SDLC stations
// (docs/modem.md).
#pragma once

#include "sna/sdlc/secondary.hpp"

namespace emu3745::sna::sdlc {

class SwitchedLine;
class Telephone;

/// Its lines are one hunt group. It must outlive them and its telephones.
class Exchange {
 public:
  /// How long a call rings before it is answered, if DTR is on already.
  static constexpr Duration first_ring = 100ms;
  static constexpr Duration answer_limit = 30s;
  /// After a station hangs up, its line answers no call until DTR has dropped or this has passed.
  static constexpr Duration clearing_limit = 10s;

  explicit Exchange(Scheduler& scheduler) : scheduler_(scheduler) {}

 private:
  friend class SwitchedLine;
  friend class Telephone;

  /// Rings the first free line that would answer, or else the first that is free.
  void hunt(Telephone& caller);
  /// Moves a call that rings in vain to `line`, which would answer it.
  void offer_waiting_call(SwitchedLine& line);

  Scheduler& scheduler_;
  std::vector<SwitchedLine*> lines_;
  std::vector<Telephone*> telephones_;
};

/// The modem of one of the controller's lines.
class SwitchedLine {
 public:
  SwitchedLine(Exchange& exchange, LinePort& port, bool takes_calls = true);
  ~SwitchedLine();
  SwitchedLine(const SwitchedLine&) = delete;
  SwitchedLine& operator=(const SwitchedLine&) = delete;

  /// Optional. Is told of each call's beginning and end, in words.
  std::function<void(const std::string&)> on_event;

 private:
  friend class Exchange;
  friend class Telephone;

  bool is_free() const { return takes_calls_ && party_ == nullptr; }
  bool would_answer() const { return dte_.dtr && !clearing_.running(); }
  void take_output(LineOutput&& output);
  void take_leads(DteLeads leads);
  void take_frame(const Frame& frame);
  void dial(const std::string& number);
  void ring(Telephone& caller);
  void review();
  void connect(Telephone& party, const std::string& event);
  /// Returns the party that it had, who is told nothing.
  Telephone& release();
  void show_leads();
  void tell(const std::string& event) const;

  Exchange& exchange_;
  LinePort& port_;
  bool takes_calls_;
  Telephone* party_ = nullptr;  ///< Ringing or talking
  bool talking_ = false;
  DteLeads dte_;
  DceLeads dce_;
  Timer first_ring_;
  Timer clearing_;
};

/// A station's end. It answers at once whoever dials its number.
class Telephone {
 public:
  enum class Ending : Byte { busy, no_answer, cleared };

  /// `link` must outlive it. Only the digits of `number` count, and without any it cannot be
  /// called.
  Telephone(Exchange& exchange, Secondary& link, std::string name, std::string_view number = "");
  ~Telephone();
  Telephone(const Telephone&) = delete;
  Telephone& operator=(const Telephone&) = delete;

  /// Does nothing during a call.
  void call();
  void hang_up();
  bool talking() const { return line_ != nullptr && line_->talking_; }

  /// Optional. For every call that hang_up() did not end, and never from inside call().
  std::function<void(Ending)> on_ended;

 private:
  friend class Exchange;
  friend class SwitchedLine;

  void end(Ending ending);

  Exchange& exchange_;
  Secondary& link_;
  std::string name_;
  std::string number_;
  SwitchedLine* line_ = nullptr;
  Ending ending_ = Ending::cleared;
  Timer no_answer_;
  Timer report_;
};

/// Such as "every line is busy".
std::string_view explanation(Telephone::Ending ending);

/// The number without the dashes, blanks and pauses that people and programs put in it.
std::string dialled_digits(std::string_view number);

}  // namespace emu3745::sna::sdlc
