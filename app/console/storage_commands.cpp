// Displaying and altering storage, registers and keys.
#include <fmt/format.h>

#include <algorithm>

#include "app/console/console.hpp"
#include "app/console/displays.hpp"
#include "app/numbers.hpp"
#include "app/storage_text.hpp"
#include "app/trace/words.hpp"
#include "core/error.hpp"
#include "core/text.hpp"

namespace emu3745::app {
namespace {

constexpr std::size_t longest_display = 16384;

void require_storage(const Storage& storage, Address address, std::size_t length) {
  if (storage.contains(address, length)) return;
  throw Error(fmt::format("storage ends at {:06X}", storage.size() - 1));
}

std::string display(Console& console, Arguments& arguments) {
  const Storage& storage = console.machine.storage();
  const Address address = arguments.address();
  const std::size_t length = arguments.count(64, longest_display);
  arguments.end();
  require_storage(storage, address, 1);
  return format_storage(
      storage.bytes().subspan(address, std::min<std::size_t>(length, storage.size() - address)),
      address);
}

std::string alter(Console& console, Arguments& arguments) {
  Storage& storage = console.machine.storage();
  const Address address = arguments.address();
  std::string digits = arguments.word("the data");
  for (const std::string& more : arguments.rest()) digits += more;
  const Bytes bytes = from_hex(digits);
  require_storage(storage, address, bytes.size());
  console.operate([&] { std::ranges::copy(bytes, storage.bytes().begin() + address); });
  return format_storage(bytes, address);
}

std::string registers(Console& console, Arguments& arguments) {
  const bool external = arguments.take("external");
  arguments.end();
  const ccu::Ccu& ccu = console.machine.ccu();
  if (external) return external_registers_text(ccu);
  return fmt::format("{}LAR {}\n", registers_text(ccu, ccu::all_levels),
                     place_text(console.labels, ccu.lar()));
}

std::string set_register(Console& console, Arguments& arguments) {
  ccu::Ccu& ccu = console.machine.ccu();
  const ccu::Level level = arguments.take("level")
                               ? arguments.decimal("the level", 1, ccu::background_level)
                               : ccu.level();
  const std::string name = lower_case(arguments.word("the register"));
  std::function<void()> change;
  if (name == "c" || name == "z") {
    ccu::Latches latches = ccu.latches(level);
    (name == "c" ? latches.c : latches.z) = arguments.decimal("the value", 0, 1) != 0;
    change = [&ccu, level, latches] { ccu.set_latches(level, latches); };
  } else if (name == "key") {
    const Byte key = arguments.decimal("the key", 0, Storage::key_count - 1);
    change = [&ccu, level, key] { ccu.set_user_key(level, key); };
  } else {
    const Byte group = ccu.architecture().register_group[level];
    const bool is_3745 = ccu.architecture().model == Model::ibm3745;
    Byte address = group;
    if (name.starts_with('r')) {
      address += parse_decimal(name.substr(1), 0, 7);
    } else if (name != "iar") {
      address = parse_hex(name, ccu::Ccu::external_registers - 1);
      const bool fixed_address = is_3745 && address >= ccu::Ccu::start_address_level1 &&
                                 address <= ccu::Ccu::fullword_base;
      if (address >= ccu.general_register_count() && !fixed_address) {
        throw Error(fmt::format("register X'{:02X}' can be set only by the program", address));
      }
    }
    const Fullword value = arguments.address();
    if (value > ccu.architecture().register_mask) throw Error("the value does not fit a register");
    change = [&ccu, address, value] { ccu.set_local_store(address, value); };
  }
  arguments.end();
  console.operate(change);
  return registers_text(ccu, ccu::level_bit(level));
}

std::string key_text(const Storage::Block& block) {
  return fmt::format("key {}{}{}", block.key, block.read_only ? ", read-only" : "",
                     block.absent ? ", address exception" : "");
}

std::string keys(Console& console, Arguments& arguments) {
  Storage& storage = console.machine.storage();
  if (!arguments.empty()) {
    const Address address = arguments.address();
    require_storage(storage, address, 1);
    Storage::Block block{
        .key = static_cast<Byte>(arguments.decimal("the key", 0, Storage::key_count - 1))};
    block.read_only = arguments.take("readonly");
    arguments.end();
    const bool is_3745 = console.machine.description().model == Model::ibm3745;
    if (block.read_only && !is_3745) throw Error("a 3705 has no read-only key");
    const Address size = Storage::block_size * (is_3745 ? 2 : 1);
    console.operate([&] {
      for (Address at = 0; at < size; at += Storage::block_size) {
        block.absent = storage.block(address).absent;
        storage.set_block(address / size * size + at, block);
      }
    });
  }
  std::string text = fmt::format("Protection is {}\n", storage.protection_enabled() ? "on" : "off");
  for (Address first = 0, next = 0; first < storage.size(); first = next) {
    const std::string state = key_text(storage.block(first));
    while (next < storage.size() && key_text(storage.block(next)) == state) {
      next += Storage::block_size;
    }
    text += fmt::format("{:06X}-{:06X}  {}\n", first, next - 1, state);
  }
  return text;
}

std::string disassemble(Console& console, Arguments& arguments) {
  const Address address = arguments.empty() ? console.machine.ccu().iar() : arguments.address();
  const std::size_t count = arguments.count(12, 1000);
  arguments.end();
  require_storage(console.machine.storage(), address, 1);
  return disassembly_text(console.machine, console.labels, address, count);
}

std::string symbols(Console& console, Arguments& arguments) {
  const bool none = arguments.take("none");
  if (none || !arguments.empty()) {
    const std::string source = none ? "" : arguments.word("the source");
    arguments.end();
    const trace::Names names =
        none ? trace::Names() : trace::read_names(source, arguments.folder());
    console.symbols = names.values;
    console.labels = names.labels;
  }
  return trace::counted(console.symbols.size(), "symbol") + '\n';
}

}  // namespace

std::span<const ConsoleCommand> storage_commands() {
  static const auto commands = std::to_array<ConsoleCommand>({
      {"display", "ADDRESS [LENGTH]", "Show storage in hex and EBCDIC", display},
      {"alter", "ADDRESS HEX...", "Change storage, whatever its keys", alter},
      {"registers", "[external]", "Every level's registers, or the external ones", registers},
      {"set", "[level N] iar|R1-R7|HEX ADDRESS\n[level N] c|z 0|1\n[level N] key 0-7",
       "Change a register, a latch or a level's user key\n"
       "HEX is an external address: a general register, or X'40' to X'46'",
       set_register},
      {"keys", "\nADDRESS 0-7 [readonly]", "Show the storage keys, or set those of one block",
       keys},
      {"disassemble", "[ADDRESS [COUNT]]", "Show instructions, from the IAR by default",
       disassemble},
      {"symbols", "FILE\nPROGRAM\nVOLUME:DATA.SET(MEMBER)\nnone",
       "Take symbols from the assembler's file, a bundled program or a load module", symbols},
  });
  return commands;
}

}  // namespace emu3745::app
