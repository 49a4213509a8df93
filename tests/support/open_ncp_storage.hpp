// A look into the storage of the open NCP. Link machine and programs.
#pragma once

#include "machine/machine.hpp"
#include "programs/programs.hpp"

namespace emu3745::test {

/// `name` is in upper case.
inline Halfword ncp_halfword(const Storage& storage, std::string_view name) {
  const programs::Program& ncp = programs::find("ncp");
  return get_halfword(storage.bytes(), ncp.symbol("HALFWORDS_ADDRESS") + ncp.symbol(name));
}

/// Runs on to a moment when the CCU waits. Nothing if there is none, or if the list of free buffers
/// is not as long as the NCP believes.
inline std::optional<Halfword> ncp_free_buffers(machine::Machine& machine) {
  for (const Time limit = machine.now() + 1s;
       machine.ccu().activity() != ccu::Ccu::Activity::wait;) {
    if (machine.now() > limit) return std::nullopt;
    machine.run_for(7us);
  }
  const Storage& storage = machine.storage();
  const programs::Program& ncp = programs::find("ncp");
  const Halfword count = ncp_halfword(storage, "FREE_COUNT");
  Address link = ncp.symbol("FULLWORDS_ADDRESS") + ncp.symbol("FREE_BUFFERS");
  for (unsigned found = 0; found <= count && storage.contains(link, sizeof(Fullword)); ++found) {
    link = get_fullword(storage.bytes(), link) & address_mask;
    if (link == 0) return found == count ? std::optional(count) : std::nullopt;
  }
  return std::nullopt;
}

}  // namespace emu3745::test
