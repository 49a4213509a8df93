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
#include "tests/support/s3270.hpp"
#include "tests/support/terminal_clients.hpp"
#include "tests/support/test.hpp"

namespace emu3745::test {

enum class Program : Byte { ncp, relay, open_ncp };

/// False, with the test reported as skipped, if the program is not at hand.
inline bool available(Program program) { return program != Program::ncp || ncp_volume(); }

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
  /// Loads the program, but for the open NCP, which loads itself.
  LiveRig(Program program, const std::string& config)
      : controller(app::parse_config(config, "test.yaml")), program_(program) {
    controller.start();
    if (program == Program::open_ncp) {
      restart_reset();
      return;
    }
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
    if (program_ != Program::relay) {
      network = std::make_unique<sna::NcpNetwork>(
          channel,
          sna::NcpOptions{.links = links,
                          .monitor = monitor,
                          .state = program_ == Program::ncp ? sna::ProgramState::just_loaded
                                                            : sna::ProgramState::running},
          chosen, events);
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
  void await_notice(const std::string& text, bool hurry = true) {
    await([&] { return log.has(text); }, text, hurry);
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
  /// How VTAM begins with an NCP that is running already.
  void restart_reset() {
    constexpr Byte command = 0x93;
    controller.machine().run_for(1s);
    std::optional<std::string> failure;
    channel.start({.step = "Restart Reset",
                   .ccws = {sna::output_ccw(command), sna::output_ccw(channel_command::no_op)},
                   .done = [&](sna::ChannelResult&& result) { failure = result.failure; }});
    controller.machine().run_until([&] { return failure.has_value(); }, 1min);
    REQUIRE(failure.value_or("no ending").empty());
  }

  sna::LoadImage image() const {
    if (program_ == Program::ncp) return ncp_image(ncp_volume().value_or(""));
    const programs::Program& relay = programs::find("relay");
    return {.text = to_bytes(relay.bytes), .entry = relay.entry};
  }

  Program program_;
  std::string reports_;
};

/// Binds as it is told, and keeps what comes back.
struct ScriptedApplication : sna::Application {
  explicit ScriptedApplication(const std::string& bind) : image(from_hex(bind)) {}

  Bytes bind_image() const override { return image; }
  void on_session(sna::HostLu& /*lu*/) override {}
  void on_data(sna::HostLu& /*lu*/, const Bytes& data) override { inputs.push_back(data); }
  void on_signal(sna::HostLu& /*lu*/) override { ++signals; }
  void on_lustat(sna::HostLu& /*lu*/, sna::Sense status) override { statuses.push_back(status); }
  void on_response(sna::HostLu& /*lu*/, const sna::Piu& response) override {
    senses.push_back(response.sense());
  }

  Bytes image;
  std::deque<Bytes> inputs;
  int signals = 0;
  std::vector<sna::Sense> statuses;
  std::vector<sna::Sense> senses;
};

struct StationBasis {
  ScriptedApplication host;
  const std::uint16_t port = free_port();
};

/// One built-in station, whose host the test speaks for.
struct StationRig : StationBasis, LiveRig {
  StationRig(Program program, const std::string& type, const std::string& keys,
             const std::string& bind)
      : StationBasis{ScriptedApplication(bind)},
        LiveRig(program, controller_for(program, fmt::format("attach: {{type: {}, listen: {}, {}}}",
                                                             type, port, keys))) {}

  /// With a whole configuration, which is given the port.
  StationRig(Program program, const std::function<std::string(std::uint16_t)>& config,
             const std::string& bind)
      : StationBasis{ScriptedApplication(bind)}, LiveRig(program, config(port)) {}

  /// Returns when the first LUs are in session.
  void start(std::size_t count = 1) {
    activate(&host, {{count}});
    for (std::size_t i = 0; i < count; ++i) await_report("in session");
  }
  sna::HostLu& lu(Byte address = 2) { return network->station(0).lu(address); }
  /// Returns the sense of the chain's response.
  sna::Sense send(const std::string& hex, sna::Rh indicators = 0, Byte address = 2) {
    host.senses.clear();
    lu(address).send(from_hex(hex), indicators);
    await([&] { return !host.senses.empty(); }, "the response");
    return host.senses[0];
  }
  Bytes next_input() {
    await([&] { return !host.inputs.empty(); }, "input");
    Bytes input = std::move(host.inputs.front());
    host.inputs.pop_front();
    return input;
  }
};

}  // namespace emu3745::test
