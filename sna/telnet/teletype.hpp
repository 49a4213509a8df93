#pragma once

#include "sna/telnet/telnet.hpp"

namespace emu3745::sna::telnet {

/// A telnet client as the keyboard and printer of a start-stop line: a character at a time, with a
/// lone CR for Return unless the client asks for binary transmission.
class TeletypeSession final : public Connection {
 public:
  struct Keys {
    std::function<void(Byte)> character;
    std::function<void()> line_break;
  };

  /// Begins the negotiation. Without `local_echo` the client is told that the host echoes.
  TeletypeSession(Transmit transmit, Keys keys, bool local_echo);

  void print(ByteView characters) { send_data(characters); }
  bool server_echoes() const { return agreed(Side::server, option::echo); }
  void send_break() { send_command(command::line_break); }

 private:
  void on_data(Byte data) override;
  void on_command(Byte code) override;
  bool accepts(Side side, Byte option) const override;

  Keys keys_;
  bool after_return_ = false;
};

}  // namespace emu3745::sna::telnet
