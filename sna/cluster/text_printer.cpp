#include "sna/cluster/text_printer.hpp"

#include <algorithm>
#include <utility>

#include "sna/cluster/device_lu.hpp"
#include "sna/display/screen_size.hpp"
#include "sna/piu/codes.hpp"

namespace emu3745::sna {

void TextPrinter::begin_session(ByteView bind) {
  // The largest buffer of a 3287, unless the BIND asks for more.
  constexpr int usual_buffer = 4096;
  const display::BoundSizes sizes =
      display::BoundSizes::parse(bind).value_or(display::BoundSizes{});
  buffer_.emplace(
      std::max({usual_buffer, sizes.usual.area(), sizes.alternate.value_or(sizes.usual).area()}));
  string_ = display::CharacterString({});
}

Sense TextPrinter::print(Byte type, ByteView data) {
  if (type == lu_type::character_string) {
    string_.print(data, *this);
    return 0;
  }
  if (!buffer_) return sense::function_not_supported;
  switch (buffer_->write(data, *this)) {
    case display::PrintBuffer::Outcome::command_reject: return sense::function_not_supported;
    case display::PrintBuffer::Outcome::operation_check: return sense::parameter_error;
    case display::PrintBuffer::Outcome::done: break;
  }
  return 0;
}

std::string TextPrinter::take_finished() { return std::exchange(finished_, {}); }

std::string TextPrinter::open_line() const {
  std::string text;
  for (const Byte code : line_) {
    const Byte character = display::latin1_graphic(code);
    if (character >= 0x80) text += static_cast<char>(0xC0 | character >> 6);
    text += static_cast<char>(character >= 0x80 ? 0x80 | (character & 0x3F) : character);
  }
  text.erase(text.find_last_not_of(' ') + 1);
  return text.empty() ? text : text + '\n';
}

void TextPrinter::end_job() {
  line_.clear();
  string_.start_afresh();
}

void TextPrinter::strike(std::size_t column, Byte code) {
  display::overstrike(line_, column, code);
}

void TextPrinter::feed() {
  const std::string text = open_line();
  finished_ += text.empty() ? "\n" : text;
  line_.clear();
}

void TextPrinter::eject() {
  finished_ += open_line() + '\f';
  line_.clear();
}

}  // namespace emu3745::sna
