// The two interfaces of a type 2 adapter.
#include "tests/ibm3705/rig.hpp"

namespace emu3745::test {
namespace {

/// The host on one interface.
struct SwitchedHost {
  SwitchedHost(machine::Machine& controller, int side, Byte own_address)
      : machine(controller), port(controller.host_port(1, side)), address(own_address) {
    port.on_output([this](HostOutput&& output) {
      if (auto* ended = std::get_if<CcwEnd>(&output)) end = std::move(*ended);
      if (auto* alone = std::get_if<UnsolicitedStatus>(&output)) {
        CHECK(alone->address == address);
        unsolicited.push_back(alone->status);
      }
    });
  }

  void post(HostInput input) {
    port.post(std::move(input));
    machine.run_for(5ms);
  }
  CcwEnd execute(Byte command, Bytes data = {}) {
    end.reset();
    const Fullword count = std::max<Fullword>(data.size(), 1);
    post(Ccw{.address = address, .command = command, .count = count, .data = std::move(data)});
    REQUIRE(end);
    return *end;
  }
  /// A program that gives the Write IPL its device end, and waits.
  void load() {
    const toolchain::Assembly program = toolchain::assemble(R"(
 ORG X'400'
 DC H'0'
 DC AL2(FINISH-X'400')
 LA 1,X'0400'
 OUT 1,X'54'
 ORI 7(1),2
 OUT 7,X'57'
 EXIT
FINISH EQU *
)",
                                                            Model::ibm3705);
    REQUIRE(execute(channel_command::write_ipl, program.bytes).status == 0x0C);
  }
  Bytes sense() { return execute(channel_command::sense).data; }
  bool is_answered() { return execute(channel_command::sense).operational; }

  machine::Machine& machine;
  HostPort& port;
  Byte address;
  std::optional<CcwEnd> end;
  Bytes unsolicited;
};

machine::Description with_two_interfaces() {
  machine::Description description = small_3705();
  description.channel_adapters[0].interfaces.push_back({.address = 0x71});
  return description;
}

struct TwoHosts {
  TwoHosts() {
    machine.power_on();
    a.post(HostPresence{true});
    b.post(HostPresence{true});
  }
  machine::Machine machine{with_two_interfaces()};
  SwitchedHost a{machine, 0, device};
  SwitchedHost b{machine, 1, 0x71};
};

TEST_CASE_METHOD(TwoHosts, "both hosts of a 3705 are invited, and the one that loads keeps it") {
  CHECK(a.unsolicited == Bytes{0x06});
  CHECK(b.unsolicited == Bytes{0x06});
  CHECK(b.sense() == Bytes{0x02});
  CHECK(a.sense() == Bytes{0x02});

  const bool b_loads = GENERATE(false, true);
  SwitchedHost& owner = b_loads ? b : a;
  SwitchedHost& other = b_loads ? a : b;
  owner.load();
  CHECK_FALSE(other.is_answered());
  CHECK_FALSE(other.execute(channel_command::write_ipl, {0}).operational);
  // The program is not interrupted by the other host's reset.
  const std::uint64_t before = machine.ccu().instructions();
  other.post(SystemReset{});
  other.post(SelectiveReset{other.address});
  CHECK(machine.ccu().instructions() == before);
  CHECK(owner.sense() == Bytes{0x00});

  owner.address = other.address;
  CHECK_FALSE(owner.is_answered());
}

TEST_CASE_METHOD(TwoHosts, "a 3705 goes to the other host at its first real command") {
  a.load();
  a.post(HostPresence{false});
  CHECK(b.execute(channel_command::no_op).status == 0x0C);
  a.post(HostPresence{true});
  CHECK_FALSE(b.is_answered());

  a.post(HostPresence{false});
  CHECK(b.sense() == Bytes{0x00});
  a.post(HostPresence{true});
  CHECK_FALSE(a.is_answered());
}

TEST_CASE_METHOD(TwoHosts, "a host that is away when the 3705 restarts is told on its return") {
  b.load();
  b.post(HostPresence{false});
  b.unsolicited.clear();
  machine.power_on();
  machine.run_for(1ms);
  a.load();
  CHECK(b.unsolicited.empty());
  b.post(HostPresence{true});
  CHECK(b.unsolicited == Bytes{0x06});
}

}  // namespace
}  // namespace emu3745::test
