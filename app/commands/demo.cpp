// emu3745 demo: the whole path from a host to a station, in emulated time.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "app/command.hpp"
#include "app/demo/medium.hpp"
#include "app/demo/ncp_demo.hpp"
#include "app/demo/story.hpp"
#include "core/error.hpp"
#include "programs/programs.hpp"

namespace emu3745::app {
namespace {

namespace relay = sna::relay;

std::vector<std::string> relay_media() {
  std::vector<std::string> names;
  for (const demo::Medium& medium : demo::media()) names.push_back(medium.name);
  return names;
}

class Demo : public Command {
 public:
  void declare(Options& options) override {
    std::vector<std::string> names = relay_media();
    for (const std::string& name : demo::ncp_media()) {
      if (std::ranges::count(names, name) == 0) names.push_back(name);
    }
    options.add("--program", program_, "NAME", "The control program (default relay)")
        .one_of({"relay", "ncp"});
    options.add("--over", over_, "MEDIUM", "What the station is on (default sdlc)").one_of(names);
    options.add("--adapter", adapter_, "6|7", "The channel adapter's type (default 6)").range(6, 7);
    trace_.show = "command,frame";
    trace_.declare(options);
  }

  int run() override {
    const std::vector<std::string> names = program_ == "ncp" ? demo::ncp_media() : relay_media();
    if (std::ranges::count(names, over_) == 0) {
      throw Error(fmt::format("--over {}: with --program {} the choices are {}", over_, program_,
                              fmt::join(names, ", ")));
    }
    if (program_ == "ncp") {
      demo::show_open_ncp(over_, static_cast<int>(adapter_), trace_);
    } else {
      show_relay();
    }
    return 0;
  }

 private:
  void show_relay() {
    const demo::Medium& medium = *std::ranges::find(demo::media(), over_, &demo::Medium::name);
    const programs::Program& program = programs::find("relay");
    machine::Description description;
    description.channel_adapters.push_back({.type = static_cast<int>(adapter_)});
    medium.install(description);

    machine::Machine machine(description);
    trace_.symbols = trace::read_names("relay").labels;
    demo::Story story(machine.tracer(), trace_);
    const demo::Narrator say = [&](const std::string& line) { story.add(line); };
    const std::shared_ptr<void> station = medium.plug(machine);
    RelaySession session(machine);

    say(fmt::format("Host loads the relay program ({} bytes) through a type {} channel adapter",
                    program.bytes.size(), adapter_));
    story.tell();
    session.load();
    say("Host opens a port to the station on " + medium.title);
    session.write(medium.open);
    session.read(relay::Type::up);
    medium.converse(session, say);
    say("Host closes the port");
    session.write({relay::Type::close, demo::port});
    session.read(relay::Type::closed);
    say(fmt::format("The data came back right, after {} CCU instructions",
                    machine.ccu().instructions()));
    story.tell();
  }

  std::string program_ = "relay";
  std::string over_ = "sdlc";
  std::uint64_t adapter_ = 6;
  TraceOptions trace_;
};

const CommandRegistration<Demo> demo_command(
    "demo", "Load a control program and exchange data with a built-in station");

}  // namespace
}  // namespace emu3745::app
