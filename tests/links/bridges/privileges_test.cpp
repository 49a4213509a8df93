#include <fmt/format.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>

#include "tests/links/bridges/rig.hpp"
#include "tests/support/network.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/process.hpp"

namespace emu3745::test {
namespace {

constexpr const char* carrier = "  carrier";
constexpr const char* no_carrier = "no carrier";

/// A controller with a station on near0, in a folder that any user can use.
struct Installation {
  explicit Installation(const std::string& more = "") {
    std::filesystem::permissions(folder.path(), std::filesystem::perms::all);
    std::filesystem::copy(emu3745_path(), folder.path("emu3745"));
    folder.write("c.yaml",
                 "model: 3745\nstations:\n"
                 "- {type: echo, mac: 0200ECA20080, attach: {type: pcap, interface: near0}}\n" +
                     more);
  }
  std::vector<std::string> command(std::vector<std::string> before,
                                   const std::vector<std::string>& after = {}) const {
    // The trace file has a thread of its own.
    before.insert(before.end(), {folder.path("emu3745"), "run", folder.path("c.yaml"), "--trace",
                                 folder.path("trace")});
    before.insert(before.end(), after.begin(), after.end());
    return before;
  }

  TempDir folder;
};

std::vector<std::string> as_nobody(bool with_net_raw) {
  std::vector<std::string> words = {"setpriv", "--reuid=65534", "--regid=65534", "--clear-groups",
                                    "--pdeathsig=KILL"};
  if (with_net_raw) words.insert(words.end(), {"--inh-caps=+net_raw", "--ambient-caps=+net_raw"});
  return words;
}

/// Every thread must have these lines in its status.
void check_status(const Process& process, const std::vector<std::string>& wanted) {
  for (const auto& thread :
       std::filesystem::directory_iterator(fmt::format("/proc/{}/task", process.id()))) {
    std::ifstream file(thread.path() / "status");
    const std::string status(std::istreambuf_iterator<char>(file), {});
    for (const std::string& line : wanted) CHECK_THAT(status, contains(line));
  }
}

void call_from_far_end(const VethPair& veth) {
  machine::Machine machine({});
  World world(machine);
  world.patient = true;
  veth.enter_far();
  const auto caller = world.station(
      "{type: mirror, mac: 02008C2E0080, remote_mac: 0200ECA20080,"
      " llc: {t1: 100ms}, attach: {type: pcap, interface: far0}}");
  world.await_notice("link up");
  veth.enter_near();
}

}  // namespace

TEST_CASE("with its privileges given up, the process follows its NIC down, away and back") {
  const auto veth = VethPair::make();
  if (!veth) return;
  const Installation installed;
  const auto set = [](const char* state) { VethPair::ip({"link", "set", "near0", state}); };
  const bool down_at_first = GENERATE(false, true);
  if (down_at_first) set("down");
  Process controller(installed.command(as_nobody(true)));
  controller.wait_for(down_at_first ? no_carrier : carrier);
  check_status(controller, {"CapPrm:\t0000000000000000", "CapEff:\t0000000000000000",
                            "CapAmb:\t0000000000000000", "NoNewPrivs:\t1"});
  if (!down_at_first) {
    set("down");
    controller.wait_for(no_carrier);
  }
  set("up");
  call_from_far_end(*veth);

  VethPair::ip({"link", "delete", "near0"});
  controller.wait_for(no_carrier);
  veth->join();
  call_from_far_end(*veth);
  CHECK(controller.stop().status == 0);
}

TEST_CASE("root keeps only its access to files, or becomes another user") {
  const auto veth = VethPair::make();
  if (!veth) return;
  {
    const Installation installed;
    Process controller(installed.command({}));
    controller.wait_for(carrier);
    check_status(controller, {"CapPrm:\t0000000000000002"});
  }
  const Installation installed(
      "- {type: echo, mac: 400031740001, dlsw: {listen: 265, peers: [127.0.0.2]}}\n");
  Process controller(installed.command({}, {"--user", "nobody"}));
  controller.wait_for("not connected");
  // All that is left is the right to listen on a port below 1024.
  check_status(controller, {"Uid:\t65534\t65534\t65534", "CapPrm:\t0000000000000400"});
  call_from_far_end(*veth);
  CHECK_THAT(run(installed.command({}, {"--user", "no one"})).err,
             contains("there is no user 'no one'"));
}

TEST_CASE("a NIC that is not permitted or is missing stops the start, with the setcap remedy") {
  const auto veth = VethPair::make();
  if (!veth) return;
  const Installation installed;
  const std::string remedy = "sudo setcap cap_net_raw+ep " + installed.folder.path("emu3745");
  const Outcome forbidden = run(installed.command(as_nobody(false)));
  CHECK(forbidden.status != 0);
  CHECK_THAT(forbidden.err, contains("c.yaml:3:") && contains("'near0'") && contains(remedy));
  VethPair::ip({"link", "delete", "near0"});
  CHECK_THAT(run(installed.command({})).err,
             contains("no network interface 'near0'") && contains(remedy));
}

}  // namespace emu3745::test
