#include "app/privileges.hpp"

#include <fmt/format.h>
#include <grp.h>
#include <linux/capability.h>
#include <pwd.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <array>
#include <cstring>

#include "core/error.hpp"

namespace emu3745::app {
namespace {

void become_user(const std::string& name) {
  const passwd* user = getpwnam(name.c_str());
  if (user == nullptr) throw Error(fmt::format("there is no user '{}'", name));
  const uid_t uid = user->pw_uid;
  const gid_t gid = user->pw_gid;
  if (uid == getuid() && uid == geteuid()) return;
  if (prctl(PR_SET_KEEPCAPS, 1) != 0 || initgroups(name.c_str(), gid) != 0 ||
      setresgid(gid, gid, gid) != 0 || setresuid(uid, uid, uid) != 0) {
    throw Error(fmt::format("cannot become the user '{}': {}", name, std::strerror(errno)));
  }
}

/// The ambient set empties with the inheritable one.
bool keep_only_capabilities(std::uint32_t wanted) {
  __user_cap_header_struct header{.version = _LINUX_CAPABILITY_VERSION_3};
  std::array<__user_cap_data_struct, _LINUX_CAPABILITY_U32S_3> sets{};
  if (syscall(SYS_capget, &header, sets.data()) != 0) return false;
  // A sandbox may forbid capset to a process that has nothing to give up.
  if ((sets[0].permitted | sets[1].permitted) == 0) return true;
  const std::uint32_t kept = sets[0].permitted & wanted;
  sets = {{{.effective = kept, .permitted = kept}}};
  return syscall(SYS_capset, &header, sets.data()) == 0;
}

}  // namespace

void give_up_privileges(const PrivilegedNeeds& needs, const std::string& user) {
  for (const auto& open : needs.openings) open();
  if (!user.empty()) become_user(user);

  std::uint32_t wanted = needs.listens_below_1024 ? CAP_TO_MASK(CAP_NET_BIND_SERVICE) : 0;
  // Root owns the system's files anyway: taking this would only keep it out of a user's folder.
  if (geteuid() == 0) wanted |= CAP_TO_MASK(CAP_DAC_OVERRIDE);
  if (!keep_only_capabilities(wanted) || prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) != 0) {
    throw Error(fmt::format("cannot give up privileges: {}", std::strerror(errno)));
  }
}

}  // namespace emu3745::app
