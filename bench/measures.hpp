// Time, memory and percentiles.
#pragma once

#include <benchmark/benchmark.h>
#include <malloc.h>

#include <algorithm>
#include <ctime>
#include <fstream>

#include "app/controller.hpp"

namespace emu3745::bench {

using RealClock = std::chrono::steady_clock;

inline Duration thread_time() {
  timespec time{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return std::chrono::seconds(time.tv_sec) + Duration(time.tv_nsec);
}

inline double in_units(Duration duration, Duration unit) {
  return static_cast<double>(duration.count()) / static_cast<double>(unit.count());
}

inline double microseconds_for(const std::function<void()>& action) {
  const auto start = RealClock::now();
  action();
  return in_units(RealClock::now() - start, 1us);
}

inline double percentile(std::vector<double> times, std::size_t percent) {
  std::ranges::sort(times);
  return times.at(times.size() * percent / 100);
}

/// The share of a core that the controller takes in real time.
inline void measure_load(benchmark::State& state, app::Controller& controller) {
  constexpr Duration sample_time = 5s;
  const Duration used = thread_time();
  const auto began = RealClock::now();
  while (state.KeepRunning()) controller.run_until([] { return false; }, sample_time);
  state.counters["percent_of_core"] =
      100 * in_units(thread_time() - used, RealClock::now() - began);
}

/// The most that the whole process has had resident since this was made.
class PeakMemory {
 public:
  PeakMemory() {
    malloc_trim(0);
    std::ofstream("/proc/self/clear_refs") << "5";  // Resets the peak: see proc(5)
  }
  // NOLINTNEXTLINE(readability-convert-member-functions-to-static)
  double megabytes() const {
    std::ifstream status("/proc/self/status");
    double kilobytes = 0;
    for (std::string word; status >> word;) {
      if (word == "VmHWM:") status >> kilobytes;
    }
    return kilobytes / 1024;
  }
};

}  // namespace emu3745::bench
