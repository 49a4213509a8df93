#include "core/ioc_bus.hpp"

#include <algorithm>
#include <utility>

namespace emu3745 {
namespace {

// Chapter 5 gives operation 1; the maintenance reference gives 0 for the token-ring multiplexer.
bool is_get_line_id(IohAddress address) {
  constexpr Byte all_line_adapters = 0b0110;
  return address.adapter() == all_line_adapters && address.input() && address.operation() <= 1;
}

}  // namespace

std::optional<IohReply> IocBus::ioh(IohAddress address, Halfword data) {
  if (is_get_line_id(address)) {
    if (const std::optional<IohReply> reply = get_line_id()) return reply;
  }
  for (auto device = devices_.begin(); device != devices_.end(); ++device) {
    const std::optional<IohReply> reply = (*device)->ioh(address, data);
    if (!reply) continue;
    // No two have the same address, so the busiest may as well be asked first.
    if (device != devices_.begin()) std::rotate(devices_.begin(), device, device + 1);
    return reply;
  }
  registers.errors |= time_out;
  return std::nullopt;
}

// Round robin, so that a busy adapter cannot starve the others.
std::optional<IohReply> IocBus::get_line_id() {
  const std::size_t count = line_id_sources_.size();
  for (std::size_t asked = 0; asked < 2 * count; ++asked) {
    const std::size_t source = (next_line_id_source_ + asked) % count;
    if (asked < count && !line_id_sources_[source]->high_priority()) continue;
    if (const auto id = line_id_sources_[source]->take_line_id()) {
      next_line_id_source_ = source + 1;
      return IohReply{*id};
    }
  }
  for (const LineIdSource* source : line_id_sources_) {
    if (const auto id = source->idle_line_id()) return IohReply{*id};
  }
  return std::nullopt;
}

StorageFault IocBus::steal_read(CycleStealer who, Address address, std::span<Byte> into) {
  return account(who, address, into.size(), dma_read(address, into));
}

StorageFault IocBus::steal_write(CycleStealer who, Address address, ByteView data) {
  return account(who, address, data.size(), dma_write(address, data));
}

StorageFault IocBus::dma_read(Address address, std::span<Byte> into) const {
  return storage_.read(address, into);
}

StorageFault IocBus::dma_write(Address address, ByteView data) {
  return storage_.write(address, data, registers.adapter_key);
}

StorageFault IocBus::account(CycleStealer who, Address address, std::size_t length,
                             StorageFault fault) {
  Address& pointer = who.line_adapter ? registers.scanner_pointer
                                      : registers.channel_pointer[who.number % channel_pointers];
  if (fault == StorageFault::none) {
    pointer = (address + length) & address_mask;
    stolen_cycles_ += (length + 1) / 2;
    return fault;
  }
  pointer = address & address_mask;
  registers.errors |= adapter_initiated;
  registers.errors |=
      fault == StorageFault::protection ? storage_protect_check : addressing_exception;
  // Bit 0 tells the kind of adapter, and bits 1-4 hold its number.
  registers.cscw = (who.line_adapter ? bit(0) : 0) | (who.number & 0xF) << 3;
  return fault;
}

void IocBus::set_aio_stopped(bool stopped) {
  if (!std::exchange(aio_stopped_, stopped) || stopped) return;
  for (const auto& handler : resumed_) handler();
}

void IocBus::describe(Fields& fields) {
  fields("channel_pointer", registers.channel_pointer);
  fields("scanner_pointer", registers.scanner_pointer);
  fields("errors", registers.errors)("cscw", registers.cscw);
  fields.bounded("adapter_key", registers.adapter_key, Storage::key_count - 1);
  fields("next_line_id_source", next_line_id_source_)("aio_stopped", aio_stopped_);
  fields("stolen_cycles", stolen_cycles_);
}

}  // namespace emu3745
