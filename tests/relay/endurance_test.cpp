// A million blocks through failing hosts and stations, and a month with nothing to do.
#include <random>

#include "tests/relay/rig.hpp"
#include "tests/support/heap.hpp"

namespace emu3745::test {
namespace {

constexpr int endurance_divisor = FULL_ENDURANCE ? 1 : 31;
constexpr std::size_t soak_blocks = 1'000'000 / endurance_divisor;
constexpr int idle_days = 31 / endurance_divisor;

Bytes serial_block(Fullword serial) {
  Bytes block(serial % 16 == 0 ? 4 + serial % 997 : 8, low_byte(serial));
  put_fullword(block, 0, serial);
  return block;
}

/// The serials that have come to one end, which must rise.
struct Arrivals {
  void take(const Bytes& block) {
    const Fullword serial = get_fullword(block, 0);
    if (serial < next || block != serial_block(serial)) FAIL("block " << serial << " is wrong");
    next = serial + 1;
    have[serial] = true;
  }
  Fullword next = 0;
  std::vector<bool> have = std::vector<bool>(soak_blocks);
};

/// One port with its echoing station, and what each end knows of every block.
struct Circuit : sna::LinkUser {
  Circuit(LinePort& line, Halfword number) : cable(line), port(number) { plug_in(); }

  void plug_in() { modem.emplace(cable).add(link); }
  void on_xid(ByteView /*xid*/) override {}
  void on_connect_request() override { link.answer_connect(true); }
  void on_piu(Bytes piu) override {
    at_station.take(piu);
    if (link.send(std::move(piu))) echoes.push_back(at_station.next - 1);
  }
  void on_acknowledged() override {
    for (; echoes.size() > link.backlog(); echoes.pop_front()) acknowledged[echoes.front()] = true;
  }
  void on_link_down() override { echoes.clear(); }

  /// The serial, at most `written`, whose low halfword is `number`.
  Fullword serial_of(Halfword number) const { return written - Halfword(written - number); }
  void take(const Block& block) {
    if (block.type == Type::data) return at_host.take(block.data);
    if (block.type == Type::up) {
      ++ups;
      restart = written;
    }
    if (block.type == Type::counters) {
      written = serial_of(Counters::of(block).taken);
      restart = std::min(restart, written);
      in_doubt = false;
    }
    if (block.type != Type::down) return;
    ++downs;
    const Loss loss = Loss::of(block);
    for (Halfword i = 0; i < loss.count; ++i) reported[serial_of(loss.first) + i] = true;
  }

  LinePort& cable;
  Halfword port;
  sna::sdlc::Secondary link{{.queue_limit = 1024}, *this};
  std::optional<sna::sdlc::Multipoint> modem;
  std::deque<Fullword> echoes;
  Fullword written = 0;
  Fullword restart = 0;   ///< No echo of an earlier block is waited for
  bool in_doubt = false;  ///< A new host does not know what its predecessor wrote last
  Arrivals at_station;
  Arrivals at_host;
  std::vector<bool> acknowledged = std::vector<bool>(soak_blocks);
  std::vector<bool> reported = std::vector<bool>(soak_blocks);
  int kills = 0;
  int ups = 0;
  int downs = 0;
};

class Soak {
 public:
  explicit Soak(const machine::Description& description) : machine_(description) {
    session_.emplace(machine_).load();
    for (const machine::LineDescription& line : description.lines) {
      const auto number = static_cast<Halfword>(line.number);
      const Circuit& circuit = circuits_.emplace_back(machine_.line_port(number), circuits_.size());
      session_->write(
          open_block(circuit.port,
                     {.duplex = number % 2 != 0, .line = number, .retries = 2, .reply_tenths = 1}));
    }
  }

  std::size_t written() const {
    std::size_t sum = 0;
    for (const Circuit& circuit : circuits_) sum += circuit.written;
    return sum;
  }

  void run_to(std::size_t blocks) {
    while (written() < blocks) {
      for (Circuit& circuit : circuits_) {
        const Fullword seen = std::max(circuit.at_host.next, circuit.restart);
        while (circuit.ups > circuit.downs && circuit.written < seen + 500 &&
               session_->host().backlog() < 200) {
          session_->host().write({Type::data, circuit.port, serial_block(circuit.written++)});
        }
      }
      run(Duration(random_() % 4'000'000));
      meddle();
    }
  }

  /// Mends everything, and lets all that is under way arrive. Returns relay's free buffers.
  Halfword settle() {
    session_->host().set_reading(true);
    for (Circuit& circuit : circuits_) mend(circuit);
    run(10s);
    session_->write({Type::query, 0});
    return Counters::of(session_->read(Type::counters)).free_buffers;
  }

  const std::deque<Circuit>& circuits() const { return circuits_; }
  int host_kills = 0;

 private:
  void run(Duration duration) {
    session_->run_until([] { return true; }, "nothing");  // Throws if a Write was refused
    machine_.run_for(duration);
    for (const Block& block : std::exchange(session_->received, {})) {
      // A system reset can hide from relay that its last block was read (docs/relay.md).
      const bool repeated = std::exchange(host_is_new_, false) && block.encode() == last_.encode();
      if (!repeated) circuits_.at(block.port).take(block);
      last_ = block;
    }
  }

