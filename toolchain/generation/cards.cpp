#include "toolchain/generation/cards.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <utility>

#include "core/ebcdic.hpp"
#include "core/file.hpp"
#include "core/text.hpp"

namespace emu3745::generation {
namespace {

constexpr std::size_t card_length = 80;
constexpr std::size_t statement_columns = 71;
constexpr std::size_t continuation_indent = 15;
constexpr auto nowhere = std::string_view::npos;

bool is_blank(std::string_view text) { return text.find_first_not_of(' ') == nowhere; }

// Every statement has a blank in it, and neither code has much use for the other's.
bool is_ebcdic(ByteView raw) {
  constexpr Byte ebcdic_blank = 0x40;
  return std::ranges::count(raw, ebcdic_blank) >
         std::ranges::count(raw, ' ') + std::ranges::count(raw, '\t');
}

std::string from_ebcdic(ByteView raw) {
  constexpr Byte carriage_return = 0x0D;
  constexpr Byte new_line = 0x15;
  constexpr Byte line_feed = 0x25;
  const std::string printable = printable_ebcdic(raw);
  std::string text;
  for (std::size_t i = 0; i < raw.size(); ++i) {
    if (raw[i] == carriage_return) continue;
    text += raw[i] == new_line || raw[i] == line_feed || raw[i] == '\n' ? '\n' : printable[i];
  }
  return text;
}

/// With one byte to a column, so that a tab or a sign in a remark does not move column 72.
std::string in_columns(std::string_view line) {
  constexpr std::size_t tab_width = 8;
  constexpr std::string_view no_break_space = "\xC2\xA0";
  std::string card;
  for (std::size_t i = 0; i < line.size(); ++i) {
    const Byte code = line[i];
    if (code == '\t') {
      card.append(tab_width - card.size() % tab_width, ' ');
    } else if (code >= ' ' && code <= '~') {
      card += line[i];
    } else {
      card += code == '\f' || line.substr(i).starts_with(no_break_space) ? ' ' : '?';
      const auto continues = [&] { return i + 1 < line.size() && (line[i + 1] & 0xC0) == 0x80; };
      while (code >= 0xC0 && continues()) ++i;
    }
  }
  card.erase(card.find_last_not_of(' ') + 1);
  return card;
}

struct Card {
  int line = 0;
  std::string text;  ///< Columns 1 to 71
  bool continued = false;
};

std::vector<Card> split_cards(std::string_view text, Report& report) {
  std::vector<Card> cards;
  for (int line = 1; !text.empty(); ++line) {
    const std::size_t end = std::min(text.find('\n'), text.size());
    std::string_view raw = text.substr(0, end);
    if (raw.ends_with('\r')) raw.remove_suffix(1);
    text.remove_prefix(std::min(end + 1, text.size()));

    std::string card = in_columns(raw);
    const auto begins = [&card](std::string_view mark) { return card.starts_with(mark); };
    if (begins("*") || begins(".*") || begins("//") || begins("/*") || begins("./")) continue;
    if (card.size() > card_length) report.mistake(line, "this goes on beyond column 80");
    card.resize(card_length, ' ');
    const bool continued = card[statement_columns] != ' ';
    card.resize(statement_columns);
    if (continued || !is_blank(card)) cards.push_back({line, std::move(card), continued});
  }
  return cards;
}

std::string take_word(std::string_view& text) {
  const std::string_view word = text.substr(0, text.find(' '));
  text.remove_prefix(std::min(text.find_first_not_of(' ', word.size()), text.size()));
  return upper_case(word);
}

/// The operand field of one statement, which is given to it card by card.
class OperandField {
 public:
  OperandField(Statement& statement, Report& report) : statement_(statement), report_(report) {}

  void read(std::string_view text, int line) {
    if (state_ == State::ended) return check_remark(text, line);
    if (state_ == State::after_comma) {
      text.remove_prefix(std::min(text.find_first_not_of(' '), text.size()));
      if (text.empty()) return;
    } else {
      text.remove_prefix(continuation_indent);
    }
    state_ = State::at_margin;
    for (std::size_t i = 0; i < text.size(); ++i) {
      if (text[i] == ' ' && !quoted_) {
        state_ = i > 0 && text[i - 1] == ',' ? State::after_comma : State::ended;
        return check_remark(text.substr(i), line);
      }
      add(text[i], line);
    }
    if (!quoted_ && text.ends_with(',')) state_ = State::after_comma;
  }

  void finish() {
    if (quoted_) report_.mistake(operand_.line, "a quote is not closed");
    if (depth_ != 0) report_.mistake(statement_.line, "the parentheses do not match");
    end_operand();
  }

 private:
  enum class State { after_comma, at_margin, ended };

  void add(char character, int line) {
    if (character == ',' && !quoted_ && depth_ == 0) return end_operand();
    if (operand_.value.empty()) operand_.line = line;
    if (character == '\'') quoted_ = !quoted_;
    if (!quoted_ && character == '(') ++depth_;
    if (!quoted_ && character == ')') --depth_;
    operand_.value += quoted_ ? std::string(1, character) : upper_case({&character, 1});
  }

