// Stopping and stepping, breakpoints, the address compare and the branch trace.
#include <fmt/format.h>

#include "app/console/console.hpp"
#include "app/console/displays.hpp"
#include "app/numbers.hpp"
#include "app/trace/words.hpp"
#include "ccu/ccu3745.hpp"
#include "core/error.hpp"
#include "core/overloaded.hpp"

namespace emu3745::app {
namespace {

constexpr std::uint64_t most_steps = 1'000'000;

ccu::Ccu3745& ccu3745_of(Console& console) {
  auto* ccu = dynamic_cast<ccu::Ccu3745*>(&console.machine.ccu());
  if (ccu == nullptr) throw Error("only the 3745 model has this");
  return *ccu;
}

std::string levels_text(ccu::Levels levels) {
  std::string list;
  for (ccu::Level level = 1; level <= ccu::background_level; ++level) {
    if ((levels & ccu::level_bit(level)) != 0) trace::extend(list, std::to_string(level), ",");
  }
  return levels == ccu::all_levels ? "" : " in level " + list;
}

std::string compare_text(const Console& console, const ccu::AddressCompare& compare) {
  std::string uses;
  trace::extend(uses, compare.fetch ? "fetch" : "", " or ");
  trace::extend(uses, compare.load ? "load" : "", " or ");
  trace::extend(uses, compare.store ? "store" : "", " or ");
  return fmt::format("after a {} at {}{}", uses, place_text(console.labels, compare.address),
                     levels_text(compare.levels));
}

std::string point_text(const Console& console, int number) {
  const std::string where = std::visit(
      Overloaded{[&](const Debugger::Breakpoint& point) {
                   return "before " + place_text(console.labels, point.address) +
                          levels_text(point.levels);
                 },
                 [&](const ccu::AddressCompare& compare) { return compare_text(console, compare); },
                 [](Time time) { return fmt::format("at {} s", trace::time_text(time)); },
                 [](Debugger::AtHardstop /*point*/) { return std::string("at a hardstop"); }},
      console.debugger.points().at(number));
  return fmt::format("{}: stop {}\n", number, where);
}

std::string points_text(Console& console) {
  std::string text;
  for (const auto& point : console.debugger.points()) text += point_text(console, point.first);
  const auto* ccu = dynamic_cast<ccu::Ccu3745*>(&console.machine.ccu());
  if (ccu != nullptr && ccu->address_compare()) {
    text += fmt::format("Level 1 interrupt {}\n", compare_text(console, *ccu->address_compare()));
  }
  return text.empty() ? "There are no breakpoints.\n" : text;
}

std::string stop(Console& console, Arguments& arguments) {
  arguments.end();
  return console.stop();
}

std::string start(Console& console, Arguments& arguments) {
  if (!arguments.empty()) {
    const Address address = arguments.address();
    arguments.end();
    console.operate([&] { console.machine.ccu().start(address); });
    if (!console.debugger.stopped()) return "";
  }
  return console.start();
}

std::string step(Console& console, Arguments& arguments) {
  const std::uint64_t count = arguments.count(1, most_steps);
  arguments.end();
  return console.step(count);
}

std::string wait(Console& console, Arguments& arguments) {
  arguments.end();
  if (console.debugger.stopped()) return console.stop_text();
  return console.machine.ccu().hardstopped() ? hardstop_text(console.machine, console.labels) : "";
}

std::string breakpoint(Console& console, Arguments& arguments) {
  if (arguments.empty()) return points_text(console);
  Debugger::Point point = Debugger::AtHardstop{};
  if (arguments.take("time")) {
    point = parse_time(arguments.word("the time"));
  } else if (!arguments.take("hardstop")) {
    const Address address = arguments.address();
    if (address % 2 != 0) throw Error("an instruction's address is even");
    point = Debugger::Breakpoint{address, arguments.levels()};
  }
  arguments.end();
  return point_text(console, console.debugger.add(point));
}

std::string compare(Console& console, Arguments& arguments) {
  std::optional<ccu::AddressCompare> wanted;
  if (!arguments.take("off")) {
    wanted = {.address = arguments.address()};
    wanted->fetch = arguments.take("fetch");
    wanted->load = arguments.take("load");
    wanted->store = arguments.take("store");
    if (!wanted->fetch && !wanted->load && !wanted->store) wanted->load = wanted->store = true;
    wanted->levels = arguments.levels();
  }
  const bool interrupts = !wanted || arguments.take("interrupt");
  arguments.end();
  if (!interrupts) return point_text(console, console.debugger.add(*wanted));
  ccu::Ccu3745& ccu = ccu3745_of(console);
  console.operate([&] { ccu.set_address_compare(wanted); });
  return points_text(console);
}

std::string remove_point(Console& console, Arguments& arguments) {
  Debugger& debugger = console.debugger;
  if (arguments.take("all")) {
    arguments.end();
    while (!debugger.points().empty()) debugger.remove(debugger.points().begin()->first);
    return "";
  }
  const auto number = static_cast<int>(arguments.decimal("the number", 1, INT32_MAX));
  arguments.end();
  if (!debugger.remove(number)) throw Error(fmt::format("there is no breakpoint {}", number));
  return "";
}

std::string branches(Console& console, Arguments& arguments) {
  const std::size_t rows = arguments.count(16, 256);
  arguments.end();
  return branches_text(console.machine.ccu().last_branches(SIZE_MAX), console.labels, rows);
}

ccu::BranchTrace read_branch_trace(const Storage& storage, Arguments& arguments) {
  constexpr Halfword entry_size = ccu::BranchTrace::entry_size;
  ccu::BranchTrace table{.table = arguments.address()};
  table.size = entry_size * arguments.decimal("the number of entries", 1, UINT16_MAX / entry_size);
  if (!storage.contains(table.table, table.size)) throw Error("the table does not fit in storage");
  if (arguments.take("range")) {
    table.lowest = arguments.address();
    table.highest = arguments.address();
    if (table.highest < table.lowest) throw Error("the range ends before it begins");
  }
  table.levels = arguments.levels();
  table.wrap = arguments.take("wrap");
  return table;
}

std::string branch_trace(Console& console, Arguments& arguments) {
  ccu::Ccu3745& ccu = ccu3745_of(console);
  std::size_t rows = 0;
  if (const bool on = arguments.take("on"); on || arguments.take("off")) {
    std::optional<ccu::BranchTrace> wanted;
    if (on) wanted = read_branch_trace(console.machine.storage(), arguments);
    arguments.end();
    console.operate([&] { ccu.set_branch_trace(wanted); });
  } else {
    rows = arguments.count(16, 1000);
    arguments.end();
  }
  const std::optional<ccu::BranchTrace>& table = ccu.branch_trace();
  if (!table) return "The branch trace is off.\n";
  const std::vector<ccu::Branch> entries = table->entries(console.machine.storage());
  return fmt::format("The table at {:06X} holds {} of {} entries\n{}", table->table, entries.size(),
                     table->size / ccu::BranchTrace::entry_size,
                     rows == 0 ? "" : branches_text(entries, console.labels, rows));
}

}  // namespace

std::span<const ConsoleCommand> debugger_commands() {
  static const auto commands = std::to_array<ConsoleCommand>({
      {"stop", "", "Stop the whole machine, and its clock", stop},
      {"start", "[ADDRESS]", "Go on, or begin at an address in level 1", start},
      {"step", "[COUNT]", "Execute instructions, and stop before the next", step},
      {"wait", "", "Wait for a stop or a hardstop", wait},
      {"break", "\nADDRESS [level N,...]\ntime SECONDS\nhardstop",
       "List the breakpoints, or stop before an instruction, at a time or at a hardstop",
       breakpoint},
      {"compare", "ADDRESS [fetch] [load] [store] [level N,...] [interrupt]\noff",
       "Stop after an instruction uses an address, or interrupt at level 1\n"
       "The uses are load and store unless given; 'off' ends the compare that interrupts",
       compare},
      {"delete", "NUMBER|all", "Remove a breakpoint or a compare", remove_point},
      {"branches", "[COUNT]", "The last branches and interrupts, which are always kept", branches},
      {"branch-trace",
       "[COUNT]\non ADDRESS ENTRIES [range ADDRESS ADDRESS] [level N,...] [wrap]\noff",
       "Show, begin or end the 3745's branch trace into a table in storage", branch_trace},
  });
  return commands;
}

}  // namespace emu3745::app
