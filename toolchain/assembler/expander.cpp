#include "toolchain/assembler/expander.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "core/file.hpp"
#include "core/text.hpp"
#include "toolchain/assembler/variables.hpp"

namespace emu3745::toolchain {
namespace {

constexpr int deepest_nesting = 64;
constexpr int most_branches = 65536;
constexpr int most_steps = 50'000'000;
constexpr std::size_t most_generated_text = 32 << 20;
constexpr Number lowest_error_severity = 5;

using Block = std::span<const Statement>;

struct Macro {
  std::string label;  ///< The parameter in the label field, if there is one
  std::vector<std::string> positionals;
  Variables::Table keywords;
  bool uses_list = false;
  Block body;
};

/// Open code, or one call of a macro.
struct Scope {
  Variables variables;
  const Statement* call = nullptr;
  int branches = 0;
  bool exited = false;
};

/// Where the MEND that matches the MACRO at `start` is, or the size of the block.
std::size_t find_macro_end(Block block, std::size_t start) {
  int depth = 0;
  for (std::size_t i = start; i < block.size(); ++i) {
    if (block[i].operation == "MACRO") ++depth;
    if (block[i].operation == "MEND" && --depth == 0) return i;
  }
  return block.size();
}

std::vector<std::string> operands_of(const Statement& statement) {
  return split_operands(statement.operands == "," ? "" : statement.operands);
}

class Expander {
 public:
  Expander(const std::vector<std::string>& include_folders, StatementSink& sink)
      : include_folders_(include_folders), sink_(sink) {}

  bool run(Block source) {
    Scope open_code{Variables(globals_, sink_.context())};
    run(source, open_code);
    return !stopped_;
  }

 private:
  void run(Block block, Scope& scope) {
    if (depth_ == deepest_nesting) {
      throw LimitReached(fmt::format("macros and COPY are nested more than {} deep", depth_));
    }
    ++depth_;
    for (std::size_t next = 0; next < block.size() && !scope.exited && !stopped_;) {
      Statement statement = block[next++];
      if (scope.call != nullptr) {
        statement.macro = fmt::format("{} at {}", scope.call->operation, statement.place.text());
        statement.place = scope.call->place;
      }
      try {
        charge(scope.call != nullptr || scope.branches > 0 || depth_ > 1 ? statement.text.size()
                                                                         : 0);
        if (!control(statement, block, next, scope)) generate(statement, scope);
      } catch (const LimitReached& limit) {
        sink_.reject(statement, limit.what());
        stopped_ = true;
      } catch (const Error& error) {
        sink_.reject(statement, error.what());
      }
    }
    --depth_;
  }

  /// Counts a step of work, and the characters that it generates.
  void charge(std::size_t generated) {
    constexpr std::size_t least_charge = 32;
    if (generated != 0) generated_text_ += std::max(generated, least_charge);
    if (++steps_ > most_steps || generated_text_ > most_generated_text) {
      throw LimitReached("the source expands to more than the assembler can hold");
    }
  }

  /// Carries out a statement of the macro language. Returns false for any other.
  bool control(const Statement& statement, Block block, std::size_t& next, Scope& scope) {
    const std::string& operation = statement.operation;
    if (operation == "MACRO") {
      const std::size_t start = next;
      const std::size_t end = find_macro_end(block, start - 1);
      next = end + 1;
      if (end == block.size()) throw Error("MACRO has no MEND");
      if (scope.call == nullptr) {
        for (std::size_t i = start - 1; i <= end; ++i) sink_.list(block[i]);
      }
      define(block.subspan(start, next - start));
      return true;
    }
    if (operation == "MEND" || operation == "MEXIT") {
      if (scope.call == nullptr) throw Error(operation + " is outside a macro");
      scope.exited = true;
    } else if (operation == "AGO" || operation == "AIF") {
      branch(statement, block, next, scope);
    } else if (operation == "SETA" || operation == "SETB" || operation == "SETC") {
      scope.variables.set(variable_name(statement.label), evaluate(statement, scope));
    } else if (is_declaration(operation)) {
      for (const std::string& name : operands_of(statement)) {
        scope.variables.declare(variable_name(name), operation[3] == 'C' ? "" : "0",
                                operation[0] == 'G');
      }
    } else if (operation != "ANOP") {
      return false;
    }
    if (scope.call == nullptr) sink_.list(statement);
    return true;
  }

