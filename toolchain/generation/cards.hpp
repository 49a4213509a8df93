// Card images with System/370 assembler statements, as VTAM's definitions are written.
#pragma once

#include <map>

#include "core/bytes.hpp"
#include "toolchain/generation/report.hpp"

namespace emu3745::generation {

struct Operand {
  std::string value;  ///< As coded, in upper case outside quotes
  int line = 0;
  /// The parts of `(A,,C)`, or the whole of a value without parentheses.
  std::vector<std::string> parts() const;
};

/// By keyword.
using Operands = std::map<std::string, Operand, std::less<>>;

struct Statement {
  int line = 0;
  std::string name;
  std::string operation;
  Operands operands;
  std::vector<Operand> positional;
};

/// A file of cards as lines of text. It may be text in any usual form, or ASCII or EBCDIC records
/// of 80 bytes. Throws Error.
std::string read_cards(const std::string& path);

/// Leaves out comments, remarks, sequence numbers, job control, macro definitions and what only
/// shapes a listing.
std::vector<Statement> read_statements(std::string_view text, Report& report);

/// Whether `word` is one of the blank-separated `words`.
bool is_among(std::string_view word, std::string_view words);
/// Up to 8 letters, digits, @, # and $, of which the first is no digit.
bool is_name(std::string_view text);

}  // namespace emu3745::generation
