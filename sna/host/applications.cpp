#include "sna/host/applications.hpp"

#include <fmt/format.h>

#include "core/ebcdic.hpp"
#include "sna/display/data_stream.hpp"
#include "sna/piu/codes.hpp"

namespace emu3745::sna {
namespace {

using display::Screen;

/// Ends a BIND with no cryptography, the primary LU's name and no user data.
Bytes named_bind(const std::string& parameters) {
  Bytes image = from_hex(parameters + "00 04");
  append(image, to_ebcdic("ECHO"));
  image.push_back(0);
  return image;
}

}  // namespace

Bytes EchoCheck::bind_image() const {
  // LU type 0 with profiles 3: chains both ways, full duplex, no brackets, RUs of 256 bytes.
  return named_bind(fmt::format("3101 0303 B0B0 0000 {0:02X}{0:02X} 8585 {0:02X}{0:02X}", window_) +
                    "00 0000000000 00000000 0000");
}

void EchoCheck::on_session(HostLu& lu) {
  echoed_[&lu] = 0;
  for (const Bytes& message : messages_) lu.send(message);
}

void EchoCheck::on_data(HostLu& lu, const Bytes& data) {
  std::size_t& echoed = echoed_[&lu];
  if (echoed >= messages_.size() || data != messages_[echoed]) {
    return events_.failure(
        fmt::format("{}: message {} came back as {}", lu.name(), echoed + 1, to_hex(data)));
  }
  if (++echoed < messages_.size()) return;
  ++completed_;
  events_.progress(lu.name() + ": the data came back right");
}

void EchoCheck::on_response(HostLu& lu, const Piu& response) {
  if (response.is_negative()) events_.failure(lu.name() + ": " + summary(response));
}

Bytes EchoScreen::bind_image() const {
  // The usual logon mode of a 3278 on a 3274: brackets, half-duplex flip-flop, RUs of 1,024 bytes
  // in and 3,840 out, and 24 rows of 80.
  return named_bind("3101 0303 B190 3080 0000 87F8 0000 02 0000000000 18500000 7E00");
}

Bytes EchoScreen::line_mode_bind_image() const {
  // The same with LU type 1, and RUs of 256 bytes.
  return named_bind("3101 0303 B190 3080 0000 8585 0000 01 000000E100 00000000 0000");
}

void EchoScreen::on_data(HostLu& lu, const Bytes& data) {
  if (lu.in_line_mode()) {
    return report_input(
        lu, ByteView(data).first(data.size() - (data.back() == display::new_line ? 1 : 0)));
  }
  if (data == shown_[&lu]) {
    // Answering a station that echoes would never end.
    return events_.progress(lu.name() + ": the screen came back right");
  }
  if (data[0] == display::aid::pf3) return lu.log_off();
  if (data[0] == display::aid::pf2) return lu.pass();
  if (data[0] != display::aid::enter) return show(lu, {});
  report_input(lu, display::field_text(data));
}

void EchoScreen::report_input(HostLu& lu, ByteView typed) {
  events_.progress(fmt::format("{}: typed \"{}\"", lu.name(), printable_ebcdic(typed)));
  Bytes message = to_ebcdic("You typed: ");
  append(message, typed.first(std::min<std::size_t>(typed.size(), 66)));
  show(lu, message);
}

void EchoScreen::on_signal(HostLu& lu) { show(lu, to_ebcdic("You pressed Attn")); }

void EchoScreen::on_lustat(HostLu& lu, Sense status) {
  if (status != sense::lu_component_disconnected) show(lu, {});
}

void EchoScreen::show(HostLu& lu, ByteView message) {
  if (lu.in_line_mode()) {
    Bytes line =
        message.empty() ? to_ebcdic("emu3745 built-in host, " + lu.name()) : to_bytes(message);
    line.push_back(display::new_line);
    return lu.send(std::move(line), rh::end_bracket);
  }
  constexpr int input_row = 3;
  constexpr int first_pattern_row = 7;
  Screen screen;
  screen.field(0, 0, Screen::Field::bright_label, to_ebcdic("emu3745 built-in host"))
      .field(1, 0, Screen::Field::label, to_ebcdic(lu.name()))
      .field(input_row, 0, Screen::Field::label, to_ebcdic("Type here:"))
      .field(input_row, 11, Screen::Field::input)
      .cursor()
      .field(input_row, 78, Screen::Field::label)
      .field(input_row + 2, 0, Screen::Field::bright_label, message);
  // A test pattern, in which a lost or repeated byte shows.
  for (int row = first_pattern_row; row < display::rows - 1; ++row) {
    std::string pattern;
    for (int i = 1; i < display::columns; ++i) pattern += static_cast<char>('A' + (row + i) % 26);
    screen.field(row, 0, Screen::Field::label, to_ebcdic(pattern));
  }
  screen.field(display::rows - 1, 0, Screen::Field::bright_label,
               to_ebcdic("Enter=Echo  PF2=New session  PF3=Log off"));
  shown_[&lu] = screen.record();
  lu.send(screen.record(), rh::change_direction);
}

}  // namespace emu3745::sna
