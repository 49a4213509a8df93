#include "sna/station/bsc_station.hpp"

#include <algorithm>

#include "core/bsc_code.hpp"

namespace emu3745::sna {
namespace {

constexpr int most_bsc_time_outs = 15;

bool is_pair(ByteView transmission, Byte second) {
  return transmission.size() >= 2 && transmission[0] == bsc_code::dle && transmission[1] == second;
}

}  // namespace

BscStation::BscStation(Scheduler& scheduler, BscStationOptions options, Handler transmit,
                       Handler on_text)
    : options_(std::move(options)),
      transmit_(std::move(transmit)),
      on_text_(std::move(on_text)),
      timer_(scheduler, [this] { on_time_out(); }) {}

bool BscStation::send(Bytes text) {
  if (queue_.size() >= queue_limit) return false;
  queue_.push_back(std::move(text));
  if (state_ == State::idle && !timer_.running()) bid();
  return true;
}

void BscStation::receive(ByteView transmission) {
  if (transmission.empty()) return;
  time_outs_ = 0;
  const Byte first = transmission[0];
  if (first == bsc_code::stx || first == bsc_code::soh || is_pair(transmission, bsc_code::stx)) {
    take_text(transmission);
  } else if (transmission.back() == bsc_code::enq) {
    take_enquiry(transmission.first(transmission.size() - 1));
  } else if (transmission.back() == bsc_code::eot) {
    // An EOT that crosses our bid is from the conversation before.
    if (state_ == State::bidding) return;
    state_ = State::idle;
    timer_.cancel();
    bid();
  } else {
    take_reply(transmission);
  }
}

// --- Receiving ---

void BscStation::take_enquiry(ByteView addressing) {
  if (!addressing.empty()) {
    state_ = State::idle;
    odd_ = false;
    if (std::ranges::equal(addressing, options_.poll)) send_next();
    if (std::ranges::equal(addressing, options_.select)) grant();
  } else if (state_ == State::receiving) {
    is_pair(last_reply_, bsc_code::wack) ? acknowledge() : say(state_, last_reply_);
  } else if (options_.poll.empty() &&
             (state_ == State::idle || (state_ == State::bidding && !options_.primary))) {
    grant();
  }
}

void BscStation::grant() {
  if (busy_) return say(State::idle, {bsc_code::nak});
  odd_ = false;
  acknowledge();
}

void BscStation::take_text(ByteView transmission) {
  if (state_ != State::receiving) return;
  if (transmission.size() < 2 || transmission.back() == bsc_code::enq) {
    last_reply_ = {bsc_code::nak};
    return say(state_, last_reply_);
  }
  odd_ = !odd_;
  on_text_(bsc_text(transmission));
  acknowledge();
}

void BscStation::acknowledge() {
  const Byte ack = odd_ ? bsc_code::ack1 : bsc_code::ack0;
  last_reply_ = {bsc_code::dle, busy_ ? bsc_code::wack : ack};
  say(State::receiving, last_reply_);
}

// --- Sending ---

void BscStation::bid() {
  if (queue_.empty() || !options_.poll.empty()) return;
  odd_ = false;
  say(State::bidding, {bsc_code::enq});
}

void BscStation::take_reply(ByteView reply) {
  if (state_ == State::idle || state_ == State::receiving) return;
  const bool accepted = is_pair(reply, odd_ ? bsc_code::ack1 : bsc_code::ack0);
  if (state_ == State::bidding) return accepted ? send_next() : give_up_line();

  const bool waits = is_pair(reply, bsc_code::wack);
  const bool interrupts = is_pair(reply, bsc_code::rvi);
  if (state_ != State::wacked && (accepted || waits || interrupts)) queue_.pop_front();
  if (accepted) return send_next();
  if (interrupts) return give_up_line();
  if (waits || state_ == State::wacked) return say(State::wacked, {bsc_code::enq});
  if (reply.back() == bsc_code::nak || state_ == State::asking) return send_text();
  say(State::asking, {bsc_code::enq});
}

void BscStation::send_next() {
  if (queue_.empty()) {
    give_up_line();
    return timer_.cancel();
  }
  odd_ = !odd_;
  send_text();
}

void BscStation::send_text() {
  say(State::sending, bsc_block(queue_.front(), options_.transparent, bsc_code::etx));
}

// The timer that this leaves running puts off the next bid.
void BscStation::give_up_line() { say(State::idle, {bsc_code::eot}); }

void BscStation::on_time_out() {
  if (state_ == State::idle) return bid();
  if (++time_outs_ > most_bsc_time_outs) {
    time_outs_ = 0;
    return give_up_line();
  }
  if (state_ == State::receiving) return timer_.start(options_.reply_time);
  say(state_ == State::sending ? State::asking : state_, {bsc_code::enq});
}

void BscStation::say(State state, Bytes transmission) {
  state_ = state;
  timer_.start(options_.reply_time);
  transmit_(std::move(transmission));
}

BscEchoLine::BscEchoLine(Scheduler& scheduler, LinePort& port)
    : LeasedLine(port),
      station_(
          scheduler, {},
          [this](const Bytes& bare) {
            for (Bytes& wire : BscFramer().add(bare)) post(Characters{std::move(wire)});
          },
          [this](Bytes text) { station_.send(std::move(text)); }) {
  set_carrier(true);
}

void BscEchoLine::on_characters(ByteView characters) {
  for (const Bytes& bare : stripper_.add(characters)) station_.receive(bare);
}

}  // namespace emu3745::sna
