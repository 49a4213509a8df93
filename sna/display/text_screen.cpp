#include "sna/display/text_screen.hpp"

#include <algorithm>
#include <utility>

#include "core/ebcdic.hpp"

namespace emu3745::sna::display {
namespace {

constexpr std::size_t text_rows = rows - 2;
constexpr int status_column = 62;
/// For a host that does not wait for responses.
constexpr std::size_t most_lines_held = 10'000;

}  // namespace

void TextScreen::echo(ByteView typed) {
  if (!string_.inhibited()) string_.print(typed, *this);
  read_ = std::min(lines_.size() - 1, text_rows);
  string_.new_line(*this);
}

bool TextScreen::has_more() const {
  return lines_.size() - (lines_.back().empty() ? 1 : 0) > text_rows;
}

void TextScreen::turn_page() {
  read_ = text_rows;
  scroll();
}

void TextScreen::skip_to_end() {
  read_ = lines_.size() - 1;
  scroll();
}

void TextScreen::erase() {
  if (has_more()) return turn_page();
  lines_.erase(lines_.begin(), lines_.end() - 1);
  read_ = 0;
}

void TextScreen::strike(std::size_t column, Byte code) {
  // The host may have set a longer line than the screen's.
  if (column >= columns && column % columns == 0) feed();
  overstrike(lines_.back(), column % columns, code);
  scroll();
}

void TextScreen::feed() {
  lines_.emplace_back();
  scroll();
}

void TextScreen::eject() {
  if (!lines_.back().empty()) feed();
}

void TextScreen::scroll() {
  while (has_more() && (read_ > 0 || lines_.size() > most_lines_held)) {
    lines_.pop_front();
    if (read_ > 0) --read_;
  }
}

Bytes TextScreen::update() { return paint(Screen(command::write, Screen::Keyboard::as_it_is)); }

Bytes TextScreen::repaint() { return paint(Screen().at(text_rows, 1).cursor()); }

Bytes TextScreen::paint(Screen screen) {
  if (std::exchange(alarm_, false)) screen.sound_alarm();
  screen.at(0, 0).clear_to(text_rows, 0);
  for (std::size_t row = 0; row < std::min(text_rows, lines_.size()); ++row) {
    screen.at(static_cast<int>(row), 0).text(lines_[row]);
  }
  // Written as modified, since a new attribute would otherwise hide what has been typed so far.
  screen.field(
      text_rows, 0,
      string_.inhibited() ? Screen::Field::modified_secret : Screen::Field::modified_input);
  screen.field(rows - 1, status_column, Screen::Field::label,
               to_ebcdic(has_more() ? "Enter for more" : "Line mode     "));
  return screen.record();
}

}  // namespace emu3745::sna::display
