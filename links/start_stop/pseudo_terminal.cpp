#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <termios.h>
#include <unistd.h>

#include <array>
#include <cstdlib>
#include <cstring>
#include <filesystem>

#include "core/error.hpp"
#include "links/start_stop/device_line.hpp"

namespace emu3745::links {

PseudoTerminalLine::PseudoTerminalLine(const DeviceSetup& setup, LinePort& port, std::string link)
    : DeviceLine(setup, port), link_(std::move(link)) {
  adopt_device(posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC));
  std::array<char, 64> path{};
  termios modes{};
  if (device() < 0 || unlockpt(device()) != 0 || tcgetattr(device(), &modes) != 0 ||
      ptsname_r(device(), path.data(), path.size()) != 0) {
    throw Error(fmt::format("cannot make a pseudo-terminal: {}", std::strerror(errno)));
  }
  path_ = path.data();
  cfmakeraw(&modes);
  tcsetattr(device(), TCSANOW, &modes);
  // It reports a hang-up only once the other side has been open.
  if (const int other = open(path.data(), O_RDWR | O_NOCTTY | O_CLOEXEC); other >= 0) close(other);

  if (!link_.empty()) {
    // Only what an earlier run left is replaced.
    std::error_code error;
    if (std::filesystem::read_symlink(link_, error).parent_path() == "/dev/pts") {
      std::filesystem::remove(link_, error);
    }
    std::filesystem::create_symlink(path_, link_, error);
    if (error) throw Error(fmt::format("cannot make the link {}: {}", link_, error.message()));
  }
  notice("the pseudo-terminal is " + path_);
}

PseudoTerminalLine::~PseudoTerminalLine() {
  std::error_code ignored;
  if (std::filesystem::read_symlink(link_, ignored) == path_)
    std::filesystem::remove(link_, ignored);
}

bool PseudoTerminalLine::look() {
  pollfd state{.fd = device(), .events = POLLIN};
  // What a program wrote before it closed its side is still read.
  return poll(&state, 1, 0) >= 0 && (state.revents & (POLLIN | POLLHUP)) != POLLHUP;
}

}  // namespace emu3745::links
