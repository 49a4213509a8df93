// SDLC to LLC2 across a veth pair, under IBM's NCP on a 3705 and relay on a 3745.
#include "tests/links/bridges/rig.hpp"
#include "tests/support/linux_peer.hpp"
#include "tests/support/wire_capture.hpp"

namespace emu3745::test {
namespace {

// On Ethernet, 4000 3745 0001 and 4000 3174 0001.
const std::string near_mac = "02:00:ec:a2:00:80";
const std::string far_mac = "02:00:8c:2e:00:80";

std::string llc2_bridge(bool calls, const std::string& faults = "{}",
                        const std::string& llc = "{}") {
  return fmt::format(
      "{{type: llc2, llc: {}, lan: {{type: pcap, interface: near0, faults: {}}},"
      " stations: [{{address: C1, mac: '{}'{}}}]}}",
      llc, faults, near_mac, calls ? ", remote_mac: '" + far_mac + "'" : "");
}

app::Attachment far_station(World& world, const VethPair& veth, const std::string& type,
                            bool calls) {
  veth.enter_far();
  app::Attachment station =
      world.station(fmt::format("{{type: {}, medium: token-ring, mac: 4000 3174 0001{},"
                                " attach: {{type: pcap, interface: far0}}}}",
                                type, calls ? ", remote_mac: 4000 3745 0001" : ""));
  veth.enter_near();
  return station;
}

const std::string bad_lan = "{loss: 5, duplicate: 5, reorder: 5}";

}  // namespace

TEST_CASE("IBM's NCP has sessions with a LAN station over a bad LAN, whichever side calls") {
  const auto volume = ncp_volume();
  const auto veth = VethPair::make();
  if (!volume || !veth) return;
  const bool bridge_calls = GENERATE(true, false);
  WireCapture wire(VethPair::near_interface);
  NcpRig rig(*volume);
  World world(rig.machine);
  const auto bridge = world.plug(hjs3705::line, llc2_bridge(bridge_calls, bad_lan));
  auto station = far_station(world, *veth, "echo", !bridge_calls);
  NcpSessions sessions(rig);
  sessions.await_echoes();
  CHECK(rig.failures.empty());

  station.reset();
  rig.await("link 1 PU 1: INOP");
  station = far_station(world, *veth, "echo", !bridge_calls);
  sessions.await_echoes();

  const auto frames = wire.decode("", {"eth.src", "frame.protocols", "_ws.col.Info", "sna.th.fid",
                                       "sna.xid.idblock", "_ws.malformed"});
  CHECK(any_has(frames, (bridge_calls ? near_mac : far_mac) + "\teth:llc\tU P, func=TEST"));
  CHECK(any_has(frames, far_mac + "\teth:llc:sna_xid"));
  CHECK(any_has(frames, "func=SABME"));
  CHECK(any_has(frames, near_mac + "\teth:llc:sna:"));
  CHECK(any_has(frames, far_mac + "\teth:llc:sna:"));
  CHECK_FALSE(any_has(frames, "alformed"));
}

TEST_CASE("relay's blocks cross a bad LAN once each and in order, and its polls stay on the line") {
  const auto veth = VethPair::make();
  if (!veth) return;
  const bool bridge_calls = GENERATE(true, false);
  RelayRig rig;
  World world(rig.machine);
  const auto bridge = world.plug(0, llc2_bridge(bridge_calls, bad_lan));
  const auto station = far_station(world, *veth, "mirror", !bridge_calls);
  CHECK(rig.open(1, LineParameters{.xid = true}) == from_hex("020001712345"));
  rig.echo(1, 300, 100);
  rig.echo(1, 10, 1496);

  rig.machine.run_until([] { return false; }, 5s);
  WireCapture wire(VethPair::near_interface);
  rig.machine.run_until([] { return false; }, 20s);
  // Relay has polled 200 times, and each end's inactivity timer has run out at most twice.
  CHECK(wire.decode("", {"frame.number"}).size() < 20);
}

TEST_CASE("a NIC that stays down fails relay's station, which returns with it") {
  const auto veth = VethPair::make();
  if (!veth) return;
  RelayRig rig;
  World world(rig.machine);
  const auto bridge = world.plug(0, llc2_bridge(true));
  const auto station = far_station(world, *veth, "mirror", false);
  rig.open(1, LineParameters{.reply_tenths = 2});
  VethPair::ip({"link", "set", VethPair::near_interface, "down"});
  CHECK(Loss::of(rig.session.read(Type::down)).cause == Cause::disconnected);
  world.await_notice("station C1: link down: the partner does not answer");

  world.patient = true;
  VethPair::ip({"link", "set", VethPair::near_interface, "up"});
  rig.session.read(Type::up);
  rig.echo(1, 5, 100);

  rig.send(1, Bytes(1497));
  rig.session.read(Type::down);
  world.await_notice("a PIU has 1497 bytes and the LAN carries 1496; lower MAXDATA");
}

TEST_CASE("Linux's LLC2 echoes relay's blocks through the bridge, whichever side calls") {
  const auto veth = VethPair::make();
  if (!veth) return;
  const bool bridge_calls = GENERATE(true, false);
  const auto peer =
      LinuxPeer::start(*veth, {.calls = bridge_calls ? "" : "0200ECA20080", .block = 200});
  if (!peer) return;
  RelayRig rig;
  World world(rig.machine);
  world.patient = true;
  const auto bridge = world.plug(0, llc2_bridge(bridge_calls, "{loss: 2}", "{t1: 500ms, n2: 100}"));
  rig.open(1, LineParameters{.reply_tenths = 2});
  INFO(peer->console());
  // More than 128, so that the sequence numbers wrap. With many blocks waiting, Linux acknowledges
  // some that it never echoes. A few follow the last, so that its loss is told by REJ.
  constexpr std::size_t ahead = 4;
  for (std::size_t i = 0; i < 150 + ahead; ++i) {
    rig.send(1, numbered(i, 200));
    if (i >= ahead) REQUIRE(rig.session.read(Type::data).data == numbered(i - ahead, 200));
  }
  rig.session.write({RelayRig::Type::close, 1});
  while (rig.session.read().type != RelayRig::Type::closed) continue;
  rig.session.run_until([&] { return any_has({peer->console()}, "peer: disconnected"); }, "DISC");
}

}  // namespace emu3745::test
