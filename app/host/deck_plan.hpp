// The built-in host's plan of a network, from the definitions that VTAM would read
// (docs/built-in-host.md).
#pragma once

#include "sna/host/ncp_network.hpp"
#include "toolchain/generation/generate.hpp"

namespace emu3745::app {

/// What becomes of a resource with ISTATUS=INACTIVE.
enum class Inactive : Byte { activated, left_out };

// These throw Error for a wrong value of one of VTAM's operands.

/// With a cabling, a line that it leaves out is not in the plan.
sna::NcpPlan plan_of(const generation::Network& network, const generation::Cabling* cabling,
                     Inactive inactive = Inactive::activated);
/// `file` is for messages.
std::vector<sna::SwitchedPlan> plan_of(const generation::SwitchedNode& node,
                                       const std::string& file,
                                       Inactive inactive = Inactive::activated);
/// A remote open NCP, with the program to load it with.
sna::RemotePlan remote_plan_of(const generation::Network& network,
                               const generation::Cabling& cabling,
                               Inactive inactive = Inactive::activated);
/// For a local NCP: its plan, and the operands of BUILD and HOST.
sna::NcpOptions host_options_of(const generation::Network& network,
                                const generation::Cabling* cabling,
                                Inactive inactive = Inactive::activated);

/// The leased and the switched ones.
std::size_t count_lus(const sna::NetworkPlan& plan);

}  // namespace emu3745::app
