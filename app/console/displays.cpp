#include "app/console/displays.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "app/trace/words.hpp"
#include "ccu/ccu3745.hpp"
#include "ccu/ibm3705/ccu3705.hpp"
#include "toolchain/disassembler.hpp"

namespace emu3745::app {

std::string place_text(const trace::Symbols& symbols, Address address) {
  std::string text = fmt::format("{:06X}", address);
  trace::extend(text, trace::symbol_at(symbols, address), " ");
  return text;
}

std::string_view activity_name(const ccu::Ccu& ccu) {
  constexpr std::array<std::string_view, 4> names = {"running", "wait", "stopped", "hardstop"};
  return names[static_cast<std::size_t>(ccu.activity())];
}

std::array<Fullword, 2> display_registers(const ccu::Ccu& ccu) {
  if (const auto* ccu3705 = dynamic_cast<const ccu::Ccu3705*>(&ccu)) {
    return {ccu3705->panel.display1, ccu3705->panel.display2};
  }
  const auto& registers = dynamic_cast<const ccu::Ccu3745&>(ccu).operator_registers;
  return {registers.display1, registers.display2};
}

std::string registers_text(const ccu::Ccu& ccu, ccu::Levels levels) {
  std::string text = "level  IAR    R1     R2     R3     R4     R5     R6     R7     C Z key\n";
  for (ccu::Level level = 1; level <= ccu::background_level; ++level) {
    if ((levels & ccu::level_bit(level)) == 0) continue;
    text += fmt::format("{} {}   ", level == ccu.level() ? '>' : ' ', level);
    for (Byte number = 0; number < 8; ++number) {
      text += fmt::format(" {:06X}",
                          ccu.local_store(ccu.architecture().register_group[level] + number));
    }
    text += fmt::format(" {:d} {:d} {}{}{}\n", ccu.latches(level).c, ccu.latches(level).z,
                        ccu.user_key(level),
                        (ccu.entered() & ccu::level_bit(level)) != 0 ? " entered" : "",
                        (ccu.masked() & ccu::level_bit(level)) != 0 ? " masked" : "");
  }
  return text;
}

std::string external_registers_text(const ccu::Ccu& ccu) {
  constexpr Byte first_of_3705 = 0x70;
  const auto* ccu3705 = dynamic_cast<const ccu::Ccu3705*>(&ccu);
  std::string text;
  for (std::size_t address = ccu3705 != nullptr ? first_of_3705 : ccu.general_register_count();
       address < ccu::Ccu::external_registers; ++address) {
    const std::optional<Fullword> value =
        ccu3705 != nullptr ? ccu3705->peek(address)
                           : dynamic_cast<const ccu::Ccu3745&>(ccu).peek(address);
    if (address % 8 == 0) text += fmt::format("X'{:02X}' ", address);
    text += value ? fmt::format(" {:06X}", *value) : " ------";
    if (address % 8 == 7) text += '\n';
  }
  return text;
}

std::string disassembly_text(machine::Machine& machine, const trace::Symbols& symbols,
                             Address address, std::size_t count) {
  const ByteView storage = machine.storage().bytes();
  const Model model = machine.description().model;
  std::string text;
  for (; count != 0 && address < storage.size(); --count) {
    const ByteView bytes = storage.subspan(address);
    const toolchain::Disassembled statement = toolchain::disassemble(model, address, bytes);
    const auto label = symbols.find(address);
    std::string line =
        fmt::format("{} {:06X}  {:8}  {:8} {}", address == machine.ccu().iar() ? '>' : ' ', address,
                    to_hex(bytes.first(statement.length)),
                    label == symbols.end() ? "" : label->second, statement.text);
    if (const std::string name =
            statement.target ? trace::symbol_at(symbols, *statement.target) : "";
        !name.empty()) {
      line = fmt::format("{:56} {}", line, name);
    }
    text += line + '\n';
    address += statement.length;
  }
  return text;
}

std::string branches_text(const std::vector<ccu::Branch>& branches, const trace::Symbols& symbols,
                          std::size_t most) {
  std::string text;
  for (auto branch = branches.rbegin(); branch != branches.rend() && most != 0; --most) {
    const auto other = std::find_if(branch, branches.rend(),
                                    [&](const ccu::Branch& next) { return next != *branch; });
    text.insert(0,
                fmt::format("  level {} {:24} to level {} {}{}\n", branch->from_level,
                            place_text(symbols, branch->from), branch->to_level,
                            place_text(symbols, branch->to),
                            other - branch > 1 ? fmt::format(", {} times", other - branch) : ""));
    branch = other;
  }
  return text.empty() ? "  none\n" : text;
}

std::string hardstop_text(machine::Machine& machine, const trace::Symbols& symbols) {
  constexpr std::size_t rows = 16;
  const ccu::Ccu& ccu = machine.ccu();
  return fmt::format(
      "Hardstop in level {}: {}\nLAR {}\n{}{}Last branches, the newest last:\n{}", ccu.level(),
      trace::printable(ccu.hardstop_cause()), place_text(symbols, ccu.lar()),
      disassembly_text(machine, symbols, ccu.lar(), 1), registers_text(ccu, ccu::all_levels),
      branches_text(ccu.last_branches(SIZE_MAX), symbols, rows));
}

}  // namespace emu3745::app
