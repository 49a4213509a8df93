#include "app/host/network_choice.hpp"

#include <fmt/format.h>

#include <ctime>
#include <sstream>

#include "app/numbers.hpp"
#include "core/error.hpp"
#include "sna/host/relayed_network.hpp"
#include "sna/piu/codes.hpp"

namespace emu3745::app {
namespace {

constexpr std::uint64_t most_lus = 254;
constexpr std::size_t most_stations = 32;
constexpr Duration relay_query_interval = 5s;
constexpr Duration delay_unit = 100ms;

std::vector<std::size_t> parse_link(const std::string& text) {
  std::vector<std::size_t> lu_counts;
  std::istringstream list(text);
  for (std::string count; std::getline(list, count, ',');) {
    lu_counts.push_back(parse_decimal(count, 0, most_lus));
  }
  if (lu_counts.size() > most_stations) {
    throw Error(fmt::format("--link {}: a link has {} stations at most", text, most_stations));
  }
  return lu_counts;
}

std::string date_and_time() {
  const std::time_t now = std::time(nullptr);
  std::tm local{};
  localtime_r(&now, &local);
  return fmt::format("{:02}/{:02}/{:02}.{:03}{:02}.{:02}.{:02}", local.tm_mon + 1, local.tm_mday,
                     local.tm_year % 100, local.tm_yday + 1, local.tm_hour, local.tm_min,
                     local.tm_sec);
}

}  // namespace

void NetworkChoice::declare(Options& options) {
  options
      .add("--drive", drive_, "PROGRAM",
           "What the program is: ncp (a 3705's default), relay, or none to load it only")
      .one_of({"ncp", "relay", "none"});
  options.add("--link", links_, "LUS,...",
              "Once for each link, in order: how many LUs each of its stations has (default 4)");
  options.add("--maxsuba", highest_subarea_, "N", "The NCP's MAXSUBA (default 31)").range(3, 255);
  options.add("--unitsz", unit_size_, "N", "The NCP's UNITSZ (default 4016)").range(1, UINT16_MAX);
  options.add("--maxbfru", units_, "N", "The NCP's MAXBFRU (default 4)").range(1, 255);
  options.add("--bfrpad", pad_, "N", "The NCP's BFRPAD (default 28)").range(0, 255);
  options.add("--attention-delay", delay_, "TIME", "In place of the NCP's DELAY, such as 0s");
}

void NetworkChoice::check(const machine::Description& description, bool own_program) {
  if (drive_.empty()) {
    drive_ = description.model == Model::ibm3705 ? "ncp" : own_program ? "none" : "relay";
  }
  for (const std::string& link : links_) plan_.push_back(parse_link(link));
  if (plan_.empty()) plan_ = sna::NcpOptions{}.links;
  for (const machine::LineDescription& line : description.lines) lines_.push_back(line.number);
  if (drive_ == "relay" && lines_.size() < plan_.size()) {
    throw Error(fmt::format("there are {} links to drive, but the configuration has {} lines",
                            plan_.size(), lines_.size()));
  }
  if (delay_.empty()) return;
  const Duration delay = parse_duration(delay_);
  if (delay % delay_unit != Duration{} || delay / delay_unit > UINT16_MAX) {
    throw Error("--attention-delay " + delay_ + ": it is in tenths of a second, up to 6553.5s");
  }
  delay_tenths_ = delay / delay_unit;
}

std::unique_ptr<sna::Network> NetworkChoice::activate(sna::ChannelDriver& channel,
                                                      sna::ProgramState state,
                                                      sna::Application& application,
                                                      const sna::HostEvents& events,
                                                      Monitor monitor) {
  if (drive_ == "relay") {
    return std::make_unique<sna::RelayedNetwork>(
        channel,
        sna::RelayedOptions{plan_, lines_, std::move(monitor), state, relay_query_interval},
        application, events);
  }
  const auto watch = [this, monitor](Direction direction, const sna::Piu& piu) {
    if (piu.is_request(sna::rh::nc, sna::request::init_complete)) ncp_address_ = piu.th.origin;
    monitor(direction, piu);
  };
  sna::NcpOptions options{
      .links = plan_,
      .highest_subarea = static_cast<int>(highest_subarea_),
      .attention_delay = delay_tenths_,
      .date_and_time = date_and_time(),
      .channel = {static_cast<Fullword>(unit_size_), static_cast<std::size_t>(units_),
                  static_cast<std::size_t>(pad_)},
      .monitor = watch,
      .state = state,
      .address = ncp_address_};
  return std::make_unique<sna::NcpNetwork>(channel, std::move(options), application, events);
}

}  // namespace emu3745::app
