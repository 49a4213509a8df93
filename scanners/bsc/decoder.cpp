#include "scanners/bsc/decoder.hpp"

#include <utility>

#include "scanners/bsc/translation.hpp"

namespace emu3745::scanners::bsc {
namespace {

constexpr Byte eib_data_check = bit(4);
constexpr Byte eib_overrun = bit(5);
/// Only the first four bits of a trailing pad are looked at.
constexpr Byte pad_bits = 0x0F;

}  // namespace

void Decoder::restart(bool in_phase) {
  block_ = {.state = in_phase ? State::control : State::hunting};
}

void Decoder::feed(Byte on_line) {
  const bool syn = on_line == code_of(mode_).syn;
  switch (block_.state) {
    case State::hunting: block_.state = syn ? State::one_syn : State::hunting; break;
    case State::one_syn: block_.state = syn ? State::control : State::hunting; break;
    case State::control:
      if (!syn) in_control(on_line);
      break;
    case State::control_dle: after_control_dle(checked(on_line)); break;
    case State::pad: at_pad(on_line); break;
    case State::text:
    case State::text_dle:
      if (!syn) in_text(on_line);
      break;
    case State::transparent:
      if (on_line == Code::dle) {
        block_.state = State::transparent_dle;
      } else {
        block_.check.add(on_line);
        keep(on_line);
      }
      break;
    case State::transparent_dle:
      block_.state = State::transparent;
      if (!syn) after_transparent_dle(on_line);
      break;
    case State::check: at_check(on_line); break;
    case State::ended: break;
  }
}

// --- Outside text ---

void Decoder::in_control(Byte on_line) {
  if (!block_.begun && bsc_code::is_pad(on_line)) {
    block_.state = State::hunting;
    return;
  }
  const Code& code = code_of(mode_);
  const Byte character = checked(on_line);
  const bool first = !std::exchange(block_.begun, true);
  if (character == Code::stx || character == Code::soh) {
    open_text(character == Code::stx ? Opening::text : Opening::header, character);
  } else if (character == Code::dle) {
    keep_framing(character);
    block_.state = State::control_dle;
  } else if (character == code.enq || character == code.nak || character == code.eot) {
    keep_framing(character);
    if (character == code.eot && block_.leading_graphics) block_.faults |= ses::format_exception;
    block_.ending = character == code.enq   ? Ending::enq
                    : character == code.nak ? Ending::nak
                                            : Ending::eot;
    block_.state = State::pad;
  } else if (code.ends_block(character) || (character == Code::itb && !mode_.emulation())) {
    keep_framing(character);
    block_.faults |= ses::format_exception;
    end(Ending::nonsense);
  } else {
    block_.leading_graphics = block_.leading_graphics || first;
    keep_translated(character);
  }
}

void Decoder::after_control_dle(Byte character) {
  const Code& code = code_of(mode_);
  if (character == Code::stx) return open_text(Opening::transparent_text, character);
  keep_framing(character);
  block_.state = State::control;
  if (character == code.eot) {
    block_.ending = Ending::disconnect;
    block_.state = State::pad;
  } else if (character >= code.first_stick && character <= code.last_stick) {
    end(character == code.ack0   ? Ending::ack0
        : character == code.ack1 ? Ending::ack1
        : character == code.wack ? Ending::wack
        : character == code.rvi  ? Ending::rvi
                                 : Ending::other_reply);
  } else if (character == code.enq) {
    end(Ending::enq);
  } else if (!mode_.emulation()) {
    const bool closes = code.ends_block(character) || character == Code::itb;
    block_.faults |= closes ? ses::format_exception : ses::dle_error;
    end(Ending::nonsense);
  }
}

// To a 270X, a control character with no pad after it was noise.
void Decoder::at_pad(Byte on_line) {
  const bool emulation = mode_.emulation();
  if ((on_line & pad_bits) == pad_bits ||
      (emulation && mode_.control1_has(control1::ignore_bad_pad))) {
    return end(block_.ending);
  }
  block_.faults |= block_.ending == Ending::eot ? ses::bad_pad : ses::format_exception;
  if (!emulation) return end(block_.ending);
  block_.state = State::control;
  feed(on_line);
}

// --- Text ---

void Decoder::open_text(Opening opening, Byte character) {
  if (block_.leading_graphics) block_.faults |= ses::format_exception;
  keep_framing(character);
  block_.opening = opening;
  block_.check = opening_check(mode_, character);
  block_.state = State::text;
  if (opening == Opening::transparent_text) {
    block_.state = State::transparent;
    block_.check.note_transparency();
  }
}

void Decoder::in_text(Byte on_line) {
  const Code& code = code_of(mode_);
  const Byte character = checked(on_line);
  const bool after_dle = block_.state == State::text_dle;
  block_.state = character == Code::dle ? State::text_dle : State::text;
  block_.check.add(on_line);
  if (code.ends_block(character) || character == code.enq ||
      (character == Code::itb && !itb_is_data(mode_))) {
    return close_text(character);
  }
  keep_translated(character);
  if (character == Code::soh) block_.faults |= ses::format_exception;
  if (character == Code::stx && after_dle) {
    block_.state = State::transparent;
    block_.check.note_transparency();
  }
}

void Decoder::after_transparent_dle(Byte on_line) {
  const Code& code = code_of(mode_);
  block_.check.add(on_line);
  if (on_line == Code::dle) return keep(on_line);
  const Byte character = code.from_line(on_line);
  if (code.ends_block(character) || character == code.enq || character == Code::itb) {
    keep_framing(Code::dle);
    return close_text(character);
  }
  block_.faults |= ses::dle_error;
  keep(Code::dle);
  keep(on_line);
}

void Decoder::close_text(Byte character) {
  const Code& code = code_of(mode_);
  if (character == Code::itb) {
    block_.text.push_back(character);
  } else {
    keep_framing(character);
  }
  if (character == code.enq) return end(Ending::enq);
  block_.ending = character == Code::itb   ? Ending::itb
                  : character == Code::etx ? Ending::etx
                                           : Ending::etb;
  block_.state = State::check;
}

void Decoder::at_check(Byte on_line) {
  const Bytes expected = block_.check.on_line(mode_);
  block_.check_received.push_back(on_line);
  if (block_.check_received.size() < expected.size()) return;
  if (block_.check_received != expected) block_.faults |= ses::data_check;

  const bool intermediate = block_.ending == Ending::itb;
  const bool bad = (block_.faults & ses::data_check) != 0;
  if (eib_ && (intermediate || mode_.emulation())) {
    block_.text.push_back((bad ? eib_data_check : 0) | (block_.flushing ? eib_overrun : 0));
  }
  if (!intermediate) return end(block_.ending);
  if (bad || block_.flushing)
    block_.blemishes.push_back({block_.text.size(), bad, block_.flushing});
  block_.faults &= ~ses::data_check;
  block_.flushing = false;
  block_.check = {};
  block_.check_received.clear();
  block_.state = State::text;
}

void Decoder::end(Ending ending) {
  block_.ending = ending;
  block_.state = State::ended;
}

Byte Decoder::checked(Byte on_line) {
  const Code& code = code_of(mode_);
  if (code.to_line(on_line) != on_line) block_.faults |= ses::data_check;
  return code.from_line(on_line);
}

void Decoder::keep(Byte character) {
  if (!block_.flushing) block_.text.push_back(character);
}

void Decoder::keep_translated(Byte character) {
  keep(translates() ? ebcdic_for(character) : character);
}

void Decoder::keep_framing(Byte character) {
  if (mode_.emulation()) block_.text.push_back(character);
}

// --- The text ---

void Decoder::prepend(Byte character) {
  block_.text.insert(block_.text.begin(), character);
  for (Blemish& blemish : block_.blemishes) ++blemish.end;
}

Status Decoder::drain(std::size_t count) {
  block_.text.erase(block_.text.begin(), block_.text.begin() + count);
  Status found;
  std::erase_if(block_.blemishes, [&](const Blemish& blemish) {
    if (blemish.end > count) return false;
    if (blemish.data_check) found.ses = ses::data_check;
    if (blemish.overrun) found.scf = scf::overrun;
    return true;
  });
  for (Blemish& blemish : block_.blemishes) blemish.end -= count;
  return found;
}

void Decoder::describe(Fields& fields) {
  Block& b = block_;
  fields.bounded("state", b.state, static_cast<Byte>(State::ended));
  fields.bounded("opening", b.opening, static_cast<Byte>(Opening::header));
  fields.bounded("ending", b.ending, static_cast<Byte>(Ending::disconnect));
  fields("eib", eib_)("begun", b.begun)("leading_graphics", b.leading_graphics);
  fields("flushing", b.flushing)("faults", b.faults)("check", b.check);
  fields("check_received", b.check_received)("text", b.text)("blemishes", b.blemishes);
  if (fields.loading()) may_translate_ = false;
  fields("may_translate", may_translate_);
}

}  // namespace emu3745::scanners::bsc
