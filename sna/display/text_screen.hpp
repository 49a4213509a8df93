#pragma once

#include <deque>

#include "sna/display/character_string.hpp"
#include "sna/display/data_stream.hpp"

namespace emu3745::sna::display {

/// Shows a line-mode session on a 3270 of 24 by 80: its text above, and an input field below.
/// No line scrolls away before the operator has pressed Enter with it on the screen.
class TextScreen : private Carriage {
 public:
  void print(ByteView data) { string_.print(data, *this); }
  /// The operator has sent this line.
  void echo(ByteView typed);
  /// Whether there are lines beyond the screen.
  bool has_more() const;
  void turn_page();
  /// Gives up the lines beyond the screen but for the last.
  void skip_to_end();
  void erase();

  /// Writes the text, and leaves the keyboard, the cursor and what is being typed as they are.
  Bytes update();
  /// Writes the whole screen with an empty input field, and unlocks the keyboard.
  Bytes repaint();

 private:
  void strike(std::size_t column, Byte code) override;
  void feed() override;
  void eject() override;
  void ring() override { alarm_ = true; }
  void scroll();
  Bytes paint(Screen screen);

  CharacterString string_{{.width = columns, .feed_returns = true}};
  std::deque<Bytes> lines_{Bytes{}};  ///< From the top of the screen on. The last is open
  std::size_t read_ = 0;              ///< How many of the first may scroll away
  bool alarm_ = false;
};

}  // namespace emu3745::sna::display
