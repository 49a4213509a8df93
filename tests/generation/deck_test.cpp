// Addresses and defaults are those of IBM's generation macros, SYS1.GEN3705.
#include "core/ebcdic.hpp"
#include "tests/generation/decks.hpp"
#include "tests/support/paths.hpp"
#include "toolchain/generation/modules.hpp"
#include "toolchain/volume/load_module.hpp"

namespace emu3745::generation {
namespace {

using test::contains;

std::string addresses(const Network& network) {
  std::string list;
  for (const Resource& each : network.resources) {
    list += each.address ? fmt::format("{}={:04X} ", each.name, *each.address) : each.name + " ";
  }
  return list;
}

std::string not_honoured(const Network& network) {
  std::string list;
  for (const Notice& notice : network.notices) list += notice.moot ? "" : notice.text + "\n";
  return list;
}

TEST_CASE("HJS3705's cards give the resource table that IBM's generation made of them") {
  const auto path = test::ncp_volume();
  if (!path) return;
  const toolchain::Volume volume(*path);
  const toolchain::DataSet& samples = volume.data_set("SYS1.NCPSAMP");
  Bytes cards;
  for (const Bytes& block :
       volume.read_blocks(samples, toolchain::find_member(volume, samples, "HJS3705").ttr)) {
    append(cards, block);
  }
  const test::TempDir folder;
  const Network network = read_network(folder.write("hjs3705", as_text(cards)));
  CHECK(resource_table(network) ==
        toolchain::read_load_module(volume, "SYS1.NCPLOAD(000720)").section("$RRT"));
  const StationSettings& station = network.at("SDLC3274").station;
  CHECK(network.at("SDLC01").link.retries == 5);
  CHECK(station.retry_pause == 10);
  CHECK(station.retry_rounds == 4);
  CHECK(network.host.attention_delay == 2);
  CHECK(network.host.attention_timeout == 1200);
  CHECK(network.at("SDLCPA01").operand("LOGAPPL") == "TSO");
  CHECK_THAT(not_honoured(network), contains("OLT=YES is not honoured"));
}

// The names, addresses and types are those that IBM's generation gave to such a deck.
TEST_CASE("the resource table of leased and switched lines, a trunk and a pool") {
  const Bytes table = resource_table(read_deck(
      deck_of(" LUPOOL NUMBER=2\nLEASED GROUP\n"
              "LINE2 LINE\nPU2 PU\nLU2A LU LOCADDR=2\nLU2B LU LOCADDR=3\nLU2C LU LOCADDR=5\n"
              "LINE1 LINE\nPU1 PU PUTYPE=1\nLU1A LU LOCADDR=0\nLU1B LU LOCADDR=2\n"
              "TRUNK LINE\nTOREMOTE PU PUTYPE=4,SUBAREA=6\nDIALS GROUP DIAL=YES\n"
              "DIALIN LINE\nPORTIN PU\nDIALOUT LINE CALL=INOUT,AUTO=02A\nPORTOUT PU\n")));
  std::string entries;
  for (ByteView rest = ByteView(table).subspan(10); rest.size() > 1; rest = rest.subspan(12)) {
    entries += toolchain::ebcdic_name(rest.first(8)) + "=" + to_hex(rest.subspan(8, 4)) + " ";
  }
  CHECK(entries ==
        "LINE2=50018000 PU2=50026020 $LU1=50030820 LU2A=50040820 LU2B=50050820 $LU6=50060820 "
        "LU2C=50070820 LINE1=50088000 PU1=50096020 LU1A=500A0820 $LU11=500B0820 LU1B=500C0820 "
        "TRUNK=500D8000 TOREMOTE=60004020 DIALIN=500F8400 PORTIN=50106420 DIALOUT=50118600 "
        "PORTOUT=50126420 $LUPOOL=50130C20 $LU14=50140C20 ");
}

TEST_CASE("a sparse deck gets the built-in 3274's values and IBM's addresses") {
  const Network network = read_deck(sparse_deck);
  CHECK(addresses(network) ==
        "NET5=5000 LINEA=5001 PUA=5002 $LU1=5003 LUA1=5004 LUA2=5005 LINEB=5006 PUB=5007 "
        "$LU6=5008 LUB1=5009 TRUNK=500A NEXT=6000 ");
  CHECK(network.notices.empty());
  CHECK(network.at("PUB").station.address == 0xC1);
  CHECK(network.at("PUB").station.max_data == 265);
  CHECK(network.at("$LU1").lu.dummy);
  CHECK(network.at("LUA2").lu.local_address == 3);
  CHECK(network.at("LUA2").parent == 2);
  CHECK(network.at("LUA1").operand("ISTATUS") == "INACTIVE");
  CHECK(network.at("LUB1").operand("ISTATUS", "ACTIVE") == "ACTIVE");
  CHECK(network.at("LUA1").operand("SSCPFM") == "USS3270");
  CHECK(network.at("LUA2").operand("SSCPFM") == "USSSCS");
}

TEST_CASE("a hand-made table's order gives the addresses") {
  const auto with = [](const std::string& table) {
    return readdress(read_deck(sparse_deck), table, "net5r");
  };
  const Network network = with(hand_made_table);
  CHECK(addresses(network) ==
        "NET5=5000 LINEA=5001 LINEB=5002 PUB=5003 LUB1=5004 PUA=5005 LUA1=5006 LUA2=5007 "
        "TRUNK=5008 NEXT=5009 $LUPOOL=500A ");
  CHECK(network.at("PUA").parent == 1);
  CHECK(network.at("LUA2").parent == 5);
  CHECK(network.at("$LUPOOL").kind == Kind::pool_lu);
  CHECK_THROWS_WITH(with(replaced(hand_made_table, "LUB1 ", "LUB2 ")),
                    "net5r: there is no entry for LUB1 (<deck>:10)");
  CHECK_THROWS_WITH(with(replaced(hand_made_table, "SUBAREA=5", "SUBAREA=7")),
                    "net5r:8: SUBAREA=7: <deck> has SUBAREA=5");
  CHECK_THROWS_WITH(with(replaced(hand_made_table, "$LUPOOL", "PUA    ")),
                    "net5r:19: PUA is in the table twice");
  CHECK_THROWS_WITH(
      readdress(read_deck(dial_deck),
                "NET5 RRTENT\nDIAL1 RRTENT\nPORT1 RRTENT\nDIAL2 RRTENT\nPORT2 RRTENT\n"
                "$LUPOOL RRTENT\n$LUPOOL RRTENT\n"),
      contains("a pool of 3 LUs, but there are 2"));
}

TEST_CASE("the pool comes last, and a remote's link to its host has no address") {
  const Network network = read_deck(replaced(dial_deck, "DIALG ",
                                             "UPG      GROUP LNCTL=SDLC\n"
                                             "UP       LINE  POLLED=NO,TADDR=C5\n"
                                             "LOCAL    PU    PUTYPE=4\n"
                                             "DIALG "));
  CHECK(addresses(network) ==
        "NET5=5000 DIAL1=5001 PORT1=5002 DIAL2=5003 PORT2=5004 $LUPOOL=5005 $LU1=5006 $LU2=5007 "
        "UP LOCAL ");
  CHECK(network.elements == 8);
  CHECK(network.at("LOCAL").parent == 8);
  CHECK(network.at("LOCAL").station.toward_host);
  CHECK(network.at("UP").link.own_address == 0xC5);
  CHECK(network.at("PORT1").station.pu_type == either_pu_type);
  CHECK(network.at("PORT1").station.max_lus == 2);
  CHECK(network.at("PORT2").station.max_lus == 1);
  CHECK_FALSE(network.at("DIAL1").link.calls_out);
  CHECK(network.at("DIAL2").link.calls_out);
}

TEST_CASE("cards may have continuations, remarks and sequence numbers, in either code") {
  const std::string deck = deck_of(
      "* A COMMENT\n"
      "G        GROUP LNCTL=SDLC,PACING=(3,1)\n"
      "L        LINE  RETRIES=(7,2,3)                                          00000050\n" +
      continued("P        pu    ADDR=D1,             A REMARK, WITH A COMMA") +
      continued("               PUTYPE=1,PASSLIM=000000000000000000000000000000000002,MA") +
      "               XDATA=261,RETRIES=(,,9)\n"
      "U        LU    LOCADDR=1\n");
  std::string records;
  for (std::string_view rest = deck; !rest.empty(); rest.remove_prefix(rest.find('\n') + 1)) {
    records += fmt::format("{:80}", rest.substr(0, rest.find('\n')));
  }
  const test::TempDir folder;
  for (const std::string& form :
       {deck, records, std::string(as_text(to_ebcdic(records))),
        std::string(as_text(to_ebcdic(deck))), replaced(deck, "REMARK", "R\xC3\x89MARK")}) {
    const Network network = read_network(folder.write("deck", form));
    CHECK(addresses(network) == "NET5=5000 L=5001 P=5002 $LU1=5003 U=5004 ");
    const StationSettings& station = network.at("P").station;
    CHECK(station.address == 0xD1);
    CHECK(station.pass_limit == 2);
    CHECK(station.max_data == 261);
    CHECK(station.retry_pause == 20);
    CHECK(station.retry_rounds == 9);
    CHECK(network.at("U").lu.pacing_count == 3);
    CHECK(network.at("U").lu.pacing_request == 1);
  }
}

TEST_CASE("what is not honoured is reported with its line") {
  const Network network =
      read_deck(deck_of("B        GROUP LNCTL=BSC\n"
                        "BL       LINE\n"
                        "BC       CLUSTER GPOLL=40407F7F\n"
                        "BT       TERMINAL TERM=3277\n"
                        "G        GROUP LNCTL=SDLC,SPEED=9600\n"
                        "L        LINE  SERVLIM=2,REPLYTO=60\n"
                        "         SERVICE ORDER=(P,P)\n"
                        "P        PU    IRETRY=NO,MAXDAT=521, MAXOUT=1\n"));
  CHECK(addresses(network) == "NET5=5000 BL=5001 BC=5002 BT=5003 =5004 L=5005 P=5006 ");
  const std::string list = not_honoured(network);
  for (const char* text :
       {":3: LNCTL=BSC is not", ":8: SERVLIM=2 is not", ":8: REPLYTO=60 is not", ":9: ORDER is not",
        ":10: MAXDAT=521 is not", ":10: MAXOUT=1 is read as"}) {
    CHECK_THAT(list, contains(text));
  }
  CHECK(network.notices.size() == 7);
  CHECK(network.notices[1].moot);
  CHECK_THAT(network.notices[1].text, contains(":7: GROUP SPEED"));
}

TEST_CASE("PIUs longer than the NCP's, and a priority for an LU, are reported") {
  const std::string list =
      not_honoured(read_deck(" PCCU MAXDATA=9000\n" +
                             deck_of("G GROUP\nL LINE TRANSFR=200\nP PU BATCH=YES\nU LU\nV LU\n")));
  for (const char* text :
       {":1: MAXDATA=9000 is not", ":5: TRANSFR=200 is not", ":6: BATCH=YES is not"}) {
    CHECK_THAT(list, contains(text));
  }
  CHECK(std::ranges::count(list, '\n') == 3);
}

TEST_CASE("a mistake in a deck is refused with its line") {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"P PU MAXOUT=8\n", ":5: MAXOUT=8: 8 is not a number from 1 to 7"},
      {"P PU ADDR=C1,\n               MAXOUT=1\n", ":6: operands without a statement"},
      {continued("P PU ADDR=C1,") + "U LU\n", ":6: the card before has a mark in column 72"},
      {"P PU ADDR=C1\nQ PU ADDR=C1\n", ":6: L has another station with ADDR=C1"},
      {"P PU\nU LU LOCADDR=3\nV LU LOCADDR=3\n", ":7: LOCADDR must be above 3"},
      {"U LU\n", ":5: PU must come before LU"},
      {"L PU\n", ":5: L is defined twice"},
      {"P PU RETRIES=(1,2\n", ":5: the parentheses do not match"},
      {"P PEW\n", ":5: 'PEW' is not a statement"},
      {"N INNODE SUBAREA=5\n", ":5: SUBAREA=5: this subarea is already"},
      {" LUPOOL NUMBER=4095\n", "4097 resources, but with MAXSUBA=15 a subarea has 4096"}};
  for (const auto& [body, message] : cases) {
    CHECK_THROWS_WITH(read_deck(deck_of("G GROUP\nL LINE\n" + body)), contains(message));
  }
  CHECK_THROWS_WITH(read_deck(replaced(sparse_deck, "GENEND", "")), contains("no GENEND"));
}

TEST_CASE("a switched major node gives its stations, paths and LUs") {
  const SwitchedNode node = read_switched_node(
      "NODE     VBUILD TYPE=SWNET,SUBAREA=9\n"
      "CALLER   PU    ADDR=C2,IDBLK=017,IDNUM=0001A,PUTYPE=1,VPACING=2\n"
      "         PATH  DIALNO=5551234,GRPNM=DIALG\n"
      "TUBE     LU    LOCADDR=3\n");
  REQUIRE(node.stations.size() == 1);
  const SwitchedStation& station = node.stations[0];
  CHECK(station.node_id == 0x0170001AU);
  CHECK(station.pu.station.address == 0xC2);
  CHECK(station.pu.station.pu_type == 1);
  CHECK(station.paths.at(0).at("DIALNO").value == "5551234");
  CHECK(station.lus.at(0).lu.local_address == 3);
  CHECK(station.lus.at(0).operand("VPACING") == "2");
  CHECK_THROWS_WITH(read_switched_node(sparse_deck), contains("VBUILD TYPE=SWNET"));
}

}  // namespace
}  // namespace emu3745::generation
