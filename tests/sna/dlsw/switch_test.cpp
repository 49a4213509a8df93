// The test is the peer switch. Its messages are written out from the header layout of RFC 1795.
#include "sna/dlsw/capabilities.hpp"
#include "sna/dlsw/circuit.hpp"
#include "sna/dlsw/largest_frame.hpp"
#include "tests/support/link_user.hpp"
#include "tests/support/test.hpp"

namespace emu3745::sna::dlsw {
namespace {

using Types = std::vector<Type>;

constexpr MacAddress here = {0x40, 0x00, 0x37, 0x45, 0x00, 0x01};
constexpr MacAddress lower = {0x40, 0x00, 0x31, 0x74, 0x00, 0x01};
constexpr MacAddress higher = {0x40, 0x00, 0x39, 0x00, 0x00, 0x01};
constexpr Byte grant = 0x80;
constexpr Byte acknowledge = 0x40;

/// With a window of 3.
Bytes peer_capabilities() {
  return from_hex("0023 1520 0581 00000C 0482 0100 0483 0003 1286" + std::string(32, 'F'));
}

struct ScriptedPeer {
  explicit ScriptedPeer(const LinkAddresses& addresses = {here})
      : circuit(own, "C1", addresses, user) {
    user.link = &circuit;
    exchange_capabilities();
  }

  void exchange_capabilities() {
    peer.open();
    say({.type = Type::cap_exchange, .data = peer_capabilities()});
    say({.type = Type::cap_exchange, .data = from_hex("0004 1521")});
    REQUIRE(peer.ready());
  }
  /// What the switch has sent, up to the end of `time`.
  Types wait(Duration time = {}) {
    scheduler.run_for(time);
    Types types;
    while (std::optional<Message> message = outbound.next()) {
      types.push_back(message->type);
      last = *message;
      if (!last.has_short_header()) theirs = last.from;
    }
    return types;
  }
  Types say(const Message& message) {
    REQUIRE_FALSE(peer.receive(inbound, message.encode()));
    return wait();
  }
  Types say(Type type, Byte flow = 0, Bytes data = {}) {
    return say({.type = type,
                .from = ours,
                .to = theirs,
                .from_origin = !last.from_origin,
                .flow = flow,
                .data = std::move(data)});
  }
  Types start_circuit(Byte largest_frame = 0) {
    return say(
        {.type = Type::canureach, .from = ours, .to = {here, 4}, .largest_frame = largest_frame});
  }
  /// Up to the circuit's CANUREACH_cs.
  void call() {
    circuit.connect();
    wait();
    REQUIRE(say(last.reply(Type::icanreach)) == Types{Type::canureach});
  }
  void bring_up(Byte largest_frame = 0) {
    REQUIRE(start_circuit(largest_frame) == Types{Type::icanreach});
    REQUIRE(say(Type::reach_ack, acknowledge).empty());
    REQUIRE(say(Type::contact) == Types{Type::contacted});
  }

