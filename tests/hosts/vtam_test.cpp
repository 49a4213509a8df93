// Real Hercules runs VTAM's channel programs and requests, and s3270 holds a session through the
// NCP. IBM's NCP comes first: it shows that the guest is right.
#include <atomic>
#include <set>

#include "tests/hosts/vtam_rig.hpp"
#include "tests/support/network.hpp"
#include "tests/support/wire_capture.hpp"

namespace emu3745::test::vtam_rig {
namespace {

constexpr HostBuffers small_units{.units = 12, .unit_size = 100, .pad = 15};

/// Writes on while responses wait, so that a write ends in status modifier and one read takes
/// several of them.
void let_responses_gather(Vtam& vtam) {
  constexpr int requests = 12;
  for (int count = 1; count <= requests; ++count) {
    vtam.send(Vtam::sscp, ncp, "0B8000" + no_attention_delay);
    if (count % 2 == 0) vtam.channel.flush();
  }
  for (int count = 0; count < requests; ++count) vtam.expect(ncp, Vtam::sscp, "8B8000 010211");
}

void hold_session(Site& site, std::uint16_t port) {
  User user(site.vtam, lu, port);
  user.log_on(0);
  user.converse();
  // The NCP's attention may reach the host before the next write does, so one try is not enough.
  const VtamChannel::Counts& counts = site.vtam.channel.counts;
  wait_until(
      [&] {
        let_responses_gather(site.vtam);
        return counts.reads_after_status_modifier > 0 && counts.reads_of_several_pius > 0;
      },
      "a write that ends in status modifier, and a read of several PIUs");
  user.converse();
  user.log_off();
  user.client.await("L02");

  CHECK(counts.writes_of_several_pius > 0);
  CHECK(counts.writes_of_several_buffers > 0);
  CHECK(site.vtam.segmented_bius == 2);
}

/// Ends with the NCP taken over by X'93', as after a failure of the host.
void hold_sdlc_session(Site& site, const std::string& name) {
  hold_session(site, site.controller.port(32741));
  site.deactivate();
  site.find_running();
  CHECK(site.vtam.activate_ncp(ncp, name) == Vtam::Activation::erp);
}

TEST_CASE("VTAM's channel programs load IBM's NCP, hold a session, and take it over again") {
  const std::optional<Load> image = ncp_load();
  if (!image) return;
  Site site(channel_adapter(2, 3705) +
                "lines: [{line: 020, paced: false, attach: {type: 3274, listen: 32741, lus: 1}}]",
            {}, 3705);
  REQUIRE(site.vtam.channel.needs_load());
  site.vtam.channel.load(*image);
  site.vtam.hook();
  CHECK(site.activate("HJS3705") == Vtam::Activation::cold);
  hold_sdlc_session(site, "HJS3705");
}

TEST_CASE("VTAM's channel programs find the open NCP running, and hold a session over SDLC") {
  const int type = GENERATE(6, 7);
  const HostBuffers buffers = GENERATE(HostBuffers{}, small_units);
  CAPTURE(type, buffers.unit_size);
  const Deck deck(one_line(buffers));
  Site site(channel_adapter(type) + line_with_3274 + deck.section("lines: {LINE1: 0}"), buffers);
  site.find_running();
  site.activate();
  hold_sdlc_session(site, "OPEN16");
  CHECK((site.vtam.channel.counts.reads_of_several_units > 0) == (buffers.unit_size < 265));
}

TEST_CASE("VTAM's channel programs load the open NCP, and hold a session") {
  const Deck deck(one_line({}));
  Site site(channel_adapter(7) + line_with_3274 + "moss: {ipl: host}\n" +
            deck.section("lines: {LINE1: 0}"));
  REQUIRE(site.vtam.channel.needs_load());
  site.load();
  CHECK(site.activate() == Vtam::Activation::cold);
  hold_sdlc_session(site, "OPEN16");
}

TEST_CASE("VTAM's channel programs hold a session with a station beyond a veth pair") {
  const auto veth = VethPair::make();
  if (!veth) return;
  const bool ring = GENERATE(true, false);
  CAPTURE(ring);
  // The same two addresses on the wire: a ring's bits are in the other order.
  const std::string ours = ring ? "4000 3745 0001" : "0200 ECA2 0080";
  const std::string theirs = ring ? "4000 3174 0001" : "0200 8C2E 0080";
  const int port = ring ? 1088 : 1056;

  WireCapture wire(VethPair::near_interface);
  const HostBuffers buffers = ring ? HostBuffers{} : small_units;
  const Deck deck(one_line(buffers));
  Site site(channel_adapter(ring ? 6 : 7) +
                fmt::format("{}: [{{number: {}, attach: {{type: pcap, interface: near0}}}}]\n",
                            ring ? "token_ring" : "ethernet", port) +
                deck.section(fmt::format("lines: {{LINE1: {{line: {}, mac: {}}}}}, "
                                         "stations: {{PU1: {}}}",
                                         port, ours, theirs)),
            buffers);
  veth->enter_far();
  RunningController station(
      "model: 3745\n"
      "stations: [{type: 3274, listen: 32741, lus: 1, medium: ethernet, mac: 0200 8C2E 0080,\n"
      "            attach: {type: pcap, interface: far0}}]");
  site.find_running();
  site.activate();
  hold_session(site, station.port(32741));
  site.deactivate();

  using Lines = std::vector<std::string>;
  const std::string from_ncp = "eth.src == 02:00:ec:a2:00:80 && ";
  const auto frames = [&](const std::string& filter) {
    return wire.decode(filter, {"llc.control.u_modifier_cmd", "sna.th.fid", "sna.th.mpf",
                                "sna.th.daf", "sna.th.snf"});
  };
  CHECK(frames("_ws.malformed || _ws.expert.severity >= error || !llc") == Lines{});
  // MAXDATA is 265, and LLC's header 4.
  CHECK(frames("eth.len > 269") == Lines{});
  // SABME, the first screen's chain without its middle segments, and DISC. A frame that was sent
  // again on a busy machine counts once.
  Lines sent = frames(from_ncp +
                      "(llc.control.u_modifier_cmd in {0x1b, 0x10} || (sna.th.efi == 0 &&"
                      " sna.th.oaf != 0 && sna.th.mpf != 0 && sna.th.snf in {1..3}))");
  std::set<std::string> seen;
  std::erase_if(sent, [&seen](const std::string& frame) { return !seen.insert(frame).second; });
  CHECK(sent == Lines{"0x1b\t\t\t\t", "\t0x02\t2\t0x0002\t1", "\t0x02\t1\t0x0002\t1",
                      "\t0x02\t3\t0x0002\t2", "\t0x02\t2\t0x0002\t3", "\t0x02\t1\t0x0002\t3",
                      "0x10\t\t\t\t"});
}

TEST_CASE("VTAM's channel programs meet the open NCP's slowdown, and nothing is lost or repeated") {
  const int type = GENERATE(6, 7);
  CAPTURE(type);
  const Deck deck(one_line({}, "REPLYTO=25,MAXDATA=1033"));
  Site site(channel_adapter(type) +
            "lines: [{line: 0, paced: false, attach: {type: tcp, listen: 37500}}]\n" +
            deck.section("lines: {LINE1: 0}, pool_limit: 256"));
  std::atomic<bool> stalled = false;
  const TcpStation station(site.controller.port(37500), TcpStation::Framing::emu3745,
                           [&stalled](ByteView piu) {
                             wait_until([&stalled] { return !stalled; }, "the test to go on");
                             return agreeable_terminal(piu);
                           });
  Vtam& vtam = site.vtam;
  site.find_running();
  site.activate();
  vtam.activate_lu(lu);
  vtam.open(tcas, lu, display, "TSO");

  // One channel program has more than the pool holds, and meanwhile the station takes nothing.
  constexpr int requests = 120;
  const auto data = [](int number) {
    return fmt::format("{:02X}", number) + to_hex(numbered_bytes(900));
  };
  stalled = true;
  for (int number = 0; number < requests; ++number) vtam.send(tcas, lu, "038000" + data(number));
  vtam.channel.flush();
  stalled = false;
  CHECK(vtam.channel.counts.refused_writes == 1);

  for (int number = 0; number < requests; ++number) {
    vtam.expect(lu, tcas, "838000");
    vtam.expect(lu, tcas, "039000" + data(number));
  }
  CHECK(vtam.slowdowns > 0);
  vtam.close(tcas, lu);
}

TEST_CASE("the open NCP refuses the rest of what VTAM can ask, and goes on") {
  const Deck deck(one_line({}));
  Site site(channel_adapter(6) + line_with_3274 + deck.section("lines: {LINE1: 0}"));
  site.find_running();
  site.activate();
  // A negative response has the sense code, and then the request's.
  const auto check_refused = [](const std::string& response, const std::string& header,
                                const std::string& code) {
    CHECK_THAT(response, Catch::Matchers::Matches(header + "(08|10)..0000" + code));
  };
  for (const std::string request : {
           "010302 8001 01 FF 00",            // ISTINCMD: line trace on
           "010303 8001 01 00 00",            // and off
           "010001 8002 05",                  // ISTINCR2: a BSC device's transmission limit
           "010002 8001 05",                  // a BSC line's negative polling limit,
           "010003 8001 05",                  // its session limit
           "010004 8001 05",                  // and its pause
           "010301 8001 0000",                // Execute test
           "010331 8000 0200 00000000 0020",  // Display storage
           "010206 8002",                     // ISTINCV8 and ISTINCV9, for what is no NCP
           "010209 8002",                     //
           "010216 8001 00",                  // ISTINCV2, for what is no switched line
       }) {
    CAPTURE(request);
    check_refused(site.vtam.ask(ncp, request), "8F9000", request.substr(0, 6));
  }
  // ISTINCR2 gives a line to the NCP, or to the emulation program.
  for (const std::string code : {"51", "52"}) {
    site.vtam.send(Vtam::sscp, ncp, "2B8000" + code + "8001");
    check_refused(site.vtam.receive(ncp, Vtam::sscp), "AF9000", code);
  }
  site.vtam.activate_lu(lu);

  // HALT
  site.deactivate();
  site.vtam.service(ncp, fmt::format("01020B {:04X}", line));
  site.vtam.control(Vtam::sscp, ncp, "1201");
  site.vtam.hook();
  CHECK(site.activate() == Vtam::Activation::cold);
}

}  // namespace
}  // namespace emu3745::test::vtam_rig
