// A generation deck, with perhaps a hand-made table behind it, and a switched major node.
#include "app/config/network_starter.hpp"
#include "app/host/deck_plan.hpp"
#include "tests/fuzz/target.hpp"
#include "toolchain/generation/modules.hpp"

namespace emu3745::fuzz {
namespace {

void deck(ByteView input) {
  const std::vector<ByteView> files = pieces(input);
  if (files.empty()) return;
  app::NcpGeneration ncp{.source = "deck"};
  ncp.network = generation::read_deck(generation::read_cards(as_file(files[0])));
  if (files.size() > 1) ncp.network = readdress(std::move(ncp.network), as_text(files[1]));
  generation_table(ncp.network, app::starting_cabling(ncp.network));
  resource_table(ncp.network);
  app::starting_configuration(ncp, "start.yaml");
  app::host_options_of(ncp.network, nullptr, app::Inactive::left_out);
}

Seeds deck_seeds() {
  const std::string local = R"(         PCCU  CUADDR=660,MAXDATA=3780
         BUILD MAXSUBA=255,SUBAREA=5,NEWNAME=NET,TYPGEN=NCP-LR,BFRS=64
         HOST  MAXBFRU=4,UNITSZ=256,DELAY=.2,TIMEOUT=(120.0)
B        GROUP LNCTL=BSC
BL       LINE
G        GROUP LNCTL=SDLC,REPLYTO=1.0,PACING=(3,1)
L        LINE  ADDRESS=(020,021),   A REMARK                           X
               RETRIES=(5,10,4),TRANSFR=9
         SERVICE ORDER=(P)
P        PU    ADDR=C1,PUTYPE=1,DATMODE=FULL
U        LU    LOCADDR=2,LOGAPPL='TSO'
T        LINE
N        INNODE SUBAREA=6
         GENEND
)";
  const std::string table =
      " RRTTAB NODEL=8,SUBAREA=5\nNET RRTENT\nL RRTENT\nT RRTENT\nP RRTENT\nU RRTENT\nN RRTENT\n"
      "BL RRTENT\n$LUPOOL RRTENT\n RRTEND\n";
  const std::string remote = R"( BUILD MAXSUBA=255,SUBAREA=6,TYPGEN=NCP-R
 LUPOOL NUMBER=4
G GROUP ACTIVTO=60
UP LINE POLLED=NO,TADDR=C2
N PU PUTYPE=4
D GROUP DIAL=YES,CALL=INOUT
L LINE AUTO=022
P PU PUTYPE=(1,2),MAXLU=2
 GENEND
)";
  return {to_bytes(as_bytes(local)), to_bytes(as_bytes(local + std::string(separator) + table)),
          to_bytes(as_bytes(remote))};
}

const Target deck_target("deck", 400, deck, deck_seeds);

void switched_node(ByteView input) {
  app::NcpGeneration ncp{.source = "deck"};
  ncp.network = generation::read_deck(
      " BUILD MAXSUBA=3,SUBAREA=2,TYPGEN=NCP-R\n LUPOOL NUMBER=1\nD GROUP DIAL=YES\nL LINE\nP PU\n"
      " GENEND\n");
  const generation::SwitchedNode node = generation::read_switched_node(as_text(input));
  app::starting_configuration(ncp, "start.yaml", {.switched_stations = node.stations});
  app::plan_of(node, "node", app::Inactive::left_out);
}

/// Any member of a library, as the only one.
void member(ByteView input) {
  generation::Members members = generation::read_members({as_file(input)});
  app::network_summary(app::plan_network(members));
}

const Target member_target("member", 200, member, deck_seeds);

Seeds switched_node_seeds() {
  return {
      to_bytes(as_bytes("S VBUILD TYPE=SWNET\nP PU ADDR=C1,IDBLK=017,IDNUM=00017,PUTYPE=1\n"
                        " PATH DIALNO=555,GRPNM=D\nU LU LOCADDR=2,PACING=(1,1)\nV LU\n"))};
}

const Target switched_node_target("switched_node", 200, switched_node, switched_node_seeds);

}  // namespace
}  // namespace emu3745::fuzz
