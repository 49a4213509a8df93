#include "sna/cluster/lu_pool.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "core/text.hpp"

namespace emu3745::sna {

bool LuPool::Entry::is_named(const std::string& name) const {
  return name == port->name() || name == device_name;
}

void LuPool::add(const std::string& unit, DisplayPort& port) {
  entries_.push_back({.unit = unit, .port = &port, .display = &port});
  name_devices();
}

void LuPool::add(ControlUnit& unit) {
  // The displays that no printer names get the other printers, in order.
  std::deque<const Port*> unpaired;
  for (DisplayLu& lu : unit.lus) {
    entries_.push_back({.unit = unit.name, .port = &lu, .display = &lu});
    const auto names_it = [&lu](const PrinterLu& each) {
      return each.options().display == lu.name();
    };
    if (std::ranges::none_of(unit.printers, names_it)) unpaired.push_back(&lu);
  }
  for (PrinterLu& printer : unit.printers) {
    if (!printer.options().for_clients) continue;
    Entry entry{.unit = unit.name, .port = &printer, .printer = &printer};
    for (const DisplayLu& lu : unit.lus) {
      if (lu.name() == printer.options().display) entry.partner = &lu;
    }
    if (entry.partner == nullptr && !unpaired.empty()) {
      entry.partner = unpaired.front();
      unpaired.pop_front();
    }
    entries_.push_back(std::move(entry));
  }
  name_devices();
}

void LuPool::remove(const Port& port) {
  std::erase_if(entries_, [&port](const Entry& entry) { return entry.port == &port; });
  for (Entry& entry : entries_) {
    if (entry.partner == &port) entry.partner = nullptr;
  }
}

void LuPool::name_devices() {
  constexpr std::size_t longest = 8;
  constexpr std::size_t kept_of_start = 3;
  std::set<std::string> taken;
  for (const Entry& entry : entries_) taken.insert({entry.unit, entry.port->name()});
  int serial = 0;
  for (Entry& entry : entries_) {
    std::string& name = entry.device_name = entry.port->name();
    if (name.size() <= longest) continue;
    name.erase(kept_of_start, name.size() - longest);
    while (!taken.insert(name).second) name = fmt::format("LU{:06}", ++serial);
  }
}

LuPool::Claim<LuPool::Entry> LuPool::claim(const std::string& name, const Objection& objection) {
  const std::string wanted = upper_case(name);
  Refusal refusal = Refusal::unknown_name;
  Entry* best = nullptr;
  for (Entry& entry : entries_) {
    if (!wanted.empty() && wanted != entry.unit && !entry.is_named(wanted)) continue;
    std::optional<Refusal> cause = objection(entry);
    if (entry.claimed && (!cause || cause == Refusal::unsuitable)) cause = Refusal::in_use;
    if (cause) {
      refusal = std::max(refusal, *cause);
    } else if (best == nullptr || entry.port->merit() > best->port->merit()) {
      best = &entry;
    }
  }
  if (best == nullptr) return refusal;
  best->claimed = true;
  return best;
}

LuPool::Claim<DisplayPort> LuPool::claim_display(const std::string& name,
                                                 const Terminal& terminal) {
  const Claim<Entry> found = claim(name, [&](const Entry& entry) -> std::optional<Refusal> {
    if (entry.display == nullptr) return Refusal::other_kind;
    return entry.display->suits(terminal) ? std::nullopt : std::optional(Refusal::unsuitable);
  });
  if (const auto* entry = std::get_if<Entry*>(&found)) return (*entry)->display;
  return std::get<Refusal>(found);
}

LuPool::Claim<PrinterLu> LuPool::claim_printer(const std::string& name) {
  const Claim<Entry> found = claim(name, [](const Entry& entry) -> std::optional<Refusal> {
    if (entry.printer == nullptr) return Refusal::other_kind;
    return entry.printer->options().display.empty() ? std::nullopt
                                                    : std::optional(Refusal::reserved);
  });
  if (const auto* entry = std::get_if<Entry*>(&found)) return (*entry)->printer;
  return std::get<Refusal>(found);
}

LuPool::Claim<PrinterLu> LuPool::claim_partner(const std::string& display) {
  const std::string wanted = upper_case(display);
  const auto named =
      std::ranges::find_if(entries_, [&](const Entry& entry) { return entry.is_named(wanted); });
  if (named == entries_.end()) return Refusal::unknown_name;
  if (named->display == nullptr) return Refusal::other_kind;
  const auto partner = std::ranges::find(entries_, named->port, &Entry::partner);
  if (partner == entries_.end()) return Refusal::no_partner;
  if (std::exchange(partner->claimed, true)) return Refusal::in_use;
  return partner->printer;
}

void LuPool::release(const Port& port) {
  for (Entry& entry : entries_) {
    if (entry.port == &port) entry.claimed = false;
  }
}

bool LuPool::has_printers() const {
  return std::ranges::any_of(entries_, [](const Entry& entry) { return entry.printer != nullptr; });
}

const std::string& LuPool::device_name(const Port& port) const {
  const auto entry = std::ranges::find(entries_, &port, &Entry::port);
  return entry == entries_.end() ? port.name() : entry->device_name;
}

}  // namespace emu3745::sna
