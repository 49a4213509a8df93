#include "app/attachments/line_filters.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/error.hpp"
#include "sna/line/faults.hpp"
#include "sna/line/notify_filter.hpp"

namespace emu3745::app {
namespace {

const std::vector<std::string> lead_names{"dsr", "cts", "dcd", "ri"};
constexpr std::array droppable_leads{&DceLeads::dsr, &DceLeads::cts, &DceLeads::dcd, &DceLeads::ri};

/// Destroyed from the far end towards the controller.
struct FilteredLine {
  std::optional<sna::NotifyFilter> notify;
  std::optional<sna::FaultyLine> faults;
  Attachment attachment;
};

DceLeads read_dropped_leads(const ConfigNode& faults) {
  const ConfigNode drop = faults.at("drop");
  DceLeads leads;
  for (const ConfigNode& lead : drop.is_scalar() ? std::vector{drop} : faults.list("drop")) {
    leads.*droppable_leads[lead.one_of(lead_names)] = true;
  }
  return leads;
}

/// Changes what the mapping names.
void read_faults(const ConfigNode& node, sna::LineFaults& faults) {
  if (const auto value = node.find("loss")) faults.loss = value->decimal(0, 100);
  if (const auto value = node.find("bad_check")) faults.bad_check = value->decimal(0, 100);
  if (const auto value = node.find("lose_next")) faults.lose_next = value->decimal(0, UINT32_MAX);
  if (const auto value = node.find("spoil_next")) faults.spoil_next = value->decimal(0, UINT32_MAX);
  if (const auto value = node.find("delay")) faults.delay = value->duration();
  if (node.find("drop")) faults.drop = read_dropped_leads(node);
  if (const auto value = node.find("direction")) {
    const std::size_t direction = value->one_of({"inbound", "outbound", "both"});
    faults.inbound = direction != 1;
    faults.outbound = direction != 0;
  }
  if (const auto value = node.find("bsc")) faults.bsc = value->boolean();
  if (const auto value = node.find("seed")) faults.seed = value->decimal(0, UINT32_MAX);
  if (const auto value = node.find("after")) faults.after = value->duration();
  if (const auto value = node.find("for")) faults.lasting = value->duration();
}

/// KEY=A or KEY=A,B as YAML.
std::string setting_as_yaml(const std::string& setting) {
  const std::size_t equals = setting.find('=');
  const auto is_plain = [](unsigned char letter) {
    return std::isalnum(letter) != 0 || std::string_view("=_.,").find(letter) != std::string::npos;
  };
  if (equals == std::string::npos || !std::ranges::all_of(setting, is_plain)) {
    throw Error(fmt::format("'{}' is neither KEY=VALUE nor off", setting));
  }
  const std::string key = setting.substr(0, equals);
  const std::string value = setting.substr(equals + 1);
  return key == "drop" ? fmt::format("{}: [{}]", key, value) : fmt::format("{}: '{}'", key, value);
}

std::string settings_text(const sna::LineFaults& faults) {
  std::string text;
  const auto show = [&text](std::string_view key, std::int64_t value, std::string_view unit = "") {
    if (value != 0) text += fmt::format("{}={}{} ", key, value, unit);
  };
  show("loss", faults.loss);
  show("bad_check", faults.bad_check);
  show("lose_next", faults.lose_next);
  show("spoil_next", faults.spoil_next);
  show("delay", faults.delay / 1ms, "ms");
  std::string leads;
  for (std::size_t i = 0; i < droppable_leads.size(); ++i) {
    if (faults.drop.*droppable_leads[i]) leads += (leads.empty() ? "drop=" : ",") + lead_names[i];
  }
  if (!leads.empty()) text += leads + ' ';
  if (text.empty() || faults.lasting == Duration{}) return "no faults";
  if (!faults.inbound || !faults.outbound) {
    text += faults.inbound ? "direction=inbound " : "direction=outbound ";
  }
  if (faults.bsc) text += "bsc=true ";
  show("after", faults.after / 1ms, "ms");
  show("for", faults.lasting.value_or(Duration{}) / 1ms, "ms");
  text.pop_back();
  return text;
}

}  // namespace

Opener<LinePort> read_line_filters(const ConfigNode& line, int number,
                                   Opener<LinePort> attachment) {
  sna::LineFaults faults;
  if (const auto node = line.find("faults")) read_faults(*node, faults);
  const std::optional<ConfigNode> notify = line.find("drop_notify");
  return [number, faults, drops_notify = notify && notify->boolean(), open = std::move(attachment)](
             Site& site, LinePort& port) {
    auto filtered = std::make_shared<FilteredLine>();
    LinePort& near =
        drops_notify ? filtered->notify.emplace(site.scheduler, port).far_port() : port;
    sna::FaultyLine& faulty = filtered->faults.emplace(site.scheduler, near, faults);
    filtered->attachment = open(site, faulty.far_port());
    site.line_faults[number] = std::shared_ptr<sna::FaultyLine>(filtered, &faulty);
    return filtered;
  };
}

std::string change_line_faults(Site& site, int line, const std::vector<std::string>& settings) {
  const auto entry = site.line_faults.find(line);
  const auto faulty = entry != site.line_faults.end() ? entry->second.lock() : nullptr;
  if (!faulty) throw Error("nothing is attached to that line");
  sna::LineFaults faults = faulty->faults();
  if (faults.lasting == Duration{}) faults = {.bsc = faults.bsc};
  for (const std::string& setting : settings) {
    if (setting == "off") {
      faults = {.bsc = faults.bsc};
      continue;
    }
    const ConfigNode node = ConfigNode::parse(setting_as_yaml(setting), setting);
    read_faults(node, faults);
    node.refuse_unknown_keys();
  }
  faulty->set(faults);
  return fmt::format("{}; {} lost, {} spoiled", settings_text(faults), faulty->counts().lost,
                     faulty->counts().spoiled);
}

}  // namespace emu3745::app
