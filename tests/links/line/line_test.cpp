#include <fmt/format.h>

#include "core/overloaded.hpp"
#include "links/line/framed_line.hpp"
#include "links/line/i3274_line.hpp"
#include "tests/peers/bench.hpp"
#include "tests/peers/hosts.hpp"
#include "tests/support/test.hpp"

namespace emu3745::test {
namespace {

/// A line whose input goes to the log.
struct Rig : Bench {
  enum Framing { emu3745, i3274, i3274_with_leads };

  Rig(Framing framing, std::uint16_t port, bool calls = false,
      std::optional<std::uint16_t> second_port = {}) {
    with([&] {
      line = &add<LinePort>(scheduler);
      line->on_input([this](LineInput&& input) { log(describe(input)); });
      const links::LinkSetup link =
          setup({.endpoint = {.port = port}, .calls = calls, .redial = 10ms});
      if (framing == emu3745) {
        add<links::FramedLine>(link, *line);
      } else if (second_port) {
        add<links::I3274Line>(link, *line, links::Endpoint{.port = *second_port});
      } else {
        add<links::I3274Line>(link, *line, framing == i3274_with_leads);
      }
    });
  }

  static std::string describe(const LineInput& input) {
    return std::visit(
        Overloaded{
            [](const Frame& frame) {
              return fmt::format("frame {} end {}", to_hex(frame.bytes),
                                 static_cast<int>(frame.end));
            },
            [](const Characters& characters) { return "characters " + to_hex(characters.bytes); },
            [](LineBreak change) { return fmt::format("break {}", change.on); },
            [](DceLeads leads) { return fmt::format("carrier {}", leads.dcd); },
            [](CallProgress) { return std::string("call"); }},
        input);
  }

  void send(LineOutput output) {
    with([&] { line->send(std::move(output)); });
  }

