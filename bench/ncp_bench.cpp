// What a controller costs in real time, idle and under IBM's NCP, and where a round trip's time
// goes. The volume is found as the tests find it.
#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include <thread>

#include "app/controller.hpp"
#include "app/host/program_choice.hpp"
#include "bench/exchanges.hpp"
#include "links/io/tcp.hpp"
#include "links/line/i3274_framing.hpp"
#include "sna/host/applications.hpp"
#include "sna/station/echo.hpp"
#include "tests/support/ncp_rig.hpp"

namespace emu3745::ncp_bench {
namespace {

using namespace bench;
using namespace test;

std::optional<sna::LoadImage> sample_ncp(benchmark::State& state) {
  try {
    return app::ProgramChoice().read(Model::ibm3705).image;
  } catch (const Error& error) {
    state.SkipWithError(error.what());
    return std::nullopt;
  }
}

/// Counts frames, and notes when the last ones with data crossed the line.
struct LineWatch : trace::Sink {
  void write(const trace::Record& record) override {
    const auto& wire = std::get<trace::Wire>(record.event);
    if (wire.direction == Direction::outbound) ++sent;
    if (wire.frame.bytes.size() <= 2) return;
    (wire.direction == Direction::outbound ? data_sent : data_received) = record.time;
  }
  int sent = 0;
  Time data_sent{};
  Time data_received{};
};

void awaiting_ipl(benchmark::State& state, std::string_view model) {
  app::Controller controller(app::parse_config(
      fmt::format("{{model: {}, channel_adapters: [{{number: 1, interfaces: [{{address: 60}}]}}]}}",
                  model),
      "bench"));
  controller.start();
  controller.run_until([] { return false; }, 1s);
  measure_load(state, controller);
}
BENCHMARK_CAPTURE(awaiting_ipl, 3705, "3705")->Iterations(1)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(awaiting_ipl, 3745, "3745")->Iterations(1)->Unit(benchmark::kMillisecond);

/// The echo station in the place of i3274, on a thread whose time is not counted.
class TcpStation {
 public:
  TcpStation() { station_.pu.connect(link_); }
  std::uint16_t port() const { return listener_.port(); }

 private:
  void accept(std::unique_ptr<links::TcpConnection> connection) {
    connection_ = std::move(connection);
    connection_->start([this](ByteView data) { answer(data); }, [](const std::string&) {});
  }
  void answer(ByteView data) {
    append(input_, data);
    for (const Bytes& command : links::i3274::take_frames(input_)) {
      for (const Bytes& frame : link_.receive(command))
        connection_->send(links::i3274::wrap(frame));
    }
  }

