// The base of our host and line protocols: the greeting, and one peer at a time.
#pragma once

#include "links/peer/framing.hpp"
#include "links/peer/link.hpp"

namespace emu3745::links {

class FramedLink : public Link {
 protected:
  FramedLink(const LinkSetup& setup, const framing::Protocol& protocol)
      : Link(setup), protocol_(protocol) {}

  /// The body of our Hello, and the least length of the peer's.
  virtual Bytes hello() const = 0;
  virtual void on_up(ByteView peer_hello) = 0;
  /// False if the type is unknown. May throw ProtocolError.
  virtual bool on_message(const framing::Message& message) = 0;
  virtual void on_down() = 0;

  /// Lost if the link is down.
  void send(ByteView message);
  /// For a message that another is likely to follow at once.
  void send_soon(ByteView message);

 private:
  void on_arrival(Peer& peer) final;
  void on_input(Peer& peer) final;
  void on_deadline(Peer& peer) final;
  void on_departure(Peer& peer, const std::string& reason) final;

  void take_greeting(Peer& peer);
  void admit(Peer& peer);
  void take_messages(Peer& peer);
  /// Our signature and version, and a first message.
  void greet(Peer& peer, const framing::Message& first) const;

  framing::Protocol protocol_;
  Peer* current_ = nullptr;
  Peer* challenger_ = nullptr;  ///< Has greeted, and takes over unless `current_` answers a Ping
};

}  // namespace emu3745::links
