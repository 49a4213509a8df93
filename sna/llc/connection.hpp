// The information transfer phase of 802.2 type 2: windows, timers, retransmission, flow control.
#pragma once

#include <deque>

#include "core/scheduler.hpp"
#include "sna/data_link.hpp"
#include "sna/llc/pdu.hpp"

namespace emu3745::sna::llc {

struct Parameters {
  std::size_t window = 7;  ///< I-frames sent and not acknowledged, up to 127
  unsigned n2 = 8;         ///< Retries
  unsigned n3 = 3;         ///< I-frames received before an acknowledgement goes at once
  Duration t1 = 1s;        ///< For a reply, and for the I-frame that REJ asks for
  Duration t2 = 10ms;      ///< The longest that an acknowledgement waits for an I-frame to carry it
  Duration ti = 10s;       ///< Of silence, before the partner is polled
};

/// Of I-frames.
struct Counters {
  std::uint64_t sent = 0;
  std::uint64_t retransmitted = 0;
  std::uint64_t received = 0;
  std::uint64_t discarded = 0;  ///< Out of sequence, or while busy
};

class Connection {
 public:
  static constexpr std::size_t queue_limit = 256;

  class Owner {
   public:
    virtual ~Owner() = default;
    /// Fills in the SAPs.
    virtual void transmit(Pdu pdu) = 0;
    /// The owner calls close().
    virtual void on_failure(const std::string& cause) = 0;
    /// The owner sends `frmr` and calls close().
    virtual void on_invalid_frame(Pdu frmr, const std::string& cause) = 0;
  };

  Connection(Scheduler& scheduler, const Parameters& parameters, Owner& owner, LinkUser& user);

  /// The mode has been set. The end that called polls, since IBM's stations wait for that.
  void open(bool caller);
  void close();
  /// An I- or S-format PDU, while open.
  void receive(Pdu&& pdu);
  /// Rejects a U-format PDU that 802.2 does not define, or that may have no I-field and has one.
  /// False if it is valid.
  bool reject_if_invalid(const Pdu& pdu);
  /// Nothing numbered has come, so a second SABME only shows that the UA was lost.
  bool fresh() const { return fresh_; }
  /// Sends again whatever is unacknowledged.
  void repeat();

  bool send(Bytes piu);
  std::size_t backlog() const { return queue_.size(); }
  void set_busy(bool busy);
  const Counters& counters() const { return counters_; }

 private:
  void take_acknowledgement(const Pdu& pdu, std::size_t count);
  /// Whether it is the next in sequence, and is taken.
  bool take_information(const Pdu& pdu);
  void reject(const Pdu& pdu, Byte reasons);
  void send_status(bool response, bool poll_final);
  void send_window();
  void poll();
  void on_reply_timeout();
  void on_reject_timeout();
  void note_acknowledgement_sent();

  Parameters parameters_;
  Owner& owner_;
  LinkUser& user_;
  bool open_ = false;
  bool fresh_ = false;
  bool busy_ = false;
  bool partner_busy_ = false;
  bool polling_ = false;
  unsigned retries_ = 0;

  std::deque<Bytes> queue_;      ///< Unacknowledged, then unsent
  Byte oldest_ = 0;              ///< The N(S) of the front of the queue
  std::size_t outstanding_ = 0;  ///< How many of the queue have ever been sent
  std::size_t next_ = 0;         ///< The one to send next

  Byte expected_ = 0;  ///< V(R)
  unsigned unacknowledged_ = 0;
  enum class Gap : Byte { none, found, reported } gap_ = Gap::none;
  unsigned rejects_repeated_ = 0;

  Timer reply_timer_;
  Timer reject_timer_;
  Timer acknowledgement_timer_;
  Timer inactivity_timer_;
  Counters counters_;
};

}  // namespace emu3745::sna::llc
