// The expected PDUs are written out from the formats of IEEE 802.2.
#include "sna/llc/station.hpp"

#include "tests/support/link_user.hpp"
#include "tests/support/test.hpp"

namespace emu3745::sna::llc {
namespace {

constexpr MacAddress here = {0x40, 0x00, 0x37, 0x45, 0x00, 0x01};
constexpr MacAddress there = {0x40, 0x00, 0x31, 0x74, 0x00, 0x01};
constexpr MacAddress stranger = {0x40, 0x00, 0x31, 0x74, 0x00, 0x02};

/// A station whose partner is the test.
struct Scripted {
  explicit Scripted(const LinkAddresses& addresses = {here}, const Parameters& parameters = {},
                    LanMedium medium = LanMedium::token_ring)
      : port(scheduler, medium),
        station(scheduler, tracer, port, "LLC2", addresses, parameters, user) {
    user.link = &station;
    port.on_output([this](LanOutput&& output) {
      const auto* frame = std::get_if<LanFrame>(&output);
      if (frame == nullptr) return;
      if (const auto parsed = lan::parse_llc_frame(frame->bytes, port.medium())) {
        heard += (heard.empty() ? "" : " ") + to_hex(parsed->pdu);
        route = to_hex(parsed->route);
      }
    });
  }

  /// The PDUs that the station has sent, up to the end of `time`.
  std::string wait(Duration time = {}) {
    scheduler.run_for(time);
    return std::exchange(heard, {});
  }
  std::string say(std::string_view pdu, std::string_view by = "", const MacAddress& from = there) {
    port.post(
        LanFrame{lan::make_llc_frame({here, from, from_hex(by), from_hex(pdu)}, port.medium())});
    return wait();
  }
  void bring_up(std::string_view by = "") { REQUIRE(say("04047F", by) == "040573"); }

