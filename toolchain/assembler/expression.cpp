#include "toolchain/assembler/expression.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>

#include "core/ebcdic.hpp"
#include "core/text.hpp"
#include "toolchain/assembler/source.hpp"

namespace emu3745::toolchain {
namespace {

constexpr int deepest_parentheses = 64;
constexpr Number largest = UINT32_MAX;
constexpr std::string_view too_large = "a value does not fit in 32 bits";

Number within_32_bits(Number number) {
  if (number > largest || number < INT32_MIN) throw Error(std::string(too_large));
  return number;
}

struct Relation {
  std::string_view name;
  bool less, equal, greater;
};
constexpr std::array<Relation, 6> relations{{{"EQ", false, true, false},
                                             {"NE", true, false, true},
                                             {"LT", true, false, false},
                                             {"LE", true, true, false},
                                             {"GT", false, false, true},
                                             {"GE", false, true, true}}};

Bytes character_bytes(std::string_view text) {
  std::string latin1;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const auto code = static_cast<Byte>(text[i]);
    const Byte next = i + 1 < text.size() ? text[i + 1] : 0;
    if (code < 0x80) {
      latin1 += text[i];
      if (code == '&' && next == '&') ++i;
    } else if ((code == 0xC2 || code == 0xC3) && next >> 6 == 2) {  // UTF-8 for U+0080 to U+00FF
      latin1 += static_cast<char>(code << 6 | (next & 0x3F));
      ++i;
    } else {
      throw Error("a character is not in code page 037, or the file is not in UTF-8");
    }
  }
  return to_ebcdic(latin1);
}

}  // namespace

UndefinedSymbol::UndefinedSymbol(const std::string& symbol, bool everywhere)
    : Error(symbol + (everywhere ? " is not defined" : " must be defined before this statement")),
      name(symbol) {}

Bytes literal_bytes(char type, std::string_view text) {
  if (type == 'C') return character_bytes(text);
  const int base = type == 'X' ? 16 : 2;
  const std::size_t per_byte = type == 'X' ? 2 : 8;
  std::string digits(text);
  std::erase(digits, ' ');
  digits.insert(0, (per_byte - digits.size() % per_byte) % per_byte, '0');
  Bytes bytes(digits.size() / per_byte);
  bool good = !bytes.empty();
  for (std::size_t i = 0; good && i < bytes.size(); ++i) {
    const char* first = digits.data() + i * per_byte;
    good = std::from_chars(first, first + per_byte, bytes[i], base).ptr == first + per_byte;
  }
  if (!good) {
    throw Error(fmt::format("{}'{}' is not {}", type, text, base == 2 ? "binary" : "hexadecimal"));
  }
  return bytes;
}

char operand_type(std::string_view text, const Context& context) {
  if (text.empty()) return 'O';
  OperandReader reader(text, context);
  Value value;
  try {
    value = reader.expression();
  } catch (const UndefinedSymbol&) {
    if (text.ends_with(')')) throw;
    return 'N';  // A label further on
  }
  if (!reader.accept('(')) return value.is_register ? 'R' : 'N';
  if (value.is_register) return 'B';
  return value.length == 1 ? 'X' : value.length == 2 ? 'H' : value.length == 4 ? 'F' : 'U';
}

Number require_range(std::string_view what, Number number, Number lowest, Number highest) {
  if (number >= lowest && number <= highest) return number;
  throw Error(fmt::format("{} {} is out of range: {} to {}", what, number, lowest, highest));
}

Value OperandReader::expression() {
  Value sum = product();
  while (peek() == '+' || peek() == '-') {
    const bool subtract = accept('-');
    if (!subtract) expect('+');
    const Value next = product();
    sum.number = within_32_bits(sum.number + (subtract ? -next.number : next.number));
    if (next.section != no_section) {
      sum.section = subtract ? (sum.section == next.section ? no_section : sum.section)
                             : (sum.section == no_section ? next.section : sum.section);
    }
  }
  return sum;
}

Number OperandReader::number(std::string_view what, Number lowest, Number highest) {
  return require_range(what, expression().number, lowest, highest);
}

Number OperandReader::condition() {
  conditional_ = true;
  Number result = conjunction();
  while (accept_word("OR")) result = conjunction() != 0 || result != 0 ? 1 : 0;
  return result;
}

Number OperandReader::conjunction() {
  Number result = comparison();
  while (accept_word("AND")) result = comparison() != 0 && result != 0 ? 1 : 0;
  return result;
}

