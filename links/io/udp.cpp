#include "links/io/udp.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/error.hpp"
#include "links/io/asio.hpp"
// clang-format off
#include <boost/asio/ip/udp.hpp>
// clang-format on

namespace emu3745::links {

using asio::ip::udp;

struct UdpSocket::Impl : std::enable_shared_from_this<Impl> {
  explicit Impl(Reactor::Impl& owner) : reactor(owner), socket(owner.context) {}

  void read() {
    socket.async_receive_from(asio::buffer(buffer), sender,
                              [self = shared_from_this()](error_code error, std::size_t size) {
                                if (!self->socket.is_open()) return;
                                self->reactor.before_handler();
                                const bool known =
                                    std::ranges::count(self->peers, self->sender) != 0;
                                if (!error)
                                  self->on_datagram(ByteView(self->buffer).first(size), known);
                                if (self->socket.is_open()) self->read();
                              });
  }

  Reactor::Impl& reactor;
  udp::socket socket;
  std::vector<udp::endpoint> peers;
  std::function<void(ByteView, bool)> on_datagram;
  udp::endpoint sender;
  std::array<Byte, 65536> buffer{};
};

UdpSocket::UdpSocket(Reactor& reactor, const Endpoint& local, const std::vector<Endpoint>& peers,
                     std::function<void(ByteView, bool)> on_datagram)
    : impl_(std::make_shared<Impl>(reactor.impl())) {
  std::string action = "listen on UDP " + local.text();
  try {
    udp::resolver resolver(reactor.impl().context);
    const udp::endpoint here =
        *resolver.resolve(local.host, std::to_string(local.port), {}).begin();
    impl_->socket = udp::socket(reactor.impl().context, here);
    impl_->socket.non_blocking(true);
    impl_->socket.set_option(udp::socket::receive_buffer_size(4 << 20));
    for (const Endpoint& peer : peers) {
      action = "find the peer " + peer.text();
      impl_->peers.push_back(
          *resolver.resolve(here.protocol(), peer.host, std::to_string(peer.port), {}).begin());
    }
  } catch (const boost::system::system_error& failure) {
    throw Error(fmt::format("cannot {}: {}", action, failure.code().message()));
  }
  impl_->on_datagram = std::move(on_datagram);
  impl_->read();
}

UdpSocket::~UdpSocket() {
  error_code ignored;
  impl_->socket.close(ignored);
}

bool UdpSocket::send(ByteView datagram) {
  bool sent = false;
  for (const udp::endpoint& peer : impl_->peers) {
    error_code error;
    impl_->socket.send_to(asio::buffer(datagram.data(), datagram.size()), peer, 0, error);
    sent = sent || !error;
  }
  return sent;
}

}  // namespace emu3745::links
