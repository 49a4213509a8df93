// The statements of a generation deck.
#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <set>
#include <utility>

#include "toolchain/generation/addresses.hpp"
#include "toolchain/generation/operands.hpp"

namespace emu3745::generation {
namespace {

// The longest frames to expect, unless the deck tells of longer ones. A line always holds buffers
// for its longest, so these are no larger than stations have use for.
constexpr unsigned usual_leased_frame = 1024 + 9;
constexpr unsigned usual_switched_frame = 4096 + 9;

constexpr unsigned longest_channel_time = 4200;
constexpr unsigned longest_modem_time = 16'320;
constexpr Byte lus_of_3274 = 32;

class DeckReader {
 public:
  explicit DeckReader(const std::string& file) : report_(file) {
    network_.file = file;
    network_.resources.push_back({.kind = Kind::ncp});
  }

  Network read(std::string_view text) {
    for (const Statement& statement : read_statements(text, report_)) {
      if (seen_.contains("GENEND")) {
        report_.not_honoured(statement.line, "this and all that follows GENEND is not read");
        break;
      }
      read_statement(statement);
    }
    end_line();
    end_deck();
    report_.stop_at_mistakes();
    assign_addresses(network_, report_);
    report_.stop_at_mistakes();
    network_.notices = report_.notices();
    return std::move(network_);
  }