  Scheduler scheduler;
  Tracer tracer{scheduler};
  test::NoticeLog notices{tracer};
  std::string heard;
  std::string route;
  test::RecordingUser user;
  LanPort port;
  Station station;
};

struct Plugged {
  Plugged(Scheduler& scheduler, Tracer& tracer, const std::shared_ptr<lan::Segment>& segment,
          LanMedium medium, const LinkAddresses& addresses, const lan::LanFaults& faults)
      : port(scheduler, medium),
        cable(segment, port, {.faults = faults}),
        station(scheduler, tracer, port, "LLC2", addresses, {}, user) {
    user.link = &station;
  }
  test::RecordingUser user;
  LanPort port;
  lan::Cable cable;
  Station station;
};

}  // namespace

TEST_CASE("TEST and the XID of 802.2 are answered without a link, and SNA's XID by the user") {
  Scripted s;
  s.user.xid = from_hex("020001700017");
  CHECK(s.say("0004F3 C1C2") == "0401F3C1C2");
  CHECK(s.say("0408E3") == "0805E3");
  CHECK(s.say("0404BF 810100") == "0405BF8103FE");
  CHECK(s.user.xids.empty());
  CHECK(s.say("0404BF") == "0405BF020001700017");
  CHECK(s.say("0404 0101") == "04051F");
  CHECK(s.say("040453") == "04051F");
  s.user.accepts = false;
  CHECK(s.say("04047F") == "04051F");
  CHECK_FALSE(s.station.up());
}

TEST_CASE("a call looks on the ring, then by all routes, and keeps the route that answers") {
  Scripted s({.mac = here, .remote_mac = there, .remote_sap = 0x08});
  s.station.connect();
  CHECK(s.wait() == "0004F3");
  CHECK(s.route.empty());
  CHECK(s.wait(1s) == "0004F3");
  CHECK(s.route == "8270");
  CHECK(s.say("0401F3", "0690 0011 0020") == "0804BF");
  CHECK(s.route == "061000110020");
  CHECK(s.say("0409BF 020001700017") == "08047F");
  CHECK(s.say("040973") == "08040101");
  CHECK(s.route == "061000110020");
  CHECK(s.user.ups == 1);

  CHECK(s.station.send(Bytes(1496)));
  CHECK_FALSE(s.station.send(Bytes(1497)));
  CHECK(s.wait() == "080453");
  CHECK(s.user.downs == 1);
  CHECK_THAT(s.notices.text, test::contains("1497 bytes and the LAN carries 1496"));
}

TEST_CASE("an explorer is answered by the way that it came") {
  Scripted s;
  CHECK(s.say("0004F3", "8630 0011 0020") == "0401F3");
  CHECK(s.route == "06B000110020");
}

TEST_CASE("a call that nobody answers ends after N2 retries, with one notice") {
  Scripted s({here, there}, {.n2 = 2}, LanMedium::ethernet);
  for (int call = 0; call < 2; ++call) {
    s.station.connect();
    CHECK(s.wait(1min) == "0004F3 0004F3 0004F3");
  }
  CHECK(s.notices.text == "LLC2: call failed: no answer to TEST\n");
}

TEST_CASE("only the configured partner, or the first to call, gets a link") {
  Scripted configured({.mac = here, .remote_mac = there, .call = false});
  configured.station.connect();
  CHECK(configured.wait(1min).empty());
  CHECK(configured.say("04047F", "", stranger) == "04051F");
  configured.bring_up();

  Scripted open;
  open.bring_up();
  CHECK(open.say("04047F", "", stranger) == "04051F");
  CHECK(open.say("0404 0000 C1", "", stranger).empty());
  CHECK(open.user.pius.empty());
  CHECK(open.say("040453") == "040573");
  CHECK(open.say("04047F", "", stranger) == "040573");
}

TEST_CASE("the window limits what is sent, and REJ and a checkpoint bring it again") {
  Scripted s({here}, {.window = 2});
  s.bring_up();
  for (const Byte data : {0xC1, 0xC2, 0xC3}) s.station.send({data});
  CHECK(s.wait() == "04040000C1 04040200C2");
  CHECK(s.say("0405 0102") == "04040400C3");
  CHECK(s.say("0405 0902") == "04040200C2 04040400C3");
  CHECK(s.wait(999ms).empty());
  CHECK(s.wait(1ms) == "04040101");
  CHECK(s.say("0405 0105") == "04040400C3");
  CHECK(s.say("0405 0106").empty());
  CHECK(s.station.backlog() == 0);
  CHECK(s.station.counters().retransmitted == 3);
}

TEST_CASE("I-frames are acknowledged after T2 or N3, and a gap gets one REJ") {
  Scripted s;
  s.bring_up();
  CHECK(s.say("0404 0000 C1").empty());
  CHECK(s.wait(10ms) == "04050102");
  CHECK(s.say("0404 0000 C1").empty());
  CHECK(s.say("0404 0400 C3") == "04050902");
  CHECK(s.say("0404 0600 C4").empty());
  CHECK(s.say("0404 0200 C2").empty());
  CHECK(s.say("0404 0400 C3").empty());
  CHECK(s.say("0404 0600 C4") == "04050108");
  CHECK(s.say("0404 0801 C5") == "0405010B");
  CHECK(s.user.pius == std::vector<Bytes>{{0xC1}, {0xC2}, {0xC3}, {0xC4}, {0xC5}});
}

TEST_CASE("RNR stops the flow in either direction for as long as polls are answered") {
  Scripted s;
  s.bring_up();
  s.station.set_busy(true);
  CHECK(s.wait() == "04050500");
  CHECK(s.say("0404 0001 C1") == "04050501");
  CHECK(s.user.pius.empty());
  s.station.set_busy(false);
  CHECK(s.wait() == "04050900");
  CHECK(s.say("0404 0001 C1") == "04050103");

  s.say("0405 0500");
  for (std::size_t i = 0; i < Connection::queue_limit; ++i) REQUIRE(s.station.send({0xC1}));
  CHECK_FALSE(s.station.send({0xC1}));
  for (int poll = 0; poll < 20; ++poll) {
    REQUIRE(s.wait(1s) == "04040103");
    REQUIRE(s.say("0405 0501").empty());
  }
  CHECK(s.say("0405 0100").starts_with("04040002C1 04040202C1"));
}

TEST_CASE("an idle link is polled, and fails when the polls go unanswered") {
  Scripted s({here}, {.n2 = 2});
  s.bring_up();
  CHECK(s.wait(10s) == "04040101");
  s.say("0405 0101");
  CHECK(s.wait(1min) == "04040101 04040101 04040101 040453");
  CHECK(s.user.downs == 1);
  s.bring_up();
}

TEST_CASE("a partner that answers polls but never takes the data fails the link") {
  Scripted s({here}, {.n2 = 2});
  s.bring_up();
  s.station.send({0xC1});
  for (int retry = 0; retry < 2; ++retry) {
    s.wait(1s);
    CHECK(s.say("0405 0101") == "04040000C1");
  }
  s.wait(1s);
  CHECK(s.user.downs == 1);
}

TEST_CASE("a repeated SABME resets only a link that has been used") {
  Scripted s;
  s.bring_up();
  s.station.send({0xC1});
  s.wait();
  CHECK(s.say("04047F") == "040573 04040000C1");
  CHECK(s.user.downs == 0);
  s.say("0405 0102");
  s.bring_up();
  CHECK(s.user.downs == 1);
  CHECK(s.user.ups == 2);
}

TEST_CASE("an impossible N(R) gets FRMR, and malformed frames are counted") {
  Scripted s;
  s.bring_up();
  CHECK(s.say("040400").empty());
  CHECK(s.say("0404 0101", "0730 0011 0020 00").empty());
  CHECK(s.say("0804 0101").empty());
  CHECK(s.station.dropped() == 3);
  CHECK(s.station.up());
  CHECK(s.say("0404 010B") == "040597010B000008");
  CHECK(s.user.downs == 1);
}

TEST_CASE("IP to a station's address is not counted as malformed") {
  Scripted s({here}, {}, LanMedium::ethernet);
  s.port.post(LanFrame{lan::make_ethernet_frame(here, there, 0x0800, Bytes(100))});
  CHECK(s.wait().empty());
  CHECK(s.station.dropped() == 0);
}

TEST_CASE("REJ is repeated as a poll after T1 until the I-frame comes, N2 times at most") {
  Scripted s({here}, {.n2 = 2});
  s.bring_up();
  CHECK(s.say("0404 0200 C2") == "04050900");
  CHECK(s.wait(999ms).empty());
  CHECK(s.wait(1ms) == "04040901");
  CHECK(s.say("0405 0101").empty());
  CHECK(s.wait(1s) == "04040901");
  CHECK(s.say("0405 0101").empty());
  SECTION("it comes") {
    s.say("0404 0000 C1");
    CHECK(s.wait(5s) == "04050102");
    CHECK(s.station.up());
  }
  SECTION("it does not") {
    CHECK(s.wait(1s) == "040453");
    CHECK(s.notices.has("link down: the partner does not repeat a lost I-frame"));
  }
  SECTION("a busy station asks when it is ready") {
    s.station.set_busy(true);
    CHECK(s.wait(5s) == "04050500");
    s.station.set_busy(false);
    CHECK(s.wait() == "04050900");
  }
}

TEST_CASE("FRMR is repeated to each command and after T1, until the partner sets a mode") {
  Scripted s({here}, {.n2 = 2});
  s.bring_up();
  const std::string reason = "010B000008";
  REQUIRE(s.say("0404 010B") == "040597" + reason);
  s.station.disconnect();  // As a bridge does when its link goes down
  CHECK(s.say("0404 0101") == "040597" + reason);
  CHECK(s.say("0404 0000 C1") == "040587" + reason);
  CHECK(s.say("0405 0101").empty());
  CHECK(s.user.pius.empty());
  CHECK(s.wait(1s) == "040587" + reason);
  SECTION("SABME") {
    s.bring_up();
    CHECK(s.wait(5s).empty());
    CHECK(s.user.ups == 2);
  }
  SECTION("DISC") { CHECK(s.say("040453") == "040573"); }
  SECTION("DM") { CHECK(s.say("04050F").empty()); }
  SECTION("FRMR") {
    CHECK(s.say("040587 0000000001") == "040453");
    CHECK(s.say("040573").empty());
  }
  SECTION("silence") { CHECK(s.wait(2s) == "040587" + reason + " 040453"); }
  if (s.station.up()) return;
  CHECK(s.wait(1min).empty());
  CHECK(s.say("0404 0101") == "04051F");
}

TEST_CASE("an undefined control field gets FRMR with W, and a forbidden I-field with W and X") {
  const auto answer = [](std::string_view pdu) {
    Scripted s;
    s.bring_up();
    return s.say(pdu);
  };
  CHECK(answer("040493") == "0405979300000001");     // SNRM
  CHECK(answer("040553") == "0405875300000101");     // DISC as a response
  CHECK(answer("040453 C1") == "0405975300000003");  // DISC with data
  CHECK(answer("0404 0D00") == "0405870D00000001");  // SREJ
  CHECK(answer("0404 0100 C1") == "0405870100000003");
  CHECK(answer("040403 C1").empty());  // UI
}

TEST_CASE("while DISC is unanswered, only a mode-setting frame has an effect") {
  Scripted s;
  s.bring_up();
  s.station.disconnect();
  REQUIRE(s.wait() == "040453");
  CHECK(s.say("0404 0101").empty());
  CHECK(s.say("040453") == "040573");
  CHECK(s.say("040563").empty());  // UA without the final bit
  CHECK(s.wait(1s) == "040453");
  CHECK(s.say("04047F") == "04051F");
  CHECK(s.wait(1min).empty());
  s.bring_up();
}

TEST_CASE("SABME is answered only by UA with the final bit, and DISC or DM ends the call") {
  Scripted s({here, there});
  s.station.connect();
  s.wait();
  s.say("0401F3");
  REQUIRE(s.say("0405BF") == "04047F");
  CHECK(s.say("040563").empty());
  CHECK(s.say("0404 0101").empty());
  SECTION("DISC") { CHECK(s.say("040453") == "04051F"); }
  SECTION("DM") { CHECK(s.say("04051F").empty()); }
  CHECK(s.wait(1min).empty());
  CHECK(s.user.ups == 0);
  CHECK(s.notices.has("call failed: the partner refused the call"));
}

TEST_CASE("with frames lost, duplicated and reordered, blocks arrive once each and in order") {
  const LanMedium medium = GENERATE(LanMedium::token_ring, LanMedium::ethernet);
  const std::uint32_t seed = GENERATE(1, 2, 3);
  Scheduler scheduler;
  Tracer tracer(scheduler);
  const auto segment = std::make_shared<lan::Segment>(tracer);
  Plugged a(scheduler, tracer, segment, medium, {.mac = here, .remote_mac = there},
            {.loss = 5, .duplicate = 5, .reorder = 5, .seed = seed});
  Plugged b(scheduler, tracer, segment, medium, {.mac = there, .remote_mac = here}, {});
  // Both call at once.
  const Redialer a_calls(scheduler, a.station, a.user);
  const Redialer b_calls(scheduler, b.station, b.user);
  scheduler.run_for(20s);

  const std::vector<Bytes> blocks = test::numbered_blocks(1000);
  for (int step = 0; step < 10000; ++step) {
    for (Station* station : {&a.station, &b.station}) {
      if (station->backlog() > 0) continue;
      const std::size_t next = station->counters().sent;
      for (std::size_t i = next; i < std::min(next + 20, blocks.size()); ++i) {
        station->send(blocks[i]);
      }
    }
    b.station.set_busy(step % 10 == 0);
    scheduler.run_for(100ms);
  }
  CHECK(a.user.pius == blocks);
  CHECK(b.user.pius == blocks);
  CHECK(a.user.downs + b.user.downs == 0);
  CHECK(a.station.counters().retransmitted > 0);
}

}  // namespace emu3745::sna::llc
