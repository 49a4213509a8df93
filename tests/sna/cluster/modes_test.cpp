// The logon modes of MVS 3.8 (ISTINCLM) and of TK4- (BSPLMT01 and BSPLMT02), and screen sizes.
#include <fmt/format.h>

#include "tests/sna/cluster/rig.hpp"

namespace emu3745::test {
namespace {

std::string bind_of(const std::string& protocols, const std::string& services) {
  return "3101" + protocols + "0000 87F8 0000" + services;
}

std::string display_bind(const std::string& sizes) {
  return bind_of("0303 B190 3080", "02 0000000000" + sizes + "00");
}

struct Mode {
  const char* names;
  const char* protocols;
  const char* services;
  /// The models that take it with BIND-IMAGE, and without.
  std::string_view with_image;
  std::string_view without_image;
  bool printer = false;
  bool typewriter = false;
};

const char* const no_services = "00 0000000000 00000000 0000";

// Entries that differ only in RU sizes, pacing or the bit for queries share a row.
const std::vector<Mode> modes{
    {"INTERACT", "0303 B1A0 3040", no_services, "2345", "2345", false, true},
    {"TSO's line mode", "0303 B190 3040", no_services, "2345", "2345", false, true},
    {"SMAPPL", "0303 A0A0 0081", no_services, "2345", "2345", false, true},
    {"BATCH", "0303 A3A3 7080", no_services, "", ""},
    {"DSIXDMN", "0303 2020 4000", no_services, "", ""},
    {"S3270", "0202 7140 2000", no_services, "", ""},
    {"BSPS3270, DSILGMOD, L3277M2, L3286", "0202 7140 2000", "00 0000000000 00000000 0200", "", ""},
    {"S32785, D4B32782, the other L modes", "0202 7140 2000", "00 0000000000 18501B84 7F00", "",
     ""},
    {"IBM3600", "0404 F1F1 7000", no_services, "", ""},
    {"INTRACT", "0004 B190 6000", no_services, "", ""},
    {"INTRUSER", "0004 3130 6000", no_services, "", ""},
    {"IBMS3650", "0004 B090 4000", no_services, "", ""},
    {"PIPELINE", "0003 3010 0000", no_services, "", ""},
    {"SMSNA100", "0000 0000 0000", no_services, "", ""},
    {"SNASVCMG", "1307 B0B0 D0B1", "06 0000000000 00000000 0300", "", ""},
    {"SCSLRDR", "0303 B190 3080", "04 000000E100 00000000 0000", "", ""},
    {"MHP32782, MHP3278E", "0303 B190 3080", "02 8000000000 18501850 0200", "2345", "2345"},
    {"EMU3790, D63278TS, T3277M2", "0303 B190 3080", "02 0000000000 00000000 0200", "2345", "2345"},
    {"D6327802, S3278M2, S3279M2", "0303 B190 3080", "02 0000000000 18500000 7E00", "2345", "2345"},
    {"T3278M2, T3279M2, T3279M21", "0303 B190 3080", "02 0000000000 18501850 7F00", "2345", "2345"},
    {"D4C32782, S3278M3, T3278M3", "0303 B190 3080", "02 0000000000 18502050 7F00", "34", "3"},
    {"S3278M4, T3278M4", "0303 B190 3080", "02 0000000000 18502B50 7F00", "4", "4"},
    {"S3278M5, T3278M5", "0303 B190 3080", "02 0000000000 18501B84 7F00", "5", "5"},
    {"D4C32785", "0303 B190 3080", "02 0000000000 1B840000 7E00", "5", "5"},
    {"S3278M45", "0303 B190 3080", "02 8000000000 2B501B84 7F00", "", ""},
    {"S3278M35", "0303 B190 3080", "02 8000000000 20501B84 7F00", "", ""},
    {"T3278MX, T3180MX, T3290", "0303 B190 3080", "02 8000000000 00000000 0300", "2345", "2345"},
    {"T3277M1", "0303 B190 3080", "02 8000000000 00000000 0100", "", ""},
    {"D6328902, S3268", "0303 B190 3080", "03 0000000000 18501850 7F00", "", "", true},
    {"S3287, S3287G", "0303 B190 3080", "03 8000000000 18502B50 7F00", "", "", true},
    {"SCS", "0303 B190 3080", "01 000000E100 00000000 0000", "", "", true, true},
    {"S3287LU1", "0303 B190 7080", "01 800001E100 00000000 0000", "", "", true},
    {"TTY", "0303 B190 3040", "01 0000000000 00000000 0000", "", "", true, true},
    {"RLY3767", "0303 B1A0 3040", "01 0000000000 00000000 0000", "", "", true, true},
    {"SWYLTTY", "0303 B1B1 3080", "01 0000000000 00000000 0000", "", "", true, true},
};

TEST_CASE("Each logon mode is taken by just the devices that can serve it") {
  for (const Mode& mode : modes) {
    CAPTURE(mode.names);
    const std::string image = bind_of(mode.protocols, mode.services);
    for (const char model : {'2', '3', '4', '5'}) {
      for (const bool sees_bind : {true, false}) {
        CAPTURE(model, sees_bind);
        ClusterRig rig;
        rig.activate();
        Client& client = rig.client.emplace(rig.pool);
        const std::string type = fmt::format("IBM-3278-{}", model);
        sees_bind ? client.negotiate_extended("00", type) : client.negotiate_plain(type);
        const std::string_view takers = sees_bind ? mode.with_image : mode.without_image;
        CHECK(rig.accepts(image) == (takers.find(model) != std::string_view::npos));
      }
    }
    auto printer = ClusterRig::of({.lu_names = {"PRT"}, .printers = {{"PRT", {}}}});
    printer.activate();
    CHECK(printer.accepts(image) == mode.printer);
    auto typewriter = ClusterRig::of({.lu_names = {"LU"}, .display = {.typewriter = true}});
    typewriter.activate();
    CHECK(typewriter.accepts(image) == mode.typewriter);
  }
}

TEST_CASE("A BIND that nothing could serve is refused even with no terminal") {
  ClusterRig rig;
  rig.activate();
  CHECK(rig.accepts(display_bind("2B501B84 7F")));
  CHECK_FALSE(rig.accepts(display_bind("00000000 7E")));
  CHECK_FALSE(rig.accepts(display_bind("18500C28 7F")));
  CHECK_FALSE(rig.accepts(display_bind("FFFF0000 7E")));
  CHECK_FALSE(rig.accepts(display_bind("18500000 FE")));
  CHECK_FALSE(rig.accepts(usual_bind + "39 03E3E2D6"));
  CHECK_FALSE(rig.accepts(bind_of("0303 B190 3840", no_services)));
}

TEST_CASE("A client that comes after the BIND must have its size") {
  ClusterRig rig;
  rig.activate();
  rig.bind(display_bind("18502050 7F"));
  const auto joins = [&rig](const std::string& type, const std::string& functions) {
    Client client(rig.pool);
    client.send("FFFB28 FFFA28 0207" + ascii(type) + "01" + ascii("LU2") + "FFF0");
    client.send("FFFA28 0307" + functions + "FFF0");
    return client.session.connected();
  };
  CHECK_FALSE(joins("IBM-3278-5", "00"));
  CHECK_FALSE(joins("IBM-3278-4", ""));
  CHECK(rig.sent().empty());
  CHECK(joins("IBM-3278-4", "00"));
}

TEST_CASE("A client that does not see the BIND is given the screen that has its size") {
  ClusterRig rig;
  rig.activate();
  Client& client = rig.client.emplace(rig.pool);
  client.negotiate_plain("IBM-3278-5");
  const auto passed = [&](const std::string& record) {
    client.send();
    CHECK(rig.normal("0380C0" + record) == accepted);
    return client.send();
  };
  SECTION("27 by 132 alone") {
    rig.bind(display_bind("1B840000 7E"));
    CHECK(client.send() == from_hex("7EC3 FFEF"));
    CHECK(passed("F5C3") == from_hex("7EC3 FFEF"));
    CHECK(passed("F3 0004 0300 0000 4000F5C3") ==
          from_hex("F3 0004 0380 0000 40007EC3 FFEF F1C3 FFEF"));
    CHECK(client.send("6D FFEF") == from_hex("7E40 FFEF"));
  }
  SECTION("24 by 80 alone, which is then all that its query reply tells of") {
    rig.bind(display_bind("18501850 02"));
    CHECK(passed("7EC3") == from_hex("F5C3 FFEF"));
    client.send("88 0011 81A6 0000 0B0100 00500018 0084001B FFEF");
    CHECK(rig.sent() == pius({"2C00 0102 0001 0390A0 88 0011 81A6 0000 0B0100 00500018 00500018"}));
  }
  SECTION("its own") {
    rig.bind(display_bind("00000000 03"));
    CHECK(passed("7EC3") == from_hex("7EC3 FFEF"));
    CHECK(passed("F5C3") == from_hex("F5C3 FFEF"));
  }
}

TEST_CASE("SysReq does not give a terminal an abandoned session that it cannot show") {
  ClusterRig rig;
  rig.activate();
  rig.client.emplace(rig.pool).negotiate_plain("IBM-3278-4");
  rig.bind(display_bind("18502B50 7F"));
  CHECK(holds(rig.client.emplace(rig.pool).negotiate_plain("IBM-3278-5@LU2"), to_ebcdic("LU2")));
  rig.sent();
  CHECK(holds(rig.client->send("FFF4"), to_ebcdic("LU2")));
  CHECK(rig.normal("0380A0 7EC3C1") == refusal("0831", "7EC3C1"));
}

TEST_CASE("The displays of Hercules' console port are all taken") {
  ClusterRig rig;
  for (const char* family : {"3270", "3277", "3178", "3278", "3179", "3180", "3279"}) {
    for (const char* model : {"", "-1", "-2", "-5-E"}) {
      Client client(rig.pool);
      client.negotiate_plain(fmt::format("IBM-{}{}", family, model));
      CHECK(client.session.connected());
    }
  }
  for (const char* other : {"IBM-3151", "IBM-5251-11", "IBM-3287-1"}) {
    Client client(rig.pool);
    client.negotiate_plain(other);
    CHECK_FALSE(client.session.connected());
  }
}

}  // namespace
}  // namespace emu3745::test
