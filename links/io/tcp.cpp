#include "links/io/tcp.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <linux/sockios.h>
#include <sys/ioctl.h>

#include "core/error.hpp"
#include "links/io/asio.hpp"
// clang-format off
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/steady_timer.hpp>
// clang-format on

namespace emu3745::links {

using asio::ip::tcp;

struct TcpConnection::Impl : std::enable_shared_from_this<Impl> {
  struct Owner {
    std::function<void(ByteView)> on_data;
    std::function<void(const std::string&)> on_closed;
  };

  Impl(Reactor::Impl& reactor_in, tcp::socket connected)
      : reactor(reactor_in), socket(std::move(connected)) {
    error_code ignored;
    const tcp::endpoint remote = socket.remote_endpoint(ignored);
    peer = {remote.address().to_string(), remote.port()};
    const tcp::endpoint own = socket.local_endpoint(ignored);
    local = {own.address().to_string(), own.port()};
    socket.non_blocking(true, ignored);
    socket.set_option(tcp::no_delay(true), ignored);
    socket.set_option(tcp::socket::keep_alive(true), ignored);
    // Otherwise the urgent byte of telnet's Synch would be missing from the stream.
    socket.set_option(tcp::socket::out_of_band_inline(true), ignored);
    // A silent peer is given up after a minute.
    for (const auto& [option, value] :
         {std::pair{TCP_KEEPIDLE, 30}, {TCP_KEEPINTVL, 10}, {TCP_KEEPCNT, 3}}) {
      setsockopt(socket.native_handle(), IPPROTO_TCP, option, &value, sizeof value);
    }
    fcntl(socket.native_handle(), F_SETFD, FD_CLOEXEC);
  }

  void read() {
    if (reading || paused || !owner || !socket.is_open()) return;
    reading = true;
    socket.async_wait(tcp::socket::wait_read, [self = shared_from_this()](error_code /*error*/) {
      self->reading = false;
      if (self->paused || !self->socket.is_open()) return;
      self->take_input();
      self->read();
    });
  }

  void take_input() {
    // One thread, and no handler keeps the view, so all connections can share the buffer.
    thread_local std::array<Byte, 65536> buffer;
    error_code error;
    const std::size_t got = socket.read_some(asio::buffer(buffer), error);
    if (error == asio::error::would_block) return;
    if (error) return fail(error == asio::error::eof ? "closed by the peer" : error.message());
    reactor.before_handler();
    // The handler may replace itself or destroy the connection.
    const std::shared_ptr<Owner> current = owner;
    current->on_data(ByteView(buffer).first(got));
  }

  void send(ByteView data) {
    if (!socket.is_open() || data.empty()) return;
    if (backlog.empty()) {
      data = data.subspan(write(data));
      if (data.empty()) return;
      write_backlog();
    }
    if (backlog.size() + data.size() > backlog_limit) return fail("the peer has stopped reading");
    append(backlog, data);
  }

  void send_batch() {
    send(batch);
    batch.clear();
  }

  /// Returns how much the kernel took.
  std::size_t write(ByteView data) {
    error_code error;
    const std::size_t taken = socket.write_some(asio::buffer(data.data(), data.size()), error);
    // Reading finds the failure too, and first delivers what the peer sent before it went.
    if (error && error != asio::error::would_block) return data.size();
    return taken;
  }

  void write_backlog() {
    socket.async_wait(tcp::socket::wait_write, [self = shared_from_this()](error_code /*error*/) {
      if (!self->socket.is_open()) return;
      Bytes& waiting = self->backlog;
      waiting.erase(waiting.begin(), waiting.begin() + self->write(waiting));
      if (!waiting.empty()) self->write_backlog();
    });
  }

  void fail(const std::string& reason) {
    close();
    asio::post(reactor.context, [self = shared_from_this(), reason] {
      self->reactor.before_handler();
      if (const std::shared_ptr<Owner> last = std::move(self->owner)) last->on_closed(reason);
    });
  }

  void close() {
    error_code ignored;
    socket.close(ignored);
    backlog = {};
  }

  Reactor::Impl& reactor;
  tcp::socket socket;
  Endpoint peer;
  Endpoint local;
  std::shared_ptr<Owner> owner;
  Bytes backlog;
  Bytes batch;  ///< Follows the backlog
  bool reading = false;
  bool paused = false;
};

TcpConnection::TcpConnection(std::shared_ptr<Impl> impl) : impl_(std::move(impl)) {}

TcpConnection::~TcpConnection() {
  if (!impl_->batch.empty() && impl_->backlog.empty()) impl_->write(impl_->batch);
  impl_->close();
  impl_->owner.reset();
}

void TcpConnection::start(std::function<void(ByteView)> on_data,
                          std::function<void(const std::string&)> on_closed) {
  impl_->owner =
      std::make_shared<Impl::Owner>(Impl::Owner{std::move(on_data), std::move(on_closed)});
  impl_->read();
}

void TcpConnection::send(ByteView data) {
  if (impl_->batch.empty()) return impl_->send(data);
  append(impl_->batch, data);
  impl_->send_batch();
}

void TcpConnection::send_soon(ByteView data) {
  constexpr std::size_t longest_batch = 32 << 10;
  if (impl_->batch.size() + data.size() > longest_batch) return send(data);
  if (impl_->batch.empty()) {
    asio::post(impl_->reactor.context, [self = impl_] { self->send_batch(); });
  }
  append(impl_->batch, data);
}

void TcpConnection::pause_reading(bool paused) {
  impl_->paused = paused;
  impl_->read();
}

void TcpConnection::acknowledge_now() {
  const int on = 1;
  setsockopt(impl_->socket.native_handle(), IPPROTO_TCP, TCP_QUICKACK, &on, sizeof on);
}

std::size_t TcpConnection::backlog() const { return impl_->backlog.size() + impl_->batch.size(); }

std::size_t TcpConnection::unacknowledged() const {
  int in_kernel = 0;
  if (impl_->socket.is_open()) ioctl(impl_->socket.native_handle(), SIOCOUTQ, &in_kernel);
  return backlog() + in_kernel;
}

const Endpoint& TcpConnection::peer() const { return impl_->peer; }

const Endpoint& TcpConnection::local() const { return impl_->local; }

namespace {

void hand_over(Reactor::Impl& reactor, tcp::socket socket, const ConnectionHandler& handler) {
  reactor.before_handler();
  handler(std::make_unique<TcpConnection>(
      std::make_shared<TcpConnection::Impl>(reactor, std::move(socket))));
}

}  // namespace

struct TcpListener::Impl : std::enable_shared_from_this<Impl> {
  Impl(Reactor::Impl& owner, ConnectionHandler handler)
      : reactor(owner),
        acceptor(owner.context),
        pause(owner.context),
        on_connection(std::move(handler)) {}

