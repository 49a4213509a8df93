#include "programs/programs.hpp"

#include <fmt/format.h>

#include "core/error.hpp"
#include "core/text.hpp"

namespace emu3745::programs {

Fullword Program::symbol(std::string_view wanted) const {
  const std::string upper = upper_case(wanted);
  for (const Symbol& candidate : symbols) {
    if (candidate.name == upper) return candidate.value;
  }
  throw Error(fmt::format("the program {} has no symbol {}", name, wanted));
}

const Program& find(std::string_view name) {
  for (const Program& program : all()) {
    if (program.name == name) return program;
  }
  throw Error(fmt::format("there is no bundled program named {}", name));
}

}  // namespace emu3745::programs
