// The 3745's scanners and HPTSSs. Each is there if one of its lines is.
#include <fmt/format.h>

#include "ccu/ccu3745.hpp"
#include "core/error.hpp"
#include "hptss/hptss.hpp"
#include "machine/cabinet.hpp"
#include "scanners/scanner.hpp"

namespace emu3745::machine {
namespace {

using scanners::LineAdapter;

bool is_hptss_line(int number) { return number >= first_hptss_line; }

std::map<int, const LineDescription*> checked_lines(const Description& description) {
  std::map<int, const LineDescription*> lines;
  std::map<int, int> first_lines;
  int scanner_lines = 0;
  for (const LineDescription& line : description.lines) {
    const int number = line.number;
    if (number < 0 || number > last_hptss_line)
      throw Error(fmt::format("a 3745 has no line {}", number));
    if (!lines.emplace(number, &line).second)
      throw Error(fmt::format("line {} is given twice", number));
    if (line.speed.bits_per_second == 0) throw Error(fmt::format("line {} has no speed", number));
    if (!is_hptss_line(number) && ++scanner_lines > most_scanner_lines) {
      throw Error(fmt::format("a 3745 has at most {} scanner lines", most_scanner_lines));
    }
    const int adapter = adapter_of_line(number);
    const int first = first_lines.emplace(adapter, number).first->second;
    if (is_hptss_line(first) != is_hptss_line(number)) {
      throw Error(fmt::format(
          "lines {0} and {1} cannot both be installed: scanner {2} and HPTSS {2} have one address",
          first, number, adapter));
    }
  }
  return lines;
}

LineAdapter& install_line_adapter(Cabinet& cabinet, ccu::Ccu3745& ccu, int line) {
  const int number = adapter_of_line(line);
  const bool hptss = is_hptss_line(line);
  auto& adapter = cabinet.install<LineAdapter>(
      fmt::format("{} {}", hptss ? "HPTSS" : "scanner", number), cabinet.scheduler, cabinet.tracer,
      ccu.bus(scanners::adapter_bus(number)), hptss ? hptss::hptss_rules : scanners::scanner_rules,
      number);
  cabinet.ipl_resets.emplace_back([&adapter] { adapter.reset(); });
  return adapter;
}

scanners::LineOptions options_of(const LineDescription& line) {
  const Halfword usual_buffer = is_hptss_line(line.number) ? 4096 : 256;
  return {line.speed, line.interface_buffer.value_or(usual_buffer), line.option1_modem};
}

void connect_autocall_units(const Description& description,
                            const std::map<int, scanners::ScannerLine*>& lines) {
  std::map<int, int> units;
  for (const LineDescription& unit : description.lines) {
    if (!unit.dials_for) continue;
    const int data_line = *unit.dials_for;
    if (!lines.contains(unit.number) || !lines.contains(data_line) || data_line == unit.number) {
      throw Error(fmt::format("line {} cannot dial for line {}: they must be two scanner lines",
                              unit.number, data_line));
    }
    if (!units.emplace(data_line, unit.number).second) {
      throw Error(fmt::format("lines {} and {} both dial for line {}", units[data_line],
                              unit.number, data_line));
    }
    lines.at(unit.number)->dial_for(*lines.at(data_line));
  }
}

}  // namespace

void install_line_adapters(Cabinet& cabinet, ccu::Ccu3745& ccu, const Description& description) {
  std::map<int, LineAdapter*> adapters;
  std::map<int, scanners::ScannerLine*> scanner_lines;
  std::map<LineAdapter*, hptss::HptssLine*> first_hptss_lines;
  for (const auto& [number, line] : checked_lines(description)) {
    LineAdapter*& adapter = adapters[adapter_of_line(number)];
    if (adapter == nullptr) adapter = &install_line_adapter(cabinet, ccu, number);
    const std::string name = fmt::format("line {}", number);
    const Byte place = number % adapter->rules().lines;
    if (is_hptss_line(number)) {
      auto& made = cabinet.install<hptss::HptssLine>(name, *adapter, place, options_of(*line),
                                                     hptss::Cable{line->x21, line->local_attach});
      const auto [first, is_first] = first_hptss_lines.emplace(adapter, &made);
      if (!is_first) hptss::HptssLine::pair(*first->second, made);
      cabinet.line_ports[number] = &made.port();
    } else {
      auto& made = cabinet.install<scanners::ScannerLine>(name, *adapter, place, options_of(*line));
      scanner_lines[number] = &made;
      cabinet.line_ports[number] = &made.port();
    }
  }
  connect_autocall_units(description, scanner_lines);
}

}  // namespace emu3745::machine
