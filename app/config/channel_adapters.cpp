// The section `channel_adapters` (docs/channel.md).
#include <fmt/format.h>

#include "app/config/config.hpp"
#include "app/config/moss.hpp"
#include "channel_adapter/host_profile.hpp"
#include "machine/machine.hpp"

namespace emu3745::app {
namespace {

using channel_adapter::AddressRange;
using channel_adapter::HostProfile;

bool flag(const ConfigNode& node, const std::string& key) {
  const auto value = node.find(key);
  return value && value->boolean();
}

std::optional<ChannelType> read_channel_type(const ConfigNode& side) {
  const auto channel = side.find("channel");
  if (!channel) return std::nullopt;
  return static_cast<ChannelType>(
      channel->one_of({"byte-multiplexer", "block-multiplexer", "selector"}));
}

machine::InterfaceDescription read_interface(const ConfigNode& side,
                                             std::optional<AddressRange> esc) {
  const Halfword device = side.at("address").hex(0xFFFF);
  const std::optional<ChannelType> type = read_channel_type(side);
  const auto name = side.find("profile");
  if (!name) {
    if (flag(side, "paced")) side.at("paced").fail("the data rate comes from a 'profile'");
    return {low_byte(device), type.value_or(ChannelType::byte_multiplexer)};
  }

  HostProfile profile{.host = static_cast<HostProfile::Host>(name->one_of(HostProfile::names())),
                      .channel = high_byte(device),
                      .burst = flag(side, "burst"),
                      .word_buffer = flag(side, "word_buffer")};
  profile.type = type.value_or(profile.usual_type());
  if (const auto count = side.find("subchannels")) profile.subchannels = count->decimal(1, 256);
  machine::InterfaceDescription made{
      .address = low_byte(device), .channel = profile.type, .streaming = profile.streams()};
  const bool paced = flag(side, "paced");
  side.blame([&] {
    profile.check_channel();
    profile.check_addresses(made.address, esc);
    if (!paced) return;
    made.bytes_per_second = profile.bytes_per_second();
    made.write_bytes_per_second = profile.write_bytes_per_second();
  });
  return made;
}

void read_host(const ConfigNode& host, int number, int side, ConfigContext& context,
               Config& config) {
  context.port_name = fmt::format("CA {}{:c}", number, 'A' + side);
  config.host_links[{number, side}] = config.attachments.size();
  config.attachments.emplace_back([open = AttachmentKind<HostPort>::read(host, context), number,
                                   side](Site& site, machine::Machine& machine) {
    return open(site, machine.host_port(number, side));
  });
}

machine::ChannelAdapterDescription read_adapter(const ConfigNode& node, ConfigContext& context,
                                                Config& config) {
  const bool is_3745 = context.model == Model::ibm3745;
  machine::ChannelAdapterDescription adapter{.type = is_3745 ? 6 : 2, .interfaces = {}};
  if (const auto type = node.find("type")) {
    constexpr std::array types_of_3705 = {1, 2, 4};
    adapter.type =
        is_3745 ? 6 + type->one_of({"6", "7"}) : types_of_3705.at(type->one_of({"1", "2", "4"}));
  }
  // By chance, a 3705 can have as many adapters of a type as the type's number.
  adapter.number = node.at("number").decimal(1, is_3745 ? 16 : adapter.type);
  for (const auto& other : config.description.channel_adapters) {
    if (other.number == adapter.number) node.at("number").fail("this adapter is given twice");
  }
  const auto esc = node.find("esc");
  if (esc) adapter.esc = {low_byte(esc->at("low").hex(0xFF)), low_byte(esc->at("high").hex(0xFF))};

  for (const ConfigNode& side : node.list("interfaces")) {
    const int index = adapter.interfaces.size();
    if (index == 2) side.fail("an adapter has two interfaces at most");
    adapter.interfaces.push_back(read_interface(side, adapter.esc));
    context.channel_address = adapter.interfaces.back().address;
    if (const auto host = side.find("host"))
      read_host(*host, adapter.number, index, context, config);
  }
  if (adapter.interfaces.empty()) node.fail("the list 'interfaces' is missing or empty");
  if (esc) esc->blame([&adapter] { machine::check_esc(adapter); });
  return adapter;
}

}  // namespace

void read_channel_adapters(const ConfigNode& root, ConfigContext& context, Config& config) {
  for (const ConfigNode& node : root.list("channel_adapters")) {
    config.description.channel_adapters.push_back(read_adapter(node, context, config));
  }
  if (context.model == Model::ibm3745) config.description.moss = read_moss(root);
}

}  // namespace emu3745::app
