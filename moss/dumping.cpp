// Takes the dump that precedes an IPL, for the disk and for the loader.
#include <fmt/format.h>

#include "moss/layout.hpp"
#include "moss/moss.hpp"

namespace emu3745::moss {

DumpHeader Moss::dump_header(IplCause cause) const {
  const ccu::Ccu3745& ccu = hardware_.ccu;
  DumpHeader header{.cause = cause,
                    .level = ccu.level(),
                    .iar = ccu.iar(),
                    .lar = ccu.lar(),
                    .storage_size = hardware_.storage.size(),
                    .since_power_on = scheduler_.now().time_since_epoch(),
                    .hardstop_cause = ccu.hardstop_cause()};
  for (std::size_t address = 0; address < header.registers.size(); ++address) {
    header.registers[address] =
        address < ccu.general_register_count() ? ccu.local_store(address) : ccu.peek(address);
  }
  return header;
}

void Moss::preserve_for_dump() {
  state_.dump_header = dump_header(state_.cause).encode();
  state_.overlaid = to_bytes(hardware_.storage.bytes().subspan(layout::cldporg, loader_room()));
  append(state_.overlaid, area());
}

// The dump as it would have been before the loader came.
Byte Moss::dump_byte(std::size_t offset) const {
  const auto saved = [](const Bytes& bytes, std::size_t at) {
    return at < bytes.size() ? bytes[at] : Byte{0};
  };
  if (offset < DumpHeader::size) return saved(state_.dump_header, offset);
  const Address address = offset - DumpHeader::size;
  if (address >= area_address()) {
    return saved(state_.overlaid, loader_room() + address - area_address());
  }
  if (address >= layout::cldporg && address < layout::cldpend) {
    return saved(state_.overlaid, address - layout::cldporg);
  }
  return hardware_.storage.bytes()[address];
}

std::string Moss::save_dump(Bytes header) {
  append(header, hardware_.storage.bytes());
  std::string name = disk().write_dump(header);
  say(fmt::format("DUMP SAVED AS {}", name));
  return name;
}

bool Moss::dump_to_disk(Bytes header) {
  return attempt("DUMP TO MOSS DISK", [&] { save_dump(std::move(header)); });
}

}  // namespace emu3745::moss
