// The section `ncp` (docs/generation.md).
#pragma once

#include "app/config/config.hpp"
#include "toolchain/generation/generate.hpp"

namespace emu3745::app {

struct NcpGeneration {
  std::string source;     ///< The deck's path
  std::string addresses;  ///< A hand-made table's, or empty
  generation::Network network;
  generation::Cabling cabling;
};

/// After the lines, the LAN ports and the other programs have been read.
void read_ncp(const ConfigNode& root, ConfigContext& context, Config& config);

}  // namespace emu3745::app