  LinePort* line = nullptr;
};

void expect(const TcpClient& peer, const std::string& hex) {
  CHECK(peer.receive(from_hex(hex).size()) == from_hex(hex));
}

TEST_CASE("the line protocol is as documented, byte for byte") {
  const std::uint16_t port = free_port();
  Rig rig(Rig::emu3745, port);
  rig.send(DteLeads{.dtr = true});
  TcpClient peer(port);
  peer.send(from_hex("454D55333734354C 0001 01000001 80"));
  expect(peer, "454D55333734354C 0001 01000001 80");
  rig.await("carrier true");

  const std::vector<std::tuple<LineOutput, std::string, std::string>> messages{
      {Frame{from_hex("C1 00 470F7E")}, "10000006 00 C100470F7E", "frame C100470F7E end 0"},
      {Frame{from_hex("C111"), FrameEnd::bad_check}, "10000003 01 C111", "frame C111 end 1"},
      {Frame{from_hex("C1"), FrameEnd::aborted}, "10000002 02 C1", "frame C1 end 2"},
      {Characters{from_hex("323237FF")}, "11000004 323237FF", "characters 323237FF"},
      {LineBreak{true}, "12000001 01", "break true"},
      {DteLeads{.rts = true}, "13000001 40", "carrier false"},
      {DteLeads{.dtr = true}, "13000001 80", "carrier true"},
  };
  for (const auto& [output, wire, logged] : messages) {
    rig.send(output);
    expect(peer, wire);
    for (const Byte byte : from_hex(wire)) peer.send(Bytes{byte});
    rig.await(logged);
  }
  peer.send(from_hex("10000001 03"));
  rig.await("a frame has an unknown ending");
  rig.await("break false\ncarrier false");
}

TEST_CASE("two controllers make a trunk, which returns when either end does") {
  const Rig::Framing framing = GENERATE(Rig::emu3745, Rig::i3274, Rig::i3274_with_leads);
  CAPTURE(framing);
  const std::uint16_t port = free_port();
  std::optional<Rig> caller(std::in_place, framing, port, true);
  caller->await("redialling");
  std::optional<Rig> listener;
  const auto check_trunk = [&] {
    for (Rig* end : {&*caller, &*listener}) end->send(DteLeads{.dtr = true, .rts = true});
    for (Rig* end : {&*caller, &*listener}) end->await("carrier true");
    const Bytes longest(0xFFFF, 0xC1);
    caller->send(Frame{longest});
    listener->await("frame " + to_hex(longest) + " end 0");
    listener->send(Frame{from_hex("C173")});
    caller->await("frame C173");
  };
  listener.emplace(framing == Rig::emu3745 ? framing : Rig::i3274, port);
  check_trunk();

  listener.reset();
  caller->await("lost 127.0.0.1");
  caller->await("carrier false");
  listener.emplace(framing == Rig::emu3745 ? framing : Rig::i3274, port);
  check_trunk();

  caller.reset();
  listener->await("lost 127.0.0.1");
  listener->await("carrier false");
  caller.emplace(framing, port, true);
  check_trunk();
}

TEST_CASE("i3274's frames are found however they are cut, joined and filled") {
  const std::uint16_t port = free_port();
  Rig rig(Rig::i3274, port);
  ChoppedStream station(TcpClient{port}, 1);
  rig.await("carrier true");
  for (int round = 0; round < 30; ++round) {
    station.write(from_hex("7E C173 470F7E  AA 7E7E7E C100 7E4700AA0F7E47 470F7E"));
    station.write(from_hex("00 7E 470F7E  7E AA11 470F7E"));
    station.flush();
    rig.await("frame C173 end 0\nframe C1007E4700AA0F7E47 end 0\nframe AA11 end 0\n");
  }
  station.client().send(from_hex("7E C100 470F7E C1 470F7E"));
  rig.await("frame C100470F7EC1 end 0");

  rig.send(Frame{from_hex("C111"), FrameEnd::aborted});
  rig.send(Frame{from_hex("C193")});
  expect(station.client(), "7E C193 470F7E");
  rig.send(Frame{from_hex("C100470F7E")});
  rig.await("a frame holds 470F7E");
}

TEST_CASE("release 4's second connection carries leads") {
  const std::uint16_t port = free_port();
  Rig rig(Rig::i3274, port);
  TcpClient data(port);
  const TcpClient leads(port);
  leads.send(from_hex("08"));
  expect(leads, "80");
  leads.send(from_hex("80"));
  rig.skip(10s);
  rig.send(DteLeads{.dtr = true, .rts = true});
  rig.send(Frame{from_hex("C111")});
  expect(leads, "0C");
  expect(data, "7E C111 470F7E");
  data.close();
  CHECK(leads.receive_to_end().empty());
}

TEST_CASE("a station that answers keeps an i3274 line, and a stale one gives way") {
  const std::uint16_t port = free_port();
  Rig rig(Rig::i3274, port);
  const TcpClient first(port);
  rig.await("carrier true");
  rig.skip(2s);
  const TcpClient second(port);
  rig.skip(1ms);
  first.send(from_hex("7E C111 470F7E"));
  rig.await("frame C111");
  rig.skip(3s);
  rig.await("the line is in use");
  CHECK(second.receive_to_end().empty());

  const TcpClient third(port);
  const TcpClient third_leads(port);
  rig.skip(4s);
  rig.await("it is silent");
  CHECK(first.receive_to_end().empty());
  rig.send(DteLeads{.dtr = true});
  rig.send(Frame{from_hex("C193")});
  expect(third, "7E C193 470F7E");
  expect(third_leads, "04");
}

TEST_CASE("a listener takes frames on release 5's second port, from the station on the first") {
  const std::uint16_t port = free_port();
  const std::uint16_t second_port = free_port();
  Rig rig(Rig::i3274, port, false, second_port);
  const TcpClient early(second_port);
  early.send(from_hex("7E C1FF 470F7E"));
  rig.await("127.0.0.1 does not have the line");

  for (int visit = 0; visit < 2; ++visit) {
    {
      const TcpClient first(port);
      const TcpClient second(second_port);
      rig.await("carrier true");
      rig.send(Frame{from_hex("C193")});
      expect(first, "7E C193 470F7E");
      // A station that speaks only there is not taken for a stale one.
      rig.skip(2s);
      const TcpClient rival(port);
      rig.skip(1ms);
      second.send(from_hex("7E C173 470F7E"));
      rig.await("frame C173");
      rig.skip(3s);
      rig.await("the line is in use");
      CHECK_FALSE(second.readable());
    }
    rig.await("carrier false");
  }
  early.send(as_bytes("GET /"));
  rig.await("byte 47 is outside any frame");
  CHECK_THAT(rig.whole_log(), !contains("frame C1FF"));
}

TEST_CASE("a caller sends on release 5's second port, and receives on the first") {
  const TcpServer first_port;
  const TcpServer second_port;
  Rig rig(Rig::i3274, first_port.port(), true, second_port.port());
  const TcpClient first = first_port.accept();
  second_port.accept().close();
  const TcpClient second = second_port.accept();
  rig.await("second port lost");
  rig.await("second port connected");
  first.send(from_hex("7E C193 470F7E"));
  rig.await("frame C193");
  rig.send(Frame{from_hex("C173")});
  expect(second, "7E C173 470F7E");
  CHECK_FALSE(first.readable());
}

TEST_CASE("rubbish on an i3274 line costs only the connection") {
  const std::uint16_t port = free_port();
  Rig rig(Rig::i3274, port);
  Bytes endless(70000, 0xC1);
  endless[0] = 0x7E;
  const std::vector<std::pair<Bytes, std::string>> faults{
      {to_bytes(as_bytes("GET /")), "byte 47 is outside any frame"},
      {endless, "a frame is longer than 65536 bytes"}};
  for (const auto& [bytes, reason] : faults) {
    const TcpClient bad(port);
    bad.send(bytes);
    rig.await(reason);
    rig.await("carrier false");
  }
  const TcpClient good(port);
  good.send(from_hex("7E C173 470F7E"));
  rig.await("frame C173");
  CHECK_THAT(rig.whole_log(), !contains("frame C1C1"));
}

}  // namespace
}  // namespace emu3745::test
