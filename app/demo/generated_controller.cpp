#include "app/demo/generated_controller.hpp"

#include <set>

#include "core/bit_order.hpp"

namespace emu3745::app::demo {

GeneratedController::GeneratedController(std::string_view deck, generation::Cabling cables,
                                         bool paced)
    : network(generation::read_deck(deck)), cabling(std::move(cables)) {
  constexpr std::uint32_t scanner_speed = 9600;
  constexpr std::uint32_t hptss_speed = 1'843'200;
  if (!network.remote) description.channel_adapters.emplace_back();
  std::set<int> numbers;
  for (const auto& [name, cable] : cabling.lines) {
    numbers.insert(cable.number);
    if (!cable.autocall) continue;
    description.lines.push_back(
        {.number = *cable.autocall, .dials_for = static_cast<Halfword>(cable.number)});
  }
  if (cabling.host_trunk) numbers.insert(cabling.host_trunk->line.number);
  for (const int number : numbers) {
    if (number >= first_tic) {
      description.token_ring.tics.push_back({.number = number, .paced = paced});
    } else if (number >= first_ethernet_line) {
      description.ethernet.lines.push_back({.number = number, .paced = paced});
    } else {
      const std::uint32_t speed = number >= machine::first_hptss_line ? hptss_speed : scanner_speed;
      description.lines.push_back({.number = number, .speed = {speed, paced}});
    }
  }
  toolchain::Image image = generation::generate(network, cabling);
  description.moss.program = {std::move(image.bytes), image.entry};
  description.moss.ipl_from_disk = true;
}

MacAddress address_on(int number, const MacAddress& on_ring) {
  return medium_of(number) == LanMedium::token_ring ? on_ring : reversed(on_ring);
}

}  // namespace emu3745::app::demo
