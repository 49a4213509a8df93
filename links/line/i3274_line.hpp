// An SDLC line in the framing of i3705's companions, such as i3274 (docs/lines.md).
#pragma once

#include "core/line_port.hpp"
#include "links/line/i3274_second_port.hpp"
#include "links/peer/link.hpp"

namespace emu3745::links {

/// The oldest connection carries the frames. One that follows it at once carries release 4's leads;
/// any others are callers that want the line.
class I3274Line : public Link, protected LeasedLine {
 public:
  /// `calls_for_leads` makes a calling line open release 4's second connection.
  I3274Line(const LinkSetup& setup, LinePort& port, bool calls_for_leads);
  /// A line of release 5 that also listens at, or calls, a second port.
  I3274Line(const LinkSetup& setup, LinePort& port, const Endpoint& second_port);

 protected:
  /// Takes what it can from the front of the station's input. False if that is nothing.
  virtual bool take_data(Bytes& input);
  /// In one piece, because the peer needs whole frames from each read. Lost if there is no peer.
  void send_data(ByteView data);
  void on_leads(DteLeads leads) override;

 private:
  void on_arrival(Peer& peer) override;
  void on_input(Peer& peer) override;
  void on_deadline(Peer& peer) override;
  void on_departure(Peer& peer, const std::string& reason) override;

  void on_frame(Frame&& frame) override;
  void on_characters(ByteView characters) override;

  void assign_roles();
  void take_from_second_port(const std::string& host, Bytes& input);
  void send_leads();

  bool calls_for_leads_;
  Peer* data_ = nullptr;
  Peer* leads_ = nullptr;
  Time last_heard_{};
  bool peer_requests_to_send_ = false;
  std::optional<I3274SecondPort> second_port_;
};

}  // namespace emu3745::links
