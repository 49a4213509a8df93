// A teletype or a 2741, for a user who has an ASCII keyboard and screen (docs/start-stop.md).
#pragma once

#include <bitset>
#include <deque>

#include "core/line_port.hpp"
#include "sna/line/typewriter_code.hpp"
#include "sna/tally.hpp"

namespace emu3745::sna {

using CodeSet = std::bitset<256>;

/// The keyboard and the paper. Keys wait while the keyboard is locked, and go a line at a time.
class Typewriter {
 public:
  static constexpr std::size_t most_waiting_keys = 64 << 10;
  static constexpr std::size_t longest_line = 4096;

  struct Wiring {
    std::function<void(ByteView)> print;  ///< To the user
    std::function<void(ByteView)> echo;   ///< The same, for what the user has typed
    std::function<void(Bytes)> send;      ///< To the controller
    std::function<void()> send_break;
  };

  /// With `erases`, a backspace takes back a key; without, it is sent.
  Typewriter(Scheduler& scheduler, Wiring wiring, bool erases);
  virtual ~Typewriter() = default;
  Typewriter(const Typewriter&) = delete;
  Typewriter& operator=(const Typewriter&) = delete;

  // From the user
  void press(ByteView keys);
  void attention();

  // From the controller
  virtual void hear(ByteView characters) = 0;
  virtual void hear_break() {}
  virtual void see_leads(DteLeads leads) = 0;

  /// Keys for which there was no room.
  Tally& lost_keys() { return lost_keys_; }

 protected:
  virtual bool has_key(Byte key) const = 0;
  virtual bool ends_line(Byte key) const { return key == '\r'; }
  /// The keyboard has just been locked.
  virtual void send_line(Bytes line) = 0;
  virtual void send_attention(const Bytes& /*line*/, bool /*was_locked*/) { wiring_.send_break(); }
  /// False if the keyboard is to stay locked after all.
  virtual bool begin_input() = 0;

  void lock();
  /// Replaces any earlier delay.
  void unlock_after(Duration delay) { unlock_timer_.start(delay); }
  bool locked() const { return locked_; }
  void print(Byte character);
  void send(Bytes characters) const { wiring_.send(std::move(characters)); }
  /// The host's next line feed only completes the Return that the user has already seen.
  void expect_line_feed() { line_fed_ = true; }
  void inhibit_echo(bool on) { echo_inhibited_ = on; }

 private:
  void unlock();
  void take_keys();
  void take(Byte key);
  void erase(std::size_t count);
  void show(Byte key);
  void echo(std::string_view text) const { wiring_.echo(as_bytes(text)); }

  Wiring wiring_;
  bool erases_;
  Timer unlock_timer_;
  std::deque<Byte> waiting_;
  Bytes line_;
  Tally lost_keys_;
  bool locked_ = true;
  bool after_return_ = false;
  bool echo_inhibited_ = false;
  bool line_hidden_ = false;  ///< Output has come since the line was echoed
  bool line_fed_ = false;
};

/// A Teletype 33 or 35. Its characters have no parity here.
class Teletype final : public Typewriter {
 public:
  using Typewriter::Typewriter;

  void hear(ByteView characters) override;
  void see_leads(DteLeads leads) override;

 private:
  bool has_key(Byte key) const override { return (key & bit(0)) == 0; }
  bool ends_line(Byte key) const override;
  void send_line(Bytes line) override;
  bool begin_input() override { return leads_.dtr && !(leads_.rts && line_turns_); }

  DteLeads leads_;
  bool line_turns_ = false;  ///< RTS has fallen, so it is not the kind that is always on
};

class Ibm2741 final : public Typewriter {
 public:
  /// `skip` holds characters, with their shift, that are not to be printed.
  Ibm2741(Scheduler& scheduler, Wiring wiring, bool erases, ibm2741::Code code,
          const CodeSet& skip);

  void hear(ByteView characters) override;
  void hear_break() override { enter_control_mode(); }
  void see_leads(DteLeads leads) override;

 private:
  bool has_key(Byte key) const override { return ibm2741::typed(code_, key).has_value(); }
  void send_line(Bytes line) override;
  void send_attention(const Bytes& line, bool was_locked) override;
  bool begin_input() override;
  void take_character(Byte character);
  void enter_control_mode();

  ibm2741::Code code_;
  CodeSet skip_;
  bool connected_ = false;
  bool in_text_ = false;
  Byte shift_ = 0;
};

}  // namespace emu3745::sna
