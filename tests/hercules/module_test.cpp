// The device module in real Hercules, against a channel with a mailbox on it.
#include <fmt/format.h>

#include "links/host/hercules_link.hpp"
#include "tests/peers/bench.hpp"
#include "tests/peers/hosts.hpp"
#include "tests/s370/hercules.hpp"
#include "tests/support/test.hpp"

namespace emu3745::test {
namespace {

using namespace s370;

constexpr Halfword native = 0x660;
constexpr Halfword shows_waiting = 0x04F;

struct MailboxController : Bench {
  explicit MailboxController(std::uint16_t port, Model model = Model::ibm3745) {
    with([&] {
      HostPort& channel = add_mailbox(*this);
      add<links::HerculesLink>(setup({.endpoint = {.port = port}}), channel, model);
    });
  }
};

std::string devices(std::uint16_t port) {
  return fmt::format("0660 3745 port={0}\n0040-004F 3745 port={0}", port);
}

void check_works(Hercules& host, Halfword device = native) {
  CHECK(host.run(device, {output(0x01, from_hex("C1C2C3"))}).status == 0x0C);
  CHECK(host.await_status(device, 0x80) == 0x80);
  const Completion read = host.run(device, {input(0x02, 80)});
  CHECK(read.status == 0x0C);
  CHECK(read.data == from_hex("C1C2C3"));
}

void start_waiting_read(Hercules& host, Halfword device,
                        const Program& program = {input(0x02, 80)}) {
  host.start(device, program);
  host.await_status(shows_waiting, 0x80);
}

Bytes sense(Hercules& host, Halfword device = native) {
  return host.run(device, {input(0x04, 1)}).data;
}

TEST_CASE("Hercules writes, takes attention, reads and chains") {
  const std::uint16_t port = free_port();
  MailboxController controller(port);
  Hercules host(devices(port));
  check_works(host);
  CHECK(host.run(native, {input(0xE4, 7)}).data == from_hex("FF3745"));

  const Bytes longest = numbered_bytes(0xFFFF);
  Completion end = host.run(
      native, chain({control(0x31), output(0x09, longest), control(0x03), input(0x02, 0xFFFF)}));
  CHECK(end.status == 0x0C);
  CHECK(end.last == 3);
  CHECK(end.data == longest);
  // Attention came in the middle of the chain, and was kept.
  host.await_status(native, 0x80);

  // Data chaining: three areas make one message, which goes into two.
  end =
      host.run(native, {output(0x01, from_hex("0102"), chain_data),
                        output(0x01, from_hex("03"), chain_data), output(0x01, from_hex("0405"))});
  CHECK(end.status == 0x0C);
  CHECK(end.last == 2);
  end = host.run(native, {input(0x02, 4, chain_data), input(0x02, 10)});
  CHECK(end.status == 0x0C);
  CHECK(end.residual == 9);
  CHECK(end.data == from_hex("0102030405"));
}

TEST_CASE("Hercules finds incorrect length where a channel would") {
  const std::uint16_t port = free_port();
  MailboxController controller(port);
  Hercules host(devices(port));
  for (const Halfword count : {2, 3, 4}) {
    CAPTURE(count);
    host.run(native, {output(0x01, from_hex("C1C2C3"))});
    const Completion end = host.run(native, {input(0x02, count, chain_command), control(0x03)});
    CHECK(end.channel_status == (count == 3 ? 0 : incorrect_length));
    CHECK(end.last == (count == 3 ? 1 : 0));
  }
  const Completion immediate = host.run(native, {control(0x31, chain_command), input(0x04, 1)});
  CHECK(immediate.channel_status == 0);
  CHECK(immediate.data == from_hex("5A"));
}

TEST_CASE("a range of addresses shares one link, and each runs by itself") {
  const std::uint16_t port = free_port();
  MailboxController controller(port);
  Hercules host(devices(port) +
                fmt::format("\n0100 3745 port={0} address=6F\n0070 3745 port={0}", port));
  for (Halfword device = 0x40; device < 0x4F; ++device) start_waiting_read(host, device);
  CHECK(sense(host, 0x100) == from_hex("5A"));
  // The mailbox serves the lowest address first.
  for (Halfword device = 0x40; device < 0x4F; ++device) {
    CHECK_FALSE(host.ended(device));
    host.run(native, {output(0x01, Bytes{low_byte(device)})});
    CHECK(host.finish(device).data == Bytes{low_byte(device)});
  }

  CHECK(host.run(0x070, {control(0x03)}).status == 0x0E);
  CHECK(sense(host, 0x070) == from_hex("40"));
  host.process().wait_for("EMU006W 0070: the controller does not answer at address 70");
}

TEST_CASE("Halt I/O ends a command and its chain") {
  const std::uint16_t port = free_port();
  MailboxController controller(port);
  Hercules host(devices(port));
  start_waiting_read(host, native);
  CHECK(host.halt(native) == 1);
  Completion end = host.finish(native);
  CHECK(end.status == 0x0C);
  CHECK(end.residual == 80);
  controller.await("halt 60");

  // The halt may overtake the command.
  for (int round = 0; round < 20; ++round) {
    host.start(native, chain({input(0x02, 80), output(0x01, from_hex("FF"))}));
    host.halt(native);
    end = host.finish(native);
    CHECK(end.status == 0x0D);
    CHECK(end.last == 0);
  }
  check_works(host);
}

TEST_CASE("a system reset of Hercules reaches the controller") {
  const std::uint16_t port = free_port();
  MailboxController controller(port);
  Hercules host(devices(port));
  check_works(host);
  host.system_reset();
  controller.await("system reset");
  check_works(host);

  start_waiting_read(host, 0x041);
  host.system_reset();
  controller.await("system reset");
  // Hercules cannot forget a command that was waiting, and presents its end.
  host.await_status(0x041, 0x0D);
  check_works(host, 0x041);
}

TEST_CASE("either end may start first, go and return") {
  const std::uint16_t port = free_port();
  std::optional<Hercules> first(std::in_place, devices(port));
  Hercules& host = *first;
  CHECK(host.run(native, {control(0x03)}).status == 0x0E);
  CHECK(sense(host) == from_hex("40"));
  host.process().wait_for("EMU004W cannot reach 127.0.0.1");
  {
    MailboxController controller(port);
    CHECK(host.await_status(native, 0x04) == 0x04);
    check_works(host);
    start_waiting_read(host, native);
  }
  CHECK(host.finish(native).status == 0x0E);
  CHECK(sense(host) == from_hex("40"));

  MailboxController controller(port);
  host.await_status(native, 0x04);
  check_works(host);
  start_waiting_read(host, native);
  first.reset();
  controller.await("system reset");
  Hercules second(devices(port));
  check_works(second);
}

TEST_CASE("Hercules shuts down in good order while a command waits") {
  const std::uint16_t port = free_port();
  MailboxController controller(port);
  Hercules host(devices(port));
  start_waiting_read(host, native);
  CHECK(host.quit() == 0);
  controller.await("selective reset 60");
  // The link may tell of the close before the channel has acted on the order that came with it.
  wait_until([&] { return controller.whole_log().find("lost 127.0.0.1") != std::string::npos; },
             "the link to be lost");
}

TEST_CASE("the module presents itself as a 3705") {
  const std::uint16_t port = free_port();
  MailboxController controller(port, Model::ibm3705);
  Hercules host(fmt::format("0660 3745 model=3705 port={}", port));
  check_works(host);
  CHECK(host.run(native, {input(0xE4, 7)}).status == 0x0E);
  CHECK(sense(host) == from_hex("80"));
  // From 4.7 on, Hyperion shows the statement's type.
  const std::string log = host.process().output();
  const std::string hyperion = "Hercules version 4.";
  const bool shows_statement =
      host.is_hyperion() && std::stoi(log.substr(log.find(hyperion) + hyperion.size())) >= 7;
  CHECK_THAT(host.command("devlist"),
             contains(fmt::format("0660 {} 127.0.0.1:{} address 60 connected",
                                  shows_statement ? 3745 : 3705, port)));
  CHECK_THAT(controller.whole_log(), !contains("the host expects"));
}

TEST_CASE("the operator attaches, moves and detaches devices") {
  const std::uint16_t port = free_port();
  const std::uint16_t other_port = free_port();
  MailboxController controller(port);
  MailboxController other(other_port);
  Hercules host(fmt::format("0660 3745 HOST=localhost PORT={}", port));
  check_works(host);
  for (const char* wrong :
       {"prot=1", "port=65536", "port=0", "model=3725", "address=100", "host="}) {
    CHECK_THAT(host.command(fmt::format("attach 0760 3745 {}", wrong)),
               contains(fmt::format("EMU005E 0760: '{}' is not", wrong)));
  }
  CHECK_THAT(host.command(fmt::format("attach 0760 3745 host=localhost port={}", port)),
             contains("address 60 of that controller is already device 0660"));
  check_works(host);

  host.command(fmt::format("devinit 0660 port={}", other_port));
  controller.await("lost 127.0.0.1");
  host.take_status(native);  // Hercules' own device end
  check_works(host);
  host.command("detach 0660");
  other.await("lost 127.0.0.1");
  host.command(fmt::format("attach 0661 3745 port={}", port));
  check_works(host, 0x661);
}

TEST_CASE("a controller that breaks the protocol costs Hercules only the link") {
  const TcpServer server;
  Hercules host(fmt::format("0660 3745 port={}", server.port()));
  server.accept().send(as_bytes("220 some other service\r\n"));
  host.process().wait_for("no greeting");

  const std::vector<std::pair<std::string, std::string>> faults{
      {"20FFFFFF", "a message of 16777215 bytes"},
      {"20000001 60", "a message is too short"},
      {"7F000000", "unknown message type 7F"},
      {"2000000D 60 0C 00 00 TAG 00000000 C1C2C3", "an End does not fit its command"},
      {"2000000A 60 0C 00 00 TAG FFFFFFFF", "an End does not fit its command"},
  };
  for (auto [answer, reason] : faults) {
    CAPTURE(reason);
    host.start(native, {input(0x02, 2)});
    const TcpClient link = server.accept();
    link.send(greeting("EMU3745H", from_hex("3745")));
    CHECK(link.receive(16) == greeting("EMU3745H", from_hex("3745")));
    const Bytes command = receive_message(link).body;
    if (const std::size_t at = answer.find("TAG"); at != std::string::npos) {
      answer.replace(at, 3, to_hex(ByteView(command).subspan(4, 2)));
    }
    link.send(from_hex(answer));
    CHECK(host.finish(native).status == 0x0E);
    host.process().wait_for(reason);
  }
}

}  // namespace
}  // namespace emu3745::test
