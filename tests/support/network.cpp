#include "tests/support/network.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sched.h>
#include <unistd.h>

#include <fstream>

#include "core/error.hpp"
#include "tests/support/process.hpp"
#include "tests/support/test.hpp"

namespace emu3745::test {
namespace {

int current_namespace() { return open("/proc/thread-self/ns/net", O_RDONLY | O_CLOEXEC); }

void enter(int space) {
  if (setns(space, CLONE_NEWNET) != 0) throw Error("cannot enter a network namespace");
}

/// Enters a new namespace. -1 if that is not allowed.
int new_namespace() {
  if (unshare(CLONE_NEWNET) != 0) return -1;
  std::ofstream("/proc/sys/net/ipv6/conf/default/disable_ipv6") << 1;
  VethPair::ip({"link", "set", "lo", "up"});
  return current_namespace();
}

void await_carrier(const char* interface) {
  wait_until(
      [interface] {
        return run({"ip", "link", "show", interface}).out.find("state UP") != std::string::npos;
      },
      "the veth pair's carrier");
}

}  // namespace

std::unique_ptr<VethPair> VethPair::make() {
  std::unique_ptr<VethPair> pair(new VethPair);
  pair->home_ = current_namespace();
  pair->far_ = new_namespace();
  if (pair->far_ < 0) {
    report_skipped("this user may not make network namespaces");
    return nullptr;
  }
  pair->near_ = new_namespace();
  pair->join();
  return pair;
}

void VethPair::join() const {
  ip({"link", "add", near_interface, "up", "type", "veth", "peer", "name", far_interface, "netns",
      fmt::format("/proc/{}/fd/{}", getpid(), far_)});
  enter_far();
  ip({"link", "set", far_interface, "up"});
  await_carrier(far_interface);
  enter_near();
  await_carrier(near_interface);
}

VethPair::~VethPair() {
  setns(home_, CLONE_NEWNET);
  for (const int space : {home_, near_, far_}) close(space);
}

void VethPair::enter_near() const { enter(near_); }

void VethPair::enter_far() const { enter(far_); }

void VethPair::ip(std::vector<std::string> arguments) {
  arguments.insert(arguments.begin(), "ip");
  const Outcome outcome = run(arguments);
  if (outcome.status != 0) throw Error("ip failed: " + outcome.err);
}

}  // namespace emu3745::test