Number OperandReader::comparison() {
  bool negate = false;
  while (accept_word("NOT")) negate = !negate;
  const bool strings = peek() == '\'';
  const std::string left_text = strings ? quoted() : "";
  Number result = strings ? 0 : expression().number;
  const auto* relation = std::find_if(relations.begin(), relations.end(),
                                      [this](const Relation& r) { return accept_word(r.name); });
  if (relation != relations.end()) {
    const Number order = strings ? left_text.compare(quoted()) : result - expression().number;
    result = (order < 0    ? relation->less
              : order == 0 ? relation->equal
                           : relation->greater)
                 ? 1
                 : 0;
  } else if (strings) {
    fail_expecting("EQ, NE, LT, LE, GT or GE");
  }
  return negate ? Number{result == 0} : result;
}

Value OperandReader::product() {
  Value result = term();
  while (peek() == '*' || peek() == '/') {
    if (accept('/')) {
      const Number divisor = term().number;
      if (divisor == 0) throw Error("division by zero");
      result.number /= divisor;
    } else if (expect('*'); __builtin_mul_overflow(result.number, term().number, &result.number)) {
      throw Error(std::string(too_large));
    }
    result.number = within_32_bits(result.number);
    result.section = no_section;
  }
  return result;
}

Value OperandReader::term() {
  bool negate = false;
  skip_blanks();
  for (; peek() == '-' || peek() == '+'; rest_.remove_prefix(1)) negate = negate != (peek() == '-');
  Value value;
  if (accept('*')) {
    value = context_.location;
  } else if (peek() == '(') {
    value = parenthesized();
  } else if (is_digit(peek())) {
    value.number = decimal();
  } else if (const std::string name = word(); name == "L" && accept('\'')) {
    value.number = symbol(word()).length;
  } else if ((name == "X" || name == "B" || name == "C") && peek() == '\'') {
    const Bytes bytes = literal_bytes(name[0], quoted());
    if (bytes.empty()) throw Error("C'' has no value");
    for (const Byte byte : bytes) value.number = within_32_bits(value.number << 8 | byte);
  } else {
    value = symbol(name);
  }
  skip_blanks();
  return negate ? Value{within_32_bits(-value.number)} : value;
}

Value OperandReader::parenthesized() {
  if (++depth_ > deepest_parentheses) {
    throw Error(fmt::format("parentheses are nested more than {} deep", deepest_parentheses));
  }
  expect('(');
  const Value value = conditional_ ? Value{condition()} : expression();
  expect(')');
  --depth_;
  return value;
}

Value OperandReader::symbol(const std::string& name) const {
  if (name.empty()) fail_expecting("a value");
  if (const auto found = context_.symbols.find(name); found != context_.symbols.end()) {
    return found->second;
  }
  if (name.size() == 2 && name[0] == 'R' && name[1] >= '0' && name[1] <= '7') {
    return {.number = name[1] - '0', .is_register = true};
  }
  throw UndefinedSymbol(name, context_.complete);
}

Number OperandReader::factor() { return peek() == '(' ? parenthesized().number : decimal(); }

Number OperandReader::decimal() {
  if (!is_digit(peek())) fail_expecting("a number");
  Number number = 0;
  for (; is_digit(peek()); rest_.remove_prefix(1)) {
    number = within_32_bits(number * 10 + (peek() - '0'));
  }
  return number;
}

std::string OperandReader::quoted() {
  expect('\'');
  std::string text;
  while (true) {
    if (rest_.empty()) throw Error("a closing quote is missing");
    if (accept('\'') && peek() != '\'') break;
    text += rest_[0];
    rest_.remove_prefix(1);
  }
  skip_blanks();
  return text;
}

std::string OperandReader::word() {
  const std::size_t length = std::find_if_not(rest_.begin() + (is_private(rest_) ? 1 : 0),
                                              rest_.end(), is_name_character) -
                             rest_.begin();
  std::string name = upper_case(rest_.substr(0, length));
  rest_.remove_prefix(length);
  return name;
}

bool OperandReader::accept_word(std::string_view wanted) {
  skip_blanks();
  const std::string_view before = rest_;
  const bool found = word() == wanted;
  if (!found) rest_ = before;
  skip_blanks();
  return found;
}

void OperandReader::skip_blanks() {
  while (accept(' ')) {
  }
}

char OperandReader::peek() const { return upper_case(rest_.substr(0, 1))[0]; }

bool OperandReader::accept(char c) {
  if (rest_.empty() || peek() != c) return false;
  rest_.remove_prefix(1);
  return true;
}

void OperandReader::expect(char c) {
  if (!accept(c)) fail_expecting(c == '\'' ? "a quote" : fmt::format("'{}'", c));
}

void OperandReader::expect_end() const {
  if (!rest_.empty()) fail_expecting("the end of the operands");
}

void OperandReader::fail_expecting(std::string_view what) const {
  constexpr std::size_t shown = 24;
  if (rest_.empty()) throw Error(fmt::format("expected {} at the end of the operands", what));
  throw Error(fmt::format("expected {} at \"{}\"", what, rest_.substr(0, shown)));
}

}  // namespace emu3745::toolchain
