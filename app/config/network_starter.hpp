// First configurations for all the controllers of a network (docs/networks.md).
#pragma once

#include "app/config/ncp_starter.hpp"
#include "toolchain/generation/members.hpp"

namespace emu3745::app {

struct StartingController {
  NcpGeneration ncp;
  StartingShare share;
};

/// Gives each local controller a port for Hercules, and each switched station one controller.
/// Adds to the members' remarks.
std::vector<StartingController> plan_network(generation::Members& members);

/// A table of how each controller is reached by its host and by its terminals.
std::string network_summary(const std::vector<StartingController>& controllers);

}  // namespace emu3745::app
