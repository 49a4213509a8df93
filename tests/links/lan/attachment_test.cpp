#include "app/config/attachment.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include "core/overloaded.hpp"
#include "links/io/udp.hpp"
#include "sna/lan/frame.hpp"
#include "tests/support/link_user.hpp"
#include "tests/support/network.hpp"
#include "tests/support/process.hpp"
#include "tests/support/test.hpp"

namespace emu3745::app {
namespace {

using enum LanMedium;
using test::VethPair;

struct World {
  void run_until(const std::function<bool()>& done) {
    test::wait_until(
        [&] {
          reactor.run_ready();
          scheduler.run_for({});
          return done();
        },
        "the LAN");
  }

  Scheduler scheduler;
  Tracer tracer{scheduler};
  test::NoticeLog notices{tracer};
  links::Reactor reactor;
  Site site{scheduler, tracer, reactor};
  ConfigContext context;
};

struct Station {
  Station(World& world, LanMedium medium, const std::string& yaml) : port(world.scheduler, medium) {
    port.on_input([this](LanInput&& input) {
      std::visit(Overloaded{[this](LanFrame& frame) { frames.push_back(frame.bytes); },
                            [this](LanCarrier change) { carrier = change.on; },
                            [this](LanInserted answer) { duplicate = answer.duplicate; },
                            [this](LanSent sent) { results.push_back(sent.result); }},
                 input);
    });
    const auto open =
        AttachmentKind<LanPort>::read(ConfigNode::parse(yaml, "c.yaml"), world.context);
    cable = open(world.site, port);
  }

