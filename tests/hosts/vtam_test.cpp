// Real Hercules runs VTAM's channel programs and requests, and s3270 holds a session through the
// NCP. IBM's NCP comes first: it shows that the guest is right.
#include "tests/hosts/vtam_rig.hpp"
#include "tests/support/network.hpp"
#include "tests/support/wire_capture.hpp"

namespace emu3745::test::vtam_rig {
namespace {

/// Makes the NCP hold PIUs for the host, so that the next write ends in status modifier and one
/// read takes several of them.
void let_responses_gather(Vtam& vtam) {
  const std::string set_delay = fmt::format("010211 {:04X} 05", ncp);
  vtam.service(ncp, set_delay + "0064");
  for (int round = 0; round < 6; ++round) {
    vtam.send(Vtam::sscp, ncp, "0B8000" + set_delay + "0064");
    vtam.send(Vtam::sscp, ncp, "0B8000" + set_delay + "0064");
    vtam.channel.flush();
  }
  vtam.send(Vtam::sscp, ncp, "0B8000" + set_delay + "0000");
  for (int count = 0; count < 13; ++count) vtam.expect(ncp, Vtam::sscp, "8B8000 010211");
}

void hold_session(Site& site) {
  User user(site.vtam, lu);
  user.log_on(site.controller.port(32741), 0);
  user.converse();
  let_responses_gather(site.vtam);
  user.converse();
  user.log_off();
  user.client.await("L02");

  const VtamChannel::Counts& counts = site.vtam.channel.counts;
  CHECK(counts.writes_of_several_pius > 0);
  CHECK(counts.writes_of_several_buffers > 0);
  CHECK(counts.reads_after_status_modifier > 0);
  CHECK(counts.reads_of_several_pius > 0);
  CHECK(site.vtam.segmented_bius == 2);
}

TEST_CASE("VTAM's channel programs load IBM's NCP, hold a session, and take it over again") {
  const std::optional<Load> image = ncp_load();
  if (!image) return;
  Site site("model: 3705\n" + channel_adapter(2) +
                "lines: [{line: 020, paced: false, attach: {type: 3274, listen: 32741, lus: 1}}]",
            {}, 3705);
  REQUIRE(site.vtam.channel.needs_load());
  site.vtam.channel.load(*image);
  site.vtam.hook();
  CHECK(site.activate("HJS3705") == Vtam::Activation::cold);
  hold_session(site);
  site.deactivate();

  site.find_running();
  CHECK(site.vtam.activate_ncp(ncp, "HJS3705") == Vtam::Activation::erp);
}

}  // namespace
}  // namespace emu3745::test::vtam_rig
