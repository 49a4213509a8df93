// Debian's pr3287 and telnet, as clients of a port on the loopback interface.
#pragma once

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <fstream>

#include "tests/support/paths.hpp"
#include "tests/support/process.hpp"
#include "tests/support/test.hpp"

namespace emu3745::test {

class Pr3287 {
  TempDir folder_;

 public:
  /// It asks for an LU, or for the printer of a display, or with neither for any.
  explicit Pr3287(std::uint16_t port, const std::string& lu = "", const std::string& display = "")
      : process(command(port, lu, display), {.directory = folder_.path()}) {}

  /// Those that have ended.
  std::vector<std::string> jobs() const {
    std::vector<std::string> ended;
    std::ifstream file(folder_.path("jobs"));
    for (std::string job; std::getline(file, job, '\0') && !file.eof();) ended.push_back(job);
    return ended;
  }

  Process process;

 private:
  static std::vector<std::string> command(std::uint16_t port, const std::string& lu,
                                          const std::string& display) {
    std::vector<std::string> words{"pr3287", "-command", "(cat; head -c 1 /dev/zero) >> jobs"};
    if (!display.empty()) words.insert(words.end(), {"-assoc", display});
    words.push_back(fmt::format("{}127.0.0.1:{}", lu.empty() ? "" : lu + "@", port));
    return words;
  }
};

class Telnet {
 public:
  explicit Telnet(std::uint16_t port) {
    const std::string keys = folder_.path("keys");
    REQUIRE(mkfifo(keys.c_str(), S_IRUSR | S_IWUSR) == 0);
    keyboard_ = open(keys.c_str(), O_RDWR | O_CLOEXEC);
    process_.emplace(std::vector<std::string>{
        "sh", "-c", fmt::format("exec telnet 127.0.0.1 {} < \"$0\"", port), keys});
  }
  ~Telnet() { close(keyboard_); }
  Telnet(const Telnet&) = delete;
  Telnet& operator=(const Telnet&) = delete;

  void type(const std::string& keys) const {
    REQUIRE(write(keyboard_, keys.data(), keys.size()) == std::ssize(keys));
  }
  bool printed(const std::string& text) const {
    return process_ && process_->output().find(text) != std::string::npos;
  }
  void kill() { process_.reset(); }

 private:
  TempDir folder_;
  int keyboard_ = -1;
  std::optional<Process> process_;
};

}  // namespace emu3745::test
