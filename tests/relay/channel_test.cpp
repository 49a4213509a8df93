// Relay as a host sees it, CCW by CCW, and as the MOSS loads it.
#include <random>

#include "ccu/ccu3745.hpp"
#include "programs/programs.hpp"
#include "tests/relay/rig.hpp"
#include "tests/support/channel_host.hpp"

namespace emu3745::test {
namespace {

namespace command = channel_command;
using sna::relay::Reason;
using unit_status::ended;

constexpr Byte nsc = 0x60;

/// Relay on the adapter given, with an echoing station as port 1 and a host that sends bare CCWs.
struct Bench {
  explicit Bench(int type, int number = 1, std::uint64_t bytes_per_second = 0)
      : description(make_description(type, number, bytes_per_second)),
        machine(description),
        cable(machine.line_port(0)),
        station(cable.station()) {
    app::RelaySession(machine).load();
    host.emplace(machine, number);
    REQUIRE(write(open_block(1, {}).encode()) == ended);
    REQUIRE(read_on_attention().type == Type::up);
  }
  static machine::Description make_description(int type, int number, std::uint64_t speed) {
    machine::Description made = relay_controller({0, 2}, type);
    made.channel_adapters[0].number = number;
    made.channel_adapters[0].interfaces[0].bytes_per_second = speed;
    return made;
  }

  Byte write(const Bytes& bytes) {
    return host->execute(host->output(command::write, bytes)).status;
  }
  Byte write_data(const Bytes& data) { return write(Block{Type::data, 1, data}.encode()); }
  CcwEnd read(Fullword count = 9000) { return host->execute(host->input(command::read, count)); }
  Bytes sense() { return host->execute(host->input(command::sense, 8)).data; }
  void await_attention(Duration limit = 1s) {
    REQUIRE(machine.run_until([&] { return !host->unsolicited.empty(); }, limit));
    REQUIRE(std::exchange(host->unsolicited, {}).back() == unit_status::attention);
  }
  Block read_on_attention() {
    await_attention();
    const CcwEnd end = read();
    REQUIRE(end.status == ended);
    return Block::parse(end.data).value();
  }
  void check_echo() {
    REQUIRE(write_data(pattern(600)) == ended);
    REQUIRE(read_on_attention().data == pattern(600));
  }

