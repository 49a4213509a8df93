#include "tests/peers/station.hpp"

#include "core/error.hpp"
#include "tests/peers/hosts.hpp"

namespace emu3745::test {

TcpStation::TcpStation(std::uint16_t port, Framing framing, Responder responder,
                       std::optional<std::uint16_t> second_port)
    : framing_(framing), responder_(std::move(responder)), line_(port) {
  if (framing == Framing::i3274_release_4) leads_.emplace(port);
  if (second_port) second_.emplace(*second_port);
  if (framing == Framing::emu3745) {
    line_.send(greeting("EMU3745L", Bytes{0x80}));
    line_.receive(10);
  }
  thread_ = std::thread([this] { serve(); });
}

TcpStation::~TcpStation() {
  stopping_ = true;
  thread_.join();
}

void TcpStation::serve() try {
  while (!stopping_) {
    // Release 4 answers RTS with CTS.
    if (leads_ && leads_->readable() && (leads_->receive(1)[0] & 0x08) != 0) {
      leads_->send(Bytes{0x80});
    }
    if (!line_.readable(Limit(5))) continue;
    if (const std::optional<Bytes> frame = receive_frame()) take(*frame);
  }
} catch (const std::exception& error) {
  const std::lock_guard held(mutex_);
  failure_ = error.what();
}

std::optional<Bytes> TcpStation::receive_frame() {
  if (framing_ == Framing::emu3745) {
    const Message message = receive_message(line_);
    if (message.type != 0x10 || message.body.at(0) != 0) return std::nullopt;
    return Bytes(message.body.begin() + 1, message.body.end());
  }
  Bytes wire = line_.receive(6);
  while (to_hex(ByteView(wire).last(3)) != "470F7E") append(wire, line_.receive(1));
  if (wire[0] != 0x7E) throw Error("no opening flag: " + to_hex(wire));
  return Bytes(wire.begin() + 1, wire.end() - 3);
}

void TcpStation::take(const Bytes& frame) {
  constexpr Byte poll = 0x10;
  const std::lock_guard held(mutex_);
  frames_.push_back(to_hex(frame));
  const Byte control = frame.at(1);
  if (frame[0] != 0xC1) return;
  if (control == 0x93 || control == 0x53) {  // SNRM and DISC get UA
    sent_ = received_ = 0;
    return transmit(0x73);
  }
  if ((control & 0x0F) == received_ << 1) {
    received_ = (received_ + 1) % 8;
    for (Bytes& answer : responder_(ByteView(frame).subspan(2))) waiting_.push_back(answer);
  }
  if ((control & poll) == 0) return;
  const bool primary_is_busy = (control & 0x0F) == 0x05;
  if (waiting_.empty() || primary_is_busy) return transmit(received_ << 5 | poll | 0x01);
  transmit(received_ << 5 | poll | sent_ << 1, waiting_.front());
  waiting_.erase(waiting_.begin());
  sent_ = (sent_ + 1) % 8;
}

void TcpStation::transmit(Byte control, ByteView information) {
  const bool ours = framing_ == Framing::emu3745;
  Bytes bytes{ours ? Byte{0x00} : Byte{0x7E}, 0xC1, control};
  append(bytes, information);
  if (!ours) append(bytes, from_hex("470F7E"));
  (second_ ? *second_ : line_).send(ours ? Message{0x10, bytes}.encoded() : bytes);
}

void TcpStation::send(Bytes information) {
  const std::lock_guard held(mutex_);
  waiting_.push_back(std::move(information));
}

std::vector<std::string> TcpStation::frames() {
  const std::lock_guard held(mutex_);
  return frames_;
}

std::string TcpStation::failure() {
  const std::lock_guard held(mutex_);
  return failure_;
}

}  // namespace emu3745::test