  void end_operand() {
    Operand operand = std::exchange(operand_, {});
    if (operand.value.empty()) return;
    const std::size_t equals = operand.value.find('=');
    const std::string keyword = operand.value.substr(0, equals);
    if (equals == nowhere || !is_name(keyword)) return statement_.positional.push_back(operand);
    operand.value.erase(0, equals + 1);
    if (operand.value.empty()) return;
    if (!statement_.operands.try_emplace(keyword, operand).second) {
      report_.mistake(operand.line, keyword + " is given twice");
    }
  }

  // A blank too many or a comma too few turns operands into a remark, for VTAM as for us.
  void check_remark(std::string_view remark, int line) {
    remark.remove_prefix(std::min(remark.find_first_not_of(" ,"), remark.size()));
    const std::string word = take_word(remark);
    const std::size_t equals = word.find('=');
    if (equals == nowhere || !is_name(word.substr(0, equals))) return;
    report_.not_honoured(
        line, word + " is read as a remark: a blank comes before it, or a comma is missing");
  }

  Statement& statement_;
  Report& report_;
  State state_ = State::after_comma;
  Operand operand_;
  bool quoted_ = false;
  int depth_ = 0;
};

Statement read_statement(std::span<const Card> cards, Report& report) {
  Statement statement{.line = cards.front().line};
  std::string_view rest = cards.front().text;
  statement.name = take_word(rest);
  statement.operation = take_word(rest);
  OperandField field(statement, report);
  field.read(rest, statement.line);
  for (const Card& card : cards.subspan(1)) {
    if (card.text.front() != ' ') {
      report.mistake(card.line,
                     "the card before has a mark in column 72, so this one must go on with its "
                     "statement in column 16");
    }
    field.read(card.text, card.line);
  }
  field.finish();
  return statement;
}

std::string operation_of(const Card& card) {
  std::string_view rest = card.text;
  take_word(rest);
  return take_word(rest);
}

}  // namespace

std::vector<std::string> Operand::parts() const {
  if (!value.starts_with('(') || !value.ends_with(')')) return {value};
  std::vector<std::string> list(1);
  for (const char character : value.substr(1, value.size() - 2)) {
    if (character == ',') {
      list.emplace_back();
    } else {
      list.back() += character;
    }
  }
  return list;
}

bool is_among(std::string_view word, std::string_view words) {
  while (!words.empty()) {
    const std::string_view first = words.substr(0, words.find(' '));
    if (first == word) return true;
    words.remove_prefix(std::min(first.size() + 1, words.size()));
  }
  return false;
}

bool is_name(std::string_view text) {
  constexpr std::size_t longest = 8;
  constexpr std::string_view letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZ@#$";
  const auto is_letter = [letters](char each) { return letters.find(each) != nowhere; };
  return !text.empty() && text.size() <= longest && is_letter(text.front()) &&
         std::ranges::all_of(
             text, [&](char each) { return is_letter(each) || (each >= '0' && each <= '9'); });
}

std::string read_cards(const std::string& path) {
  constexpr std::size_t largest_file = 16 << 20;
  const Bytes raw = read_file(path, largest_file);
  std::string text(as_text(raw));
  std::error_code unknown;
  if (is_ebcdic(raw)) {
    text = from_ebcdic(raw);
  } else if (std::filesystem::is_regular_file(path, unknown)) {  // A pipe cannot be read again
    text = read_text_file(path);
  }
  if (text.ends_with('\n')) text.pop_back();
  if (text.find('\n') != nowhere || text.size() % card_length != 0) return text + '\n';
  std::string lines;
  for (std::size_t at = 0; at < text.size(); at += card_length) {
    lines += text.substr(at, card_length) + '\n';
  }
  return lines;
}

std::vector<Statement> read_statements(std::string_view text, Report& report) {
  const std::vector<Card> cards = split_cards(text, report);
  std::vector<Statement> statements;
  bool in_macro = false;
  for (auto first = cards.begin(); first != cards.end();) {
    const auto last = std::find_if(first, cards.end(), [](auto& card) { return !card.continued; });
    if (last == cards.end()) {
      report.mistake(cards.back().line, "column 72 has a mark, but no card follows");
      break;
    }
    const std::string operation = operation_of(*first);
    if (in_macro || operation == "MACRO") {
      in_macro = operation != "MEND";
    } else if (operation.find('=') != nowhere) {
      report.mistake(first->line,
                     "operands without a statement: the card before needs a mark in column 72");
    } else if (!is_among(operation, "SPACE EJECT TITLE PRINT START CSECT END")) {
      statements.push_back(read_statement({first, last + 1}, report));
    }
    first = last + 1;
  }
  return statements;
}

}  // namespace emu3745::generation
