// Relay as an SDLC primary, against the built-in secondary station.
#include <algorithm>
#include <numeric>
#include <random>

#include "tests/relay/rig.hpp"

namespace emu3745::test {
namespace {

using FrameType = sna::sdlc::Type;

std::ptrdiff_t count_sent(const Cable& cable, FrameType type) {
  return std::ranges::count(cable.sent, type, &sna::sdlc::Pdu::type);
}

/// Half duplex and duplex on a scanner, and an HPTSS.
LineParameters any_line() {
  return GENERATE(LineParameters{}, LineParameters{.duplex = true}, LineParameters{.line = 1027});
}

TEST_CASE("blocks of every awkward length come back whole") {
  const LineParameters line = any_line();
  Rig rig(relay_controller({line.line}, GENERATE(6, 7)));
  LineParameters parameters = line;
  parameters.largest = 8192;
  rig.connect(1, parameters);
  // The first buffer holds 230 bytes, and the others 248.
  for (const std::size_t length : {1, 229, 230, 231, 478, 479, 4105, 8166, 8167, 8192}) {
    CAPTURE(length);
    rig.echo(1, 2, length);
  }
  CHECK(rig.counters(1).retries == 0);
}

TEST_CASE("every line of the largest machine is reached") {
  std::vector<int> lines(512);
  std::iota(lines.begin(), lines.end(), 256);
  for (int line = 1024; line < 1040; ++line) lines.push_back(line);
  Rig rig(relay_controller(lines));
  for (const int line : lines) {
    rig.connect(1, {.line = static_cast<Halfword>(line)});
    rig.echo(1, 1, 10);
    rig.close(1);
  }
}

TEST_CASE("the frames on the line are SDLC's") {
  Rig rig;
  std::string wire;
  rig.cable().meddle = [&](Frame& frame, Direction) {
    wire += to_hex(frame.bytes) + " ";
    return true;
  };
  rig.cable().station();
  rig.session.write(open_block(7, {.xid = true}));
  rig.send(7, from_hex("AA"));
  rig.send(7, from_hex("BB"));
  CHECK(rig.session.read(Type::up).data == from_hex("02 00 01 70 00 2A"));
  rig.session.read(Type::data);
  rig.session.read(Type::data);
  rig.session.run_until([&] { return wire.ends_with("C151 "); }, "an acknowledgement");
  // XID, SNRM and UA; I-frames 0 and 1 each way, the last with poll or final; RR with N(R) 2.
  CHECK(wire == "C1BF C1BF02000170002A C193 C173 C100AA C112BB C140AA C152BB C151 C151 ");

  wire.clear();
  rig.session.write({Type::close, 7});
  const Loss loss = Loss::of(rig.session.read(Type::closed));
  CHECK(wire.ends_with("C153 C173 "));
  CHECK(loss.first == 2);
  CHECK(loss.count == 0);
}

TEST_CASE("no more frames are outstanding than the window allows") {
  const Byte window = GENERATE(1, 3, 7);
  Rig rig;
  rig.connect(1, {.window = window});
  rig.echo(1, 30, 200);
  int burst = 0;
  int longest = 0;
  for (const sna::sdlc::Pdu& pdu : rig.cable().sent) {
    if (pdu.type == FrameType::information) longest = std::max(longest, ++burst);
    if (pdu.poll_final) burst = 0;
  }
  CHECK(longest == window);
}

TEST_CASE("a duplex line carries data both ways at once") {
  const auto time_for_echo = [](bool duplex) {
    Rig rig;
    rig.connect(1, {.duplex = duplex});
    const Time start = rig.machine.now();
    rig.echo(1, 100, 1000);
    return rig.machine.now() - start;
  };
  const Duration one_way = fast_line.time_for(100UL * 1000 * 8);
  CHECK(time_for_echo(false) > 2 * one_way);
  CHECK(time_for_echo(true) < one_way * 13 / 10);
}

TEST_CASE("lost, damaged and aborted frames are sent again") {
  LineParameters parameters = any_line();
  parameters.reply_tenths = 3;
  parameters.retries = 20;
  Rig rig(relay_controller({parameters.line}));
  const Station& station = rig.connect(1, parameters);
  const Halfword free_buffers = rig.counters(1).free_buffers;
  std::mt19937 random(3745);  // NOLINT(cert-msc32-c,cert-msc51-cpp)
  rig.cable(parameters.line).meddle = [&](Frame& frame, Direction) {
    const unsigned dice = random() % 20;
    if (dice == 1) frame.end = FrameEnd::bad_check;
    if (dice == 2) frame.end = FrameEnd::aborted;
    return dice != 0;
  };
  rig.echo(1, 300, 300);
  rig.cable(parameters.line).meddle = {};
  rig.machine.run_for(1s);

  CHECK(station.received.size() == 300);
  const Counters counters = rig.counters(1);
  CHECK(counters.done == 300);
  CHECK(counters.received == 300);
  CHECK(counters.retries > 0);
  CHECK(counters.bad_frames > 0);
  CHECK(counters.free_buffers == free_buffers);
  CHECK((count_sent(rig.cable(parameters.line), FrameType::rej) > 0) ==
        (parameters.duplex || parameters.line != 0));
}

TEST_CASE("answers that come after the time-out do no harm") {
  LineParameters parameters = any_line();
  parameters.reply_tenths = 2;
  Rig rig(relay_controller({parameters.line}));
  rig.connect(1, parameters);
  Cable& cable = rig.cable(parameters.line);
  std::vector<Frame> late;
  int polls = 0;
  cable.meddle = [&](Frame& frame, Direction direction) {
    if (direction == Direction::inbound) {
      if (polls % 5 == 0) late.push_back(frame);
      return polls % 5 != 0;
    }
    if (!cable.sent.back().poll_final) return true;
    ++polls;
    for (Frame& held : std::exchange(late, {})) cable.post(std::move(held));
    return true;
  };
  rig.echo(1, 100, 100);
  CHECK(rig.counters(1).retries > 0);
}

TEST_CASE("a lost station is reported with what was discarded, and recovers") {
  LineParameters parameters = any_line();
  parameters.retries = 3;
  parameters.reply_tenths = 10;
  Rig rig(relay_controller({parameters.line}));
  Station& station = rig.connect(1, parameters);
  rig.echo(1, 5, 50);
  rig.machine.run_for(1s);

  station.link.set_present(false);
  const Time start = rig.machine.now();
  for (int i = 0; i < 9; ++i) rig.send(1, numbered(i, 50));
  const Loss loss = Loss::of(rig.session.read(Type::down));
  CHECK(loss.cause == Cause::no_reply);
  CHECK(loss.first == 5);
  CHECK(loss.count == 9);
  CHECK((rig.machine.now() - start) / 1s == 4);  // The poll and three retries

  rig.machine.run_for(60s);
  CHECK(rig.session.received.empty());
  station.link.set_present(true);
  rig.session.read(Type::up);
  rig.echo(1, 10, 50);
}

TEST_CASE("a modem that fails is reported, and the line recovers") {
  const LineParameters parameters = any_line();
  Rig rig(relay_controller({parameters.line}));
  rig.connect(1, parameters);
  rig.cables.clear();
  CHECK(Loss::of(rig.session.read(Type::down)).cause == Cause::line);
  rig.machine.run_for(20s);
  rig.cable(parameters.line).station();
  rig.session.read(Type::up);
  rig.echo(1, 10, 50);
}

TEST_CASE("a station that breaks the rules loses its link and is called again") {
  const auto [answer, cause] = GENERATE(table<Bytes, Cause>({
      {from_hex("C1 1F"), Cause::disconnected},       // DM
      {from_hex("C1 53"), Cause::disconnected},       // RD
      {from_hex("C1 97 11 00 01"), Cause::protocol},  // FRMR
      {from_hex("C1 71"), Cause::protocol},           // RR for frames never sent
      {from_hex("C1 1D"), Cause::protocol},           // SREJ
      {numbered(0xC110, 2 + 101), Cause::too_large},  // Fits the buffers
      {numbered(0xC110, 2 + 1000), Cause::too_large},
  }));
  CAPTURE(answer);
  Rig rig;
  rig.connect(1, {.duplex = GENERATE(false, true), .largest = 100});
  std::optional<Bytes> forged = answer;
  rig.cable().meddle = [&](Frame& frame, Direction direction) {
    if (direction == Direction::inbound && forged) frame.bytes = *std::exchange(forged, {});
    return true;
  };
  CHECK(Loss::of(rig.session.read(Type::down)).cause == cause);
  rig.session.read(Type::up);
  rig.echo(1, 3, 100);
}

TEST_CASE("stations share a multipoint line with one that is dead") {
  const bool duplex = GENERATE(false, true);
  Rig rig;
  rig.connect(0, {.duplex = duplex, .address = 0xC0, .reply_tenths = 2});
  for (Byte port = 1; port < 3; ++port) rig.connect(port, {.address = low_byte(0xC0 + port)});
  rig.session.write(open_block(9, {.address = 0xC9}));
  CHECK(rig.session.read(Type::down).port == 9);

  for (std::size_t i = 0; i < 120; ++i) rig.send(i / 40, numbered(i, 200));
  std::array<std::size_t, 3> back{};
  for (std::size_t i = 0; i < 120; ++i) {
    const Block block = rig.session.read(Type::data);
    REQUIRE(block.data == numbered(block.port * 40UL + back.at(block.port)++, 200));
    if (i == 60) CHECK(std::ranges::min(back) >= 10);  // They take turns
  }

  for (const Halfword port : {0, 9}) {
    rig.session.write({Type::close, port});
    CHECK(rig.session.read(Type::closed).port == port);
  }
  CHECK_FALSE(rig.cable().station(0xC0).link.up());
  rig.echo(2, 10, 200);
}

TEST_CASE("a busy station holds back only its own port") {
  Rig rig(relay_controller({0, 1}));
  Station& busy = rig.connect(1);
  rig.connect(2, {.line = 1});
  busy.link.set_busy(true);
  for (int i = 0; i < 40; ++i) rig.send(1, numbered(i, 4000));
  rig.machine.run_for(60s);
  CHECK(rig.session.host().slowdowns() == 1);
  CHECK(rig.session.host().backlog() == 40 - 16);  // 17 buffers each, and 256 for a port
  rig.echo(2, 20, 4000);

  busy.link.set_busy(false);
  rig.expect(1, 40, 4000);
}

TEST_CASE("a host that does not read gets the station RNR, and can still write") {
  const LineParameters parameters = any_line();
  Rig rig(relay_controller({parameters.line}));
  const Station& station = rig.connect(1, parameters);
  rig.session.host().set_reading(false);
  for (int i = 0; i < 40; ++i) {
    rig.session.write({Type::data, 1, numbered(i, 4000)});
    rig.session.run_until([&] { return std::ssize(station.received) > i; }, "the station");
  }
  rig.machine.run_for(60s);
  CHECK(rig.cable(parameters.line).sent.back().type == FrameType::rnr);
  CHECK(station.link.backlog() == 40 - 16);

  rig.session.host().set_reading(true);
  rig.expect(1, 40, 4000);
}

TEST_CASE("the pool outlasts full queues in both directions on many lines") {
  constexpr int lines = 16;
  constexpr int blocks = 30;
  std::vector<int> numbers(lines);
  for (int i = 0; i < lines; ++i) numbers[i] = i * 33;  // One on each scanner of both buses
  Rig rig(relay_controller(numbers, 7, {.paced = false}));
  for (int i = 0; i < lines; ++i) {
    Station& station = rig.connect(i, {.line = static_cast<Halfword>(numbers[i])});
    station.echo = false;
    station.link.set_busy(true);
  }
  const Halfword free_buffers = rig.counters(0).free_buffers;
  rig.session.host().set_reading(false);
  for (int i = 0; i < lines * blocks; ++i) {
    rig.send(i % lines, numbered(i / lines, 4000));
    rig.cable(numbers[i % lines]).station().link.send(numbered(i / lines, 4000));
  }
  rig.machine.run_for(1s);
  CHECK(rig.session.host().backlog() == lines * blocks - 151);  // 2,560 buffers, rounded up

  // What the stations send gets through while the other direction is still blocked.
  rig.session.host().set_reading(true);
  std::array<int, lines> read{};
  for (int i = 0; i < lines * blocks; ++i) {
    const Block block = rig.session.read(Type::data);
    REQUIRE(block.data == numbered(read.at(block.port)++, 4000));
  }
  for (auto& entry : rig.cables) entry.second.station().link.set_busy(false);
  rig.machine.run_for(3s);
  for (auto& entry : rig.cables) {
    const std::vector<Bytes>& received = entry.second.station().received;
    REQUIRE(received.size() == blocks);
    for (int i = 0; i < blocks; ++i) REQUIRE(received[i] == numbered(i, 4000));
  }
  CHECK(rig.counters(0).free_buffers == free_buffers);
}

TEST_CASE("joined ports bridge two stations with no host") {
  const machine::Description description = relay_controller({0, 200});
  machine::Machine machine(description);
  const Halfword second_line = GENERATE(0, 200);
  std::map<int, Cable> cables;
  for (const int line : {0, 200}) cables.try_emplace(line, machine.line_port(line));
  Station& one = cables.at(0).station();
  Station& other = cables.at(second_line).station(0xC2);
  one.echo = false;
  app::RelaySession(machine).load({open_block(1, {}),
                                   open_block(2, {.line = second_line, .address = 0xC2}),
                                   sna::relay::join_block(1, 2)});

  REQUIRE(machine.run_until([&] { return one.link.up(); }, 1s));
  other.link.set_busy(true);
  for (int i = 0; i < 40; ++i) one.link.send(numbered(i, 4000));
  machine.run_for(20s);
  CHECK(one.link.backlog() == 40 - 16);
  other.link.set_busy(false);
  REQUIRE(machine.run_until([&] { return one.received.size() == 40; }, 120s));
  for (int i = 0; i < 40; ++i) REQUIRE(one.received[i] == numbered(i, 4000));
}

TEST_CASE("a port can be closed at any moment, and leaves nothing behind") {
  const LineParameters parameters = any_line();
  Rig rig(relay_controller({parameters.line, 100}));
  rig.connect(0, {.line = 100});
  rig.cable(parameters.line).station().echo = false;
  const Halfword free_buffers = rig.counters(0).free_buffers;
  for (Duration delay = 10us; delay < 1s; delay = delay * 3 / 2) {
    rig.session.write(open_block(1023, parameters));
    for (int i = 0; i < 10; ++i) rig.send(1023, numbered(i, 600));
    rig.machine.run_for(delay);
    rig.session.write({Type::close, 1023});
    Block block = rig.session.read();
    if (block.type == Type::up) block = rig.session.read();
    REQUIRE(block.type == Type::closed);
    REQUIRE(Loss::of(block).first + Loss::of(block).count == 10);
  }
  CHECK(rig.counters(0).free_buffers == free_buffers);
}

TEST_CASE("an idle station is polled at the pause, and the CCU waits in between") {
  Rig rig;
  rig.connect(1, {.pause_tenths = 5});
  rig.machine.run_for(1s);
  rig.cable().sent.clear();
  const std::uint64_t before = rig.machine.ccu().instructions();
  rig.machine.run_for(100s);
  CHECK(count_sent(rig.cable(), FrameType::rr) == 200);
  CHECK(rig.machine.ccu().instructions() - before < 200'000);
}

}  // namespace
}  // namespace emu3745::test
