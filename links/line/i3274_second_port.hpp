// The second port of a line in the framing of i3274, which release 5 uses for -fdx. It carries the
// frames that go towards the end that listens (docs/protocols.md).
#pragma once

#include "links/peer/link.hpp"

namespace emu3745::links {

class I3274SecondPort final : public Link {
 public:
  /// Takes what it can from the front of `input`, which came from the machine `host`. May throw
  /// ProtocolError.
  using Receiver = std::function<void(const std::string& host, Bytes& input)>;

  /// `line` is the setup of the first port.
  I3274SecondPort(const LinkSetup& line, const Endpoint& where, Receiver receiver);

  /// For the end that calls. Lost if the call has not been answered.
  void send(ByteView data);

 private:
  void on_arrival(Peer& peer) override;
  void on_input(Peer& peer) override;
  void on_deadline(Peer& /*peer*/) override {}
  void on_departure(Peer& peer, const std::string& reason) override;

  Receiver receiver_;
};

}  // namespace emu3745::links
