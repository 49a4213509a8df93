// The key `ep` of a line (docs/ep.md). The table's layout is that of programs/ep/blocks.asm.
#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "app/config/config.hpp"
#include "programs/programs.hpp"

namespace emu3745::app {
namespace {

/// A bit of the byte that Set Line Mode would give.
struct EpOption {
  std::string key;
  std::string_view symbol;
  bool usual = false;
};

struct EpControl {
  std::string name;
  std::string_view symbol;
  bool dials = false;
  std::vector<EpOption> options;
};

const std::vector<EpControl>& ep_controls() {
  static const EpOption duplex{"duplex", "OPRTS"};
  static const EpOption switched{"switched", "OPSWITCH"};
  static const EpOption breaks{"read_interrupt", "OPBREAK", true};
  static const std::vector<EpControl> controls{
      {"bsc",
       "CTLBSC",
       true,
       {duplex,
        switched,
        {"new_sync", "OPNEWSYN"},
        {"slow_disconnect", "OPSLOW"},
        {"eib", "OPEIB"},
        {"ascii", "OPASCII"},
        {"transparent_ascii", "OPTRANSP"}}},
      {"ibm1",
       "CTLIBM1",
       true,
       {duplex,
        switched,
        {"no_unit_exception", "OPNOUE"},
        {"read_interrupt", "OPBREAK"},
        {"write_interrupt", "OPATTN"}}},
      {"ibm2", "CTLIBM2", false, {duplex, switched}},
      {"teletype", "CTLTTY", true, {duplex, switched, breaks, {"write_interrupt", "OPATTN", true}}},
      {"telegraph", "CTLTEL1", false, {breaks, {"downshift_on_space", "OPSPACE"}}},
      {"world-trade", "CTLWORLD", false, {breaks}},
  };
  return controls;
}

const EpControl& read_ep_control(const ConfigNode& node) {
  const auto control = node.find("control");
  if (!control) return ep_controls().front();
  std::vector<std::string> names;
  for (const EpControl& each : ep_controls()) names.push_back(each.name);
  return ep_controls()[control->one_of(names)];
}

class EpGeneration {
 public:
  EpGeneration(const ConfigNode& root, const machine::Description& description)
      : description_(description) {
    for (const ConfigNode& line : root.list("lines")) {
      if (const auto node = line.find("ep")) add(*node, line);
    }
  }

  std::optional<moss::Program> program() const {
    if (table_.empty()) return std::nullopt;
    moss::Program made{Bytes(ep_.origin), ep_.entry};
    append(made.text, ep_.bytes);
    made.text.insert(made.text.begin() + ep_.symbol("GENTABLE"), table_.begin(), table_.end());
    return made;
  }

 private:
  void add(const ConfigNode& node, const ConfigNode& line_node) {
    Bytes entry(ep_.symbol("GELEN"));
    const auto field = [&](std::string_view name) -> Byte& { return entry[ep_.symbol(name)]; };
    const int number = line_node.at("line").decimal(0, machine::last_hptss_line);
    if (number >= machine::most_scanner_lines) node.fail("this is only for lines 0 to 511");
    if (const auto unit = line_node.find("dials_for")) unit->fail("an autocall unit has no 'ep'");
    put_halfword(entry, ep_.symbol("GELINE"), number);
    const Byte subchannel = node.at("subchannel").hex(0xFF);
    field("GESUBCH") = subchannel;
    field("GEADAPT") = claim_subchannel(node, subchannel);

    const EpControl& control = read_ep_control(node);
    field("GECONTRL") = (ep_.symbol(control.symbol) - ep_.symbol("CONTROLS")) / ep_.symbol("CTLEN");
    for (const EpOption& option : control.options) {
      const auto given = node.find(option.key);
      if (given ? given->boolean() : option.usual) field("GEOPTION") |= ep_.symbol(option.symbol);
    }
    for (const machine::LineDescription& unit : description_.lines) {
      if (unit.dials_for != number) continue;
      if (!control.dials) node.fail(fmt::format("a line of type {} cannot dial", control.name));
      put_halfword(entry, ep_.symbol("GEACU"), unit.number);
      field("GEFLAGS") = ep_.symbol("GEDIALS");
      field("GEOPTION") |= ep_.symbol("OPSWITCH");
    }
    if (const auto station = control.name == "bsc" ? node.find("tributary") : std::nullopt) {
      field("GESTATN") = station->hex(0xFF);
      if (field("GESTATN") == 0 || (field("GESTATN") & ep_.symbol("SELECTBT")) != 0) {
        station->fail("a polling address is not 00, and has its bit X'20' off");
      }
      if (const auto group = node.find("group")) field("GEGROUP") = group->hex(0xFF);
    }
    if (const auto end = control.name == "teletype" ? node.find("end_character") : std::nullopt) {
      field("GEEND") = end->hex(0x7F);
    }
    const auto locks = control.name == "teletype" ? node.find("lock_keyboard") : std::nullopt;
    if (locks && locks->boolean()) {
      if ((field("GEOPTION") & ep_.symbol("OPRTS")) != 0) {
        locks->fail("this works through request to send, which 'duplex' keeps on");
      }
      field("GEFLAGS") |= ep_.symbol("LOCKS_KEYBOARD");
    }
    append(table_, entry);
  }

  /// Returns the adapter's number.
  int claim_subchannel(const ConfigNode& node, Byte subchannel) {
    const ConfigNode place = node.at("subchannel");
    const auto named = node.find("adapter");
    const int wanted = named ? named->decimal(1, 16) : 0;
    std::vector<const machine::ChannelAdapterDescription*> found;
    for (const auto& adapter : description_.channel_adapters) {
      if (named && adapter.number != wanted) continue;
      if (adapter.esc && adapter.esc->contains(subchannel)) found.push_back(&adapter);
    }
    if (found.empty()) {
      place.fail(named ? fmt::format("adapter {} has no 'esc' range that holds it", wanted)
                       : "no channel adapter has an 'esc' range that holds it");
    }
    if (found.size() > 1) place.fail("several adapters have it: name one with 'adapter'");
    if (std::ranges::count(found[0]->interfaces, subchannel,
                           &machine::InterfaceDescription::address) != 0) {
      place.fail("this is the adapter's native subchannel");
    }
    if (!subchannels_.emplace(found[0]->number, subchannel).second) {
      place.fail("another line has this subchannel");
    }
    return found[0]->number;
  }

  const machine::Description& description_;
  const programs::Program& ep_ = programs::find("ep");
  std::set<std::pair<int, Byte>> subchannels_;
  Bytes table_;
};

}  // namespace

void read_ep(const ConfigNode& root, ConfigContext& context, Config& config) {
  if (context.model != Model::ibm3745) return;
  config.ep = EpGeneration(root, config.description).program();
  if (!config.ep) return;
  moss::Settings& moss = config.description.moss;
  if (moss.program)
    root.fail("lines that have the key 'ep' need the emulation program, not another");
  moss.program = config.ep;
  const auto section = root.find("moss");
  if (!section || !section->find("ipl")) moss.ipl_from_disk = true;
}

}  // namespace emu3745::app
