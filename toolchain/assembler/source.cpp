#include "toolchain/assembler/source.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/text.hpp"

namespace emu3745::toolchain {
namespace {

// The columns of a card, counted from 0.
constexpr std::size_t continued_text_column = 15;
constexpr std::size_t continuation_column = 71;
constexpr std::size_t sequence_column = 72;
constexpr std::size_t card_length = 80;

// Editors and web pages put tabs and no-break spaces where blanks are meant.
std::string plain_blanks(std::string_view line) {
  constexpr std::string_view no_break_space = "\xC2\xA0";
  constexpr std::size_t tab_width = 8;
  std::string plain;
  for (std::size_t i = 0; i < line.size(); ++i) {
    if (line[i] == '\t') {
      plain.append(tab_width - plain.size() % tab_width, ' ');
    } else if (line.substr(i).starts_with(no_break_space)) {
      plain += ' ';
      ++i;
    } else {
      plain += line[i] == '\f' || line[i] == '\r' ? ' ' : line[i];
    }
  }
  return std::string(trim_end(plain));
}

std::vector<std::string> split_lines(std::string_view source) {
  std::vector<std::string> lines;
  while (!source.empty()) {
    const std::size_t end = std::min(source.find('\n'), source.size());
    lines.push_back(plain_blanks(source.substr(0, end)));
    source.remove_prefix(std::min(end + 1, source.size()));
  }
  return lines;
}

bool has_sequence_number(std::string_view line) {
  return line.size() == card_length && is_digit(line.back()) &&
         std::all_of(line.begin() + sequence_column, line.end(),
                     [](char c) { return c == ' ' || is_name_character(c); });
}

bool is_continued(std::string_view line, std::string_view next) {
  return (line.size() == sequence_column || has_sequence_number(line)) &&
         line[continuation_column] != ' ' && next.find_first_not_of(' ') == continued_text_column;
}

std::string_view without_sequence_number(std::string_view line) {
  if (!has_sequence_number(line) || line[continuation_column] != ' ') return line;
  return trim_end(line.substr(0, continuation_column));
}

std::string take_field(std::string_view& rest) {
  std::string field(rest.substr(0, find_outside(rest, ' ')));
  rest.remove_prefix(std::min(rest.find_first_not_of(' ', field.size()), rest.size()));
  return field;
}

void split_fields(Statement& statement, std::string_view line) {
  const std::size_t first = line.find_first_not_of(' ');
  if (first == std::string_view::npos || line[first] == '*' || line.starts_with(".*")) return;
  statement.label = take_field(line);
  statement.operation = upper_case(take_field(line));
  statement.operands = line.substr(0, find_outside(line, ' '));
  statement.remarks = line.substr(statement.operands.size());
}

// Operands go on in the next card if they fill this one or end with a comma.
std::string join(const std::string& so_far, std::string_view card) {
  Statement statement;
  split_fields(statement, so_far);
  if (statement.operands.ends_with(',')) {
    return so_far.substr(0, so_far.size() - statement.remarks.size()).append(card);
  }
  return so_far + std::string(card);
}

// The quote of L'NAME, K'&NAME, N'&NAME and T'&NAME opens no string.
bool is_attribute_quote(std::string_view text, std::size_t at) {
  return at > 0 && std::string_view("LKNTlknt").find(text[at - 1]) != std::string_view::npos &&
         (at == 1 || (!is_name_character(text[at - 2]) && text[at - 2] != '&'));
}

bool in_string_after(std::string_view text, std::size_t at, bool quoted) {
  return text[at] == '\'' ? !quoted && !is_attribute_quote(text, at) : quoted;
}

}  // namespace

std::string Place::text() const { return fmt::format("{}:{}", *file, line); }

std::vector<Statement> read_statements(std::string_view source, const std::string& file_name) {
  constexpr int most_continuations = 100;
  const auto file = std::make_shared<const std::string>(file_name);
  const std::vector<std::string> lines = split_lines(source);
  std::vector<Statement> statements;
  for (std::size_t i = 0; i < lines.size(); ++i) {
    Statement statement{.place = {file, static_cast<int>(i + 1)}};
    const bool comment = lines[i].starts_with('*') || lines[i].starts_with(".*");
    std::size_t from = 0;
    for (int cards = 0; cards < most_continuations && !comment && i + 1 < lines.size() &&
                        is_continued(lines[i], lines[i + 1]);
         ++cards, ++i) {
      statement.text = join(statement.text, lines[i].substr(from, continuation_column - from));
      from = continued_text_column;
    }
    statement.text = join(statement.text, without_sequence_number(lines[i]).substr(from));
    split_fields(statement, statement.text);
    statements.push_back(std::move(statement));
  }
  return statements;
}

bool is_digit(char c) { return c >= '0' && c <= '9'; }

bool is_name_character(char c) {
  return (c >= 'A' && c <= 'Z') || (c >= 'a' && c <= 'z') || is_digit(c) || c == '_' || c == '@' ||
         c == '#' || c == '$';
}

bool is_name(std::string_view text) {
  return !text.empty() && !is_digit(text[0]) &&
         std::all_of(text.begin(), text.end(), is_name_character);
}

bool is_private(std::string_view name) { return name.starts_with('%'); }

std::string_view trim_end(std::string_view text) {
  return text.substr(0, text.find_last_not_of(" \t") + 1);
}

bool ends_in_string(std::string_view text) {
  bool quoted = false;
  for (std::size_t i = 0; i < text.size(); ++i) quoted = in_string_after(text, i, quoted);
  return quoted;
}

std::size_t find_outside(std::string_view text, char stop) {
  bool quoted = false;
  int depth = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    quoted = in_string_after(text, i, quoted);
    if (quoted) continue;
    if (text[i] == stop && depth == 0) return i;
    if (text[i] == '(') ++depth;
    if (text[i] == ')' && depth > 0) --depth;
  }
  return text.size();
}

std::vector<std::string> split_operands(std::string_view text) {
  std::vector<std::string> operands;
  if (text.empty()) return operands;
  while (true) {
    const std::size_t end = find_outside(text, ',');
    operands.emplace_back(text.substr(0, end));
    if (end == text.size()) return operands;
    text.remove_prefix(end + 1);
  }
}

}  // namespace emu3745::toolchain
