// Link machine.
#pragma once

#include <algorithm>

#include "machine/named_fields.hpp"
#include "tests/support/test.hpp"

namespace emu3745::test {

/// Restores `part` as a release would have saved it that did not have the flag `name`.
template <class Part>
void forget_flag(Part& part, std::string_view name) {
  Bytes state;
  machine::NamedWriter{state}("part", part);
  Bytes field;
  bool on = true;
  machine::NamedWriter{field}(name, on);
  const std::size_t whole = state.size();
  for (auto at = state.begin();
       (at = std::search(at, state.end(), field.begin(), field.end())) != state.end();) {
    at = state.erase(at, at + std::ssize(field));
  }
  REQUIRE(state.size() < whole);
  machine::NamedReader{state}("part", part);
}

}  // namespace emu3745::test