  void accept() {
    acceptor.async_accept([self = shared_from_this()](error_code error, tcp::socket socket) {
      if (!self->acceptor.is_open()) return;
      if (error) return self->accept_later();
      self->accept();
      hand_over(self->reactor, std::move(socket), self->on_connection);
    });
  }

  // Out of descriptors, accepting again at once would spin.
  void accept_later() {
    pause.expires_after(100ms);
    pause.async_wait([self = shared_from_this()](error_code /*error*/) {
      if (self->acceptor.is_open()) self->accept();
    });
  }

  Reactor::Impl& reactor;
  tcp::acceptor acceptor;
  asio::steady_timer pause;
  ConnectionHandler on_connection;
};

TcpListener::TcpListener(Reactor& reactor, const Endpoint& where, ConnectionHandler on_connection)
    : impl_(std::make_shared<Impl>(reactor.impl(), std::move(on_connection))) {
  try {
    const std::string host = where.host == "localhost" ? "127.0.0.1" : where.host;
    const tcp::endpoint local = *tcp::resolver(reactor.impl().context)
                                     .resolve(host, std::to_string(where.port), {})
                                     .begin();
    impl_->acceptor = tcp::acceptor(reactor.impl().context, local);
  } catch (const boost::system::system_error& failure) {
    throw Error(fmt::format("cannot listen on {}: {}", where.text(), failure.code().message()));
  }
  fcntl(impl_->acceptor.native_handle(), F_SETFD, FD_CLOEXEC);
  impl_->accept();
}

TcpListener::~TcpListener() {
  error_code ignored;
  impl_->acceptor.close(ignored);
}

std::uint16_t TcpListener::port() const { return impl_->acceptor.local_endpoint().port(); }

struct TcpCall::Impl : std::enable_shared_from_this<Impl> {
  explicit Impl(Reactor::Impl& owner)
      : reactor(owner), resolver(owner.context), socket(owner.context) {}

  /// Tries each address in turn. `error` is why the one before failed.
  void connect(error_code error) {
    if (abandoned) return;
    if (addresses.empty()) {
      reactor.before_handler();
      return on_failure(error.message());
    }
    const tcp::endpoint remote = addresses.front();
    addresses.erase(addresses.begin());
    socket.close(error);
    socket.open(remote.protocol(), error);
    if (!error && !from.empty()) {
      const asio::ip::address local = asio::ip::make_address(from, error);
      if (!error) socket.bind({local, 0}, error);
    }
    if (error) return connect(error);
    socket.async_connect(remote, [self = shared_from_this(), remote](error_code result) {
      if (self->abandoned) return;
      // Calling a free port on this machine can, by chance, connect the socket to itself.
      if (!result && self->socket.local_endpoint(result) == remote) {
        result = asio::error::connection_refused;
      }
      if (result) return self->connect(result);
      hand_over(self->reactor, std::move(self->socket), self->on_connection);
    });
  }

  Reactor::Impl& reactor;
  tcp::resolver resolver;
  tcp::socket socket;
  std::vector<tcp::endpoint> addresses;
  std::string from;
  ConnectionHandler on_connection;
  std::function<void(const std::string&)> on_failure;
  bool abandoned = false;
};

TcpCall::TcpCall(Reactor& reactor, const Endpoint& to, ConnectionHandler on_connection,
                 std::function<void(const std::string&)> on_failure, const std::string& from)
    : impl_(std::make_shared<Impl>(reactor.impl())) {
  impl_->from = from;
  impl_->on_connection = std::move(on_connection);
  impl_->on_failure = std::move(on_failure);
  error_code not_numeric;
  const asio::ip::address address = asio::ip::make_address(to.host, not_numeric);
  if (!not_numeric) {
    impl_->addresses.emplace_back(address, to.port);
    asio::post(reactor.impl().context, [self = impl_] { self->connect({}); });
    return;
  }
  impl_->resolver.async_resolve(
      to.host, std::to_string(to.port), {},
      [self = impl_](error_code error, const tcp::resolver::results_type& found) {
        self->addresses.assign(found.begin(), found.end());
        self->connect(error);
      });
}

TcpCall::~TcpCall() {
  impl_->abandoned = true;
  error_code ignored;
  impl_->socket.close(ignored);
}

}  // namespace emu3745::links