  static bool is_declaration(std::string_view operation) {
    return operation.size() == 4 &&
           (operation.starts_with("LCL") || operation.starts_with("GBL")) && operation[3] >= 'A' &&
           operation[3] <= 'C';
  }

  std::string evaluate(const Statement& statement, const Scope& scope) {
    const std::string text = scope.variables.substitute_in_condition(statement.operands);
    charge(text.size());
    OperandReader reader(text, sink_.context());
    std::string value;
    if (statement.operation == "SETC") {
      do value += reader.quoted();
      while (reader.accept('.'));
    } else {
      const Number number = reader.condition();
      value = std::to_string(statement.operation == "SETB" ? Number{number != 0} : number);
    }
    reader.expect_end();
    return value;
  }

  void branch(const Statement& statement, Block block, std::size_t& next, Scope& scope) {
    const std::size_t dot =
        statement.operation == "AGO" ? statement.operands.find('.') : statement.operands.rfind('.');
    if (dot == std::string::npos || (dot == 0) != (statement.operation == "AGO")) {
      throw Error("write AIF (condition).TARGET or AGO .TARGET");
    }
    if (dot != 0 && evaluate({.operands = statement.operands.substr(0, dot)}, scope) == "0") return;
    if (++scope.branches > most_branches) {
      throw LimitReached(fmt::format("AIF and AGO have branched {} times", most_branches));
    }
    const std::string target =
        upper_case(scope.variables.substitute(statement.operands.substr(dot)));
    for (std::size_t i = 0; i < block.size(); ++i) {
      charge(0);
      if (block[i].label.starts_with('.') && upper_case(block[i].label) == target) {
        next = i;
        return;
      }
      if (block[i].operation == "MACRO") i = find_macro_end(block, i);
    }
    // A macro that chooses its way by its operands must not go on with the wrong one.
    if (statement.operands.find('&', dot) != std::string::npos) scope.exited = true;
    throw Error(target + " is not defined");
  }

  /// `definition` runs from the statement after MACRO to MEND.
  void define(Block definition) {
    while (definition[0].operation.empty()) definition = definition.subspan(1);
    const Statement& prototype = definition[0];
    if (definition.size() == 1 || !is_name(prototype.operation)) {
      throw Error("MACRO must be followed by the macro's name and parameters");
    }
    Macro macro{.body = definition.subspan(1)};
    if (!prototype.label.empty()) macro.label = variable_name(prototype.label);
    std::set<std::string> names{macro.label};
    // With no parameters, what follows the name is a remark.
    if (prototype.operands.find('&') != std::string::npos) {
      for (const std::string& parameter : operands_of(prototype)) {
        const std::size_t equals = parameter.find('=');
        const std::string name = variable_name(parameter.substr(0, equals));
        if (!names.insert(name).second) throw Error(name + " is a parameter twice");
        if (equals == std::string::npos) {
          macro.positionals.push_back(name);
        } else {
          macro.keywords[name] = parameter.substr(equals + 1);
        }
      }
    }
    macro.uses_list = std::any_of(macro.body.begin(), macro.body.end(), [](const Statement& line) {
      return upper_case(line.operands).find("&SYSLIST") != std::string::npos;
    });
    macros_[prototype.operation] = std::make_shared<const Macro>(std::move(macro));
  }

  void generate(Statement& statement, Scope& scope) {
    if (statement.label.starts_with('.')) statement.label.clear();
    if (statement.label.empty() && statement.operation.empty()) {
      if (scope.call == nullptr || !statement.text.starts_with(".*")) sink_.list(statement);
      return;
    }
    if (statement.text.find('&') != std::string::npos) substitute(statement, scope.variables);
    if (const auto macro = macros_.find(statement.operation); macro != macros_.end()) {
      const std::shared_ptr<const Macro> kept = macro->second;  // Its body may define it anew
      call(*kept, statement);
    } else if (statement.operation == "COPY") {
      const Block copied = read_copy(statement);
      sink_.assemble(
          {statement.place, statement.text, statement.label, "", "", "", statement.macro});
      run(copied, scope);
    } else if (statement.operation == "MNOTE") {
      note(statement);
    } else {
      sink_.assemble(statement);
    }
  }

