#include "tests/fuzz/target.hpp"

#include <fmt/format.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <map>

#include "core/error.hpp"
#include "core/file.hpp"
#include "links/peer/protocol_error.hpp"

namespace emu3745::fuzz {
namespace {

struct Functions {
  void (*run)(ByteView) = nullptr;
  Seeds (*seeds)() = nullptr;
};

std::map<std::string, Functions>& targets() {
  static std::map<std::string, Functions> all;
  return all;
}

Functions chosen;

/// Adds a folder of the seeds to the arguments, after any corpus.
void begin(int& argc, char**& argv) {
  constexpr std::string_view option = "--target=";
  static std::vector<char*> arguments(argv, argv + argc);
  const std::string name =
      argc > 1 && std::string_view(argv[1]).starts_with(option) ? argv[1] + option.size() : "";
  if (!targets().contains(name)) {
    for (const auto& target : targets()) fmt::print("{}\n", target.first);
    std::exit(name.empty() ? 0 : 2);
  }
  chosen = targets()[name];
  const bool replays = std::any_of(argv + 1, argv + argc, [](const char* argument) {
    return std::filesystem::is_regular_file(argument);
  });
  if (replays) return;

  static std::string folder = fmt::format("{}-seeds/{}", argv[0], name);
  std::filesystem::remove_all(folder);
  std::filesystem::create_directories(folder);
  int number = 0;
  for (const Bytes& input : chosen.seeds()) {
    chosen.run(input);
    write_file(fmt::format("{}/{}", folder, ++number), input);
  }
  arguments.insert(arguments.end(), {folder.data(), nullptr});
  argv = arguments.data();
  ++argc;
}

}  // namespace

Target::Target(const char* name, int /*quick_runs*/, void (*run)(ByteView), Seeds (*seeds)()) {
  targets()[name] = {run, seeds};
}

std::vector<ByteView> pieces(ByteView input) {
  constexpr std::size_t most = 200;
  std::vector<ByteView> all;
  while (!input.empty() && all.size() < most) {
    const std::size_t length = std::min(as_text(input).find(separator), input.size());
    all.push_back(input.first(length));
    input = input.subspan(std::min(length + separator.size(), input.size()));
  }
  return all;
}

Bytes seed(std::string_view hex) {
  std::string digits;
  for (const char digit : hex)
    digits += digit == '|' ? to_hex(as_bytes(separator)) : std::string(1, digit);
  return from_hex(digits);
}

Fullword Reader::take(std::size_t count) {
  Fullword value = 0;
  for (; count != 0; --count) {
    value = value << 8 | (rest.empty() ? 0 : rest.front());
    if (!rest.empty()) rest = rest.subspan(1);
  }
  return value;
}

std::string as_file(ByteView contents) {
  static const int file = memfd_create("input", 0);
  if (ftruncate(file, 0) != 0 || pwrite(file, contents.data(), contents.size(), 0) < 0)
    std::abort();
  return fmt::format("/proc/self/fd/{}", file);
}

}  // namespace emu3745::fuzz

extern "C" int LLVMFuzzerInitialize(int* argc, char*** argv) {
  emu3745::fuzz::begin(*argc, *argv);
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    emu3745::fuzz::chosen.run({data, size});
  } catch (const emu3745::Error&) {
    // Refused, as it should be.
  } catch (const emu3745::links::ProtocolError&) {
    // The peer would lose its connection.
  }
  return 0;
}
