#include "toolchain/generation/members.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <set>
#include <sstream>

#include "core/error.hpp"
#include "core/text.hpp"

namespace emu3745::generation {
namespace {

namespace fs = std::filesystem;

enum class MemberKind : Byte { other, deck, table, switched_node };

struct MemberFile {
  std::string path;
  std::string text;
  MemberKind kind = MemberKind::other;
  std::string ncp_name;  ///< Of a table: its first entry's
  bool named = false;    ///< By the user, and not just found in a folder
};

// A look that no mistake stops, so that a faulty member is read, and reported, as what it is.
void classify_member(MemberFile& file) {
  std::istringstream cards(upper_case(file.text));
  bool in_vbuild = false;
  for (std::string card; std::getline(cards, card);) {
    if (card.empty() || card.find_first_of("*./&") == 0) continue;
    std::istringstream fields(card);
    std::string name;
    std::string operation;
    if (card.front() != ' ') fields >> name;
    fields >> operation;
    in_vbuild |= operation == "VBUILD";
    if (operation == "BUILD") file.kind = MemberKind::deck;
    if (operation == "RRTENT") file.kind = MemberKind::table;
    if (in_vbuild && card.find("TYPE=SWNET") != std::string::npos) {
      file.kind = MemberKind::switched_node;
    }
    file.ncp_name = name;
    if (file.kind != MemberKind::other) return;
  }
}

class MemberReader {
 public:
  Members read(const std::vector<std::string>& paths) {
    for (const std::string& path : paths) add_path(path);
    for (const MemberFile& file : files_) {
      if (file.kind == MemberKind::deck) members_.ncps.push_back({read_deck(file.text, file.path)});
      if (file.kind == MemberKind::switched_node) add_stations(file);
    }
    if (members_.ncps.empty()) throw Error("there is no NCP's deck, which has a BUILD statement");
    std::ranges::stable_sort(members_.ncps, {},
                             [](const Members::Ncp& ncp) { return ncp.network.subarea; });
    for (const Members::Ncp& ncp : members_.ncps) check_against_earlier(ncp.network);
    for (const MemberFile& file : files_) {
      if (file.kind == MemberKind::table) apply_table(file);
    }
    for (const Members::Ncp& ncp : members_.ncps) remark_on_trunks(ncp.network);
    return std::move(members_);
  }

 private:
  void add_path(const std::string& path) {
    std::error_code error;
    if (!fs::is_directory(path, error)) return add_file(path, true);
    std::set<std::string> found;
    for (const fs::directory_entry& entry : fs::directory_iterator(path, error)) {
      std::error_code unknown;
      if (entry.is_regular_file(unknown) && !entry.path().filename().string().starts_with('.')) {
        found.insert(entry.path());
      }
    }
    if (error) throw Error(fmt::format("{}: {}", path, error.message()));
    for (const std::string& each : found) add_file(each, false);
  }

  void add_file(const std::string& path, bool named) {
    std::error_code unknown;
    const auto is_it = [&](const MemberFile& file) {
      return fs::equivalent(file.path, path, unknown);
    };
    if (std::ranges::any_of(files_, is_it)) return;
    MemberFile file{.path = path, .named = named};
    try {
      file.text = read_cards(path);
    } catch (const Error& error) {
      if (named) throw;
      members_.remarks.push_back(fmt::format("passed over: {}", error.what()));
    }
    classify_member(file);
    if (file.kind != MemberKind::other) {
      files_.push_back(std::move(file));
    } else if (named) {
      throw Error(path + ": this is no NCP's deck, resource table or switched major node");
    }
  }

  void add_stations(const MemberFile& file) {
    for (SwitchedStation& station : read_switched_node(file.text, file.path).stations) {
      const auto [first, is_new] = station_files_.try_emplace(station.pu.name, file.path);
      if (!is_new) {
        throw Error(fmt::format("{} and {} both have a PU {}; name the members to use",
                                first->second, file.path, station.pu.name));
      }
      members_.switched_stations.push_back(std::move(station));
    }
  }

  void check_against_earlier(const Network& network) const {
    const auto channel_of = [](const Network& each) {
      return fmt::format("{:0>4}", each.resources.front().operand("CUADDR", "660"));
    };
    for (const Members::Ncp& ncp : members_.ncps) {
      const Network& other = ncp.network;
      if (&other == &network) return;
      const auto refuse = [&](const std::string& what) {
        throw Error(fmt::format("{} and {} {}; name the members of one network", other.file,
                                network.file, what));
      };
      if (other.subarea == network.subarea)
        refuse(fmt::format("are both subarea {}", other.subarea));
      if (other.name == network.name) refuse("are both named " + other.name);
      if (other.subarea_bits != network.subarea_bits) refuse("differ in MAXSUBA");
      if (!other.remote && !network.remote && channel_of(other) == channel_of(network)) {
        refuse("are both at CUADDR " + channel_of(other));
      }
    }
  }

  void apply_table(const MemberFile& file) {
    const auto ncp = std::ranges::find(members_.ncps, file.ncp_name,
                                       [](const Members::Ncp& each) { return each.network.name; });
    if (ncp == members_.ncps.end()) {
      const std::string what =
          fmt::format("{}: no deck has NEWNAME={}, whose table this is", file.path, file.ncp_name);
      if (file.named) throw Error(what);
      members_.remarks.push_back(what);
      return;
    }
    if (!ncp->table.empty()) {
      throw Error(fmt::format("{} and {} are both tables of {}; name the members to use",
                              ncp->table, file.path, file.ncp_name));
    }
    ncp->table = file.path;
    ncp->network = readdress(std::move(ncp->network), file.text, file.path);
  }

  static bool leads_to(const Resource& resource, Byte subarea) {
    return resource.station.pu_type == ncp_pu_type && resource.station.subarea == subarea;
  }

  void remark_on_trunks(const Network& network) {
    if (members_.ncps.size() == 1) return;
    const auto reaches_it = [&](const Members::Ncp& ncp) {
      return std::ranges::any_of(ncp.network.resources,
                                 [&](auto& each) { return leads_to(each, network.subarea); });
    };
    if (network.remote && std::ranges::none_of(members_.ncps, reaches_it)) {
      members_.remarks.push_back(fmt::format("{}: no other deck has a trunk to subarea {}",
                                             network.file, network.subarea));
    }
    for (const Resource& each : network.resources) {
      if (each.station.pu_type != ncp_pu_type || each.station.toward_host) continue;
      const auto is_there = [&](auto& ncp) { return leads_to(each, ncp.network.subarea); };
      if (std::ranges::any_of(members_.ncps, is_there)) continue;
      members_.remarks.push_back(fmt::format("{}:{}: {} leads to subarea {}, which has no deck",
                                             network.file, each.line, each.name,
                                             each.station.subarea));
    }
  }

  std::vector<MemberFile> files_;
  std::map<std::string, std::string> station_files_;
  Members members_;
};

}  // namespace

Members read_members(const std::vector<std::string>& paths) { return MemberReader().read(paths); }

}  // namespace emu3745::generation
