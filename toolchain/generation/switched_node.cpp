// A switched major node. All of it is VTAM's, so no operand is reported as having no effect.
#include <fmt/format.h>

#include <set>

#include "toolchain/generation/operands.hpp"

namespace emu3745::generation {
namespace {

SwitchedStation read_switched_pu(const Statement& statement, Report& report) {
  constexpr int idnum_bits = 20;
  const Values values(statement.operands, report);
  SwitchedStation station{.pu = {.name = statement.name,
                                 .kind = Kind::station,
                                 .line = statement.line,
                                 .operands = statement.operands,
                                 .station = read_station_settings(values, {})}};
  station.pu.station.pu_type = values.number("PUTYPE", 1, 2).value_or(2);
  const auto block = values.hex("IDBLK", 0, 0xFFF);
  const auto number = values.hex("IDNUM", 0, 0xFFFFF);
  if (block && number) station.node_id = *block << idnum_bits | *number;
  if (values.has("IDBLK") != values.has("IDNUM")) {
    report.mistake(statement.line, "IDBLK and IDNUM go together");
  }
  return station;
}

void read_switched_lu(const Statement& statement, SwitchedStation& station, Report& report) {
  Resource lu{.name = statement.name,
              .kind = Kind::lu,
              .line = statement.line,
              .operands = sift_down(station.pu.operands, statement)};
  std::optional<Byte> previous;
  if (!station.lus.empty()) previous = station.lus.back().lu.local_address;
  lu.lu = read_lu_settings(Values(lu.operands, report), previous, station.pu.station.pu_type);
  for (const Resource& other : station.lus) {
    if (other.lu.local_address != lu.lu.local_address) continue;
    return report.mistake(statement.line, other.name + " has the same LOCADDR");
  }
  station.lus.push_back(std::move(lu));
  station.pu.station.max_lus = station.lus.size();
}

}  // namespace

SwitchedNode read_switched_node(std::string_view text, const std::string& file) {
  Report report(file);
  const std::vector<Statement> statements = read_statements(text, report);
  if (statements.empty() || statements.front().operation != "VBUILD" ||
      Values(statements.front().operands, report).text("TYPE") != "SWNET") {
    report.mistake(0, "a switched major node begins with VBUILD TYPE=SWNET");
  }
  report.stop_at_mistakes();

  SwitchedNode node{.name = statements.front().name, .operands = statements.front().operands};
  std::set<std::string> names;
  for (const Statement& statement : std::span(statements).subspan(1)) {
    const std::string& operation = statement.operation;
    if (is_among(operation, "PU LU") &&
        (!is_name(statement.name) || !names.insert(statement.name).second)) {
      report.mistake(statement.line, operation + " needs a name of its own");
    }
    if (operation == "PU") {
      node.stations.push_back(read_switched_pu(statement, report));
    } else if (node.stations.empty() || !is_among(operation, "PATH LU")) {
      report.mistake(statement.line,
                     fmt::format("expected PU, and after it PATH or LU, not '{}'", operation));
    } else if (operation == "PATH") {
      node.stations.back().paths.push_back(statement.operands);
    } else {
      read_switched_lu(statement, node.stations.back(), report);
    }
  }
  report.stop_at_mistakes();
  return node;
}

}  // namespace emu3745::generation
