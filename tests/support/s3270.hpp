// Debian's s3270, steered through its script port.
#pragma once

#include <fmt/format.h>

#include "tests/support/process.hpp"
#include "tests/support/test.hpp"

namespace emu3745::test {

class S3270 {
 public:
  /// For a controller that is a process of its own.
  explicit S3270(const std::string& model = "3278-2", const std::vector<std::string>& options = {})
      : process_(command(model, options)), script_(port_) {}
  /// For one in this process: `rig.await(done, what, hurry)` runs it whenever this waits.
  template <class Rig>
  requires requires(Rig& rig) { rig.controller; }
  explicit S3270(Rig& rig, const std::string& model = "3278-2",
                 const std::vector<std::string>& options = {})
      : S3270(model, options) {
    wait_ = [&rig](const Condition& done, const std::string& what, bool hurry) {
      rig.await(done, what, hurry);
    };
  }

  /// Returns what the action printed.
  std::string act(const std::string& action) {
    script_.send(as_bytes(action + '\n'));
    std::string answer;
    wait_(
        [&] {
          if (script_.readable()) answer += as_text(script_.receive_some());
          return answer.ends_with("\nok\n") || answer.ends_with("\nerror\n");
        },
        "s3270 to finish " + action, !action.starts_with("Connect"));
    INFO(action << '\n' << answer);
    REQUIRE(answer.ends_with("\nok\n"));
    return answer;
  }
  /// `prefix` may have N: for no TN3270E, and NAME@ for an LU.
  void connect(std::uint16_t port, const std::string& prefix = "") {
    act(fmt::format("Connect({}127.0.0.1:{})", prefix, port));
  }
  /// Returns the screen once it has `text` on it.
  std::string await(const std::string& text) {
    const auto deadline = std::chrono::steady_clock::now() + default_limit;
    for (;;) {
      std::string screen = act("Ascii()");
      if (screen.find(text) != std::string::npos) return screen;
      if (std::chrono::steady_clock::now() > deadline) FAIL("no " << text << " in\n" << screen);
    }
  }
  void enter(const std::string& text) {
    act("Wait(Unlock)");
    act(fmt::format("String(\"{}\")", text));
    act("Enter()");
  }
  /// On the built-in host's screen.
  void echo(const std::string& text) {
    await("Type here:");
    enter(text);
    await("You typed: " + text);
  }
  void kill() { process_.stop(SIGKILL); }

 private:
  using Condition = std::function<bool()>;

  std::vector<std::string> command(const std::string& model,
                                   const std::vector<std::string>& options) const {
    std::vector<std::string> words{"s3270", "-model", model, "-scriptport",
                                   fmt::format("127.0.0.1:{}", port_)};
    words.insert(words.end(), options.begin(), options.end());
    return words;
  }

  std::function<void(const Condition&, const std::string&, bool)> wait_ =
      [](const Condition& done, const std::string& what, bool /*hurry*/) {
        wait_until(done, what);
      };
  std::uint16_t port_ = free_port();
  Process process_;
  TcpClient script_;
};

}  // namespace emu3745::test
