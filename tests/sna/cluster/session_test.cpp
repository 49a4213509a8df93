// Session control, the SSCP-LU session, and terminals that come and go.
#include "core/ebcdic.hpp"
#include "tests/sna/cluster/rig.hpp"

namespace emu3745::test {
namespace {

const Pius logoff_command = pius({"2C00 0002 0001 038000" + ebcdic("LOGOFF HOLD(YES)")});

TEST_CASE("A request out of its order gets the sense that names what is missing") {
  ClusterRig rig;
  const std::string actlu = "2D00 0200 0001 6B8000 0D0101";
  const std::string bind = "2D00 0201 0001 6B8000" + usual_bind;
  CHECK(rig.host(actlu) == pius({"2D00 0002 0001 EF9000 80080000 0D0101"}));
  rig.host("2D00 0000 0001 6B8000 110101050000000001");
  CHECK(rig.host("2D00 0500 0001 6B8000 0D0101") ==
        pius({"2D00 0005 0001 EF9000 80040000 0D0101"}));
  CHECK(rig.host(bind) == pius({"2D00 0102 0001 EF9000 80090000 310103"}));
  CHECK(rig.host(actlu) == pius({"2D00 0002 0001 EB8000 0D0101 0085000000 0C06030001000000"}));
  CHECK(rig.normal("038080 F5C3") == refusal("8005", "F5C3"));
  rig.control(usual_bind);
  CHECK(rig.normal("038080 F5C3") == refusal("2005", "F5C3"));
  CHECK(rig.host(bind) == pius({"2D00 0102 0001 EF9000 08150000 310103"}));
  CHECK(rig.host("2D00 0207 0001 6B8000" + usual_bind) ==
        pius({"2D00 0702 0001 EF9000 08050000 310103"}));
  rig.control("A0");
  CHECK(rig.host("2D00 0201 0002 6B8000 A0") == pius({"2D00 0102 0002 EF9000 20070000 A0"}));
  rig.control("0E", "00");
  CHECK(rig.normal("038080 F5C3") == refusal("8009", "F5C3"));
  CHECK(rig.host("2D00 0000 0002 6B8000 1201") == pius({"2D00 0000 0002 EB8000 12"}));
  CHECK(rig.normal("038080 F5C3") == refusal("8008", "F5C3"));
}

TEST_CASE("A BIND must be for a display that the terminal can be") {
  ClusterRig rig;
  rig.activate();
  rig.client.emplace(rig.pool).negotiate_plain("IBM-3278-3");
  const auto refused = [&rig](const std::string& image) {
    return rig.host("2D00 0201 0001 6B8000" + image) ==
           pius({"2D00 0102 0001 EF9000 08210000" + image.substr(0, 7)});
  };
  CHECK(refused("3101 0303 B190 3080 0000 87F8 0000 01 0000000000 00000000 0000"));
  CHECK(refused("3101 0202 7140 2000 0000 0000 0000 00 0000000000 00000000 0000"));
  CHECK(refused("3101 0303 B190 3080 0000 87F8 0000 02 0000000000 18502B50 7F00"));
  rig.control("3101 0303 B190 3080 0000 87F8 0000 02 0000000000 18502050 7F00");
  rig.control("3201");
  rig.control("3101 0303 B190 3080 0000 87F8 0000 00 0000000000 00000000 0000");
}

TEST_CASE("BIND, CLEAR, UNBIND, BIND starts afresh, wherever the first session was") {
  ClusterRig rig;
  Client& client = rig.log_on();
  rig.normal("0380A0 F5C3");
  client.send("7D4040 FFEF");
  rig.sent();
  rig.normal("029000 F1C3");
  rig.control("A1");
  rig.control(GENERATE("3201", "3202"));
  rig.control(usual_bind);
  rig.control("A1");
  rig.control("3201");
  rig.bind();
  client.send();
  CHECK(rig.normal("0380A0 F5C3C1") == accepted);
  CHECK(client.send("7D4040C2 FFEF") == from_hex("F5C3C1 FFEF"));
  CHECK(rig.sent() == pius({"2C00 0102 0001 039020 7D4040C2"}));
}

TEST_CASE("CLEAR and SDT reset the numbers and the bracket, and unlock the keyboard") {
  ClusterRig rig;
  Client& client = rig.log_on();
  for (int round = 0; round < 2; ++round) {
    client.send("7D4040 FFEF");
    CHECK(rig.sent() == pius({"2C00 0102 0001 0390A0 7D4040"}));
    rig.control("A1");
    rig.control("A0");
    CHECK(client.send() == from_hex("F1C3 FFEF"));
  }
}

TEST_CASE("The SSCP-LU session carries commands and messages") {
  ClusterRig rig;
  rig.activate();
  CHECK(rig.host("2C00 0200 0001 038000 C8C9") == pius({"2C00 0002 0001 838000"}));
  Client client(rig.pool);
  CHECK(holds(client.negotiate_extended("00"), from_hex("0700000000 C8C9 15 FFEF")));
  client.send("0700000000 E3E2D6 FFEF");
  CHECK(rig.sent() == pius({"2C00 0002 0001 038000 E3E2D6"}));
  rig.host("2C00 0200 0001 838000");
  CHECK(client.send() == from_hex("0700000000 15 FFEF"));
  rig.host("2C00 0200 0002 038000 F5C3 1140C1 1D60 D6D2");
  CHECK(client.send() == from_hex("0700000000 D6D2 15 FFEF"));
}

TEST_CASE("With USS3270 a command is a test request, from Enter or from SysReq") {
  ClusterRig rig({.uss3270 = true});
  rig.activate();
  Client client(rig.pool);
  client.negotiate_plain();
  client.send(GENERATE("7DC1D4 11C1D1 E3E2D6 FFEF", "016C6102 11C1D1 E3E2D6 FFEF"));
  CHECK(rig.sent() == pius({"2C00 0002 0001 038000 016C6102 E3E2D6"}));
}

TEST_CASE("SysReq gives the screen to the SSCP, and then back with LUSTAT") {
  ClusterRig rig;
  Client& client = rig.log_on();
  const std::string key = GENERATE("016C6102 FFEF", "FFF4");
  CHECK(rig.host("2C00 0200 0001 038000 C8C9") == pius({"2C00 0002 0001 879000 082D0000 C8C9"}));
  CHECK(holds(client.send(key), to_ebcdic("LU LU2")));
  CHECK(rig.normal("0380A0 F5C3C1") == refusal("082D", "F5C3C1"));
  CHECK(client.send().empty());
  client.send(key);
  CHECK(rig.sent() == pius({"2C00 0102 0001 4B8000 04 082B0000"}));
  CHECK(rig.normal("038020 F5C3C1") == accepted);
}

TEST_CASE("A terminal that comes late is shown what the host wrote") {
  ClusterRig rig;
  rig.activate();
  rig.bind();
  CHECK(rig.normal("038080 F5C3C1") == accepted);
  CHECK(rig.normal("038000 F5C3C2") == accepted);
  CHECK(rig.normal("038020 F1C3C3") == accepted);
  Client client(rig.pool);
  const Bytes shown = client.negotiate_plain();
  CHECK(holds(shown, from_hex("F5C3C2 FFEF F1C3C3 FFEF")));
  CHECK_FALSE(holds(shown, from_hex("F5C3C1")));
  CHECK(rig.sent().empty());
}

TEST_CASE("What is kept for an absent terminal has a limit") {
  ClusterRig rig;
  rig.activate();
  rig.bind();
  rig.normal("038080 F5C3");
  int writes = 0;
  while (writes < 100 && rig.normal("038000 F1C3C1" + std::string(2000, '4')) == accepted) ++writes;
  CHECK(writes < 100);
  CHECK(rig.normal("038000 F1C3") == refusal("0831", "F1C3"));
  rig.client.emplace(rig.pool).negotiate_plain();
  CHECK(rig.sent() == pius({"2C00 0102 0001 4B8000 04 082B0000"}));
}

TEST_CASE("A terminal that leaves is logged off, and the next one does not see its session") {
  ClusterRig rig;
  rig.log_on();
  rig.client.reset();
  CHECK(rig.sent() == logoff_command);
  CHECK(rig.normal("0380A0 F5C3C1") == refusal("0831", "F5C3C1"));
  Client& next = rig.client.emplace(rig.pool);
  CHECK(holds(next.negotiate_plain(), to_ebcdic("LU LU2")));
  CHECK(rig.normal("0380A0 F5C3C1") == refusal("0831", "F5C3C1"));
  rig.control("3201");
  rig.bind();
  next.send();
  CHECK(rig.normal("0380A0 F5C3C2") == accepted);
  CHECK(next.send() == from_hex("F5C3C2 FFEF"));
}

TEST_CASE("With no logoff command the session waits for the next terminal") {
  ClusterRig rig({.logoff = ""});
  rig.log_on();
  rig.normal("0380A0 F5C3");
  rig.client.reset();
  CHECK(rig.sent() == pius({"2C00 0102 0001 4B8020 04 08310000"}));
  rig.client.emplace(rig.pool).negotiate_plain();
  CHECK(rig.sent() == pius({"2C00 0102 0002 4B8000 04 082B0000"}));
}

TEST_CASE("NOTIFY is sent only if it is asked for") {
  const bool notify = GENERATE(false, true);
  ClusterRig rig({.notify = notify});
  rig.activate();
  if (notify) {
    CHECK(rig.host("2D00 0201 0001 6B8000" + usual_bind) ==
          pius({"2D00 0102 0001 EF9000 08450000 310103"}));
  }
  rig.client.emplace(rig.pool).negotiate_plain();
  CHECK(rig.sent() == (notify ? pius({"2C00 0002 0001 0B8000 810620 0C06030001000000"}) : Pius{}));
  rig.client.reset();
  CHECK(rig.sent() == (notify ? pius({"2C00 0002 0002 0B8000 810620 0C06010001000000"}) : Pius{}));
}

TEST_CASE("A terminal outlasts a failure of the link") {
  ClusterRig rig;
  Client& client = rig.log_on();
  rig.unit.pu.on_link_down();
  CHECK(holds(client.send(), to_ebcdic("not activated")));
  CHECK(holds(client.send("7D4040C1 FFEF"), to_ebcdic("not activated")));
  CHECK(rig.sent().empty());
  rig.activate();
  rig.bind();
  client.send();
  rig.normal("0380A0 F5C3C1");
  CHECK(client.send() == from_hex("F5C3C1 FFEF"));
}

}  // namespace
}  // namespace emu3745::test
