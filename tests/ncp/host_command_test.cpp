#include <fmt/format.h>

#include "tests/support/paths.hpp"
#include "tests/support/process.hpp"
#include "tests/support/test.hpp"

namespace emu3745::test {
namespace {

/// A controller whose one line has the built-in 3274, with one LU.
std::string controller(const std::string& model, std::uint16_t host_port, std::uint16_t port) {
  return fmt::format(R"(model: {}
channel_adapters:
  - number: 1
    interfaces:
      - {{address: 0660, host: {{type: hercules, listen: {}}}}}
lines:
  - line: 020
    paced: false
    attach: {{type: 3274, listen: {}, stations: [{{address: C1, lus: 1}}]}}
)",
                     model, host_port, port);
}

constexpr std::string_view no_lines = R"(model: 3745
channel_adapters: [{number: 5, interfaces: [{address: 20}]}]
)";

TEST_CASE("one command runs IBM's initial test and NCP from the volume, and can be replayed") {
  const auto volume = ncp_volume();
  if (!volume) return;
  const TempDir folder;
  const Outcome hosted = run_emu3745({"host", "--volume", *volume, "--initial-test", "--pius",
                                      "--record", folder.path("run"), "--trace",
                                      folder.path("trace"), "--trace-categories", "command,frame"});
  CHECK(hosted.err.empty());
  CHECK(hosted.status == 0);
  CHECK_THAT(hosted.out, contains("IBM's initial test passed"));
  CHECK_THAT(hosted.out, contains("0800 <- 8000  CONTACTED"));
  CHECK_THAT(hosted.out, contains("0801 -> 8004  BIND"));
  CHECK_THAT(hosted.out, contains("NCP: inactive"));
  CHECK_THAT(hosted.out, contains("the data came back right from 4 LUs"));

  const Outcome replayed = run_emu3745({"replay", folder.path("run"), "--show", "frame"});
  CHECK(replayed.status == 0);
  CHECK_THAT(replayed.out, contains("BIND"));

  const Outcome traced = run_emu3745({"trace", folder.path("trace")});
  for (const char* words : {"Set Mode", "Monitor DSR", "Transmit Initial", "SNRM", "ACTLU"}) {
    CHECK_THAT(traced.out, contains(words));
  }
  CHECK_THAT(traced.out, contains("idle polling"));
  CHECK_THAT(traced.out, !contains("start-stop") && !contains("Receive Flags"));
}

TEST_CASE("the host fails when the NCP does not have the LUs that it is told of") {
  const auto volume = ncp_volume();
  if (!volume) return;
  const Outcome outcome = run_emu3745({"host", "--link", "5"});
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err, contains("link 1 PU 1 LU 6"));
}

TEST_CASE("the host takes the place of a configuration's host link, on either model") {
  const std::string model = GENERATE("3745", "3705");
  if (model == "3705" && !ncp_volume()) return;
  const TempDir folder;
  const TcpServer taken;
  Process host({emu3745_path(), "host",
                folder.write("c.yaml", controller(model, taken.port(), free_port())), "--link",
                "1"});
  host.wait_for("host: loaded");
  host.wait_for(model == "3705" ? "link 1 PU 1: active" : "line 20 PU C1: active");
  CHECK(host.stop().status == 0);
}

TEST_CASE("recovery: the host outlives the console's restore and ipl, and the run replays") {
  const TempDir folder;
  const std::string socket = folder.path("socket");
  Process host({emu3745_path(), "host",
                folder.write("c.yaml", controller("3745", free_port(), free_port())), "--link", "1",
                "--console", socket, "--record", folder.path("r")});
  const auto give = [&](const std::string& command) {
    CHECK(run_emu3745({"console", socket, "-c", command}, {.directory = folder.path()}).status ==
          0);
  };
  host.wait_for("PU C1: active");
  give("save s");
  give("restore s");
  host.wait_for("host: the controller was restored");
  host.wait_for("host: going on over the running program");
  host.wait_for("PU C1: active");
  give("ipl");
  host.wait_for("host: the controller asks to be loaded");
  host.wait_for("PU C1: active");
  CHECK(host.stop().status == 0);
  CHECK_THAT(run_emu3745({"replay", folder.path("r")}).out, contains("as they were at the end"));
}

TEST_CASE("the host loads an image file into a 3745 and leaves it running") {
  const TempDir folder;
  const std::string source = folder.write("p.asm", " ORG X'400'\n LA 1,X'1234'\n OUT 1,X'70'\n");
  REQUIRE(run_emu3745({"asm", source, "-o", folder.path("p.img"), "--format", "image"}).status ==
          0);
  Process host(
      {emu3745_path(), "host", folder.write("c.yaml", no_lines), "--image", folder.path("p.img")});
  CHECK_THAT(host.wait_for("hardstop"), contains("000406"));
}

TEST_CASE("the host refuses what it cannot do, with the cause") {
  const TempDir folder;
  const std::string config = folder.write("c.yaml", no_lines);
  const std::string small = folder.write("small.bin", "1234");
  const std::string large = folder.write("large.bin", std::string(5 << 20, 'x'));
  const std::vector<std::pair<std::vector<std::string>, std::string>> cases = {
      {{"host", "--volume", folder.path("none.144")}, "none.144"},
      {{"host", "--volume", small}, "small.bin"},
      {{"host", "--image", small, "--member", "A(B)"}, "not both"},
      {{"host", config, "--adapter", "2"}, "c.yaml: there is no channel adapter 2"},
      {{"host", config, "--initial-test"}, "for a 3705"},
      {{"host", config}, "has 0 lines"},
      {{"host", config, "--image", large}, "large.bin: the image is too large"},
      {{"host", config, "--image", small, "--entry", "400"}, "small.bin: the image is truncated"},
      {{"host", config, "--image", small, "--link", "4,x"}, "x"},
      {{"host", config, "--image", small, "--attention-delay", "50ms"}, "tenths of a second"},
  };
  for (const auto& [arguments, message] : cases) {
    const Outcome outcome = run_emu3745(arguments);
    CHECK(outcome.status == 1);
    CHECK_THAT(outcome.err, contains(message));
  }
}

}  // namespace
}  // namespace emu3745::test
