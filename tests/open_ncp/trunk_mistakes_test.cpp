// Neither the NCP at the other end of a trunk nor a request about one can put an NCP out of reach.
#include "tests/open_ncp/scripted_network.hpp"

namespace emu3745::test {
namespace {

/// A station on TIC 1088's ring, which plays the other NCP.
struct RingPartner {
  static constexpr MacAddress ncp_mac = {0x40, 0, 0x37, 0x45, 0, 1};
  static constexpr MacAddress own_mac = {0x40, 0, 0x37, 0x45, 0, 2};
  static generation::Cabling cabling() {
    return {.lines = {{"TRUNK", {.number = 1088, .mac = ncp_mac}}},
            .stations = {{"OTHER", {.mac = own_mac}}}};
  }
  explicit RingPartner(machine::Machine& machine)
      : segment(std::make_shared<lan::Segment>(machine.tracer())),
        cable(segment, machine.lan_port(LanMedium::token_ring, 1088)),
        station(machine, segment, LanMedium::token_ring, {.mac = own_mac, .remote_mac = ncp_mac}) {}

  std::shared_ptr<lan::Segment> segment;
  lan::Cable cable;
  ScriptedLanStation station;
};

struct LocalWithTrunk : ScriptedNetwork {
  static constexpr Halfword far_lu = 0x8804;

  LocalWithTrunk()
      : ScriptedNetwork(network_of("G        GROUP LNCTL=SDLC\n"
                                   "TRUNK    LINE\n"
                                   "OTHER    PU    PUTYPE=4,SUBAREA=17\n"),
                        RingPartner::cabling()) {
    activate();
    REQUIRE(ask("01020A", at("TRUNK"), "", 25s) == Log{"8B800001020A"});
    contact("OTHER");
  }
  void check_that_it_carries() {
    other.station.link.send(fid1(application, far_lu, 1, "030000C1"));
    CHECK(wait() == Log{"030000C1"});
    const Bytes out = fid1(far_lu, application, 1, "030000C2");
    write(out);
    CHECK(other.station.user.pius == std::vector<Bytes>{out});
  }

  RingPartner other{machine};
};

TEST_CASE("another NCP cannot take the SSCP's place") {
  LocalWithTrunk net;
  net.other.station.link.send(fid1(net.ncp, 0x8800, 1, "6B8000110201", 0x1D));
  CHECK(net.wait(3s).empty());
  CHECK(std::exchange(net.other.station.user.pius, {}) ==
        std::vector<Bytes>{fid1(0x8800, net.ncp, 1, "EF90008005000011", 0x1D)});
  net.check_that_it_carries();
}

TEST_CASE("the host's own subarea cannot be routed to a trunk") {
  LocalWithTrunk net;
  CHECK(net.ask("010211", net.at("TRUNK"), "0201") == Log{"8F900008200000010211"});
  net.check_that_it_carries();
}

// It would have more buffers than a TIC has lists.
TEST_CASE("a PIU in small pieces is a bad one") {
  LocalWithTrunk net;
  const Bytes piu = fid1(net.far_lu, net.far_lu, 1, "030000" + std::string(2 * 587, 'C'));
  for (std::size_t at = 0; at < piu.size(); at += 10)
    net.other.station.link.send(to_bytes(ByteView(piu).subspan(at, 10)));
  CHECK(net.wait(3s) == Log(60, "RECMS 8800 03"));
  net.check_that_it_carries();
}

TEST_CASE("a remote refuses requests about its trunk to the host") {
  const generation::Network network = generation::read_deck(
      "         BUILD NEWNAME=NET,MAXSUBA=31,SUBAREA=17,TYPGEN=NCP-R\n"
      "G        GROUP LNCTL=SDLC\n"
      "TRUNK    LINE  POLLED=YES\nOTHER    PU    PUTYPE=4\n"
      "ONWARD   LINE\nNEXT     PU    PUTYPE=4,SUBAREA=18\n"
      "         GENEND\n");
  machine::Machine machine(open_ncp_controller(network, RingPartner::cabling()));
  machine.power_on();
  RingPartner local(machine);
  machine.run_for(25s);
  Halfword sequence = 0;
  const auto answer_to = [&](std::string_view biu) {
    local.station.link.send(fid1(0x8800, 0x0800, sequence, biu));
    machine.run_for(1s);
    const std::vector<Bytes> pius = std::exchange(local.station.user.pius, {});
    REQUIRE(pius.size() == 1);
    return to_hex(pius[0]).substr(20);
  };
  answer_to("6B8000110101");
  answer_to("6B8000A0");
  // CONTACT, DISCONTACT and IPL INIT for the station, and a route by the link
  const std::string request = GENERATE("0102018802", "0102028802", "0102038802", "01021188010213");
  ++sequence;
  CHECK(answer_to("0B8000" + request) == "8F9000080C0000" + request.substr(0, 6));
}

}  // namespace
}  // namespace emu3745::test
