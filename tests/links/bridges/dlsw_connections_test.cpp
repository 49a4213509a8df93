// How many TCP connections a switch keeps. The test is the router, at 127.0.0.2 and on real
// sockets.
#include "links/dlsw/connections.hpp"
#include "sna/dlsw/circuit.hpp"
#include "tests/support/link_user.hpp"
#include "tests/support/network.hpp"
#include "tests/support/process.hpp"
#include "tests/support/test.hpp"

namespace emu3745::test {
namespace {

namespace dlsw = sna::dlsw;

constexpr const char* lower_host = "127.0.0.1";
constexpr const char* router_host = "127.0.0.2";
constexpr const char* higher_host = "127.0.0.3";

/// One connection, as the router has it.
struct RouterSocket {
  void take(std::unique_ptr<links::TcpConnection> made) {
    *this = {std::move(made)};
    connection->start(
        [this](ByteView bytes) {
          reader.add(bytes);
          while (auto message = reader.next()) heard.push_back(std::move(*message));
        },
        [this](const std::string& /*cause*/) { closed = true; });
  }
  void say(const dlsw::Message& message) const { connection->send(message.encode()); }
  void offer(int connections) const {
    say({.type = dlsw::Type::cap_exchange,
         .data = from_hex("0026 1520 0581 00000C 0482 0100 0483 0014 1286" + std::string(32, 'F') +
                          "0387 0" + std::to_string(connections))});
  }
  void accept() const {
    say({.type = dlsw::Type::cap_exchange, .from_origin = false, .data = from_hex("0004 1521")});
  }
  /// The last byte of the switch's capabilities.
  int offered() const { return heard.at(0).data.back(); }

  std::unique_ptr<links::TcpConnection> connection;
  dlsw::MessageReader reader;
  std::vector<dlsw::Message> heard;
  bool closed = false;
};

struct RouterRig {
  static constexpr MacAddress station = {0x40, 0x00, 0x37, 0x45, 0x00, 0x01};

  RouterRig(const char* host, std::uint16_t port_number = free_port(), bool one_connection = true)
      : own{host, port_number},
        transport(
            scheduler, tracer, reactor,
            {.listen = own, .peers = {{router_host, own.port}}, .one_connection = one_connection}),
        circuit(transport.data_link_switch(), "C1", {station}, user) {}

  /// Emulated time stands still meanwhile.
  void await(const std::function<bool()>& done) {
    wait_until(
        [&] {
          scheduler.run_for({});
          reactor.run_ready();
          return done();
        },
        "the switch");
  }
  void await_notice(std::string_view text) {
    await([&] { return notices.has(text); });
    notices.text.clear();
  }
  void listen() {
    listener.emplace(reactor, links::Endpoint{router_host, own.port},
                     [this](auto made) { answered.take(std::move(made)); });
  }
  void call() {
    called = {};
    const links::TcpCall attempt(
        reactor, own, [this](auto made) { called.take(std::move(made)); },
        [](const std::string& cause) { FAIL(cause); }, router_host);
    await([this] { return called.connection != nullptr; });
  }
  /// RFC 1795's start: each sends on the connection that it made.
  void connect_both_ways(int connections) {
    await([this] { return !answered.heard.empty(); });
    call();
    called.offer(connections);
    called.accept();
    await([this] { return answered.heard.size() == 2; });
    await_notice("2: connected");
  }
  void explore(const RouterSocket& by, RouterSocket& back) {
    back.heard.clear();
    by.say({.type = dlsw::Type::canureach, .to = {station}, .explorer = true});
    await([&] { return !back.heard.empty(); });
    CHECK(back.heard[0].type == dlsw::Type::icanreach);
  }
  void serve_on(RouterSocket& only) {
    only.offer(1);
    await([&] { return only.heard.size() == 2; });
    CHECK(only.offered() == 1);
    only.accept();
    await_notice("2: connected");
    scheduler.run_for(10min);
    explore(only, only);
    CHECK(notices.text.empty());
  }