  sna::EchoStation station_;
  sna::sdlc::Secondary link_{{}, station_.pu};
  Bytes input_;
  links::Reactor reactor_;
  std::unique_ptr<links::TcpConnection> connection_;
  links::TcpListener listener_{reactor_, {}, [this](auto made) { accept(std::move(made)); }};
  std::jthread thread_{[this](const std::stop_token& token) {
    while (!token.stop_requested()) reactor_.run_ready(100ms);
  }};
};

enum class Peer : Byte { built_in, tcp };

void ncp_polling(benchmark::State& state, Peer peer, bool paced) {
  const std::optional<sna::LoadImage> image = sample_ncp(state);
  if (!image) return;
  LineWatch watch;
  std::optional<TcpStation> far_station;
  app::Config config;
  if (peer == Peer::tcp) {
    config = app::parse_config(
        fmt::format("{{model: 3705, lines: [{{line: 020, attach: {{type: tcp, call: {}, "
                    "framing: i3274}}}}]}}",
                    far_station.emplace().port()),
        "bench");
  }
  config.description = ncp_3705(paced);
  app::Controller controller(std::move(config));
  machine::Machine& machine = controller.machine();
  controller.start();
  std::optional<sna::EchoLine> station;
  if (peer == Peer::built_in) station.emplace(machine.line_port(hjs3705::line));

  NcpHost host(machine, *image);
  sna::EchoCheck check({Bytes(1)}, host.events);
  host.activate(check);
  if (!controller.run_until([&] { return check.completed() == hjs3705::lu_count; }, 30s)) {
    return state.SkipWithError("the sessions did not come up");
  }
  machine.tracer().add(watch, trace::only(trace::Category::frame));
  controller.run_until([] { return false; }, 1s);
  machine.tracer().remove(watch);
  state.counters["polls_a_second"] = watch.sent;
  measure_load(state, controller);
}
BENCHMARK_CAPTURE(ncp_polling, built_in_9600, Peer::built_in, true)
    ->Iterations(1)
    ->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(ncp_polling, built_in_unpaced, Peer::built_in, false)
    ->Iterations(1)
    ->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(ncp_polling, tcp_9600, Peer::tcp, true)
    ->Iterations(1)
    ->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(ncp_polling, tcp_unpaced, Peer::tcp, false)
    ->Iterations(1)
    ->Unit(benchmark::kMillisecond);

// The time is real. The counters divide it up: from the host's Write to the last byte on the line,
// from there to the station's answer, and from there to the host's Read.
void ncp_round_trip(benchmark::State& state) {
  const std::optional<sna::LoadImage> image = sample_ncp(state);
  if (!image) return;
  LineWatch watch;
  app::Controller controller({.description = ncp_3705()});
  machine::Machine& machine = controller.machine();
  controller.start();
  const sna::EchoLine station(machine.line_port(hjs3705::line));
  NcpHost host(machine, *image);
  Sender sender;
  host.activate(sender, {.links = {{1}}, .attention_delay = static_cast<Halfword>(state.range(0))});
  host.await("in session");
  machine.tracer().add(watch, trace::only(trace::Category::frame));

  std::map<std::string, Duration> parts;
  while (state.KeepRunning()) {
    // Begin at another point of the NCP's tick and of its polling each time.
    state.PauseTiming();
    machine.run_for(37'300us);
    state.ResumeTiming();
    const Time began = machine.now();
    const std::uint64_t cycles = machine.ccu().busy_cycles();
    const std::uint64_t before = sender.responses;
    sender.send();
    if (!controller.run_until([&] { return sender.responses > before; }, 5s)) {
      state.SkipWithError("there was no response");
      break;
    }
    parts["write_to_line_ms"] += watch.data_sent - began;
    parts["poll_and_answer_ms"] += watch.data_received - watch.data_sent;
    parts["answer_to_read_ms"] += machine.now() - watch.data_received;
    parts["ccu_busy_ms"] +=
        (machine.ccu().busy_cycles() - cycles) * machine.ccu().architecture().cycle_time;
  }
  machine.tracer().remove(watch);
  for (const auto& [name, total] : parts) {
    state.counters[name] = {in_units(total, 1ms), benchmark::Counter::kAvgIterations};
  }
}
BENCHMARK(ncp_round_trip)
    ->ArgName("attention_delay_tenths")
    ->Arg(2)
    ->Arg(0)
    ->Iterations(20)
    ->UseRealTime()
    ->Unit(benchmark::kMillisecond);

void ncp_instructions(benchmark::State& state) {
  const std::optional<sna::LoadImage> image = sample_ncp(state);
  if (!image) return;
  PoweredMachine powered(ncp_3705());
  const Stations<AcknowledgingLu>::OnLine station(1, powered.machine.line_port(hjs3705::line));
  NcpHost host(powered.machine, *image);
  Sender sender;
  host.activate(sender, {.links = {{1}}, .attention_delay = 0});
  host.await("in session");
  count_instructions(state, powered.machine, sender);
}
BENCHMARK(ncp_instructions)->Iterations(200);

}  // namespace
}  // namespace emu3745::ncp_bench
