#include "sna/host/ncp_node.hpp"

#include "core/ebcdic.hpp"
#include "sna/piu/codes.hpp"

namespace emu3745::sna {
namespace {

constexpr Byte date_and_time_vector = 0x01;
// In CONTACTED, INOP and REQCONT.
constexpr std::size_t address_at = 3;
constexpr std::size_t detail_at = 5;

}  // namespace

NcpNode::NcpNode(const Sscp& sscp, const NcpPlan& plan)
    : sscp_(sscp),
      plan_(plan),
      pool_(plan.pool.begin(), plan.pool.end()),
      requests_(
          sscp.scheduler, [this](Piu piu) { sscp_.channel.send(std::move(piu)); }, sscp.events),
      recovery_timer_(sscp.scheduler, [this] { resume(); }) {
  for (const LinePlan& line : plan.lines) links_[line.element].plan = &line;
}

void NcpNode::add(const LinePlan& line, const std::string& name,
                  const std::vector<Halfword>& elements, std::unique_ptr<LinkStation> station) {
  for (const Halfword element : elements) stations_[element] = {name, station.get()};
  links_.at(line.element).stations.push_back(std::move(station));
}

Piu NcpNode::service(RequestCode code, Halfword element, ByteView more) const {
  Piu request{header(), rh::fmd | rh::command, request_unit(code)};
  append_halfword(request.ru, address_of(element));
  append(request.ru, more);
  return request;
}

void NcpNode::route(Halfword element, HostStation* station, Halfword local_address) {
  if (element >= routes_.size()) routes_.resize(element + 1);
  routes_[element] = {station, local_address};
}

void NcpNode::activate(Activation type, const std::vector<Bytes>& vectors,
                       std::function<void(bool)> done) {
  Bytes clock{date_and_time_vector};
  append(clock, to_ebcdic(sscp_.date_and_time));
  std::vector<Piu> requests{actpu_request(header(), type), session_control(header(), request::sdt),
                            service(request::setcv, 0, clock)};
  for (const Bytes& vector : vectors) requests.push_back(service(request::setcv, 0, vector));
  requests_.start({plan_.name, std::move(requests), [this, done = std::move(done)](bool succeeded) {
                     active_ = succeeded;
                     if (succeeded) sscp_.events.progress(plan_.name + ": active");
                     resume();
                     done(succeeded);
                   }});
}

void NcpNode::resume() {
  if (!active_ || sscp_.shutting_down()) return;
  for (auto& [element, link] : links_) {
    if (std::exchange(link.due, false)) activate(link);
    if (!link.active) continue;
    for (const auto& station : link.stations) station->resume();
  }
}

void NcpNode::activate(Link& link) {
  const auto done = [this, &link](bool succeeded) {
    link.active = succeeded;
    link.due = link.refused = !succeeded;
    if (!succeeded) return resume_later();
    sscp_.events.progress(link.plan->name + ": active");
    if (sscp_.shutting_down()) return;
    for (const auto& station : link.stations) station->resume();
  };
  requests_.start({.resource = link.plan->name,
                   .requests = {service(request::actlink, link.plan->element)},
                   .done = done,
                   .accepted = sense::function_active,
                   .quiet = link.refused});
}

void NcpNode::receive(Piu piu) {
  const Halfword element = piu.th.origin - plan_.address;
  if (element == 0) {
    if (!requests_.take(piu) && !piu.is_response()) take_request(piu);
  } else if (element < routes_.size() && routes_[element].station != nullptr) {
    piu.th.fid = 2;
    piu.th.origin = routes_[element].local_address;
    piu.th.destination -= sscp_.address;
    routes_[element].station->receive(std::move(piu));
  }
}

void NcpNode::take_request(const Piu& request) {
  if (const auto response = response_if_wanted(request, 0)) sscp_.channel.send(*response);
  const RequestCode code = request.request_code();
  if (code == request::eslow || code == request::exslow) {
    const bool slow = code == request::eslow;
    sscp_.events.progress(plan_.name + (slow ? ": in slowdown" : ": out of slowdown"));
    if (slowdown_handler_) slowdown_handler_(slow);
  }
  if (!active_ || request.ru.size() <= detail_at) return;
  const Halfword element = get_halfword(request.ru, address_at) - plan_.address;
  if (code == request::inop) return take_inop(element);
  if (sscp_.shutting_down()) return;
  if (const auto found = stations_.find(element);
      code == request::contacted && found != stations_.end()) {
    found->second.station->on_contacted(Contact{request.ru[detail_at]});
  }
  if (const auto link = links_.find(element); code == request::reqcont && link != links_.end()) {
    for (const auto& station : link->second.stations) {
      station->on_call(ByteView(request.ru).subspan(detail_at));
    }
  }
}

void NcpNode::take_inop(Halfword element) {
  if (const auto found = stations_.find(element); found != stations_.end()) {
    sscp_.events.failure(found->second.name + ": INOP");
    found->second.station->on_loss(LinkStation::Loss::station);
    return resume_later();
  }
  const auto found = links_.find(element);
  if (found == links_.end()) return;
  Link& link = found->second;
  if (!link.refused) sscp_.events.failure(link.plan->name + ": INOP");
  requests_.forget(link.plan->name);
  link.active = false;
  link.due = true;
  for (const auto& station : link.stations) station->on_loss(LinkStation::Loss::link);
  resume_later();
}

void NcpNode::lose() {
  if (std::exchange(active_, false)) sscp_.events.failure(plan_.name + ": lost");
  requests_.forget_all();
  recovery_timer_.cancel();
  for (auto& [element, link] : links_) {
    link.active = false;
    link.due = true;
    for (const auto& station : link.stations) station->on_loss(LinkStation::Loss::ncp);
  }
  if (released_) std::exchange(released_, {})();
}

void NcpNode::release(const std::function<void()>& done) {
  requests_.forget_all();
  if (!active_) return done();
  std::vector<Piu> requests;
  for (const auto& [element, link] : links_) {
    for (const auto& station : link.stations) {
      for (Piu& request : station->release()) requests.push_back(std::move(request));
    }
  }
  for (const auto& [element, link] : links_) {
    if (link.active) requests.push_back(service(request::dactlink, element));
  }
  requests.push_back(session_control(header(), request::dactpu, {final_use}));
  released_ = done;
  requests_.start({plan_.name, std::move(requests),
                   [this](bool) {
                     active_ = false;
                     sscp_.events.progress(plan_.name + ": inactive");
                     std::exchange(released_, {})();
                   },
                   true});
}

AddressedStation::AddressedStation(const Sscp& sscp, const std::string& name,
                                   const std::vector<LuPlan>& lus)
    : sscp_(sscp),
      sessions_(sscp.stations.emplace_back(sscp.scheduler, name, lus, sscp.application, sscp.events,
                                           [this](Piu piu) { send(std::move(piu)); })) {}

void AddressedStation::assign_pu(NcpNode& ncp, Halfword element) {
  ncp_ = &ncp;
  elements_[0] = element;
  ncp.route(element, &sessions_, 0);
}

void AddressedStation::assign_lu(Byte local_address, Halfword element) {
  const Halfword address = HostStation::address_of_lu(local_address);
  elements_[address] = element;
  ncp_->route(element, &sessions_, address);
}

void AddressedStation::lose() {
  for (const auto& [address, element] : elements_) {
    sscp_.channel.discard(ncp_->address_of(element), ncp_->address_of(element));
  }
  sessions_.lose();
}

void AddressedStation::withdraw() {
  for (const auto& [address, element] : elements_) ncp_->route(element, nullptr, 0);
  elements_.clear();
}

void AddressedStation::send(Piu piu) {
  const auto element = elements_.find(piu.th.destination);
  if (element == elements_.end()) return;
  piu.th.fid = 1;
  piu.th.destination = ncp_->address_of(element->second);
  piu.th.origin += sscp_.address;
  sscp_.channel.send(std::move(piu));
}

}  // namespace emu3745::sna
