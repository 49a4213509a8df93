// The line control definer (LCD), which the 3745's scanner took over from the 3705's type 2.
#pragma once

#include <array>

#include "core/bytes.hpp"

namespace emu3745::scanners {

enum class Protocol : Byte { none, sdlc, bsc, start_stop, autocall };

struct LineControl {
  Protocol protocol = Protocol::none;
  Byte character_bits = 8;  ///< With any start and stop bits
  Byte data_bits = 8;

  constexpr Byte data_mask() const { return (1U << data_bits) - 1; }
};

/// By LCD.
// clang-format off
inline constexpr std::array<LineControl, 16> line_controls = {{
    {Protocol::start_stop, 9, 6}, {}, {Protocol::start_stop, 8, 5}, {Protocol::autocall},
    {Protocol::start_stop, 9, 7}, {Protocol::start_stop, 10, 7}, {Protocol::start_stop, 10, 8},
    {Protocol::start_stop, 11, 8}, {}, {Protocol::sdlc}, {}, {},
    {Protocol::bsc}, {Protocol::bsc}, {Protocol::bsc}, {Protocol::bsc}}};
// clang-format on

}  // namespace emu3745::scanners
