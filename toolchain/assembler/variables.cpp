#include "toolchain/assembler/variables.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/text.hpp"
#include "toolchain/assembler/source.hpp"

namespace emu3745::toolchain {
namespace {

constexpr std::size_t longest_text = 8192;
constexpr int deepest_subscript = 8;

bool is_sublist(std::string_view value) {
  return value.starts_with('(') && find_outside(value.substr(1), ')') == value.size() - 2;
}

std::vector<std::string> elements(const std::string& value) {
  return split_operands(is_sublist(value) ? value.substr(1, value.size() - 2) : value);
}

/// Removes a K', N' or T' from the end of `text`, and returns its letter.
char take_attribute(std::string& text) {
  const std::size_t size = text.size();
  if (size < 2 || text.back() != '\'' || (size > 2 && is_name_character(text[size - 3]))) return 0;
  const char letter = upper_case(text.substr(size - 2))[0];
  if (letter != 'K' && letter != 'N' && letter != 'T') return 0;
  text.resize(size - 2);
  return letter;
}

void append_value(std::string& text, const std::string& value, bool condition) {
  const bool in_string = condition && ends_in_string(text);
  for (const char c : value) text.append(c == '\'' && in_string ? 2 : 1, c);
  if (text.size() > longest_text) {
    throw LimitReached(
        fmt::format("substitution makes a field of more than {} characters", longest_text));
  }
}

}  // namespace

std::string variable_name(std::string_view text) {
  if (text.starts_with('&') && is_name(text.substr(1))) return upper_case(text);
  throw Error(fmt::format("\"{}\" is not a variable symbol such as &NAME", text));
}

void Variables::set(const std::string& name, const std::string& value) {
  (global_names_.contains(name) ? globals_ : locals_)[name] = value;
}

void Variables::declare(const std::string& name, const std::string& initial, bool global) {
  if (global) global_names_.insert(name);
  (global ? globals_ : locals_).emplace(name, initial);
}

const std::string* Variables::find(const std::string& name) const {
  const Table& table = global_names_.contains(name) ? globals_ : locals_;
  const auto found = table.find(name);
  return found == table.end() ? nullptr : &found->second;
}

std::string Variables::replace(std::string_view text, bool condition, int depth) const {
  if (depth > deepest_subscript) throw Error("subscripts are nested too deeply");
  std::string result;
  while (true) {
    const std::size_t at = text.find('&');
    result += text.substr(0, at);
    if (at == std::string_view::npos) return result;
    text.remove_prefix(at);
    const std::size_t length =
        text.starts_with("&&")
            ? 2
            : std::find_if_not(text.begin() + 1, text.end(), is_name_character) - text.begin();
    const std::string_view written = text.substr(0, length);
    text.remove_prefix(length);

    const std::string name = upper_case(written);
    const bool whole_list = name == "&SYSLIST";
    const std::string* found = find(name);
    if (found == nullptr && !whole_list) {
      if (condition && name != "&&") throw Error(name + " is not a parameter or a SET symbol");
      result += written;
      continue;
    }
    std::string value = whole_list ? "" : *found;
    bool subscripted = false;
    const auto list = [&] { return whole_list && !subscripted ? list_ : elements(value); };
    // Only a list takes a subscript, so that &REG(0) can still name a byte of a register.
    if (text.starts_with('(') && (whole_list || is_sublist(value))) {
      const std::size_t end = std::min(find_outside(text.substr(1), ')') + 2, text.size());
      const std::string subscript = replace(text.substr(0, end), true, depth + 1);
      const Number index =
          require_range("subscript", OperandReader(subscript, context_).factor(), 1, INT32_MAX);
      text.remove_prefix(end);
      const std::vector<std::string> items = list();
      value = index <= std::ssize(items) ? items[index - 1] : "";
      subscripted = true;
    }
    if (text.starts_with('.')) text.remove_prefix(1);
    // Inside a string, 'T'&X is a letter and a quote.
    const bool ends_string =
        result.ends_with("T'") && ends_in_string(result.substr(0, result.size() - 1));
    const char attribute = ends_string ? 0 : take_attribute(result);
    if (attribute == 'T') {
      result += fmt::format("'{}'", operand_type(value, context_));
      continue;
    }
    if (attribute != 0) value = std::to_string(attribute == 'K' ? value.size() : list().size());
    append_value(result, value, condition);
  }
}

}  // namespace emu3745::toolchain
