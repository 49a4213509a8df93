#include "scanners/type2/modem.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/crc.hpp"
#include "core/overloaded.hpp"
#include "scanners/type2/icw.hpp"

namespace emu3745::scanners::type2 {
namespace {

using Kind = Symbol::Kind;
using trace::Medium;

constexpr std::size_t check_length = 2;
constexpr std::size_t shortest_frame = 2 + check_length;
constexpr std::size_t longest_block = 4096;
// A program takes an abort followed by this many characters of marks as an idle line.
constexpr std::size_t idle_characters = 3;
// An unpaced line leaves level 3 this many character times to deal with a frame.
constexpr std::size_t unpaced_gap = 16;
// With no turnaround, a program that polls with no pause would keep the CCU busy all the time. So
// it doubles with each poll and answer that brings no data.
constexpr Duration idle_turnaround = 8ms;
constexpr Duration fixed_busy_turnaround = 1ms;
constexpr Byte frames_until_idle = 16;
constexpr std::size_t longest_sdlc_poll = 2;
constexpr std::size_t longest_bsc_poll = 16;

}  // namespace

Modem::Modem(Scheduler& scheduler, Tracer& tracer, const trace::Unit& unit, const LineSpeed& speed,
             Listener listener)
    : scheduler_(scheduler),
      tracer_(tracer),
      unit_(unit),
      speed_(speed),
      listener_(std::move(listener)),
      port_(scheduler),
      silence_timer_(scheduler, [this] { listener_.changed(); }),
      arrivals_(scheduler,
                [this](const Frame& run) { record(Medium::start_stop, Direction::inbound, run); }) {
  port_.on_input([this](LineInput&& input) {
    std::optional<CallProgress> progress;
    std::visit(Overloaded{[this](const Frame& frame) { receive(frame); },
                          [this](const Characters& characters) { receive(characters); },
                          [this](DceLeads leads) {
                            if (std::exchange(dce_, leads) != leads) record_leads();
                          },
                          [this](LineBreak change) { receive(change); },
                          [&progress](CallProgress ending) { progress = ending; }},
               input);
    listener_.changed();
    if (call_listener_) call_listener_(progress);
  });
}

void Modem::set_leads(DteLeads leads) {
  if (std::exchange(dte_, leads) == leads) return;
  record_leads();
  port_.send(leads);
}

// Dropping call request abandons the call, which the port can only say with DTR.
void Modem::abandon_call() {
  const DteLeads leads = dte_;
  set_leads({.rts = leads.rts});
  set_leads(leads);
}

void Modem::set_start_stop(std::optional<Byte> definer) {
  start_stop_lcd_ = definer;
  const LineControl& control = line_controls[definer.value_or(0) % line_controls.size()];
  arrivals_.set_clock({speed_, control.character_bits}, false);
}

Duration Modem::turnaround() const {
  const int polls_left = (frames_until_idle + 1 - frames_without_data_) / 2;
  if (polls_left <= 0) return idle_turnaround;
  return backs_off_ ? idle_turnaround / (1 << polls_left) : fixed_busy_turnaround;
}

bool Modem::hurry() {
  if (!backs_off_ || speed_.paced) return false;
  frames_without_data_ = 0;
  return true;
}

// --- Inbound ---

bool Modem::admit(Medium medium, const Frame& arrived) {
  record(medium, Direction::inbound, arrived);
  if (!listener_.wants_input()) return false;
  answered_ = true;
  if (input_.size() + arrived.bytes.size() <= character_limit) return true;
  report_flood();
  return false;
}

void Modem::admit_start_stop(Frame&& run) {
  if (!arrivals_.add(std::move(run))) report_flood();
}

void Modem::report_flood() {
  tracer_.notice(fmt::format("line {:03X}", unit_.line),
                 "input dropped: it is arriving faster than the line can carry it");
}

// However short a break is, it makes one character with no stop bit.
void Modem::receive(LineBreak change) {
  const bool began = !std::exchange(hears_space_, change.on) && change.on;
  if (began && is_start_stop()) admit_start_stop({Bytes(1), FrameEnd::bad_check});
}

void Modem::receive(const Frame& frame) {
  if (!admit(Medium::sdlc, frame)) return;
  input_.push_back({Kind::flag, flag});
  for (const Byte character : frame.bytes) input_.push_back({Kind::character, character});
  if (frame.end == FrameEnd::aborted) {
    input_.push_back({Kind::abort, marks});
    input_.insert(input_.end(), idle_characters, {Kind::character, marks});
    return;
  }
  const Halfword check = crc::fcs(frame.bytes) ^ (frame.end == FrameEnd::good ? 0 : 1);
  input_.push_back({Kind::character, low_byte(check)});
  input_.push_back({Kind::character, high_byte(check)});
  input_.push_back({Kind::flag, flag});
  if (!speed_.paced) input_.insert(input_.end(), unpaced_gap, {Kind::gap});
}

void Modem::receive(const Characters& characters) {
  if (is_start_stop()) return admit_start_stop({characters.bytes});
  if (!admit(Medium::bsc, {characters.bytes})) return;
  for (const Byte character : characters.bytes) input_.push_back({Kind::character, character});
}

Symbol Modem::take_input(Byte definer) {
  if (input_.empty()) return {Kind::character, marks};
  const Symbol symbol = input_.front();
  input_.pop_front();
  if (gives_marks_ && definer >= lcd::bsc_ebcdic) {
    silence_.hear(symbol.character, definer, scheduler_.now());
    silence_timer_.cancel();
    if (input_.empty() && !at_mark()) silence_timer_.start_at(silence_.begins());
  }
  return symbol;
}

void Modem::discard_input() {
  input_.clear();
  silence_.reset();
  silence_timer_.cancel();
}

// --- Outbound ---

void Modem::send_sdlc(Byte character, bool zero_insertion) {
  if (!zero_insertion && (character == flag || character == marks)) {
    deliver_frame(character == flag);
  } else if (flag_sent_) {
    frame_.push_back(character);
    if (frame_.size() == character_limit) deliver_frame(false);
  }
}

void Modem::send_bsc(Byte character) {
  block_.push_back(character);
  if (block_.size() == longest_block) deliver_block();
}

void Modem::send_start_stop(Byte character) {
  record(Medium::start_stop, Direction::outbound, {Bytes{character}});
  port_.send(Characters{Bytes{character}});
}

void Modem::send_space(bool on) {
  if (std::exchange(sends_space_, on) != on) port_.send(LineBreak{on});
}

void Modem::end_transmission() {
  deliver_frame(false);
  deliver_block();
}

void Modem::deliver_frame(bool closed) {
  flag_sent_ = closed;
  if (frame_.empty()) return;
  Frame frame{std::exchange(frame_, {}), FrameEnd::aborted};
  if (closed && frame.bytes.size() >= shortest_frame) {
    const std::size_t length = frame.bytes.size() - check_length;
    const Halfword sent = make_halfword(frame.bytes[length + 1], frame.bytes[length]);
    frame.bytes.resize(length);
    frame.end = sent == crc::fcs(frame.bytes) ? FrameEnd::good : FrameEnd::bad_check;
  }
  record(Medium::sdlc, Direction::outbound, frame);
  port_.send(std::move(frame));
}

void Modem::deliver_block() {
  if (block_.empty()) return;
  record(Medium::bsc, Direction::outbound, {block_});
  port_.send(Characters{std::exchange(block_, {})});
}

// --- Trace and state ---

void Modem::record(Medium medium, Direction direction, const Frame& frame) {
  const bool data =
      frame.bytes.size() > (medium == Medium::sdlc ? longest_sdlc_poll : longest_bsc_poll);
  frames_without_data_ = data ? 0 : std::min<int>(frames_without_data_ + 1, frames_until_idle);
  if (tracer_.wants<trace::Wire>()) tracer_.emit(trace::Wire{unit_, medium, direction, frame});
}

void Modem::record_leads() {
  if (tracer_.wants<trace::Leads>()) tracer_.emit(trace::Leads{unit_, dte_, dce_});
}

void Modem::describe(Fields& fields) {
  fields("port", port_)("dte", dte_)("dce", dce_)("input", input_);
  fields("frames_without_data", frames_without_data_);
  fields("answered", answered_)("flag_sent", flag_sent_)("frame", frame_)("block", block_);
  if (fields.loading()) backs_off_ = gives_marks_ = false;
  fields("backs_off", backs_off_)("gives_marks", gives_marks_);
  fields("silence", silence_)("silence_timer", silence_timer_);
  fields("start_stop_lcd", start_stop_lcd_)("arrivals", arrivals_);
  fields("hears_space", hears_space_)("sends_space", sends_space_);
  if (fields.loading()) set_start_stop(start_stop_lcd_);
}

}  // namespace emu3745::scanners::type2
