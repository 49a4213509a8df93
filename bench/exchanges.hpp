// The work of both NCPs' benchmarks: an exchange is a 200-byte RU and its response.
#pragma once

#include "bench/measures.hpp"
#include "sna/host/applications.hpp"
#include "tests/support/open_ncp_network.hpp"

namespace emu3745::bench {

struct Sender : sna::Application {
  static constexpr std::size_t ru_length = 200;

  /// To every LU.
  void send() {
    for (sna::HostLu* lu : lus) lu->send(Bytes(ru_length));
  }

  Bytes bind_image() const override { return sna::EchoCheck({}, {}).bind_image(); }
  void on_session(sna::HostLu& lu) override { lus.push_back(&lu); }
  void on_data(sna::HostLu& /*lu*/, const Bytes& /*data*/) override {}
  void on_response(sna::HostLu& lu, const sna::Piu& response) override {
    if (response.is_negative()) return;
    ++responses;
    if (goes_on) lu.send(Bytes(ru_length));
  }

  std::vector<sna::HostLu*> lus;
  std::uint64_t responses = 0;
  bool goes_on = false;  ///< Each response is followed by another RU
};

/// `write_to_read` is all that the CCU executes from the host's Write to its Read. `added` is what
/// an exchange adds to an idle NCP's instructions, with any polls that follow it.
inline void count_instructions(benchmark::State& state, machine::Machine& machine, Sender& sender) {
  // Each begins at another point of the NCP's tick and of its polling.
  constexpr Duration period = 37'300us;
  const ccu::Ccu& ccu = machine.ccu();
  machine.run_for(1s);
  const std::uint64_t at_first = ccu.instructions();
  std::uint64_t write_to_read = 0;
  while (state.KeepRunning()) {
    const Time next = machine.now() + period;
    const std::uint64_t before = ccu.instructions();
    const std::uint64_t responses = sender.responses;
    sender.send();
    if (!machine.run_until([&] { return sender.responses > responses; }, period)) {
      return state.SkipWithError("there was no response");
    }
    write_to_read += ccu.instructions() - before;
    machine.run_until(next);
  }
  const std::uint64_t at_last = ccu.instructions();
  machine.run_for(state.iterations() * period);
  const auto each = [&](std::uint64_t count) {
    return static_cast<double>(count) / static_cast<double>(state.iterations());
  };
  state.counters["write_to_read"] = each(write_to_read);
  state.counters["added"] = each(at_last - at_first) - each(ccu.instructions() - at_last);
}

}  // namespace emu3745::bench
