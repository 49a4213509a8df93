// Several controllers under one `run`.
#include <fmt/format.h>

#include <filesystem>

#include "tests/support/paths.hpp"
#include "tests/support/process.hpp"
#include "tests/support/test.hpp"

namespace emu3745::test {
namespace {

struct TwoControllers {
  std::string write(const std::string& name, const std::string& keys) const {
    return folder.write(name,
                        fmt::format("model: 3745\nconsole: {}.sock\nlines: [{}]\n", name, keys));
  }
  static std::string listening(std::uint16_t port) {
    return fmt::format("{{line: 0, attach: {{type: tcp, listen: {}}}}}", port);
  }
  static bool is_free(std::uint16_t port) {
    try {
      return TcpServer(port).port() == port;
    } catch (const std::exception&) {
      return false;
    }
  }

  TempDir folder;
  std::uint16_t trunk = free_port();
  std::uint16_t other = free_port();
  std::string near = write("near.yaml", listening(trunk));
  std::string remote =
      write("remote.yml", listening(other) +
                              fmt::format(", {{line: 1, attach: {{type: tcp, call: {}}}}}", trunk));
};

TEST_CASE_METHOD(TwoControllers, "a folder's controllers run together, and stop together") {
  folder.write("notes.txt", "not a configuration");
  Process group({emu3745_path(), "run", folder.path()});
  group.wait_for("all 2 controllers have started");
  wait_until([&] { return group.output().find("connected") != std::string::npos; }, "the trunk");
  const int signal = GENERATE(SIGINT, SIGTERM, SIGKILL);
  const Outcome outcome = group.stop(signal);
  CHECK_THAT(outcome.out, contains("near: ") && contains("remote: "));
  if (signal == SIGKILL) {
    wait_until([&] { return is_free(trunk) && is_free(other); }, "the controllers to follow");
  } else {
    CHECK(outcome.status == 0);
    CHECK((is_free(trunk) && is_free(other)));
  }
}

TEST_CASE_METHOD(TwoControllers,
                 "a controller that dies later is reported, and the others run on") {
  const std::string victim = folder.write("victim.yaml", "model: 3745\n");
  Process group({emu3745_path(), "run", victim, near},
                {.environment = {"XDG_RUNTIME_DIR=" + folder.path()}});
  group.wait_for("all 2 controllers have started");
  // Its console is victim-PID.sock.
  const std::string socket =
      std::filesystem::directory_iterator(folder.path("emu3745"))->path().stem();
  REQUIRE(kill(std::stoi(socket.substr(socket.find('-') + 1)), SIGKILL) == 0);
  group.wait_for("victim was ended by signal 9");
  const TcpClient peer(trunk);
  const Outcome outcome = group.stop();
  CHECK(outcome.status == 1);
  CHECK(outcome.err == "emu3745: victim was ended by signal 9\n");
}

TEST_CASE_METHOD(TwoControllers, "a controller that cannot start leaves none running") {
  const TcpServer in_the_way(other);
  const Outcome outcome = run_emu3745({"run", near, remote});
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.out, contains("remote: " + remote + ":3:") && contains(std::to_string(other)));
  CHECK(outcome.err == "emu3745: remote cannot start, so no controller runs\n");
  CHECK(is_free(trunk));
}

TEST_CASE_METHOD(TwoControllers, "what several controllers cannot share is refused at once") {
  const std::string rival = write("rival.yaml", listening(trunk));
  const TempDir empty;
  const std::vector<std::pair<std::vector<std::string>, std::string>> cases{
      {{"run", near, rival}, "is already used at " + near},
      {{"check", folder.path()}, "is already used at " + near},
      {{"run", near, near}, "is given twice"},
      {{"run", empty.path()}, "has no .yaml file"},
      {{"run", near, remote, "--trace", folder.path("t")}, "--trace is for one controller"}};
  for (const auto& [arguments, message] : cases) {
    const Outcome outcome = run_emu3745(arguments);
    CHECK(outcome.status == 1);
    CHECK_THAT(outcome.err, contains(message));
  }
}

}  // namespace
}  // namespace emu3745::test
