#include "links/host/hercules_link.hpp"

#include <fmt/format.h>

#include "links/host/host_protocol.hpp"

namespace emu3745::links {

HerculesLink::HerculesLink(const LinkSetup& setup, HostPort& port, Model model)
    : FramedLink(setup, host_protocol::protocol),
      device_type_(model == Model::ibm3705 ? 0x3705 : 0x3745),
      cable_(setup.scheduler, port, [this](HostOutput&& output, Halfword tag) {
        send(host_protocol::encode(output, tag));
      }) {}

Bytes HerculesLink::hello() const { return {high_byte(device_type_), low_byte(device_type_)}; }

void HerculesLink::on_up(ByteView peer_hello) {
  if (const Halfword expected = get_halfword(peer_hello, 0); expected != device_type_) {
    notice(fmt::format("the host expects a {:04X}, but this is a {:04X}", expected, device_type_));
  }
  cable_.set_presence(true);
}

bool HerculesLink::on_message(const framing::Message& message) {
  std::optional<host_protocol::Order> order = host_protocol::decode(message);
  if (!order) return false;
  cable_.post(std::move(order->input), order->tag);
  return true;
}

}  // namespace emu3745::links
