#include "links/line/framed_line.hpp"

#include <algorithm>
#include <utility>

#include "core/overloaded.hpp"
#include "links/line/line_protocol.hpp"

namespace emu3745::links {

FramedLine::FramedLine(const LinkSetup& setup, LinePort& port)
    : FramedLink(setup, line_protocol::protocol), LeasedLine(port) {}

// --- From the peer ---

Bytes FramedLine::hello() const { return {line_protocol::encode_leads(dte_leads())}; }

void FramedLine::on_up(ByteView peer_hello) {
  set_carrier(line_protocol::decode_leads(peer_hello[0]).dtr);
  // A caller's leads may have changed since its Hello.
  if (rendezvous().calls) on_leads(dte_leads());
  if (sending_break_) on_break(true);
}

bool FramedLine::on_message(const framing::Message& message) {
  std::optional<line_protocol::Event> event = line_protocol::decode(message);
  if (!event) return false;
  std::visit(Overloaded{[this](Frame& frame) { receive(std::move(frame)); },
                        [this](Characters& characters) { receive(std::move(characters)); },
                        [this](LineBreak change) { receive_break(change.on); },
                        [this](DteLeads leads) { set_carrier(leads.dtr); }},
             *event);
  return true;
}

void FramedLine::on_down() {
  receive_break(false);
  set_carrier(false);
}

void FramedLine::receive(LineInput input) {
  if (!post(std::move(input))) notice("data comes faster than the line takes it; some is lost");
}

void FramedLine::receive_break(bool on) {
  if (std::exchange(receiving_break_, on) != on) receive(LineBreak{on});
}

// --- From the controller ---

void FramedLine::on_frame(Frame&& frame) {
  if (frame.bytes.size() > line_protocol::longest_data) {
    frame.bytes.resize(line_protocol::longest_data);
    frame.end = FrameEnd::aborted;
  }
  send_soon(line_protocol::encode(std::move(frame)));
}

void FramedLine::on_characters(ByteView characters) {
  while (!characters.empty()) {
    const std::size_t count = std::min(characters.size(), line_protocol::longest_data);
    send(line_protocol::encode(Characters{to_bytes(characters.first(count))}));
    characters = characters.subspan(count);
  }
}

void FramedLine::on_break(bool on) {
  sending_break_ = on;
  send(line_protocol::encode(LineBreak{on}));
}

void FramedLine::on_leads(DteLeads leads) { send(line_protocol::encode(leads)); }

}  // namespace emu3745::links
