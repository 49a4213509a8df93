#include "sna/display/character_string.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "core/ebcdic.hpp"
#include "sna/display/data_stream.hpp"

namespace emu3745::sna::display {
namespace {

namespace scs {
constexpr Byte vertical_channel_select = 0x04;
constexpr Byte horizontal_tab = 0x05;
constexpr Byte required_new_line = 0x06;
constexpr Byte graphic_escape = 0x08;
constexpr Byte vertical_tab = 0x0B;
constexpr Byte enable_presentation = 0x14;
constexpr Byte backspace = 0x16;
constexpr Byte record_separator = 0x1E;
constexpr Byte inhibit_presentation = 0x24;
constexpr Byte line_feed = 0x25;
constexpr Byte set_attribute = 0x28;
constexpr Byte control_sequence = 0x2B;
constexpr Byte bell = 0x2F;
constexpr Byte presentation_position = 0x34;
constexpr Byte transparent = 0x35;
constexpr Byte required_form_feed = 0x3A;

// After control_sequence.
constexpr Byte horizontal_format = 0xC1;
constexpr Byte vertical_format = 0xC2;
// After presentation_position.
constexpr Byte to_column = 0xC0;
constexpr Byte to_line = 0xC4;
constexpr Byte columns_on = 0xC8;
constexpr Byte lines_on = 0x4C;
}  // namespace scs

constexpr Byte underscore = 0x6D;
constexpr Byte eight_ones = 0xFF;
/// Where a line that never wraps stops being moved along.
constexpr std::size_t last_column = 255;

/// As far as its first bytes tell.
std::size_t control_length(ByteView start) {
  switch (start[0]) {
    case scs::vertical_channel_select:
    case scs::graphic_escape: return 2;
    case scs::set_attribute:
    case scs::presentation_position: return 3;
    case scs::transparent: return 2 + (start.size() > 1 ? start[1] : 0);
    // Its count includes itself.
    case scs::control_sequence: return start.size() > 2 ? std::max(3, 2 + start[2]) : 3;
    default: return 1;
  }
}

/// The nearest beyond `place`.
std::optional<std::size_t> next_stop(ByteView stops, std::size_t place) {
  std::optional<std::size_t> nearest;
  for (const std::size_t stop : stops) {
    if (stop > place + 1 && (!nearest || stop - 1 < *nearest)) nearest = stop - 1;
  }
  return nearest;
}

}  // namespace

void overstrike(Bytes& line, std::size_t column, Byte code) {
  if (line.size() <= column) line.resize(column + 1, blank);
  if (line[column] == blank || (code != blank && code != underscore)) line[column] = code;
}

bool is_graphic(Byte code) { return code >= blank && code != eight_ones; }

Byte latin1_graphic(Byte code) {
  static const std::array<Byte, 256> table = [] {
    std::array<Byte, 256> characters{};
    for (std::size_t character = 0; character < characters.size(); ++character) {
      const Byte ebcdic = to_ebcdic(std::string(1, static_cast<char>(character)))[0];
      characters[ebcdic] = is_graphic(ebcdic) ? low_byte(character) : ' ';
    }
    return characters;
  }();
  return table[code];
}

void CharacterString::print(ByteView data, Carriage& carriage) {
  for (const Byte code : data) {
    if (control_.empty() && is_graphic(code)) {
      strike(code, carriage);
      continue;
    }
    control_.push_back(code);
    if (control_.size() == control_length(control_)) obey(std::exchange(control_, {}), carriage);
  }
}

void CharacterString::obey(ByteView control, Carriage& carriage) {
  switch (control[0]) {
    case display::new_line:
    case scs::required_new_line:
    case scs::record_separator: return new_line(carriage);
    case scs::line_feed: return options_.feed_returns ? new_line(carriage) : feed(carriage);
    case scs::vertical_channel_select: return feed(carriage);
    case form_feed:
    case scs::required_form_feed: column_ = left_margin_; return eject(carriage);
    case carriage_return: column_ = left_margin_; return;
    case scs::backspace: column_ -= column_ > 0 ? 1 : 0; return;
    case scs::horizontal_tab:
      return position(scs::to_column, next_stop(column_stops_, column_).value_or(column_ + 1) + 1,
                      carriage);
    case scs::vertical_tab:
      if (const auto stop = next_stop(line_stops_, line_)) return skip_to(*stop, carriage);
      return feed(carriage);
    case scs::inhibit_presentation: inhibited_ = true; return;
    case scs::enable_presentation: inhibited_ = false; return;
    case scs::bell: return carriage.ring();
    case scs::graphic_escape: return strike(blank, carriage);
    case scs::presentation_position: return position(control[1], control[2], carriage);
    case scs::control_sequence: return set_format(control[1], control.subspan(3));
    case scs::transparent:
      for (const Byte code : control.subspan(2)) {
        if (is_graphic(code)) strike(code, carriage);
      }
      return;
    default: return;
  }
}

// Both give the length, two margins, and then tab stops. Zero, or no value, is the default.
void CharacterString::set_format(Byte kind, ByteView values) {
  constexpr std::size_t stops_at = 3;
  const auto value = [values](std::size_t at, std::size_t otherwise) -> std::size_t {
    return at < values.size() && values[at] != 0 ? values[at] : otherwise;
  };
  const Bytes stops = to_bytes(values.subspan(std::min(stops_at, values.size())));
  if (kind == scs::horizontal_format) {
    width_ = value(0, options_.width);
    left_margin_ = width_ == 0 || value(1, 1) <= width_ ? value(1, 1) - 1 : 0;
    column_stops_ = stops;
  } else if (kind == scs::vertical_format) {
    // A page of one line is how a host says that it counts the lines itself.
    lines_on_page_ = value(0, 1) == 1 ? 0 : value(2, value(0, 1));
    top_margin_ = value(1, 1) <= lines_on_page_ ? value(1, 1) - 1 : 0;
    line_stops_ = stops;
    line_ = 0;
  }
}

void CharacterString::position(Byte kind, std::size_t value, Carriage& carriage) {
  if (value == 0) return;
  const std::size_t limit = width_ != 0 ? width_ : std::max(column_, last_column);
  switch (kind) {
    case scs::to_column: column_ = std::min(value - 1, limit); return;
    case scs::columns_on: column_ = std::min(column_ + value, limit); return;
    case scs::to_line:
      if (value - 1 < line_) eject(carriage);
      return skip_to(value - 1, carriage);
    case scs::lines_on:
      for (std::size_t i = 0; i < value; ++i) feed(carriage);
      return;
    default: return;
  }
}

void CharacterString::strike(Byte code, Carriage& carriage) {
  if (width_ != 0 && column_ >= width_) new_line(carriage);
  carriage.strike(column_++, code);
}

void CharacterString::new_line(Carriage& carriage) {
  column_ = left_margin_;
  feed(carriage);
}

void CharacterString::start_afresh() {
  column_ = left_margin_;
  line_ = 0;
}

void CharacterString::feed(Carriage& carriage) {
  carriage.feed();
  if (++line_ == lines_on_page_) eject(carriage);
}

void CharacterString::eject(Carriage& carriage) {
  carriage.eject();
  line_ = 0;
  skip_to(top_margin_, carriage);
}

void CharacterString::skip_to(std::size_t line, Carriage& carriage) {
  if (lines_on_page_ != 0) line = std::min(line, lines_on_page_ - 1);
  for (; line_ < line; ++line_) carriage.feed();
}

}  // namespace emu3745::sna::display
