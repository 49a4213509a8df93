#include "links/modem/modem.hpp"

#include <fmt/format.h>

#include <utility>

namespace emu3745::links {

using Result = CallProgress::Result;

Modem::Modem(const LinkSetup& setup, LinePort& port, ModemOptions options)
    : setup_(setup),
      port_(port),
      options_(std::move(options)),
      ring_timer_(setup.scheduler, [this] { answer_if_ready(); }),
      no_answer_timer_(setup.scheduler, [this] { give_up(Result::no_answer); }),
      busy_timer_(setup.scheduler, [this] { give_up(Result::busy); }),
      incoming_(setup.scheduler),
      outgoing_(setup.scheduler) {
  for (Circuit* circuit : {&incoming_, &outgoing_}) {
    circuit->port.on_input(
        [this, circuit](LineInput&& input) { take_input(*circuit, std::move(input)); });
  }
  if (options_.takes_calls) incoming_.line = options_.make_line(setup_, incoming_.port);
  port_.post(dce_);
  port_.on_output([this](LineOutput&& output) { take_output(std::move(output)); });
}

Modem::~Modem() {
  port_.on_output({});
  port_.post(DceLeads{});
}

// --- From the controller ---

void Modem::take_output(LineOutput&& output) {
  if (const auto* leads = std::get_if<DteLeads>(&output)) {
    take_leads(*leads);
  } else if (const auto* request = std::get_if<CallRequest>(&output)) {
    dial(dialled_digits(request->number));
  } else if (state_ == State::talking) {
    call_->port.send(std::move(output));
  }
}

void Modem::take_leads(DteLeads leads) {
  const bool dtr_fell = std::exchange(dte_, leads).dtr && !leads.dtr;
  if (state_ == State::ringing) return answer_if_ready();
  if (dtr_fell && state_ != State::idle) return hang_up();
  if (state_ == State::talking) enter(State::talking, call_);
}

void Modem::dial(const std::string& number) {
  if (state_ == State::talking) {
    port_.post(CallProgress{Result::busy});
    return;
  }
  hang_up();
  notice(number.empty() ? "making a direct call" : "dialling " + number);
  const auto entry = options_.phone_book.find(number);
  if (entry == options_.phone_book.end()) return give_up(Result::unknown_number);

  LinkSetup call = setup_;
  call.rendezvous = {.endpoint = entry->second, .calls = true};
  call.on_call_lost = [this] {
    if (state_ == State::dialling) busy_timer_.start({});
  };
  outgoing_.line = options_.make_line(call, outgoing_.port);
  outgoing_.port.send(DteLeads{.dtr = true});
  enter(State::dialling, &outgoing_);
  no_answer_timer_.start(options_.answer_limit);
}

void Modem::give_up(Result result) {
  notice(result == Result::busy        ? "the number is busy"
         : result == Result::no_answer ? "there is no answer"
                                       : "the number is not in the phone book");
  hang_up();
  port_.post(CallProgress{result});
}

// --- From the network ---

void Modem::take_input(Circuit& circuit, LineInput&& input) {
  if (const auto* leads = std::get_if<DceLeads>(&input)) {
    if (std::exchange(circuit.carrier, leads->dcd) != leads->dcd) take_carrier(circuit);
  } else if (state_ == State::talking && &circuit == call_) {
    port_.post(std::move(input));
  }
}

void Modem::take_carrier(Circuit& circuit) {
  if (!circuit.carrier) {
    if (&circuit == call_ && state_ != State::dialling) hang_up();
  } else if (&circuit == &outgoing_) {
    if (state_ != State::dialling) return;
    port_.post(CallProgress{Result::connected});
    enter(State::talking, &outgoing_);
  } else if (state_ == State::idle) {
    notice("ringing");
    enter(State::ringing, &incoming_);
    ring_timer_.start(first_ring);
  } else {
    incoming_.line->hang_up("the number is busy");
  }
}

void Modem::answer_if_ready() {
  if (dte_.dtr && !ring_timer_.running()) enter(State::talking, &incoming_);
}

void Modem::hang_up() {
  if (call_ == nullptr) return;
  if (state_ == State::talking) notice("the call has ended");
  call_->port.send(DteLeads{});
  call_->line->hang_up("the call is cleared");
  outgoing_.line.reset();
  enter(State::idle, nullptr);
}

void Modem::enter(State state, Circuit* circuit) {
  state_ = state;
  call_ = circuit;
  for (Timer* timer : {&ring_timer_, &no_answer_timer_, &busy_timer_}) timer->cancel();
  const bool talking = state == State::talking;
  if (talking) call_->port.send(DteLeads{.dtr = true, .rts = dte_.rts});
  const DceLeads leads{
      .dsr = talking, .cts = talking && dte_.rts, .dcd = talking, .ri = state == State::ringing};
  if (std::exchange(dce_, leads) != leads) port_.post(leads);
}

}  // namespace emu3745::links
