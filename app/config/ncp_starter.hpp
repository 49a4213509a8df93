// A first configuration for a deck (docs/generation.md).
#pragma once

#include "app/config/ncp.hpp"

namespace emu3745::app {

/// The LINE statements on scanner lines 0, 1 and so on, and then a remote's trunk if the deck has
/// none. Throws Error if they are too many.
generation::Cabling starting_cabling(const generation::Network& network);

/// What one controller gets of the things that a network's controllers share out.
struct StartingShare {
  int hercules_port = 3745;
  /// Of a remote whose deck has no line to its host, unless it is the usual one.
  std::optional<Byte> trunk_address;
  /// Without any, switched lines get one station of each type, with the usual identity.
  std::vector<generation::SwitchedStation> switched_stations;
};

/// The text of a configuration with that cabling and a built-in station for every PU. It names the
/// deck as seen from the file `path`.
std::string starting_configuration(const NcpGeneration& ncp, const std::string& path,
                                   const StartingShare& share = {});
/// The device statement that reaches a local controller with that configuration.
std::string hercules_statement(const generation::Network& network, const StartingShare& share);
/// Such as "TN3270 on 32007".
std::vector<std::string> starting_terminal_ports(const generation::Network& network,
                                                 const StartingShare& share);

}  // namespace emu3745::app
