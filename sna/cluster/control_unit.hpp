// The built-in 3274 (docs/3274.md). With one LU that is a typewriter, it is the 3767.
#pragma once

#include <list>

#include "sna/cluster/display_lu.hpp"
#include "sna/cluster/printer_lu.hpp"

namespace emu3745::sna {

struct ControlUnitOptions {
  std::string name;
  /// From local address 2 on. All names are in upper case, and an empty one skips an address.
  std::vector<std::string> lu_names;
  PuOptions pu;
  DisplayOptions display;
  /// Those of the LUs that are printers, by name.
  std::map<std::string, PrinterOptions> printers;
};

/// Connect `pu` to a link.
struct ControlUnit {
  /// Printers need the scheduler.
  explicit ControlUnit(const ControlUnitOptions& options, Scheduler* scheduler = nullptr);

  std::string name;
  PhysicalUnit pu;
  std::list<DisplayLu> lus;
  std::list<PrinterLu> printers;
};

}  // namespace emu3745::sna
