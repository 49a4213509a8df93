#include "sna/cluster/display_lu.hpp"

#include <fmt/format.h>

#include <utility>

#include "core/ebcdic.hpp"
#include "sna/display/data_stream.hpp"
#include "sna/piu/codes.hpp"

namespace emu3745::sna {
namespace {

constexpr std::size_t longest_command = 250;

bool shows_sizes(const Terminal* terminal, const Bind& bind) {
  const auto sizes = display::BoundSizes::parse(bind.image);
  return sizes && (terminal == nullptr || terminal->can_show(*sizes));
}

/// Whether the BIND asks for a screen on which line mode cannot be shown.
bool fixes_large_screen(const Bind& bind) {
  const auto sizes = display::BoundSizes::parse(bind.image);
  return sizes && sizes->usual != display::Size{};
}

}  // namespace

DisplayLu::DisplayLu(PhysicalUnit& pu, Byte address, std::string name, DisplayOptions options)
    : DeviceLu(pu, address, options.notify),
      DisplayPort(std::move(name)),
      options_(std::move(options)) {}

bool DisplayLu::suits(const Terminal& terminal) const {
  return !bound() || abandoned() || options_.typewriter || shows_sizes(&terminal, bind());
}

// --- The terminal ---

void DisplayLu::connect(Terminal& terminal) {
  terminal_ = &terminal;
  session_.suspended = abandoned();
  if (shows_session()) terminal.begin_session(bind().image);
  sscp_has_screen() ? show_banner() : show_session();
  send_due();
}

void DisplayLu::disconnect() {
  terminal_ = nullptr;
  traffic_.reply_awaited = false;
  commands_.clear();
  traffic_.input.clear();
  // TSO's line mode knows no sense for a terminal that has gone, and abends on any other.
  settle_answers(line_mode() ? 0 : sense::lu_component_disconnected);
  if (session_.begun) {
    session_.suspended = false;
    session_.screen_lost |= !line_mode();
    if (!options_.logoff.empty()) {
      session_.abandoned = session_.logoff_due = true;
      session_.unseen.clear();
    } else if (!line_mode()) {
      flow().status = sense::lu_component_disconnected;
    }
  }
  cancel_line();
}

bool DisplayLu::take_line(ByteView text) {
  if (!active()) {
    show_banner();
    return true;
  }
  std::deque<Bytes>& lines = sscp_has_screen() ? commands_ : traffic_.input;
  if (lines.size() >= most_lines) return false;
  if (sscp_has_screen()) {
    lines.push_back(to_bytes(text.first(std::min(text.size(), longest_command))));
  } else if (line_mode()) {
    lines.push_back(to_bytes(text));
    lines.back().push_back(display::new_line);
    traffic_.output_refused = false;
  }
  send_due();
  return true;
}

void DisplayLu::cancel_line() {
  if (std::exchange(traffic_.output_refused, false)) flow().status = lu_status::component_available;
  send_due();
}

void DisplayLu::system_request() {
  if (abandoned() && (options_.typewriter || shows_sizes(terminal_, bind()))) {
    session_.abandoned = false;
    terminal_->begin_session(bind().image);
  }
  if (session_.begun && !abandoned()) session_.suspended = !session_.suspended;
  if (shows_session()) {
    show_session();
  } else {
    if (session_.begun && !line_mode()) {
      session_.screen_lost = true;
      traffic_.input.clear();
      traffic_.reply_awaited = false;
    }
    show_banner();
  }
  cancel_line();
}

void DisplayLu::lose_screen() {
  if (sscp_has_screen()) return show_banner();
  session_.screen_lost |= !line_mode();
  show_session();
  send_due();
}

void DisplayLu::announce(const std::string& text) {
  if (terminal_ != nullptr && sscp_has_screen()) terminal_->show_text(to_ebcdic(text));
}

void DisplayLu::show_banner() {
  if (terminal_ == nullptr) return;
  terminal_->erase_text();
  terminal_->show_text(
      to_ebcdic(fmt::format("emu3745 {}, LU {}{}", options_.typewriter ? 3767 : 3274, name(),
                            active() ? "" : ": not activated by the host")));
  if (!sscp_message_.empty()) terminal_->show_text(sscp_message_);
}

void DisplayLu::show_session() {
  const auto show = line_mode() ? &Terminal::print : &Terminal::write;
  (terminal_->*show)(line_mode() ? Bytes{} : display::Screen().record(), false);
  for (const Bytes& output : std::exchange(session_.unseen, {})) (terminal_->*show)(output, false);
  if (std::exchange(session_.screen_lost, false)) {
    flow().status =
        line_mode() ? lu_status::component_available : sense::presentation_space_integrity_lost;
  }
}

// --- Session control ---

void DisplayLu::on_activation(bool active) {
  DeviceLu::on_activation(active);
  sscp_message_.clear();
  commands_.clear();
  show_banner();
}

bool DisplayLu::can_serve(const Bind& bind) const {
  if (bind.lu_type == lu_type::display) return !options_.typewriter && shows_sizes(terminal_, bind);
  if (bind.fm_headers || bind.compressed || bind.alternate_code) return false;
  if (bind.lu_type == lu_type::character_string) return options_.typewriter;
  return bind.lu_type == lu_type::unspecified &&
         (options_.typewriter ? !fixes_large_screen(bind) : shows_sizes(terminal_, bind));
}

void DisplayLu::on_bound() {
  sscp_message_.clear();
  if (options_.typewriter) {
    session_.stream = Stream::text;
  } else if (bind().lu_type == lu_type::display || fixes_large_screen(bind())) {
    session_.stream = Stream::records;
  }
}

void DisplayLu::on_traffic_reset() {
  // In line mode, TK4-'s network solicitor never begins a bracket.
  const bool lenient = bind().lu_type != lu_type::display;
  flow() = {.control = FlowControl(bind(), lenient)};
  traffic_ = {};
}

void DisplayLu::on_traffic_started() {
  const bool first = !std::exchange(session_.begun, true);
  if (!shows_session()) return;
  if (first) {
    terminal_->begin_session(bind().image);
    show_session();
  } else if (!line_mode()) {
    terminal_->write(display::Screen(display::command::write).record(), false);
  }
}

void DisplayLu::on_unbound(Byte type) {
  if (!std::exchange(session_, {}).begun || terminal_ == nullptr) return;
  terminal_->end_session(type);
  // Shown even when a BIND is forthcoming, because it may never come.
  show_banner();
}

// --- The SSCP-LU session ---

void DisplayLu::on_sscp_request(const Piu& request) {
  if (request.request_code() != 0) return respond(request, sense::function_not_supported);
  if (terminal_ == nullptr) {
    sscp_message_ = display::text_of_write(request.ru);
  } else if (sscp_has_screen()) {
    terminal_->show_text(display::text_of_write(request.ru));
  } else {
    return respond(request, sense::lu_busy);
  }
  respond(request);
}

void DisplayLu::on_sscp_response(const Piu& response) {
  if (terminal_ == nullptr || !sscp_has_screen() || response.has(rh::formatted)) return;
  terminal_->show_text(response.is_negative() ? to_ebcdic(summary(response)) : Bytes{});
}

// Whatever a terminal can cause has a bounded place to wait in, and waits until the LU's last
// request is delivered. So no terminal can fill the station's queue.
void DisplayLu::send_due() {
  if (!active() || request_under_way()) return;
  send_due_to_sscp();
  if (in_traffic()) send_due_to_application();
}

void DisplayLu::send_due_to_sscp() {
  if (std::exchange(session_.logoff_due, false)) send_command(to_ebcdic(options_.logoff));
  send_notify_if_due();
  if (commands_.empty()) return;
  const Bytes command = std::move(commands_.front());
  commands_.pop_front();
  send_command(command);
}

void DisplayLu::send_command(ByteView text) {
  Bytes ru = options_.uss3270 ? to_bytes(display::test_request) : Bytes{};
  append(ru, text);
  send_to_sscp(rh::definite_response_1, ru);
}

}  // namespace emu3745::sna
