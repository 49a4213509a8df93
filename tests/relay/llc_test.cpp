// Relay's LLC2: frame by frame against a script, and at length against the built-in station.
#include <list>

#include "tests/relay/lan_rig.hpp"

namespace emu3745::test {
namespace {

LanMedium any_medium() { return GENERATE(LanMedium::token_ring, LanMedium::ethernet); }

/// Says and hears PDUs in hex, from the DSAP on.
class LanScript {
 public:
  explicit LanScript(LanRig& rig)
      : rig_(rig), port_(rig.machine.scheduler(), rig.medium), cable_(rig.segment, port_) {
    port_.on_input([this](LanInput&& input) {
      const auto* frame = std::get_if<LanFrame>(&input);
      if (frame == nullptr) return;
      const auto llc = lan::parse_llc_frame(frame->bytes, rig_.medium);
      if (!llc) return;
      heard.push_back(to_hex(llc->pdu));
      heard_route = to_hex(llc->route);
    });
    port_.send(LanInsert{their_mac});
  }

  void say(std::string_view pdu, std::string_view route = "") {
    const Bytes bytes = from_hex(pdu);
    const Bytes way = from_hex(route);
    port_.send(LanFrame{lan::make_llc_frame({our_mac, their_mac, way, bytes}, rig_.medium)});
  }
  std::string next() {
    rig_.session.run_until([&] { return !heard.empty(); }, "a frame");
    std::string first = std::move(heard.front());
    heard.pop_front();
    return first;
  }
  std::string answer(std::string_view pdu, std::string_view route = "") {
    say(pdu, route);
    return next();
  }

  std::deque<std::string> heard;
  std::string heard_route;

