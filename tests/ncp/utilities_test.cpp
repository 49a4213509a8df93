// IBM's loader, initial test and dump program, through each type of channel adapter.
#include <fmt/format.h>

#include "ccu/ibm3705/ccu3705.hpp"
#include "core/file.hpp"
#include "moss/dump.hpp"
#include "sna/host/dumper.hpp"
#include "tests/support/channel_host.hpp"
#include "tests/support/ncp_rig.hpp"
#include "tests/support/old_state.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/process.hpp"
#include "toolchain/assembler.hpp"

namespace emu3745::test {
namespace {

constexpr Address guest_entry = 0x800;
constexpr Fullword guest_mark = 0x1234;

/// IBM's loaders leave it to the program to end the Write of its entry point. This one does that,
/// shows a mark on the panel and waits. All the rest of its `size` bytes are a pattern.
Bytes waiting_guest(int adapter_type, std::size_t size) {
  constexpr std::string_view type1_device_end = R"(
         LA    1,X'0004'     device end
         OUT   1,X'66'
         LA    1,X'0A00'     present it, and reset the request
         OUT   1,X'62'
POLL     IN    1,X'77'
         TRM   1(1),X'10'
         BZL   POLL
         LA    1,X'0200'
         OUT   1,X'62'
)";
  constexpr std::string_view type2_device_end = R"(
         LA    1,X'0400'     device end
         OUT   1,X'54'
         LA    1,X'001A'     present it, and reset the request
         OUT   1,X'57'
)";
  const toolchain::Assembly code = toolchain::assemble(
      fmt::format(" ORG {}{} LA 1,{}\n OUT 1,X'71'\n EXIT\n", guest_entry,
                  adapter_type == 2 ? type2_device_end : type1_device_end, guest_mark),
      Model::ibm3705);
  Bytes text = pattern(size);
  std::ranges::copy(code.bytes, text.begin() + guest_entry);
  return text;
}

machine::Description with_adapter_type(int type, Address kilobytes, int speed) {
  machine::Description description = ncp_3705();
  description.channel_adapters.front().type = type;
  description.storage_size = kilobytes << 10;
  description.ccu_speed = speed;
  return description;
}

struct UtilityRig : PoweredMachine {
  UtilityRig(const std::string& path, int adapter_type, Address kilobytes = 64, int speed = 25)
      : PoweredMachine(with_adapter_type(adapter_type, kilobytes, speed)),
        volume(path),
        type(adapter_type) {}

  sna::LoadImage image(std::size_t size, bool tested = false) const {
    toolchain::SspLoader loader = read_ssp_loader(volume, type);
    toolchain::SspInitialTest test;
    if (tested) test = read_ssp_initial_test(volume, type);
    sna::LoadImage program{Model::ibm3705,
                           waiting_guest(type, size),
                           guest_entry,
                           std::move(loader.phase1),
                           std::move(loader.phase2),
                           std::move(test.loader),
                           std::move(test.modules),
                           type};
    program.test_wait /= machine.description().ccu_speed;
    return program;
  }
  /// Gives the host's message, which is empty after a good load.
  std::string load(const sna::LoadImage& program) {
    std::optional<std::string> failure;
    const sna::Loader loader(channel, program, {},
                             [&](const sna::LoadResult& result) { failure = result.failure; });
    machine.run_until([&] { return failure.has_value(); }, 10min);
    machine.run_for(1ms);
    return failure.value_or("no end");
  }
  sna::DumpProgram dump_program() const {
    toolchain::SspLoader program = read_ssp_dump_program(volume, type);
    return {std::move(program.phase1), std::move(program.phase2)};
  }
  sna::DumpResult dump(sna::DumpProgram program) {
    std::optional<sna::DumpResult> result;
    const sna::Dumper dumper(channel, std::move(program),
                             [&](const sna::DumpResult& outcome) { result = outcome; });
    machine.run_until([&] { return result.has_value(); }, 1min);
    return result.value_or(sna::DumpResult{.failure = "no end"});
  }
  Bytes storage() { return to_bytes(machine.storage().bytes()); }
  Fullword display() { return dynamic_cast<ccu::Ccu3705&>(machine.ccu()).panel.display1; }

  toolchain::Volume volume;
  int type;
  sna::ChannelDriver channel{machine.scheduler(), machine.host_port(1), hjs3705::device};
};

/// The address of the first byte from `from` up to `to` that differs, or `to`.
std::size_t same_until(ByteView one, ByteView other, std::size_t from, std::size_t to) {
  REQUIRE(std::min(one.size(), other.size()) >= to);
  while (from < to && one[from] == other[from]) ++from;
  return from;
}