  machine::Description description;
  machine::Machine machine;
  Cable cable;
  Station& station;
  std::optional<ChannelHost> host;
};

Bytes rejection(Reason reason) { return {0x80, static_cast<Byte>(reason)}; }

TEST_CASE("the documented dialogue works on either type of adapter and either bus") {
  Bench bench(GENERATE(6, 7), GENERATE(1, 8, 12, 13));
  CHECK(bench.write(from_hex("01 00 0001 0003 C1 C2 C3")) == ended);
  bench.await_attention();
  CHECK(bench.read().data == from_hex("01 00 0001 0003 C1 C2 C3"));
  CHECK(bench.read().status == (ended | unit_status::unit_exception));
  CHECK(bench.sense() == from_hex("00 00"));
  CHECK(bench.host->execute(bench.host->input(command::sense_id, 8)).data == from_hex("FF374500"));
  CHECK(bench.host->execute(bench.host->input(command::no_op, 1)).status == ended);
}

TEST_CASE("a bad block is refused with its reason") {
  Bench bench(GENERATE(6, 7));
  const std::vector<std::pair<Bytes, Reason>> cases{
      {from_hex("01"), Reason::length},
      {from_hex("01 00 0001 0000"), Reason::length},
      {from_hex("01 00 0001 0002 C1"), Reason::length},
      {from_hex("01 00 0001 0001 C1 C2"), Reason::length},
      {from_hex("01 02 0001 0001 00"), Reason::length},
      {Block{Type::data, 1, pattern(4106)}.encode(), Reason::length},
      {Block{Type::data, 1, pattern(8193)}.encode(), Reason::length},
      {Block{Type::data, 1, pattern(20000)}.encode(), Reason::length},
      {Block{Type::open, 2, pattern(65)}.encode(), Reason::length},
      {from_hex("02 00 0001 0001 C1"), Reason::version},
      {from_hex("01 05 0001 0000"), Reason::type},
      {from_hex("01 81 0001 0000"), Reason::type},
      {from_hex("01 00 0002 0001 C1"), Reason::port},
      {open_block(1024, {}).encode(), Reason::port},
      {sna::relay::join_block(1, 2).encode(), Reason::port},
      {sna::relay::join_block(1, 1).encode(), Reason::parameter},
      {open_block(1, {.address = 0xC2}).encode(), Reason::in_use},
      {open_block(2, {}).encode(), Reason::in_use},
      {from_hex("01 01 0002 0000"), Reason::parameter},
      {from_hex("01 01 0002 0005 7F 00 0000 C2"), Reason::parameter},
      {from_hex("01 01 0002 0005 01 01 0000 C2"), Reason::parameter},
      {open_block(2, {.address = 0xFF}).encode(), Reason::parameter},
      {open_block(2, {.address = 0xC2, .window = 8}).encode(), Reason::parameter},
      {open_block(2, {.address = 0xC2, .largest = 8193}).encode(), Reason::parameter},
      {open_block(2, {.line = 1}).encode(), Reason::no_line},
      {open_block(2, {.line = 511}).encode(), Reason::no_line},
      {open_block(2, {.line = 512}).encode(), Reason::no_line},
      {open_block(2, {.line = 1024}).encode(), Reason::no_line},  // A scanner is in its place
      {open_block(2, {.line = 1039}).encode(), Reason::no_line},  // Nothing is
      {open_block(2, {.line = 1040}).encode(), Reason::no_line},
      {open_block(2, {.line = 0xFFFF}).encode(), Reason::no_line},
  };
  for (const auto& [bytes, reason] : cases) {
    CAPTURE(to_hex(ByteView(bytes).first(std::min<std::size_t>(bytes.size(), 20))));
    CHECK(bench.write(bytes) == (ended | unit_status::unit_check));
    CHECK(bench.sense() == rejection(reason));
  }
  for (const Byte code : {0x06, 0x72, 0xC3}) {
    CHECK((bench.host->execute(bench.host->input(code, 1)).status & unit_status::unit_check) != 0);
    CHECK(bench.sense() == rejection(Reason::command));
  }
  bench.check_echo();
  CHECK(bench.station.received.size() == 1);
}

TEST_CASE("random blocks leave relay working") {
  Bench bench(GENERATE(6, 7));
  std::mt19937 random(3745);  // NOLINT(cert-msc32-c,cert-msc51-cpp)
  int taken = 0;
  for (int i = 0; i < 2000; ++i) {
    Block block{static_cast<Type>(random() % 5), static_cast<Halfword>(2 + random() % 4)};
    if (block.type == Type::close && random() % 8 != 0) block.type = Type::data;
    if (block.type == Type::data) block.data = pattern(random() % 600);
    if (block.type == Type::join) block = sna::relay::join_block(block.port, 2 + random() % 4);
    if (block.type == Type::open) {
      block.data = {low_byte(1 + random() % 3), 0, 0, low_byte(random() % 3),
                    low_byte(random() % 3),     0, 1, 1};
    }
    if (random() % 8 == 0) block.data.resize(random() % 30, low_byte(random()));
    if (random() % 8 == 0 && !block.data.empty()) {
      block.data[random() % block.data.size()] = low_byte(random());
    }
    taken += bench.write(block.encode()) == ended ? 1 : 0;
    bench.machine.run_for(10ms);
    while (bench.read().status == ended) continue;
  }
  CHECK(taken > 200);
  REQUIRE(bench.write_data(pattern(9)) == ended);
  CHECK(bench.machine.run_until([&] { return !bench.station.received.empty(); }, 100s));
}

TEST_CASE("a block that is not read whole waits, and attention is repeated") {
  Bench bench(GENERATE(6, 7));
  REQUIRE(bench.write_data(pattern(1000)) == ended);
  bench.await_attention();
  for (const Fullword count : {1, 236, 1005}) {
    CHECK(bench.read(count).status == (ended | unit_status::unit_check));
    CHECK(bench.sense() == rejection(Reason::short_read));
  }
  const Time start = bench.machine.now();
  bench.await_attention(4s);
  CHECK(bench.machine.now() - start > 2800ms);
  const CcwEnd end = bench.read(1006);
  CHECK(end.status == ended);
  CHECK(Block::parse(end.data).value().data == pattern(1000));
}

TEST_CASE("halts, resets and a vanishing host at any moment lose nothing and cut nothing short") {
  const int kind = GENERATE(0, 1, 2, 3);
  const int type = GENERATE(6, 7);
  Bench bench(type, 1, 4'500'000);
  const auto interrupt = [&](const Ccw& ccw, Duration delay) {
    bench.machine.run_for(1ms);  // For relay to see the end of the command before
    bench.machine.host_port(1).post(ccw);
    bench.machine.run_for(delay);
    const std::array<HostInput, 4> inputs{HaltIo{nsc}, SelectiveReset{nsc}, SystemReset{},
                                          HostPresence{false}};
    bench.host->post(inputs.at(kind));
    bench.machine.run_for(200ms);
    std::optional<CcwEnd> end =
        bench.host->ended() ? std::optional(bench.host->end()) : std::nullopt;
    bench.host->post(HostPresence{true});
    return end;
  };
  const Bytes block = Block{Type::data, 1, pattern(700)}.encode();
  int dropped = 0;
  int kept = 0;
  int repeated = 0;
  const bool system_reset = kind >= 2;
  for (Duration delay = 0us; delay < 400us; delay += 7us) {
    CAPTURE(kind, type, delay.count());
    const std::size_t before = bench.station.received.size();
    interrupt(bench.host->output(command::write, block), delay);
    if (bench.station.received.size() == before) {
      ++dropped;
      REQUIRE(bench.write(block) == ended);
    }
    bench.await_attention(4s);
    REQUIRE(bench.station.received.size() == before + 1);
    REQUIRE(bench.station.received.back() == pattern(700));

    const std::optional<CcwEnd> end = interrupt(bench.host->input(command::read, 9000), delay);
    if (!end || end->status != ended || end->data != block) {
      ++kept;
      bench.await_attention(4s);
      REQUIRE(bench.read().data == block);
    }
    CcwEnd extra = bench.read();
    if (system_reset && extra.data == block) {
      ++repeated;
      extra = bench.read();
    }
    REQUIRE(extra.status == (ended | unit_status::unit_exception));
    bench.host->unsolicited.clear();
  }
  // The delays reach from before each transfer to after it.
  CHECK((dropped > 0 && dropped < 58));
  CHECK((kept > 0 && kept < 58));
  // The manual's system reset wipes out an ending that the program has not yet seen.
  CHECK(repeated <= 1);
}

TEST_CASE("attention that races a chain of Writes is not lost") {
  Bench bench(GENERATE(6, 7));
  for (Duration delay = 0us; delay < 60us; delay += 1us) {
    for (int i = 0; i < 3; ++i) {
      Ccw ccw = bench.host->output(command::write, Block{Type::query, 1}.encode());
      ccw.chained = i == 2;
      ccw.chain_command = i == 1;
      REQUIRE(bench.host->execute(ccw).status == ended);
      bench.machine.run_for(delay);
    }
    for (int i = 0; i < 3; ++i) REQUIRE(bench.read_on_attention().type == Type::counters);
  }
}

TEST_CASE("a host that asks and never reads runs out of storage, not relay") {
  Bench bench(7);
  int taken = 0;
  while (taken < 5000 && bench.write(Block{Type::query, 1}.encode()) == ended) ++taken;
  CHECK(taken == 1280 + 256);
  CHECK(bench.sense() == rejection(Reason::storage));
  while (bench.read().status == ended) --taken;
  CHECK(taken == 0);
  bench.host->unsolicited.clear();
  bench.check_echo();
}

TEST_CASE("storage keys stop a wild store") {
  const programs::Program& program = programs::find("relay");
  // The read-only code, the block with key 0, and the MOSS's area
  const Address target = GENERATE_REF(program.symbol("code_address"), 0x100U, 0x3FF800U);
  Rig rig;
  rig.connect(1);
  rig.machine.run_for(1s);
  const std::span<Byte> storage = rig.machine.storage().bytes();
  const Bytes before = to_bytes(storage.subspan(target, 256));
  put_fullword(storage, program.symbol("fullwords_address") + program.symbol("free_buffers"),
               target);
  rig.send(1, pattern(10));
  REQUIRE(rig.machine.run_until(
      [&] { return rig.machine.ccu().activity() == ccu::Ccu::Activity::hardstop; }, 1s));

  CHECK(to_bytes(storage.subspan(target, 256)) == before);
  const auto& displays = dynamic_cast<ccu::Ccu3745&>(rig.machine.ccu()).operator_registers;
  CHECK(displays.display1 == byte1_bit(4));  // Input X'7E': storage protect on program execution
  CHECK(displays.display2 >= program.symbol("get_buffers"));
  CHECK(displays.display2 < program.symbol("new_block"));
}

TEST_CASE("storage keys keep the channel adapter out of the program's own data") {
  const programs::Program& program = programs::find("relay");
  Rig rig;
  const std::span<Byte> storage = rig.machine.storage().bytes();
  const Address target = program.symbol("port_blocks");
  const Bytes before = to_bytes(storage.subspan(target, 256));
  rig.machine.run_for(1s);
  put_fullword(storage, program.symbol("fullwords_address") + program.symbol("channel_chain"),
               target);
  rig.send(1, pattern(100));
  REQUIRE(rig.machine.run_until(
      [&] { return rig.machine.ccu().activity() == ccu::Ccu::Activity::hardstop; }, 1s));
  CHECK(to_bytes(storage.subspan(target, 256)) == before);
}

TEST_CASE("100 loads in a row succeed over the running program") {
  Rig rig;
  for (int i = 0; i < 100; ++i) {
    CAPTURE(i);
    rig.connect(i, {.duplex = i % 2 == 0});
    rig.echo(i, 2, 300);
    for (int j = 0; j < 5; ++j) rig.send(i, pattern(500));
    rig.machine.run_for(i * 170us);
    rig.session.load();
  }
}

}  // namespace
}  // namespace emu3745::test
