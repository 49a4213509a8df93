#include <fmt/format.h>

#include <algorithm>

#include "app/replay/player.hpp"
#include "app/replay/recorder.hpp"
#include "sna/host/applications.hpp"
#include "sna/station/echo.hpp"
#include "tests/support/channel_host.hpp"
#include "tests/support/ncp_rig.hpp"
#include "tests/support/paths.hpp"

namespace emu3745::test {
namespace {

/// All that crosses the line and the channel, with its time.
class Traffic : public trace::Sink {
 public:
  explicit Traffic(Tracer& tracer) : tracer_(tracer) {
    tracer.add(*this, trace::only(trace::Category::frame) | trace::only(trace::Category::channel));
  }
  ~Traffic() override { tracer_.remove(*this); }

  void write(const trace::Record& record) override {
    const auto* wire = std::get_if<trace::Wire>(&record.event);
    const Bytes& data =
        wire != nullptr ? wire->frame.bytes : std::get<trace::ChannelSequence>(record.event).data;
    seen.push_back(fmt::format("{} {}", record.time.time_since_epoch().count(), to_hex(data)));
  }

  std::vector<std::string> seen;

 private:
  Tracer& tracer_;
};

TEST_CASE("a recording begun in the middle of the NCP's sessions replays exactly, with no peers") {
  const auto volume = ncp_volume();
  if (!volume) return;
  const TempDir folder;
  NcpRig rig(*volume, ncp_3705(GENERATE(false, true)));
  const sna::EchoLine station(rig.line());
  sna::EchoCheck check(std::vector<Bytes>(3, pattern(300)), rig.events);
  rig.activate(check);
  rig.await("in session");
  rig.machine.run_for(3ms);

  const Traffic recorded(rig.machine.tracer());
  {
    const app::Recorder recorder(rig.machine, folder.path("run"));
    for (std::size_t lu = 0; lu < hjs3705::lu_count; ++lu) rig.await("came back right");
  }

  app::Player player(folder.path("run"));
  const Traffic replayed(player.machine().tracer());
  CHECK(player.play());
  CHECK(player.complete());
  CHECK(recorded.seen.size() > 200);
  CHECK(replayed.seen == recorded.seen);
  CHECK(std::ranges::equal(player.machine().storage().bytes(), rig.machine.storage().bytes()));
}

}  // namespace
}  // namespace emu3745::test
