// The line side of a type 2 scanner: turns the frames and blocks of a LinePort into the single
// characters that an ICW works on, and back.
#pragma once

#include <deque>

#include "core/line_port.hpp"
#include "core/trace.hpp"
#include "scanners/bsc/silence.hpp"
#include "scanners/serial/arrivals.hpp"

namespace emu3745::scanners::type2 {

/// What one character time brings.
struct Symbol {
  enum class Kind : Byte { character, flag, abort, gap };
  Kind kind = Kind::character;
  Byte character = 0;
  void describe(Fields& fields) {
    fields.bounded("kind", kind, static_cast<Byte>(Kind::gap))("character", character);
  }
};

class Modem {
 public:
  static constexpr Byte flag = 0x7E;
  static constexpr Byte marks = 0xFF;
  /// Of the input that waits for the line, and of one frame sent.
  static constexpr std::size_t character_limit = 128 << 10;

  /// Whether input has a receiver, or soon will; and news of input or leads.
  struct Listener {
    std::function<bool()> wants_input;
    std::function<void()> changed;
  };

  Modem(Scheduler& scheduler, Tracer& tracer, const trace::Unit& unit, const LineSpeed& speed,
        Listener listener);

  LinePort& port() { return port_; }
  const LineSpeed& speed() const { return speed_; }
  DteLeads dte() const { return dte_; }
  DceLeads dce() const { return dce_; }
  void set_leads(DteLeads leads);

  bool has_input() const { return !input_.empty(); }
  /// Marks, if there is no input. `definer` is the LCD of the receiver.
  Symbol take_input(Byte definer);
  void discard_input();
  /// With no input: the far end has stopped sending, and is not just slow to arrive.
  bool at_mark() const { return gives_marks_ && scheduler_.now() >= silence_.begins(); }
  /// How long an unpaced line waits before it sends after an answer.
  Duration turnaround() const;
  /// Data may be on its way, so the line turns quickly again. False if that changes nothing.
  bool hurry();
  /// Whether anything has arrived since this was last asked.
  bool take_answered() { return std::exchange(answered_, false); }

  /// Only a character sent without zero insertion can be a flag or an abort.
  void send_sdlc(Byte character, bool zero_insertion);
  void send_bsc(Byte character);
  /// Aborts a frame that has no closing flag, and delivers a BSC block.
  void end_transmission();

  /// With a start-stop LCD, characters come in through arrivals() and not take_input().
  void set_start_stop(std::optional<Byte> definer);
  bool is_start_stop() const { return start_stop_lcd_.has_value(); }
  Arrivals& arrivals() { return arrivals_; }
  /// The far end is sending a break.
  bool hears_space() const { return hears_space_; }
  void send_start_stop(Byte character);
  void send_space(bool on);

  /// For an autocall unit. `listener` is told of every input, and of how its call ended.
  void on_call_news(std::function<void(std::optional<CallProgress>)> listener) {
    call_listener_ = std::move(listener);
  }
  void call(const std::string& number) { port_.send(CallRequest{number}); }
  void abandon_call();

  void describe(Fields& fields);

 private:
  void receive(const Frame& frame);
  void receive(const Characters& characters);
  void receive(LineBreak change);
  void admit_start_stop(Frame&& run);
  void report_flood();
  bool admit(trace::Medium medium, const Frame& arrived);
  void deliver_frame(bool closed);
  void deliver_block();
  void record(trace::Medium medium, Direction direction, const Frame& frame);
  void record_leads();

  Scheduler& scheduler_;
  Tracer& tracer_;
  trace::Unit unit_;
  LineSpeed speed_;
  Listener listener_;
  LinePort port_;
  DteLeads dte_;
  DceLeads dce_;
  std::deque<Symbol> input_;
  bool answered_ = false;
  Byte frames_without_data_ = 0;
  /// Off in a state saved without it, whose recording replays only with the timing it was made
  /// with.
  bool backs_off_ = true;
  bool flag_sent_ = false;
  Bytes frame_;
  Bytes block_;
  /// Off in a state saved without it, like `backs_off_`.
  bool gives_marks_ = true;
  bsc::Silence silence_;
  Timer silence_timer_;

  std::optional<Byte> start_stop_lcd_;
  Arrivals arrivals_;
  bool hears_space_ = false;
  bool sends_space_ = false;
  std::function<void(std::optional<CallProgress>)> call_listener_;
};

}  // namespace emu3745::scanners::type2
