#include "sna/telnet/telnet.hpp"

#include <utility>

namespace emu3745::sna::telnet {
namespace {

constexpr Byte lowest_command = 236;
constexpr Byte se = 240;
constexpr Byte sb = 250;
constexpr Byte will = 251;
constexpr Byte wont = 252;
constexpr Byte do_it = 253;
constexpr Byte dont = 254;
constexpr Byte iac = 255;

constexpr std::size_t most_parameters = 256;

Bytes escaped(Bytes before, ByteView data, const Bytes& after) {
  for (const Byte byte : data) before.insert(before.end(), byte == iac ? 2 : 1, byte);
  append(before, after);
  return before;
}

}  // namespace

void Connection::receive(ByteView bytes) {
  answers_.emplace();
  for (const Byte byte : bytes) take(byte);
  transmit(std::exchange(answers_, std::nullopt).value_or(Bytes{}));
}

void Connection::transmit(const Bytes& bytes) {
  if (answers_) return append(*answers_, bytes);
  if (!bytes.empty()) transmit_(bytes);
}

void Connection::take(Byte byte) {
  switch (expecting_) {
    case Expecting::data:
      if (byte != iac) return on_data(byte);
      expecting_ = Expecting::command;
      return;
    case Expecting::command: return take_command(byte);
    case Expecting::option: expecting_ = Expecting::data; return negotiate(byte);
    case Expecting::parameter:
      if (byte != iac) return take_parameter(byte);
      expecting_ = Expecting::parameter_command;
      return;
    case Expecting::parameter_command:
      if (byte == iac) return take_parameter(byte);
      if (byte == se) return end_subnegotiation();
      malformed_.count();
      return take_command(byte);
  }
}

void Connection::take_command(Byte code) {
  expecting_ = Expecting::data;
  if (code == iac) {
    on_data(code);
  } else if (code >= will) {
    verb_ = code;
    expecting_ = Expecting::option;
  } else if (code == sb) {
    parameters_.clear();
    expecting_ = Expecting::parameter;
  } else if (code == se || code < lowest_command) {
    malformed_.count();
  } else {
    on_command(code);
  }
}

void Connection::take_parameter(Byte byte) {
  expecting_ = Expecting::parameter;
  if (parameters_.size() <= most_parameters) parameters_.push_back(byte);
}

void Connection::end_subnegotiation() {
  expecting_ = Expecting::data;
  if (parameters_.empty() || parameters_.size() > most_parameters) return malformed_.count();
  on_subnegotiation(parameters_[0], ByteView(parameters_).subspan(1));
}

// Only a change is answered, so the two ends cannot loop.
void Connection::negotiate(Byte option) {
  const Side side = verb_ == will || verb_ == wont ? Side::client : Side::server;
  const bool on = verb_ == will || verb_ == do_it;
  const Option before = state(side, option);
  if (before == Option::off && verb_ == dont) return on_needless_dont(option);
  if (before == (on ? Option::on : Option::off)) return;
  if (before == Option::off && !accepts(side, option)) return send_verb(side, option, false);
  if (before != Option::proposed) send_verb(side, option, on);
  set_state(side, option, on ? Option::on : Option::off);
  on_option(side, option);
}

void Connection::propose(Side side, Byte option) {
  if (state(side, option) != Option::off) return;
  set_state(side, option, Option::proposed);
  send_verb(side, option, true);
}

void Connection::withdraw(Side side, Byte option) {
  if (state(side, option) == Option::off) return;
  set_state(side, option, Option::off);
  send_verb(side, option, false);
}

void Connection::send_verb(Side side, Byte option, bool on) {
  const Byte verb = side == Side::server ? (on ? will : wont) : (on ? do_it : dont);
  transmit(Bytes{iac, verb, option});
}

void Connection::send_data(ByteView data) { transmit(escaped({}, data, {})); }

void Connection::send_record(ByteView data) {
  transmit(escaped({}, data, {iac, command::end_of_record}));
}

void Connection::send_command(Byte code) { transmit(Bytes{iac, code}); }

void Connection::send_subnegotiation(Byte option, ByteView parameters) {
  transmit(escaped({iac, sb, option}, parameters, {iac, se}));
}

}  // namespace emu3745::sna::telnet
