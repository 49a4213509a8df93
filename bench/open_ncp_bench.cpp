// The open NCP under the built-in host: one session, and a full machine.
#include "bench/exchanges.hpp"
#include "bench/far_ends.hpp"

namespace emu3745::open_ncp_bench {
namespace {

using namespace bench;
using namespace test;

/// The built-in host and one station, on a clock of their own.
class FarNetwork {
 public:
  FarNetwork() {
    node_.pu.connect(link_);
    port_.on_input([this](HostInput&& input) {
      if (const auto* ccw = std::get_if<Ccw>(&input)) host.send(encode_command(*ccw));
    });
  }

  void activate(const sna::NcpOptions& options) {
    await([&] { return host.greeted() && station.greeted(); });
    driver_.network.emplace(driver_.channel, options, sender_, driver_.events);
    await([&] { return !sender_.lus.empty(); });
  }
  void exchange() {
    const std::uint64_t before = sender_.responses;
    sender_.send();
    await([&] { return sender_.responses > before; });
  }

 private:
  void await(const std::function<bool()>& done) {
    const auto limit = RealClock::now() + 20s;
    for (;; reactor_.run_ready(10ms)) {
      scheduler_.run_until(Time(RealClock::now() - epoch_));
      if (done()) return;
      if (!driver_.failures.empty()) throw Error(driver_.failures.front());
      if (RealClock::now() > limit) throw Error("the controller does not answer");
    }
  }

  RealClock::time_point epoch_ = RealClock::now();
  Scheduler scheduler_;
  links::Reactor reactor_;
  HostPort port_{scheduler_};
  Sender sender_;
  NetworkHost driver_{scheduler_, port_};
  Node<AcknowledgingLu> node_{1};
  sna::sdlc::Secondary link_{{}, node_.pu};

 public:
  FarHost host{reactor_, [this](const Message& message) {
                 if (auto output = decode_output(message)) port_.send(std::move(*output));
               }};
  FarStation station{reactor_, link_};
};

/// From the start of the host's Write Start to the end of its Read, with the host and the station
/// on one thread and the controller on another. The argument is the type of channel adapter.
void open_ncp_round_trip(benchmark::State& state) {
  const OpenNcpNetwork plan({.adapter_type = static_cast<int>(state.range(0))});
  app::Controller controller({.description = plan.description});
  controller.start();
  controller.machine().run_for(1s);
  FarNetwork far;
  run_linked(state, controller, far.host, far.station, [&] {
    far.activate(plan.host_options);
    std::vector<double> times;
    while (state.KeepRunning()) times.push_back(microseconds_for([&] { far.exchange(); }));
    state.counters["median_us"] = percentile(times, 50);
    state.counters["p99_us"] = percentile(times, 99);
  });
}
BENCHMARK(open_ncp_round_trip)
    ->Arg(6)
    ->Arg(7)
    ->Iterations(3000)
    ->UseRealTime()
    ->Unit(benchmark::kMicrosecond);

/// The host and the stations are in the controller's thread, and their work counts as its own.
struct WholeNetwork {
  explicit WholeNetwork(const NetworkShape& shape) : plan(shape) {
    controller.start();
    machine.run_for(1s);
    host.emplace(machine, plan.host_options, sender);
    machine.run_until([&] { return std::ssize(sender.lus) == shape.lus; }, 5min);
  }

  bool failed(benchmark::State& state) const {
    if (!host->failures.empty()) {
      state.SkipWithError(host->failures.front().c_str());
    } else if (std::ssize(sender.lus) != plan.shape.lus) {
      state.SkipWithError("not every LU has had exactly one session");
    }
    return state.error_occurred();
  }

  OpenNcpNetwork plan;
  app::Controller controller{{.description = plan.description}};
  machine::Machine& machine = controller.machine();
  Stations<AcknowledgingLu> stations{machine, plan.shape};
  Sender sender;
  std::optional<NetworkHost> host;
};

void open_ncp_instructions(benchmark::State& state) {
  WholeNetwork network({.adapter_type = static_cast<int>(state.range(0))});
  if (!network.failed(state)) count_instructions(state, network.machine, network.sender);
}
BENCHMARK(open_ncp_instructions)->Arg(6)->Arg(7)->Iterations(200);

NetworkShape full_size(LineSpeed speed = {.paced = false}) {
  return {.lines = 256, .lan_stations = 64, .lus = 1500, .speed = speed};
}
NetworkShape tenth_size() { return {.lines = 26, .lan_stations = 6, .lus = 150}; }

/// Every LU always has an exchange under way. The cost of one is CPU time, while the machine runs
/// as fast as it can; the rate is then measured in real time, by the run loop of `emu3745 run`.
void open_ncp_network(benchmark::State& state, const NetworkShape& shape) {
  constexpr std::uint64_t batch = 15'000;
  const PeakMemory memory;
  WholeNetwork network(shape);
  if (network.failed(state)) return;
  Sender& sender = network.sender;
  sender.goes_on = true;
  sender.send();
  network.machine.run_for(100ms);

  std::vector<double> costs;
  const std::uint64_t first = sender.responses;
  const std::uint64_t instructions = network.machine.ccu().instructions();
  while (state.KeepRunning()) {
    const std::uint64_t goal = sender.responses + batch;
    const Duration used = thread_time();
    if (!network.machine.run_until([&] { return sender.responses >= goal; }, 1min)) {
      return state.SkipWithError("the exchanges have stopped");
    }
    costs.push_back(in_units(thread_time() - used, 1us) / batch);
  }
  state.counters["us_each"] = percentile(costs, 50);
  state.counters["instructions_each"] =
      static_cast<double>(network.machine.ccu().instructions() - instructions) /
      static_cast<double>(sender.responses - first);

  const std::uint64_t before = sender.responses;
  const double taken =
      microseconds_for([&] { network.controller.run_until([] { return false; }, 2s); });
  if (network.failed(state)) return;
  state.counters["exchanges_a_second"] =
      static_cast<double>(sender.responses - before) * 1e6 / taken;
  state.counters["peak_MB"] = memory.megabytes();
}
BENCHMARK_CAPTURE(open_ncp_network, full, full_size())
    ->Iterations(7)
    ->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(open_ncp_network, tenth, tenth_size())
    ->Iterations(7)
    ->Unit(benchmark::kMillisecond);

void open_ncp_idle(benchmark::State& state, const NetworkShape& shape) {
  WholeNetwork network(shape);
  if (network.failed(state)) return;
  network.machine.run_for(5s);
  measure_load(state, network.controller);
  network.failed(state);
}
BENCHMARK_CAPTURE(open_ncp_idle, unpaced, full_size())
    ->Iterations(1)
    ->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(open_ncp_idle, at_9600, full_size({9600}))
    ->Iterations(1)
    ->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace emu3745::open_ncp_bench
