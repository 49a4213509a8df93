// The built-in host brings its sessions back after any failure of the controller.
#include "app/moss_disk.hpp"
#include "machine/snapshot.hpp"
#include "moss/moss.hpp"
#include "programs/programs.hpp"
#include "sna/host/applications.hpp"
#include "sna/host/relayed_network.hpp"
#include "sna/host/supervisor.hpp"
#include "sna/piu/codes.hpp"
#include "sna/station/echo.hpp"
#include "tests/support/ncp_rig.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/test.hpp"

namespace emu3745::test {
namespace {

machine::Description relay_3745(moss::Settings moss) {
  machine::Description description{
      .model = Model::ibm3745,
      .storage_size = 4 << 20,
      .ccu_speed = 1,
      .channel_adapters = {{.number = 1, .interfaces = {{.address = hjs3705::device}}}},
      .lines = {{.number = hjs3705::line}}};
  description.moss = std::move(moss);
  return description;
}

machine::Description slow_3705() {
  machine::Description description = ncp_3705();
  description.ccu_speed = 1;
  return description;
}

sna::LoadImage relay_image() {
  const programs::Program& relay = programs::find("relay");
  sna::LoadImage image{.text = Bytes(relay.origin), .entry = relay.entry};
  append(image.text, relay.bytes);
  return image;
}

struct RecoveryRig : PoweredMachine {
  using Begin = sna::Supervisor::Begin;

  explicit RecoveryRig(sna::LoadImage image, moss::Settings moss = {})
      : PoweredMachine(image.model == Model::ibm3705 ? slow_3705() : relay_3745(std::move(moss))) {
    const bool is_ncp = image.model == Model::ibm3705;
    program = {"the program", std::move(image), is_ncp,
               [this](sna::ChannelDriver& channel, sna::ProgramState state) {
                 return activate(channel, state);
               }};
    plug(Begin::load);
  }

  std::unique_ptr<sna::Network> activate(sna::ChannelDriver& channel, sna::ProgramState state) {
    if (program.is_ncp) {
      return std::make_unique<sna::NcpNetwork>(
          channel,
          sna::NcpOptions{
              .monitor = [this](Direction, const sna::Piu& piu) { said += summary(piu) + '\n'; },
              .state = state},
          check, events);
    }
    return std::make_unique<sna::RelayedNetwork>(
        channel, sna::RelayedOptions{.lines = {line}, .state = state, .query_interval = 5s}, check,
        events);
  }
  void plug(Begin begin) {
    station.emplace(machine.line_port(hjs3705::line));
    machine.line_port(hjs3705::line).restate();
    host.emplace(machine.scheduler(), machine.host_port(1), hjs3705::device, program, events,
                 begin);
  }
  void restore(const Bytes& snapshot) {
    host.reset();
    station.reset();
    machine::restore_snapshot(machine, snapshot);
    machine.host_port(1).post(HostPresence{false});
    plug(Begin::recover);
  }
  /// What the host said until data had gone both ways in a new session with each LU.
  std::string await_sessions() {
    said.clear();
    const std::size_t wanted = check.completed() + hjs3705::lu_count;
    const bool back = machine.run_until([&] { return check.completed() == wanted; }, 100s);
    INFO(said);
    REQUIRE(back);
    return said;
  }

  int line = hjs3705::line;
  std::string said;
  const sna::HostEvents events{[this](const std::string& text) { said += text + '\n'; },
                               [this](const std::string& text) { said += "! " + text + '\n'; }};
  sna::EchoCheck check{{from_hex("C1C2")}, events};
  sna::SupervisedProgram program;
  std::optional<sna::EchoLine> station;
  std::optional<sna::Supervisor> host;
};

TEST_CASE("recovery: the host loads again if it is asked to, and otherwise goes on") {
  const bool ncp = GENERATE(false, true);
  CAPTURE(ncp);
  const std::optional<std::string> volume = ncp ? ncp_volume() : "";
  if (!volume) return;
  RecoveryRig rig(ncp ? ncp_image(*volume) : relay_image());
  machine::Machine& machine = rig.machine;

  const Bytes not_yet_loaded = machine::take_snapshot(machine);
  machine.run_until([&] { return rig.said.ends_with("loaded\n"); }, 100s);
  const Bytes just_loaded = machine::take_snapshot(machine);
  rig.await_sessions();
  const Bytes in_session = machine::take_snapshot(machine);

  ncp ? machine.power_on() : machine.moss().ipl();
  CHECK_THAT(rig.await_sessions(), contains("asks to be loaded"));

  // Every level then meets an invalid operation.
  machine.run_for(1s);
  std::ranges::fill(machine.storage().bytes().first(64 << 10), Byte{});
  const std::string after_hardstop = rig.await_sessions();
  CHECK_THAT(after_hardstop, contains("has stopped") && contains("asks to be loaded"));

  for (const Bytes* snapshot : {&in_session, &just_loaded}) {
    rig.restore(*snapshot);
    const std::string story = rig.await_sessions();
    CHECK_THAT(story, contains("going on over") && !contains("loading") && !contains("! "));
  }
  // The host alone begins anew, so the station is still in its sessions.
  rig.host.emplace(machine.scheduler(), machine.host_port(1), hjs3705::device, rig.program,
                   rig.events, RecoveryRig::Begin::recover);
  CHECK_THAT(rig.await_sessions(), !contains("loading") && !contains("! "));
  rig.restore(not_yet_loaded);
  CHECK_THAT(rig.await_sessions(), contains("loading"));

  rig.host->shut_down();
  CHECK(machine.run_until([&] { return rig.host->ended(); }, 100s));
}

TEST_CASE("recovery: the host finds that relay has been reloaded from disk, or has stopped") {
  const TempDir folder;
  moss::Settings settings;
  settings.disk = std::make_shared<app::FolderDisk>(folder.path("disk"));
  settings.save_program = true;
  settings.auto_dump = false;
  settings.auto_ipl = false;
  RecoveryRig rig(relay_image(), settings);
  rig.await_sessions();
  rig.machine.run_for(1s);
  rig.machine.moss().ipl_from_disk();
  CHECK_THAT(rig.await_sessions(), contains("! relay: "));

  rig.machine.run_for(1s);
  std::ranges::fill(rig.machine.storage().bytes().first(64 << 10), Byte{});
  CHECK_THAT(rig.await_sessions(), contains("! relay: ") && contains("loading"));
}

TEST_CASE("recovery: the host waits for an interface that is disabled") {
  RecoveryRig rig(relay_image());
  rig.await_sessions();
  rig.machine.moss().enable_interface(1, 0, false);
  rig.machine.run_for(1s);
  rig.restore(machine::take_snapshot(rig.machine));
  rig.machine.run_for(10s);
  CHECK(rig.said.ends_with("! Sense: device 60 is not operational; waiting for it\n"));
  rig.machine.moss().enable_interface(1, 0, true);
  CHECK_THAT(rig.await_sessions(), contains("going on over") && !contains("loading"));
}

TEST_CASE("recovery: a program that has never worked is given up") {
  RecoveryRig rig(relay_image());
  rig.line = 400;
  CHECK(rig.machine.run_until([&] { return rig.host->ended(); }, 100s));
  CHECK_THAT(rig.said, contains("! relay: relay did not take a block of type X'01'"));
}

}  // namespace
}  // namespace emu3745::test