  void substitute(Statement& statement, const Variables& variables) {
    statement.label = variables.substitute(statement.label);
    statement.operation = upper_case(variables.substitute(statement.operation));
    statement.operands = variables.substitute(statement.operands);
    statement.text = fmt::format("{:8} {:5} {}{}", statement.label, statement.operation,
                                 statement.operands, statement.remarks);
    charge(statement.text.size());
  }

  void call(const Macro& macro, const Statement& statement) {
    Scope scope{Variables(globals_, sink_.context()), &statement};
    bind(macro, statement, scope.variables);
    scope.variables.set("&SYSNDX", fmt::format("{:04}", ++calls_));
    // A label that the macro does not place names the first byte that it generates.
    sink_.assemble({.place = statement.place,
                    .text = statement.text,
                    .label = macro.label.empty() ? statement.label : "",
                    .macro = statement.macro});
    run(macro.body, scope);
  }

  static void bind(const Macro& macro, const Statement& statement, Variables& variables) {
    if (!macro.label.empty()) variables.set(macro.label, statement.label);
    if (macro.positionals.empty() && macro.keywords.empty() && !macro.uses_list) return;
    if (statement.operands.size() > 1 && statement.operands.ends_with(',') &&
        !statement.remarks.empty()) {
      throw Error("a blank after a comma ends the operands");
    }
    for (const auto& [name, value] : macro.keywords) variables.set(name, value);
    std::vector<std::string> list;
    for (const std::string& operand : operands_of(statement)) {
      const std::size_t equals = operand.find('=');
      const std::string keyword = upper_case(operand.substr(0, equals));
      if (equals == std::string::npos || !is_name(keyword)) {
        list.push_back(operand);
      } else if (macro.keywords.contains('&' + keyword)) {
        variables.set('&' + keyword, operand.substr(equals + 1));
      } else {
        throw Error(fmt::format("{} has no keyword {}", statement.operation, keyword));
      }
    }
    if (list.size() > macro.positionals.size() && !macro.uses_list) {
      throw Error(fmt::format("{} is given {} positional operands but takes {}",
                              statement.operation, list.size(), macro.positionals.size()));
    }
    for (std::size_t i = 0; i < macro.positionals.size(); ++i) {
      variables.set(macro.positionals[i], i < list.size() ? list[i] : "");
    }
    variables.set_list(std::move(list));
  }

  void note(const Statement& statement) {
    OperandReader reader(statement.operands, sink_.context());
    Number severity = 0;
    if (reader.peek() != '\'') {
      if (!reader.accept('*')) severity = reader.number("severity", 0, UINT8_MAX);
      reader.expect(',');
    }
    // The message may hold substituted quotes, so it runs to the last one.
    reader.expect('\'');
    if (severity >= lowest_error_severity) {
      throw Error(std::string(reader.rest().substr(0, reader.rest().rfind('\''))));
    }
    sink_.list(statement);
  }

  Block read_copy(const Statement& statement) {
    namespace fs = std::filesystem;
    std::string name = statement.operands;
    if (name.starts_with('\'')) name = OperandReader(name, sink_.context()).quoted();
    if (name.empty()) throw Error("COPY needs the name of a file");
    std::vector<std::string> folders{fs::path(*statement.place.file).parent_path()};
    folders.insert(folders.end(), include_folders_.begin(), include_folders_.end());
    for (const std::string& folder : folders) {
      for (const std::string& spelling : {name, lower_case(name), upper_case(name)}) {
        for (const char* suffix : {".asm", ""}) {
          const std::string path = (fs::path(folder) / (spelling + suffix)).lexically_normal();
          if (std::error_code unreadable; !fs::is_regular_file(path, unreadable)) continue;
          if (!files_.contains(path)) files_[path] = read_statements(read_text_file(path), path);
          return files_[path];
        }
      }
    }
    throw Error(fmt::format("cannot find {} beside this file or in an include folder", name));
  }

  const std::vector<std::string>& include_folders_;
  StatementSink& sink_;
  std::map<std::string, std::vector<Statement>> files_;  ///< Kept, as macros refer into them
  std::map<std::string, std::shared_ptr<const Macro>> macros_;
  Variables::Table globals_;
  int calls_ = 0;
  int depth_ = 0;
  int steps_ = 0;
  std::size_t generated_text_ = 0;
  bool stopped_ = false;
};

}  // namespace

bool expand(std::span<const Statement> source, const std::vector<std::string>& include_folders,
            StatementSink& sink) {
  return Expander(include_folders, sink).run(source);
}

}  // namespace emu3745::toolchain
