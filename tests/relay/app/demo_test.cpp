// emu3745 demo as a user runs it, and its capture as Wireshark reads it.
#include "tests/support/paths.hpp"
#include "tests/support/process.hpp"
#include "tests/support/test.hpp"
#include "tests/support/wire_capture.hpp"

namespace emu3745::test {
namespace {

TEST_CASE("the demo shows the command flow on every kind of line and adapter") {
  const auto [medium, command] = GENERATE(table<std::string, std::string>({
      {"sdlc", "SDLC Transmit Data"},
      {"bsc", "NCP BSC Transmit"},
      {"hptss", "SDLC Receive"},
  }));
  const std::string adapter = GENERATE("6", "7");
  const TempDir folder;
  const Outcome demo =
      run_emu3745({"demo", "--over", medium, "--adapter", adapter, "--trace", folder.path("t")});
  CHECK(demo.status == 0);
  CHECK(demo.err.empty());
  for (const std::string& part :
       {"type " + adapter, std::string("Set Mode"), command,
        std::string("Host reads \"HELLO THROUGH THE 3745\""), std::string("came back right")}) {
    CHECK_THAT(demo.out, contains(part));
  }
  CHECK_THAT(demo.out, !contains("! "));  // Nothing is marked as an error
  CHECK_THAT(run_emu3745({"trace", folder.path("t")}).out, contains(command));
}

TEST_CASE("the demo refuses what it cannot do") {
  const TempDir folder;
  const auto [option, value] = GENERATE(table<std::string, std::string>({
      {"--over", "x25"},
      {"--adapter", "5"},
      {"--capture", "no-such-folder/capture"},
  }));
  const Outcome demo = run_emu3745({"demo", option, value}, {.directory = folder.path()});
  CHECK(demo.status != 0);
  CHECK_THAT(demo.err, contains(value));
}

TEST_CASE("tshark decodes the demo's capture as SDLC and SNA, with nothing malformed") {
  const TempDir folder;
  const std::string capture = folder.path("demo.pcapng");
  REQUIRE(run_emu3745({"demo", "--over", GENERATE("sdlc", "hptss"), "--capture", capture}).status ==
          0);
  CHECK(decode_capture(capture, "_ws.malformed || _ws.expert.severity >= warning || !sdlc",
                       {"frame.number"})
            .empty());
  // ACTPU, ACTLU, BIND, SDT and the data, each with its response; then the echo.
  std::vector<std::string> is_response = decode_capture(capture, "sna.th.fid == 2", {"sna.rh.rri"});
  is_response.resize(11);
  CHECK(is_response ==
        std::vector<std::string>{"0", "1", "0", "1", "0", "1", "0", "1", "0", "1", "0"});
}

}  // namespace
}  // namespace emu3745::test
