// A 3745 that has loaded the open NCP itself, in emulated time. Link machine, sna and generation.
//
//   const generation::Network network = generation::read_deck(deck);
//   machine::Machine machine(open_ncp_controller(network, {.lines = {{"LINE1", {0}}}}));
//   machine.power_on();
#pragma once

#include <set>

#include "machine/machine.hpp"
#include "toolchain/generation/generate.hpp"

namespace emu3745::test {

/// With every line, TIC and Ethernet line that is cabled, all unpaced, and a channel adapter unless
/// it is a remote. A hardstop stays, with no new IPL.
inline machine::Description open_ncp_controller(const generation::Network& network,
                                                const generation::Cabling& cabling,
                                                int adapter_type = 6) {
  constexpr int first_tic = 1088;
  machine::Description description{.ccu_speed = 25};
  if (!network.remote) description.channel_adapters.push_back({.type = adapter_type});
  toolchain::Image image = generation::generate(network, cabling);
  description.moss.program = moss::Program{std::move(image.bytes), image.entry};
  description.moss.ipl_from_disk = true;
  description.moss.auto_ipl = false;

  std::set<int> installed;
  const auto install = [&](const generation::LineCable& cable) {
    if (!installed.insert(cable.number).second) return;
    if (cable.number >= first_tic) {
      description.token_ring.tics.push_back({.number = cable.number});
    } else if (cable.on_lan()) {
      description.ethernet.lines.push_back({.number = cable.number});
    } else {
      description.lines.push_back({.number = cable.number, .speed = {.paced = false}});
    }
    if (!cable.autocall) return;
    description.lines.push_back({.number = *cable.autocall,
                                 .speed = {.paced = false},
                                 .dials_for = static_cast<Halfword>(cable.number)});
  };
  for (const auto& [name, cable] : cabling.lines) install(cable);
  if (cabling.host_trunk) install(cabling.host_trunk->line);
  return description;
}

}  // namespace emu3745::test
