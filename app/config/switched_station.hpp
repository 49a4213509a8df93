// The lines and the built-in stations of a telephone exchange (docs/modem.md).
#pragma once

#include <set>

#include "app/config/station_link.hpp"
#include "sna/sdlc/exchange.hpp"

namespace emu3745::app {

/// What the lines and stations that give one name share.
struct PlannedExchange {
  /// The exchange that `name` names.
  static std::shared_ptr<PlannedExchange> read(const ConfigNode& name, ConfigContext& context);
  /// It lasts for as long as anybody holds it.
  std::shared_ptr<sna::sdlc::Exchange> open(Site& site);

  bool has_lines = false;
  std::set<std::string> numbers;
  std::weak_ptr<sna::sdlc::Exchange> opened;
};

/// An entry of `stations` that has the key `exchange`. The lines are already read.
std::function<Attachment(Site&)> read_switched_station(const ConfigNode& node,
                                                       ConfigContext& context);

}  // namespace emu3745::app
