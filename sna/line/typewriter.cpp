#include "sna/line/typewriter.hpp"

#include <utility>

namespace emu3745::sna {
namespace {

constexpr Byte control_key(char letter) { return low_byte(letter - '@'); }

constexpr Byte attention_key = control_key('C');
constexpr Byte erase_line_key = control_key('U');
constexpr Byte delete_key = 0x7F;

constexpr bool takes_a_column(Byte key) { return key >= ' ' || key == '\t'; }

}  // namespace

Typewriter::Typewriter(Scheduler& scheduler, Wiring wiring, bool erases)
    : wiring_(std::move(wiring)), erases_(erases), unlock_timer_(scheduler, [this] { unlock(); }) {}

void Typewriter::press(ByteView keys) {
  for (const Byte key : keys) {
    if (std::exchange(after_return_, key == '\r') && (key == '\n' || key == 0)) continue;
    if (key == attention_key) {
      attention();
    } else if (waiting_.size() < most_waiting_keys) {
      waiting_.push_back(key == '\n' ? '\r' : key == delete_key ? '\b' : key);
      take_keys();
    } else {
      lost_keys_.count();
    }
  }
}

void Typewriter::attention() {
  waiting_.clear();
  send_attention(std::exchange(line_, {}), locked_);
}

void Typewriter::lock() {
  locked_ = true;
  unlock_timer_.cancel();
}

void Typewriter::unlock() {
  if (!locked_ || !begin_input()) return;
  locked_ = false;
  if (std::exchange(line_hidden_, false)) {
    for (const Byte key : line_) show(key);
  }
  take_keys();
}

void Typewriter::take_keys() {
  while (!locked_ && !waiting_.empty()) {
    const Byte key = waiting_.front();
    waiting_.pop_front();
    take(key);
  }
}

void Typewriter::take(Byte key) {
  if (erases_ && (key == '\b' || key == erase_line_key)) {
    return erase(key == '\b' ? 1 : line_.size());
  }
  if (!has_key(key)) return echo("\a");
  if (line_.size() >= longest_line && !ends_line(key)) return lost_keys_.count();
  line_.push_back(key);
  show(key);
  if (!ends_line(key)) return;
  lock();
  send_line(std::exchange(line_, {}));
}

void Typewriter::erase(std::size_t count) {
  for (; count > 0 && !line_.empty(); --count) {
    if (takes_a_column(line_.back()) && !echo_inhibited_) echo("\b \b");
    line_.pop_back();
  }
}

void Typewriter::show(Byte key) {
  line_fed_ = false;
  if (key == '\r') return echo("\r\n");
  if ((takes_a_column(key) || key == '\b') && !echo_inhibited_) wiring_.echo(Bytes{key});
}

void Typewriter::print(Byte character) {
  if (character == '\n' && std::exchange(line_fed_, false)) return;
  if (takes_a_column(character)) line_fed_ = false;
  const bool moves = takes_a_column(character) || character == '\r' || character == '\n';
  if (moves && !line_.empty() && !std::exchange(line_hidden_, true)) echo("\r\n");
  wiring_.print(ByteView(&character, 1));
}

// --- The teletype. It has no way to know when the host reads, so it goes by pauses and by RTS. ---

namespace {

constexpr Duration pause_after_turn = 50ms;
/// Longer than a character at 50 bit/s.
constexpr Duration pause_after_output = 250ms;
constexpr Duration pause_for_no_answer = 2s;

}  // namespace

void Teletype::hear(ByteView characters) {
  lock();
  unlock_after(pause_after_output);
  for (const Byte character : characters) {
    if (character != delete_key) print(character);
  }
}

void Teletype::see_leads(DteLeads leads) {
  const DteLeads before = std::exchange(leads_, leads);
  if (leads == before) return;
  const bool turned = before.rts && !leads.rts;
  line_turns_ = leads.dtr && (line_turns_ || turned);
  lock();
  unlock_after(turned ? pause_after_turn : pause_after_output);
}

// Return, and what ends a 2703's Read: EOT, WRU, ACK, XON and XOFF.
bool Teletype::ends_line(Byte key) const {
  return std::string_view("\r\x04\x05\x06\x11\x13").find(static_cast<char>(key)) !=
         std::string_view::npos;
}

void Teletype::send_line(Bytes line) {
  if (line.back() == '\r') expect_line_feed();
  unlock_after(pause_for_no_answer);
  send(std::move(line));
}

// --- The 2741. Each end begins its turn with circle D, and ends it with circle C. ---

namespace {

/// Lets the controller finish enabling the line.
constexpr Duration power_on_time = 500ms;
/// Longer than a character at 134.5 bit/s, since a host may send circle C several times.
constexpr Duration turnaround_time = 100ms;

Byte on_2741_line(Byte character) { return first_bit_turned(character, ibm2741::bits); }

}  // namespace

Ibm2741::Ibm2741(Scheduler& scheduler, Wiring wiring, bool erases, ibm2741::Code code,
                 const CodeSet& skip)
    : Typewriter(scheduler, std::move(wiring), erases), code_(code), skip_(skip) {}

void Ibm2741::see_leads(DteLeads leads) {
  if (std::exchange(connected_, leads.dtr) == leads.dtr) return;
  enter_control_mode();
  inhibit_echo(false);
  if (connected_) unlock_after(power_on_time);
}

void Ibm2741::enter_control_mode() {
  lock();
  in_text_ = false;
  shift_ = 0;
}

void Ibm2741::hear(ByteView characters) {
  for (const Byte character : characters) take_character(on_2741_line(character));
}

void Ibm2741::take_character(Byte character) {
  if (character == ibm2741::circle_c) {
    if (!locked()) return;
    enter_control_mode();
    return unlock_after(turnaround_time);
  }
  if (character == ibm2741::circle_d && !in_text_) {
    enter_control_mode();
    in_text_ = true;
  } else if (character == ibm2741::upshift || character == ibm2741::downshift) {
    shift_ = character == ibm2741::upshift ? ibm2741::upper_shift : 0;
  } else if (character == ibm2741::bypass || character == ibm2741::restore) {
    inhibit_echo(character == ibm2741::bypass);
  } else if (const auto ascii = ibm2741::printed(code_, character | shift_);
             ascii && !skip_[character | shift_]) {
    print(*ascii);
    if (*ascii == '\r') print('\n');
  }
}

bool Ibm2741::begin_input() {
  send({on_2741_line(ibm2741::circle_d)});
  return true;
}

void Ibm2741::send_line(Bytes line) {
  Bytes characters;
  Byte shift = 0;
  for (const Byte key : line) {
    const Byte character = ibm2741::typed(code_, key).value_or(0);
    if (const Byte needed = character & ibm2741::upper_shift;
        std::exchange(shift, needed) != needed) {
      characters.push_back(on_2741_line(needed != 0 ? ibm2741::upshift : ibm2741::downshift));
    }
    characters.push_back(on_2741_line(character));
  }
  characters.push_back(on_2741_line(ibm2741::circle_c));
  enter_control_mode();
  send(std::move(characters));
}

// With the keyboard unlocked, the key ends the line with no new line. Otherwise it is a break.
void Ibm2741::send_attention(const Bytes& line, bool was_locked) {
  was_locked ? Typewriter::send_attention({}, true) : send_line(line);
}

}  // namespace emu3745::sna