 private:
  void read_statement(const Statement& statement) {
    const std::string& operation = statement.operation;
    const bool again = !seen_.insert(operation).second;
    if (again && is_among(operation, "PCCU BUILD HOST LUPOOL")) {
      return report_.mistake(statement.line, "a deck has only one " + operation);
    }
    if (is_among(operation, "VBUILD LBUILD APPL")) {
      report_.fatal(statement.line, "this is another kind of major node, not an NCP's deck");
    }
    if (is_among(operation, "RRTTAB RRTENT")) {
      report_.fatal(statement.line, "this is a resource table, not an NCP's deck");
    }
    if (is_among(operation, "GROUP LINE")) end_line();
    if (operation == "GROUP") return read_group(statement);
    if (is_among(operation,
                 "BHSET DATETIME DIALSET EDIT ENDBH IDLIST MTALCST MTALIST MTAPOLL "
                 "MTATABL STARTBH UBHR VIDLIST VTERM")) {
      return report_.not_honoured(
          statement.line, operation + " is not honoured: it is for BSC and start-stop lines");
    }
    if (operation == "LINE" && !start_line(statement)) return;
    if (is_among(operation, "TERMINAL COMP LINELIST") ||
        (!sdlc_ && is_among(operation, "LINE CLUSTER SERVICE"))) {
      return keep_address(statement);
    }

    if (operation == "PCCU") {
      network_.resources.front().operands = statement.operands;
      Values(statement.operands, report_).hex("CUADDR", 0, 0xFFFF);
    } else if (operation == "BUILD") {
      read_build(statement);
    } else if (operation == "HOST") {
      read_host(statement);
    } else if (operation == "LUPOOL") {
      pool_size_ = required(statement, "NUMBER", 1, 16'383);
    } else if (operation == "LINE") {
      read_line(statement);
    } else if (operation == "SERVICE") {
      read_service(statement);
    } else if (is_among(operation, "PU INNODE CLUSTER")) {
      read_station(statement);
    } else if (operation == "LU") {
      read_lu(statement);
    } else if (!is_among(operation, "CSB SYSCNTRL GENEND")) {
      return report_.mistake(
          statement.line,
          fmt::format("'{}' is not a statement of an NCP's deck{}", operation,
                      operation.empty() ? ": only a name may begin in column 1" : ""));
    }
    report_unused_operands(statement, report_);
  }

  unsigned required(const Statement& statement, std::string_view keyword, unsigned lowest,
                    unsigned highest) {
    const Values values(statement.operands, report_);
    if (values.text(keyword).empty()) {
      report_.mistake(statement.line, fmt::format("{} needs {}", statement.operation, keyword));
    }
    return values.number(keyword, lowest, highest).value_or(highest);
  }

  unsigned highest_subarea() const { return (1U << network_.subarea_bits) - 1; }

  void read_build(const Statement& statement) {
    const Values values(statement.operands, report_);
    const std::string type = values.choice("TYPGEN", "NCP NCP-LR NCP-R PEP PEP-LR");
    network_.remote = type == "NCP-R";
    if (type.starts_with("PEP")) values.not_honoured("TYPGEN", "only the NCP's part is generated");
    network_.subarea_bits =
        static_cast<int>(std::bit_width(required(statement, "MAXSUBA", 3, 255)));
    network_.subarea = required(statement, "SUBAREA", 1, highest_subarea());
    subareas_.insert(network_.subarea);
    network_.name = values.name("NEWNAME").value_or(network_.name);
    network_.load_library = values.name("LOADLIB").value_or(network_.load_library);
    network_.auto_shutdown = values.yes("ANS").value_or(true);
    if (network_.auto_shutdown) network_.host.attention_timeout = longest_channel_time;
    network_.slowdown_percent = values.number("SLODOWN", 1, 50).value_or(network_.slowdown_percent);
    network_.buffer_size =
        (values.number("BFRS", 44, 248).value_or(network_.buffer_size) + 3) & ~3U;
    network_.enable_timeout =
        values.tenths("ENABLTO", longest_modem_time).value_or(network_.enable_timeout);
    network_.dial_timeout =
        values.tenths("DIALTO", longest_modem_time).value_or(network_.dial_timeout);
    network_.resources.front().line = statement.line;
  }

  bool follows_build(const Statement& statement) {
    if (seen_.contains("BUILD")) return true;
    report_.mistake(statement.line, "BUILD must come before " + statement.operation);
    return false;
  }

  void read_host(const Statement& statement) {
    constexpr int shortest_piu_room = 28;
    if (!follows_build(statement)) return;
    const Values values(statement.operands, report_);
    HostSettings& host = network_.host;
    host.subarea = values.number("SUBAREA", 1, highest_subarea()).value_or(host.subarea);
    host.unit_size = required(statement, "UNITSZ", 1, 65'535);
    host.units = required(statement, "MAXBFRU", 1, 255);
    host.pad = values.number("BFRPAD", 0, 255).value_or(host.pad);
    host.input_buffers = values.number("INBFRS", 1, 255).value_or(host.input_buffers);
    if (host.pad >= host.unit_size || host.units * host.unit_size - host.pad < shortest_piu_room) {
      report_.mistake(statement.line, "UNITSZ and MAXBFRU leave no room for a PIU after BFRPAD");
    }
    host.status_modifier = values.yes("STATMOD").value_or(false);
    host.attention_delay = values.tenths("DELAY", longest_channel_time).value_or(0);
    read_host_timeout(values, "TIMEOUT", !network_.remote);
  }

  /// How long the host may be silent before the network is shut down.
  void read_host_timeout(const Values& values, std::string_view keyword, bool toward_host) {
    if (!values.has(keyword)) return;
    if (!toward_host) return values.not_honoured(keyword, "this does not lead to the host");
    if (values.text(keyword) == "NONE") {
      network_.host.attention_timeout = 0;
    } else if (network_.auto_shutdown) {
      network_.host.attention_timeout = values.tenths(keyword, longest_channel_time).value_or(0);
    } else {
      values.not_honoured(keyword, "BUILD has ANS=NO");
    }
  }

  void read_group(const Statement& statement) {
    if (!follows_build(statement)) return;
    group_ = statement;
    const Values values(statement.operands, report_);
    sdlc_ = !is_among(values.choice("LNCTL", "SDLC BSC SS"), "BSC SS");
    if (!sdlc_) {
      return values.not_honoured(
          "LNCTL",
          "the open NCP has only SDLC, so this group's resources just keep their addresses");
    }
    report_unused_operands(statement, report_);
    // IBM's table of resources has an end mark between the other lines and the SDLC ones.
    const auto unused = [](const Resource& each) { return each.kind == Kind::unused; };
    const auto so_far = std::span(network_.resources).subspan(1);
    if (!std::exchange(had_sdlc_, true) && std::ranges::any_of(so_far, unused)) {
      network_.resources.emplace_back();
    }
  }

  Resource& add(const Statement& statement, Kind kind, std::size_t parent, Operands operands) {
    if (!is_name(statement.name) || statement.name.starts_with('$')) {
      report_.mistake(statement.line,
                      statement.operation +
                          " needs a name in column 1: up to 8 letters and digits, a letter first");
    } else if (!names_.insert(statement.name).second) {
      report_.mistake(statement.line, statement.name + " is defined twice");
    }
    return network_.resources.emplace_back(Resource{.name = statement.name,
                                                    .kind = kind,
                                                    .line = statement.line,
                                                    .parent = parent,
                                                    .operands = std::move(operands)});
  }

  /// For a statement of a BSC or start-stop line.
  void keep_address(const Statement& statement) {
    const Values values(statement.operands, report_);
    if (sdlc_ && statement.operation != "LINELIST") {
      return report_.mistake(statement.line, statement.operation + " has no place on an SDLC line");
    }
    if (emulated_ || statement.operation == "SERVICE") return;
    if (statement.operation == "CLUSTER" && !values.has("GPOLL")) return;
    add(statement, Kind::unused, 0, {});
  }

  bool start_line(const Statement& statement) {
    if (!group_) {
      report_.mistake(statement.line, "GROUP must come before LINE");
      return false;
    }
    const Operands operands = sift_down(group_->operands, statement);
    const Values values(operands, report_);
    emulated_ = values.choice("TYPE", sdlc_ ? "NCP" : "NCP PEP EP") == "EP";
    return true;
  }

  void read_line(const Statement& statement) {
    link_ = network_.resources.size();
    Resource& line = add(statement, Kind::link, 0, sift_down(group_->operands, statement));
    line.group = group_->name;
    const Values values(line.operands, report_);
    LinkSettings& link = line.link;
    link.switched = Values(group_->operands, report_).yes("DIAL").value_or(false);
    if (link.switched) {
      const std::string call = values.choice("CALL", "IN OUT INOUT");
      link.calls_in = call != "OUT";
      link.calls_out = call.ends_with("OUT");
      link.autocall = values.has("AUTO") && values.text("AUTO") != "NONE";
    }
    link.secondary = !link.switched && !values.yes("POLLED").value_or(true);
    link.own_address =
        values.text("TADDR") == "NONE" ? 0 : values.hex("TADDR", 1, 0xFE).value_or(0);
    link.poll_pause = values.tenths("PAUSE", UINT8_MAX).value_or(0);
    link.retries = values.text("RETRIES") == "NONE"
                       ? 0
                       : values.number("RETRIES", 0, 255).value_or(link.retries);
    const unsigned timeout = values.text("REPLYTO") == "NONE"
                                 ? longest_modem_time
                                 : values.tenths("REPLYTO", longest_modem_time).value_or(10);
    link.reply_timeout = std::clamp<unsigned>(timeout, 1, UINT8_MAX);
    if (link.reply_timeout != timeout) {
      values.not_honoured("REPLYTO", "the time-out is from 0.1 to 25.5 seconds");
    }
  }

  void read_service(const Statement& statement) {
    if (link_ == 0) return report_.mistake(statement.line, "LINE must come before SERVICE");
    const auto order = statement.operands.find("ORDER");
    if (order == statement.operands.end()) return;
    for (std::string& name : order->second.parts()) service_order_.push_back(std::move(name));
    service_line_ = order->second.line;
  }

  Byte read_pu_type(const Statement& statement, const Values& values, bool switched) const {
    if (statement.operation == "INNODE") return ncp_pu_type;
    const std::string type = values.choice("PUTYPE", switched ? "1 2" : "1 2 4");
    if (switched && (type.empty() || !values.text("PUTYPE", 1).empty())) return either_pu_type;
    if (!type.empty()) return type.front() - '0';
    return values.has("SUBAREA") ? ncp_pu_type : 2;
  }

  void read_station(const Statement& statement) {
    if (link_ == 0) {
      return report_.mistake(statement.line,
                             "an SDLC LINE must come before " + statement.operation);
    }
    station_ = network_.resources.size();
    last_local_address_.reset();
    Resource& resource = add(statement, Kind::station, link_,
                             sift_down(network_.resources[link_].operands, statement));
    Resource& line = network_.resources[link_];
    const Values values(resource.operands, report_);
    // What the station's RETRIES leaves out comes from the line's.
    StationSettings station = read_station_settings(Values(line.operands, report_), {});
    const auto taken = [&](Byte address) {
      return std::ranges::any_of(stations_, [&](std::size_t other) {
        return network_.resources[other].station.address == address;
      });
    };
    while (station.address < 0xFE && taken(station.address)) ++station.address;
    station = read_station_settings(values, station);
    station.pu_type = read_pu_type(statement, values, line.link.switched);
    if (taken(station.address)) {
      report_.mistake(statement.line, fmt::format("{} has another station with ADDR={:02X}",
                                                  line.name, station.address));
    }
    if (line.link.switched) station.max_lus = values.number("MAXLU", 1, 255).value_or(lus_of_3274);
    resource.station = station;
    if (station.pu_type == ncp_pu_type) read_other_ncp(resource, line, values);

    const bool trunk = station.pu_type == ncp_pu_type;
    if (line.link.secondary && !trunk) {
      report_.mistake(statement.line, "only another NCP can be on a line with POLLED=NO");
    }
    if (!stations_.empty() && (line.link.switched || line.link.secondary)) {
      report_.mistake(statement.line, "a switched line, or one with POLLED=NO, has one station");
    }
    if (line.link.switched && trunk) report_.mistake(statement.line, "a trunk cannot be switched");
    stations_.push_back(station_);
  }

  void read_other_ncp(Resource& resource, Resource& line, const Values& values) {
    StationSettings& station = resource.station;
    station.subarea = values.number("SUBAREA", 1, highest_subarea()).value_or(0);
    if (station.subarea != 0 && !subareas_.insert(station.subarea).second) {
      values.refuse("SUBAREA", "this subarea is already in the deck");
    }
    if (network_.remote && (line.link.secondary || station.subarea == 0)) {
      station.toward_host = true;
      line.link.secondary = line.operand("POLLED") != "YES";
    } else if (!values.has("SUBAREA")) {
      resource.kind = Kind::unused;
      report_.not_honoured(resource.line, resource.name +
                                              " is not honoured: without SUBAREA it is a "
                                              "backup, and the open NCP has none");
    }
    if (line.link.secondary && line.link.own_address == 0) line.link.own_address = station.address;
  }

  void read_lu(const Statement& statement) {
    if (station_ == 0) return report_.mistake(statement.line, "PU must come before LU");
    const Byte pu_type = network_.resources[station_].station.pu_type;
    if (pu_type == ncp_pu_type || network_.resources[link_].link.switched) {
      return report_.mistake(statement.line,
                             "only a type 1 or 2 PU on a leased line has LUs in the deck");
    }
    Resource& resource = add(statement, Kind::lu, station_,
                             sift_down(network_.resources[station_].operands, statement));
    resource.lu =
        read_lu_settings(Values(resource.operands, report_), last_local_address_, pu_type);
    if (resource.lu.batch) {
      Values(resource.operands, report_).not_honoured("BATCH", "all LUs have the same priority");
    }
    if (last_local_address_ && resource.lu.local_address <= *last_local_address_) {
      report_.mistake(statement.line, fmt::format("LOCADDR must be above {}, that of the LU before",
                                                  *last_local_address_));
    }
    if (pu_type == 1 && resource.lu.local_address > last_address_in_fid3) {
      report_.mistake(statement.line, "a type 1 PU has no local address left for this LU");
    }
    last_local_address_ = resource.lu.local_address;
  }

  void end_line() {
    if (link_ != 0) {
      Resource& line = network_.resources[link_];
      line.link.duplex = is_duplex(line);
      line.link.largest = largest_frame(line);
      if (line.link.switched && stations_.empty()) {
        report_.mistake(line.line, "a switched line needs a PU statement");
      }
      check_service_order();
      read_host_timeout(Values(line.operands, report_), "ACTIVTO",
                        station_ != 0 && network_.resources[station_].station.toward_host);
    }
    link_ = station_ = 0;
    stations_.clear();
    service_order_.clear();
  }

  // IBM's NCP sends and receives at once on a line that has two interface addresses.
  bool is_duplex(const Resource& line) {
    const Values values(line.operands, report_);
    std::size_t full = 0;
    const Resource* half = nullptr;
    for (const std::size_t place : stations_) {
      const Resource& station = network_.resources[place];
      const std::string mode = Values(station.operands, report_).choice("DATMODE", "HALF FULL");
      if (mode == "FULL") ++full;
      if (mode == "HALF") half = &station;
    }
    const bool modem = values.choice("DUPLEX", "HALF FULL") == "FULL";
    const bool able = values.has("ADDRESS") ? !values.text("ADDRESS", 1).empty() &&
                                                  values.text("ADDRESS", 1) != "HALF"
                                            : modem || (full != 0 && full == stations_.size());
    const bool duplex = able && half == nullptr && !line.link.switched;
    if (!duplex && (full != 0 || (able && values.has("ADDRESS")))) {
      report_.not_honoured(line.line, line.name +
                                          " runs half duplex: its ADDRESS and the DATMODE of "
                                          "all its stations must allow more");
    }
    return duplex;
  }

  Halfword largest_frame(const Resource& line) {
    const Values values(line.operands, report_);
    unsigned largest = line.link.switched ? usual_switched_frame : usual_leased_frame;
    if (const auto buffers = values.number("TRANSFR", 1, 255)) {
      largest = *buffers * network_.buffer_size;
      if (largest > longest_frame) values.not_honoured("TRANSFR", longest_piu_cause());
    } else {
      for (const std::size_t place : stations_) {
        const StationSettings& station = network_.resources[place].station;
        largest = std::max<unsigned>(
            largest, station.pu_type == ncp_pu_type ? longest_frame : station.max_data);
      }
    }
    return std::min<unsigned>(largest, longest_frame);
  }

  static std::string longest_piu_cause() {
    return fmt::format("the open NCP takes PIUs of up to {} bytes", longest_frame);
  }

  void check_service_order() {
    std::vector<std::string> names;
    names.reserve(stations_.size());
    for (const std::size_t place : stations_) names.push_back(network_.resources[place].name);
    if (service_order_.empty() || service_order_ == names) return;
    report_.not_honoured(service_line_,
                         "ORDER is not honoured: each station of a line is polled once in a round");
  }

  void end_deck() {
    const Values pccu(network_.resources.front().operands, report_);
    if (pccu.number("MAXDATA", 1, 65'535) > longest_frame) {
      pccu.not_honoured("MAXDATA", longest_piu_cause());
    }
    if (!seen_.contains("BUILD")) return report_.mistake(0, "there is no BUILD statement");
    if (!seen_.contains("HOST") && !network_.remote)
      report_.mistake(0, "there is no HOST statement");
    if (!seen_.contains("GENEND")) report_.mistake(0, "there is no GENEND: is the deck whole?");
    if (network_.subarea == network_.host.subarea) {
      report_.mistake(network_.resources.front().line,
                      fmt::format("SUBAREA={} is the host's", network_.subarea));
    }
    const auto dialled = [](const Resource& each) { return each.link.switched; };
    if (pool_size_ == 0 && std::ranges::any_of(network_.resources, dialled)) {
      report_.mistake(0, "switched lines need a LUPOOL statement");
    }
    network_.resources.front().name = network_.name;
    for (unsigned i = 0; i < pool_size_; ++i) {
      network_.resources.push_back(
          {.name = i == 0 ? std::string(pool_name) : "", .kind = Kind::pool_lu});
    }
  }

  Report report_;
  Network network_;
  std::set<std::string> seen_;  ///< Operations
  std::set<std::string> names_;
  std::set<Byte> subareas_;
  unsigned pool_size_ = 0;
  bool had_sdlc_ = false;

  // Where in the hierarchy the deck is. Places are 0 for none.
  std::optional<Statement> group_;
  bool sdlc_ = true;
  bool emulated_ = false;
  std::size_t link_ = 0;
  std::vector<std::size_t> stations_;
  std::vector<std::string> service_order_;
  int service_line_ = 0;
  std::size_t station_ = 0;
  std::optional<Byte> last_local_address_;
};

}  // namespace

Network read_deck(std::string_view text, const std::string& file) {
  return DeckReader(file).read(text);
}

}  // namespace emu3745::generation
