// The links as the user of `emu3745 run` and `emu3745 check` meets them.
#include <fmt/format.h>

#include <ctime>

#include "core/time.hpp"
#include "tests/peers/hosts.hpp"
#include "tests/peers/running_controller.hpp"
#include "tests/support/test.hpp"

namespace emu3745::test {
namespace {

std::string config_with(const std::string& host, const std::string& line) {
  return fmt::format(R"(model: 3745
channel_adapters:
  - {{number: 1, interfaces: [{{address: 60, host: {{{}}}}}]}}
lines:
  - {{line: 0, attach: {{type: tcp, {}}}}}
)",
                     host, line);
}

Duration processor_time(const Process& process) {
  clockid_t clock = 0;
  timespec used{};
  REQUIRE(clock_getcpuclockid(process.id(), &clock) == 0);
  REQUIRE(clock_gettime(clock, &used) == 0);
  return std::chrono::seconds(used.tv_sec) + Duration(used.tv_nsec);
}

TEST_CASE("a controller that awaits IPL sleeps") {
  const bool is_3705 = GENERATE(true, false);
  CAPTURE(is_3705);
  RunningController controller(shipped_config(is_3705 ? "3705-ncp.yaml" : "3745-hercules.yaml"));
  const auto host = is_3705 ? connect_host("bustag", controller.port(37051))
                            : connect_host("hercules", controller.port(3745));
  const TcpClient station(controller.port(is_3705 ? 37520 : 37500));
  host->await_sense();

  // Load on the machine cannot make a sleeper use more time, and a loop would use far more.
  const Duration before = processor_time(controller.process());
  CHECK_FALSE(station.readable(Limit(1000)));
  CHECK((processor_time(controller.process()) - before) / 1us < 10'000);
  CHECK(host->await_sense().at(0) == 0x02);  // Not initialized
}

TEST_CASE("a port in use is refused with the file, the place and the cause") {
  const TcpServer taken;
  const TempDir folder;
  for (const bool for_host : {true, false}) {
    const auto listen = [&](bool clash) {
      return fmt::format("listen: {}", clash ? taken.port() : free_port());
    };
    const std::string path = folder.write(
        "taken.yaml", config_with("type: bustag, " + listen(for_host), listen(!for_host)));
    CHECK(run_emu3745({"check", path}).status == 0);
    const Outcome outcome = run_emu3745({"run", path});
    CHECK(outcome.status != 0);
    CHECK_THAT(outcome.err, contains(path + (for_host ? ":3:" : ":5:")));
    CHECK_THAT(outcome.err,
               contains(fmt::format("127.0.0.1:{}: Address already in use", taken.port())));
  }
}

TEST_CASE("wrong links are refused by check, which opens nothing") {
  const std::string host = "type: hercules, listen: 3745";
  const std::string line = "listen: 37500";
  const std::vector<std::tuple<std::string, std::string, std::string>> cases{
      {"type: hercules, listen: '0.0.0.0:3745'", line, "needs an 'allow' list"},
      {"type: bustag, listen: '[::]:3745'", line, "needs an 'allow' list"},
      {"type: hercules, listen: '192.0.2.1:3745', allow: []", line, "the list is empty"},
      {"type: hercules, listen: '0.0.0.0:3745', allow: [mvs]", line, "is not an IP address"},
      {"type: hercules, listen: '0.0.0.0:3745', allow: [192.0.2.0/24]", line, ""},
      {"type: hercules, listen: 70000", line, "a port up to 65535"},
      {"type: bustag, listen: 3745, gap: 2s", line, "the most is 1s"},
      {host, "listen: 3745", "port 3745 is already used"},
      {host, "listen: 1, call: 2", "either 'listen' or 'call'"},
      {host, "listen: 1, framing: i3274, fdx_listen: 1", "port 1 is already used"},
      {host, "listen: 1, framing: i3274, fdx_call: 2", "'fdx_listen' goes with 'listen'"},
      {host, "listen: 1, fdx_listen: 2", "only 'framing: i3274' of release 5"},
      {host, "call: 1, framing: i3274, release: 4, fdx_call: 2", "of release 5"},
      {host, "call: 1, framing: i3274, fdx_call: 0", "port 0 cannot be called"},
      {host, "call: 1, framing: i3274, release: 5, fdx_call: 2", ""},
      {host, "call: 0", "port 0 cannot be called"},
      {host, "call: 1, redial: 1ms", "the least is 10ms"},
      {host, "call: 1, framing: i3274, release: 4, redial: 5s", ""},
  };
  const TempDir folder;
  for (const auto& [host_keys, line_keys, cause] : cases) {
    CAPTURE(host_keys, line_keys);
    const Outcome outcome =
        run_emu3745({"check", folder.write("links.yaml", config_with(host_keys, line_keys))});
    CHECK((outcome.status == 0) == cause.empty());
    if (!cause.empty()) CHECK_THAT(outcome.err, contains("links.yaml:") && contains(cause));
  }
}

TEST_CASE("a configured line calls its station, and a host link keeps its allow list") {
  const TcpServer station;
  RunningController controller(config_with("type: hercules, listen: 3745, allow: [127.0.0.2]",
                                           fmt::format("call: {}, redial: 10ms", station.port())));
  for (int call = 0; call < 2; ++call) CHECK(as_text(station.accept().receive(8)) == "EMU3745L");
  CHECK(TcpClient(controller.port(3745)).receive_to_end().empty());
  controller.process().wait_for("it is not in the allow list");
}

}  // namespace
}  // namespace emu3745::test
