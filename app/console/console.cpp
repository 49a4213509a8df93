#include "app/console/console.hpp"

#include <fmt/format.h>

#include <csignal>
#include <set>
#include <utility>

#include "app/console/displays.hpp"
#include "app/console/parts.hpp"
#include "app/controller.hpp"
#include "app/replay/player.hpp"
#include "app/trace/words.hpp"
#include "core/error.hpp"
#include "core/text.hpp"

namespace emu3745::app {
namespace {

constexpr std::size_t most_candidates = 500;
// A program that takes the interval timer runs ten times in this.
constexpr Duration longest_step = 1s;

volatile std::sig_atomic_t interrupted = 0;

std::string help(Console& console, Arguments& arguments);

std::vector<ConsoleCommand> all_commands() {
  std::vector<ConsoleCommand> all;
  for (const auto group :
       {operator_commands(), lan_commands(), storage_commands(), debugger_commands()}) {
    all.insert(all.end(), group.begin(), group.end());
  }
  all.push_back({"help", "[COMMAND]", "List the commands, or give the forms of one", help});
  all.push_back({"quit", "", "Leave the console; the controller stays as it is",
                 [](Console&, Arguments&) { return std::string(); }});
  return all;
}

ConsoleCommand find_command(const std::string& typed) {
  const std::string name = lower_case(typed);
  std::vector<ConsoleCommand> matches;
  for (const ConsoleCommand& command : all_commands()) {
    if (command.name == name) return command;
    if (command.name.starts_with(name)) matches.push_back(command);
  }
  if (matches.size() == 1) return matches.front();
  if (matches.empty()) throw Error(fmt::format("there is no command '{}'; try 'help'", typed));
  std::string names;
  for (const ConsoleCommand& match : matches) trace::extend(names, match.name);
  throw Error(fmt::format("'{}' could be {}", typed, names));
}

std::string forms_text(const ConsoleCommand& command) {
  std::string text;
  for (std::size_t start = 0; start <= command.forms.size();) {
    const std::size_t end = std::min(command.forms.find('\n', start), command.forms.size());
    std::string form(command.name);
    trace::extend(form, command.forms.substr(start, end - start), " ");
    text += fmt::format("  {}\n", form);
    start = end + 1;
  }
  return text;
}

std::string help(Console& /*console*/, Arguments& arguments) {
  if (!arguments.empty()) {
    const ConsoleCommand command = find_command(arguments.word("the command"));
    return fmt::format("{}\n{}", command.help, forms_text(command));
  }
  std::string text;
  for (const ConsoleCommand& command : all_commands()) {
    text +=
        fmt::format("{:13} {}\n", command.name, command.help.substr(0, command.help.find('\n')));
  }
  return text + "Addresses and data are hex; counts are decimal. A command may be shortened.\n";
}

std::vector<std::string> keywords_in(std::string_view forms) {
  constexpr std::string_view letters = "abcdefghijklmnopqrstuvwxyz";
  std::vector<std::string> words;
  for (std::size_t at = 0; (at = forms.find_first_of(letters, at)) != std::string_view::npos;) {
    words.emplace_back(forms.substr(at, forms.find_first_not_of(letters, at) - at));
    at += words.back().size();
  }
  return words;
}

}  // namespace

Console::Console(machine::Machine& target, TraceOutputs& trace_outputs)
    : machine(target),
      outputs(trace_outputs),
      activity(target),
      debugger(target),
      labels(trace_outputs.symbols()) {
  for (const auto& [address, name] : labels) symbols[name] = address;
  debugger.on_hardstop = [this] { tell(hardstop_text(machine, labels)); };
  debugger.on_stop = [this] {
    if (controller_ != nullptr) controller_->set_paused(true);
    tell(stop_text());
  };
}

Console::Console(Controller& controller, TraceOutputs& trace_outputs)
    : Console(controller.machine(), trace_outputs) {
  controller_ = &controller;
}

Console::Console(Player& player, TraceOutputs& trace_outputs)
    : Console(player.machine(), trace_outputs) {
  player_ = &player;
}

Console::~Console() {
  if (controller_ != nullptr) controller_->set_paused(false);
}

Console::Reply Console::execute(std::string_view line, const std::string& folder) {
  std::optional<ConsoleCommand> command;
  try {
    Arguments arguments(line, folder, symbols);
    if (arguments.empty()) return {};
    command = find_command(arguments.word("the command"));
    std::string text = command->run(*this, arguments);
    if (text.size() > longest_reply) {
      text = text.substr(0, text.rfind('\n', longest_reply) + 1) + "(the rest is left out)\n";
    }
    return {.text = text, .waits = command->name == "wait" && text.empty()};
  } catch (const Error& error) {
    events_.reset();
    const std::string cause = trace::printable(error.what()).substr(0, longest_reply / 2);
    return {command ? fmt::format("{}: {}", command->name, cause) : cause, true};
  }
}

std::vector<std::string> Console::complete(std::string_view line) const {
  line.remove_prefix(std::min(line.find_first_not_of(' '), line.size()));
  const std::string first = lower_case(line.substr(0, line.find(' ')));
  const std::string typed = lower_case(line.substr(line.rfind(' ') + 1));
  std::set<std::string> found;
  const auto offer = [&](std::string_view word) {
    if (found.size() < most_candidates && lower_case(word).starts_with(typed)) found.emplace(word);
  };
  const bool names_command = first.size() == line.size() || first == "help";
  for (const ConsoleCommand& command : all_commands()) {
    if (names_command) offer(command.name);
    if (names_command || !command.name.starts_with(first)) continue;
    for (const std::string& keyword : keywords_in(command.forms)) offer(keyword);
    if (command.forms.find("PART") != std::string_view::npos) {
      for (const std::string& part : part_names(machine)) offer(part);
    }
    if (command.forms.find("ADDRESS") != std::string_view::npos && !typed.empty()) {
      for (const auto& symbol : symbols) offer(symbol.first);
    }
  }
  return {found.begin(), found.end()};
}

Controller& Console::controller() const {
  if (controller_ == nullptr) throw Error("a replay cannot be changed");
  return *controller_;
}

void Console::operate(const std::function<void()>& change) const { controller().operate(change); }

void Console::tell(const std::string& event) {
  if (!events_) return on_event(event);
  *events_ += event;
}

std::string Console::stop_text() {
  const ccu::Ccu& ccu = machine.ccu();
  const std::string heading =
      fmt::format("Stopped at {} s ({})", trace::time_text(machine.now()), debugger.reason());
  if (ccu.activity() != ccu::Ccu::Activity::running) {
    return fmt::format("{}; CCU: {}\n", heading, activity_name(ccu));
  }
  return fmt::format("{} in level {} at {}\n{}{}", heading, ccu.level(),
                     place_text(labels, ccu.iar()),
                     registers_text(ccu, ccu::level_bit(ccu.level())),
                     disassembly_text(machine, labels, ccu.iar(), 1));
}

std::string Console::stop() {
  events_ = "";
  if (!debugger.stopped()) debugger.stop("operator");
  events_.reset();
  return stop_text();
}

std::string Console::start() {
  if (is_replay()) return run_here({});
  if (!debugger.stopped()) return "It is not stopped.\n";
  // Inputs that came during the stop have the time of an instruction that was already chosen.
  operate([] {});
  debugger.release();
  controller_->set_paused(false);
  return "";
}

std::string Console::step(std::uint64_t instructions) {
  if (!is_replay()) operate([] {});
  return run_here(instructions);
}

std::string Console::run_here(std::optional<std::uint64_t> instructions) {
  events_ = "";
  debugger.release(instructions);
  if (is_replay()) {
    interrupted = 0;
    const auto previous = std::signal(SIGINT, [](int /*signal*/) { interrupted = 1; });
    std::string reason;
    try {
      const bool ended = player_->play([this] { return debugger.stopped() || interrupted != 0; });
      reason = ended ? "the end of the recording" : "operator";
    } catch (const Error& error) {
      reason = trace::printable(error.what());
    }
    std::signal(SIGINT, previous);
    if (!debugger.stopped()) debugger.stop(reason);
  } else if (!machine.run_until([this] { return debugger.stopped(); }, longest_step)) {
    debugger.stop("a second has passed");
  }
  outputs.flush_text();
  return *std::exchange(events_, std::nullopt);
}

}  // namespace emu3745::app
