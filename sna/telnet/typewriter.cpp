#include "sna/telnet/typewriter.hpp"

#include <algorithm>
#include <utility>

#include "core/ebcdic.hpp"

namespace emu3745::sna::telnet {
namespace {

constexpr Byte control_key(char letter) { return letter & 0x1F; }
constexpr Byte delete_key = 0x7F;
constexpr Byte not_sign = 0xAC;
constexpr Byte cent_sign = 0xA2;
constexpr Byte first_latin1_graphic = 0xA0;

/// Bytes beyond ASCII are controls to some terminals, even inside UTF-8.
char seven_bit(Byte latin1) {
  if (latin1 < delete_key) return static_cast<char>(latin1);
  return latin1 == not_sign ? '^' : latin1 == cent_sign ? 'c' : '?';
}

}  // namespace

TypewriterSession::TypewriterSession(LuPool& pool, Transmit transmit)
    : ClientSession(pool, std::move(transmit)) {
  const LuPool::Claim<DisplayPort> claim = pool_.claim_display("", *this);
  if (const auto* port = std::get_if<DisplayPort*>(&claim)) {
    display_ = *port;
    connected_ = true;
    display_->connect(*this);
  } else {
    fail(refusal_ = "every terminal is in use");
  }
}

// --- The keyboard ---

bool TypewriterSession::accepts(Side /*side*/, Byte option) const {
  return option == option::suppress_go_ahead;
}

void TypewriterSession::on_data(Byte data) {
  if (!connected_) return;
  const Byte previous = std::exchange(previous_, data);
  if (data == 0 || (data == '\n' && previous == '\r')) return;
  const bool after_key = std::exchange(after_key_, false);
  switch (data) {
    case '\r':
    case '\n':
      if (!after_key) end_line();
      return;
    case '\b':
    case delete_key: return erase(1);
    case control_key('U'): return erase(line_.size());
    case control_key('C'): after_key_ = true; return press(&DisplayPort::attention);
    case control_key('A'): after_key_ = true; return press(&DisplayPort::system_request);
    default: break;
  }
  if (data == '\t' || (data >= ' ' && data < delete_key)) return type(data);
  // UTF-8 has ISO 8859-1 behind these two, and any other character becomes a question mark.
  const bool continues = (data & 0xC0) == 0x80;
  if (continues && (previous == 0xC2 || previous == 0xC3)) {
    const Byte character = low_byte(previous << 6 | (data & 0x3F));
    if (character >= first_latin1_graphic) type(character);
  } else if (data > 0xC3) {
    type('?');
  }
}

void TypewriterSession::on_command(Byte code) {
  if (!connected_) return;
  switch (code) {
    case command::line_break:
    case command::interrupt_process: return press(&DisplayPort::attention);
    case command::abort_output: return press(&DisplayPort::system_request);
    case command::erase_character: return erase(1);
    case command::erase_line: return erase(line_.size());
    default: return;
  }
}

void TypewriterSession::type(Byte character) {
  if (line_.size() < longest_line) {
    line_ += static_cast<char>(character);
  } else {
    overflowed_ = true;
  }
}

void TypewriterSession::erase(std::size_t count) {
  if (line_.empty()) return;
  line_.resize(line_.size() - count);
  if (!line_.empty()) return;
  overflowed_ = false;
  display_->cancel_line();
}

void TypewriterSession::end_line() {
  const Bytes line = to_ebcdic(std::exchange(line_, {}));
  if (hiding_) feed();
  column_ = 0;
  string_.start_afresh();
  flush();
  if (std::exchange(overflowed_, false)) {
    show_text(to_ebcdic("emu3745: that line was too long, and was not sent"));
    display_->cancel_line();
  } else if (!display_->take_line(line)) {
    show_text(to_ebcdic("emu3745: too many lines wait for the host, so that one was not sent"));
  }
}

void TypewriterSession::press(void (DisplayPort::*key)()) {
  interrupt_typing();
  (display_->*key)();
}

Bytes TypewriterSession::interrupt_typing() {
  if (!line_.empty()) {
    feed();
    string_.start_afresh();
  }
  flush();
  overflowed_ = false;
  return to_ebcdic(std::exchange(line_, {}));
}

// --- The printer ---

std::optional<Terminal::Ticket> TypewriterSession::print(ByteView text, bool /*confirm*/) {
  string_.print(text, *this);
  move_to(string_.column());
  flush();
  return std::nullopt;
}

// The SSCP's messages have lines of their own, and no part in the application's formats.
void TypewriterSession::show_text(ByteView text) {
  if (text.empty()) return;
  return_carriage();
  display::CharacterString(format).print(text, *this);
  return_carriage();
  flush();
}

void TypewriterSession::reset_format() {
  return_carriage();
  string_ = display::CharacterString(format);
  flush();
}

void TypewriterSession::return_carriage() {
  if (column_ > 0) feed();
  string_.start_afresh();
}

void TypewriterSession::strike(std::size_t column, Byte code) {
  move_to(column);
  output_ += seven_bit(display::latin1_graphic(code));
  ++column_;
}

void TypewriterSession::move_to(std::size_t column) {
  if (column == 0 && column_ > 1) {
    output_.append({'\r', '\0'});
  } else if (column < column_) {
    output_.append(column_ - column, '\b');
  } else {
    output_.append(column - column_, ' ');
  }
  column_ = column;
}

void TypewriterSession::feed() {
  output_ += "\r\n";
  column_ = 0;
}

void TypewriterSession::eject() {
  if (column_ > 0) feed();
  feed();
}

// The client stops its echo if we offer ours, which prints nothing.
void TypewriterSession::flush() {
  if (std::exchange(hiding_, string_.inhibited()) != string_.inhibited()) {
    hiding_ ? propose(Side::server, option::echo) : withdraw(Side::server, option::echo);
  }
  send_data(as_bytes(std::exchange(output_, {})));
}

}  // namespace emu3745::sna::telnet
