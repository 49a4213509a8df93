#include "app/host/network_choice.hpp"

#include <fmt/format.h>

#include <ctime>
#include <numeric>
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
           "What the program is: ncp (the default for a 3705 or with a deck), relay, or none to "
           "load it only")
      .one_of({"ncp", "relay", "none"});
  definitions_.declare(options);
  options.add("--link", links_, "LUS,...",
              "Without a deck, once for each link: how many LUs each station has (default 4)");
  options.add("--maxsuba", highest_subarea_, "N", "The NCP's MAXSUBA (default 31)").range(3, 255);
  options.add("--unitsz", unit_size_, "N", "The NCP's UNITSZ (default 4016)").range(1, UINT16_MAX);
  options.add("--maxbfru", units_, "N", "The NCP's MAXBFRU (default 4)").range(1, 255);
  options.add("--bfrpad", pad_, "N", "The NCP's BFRPAD (default 28)").range(0, 255);
  options.add("--attention-delay", delay_, "TIME", "In place of the NCP's DELAY, such as 0s");
}

void NetworkChoice::check(const Config& config, bool own_program) {
  const machine::Description& description = config.description;
  options_ = definitions_.read(config).value_or(sna::NcpOptions{});
  if (drive_.empty()) {
    const bool is_ncp = description.model == Model::ibm3705 || options_.plan;
    drive_ = is_ncp ? "ncp" : own_program ? "none" : "relay";
  }
  if (!drives_ncp()) options_.plan.reset();
  if (options_.plan && (!links_.empty() || highest_subarea_ != not_given)) {
    throw Error("--link and --maxsuba are for an NCP whose deck the host does not have");
  }
  sna::LinkPlan& links = options_.links;
  if (!links_.empty()) links.clear();
  for (const std::string& link : links_) links.push_back(parse_link(link));
  for (const machine::LineDescription& line : description.lines) lines_.push_back(line.number);
  if (drive_ == "relay" && lines_.size() < links.size()) {
    throw Error(fmt::format("there are {} links to drive, but the configuration has {} lines",
                            links.size(), lines_.size()));
  }
  read_operands();
}

void NetworkChoice::read_operands() {
  if (highest_subarea_ != not_given) options_.highest_subarea = static_cast<int>(highest_subarea_);
  if (unit_size_ != not_given) options_.channel.unit_size = unit_size_;
  if (units_ != not_given) options_.channel.units = units_;
  if (pad_ != not_given) options_.channel.pad = pad_;
  if (delay_.empty()) return;
  const Duration delay = parse_duration(delay_);
  if (delay % delay_unit != Duration{} || delay / delay_unit > UINT16_MAX) {
    throw Error("--attention-delay " + delay_ + ": it is in tenths of a second, up to 6553.5s");
  }
  options_.attention_delay = delay / delay_unit;
}

std::size_t NetworkChoice::lu_count() const {
  if (options_.plan) return count_lus(*options_.plan);
  std::size_t count = 0;
  for (const auto& link : options_.links) count = std::accumulate(link.begin(), link.end(), count);
  return count;
}

std::unique_ptr<sna::Network> NetworkChoice::activate(sna::ChannelDriver& channel,
                                                      sna::ProgramState state,
                                                      sna::Application& application,
                                                      const sna::HostEvents& events,
                                                      Monitor monitor) {
  if (drive_ == "relay") {
    return std::make_unique<sna::RelayedNetwork>(
        channel,
        sna::RelayedOptions{options_.links, lines_, std::move(monitor), state,
                            relay_query_interval},
        application, events);
  }
  sna::NcpOptions options = options_;
  options.date_and_time = date_and_time();
  options.state = state;
  options.monitor = [this, show = std::move(monitor)](Direction direction, const sna::Piu& piu) {
    if (piu.is_request(sna::rh::nc, sna::request::init_complete)) options_.address = piu.th.origin;
    show(direction, piu);
  };
  auto network =
      std::make_unique<sna::NcpNetwork>(channel, std::move(options), application, events);
  if (options_.plan) definitions_.give_orders(*network, events);
  return network;
}

}  // namespace emu3745::app
