#include "links/start_stop/device_line.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <array>

namespace emu3745::links {

DeviceLine::DeviceLine(const DeviceSetup& setup, LinePort& port)
    : StartStopTerminal(setup.scheduler, port, setup.options),
      setup_(setup),
      look_timer_(setup.scheduler, [this] {
        look_timer_.start(100ms);
        set_present(look());
      }) {
  look_timer_.start({});
  overruns_.report = [this](std::uint64_t total) {
    notice(fmt::format("times that the terminal was too slow and output was lost: {}", total));
  };
}

void DeviceLine::on_lost_keys(std::uint64_t total) {
  notice(fmt::format("keys lost because too many were waiting: {}", total));
}

void DeviceLine::close_device() {
  watch_.reset();
  if (device_ >= 0) close(std::exchange(device_, -1));
}

void DeviceLine::set_present(bool present) {
  if (present == watch_.has_value()) return;
  notice(present ? "the terminal is there" : "the terminal has gone");
  set_user_present(present);
  if (!present) return watch_.reset();
  watch_.emplace(setup_.reactor, device_, [this] { read_all(); });
}

void DeviceLine::read_all() {
  // More than a terminal's buffer holds, so that a flood cannot keep us here.
  constexpr int most_reads = 32;
  std::array<Byte, 4096> buffer{};
  for (int i = 0; i < most_reads; ++i) {
    const ssize_t got = read(device_, buffer.data(), buffer.size());
    if (got < 0 && (errno == EAGAIN || errno == EINTR)) return;
    if (got <= 0) {
      set_present(false);
      return on_hang_up();
    }
    take_input(ByteView(buffer).first(got));
  }
}

void DeviceLine::print(ByteView characters) {
  if (!watch_) return;
  if (write(device_, characters.data(), characters.size()) < std::ssize(characters)) {
    overruns_.count();
  }
}

}  // namespace emu3745::links
