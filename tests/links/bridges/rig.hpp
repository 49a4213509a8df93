// A machine whose attachments are read from configuration text and use real sockets and NICs, while
// its time stays emulated.
#pragma once

#include <fmt/format.h>

#include <algorithm>

#include "app/config/config.hpp"
#include "machine/machine.hpp"
#include "sna/host/applications.hpp"
#include "tests/support/link_user.hpp"
#include "tests/support/ncp_rig.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/relay_rig.hpp"
#include "tests/support/test.hpp"

namespace emu3745::test {

using sna::relay::Cause;
using sna::relay::LineParameters;
using sna::relay::Loss;
using sna::relay::Type;

class World {
 public:
  explicit World(machine::Machine& machine)
      : notices(machine.tracer()),
        machine_(machine),
        site_{machine.scheduler(), machine.tracer(), reactor_},
        poll_(machine.scheduler(), [this] {
          poll_.start(step);
          reactor_.run_ready(patient ? step : Duration{});
        }) {
    poll_.start({});
  }

  /// `attach` is the mapping that a line's `attach` key has.
  [[nodiscard]] app::Attachment plug(int line, const std::string& attach) {
    app::ConfigContext context;
    context.port_name = "line";
    const app::ConfigNode node = app::ConfigNode::parse(attach, "line.yaml");
    const auto open = app::AttachmentKind<LinePort>::read(node, context);
    node.refuse_unknown_keys();
    return open(site_, machine_.line_port(line));
  }

  /// `entries` are those of `stations`. The type `mirror` sends back each I-frame as it came.
  [[nodiscard]] app::Attachment station(const std::string& entries) {
    const app::Config config =
        app::parse_config("{model: 3745, stations: [" + entries + "]}", "far");
    auto opened = std::make_shared<std::vector<app::Attachment>>();
    for (const auto& open : config.attachments) opened->push_back(open(site_, machine_));
    return opened;
  }

  void await_notice(std::string_view text) {
    const bool seen = machine_.run_until([&] { return notices.has(text); }, 120s);
    INFO(notices.text);
    REQUIRE(seen);
    notices.text.erase(0, notices.text.find(text) + text.size());
  }

  NoticeLog notices;
  /// For a peer outside the process: emulated time then goes no faster than real time when idle.
  bool patient = false;

 private:
  static constexpr Duration step = 2ms;

  machine::Machine& machine_;
  links::Reactor reactor_;
  app::Site site_;
  Timer poll_;
};

/// The host activates the NCP's station, and sends data to each LU that it gets a session with.
class NcpSessions {
 public:
  explicit NcpSessions(NcpRig& rig)
      : rig_(rig), check_({numbered(1, 1), numbered(2, 200), numbered(3, 1000)}, rig.events) {
    rig_.activate(check_);
  }
  ~NcpSessions() { rig_.network.reset(); }
  NcpSessions(const NcpSessions&) = delete;
  NcpSessions& operator=(const NcpSessions&) = delete;

  void await_echoes() {
    for (std::size_t lu = 0; lu < hjs3705::lu_count; ++lu) rig_.await("the data came back right");
  }

 private:
  NcpRig& rig_;
  sna::EchoCheck check_;
};

inline bool any_has(const std::vector<std::string>& lines, std::string_view part) {
  return std::ranges::any_of(
      lines, [part](const std::string& line) { return line.find(part) != std::string::npos; });
}

}  // namespace emu3745::test
