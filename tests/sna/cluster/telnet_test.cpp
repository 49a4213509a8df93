// The negotiations of RFC 1576 and RFC 2355, and the choice of an LU.
#include <random>

#include "tests/sna/cluster/rig.hpp"

namespace emu3745::test {
namespace {

TEST_CASE("A TN3270E client negotiates a type, a name and functions") {
  ClusterRig rig;
  Client client(rig.pool);
  CHECK(client.send() == from_hex("FFFD28"));
  CHECK(client.send("FFFB28") == from_hex("FFFA28 0802 FFF0"));
  CHECK(client.send("FFFA28 0207" + ascii("IBM-3278-5-E") + "01" + ascii("lu3") + "FFF0") ==
        from_hex("FFFA28 0204" + ascii("IBM-3278-5-E") + "01" + ascii("LU3") + "FFF0"));
  CHECK(client.send("FFFA28 0307 0001020304 05 FFF0") == from_hex("FFFA28 0307 000204 FFF0"));
  CHECK_FALSE(client.session.connected());
  client.send("FFFA28 0304 000204 FFF0");
  CHECK(client.session.connected());
}

TEST_CASE("A TN3270E client is told why it is refused, and may try again") {
  ClusterRig rig;
  Client first(rig.pool);
  first.negotiate_plain();
  Client client(rig.pool);
  client.send("FFFB28");
  const auto reason = [&client](const std::string& request) {
    const Bytes answer = client.send("FFFA28 0207" + request + "FFF0");
    REQUIRE(holds(answer, from_hex("FFFA28 0206 05")));
    return answer.at(6);
  };
  const std::string display = ascii("IBM-3278-2");
  CHECK(reason(display + "01" + ascii("LU2")) == 1);
  CHECK(reason(display + "01" + ascii("NOSUCH")) == 3);
  CHECK(reason(ascii("IBM-3287-1")) == 4);
  CHECK(reason(ascii("IBM-3287-1") + "00" + ascii("LU2")) == 7);
  CHECK(holds(client.send("FFFA28 0207" + display + "01" + ascii("PU") + "FFF0"),
              from_hex(ascii("LU3"))));
}

TEST_CASE("A TN3270E client sees the BIND after SDT, and the UNBIND") {
  ClusterRig rig;
  rig.activate();
  Client& client = rig.client.emplace(rig.pool);
  client.negotiate_extended("0004");
  rig.control(usual_bind);
  CHECK(client.send().empty());
  rig.control("A0");
  CHECK(holds(client.send("FFF4"), from_hex("0300000000" + usual_bind + "FFEF")));
  CHECK(rig.sent() == pius({"2D00 0102 0001 4B8000 C900010000"}));
  client.send("FFF5");
  CHECK(rig.normal("038080 F5C3") == refusal("082D", "F5C3"));
  rig.control("3202");
  CHECK(holds(client.send(), from_hex("0400000000 02 FFEF")));
}

TEST_CASE("A client with BIND-IMAGE but no SYSREQ can leave the SSCP's screen") {
  ClusterRig rig;
  rig.activate();
  Client& client = rig.client.emplace(rig.pool);
  client.negotiate_extended("00");
  rig.bind();
  client.send("FFF5");
  CHECK(rig.normal("0380C0 F5C3") == accepted);
  client.send("0000000000 016C6102 FFEF");
  CHECK(rig.normal("0380C0 F5C3") == refusal("082D", "F5C3"));
  client.send(GENERATE("0000000000 016C6102 FFEF", "0700000000 016C6102 FFEF", "0700000000 FFEF"));
  CHECK(rig.sent() == pius({"2C00 0102 0001 4B8000 04 082B0000"}));
  CHECK(rig.normal("0380C0 F5C3") == accepted);
}

TEST_CASE("A client's request for a response is answered") {
  ClusterRig rig;
  rig.activate();
  Client& client = rig.client.emplace(rig.pool);
  client.negotiate_extended("0002");
  // Before the BIND a record has nowhere to go.
  CHECK(client.send("0000010005 7D4040 FFEF") == from_hex("0200010005 00 FFEF"));
  CHECK(client.send("0000000006 7D4040 FFEF").empty());
  rig.bind();
  client.send();
  CHECK(client.send("00000200FFFF 7D4040 FFEF") == from_hex("02000000FFFF 00 FFEF"));
  CHECK(client.send("0000010100 7D4040 FFEF").empty());
}

TEST_CASE("NVT data is a command for the SSCP, and in a session costs the screen") {
  ClusterRig rig;
  rig.activate();
  Client& client = rig.client.emplace(rig.pool);
  client.negotiate_extended("");
  CHECK(holds(client.send("0500000000" + ascii("tso\r\n") + "FFEF"), to_ebcdic("LU LU2")));
  CHECK(rig.sent() == pius({"2C00 0002 0001 038000" + ebcdic("tso")}));
  rig.bind();
  client.send();
  CHECK(client.send("0500000000 41 FFEF") == from_hex("0000000000 F5C3 FFEF"));
  CHECK(rig.sent() == pius({"2C00 0102 0001 4B8000 04 082B0000"}));
  CHECK(client.session.malformed().total() == 0);
}

TEST_CASE("SysReq inside a message takes effect after it") {
  ClusterRig rig;
  rig.activate();
  Client& client = rig.client.emplace(rig.pool);
  client.negotiate_extended("0004");
  rig.bind();
  client.send("0000000000 7D FFF5 4040 FFEF");
  CHECK(rig.sent() == pius({"2C00 0102 0001 0390A0 7D4040"}));
  CHECK(rig.normal("038000 F5C3") == refusal("082D", "F5C3"));
}

TEST_CASE("A client may begin TN3270E with DO, and end it with DON'T") {
  ClusterRig rig;
  Client client(rig.pool);
  client.send();
  const bool says_do = GENERATE(true, false);
  if (says_do) CHECK(client.send("FFFD28") == from_hex("FFFB28"));
  CHECK(client.send("FFFB28") == from_hex("FFFA28 0802 FFF0"));
  client.send("FFFA28 0207" + ascii("IBM-3278-2") + "FFF0");
  CHECK(client.send("FFFE28") == from_hex(says_do ? "FFFC28 FFFE28 FFFD18" : "FFFE28 FFFD18"));
  CHECK(client.session.lu() == nullptr);
  client.negotiate_plain();
  CHECK(client.session.connected());
}

TEST_CASE("A device name has 8 bytes at most, and both names select the LU") {
  auto rig = ClusterRig::of({.lu_names = {"BRANCH01L02", "BRAVO01L02", "BRANCH01L03", "BRA01L03"}});
  const auto device = [&rig](const std::string& name) {
    Client client(rig.pool);
    client.send("FFFB28");
    const Bytes answer =
        client.send("FFFA28 0207" + ascii("IBM-3278-2") + "01" + ascii(name) + "FFF0");
    REQUIRE(client.session.lu() != nullptr);
    return std::pair(client.session.lu()->name(),
                     std::string(answer.begin() + 16, answer.end() - 2));
  };
  CHECK(device("branch01l02").second == "BRA01L02");
  for (const sna::DisplayLu& lu : rig.unit.lus) {
    const std::string given = device(lu.name()).second;
    CHECK(given.size() <= 8);
    CHECK(device(given).first == lu.name());
  }
}

TEST_CASE("A TN3270 client negotiates a type, end of record and binary") {
  ClusterRig rig;
  Client client(rig.pool);
  CHECK(client.send("FFFC28") == from_hex("FFFD28 FFFD18"));
  CHECK(client.send("FFFB18") == from_hex("FFFA18 01 FFF0"));
  CHECK(client.send("FFFA18 00" + ascii("XTERM") + "FFF0") == from_hex("FFFA18 01 FFF0"));
  CHECK(client.send("FFFA18 00" + ascii("IBM-3279-4-E@LU4") + "FFF0") ==
        from_hex("FFFD19 FFFB19 FFFD00 FFFB00"));
  CHECK(client.send("FFFB19 FFFD19 FFFB00 FFFD01 FFFB1F") == from_hex("FFFC01 FFFE1F"));
  CHECK_FALSE(client.session.connected());
  client.send("FFFD00");
  REQUIRE(client.session.connected());
  CHECK(client.session.lu()->name() == "LU4");
}

TEST_CASE("A client that cannot be a 3270 is told so, and keeps no LU") {
  ClusterRig rig;
  Client client(rig.pool);
  const Bytes answer =
      client.send(GENERATE(std::string("FFFC28 FFFC18"),
                           "FFFC28 FFFB18 FFFA1800" + ascii("IBM-3278-2") + "FFF0 FFFC00"));
  CHECK(holds(answer, from_hex(ascii("not a 3270 emulator"))));
  CHECK(client.session.lu() == nullptr);
  CHECK_FALSE(client.session.failure().empty());
}

TEST_CASE("The first free LU is one that is active and that nobody has left in a session") {
  ClusterRig rig;
  rig.log_on();
  rig.host("2D00 0400 0001 6B8000 0D0101");
  rig.client.reset();
  std::list<Client> clients;
  for (const char* name : {"LU4", "LU2", "LU3"}) {
    clients.emplace_back(rig.pool).negotiate_plain();
    CHECK(clients.back().session.lu()->name() == name);
  }
  CHECK(holds(clients.emplace_back(rig.pool).negotiate_plain(),
              from_hex(ascii("every LU is in use"))));
}

TEST_CASE("A client that leaves at any point of the negotiation frees its LU") {
  ClusterRig rig;
  const std::string whole = to_hex(
      from_hex("FFFB28 FFFA28 0207" + ascii("IBM-3278-2") + "FFF0 FFFA28 0307 00 FFF0 FFFC28"));
  for (std::size_t digits = 0; digits <= whole.size(); digits += 2) {
    Client(rig.pool).send(whole.substr(0, digits));
  }
  rig.client.emplace(rig.pool).negotiate_plain();
  CHECK(rig.client->session.lu()->name() == "LU2");
}

TEST_CASE("Malformed telnet sequences are counted and dropped") {
  ClusterRig rig;
  Client& client = rig.log_on();
  std::vector<std::uint64_t> reported;
  client.session.malformed().report = [&](std::uint64_t total) { reported.push_back(total); };
  for (int round = 0; round < 2; ++round) {
    client.send("FF01 FFF0 FFFAFFF0 FFFA18 00 FFF1 FFEF");
    client.send("FFFA18" + std::string(2000, '4') + "FFF0");
    client.send(std::string(4 * sna::telnet::Tn3270Session::longest_record, '7') + "FFEF");
  }
  CHECK(client.session.malformed().total() == 14);
  CHECK(reported == std::vector<std::uint64_t>{1, 10});
  client.send("7D4040 FFFF FFEF");
  CHECK(rig.sent() == pius({"2C00 0102 0001 0390A0 7D4040 FF"}));
}

TEST_CASE("An LU works after noise from both sides") {
  std::minstd_rand random(GENERATE(range(1, 11)));
  const auto pick = [&random](const std::vector<std::string>& choices) {
    return choices[random() % choices.size()];
  };
  const auto noise = [&random] {
    Bytes bytes(random() % 4);
    for (Byte& byte : bytes) byte = low_byte(random());
    return to_hex(bytes);
  };
  ClusterRig rig;
  rig.log_on();
  for (int i = 0; i < 1000; ++i) {
    if (random() % 30 == 0) rig.client.emplace(rig.pool).negotiate_extended(pick({"", "000204"}));
    rig.client->send(
        pick({"FFEF", "FFF3", "FFF5", "00000000007D", "0200010003", "0700000000", noise()}));
    rig.host(pick({"2C00 0201 0001", "2D00 0201 0001", "2C00 0200 0001", "2800 0201 0001"}) +
             pick({"0380A0 F5", "039020 F3", "029080", "018040 F1", "6B8000 A0", "6B8000 A1",
                   "6B8000 32", "6B8000" + usual_bind, "4B8000 C9", "879000", noise()}) +
             noise());
  }
  rig.client.reset();
  rig.unit.pu.on_link_down();
  rig.sent();
  Client& client = rig.log_on();
  CHECK(rig.normal("0380A0 F5C3") == accepted);
  CHECK(client.send() == from_hex("F5C3 FFEF"));
}

}  // namespace
}  // namespace emu3745::test
