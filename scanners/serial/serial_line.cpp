#include "scanners/serial/serial_line.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "core/overloaded.hpp"

namespace emu3745::scanners {
namespace {

constexpr Byte bit_if(bool on, Byte bits) { return on ? bits : 0; }

bool is_character_command(Byte code) {
  return code == command::write_icw || code == command::start_stop_transfer ||
         code == command::read_icw;
}

bool status_shows_leads(const Command& command) {
  return command.character_mode ||
         (command.code <= command::reset_n && command.code != command::flush_data);
}

}  // namespace

SerialLine::SerialLine(LineAdapter& adapter, Byte place, const LineOptions& options,
                       const LineRules& rules)
    : AdapterLine(adapter, place),
      options_(options),
      rules_(rules),
      coupler_(adapter.scheduler(), adapter.tracer(), unit(transmit_side), options.option1_modem,
               [this](LineInput&& input) { receive(std::move(input)); }),
      arrivals_(adapter.scheduler(),
                [this](const Frame& frame) {
                  coupler_.trace_wire(medium(), Direction::inbound, receiving_side(), frame);
                }),
      sender_(*this),
      transmit_clock_{options.speed} {}

void SerialLine::dial_for(SerialLine& data_line) {
  data_line_ = &data_line;
  data_line.autocall_line_ = this;
}

// --- Commands ---

void SerialLine::execute(const Command& command) {
  const auto set =
      std::ranges::find_if(sets_, [&](const CommandSet* each) { return each->takes(command); });
  if (set == sets_.end() || (*set)->serving()) {
    return finish(command.side, Status::failure(lcs::command_rejected));
  }
  (*set)->begin(command.side);
}

CommandSet* SerialLine::set_serving(Byte side) const {
  const auto set =
      std::ranges::find_if(sets_, [side](const CommandSet* each) { return each->side_ == side; });
  return set == sets_.end() ? nullptr : *set;
}

void SerialLine::halt(const Command& command) {
  if (CommandSet* const set = set_serving(command.side)) set->halt();
}

void SerialLine::cancel(const Command& command) {
  if (CommandSet* const set = set_serving(command.side)) {
    set->cancel();
    set->release();
  }
}

void SerialLine::supersede(const Command& command) {
  if (CommandSet* const set = set_serving(command.side)) set->release();
}

void SerialLine::on_status_lost(const Status& status) {
  if (lcs::is_fault(status.lcs)) held_fault_ = status.lcs;
}

// The rules of "Miscellaneous Status Fields", which hold whatever the command.
void SerialLine::finish(Byte side, Status status) {
  const Command& command = command_on(side);
  const bool failed = status.lcs == lcs::time_out || lcs::is_fault(status.lcs) || status.ses != 0;
  if (!is_character_command(command.code)) {
    const bool halted = (status.scf & scf::halted) == scf::halted;
    if (mode_.emulation()) {
      if (halted || status.lcs != 0) status.scf |= scf::end_of_message;
    } else if (failed && mode_.control0_has(control0::modem_58xx) && coupler_.dce().ti) {
      status.ses |= ses::ti_on;
    }
    const Byte harmless = bit_if(mode_.protocol() == Protocol::bsc, ses::modem_retrain);
    if (!halted && (status.ses & ~harmless) != 0) status.scf &= ~scf::service_request;
  }
  if (status_shows_leads(command) && !status.word2) {
    const Halfword icw = command.character_mode ? icw_fields(side) : 0;
    status.word2 = make_word(high_byte(icw), low_byte(icw), modem_in(), modem_out());
  }
  amend(command, status);

  if (disables(command, status)) {
    disable(side);
    if (!mode_.emulation() || mode_.secure()) coupler_.set_leads({});
  }
  end(side, status);
}

// The manual says this of every special status, but a line cannot be lost by being enabled or by
// one missed poll. An ICW has a No-Op state of its own.
bool SerialLine::disables(const Command& command, const Status& status) const {
  if (is_character_command(command.code)) return false;
  if (lcs::is_fault(status.lcs)) return true;
  const Byte code = status.lcs;
  const bool special = code >= lcs::time_out && code < lcs::first_box_error;
  return special && !mode_.emulation() && code != lcs::time_out && code != lcs::connected &&
         code != lcs::eot_transmitted;
}

// --- States ---

void SerialLine::set_mode(const Mode& mode) {
  mode_ = mode;
  adapt(mode_);
  set_clocks();
}

void SerialLine::set_wrap(Wrap wrap) {
  wrap_ = wrap;
  coupler_.set_wrapped(wrap != Wrap::none && wrap != Wrap::cable && wrap != Wrap::modem);
  set_clocks();
}

void SerialLine::set_clocks() {
  const auto clock_for = [this](Direction direction) {
    const LineSpeed speed{own_clock(direction).value_or(options_.speed.bits_per_second),
                          options_.speed.paced};
    return CharacterClock{speed, mode_.character_bits()};
  };
  transmit_clock_ = clock_for(Direction::outbound);
  arrivals_.set_clock(clock_for(Direction::inbound), mode_.protocol() == Protocol::sdlc);
}

bool SerialLine::duplex() const {
  return wrap_ != Wrap::none ||
         (mode_.protocol() == Protocol::sdlc && mode_.control0_has(control0::duplex));
}

void SerialLine::enable(bool character_mode) {
  enabled_ = true;
  dsr_watched_ = coupler_.dce().dsr;
  for (CommandSet* set : sets_) set->on_enabled(character_mode);
}

void SerialLine::stop_all_but(Byte side) {
  for (CommandSet* set : sets_) {
    if (set->side_ == side) continue;
    set->stop();
    set->release();
  }
  clear(1 - side);
  sender_.stop();
  arrivals_.close();
}

void SerialLine::disable(Byte side) {
  stop_all_but(side);
  enabled_ = false;
  dsr_watched_ = false;
}

void SerialLine::watch_dsr(bool watched) {
  dsr_watched_ = watched;
  if (!watched || coupler_.dce().dsr) return;
  dsr_watched_ = false;
  // On a switched X.21 line this is the network clearing the call.
  held_fault_ = mode_.x21() && mode_.switched() ? lcs::disconnected : lcs::dsr_dropped;
}

// --- The wire ---

trace::Medium SerialLine::medium() const {
  switch (mode_.protocol()) {
    case Protocol::sdlc: return trace::Medium::sdlc;
    case Protocol::bsc: return trace::Medium::bsc;
    default: return trace::Medium::start_stop;
  }
}

void SerialLine::send(Frame&& frame) {
  record_data(Direction::outbound, transmit_side, frame.bytes);
  coupler_.send(std::move(frame));
}

void SerialLine::send(Bytes characters) {
  if (!characters.empty()) coupler_.send(Characters{std::move(characters)}, medium());
}

template <class Action>
void SerialLine::for_each_listener(const Action& action) {
  for (const SerialLine* line : {this, autocall_line_}) {
    if (line == nullptr) continue;
    for (CommandSet* set : line->sets_) action(*set);
  }
}

void SerialLine::receive(LineInput&& input) {
  std::visit(
      Overloaded{
          [this](Frame& frame) { admit(std::move(frame), true); },
          [this](Characters& run) { admit({std::move(run.bytes)}, false); },
          [this](LineBreak change) {
            if (change.on == (break_began_ != never)) return;
            break_began_ = change.on ? now() : never;
            if (change.on && mode_.protocol() == Protocol::start_stop) {
              admit({Bytes(1), FrameEnd::bad_check}, false);
            }
          },
          [this](DceLeads /*leads*/) { watch_dsr(dsr_watched_); },
          [this](CallProgress progress) {
            for_each_listener([progress](CommandSet& set) { set.on_call_progress(progress); });
          },
      },
      input);
  for_each_listener([](CommandSet& set) { set.wake(); });
}

void SerialLine::admit(Frame&& frame, bool framed) {
  if (framed != (mode_.protocol() == Protocol::sdlc)) {
    // Frames mean nothing to a line that is set up for characters, nor characters to one for
    // frames.
    const trace::Medium foreign = framed ? trace::Medium::sdlc : trace::Medium::bsc;
    return coupler_.trace_wire(foreign, Direction::inbound, receiving_side(), frame);
  }
  if (arrivals_.empty()) flooded_ = false;
  if (!arrivals_.add(std::move(frame)) && !std::exchange(flooded_, true)) {
    adapter().tracer().notice(
        fmt::format("line {}", unit(transmit_side).line),
        "input is being lost: the far end sends faster than the line takes it");
  }
}

Byte SerialLine::modem_in() const {
  if (mode_.protocol() == Protocol::autocall) return bit_if(data_line_ != this, lead::acu_power);
  const DceLeads dce = coupler_.dce();
  if (mode_.x21()) return bit_if(dce.dsr, lead::x21_indication);
  return rules_.modem_leads_in &
         (bit_if(dce.dsr, lead::dsr) | bit_if(dce.cts, lead::cts) | bit_if(dce.ri, lead::ri) |
          bit_if(dce.dcd, lead::rlsd) | bit_if(dce.ti, lead::ti));
}

Byte SerialLine::modem_out() const {
  if (mode_.protocol() == Protocol::autocall) return 0;
  const DteLeads dte = coupler_.dte();
  if (mode_.x21()) {
    return bit_if(dte.dtr, lead::x21_control) | bit_if(dte.rts, lead::x21_transmit_enable);
  }
  // DTR reads as zero in a wrap at the coupler.
  return bit_if(dte.dtr && wrap_ != Wrap::internal, lead::dtr) | bit_if(dte.rts, lead::rts) |
         bit_if(dte.tc, lead::modem_test);
}

// --- State ---

void SerialLine::reset() {
  AdapterLine::reset();
  for (CommandSet* set : sets_) set->release();
  disable(transmit_side);
  coupler_.set_leads({});
  set_wrap(Wrap::none);
  set_mode({});
  held_fault_ = 0;
}

void SerialLine::describe(Fields& fields) {
  AdapterLine::describe(fields);
  fields("mode", mode_).bounded("wrap", wrap_, static_cast<Byte>(Wrap::remote_ncte));
  fields("enabled", enabled_)("dsr_watched", dsr_watched_)("held_fault", held_fault_);
  fields("break_began", break_began_)("flooded", flooded_);
  fields("coupler", coupler_)("arrivals", arrivals_)("sender", sender_);
  for (CommandSet* set : sets_) fields(set->name_, *set);
  if (fields.loading()) set_clocks();
}

}  // namespace emu3745::scanners
