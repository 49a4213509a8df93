#include "scanners/bsc/ncp_transmitter.hpp"

#include <algorithm>
#include <utility>

namespace emu3745::scanners::bsc {
namespace {

/// "Transmit Control Byte"
struct TransmitControl {
  enum Initial : Byte { control, stx, dle_stx, soh, special };
  // clang-format off
  enum Final : Byte {
    monitor = 0b0000, enq = 0b0011, itb = 0b0100, ack0 = 0b0110, nak = 0b0111, etx = 0b1001,
    etb = 0b1010, eot = 0b1100, rvi = 0b1101, ack1_or_disconnect = 0b1110, wack = 0b1111
  };
  // clang-format on
  Byte bits;

  Byte initial() const { return bits >> 5; }
  Byte closing() const { return bits >> 1 & 0xF; }
  bool leading_graphics() const { return (bits & bit(7)) != 0; }
  bool opens_text() const { return initial() != control && initial() < special; }

  bool valid() const {
    const auto one_of = [this](std::initializer_list<Byte> all) {
      return std::ranges::find(all, closing()) != all.end();
    };
    if (leading_graphics()) {
      return initial() == control ? one_of({enq, ack0, nak, ack1_or_disconnect})
                                  : initial() == special && closing() == enq;
    }
    switch (initial()) {
      case control: return one_of({monitor, enq, ack0, nak, rvi, ack1_or_disconnect, wack});
      case stx:
      case soh: return one_of({enq, etx, etb});
      case dle_stx: return one_of({enq, itb, etx, etb});
      case special: return one_of({monitor, enq, eot, ack1_or_disconnect});
      default: return false;
    }
  }
};

}  // namespace

bool NcpTransmitter::takes(const Command& command) const {
  return link_.suits(command, false) && command.side == transmit_side &&
         (command.code == command::bsc_control || command.code == command::bsc_transmit ||
          command.code == command::bsc_transmit_continue ||
          (command.code == command::bsc_receive && !line().duplex()));
}

Byte NcpTransmitter::control_byte() const { return parameters()[9]; }

bool NcpTransmitter::carries_data() const {
  return code() == command::bsc_transmit || code() == command::bsc_transmit_continue;
}

void NcpTransmitter::execute() {
  if (!line_ready()) return;
  const bool chained = link_.transmitting() && state_.next == Next::buffer_request;
  const bool test = carries_data() && parameters().modifier(ncp_modifier::online_terminal_test);
  if (code() == command::bsc_transmit_continue
          ? !(chained || (test && link_.transmitting())) || control_byte() != state_.control_byte
          : chained) {
    return reject();
  }
  state_ = {.control_byte = control_byte(), .skip_next = chained && state_.skip_next};

  const bool only_monitors = control_byte() == 0 && !carries_data() && !link_.transmitting();
  if (!line().duplex() && !link_.transmitting()) {
    if (link_.overflowed()) return fail(lcs::lost_data);
    if (link_.in_phase() && !only_monitors) return reject();
  }
  if (only_monitors) {
    state_.next = Next::turn_and_receive;
    state_.turning = true;
    link_.listen();
    line().sender().turn();
  } else {
    link_.begin_transmission();
    if (!compose()) return;
    state_.earned.scf = scf::data_transmitted;
    link_.launch(line().mode().enable_time_out());
  }
  step();
}

// --- What is sent. Each of these that returns false has ended the command. ---

bool NcpTransmitter::compose() {
  const Buffers data = Buffers::of_word2(parameters(), line().mode().buffers());
  const bool test = carries_data() && parameters().modifier(ncp_modifier::online_terminal_test);
  if (test) {
    if (!put_test_data(data)) return false;
  } else if (code() == command::bsc_transmit_continue) {
    if (!put_data(data)) return false;
  } else {
    put_opening();
    if (!carries_data()) {
      if (!put_leading_graphics()) return false;
    } else {
      Buffers insert = Buffers::of_word4(parameters(), line().mode().buffers());
      insert.offset = 0;
      if (parameters().modifier(ncp_modifier::insert_data) && !put_data(insert)) return false;
      if (!state_.ended && !put_data(data)) return false;
    }
  }

  state_.next = Next::turn_and_receive;
  if (carries_data() && !state_.ended && parameters().modifier(ncp_modifier::data_chain)) {
    state_.next = Next::buffer_request;
  } else if (test && link_.encoder().transparent()) {
    state_.next = Next::next_transmit;
  } else if (!test && !state_.ended) {
    put_ending();
  }
  if (state_.next >= Next::turn_and_end) link_.encoder().put_pad();
  return true;
}

void NcpTransmitter::put_opening() {
  const TransmitControl control{control_byte()};
  Encoder& encoder = link_.encoder();
  if (control.opens_text()) {
    if (control.initial() == TransmitControl::dle_stx) encoder.put(Code::dle);
    encoder.put(control.initial() == TransmitControl::soh ? Code::soh : Code::stx);
  } else if (control.initial() == TransmitControl::special &&
             control.closing() == TransmitControl::enq) {
    encoder.put(link_.code().eot);
    encoder.resynchronize();
  }
}

bool NcpTransmitter::put_leading_graphics() {
  const TransmitControl control{control_byte()};
  const auto where = code() == command::bsc_control ? Buffers::of_word2 : Buffers::of_word4;
  Buffers graphics = where(parameters(), line().mode().buffers());
  graphics.offset = 0;
  return !control.leading_graphics() || !control.valid() || put_data(graphics);
}

bool NcpTransmitter::put_data(const Buffers& buffers) {
  const auto chain = gather(line().storage(), buffers);
  if (!chain) {
    end_with_storage_fault();
    return false;
  }
  Encoder& encoder = link_.encoder();
  const Code& characters = link_.code();
  std::size_t at = 0;
  for (const Gathered::Piece& piece : chain->pieces) {
    while (at < piece.end) {
      const Byte character = link_.from_storage(chain->data[at++]);
      if (std::exchange(state_.skip_next, false)) continue;
      const bool transparent = encoder.transparent();
      encoder.put(character);
      if (transparent) continue;
      const Byte plain = characters.from_line(character);
      state_.skip_next = plain == Code::itb && parameters().modifier(ncp_modifier::itb_mode);
      state_.ended = characters.ends_block(plain) || plain == characters.enq;
      if (!state_.ended) continue;
      if (at < chain->data.size() && carries_data()) {
        state_.earned.ses = ses::length_check;
        state_.earned.word2 = make_word(piece.end - at, 0, 0, 0) | piece.buffer;
      }
      return true;
    }
  }
  return true;
}

// The online terminal test's buffers have their own control characters, as EP's do.
bool NcpTransmitter::put_test_data(const Buffers& buffers) {
  const auto chain = gather(line().storage(), buffers);
  if (!chain) {
    end_with_storage_fault();
    return false;
  }
  if (link_.put_verbatim(chain->data,
                         parameters().modifier(ncp_modifier::second_transparent_write))) {
    return true;
  }
  if (!link_.launched()) link_.stop_transmitting();
  state_.next = Next::next_transmit;
  reject();
  return false;
}

void NcpTransmitter::put_ending() {
  const TransmitControl control{control_byte()};
  Encoder& encoder = link_.encoder();
  const Code& characters = link_.code();
  const auto put_reply = [&encoder](Byte second) { encoder.put(std::array{Code::dle, second}); };
  if (!control.valid()) {
    encoder.put_ending(characters.enq);
    state_.earned.ses = ses::format_exception;
    state_.next = Next::turn_and_end;
    return;
  }
  const bool special = control.initial() == TransmitControl::special;
  switch (control.closing()) {
    case TransmitControl::enq: return encoder.put_ending(characters.enq);
    case TransmitControl::etx: return encoder.put_ending(Code::etx);
    case TransmitControl::etb: return encoder.put_ending(characters.etb);
    case TransmitControl::nak: return encoder.put(characters.nak);
    case TransmitControl::ack0: return put_reply(characters.ack0);
    case TransmitControl::rvi: return put_reply(characters.rvi);
    case TransmitControl::wack: return put_reply(characters.wack);
    case TransmitControl::itb:
      state_.next = Next::next_transmit;
      return encoder.put_ending(Code::itb);
    case TransmitControl::ack1_or_disconnect:
      if (!special) return put_reply(characters.ack1);
      state_.next = Next::turn_and_end;
      state_.earned.lcs = lcs::disconnected;
      return put_reply(characters.eot);
    case TransmitControl::eot:
      state_.next = Next::turn_and_end;
      state_.earned.lcs = lcs::eot_transmitted;
      return encoder.put(characters.eot);
    default:
      if (special) encoder.put(characters.eot);
  }
}

// --- Sending it ---

void NcpTransmitter::step() {
  if (!sent()) return;
  if (state_.turning) return after_turnaround();
  link_.deliver();
  state_.earned.ses |= line().sender().take_retrain();
  if (state_.next >= Next::turn_and_end) {
    state_.turning = true;
    link_.turn();
    return step();
  }
  Status status = state_.earned;
  status.scf |= state_.next == Next::buffer_request ? scf::buffer_request : scf::complete;
  end(status);
}

void NcpTransmitter::after_turnaround() {
  Status status = state_.earned;
  if (state_.next == Next::turn_and_end || line().duplex()) {
    status.scf |= scf::complete;
    return state_.halted ? end_halted(status) : end(status);
  }
  if ((status.scf & scf::data_transmitted) != 0) status.scf |= scf::receive_sequence;
  const bool timed = reply_is_timed();
  hand_over(receiver_);
  receiver_.receive_reply(status, timed, state_.halted);
}

bool NcpTransmitter::reply_is_timed() const {
  const bool monitors = TransmitControl{control_byte()}.closing() == TransmitControl::monitor;
  return code() != command::bsc_control || !monitors || line().mode().switched() ||
         parameters().modifier(ncp_modifier::start_reply_timer);
}

// "Effect of the Halt Command"
void NcpTransmitter::halt() {
  if (!carries_data()) {
    state_.halted = true;
  } else if (link_.sending_text()) {
    link_.cut_short();
    state_ = {
        .next = Next::turn_and_receive, .earned = {.scf = scf::data_transmitted}, .halted = true};
    step();
  } else if (!state_.turning && line().sender().awaiting_cts()) {
    CommandSet::halt();
  }
}

void NcpTransmitter::stop() {
  link_.stop_transmitting();
  if (!line().duplex()) link_.stop_receiving();
  state_ = {};
}

void NcpTransmitter::describe_state(Fields& fields) {
  State& s = state_;
  fields.bounded("next", s.next, static_cast<Byte>(Next::turn_and_receive));
  fields("earned", s.earned)("control_byte", s.control_byte)("ended", s.ended);
  fields("skip_next", s.skip_next)("turning", s.turning)("halted", s.halted);
}

}  // namespace emu3745::scanners::bsc
