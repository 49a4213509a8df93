#pragma once

#include "toolchain/generation/network.hpp"

namespace emu3745::generation {

/// The name by which VTAM finds the first LU of the pool. The others follow it.
inline constexpr std::string_view pool_name = "$LUPOOL";

/// Gives addresses as IBM's generation does to resources that are in the order of their deck.
void assign_addresses(Network& network, Report& report);

}  // namespace emu3745::generation
