#include "app/command.hpp"

#include <CLI/CLI.hpp>
#include <csignal>
#include <cstring>
#include <iostream>
#include <map>

#include "app/numbers.hpp"
#include "core/error.hpp"

namespace emu3745::app {
namespace {

constexpr int failure_status = 1;
constexpr int usage_status = 2;

struct Registered {
  std::string summary;
  CommandFactory factory;
};

std::map<std::string, Registered>& commands() {
  static std::map<std::string, Registered> table;
  return table;
}

}  // namespace

Options::Option& Options::Option::required() {
  option_->required();
  return *this;
}

Options::Option& Options::Option::one_of(const std::vector<std::string>& values) {
  option_->transform(CLI::IsMember(values, CLI::ignore_case));
  return *this;
}

Options::Option& Options::Option::range(std::uint64_t lowest, std::uint64_t highest) {
  option_->each([lowest, highest](const std::string& text) {
    try {
      parse_decimal(text, lowest, highest);
    } catch (const Error& error) {
      throw CLI::ValidationError(error.what());
    }
  });
  return *this;
}

Options::Option Options::add(const std::string& names, std::string& value,
                             const std::string& value_name, const std::string& help) {
  return Option(app_.add_option(names, value, help)->type_name(value_name));
}

// CLI11's own conversion would take 010 for octal and let -1 wrap round.
Options::Option Options::add(const std::string& names, std::uint64_t& value,
                             const std::string& value_name, const std::string& help) {
  const auto store = [&value](const std::string& text) {
    value = parse_decimal(text, 0, UINT64_MAX);
  };
  Option option(app_.add_option_function<std::string>(names, store, help)->type_name(value_name));
  return option.range(0, UINT64_MAX);
}

Options::Option Options::add(const std::string& names, std::vector<std::string>& values,
                             const std::string& value_name, const std::string& help) {
  CLI::Option* option = app_.add_option(names, values, help)->type_name(value_name);
  // One value for each use, or the option would swallow a positional argument after it.
  if (names.starts_with('-')) option->allow_extra_args(false);
  return Option(option);
}

Options::Option Options::flag(const std::string& names, bool& value, const std::string& help) {
  return Option(app_.add_flag(names, value, help));
}

Options::Option Options::model(Model& model) {
  const auto store = [&model](const std::string& text) {
    model = text == "3705" ? Model::ibm3705 : Model::ibm3745;
  };
  Option option(app_.add_option_function<std::string>("--model", store, "The controller")
                    ->type_name("MODEL"));
  return option.one_of({"3745", "3705"});
}

void register_command(const std::string& name, const std::string& summary, CommandFactory factory) {
  commands()[name] = {summary, std::move(factory)};
}

int run_command_line(int argc, const char* const* argv) {
  CLI::App program("An emulator of the IBM 3745 and 3705 communication controllers", "emu3745");
  program.set_version_flag("--version", "emu3745 " EMU3745_VERSION);
  program.require_subcommand(0, 1);
  std::map<std::string, std::unique_ptr<Command>> made;
  for (const auto& [name, registered] : commands()) {
    Options options(*program.add_subcommand(name, registered.summary));
    (made[name] = registered.factory())->declare(options);
  }
  // A file that may not grow must fail the write, not end the process.
  std::signal(SIGXFSZ, SIG_IGN);
  try {
    program.parse(argc, argv);
    if (program.get_subcommands().empty()) {
      std::cerr << program.help();
      return usage_status;
    }
    const int status = made.at(program.get_subcommands().front()->get_name())->run();
    // A reader that has left wanted no more, but a full disk has cost the user some output.
    if (std::fflush(stdout) != 0 && errno != EPIPE) {
      throw Error(std::string("cannot write to standard output: ") + std::strerror(errno));
    }
    return status;
  } catch (const CLI::ParseError& error) {
    return program.exit(error) == 0 ? 0 : usage_status;
  } catch (const std::bad_alloc&) {
    std::cerr << "emu3745: there is not enough memory\n";
    return failure_status;
  } catch (const std::exception& error) {
    std::fflush(stdout);
    std::cerr << "emu3745: " << error.what() << '\n';
    return failure_status;
  }
}

}  // namespace emu3745::app
