// A 3745 that is built to fit a generation deck and its cabling.
#pragma once

#include "machine/description.hpp"
#include "toolchain/generation/generate.hpp"

namespace emu3745::app::demo {

struct GeneratedController {
  /// It has just the lines and ports that the cabling names, and as a local NCP one channel
  /// adapter. It loads itself. Throws Error.
  GeneratedController(std::string_view deck, generation::Cabling cables, bool paced);

  generation::Network network;
  generation::Cabling cabling;
  machine::Description description;
};

inline constexpr int first_ethernet_line = 1056;
inline constexpr int first_tic = 1088;

/// Of a LAN port.
constexpr LanMedium medium_of(int number) {
  return number >= first_tic ? LanMedium::token_ring : LanMedium::ethernet;
}

/// An address that is written as on a ring, as it stands in the frames of a LAN port.
MacAddress address_on(int number, const MacAddress& on_ring);

}  // namespace emu3745::app::demo
