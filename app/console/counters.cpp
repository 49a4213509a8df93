#include "app/console/counters.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "app/console/displays.hpp"
#include "app/trace/timeline.hpp"
#include "app/trace/words.hpp"
#include "moss/moss.hpp"

namespace emu3745::app {
namespace {

using nlohmann::ordered_json;

constexpr int counters_version = 1;
constexpr std::size_t recent_rows = 24;

template <class Map>
ordered_json ports_json(const Map& ports, bool with_leads) {
  ordered_json list = ordered_json::array();
  for (const auto& [key, port] : ports) {
    ordered_json& item = list.emplace_back();
    item["name"] = port.name;
    item["commands"] = port.commands;
    item["frames_in"] = port.in.frames;
    item["bytes_in"] = port.in.bytes;
    item["frames_out"] = port.out.frames;
    item["bytes_out"] = port.out.bytes;
    item["bad_frames"] = port.bad_frames;
    if (!with_leads) continue;
    for (const auto& [name, on] : named_leads(port)) item["leads"][std::string(name)] = on;
  }
  return list;
}

ordered_json recent_json(const Console& console) {
  using trace::Category;
  ordered_json list = ordered_json::array();
  for (const trace::Entry& entry :
       recent_entries(console, only(Category::command) | only(Category::channel), recent_rows)) {
    ordered_json& item = list.emplace_back();
    item["time_ns"] = entry.time.time_since_epoch().count();
    item["place"] = entry.place;
    item["type"] = entry.type_name();
    item["title"] = entry.title;
    item["brief"] = entry.brief;
    item["error"] = entry.error;
  }
  return list;
}

}  // namespace

trace::Panel panel_of(const Console& console) {
  if (console.machine.description().model == Model::ibm3705) return console.activity.panel;
  return {console.machine.moss().display(), console.machine.moss().message()};
}

std::vector<trace::Entry> recent_entries(const Console& console, trace::Categories categories,
                                         std::size_t most) {
  std::deque<trace::Entry> entries;
  trace::Timeline timeline(console.labels, [&](trace::Entry&& entry) {
    if (entry.minor || (categories & only(entry.category())) == 0) return;
    entries.push_back(std::move(entry));
    if (entries.size() > most) entries.pop_front();
  });
  for (const trace::Record& record : console.outputs.latest_records()) timeline.add(record);
  return {entries.begin(), entries.end()};
}

std::string counters_json(const Console& console) {
  const ccu::Ccu& ccu = console.machine.ccu();
  const trace::Panel panel = panel_of(console);
  ordered_json all;
  all["version"] = counters_version;
  all["model"] = ccu.architecture().model == Model::ibm3745 ? "3745" : "3705";
  all["time_ns"] = console.machine.now().time_since_epoch().count();
  all["stopped"] = console.debugger.stopped();
  all["ccu"] = activity_name(ccu);
  all["hardstop_cause"] = trace::printable(ccu.hardstop_cause());
  all["instructions"] = ccu.instructions();
  for (ccu::Level level = 1; level <= ccu::background_level; ++level) {
    all["level_ns"].push_back(ccu.time_in(level).count());
  }
  all["code"] = fmt::format("{:03X}", panel.code);
  all["message"] = trace::printable(panel.message);
  for (const Fullword value : display_registers(ccu)) {
    all["displays"].push_back(fmt::format("{:06X}", value));
  }
  all["channels"] = ports_json(console.activity.channels, false);
  all["lines"] = ports_json(console.activity.lines, true);
  all["lans"] = ports_json(console.activity.lans, false);
  all["recent"] = recent_json(console);
  return all.dump(-1, ' ', true, ordered_json::error_handler_t::replace);
}

}  // namespace emu3745::app
