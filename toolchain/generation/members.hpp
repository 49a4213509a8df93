// The members of VTAM's libraries that describe a network, told apart by their contents
// (docs/networks.md).
#pragma once

#include "toolchain/generation/network.hpp"

namespace emu3745::generation {

struct Members {
  struct Ncp {
    Network network;
    std::string table;  ///< The path of its hand-made resource table, or empty
  };
  /// In the order of their subareas.
  std::vector<Ncp> ncps;
  /// Of all the switched major nodes.
  std::vector<SwitchedStation> switched_stations;
  /// What the user should know, but what stops nothing.
  std::vector<std::string> remarks;
};

/// Each path is a deck, a hand-made table, a switched major node, or a folder, whose other files
/// are passed over. Throws Error if there is no deck, or if the decks are not of one network.
Members read_members(const std::vector<std::string>& paths);

}  // namespace emu3745::generation
