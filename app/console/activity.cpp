#include "app/console/activity.hpp"

#include <fmt/format.h>

#include "app/trace/adapters.hpp"
#include "core/overloaded.hpp"

namespace emu3745::app {
namespace {

void add_to(Activity::Traffic& traffic, std::size_t bytes) {
  ++traffic.frames;
  traffic.bytes += bytes;
}

}  // namespace

Activity::Activity(machine::Machine& machine) : tracer_(machine.tracer()) {
  using trace::AdapterKind;
  const machine::Ports& ports = machine.ports();
  for (const auto& [key, port] : ports.host_ports) {
    channels[key].name = fmt::format("ca{} {:c}", key.first, 'A' + key.second);
  }
  const bool is_3705 = machine.description().model == Model::ibm3705;
  for (const auto& [number, port] : ports.line_ports) {
    lines[number].name =
        trace::line_name({.kind = is_3705 ? AdapterKind::scanner_3705 : AdapterKind::scanner,
                          .line = static_cast<Halfword>(number)});
  }
  for (const auto& [key, port] : ports.lan_ports) {
    lans[key].name = fmt::format(
        "{} {}", key.first == LanMedium::token_ring ? "token ring" : "Ethernet", key.second);
  }
  using trace::Category;
  tracer_.add(*this, trace::everything & ~only(Category::ioh) & ~only(Category::interrupt));
}

Activity::~Activity() { tracer_.remove(*this); }

Activity::Counters& Activity::of(const trace::Unit& unit) {
  const auto find = [this](auto& all, const auto& key) -> Counters& {
    const auto found = all.find(key);
    return found == all.end() ? elsewhere_ : found->second;
  };
  const int number = unit.line;
  switch (unit.kind) {
    case trace::AdapterKind::tic: return find(lans, std::pair{LanMedium::token_ring, number});
    case trace::AdapterKind::ethernet: return find(lans, std::pair{LanMedium::ethernet, number});
    default: return find(lines, number);
  }
}

void Activity::count(const trace::ChannelSequence& sequence) {
  using Kind = trace::ChannelSequence::Kind;
  const auto found = channels.find({sequence.adapter, sequence.interface});
  if (found == channels.end()) return;
  Counters& channel = found->second;
  if (sequence.kind == Kind::command) ++channel.commands;
  if (sequence.kind == Kind::data_from_host) add_to(channel.in, sequence.count);
  if (sequence.kind == Kind::data_to_host) add_to(channel.out, sequence.count);
}

void Activity::write(const trace::Record& record) {
  std::visit(Overloaded{[this](const trace::ChannelSequence& sequence) { count(sequence); },
                        [this](const trace::Command& command) { ++of(command.unit).commands; },
                        [this](const trace::Wire& wire) {
                          Counters& port = of(wire.unit);
                          add_to(wire.direction == Direction::inbound ? port.in : port.out,
                                 wire.frame.bytes.size());
                          if (wire.frame.end != FrameEnd::good) ++port.bad_frames;
                        },
                        [this](const trace::Leads& leads) {
                          of(leads.unit).dte = leads.dte;
                          of(leads.unit).dce = leads.dce;
                        },
                        [this](const trace::Panel& shown) {
                          panel.code = shown.code;
                          if (!shown.message.empty()) panel.message = shown.message;
                        },
                        [](const auto& /*other*/) {}},
             record.event);
}

std::vector<std::pair<std::string_view, bool>> named_leads(const Activity::Counters& line) {
  return {{"DTR", line.dte.dtr}, {"RTS", line.dte.rts}, {"DSR", line.dce.dsr},
          {"CTS", line.dce.cts}, {"DCD", line.dce.dcd}, {"RI", line.dce.ri}};
}

}  // namespace emu3745::app
