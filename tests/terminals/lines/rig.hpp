// Attachments from the configuration's own words, on lines whose controller is the test.
#pragma once

#include <fmt/format.h>

#include <list>

#include "app/attachments/line_filters.hpp"
#include "core/overloaded.hpp"
#include "tests/support/link_user.hpp"
#include "tests/support/process.hpp"
#include "tests/support/test.hpp"

namespace emu3745::test {

struct Dte {
  explicit Dte(Scheduler& scheduler) : port(scheduler) {
    port.on_input([this](LineInput&& input) {
      std::visit(Overloaded{[this](Frame& frame) { frames.push_back(std::move(frame)); },
                            [this](Characters& run) { append(characters, run.bytes); },
                            [this](LineBreak change) { breaks.push_back(change.on); },
                            [this](DceLeads now) { leads = now; },
                            [this](CallProgress call) { progress = call.result; }},
                 input);
    });
  }
  void send(const std::string& hex) { port.send(Characters{from_hex(hex)}); }

  LinePort port;
  app::Attachment attachment;
  std::vector<Frame> frames;
  Bytes characters;
  std::vector<bool> breaks;
  DceLeads leads;
  std::optional<CallProgress::Result> progress;
};

class FarEnds {
 public:
  /// `keys` are those of an entry of `lines`. The lines are numbered from 0.
  Dte& line(const std::string& keys) {
    const app::ConfigNode node = app::ConfigNode::parse(keys, "test.yaml");
    app::ConfigContext context;
    context.port_name = fmt::format("line {}", lines_.size());
    const auto open = app::read_line_filters(
        node, lines_.size(), app::AttachmentKind<LinePort>::read(node.at("attach"), context));
    node.refuse_unknown_keys();
    Dte& dte = lines_.emplace_back(scheduler);
    dte.attachment = open(site, dte.port);
    return dte;
  }
  Dte& attach(const std::string& keys) { return line("attach: {" + keys + "}"); }

  /// Emulated time passes no faster than real time.
  void await(const std::function<bool()>& done, const std::string& what) {
    INFO(log.text);
    REQUIRE_NOTHROW(wait_until(
        [&] {
          reactor_.run_ready();
          scheduler.run_for(1ms);
          return done();
        },
        what));
  }
  void await_carrier(const Dte& dte, bool on = true) {
    await([&] { return dte.leads.dcd == on; }, "a change of carrier");
  }
  void expect(Dte& dte, const std::string& hex) {
    const Bytes wanted = from_hex(hex);
    await([&] { return dte.characters.size() >= wanted.size(); }, hex);
    CHECK(std::exchange(dte.characters, {}) == wanted);
  }
  /// As one read gives it.
  void expect(const TcpClient& client, const std::string& hex) {
    await([&] { return client.readable(); }, hex);
    CHECK(client.receive_some() == from_hex(hex));
  }

  Scheduler scheduler;
  Tracer tracer{scheduler};
  NoticeLog log{tracer};

 private:
  links::Reactor reactor_;
  std::list<Dte> lines_;

 public:
  app::Site site{scheduler, tracer, reactor_};
};

}  // namespace emu3745::test