 private:
  LanRig& rig_;
  LanPort port_;
  lan::Cable cable_;
};

TEST_CASE("the frames on the LAN are LLC2's") {
  LanRig rig(any_medium());
  LanScript peer(rig);
  rig.session.write(open_block(
      1, rig.calling({.xid = true, .remote_sap = 8, .window = 2, .our_xid = from_hex("A1A2A3")})));
  CHECK(peer.next() == "0004F3");                       // TEST
  CHECK(peer.answer("04 01 F3") == "0804BFA1A2A3");     // XID
  CHECK(peer.answer("04 09 BF B1 B2 B3") == "08047F");  // SABME
  peer.say("04 09 73");
  CHECK(rig.session.read(Type::up).data == from_hex("B1 B2 B3"));
  CHECK(peer.next() == "08040101");  // The caller polls
  peer.say("04 09 01 01");

  for (const char* data : {"C0", "C1", "C2"}) rig.send(1, from_hex(data));
  CHECK(peer.next() == "08040000C0");
  CHECK(peer.next() == "08040200C1");
  CHECK(peer.answer("04 09 09 02") == "08040200C1");  // REJ
  CHECK(peer.next() == "08040400C2");
  const Time start = rig.machine.now();
  CHECK(peer.next() == "08040101");  // No acknowledgement
  CHECK((rig.machine.now() - start) / 1s == 3);
  CHECK(peer.answer("04 09 01 05") == "08040400C2");

  CHECK(peer.answer("04 08 00 06 D0") == "08050102");
  CHECK(peer.answer("04 08 04 06 D2") == "08050902");  // Out of order
  CHECK(peer.answer("04 08 02 07 D1") == "08050105");  // With a poll
  CHECK(rig.session.read(Type::data).data == from_hex("D0"));
  CHECK(rig.session.read(Type::data).data == from_hex("D1"));
  CHECK(peer.answer("04 08 F3 01 02 03") == "0805F3010203");
  CHECK(peer.answer("00 08 BF 81 03 0E") == "0801BF81030E");
  CHECK(peer.answer("04 0C 7F") == "0C051F");  // Another SAP gets DM

  rig.session.write({Type::close, 1});
  CHECK(peer.next() == "080453");
  peer.say("04 09 73");
  CHECK(Loss::of(rig.session.read(Type::closed)).first == 3);
}

TEST_CASE("a REJ that is lost is repeated as a poll, and only UA or DM answers DISC") {
  LanRig rig(any_medium());
  LanScript peer(rig);
  rig.session.write(open_block(1, rig.calling({.remote_sap = 8})));
  CHECK(peer.next() == "0004F3");
  CHECK(peer.answer("04 01 F3") == "08047F");
  CHECK(peer.answer("04 09 73") == "08040101");
  peer.say("04 09 01 01");
  rig.session.read(Type::up);

  CHECK(peer.answer("04 08 02 00 D1") == "08050900");
  CHECK(peer.next() == "08040901");
  peer.say("04 09 01 01");
  CHECK(peer.answer("04 08 00 00 D0") == "08050102");
  CHECK(rig.session.read(Type::data).data == from_hex("D0"));

  rig.session.write({Type::close, 1});
  CHECK(peer.next() == "080453");
  const Time asked = rig.machine.now();
  peer.say("04 09 BF");
  rig.session.read(Type::closed);
  CHECK(rig.machine.now() - asked >= 3s);
}

TEST_CASE("a station beyond a bridge is found by all routes, and answered by its route") {
  LanRig rig(LanMedium::token_ring);
  LanScript peer(rig);
  rig.session.write(open_block(1, rig.calling()));
  CHECK(peer.next() == "0004F3");
  CHECK(peer.heard_route.empty());
  CHECK(peer.next() == "0004F3");
  CHECK(peer.heard_route == "8270");
  CHECK(peer.answer("04 01 F3", "06B0 0011 0020") == "04047F");
  CHECK(peer.heard_route == "063000110020");
}

TEST_CASE("LAN blocks of every awkward length come back whole") {
  LanRig rig(any_medium());
  const LanStation station(rig);
  rig.open(1, rig.calling({.window = GENERATE(Byte{1}, Byte{127})}));
  for (const std::size_t length : {1, 41, 42, 43, 229, 230, 231, 478, 479, 1496}) {
    CAPTURE(length);
    rig.echo(1, 20, length);
  }
  CHECK(rig.counters(1).retries == 0);
}

TEST_CASE("LLC2 recovers from frames that are lost, doubled and reordered") {
  LanRig rig(any_medium(), {.loss = 5, .duplicate = 2, .reorder = 2});
  const LanStation station(rig);
  rig.open(1, rig.calling({.retries = 20, .reply_tenths = 3}));
  for (int i = 0; i < 5; ++i) rig.echo(1, 200, 300);
  CHECK(station.received.size() == 1000);
  CHECK(rig.counters(1).retries > 0);
}

TEST_CASE("a port for any station takes a call, and the next when that one has gone") {
  LanRig rig(any_medium());
  rig.session.write(open_block(1, LanParameters{.medium = rig.medium, .local = our_mac}));
  for (const Byte last : {1, 2}) {
    MacAddress mac = their_mac;
    mac[5] = last;
    {
      LanStation station(rig, {.mac = mac, .remote_mac = our_mac});
      const sna::Redialer redialer(rig.machine.scheduler(), station.link, station);
      CHECK(rig.session.read(Type::up).data == from_hex("02 00 01 70 00 2A"));
      rig.echo(1, 10, 100);
    }
    CHECK(Loss::of(rig.session.read(Type::down)).cause == Cause::disconnected);
  }
}

TEST_CASE("a silent LAN station is reported, and called until it returns") {
  LanRig rig(any_medium());
  std::optional<LanStation> station(std::in_place, rig);
  rig.open(1, rig.calling({.retries = 2, .reply_tenths = 5}));
  rig.echo(1, 5, 100);
  rig.machine.run_for(1s);
  station->port.on_output({});
  for (int i = 0; i < 3; ++i) rig.send(1, numbered(i, 100));
  const Loss loss = Loss::of(rig.session.read(Type::down));
  CHECK(std::tuple(loss.cause, loss.first, loss.count) == std::tuple(Cause::no_reply, 5, 3));
  rig.machine.run_for(60s);
  station.emplace(rig);
  rig.session.read(Type::up);
  rig.echo(1, 5, 100);
}

TEST_CASE("RNR holds back either side of an LLC2 link") {
  LanRig rig(any_medium());
  LanStation station(rig);
  rig.open(1, rig.calling());
  station.link.set_busy(true);
  for (int i = 0; i < 100; ++i) rig.send(1, numbered(i, 1400));
  rig.machine.run_for(60s);
  CHECK(rig.session.host().backlog() == 100 - 43);  // 6 buffers each, and 256 for a port
  station.echo = false;
  station.link.set_busy(false);
  rig.session.run_until([&] { return station.received.size() == 100; }, "the station");

  rig.session.host().set_reading(false);
  for (const Bytes& block : station.received) station.link.send(block);
  rig.machine.run_for(60s);
  CHECK(station.link.backlog() == 100 - 43);
  rig.session.host().set_reading(true);
  rig.expect(1, 100, 1400);
}

TEST_CASE("stations share a LAN, and ports closed at any moment leave nothing behind") {
  LanRig rig(any_medium());
  rig.connect(0, {.line = 300});
  const Halfword free_buffers = rig.counters(0).free_buffers;
  std::list<LanStation> stations;
  LanParameters parameters = rig.calling();
  for (Byte port = 1; port <= 3; ++port) {
    parameters.remote[5] = port;
    stations.emplace_back(rig, sna::LinkAddresses{.mac = parameters.remote});
    rig.open(port, parameters);
  }
  CHECK_THROWS_WITH(rig.open(4, parameters), contains("in use"));
  for (Halfword port = 1; port <= 3; ++port) {
    rig.echo(port, 10, 500);
    rig.close(port);
  }

  stations.back().echo = false;
  for (Duration delay = 10us; delay < 10s; delay *= 2) {
    rig.session.write(open_block(1, parameters));
    for (int i = 0; i < 10; ++i) rig.send(1, numbered(i, 600));
    rig.machine.run_for(delay);
    rig.session.write({Type::close, 1});
    Block block = rig.session.read();
    if (block.type == Type::up) block = rig.session.read();
    REQUIRE(block.type == Type::closed);
  }
  CHECK(rig.counters(0).free_buffers == free_buffers);
}

TEST_CASE("joined ports bridge SDLC to a LAN with no host") {
  LanRig rig(any_medium());
  Station& terminal = rig.cable(300).station();
  terminal.echo = false;
  std::optional<LanStation> far(std::in_place, rig);
  rig.session.load(
      {open_block(1, {.line = 300}), open_block(2, rig.calling()), sna::relay::join_block(1, 2)});
  rig.machine.host_port(1).post(HostPresence{false});

  for (int round = 0; round < 2; ++round) {
    REQUIRE(rig.machine.run_until([&] { return terminal.link.up() && far->link.up(); }, 60s));
    terminal.received.clear();
    for (int i = 0; i < 100; ++i) terminal.link.send(numbered(i, 1400));
    REQUIRE(rig.machine.run_until([&] { return terminal.received.size() == 100; }, 120s));
    for (int i = 0; i < 100; ++i) REQUIRE(terminal.received[i] == numbered(i, 1400));

    // The terminal must learn that its partner has gone: relay sets the mode again.
    rig.cable(300).sent.clear();
    far.emplace(rig);
    rig.machine.run_for(10s);
    CHECK(std::ranges::count(rig.cable(300).sent, sna::sdlc::Type::snrm, &sna::sdlc::Pdu::type) >
          0);
  }
}

}  // namespace
}  // namespace emu3745::test
