// Installs a 3745's channel adapters, bus switches and MOSS, within the limits of its model.
#include <fmt/format.h>

#include <algorithm>

#include "channel_adapter/bus_switch.hpp"
#include "channel_adapter/channel.hpp"
#include "core/error.hpp"
#include "machine/cabinet.hpp"
#include "moss/loaders.hpp"
#include "moss/moss.hpp"

namespace emu3745::machine {
namespace {

using namespace channel_adapter;

void check_adapter(const ChannelAdapterDescription& adapter, const Description& description) {
  const auto refuse = [&adapter](std::string_view cause) {
    throw Error(fmt::format("channel adapter {}: {}", adapter.number, cause));
  };
  if (std::ranges::count(description.channel_adapters, adapter.number,
                         &ChannelAdapterDescription::number) > 1) {
    refuse("it is given twice");
  }
  if (adapter.type != 6 && adapter.type != 7) refuse("a 3745's adapters are of type 6 or 7");
  if (adapter.interfaces.empty() || adapter.interfaces.size() > 2) {
    refuse("it needs one or two interfaces");
  }
  check_esc(adapter);
}

Adapter& install_adapter(Cabinet& cabinet, IocBus& bus, const ChannelAdapterDescription& wanted) {
  // The channels come first, so that they outlive the adapter.
  std::vector<Channel*> channels;
  for (const InterfaceDescription& interface : wanted.interfaces) {
    const Byte side = channels.size();
    channels.push_back(&cabinet.install<Channel>(
        fmt::format("channel {}{:c}", wanted.number, 'A' + side), cabinet.scheduler, cabinet.tracer,
        Channel::Options{low_byte(wanted.number), side, interface.channel,
                         interface.bytes_per_second, interface.write_bytes_per_second,
                         interface.streaming, wanted.esc, interface.address}));
    cabinet.host_ports[{wanted.number, side}] = &channels.back()->port();
  }
  auto& adapter =
      cabinet.install<Adapter>(fmt::format("CA {}", wanted.number), cabinet.scheduler, bus,
                               Adapter::Options{wanted.number, wanted.type, wanted.esc});
  for (std::size_t side = 0; side < channels.size(); ++side) {
    Channel& channel = *channels[side];
    channel.connect(adapter.add_interface(channel, wanted.interfaces[side].address));
  }
  return adapter;
}

}  // namespace

void check_esc(const ChannelAdapterDescription& adapter) {
  if (!adapter.esc) return;
  if (adapter.type != 6 && adapter.type != 1 && adapter.type != 4) {
    throw Error("only a type 6 adapter, or a 3705's type 1 or 4, has emulation subchannels");
  }
  if (adapter.esc->low > adapter.esc->high) throw Error("the ESC range ends before it begins");
  if (std::ranges::count(adapter.interfaces, ChannelType::byte_multiplexer,
                         &InterfaceDescription::channel) == 0) {
    throw Error("emulation subchannels need a byte multiplexer channel");
  }
}

void install_channel_side(Cabinet& cabinet, ccu::Ccu3745& ccu, const Description& description) {
  moss::Hardware hardware{.ccu = ccu, .storage = cabinet.storage};
  for (const BusId id : {BusId::ioc1, BusId::ioc2}) {
    const int bus = static_cast<int>(id) + 1;
    cabinet.install<BusSwitch>(fmt::format("IOC{} switch", bus), ccu.bus(id));
    hardware.groups.push_back(
        &cabinet.install<AdapterGroup>(fmt::format("IOC{} CA selection", bus), ccu.bus(id)));
  }

  std::vector<ChannelAdapterDescription> in_order = description.channel_adapters;
  std::ranges::sort(in_order, {}, &ChannelAdapterDescription::number);
  for (const ChannelAdapterDescription& wanted : in_order) {
    check_adapter(wanted, description);
    const BusId id = bus_of(wanted.number);
    Adapter& adapter = install_adapter(cabinet, ccu.bus(id), wanted);
    hardware.groups[static_cast<std::size_t>(id)]->install(adapter);
    hardware.adapters.push_back(&adapter);
  }

  for (const auto& line : cabinet.line_ports) hardware.lines.push_back(line.first);
  for (const auto& port : cabinet.lan_ports) hardware.lines.push_back(port.first.second);
  hardware.reset_line_adapters = [&cabinet] {
    for (const auto& reset : cabinet.ipl_resets) reset();
  };
  moss::Settings settings = description.moss;
  if (settings.loader.empty()) settings.loader = moss::built_in_loader();
  cabinet.moss = &cabinet.install<moss::Moss>("MOSS", cabinet.scheduler, cabinet.tracer,
                                              std::move(hardware), std::move(settings));
  cabinet.power_on = [&cabinet] { cabinet.moss->power_on(); };
}

}  // namespace emu3745::machine
