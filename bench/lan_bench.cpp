// Full-size frames between the built-in host and an LLC2 station, through relay, a LAN adapter,
// libpcap and a veth pair, in real time. The pair is in a network namespace of its own.
#include <benchmark/benchmark.h>
#include <fcntl.h>
#include <fmt/format.h>
#include <sched.h>
#include <unistd.h>

#include <cstdlib>

#include "app/controller.hpp"
#include "app/demo/relay_session.hpp"
#include "sna/llc/station.hpp"

namespace emu3745::lan_bench {
namespace {

namespace relay = sna::relay;

constexpr std::size_t frame_size = 1500;
constexpr std::size_t block_size = frame_size - sna::llc::information_header_length;
constexpr std::size_t blocks_at_once = 1000;
/// Neither adapter holds many more full-size frames than this.
constexpr Byte window = 24;

class OwnNamespace {
 public:
  OwnNamespace() : home_(open("/proc/thread-self/ns/net", O_RDONLY | O_CLOEXEC)) {}
  ~OwnNamespace() {
    setns(home_, CLONE_NEWNET);
    close(home_);
  }
  OwnNamespace(const OwnNamespace&) = delete;
  OwnNamespace& operator=(const OwnNamespace&) = delete;

  static void enter() {
    if (unshare(CLONE_NEWNET) != 0) throw Error("this user may not make network namespaces");
    if (std::system("ip link add near0 up type veth peer name far0 && ip link set far0 up") != 0) {
      throw Error("cannot make a veth pair");
    }
  }

 private:
  int home_;
};

/// Counts the blocks that it gets, and sends as many as it owes.
struct FarStation final : sna::LinkUser {
  explicit FarStation(app::Site& site)
      : port(site.scheduler, LanMedium::ethernet),
        cable(app::AttachmentKind<LanPort>::read(
            app::ConfigNode::parse("{type: pcap, interface: far0}", "far"), context)(site, port)),
        link(site.scheduler, site.tracer, port, "far", {.mac = mac}, {.window = window}, *this) {}

  void on_xid(ByteView /*xid*/) override { link.answer_xid({}); }
  void on_connect_request() override { link.answer_connect(true); }
  void on_piu(Bytes piu) override { received += piu.size() == block_size ? 1 : 0; }
  void on_acknowledged() override {
    for (; owed != 0 && link.backlog() < std::size_t{2} * window; --owed) {
      link.send(Bytes(block_size));
    }
  }

  static constexpr MacAddress mac = {0x02, 0x00, 0x8C, 0x2E, 0x00, 0x80};
  app::ConfigContext context;
  LanPort port;
  app::Attachment cable;
  sna::llc::Station link;
  std::size_t received = 0;
  std::size_t owed = 0;
};

void measure(benchmark::State& state, LanMedium medium, Direction direction) {
  const bool ring = medium == LanMedium::token_ring;
  app::Controller controller(app::parse_config(
      fmt::format("{{model: 3745, channel_adapters: [{{number: 1, type: 7, interfaces: "
                  "[{{address: 60}}]}}], {}: [{{number: {}, attach: {{type: pcap, interface: "
                  "near0}}}}]}}",
                  ring ? "token_ring" : "ethernet", ring ? 1088 : 1056),
      "near"));
  controller.open_attachments();
  FarStation far(controller.site());
  app::RelaySession session(controller.machine());
  const auto await = [&controller](const std::function<bool()>& done) {
    if (!controller.run_until(done, 60s)) throw Error("the link stalled");
  };
  session.load();
  session.write(relay::open_block(
      1, relay::LanParameters{.medium = medium,
                              .window = window,
                              .remote = ring ? reversed(FarStation::mac) : FarStation::mac}));
  await([&] { return !session.received.empty(); });
  session.read(relay::Type::up);

  while (state.KeepRunning()) {
    if (direction == Direction::outbound) {
      far.received = 0;
      for (std::size_t i = 0; i < blocks_at_once; ++i) {
        session.host().write({relay::Type::data, 1, Bytes(block_size)});
      }
      await([&] { return far.received == blocks_at_once; });
    } else {
      far.owed = blocks_at_once;
      far.on_acknowledged();
      await([&] { return session.received.size() == blocks_at_once; });
      while (!session.received.empty()) session.read(relay::Type::data);
    }
  }
  const auto frames = static_cast<double>(state.iterations() * blocks_at_once);
  state.counters["Mbit"] = {frames * frame_size * 8 / 1e6, benchmark::Counter::kIsRate};
  state.counters["frames"] = {frames, benchmark::Counter::kIsRate};
}

void lan_over_veth(benchmark::State& state, LanMedium medium, Direction direction) {
  const OwnNamespace own;
  try {
    OwnNamespace::enter();
    measure(state, medium, direction);
  } catch (const Error& error) {
    state.SkipWithError(error.what());
  }
}

using enum LanMedium;
using enum Direction;
BENCHMARK_CAPTURE(lan_over_veth, token_ring_out, token_ring, outbound)->UseRealTime();
BENCHMARK_CAPTURE(lan_over_veth, token_ring_in, token_ring, inbound)->UseRealTime();
BENCHMARK_CAPTURE(lan_over_veth, ethernet_out, ethernet, outbound)->UseRealTime();
BENCHMARK_CAPTURE(lan_over_veth, ethernet_in, ethernet, inbound)->UseRealTime();

}  // namespace
}  // namespace emu3745::lan_bench
