// Line mode, on a display and on the 3767. What TSO sends and needs is from IKTTOMRT and IKTTIMRT.
#include <fmt/format.h>

#include "sna/station/echo.hpp"
#include "sna/telnet/typewriter.hpp"
#include "tests/sna/cluster/rig.hpp"

namespace emu3745::test {
namespace {

const std::string solicitor_bind = "3101 0303 B1A0 3040 0000 0000 0000 00 0000000000 00000000 0000";

TEST_CASE("TSO's text is kept for a display, which answers with a line") {
  ClusterRig rig;
  rig.activate();
  rig.bind(line_mode_bind);
  CHECK(rig.normal("038080 15" + ebcdic("ENTER USERID -") + "15") == accepted);
  Client& client = rig.client.emplace(rig.pool);
  CHECK(holds(client.negotiate_plain(), to_ebcdic("ENTER USERID -")));
  CHECK(holds(client.send("7D5B61 115B61" + ebcdic("herc01") + "FFEF"), to_ebcdic("herc01")));
  CHECK(rig.sent() == pius({"2C00 0102 0001 039000" + ebcdic("herc01") + "15"}));

  // Text may begin like a 3270 command. After X'24' the input is not shown.
  CHECK(rig.normal("038000" + ebcdic("1 PASSWORD") + "24") == accepted);
  CHECK(holds(client.send(), from_hex("115B60 1D4D")));
  CHECK_FALSE(holds(client.send("7D5B61 115B61" + ebcdic("cul8tr") + "FFEF"), to_ebcdic("cul8tr")));
  CHECK(rig.sent() == pius({"2C00 0102 0002 039000" + ebcdic("cul8tr") + "15"}));
}

TEST_CASE("The network solicitor is served with LU type 0, in either of its manners") {
  ClusterRig rig;
  Client& client = rig.log_on(solicitor_bind);
  SECTION("text, with no bracket") {
    CHECK(rig.normal("039020 25" + ebcdic("Enter command> ")).empty());
    CHECK(holds(client.send(), to_ebcdic("Enter command> ")));
    client.send("7D5B61 115B61 C1 FFEF");
    CHECK(rig.sent() == pius({"2C00 0102 0001 038000 C115"}));
  }
  SECTION("a query, and then screens") {
    CHECK(rig.normal("0390A0 F3000501FF02").empty());
    CHECK(client.send("88 0004 8180 FFEF") == from_hex("F3000501FFFF02 FFEF"));
    CHECK(rig.sent() == pius({"2C00 0102 0001 038000 88 0004 8180"}));
    CHECK(rig.normal("039020 F5C3C1").empty());
    CHECK(client.send() == from_hex("F5C3C1 FFEF"));
  }
}

TEST_CASE("Text beyond the screen waits for Enter, and so does the host") {
  ClusterRig rig;
  Client& client = rig.log_on(line_mode_bind);
  std::string lines;
  for (int i = 1; i <= 50; ++i) lines += ebcdic(fmt::format("LINE {:02}", i)) + "15";
  CHECK(rig.normal("038080" + lines).empty());
  const auto shows = [](const Bytes& screen, int first, int last) {
    const auto has = [&](int i) { return holds(screen, to_ebcdic(fmt::format("LINE {:02}", i))); };
    return has(first) && has(last) && !has(first - 1) && !has(last + 1);
  };
  CHECK(shows(client.send(), 1, 22));
  CHECK(shows(client.send("7D5B61 115B61 FFEF"), 23, 44));
  CHECK(rig.sent().empty());
  const bool attention = GENERATE(false, true);
  CHECK(shows(client.send(attention ? "6C FFEF" : "7D5B61 115B61 FFEF"), 29, 50));
  Pius expected = accepted;
  if (attention) expected.insert(expected.begin(), from_hex("2D00 0102 0001 4B8000 C900010000"));
  CHECK(rig.sent() == expected);
}

TEST_CASE("A line that is typed while text waits skips none of it") {
  ClusterRig rig;
  Client& client = rig.log_on(line_mode_bind);
  std::string lines;
  for (int i = 1; i <= 50; ++i) lines += ebcdic(fmt::format("LINE {:02}", i)) + "15";
  rig.normal("039080" + lines);
  client.send();
  CHECK(holds(client.send("7D5B61 115B61 C1 FFEF"), to_ebcdic("LINE 23")));
  client.send("7D5B61 115B61 FFEF");
  CHECK(rig.sent() == pius({"2C00 0102 0001 039000 C115"}));
}

TEST_CASE("Line mode refuses text only with a sense that TSO recovers from") {
  ClusterRig rig({.logoff = ""});
  Client& client = rig.log_on(line_mode_bind);
  CHECK(rig.normal("038080 C1") == accepted);
  client.send("FFF4");
  CHECK(rig.normal("038000" + ebcdic("MEANWHILE")) == accepted);
  CHECK(holds(client.send("FFF4"), to_ebcdic("AMEANWHILE")));
  rig.client.reset();
  CHECK(rig.sent().empty());
  int chains = 0;
  while (chains < 100 && rig.normal("038000" + std::string(2000, 'C')) == accepted) ++chains;
  CHECK(rig.normal("038000" + std::string(2000, 'C')) == refusal("0802", "CCCCCC"));
  rig.client.emplace(rig.pool).negotiate_plain();
  CHECK(rig.sent() == pius({"2C00 0102 0001 4B8000 04 00010000"}));
}

// --- The 3767. The LSID's two bits are those of SYS1.MAC3705(XTH). ---

struct TypewriterRig {
  /// Returns what has been printed since the last call.
  std::string type(const std::string& keys = "") {
    session.value().receive(as_bytes(keys));
    return std::exchange(paper, {});
  }
  void connect() {
    session.emplace(rig.pool, [this](ByteView bytes) { paper += as_text(bytes); });
  }
  void log_on() {
    connect();
    rig.host("3D40 6B8000 0D0101");
    REQUIRE(rig.host("3DC0 6B8000" + line_mode_bind) == pius({"3DC0 EB8000 31"}));
    REQUIRE(rig.host("3DC0 6B8000 A0") == pius({"3DC0 EB8000 A0"}));
    REQUIRE(rig.host("3CC0 038080 15") == pius({"3CC0 838000"}));
    type();
  }

