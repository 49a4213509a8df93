// Which operands each statement has, how they sift down, and the forms of their values.
#pragma once

#include "toolchain/generation/network.hpp"

namespace emu3745::generation {

/// Reports each operand of an NCP's statement that is neither honoured nor VTAM's own.
void report_unused_operands(const Statement& statement, Report& report);

/// The statement's operands, and those of the statement above it that apply to it or below it.
Operands sift_down(const Operands& above, const Statement& statement);

/// Reads values. One that is wrong is reported, and then counts as left out.
class Values {
 public:
  Values(const Operands& operands, Report& report) : operands_(operands), report_(report) {}

  bool has(std::string_view keyword) const { return operands_.contains(keyword); }
  /// Empty if it is left out. `part` counts in a list such as `(5,10,4)`.
  std::string text(std::string_view keyword, std::size_t part = 0) const;
  std::optional<unsigned> number(std::string_view keyword, unsigned lowest, unsigned highest,
                                 std::size_t part = 0) const;
  std::optional<unsigned> hex(std::string_view keyword, unsigned lowest, unsigned highest) const;
  /// Seconds with one decimal at most, as tenths.
  std::optional<unsigned> tenths(std::string_view keyword, unsigned highest) const;
  std::optional<bool> yes(std::string_view keyword) const;
  /// One of the blank-separated `choices`, or empty.
  std::string choice(std::string_view keyword, std::string_view choices) const;
  std::optional<std::string> name(std::string_view keyword) const;

  // Of an operand that is there
  void refuse(std::string_view keyword, std::string_view cause) const;
  void not_honoured(std::string_view keyword, std::string_view cause) const;

 private:
  const Operands& operands_;
  Report& report_;
};

inline constexpr unsigned last_address_in_fid3 = 63;

/// Of a PU, in a deck or a switched major node. `settings` has the defaults.
StationSettings read_station_settings(const Values& values, StationSettings settings);
/// Without LOCADDR, the LU gets the local address after `previous`, or 2.
LuSettings read_lu_settings(const Values& values, std::optional<Byte> previous, Byte pu_type);

}  // namespace emu3745::generation
