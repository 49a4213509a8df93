#include "scanners/bsc/link.hpp"

#include <algorithm>
#include <utility>

#include "scanners/bsc/translation.hpp"

namespace emu3745::scanners::bsc {
namespace {

/// A block check and a pad, or DLE ENQ and a pad.
constexpr std::size_t tail_length = 3;

}  // namespace

bool Link::suits(const Command& command, bool emulation) const {
  return line_.mode().protocol() == Protocol::bsc && line_.mode().emulation() == emulation &&
         !command.character_mode;
}

// --- Transmitting ---

void Link::begin_transmission() {
  if (std::exchange(transmitting_, true)) return;
  if (!line_.duplex()) purge();
  line_.arrivals().open();
  const std::size_t in_a_second = line_.clock().speed.bits_per_second / 8;
  encoder_.begin(std::max(in_a_second, tail_length));
  launched_ = has_text_ = false;
  sent_count_ = 0;
}

Byte Link::from_storage(Byte character) const {
  return decoder_.translates() && !encoder_.transparent() ? ascii_for(character) : character;
}

bool Link::put_verbatim(ByteView data, bool second_transparent_write) {
  if (second_transparent_write) {
    if (!encoder_.transparent() || data.size() < 2 || data[0] != Code::dle) return false;
    const Byte ending = decoder_.translates() ? ascii_for(data[1]) : code().from_line(data[1]);
    if (!code().ends_block(ending) && ending != code().enq && ending != Code::itb) return false;
    encoder_.put_ending(ending);
    data = data.subspan(2);
  }
  for (const Byte character : data) encoder_.put(from_storage(character));
  return true;
}

void Link::launch(Duration cts_time_out) {
  outgoing_ = encoder_.take();
  launched_ = true;
  has_text_ = has_text_ || std::ranges::any_of(outgoing_, [](Byte character) {
                return character == Code::stx || character == Code::soh;
              });
  line_.sender().start(outgoing_.size(), cts_time_out);
}

void Link::deliver() {
  line_.record_data(Direction::outbound, transmit_side, outgoing_, sent_count_);
  sent_count_ += outgoing_.size();
  line_.send(std::exchange(outgoing_, {}));
}

bool Link::sending_text() const {
  const Sender& sender = line_.sender();
  return transmitting_ && has_text_ && (sent_count_ != 0 || !sender.awaiting_cts()) &&
         (encoder_.in_text() || (!outgoing_.empty() && sender.unsent() >= tail_length));
}

void Link::cut_short() {
  outgoing_.resize(outgoing_.size() - std::min(outgoing_.size(), line_.sender().unsent()));
  // Half of a doubled DLE would swallow the one that follows.
  const auto dles = std::find_if(outgoing_.rbegin(), outgoing_.rend(),
                                 [](Byte character) { return character != Code::dle; }) -
                    outgoing_.rbegin();
  if (dles % 2 != 0) outgoing_.pop_back();
  append(outgoing_, std::array{Code::dle, code().to_line(code().enq), bsc_code::pad});
  encoder_.reset();
  has_text_ = false;
  line_.sender().stop();
  line_.sender().start(tail_length, line_.mode().enable_time_out());
}

void Link::turn(Duration cts_time_out) {
  transmitting_ = false;
  encoder_.reset();
  line_.sender().turn(cts_time_out);
  // A far end cannot know how long our pad takes, so its answer is not lost for being early.
  if (!line_.duplex()) line_.arrivals().restart();
}

void Link::stop_transmitting() {
  if (!transmitting_) return;
  if (sending_text()) {
    cut_short();
    deliver();
  }
  transmitting_ = false;
  outgoing_.clear();
  encoder_.reset();
  line_.sender().stop();
}

// --- Receiving ---

void Link::listen() {
  line_.arrivals().open();
  last_heard_ = line_.now();
}

bool Link::feed_one() {
  if (decoder_.ended()) return false;
  const auto character = line_.arrivals().next_character();
  if (!character) {
    if (!decoder_.awaits_pad() || !line_.arrivals().empty()) return false;
    // A line with nothing on it is at mark.
    decoder_.feed(bsc_code::pad);
    return true;
  }
  const bool was_in_phase = decoder_.in_phase();
  decoder_.feed(character->code);
  if (!was_in_phase || character->code != code().syn) last_heard_ = line_.now();
  if (was_in_phase) {
    fed_.push_back(character->code);
  } else {
    received_count_ = 0;
  }
  return true;
}

void Link::record_input() {
  line_.record_data(Direction::inbound, line_.receiving_side(), fed_, received_count_);
  received_count_ += fed_.size();
  fed_.clear();
}

bool Link::in_phase() {
  while (!decoder_.in_phase() && feed_one()) {
  }
  return decoder_.in_phase();
}

bool Link::overflowed() {
  const std::size_t size = line_.options().interface_buffer;
  return in_phase() && !decoder_.ended() &&
         line_.arrivals().exceeds(size - std::min(size, decoder_.text().size()));
}

void Link::overrun() {
  while (decoder_.text().size() < line_.options().interface_buffer && feed_one()) {
  }
  if (!decoder_.ended()) decoder_.overrun();
}

void Link::decode() {
  constexpr std::size_t most_at_once = 1024;
  while (decoder_.text().size() < most_at_once && feed_one()) {
  }
  record_input();
}

Time Link::deadline(Time reply_deadline) const {
  if (!decoder_.in_phase()) return reply_deadline;
  // "Wrap Testing": the one timer is busy inserting SYNs.
  return line_.duplex() ? never : last_heard_ + character_time_out;
}

Time Link::next_due() const {
  constexpr std::size_t burst = 8;
  return line_.arrivals().next_due(burst);
}

void Link::purge() {
  line_.arrivals().clear();
  decoder_.restart();
  fed_.clear();
}

void Link::stop_receiving() {
  decoder_.restart();
  fed_.clear();
  sequence = {};
  if (line_.mode().protocol() == Protocol::bsc) line_.arrivals().close();
}

void Link::describe(Fields& fields) {
  fields("encoder", encoder_)("decoder", decoder_)("transmitting", transmitting_);
  fields("launched", launched_)("has_text", has_text_)("outgoing", outgoing_)("fed", fed_);
  fields("sent_count", sent_count_)("received_count", received_count_)("last_heard", last_heard_);
  fields("previous", sequence.previous)("poll_index", sequence.poll_index);
  fields("poll_timed_out", sequence.poll_timed_out);
}

}  // namespace emu3745::scanners::bsc
