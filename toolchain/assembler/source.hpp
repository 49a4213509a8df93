// IBM's source form: lines into statements, and statements into fields.
#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace emu3745::toolchain {

struct Place {
  std::shared_ptr<const std::string> file;
  int line = 0;

  /// FILE:LINE
  std::string text() const;
};

/// A comment has only its text and its place.
struct Statement {
  Place place;
  std::string text;  ///< As the listing shows it
  std::string label;
  std::string operation;  ///< In upper case
  std::string operands;
  std::string remarks;
  std::string macro;  ///< For a generated statement, the macro and the line of it that it came from
};

std::vector<Statement> read_statements(std::string_view source, const std::string& file_name);

bool is_digit(char c);
bool is_name_character(char c);
bool is_name(std::string_view text);
/// A name that begins with % is left out of the listing's symbols and of the results.
bool is_private(std::string_view name);
std::string_view trim_end(std::string_view text);

bool ends_in_string(std::string_view text);
/// Where the first `stop` outside quotes and parentheses is, or the size of `text`.
std::size_t find_outside(std::string_view text, char stop);
/// Parts `text` at its commas outside quotes and parentheses.
std::vector<std::string> split_operands(std::string_view text);

}  // namespace emu3745::toolchain
