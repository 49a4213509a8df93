#include "scanners/serial/mode.hpp"

namespace emu3745::scanners {
namespace {

// clang-format off
constexpr std::array<std::uint32_t, 16> clock_speeds = {
    50, 75, 100, 110, 134, 200, 300, 600, 1200, 2400, 4800, 9600, 19200, 38400, 55855, 245760};
// clang-format on

}  // namespace

Protocol Mode::protocol() const { return line_controls[lcd()].protocol; }

int Mode::character_bits() const { return line_controls[lcd()].character_bits; }

Byte Mode::data_mask() const { return line_controls[lcd()].data_mask(); }

bool Mode::is_end_of_reception(Byte character) const {
  constexpr std::size_t count_at = 7;
  constexpr std::size_t first_at = 8;
  for (std::size_t i = 0; i < data[count_at] && i < 2 * more_eor.size(); ++i) {
    const Byte ending = i < more_eor.size() ? data[first_at + i] : more_eor[i - more_eor.size()];
    if (((ending ^ character) & ~bit(0)) == 0) return true;
  }
  return false;
}

// A speed that the tables mark as special or leave out is taken from the modem.
std::optional<std::uint32_t> Mode::own_clock(Direction direction) const {
  constexpr Byte clocking = 0b111;
  constexpr Byte internal = 0b000;
  constexpr Byte local = 0b001;
  constexpr Byte fastest_synchronous = 0b01010;
  constexpr Byte fastest_start_stop = 0b01100;
  constexpr Byte slow_from_terminal = 0b01110;
  constexpr Byte slow_to_terminal = 0b01111;

  const Byte code = speed_code();
  const Byte type = data[control3] & clocking;
  if (code >= clock_speeds.size() || (type != internal && type != local)) return std::nullopt;
  if (type == local) return clock_speeds[code];
  const bool start_stop = protocol() == Protocol::start_stop;
  if (start_stop && code >= slow_from_terminal) {
    return (code == slow_to_terminal) == (direction == Direction::outbound) ? 75 : 1200;
  }
  if (code > (start_stop ? fastest_start_stop : fastest_synchronous)) return std::nullopt;
  return clock_speeds[code];
}

}  // namespace emu3745::scanners
