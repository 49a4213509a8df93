// A network in the shape of TK4-'s: decks that hold only what VTAM reads, hand-made tables, a local
// NCP, and a remote one with dial-in lines. Each NCP is a process of its own.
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
         GROUP DIAL=NO,LNCTL=SDLC
FARL     LINE
FARP     PU
FART     LU
         GENEND
)",
                      table_of(6, {"FAR", "FARL", "FARP", "FART"}));
  const std::string lines =
      "lines:\n"
      "  - {{line: 0, paced: false, attach: {{type: 3274, listen: 32741, lus: 1}}}}\n"
      "  - {{line: 1, paced: false, attach: {{type: tcp, {}}}}}\n";
  Site site(channel_adapter(6) + fmt::format(fmt::runtime(lines), "listen: 30006") +
                near_deck.section("lines: {NEARL: 0, TRUNK: 1}"),
            buffers, 3745, near_ncp);
  RunningController remote(
      "model: 3745\n" +
      fmt::format(fmt::runtime(lines), fmt::format("call: {}", site.controller.port(30006))) +
      far_deck.section("lines: {FARL: 0}, host_trunk: 1"));
  Vtam& vtam = site.vtam;
  site.hercules.await_status(device, 0x80);
  vtam.hook();
  CHECK(vtam.activate_ncp(near_ncp, "NEAR") == Vtam::Activation::cold);
  vtam.activate_link(near_line);
  vtam.activate_link(trunk);
  vtam.activate_pu(near_pu);
  User near_user(vtam, near_lu);
  near_user.log_on(site.controller.port(32741), 1);

  const auto activate_remote = [&] {
    vtam.contact_remote(trunk, far_ncp);
    CHECK(vtam.activate_ncp(far_ncp, "FAR") == Vtam::Activation::cold);
    vtam.activate_link(far_line);
    vtam.activate_pu(far_pu);
    User far_user(vtam, far_lu);
    far_user.log_on(remote.port(32741), 2);
    far_user.converse();
    near_user.converse();
    far_user.converse();
  };
  activate_remote();

  // The loss of the remote costs the local NCP's session nothing.
  remote.process().stop(SIGKILL);
  CHECK_THAT(vtam.receive(near_ncp, Vtam::sscp), Catch::Matchers::StartsWith("0B0000010281"));
  near_user.converse();
  remote.start();
  activate_remote();
}

}  // namespace
}  // namespace emu3745::test::vtam_rig