  Scheduler scheduler;
  Tracer tracer{scheduler};
  test::NoticeLog notices{tracer};
  Switch own{scheduler, tracer, 4};
  MessageReader inbound;
  MessageReader outbound;
  Peer peer{own, "test", [this](ByteView bytes) { outbound.add(bytes); }};
  test::RecordingUser user;
  Circuit circuit;
  End ours{lower, 4, 0x11, 0x22, 0x33};
  End theirs;
  Message last;
};

}  // namespace

TEST_CASE("messages have the layout of RFC 1795, and are found however the stream is cut") {
  const Bytes control = from_hex(
      "3148 0002 00000022 00000011 0000 07 80  4201 0000 00 00 00 07"
      "400037450001 400031740001 08 04 02 00 0000 0000"
      "00000011 00000022 00000033 00000044 00000055 00000066 00000000 C1C2");
  const Bytes information = from_hex("3110 0001 00000022 00000011 0000 0A 40 C3");
  const Message xid{.type = Type::xidframe,
                    .from = {here, 4, 0x44, 0x55, 0x66},
                    .to = {lower, 8, 0x11, 0x22, 0x33},
                    .from_origin = false,
                    .flow = grant,
                    .data = {0xC1, 0xC2}};
  CHECK(xid.encode() == control);

  Bytes stream = control;
  append(stream, from_hex("3207 0002 00000C 0102"));  // A vendor's own
  append(stream, information);
  MessageReader reader;
  std::vector<Bytes> found;
  for (const Byte byte : stream) {
    reader.add(Bytes{byte});
    while (const auto message = reader.next()) found.push_back(message->encode());
  }
  CHECK(found == std::vector{control, information});
}

TEST_CASE("faulty capabilities are refused with the offset and the reason") {
  const auto response = [](std::string_view request, bool first = true) {
    return to_hex(Capabilities::parse(from_hex(request), first).response());
  };
  CHECK(response(to_hex(peer_capabilities())) == "00041521");
  CHECK(response("0005 1520") == "0008152200000001");
  CHECK(response("0004 1519") == "0008152200020002");
  CHECK(response("0004 1520") == "0008152200000003");
  CHECK(response("0004 1520", false) == "00041521");
  CHECK(response("0007 1520 0581 00") == "0008152200040006");
  CHECK(response("0006 1520 0081") == "0008152200040008");
  CHECK(response("0007 1520 0383 01") == "0008152200040008");
  CHECK(response("0008 1520 0483 0000") == "0008152200040009");
  CHECK(response("000A 1520 0387 01 0387 01") == "000815220007000A");
  CHECK(response("0007 1520 0387 03") == "0008152200040009");
  CHECK(response("0006 1520 0287") == "0008152200040008");
  CHECK(response("000A 1520 03D0 01 03D0 02", false) == "00041521");

  ScriptedPeer s;
  const Message refusal{.type = Type::cap_exchange, .data = from_hex("0008 1522 0004 0009")};
  CHECK(s.peer.receive(s.inbound, refusal.encode()) ==
        "it refused our capabilities with reason 0009");
}

TEST_CASE("our capabilities have every SAP but NetBIOS's, and the number of connections") {
  const std::string saps = "1286" + std::string(30, 'F') + "7F";
  CHECK(to_hex(capabilities_request(20, true)) ==
        "002F152005810000000482010004830014" + saps + "0984656D7533373435" + "038701");
  CHECK(to_hex(capabilities_request(20, false)).ends_with("038702"));
}

TEST_CASE("after refusing capabilities it is the peer that closes, and later ones change nothing") {
  ScriptedPeer s;
  const auto answer = [&s](std::string_view request) {
    REQUIRE(s.say({.type = Type::cap_exchange, .data = from_hex(request)}).size() == 1);
    return to_hex(s.last.data);
  };
  CHECK(answer("0008 1520 0483 0009") == "00041521");
  CHECK(answer("0006 1520 0081") == "0008152200040008");
  CHECK(s.peer.ready());
  CHECK(s.peer.window() == 3);

  s.peer.close("gone");
  CHECK(answer("0004 1520") == "0008152200000003");
  s.peer.close("closed by the peer");
  CHECK(s.notices.has("not connected: its capabilities are faulty, with reason 0003"));
}

TEST_CASE("the peer's transport ID is reflected from its capabilities on") {
  ScriptedPeer s({here, lower});
  s.say({.type = Type::cap_exchange, .from = {.transport = 0x77}, .data = from_hex("0004 1520")});
  CHECK(s.last.to.transport == 0x77);
  s.circuit.connect();
  s.wait();
  CHECK(s.last.to.transport == 0x77);
  Message found = s.last.reply(Type::icanreach);
  found.from.transport = 0x78;
  s.say(found);
  CHECK(s.last.to.transport == 0x78);
  s.say(Type::icanreach);
  CHECK(s.last.to.transport == 0x33);
}

TEST_CASE("the origin's circuit IDs may vary until its REACH_ACK, and no longer") {
  ScriptedPeer s;
  s.ours = {lower, 4};
  s.ours.mac[0] |= 0x80;  // The routing indicator, which is to be ignored
  s.start_circuit();
  CHECK(s.last.to.mac == lower);
  s.ours = {lower, 4, 0x44, 0x55, 0x66};
  s.say(Type::reach_ack);
  s.ours.correlator = 0x99;
  REQUIRE(s.say(Type::contact) == Types{Type::contacted});
  CHECK(s.last.to.port == 0x44);
  CHECK(s.last.to.correlator == 0x55);
  CHECK(s.last.to.transport == 0x66);
}

TEST_CASE("an XID before REACH_ACK is answered after it, and a CONTACT at once") {
  ScriptedPeer s;
  s.user.xid = from_hex("020001700017");
  s.start_circuit();
  SECTION("XID") {
    CHECK(s.say(Type::xidframe).empty());
    CHECK(s.say(Type::reach_ack) == Types{Type::xidframe});
    CHECK(s.last.data == s.user.xid);
  }
  SECTION("CONTACT") {
    CHECK(s.say(Type::contact) == Types{Type::contacted});
    s.ours.correlator = 0x55;
    CHECK(s.say(Type::reach_ack).empty());
    CHECK(s.say(Type::contact).empty());
    CHECK(s.circuit.up());
    s.say(Type::test_circuit_req);
    CHECK(s.last.to.correlator == 0x55);
  }
}

TEST_CASE("a repeated CANUREACH_cs changes nothing, and one with other IDs tests the circuit") {
  ScriptedPeer s;
  s.start_circuit();
  CHECK(s.start_circuit().empty());
  s.say(Type::reach_ack);
  CHECK(s.start_circuit().empty());
  REQUIRE(s.say(Type::contact) == Types{Type::contacted});
  CHECK(s.start_circuit().empty());
  s.ours.correlator = 0x55;
  CHECK(s.start_circuit() == Types{Type::test_circuit_req});
  CHECK(s.last.to.correlator == 0x22);
  CHECK(s.user.downs == 0);
  s.say(s.last.reply(Type::halt_dl_noack));
  s.bring_up();
}

TEST_CASE("ICANREACH_cs is known by its addresses, and a second circuit's is halted") {
  ScriptedPeer s({here, lower});
  s.call();
  CHECK(s.say(Type::contact).empty());
  Message found{.type = Type::icanreach, .from = s.ours, .to = {here, 4}, .from_origin = false};
  CHECK(s.say(found) == Types{Type::reach_ack, Type::xidframe});
  CHECK(s.say(found).empty());
  found.from.correlator = 0x55;
  CHECK(s.say(found) == Types{Type::halt_dl_noack});
  CHECK(s.last.to.correlator == 0x55);
  CHECK(s.say(Type::xidframe, 0, from_hex("020001700017")).size() == 1);
}

TEST_CASE("every message for an unknown circuit gets HALT_DL_NOACK, but for that one itself") {
  ScriptedPeer s;
  s.bring_up();
  CHECK(s.say(Type::halt_dl_noack).empty());
  CHECK(s.say(Type::halt_dl_noack).empty());
  for (const int type :
       {0x05, 0x06, 0x07, 0x08, 0x09, 0x0A, 0x0E, 0x0F, 0x10, 0x11, 0x21, 0x7A, 0x7B}) {
    INFO(type);
    CHECK(s.say(static_cast<Type>(type)) == Types{Type::halt_dl_noack});
    CHECK(s.last.to.correlator == 0x22);
  }
  CHECK(s.say({.type = Type::infoframe, .to = {.port = 7, .correlator = 9}}) ==
        Types{Type::halt_dl_noack});
  CHECK(s.last.from.correlator == 9);
  // NetBIOS's messages, DATAFRAME, and a type of the future
  for (const int type : {0x12, 0x13, 0x14, 0x1A, 0x1B, 0x55}) {
    CHECK(s.say(static_cast<Type>(type)).empty());
  }
}

TEST_CASE("until DL_HALTED, what was on its way is dropped and a HALT_DL is answered") {
  ScriptedPeer s;
  s.bring_up();
  s.circuit.disconnect();
  REQUIRE(s.wait() == Types{Type::halt_dl});
  CHECK(s.say(Type::infoframe, 0, {0xC1}).empty());
  CHECK(s.say(Type::xidframe).empty());
  CHECK(s.say(Type::halt_dl) == Types{Type::dl_halted});
  CHECK(s.say(Type::dl_halted).empty());
  CHECK(s.say(Type::infoframe, 0, {0xC1}) == Types{Type::halt_dl_noack});
  CHECK(s.user.pius.empty());
}

TEST_CASE("a call offers the largest frame, and keeps to what the answers allow") {
  // The sizes of 802.1D, less the LLC header
  CHECK(longest_piu_for(0b000'000) == 516 - 4);
  CHECK(longest_piu_for(0b000'011) == 873 - 4);
  CHECK(longest_piu_for(0b010'001) == 2345 - 4);
  CHECK(longest_piu_for(0b111'110) == 59551 - 4);

  ScriptedPeer s({here, lower});
  s.circuit.connect();
  s.wait();
  CHECK(s.last.largest_frame == 0b10'111'111);
  Message found = s.last.reply(Type::icanreach);
  found.largest_frame = 0b011'000;
  s.say(found);
  CHECK(s.last.largest_frame == 0b10'011'000);
  found = s.last.reply(Type::icanreach);
  found.largest_frame = 0b010'000;
  s.say(found);
  s.say(Type::contact, grant);
  CHECK(s.circuit.send(Bytes(2048)));
  CHECK_FALSE(s.circuit.send(Bytes(2049)));
  CHECK(s.wait() == Types{Type::infoframe, Type::halt_dl});
  CHECK(s.notices.has("link down: a PIU has 2049 bytes and the circuit carries 2048"));
}

TEST_CASE("a caller's largest frame is returned and kept to, unless it is left zero") {
  ScriptedPeer s;
  SECTION("stated") {
    s.start_circuit(0b10'001'000);
    CHECK(s.last.largest_frame == 0b001'000);
    s.say(Type::contact);
    CHECK(s.circuit.send(Bytes(1496)));
    CHECK_FALSE(s.circuit.send(Bytes(1497)));
  }
  SECTION("zero") {
    s.bring_up();
    CHECK(s.circuit.send(Bytes(4000)));
    CHECK(s.notices.has("the caller stated frames of 516 bytes"));
  }
}

TEST_CASE("a grant's acknowledgement waits for the next message, and ENTER_BUSY holds data back") {
  ScriptedPeer s;
  s.bring_up();
  CHECK(s.say(Type::ifcm, grant).empty());
  s.say(Type::enter_busy);
  s.circuit.send({0xC1});
  CHECK(s.wait().empty());
  CHECK(s.say(Type::exit_busy) == Types{Type::infoframe});
  CHECK(s.last.flow == acknowledge);
}

TEST_CASE("a connected circuit answers a null XID with the one that its partner gave") {
  ScriptedPeer s;
  s.start_circuit();
  s.say(Type::reach_ack);
  s.say(Type::xidframe, 0, from_hex("020001700017"));
  s.say(Type::contact);
  Bytes answer;
  s.circuit.exchange_xid({}, [&answer](ByteView xid) { answer = to_bytes(xid); });
  CHECK(s.wait().empty());
  CHECK(answer == from_hex("020001700017"));
}

TEST_CASE("a call explores, starts a circuit, asks for XID and makes contact") {
  ScriptedPeer s({here, lower});
  s.circuit.connect();
  REQUIRE(s.wait() == Types{Type::canureach});
  CHECK(s.last.explorer);
  CHECK(s.wait(Circuit::start_limit).empty());
  CHECK(s.notices.has("call failed: no peer can reach the partner"));

  s.circuit.connect();
  s.wait();
  REQUIRE(s.say(s.last.reply(Type::icanreach)) == Types{Type::canureach});
  CHECK_FALSE(s.last.explorer);
  CHECK(s.last.to.same_station(s.ours));
  CHECK(s.say(Type::icanreach) == Types{Type::reach_ack, Type::xidframe});
  CHECK(s.last.to.correlator == 0x22);
  CHECK(s.say(Type::xidframe, 0, from_hex("020001700017")) == Types{Type::contact});
  // Two contacts may cross.
  const bool crossed = GENERATE(false, true);
  CHECK(s.say(crossed ? Type::contact : Type::contacted) ==
        (crossed ? Types{Type::contacted} : Types{}));
  CHECK(s.user.ups == 1);
  s.circuit.disconnect();
  CHECK(s.wait() == Types{Type::halt_dl});
  CHECK(s.say(Type::dl_halted).empty());
  CHECK(s.user.downs == 1);
}

TEST_CASE("a station is reached only by its own address, and by its configured partner") {
  ScriptedPeer s({.mac = here, .remote_mac = lower, .call = false});
  const auto explore = [&s](const End& from, const End& to) {
    return s.say({.type = Type::canureach, .from = from, .to = to, .explorer = true});
  };
  CHECK(explore({lower, 4}, {here, 0}) == Types{Type::icanreach});
  CHECK(s.last.explorer);
  CHECK(explore({lower, 4}, {higher, 0}).empty());
  CHECK(explore({lower, 4}, {here, 8}).empty());
  CHECK(explore({higher, 4}, {here, 0}).empty());

  s.start_circuit();
  s.say(Type::reach_ack);
  CHECK(s.say(Type::xidframe) == Types{Type::xidframe});
  CHECK(s.say(Type::xidframe, 0, from_hex("020001700017")).empty());
  CHECK(s.user.xids == std::vector<Bytes>{{}, from_hex("020001700017")});
  s.circuit.connect();
  CHECK(s.wait() == Types{Type::contact});
}

TEST_CASE("of two circuit starts that cross, that of the higher address goes on") {
  const MacAddress partner = GENERATE(lower, higher);
  ScriptedPeer s({here, partner});
  s.ours.mac = partner;
  s.circuit.connect();
  s.wait();
  s.say(s.last.reply(Type::icanreach));
  CHECK(s.start_circuit() == (partner == higher ? Types{Type::icanreach} : Types{}));
}

TEST_CASE("nothing is sent beyond what the peer's window operators grant") {
  ScriptedPeer s;
  s.bring_up();
  for (int i = 0; i < 100; ++i) s.circuit.send({0xC1});
  CHECK(s.wait().empty());
  const auto released_by = [&s](Byte window_operator) {
    return std::ranges::count(s.say(Type::ifcm, grant | window_operator), Type::infoframe);
  };
  CHECK(released_by(0) == 3);  // Repeat
  CHECK(released_by(1) == 4);  // Increment
  CHECK(released_by(4) == 2);  // Halve
  CHECK(released_by(2) == 1);  // Decrement
  CHECK(s.last.flow == acknowledge);
  CHECK(s.say(Type::ifcm, grant | 3) == Types{Type::ifcm});  // Reset
  CHECK(s.last.flow == acknowledge);
  CHECK(released_by(1) == 1);
  CHECK(s.circuit.backlog() == 89);
}

TEST_CASE("a busy station grants no more, and a peer that sends regardless loses the circuit") {
  ScriptedPeer s;
  s.bring_up();
  s.circuit.set_busy(true);
  for (const Byte data : {1, 2, 3, 4}) CHECK(s.say(Type::infoframe, 0, {data}).empty());
  CHECK(s.user.pius.empty());
  s.circuit.set_busy(false);
  CHECK(s.wait() == Types{Type::ifcm});
  CHECK(s.last.flow == grant);
  CHECK(s.user.pius == std::vector<Bytes>{{1}, {2}, {3}, {4}});

  s.circuit.set_busy(true);
  for (int i = 0; i < 300; ++i) s.say(Type::infoframe, 0, {0xC1});
  CHECK(s.user.downs == 1);
  CHECK(s.notices.has("link down: the peer ignores flow control"));
}

TEST_CASE("a halt, a restart or the loss of the peer ends the link, and it can be made again") {
  ScriptedPeer s;
  s.bring_up();
  CHECK(s.say(Type::test_circuit_req) == Types{Type::test_circuit_rsp});
  CHECK(s.say(Type::restart_dl) == Types{Type::dl_restarted});
  CHECK(s.user.downs == 1);
  CHECK(s.say(Type::contact) == Types{Type::contacted});
  CHECK(s.say(Type::halt_dl) == Types{Type::dl_halted});
  CHECK(s.user.downs == 2);
  CHECK(s.say(Type::contact) == Types{Type::halt_dl_noack});

  s.bring_up();
  CHECK(s.say(Type::halt_dl_noack, 0, from_hex("0005 00000000")).empty());
  CHECK(s.notices.has("link down: the peer's operator ended the circuit"));
  CHECK(s.user.downs == 3);
  s.bring_up();
  s.peer.close("gone");
  CHECK(s.user.downs == 4);
  CHECK(s.start_circuit().empty());
  s.exchange_capabilities();
  s.bring_up();
  CHECK(s.user.ups == 5);
}

TEST_CASE("a malformed message is counted and dropped, and a stream that is not DLSw is ended") {
  ScriptedPeer s;
  s.bring_up();
  CHECK_FALSE(s.peer.receive(s.inbound, from_hex("3110 0000 00000001 00000001 0000 0E 00")));
  CHECK(s.say(static_cast<Type>(0x55)).empty());
  CHECK(s.say(Type::keepalive).empty());
  CHECK(s.peer.drops().total() == 2);
  CHECK(s.circuit.up());
  CHECK(s.peer.receive(s.inbound, as_bytes("GET / HTTP/1.0")).has_value());
}

}  // namespace emu3745::sna::dlsw
