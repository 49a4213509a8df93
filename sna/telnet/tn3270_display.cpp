// A client as a display: its sizes, the SSCP's screen, and line mode.
#include <algorithm>
#include <utility>

#include "core/ebcdic.hpp"
#include "sna/telnet/tn3270.hpp"

namespace emu3745::sna::telnet {
namespace {

/// Beyond the sequence numbers, which are the other tickets.
constexpr Terminal::Ticket page_ticket = 0x8000;

}  // namespace

// --- Sizes ---

// A client that sees the BIND takes any size that it has room for. Another has just its two.
bool Tn3270Session::can_show(const display::BoundSizes& sizes) const {
  const bool sees_bind = functions_.bind_image || (extended() && display_ == nullptr);
  const auto has = [&](display::Size size) {
    if (size == display::Size{} || !alternate_size_) return true;
    return sees_bind ? size.fits_in(*alternate_size_) : size == *alternate_size_;
  };
  return has(sizes.usual) && has(sizes.alternate.value_or(display::Size{}));
}

display::ScreenChoice Tn3270Session::screen_choice() const {
  if (!shown_.sizes) return {};
  const bool large_usual = shown_.sizes->usual != display::Size{};
  const bool large_alternate = shown_.sizes->alternate != display::Size{};
  if (functions_.bind_image) return {.alternate_on_alternate = large_usual || large_alternate};
  return {large_usual, large_alternate};
}

// With BIND-IMAGE a query needs a session, so this one is the client's and ours alone.
void Tn3270Session::ask_size() {
  size_asked_ = true;
  begin_session(from_hex("3101 0303 B190 3080 0000 87F8 0000 02 8000000000 00000000 0300 00 00"));
  send_output(DataType::record, from_hex("F3 0005 01FF02"));
  send_output(DataType::record, display::Screen().record());
  end_session(unbind_type::normal);
}

bool Tn3270Session::take_size(ByteView record) {
  if (record[0] != display::aid::structured_field || !std::exchange(size_asked_, false)) {
    return false;
  }
  alternate_size_ = display::queried_size(record);
  if (!display_->suits(*this)) fail("the host's session needs another size of screen");
  return true;
}

// --- From the client ---

bool Tn3270Session::take_record(ByteView record) {
  if (record.empty()) {
    malformed().count();
    return false;
  }
  if (take_size(record)) return true;
  if (display_->sscp_has_screen()) {
    take_sscp_record(record);
    return !functions_.bind_image || display::is_test_request(record);
  }
  // A client with no SYSREQ function sends a test request for that key.
  if (display::is_test_request(record) && !functions_.system_request && display_->is_sna()) {
    display_->system_request();
  } else if (shown_.text) {
    take_text_key(*shown_.text, record);
  } else {
    // Clear has put the client's screen back to 24 by 80.
    if (record[0] == display::aid::clear && screen_choice().usual_on_alternate) {
      const display::Screen erased(display::command::erase_write,
                                   display::Screen::Keyboard::as_it_is);
      write(erased.record(), false);
    }
    Bytes input = to_bytes(record);
    if (const auto sizes = shown_.sizes; sizes && sizes->alternate) {
      display::report_sizes(input, sizes->usual, *sizes->alternate);
    }
    display_->take_record(std::move(input));
  }
  return true;
}

void Tn3270Session::take_sscp_record(ByteView record) {
  const bool system_request = display::is_test_request(record) && !functions_.system_request;
  if (functions_.bind_image && !system_request) return;
  const Bytes typed = display::field_text(record);
  if (record[0] == display::aid::enter || (system_request && !typed.empty())) {
    command_screen_.add(typed);
    if (!display_->take_line(typed)) show_text({});
  } else if (system_request) {
    display_->system_request();
  } else {
    if (record[0] == display::aid::clear) erase_text();
    show_text({});
  }
}

void Tn3270Session::take_sscp_text(ByteView text) {
  if (!display_->sscp_has_screen()) return;
  if (display::is_test_request(text)) return take_sscp_record(text);
  // Without the SYSREQ function a client may have no key here but Enter.
  const bool is_empty = std::ranges::all_of(text, [](Byte code) { return code <= display::blank; });
  if (is_empty && in_session_ && !functions_.system_request) return display_->system_request();
  if (!display_->take_line(text)) show_text({});
}

// Section 9.1: the client has erased its screen for NVT mode, and what we send next ends the mode.
void Tn3270Session::take_nvt_text(ByteView text) {
  shown_.text_painted = false;
  display_->lose_screen();
  std::string line(as_text(text));
  std::erase_if(line, [](char letter) { return letter < ' ' || letter > '~'; });
  if (!line.empty()) display_->take_line(to_ebcdic(line));
}

// --- Line mode ---

void Tn3270Session::take_text_key(display::TextScreen& screen, ByteView record) {
  const Byte aid = record[0];
  if (aid == display::aid::pa1) return attention();
  const Bytes typed = display::field_text(record);
  if (aid == display::aid::clear) {
    screen.erase();
  } else if (aid == display::aid::enter && screen.has_more() && typed.empty()) {
    screen.turn_page();
  } else if (aid == display::aid::enter && display_->take_line(typed) && shown_.text) {
    screen.echo(typed);
  }
  repaint_text();
}

void Tn3270Session::attention() {
  const bool in_line_mode = !display_->sscp_has_screen() && shown_.text;
  display_->attention();
  if (!in_line_mode || !shown_.text) return;
  shown_.text->skip_to_end();
  repaint_text();
}

void Tn3270Session::repaint_text() {
  if (!shown_.text) return;
  send_output(DataType::record, shown_.text->repaint());
  if (shown_.text->has_more()) return;
  if (const auto ticket = std::exchange(shown_.unread, {})) display_->take_outcome(*ticket, 0);
}

std::optional<Terminal::Ticket> Tn3270Session::print(ByteView text, bool confirm) {
  display::TextScreen& screen = shown_.text ? *shown_.text : shown_.text.emplace();
  screen.print(text);
  const bool painted = std::exchange(shown_.text_painted, true);
  send_output(DataType::record, painted ? screen.update() : screen.repaint());
  if (!confirm || !screen.has_more()) return std::nullopt;
  return shown_.unread = page_ticket | ++page_tickets_;
}

// --- To the client ---

std::optional<Terminal::Ticket> Tn3270Session::write(ByteView record, bool confirm) {
  Bytes fitted = to_bytes(record);
  display::choose_screens(fitted, screen_choice());
  return send_output(DataType::record, fitted, confirm);
}

void Tn3270Session::show_text(ByteView text) {
  shown_.text_painted = false;
  if (!functions_.bind_image) {
    command_screen_.add(text);
    send_output(DataType::record, command_screen_.record());
    return;
  }
  Bytes lines = to_bytes(text);
  if (lines.empty() || lines.back() != display::new_line) lines.push_back(display::new_line);
  send_message(DataType::sscp_lu, lines);
}

}  // namespace emu3745::sna::telnet
