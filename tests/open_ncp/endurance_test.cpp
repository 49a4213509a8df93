// A million PIUs through failing hosts and stations, and a month with nothing to do.
#include <random>

#include "sna/host/applications.hpp"
#include "tests/support/heap.hpp"
#include "tests/support/open_ncp_network.hpp"
#include "tests/support/open_ncp_storage.hpp"
#include "tests/support/test.hpp"

namespace emu3745::test {
namespace {

constexpr int endurance_divisor = FULL_ENDURANCE ? 1 : 31;
/// Each is three PIUs at least: the request, its response and its echo.
constexpr std::size_t soak_messages = 334'000 / endurance_divisor;
constexpr int idle_days = 31 / endurance_divisor;

Bytes serial_message(Fullword serial) {
  Bytes message(serial % 16 == 0 ? 4 + serial % 997 : 8, low_byte(serial));
  put_fullword(message, 0, serial);
  return message;
}

/// Sends numbered messages to LUs that echo them. In a session every one must come back, once and
/// in order, and a session may end only in a reported loss or with its host.
class SerialSender final : public sna::Application {
 public:
  void send(std::size_t under_way) {
    for (auto& [name, flow] : flows_) {
      for (; flow.lu != nullptr && flow.sent - flow.echoed < under_way; ++sent) {
        flow.lu->send(serial_message(flow.sent++));
      }
    }
  }
  /// Has the LU bound anew.
  void pass(sna::HostLu& lu) {
    flows_.at(lu.name()).lu = nullptr;
    lu.pass();
  }
  void forget_host() {
    for (auto& [name, flow] : flows_) flow.lu = nullptr;
  }
  /// The sessions in which everything has come back.
  int at_rest() const {
    return static_cast<int>(std::ranges::count_if(flows_, [](const auto& each) {
      return each.second.lu != nullptr && each.second.echoed == each.second.sent;
    }));
  }

  std::size_t sent = 0;
  std::size_t echoed = 0;
  std::size_t losses = 0;

 private:
  struct Flow {
    sna::HostLu* lu = nullptr;
    Fullword sent = 0;
    Fullword echoed = 0;
  };

  Bytes bind_image() const override { return sna::EchoCheck({}, {}).bind_image(); }
  void on_session(sna::HostLu& lu) override {
    Flow& flow = flows_[lu.name()];
    if (flow.lu != nullptr) FAIL(lu.name() << " has a new session, and no loss was reported");
    flow.lu = &lu;
    flow.echoed = flow.sent;
  }
  void on_data(sna::HostLu& lu, const Bytes& data) override {
    Flow& flow = flows_.at(lu.name());
    if (data != serial_message(flow.echoed++)) {
      FAIL(lu.name() << " echoes " << to_hex(data) << " for message " << flow.echoed - 1);
    }
    ++echoed;
  }
  void on_loss(sna::HostLu& lu, std::size_t /*unanswered*/) override {
    flows_[lu.name()].lu = nullptr;
    ++losses;
  }

  std::map<std::string, Flow> flows_;
};

struct EchoNetwork {
  explicit EchoNetwork(const NetworkShape& shape)
      : plan(shape), machine(plan.description), stations(machine, shape) {
    machine.power_on();
    machine.run_for(1s);
    host.emplace(machine, plan.host_options, sender);
  }

  /// Awaits every session and every echo, and gives the NCP's free buffers.
  Halfword settle() {
    const auto await_rest = [&] {
      for (int second = 0; second < 600 && sender.at_rest() != plan.shape.lus; ++second) {
        machine.run_for(1s);
      }
      INFO((host->failures.empty() ? "" : host->failures.back()));
      REQUIRE(sender.at_rest() == plan.shape.lus);
    };
    machine.run_for(60s);
    await_rest();
    // The NCP keeps what the host read last, which this makes one PIU.
    sender.pass(host->network->station(0).lu(sna::HostStation::first_lu));
    await_rest();
    machine.run_for(60s);
    const std::optional<Halfword> count = ncp_free_buffers(machine);
    REQUIRE(count);
    return count.value_or(0);
  }

  OpenNcpNetwork plan;
  machine::Machine machine;
  Stations<sna::EchoLu> stations;
  SerialSender sender;
  std::optional<NetworkHost> host;
};

class NcpSoak : public EchoNetwork {
 public:
  using EchoNetwork::EchoNetwork;

