#pragma once

#include "sna/display/print_buffer.hpp"
#include "sna/piu/piu.hpp"

namespace emu3745::sna {

/// Turns what a printer is sent into UTF-8, with no controls but line feed and form feed. A copy
/// goes on from the same place, so that output which could not be stored can be taken back.
class TextPrinter : private display::Carriage {
 public:
  void begin_session(ByteView bind);
  /// Returns the sense, or zero.
  Sense print(Byte type, ByteView data);
  /// The text up to the line that is being printed, since it was last taken.
  std::string take_finished();
  /// That line as it stands. It may yet be struck over.
  std::string open_line() const;
  void end_job();

 private:
  void strike(std::size_t column, Byte code) override;
  void feed() override;
  void eject() override;

  display::CharacterString string_{{}};
  std::optional<display::PrintBuffer> buffer_;
  std::string finished_;
  Bytes line_;
};

}  // namespace emu3745::sna
