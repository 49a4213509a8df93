#include "links/start_stop/telnet_line.hpp"

#include <fmt/format.h>

namespace emu3745::links {

TelnetLine::TelnetLine(const LinkSetup& setup, LinePort& port, const StartStopOptions& options,
                       bool local_echo)
    : SolePeerLink(setup),
      StartStopTerminal(setup.scheduler, port, options),
      local_echo_(local_echo),
      is_typewriter_(options.terminal != StartStopOptions::Terminal::plain) {}

void TelnetLine::on_up() {
  sna::telnet::TeletypeSession::Keys keys;
  keys.character = [this](Byte character) { typed_.push_back(character); };
  keys.line_break = [this] {
    type(std::exchange(typed_, {}));
    press_break();
  };
  // A typewriter echoes for the client, since only it knows when a key has taken effect.
  const bool client_echoes = local_echo_ && !is_typewriter_;
  session_.emplace([this](ByteView bytes) { send(bytes); }, std::move(keys), client_echoes)
      .malformed()
      .report = [this](std::uint64_t total) {
    notice(fmt::format("malformed telnet sequences dropped: {}", total));
  };
  set_user_present(true);
}

void TelnetLine::on_bytes(ByteView bytes) {
  if (session_) session_->receive(bytes);
  type(std::exchange(typed_, {}));
}

void TelnetLine::on_down() {
  session_.reset();
  set_user_present(false);
}

void TelnetLine::print(ByteView characters) {
  if (session_) session_->print(characters);
}

void TelnetLine::on_lost_keys(std::uint64_t total) {
  notice(fmt::format("keys lost because too many were waiting: {}", total));
}

void TelnetLine::on_break(bool on) {
  StartStopTerminal::on_break(on);
  if (session_ && on && !is_typewriter_) session_->send_break();
}

}  // namespace emu3745::links
