#include "toolchain/generation/addresses.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "toolchain/generation/operands.hpp"

namespace emu3745::generation {
namespace {

/// A remote's POLLED=NO link to its host, or the station on it.
bool leads_to_host(const Network& network, const Resource& resource) {
  const Resource& link =
      resource.kind == Kind::station ? network.resources[resource.parent] : resource;
  return network.remote && link.kind == Kind::link && link.link.secondary;
}

/// Puts a network's resources in a new order, with others among them.
class Arrangement {
 public:
  explicit Arrangement(Network& network) : network_(network), places_(network.resources.size()) {
    keep(0);
  }

  std::size_t size() const { return order_.size(); }
  bool has(std::size_t old_place) const { return places_[old_place].has_value(); }
  void keep(std::size_t old_place) {
    places_[old_place] = order_.size();
    order_.push_back(network_.resources[old_place]);
  }
  /// Its `parent` is an old place.
  void add(Resource resource) { order_.push_back(std::move(resource)); }

  /// What is there so far gets the addresses, and what leads to the host comes after.
  void finish(Report& report) {
    network_.elements = order_.size();
    if (network_.elements > network_.element_mask() + 1U) {
      report.mistake(0, fmt::format("there are {} resources, but with MAXSUBA={} a subarea has {} "
                                    "addresses",
                                    network_.elements, (1 << network_.subarea_bits) - 1,
                                    network_.element_mask() + 1));
    }
    for (std::size_t i = 0; i < places_.size(); ++i) {
      if (!has(i) && leads_to_host(network_, network_.resources[i])) keep(i);
    }
    for (std::size_t i = 0; i < order_.size(); ++i) {
      order_[i].parent = places_[order_[i].parent].value_or(0);
      order_[i].address.reset();
      if (i < network_.elements) {
        order_[i].address = network_.address_of_subarea(network_.subarea) + i;
      }
    }
    network_.resources = std::move(order_);
  }

 private:
  Network& network_;
  std::vector<std::optional<std::size_t>> places_;
  std::vector<Resource> order_;
};

void check_table_header(const Network& network, const Statement& header, Report& report) {
  const Values values(header.operands, report);
  if (values.number("SUBAREA", 0, 255).value_or(network.subarea) != network.subarea) {
    values.refuse("SUBAREA", fmt::format("{} has SUBAREA={}", network.file, network.subarea));
  }
  const unsigned bits = network.subarea_bits;
  if (values.number("NODEL", 1, 16).value_or(bits) != bits) {
    values.refuse("NODEL", fmt::format("the MAXSUBA of {} takes {} bits", network.file, bits));
  }
}

/// The RRTENT statements.
std::vector<Statement> read_table(const Network& network, std::string_view text, Report& report) {
  std::vector<Statement> entries;
  for (Statement& statement : read_statements(text, report)) {
    if (statement.operation == "RRTEND") break;
    if (statement.operation == "RRTENT") {
      entries.push_back(std::move(statement));
    } else if (statement.operation == "RRTTAB") {
      check_table_header(network, statement, report);
    } else if (statement.operation == "PCCU" || statement.operation == "BUILD") {
      report.fatal(statement.line, "this is an NCP's deck, not its resource table");
    } else {
      report.mistake(statement.line, fmt::format("a table has RRTTAB, RRTENT and RRTEND, not '{}'",
                                                 statement.operation));
    }
  }
  if (entries.empty()) report.mistake(0, "there is no RRTENT statement");
  report.stop_at_mistakes();
  return entries;
}

// VTAM takes the pool to be as many addresses as LUPOOL says, from the first entry of that name.
void check_pool(const Network& network, std::size_t wanted, Report& report) {
  const auto in_pool = [](const Resource& each) { return each.kind == Kind::pool_lu; };
  const auto first = std::ranges::find_if(network.resources, in_pool);
  const std::size_t found = std::find_if_not(first, network.resources.end(), in_pool) - first;
  if (found >= wanted) return;
  report.mistake(0, fmt::format("{} has a pool of {} LUs, but there are {} {} entries in a row",
                                network.file, wanted, found, pool_name));
}

}  // namespace

void assign_addresses(Network& network, Report& report) {
  constexpr std::size_t most_addresses = 1 << 16;
  Arrangement arrangement(network);
  unsigned lus = 0;  // For generated names. IBM counts an LU statement twice.
  unsigned next_local_address = 0;
  for (std::size_t i = 1; i < network.resources.size(); ++i) {
    Resource& resource = network.resources[i];
    if (leads_to_host(network, resource)) continue;
    if (arrangement.size() > most_addresses) break;
    if (resource.kind == Kind::station) next_local_address = resource.station.pu_type == 1 ? 0 : 1;
    if (resource.kind == Kind::lu) {
      ++lus;
      while (next_local_address++ < resource.lu.local_address) {
        Resource dummy{
            .name = fmt::format("$LU{}", lus++), .kind = Kind::lu, .parent = resource.parent};
        dummy.lu = resource.lu;
        dummy.lu.local_address = next_local_address - 1;
        dummy.lu.dummy = true;
        arrangement.add(std::move(dummy));
      }
    }
    if (resource.kind == Kind::pool_lu && resource.name.empty()) {
      resource.name = fmt::format("$LU{}", lus);
    }
    if (resource.kind == Kind::lu || resource.kind == Kind::pool_lu) ++lus;
    arrangement.keep(i);
  }
  arrangement.finish(report);
  for (Resource& resource : network.resources) {
    if (resource.address && resource.station.pu_type == ncp_pu_type) {
      resource.address = network.address_of_subarea(resource.station.subarea);
    }
  }
}

Network readdress(Network network, std::string_view table, const std::string& file) {
  Report report(file);
  const std::vector<Statement> entries = read_table(network, table, report);
  std::map<std::string, std::size_t> defined;
  for (const Resource& resource : network.resources) {
    if (resource.line != 0 && resource.kind != Kind::ncp && resource.kind != Kind::pool_lu) {
      defined[resource.name] = network.place_of(resource);
    }
  }
  if (defined.contains(entries.front().name)) {
    report.mistake(entries.front().line, "the first entry has address 0, which is the NCP's own");
  }

  Arrangement arrangement(network);
  bool in_pool = false;
  for (const Statement& entry : std::span(entries).subspan(1)) {
    in_pool = entry.name == pool_name || (in_pool && entry.name.starts_with("$LU"));
    const auto found = defined.find(entry.name);
    if (in_pool) {
      arrangement.add({.name = entry.name, .kind = Kind::pool_lu});
    } else if (found == defined.end()) {
      if (!entry.name.empty() && !entry.name.starts_with('$')) {
        report.not_honoured(entry.line, fmt::format("{} is not in {}, so its address is not used",
                                                    entry.name, network.file));
      }
      arrangement.add({.name = is_name(entry.name) ? entry.name : ""});
    } else if (arrangement.has(found->second)) {
      report.mistake(entry.line, entry.name + " is in the table twice");
    } else {
      arrangement.keep(found->second);
    }
  }
  for (const auto& [name, place] : defined) {
    const Resource& resource = network.resources[place];
    if (arrangement.has(place) || leads_to_host(network, resource)) continue;
    report.mistake(
        0, fmt::format("there is no entry for {} ({}:{})", name, network.file, resource.line));
  }
  const std::size_t pool = std::ranges::count(network.resources, Kind::pool_lu, &Resource::kind);
  arrangement.finish(report);
  check_pool(network, pool, report);
  report.stop_at_mistakes();
  for (Notice& notice : report.notices()) network.notices.push_back(std::move(notice));
  return network;
}

}  // namespace emu3745::generation
