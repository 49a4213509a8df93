// What an operator does: status, IPL, the panel's switches, tracing, faults and snapshots.
#include <fmt/format.h>

#include <algorithm>
#include <sstream>

#include "app/attachments/line_filters.hpp"
#include "app/console/console.hpp"
#include "app/console/counters.hpp"
#include "app/console/displays.hpp"
#include "app/console/parts.hpp"
#include "app/controller.hpp"
#include "app/trace/text_view.hpp"
#include "app/trace/words.hpp"
#include "core/error.hpp"
#include "core/text.hpp"
#include "moss/moss.hpp"

namespace emu3745::app {
namespace {

bool has_moss(const Console& console) {
  return console.machine.description().model == Model::ibm3745;
}

std::string status(Console& console, Arguments& arguments) {
  arguments.end();
  const ccu::Ccu& ccu = console.machine.ccu();
  const trace::Panel panel = panel_of(console);
  const auto [display1, display2] = display_registers(ccu);
  std::string state(activity_name(ccu));
  if (ccu.hardstopped()) state += ": " + trace::printable(ccu.hardstop_cause());
  std::string busy;
  for (ccu::Level level = 1; level <= ccu::background_level; ++level) {
    trace::extend(busy, fmt::format("{}: {}", level, trace::duration_text(ccu.time_in(level))));
  }
  return fmt::format(
      "{} with {}K, {} s since power-on\nCCU       {}; level {}, IAR {}; {}\n"
      "By level  {}\nPanel     {:03X} {}\nDisplays  {:06X} {:06X}\n{}{}",
      has_moss(console) ? "3745" : "3705", console.machine.storage().size() / 1024,
      trace::time_text(console.machine.now()), state, ccu.level(),
      place_text(console.labels, ccu.iar()), trace::counted(ccu.instructions(), "instruction"),
      busy, panel.code, trace::printable(panel.message), display1, display2,
      has_moss(console) ? fmt::format("MOSS      {}\n", name_of(console.machine.moss().stage()))
                        : "",
      console.debugger.stopped() ? console.stop_text() : "");
}

std::string traffic_row(const Activity::Counters& port, const std::string& state) {
  return fmt::format("{:15} {:24} {:9} {:9} {:11} {:9} {:11} {:5}\n", port.name, state,
                     port.commands, port.in.frames, port.in.bytes, port.out.frames, port.out.bytes,
                     port.bad_frames);
}

std::string traffic_heading(std::string_view state) {
  return fmt::format("{:15} {:24} {:>9} {:>9} {:>11} {:>9} {:>11} {:>5}\n", "", state, "commands",
                     "in", "bytes in", "out", "bytes out", "bad");
}

std::string lines(Console& console, Arguments& arguments) {
  arguments.end();
  std::string text;
  for (const auto& [number, line] : console.activity.lines) {
    std::string leads;
    for (const auto& [name, on] : named_leads(line)) trace::extend(leads, on ? name : "", " ");
    text += traffic_row(line, leads);
  }
  for (const auto& [key, port] : console.activity.lans) text += traffic_row(port, "");
  return text.empty() ? "There are no lines.\n" : traffic_heading("leads that are on") + text;
}

std::string adapters(Console& console, Arguments& arguments) {
  if (!arguments.empty()) {
    const std::string path = arguments.word("the part");
    arguments.end();
    const std::vector<std::string> parts = part_names(console.machine);
    if (std::ranges::count(parts, lower_case(path.substr(0, path.find('.')))) == 0) {
      throw Error(fmt::format("there is no part '{}'; 'adapters' lists them", path));
    }
    return part_text(console.machine, path) + "(all else is zero or idle)\n";
  }
  std::map<std::pair<int, int>, std::string> states;
  if (has_moss(console)) {
    for (const auto& side : console.machine.moss().interfaces()) {
      states[{side.adapter, side.side}] =
          fmt::format("{:02X}, {}{}", side.address, side.enabled ? "enabled" : "disabled",
                      side.allowed ? "" : ", switch off");
    }
  }
  std::string text = traffic_heading("address and state");
  for (const auto& [key, channel] : console.activity.channels) {
    text += traffic_row(channel, states[key]);
  }
  std::string parts;
  for (const std::string& part : part_names(console.machine)) trace::extend(parts, part);
  return fmt::format("{}Parts: {}\n", text, parts);
}

std::string counters(Console& console, Arguments& arguments) {
  arguments.end();
  return counters_json(console) + '\n';
}

std::string ipl(Console& console, Arguments& arguments) {
  const bool disk = arguments.take("disk");
  arguments.end();
  console.operate([&] {
    if (disk) return console.machine.moss().ipl_from_disk();
    return has_moss(console) ? console.machine.moss().ipl() : console.machine.power_on();
  });
  return "";
}

std::string dump(Console& console, Arguments& arguments) {
  arguments.end();
  std::string name;
  console.operate([&] { name = console.machine.moss().dump(); });
  return fmt::format("The dump is {}\n", name);
}

std::string function(Console& console, Arguments& arguments) {
  const std::string position = arguments.word("the position");
  arguments.end();
  console.operate([&] { console.machine.moss().select_function(position); });
  return "";
}

std::string data(Console& console, Arguments& arguments) {
  const auto value = static_cast<Fullword>(arguments.hex("the data", address_mask));
  arguments.end();
  console.operate([&] { console.machine.moss().enter_data(value); });
  return "";
}

std::string interrupt(Console& console, Arguments& arguments) {
  arguments.end();
  console.operate([&] { console.machine.moss().interrupt(); });
  return "";
}

std::string interface(Console& console, Arguments& arguments) {
  const auto adapter = static_cast<int>(arguments.decimal("the adapter", 1, 16));
  const int side = !arguments.take("a") && arguments.take("b") ? 1 : 0;
  const bool on = arguments.take("on");
  if (!on && !arguments.take("off")) throw Error("say on or off");
  arguments.end();
  console.operate([&] { console.machine.moss().enable_interface(adapter, side, on); });
  return "";
}

std::string last_records(Console& console, std::size_t rows) {
  std::ostringstream text;
  trace::TextView view(text, {});
  for (const trace::Entry& entry : recent_entries(console, trace::everything, rows))
    view.show(entry);
  view.flush();
  // A reply that is too long would lose its end, which is what matters most here.
  std::string all = text.str();
  constexpr std::string_view cut = "(the earlier rows are left out)";
  if (all.size() <= Console::longest_reply) return all;
  return all.replace(0, all.find('\n', all.size() + cut.size() - Console::longest_reply), cut);
}

std::string tracing(Console& console, Arguments& arguments) {
  TraceOutputs& outputs = console.outputs;
  if (arguments.take("last")) {
    const std::size_t rows = arguments.count(20, TraceOutputs::records_kept);
    arguments.end();
    return last_records(console, rows);
  }
  if (arguments.take("save")) {
    const std::string path = arguments.path();
    arguments.end();
    outputs.save_last_records(path);
    return fmt::format("The last records are in {}\n", path);
  }
  if (arguments.take("on")) {
    const std::string path = arguments.path();
    const std::string categories = arguments.empty() ? "all" : arguments.word("the categories");
    arguments.end();
    outputs.start_trace(path, categories);
  } else if (arguments.take("capture")) {
    const std::string path = arguments.path();
    arguments.end();
    outputs.start_capture(path);
  } else {
    const bool off = arguments.take("off");
    arguments.end();
    if (off) outputs.stop_files();
  }
  return outputs.files_text();
}

std::string fault(Console& console, Arguments& arguments) {
  const auto line =
      static_cast<int>(has_moss(console) ? arguments.decimal("the line", 0, UINT16_MAX)
                                         : arguments.hex("the line", UINT16_MAX));
  return change_line_faults(console.controller().site(), line, arguments.rest()) + '\n';
}

std::string save(Console& console, Arguments& arguments) {
  const std::string path = arguments.path();
  arguments.end();
  save_snapshot(console.machine, path);
  return fmt::format("The snapshot is {}\n", path);
}

std::string restore(Console& console, Arguments& arguments) {
  const std::string path = arguments.path();
  arguments.end();
  console.controller().restore(path);
  return fmt::format("Restored to {} s\n", trace::time_text(console.machine.now()));
}

}  // namespace

std::span<const ConsoleCommand> operator_commands() {
  static const auto commands = std::to_array<ConsoleCommand>({
      {"status", "", "The CCU, the panel and the time spent in each level", status},
      {"lines", "", "Each line's modem leads and traffic, and the LAN ports' traffic", lines},
      {"adapters", "[PART]",
       "The channel interfaces and the list of parts, or the fields of one part\n"
       "PART may go on to a field, as in ccu.buses.0",
       adapters},
      {"counters", "", "All the counters, as the JSON that the live panel gets", counters},
      {"ipl", "[disk]", "Begin an IPL, or one from the MOSS's disk", ipl},
      {"dump", "", "Dump storage to the MOSS's disk, while the program runs on", dump},
      {"function", "storage|register|none|1-9|A-E", "Turn the function select switch (Input X'72')",
       function},
      {"data", "HEX", "Set the data entry switches (Input X'71')", data},
      {"interrupt", "", "Raise the operator's level 3 interrupt", interrupt},
      {"interface", "ADAPTER [A|B] on|off", "Enable or disable a channel interface", interface},
      {"trace", "\non FILE [CATEGORIES]\ncapture FILE\noff\nlast [COUNT]\nsave FILE",
       "Turn the trace and the capture on and off, or show or save the last records\n"
       "After a hardstop, 'save' gives the records that led to it",
       tracing},
      {"fault", "LINE [KEY=VALUE...]\nLINE off",
       "Show, inject or end a line's faults\n"
       "Such as loss=10 bad_check=5 delay=200ms drop=dcd,cts direction=inbound",
       fault},
      {"save", "FILE", "Write a snapshot", save},
      {"restore", "FILE", "Go back to a snapshot; the peers connect anew", restore},
  });
  return commands;
}

}  // namespace emu3745::app