  Scheduler scheduler;
  Tracer tracer{scheduler};
  NoticeLog notices{tracer};
  links::Reactor reactor;
  links::Endpoint own;
  links::DlswTransport transport;
  RecordingUser user;
  dlsw::Circuit circuit;
  std::optional<links::TcpListener> listener;
  RouterSocket called;    ///< The router made it
  RouterSocket answered;  ///< The switch made it
};

}  // namespace

TEST_CASE("a router that only calls out is served on its own connection, each time that it calls") {
  RouterRig rig(GENERATE(lower_host, higher_host));
  rig.await_notice("not connected");
  for (int round = 0; round < 2; ++round) {
    rig.call();
    rig.serve_on(rig.called);
    rig.called = {};
    rig.await_notice("lost");
  }
}

TEST_CASE("a router whose firewall swallows our call is served after a short wait") {
  const auto veth = VethPair::make();
  if (!veth) return;
  // What goes to the router's port leaves by the veth pair, and nobody answers there.
  VethPair::ip({"address", "add", "192.0.2.1/32", "dev", "lo"});
  VethPair::ip({"rule", "add", "priority", "2", "table", "local"});
  VethPair::ip({"rule", "delete", "priority", "0"});
  VethPair::ip({"route", "add", "default", "dev", "near0", "table", "7"});
  VethPair::ip({"neighbour", "add", router_host, "lladdr", "02:00:00:00:00:01", "dev", "near0"});
  VethPair::ip({"rule", "add", "priority", "1", "to", router_host, "dport", "2065", "table", "7"});
  RouterRig rig("192.0.2.1", dlsw::tcp_port);
  rig.call();
  rig.called.offer(1);
  rig.await([&] {
    rig.scheduler.run_for(100ms);
    return rig.called.heard.size() == 2;
  });
  CHECK(rig.scheduler.now() >= Time{} + links::DlswConnections::call_back_limit);
  rig.called.accept();
  rig.await([&] { return !rig.notices.text.empty(); });
  CHECK(rig.notices.text == "DLSw peer 127.0.0.2: connected\n");
  rig.explore(rig.called, rig.called);
}

TEST_CASE("a router that never calls is served on our connection") {
  RouterRig rig(lower_host);
  rig.listen();
  rig.await([&] { return !rig.answered.heard.empty(); });
  rig.serve_on(rig.answered);
}

TEST_CASE("a router that wants two connections and listens late gets the capabilities again") {
  RouterRig rig(lower_host);
  rig.call();
  rig.called.offer(2);
  rig.await([&] { return rig.called.heard.size() == 2; });
  rig.listen();
  rig.scheduler.run_for(links::DlswOptions{}.retry);
  rig.await([&] { return rig.answered.heard.size() == 2; });
  CHECK(to_hex(rig.answered.heard[1].data) == "00041521");
  rig.called.accept();
  rig.explore(rig.called, rig.answered);
}

TEST_CASE("if both can do with one connection, the higher address closes the one to its port") {
  const bool higher = GENERATE(true, false);
  RouterRig rig(higher ? higher_host : lower_host);
  rig.listen();
  rig.connect_both_ways(1);
  CHECK(rig.answered.offered() == 1);
  RouterSocket& kept = higher ? rig.answered : rig.called;
  kept.heard.clear();
  kept.say({.type = dlsw::Type::canureach, .to = {RouterRig::station}, .explorer = true});
  if (higher) {
    rig.scheduler.run_for(links::DlswConnections::closing_pause);
    rig.await([&] { return rig.called.closed; });
  } else {
    // The answer to that explorer must not go to the connection that is about to close.
    kept.say({.type = static_cast<dlsw::Type>(0x55)});
    rig.await_notice("1 dropped");
    rig.answered = {};
  }
  rig.await([&] { return !kept.heard.empty(); });
  CHECK(kept.heard[0].type == dlsw::Type::icanreach);
  CHECK(rig.notices.text.empty());
}

TEST_CASE("a router that offers one connection is served if it closes none, or the wrong one") {
  const bool closes = GENERATE(true, false);
  RouterRig rig(closes ? higher_host : lower_host);
  rig.listen();
  rig.connect_both_ways(1);
  if (closes) {
    rig.answered = {};
    rig.await([&] {
      rig.called.say({.type = dlsw::Type::dgrmframe});  // Each is answered, for want of a circuit.
      return !rig.called.heard.empty();
    });
  }
  rig.scheduler.run_for(links::DlswConnections::closing_limit);
  if (!closes) rig.explore(rig.called, rig.answered);
  CHECK_FALSE(rig.called.closed);
  CHECK(rig.notices.text.empty());
}

TEST_CASE("two connections stay if either switch wants two, and the loss of one ends both") {
  const bool ours = GENERATE(true, false);
  RouterRig rig(GENERATE(lower_host, higher_host), free_port(), !ours);
  rig.listen();
  rig.connect_both_ways(ours ? 1 : 2);
  CHECK(rig.answered.offered() == (ours ? 2 : 1));
  rig.explore(rig.called, rig.answered);
  CHECK_FALSE(rig.called.closed);
  rig.answered = {};
  rig.await([&] { return rig.called.closed; });
}

TEST_CASE("when each end closes a connection, as across NAT, the next offer is of two") {
  RouterRig rig(higher_host);
  rig.listen();
  rig.connect_both_ways(1);
  rig.scheduler.run_for(links::DlswConnections::closing_pause);
  rig.answered = {};
  rig.await_notice("lost");
  rig.scheduler.run_for(links::DlswOptions{}.retry);
  rig.connect_both_ways(1);
  CHECK(rig.answered.offered() == 2);
  rig.explore(rig.called, rig.answered);
}

TEST_CASE("of two calls to port 2067 that cross, that of the higher address stays") {
  const auto veth = VethPair::make();
  if (!veth) return;
  const bool higher = GENERATE(true, false);
  RouterRig rig(higher ? higher_host : lower_host, dlsw::single_session_port);
  rig.listen();
  rig.await([&] { return !rig.answered.heard.empty(); });
  rig.call();
  rig.await([&] { return (higher ? rig.called : rig.answered).closed; });
  rig.serve_on(higher ? rig.answered : rig.called);
}

}  // namespace emu3745::test