  ClusterRig rig = ClusterRig::of({.lu_names = {"TTY"},
                                   .pu = {.longest_piu = 261, .type = 1, .any_local_address = true},
                                   .display = {.typewriter = true}});
  std::string paper;
  std::optional<sna::telnet::TypewriterSession> session;
};

TEST_CASE_METHOD(TypewriterRig, "A 3767 speaks FID3, at the local address that is activated") {
  if (GENERATE(true, false)) {
    CHECK(to_hex(rig.host("3D00 6B8000 110101050000000001").at(0)).starts_with("3D00EB800011"));
  }
  CHECK(rig.host("2D00 0200 0001 6B8000 0D0101").empty());
  CHECK(rig.unit.pu.malformed().total() == 1);
  CHECK(to_hex(rig.host("3D45 6B8000 0D0101").at(0)).starts_with("3D45EB80000D"));
  CHECK(rig.host("3D46 6B8000 0D0101") == pius({"3D46 EF9000 80040000 0D0101"}));
  connect();
  CHECK(type("logon applid(tso)\r\n") == "emu3745 3767, LU TTY\r\n");
  CHECK(rig.sent() == pius({"3C45 038000" + ebcdic("logon applid(tso)")}));
  CHECK(rig.host("3C45 038000" + ebcdic("SESSION NOT BOUND")) == pius({"3C45 838000"}));
  CHECK(type() == "SESSION NOT BOUND\r\n");

  std::string refused;
  const sna::telnet::TypewriterSession second(rig.pool, [&](ByteView b) { refused += as_text(b); });
  CHECK(refused == "emu3745: every terminal is in use\r\n");
}

TEST_CASE_METHOD(TypewriterRig, "Pasted lines all reach the host, edited and in RUs of 256") {
  log_on();
  type("one\r\ntwx\bo\r" + std::string(1, '\0') + "junk\x15\xC2\xAC\n" + std::string(300, 'A') +
       "\n");
  CHECK(rig.sent() ==
        pius({"3CC0 039000" + ebcdic("one") + "15", "3CC0 039000" + ebcdic("two") + "15",
              "3CC0 039000 5F15", "3CC0 029000" + ebcdic(std::string(256, 'A')),
              "3CC0 019000" + ebcdic(std::string(44, 'A')) + "15"}));
  CHECK_THAT(type(std::string(5000, 'A') + "\n"), contains("too long"));
  CHECK(rig.sent().empty());
  CHECK_THAT(type(std::string(2000, '\n')), contains("was not sent"));
}

TEST_CASE_METHOD(TypewriterRig, "The operator's first key wins the contention") {
  log_on();
  type("li");
  CHECK(rig.host("3CC0 038000 C1C2") == pius({"3CC0 879000 081B0000 C1C2"}));
  SECTION("until the line is sent") {
    type("st\r\n");
    CHECK(rig.sent() == pius({"3CC0 039000" + ebcdic("list") + "15"}));
  }
  SECTION("or is erased") {
    type("\b\b");
    CHECK(rig.sent() == pius({"3CC0 4B8000 04 00010000"}));
  }
  SECTION("or the host breaks in") {
    CHECK(rig.host("3DC0 4B8000 C900010000") ==
          pius({"3DC0 CB8000 C9", "3CC0 039020" + ebcdic("li")}));
    CHECK(type("x") == "\r\n");
  }
  CHECK(rig.host("3CC0 038000 C1C2") == pius({"3CC0 838000"}));
  CHECK(type() == "AB");
}

TEST_CASE_METHOD(TypewriterRig, "A line waits for the end of the host's chain") {
  log_on();
  rig.host("3CC0 029000 C1");
  type("x\n");
  CHECK(rig.sent().empty());
  CHECK(rig.host("3CC0 018000 C2") == pius({"3CC0 838000", "3CC0 039000 A715"}));
}

TEST_CASE_METHOD(TypewriterRig, "A 3767 has Attn and SysReq, and logs off when its client leaves") {
  log_on();
  type(GENERATE("\xFF\xF4", "\xFF\xF3", "junk\x03\r\n"));
  CHECK(rig.sent() == pius({"3DC0 4B8000 C900010000"}));
  CHECK_THAT(type("\x01\r\nlogoff\r\n"), contains("LU TTY"));
  CHECK(rig.sent() == pius({"3C40 038000" + ebcdic("logoff")}));
  session.reset();
  CHECK(rig.sent() == pius({"3C40 038000" + ebcdic("LOGOFF HOLD(YES)")}));
  connect();
  CHECK(rig.host("3CC0 038000 C1C2") == pius({"3CC0 879000 08020000 C1C2"}));
  CHECK_THAT(type(), !contains("AB"));
}

TEST_CASE_METHOD(TypewriterRig, "A password is not echoed, and the host controls nothing else") {
  log_on();
  rig.host("3CC0 038000 D7 24");
  CHECK(type("\xFF\xFD\x01secret\r\n") == "\xFF\xFB\x01P\r\n");
  rig.sent();
  rig.host("3CC0 038000 14");
  CHECK(type() == "\xFF\xFC\x01");

  // Every code, plain and as transparent data, in the session and from the SSCP.
  std::string printed;
  for (const std::string header : {"3CC0 038000", "3C40 038000"}) {
    for (int code = 0; code <= 0xFF; ++code) {
      if (code == 0x24) continue;
      rig.host(fmt::format("{0} 3501{1:02X} {1:02X} 000000", header, code));
    }
    printed += type("\x01");
  }
  CHECK_THAT(printed, contains("ZZ"));
  std::erase_if(printed, [](char letter) {
    return (letter >= ' ' && letter <= '~') ||
           std::string_view("\r\n\b\a\0", 5).find(letter) != std::string_view::npos;
  });
  CHECK(printed.empty());
}

TEST_CASE("An echo station of type 1 says so in XID, and segments its FID3 PIUs") {
  sna::EchoStation station({.node_id = 0x01700018, .longest_piu = 17, .type = 1});
  sna::sdlc::Secondary link({}, station.pu);
  station.pu.connect(link);
  CHECK(link.receive(from_hex("C1BF")) == pius({"C1BF 0100 01700018"}));
  link.receive(from_hex("C193"));
  CHECK(link.receive(from_hex("C110 3D40 6B8000 0D0101")).at(0) ==
        from_hex("C130 3D40 EB8000 0D0101"));
  link.receive(from_hex("C122 3840 039000 0102030405060708090A0B0C"));
  CHECK(link.receive(from_hex("C134 3440 0D0E")) ==
        pius({"C162 3840 039000 0102030405060708090A0B0C", "C174 3440 0D0E"}));
}

}  // namespace
}  // namespace emu3745::test
