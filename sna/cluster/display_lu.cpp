#include "sna/cluster/display_lu.hpp"

#include <fmt/format.h>

#include <utility>

#include "core/ebcdic.hpp"
#include "sna/display/data_stream.hpp"
#include "sna/piu/codes.hpp"

namespace emu3745::sna {
namespace {

constexpr Byte display_profile = 3;
constexpr Byte display_lu_type = 2;
constexpr std::size_t longest_command = 250;

/// Control vector X'00': the SSCP may send RUs of 256 bytes.
const Bytes sscp_lu_capabilities{0x00, 0x85, 0x00, 0x00, 0x00};

/// Control vector X'0C': whether the LU can be the secondary of its one session.
Bytes session_capabilities(bool enabled) {
  constexpr Byte slu_enabled = 0x03;
  constexpr Byte slu_disabled = 0x01;
  return {0x0C, 0x06, enabled ? slu_enabled : slu_disabled, 0x00, 0x01, 0x00, 0x00, 0x00};
}

}  // namespace

DisplayLu::DisplayLu(PhysicalUnit& pu, Byte address, std::string name, DisplayOptions options)
    : LogicalUnit(pu, address), name_(std::move(name)), options_(std::move(options)) {}

bool DisplayLu::suits(std::size_t screen_size) const {
  return !bound() || abandoned() || bind().screen_size <= screen_size;
}

// --- The terminal ---

void DisplayLu::connect(Terminal& terminal) {
  terminal_ = &terminal;
  if (session_.begun) terminal.begin_session(bind().image);
  session_.suspended = abandoned();
  sscp_has_screen() ? show_banner() : show_session();
  send_due();
}

void DisplayLu::disconnect() {
  terminal_ = nullptr;
  command_.reset();
  traffic_.input.reset();
  traffic_.reply_awaited = false;
  settle_answers(sense::lu_component_disconnected);
  if (session_.begun) {
    session_.screen_lost = true;
    session_.suspended = false;
    if (options_.logoff.empty()) {
      traffic_.status = sense::lu_component_disconnected;
    } else {
      session_.abandoned = session_.logoff_due = true;
    }
  }
  send_due();
}

void DisplayLu::take_command(ByteView text) {
  if (!active()) return show_banner();
  command_ = to_bytes(text.first(std::min(text.size(), longest_command)));
  send_due();
}

void DisplayLu::system_request() {
  if (session_.begun) session_.suspended = !session_.suspended;
  if (sscp_has_screen()) {
    session_.screen_lost = session_.begun;
    traffic_.input.reset();
    traffic_.reply_awaited = false;
    show_banner();
  } else {
    session_.abandoned = false;
    show_session();
  }
  send_due();
}

void DisplayLu::show_banner() {
  if (terminal_ == nullptr) return;
  terminal_->erase_text();
  terminal_->show_text(to_ebcdic(
      fmt::format("emu3745 3274, LU {}{}", name_, active() ? "" : ": not activated by the host")));
  if (!sscp_message_.empty()) terminal_->show_text(sscp_message_);
}

void DisplayLu::show_session() {
  terminal_->write(display::Screen().record(), false);
  for (const Bytes& record : std::exchange(session_.unseen, {})) terminal_->write(record, false);
  if (std::exchange(session_.screen_lost, false)) {
    traffic_.status = sense::presentation_space_integrity_lost;
  }
}

// --- Session control ---

Bytes DisplayLu::activation_data() const {
  Bytes vectors = sscp_lu_capabilities;
  append(vectors, session_capabilities(enabled()));
  return vectors;
}

void DisplayLu::on_activation(bool /*active*/) {
  enabled_for_sscp_ = enabled();
  sscp_message_.clear();
  command_.reset();
  show_banner();
}

Sense DisplayLu::check_bind(const Bind& bind) const {
  if (!enabled()) return sense::permission_rejected_sscp_will_be_notified;
  // A logon mode with no presentation services gives type 0, and means a screen of 24 by 80.
  const bool is_display = bind.fm_profile == display_profile &&
                          bind.ts_profile == display_profile &&
                          (bind.lu_type == display_lu_type || bind.lu_type == 0);
  const bool fits = terminal_ == nullptr || bind.screen_size <= terminal_->screen_size();
  return is_display && fits ? 0 : sense::invalid_session_parameters;
}

void DisplayLu::on_traffic_reset() { traffic_ = {.control = FlowControl(bind())}; }

void DisplayLu::on_traffic_started() {
  const bool first = !std::exchange(session_.begun, true);
  if (terminal_ == nullptr || session_.suspended) return;
  if (first) {
    terminal_->begin_session(bind().image);
    show_session();
  } else {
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

// Whatever a terminal can cause has one place to wait in, and waits until the LU's last request is
// delivered. So no terminal can fill the station's queue.
void DisplayLu::send_due() {
  if (!active() || request_under_way()) return;
  send_due_to_sscp();
  if (in_traffic()) send_due_to_application();
}

void DisplayLu::send_due_to_sscp() {
  if (std::exchange(session_.logoff_due, false)) send_command(to_ebcdic(options_.logoff));
  if (std::exchange(enabled_for_sscp_, enabled()) != enabled()) {
    send_to_sscp(rh::command, request_unit(request::notify, session_capabilities(enabled())));
  }
  if (const std::optional<Bytes> command = std::exchange(command_, {})) send_command(*command);
}

void DisplayLu::send_command(ByteView text) {
  Bytes ru = options_.uss3270 ? to_bytes(display::test_request) : Bytes{};
  append(ru, text);
  send_to_sscp(rh::definite_response_1, ru);
}

}  // namespace emu3745::sna