  void run_to(std::size_t messages) {
    constexpr std::size_t under_way = 30;
    Time last_sent = machine.now();
    for (; sender.sent < messages; meddle()) {
      const std::size_t before = sender.sent;
      sender.send(under_way);
      if (sender.sent != before) last_sent = machine.now();
      if (machine.now() > last_sent + 5min) FAIL("the traffic has stopped: " << last_failure());
      machine.run_for(Duration(random_() % 20'000'000));
    }
    for (auto& station : stations.on_lines) station.link.set_present(true);
    host->failures.clear();
  }

  int host_kills = 0;
  std::uint64_t slowdowns = 0;

 private:
  std::string last_failure() const { return host->failures.empty() ? "" : host->failures.back(); }

  void meddle() {
    auto& on_line = stations.on_lines[random_() % stations.on_lines.size()];
    const unsigned dice = random_() % 100;
    // Not so often that nothing else happens.
    if (sender.sent < next_failure_) return dice < 20 ? on_line.link.set_present(true) : void();
    next_failure_ = sender.sent + random_() % 2000;
    if (dice < 15) {
      kill_host();
    } else if (dice < 55) {
      on_line.link.set_present(false);
      if (dice % 2 == 0) machine.run_for(3s);
    } else if (dice < 75) {
      on_line.modem.set_carrier(false);
      machine.run_for(Duration(random_() % 2'000'000'000));
      on_line.modem.set_carrier(true);
    } else {
      stations.on_lan[random_() % stations.on_lan.size()].link.disconnect();
    }
  }

  // The new host begins as VTAM does with an NCP that is running.
  void kill_host() {
    constexpr Byte restart_reset = 0x93;
    ++host_kills;
    if (host->network) slowdowns += host->network->channel().slowdowns();
    sender.forget_host();
    host.reset();
    machine.run_for(Duration(random_() % 200'000'000));
    host.emplace(machine.scheduler(), machine.host_port(1));
    host->channel.start(
        {.ccws = {sna::output_ccw(restart_reset), sna::output_ccw(channel_command::no_op)}});
    REQUIRE(machine.run_until([&] { return host->channel.idle(); }, 10s));
    sna::NcpOptions options = plan.host_options;
    options.state = sna::ProgramState::running;
    host->network.emplace(host->channel, options, sender, host->events);
  }

  std::size_t next_failure_ = 1000;
  std::mt19937 random_{3745};  // NOLINT(cert-msc32-c,cert-msc51-cpp)
};

void soak_ncp(std::size_t messages, int adapter_type) {
  NcpSoak soak({.lines = 4,
                .lan_stations = 2,
                .lus = 12,
                .adapter_type = adapter_type,
                .pool_limit = 256,
                .operands = "RETRIES=(3,0,0),REPLYTO=0.2,PACING=(7,1)"});
  const Halfword free_buffers = soak.settle();
  soak.run_to(messages / 10);
  soak.settle();
  const std::size_t heap = heap_in_use();
  soak.run_to(messages);
  CHECK(soak.settle() == free_buffers);
  CHECK(heap_in_use() < heap + (256 << 10));

  CHECK(soak.host_kills > 0);
  CHECK(soak.slowdowns > 0);
  CHECK(soak.sender.losses > 0);
  CHECK(soak.sender.echoed > messages * 8 / 10);
}

TEST_CASE("a million PIUs cross the NCP once and in order, or their session is reported lost") {
  soak_ncp(soak_messages, 7);
}

TEST_CASE("the NCP does the same on a type 6 adapter") { soak_ncp(10'000, 6); }

TEST_CASE("the NCP's sessions still work after an idle month") {
  EchoNetwork network(
      {.lines = 1, .lan_stations = 1, .lus = 2, .operands = "PAUSE=25.5,REPLYTO=15"});
  const Halfword free_buffers = network.settle();
  sna::sdlc::Secondary& absent = network.stations.on_lines[0].link;
  absent.set_present(false);
  REQUIRE(network.machine.run_until([&] { return network.sender.losses == 1; }, 1h));
  network.machine.run_for(1min);
  network.host->failures.clear();

  // That is past 2^31 ms and 2^24 ticks, and all the while the NCP calls the absent station and
  // polls the one on the ring.
  const std::uint64_t before = network.machine.ccu().instructions();
  network.machine.run_for(idle_days * 24h);
  CHECK(network.machine.ccu().instructions() - before > 10 * (idle_days * 24h / 100ms));
  CHECK(network.host->failures.empty());
  CHECK(network.sender.at_rest() == 1);

  absent.set_present(true);
  network.settle();
  network.sender.send(20);
  CHECK(network.settle() == free_buffers);
  CHECK(network.sender.echoed == 40);
  CHECK(network.sender.losses == 1);
}

}  // namespace
}  // namespace emu3745::test
