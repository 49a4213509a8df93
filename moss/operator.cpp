// What the operator does at the MOSS console.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "core/error.hpp"
#include "core/text.hpp"
#include "moss/layout.hpp"
#include "moss/moss.hpp"

namespace emu3745::moss {
namespace {

// Input X'72', from byte 0, bit 0
constexpr std::array<std::string_view, 16> function_bits{
    "8", "9", "A", "STORAGE", "REGISTER", "B", "C", "D", "E", "1", "2", "3", "4", "5", "6", "7"};

struct LineAdapterCommand {
  Byte code;
  std::string_view name;
  bool resets = false;  ///< The others look into the microcode
};
constexpr std::array<LineAdapterCommand, 16> line_adapter_commands{{
    {0x02, "Dump Registers"},
    {0x06, "Address Compare Reset"},
    {0x08, "Snapshot Trace Stop"},
    {0x0B, "Line Adapter Stop"},
    {0x0C, "Line Adapter Go"},
    {0x0E, "Checkpoint Trace On"},
    {0x0F, "Checkpoint Trace Off"},
    {0x41, "IML", true},
    {0x42, "Dump Control Store"},
    {0x43, "Display Immediate"},
    {0x44, "Alter Immediate"},
    {0x63, "Display Delayed"},
    {0x64, "Alter Delayed"},
    {0x85, "Address Compare Set"},
    {0x87, "Snapshot Trace Start"},
    {0xC9, "Initialization", true},
}};

}  // namespace

std::string_view name_of(Moss::Stage stage) {
  constexpr std::array<std::string_view, 5> names{"off", "initializing", "awaiting a load",
                                                  "starting", "running"};
  return names[static_cast<std::size_t>(stage)];
}

void Moss::ipl_from_disk() {
  if (!has_program()) throw Error("the MOSS has no disk");
  ipl();
  state_.from_disk = true;
}

std::string Moss::dump() { return save_dump(dump_header(IplCause::operator_request).encode()); }

const std::vector<std::string>& Moss::function_names() {
  static const std::vector<std::string> names{"storage", "register", "1", "2", "3",   "4",
                                              "5",       "6",        "7", "8", "9",   "A",
                                              "B",       "C",        "D", "E", "none"};
  return names;
}

void Moss::select_function(std::string_view name) {
  const std::string wanted = upper_case(name);
  const auto* found = std::ranges::find(function_bits, wanted);
  if (found == function_bits.end() && wanted != "NONE") {
    throw Error(fmt::format("the functions are {}", fmt::join(function_names(), ", ")));
  }
  hardware_.ccu.operator_registers.function_select =
      found == function_bits.end() ? 0 : byte0_bit(found - function_bits.begin());
}

void Moss::enter_data(Fullword data) {
  if (data > address_mask) throw Error("the data entry register has three bytes");
  hardware_.ccu.operator_registers.data_entry = data;
}

void Moss::interrupt() { hardware_.ccu.raise(ccu::Ccu3745::MossRequest::operator_level3); }

void Moss::enable_interface(int number, int side, bool on) {
  channel_adapter::Adapter* subject = adapter(number);
  if (subject == nullptr || static_cast<std::size_t>(side) >= subject->interface_count()) {
    throw Error(
        fmt::format("there is no channel adapter {} with an interface {:c}", number, 'A' + side));
  }
  subject->set_moss_enable(side, on);
}

void Moss::command_line_adapters(Byte command) {
  const auto* known = std::ranges::find(line_adapter_commands, command, &LineAdapterCommand::code);
  if (known == line_adapter_commands.end()) {
    throw Error(fmt::format("there is no line adapter command {:02X}", command));
  }
  if (!known->resets) {
    throw Error(fmt::format("{} is refused: the line adapters run no microcode", known->name));
  }
  hardware_.reset_line_adapters();
  send({.command = layout::miiml});
}

std::array<Fullword, 2> Moss::display_registers() const {
  return {hardware_.ccu.operator_registers.display1, hardware_.ccu.operator_registers.display2};
}

std::vector<Moss::InterfaceState> Moss::interfaces() const {
  std::vector<InterfaceState> all;
  for (const channel_adapter::Adapter* each : hardware_.adapters) {
    for (std::size_t side = 0; side < each->interface_count(); ++side) {
      all.push_back({each->options().number, static_cast<int>(side), each->nsc_address(side),
                     each->moss_enable(side), each->enabled(side)});
    }
  }
  return all;
}

}  // namespace emu3745::moss
