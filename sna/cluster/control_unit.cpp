#include "sna/cluster/control_unit.hpp"

#include "core/error.hpp"

namespace emu3745::sna {

ControlUnit::ControlUnit(const ControlUnitOptions& options, Scheduler* scheduler)
    : name(options.name), pu(options.pu) {
  Byte address = PhysicalUnit::first_lu;
  for (const std::string& lu_name : options.lu_names) {
    const auto printer = options.printers.find(lu_name);
    if (lu_name.empty()) {
      ++address;
    } else if (printer == options.printers.end()) {
      lus.emplace_back(pu, address++, lu_name, options.display);
    } else if (scheduler == nullptr) {
      throw Error("the printer " + lu_name + " needs a scheduler");
    } else {
      printers.emplace_back(*scheduler, pu, address++, lu_name, printer->second,
                            options.display.notify);
    }
  }
}

}  // namespace emu3745::sna
