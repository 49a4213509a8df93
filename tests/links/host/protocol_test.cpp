// Both host protocols, against a channel with a mailbox on it.
#include "links/host/bustag_link.hpp"
#include "links/host/hercules_link.hpp"
#include "tests/peers/bench.hpp"
#include "tests/peers/hosts.hpp"
#include "tests/support/test.hpp"

namespace emu3745::test {
namespace {

struct Rig : Bench {
  explicit Rig(const std::string& type, const std::vector<links::Network>& allow = {},
               Duration gap = {}) {
    with([&] {
      HostPort& channel = add_mailbox(*this);
      const links::LinkSetup link = setup({.endpoint = {.port = port}, .allow = allow});
      if (type == "bustag") {
        add<links::BusTagLink>(link, channel,
                               links::BusTagLink::Options{.address = 0x60, .gap = gap});
      } else {
        add<links::HerculesLink>(link, channel, Model::ibm3745);
      }
    });
  }
  const std::uint16_t port = free_port();
};

void check_works(Host& host) {
  CHECK(host.write(0x01, from_hex("C1C2")) == 0x0C);
  host.await_attention();
  CHECK(host.read(0x02, 100).data == from_hex("C1C2"));
}

Bytes host_greeting() { return greeting("EMU3745H", from_hex("3745")); }

TEST_CASE("a host writes, takes attention and reads, however the stream is cut") {
  const std::string type = GENERATE("hercules", "bustag");
  const unsigned seed = GENERATE(0, 1);
  CAPTURE(type, seed);
  Rig rig(type);
  const auto host = connect_host(type, rig.port, seed);
  for (const std::size_t size : {1, 2, 7, 8, 9, 512, 4016, 20000}) {
    REQUIRE(host->write(0x09, numbered_bytes(size)) == 0x0C);
    host->await_attention();
    const Ending ending = host->read(0x02, 0xFFFF);
    CHECK(ending.status == 0x0C);
    CHECK(ending.data == numbered_bytes(size));
  }
  CHECK(host->control(0x31) == 0x0C);

  CHECK(host->write(0x01, from_hex("0102"), s370::chain_data) == 0x0C);
  CHECK(host->write(0x01, from_hex("030405")) == 0x0C);
  host->await_attention();
  CHECK(host->read(0x02, 4, s370::chain_data).data == from_hex("01020304"));
  CHECK(host->read(0x02, 4).data == from_hex("05"));
}

TEST_CASE("the host protocol is as documented, byte for byte") {
  Rig rig("hercules");
  const TcpClient host(rig.port);
  const std::vector<std::pair<std::string, std::string>> dialogue{
      {"454D553337343548 0001 01000002 3705", "454D553337343548 0001 01000002 3745"},
      {"03000000", "04000000"},
      // A Read waits at X'41', while a Write at X'40' gives it more than it takes.
      {"1000000A 41 02 00 00 0007 00000002", "21000002 4F 80"},
      {"1000000D 40 01 00 00 0008 00000003 C1C2C3",
       "2000000C 41 0C 80 00 0007 00000000 C1C2  2000000A 40 0C 80 00 0008 00000000"
       "21000002 40 80"},
      {"1000000A 40 03 00 00 0009 00000001", "2000000A 40 0C 20 00 0009 00000001"},
      {"1000000A 70 04 00 00 000A 00000001", "2000000A 70 00 40 00 000A 00000001"},
      // Halt ends a Read. After either reset it gets no End.
      {"1000000A 41 02 00 00 000B 00000050", "21000002 4F 80"},
      {"11000001 41", "2000000A 41 0C 00 00 000B 00000050"},
      {"1000000A 41 02 00 00 000C 00000050", "21000002 4F 80"},
      {"12000001 41  1000000A 41 02 00 00 000D 00000050", "21000002 4F 80"},
      {"13000000  1000000A 41 04 00 00 000E 00000001", "2000000B 41 0C 00 00 000E 00000000 5A"},
  };
  for (const auto& [sent, answer] : dialogue) {
    CAPTURE(sent);
    host.send(from_hex(sent));
    REQUIRE(host.receive(from_hex(answer).size()) == from_hex(answer));
  }
  for (const char* line : {"the host expects a 3705, but this is a 3745", "halt 41",
                           "selective reset 41", "system reset"}) {
    rig.await(line);
  }
}

TEST_CASE("a host that breaks the protocol loses its link, and the next is served") {
  const std::string hello = to_hex(host_greeting());
  std::string flood;
  for (int i = 0; i < 2000; ++i) flood += "1100000140";
  const std::vector<std::pair<std::string, std::string>> faults{
      {to_hex(as_bytes("GET / HTTP/1.0\r\n")), "does not speak the emu3745 host protocol"},
      {to_hex(greeting("EMU3745L", Bytes{0})), "does not speak the emu3745 host protocol"},
      {"454D553337343548 0002", "protocol version 2 is not supported, only version 1"},
      {"454D553337343548 0001 13000000", "the first message is not Hello"},
      {"454D553337343548 0001 01000001 37", "a message is too short"},
      {hello + "10FFFFFF", "a message of 16777215 bytes"},
      {hello + "7F000000", "unknown message type 7F"},
      {hello + "11000000", "a message is too short"},
      {hello + "10000003 600100", "a message is too short"},
      {hello + "1000000B 60 01 00 00 0001 00000002 C1", "a count of 2 and 1 bytes of data"},
      {hello + "1000000B 60 02 00 00 0001 00000001 C1", "command 02 has a count of 1 and 1 bytes"},
      {hello + "1000000A 60 02 00 00 0001 FFFFFFFF", "a count of 4294967295"},
      {hello + "02000003 1B4F4B", "it says \"?OK\""},
      {hello + flood, "it sends too much"},
  };
  Rig rig("hercules");
  for (const auto& [bytes, reason] : faults) {
    CAPTURE(reason);
    const TcpClient bad(rig.port);
    bad.send(from_hex(bytes));
    CHECK_THAT(std::string(as_text(bad.receive_to_end())), contains(reason));
    rig.await(reason);
    FramedHost good(rig.port);
    check_works(good);
    good.client().close();
    rig.await("lost 127.0.0.1");
  }
}

TEST_CASE("a host that answers keeps the link, and a stale one gives way") {
  Rig rig("hercules");
  FramedHost first(rig.port);
  const TcpClient second(rig.port);
  second.send(host_greeting());
  REQUIRE(receive_message(first.client()).type == 0x03);
  first.client().send(from_hex("04000000"));
  CHECK_THAT(std::string(as_text(second.receive_to_end())), contains("the link is in use"));
  check_works(first);

  const TcpClient third(rig.port);
  third.send(host_greeting());
  REQUIRE(receive_message(first.client()).type == 0x03);
  rig.skip(2s);
  CHECK(third.receive(16) == host_greeting());
  CHECK_THAT(std::string(as_text(first.client().receive_to_end())), contains("does not answer"));
}

TEST_CASE("callers that say nothing neither disturb a host nor keep one out") {
  const std::string type = GENERATE("hercules", "bustag");
  CAPTURE(type);
  Rig rig(type);
  std::deque<TcpClient> silent;
  for (int i = 0; i < 20; ++i) silent.emplace_back(rig.port);
  const auto host = connect_host(type, rig.port);
  check_works(*host);
  for (int i = 0; i < 20; ++i) silent.emplace_back(rig.port);
  silent[silent.size() - 7].receive_to_end();
  rig.skip(10s);
  silent.back().receive_to_end();
  check_works(*host);
}

TEST_CASE("a host that vanishes in mid-command resets the interface") {
  Rig rig("hercules");
  FramedHost host(rig.port);
  host.client().send(from_hex("1000000A 60 02 00 00 0001 00000050  1000000D 61"));
  host.await_attention();
  host.client().abort();
  rig.await("system reset");
  FramedHost next(rig.port);
  check_works(next);
}

TEST_CASE("attention that no command has followed is given again when the host returns") {
  const std::string type = GENERATE("hercules", "bustag");
  CAPTURE(type);
  Rig rig(type);
  auto host = connect_host(type, rig.port);
  const auto reconnect = [&] {
    host.reset();
    rig.await("lost 127.0.0.1");
    host = connect_host(type, rig.port);
  };
  CHECK(host->write(0x01, from_hex("C1")) == 0x0C);
  host->await_attention();
  reconnect();
  host->await_attention();
  CHECK(host->read(0x02, 100).data == from_hex("C1"));

  reconnect();
  rig.await("connected to");
  if (type == "bustag") {
    CHECK_FALSE(dynamic_cast<BusTagHost&>(*host).tag().readable());
  } else {
    CHECK_FALSE(dynamic_cast<FramedHost&>(*host).client().readable());
  }
}

TEST_CASE("a listener admits only the peers in its allow list") {
  const auto network = links::Network::parse;
  Rig closed("hercules", {network("192.0.2.0/24"), network("127.0.0.2")});
  CHECK(TcpClient(closed.port).receive_to_end().empty());
  closed.await("no link with 127.0.0.1: it is not in the allow list");
  Rig open("hercules", {network("192.0.2.1"), network("127.0.0.0/8")});
  FramedHost host(open.port);
  check_works(host);

  CHECK(network("192.0.2.128/25").contains("192.0.2.255"));
  CHECK_FALSE(network("192.0.2.128/25").contains("192.0.2.127"));
  CHECK(network("192.0.2.1").contains("::ffff:192.0.2.1"));
  CHECK(network("fe80::/10").contains("fe80::1%eth0"));
  CHECK_FALSE(network("0.0.0.0/0").contains("2001:db8::1"));
  for (const char* wrong : {"", "host", "abcd", "192.0.2", "192.0.2.1/33", "::1/129", "::1/"}) {
    CHECK_THROWS_WITH(network(wrong), contains("is not an IP address"));
  }
}

TEST_CASE("bus/tag holds the status until the host has taken the data and the gap has passed") {
  Rig rig("bustag", {}, 1h);
  BusTagHost host(rig.port);
  host.bus().send(from_hex("04 000000 20 00 0001"));
  REQUIRE(host.bus().readable(default_limit));
  // The data is acknowledged by then, but a host that is slow to run has still not read it.
  CHECK_FALSE(host.tag().readable(Limit(250)));
  rig.skip(2h);
  REQUIRE(host.bus().receive_some() == from_hex("5A"));
  rig.skip(59min);
  CHECK_FALSE(host.bus().readable());
  rig.skip(2min);
  CHECK(host.bus().receive_some() == from_hex("0C"));
}

TEST_CASE("bus/tag sends just what the host will read") {
  Rig rig("bustag");
  BusTagHost host(rig.port);
  // The host rejects X'27' by itself, and one defined as a 3705 reads no data for Sense ID.
  host.bus().send(from_hex("27 000000 20 00 0001"));
  rig.await("does not carry command 27");
  CHECK(host.control(0xE4) == 0x0C);
  // It reads data even for a Read that has none.
  CHECK(host.write(0x01, {}) == 0x0C);
  host.await_attention();
  const Ending empty = host.read(0x02, 80);
  CHECK(empty.data == from_hex("00"));
  CHECK(empty.status == 0x0C);
  check_works(host);
}

TEST_CASE("bus/tag survives rubbish, half a host and a stale one") {
  Rig rig("bustag");
  BusTagHost first(rig.port);
  check_works(first);

  const TcpClient browser(rig.port);
  browser.send(as_bytes("GET / HTTP/1.0\r\n"));
  rig.await("is not a CCW");
  const TcpClient half(rig.port);
  half.send(from_hex("0660"));
  rig.await("makes two connections");
  check_works(first);

  first.bus().send(from_hex("02 000000 20 00 0050"));
  first.await_attention();
  BusTagHost second(rig.port);
  rig.await("another host has called");
  rig.await("system reset");
  CHECK(first.tag().receive_to_end().empty());
  check_works(second);

  second.tag().send(Bytes{0});
  rig.await("data on the tag connection");
  BusTagHost third(rig.port);
  third.bus().send(from_hex("01 000000 20 00 0050 C1"));
  rig.await("connected to");
  third.bus().abort();
  CHECK(third.tag().receive_to_end().empty());
  BusTagHost fourth(rig.port);
  check_works(fourth);
}

}  // namespace
}  // namespace emu3745::test
