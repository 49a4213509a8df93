// Open NCPs under the built-in host, in one emulated time.
#pragma once

#include <algorithm>

#include "app/demo/linked_machines.hpp"
#include "app/host/deck_plan.hpp"
#include "sna/host/applications.hpp"
#include "sna/host/supervisor.hpp"
#include "sna/piu/codes.hpp"
#include "tests/support/open_ncp_rig.hpp"
#include "tests/support/test.hpp"

namespace emu3745::test::hosted {

using Texts = std::vector<std::string>;

struct Site {
  using Change = std::function<void(machine::Description&)>;

  Site(const std::string& deck, generation::Cabling cables, const Change& change = {})
      : network(generation::read_deck(deck)), cabling(std::move(cables)), machine([&] {
          machine::Description description = open_ncp_controller(network, cabling);
          if (change) change(description);
          return description;
        }()) {}

  generation::Network network;
  generation::Cabling cabling;
  machine::Machine machine;
};

/// Plug the stations in and change `options`, and then call start().
class Host {
 public:
  explicit Host(Site& local)
      : options(app::host_options_of(local.network, &local.cabling)), machines_{&local.machine} {}

  void add_remote(Site& remote) {
    options.plan->remotes.push_back(app::remote_plan_of(remote.network, remote.cabling));
    machines_.push_back(&remote.machine);
  }
  void add_switched_node(const std::string& text) {
    options.plan->switched = app::plan_of(generation::read_switched_node(text), "node");
  }

  /// Switches the controllers on, and returns when the host has begun the activation.
  void start(sna::Application& application) {
    options.monitor = [this](Direction /*direction*/, const sna::Piu& piu) { pius.push_back(piu); };
    program_.activate = [&](sna::ChannelDriver& channel, sna::ProgramState state) {
      options.state = state;
      auto made = std::make_unique<sna::NcpNetwork>(channel, options, application, events);
      network = made.get();
      return made;
    };
    for (machine::Machine* each : machines_) each->power_on();
    machine::Machine& local = *machines_.front();
    supervisor_.emplace(local.scheduler(), local.host_port(1),
                        machine::InterfaceDescription().address, program_, events,
                        sna::Supervisor::Begin::join);
    run_until([&] { return network != nullptr; });
  }

  void run_until(const std::function<bool()>& done, Duration limit = 60s) {
    if (!app::demo::run_together(machines_, done, limit)) FAIL("it did not happen:" << story());
  }
  void run_for(Duration time) {
    app::demo::run_together(
        machines_, [] { return false; }, time);
  }
  /// Until `text` is part of a report that no earlier call has taken.
  void await(const std::string& text, Duration limit = 60s) {
    INFO("awaiting " << text);
    std::size_t place = 0;
    const auto found = [&] {
      while (place < unread_.size() && unread_[place].find(text) == std::string::npos) ++place;
      return place < unread_.size();
    };
    run_until(found, limit);
    unread_[place].clear();
  }
  void shut_down() {
    supervisor_->shut_down();
    run_until([&] { return supervisor_->ended(); });
  }

  /// The RUs of the host's requests since `pius` was last cleared, in hexadecimal.
  Texts commands() const {
    Texts texts;
    for (const sna::Piu& piu : pius) {
      if (piu.th.origin == sscp && !piu.is_response()) texts.push_back(to_hex(piu.ru));
    }
    return texts;
  }
  std::string story() const {
    constexpr std::size_t last_pius = 8;
    std::string text = story_;
    for (const sna::Piu& piu : std::span(pius).last(std::min(pius.size(), last_pius))) {
      text += '\n' + to_hex(piu.encode()).substr(0, 48) + ' ' + summary(piu);
    }
    return text;
  }

  static constexpr Halfword sscp = 0x0800;  ///< With MAXSUBA=31
  Texts failures;
  std::vector<sna::Piu> pius;
  const sna::HostEvents events{
      [this](const std::string& text) { note(text); },
      [this](const std::string& text) { note(failures.emplace_back(text)); }};
  sna::NcpOptions options;
  sna::NcpNetwork* network = nullptr;

 private:
  void note(const std::string& text) { story_ += '\n' + unread_.emplace_back(text); }

  std::vector<machine::Machine*> machines_;
  Texts unread_;
  std::string story_;
  sna::SupervisedProgram program_{.name = "the NCP", .is_ncp = true};
  std::optional<sna::Supervisor> supervisor_;
};

/// Subarea 2, so its addresses are from X'1000'.
inline std::string local_deck(const std::string& statements,
                              const std::string& host = "MAXBFRU=5,UNITSZ=1024,STATMOD=YES") {
  return " BUILD NEWNAME=LOCAL,SUBAREA=2,MAXSUBA=31\n HOST " + host + statements + " GENEND\n";
}

/// No two bytes of it that are near each other are alike.
inline Bytes message_of(std::size_t size) {
  constexpr std::size_t prime = 251;
  Bytes bytes(size);
  for (std::size_t i = 0; i < size; ++i) bytes[i] = i % prime;
  return bytes;
}

}  // namespace emu3745::test::hosted
