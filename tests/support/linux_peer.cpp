#include "tests/support/linux_peer.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "tests/support/test.hpp"

namespace emu3745::test {
namespace {

std::optional<std::filesystem::path> find_llc_modules() {
  std::error_code absent;
  for (const auto& version : std::filesystem::directory_iterator("/usr/lib/uml/modules", absent)) {
    const std::filesystem::path folder = version.path() / "kernel/net/llc";
    if (exists(folder / "llc2.ko")) return folder;
  }
  return std::nullopt;
}

}  // namespace

std::unique_ptr<LinuxPeer> LinuxPeer::start(const VethPair& veth, const LinuxPeerOptions& options) {
  const auto kernel = find_program("linux.uml");
  const auto modules = find_llc_modules();
  if (!kernel || !modules) {
    report_skipped("user-mode-linux is not installed");
    return nullptr;
  }
  // The guest sees no file of the host's but these.
  std::unique_ptr<LinuxPeer> peer(new LinuxPeer);
  const TempDir& root = peer->root_;
  std::filesystem::create_directory(root.path("dev"));
  std::filesystem::copy(build_path("tests/linux_init"), root.path("init"));
  for (const char* module : {"llc.ko", "llc2.ko"}) {
    std::filesystem::copy(*modules / module, root.path(module));
  }

  // In a PID namespace of its own, none of the guest's host processes outlives the first.
  std::vector<std::string> command = {
      "unshare",
      "--pid",
      "--kill-child",
      *kernel,
      "mem=64M",
      "quiet",
      "rootfstype=hostfs",
      "rootflags=" + root.path(),
      "init=/init",
      "uml_dir=" + root.path(),
      "con=null",
      "con0=null,fd:1",
      fmt::format("vec0:transport=raw,ifname={}", VethPair::far_interface),
      "peer_mac=" + options.mac,
      fmt::format("peer_block={}", options.block)};
  if (!options.calls.empty()) command.push_back("peer_calls=" + options.calls);
  veth.enter_far();
  peer->guest_ = std::make_unique<Process>(command);
  veth.enter_near();
  peer->guest_->wait_for("peer: ready");
  return peer;
}

}  // namespace emu3745::test
