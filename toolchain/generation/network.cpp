#include "toolchain/generation/network.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "core/error.hpp"
#include "core/text.hpp"

namespace emu3745::generation {

std::string_view kind_name(Kind kind) {
  constexpr std::array names{"unused", "ncp", "link", "station", "lu", "pool_lu"};
  return names[static_cast<std::size_t>(kind)];
}

std::string Resource::operand(std::string_view keyword, std::string_view otherwise) const {
  const auto found = operands.find(keyword);
  return found == operands.end() ? std::string(otherwise) : found->second.value;
}

const Resource* Network::find(std::string_view wanted) const {
  const auto found = std::ranges::find(resources, upper_case(wanted), &Resource::name);
  return found == resources.end() || wanted.empty() ? nullptr : &*found;
}

const Resource& Network::at(std::string_view wanted) const {
  const Resource* resource = find(wanted);
  if (resource == nullptr) throw Error(fmt::format("{} defines no {}", file, wanted));
  return *resource;
}

std::vector<const Resource*> Network::children(const Resource& resource) const {
  std::vector<const Resource*> list;
  const std::size_t place = place_of(resource);
  for (const Resource& each : resources) {
    if (place != 0 && each.parent == place) list.push_back(&each);
  }
  return list;
}

Network read_network(const std::string& deck_path, const std::string& table_path) {
  Network network = read_deck(read_cards(deck_path), deck_path);
  if (table_path.empty()) return network;
  return readdress(std::move(network), read_cards(table_path), table_path);
}

}  // namespace emu3745::generation
