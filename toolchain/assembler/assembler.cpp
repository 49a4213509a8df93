// The two passes: the first gives every statement its address, the second its bytes.
#include "toolchain/assembler.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <deque>

#include "core/file.hpp"
#include "core/text.hpp"
#include "toolchain/assembler/constants.hpp"
#include "toolchain/assembler/expander.hpp"
#include "toolchain/assembler/instructions.hpp"

namespace emu3745::toolchain {
namespace {

constexpr std::size_t longest_name = 63;
constexpr int most_errors = 100;
constexpr Number most_text = 32 << 20;  // ORG lets a program fill the same storage again and again

struct Line {
  Statement statement;
  Value location;
  std::optional<Number> shown;                         ///< The listing's address or value
  std::vector<std::pair<Number, Constant>> constants;  ///< With their addresses
  Bytes text;
  std::string error;
};

struct Counter {
  Number location = 0;
  Number highest = 0;
};

bool is_listing_control(std::string_view operation) {
  return operation == "TITLE" || operation == "EJECT" || operation == "SPACE" ||
         operation == "PRINT";
}

bool has_operands(const Statement& statement) {
  return !statement.operands.empty() && statement.operands != ",";
}

// What follows a blank is a remark, which would drop half of "A + 2" without a word.
void refuse_blanks(const Statement& statement) {
  if (!has_operands(statement)) return;
  const std::string& remarks = statement.remarks;
  if (remarks.starts_with(" + ") || remarks.starts_with(" - ") || remarks.starts_with(" ,") ||
      (statement.operands.ends_with(',') && !remarks.empty())) {
    throw Error("a blank ends the operands: write them without blanks");
  }
}

class Assembler final : public StatementSink {
 public:
  explicit Assembler(Model model) : model_(model), counters_(first_dummy_section) {}

  Assembly run(std::string_view source, const AssemblerOptions& options) {
    const std::vector<Statement> statements = read_statements(source, options.file_name);
    if (expand(statements, options.include_folders, *this)) {
      context_.complete = true;
      for (const auto& [missing, line] : waiting_) report_unresolved(missing, *line);
      made_.model = model_;
      made_.entry = made_.origin = std::min(lowest_, end_);
      made_.bytes.resize(end_ - made_.origin);
      for (Line& line : lines_) {
        if (line.error.empty()) attempt(line, &Assembler::generate);
      }
    }
    throw_errors();
    for (const auto& [name, value] : context_.symbols) {
      if (is_private(name)) continue;
      made_.symbols[name] = value.number;
      if (value.section == program_section) made_.labels[name] = value.number;
    }
    write_listing();
    return std::move(made_);
  }

  const Context& context() const override { return context_; }

  void assemble(const Statement& statement) override {
    Line& line = lines_.emplace_back(Line{statement, context_.location});
    attempt(line, &Assembler::lay_out);
    // A label on a faulty statement is defined all the same, or each use would be another error.
    if (!line.error.empty()) context_.symbols.emplace(upper_case(statement.label), line.location);
    resolve_waiting();
  }

  void list(const Statement& statement) override {
    lines_.push_back(
        {{.place = statement.place, .text = statement.text, .macro = statement.macro}});
  }

  void reject(const Statement& statement, const std::string& cause) override {
    lines_.push_back({.statement = statement, .error = cause});
  }

 private:
  void attempt(Line& line, void (Assembler::*step)(Line&)) {
    try {
      (this->*step)(line);
    } catch (const Error& error) {
      line.error = error.what();
    }
  }

  // The first pass.

  void lay_out(Line& line) {
    const Statement& statement = line.statement;
    const std::string& operation = statement.operation;
    if (ended_) throw Error("a statement follows END");
    if (is_listing_control(operation)) return;
    if (operation == "CSECT" || operation == "DSECT") return enter_section(line);
    if (takes_operands(operation)) refuse_blanks(statement);

    if (operation == "EQU" || operation == "EQUR") return equate(line);
    if (operation == "DC" || operation == "DS") return lay_out_constants(line);
    if (operation == "ORG" || operation == "START") return set_origin(line);
    if (is_mnemonic(operation)) {
      const Number length = instruction_length(model_, operation);
      align(2);
      define_here(line, length);
      reserve(length);
    } else if (operation.empty()) {
      if (statement.text == statement.label && is_mnemonic(upper_case(statement.label))) {
        throw operation_in_column_1(statement);
      }
      if (!statement.label.empty()) define_here(line, 1);
    } else if (operation == "USING" || operation == "DROP" || operation == "END") {
      if (!statement.label.empty()) throw Error(operation + " takes no label");
      ended_ = operation == "END";
    } else if (is_mnemonic(upper_case(statement.label))) {
      throw operation_in_column_1(statement);
    } else {
      throw Error(operation + " is not an instruction, a directive or a macro");
    }
  }

