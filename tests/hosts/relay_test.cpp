// Hosts over TCP load relay into `emu3745 run`, and talk to a station over TCP.
#include "tests/peers/dialogues.hpp"
#include "tests/peers/running_controller.hpp"
#include "tests/support/test.hpp"

namespace emu3745::test {
namespace {

TcpStation reversing_station(const RunningController& controller) {
  return {controller.port(37500), TcpStation::Framing::emu3745, relay_port::reversing};
}

void check_exchange(Host& writer, Host& reader, std::size_t size = 256) {
  const Bytes data = numbered_bytes(size);
  relay_port::send(writer, data);
  CHECK(relay_port::receive(reader) == Bytes(data.rbegin(), data.rend()));
}

TEST_CASE("Hercules loads relay, writes to a station, takes attention and reads the answer") {
  RunningController controller(shipped_config("3745-hercules.yaml"));
  TcpStation station = reversing_station(controller);
  HerculesHost host(controller.for_hercules("0660 3745 port=3745"), 0x660);
  // Appendix F: the controller asks for its program with device end and unit check.
  if (!host.hercules.is_hyperion()) CHECK(host.hercules.await_status(0x660, 0x06) == 0x06);
  load(host, relay_load());
  CHECK(host.read(0xE4, 7).data == from_hex("FF374500"));
  relay_port::open(host);
  CHECK(station.frames().front() == "C193");
  for (const std::size_t size : {1, 256, 4096}) check_exchange(host, host, size);
  // Our framing carries what would end a frame in that of i3274.
  relay_port::send(host, from_hex("470F7E7E0F47"));
  CHECK(relay_port::receive(host) == from_hex("470F7E7E0F47"));

  // The controller is stopped and started under a Hercules that stays up.
  CHECK(controller.process().stop().status == 0);
  controller.start();
  TcpStation second = reversing_station(controller);
  host.hercules.await_status(0x660, 0x06);
  load(host, relay_load());
  relay_port::open(host);
  check_exchange(host, host);
}

TEST_CASE("each of the four hosts loads the controller and moves data") {
  const auto [name, model, device] = GENERATE(table<std::string, std::string, Halfword>({
      {"s370-115", "0115", 0x060},
      {"s370-135", "0135", 0x160},
      {"s370-145", "0145", 0x260},
      {"4381", "4381", 0x360},
  }));
  INFO(name);
  RunningController controller(shipped_config("hosts/" + name + ".yaml"));
  TcpStation station = reversing_station(controller);
  HerculesHost host(controller.for_hercules(shipped_config("hosts/" + name + ".cnf")), device);
  CHECK(to_hex(host.hercules.cpu_id()).substr(8, 4) == model);
  load(host, relay_load());
  relay_port::open(host);
  check_exchange(host, host);
}

TEST_CASE("two of Hercules work at once through the two-processor switch") {
  RunningController controller(shipped_config("3745-two-hosts.yaml"));
  TcpStation station = reversing_station(controller);
  std::optional<HerculesHost> a(std::in_place, controller.for_hercules("0660 3745 port=3745"),
                                0x660);
  HerculesHost b(controller.for_hercules("0260 3745 port=3746"), 0x260);
  load(*a, relay_load());
  relay_port::open(*a);

  // Both start a chain at once, and the switch keeps each chain whole.
  const auto writes = [](Byte first) {
    s370::Program program;
    for (Byte n = first; n < first + 3; ++n) {
      program.push_back(s370::output(0x01, relay_port::block(Bytes{n})));
    }
    return s370::chain(program);
  };
  for (int round = 0; round < 5; ++round) {
    a->hercules.start(0x660, writes(0xA1));
    b.hercules.start(0x260, writes(0xB1));
    CHECK(a->hercules.finish(0x660).status == 0x0C);
    CHECK(b.hercules.finish(0x260).status == 0x0C);
    Bytes order;
    while (order.size() < 6) append(order, relay_port::receive(*a));
    CAPTURE(order);
    CHECK((to_hex(order) == "A1A2A3B1B2B3" || to_hex(order) == "B1B2B3A1A2A3"));
  }

  a.reset();
  controller.process().wait_for("lost 127.0.0.1");
  check_exchange(b, b);
}

TEST_CASE("a host that vanishes in mid-transfer loses its block, and the other carries on") {
  RunningController controller(shipped_config("3745-two-hosts.yaml"));
  TcpStation station = reversing_station(controller);
  HerculesHost b(controller.for_hercules("0260 3745 port=3746"), 0x260);
  const Load relay = relay_load();
  {
    FramedHost a(controller.port(3745));
    load(a, Load(relay.begin(), relay.begin() + 3));
    REQUIRE(a.write(0x01, numbered_bytes(100), s370::chain_data) == 0x0C);
    a.client().abort();
  }
  controller.process().wait_for("lost 127.0.0.1");
  load(b, relay);
  relay_port::open(b);

  FramedHost a(controller.port(3745));
  const Bytes block = relay_port::block(numbered_bytes(200));
  REQUIRE(a.write(0x01, ByteView(block).first(100), s370::chain_data) == 0x0C);
  // The switch is A's, so this waits.
  b.hercules.start(0x260, {s370::output(0x01, relay_port::block(from_hex("B1B2")))});
  CHECK_FALSE(b.hercules.ended(0x260));
  a.client().abort();
  CHECK(b.hercules.finish(0x260).status == 0x0C);
  CHECK(relay_port::receive(b) == from_hex("B2B1"));
  check_exchange(b, b);
}

TEST_CASE("100 loads of relay in a row succeed, however the stream is cut") {
  const std::string type = GENERATE("hercules", "bustag");
  CAPTURE(type);
  RunningController controller(with_host_type(shipped_config("3745-hercules.yaml"), type));
  const Load relay = relay_load();
  std::unique_ptr<Host> host;
  for (unsigned round = 0; round < 100; ++round) {
    CAPTURE(round);
    if (round % 10 == 0) {
      host.reset();
      host = connect_host(type, controller.port(3745), round);
    }
    load(*host, relay);
    // Only a running relay refuses a block of version 7, and says so.
    REQUIRE(host->write(0x01, from_hex("07 00 0001 0000")) == 0x0E);
    REQUIRE(host->read(0x04, 2).data == from_hex("8003"));
  }
}

TEST_CASE("peers that send rubbish or vanish lose their links, and the controller runs on") {
  RunningController controller(shipped_config("3745-hercules.yaml"));
  std::optional<FramedHost> host(std::in_place, controller.port(3745));
  load(*host, relay_load());
  {
    TcpStation station = reversing_station(controller);
    relay_port::open(*host);
    for (const int port : {3745, 37500}) {
      const TcpClient rubbish(controller.port(port));
      rubbish.send(numbered_bytes(1000));
      rubbish.receive_to_end();
      controller.process().wait_for("does not speak the emu3745");
    }
    check_exchange(*host, *host);

    host->client().send(from_hex("10FFFFFF"));
    controller.process().wait_for("lost 127.0.0.1");
    host.emplace(controller.port(3745));
    check_exchange(*host, *host);
  }
  controller.process().wait_for("lost 127.0.0.1");
  CHECK(host->read(0xE4, 7).data == from_hex("FF374500"));
  CHECK(controller.process().stop().status == 0);
}

}  // namespace
}  // namespace emu3745::test
