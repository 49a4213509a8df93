// Turns the characters of a transmission into what goes on the line: pads, SYNs, parity, doubled
// DLEs and block checks.
#pragma once

#include "scanners/bsc/code.hpp"

namespace emu3745::scanners::bsc {

class Encoder {
 public:
  /// `mode` is the line's own, and may change.
  explicit Encoder(const Mode& mode) : mode_(mode) {}

  /// The pad and the SYNs. Text gets a sync idle after every `sync_interval` characters.
  void begin(std::size_t sync_interval);
  /// Control characters have their effect, unless the text is transparent.
  void put(Byte character);
  void put(ByteView characters);
  /// ETB, ETX, ITB or ENQ, with the DLE that it needs in transparent text.
  void put_ending(Byte ending);
  void put_sync_idle();
  /// What follows an EOT, if the transmission goes on.
  void resynchronize();
  void put_pad() { state_.out.push_back(bsc_code::pad); }

  bool in_text() const { return state_.text != Text::none; }
  bool transparent() const { return state_.text == Text::transparent; }
  Bytes take();
  void reset() { state_ = {}; }
  void describe(Fields& fields);

 private:
  enum class Text : Byte { none, normal, transparent };
  struct State {
    Bytes out;
    Text text = Text::none;
    bool after_dle = false;
    BlockCheck check;
    std::size_t sync_interval = 0;
    std::size_t since_sync = 0;
  };

  void put_syns();

  const Mode& mode_;
  State state_;
};

}  // namespace emu3745::scanners::bsc
