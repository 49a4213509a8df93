// Installs the Ethernet lines, and an ELA wherever one has a line.
#include <fmt/format.h>

#include <algorithm>

#include "ccu/ccu3745.hpp"
#include "core/error.hpp"
#include "ethernet/ela.hpp"
#include "machine/cabinet.hpp"

namespace emu3745::machine {

void check_ethernet(const Description& description) {
  const auto& lines = description.ethernet.lines;
  for (const EthernetLineDescription& line : lines) {
    const auto refuse = [&line](const std::string& cause) {
      throw Error(fmt::format("Ethernet line {}: {}", line.number, cause));
    };
    const int index = line.number - ethernet::first_line;
    if (index < 0 || index >= ethernet::line_count) refuse("they are numbered 1056 to 1071");
    if (std::ranges::count(lines, line.number, &EthernetLineDescription::number) > 1) {
      refuse("it is given twice");
    }
    for (const LineDescription& other : description.lines) {
      if (adapter_of_line(other.number) != ethernet::ela_of_line(line.number)) continue;
      refuse(fmt::format("it needs the place of line adapter {}, which has line {}",
                         ethernet::ela_of_line(line.number), other.number));
    }
  }
}

void install_ethernet(Cabinet& cabinet, ccu::Ccu3745& ccu, const Description& description) {
  check_ethernet(description);
  std::map<int, ethernet::Ela*> elas;
  for (const EthernetLineDescription& wanted : description.ethernet.lines) {
    const int number = ethernet::ela_of_line(wanted.number);
    ethernet::Ela*& ela = elas[number];
    if (ela == nullptr) {
      ela = &cabinet.install<ethernet::Ela>(fmt::format("ELA {}", number), cabinet.scheduler,
                                            cabinet.tracer, ccu.bus(scanners::adapter_bus(number)),
                                            number);
      cabinet.ipl_resets.emplace_back([ela] { ela->reset(); });
    }
    // In IBM's range, and ending in the line's index.
    const Byte index = wanted.number - ethernet::first_line;
    const MacAddress usual = {0x08, 0x00, 0x5A, 0x37, 0x45, index};
    ethernet::Line& line = ela->install(
        wanted.number, {.burned_in = wanted.burned_in.value_or(usual), .paced = wanted.paced});
    cabinet.ethernet_lines[wanted.number] = &line;
    cabinet.lan_ports[{LanMedium::ethernet, wanted.number}] = &line.port();
  }
}

}  // namespace emu3745::machine
