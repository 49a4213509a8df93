#include "links/io/tcp.hpp"

#include <unistd.h>

#include "tests/support/process.hpp"
#include "tests/support/test.hpp"

namespace emu3745::links {
namespace {

struct Server {
  void run_until(const std::function<bool()>& done) {
    test::wait_until(
        [&] {
          reactor.run_ready();
          return done();
        },
        "the server");
  }

  Reactor reactor;
  std::unique_ptr<TcpConnection> connection;
  Bytes received;
  std::string closed;
  TcpListener listener{reactor, {}, [this](std::unique_ptr<TcpConnection> accepted) {
                         connection = std::move(accepted);
                         connection->start([this](ByteView data) { append(received, data); },
                                           [this](const std::string& reason) {
                                             closed = reason;
                                             connection.reset();
                                           });
                       }};
};

}  // namespace

TEST_CASE("an endpoint is a port, or a host and a port, and is on loopback unless it says") {
  CHECK(Endpoint::parse("37051") == Endpoint{"127.0.0.1", 37051});
  CHECK(Endpoint::parse("[::1]:23") == Endpoint{"::1", 23});
  CHECK(Endpoint::parse("[::1]:23").text() == "[::1]:23");
  CHECK(Endpoint::parse("127.9.9.9:1").is_loopback());
  CHECK_FALSE(Endpoint::parse("0.0.0.0:1").is_loopback());
  CHECK(Endpoint::parse("0.0.0.0:1").clashes_with(Endpoint::parse("localhost:1")));
  CHECK_FALSE(Endpoint::parse("127.0.0.2:1").clashes_with(Endpoint::parse("1")));
  for (const char* bad : {"", "65536", "-1", "host", "127.0.0.1:", "127.0.0.256:1"}) {
    CHECK_THROWS(Endpoint::parse(bad));
  }
}

TEST_CASE("what is sent soon keeps its place, and leaves when the reactor runs or at the close") {
  Server server;
  const test::TcpClient client(server.listener.port());
  server.run_until([&] { return server.connection != nullptr; });
  server.connection->send_soon(from_hex("01"));
  server.connection->send(from_hex("02"));
  server.connection->send_soon(from_hex("03"));
  server.connection->send_soon(from_hex("04"));
  CHECK(server.connection->backlog() == 2);
  server.reactor.run_ready();
  CHECK(client.receive(4) == from_hex("01020304"));
  server.connection->send_soon(from_hex("05"));
  server.connection.reset();
  CHECK(client.receive(1) == from_hex("05"));
}

TEST_CASE("a port in use is named") {
  Server server;
  const Endpoint taken{.port = server.listener.port()};
  CHECK_THROWS_WITH(TcpListener(server.reactor, taken, {}),
                    "cannot listen on " + taken.text() + ": Address already in use");
}

TEST_CASE("what a peer sent before it left is delivered, and then its leaving") {
  Server server;
  test::TcpClient client(server.listener.port());
  client.send(from_hex("010203"));
  client.close();
  server.run_until([&] { return !server.closed.empty(); });
  CHECK(server.received == from_hex("010203"));
  CHECK(server.closed == "closed by the peer");
}

TEST_CASE("data that has to wait for a slow peer arrives whole and in order") {
  Server server;
  test::TcpClient client(server.listener.port());
  server.run_until([&] { return server.connection != nullptr; });
  Bytes sent;
  for (Byte fill = 0; server.connection->backlog() < 100'000; ++fill) {
    const Bytes block(9973, fill);
    server.connection->send(block);
    append(sent, block);
  }
  Bytes got;
  server.run_until([&] {
    while (client.readable()) append(got, client.receive_some());
    return got.size() >= sent.size();
  });
  CHECK((got == sent));
}

TEST_CASE("a peer that stops reading loses its connection") {
  Server server;
  const test::TcpClient client(server.listener.port());
  server.run_until([&] { return server.connection != nullptr; });
  const Bytes block(1 << 20);
  for (int i = 0; i < 64; ++i) server.connection->send(block);
  server.run_until([&] { return !server.closed.empty(); });
  CHECK(server.closed == "the peer has stopped reading");
}

TEST_CASE("a call connects or says why not") {
  Server server;
  std::string outcome;
  const auto call = [&](std::uint16_t port) {
    outcome.clear();
    const TcpCall attempt(
        server.reactor, {.port = port}, [&](auto /*connection*/) { outcome = "connected"; },
        [&](const std::string& reason) { outcome = reason; });
    server.run_until([&] { return !outcome.empty(); });
    return outcome;
  };
  CHECK(call(server.listener.port()) == "connected");
  CHECK(call(test::free_port()) == "Connection refused");
}

}  // namespace emu3745::links
