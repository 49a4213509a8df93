#include "sna/host/switched_port.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/ebcdic.hpp"
#include "sna/piu/codes.hpp"

namespace emu3745::sna {
namespace {

constexpr Byte pu_vector = 0x03;
constexpr Byte lu_vector = 0x04;
constexpr Byte type_1_in_vector = 0x04;
constexpr Byte batch_priority = 0x01;
constexpr Byte interactive_priority = 0x02;
constexpr Byte addresses_listed = 0x80;  ///< In ANA and FNA
constexpr Byte all_addresses = 0;
constexpr Byte automatic_dialling = 0;
/// The NCP may answer CONNOUT only when all its tries are over.
constexpr Duration longest_dialling = 30min;

// A format 0 XID
constexpr std::size_t station_id_size = 6;
constexpr std::size_t node_id_at = 2;
constexpr Byte pu_type_bits = 0x0F;
constexpr int idnum_bits = 20;

std::string identity(Byte pu_type, Fullword node_id) {
  return fmt::format("PUTYPE={},IDBLK={:03X},IDNUM={:05X}", pu_type, node_id >> idnum_bits,
                     node_id & ((1U << idnum_bits) - 1));
}

}  // namespace

SwitchedPort::SwitchedPort(NcpNode& ncp, const LinePlan& line, std::deque<SwitchedStation>& known)
    : ncp_(ncp), line_(line), port_(line.stations.at(0)), known_(known) {}

void SwitchedPort::resume() {
  if (state_ == State::closed) open();
  if (state_ == State::free) dial_if_wanted();
}

void SwitchedPort::open() {
  state_ = line_.answers ? State::opening : State::free;
  if (!line_.answers) return;
  const auto done = [this](bool succeeded) {
    refused_ = !succeeded;
    if (succeeded) ncp_.sscp().events.progress(line_.name + ": waiting for calls");
    if (state_ != State::opening) return;
    if (succeeded) {
      state_ = State::free;
      return dial_if_wanted();
    }
    // A call may be left from an earlier session with the NCP.
    lus_assigned_ = true;
    clear(part(Loss::station), State::closed);
  };
  ncp_.requests().start({.resource = port_.name,
                         .requests = {ncp_.service(request::actconnin, line_.element)},
                         .done = done,
                         .accepted = sense::function_active,
                         .quiet = refused_});
}

void SwitchedPort::dial_if_wanted() {
  if (!line_.calls || ncp_.sscp().shutting_down()) return;
  for (SwitchedStation& station : known_) {
    if (!station.wanted || station.port != nullptr) continue;
    const std::vector<DialPath>& paths = station.plan.paths;
    for (std::size_t tried = 0; tried < paths.size(); ++tried) {
      const std::size_t place = (station.next_path + tried) % paths.size();
      if (!paths[place].group.empty() && paths[place].group != line_.group) continue;
      if (const std::string cause = obstacle(station); !cause.empty()) {
        if (!std::exchange(station.unreachable, true)) {
          ncp_.sscp().events.failure(line_.name + ": no call is made: " + cause);
        }
        break;
      }
      station.next_path = place + 1;
      return dial(station, paths[place]);
    }
  }
}

void SwitchedPort::dial(SwitchedStation& station, const DialPath& path) {
  state_ = State::dialling;
  station_ = &station;
  station.port = this;
  if (!station.unreachable) {
    ncp_.sscp().events.progress(
        fmt::format("{}: calling {} at {}", line_.name, station.plan.name, path.number));
  }
  Bytes order{station.plan.address, automatic_dialling, path.redials, low_byte(path.number.size())};
  append(order, to_ebcdic(path.number));
  const auto done = [this](bool succeeded) {
    if (succeeded || state_ != State::dialling) return;
    station_->unreachable = true;
    clear(part(Loss::station), State::free);
  };
  ncp_.requests().start({.resource = port_.name,
                         .requests = {ncp_.service(request::connout, line_.element, order)},
                         .done = done,
                         .quiet = station.unreachable,
                         .wait = longest_dialling});
}

void SwitchedPort::on_call(ByteView xid) {
  if (state_ != State::opening && state_ != State::free && state_ != State::dialling) return;
  SwitchedStation* const called = std::exchange(station_, nullptr);
  if (called != nullptr) called->port = nullptr;
  state_ = State::connected;
  if (xid.size() < station_id_size) return turn_away("its XID is too short: " + to_hex(xid));

  const Byte pu_type = xid[0] & pu_type_bits;
  const Fullword node_id = get_fullword(xid, node_id_at);
  const auto found = std::ranges::find_if(known_, [&](const SwitchedStation& each) {
    return each.plan.pu_type == pu_type && each.plan.node_id == node_id;
  });
  if (found == known_.end()) {
    return turn_away("no switched major node has a PU with " + identity(pu_type, node_id));
  }
  if (called != nullptr && called != &*found && !line_.answers) {
    return turn_away(
        fmt::format("{} answered in place of {}", found->plan.name, called->plan.name));
  }
  if (found->port != nullptr) return turn_away(found->plan.name + " is on another line");
  if (const std::string cause = obstacle(*found); !cause.empty()) return turn_away(cause);
  ncp_.sscp().events.progress(fmt::format("{}: {} has {}", line_.name, found->plan.name,
                                          called == &*found ? "answered" : "called"));
  connect(*found);
}

std::string SwitchedPort::obstacle(const SwitchedStation& station) const {
  const std::size_t lus = station.plan.lus.size();
  if (lus > port_.most_lus) {
    return fmt::format("{} has {} LUs, but {} has MAXLU={}", station.plan.name, lus, port_.name,
                       port_.most_lus);
  }
  if (lus > ncp_.pool().size()) {
    return fmt::format("{} has {} LUs, but the pool has {} left", station.plan.name, lus,
                       ncp_.pool().size());
  }
  return "";
}

void SwitchedPort::turn_away(const std::string& cause) {
  ncp_.sscp().events.failure(line_.name + ": a station is turned away: " + cause);
  clear(part(Loss::station), State::free);
}

void SwitchedPort::connect(SwitchedStation& station) {
  const SwitchedPlan& plan = station.plan;
  station_ = &station;
  station.port = this;
  station.unreachable = false;
  station.addressed.assign_pu(ncp_, port_.element);
  for (const LuPlan& lu : plan.lus) {
    lu_elements_.push_back(ncp_.pool().extract(ncp_.pool().begin()).value());
    station.addressed.assign_lu(lu.local_address, lu_elements_.back());
  }
  station.addressed.sessions().on_release([this, &station](HostStation::Release why) {
    if (station_ != &station) return;
    if (why == HostStation::Release::last_logoff && !station.plan.disconnects) return;
    station.wanted = false;
    hang_up();
  });

  // The zeros are for BNNSUP, IRETRY and the second level of RETRIES.
  const Byte type = plan.pu_type == 1 ? type_1_in_vector : plan.pu_type;
  Bytes vector{pu_vector, plan.address, type, 0, plan.window, plan.pass_limit, 0, 0, 0};
  append_halfword(vector, plan.max_data);
  ask({ncp_.service(request::setcv, port_.element, vector),
       ncp_.service(request::contact, port_.element)},
      {});
}

void SwitchedPort::ask(std::vector<Piu> requests, std::function<void()> next) {
  ncp_.requests().start(
      {port_.name, std::move(requests), [this, next = std::move(next)](bool succeeded) {
         if (state_ != State::connected) return;
         if (!succeeded) return hang_up();
         if (next) next();
       }});
}

void SwitchedPort::on_contacted(Contact status) {
  if (state_ != State::connected) return;
  if (status != Contact::loaded) {
    return turn_away(fmt::format("CONTACTED with status {:02X}", static_cast<Byte>(status)));
  }
  station_->addressed.sessions().activate_pu(
      [this](bool succeeded) { succeeded ? assign_lus() : hang_up(); });
}

void SwitchedPort::assign_lus() {
  if (lu_elements_.empty()) return;
  Bytes list{low_byte(lu_elements_.size()), addresses_listed};
  for (const Halfword element : lu_elements_) append_halfword(list, ncp_.address_of(element));
  lus_assigned_ = true;
  ask({ncp_.service(request::ana, port_.element, list)}, [this] {
    for (std::size_t i = 0; i < lu_elements_.size(); ++i) {
      activate_lu(station_->plan.lus[i], lu_elements_[i]);
    }
  });
}

void SwitchedPort::activate_lu(const LuPlan& lu, Halfword element) {
  const Bytes vector{lu_vector, lu.local_address, lu.pacing_count, lu.pacing_request,
                     lu.batch ? batch_priority : interactive_priority};
  const auto done = [this, &lu](bool succeeded) {
    if (!succeeded || state_ != State::connected || ncp_.sscp().shutting_down()) return;
    station_->addressed.sessions().activate_lu(lu.local_address);
  };
  ncp_.requests().start({port_.name, {ncp_.service(request::setcv, element, vector)}, done});
}

void SwitchedPort::hang_up() {
  if (state_ == State::dialling) return clear(part(Loss::station), State::free);
  if (state_ != State::connected) return;
  state_ = State::ending;
  station_->addressed.sessions().deactivate([this] {
    if (state_ == State::ending) clear(part(Loss::station), State::free);
  });
}

std::vector<Piu> SwitchedPort::part(Loss loss) {
  const State was = std::exchange(state_, State::clearing);
  if (SwitchedStation* const station = std::exchange(station_, nullptr)) {
    if (was != State::dialling) {
      ncp_.sscp().events.progress(
          fmt::format("{}: the call of {} has ended", line_.name, station->plan.name));
    }
    station->port = nullptr;
    station->addressed.lose();
    station->addressed.withdraw();
  }
  ncp_.pool().insert(lu_elements_.begin(), lu_elements_.end());
  lu_elements_.clear();

  std::vector<Piu> requests;
  if (std::exchange(lus_assigned_, false)) {
    requests.push_back(
        ncp_.service(request::fna, port_.element, Bytes{all_addresses, addresses_listed}));
  }
  if (was == State::dialling) {
    if (loss == Loss::station) requests.push_back(ncp_.service(request::abconnout, line_.element));
  } else if (was != State::closed && was != State::free) {
    requests.push_back(ncp_.service(request::discontact, port_.element));
    if (loss == Loss::station) requests.push_back(ncp_.service(request::abconn, line_.element));
  }
  return requests;
}

// The NCP may have let go of some of it already, so no refusal matters.
void SwitchedPort::clear(std::vector<Piu> requests, State next) {
  ncp_.requests().forget(port_.name);
  ncp_.requests().start({.resource = port_.name,
                         .requests = std::move(requests),
                         .done =
                             [this, next](bool) {
                               state_ = next;
                               ncp_.resume_later();
                             },
                         .persist = true,
                         .quiet = true});
}

void SwitchedPort::on_loss(Loss loss) {
  if (state_ == State::dialling) station_->unreachable = true;
  const bool open = loss == Loss::station && state_ != State::closed && state_ != State::opening;
  // A call can fail before its station has said what it is, and must be abandoned all the same.
  if (open && state_ == State::free) state_ = State::connected;
  std::vector<Piu> requests = part(loss);
  if (loss != Loss::ncp) return clear(std::move(requests), open ? State::free : State::closed);
  state_ = State::closed;
}

std::vector<Piu> SwitchedPort::release() {
  std::vector<Piu> requests;
  if (line_.answers && state_ != State::closed) {
    requests.push_back(ncp_.service(request::dactconnin, line_.element));
  }
  if (state_ == State::opening) state_ = State::free;
  for (Piu& each : part(Loss::station)) requests.push_back(std::move(each));
  state_ = State::closed;
  return requests;
}

}  // namespace emu3745::sna
