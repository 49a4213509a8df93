#include "app/trace/symbols.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "app/user_path.hpp"
#include "programs/programs.hpp"
#include "toolchain/assembler.hpp"
#include "toolchain/volume/load_module.hpp"

namespace emu3745::trace {

Names read_names(const std::string& source, const std::string& folder) {
  Names names;
  const auto add = [&names](std::string_view name, Fullword value, bool label) {
    names.values.emplace(name, value);
    if (label) names.labels.emplace(value, name);
  };
  const std::string path = app::user_path(source, folder);
  const auto bundled = std::ranges::find(programs::all(), source, &programs::Program::name);
  const std::size_t colon = path.rfind(':');
  if (bundled != programs::all().end()) {
    for (const programs::Symbol& symbol : bundled->symbols)
      add(symbol.name, symbol.value, symbol.label);
  } else if (colon != std::string::npos && path.ends_with(')')) {
    const toolchain::Volume volume(path.substr(0, colon));
    const toolchain::LoadModule module =
        toolchain::read_load_module(volume, path.substr(colon + 1));
    for (const toolchain::ModuleSymbol& symbol : module.symbols) {
      add(symbol.name, symbol.address, true);
    }
  } else {
    for (const auto& [name, value] : toolchain::read_symbols(path)) add(name, value, true);
  }
  return names;
}

std::string symbol_at(const Symbols& symbols, Address address) {
  constexpr Address reach = 0x1000;
  auto symbol = symbols.upper_bound(address);
  if (symbol == symbols.begin()) return {};
  const auto& [start, name] = *--symbol;
  if (address - start >= reach) return {};
  return address == start ? name : fmt::format("{}+{:X}", name, address - start);
}

}  // namespace emu3745::trace
