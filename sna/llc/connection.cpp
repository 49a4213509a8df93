#include "sna/llc/connection.hpp"

#include <algorithm>
#include <utility>

namespace emu3745::sna::llc {
namespace {

// The reasons in the last byte of FRMR's I-field, which 802.2 calls W, X and Z.
constexpr Byte undefined_control = bit(7);
constexpr Byte information_not_allowed = bit(6);
constexpr Byte impossible_nr = bit(4);

std::size_t ahead_of(Byte base, Byte count) { return (count + modulus - base) % modulus; }

// 802.2 assumes that a LAN keeps frames in order, but bridged and tunnelled ones do not always.
bool is_from_the_past(std::size_t ahead) { return ahead >= modulus / 2; }

}  // namespace

Connection::Connection(Scheduler& scheduler, const Parameters& parameters, Owner& owner,
                       LinkUser& user)
    : parameters_(parameters),
      owner_(owner),
      user_(user),
      reply_timer_(scheduler, [this] { on_reply_timeout(); }),
      reject_timer_(scheduler, [this] { on_reject_timeout(); }),
      acknowledgement_timer_(scheduler, [this] { send_status(true, false); }),
      inactivity_timer_(scheduler, [this] {
        if (!polling_) poll();
      }) {}

void Connection::open(bool caller) {
  open_ = fresh_ = true;
  inactivity_timer_.start(parameters_.ti);
  if (caller) {
    poll();
  } else if (busy_) {
    send_status(true, false);
  }
}

void Connection::close() {
  open_ = fresh_ = partner_busy_ = polling_ = false;
  retries_ = unacknowledged_ = rejects_repeated_ = 0;
  queue_.clear();
  oldest_ = expected_ = 0;
  outstanding_ = next_ = 0;
  gap_ = Gap::none;
  for (Timer* timer :
       {&reply_timer_, &reject_timer_, &acknowledgement_timer_, &inactivity_timer_}) {
    timer->cancel();
  }
}

void Connection::receive(Pdu&& pdu) {
  fresh_ = false;
  inactivity_timer_.start(parameters_.ti);
  const bool information = pdu.type == Type::information;
  if (pdu.type == Type::srej) return reject(pdu, undefined_control);
  if (!information && !pdu.data.empty()) {
    return reject(pdu, undefined_control | information_not_allowed);
  }
  const std::size_t acknowledged = ahead_of(oldest_, pdu.nr);
  const bool current = acknowledged <= outstanding_;
  if (!current && !is_from_the_past(acknowledged)) return reject(pdu, impossible_nr);
  if (current) take_acknowledgement(pdu, acknowledged);

  if (information && take_information(pdu)) user_.on_piu(std::move(pdu.data));
  if (open_ && current && acknowledged > 0) user_.on_acknowledged();
  if (!open_) return;
  if (pdu.is_poll() || (gap_ == Gap::found && !busy_)) send_status(true, pdu.is_poll());
  send_window();
  if (unacknowledged_ >= parameters_.n3) send_status(true, false);
}

bool Connection::reject_if_invalid(const Pdu& pdu) {
  const Type type = pdu.type;
  if (type == Type::xid || type == Type::test || type == Type::ui) return false;
  if (type == Type::frmr && pdu.response) return false;
  const bool defined = pdu.response ? type == Type::ua || type == Type::dm
                                    : type == Type::sabme || type == Type::disc;
  if (defined && pdu.data.empty()) return false;
  reject(pdu, defined ? undefined_control | information_not_allowed : undefined_control);
  return true;
}

void Connection::take_acknowledgement(const Pdu& pdu, std::size_t count) {
  queue_.erase(queue_.begin(), queue_.begin() + static_cast<std::ptrdiff_t>(count));
  oldest_ = pdu.nr;
  outstanding_ -= count;
  next_ -= std::min(next_, count);

  const bool checkpoint = polling_ && pdu.is_final();
  const bool was_busy = partner_busy_;
  if (pdu.type != Type::information || checkpoint) partner_busy_ = pdu.type == Type::rnr;
  if (checkpoint || pdu.type == Type::rej || (was_busy && !partner_busy_)) next_ = 0;
  if (checkpoint) polling_ = false;
  // A partner that answers polls but never gets the I-frames has failed too.
  if (count > 0 || (checkpoint && (outstanding_ == 0 || partner_busy_))) retries_ = 0;
  if (!polling_ && (count > 0 || checkpoint)) reply_timer_.cancel();
}

bool Connection::take_information(const Pdu& pdu) {
  acknowledgement_timer_.start_unless_running(parameters_.t2);
  if (busy_ || pdu.ns != expected_) {
    ++counters_.discarded;
    // Rejecting a duplicate would bring more duplicates.
    if (gap_ == Gap::none && !is_from_the_past(ahead_of(expected_, pdu.ns))) gap_ = Gap::found;
    return false;
  }
  gap_ = Gap::none;
  rejects_repeated_ = 0;
  reject_timer_.cancel();
  expected_ = (expected_ + 1) % modulus;
  ++unacknowledged_;
  ++counters_.received;
  return true;
}

void Connection::reject(const Pdu& pdu, Byte reasons) {
  const Bytes rejected = pdu.encode();
  owner_.on_invalid_frame({.type = Type::frmr,
                           .response = true,
                           .poll_final = pdu.is_poll(),
                           .data = {rejected[2], pdu.is_numbered() ? rejected[3] : Byte{},
                                    low_byte((oldest_ + next_) << 1),
                                    low_byte(expected_ << 1 | (pdu.response ? 1 : 0)), reasons}},
                          reasons == impossible_nr
                              ? "the partner acknowledged a frame that was not sent"
                              : "the partner sent an invalid frame");
}

void Connection::repeat() {
  next_ = 0;
  if (busy_) send_status(true, false);
  send_window();
}

bool Connection::send(Bytes piu) {
  if (!open_ || queue_.size() >= queue_limit) return false;
  queue_.push_back(std::move(piu));
  send_window();
  return true;
}

void Connection::set_busy(bool busy) {
  if (std::exchange(busy_, busy) != busy && open_) send_status(true, false);
}

void Connection::send_status(bool response, bool poll_final) {
  Type type = busy_ ? Type::rnr : Type::rr;
  if (!busy_ && gap_ == Gap::found) {
    type = Type::rej;
    gap_ = Gap::reported;
    reject_timer_.start(parameters_.t1);
  }
  owner_.transmit({.type = type, .response = response, .poll_final = poll_final, .nr = expected_});
  note_acknowledgement_sent();
}

void Connection::send_window() {
  const std::size_t end = std::min(parameters_.window, queue_.size());
  for (; !polling_ && !partner_busy_ && next_ < end; ++next_) {
    ++(next_ < outstanding_ ? counters_.retransmitted : counters_.sent);
    owner_.transmit(
        {.ns = low_byte((oldest_ + next_) % modulus), .nr = expected_, .data = queue_[next_]});
    note_acknowledgement_sent();
  }
  outstanding_ = std::max(outstanding_, next_);
  if (!queue_.empty()) reply_timer_.start_unless_running(parameters_.t1);
}

void Connection::note_acknowledgement_sent() {
  unacknowledged_ = 0;
  acknowledgement_timer_.cancel();
}

void Connection::poll() {
  polling_ = true;
  send_status(false, true);
  reply_timer_.start(parameters_.t1);
}

void Connection::on_reply_timeout() {
  if (retries_++ < parameters_.n2) return poll();
  owner_.on_failure(polling_ ? "the partner does not answer" : "I-frames do not reach the partner");
}

// The REJ or its I-frame was lost. While busy, or while a poll is out, the next REJ has to wait.
void Connection::on_reject_timeout() {
  gap_ = Gap::found;
  if (busy_) return;
  if (rejects_repeated_++ >= parameters_.n2) {
    return owner_.on_failure("the partner does not repeat a lost I-frame");
  }
  if (!polling_) poll();
}

}  // namespace emu3745::sna::llc
