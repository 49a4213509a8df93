#include "core/fields.hpp"

#include <fmt/format.h>

#include "core/error.hpp"

namespace emu3745 {

void Fields::visit(std::string_view name, Duration& value) {
  // 73 years: no sum or difference of two such times overflows.
  constexpr Duration longest = Duration::max() / 4;
  auto count = value.count();
  visit(name, count);
  value = Duration(count);
  if (loading() && value != Duration::max() && (value > longest || value < -longest)) {
    throw Error(fmt::format("the time '{}' is out of its range", name));
  }
}

}  // namespace emu3745
