// What the far end has sent and no command has yet taken. It is posted all at once, and comes in at
// the speed of the line. Times are worked out when they are needed, so waiting costs no events.
#pragma once

#include <deque>

#include "core/line_port.hpp"

namespace emu3745::scanners {

struct CharacterClock {
  LineSpeed speed;
  int bits = 8;
  Duration time_for(std::size_t characters) const { return speed.time_for(characters * bits); }
  /// The whole characters that pass in `time`; without limit on an unpaced line.
  std::size_t characters_in(Duration time) const;
};

class Arrivals {
 public:
  /// Two flags and the frame check sequence.
  static constexpr std::size_t frame_overhead = 4;

  /// A frame or a run of characters. On a start-stop line, a bad check is a missing stop bit.
  struct Arrival {
    Frame frame;
    Time start{};
    bool announced = false;
    void describe(Fields& fields) {
      fields("frame", frame)("start", start)("announced", announced);
    }
  };

  /// `announce` sees everything once: when its turn comes, or when it is thrown away.
  Arrivals(const Scheduler& scheduler, std::function<void(const Frame&)> announce)
      : scheduler_(scheduler), announce_(std::move(announce)) {}
  void set_clock(CharacterClock clock, bool framed);

  /// Nothing is kept while the receiver is off.
  void open() { open_ = true; }
  void close();
  bool is_open() const { return open_; }
  /// False if too much is waiting already.
  bool add(Frame&& frame);

  bool empty() const { return queue_.empty(); }
  const Arrival& front();
  /// How many bytes of the front one have been taken.
  std::size_t taken() const { return taken_; }
  void take(std::size_t count);
  void pop();
  /// When the front one's first `count` bytes are in hand, and it is known whether more follow.
  Time time_of(std::size_t count) const;

  struct Character {
    Byte code;
    bool stop_bit_missing;
  };
  /// Nothing if none has come in yet.
  std::optional<Character> next_character();
  /// When `batch` more characters, or the rest of a run, will have come in; or never.
  Time next_due(std::size_t batch) const;

  /// Whether more than `limit` bytes have come in and wait. Never so on an unpaced line.
  bool exceeds(std::size_t limit) const;
  void clear();
  /// Throws away the characters that have come in, and keeps those still on their way.
  void drop_arrived();
  /// Throws away the breaks that have come in, and keeps the characters.
  void drop_breaks();
  /// Lets what is waiting begin to come in now.
  void restart();

  void describe(Fields& fields);

 private:
  std::size_t arrived(const Arrival& arrival) const;

  const Scheduler& scheduler_;
  std::function<void(const Frame&)> announce_;
  CharacterClock clock_;
  std::size_t overhead_ = 0;
  bool open_ = false;
  std::deque<Arrival> queue_;
  std::size_t taken_ = 0;
  std::size_t bytes_ = 0;
  Time line_free_{};
};

}  // namespace emu3745::scanners
