// Finds one transmission in the characters from the line, and says what it was. In 270X emulation
// mode the text keeps all its control characters; for NCP it loses those that open and end it.
#pragma once

#include "scanners/bsc/code.hpp"

namespace emu3745::scanners::bsc {

/// As the LCS's initial status field counts them.
enum class Opening : Byte { control, text, transparent_text, header };

// clang-format off
enum class Ending : Byte {
  nonsense, enq, eot, nak, etx, etb, itb, ack0, ack1, wack, rvi, other_reply, disconnect
};
// clang-format on

class Decoder {
 public:
  /// `mode` is the line's own, and may change.
  explicit Decoder(const Mode& mode) : mode_(mode) {}

  /// Forgets everything, and looks for the next transmission: for SYN SYN first, unless `in_phase`.
  void restart(bool in_phase = false);
  /// Not after ended().
  void feed(Byte on_line);
  /// Whether an error information byte follows each ITB, and in emulation mode each ETB and ETX.
  void set_eib(bool on) { eib_ = on; }
  /// Loses the data up to the next ITB or the end.
  void overrun() { block_.flushing = true; }

  /// Whether the line is in ASCII and storage in EBCDIC.
  bool translates() const {
    return may_translate_ && mode_.lcd() == lcd::bsc_ascii && !mode_.emulation();
  }
  bool in_phase() const { return block_.state > State::one_syn; }
  bool awaits_pad() const { return block_.state == State::pad; }
  bool ended() const { return block_.state == State::ended; }
  Opening opening() const { return block_.opening; }
  Ending ending() const { return block_.ending; }
  bool leading_graphics() const { return block_.leading_graphics; }
  /// SES bits, but for the data checks of intermediate blocks.
  Byte faults() const { return block_.faults; }

  /// What is ready for storage.
  ByteView text() const { return block_.text; }
  void prepend(Byte character);
  /// Removes `count` characters. Gives the SCF and SES bits of the intermediate blocks among them.
  Status drain(std::size_t count);
  Status drain() { return drain(block_.text.size()); }
  /// Whether the last block, as against an intermediate one, has lost data.
  bool overran() const { return block_.flushing; }

  void describe(Fields& fields);

 private:
  // clang-format off
  enum class State : Byte {
    hunting, one_syn, control, control_dle, pad, text, text_dle, transparent, transparent_dle,
    check, ended
  };
  // clang-format on
  struct Blemish {
    std::size_t end = 0;  ///< In the text
    bool data_check = false;
    bool overrun = false;
    void describe(Fields& fields) {
      fields("end", end)("data_check", data_check)("overrun", overrun);
    }
  };
  struct Block {
    State state = State::hunting;
    Opening opening = Opening::control;
    Ending ending = Ending::nonsense;
    bool begun = false;
    bool leading_graphics = false;
    bool flushing = false;
    Byte faults = 0;
    BlockCheck check;
    Bytes check_received;
    Bytes text;
    std::vector<Blemish> blemishes;
  };

  void in_control(Byte on_line);
  void after_control_dle(Byte character);
  void at_pad(Byte on_line);
  void in_text(Byte on_line);
  void after_transparent_dle(Byte on_line);
  void at_check(Byte on_line);
  void open_text(Opening opening, Byte character);
  void close_text(Byte character);
  void end(Ending ending);
  Byte checked(Byte on_line);
  void keep(Byte character);
  void keep_translated(Byte character);
  void keep_framing(Byte character);

  const Mode& mode_;
  bool eib_ = false;
  Block block_;
  /// Off in a state saved without it, whose program expects the line's own code.
  bool may_translate_ = true;
};

}  // namespace emu3745::scanners::bsc