  static Error operation_in_column_1(const Statement& statement) {
    return Error(statement.label + " in column 1 is a label: put a blank before an operation");
  }

  void claim(const Statement& statement) {
    const std::string name = upper_case(statement.label);
    if (!(is_name(name) || (is_private(name) && is_name('A' + name.substr(1)))) ||
        name.size() > longest_name) {
      throw Error(
          fmt::format("\"{}\" is not a name: up to {} letters, digits, _, @, # and $, "
                      "not starting with a digit",
                      statement.label, longest_name));
    }
    const auto [first, fresh] = definitions_.emplace(name, statement.place);
    if (!fresh) throw Error(fmt::format("{} is already defined at {}", name, first->second.text()));
  }

  void define(const Statement& statement, const Value& value) {
    newly_defined_.push_back(upper_case(statement.label));
    context_.symbols[newly_defined_.back()] = value;
  }

  void define_here(Line& line, Number length) {
    line.location = context_.location;
    line.shown = line.location.number;
    if (line.statement.label.empty()) return;
    claim(line.statement);
    define(line.statement, {line.location.number, line.location.section, length});
  }

  void equate(Line& line) {
    if (line.statement.label.empty()) throw Error(line.statement.operation + " needs a label");
    claim(line.statement);
    evaluate_equate(line);
  }

  /// An EQU that names a later symbol waits for it.
  void evaluate_equate(Line& line) {
    try {
      OperandReader reader(line.statement.operands, context_);
      Value value = reader.expression();
      value.is_register = line.statement.operation == "EQUR";
      if (value.is_register) require_range("register", value.number, 0, 7);
      if (reader.accept(',')) value.length = reader.number("length", 0, INT32_MAX);
      reader.expect_end();
      define(line.statement, value);
      line.shown = value.number;
    } catch (const UndefinedSymbol& missing) {
      waiting_.emplace(missing.name, &line);
    }
  }

  void resolve_waiting() {
    const Value location = context_.location;
    while (!newly_defined_.empty()) {
      const std::string name = std::move(newly_defined_.back());
      newly_defined_.pop_back();
      while (auto node = waiting_.extract(name)) {
        context_.location = node.mapped()->location;
        attempt(*node.mapped(), &Assembler::evaluate_equate);
      }
    }
    context_.location = location;
  }

  void report_unresolved(const std::string& missing, Line& line) {
    line.error =
        missing + (definitions_.contains(missing) ? " has no value: its EQU is circular or in error"
                                                  : " is not defined");
  }

  void enter_section(Line& line) {
    const std::string name = upper_case(line.statement.label);
    const bool dummy = line.statement.operation == "DSECT";
    const auto known = sections_.find(name);
    const bool resumed =
        !name.empty() && known != sections_.end() && dummy == (known->second != program_section);
    Section section = resumed ? known->second : program_section;
    if (dummy && !resumed) {
      section = counters_.size();
      counters_.emplace_back();
    }
    context_.location = {counters_[section].location, section};
    if (resumed) return;
    define_here(line, 1);
    sections_[name] = section;
  }

  void set_origin(Line& line) {
    const bool start = line.statement.operation == "START";
    if (!start) define_here(line, 1);
    Value target{counters_[context_.location.section].highest};
    if (has_operands(line.statement)) {
      OperandReader reader(line.statement.operands, context_);
      target = reader.expression();
      reader.expect_end();
    }
    if (target.section != no_section && target.section != context_.location.section) {
      throw Error("the address is in another section");
    }
    move_to(require_range("address", target.number, 0, largest_storage(model_)));
    line.shown = target.number;
    if (start) enter_section(line);
  }

  void lay_out_constants(Line& line) {
    const std::vector<std::string> operands = split_operands(line.statement.operands);
    if (operands.empty()) throw Error(line.statement.operation + " needs an operand");
    for (const std::string& operand : operands) {
      const Constant constant(operand, context_);
      align(constant.alignment());
      if (!line.shown) define_here(line, constant.length_attribute());
      const Number address = context_.location.number;
      reserve(constant.size());
      if (line.statement.operation == "DS" || constant.size() == 0) continue;
      if (!constant.has_value()) throw Error("DC needs a value; DS reserves storage without one");
      text_size_ += constant.size();
      if (text_size_ > most_text) throw Error("the constants are more than the assembler can hold");
      line.constants.emplace_back(address, constant);
    }
  }

  void align(Number boundary) {
    move_to((context_.location.number + boundary - 1) / boundary * boundary);
  }

  void reserve(Number size) {
    const Number start = context_.location.number;
    if (start + size > largest_storage(model_)) {
      throw Error(fmt::format("{} bytes at X'{:06X}' go past the end of storage at X'{:06X}'", size,
                              start, largest_storage(model_)));
    }
    move_to(start + size);
    if (size == 0 || context_.location.section != program_section) return;
    lowest_ = std::min(lowest_, start);
    end_ = std::max(end_, start + size);
  }

