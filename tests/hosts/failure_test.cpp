// An idle VTAM issues no command until it is interrupted. Attention, or device end with unit check,
// makes it read (ISTZFMAB), and it reloads when that ends in unit check with sense X'02'
// (ISTZFMBB).
#include <fmt/format.h>

#include "tests/peers/dialogues.hpp"
#include "tests/peers/running_controller.hpp"
#include "tests/support/test.hpp"

namespace emu3745::test {
namespace {

class IdleHost {
 public:
  IdleHost(const RunningController& controller, int model, const std::string& link)
      : port_(controller.port(3745)) {
    if (link == "bustag") {
      bustag_.emplace(port_);
    } else {
      module_.emplace(fmt::format("0660 3745 model={} port={}", model, port_), device_number);
    }
  }

  /// Leaves no status behind that could be taken for news of a failure.
  void load_and_rest(const Load& program) {
    load(host(), program);
    CHECK((host().await_sense().at(0) & not_initialized) == 0);
    if (module_) module_->hercules.take_status(device_number);
    while (bustag_ && bustag_->tag().readable()) bustag_->await_attention();
  }

  /// The module redials by itself, as comm3705.c does.
  void redial() {
    if (bustag_) bustag_.emplace(port_);
  }

  void check_told_to_reload() {
    if (bustag_) bustag_->await_attention();
    if (module_) module_->hercules.await_status(device_number, 0x06);
    const s370::Completion end = host().run(
        s370::chain({s370::control(0x52), s370::input(0x02, 4016), s370::control(0x03)}));
    CHECK(end.status == 0x0E);
    CHECK(end.last == 0);
    CHECK((host().read(0x04, 1).data.at(0) & not_initialized) != 0);
  }

 private:
  static constexpr Halfword device_number = 0x660;
  static constexpr Byte not_initialized = 0x02;

  Host& host() { return bustag_ ? static_cast<Host&>(*bustag_) : *module_; }

  std::uint16_t port_;
  std::optional<BusTagHost> bustag_;
  std::optional<HerculesHost> module_;
};

TEST_CASE("an idle host is made to reload after a hardstop, and after a restart") {
  const int model = GENERATE(3705, 3745);
  const std::string link = GENERATE("hercules", "bustag");
  CAPTURE(model, link);
  const std::optional<Load> program = model == 3705 ? ncp_load() : relay_load();
  if (!program) return;
  const TempDir folder;
  const std::string console = folder.path("console");
  RunningController controller(fmt::format(R"(model: {}
console: {}
channel_adapters:
  - {{number: 1, interfaces: [{{address: 0660, host: {{type: {}, listen: 3745}}}}]}}
lines:
  - {{line: {}}}
)",
                                           model, console, link, model == 3705 ? "020" : "0"));
  IdleHost host(controller, model, link);
  host.load_and_rest(*program);

  // OUT 0,X'70' is a hardstop.
  REQUIRE(run_emu3745(
              {"console", console, "-c", "stop", "-c", "alter 0xF000 7004", "-c", "start 0xF000"})
              .status == 0);
  host.check_told_to_reload();
  host.load_and_rest(*program);

  REQUIRE(controller.process().stop().status == 0);
  controller.start();
  host.redial();
  host.check_told_to_reload();
  host.load_and_rest(*program);
}

}  // namespace
}  // namespace emu3745::test
