#include "links/start_stop/terminal.hpp"

#include <bit>
#include <utility>

namespace emu3745::links {
namespace {

using Parity = StartStopOptions::Parity;
using TerminalKind = StartStopOptions::Terminal;

constexpr Byte parity_bit = bit(0);
constexpr Duration break_time = 200ms;

Byte with_parity(Byte character, Parity parity) {
  if (parity == Parity::none) return character;
  character &= ~parity_bit;
  const Parity as_it_is = std::popcount(character) % 2 == 0 ? Parity::even : Parity::odd;
  return parity == as_it_is || parity == Parity::space ? character : character | parity_bit;
}

/// C0 and C1 begin every sequence that a terminal obeys, so only a carriage's own few are let by.
bool is_unsafe_control(Byte character) {
  constexpr Byte delete_code = 0x7F;
  if ((character & ~parity_bit) >= ' ') return character == delete_code;
  return std::string_view("\a\b\t\n\f\r").find(static_cast<char>(character)) ==
         std::string_view::npos;
}

}  // namespace

StartStopTerminal::StartStopTerminal(Scheduler& scheduler, LinePort& port,
                                     const StartStopOptions& options)
    : LeasedLine(port),
      scheduler_(scheduler),
      options_(options),
      break_timer_(scheduler, [this] { post(LineBreak{false}); }) {}

void StartStopTerminal::set_user_present(bool present) {
  set_carrier(present);
  typewriter_.reset();
  if (!present || options_.terminal == TerminalKind::plain) return;
  sna::Typewriter::Wiring wiring;
  wiring.print = [this](ByteView text) { append(printed_, text); };
  wiring.echo = [this](ByteView text) {
    show_printed();
    if (wants_echo()) print(text);
  };
  wiring.send = [this](Bytes characters) { send_characters(std::move(characters)); };
  wiring.send_break = [this] { send_break(); };
  if (options_.terminal == TerminalKind::teletype) {
    typewriter_ = std::make_unique<sna::Teletype>(scheduler_, wiring, options_.erases);
  } else {
    typewriter_ = std::make_unique<sna::Ibm2741>(scheduler_, wiring, options_.erases, options_.code,
                                                 options_.skip);
  }
  typewriter_->lost_keys().report = [this](std::uint64_t total) { on_lost_keys(total); };
  typewriter_->see_leads(dte_leads());
}

// --- From the user ---

void StartStopTerminal::type(Bytes characters) {
  std::erase_if(characters, [this](Byte character) { return options_.input_skip[character]; });
  for (Byte& character : characters) {
    if (options_.upper_case && character >= 'a' && character <= 'z') character -= 'a' - 'A';
  }
  typewriter_ ? typewriter_->press(characters) : send_characters(std::move(characters));
}

void StartStopTerminal::press_break() { typewriter_ ? typewriter_->attention() : send_break(); }

void StartStopTerminal::send_characters(Bytes characters) {
  for (Byte& character : characters) character = with_parity(character, options_.parity);
  if (!characters.empty()) post(Characters{std::move(characters)});
}

void StartStopTerminal::send_break() {
  if (break_timer_.running()) return;
  post(LineBreak{true});
  break_timer_.start(break_time);
}

// --- From the controller ---

void StartStopTerminal::on_characters(ByteView characters) {
  if (options_.terminal == TerminalKind::ibm2741) {
    if (typewriter_) typewriter_->hear(characters);
    return show_printed();
  }
  const Byte data_bits = options_.parity == Parity::none ? 0xFF : low_byte(~parity_bit);
  Bytes plain;
  for (const Byte character : characters) {
    if (!options_.skip[sna::first_bit_turned(character, 8)]) plain.push_back(character & data_bits);
  }
  typewriter_ ? typewriter_->hear(plain) : append(printed_, plain);
  show_printed();
}

void StartStopTerminal::show_printed() {
  Bytes shown = std::exchange(printed_, {});
  if (!options_.pass_controls) std::erase_if(shown, is_unsafe_control);
  if (!shown.empty()) print(shown);
}

void StartStopTerminal::on_break(bool on) {
  if (typewriter_ && on) typewriter_->hear_break();
}

void StartStopTerminal::on_leads(DteLeads leads) {
  if (typewriter_) typewriter_->see_leads(leads);
}

}  // namespace emu3745::links
