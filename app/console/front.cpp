#include "app/console/front.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <iostream>
#include <sstream>

#include "app/console/line_editor.hpp"
#include "core/error.hpp"
#include "core/file.hpp"
#include "core/text.hpp"

namespace emu3745::app {
namespace {

bool is_quit(const std::string& line) {
  std::string word;
  std::istringstream(line) >> word;
  word = lower_case(word);
  return word == "exit" || (!word.empty() && std::string_view("quit").starts_with(word));
}

void print_now(std::FILE* stream, const std::string& text) {
  fmt::print(stream, "{}", text);
  std::fflush(stream);
}

/// False at `quit`. Throws Error, starting with `place`, if the command fails.
bool perform(const ConsoleFront& front, const std::string& line, const std::string& place) {
  if (is_quit(line)) return false;
  const Console::Reply reply = front.execute(line);
  if (reply.failed) throw Error(place + reply.text);
  print_now(stdout, reply.text);
  return true;
}

void perform_all(const ConsoleFront& front, std::istream& lines, const std::string& name) {
  std::string line;
  for (int number = 1; std::getline(lines, line); ++number) {
    if (!perform(front, line, fmt::format("{}:{}: ", name, number))) return;
  }
}

void converse(const ConsoleFront& front) {
  LineEditor editor(front);
  print_now(stdout, "'help' lists the commands, and Tab completes them.\n");
  for (std::optional<std::string> line; (line = editor.read()) && !is_quit(*line);) {
    const Console::Reply reply = front.execute(*line);
    print_now(reply.failed ? stderr : stdout, reply.failed ? reply.text + '\n' : reply.text);
  }
}

}  // namespace

void ConsoleFront::declare(Options& options) {
  options.add("-c,--command", commands, "COMMAND", "Give this command, and no prompt; may repeat");
  options.add("--script", script, "FILE", "Give the commands in a file, and no prompt");
}

int ConsoleFront::run() const {
  std::istringstream lines(script.empty() ? "" : read_text_file(script));
  for (const std::string& command : commands) {
    if (!perform(*this, command, "")) return 0;
  }
  if (!commands.empty() || !script.empty()) {
    perform_all(*this, lines, script);
  } else if (isatty(STDIN_FILENO) == 1) {
    converse(*this);
  } else {
    perform_all(*this, std::cin, "standard input");
  }
  return 0;
}

}  // namespace emu3745::app
