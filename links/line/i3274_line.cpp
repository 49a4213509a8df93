#include "links/line/i3274_line.hpp"

#include <fmt/format.h>

#include "links/line/i3274_framing.hpp"

namespace emu3745::links {
namespace {

namespace i3274_lead {
constexpr Byte cts = 0x80;
constexpr Byte rts = 0x08;
constexpr Byte dtr = 0x04;
}  // namespace i3274_lead

constexpr Duration pairing_time = 1s;
// Stations speak only when polled, so silence for this long is the only sign of a stale one.
constexpr Duration station_silence = 3s;

}  // namespace

I3274Line::I3274Line(const LinkSetup& setup, LinePort& port, bool calls_for_leads)
    : Link(setup), LeasedLine(port), calls_for_leads_(calls_for_leads) {}

I3274Line::I3274Line(const LinkSetup& setup, LinePort& port, const Endpoint& second_port)
    : I3274Line(setup, port, false) {
  second_port_.emplace(setup, second_port, [this](const std::string& host, Bytes& input) {
    take_from_second_port(host, input);
  });
}

// --- Connections ---

void I3274Line::on_arrival(Peer& peer) {
  set_deadline(peer, station_silence);
  assign_roles();
  if (calls_for_leads_ && &peer == data_) call();
}

void I3274Line::assign_roles() {
  if (peers().empty()) return;
  if (data_ == nullptr) {
    data_ = &peers().front();
    data_->deadline = never;
    notice("connected to " + data_->connection->peer().text());
    set_carrier(true);
  }
  if (leads_ != nullptr || peers().size() < 2) return;
  Peer& second = *std::next(peers().begin());
  if (rendezvous().calls || (second.arrived - data_->arrived < pairing_time &&
                             second.connection->peer().host == data_->connection->peer().host)) {
    leads_ = &second;
    leads_->deadline = never;
    peer_requests_to_send_ = false;
  }
}

void I3274Line::on_deadline(Peer& peer) {
  if (last_heard_ > peer.arrived) return drop(peer, "the line is in use");
  drop(*data_, "it is silent, and another has called");
  if (&peer != data_ && &peer != leads_) set_deadline(peer, station_silence);
}

void I3274Line::on_departure(Peer& peer, const std::string& reason) {
  if (&peer == leads_) {
    leads_ = nullptr;
  } else if (&peer != data_) {
    notice_refusal(*peer.connection, reason);
  } else {
    notice(fmt::format("lost {}: {}", peer.connection->peer().text(), reason));
    data_ = nullptr;
    set_carrier(false);
    if (leads_ != nullptr) drop(*leads_, reason);
    assign_roles();
  }
}

// --- From the peer ---

void I3274Line::on_input(Peer& peer) {
  if (&peer == data_) {
    if (take_data(peer.input)) last_heard_ = now();
    return;
  }
  if (&peer == leads_) {
    peer_requests_to_send_ = (peer.input.back() & i3274_lead::rts) != 0;
    // Only RTS is answered, or two of us would answer each other for ever.
    if (peer_requests_to_send_ && (peer.input.back() & i3274_lead::cts) == 0) send_leads();
  }
  peer.input.clear();
}

void I3274Line::take_from_second_port(const std::string& host, Bytes& input) {
  if (data_ != nullptr && data_->connection->peer().host == host) {
    if (take_data(input)) last_heard_ = now();
  } else if (!i3274::take_frames(input).empty()) {
    notice(fmt::format("frames on the second port are lost: {} does not have the line", host));
  }
}

bool I3274Line::take_data(Bytes& input) {
  std::vector<Bytes> frames = i3274::take_frames(input);
  for (Bytes& frame : frames) {
    if (!post(Frame{std::move(frame)})) {
      notice("frames come faster than the line takes them; some are lost");
    }
  }
  return !frames.empty();
}

// --- From the controller ---

void I3274Line::on_frame(Frame&& frame) {
  // With no check sequence to spoil, a bad frame can only be left out.
  if (data_ == nullptr || frame.end != FrameEnd::good) return;
  if (i3274::holds_trailer(frame.bytes)) {
    notice("a frame holds 470F7E, which the peer will take for its end");
  }
  send_data(i3274::wrap(frame.bytes));
}

void I3274Line::send_data(ByteView data) {
  if (second_port_ && rendezvous().calls) return second_port_->send(data);
  if (data_ != nullptr) data_->connection->send(data);
}

void I3274Line::on_characters(ByteView /*characters*/) {
  notice("the framing of i3274 carries only SDLC");
}

void I3274Line::on_leads(DteLeads /*leads*/) { send_leads(); }

void I3274Line::send_leads() {
  if (leads_ == nullptr) return;
  const DteLeads ours = dte_leads();
  const Byte state = (ours.dtr ? i3274_lead::dtr : 0) | (ours.rts ? i3274_lead::rts : 0) |
                     (peer_requests_to_send_ ? i3274_lead::cts : 0);
  leads_->connection->send({&state, 1});
}

}  // namespace emu3745::links
