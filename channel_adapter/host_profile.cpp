// The figures are from each host's Functional Characteristics, and from the Guide to the Model 135.
#include "channel_adapter/host_profile.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "core/error.hpp"

namespace emu3745::channel_adapter {
namespace {

using Host = HostProfile::Host;

struct HostFacts {
  std::string_view title;
  int last_channel;
  ChannelType fast_type;
  std::array<int, 5> subchannels;  ///< The choices for the byte multiplexer, the standard first
};
constexpr std::array<HostFacts, 4> all_facts{{
    {"Model 115", 0, ChannelType::selector, {32}},
    {"Model 135", 3, ChannelType::selector, {16, 64}},
    {"Model 145", 4, ChannelType::selector, {16, 32, 64, 128, 256}},
    {"4381", 0xB, ChannelType::block_multiplexer, {256}},
}};

const HostFacts& facts_of(const HostProfile& profile) {
  return all_facts[static_cast<std::size_t>(profile.host)];
}

int subchannel_count(const HostProfile& profile) {
  return profile.subchannels.value_or(facts_of(profile).subchannels[0]);
}

/// Which of the byte multiplexer's subchannels serves `address`.
int subchannel_of(const HostProfile& profile, Byte address) {
  const int shared = address >> 4 & 7;
  const bool high = (address & bit(0)) != 0;
  const int count = subchannel_count(profile);
  if (profile.host == Host::s370_115 && address < 0x40) {
    throw Error(
        fmt::format("a Model 115's multiplexer has the addresses 40 to FF, not {:02X}", address));
  }
  if (profile.host == Host::ibm4381 && profile.channel == 0 && address >= 0xF0) {
    throw Error(fmt::format("a 4381 reserves 0F0 to 0FF, so {:03X} cannot be used", address));
  }
  if (profile.host == Host::s370_135) return address;  // Its guide gives only their number
  return high && count < 256 ? shared : address % count;
}

}  // namespace

const std::vector<std::string>& HostProfile::names() {
  static const std::vector<std::string> spellings{"s370-115", "s370-135", "s370-145", "4381"};
  return spellings;
}

ChannelType HostProfile::usual_type() const {
  return channel == 0 ? ChannelType::byte_multiplexer : facts_of(*this).fast_type;
}

void HostProfile::check_channel() const {
  const HostFacts& facts = facts_of(*this);
  const auto refuse = [&facts](const std::string& rule) {
    throw Error(fmt::format("on a {}, {}", facts.title, rule));
  };
  const bool bytes = type == ChannelType::byte_multiplexer;
  if (channel > facts.last_channel) {
    refuse(facts.last_channel == 0 ? "a controller can only be on channel 0"
                                   : fmt::format("the last channel is {:X}", facts.last_channel));
  }
  if (channel == 0 && !bytes) refuse("channel 0 is a byte multiplexer");
  if (channel != 0 && bytes && !(host == Host::ibm4381 && channel == 5)) {
    refuse(fmt::format("channel {:X} cannot be a byte multiplexer", channel));
  }
  if (!bytes && (burst || subchannels)) {
    refuse("'burst' and 'subchannels' apply to a byte multiplexer");
  }
  if (word_buffer && (bytes || host != Host::s370_145)) refuse("this channel has no word buffer");
  if (std::ranges::count(facts.subchannels, subchannel_count(*this)) == 0) {
    std::string choices;
    for (const int count : facts.subchannels) {
      if (count != 0) choices += fmt::format("{}{}", choices.empty() ? "" : " or ", count);
    }
    refuse(fmt::format("the byte multiplexer has {} subchannels", choices));
  }
}

void HostProfile::check_addresses(Byte nsc, std::optional<AddressRange> esc) const {
  if (type != ChannelType::byte_multiplexer) return;
  std::map<int, Byte> users{{subchannel_of(*this, nsc), nsc}};
  for (int address = esc ? esc->low : 1; address <= (esc ? esc->high : 0); ++address) {
    const Byte user = users.emplace(subchannel_of(*this, address), address).first->second;
    if (user != address) {
      throw Error(fmt::format("on a {} with {} subchannels, {:02X} and {:02X} share one",
                              facts_of(*this).title, subchannel_count(*this), address, user));
    }
  }
  const std::size_t free = subchannel_count(*this) - 1;  // The console takes one
  if (host == Host::s370_135 && users.size() > free) {
    throw Error(fmt::format("this Model 135 has {} subchannels to spare, and {} are needed", free,
                            users.size()));
  }
}

std::uint64_t HostProfile::bytes_per_second() const {
  const bool bytes = type == ChannelType::byte_multiplexer;
  switch (host) {
    case Host::s370_115: return burst ? 29'000 : 19'000;
    case Host::s370_135:
      if (bytes) throw Error("the Model 135's guide gives no data rate for its byte multiplexer");
      return channel == 1 ? 1'300'000 : 1'200'000;
    case Host::s370_145:
      if (bytes) return burst ? 180'000 : 50'000;
      return word_buffer ? 1'850'000 : 820'000;
    case Host::ibm4381: break;
  }
  if (bytes) return burst ? 2'000'000 : 30'000;
  return channel <= 4 ? 3'000'000 : channel <= 7 ? 2'000'000 : 1'000'000;
}

// The 4381's Figure 4 gives r / (1 + r) MB/s for burst output, where r is at most 2.
std::uint64_t HostProfile::write_bytes_per_second() const {
  return host == Host::ibm4381 && burst ? 2'000'000 / 3 : bytes_per_second();
}

}  // namespace emu3745::channel_adapter
