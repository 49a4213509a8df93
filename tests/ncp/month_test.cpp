#include "sna/host/applications.hpp"
#include "sna/station/echo.hpp"
#include "tests/support/ncp_rig.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/test.hpp"

namespace emu3745::test {
namespace {

#if FULL_ENDURANCE
constexpr Duration idle_time = 31 * 24h;
constexpr const char* idle_test = "the NCP's line works after a month with its station off";
#else
// Enough to wrap a halfword of tenths of a second.
constexpr Duration idle_time = 2h;
constexpr const char* idle_test = "the NCP's line works after two hours with its station off";
#endif

TEST_CASE(idle_test) {
  const auto volume = ncp_volume();
  if (!volume) return;
  NcpRig rig(*volume);
  sna::EchoLine station(rig.line());
  sna::EchoCheck check({from_hex("C1C2C3")}, rig.events);
  rig.activate(check, {.links = {{1}}, .date_and_time = "12/31/79.36523.30.00"});
  rig.await("came back right");
  station.link(hjs3705::station).set_present(false);
  rig.await("INOP", 10min);

  // The NCP goes on calling the station, and its clock passes midnight and the end of the year.
  const std::uint64_t before = rig.machine.ccu().instructions();
  rig.machine.run_for(idle_time);
  CHECK(rig.machine.ccu().instructions() - before > 10 * (idle_time / 100ms));

  station.link(hjs3705::station).set_present(true);
  rig.await("came back right", 30s);
  CHECK(rig.failures ==
        std::vector<std::string>{"link 1 PU 1: INOP", "link 1 PU 1 LU 2: session lost"});
}

}  // namespace
}  // namespace emu3745::test
