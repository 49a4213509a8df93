#include "tests/peers/hosts.hpp"

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/socket.h>

#include <thread>
#include <utility>

#include "core/error.hpp"

namespace emu3745::test {

Bytes numbered_bytes(std::size_t size) {
  Bytes bytes(size);
  for (std::size_t i = 0; i < size; ++i) bytes[i] = low_byte(i * 7 + i / 256);
  return bytes;
}

ChoppedStream::ChoppedStream(TcpClient client, unsigned seed)
    : client_(std::move(client)), chops_(seed != 0), random_(seed) {}

void ChoppedStream::write(ByteView data) {
  append(kept_, data);
  if (!chops_ || random_() % 2 == 0) flush();
}

void ChoppedStream::flush() {
  for (ByteView rest = kept_; !rest.empty();) {
    std::size_t size = rest.size();
    // Half of the cuts fall among the first bytes, where the headers are.
    if (chops_ && random_() % 2 == 0) size = 1 + random_() % (random_() % 2 == 0 ? 14 : size);
    size = std::min(size, rest.size());
    client_.send(rest.first(size));
    rest = rest.subspan(size);
    if (!rest.empty()) std::this_thread::yield();
  }
  kept_.clear();
}

Bytes Message::encoded() const {
  Bytes bytes;
  append_fullword(bytes, body.size());
  bytes[0] = type;
  append(bytes, body);
  return bytes;
}

Message receive_message(const TcpClient& client) {
  const Bytes header = client.receive(4);
  return {header[0], client.receive(get_fullword(header, 0) & 0xFFFFFF)};
}

Bytes greeting(std::string_view signature, ByteView hello) {
  Bytes bytes = to_bytes(as_bytes(signature));
  append_halfword(bytes, 1);
  append(bytes, Message{0x01, to_bytes(hello)}.encoded());
  return bytes;
}

s370::Completion Host::run(const s370::Program& program) {
  s370::Completion done;
  for (;;) {
    const s370::Word& word = program.at(done.last);
    const bool is_output = (word.command & 1) != 0;
    Bytes area = word.data;
    area.resize(is_output ? word.count : 0);
    const Ending ending = execute(word.command, area, word.count, word.flags);
    done.status = ending.status;
    append(done.data, ending.data);
    if ((word.flags & s370::chain_command) == 0 || (ending.status & ~0x40) != 0x0C) return done;
    if (!is_output) done.data.resize(done.data.size() + word.count - ending.data.size());
    done.last += (ending.status & 0x40) != 0 ? 2 : 1;
  }
}

Bytes Host::await_sense() {
  Ending ending;
  wait_until([&] { return ((ending = read(0x04, 2)).status & 0x0E) == 0x0C; },
             "an answer to Sense");
  return ending.data;
}

Ending HerculesHost::execute(Byte command, ByteView data, Halfword count, Byte flags) {
  s370::Completion done = run({{command, flags, count, to_bytes(data)}});
  return {done.status, std::move(done.data)};
}

BusTagHost::BusTagHost(std::uint16_t port, unsigned seed)
    : bus_(TcpClient(port), seed), tag_(port) {
  // Nagle's rule would join again what is being cut.
  const int no_delay = seed != 0 ? 1 : 0;
  setsockopt(bus().descriptor(), IPPROTO_TCP, TCP_NODELAY, &no_delay, sizeof no_delay);
  bus_.write(from_hex("0660"));
}

Ending BusTagHost::execute(Byte command, ByteView data, Halfword count, Byte flags) {
  // Bytes 1 to 3 are whatever was on the stack.
  bus_.write(Bytes{command, 0xDE, 0xAD, 0x7F, flags, chained_, high_byte(count), low_byte(count)});
  if (command == 0x01 || command == 0x05 || command == 0x09) bus_.write(data);
  bus_.flush();
  Ending ending;
  if (command == 0x02 || command == 0x04) {
    ending.data = bus().receive_some(command == 0x04 ? 256 : count);
  }
  ending.status = bus().receive(1)[0];
  // As VTAM does, a host that loads pays no heed to the attention that asked it to.
  while (command == 0x05 && tag_.readable()) tag_.receive(1);
  chained_ = (ending.status & ~0x40) == 0x0C ? flags & (s370::chain_data | s370::chain_command) : 0;
  return ending;
}

FramedHost::FramedHost(std::uint16_t port, unsigned seed, Halfword device_type)
    : stream_(TcpClient(port), seed) {
  stream_.write(greeting("EMU3745H", Bytes{high_byte(device_type), low_byte(device_type)}));
  stream_.flush();
  const Bytes preamble = client().receive(10);
  const Message first = receive_message(client());
  if (to_hex(preamble) != "454D5533373435480001" || first.type != 0x01) {
    throw Error("not admitted: " + std::string(as_text(first.body)));
  }
}

Message FramedHost::receive() {
  Message message = receive_message(client());
  if (message.type == 0x21) unsolicited_ |= message.body.at(1);
  return message;
}

Ending FramedHost::execute(Byte command, ByteView data, Halfword count, Byte flags) {
  Bytes body{0x60, command, static_cast<Byte>(flags | (chained_ ? 0x01 : 0)), 0};
  append_halfword(body, ++tag_);
  append_fullword(body, count);
  append(body, data);
  // An optional message, which must be ignored, gives the command something to be joined to.
  stream_.write(Message{0xEE, {1, 2, 3}}.encoded());
  stream_.write(Message{0x10, body}.encoded());
  stream_.flush();
  Message end;
  while ((end = receive()).type == 0x21) continue;
  if (end.type != 0x20 || get_halfword(end.body, 4) != tag_) {
    throw Error("not the End that is due: " + to_hex(end.encoded()));
  }
  // As the module has it: "not operational" is a unit check, and data chaining ends well.
  const Byte status = (end.body[2] & 0x40) != 0 ? 0x0E : end.body[1] == 0 ? 0x0C : end.body[1];
  chained_ = (status & ~0x40) == 0x0C && (flags & (s370::chain_data | s370::chain_command)) != 0;
  return {status, to_bytes(ByteView(end.body).subspan(10))};
}

Byte FramedHost::await_status(Byte bits) {
  while ((unsolicited_ & bits) != bits) receive();
  return std::exchange(unsolicited_, 0);
}

void FramedHost::await_attention() { await_status(0x80); }

std::unique_ptr<Host> connect_host(const std::string& type, std::uint16_t port, unsigned seed) {
  if (type == "bustag") return std::make_unique<BusTagHost>(port, seed);
  return std::make_unique<FramedHost>(port, seed);
}

}  // namespace emu3745::test
