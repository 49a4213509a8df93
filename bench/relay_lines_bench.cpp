// Relay with many paced lines, all kept busy in both directions by stations that echo.
#include <benchmark/benchmark.h>

#include <ctime>
#include <list>

#include "app/controller.hpp"
#include "app/demo/relay_session.hpp"
#include "bench/measures.hpp"
#include "sna/sdlc/secondary.hpp"

namespace emu3745 {
namespace {

struct LineLoad {
  int lines;
  bool hptss;
  bool real_time;
};

class EchoingDrop final : sna::LinkUser {
 public:
  explicit EchoingDrop(LinePort& port) : modem_(port) { modem_.add(link_); }

 private:
  void on_xid(ByteView /*xid*/) override {}
  void on_connect_request() override { link_.answer_connect(true); }
  void on_piu(Bytes piu) override { link_.send(std::move(piu)); }

  sna::sdlc::Secondary link_{{}, *this};
  sna::sdlc::Multipoint modem_;
};

/// Writes another block to a port for each that comes back, and checks their order.
class LineDriver {
 public:
  LineDriver(machine::Machine& machine, std::size_t length, int in_flight)
      : session_(machine), block_(length, 0x40) {
    session_.load();
    for (const machine::LineDescription& line : machine.description().lines) {
      drops_.emplace_back(machine.line_port(line.number));
      const auto port = static_cast<Halfword>(ports_.size());
      ports_.emplace_back();
      session_.write(sna::relay::open_block(
          port, {.duplex = true, .line = static_cast<Halfword>(line.number)}));
      session_.read(sna::relay::Type::up);
    }
    for (int i = 0; i < in_flight; ++i) {
      for (std::size_t port = 0; port < ports_.size(); ++port) write(port);
    }
  }

  /// For a run loop to call after every event. True if a block was wrong or a port went down.
  bool serve() {
    for (; !session_.received.empty(); session_.received.pop_front()) {
      const sna::relay::Block& block = session_.received.front();
      if (block.type != sna::relay::Type::data || block.data.size() != block_.size() ||
          get_fullword(block.data, 0) != ports_[block.port].read++) {
        return true;
      }
      ++echoes;
      write(block.port);
    }
    return false;
  }

  Fullword fewest_echoes() const { return std::ranges::min(ports_, {}, &Counts::read).read; }
  std::uint64_t echoes = 0;

 private:
  struct Counts {
    Fullword written = 0;
    Fullword read = 0;
  };

  void write(Halfword port) {
    put_fullword(block_, 0, ports_[port].written++);
    session_.host().write({sna::relay::Type::data, port, block_});
  }

  app::RelaySession session_;
  Bytes block_;
  std::list<EchoingDrop> drops_;
  std::vector<Counts> ports_;
};

void relay_lines(benchmark::State& state, LineLoad load) {
  constexpr Duration span = 10s;
  const bench::PeakMemory memory;
  const LineSpeed speed{load.hptss ? 1'843'200U : 9600U};
  const std::size_t length = load.hptss ? 4096 : 200;
  app::Config config{.description = {.ccu_speed = app::live_ccu_speed}};
  config.description.channel_adapters.push_back({.type = 7});
  for (int i = 0; i < load.lines; ++i) {
    const int number = load.hptss ? machine::first_hptss_line + 2 * i
                                  : i * machine::most_scanner_lines / load.lines;
    config.description.lines.push_back({.number = number, .speed = speed});
  }
  app::Controller controller(config);
  machine::Machine& machine = controller.machine();
  LineDriver driver(machine, length, load.hptss ? 14 : 5);
  const auto failed = [&] { return driver.serve(); };
  bool lost = machine.run_until(failed, 3s);

  const std::uint64_t echoes_before = driver.echoes;
  const Fullword fewest_before = driver.fewest_echoes();
  const Time emulated_start = machine.now();
  const std::clock_t cpu_start = std::clock();
  const auto start = std::chrono::steady_clock::now();
  while (state.KeepRunning()) {
    lost = lost ||
           (load.real_time ? controller.run_until(failed, span) : machine.run_until(failed, span));
  }
  using Seconds = std::chrono::duration<double>;
  const double cpu = static_cast<double>(std::clock() - cpu_start) / CLOCKS_PER_SEC;
  const double real = Seconds(std::chrono::steady_clock::now() - start).count();
  const double emulated = Seconds(machine.now() - emulated_start).count();
  if (lost || driver.fewest_echoes() == fewest_before) {
    return state.SkipWithError("a block was lost, or a line carried none");
  }

  const auto echoes = static_cast<double>(driver.echoes - echoes_before);
  state.counters["cores"] = cpu / emulated;
  state.counters["pace"] = emulated / real;
  state.counters["us_per_frame"] = cpu * 1e6 / (2 * echoes);
  state.counters["line_use"] =
      echoes * static_cast<double>(length) * 8 / emulated / load.lines / speed.bits_per_second;
  state.counters["peak_MB"] = memory.megabytes();
}

// `cores` is CPU time over emulated time, `pace` emulated time over real time, and `line_use` the
// share of each direction that carries data. A frame is an I-frame; polls count towards its cost.
BENCHMARK_CAPTURE(relay_lines, sdlc_51, (LineLoad{.lines = 51, .hptss = false, .real_time = false}))
    ->Iterations(30);
BENCHMARK_CAPTURE(relay_lines, sdlc_512,
                  (LineLoad{.lines = 512, .hptss = false, .real_time = false}))
    ->Iterations(3);
BENCHMARK_CAPTURE(relay_lines, sdlc_512_real_time,
                  (LineLoad{.lines = 512, .hptss = false, .real_time = true}))
    ->Iterations(1);
BENCHMARK_CAPTURE(relay_lines, hptss_8_real_time,
                  (LineLoad{.lines = 8, .hptss = true, .real_time = true}))
    ->Iterations(1);

}  // namespace
}  // namespace emu3745