TEST_CASE("utilities: IBM's loader stores every byte, whatever the length of the last block") {
  const auto volume = ncp_volume();
  if (!volume) return;
  const int type = GENERATE(1, 2, 4);
  UtilityRig rig(*volume, type);
  for (const std::size_t size : {0x1000, 0x1001, 0x1006, 0x11FF, 0xF000}) {
    INFO(fmt::format("type {}, {} bytes", type, size));
    const sna::LoadImage image = rig.image(size);
    dynamic_cast<ccu::Ccu3705&>(rig.machine.ccu()).panel.display1 = 0;
    REQUIRE(rig.load(image) == "");
    CHECK(same_until(rig.storage(), image.text, 0, size) == size);
    CHECK(rig.display() == guest_mark);
  }
}

TEST_CASE("utilities: a program that would overwrite IBM's loader is refused") {
  const auto volume = ncp_volume();
  if (!volume) return;
  UtilityRig rig(*volume, GENERATE(1, 2, 4));
  INFO(rig.type);
  const sna::LoadImage large = rig.image(0xFF00);
  CHECK_THROWS_WITH(check_image(large, 0x10000, "large"), contains("the loader needs the last"));
  CHECK_THAT(rig.load(large), contains("Write of the text at X'FE00'"));
  CHECK(rig.load(rig.image(0xFE00)) == "");
}

TEST_CASE("utilities: IBM's initial test passes through types 1 and 4, and then loads") {
  const auto volume = ncp_volume();
  if (!volume) return;
  const auto [type, kilobytes, speed] =
      GENERATE(table<int, Address, int>({{1, 64, 1}, {4, 256, 75}}));
  UtilityRig rig(*volume, type, kilobytes, speed);
  const sna::LoadImage image = rig.image(0x4321, true);
  REQUIRE(rig.load(image) == "");
  // Each of the five levels stores into every halfword above the test, and reads it back.
  CHECK(rig.machine.ccu().instructions() > 5 * ((kilobytes << 10) - 0x4000));
  CHECK(same_until(rig.storage(), image.text, 0, 0x4321) == 0x4321);
  CHECK(rig.display() == guest_mark);
}

TEST_CASE("utilities: either part of the initial test fails when the latches are unsteady") {
  const auto volume = ncp_volume();
  if (!volume) return;
  const int type = GENERATE(1, 2, 4);
  const std::size_t part = GENERATE(1, 2);
  INFO(fmt::format("type {}, part {}", type, part));
  UtilityRig rig(*volume, type, 64, 1);
  const sna::LoadImage image = rig.image(0x1000, true);
  // The fault shows only while the part's own instructions run, and so spares its loader.
  const ByteView text = image.tests[part - 1];
  ccu::Ccu& unit = rig.machine.ccu();
  std::optional<Timer> fault;
  fault.emplace(rig.machine.scheduler(), [&] {
    const Address at = unit.lar();
    if (at >= 0x800 && at < 0xF00 &&
        std::ranges::equal(text.subspan(at, 16), rig.machine.storage().bytes().subspan(at, 16))) {
      const ccu::Latches latches = unit.latches(unit.level());
      unit.set_latches(unit.level(), {.c = !latches.c, .z = !latches.z});
    }
    fault->start(23us);
  });
  fault->start({});
  CHECK(rig.load(image) == fmt::format("part {} of the initial test failed", part));
  fault.reset();
  CHECK(rig.load(rig.image(0x1000)) == "");
}

TEST_CASE("utilities: IBM's dump program gives all of storage but the bytes that it occupies") {
  const auto volume = ncp_volume();
  if (!volume) return;
  // Registers of 16 bits and of 18, each with a storage that fills their range, and one that is
  // less.
  const auto [type, kilobytes] = GENERATE(table<int, Address>(
      {{1, 32}, {1, 64}, {4, 64}, {4, 96}, {4, 256}, {2, 32}, {2, 64}, {2, 96}, {2, 256}}));
  INFO(fmt::format("type {}, {}K", type, kilobytes));
  UtilityRig rig(*volume, type, kilobytes, 1);
  const std::size_t size = kilobytes << 10;
  REQUIRE(rig.load(rig.image(0x1000)) == "");
  const Bytes before = pattern(size);
  std::ranges::copy(before, rig.machine.storage().bytes().begin());
  const auto value_of = [](Byte address) { return Fullword{0x0101} * address; };
  for (Byte address = 0x08; address < 0x20; ++address) {
    rig.machine.ccu().set_local_store(address, value_of(address));
  }

  const sna::DumpProgram program = rig.dump_program();
  const sna::DumpResult dump = rig.dump(program);
  REQUIRE(dump.failure == "");
  REQUIRE(dump.storage.size() == size);
  // Phase 2 is at X'20', over the bootstrap. Phase 1 is at X'400', and then 232 bytes of header.
  CHECK(same_until(dump.storage, before, 0x20 + program.phase2.size(), 0x400) == 0x400);
  CHECK(0x20 + program.phase2.size() == (type == 2 ? 0x208 : 0x200));
  CHECK(same_until(dump.storage, before, 0x4E8, size) == size);
  // Even those bytes are as in storage, but for the work area that changes with each request.
  const Bytes after = rig.storage();
  CHECK(same_until(dump.storage, after, 0, 0x20) == 0x20);
  CHECK(same_until(dump.storage, after, 0x4C, size) == size);
  // It saves the registers of levels 3 to 5, so the reset of Write IPL must have kept them.
  REQUIRE(dump.registers.size() == 24);
  for (const auto& [address, value] : dump.registers) CHECK(value == value_of(address));

  CHECK(rig.load(rig.image(0x1000)) == "");
}

