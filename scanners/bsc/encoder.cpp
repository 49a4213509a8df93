#include "scanners/bsc/encoder.hpp"

#include <utility>

namespace emu3745::scanners::bsc {

void Encoder::begin(std::size_t sync_interval) {
  state_ = {.out = {bsc_code::leading_pad}, .sync_interval = sync_interval};
  put_syns();
}

void Encoder::put_syns() {
  state_.out.insert(state_.out.end(), 2, code_of(mode_).syn);
  state_.since_sync = 0;
}

void Encoder::resynchronize() {
  put_pad();
  put_syns();
}

void Encoder::put_sync_idle() {
  if (transparent()) state_.out.push_back(Code::dle);
  state_.out.push_back(code_of(mode_).syn);
  state_.since_sync = 0;
}

void Encoder::put(ByteView characters) {
  for (const Byte character : characters) put(character);
}

void Encoder::put(Byte character) {
  const Code& code = code_of(mode_);
  if (in_text() && !state_.after_dle && state_.since_sync >= state_.sync_interval) {
    transparent() ? put_sync_idle() : put_syns();
  }
  ++state_.since_sync;
  if (transparent()) {
    if (character == Code::dle) state_.out.push_back(character);
    state_.out.push_back(character);
    return state_.check.add(character);
  }

  const Byte on_line = code.to_line(character);
  character = code.from_line(character);
  state_.out.push_back(on_line);
  const bool after_dle = std::exchange(state_.after_dle, character == Code::dle);
  if (character == code.syn) return;
  if (in_text()) {
    state_.check.add(on_line);
  } else if (character == Code::stx || character == Code::soh) {
    state_.check = opening_check(mode_, character);
    state_.text = Text::normal;
  } else {
    return;
  }

  if (after_dle && character == Code::stx) {
    state_.text = Text::transparent;
    state_.check.note_transparency();
  } else if (code.ends_block(character) || (character == Code::itb && !itb_is_data(mode_))) {
    append(state_.out, std::exchange(state_.check, {}).on_line(mode_));
    if (character != Code::itb) state_.text = Text::none;
  } else if (character == code.enq) {
    state_.text = Text::none;
  }
}

void Encoder::put_ending(Byte ending) {
  if (!transparent()) return put(ending);
  const Code& code = code_of(mode_);
  append(state_.out, std::array{Code::dle, code.to_line(ending)});
  state_.check.add(code.to_line(ending));
  if (ending != code.enq) append(state_.out, std::exchange(state_.check, {}).on_line(mode_));
  state_.text = ending == Code::itb ? Text::normal : Text::none;
  if (ending == Code::itb) put_syns();
}

Bytes Encoder::take() { return std::exchange(state_.out, {}); }

void Encoder::describe(Fields& fields) {
  fields("out", state_.out).bounded("text", state_.text, static_cast<Byte>(Text::transparent));
  fields("after_dle", state_.after_dle)("check", state_.check);
  fields("sync_interval", state_.sync_interval)("since_sync", state_.since_sync);
}

}  // namespace emu3745::scanners::bsc
