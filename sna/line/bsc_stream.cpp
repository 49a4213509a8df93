#include "sna/line/bsc_stream.hpp"

#include <utility>

#include "core/bsc_code.hpp"
#include "core/crc.hpp"

namespace emu3745::sna {
namespace {

constexpr bool ends_block(Byte character) {
  return character == bsc_code::etx || character == bsc_code::etb || character == bsc_code::itb;
}

}  // namespace

BscControl::Role BscControl::take(Byte character) {
  const bool after_dle = std::exchange(after_dle_, false);
  if (mode_ == Mode::transparent) {
    if (after_dle) return take_after_dle(character);
    after_dle_ = character == bsc_code::dle;
    if (!after_dle_) running_ = crc::bsc(running_, character);
    return Role::character;
  }
  if (character == bsc_code::syn) return Role::fill;
  after_dle_ = character == bsc_code::dle;
  if (mode_ == Mode::control) return take_in_control(character, after_dle);
  if (after_dle && character == bsc_code::stx) mode_ = Mode::transparent;
  return take_in_text(character);
}

BscControl::Role BscControl::take_in_control(Byte character, bool after_dle) {
  if (character == bsc_code::stx || (character == bsc_code::soh && !after_dle)) {
    mode_ = after_dle ? Mode::transparent : Mode::text;
    running_ = 0;
    return Role::character;
  }
  if (!after_dle && character != bsc_code::enq && character != bsc_code::eot &&
      character != bsc_code::nak) {
    return Role::character;
  }
  after_dle_ = false;
  return Role::ends;
}

BscControl::Role BscControl::take_in_text(Byte character) {
  if (character == bsc_code::enq) {
    mode_ = Mode::control;
    return Role::ends;
  }
  running_ = crc::bsc(running_, character);
  return ends_block(character) ? end_block(character) : Role::character;
}

BscControl::Role BscControl::take_after_dle(Byte character) {
  return character == bsc_code::syn ? Role::fill_pair : take_in_text(character);
}

BscControl::Role BscControl::end_block(Byte character) {
  check_ = std::exchange(running_, 0);
  mode_ = character == bsc_code::itb ? Mode::text : Mode::control;
  return character == bsc_code::itb ? Role::ends_item : Role::ends_text;
}

BscReceiver::Part BscReceiver::take(Byte character) {
  if (std::exchange(ended_, false)) damaged_ = false;
  switch (state_) {
    case State::hunting:
      state_ = character == bsc_code::syn ? State::one_syn : State::hunting;
      break;
    case State::one_syn:
      state_ = character == bsc_code::syn ? State::in_phase : State::hunting;
      break;
    case State::in_phase: return take_in_phase(character);
    case State::first_check:
      damaged_ |= character != low_byte(control_.check());
      state_ = State::second_check;
      return Part::first_check;
    case State::second_check:
      damaged_ |= character != high_byte(control_.check());
      state_ = State::in_phase;
      if (last_block_) end();
      return Part::second_check;
  }
  return Part::fill;
}

BscReceiver::Part BscReceiver::take_in_phase(Byte character) {
  using Role = BscControl::Role;
  if (character == bsc_code::pad && !control_.in_text()) {
    end();
    return Part::fill;
  }
  const Role role = control_.take(character);
  if (role == Role::fill) return Part::fill;
  if (role == Role::fill_pair) return Part::fill_pair;
  if (role == Role::ends) end();
  if (role == Role::ends_item || role == Role::ends_text) state_ = State::first_check;
  last_block_ = role == Role::ends_text;
  return Part::character;
}

void BscReceiver::end() {
  state_ = State::hunting;
  control_ = {};
  ended_ = true;
}

Bytes bsc_text(ByteView block) {
  if (block[0] != bsc_code::dle) return to_bytes(block.subspan(1, block.size() - 2));
  Bytes text;
  for (std::size_t at = 2; at + 2 < block.size(); ++at) {
    if (block[at] == bsc_code::dle) ++at;
    text.push_back(block[at]);
  }
  return text;
}

Bytes bsc_block(ByteView text, bool transparent, Byte ending) {
  Bytes block;
  const auto add = [&](Byte character, bool escaped) {
    if (transparent && escaped) block.push_back(bsc_code::dle);
    block.push_back(character);
  };
  add(bsc_code::stx, true);
  for (const Byte character : text) add(character, character == bsc_code::dle);
  add(ending, true);
  return block;
}

std::vector<Bytes> BscStripper::add(ByteView wire) {
  std::vector<Bytes> whole;
  for (const Byte character : wire) {
    const BscReceiver::Part part = receiver_.take(character);
    if (part == BscReceiver::Part::character) bare_.push_back(character);
    if (part == BscReceiver::Part::fill_pair) bare_.pop_back();
    if (receiver_.ended() && !bare_.empty()) {
      if (receiver_.damaged()) bare_.back() = bsc_code::enq;
      whole.push_back(std::exchange(bare_, {}));
    }
    if (bare_.size() > longest_bsc_transmission) *this = {};
  }
  return whole;
}

std::vector<Bytes> BscFramer::add(ByteView bare) {
  using Role = BscControl::Role;
  std::vector<Bytes> whole;
  for (const Byte character : bare) {
    if (wire_.empty()) {
      if (character == bsc_code::syn || character == bsc_code::pad) continue;
      wire_ = {bsc_code::syn, bsc_code::syn};
    }
    wire_.push_back(character);
    const Role role = control_.take(character);
    if (role == Role::ends_item || role == Role::ends_text) {
      append(wire_, Bytes{low_byte(control_.check()), high_byte(control_.check())});
    }
    if (role == Role::ends_item) append(wire_, Bytes{bsc_code::syn, bsc_code::syn});
    if (role == Role::ends_text || role == Role::ends) {
      wire_.push_back(bsc_code::pad);
      whole.push_back(std::exchange(wire_, {}));
    }
    if (wire_.size() > longest_bsc_transmission) *this = {};
  }
  return whole;
}

}  // namespace emu3745::sna
