// Relay between a host link and a line, both over TCP on the loopback interface. The controller has
// one thread, as in `emu3745 run`, and the host and the station share another.
#include "app/demo/relay_session.hpp"
#include "bench/far_ends.hpp"
#include "sna/sdlc/secondary.hpp"

namespace emu3745 {
namespace {

using namespace bench;

/// A host that waits for each command to end, as a channel does, and the station on port 1.
class LinkPeers final : sna::LinkUser {
 public:
  explicit LinkPeers(bool echo) : echo_(echo) {}

  void open_port() {
    await([&] { return host.greeted() && line.greeted(); });
    execute(channel_command::write, sna::relay::open_block(1, {.duplex = true}).encode());
    if (read().type != sna::relay::Type::up) throw Error("the port did not come up");
  }
  void write(const Bytes& block) {
    while ((execute(channel_command::write, block) & unit_status::unit_exception) != 0) read();
  }
  sna::relay::Block read() {
    await([&] { return attention_; });
    attention_ = false;
    execute(channel_command::read, {});
    const auto block = sna::relay::Block::parse(data_);
    if (!block) throw Error("a Read brought no block");
    return *block;
  }
  /// One exchange on a socket, which does not reach the machine.
  void ping() {
    pong_ = false;
    host.send(Message{links::framing::ping}.encoded());
    await([&] { return pong_; });
  }
  void await(const std::function<bool()>& done) {
    const auto limit = RealClock::now() + 20s;
    while (!done()) {
      if (RealClock::now() > limit) throw Error("the controller does not answer");
      reactor_.run_ready(100ms);
    }
  }

 private:
  Byte execute(Byte command, ByteView data) {
    const Fullword count =
        data.empty() ? sna::relay::header_size + sna::relay::longest_data : data.size();
    status_ = 0;
    host.send(encode_command({.address = machine::InterfaceDescription{}.address,
                              .command = command,
                              .count = count,
                              .data = to_bytes(data),
                              .suppress_length = true}));
    await([&] { return status_ != 0; });
    if ((status_ & unit_status::unit_check) != 0) throw Error("relay refused a block");
    return status_;
  }
  void take_from_channel(const Message& message) {
    pong_ = pong_ || message.type == links::framing::pong;
    std::optional<HostOutput> output = decode_output(message);
    if (!output) return;
    const Byte status = std::visit([](const auto& each) { return each.status; }, *output);
    attention_ = attention_ || (status & unit_status::attention) != 0;
    if (auto* end = std::get_if<CcwEnd>(&*output)) {
      status_ = status;
      data_ = std::move(end->data);
    }
  }
  void on_xid(ByteView /*xid*/) override {}
  void on_connect_request() override { station_.answer_connect(true); }
  void on_piu(Bytes piu) override {
    bytes_at_station += piu.size();
    if (echo_) station_.send(std::move(piu));
  }

  bool echo_;
  links::Reactor reactor_;
  sna::sdlc::Secondary station_{{}, *this};
  bool attention_ = false;
  bool pong_ = false;
  Byte status_ = 0;
  Bytes data_;

 public:
  FarHost host{reactor_, [this](const Message& message) { take_from_channel(message); }};
  FarStation line{reactor_, station_};
  std::size_t bytes_at_station = 0;
};

/// Runs `measure` while a controller with relay loaded is connected to the peers.
void with_controller(benchmark::State& state, LinkPeers& peers,
                     const std::function<void()>& measure) {
  app::Config config{.description = {.ccu_speed = app::live_ccu_speed}};
  config.description.channel_adapters.push_back({.type = static_cast<int>(state.range(0))});
  config.description.lines.push_back({.number = 0, .speed = {.paced = false}});
  app::Controller controller(config);
  machine::Machine& machine = controller.machine();
  app::RelaySession(machine).load();
  machine.run_for(1ms);

  run_linked(state, controller, peers.host, peers.line, [&] {
    peers.open_port();
    measure();
  });
}

void relay_throughput(benchmark::State& state) {
  constexpr std::size_t length = 4096;
  constexpr std::size_t batch = 1000;
  LinkPeers peers(false);
  with_controller(state, peers, [&] {
    const Bytes block = sna::relay::Block{sna::relay::Type::data, 1, Bytes(length, 0x40)}.encode();
    std::size_t written = 0;
    while (state.KeepRunning()) {
      for (std::size_t i = 0; i < batch; ++i) peers.write(block);
      written += batch * length;
      peers.await([&] { return peers.bytes_at_station == written; });
    }
    state.counters["MB"] = {static_cast<double>(written) / 1e6, benchmark::Counter::kIsRate};
  });
}

/// From the start of a Write to the end of the Read that brings the station's echo. `added_us` is
/// that less one exchange on a socket, which a host joined straight to the station would need too.
void relay_round_trip(benchmark::State& state) {
  LinkPeers peers(true);
  with_controller(state, peers, [&] {
    const sna::relay::Block block{sna::relay::Type::data, 1, Bytes(200, 0x40)};
    std::vector<double> times;
    while (state.KeepRunning()) {
      times.push_back(microseconds_for([&] {
        peers.write(block.encode());
        if (peers.read().data != block.data) throw Error("the data came back changed");
      }));
    }
    std::vector<double> pings(200);
    for (double& time : pings) time = microseconds_for([&] { peers.ping(); });
    state.counters["median_us"] = percentile(times, 50);
    state.counters["p99_us"] = percentile(times, 99);
    state.counters["added_us"] = percentile(times, 50) - percentile(pings, 50);
  });
}

// The argument is the type of channel adapter.
BENCHMARK(relay_throughput)->Arg(6)->Arg(7)->UseRealTime()->Unit(benchmark::kMillisecond);
BENCHMARK(relay_round_trip)->Arg(6)->Arg(7)->UseRealTime()->Unit(benchmark::kMicrosecond);

}  // namespace
}  // namespace emu3745
