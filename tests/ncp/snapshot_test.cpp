#include "machine/snapshot.hpp"

#include <fmt/format.h>

#include "sna/host/applications.hpp"
#include "sna/station/echo.hpp"
#include "tests/support/channel_host.hpp"
#include "tests/support/ncp_rig.hpp"
#include "tests/support/paths.hpp"

namespace emu3745::test {
namespace {

/// A host and a station on a clock and ports of their own, so that the controller between them can
/// be replaced by a copy.
class Transplant {
 public:
  Transplant(const sna::LoadImage& image, bool paced)
      : machine_(std::make_unique<machine::Machine>(ncp_3705(paced))),
        loader_(channel_, image, {}, [this](const sna::LoadResult&) { activate(); }) {
    host_.on_input([this](HostInput&& input) { machine_->host_port(1).post(std::move(input)); });
    line_.on_input(
        [this](LineInput&& input) { machine_->line_port(hjs3705::line).post(std::move(input)); });
    plug_in();
    machine_->power_on();
  }

  /// Runs the load and the sessions to their end. Gives each frame and PIU with its time.
  std::vector<std::string> run(const std::function<bool(std::uint64_t step)>& replace_at) {
    for (steps = 0; check_.completed() < hjs3705::lu_count && clock_.now() < Time(60s); ++steps) {
      machine_->step(std::min(clock_.next_due(), machine_->now() + 10ms));
      clock_.run_until(machine_->now());
      if (replace_at(steps)) replace();
    }
    REQUIRE(check_.completed() == hjs3705::lu_count);
    return log_;
  }

  std::uint64_t steps = 0;

 private:
  void activate() {
    const auto monitor = [this](Direction, const sna::Piu& piu) { note(piu.encode()); };
    network_.emplace(channel_, sna::NcpOptions{.attention_delay = 0, .monitor = monitor}, check_,
                     events_);
  }

  void plug_in() {
    machine_->host_port(1).on_output([this](HostOutput&& output) {
      clock_.advance_to(machine_->now());
      host_.send(std::move(output));
    });
    machine_->line_port(hjs3705::line).on_output([this](LineOutput&& output) {
      if (const auto* frame = std::get_if<Frame>(&output)) note(frame->bytes);
      line_.send(std::move(output));
    });
  }

  void replace() {
    const Bytes snapshot = take_snapshot(*machine_);
    machine_ = std::make_unique<machine::Machine>(machine::description_in(snapshot));
    restore_snapshot(*machine_, snapshot);
    plug_in();
  }

  void note(const Bytes& bytes) {
    log_.push_back(fmt::format("{} {}", machine_->now().time_since_epoch().count(), to_hex(bytes)));
  }

  std::unique_ptr<machine::Machine> machine_;
  Scheduler clock_;
  HostPort host_{clock_};
  LinePort line_{clock_};
  sna::EchoLine station_{line_};
  sna::ChannelDriver channel_{clock_, host_, hjs3705::device};
  sna::HostEvents events_{.failure = [](const std::string& text) { FAIL_CHECK(text); }};
  sna::EchoCheck check_{std::vector<Bytes>(3, pattern(300)), events_};
  sna::Loader loader_;
  std::optional<sna::NcpNetwork> network_;
  std::vector<std::string> log_;
};

TEST_CASE("a controller restored from snapshots all through the NCP's sessions does the same") {
  const auto volume = ncp_volume();
  if (!volume) return;
  const sna::LoadImage image = ncp_image(*volume);
  const bool paced = GENERATE(false, true);
  Transplant undisturbed(image, paced);
  const std::vector<std::string> expected = undisturbed.run([](std::uint64_t) { return false; });

  const std::uint64_t interval = undisturbed.steps / 30;
  const std::vector<std::string> got =
      Transplant(image, paced).run([=](std::uint64_t step) { return step % interval == 100; });
  REQUIRE(interval > 100);
  CHECK(expected.size() > 100);
  CHECK(got == expected);
}

}  // namespace
}  // namespace emu3745::test
