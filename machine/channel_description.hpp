#pragma once

#include "channel_adapter/address_range.hpp"
#include "core/channel_interface.hpp"
#include "moss/settings.hpp"

namespace emu3745::machine {

struct InterfaceDescription {
  Byte address = 0x60;  ///< The native subchannel: the low byte of the host's device number
  ChannelType channel = ChannelType::byte_multiplexer;
  std::uint64_t bytes_per_second = 0;        ///< Zero is unpaced
  std::uint64_t write_bytes_per_second = 0;  ///< From the host, if that is slower
  bool streaming = false;
};

struct ChannelAdapterDescription {
  int number = 1;                                    ///< 1 to 16 on a 3745
  int type = 6;                                      ///< 6 or 7 on a 3745, 1, 2 or 4 on a 3705
  std::vector<InterfaceDescription> interfaces{{}};  ///< A, then B
  std::optional<channel_adapter::AddressRange> esc;  ///< Types 1, 4 and 6 only
};

/// Throws Error if the adapter cannot have the emulation subchannels that it is given.
void check_esc(const ChannelAdapterDescription& adapter);

}  // namespace emu3745::machine
