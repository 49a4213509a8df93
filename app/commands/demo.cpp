// emu3745 demo: the whole path from a host to a station, in emulated time.
#include <fmt/format.h>

#include <algorithm>
#include <iostream>

#include "app/command.hpp"
#include "app/demo/medium.hpp"
#include "app/trace/outputs.hpp"
#include "programs/programs.hpp"

namespace emu3745::app {
namespace {

namespace relay = sna::relay;

/// The trace, with the host's story told among its lines. Each line of the story waits until the
/// next command begins, so that it does not cut one's flow in two.
class Story final : private trace::Sink {
 public:
  Story(Tracer& tracer, const TraceOptions& options) : tracer_(tracer) {
    // This is added first, so that it sees each record first.
    tracer_.add(*this, trace::only(trace::Category::command));
    try {
      outputs_.emplace(tracer, options);
    } catch (...) {
      tracer_.remove(*this);
      throw;
    }
  }
  ~Story() override { tracer_.remove(*this); }
  Story(const Story&) = delete;
  Story& operator=(const Story&) = delete;

  void add(const std::string& line) { waiting_ += "== " + line + '\n'; }
  void tell() {
    if (waiting_.empty() || !outputs_) return;
    outputs_->flush_text();
    std::cout << '\n' << std::exchange(waiting_, {}) << std::flush;
  }

 private:
  void write(const trace::Record& record) override {
    if (std::holds_alternative<trace::Command>(record.event)) tell();
  }

  Tracer& tracer_;
  std::optional<TraceOutputs> outputs_;
  std::string waiting_;
};

class Demo : public Command {
 public:
  void declare(Options& options) override {
    std::vector<std::string> names;
    for (const demo::Medium& medium : demo::media()) names.push_back(medium.name);
    options.add("--over", over_, "MEDIUM", "What the station is on (default sdlc)").one_of(names);
    options.add("--adapter", adapter_, "6|7", "The channel adapter's type (default 6)").range(6, 7);
    trace_.show = "command,frame";
    trace_.declare(options);
  }

  int run() override {
    const demo::Medium& medium = *std::ranges::find(demo::media(), over_, &demo::Medium::name);
    const programs::Program& program = programs::find("relay");
    machine::Description description;
    description.channel_adapters.push_back({.type = static_cast<int>(adapter_)});
    medium.install(description);

    machine::Machine machine(description);
    trace_.symbols = trace::read_names("relay").labels;
    Story story(machine.tracer(), trace_);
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
    return 0;
  }

 private:
  std::string over_ = "sdlc";
  std::uint64_t adapter_ = 6;
  TraceOptions trace_;
};

const CommandRegistration<Demo> demo_command(
    "demo", "Load the relay program and exchange data with a built-in station");

}  // namespace
}  // namespace emu3745::app
