// A network in the shape of TK4-'s: decks that hold only what VTAM reads, hand-made tables, a local
// NCP, and a remote one with a dial-in line. Each NCP is a process of its own.
#include "tests/hosts/vtam_rig.hpp"

namespace emu3745::test::vtam_rig {
namespace {

constexpr Halfword near_ncp = 0x2800;
constexpr Halfword near_line = 0x2801;
constexpr Halfword trunk = 0x2802;
constexpr Halfword near_pu = 0x2803;
constexpr Halfword near_lu = 0x2804;
constexpr Halfword far_ncp = 0x3000;
constexpr Halfword far_line = 0x3001;
constexpr Halfword far_pu = 0x3002;
constexpr Halfword far_lu = 0x3003;

std::string table_of(int subarea, const std::vector<std::string>& names) {
  std::string source = fmt::format("         RRTTAB NODEL=5,SUBAREA={}\n", subarea);
  for (const std::string& name : names) source += fmt::format("{:8} RRTENT\n", name);
  return source + "         RRTEND\n";
}

TEST_CASE("s3270 is in session from Hercules through a local NCP and a remote one") {
  const HostBuffers buffers{.units = 2};
  const Deck near_deck(R"(         BUILD MAXSUBA=31,NEWNAME=NEAR,SUBAREA=5,TYPGEN=NCP
         HOST  BFRPAD=28,MAXBFRU=2,STATMOD=YES,UNITSZ=4016
         GROUP DIAL=NO,LNCTL=SDLC
NEARL    LINE
NEARP    PU
NEART    LU    VPACING=1
TRUNK    LINE
NEXT     INNODE PUTYPE=4,SUBAREA=6
         GENEND
)",
                       table_of(5, {"NEAR", "NEARL", "TRUNK", "NEARP", "NEART", "NEXT"}));
  const Deck far_deck(R"(         PCCU  RNAME=NEXT
         BUILD MAXSUBA=31,NEWNAME=FAR,SUBAREA=6,TYPGEN=NCP-R
         GROUP DIAL=YES,LNCTL=SDLC,CALL=IN
         LUPOOL NUMBER=1
FARL     LINE
FARP     PU    MAXLU=1
         GENEND
)",
                      table_of(6, {"FAR", "FARL", "FARP", "$LUPOOL"}));
  Site site(channel_adapter(6) + R"(lines:
  - {line: 0, paced: false, attach: {type: 3274, listen: 32741, lus: 1}}
  - {line: 1, paced: false, attach: {type: tcp, listen: 30006}}
)" + near_deck.section("lines: {NEARL: 0, TRUNK: 1}"),
            buffers, 3745, near_ncp);
  RunningController remote(fmt::format(R"(model: 3745
lines:
  - {{line: 0, paced: false, attach: {{type: exchange, name: town}}}}
  - {{line: 1, paced: false, attach: {{type: tcp, call: {}}}}}
stations: [{{type: 3274, exchange: town, node_id: 01700042, listen: 32741, lus: 1}}]
)",
                                       site.controller.port(30006)) +
                           far_deck.section("lines: {FARL: 0}, host_trunk: 1"));
  Vtam& vtam = site.vtam;
  site.hercules.await_status(device, 0x80);
  vtam.hook();
  CHECK(vtam.activate_ncp(near_ncp, "NEAR") == Vtam::Activation::cold);
  vtam.activate_link(near_line);
  vtam.activate_link(trunk);
  vtam.activate_pu(near_pu);
  User near_user(vtam, near_lu, site.controller.port(32741));
  near_user.log_on(1);

  const auto activate_remote = [&] {
    vtam.contact_remote(trunk, far_ncp);
    CHECK(vtam.activate_ncp(far_ncp, "FAR") == Vtam::Activation::cold);
    vtam.activate_link(far_line);
    vtam.service(far_ncp, "010216 3001 00");
  };
  const auto call_in = [&] {
    User far_user(vtam, far_lu, remote.port(32741));
    vtam.expect(far_ncp, Vtam::sscp, "0B0000 010284 3001 0200 01700042");
    vtam.take_call(far_pu, far_lu);
    far_user.log_on(2);
    far_user.converse();
    near_user.converse();
    far_user.converse();
    far_user.log_off();
    vtam.control(Vtam::sscp, far_lu, "0E");
    vtam.control(Vtam::sscp, far_pu, "1201");
    vtam.end_call(far_line, far_pu);
  };
  activate_remote();
  call_in();

  // The loss of the remote costs the local NCP's session nothing.
  remote.process().stop(SIGKILL);
  vtam.expect(near_ncp, Vtam::sscp, "0B0000 010281 3000 01");
  near_user.converse();
  remote.start();
  activate_remote();
  call_in();
}

}  // namespace
}  // namespace emu3745::test::vtam_rig