  void meddle() {
    Circuit& circuit = circuits_[random_() % circuits_.size()];
    const unsigned dice = random_() % 100;
    const bool in_contact = circuit.ups > circuit.kills;
    if (dice == 0) {
      kill_host();
    } else if (dice < 12) {
      session_->host().set_reading(dice > 2);
    } else if (dice < 14 && in_contact) {
      ++circuit.kills;
      circuit.link.set_present(false);
      if (dice == 13) circuit.modem.reset();
      if (random_() % 2 == 0) run(500ms);
    } else if (dice < 17) {
      circuit.link.set_busy(true);
    } else if (dice < 60) {
      mend(circuit);
    }
  }

  static void mend(Circuit& circuit) {
    circuit.link.set_busy(false);
    circuit.link.set_present(true);
    if (!circuit.modem) circuit.plug_in();
  }

  void kill_host() {
    ++host_kills;
    host_is_new_ = true;
    session_.reset();
    machine_.run_for(Duration(random_() % 200'000'000));
    session_.emplace(machine_).attach();
    for (Circuit& circuit : circuits_) {
      circuit.in_doubt = true;
      session_->host().write({Type::query, circuit.port});
    }
    for (const Circuit& circuit : circuits_) {
      for (int i = 0; circuit.in_doubt; ++i) {
        if (i == 10'000) FAIL("relay does not answer the new host");
        run(1ms);
      }
    }
  }

  machine::Machine machine_;
  std::optional<app::RelaySession> session_;
  std::deque<Circuit> circuits_;
  bool host_is_new_ = false;
  Block last_;
  std::mt19937 random_{3745};  // NOLINT(cert-msc32-c,cert-msc51-cpp)
};

void soak(std::size_t blocks, int adapter_type) {
  machine::Description description =
      relay_controller({0, 1, 200, 1026}, adapter_type, {.paced = false});
  description.ccu_speed = 25;
  Soak soak(description);
  const Halfword free_buffers = soak.settle();
  soak.run_to(blocks / 10);
  soak.settle();
  const std::size_t heap = heap_in_use();
  soak.run_to(blocks);
  CHECK(soak.settle() == free_buffers);
  CHECK(heap_in_use() < heap + (256 << 10));

  CHECK(soak.host_kills > 0);
  std::size_t returned = 0;
  for (const Circuit& circuit : soak.circuits()) {
    CAPTURE(circuit.port);
    CHECK(circuit.kills > 0);
    CHECK(circuit.downs == circuit.kills);
    CHECK(circuit.ups == circuit.kills + 1);
    std::size_t lost_unreported = 0;
    std::size_t lost_after_acknowledgement = 0;
    for (Fullword i = 0; i < circuit.written; ++i) {
      lost_unreported += circuit.at_station.have[i] || circuit.reported[i] ? 0 : 1;
      lost_after_acknowledgement += circuit.acknowledged[i] && !circuit.at_host.have[i] ? 1 : 0;
      returned += circuit.at_host.have[i] ? 1 : 0;
    }
    CHECK(lost_unreported == 0);
    CHECK(lost_after_acknowledgement == 0);
  }
  CHECK(returned > blocks * 8 / 10);
}

TEST_CASE("a million blocks arrive once and in order, or are reported lost") {
  soak(soak_blocks, 7);
}

TEST_CASE("the same holds on a type 6 adapter") { soak(30'000, 6); }

TEST_CASE("a line still works after an idle month") {
  Rig rig(relay_controller({0, 1}));
  rig.connect(1, {.pause_tenths = 255});
  rig.echo(1, 3, 100);
  rig.cable(1);
  rig.session.limit = 600s;
  rig.session.write(open_block(2, {.line = 1, .reply_tenths = 150}));
  rig.session.read(Type::down);
  const Counters before = rig.counters(2);

  // That is past 2^31 ms and 2^24 ticks, and the dead station's count of retries wraps.
  std::size_t polls = 0;
  std::size_t calls = 0;
  rig.cable(0).sent.clear();
  rig.cable(1).sent.clear();
  for (int day = 0; day < idle_days; ++day) {
    rig.machine.run_for(24h);
    polls += std::exchange(rig.cable(0).sent, {}).size();
    calls += std::exchange(rig.cable(1).sent, {}).size();
  }
  constexpr std::size_t whole_pauses = idle_days * 864'000 / 255;
  CHECK(polls >= whole_pauses);
  CHECK(polls <= whole_pauses + 1);
  CHECK(calls > 0x10000 / endurance_divisor);
  CHECK(rig.session.received.empty());
  const Counters after = rig.counters(2);
  CHECK(Halfword(calls + 1 - (after.retries - before.retries)) <= 2);
  CHECK(after.free_buffers == before.free_buffers);

  rig.echo(1, 20, 1000);
  rig.cable(1).station();
  CHECK(rig.session.read(Type::up).port == 2);
  rig.echo(2, 20, 1000);
}

}  // namespace
}  // namespace emu3745::test
