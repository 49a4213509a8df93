#include "moss/dump.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "app/command.hpp"
#include "app/numbers.hpp"
#include "app/storage_text.hpp"
#include "core/error.hpp"
#include "core/file.hpp"

namespace emu3745::app {
namespace {

using moss::DumpHeader;

constexpr std::size_t largest_dump = DumpHeader::size + (8 << 20);

void print_header(const DumpHeader& header, std::size_t present) {
  fmt::print("Dump after {}{}{}, {:.3f} s from power-on\n", name_of(header.cause),
             header.hardstop_cause.empty() ? "" : ": ", header.hardstop_cause,
             static_cast<double>(header.since_power_on / 1ms) / 1000);
  fmt::print("Level {}, IAR {:06X}, LAR {:06X}\n", header.level, header.iar, header.lar);
  fmt::print("{} of {} bytes of storage\n\nRegisters, by external address\n", present,
             header.storage_size);
  for (std::size_t first = 0; first < header.registers.size(); first += 8) {
    const auto row = std::span(header.registers).subspan(first, 8);
    if (std::ranges::none_of(row, [](const auto& value) { return value.has_value(); })) continue;
    fmt::print("{:02X} ", first);
    for (const auto& value : row)
      fmt::print(" {}", value ? fmt::format("{:06X}", *value) : "------");
    fmt::print("\n");
  }
}

class Dump final : public Command {
 public:
  void declare(Options& options) override {
    options.add("FILE", path_, "FILE", "A dump from the MOSS disk, or as a host read it")
        .required();
    options.add("--storage", ranges_, "HEX:LENGTH", "Show only this storage; LENGTH is decimal");
  }

  int run() override {
    const Bytes dump = read_file(path_, largest_dump);
    try {
      const DumpHeader header = DumpHeader::decode(dump);
      show(header, ByteView(dump).subspan(DumpHeader::size));
    } catch (const Error& error) {
      throw Error(fmt::format("{}: {}", path_, error.what()));
    }
    return 0;
  }

 private:
  void show(const DumpHeader& header, ByteView storage) const {
    std::vector<std::pair<std::size_t, std::size_t>> parts;
    for (const std::string& range : ranges_) {
      const std::size_t colon = range.find(':');
      if (colon == std::string::npos) throw Error(fmt::format("'{}' is not HEX:LENGTH", range));
      const std::size_t address = parse_hex(range.substr(0, colon), address_mask);
      const std::size_t length = parse_decimal(range.substr(colon + 1), 1, address_mask);
      if (address + length > storage.size()) {
        throw Error(fmt::format("{} is beyond the dump's {} bytes", range, storage.size()));
      }
      parts.emplace_back(address, length);
    }
    if (parts.empty()) parts.emplace_back(0, storage.size());
    print_header(header, storage.size());
    for (const auto& [address, length] : parts) {
      fmt::print("\n{}", format_storage(storage.subspan(address, length), address));
    }
  }

  std::string path_;
  std::vector<std::string> ranges_;
};

const CommandRegistration<Dump> dump_command("dump", "Show a storage dump");

}  // namespace
}  // namespace emu3745::app
