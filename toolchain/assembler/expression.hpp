// Expressions, and the reading of an operand field from left to right.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>

#include "core/bytes.hpp"
#include "core/error.hpp"

namespace emu3745::toolchain {

using Number = std::int64_t;

/// What a value is an address in. Each DSECT has a number from `first_dummy_section` up.
using Section = std::size_t;
constexpr Section no_section = 0;
constexpr Section program_section = 1;
constexpr Section first_dummy_section = 2;

struct Value {
  Number number = 0;
  Section section = no_section;
  Number length = 1;  ///< The length attribute, L'
  bool is_register = false;
};

/// What the terms of an expression stand for.
struct Context {
  std::map<std::string, Value> symbols;
  Value location{.section = program_section};
  bool complete = false;  ///< Whether every statement has been seen
};

class UndefinedSymbol : public Error {
 public:
  UndefinedSymbol(const std::string& symbol, bool everywhere);
  std::string name;
};

/// Every mistake is an Error with its cause; the caller knows the place.
class OperandReader {
 public:
  OperandReader(std::string_view text, const Context& context) : rest_(text), context_(context) {}

  Value expression();
  /// An expression within limits. `what` names it in the message.
  Number number(std::string_view what, Number lowest, Number highest);
  /// An expression that may also have comparisons, strings to compare, NOT, AND and OR.
  Number condition();
  /// A decimal number, or an expression in parentheses.
  Number factor();
  /// The text between quotes, with doubled quotes made single.
  std::string quoted();

  /// The next character in upper case; zero at the end.
  char peek() const;
  bool accept(char c);
  void expect(char c);
  void expect_end() const;
  std::string_view rest() const { return rest_; }
  [[noreturn]] void fail_expecting(std::string_view what) const;

 private:
  Number conjunction();
  Number comparison();
  Value product();
  Value term();
  Value parenthesized();
  Value symbol(const std::string& name) const;
  Number decimal();
  std::string word();
  bool accept_word(std::string_view wanted);
  void skip_blanks();

  std::string_view rest_;
  const Context& context_;
  bool conditional_ = false;
  int depth_ = 0;
};

/// The type attribute, T', of a macro's operand (docs/assembler.md).
char operand_type(std::string_view text, const Context& context);

/// The bytes of the text of a constant or term of type X, B or C.
Bytes literal_bytes(char type, std::string_view text);

Number require_range(std::string_view what, Number number, Number lowest, Number highest);

}  // namespace emu3745::toolchain
