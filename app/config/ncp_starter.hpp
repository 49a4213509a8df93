// A first configuration for a deck (docs/generation.md).
#pragma once

#include "app/config/ncp.hpp"

namespace emu3745::app {

/// The LINE statements on scanner lines 0, 1 and so on, and then a remote's trunk if the deck has
/// none. Throws Error if they are too many.
generation::Cabling starting_cabling(const generation::Network& network);

/// The text of a configuration with that cabling and a built-in station for every PU. It names the
/// deck as seen from the file `path`.
std::string starting_configuration(const NcpGeneration& ncp, const std::string& path);

}  // namespace emu3745::app