  void move_to(Number address) {
    Counter& counter = counters_[context_.location.section];
    context_.location.number = counter.location = address;
    counter.highest = std::max(counter.highest, address);
  }

  // The second pass.

  void generate(Line& line) {
    const Statement& statement = line.statement;
    context_.location = line.location;
    OperandReader reader(statement.operands, context_);
    if (is_mnemonic(statement.operation)) {
      emit(
          line, line.location.number,
          assemble_instruction(model_, statement.operation, statement.operands, context_, usings_));
    } else if (statement.operation == "USING") {
      const Value base = reader.expression();
      reader.expect(',');
      usings_[read_register(reader)] = base;
      reader.expect_end();
    } else if (statement.operation == "DROP" && !has_operands(statement)) {
      usings_ = {};
    } else if (statement.operation == "DROP") {
      do usings_[read_register(reader)].reset();
      while (reader.accept(','));
      reader.expect_end();
    } else if (statement.operation == "END" && has_operands(statement)) {
      made_.entry = reader.number("entry point", 0, largest_storage(model_) - 1);
      reader.expect_end();
      if (made_.entry % 2 != 0) throw Error("the entry point is odd");
    }
    for (const auto& [address, constant] : line.constants) {
      context_.location.number = address;
      emit(line, address, constant.generate(context_));
    }
  }

  void emit(Line& line, Number address, const Bytes& bytes) {
    if (line.location.section != program_section) return;
    std::copy(bytes.begin(), bytes.end(), made_.bytes.begin() + (address - made_.origin));
    line.text.resize(address - line.location.number);
    append(line.text, bytes);
  }

  // The results.

  void throw_errors() const {
    std::string message;
    int count = 0;
    for (const auto& line : lines_) {
      if (line.error.empty() || ++count > most_errors) continue;
      if (count > 1) message += '\n';
      message += fmt::format("{}: {}", line.statement.place.text(), line.error);
      if (!line.statement.macro.empty()) message += " (in macro " + line.statement.macro + ")";
    }
    if (count > most_errors) message += fmt::format("\nand {} more errors", count - most_errors);
    if (count > 0) throw Error(message);
  }

  void write_listing() {
    constexpr std::size_t bytes_shown = 8;
    std::string& listing = made_.listing;
    listing = "LOC    OBJECT CODE       LINE  SOURCE\n";
    std::vector<std::string>& files = made_.source_files;
    const std::string* file = nullptr;
    for (const Line& line : lines_) {
      const Statement& statement = line.statement;
      if (statement.place.file.get() != file) {
        file = statement.place.file.get();
        if (std::count(files.begin(), files.end(), *file) == 0) files.push_back(*file);
        listing += fmt::format("{:31}[{}]\n", "", *file);
      }
      const ByteView text = ByteView(line.text).first(std::min(line.text.size(), bytes_shown));
      listing += trim_end(fmt::format(
          "{:6} {:16} {:5}{} {}",
          line.shown ? fmt::format("{:06X}", static_cast<Fullword>(*line.shown)) : "", to_hex(text),
          statement.place.line, statement.macro.empty() ? ' ' : '+', statement.text));
      listing += '\n';
    }
    listing += "\nVALUE    LENGTH SYMBOL                   DEFINED AT\n";
    for (const auto& [name, value] : context_.symbols) {
      if (is_private(name)) continue;
      listing += fmt::format("{:08X} {:6} {:24} {}\n", static_cast<Fullword>(value.number),
                             value.length, name, definitions_.at(name).text());
    }
  }

  Model model_;
  Context context_;
  std::deque<Line> lines_;
  std::vector<Counter> counters_;  ///< By section
  std::map<std::string, Section> sections_;
  std::map<std::string, Place> definitions_;
  std::multimap<std::string, Line*> waiting_;  ///< Each unresolved EQU, by the symbol that it lacks
  std::vector<std::string> newly_defined_;
  Number lowest_ = INT32_MAX;
  Number end_ = 0;
  Number text_size_ = 0;
  bool ended_ = false;
  Usings usings_;
  Assembly made_;
};

}  // namespace

Fullword Assembly::symbol(std::string_view name) const {
  const auto found = symbols.find(upper_case(name));
  if (found == symbols.end()) throw Error(fmt::format("the program has no symbol {}", name));
  return found->second;
}

Assembly assemble(std::string_view source, Model model, const AssemblerOptions& options) {
  return Assembler(model).run(source, options);
}

Assembly assemble_file(const std::string& path, Model model,
                       const std::vector<std::string>& include_folders) {
  return assemble(read_text_file(path), model, {include_folders, path});
}

}  // namespace emu3745::toolchain