  LanPort port;
  Attachment cable;
  std::vector<Bytes> frames;
  std::vector<LanSent::Result> results;
  bool carrier = false;
  bool duplicate = false;
};

Bytes ring_frame() { return from_hex("1040 400031740001 C00037450001 0630 0011 0020 0404BF"); }

Bytes ethernet_frame() {
  Bytes frame = from_hex("02008C2E0080 0200ECA20080 0003 0404BF");
  frame.resize(60);
  return frame;
}

}  // namespace

TEST_CASE("a segment gives each other station one copy, and tells a ring station who copied") {
  World world;
  const std::string yaml = "{type: segment, name: a}";
  Station sender(world, token_ring, yaml);
  Station ring(world, token_ring, yaml);
  Station other(world, ethernet, yaml);
  Station elsewhere(world, token_ring, "{type: segment, name: b}");
  sender.port.send(LanFrame{ring_frame()});
  ring.port.send(LanInsert{lan::parse_mac("4000 3174 0001")});
  other.port.send(LanInsert{lan::parse_mac("02:00:8C:2E:00:80")});
  sender.port.send(LanFrame{ring_frame()});
  world.scheduler.run_for({});

  CHECK(sender.carrier);
  CHECK(sender.frames.empty());
  CHECK(elsewhere.frames.empty());
  CHECK(ring.frames == std::vector{ring_frame(), ring_frame()});
  CHECK(other.frames == std::vector{ethernet_frame(), ethernet_frame()});
  CHECK(sender.results == std::vector{LanSent::Result::not_recognized, LanSent::Result::copied});
  CHECK_FALSE(ring.duplicate);
  CHECK(other.duplicate);
}

TEST_CASE("faults lose, duplicate and reorder about their share of frames") {
  const auto received = [](const std::string& fault) {
    World world;
    Station sender(world, ethernet, "{type: segment, name: a, faults: {" + fault + ": 10}}");
    Station receiver(world, ethernet, "{type: segment, name: a}");
    for (int i = 0; i < 2000; ++i) {
      sender.port.send(LanFrame{{high_byte(i), low_byte(i)}});
      world.scheduler.run_for({});
    }
    return receiver.frames;
  };
  // Four standard deviations of a binomial with n = 2000 and p = 0.1 are 54.
  CHECK(std::abs(static_cast<int>(received("loss").size()) - 1800) < 54);
  CHECK(std::abs(static_cast<int>(received("duplicate").size()) - 2200) < 54);
  const auto reordered = received("reorder");
  CHECK(reordered.size() >= 1999);
  CHECK_FALSE(std::is_sorted(reordered.begin(), reordered.end()));
}

TEST_CASE("UDP carries native ring frames, from configured peers only") {
  World world;
  const std::uint16_t a = test::free_port();
  const std::uint16_t b = test::free_port();
  Station first(world, token_ring, fmt::format("{{type: udp, listen: {}, peers: [{}]}}", a, b));
  Station second(world, token_ring, fmt::format("{{type: udp, listen: {}, peers: [{}]}}", b, a));
  links::UdpSocket stranger(world.reactor, {}, {{.port = b}}, [](ByteView, bool) {});
  Bytes forged = to_bytes(as_bytes("3745LN\x01\x05"));
  append(forged, ethernet_frame());
  REQUIRE(stranger.send(forged));
  first.port.send(LanFrame{ring_frame()});
  world.run_until([&] { return !second.frames.empty(); });
  CHECK(second.frames == std::vector<Bytes>{ring_frame()});
}

TEST_CASE("ports on one NIC see each other and the wire once each, and survive its going down") {
  const auto veth = VethPair::make();
  if (!veth) return;
  World world;
  Station ring(world, token_ring, "{type: pcap, interface: near0}");
  Station beside(world, ethernet, "{type: pcap, interface: near0}");
  veth->enter_far();
  Station far(world, ethernet, "{type: pcap, interface: far0}");
  veth->enter_near();

  for (std::size_t round = 1; round <= 2; ++round) {
    world.run_until([&] { return ring.carrier && far.carrier; });
    ring.port.send(LanFrame{ring_frame()});
    world.run_until([&] { return far.frames.size() == round; });
    far.port.send(LanFrame{ethernet_frame()});
    world.run_until([&] { return ring.frames.size() == round; });
    CHECK(far.frames.back() == ethernet_frame());
    CHECK(ring.frames.back() == from_hex("1040 400031740001 400037450001 0404BF"));
    CHECK(beside.frames.size() == 2 * round);
    CHECK(ring.results.back() == LanSent::Result::copied);

    VethPair::ip({"link", "set", "near0", "down"});
    world.run_until([&] { return !ring.carrier && !far.carrier; });
    ring.port.send(LanFrame{ring_frame()});
    world.run_until([&] { return ring.results.size() == 2 * round; });
    CHECK(ring.results.back() == LanSent::Result::failed);
    VethPair::ip({"link", "set", "near0", "up"});
  }
}

TEST_CASE("a NIC passes on LLC, group frames and a station's own, but not the host's traffic") {
  const auto veth = VethPair::make();
  if (!veth) return;
  const MacAddress host = lan::parse_mac("02:00:00:00:00:01");
  const MacAddress other = lan::parse_mac("02:00:00:00:00:02");
  const MacAddress own = GENERATE_COPY(lan::parse_mac("02:00:EC:A2:00:80"), host);
  VethPair::ip({"link", "set", "near0", "mtu", "20000", "address", "02:00:00:00:00:01"});
  World world;
  Station near(world, ethernet, "{type: pcap, interface: near0}");
  near.port.send(LanInsert{own});
  veth->enter_far();
  VethPair::ip({"link", "set", "far0", "mtu", "20000"});
  Station far(world, ethernet, "{type: pcap, interface: far0}");
  world.run_until([&] { return near.carrier && far.carrier; });

  constexpr Halfword ip = 0x0800;
  const auto send = [&](const MacAddress& to, Halfword type, std::size_t length) {
    Bytes frame = lan::make_ethernet_frame(to, lan::parse_mac("02008C2E0080"), type, Bytes(length));
    far.port.send(LanFrame{frame});
    return frame;
  };
  send(host, ip, 15000);
  send(host, ip, 3000);
  send(other, ip, 15000);
  send(other, ip, 100);
  if (own != host) send(host, ip, 100);
  const std::vector<Bytes> wanted = {send(own, ip, 1500), send(lan::broadcast, 0x0806, 28),
                                     send(host, 0x80D5, 50), send(host, 3, 3)};
  world.run_until([&] { return !near.frames.empty() && near.frames.back() == wanted.back(); });
  CHECK(near.frames == wanted);
  CHECK_FALSE(world.notices.has("oversize"));
  if (own == host) return;
  send(own, ip, 15000);
  world.run_until([&] { return world.notices.has("1 dropped: oversize frame"); });
}

TEST_CASE("an interface that is not Ethernet is refused, whether it is up, down or made later") {
  const auto veth = VethPair::make();
  if (!veth) return;
  World world;
  VethPair::ip({"tuntap", "add", "tun0", "mode", "tun"});
  for (const char* state : {"down", "up"}) {
    VethPair::ip({"link", "set", "tun0", state});
    CHECK_THROWS_WITH(Station(world, ethernet, "{type: pcap, interface: tun0}"),
                      test::contains("'tun0' is not an Ethernet interface"));
  }
  const Station station(world, ethernet, "{type: pcap, interface: near0}");
  VethPair::ip({"link", "delete", "near0"});
  VethPair::ip({"tuntap", "add", "near0", "mode", "tun"});
  world.run_until([&] { return world.notices.has("near0: this is no longer an Ethernet"); });
  CHECK_FALSE(station.carrier);
}

TEST_CASE("a station with a foreign address on a virtual interface gets one warning") {
  const auto veth = VethPair::make();
  if (!veth) return;
  if (test::run({"ip", "link", "add", "virtual0", "link", "near0", "address", "02:00:00:00:00:01",
                 "up", "type", "macvlan"})
          .status != 0) {
    return test::report_skipped("this kernel has no macvlan");
  }
  World world;
  Station plain(world, ethernet, "{type: pcap, interface: near0}");
  Station station(world, ethernet, "{type: pcap, interface: virtual0}");
  plain.port.send(LanInsert{lan::parse_mac("02:00:EC:A2:00:81")});
  station.port.send(LanInsert{lan::parse_mac("02:00:00:00:00:01")});
  world.scheduler.run_for({});
  CHECK_FALSE(world.notices.has("may drop"));
  world.notices.text.clear();
  for (int i = 0; i < 2; ++i) station.port.send(LanInsert{lan::parse_mac("02:00:EC:A2:00:80")});
  world.scheduler.run_for({});
  CHECK(world.notices.text ==
        "virtual0: this is a virtual interface (macvlan), whose switch may drop every address but "
        "its own, 02:00:00:00:00:01\n");
}

TEST_CASE("a TAP device passes frames both ways") {
  const auto veth = VethPair::make();
  if (!veth) return;
  World world;
  Station tap(world, ethernet, "{type: tap, interface: tap0}");
  Station host(world, ethernet, "{type: pcap, interface: tap0}");
  CHECK(world.notices.has("no carrier; run: sudo ip link set tap0 up"));
  VethPair::ip({"link", "set", "tap0", "up"});
  world.run_until([&] { return tap.carrier && host.carrier; });
  tap.port.send(LanFrame{ethernet_frame()});
  host.port.send(LanFrame{ethernet_frame()});
  world.run_until([&] { return !tap.frames.empty() && !host.frames.empty(); });
  CHECK(tap.frames == std::vector<Bytes>{ethernet_frame()});
  CHECK(host.frames == std::vector<Bytes>{ethernet_frame()});
}

TEST_CASE("a NIC that is missing or not permitted is named, with the setcap remedy") {
  const auto veth = VethPair::make();
  if (!veth) return;
  World world;
  CHECK_THROWS_WITH(Station(world, ethernet, "{type: pcap, interface: eth9}"),
                    test::contains("no network interface 'eth9'") && test::contains("setcap"));
  constexpr uid_t nobody = 65534;
  REQUIRE(seteuid(nobody) == 0);
  CHECK_THROWS_WITH(Station(world, ethernet, "{type: pcap, interface: near0}"),
                    test::contains("not permitted to open the network interface 'near0'") &&
                        test::contains("setcap cap_net_raw+ep"));
  REQUIRE(seteuid(0) == 0);
}

}  // namespace emu3745::app