TEST_CASE("utilities: in a state of the first release, Write IPL still clears the registers") {
  PoweredMachine powered(ncp_3705());
  ccu::Ccu& unit = powered.machine.ccu();
  const bool old_state = GENERATE(false, true);
  if (old_state) forget_flag(powered.machine, "reset_keeps_registers");
  unit.set_local_store(0x1F, 0x1234);
  ChannelHost host(powered.machine, 1);
  host.post(host.output(channel_command::write_ipl, from_hex("0000 0006 7004")));
  powered.machine.run_for(1ms);
  REQUIRE(unit.hardstopped());
  CHECK(unit.local_store(0x1F) == (old_state ? 0 : 0x1234));
}

TEST_CASE("utilities: the dump program of the other kind of adapter fails, and says where") {
  const auto volume = ncp_volume();
  if (!volume) return;
  UtilityRig rig(*volume, GENERATE(2, 4), 64, 1);
  rig.type = rig.type == 2 ? 4 : 2;
  CHECK_THAT(rig.dump(rig.dump_program()).failure, contains("Write IPL of the dump program"));
}

TEST_CASE("utilities: the host dumps a program that has failed before it loads it again") {
  const auto volume = ncp_volume();
  if (!volume) return;
  const TempDir folder;
  const std::string socket = folder.path("socket");
  const std::string config = folder.write("c.yaml", R"(model: 3705
channel_adapters: [{number: 1, interfaces: [{address: 0660}]}]
lines: [{line: 020}]
)");
  Process host({emu3745_path(), "host", config, "--volume", *volume, "--console", socket, "--dump",
                folder.path("dump")});
  host.wait_for("NCP: active");
  for (const char* command : {"alter F000 C4E4D4D7", "alter 100 7004"}) {  // Level 3 hardstops
    const Outcome given = run_emu3745({"console", socket, "-c", command});
    CHECK(given.err == "");
  }
  host.wait_for("host: dumped 65536 bytes");
  host.wait_for("host: loaded");
  CHECK(host.stop().status == 0);
  CHECK_THAT(run_emu3745({"dump", folder.path("dump"), "--storage", "F000:4"}).out,
             contains("C4E4D4D7"));
}

TEST_CASE("utilities: one command tests, loads and dumps through each type, and can be replayed") {
  const auto volume = ncp_volume();
  if (!volume) return;
  const int type = GENERATE(1, 2, 4);
  const TempDir folder;
  const Bytes text = waiting_guest(type, 0x2000);
  const Outcome outcome =
      run_emu3745({"host", "--volume", *volume, "--adapter-type", std::to_string(type), "--image",
                   folder.write("p.bin", as_text(text)), "--entry", "800", "--drive", "none",
                   "--initial-test", "--dump", folder.path("dump"), "--record", folder.path("r")});
  CHECK(outcome.err == "");
  REQUIRE(outcome.status == 0);
  CHECK_THAT(outcome.out, contains("IBM's initial test passed"));
  const Bytes file = read_file(folder.path("dump"), 1 << 20);
  CHECK(moss::DumpHeader::decode(file).storage_size == 0x10000);
  CHECK(same_until(ByteView(file).subspan(moss::DumpHeader::size), text, 0x4E8, 0x2000) == 0x2000);
  CHECK_THAT(run_emu3745({"replay", folder.path("r")}).out, contains("as they were at the end"));
}

TEST_CASE("utilities: the host refuses a wrong adapter, and a dump over another file") {
  const auto volume = ncp_volume();
  if (!volume) return;
  const TempDir folder;
  const std::string notes = folder.write("notes", "mine\n");
  const std::string config = folder.write(
      "c.yaml", "model: 3745\nchannel_adapters: [{number: 5, interfaces: [{address: 20}]}]\n");
  const std::vector<std::pair<std::vector<std::string>, std::string>> cases = {
      {{"host", "--adapter-type", "4"}, "generated for a type 2"},
      {{"host", config, "--adapter-type", "4"}, "CONFIG gives the type"},
      {{"host", config, "--drive", "none", "--dump", folder.path("d")}, "--dump is for a 3705"},
      {{"host", "--dump", notes}, "notes"},
  };
  for (const auto& [arguments, message] : cases) {
    const Outcome outcome = run_emu3745(arguments);
    CHECK(outcome.status == 1);
    CHECK_THAT(outcome.err, contains(message));
  }
  CHECK(as_text(read_file(notes, 100)) == "mine\n");
}

}  // namespace
}  // namespace emu3745::test
