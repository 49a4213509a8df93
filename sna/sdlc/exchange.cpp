#include "sna/sdlc/exchange.hpp"

#include <algorithm>
#include <utility>

namespace emu3745::sna::sdlc {

std::string dialled_digits(std::string_view number) {
  std::string digits;
  std::ranges::copy_if(number, std::back_inserter(digits),
                       [](char each) { return each >= '0' && each <= '9'; });
  return digits;
}

std::string_view explanation(Telephone::Ending ending) {
  switch (ending) {
    case Telephone::Ending::busy: return "every line is busy";
    case Telephone::Ending::no_answer: return "there is no answer";
    case Telephone::Ending::cleared: break;
  }
  return "the controller has hung up";
}

void Exchange::hunt(Telephone& caller) {
  auto line = std::ranges::find_if(
      lines_, [](const SwitchedLine* each) { return each->is_free() && each->would_answer(); });
  if (line == lines_.end()) line = std::ranges::find_if(lines_, &SwitchedLine::is_free);
  if (line == lines_.end()) return caller.end(Telephone::Ending::busy);
  (*line)->ring(caller);
}

void Exchange::offer_waiting_call(SwitchedLine& line) {
  const auto other = std::ranges::find_if(lines_, [](const SwitchedLine* each) {
    return each->party_ != nullptr && !each->talking_ && !each->would_answer();
  });
  if (other != lines_.end()) line.ring((*other)->release());
}

// --- The controller's end ---

SwitchedLine::SwitchedLine(Exchange& exchange, LinePort& port, bool takes_calls)
    : exchange_(exchange),
      port_(port),
      takes_calls_(takes_calls),
      first_ring_(exchange.scheduler_, [this] { review(); }),
      clearing_(exchange.scheduler_, [this] { review(); }) {
  exchange_.lines_.push_back(this);
  port_.post(dce_);
  port_.on_output([this](LineOutput&& output) { take_output(std::move(output)); });
}

SwitchedLine::~SwitchedLine() {
  if (party_ != nullptr) release().end(Telephone::Ending::cleared);
  port_.on_output({});
  std::erase(exchange_.lines_, this);
}

void SwitchedLine::take_output(LineOutput&& output) {
  if (const auto* leads = std::get_if<DteLeads>(&output)) take_leads(*leads);
  if (const auto* request = std::get_if<CallRequest>(&output))
    dial(dialled_digits(request->number));
  if (const auto* frame = std::get_if<Frame>(&output)) take_frame(*frame);
}

void SwitchedLine::take_leads(DteLeads leads) {
  const bool dtr_fell = std::exchange(dte_, leads).dtr && !leads.dtr;
  if (dtr_fell) clearing_.cancel();
  if (dtr_fell && talking_) {
    tell("the controller has hung up on " + party_->name_);
    release().end(Telephone::Ending::cleared);
  }
  review();
}

void SwitchedLine::take_frame(const Frame& frame) {
  if (!talking_ || frame.end != FrameEnd::good || frame.bytes.size() < 2) return;
  Secondary& station = party_->link_;
  if (frame.bytes[0] != station.address() && frame.bytes[0] != all_stations) return;
  for (Bytes& answer : station.receive(frame.bytes)) port_.post(Frame{std::move(answer)});
}

void SwitchedLine::dial(const std::string& number) {
  using Result = CallProgress::Result;
  const auto found = std::ranges::find(exchange_.telephones_, number, &Telephone::number_);
  const bool known = !number.empty() && found != exchange_.telephones_.end();
  if (talking_ || !known || (*found)->talking()) {
    const bool busy = talking_ || known;
    tell("the number " + number + (busy ? " is busy" : " is no station's"));
    port_.post(CallProgress{busy ? Result::busy : Result::unknown_number});
    return;
  }
  // Its own call may be ringing somewhere, and another's here.
  (*found)->hang_up();
  Telephone* displaced = party_ != nullptr ? &release() : nullptr;
  port_.post(CallProgress{Result::connected});
  connect(**found, "the controller has called ");
  if (displaced != nullptr) exchange_.hunt(*displaced);
}

void SwitchedLine::ring(Telephone& caller) {
  party_ = &caller;
  caller.line_ = this;
  first_ring_.start(Exchange::first_ring);
  show_leads();
}

void SwitchedLine::review() {
  if (would_answer() && is_free()) {
    exchange_.offer_waiting_call(*this);
  } else if (would_answer() && party_ != nullptr && !talking_ && !first_ring_.running()) {
    connect(*party_, "the controller has answered ");
  }
  show_leads();
}

void SwitchedLine::connect(Telephone& party, const std::string& event) {
  party_ = &party;
  party.line_ = this;
  party.no_answer_.cancel();
  talking_ = true;
  clearing_.cancel();
  show_leads();
  tell(event + party.name_);
}

Telephone& SwitchedLine::release() {
  Telephone& party = *std::exchange(party_, nullptr);
  party.line_ = nullptr;
  talking_ = false;
  first_ring_.cancel();
  show_leads();
  return party;
}

void SwitchedLine::show_leads() {
  const DceLeads leads{.dsr = talking_,
                       .cts = talking_ && dte_.rts,
                       .dcd = talking_,
                       .ri = party_ != nullptr && !talking_};
  if (std::exchange(dce_, leads) != leads) port_.post(leads);
}

void SwitchedLine::tell(const std::string& event) const {
  if (on_event) on_event(event);
}

// --- The station's end ---

Telephone::Telephone(Exchange& exchange, Secondary& link, std::string name, std::string_view number)
    : exchange_(exchange),
      link_(link),
      name_(std::move(name)),
      number_(dialled_digits(number)),
      no_answer_(exchange.scheduler_,
                 [this] {
                   line_->release();
                   end(Ending::no_answer);
                 }),
      report_(exchange.scheduler_, [this] {
        if (on_ended) on_ended(ending_);
      }) {
  exchange_.telephones_.push_back(this);
}

// The link's user may have gone already, so the link is left alone.
Telephone::~Telephone() {
  if (line_ != nullptr) line_->release();
  std::erase(exchange_.telephones_, this);
}

void Telephone::call() {
  if (line_ != nullptr) return;
  report_.cancel();
  no_answer_.start(Exchange::answer_limit);
  exchange_.hunt(*this);
}

void Telephone::hang_up() {
  no_answer_.cancel();
  report_.cancel();
  if (line_ == nullptr) return;
  if (talking()) {
    line_->tell(name_ + " has hung up");
    line_->clearing_.start(Exchange::clearing_limit);
  }
  line_->release();
  link_.disconnect();
}

void Telephone::end(Ending ending) {
  no_answer_.cancel();
  ending_ = ending;
  report_.start({});
  link_.disconnect();
}

}  // namespace emu3745::sna::sdlc
