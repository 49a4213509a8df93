#include <fmt/format.h>

#include <algorithm>

#include "channel_adapter/channel.hpp"
#include "channel_adapter/type2/two_channel_switch.hpp"
#include "core/error.hpp"
#include "machine/cabinet.hpp"
#include "moss/ipl3705.hpp"
#include "scanners/type2/attachment_base.hpp"

namespace emu3745::machine {
namespace {

namespace type4 = channel_adapter::type4;
using ccu::Ccu3705;
using channel_adapter::type2::Adapter;
using channel_adapter::type2::TwoChannelSwitch;
using scanners::type2::AttachmentBase;

void check_storage(const Description& description) {
  constexpr Address increment = 32 << 10;
  constexpr Address largest = 512 << 10;
  const Address size = description.storage_size;
  if (size == 0 || size > largest || size % increment != 0) {
    throw Error(
        fmt::format("a 3705 has 32K to 512K of storage, in steps of 32K, not {}K", size / 1024));
  }
  if (size > Ccu3705::reach_of_18_bits &&
      std::ranges::count(description.channel_adapters, 2, &ChannelAdapterDescription::type) != 0) {
    throw Error(
        fmt::format("a 3705 with a type 2 channel adapter has 256K of storage at most, not "
                    "{}K: the adapter's control words hold 18-bit addresses",
                    size / 1024));
  }
}

channel_adapter::Channel& install_channel(Cabinet& cabinet,
                                          const ChannelAdapterDescription& adapter, Byte side) {
  const InterfaceDescription& interface = adapter.interfaces[side];
  auto& channel = cabinet.install<channel_adapter::Channel>(
      fmt::format("channel {}{:c}", adapter.number, 'A' + side), cabinet.scheduler, cabinet.tracer,
      channel_adapter::Channel::Options{.adapter = static_cast<Byte>(adapter.number),
                                        .interface = side,
                                        .type = interface.channel,
                                        .bytes_per_second = interface.bytes_per_second,
                                        .esc = adapter.esc,
                                        .native_address = interface.address});
  cabinet.host_ports[{adapter.number, side}] = &channel.port();
  return channel;
}

void check_adapters(const std::vector<ChannelAdapterDescription>& adapters) {
  using Each = ChannelAdapterDescription;
  for (const Each& adapter : adapters) {
    const int number = adapter.number;
    const int type = adapter.type;
    if (type != 1 && type != 2 && type != 4) {
      throw Error(fmt::format("channel adapter {} of a 3705 must be of type 2, 1 or 4, not {}",
                              number, type));
    }
    // By chance, a 3705 can have as many adapters of a type as the type's number.
    if (number < 1 || number > type) {
      throw Error(fmt::format("a 3705's channel adapters of type {} are {}, not {}", type,
                              type == 1   ? "only number 1"
                              : type == 2 ? "1 and 2"
                                          : "1 to 4",
                              number));
    }
    if (std::ranges::count(adapters, number, &Each::number) > 1) {
      throw Error(fmt::format("channel adapter {} is given twice", number));
    }
    check_esc(adapter);
    if (type != 2 && adapter.interfaces.size() != 1) {
      throw Error(fmt::format("channel adapter {} is of type {}, which has one interface, not {}",
                              number, type, adapter.interfaces.size()));
    }
    // Both would have the same bits in the CCU's registers.
    if (type != 4 && number == 1 && std::ranges::count(adapters, 4, &Each::type) != 0) {
      throw Error(fmt::format(
          "channel adapter 1 cannot be of type {} in a 3705 that has an adapter of type 4", type));
    }
  }
}

type4::Adapter& install_type1_or_4(Cabinet& cabinet, const ChannelAdapterDescription& wanted) {
  channel_adapter::Channel& channel = install_channel(cabinet, wanted, 0);
  auto& adapter = cabinet.install<type4::Adapter>(
      fmt::format("CA {}", wanted.number), cabinet.scheduler, cabinet.storage, channel,
      type4::Adapter::Options{wanted.number, wanted.type, wanted.interfaces[0].address,
                              wanted.esc});
  channel.connect(adapter.interface());
  return adapter;
}

Adapter& install_type2(Cabinet& cabinet, const ChannelAdapterDescription& description) {
  const int number = description.number;
  const std::vector<InterfaceDescription>& interfaces = description.interfaces;
  if (interfaces.empty() || interfaces.size() > 2) {
    throw Error(fmt::format("channel adapter {} of a 3705 has one interface or two, not {}", number,
                            interfaces.size()));
  }
  const auto install_on = [&](ChannelInterface& channel) -> Adapter& {
    return cabinet.install<Adapter>(
        fmt::format("CA {}", number), cabinet.scheduler, cabinet.storage, channel,
        Adapter::Options{number, interfaces[0].address, cabinet.ccu->architecture().cycle_time});
  };
  channel_adapter::Channel& a = install_channel(cabinet, description, 0);
  if (interfaces.size() == 1) {
    Adapter& adapter = install_on(a);
    a.connect(adapter);
    return adapter;
  }
  channel_adapter::Channel& b = install_channel(cabinet, description, 1);
  auto& two_channel_switch =
      cabinet.install<TwoChannelSwitch>(fmt::format("CA {} switch", number), cabinet.tracer, number,
                                        TwoChannelSwitch::Cable{a, interfaces[0].address},
                                        TwoChannelSwitch::Cable{b, interfaces[1].address});
  Adapter& adapter = install_on(two_channel_switch);
  two_channel_switch.connect(adapter);
  a.connect(two_channel_switch.interface(0));
  b.connect(two_channel_switch.interface(1));
  return adapter;
}

void install_calling_units(AttachmentBase& base, const Description& description) {
  const auto is_data_line = [&description](int number) {
    return std::ranges::any_of(description.lines, [number](const LineDescription& line) {
      return line.number == number && !line.dials_for;
    });
  };
  std::map<int, int> units;
  for (const LineDescription& unit : description.lines) {
    if (!unit.dials_for) continue;
    const int data_line = *unit.dials_for;
    if (!is_data_line(data_line)) {
      throw Error(
          fmt::format("line {:03X} cannot dial for line {:03X}, which is not a data line here",
                      unit.number, data_line));
    }
    if (!units.emplace(data_line, unit.number).second) {
      throw Error(fmt::format("lines {:03X} and {:03X} both dial for line {:03X}", units[data_line],
                              unit.number, data_line));
    }
    base.install_calling_unit(unit.number, data_line);
  }
}

AttachmentBase& install_scanners(Cabinet& cabinet, const Description& description) {
  std::map<int, LineSpeed> lines;
  for (const LineDescription& line : description.lines) {
    if (!AttachmentBase::scanner_of(line.number)) {
      throw Error(
          fmt::format("a 3705 has no line {:03X}: its addresses are 020-05F, 0A0-0FF, "
                      "120-17F and 1A0-1FF",
                      line.number));
    }
    if (!lines.emplace(line.number, line.speed).second) {
      throw Error(fmt::format("line {:03X} is given twice", line.number));
    }
  }
  auto& base = cabinet.install<AttachmentBase>("scanners", cabinet.scheduler, cabinet.tracer,
                                               cabinet.ccu->architecture().cycle_time, lines);
  for (const auto& [number, speed] : lines) cabinet.line_ports[number] = &base.port(number);
  install_calling_units(base, description);
  return base;
}

}  // namespace

void install_3705(Cabinet& cabinet, const Description& description) {
  check_storage(description);
  check_adapters(description.channel_adapters);
  auto& ccu = cabinet.install<Ccu3705>("CCU", cabinet.scheduler, cabinet.tracer, cabinet.storage,
                                       Ccu3705::real_cycle_time / description.ccu_speed);
  cabinet.ccu = &ccu;
  if (description.channel_adapters.empty() && description.lines.empty()) return;

  AttachmentBase& scanners = install_scanners(cabinet, description);
  ccu.attach(scanners);
  std::vector<Adapter*> adapters;
  std::vector<type4::Adapter*> grouped;
  for (const ChannelAdapterDescription& adapter : description.channel_adapters) {
    if (adapter.type != 2) {
      grouped.push_back(&install_type1_or_4(cabinet, adapter));
      continue;
    }
    ccu.attach(*adapters.emplace_back(&install_type2(cabinet, adapter)));
    adapters.back()->on_output_command([&scanners] { scanners.hurry(); });
  }
  type4::AdapterGroup* group = nullptr;
  if (!grouped.empty()) {
    group = &cabinet.install<type4::AdapterGroup>("CA selection", grouped);
    ccu.attach(*group);
    ccu.has_type1_or_4_adapter = true;
  }
  auto& ipl = cabinet.install<moss::Ipl3705>(
      "IPL", cabinet.scheduler, cabinet.tracer, cabinet.storage, ccu, std::move(adapters),
      [&scanners] { scanners.reset(); }, group);
  for (type4::Adapter* adapter : grouped) {
    adapter->core().on_native_command([&ipl, &scanners, adapter](Byte command) {
      ipl.native_command(*adapter, command);
      if (channel_command::is_output(command)) scanners.hurry();
    });
  }
  cabinet.power_on = [&ipl] { ipl.power_on(); };
}

}  // namespace emu3745::machine
