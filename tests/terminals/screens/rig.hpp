// A controller from a configuration, with the built-in host and Debian's s3270.
#pragma once

#include <fmt/format.h>

#include <algorithm>

#include "app/controller.hpp"
#include "programs/programs.hpp"
#include "sna/host/applications.hpp"
#include "sna/host/relayed_network.hpp"
#include "tests/support/link_user.hpp"
#include "tests/support/ncp_rig.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/process.hpp"
#include "tests/support/test.hpp"

namespace emu3745::test {

enum class Program : Byte { ncp, relay };

/// False, with the test reported as skipped, if the program is not at hand.
inline bool available(Program program) { return program == Program::relay || ncp_volume(); }

/// One channel adapter, and a line with these further keys.
inline std::string controller_for(Program program, const std::string& line_keys) {
  return fmt::format(
      "model: {}\nchannel_adapters: [{{number: 1, type: {}, interfaces: [{{address: 60}}]}}]\n"
      "lines: [{{line: {}, {}}}]\n",
      program == Program::ncp ? 3705 : 3745, program == Program::ncp ? 2 : 6,
      program == Program::ncp ? "020" : "0", line_keys);
}

class LiveRig {
 public:
  /// Loads the program.
  LiveRig(Program program, const std::string& config)
      : controller(app::parse_config(config, "test.yaml")), program_(program) {
    controller.start();
    std::optional<sna::LoadResult> result;
    const sna::Loader loader(channel, image(), {}, [&](const sna::LoadResult& r) { result = r; });
    controller.machine().run_until([&] { return result.has_value(); }, 10min);
    REQUIRE(result.value_or(sna::LoadResult{"no load"}).failure.empty());
  }

  /// Begins to log every LU on to `application`, or else to the screen that echoes.
  void activate(sna::Application* application = nullptr, const sna::LinkPlan& links = {{4}}) {
    const auto monitor = [this](Direction direction, const sna::Piu& piu) {
      if (direction == Direction::inbound) inbound.push_back(piu);
    };
    sna::Application& chosen = application != nullptr ? *application : echo;
    if (program_ == Program::ncp) {
      network = std::make_unique<sna::NcpNetwork>(
          channel, sna::NcpOptions{.links = links, .monitor = monitor}, chosen, events);
    } else {
      network = std::make_unique<sna::RelayedNetwork>(
          channel, sna::RelayedOptions{.links = links, .monitor = monitor}, chosen, events);
    }
  }

  /// Emulated time runs ahead of real time, unless a time-out for the client is running.
  void await(const std::function<bool()>& done, const std::string& what, bool hurry = true) {
    const auto deadline = std::chrono::steady_clock::now() + default_limit;
    while (!done()) {
      for (app::Controller* each : {&controller, neighbour}) {
        if (each == nullptr) continue;
        each->machine().run_for(hurry ? 20ms : 1ms);
        each->site().reactor.run_ready(hurry ? 100us : 1ms);
      }
      if (std::chrono::steady_clock::now() > deadline) {
        FAIL("gave up waiting for " << what << '\n' << reports_ << log.text);
      }
    }
  }
  /// Waits for the host to report `text`, and takes that out of its reports.
  void await_report(const std::string& text) {
    await([&] { return reports_.find(text) != std::string::npos; }, text);
    reports_.replace(reports_.find(text), text.size(), "(seen)");
  }
  void await_notice(const std::string& text) {
    await([&] { return log.has(text); }, text);
    log.text.replace(log.text.find(text), text.size(), "(seen)");
  }

  app::Controller controller;
  app::Controller* neighbour = nullptr;  ///< Runs too whenever this waits
  NoticeLog log{controller.machine().tracer()};
  std::string failures;
  std::vector<sna::Piu> inbound;
  const sna::HostEvents events{[this](const std::string& text) { reports_ += text + '\n'; },
                               [this](const std::string& text) {
                                 reports_ += text + '\n';
                                 failures += text + '\n';
                               }};
  sna::EchoScreen echo{events};
  sna::ChannelDriver channel{controller.machine().scheduler(), controller.machine().host_port(1),
                             0x60};
  std::unique_ptr<sna::Network> network;

 private:
  sna::LoadImage image() const {
    if (program_ == Program::ncp) return ncp_image(ncp_volume().value_or(""));
    const programs::Program& relay = programs::find("relay");
    return {.text = to_bytes(relay.bytes), .entry = relay.entry};
  }

  Program program_;
  std::string reports_;
};

/// The controller runs whenever this waits.
class S3270 {
 public:
  explicit S3270(LiveRig& rig, const std::string& model = "3278-2")
      : rig_(rig),
        process_({"s3270", "-model", model, "-scriptport", fmt::format("127.0.0.1:{}", port_)}),
        script_(port_) {}

  /// Returns what the action printed.
  std::string act(const std::string& action) {
    script_.send(as_bytes(action + '\n'));
    std::string answer;
    rig_.await(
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
  LiveRig& rig_;
  std::uint16_t port_ = free_port();
  Process process_;
  TcpClient script_;
};

}  // namespace emu3745::test
