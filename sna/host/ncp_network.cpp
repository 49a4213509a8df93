#include "sna/host/ncp_network.hpp"

#include <fmt/format.h>

#include <bit>

#include "core/ebcdic.hpp"
#include "sna/piu/codes.hpp"

namespace emu3745::sna {
namespace {

constexpr Byte date_and_time_vector = 0x01;
constexpr Byte attention_delay_vector = 0x05;
// What an NCP sends when it has shut its network down by itself.
constexpr RequestCode network_shutdown_complete = 0x07;
constexpr Byte contacted_and_loaded = 0x01;
// In CONTACTED and INOP.
constexpr std::size_t address_at = 3;
constexpr std::size_t status_at = 5;

// An LU's element address is its PU's plus its local address: the generation makes a dummy LU for
// each local address that the source skips.
std::size_t highest_local_address(std::size_t lu_count) {
  return lu_count == 0 ? 0 : HostStation::first_lu + lu_count - 1;
}

}  // namespace

NcpNetwork::NcpNetwork(ChannelDriver& channel, NcpOptions options, Application& application,
                       const HostEvents& events)
    : options_(std::move(options)),
      events_(events),
      sscp_(0x10000 >> std::bit_width(static_cast<unsigned>(options_.highest_subarea))),
      requests_(
          channel.scheduler(), [this](Piu piu) { channel_.send(std::move(piu)); }, events),
      initialization_timer_(channel.scheduler(),
                            [this] {
                              if (options_.state == ProgramState::running)
                                return activate_ncp(options_.address);
                              fail("it did not report that its initialization is complete");
                            }),
      recovery_timer_(channel.scheduler(), [this] { activate_due(); }),
      channel_(channel, options_.channel,
               {.piu = [this](Piu piu) { receive(std::move(piu)); },
                .failure = [this](const std::string& cause) { fail(cause); },
                .monitor = options_.monitor}) {
  initialization_timer_.start(options_.state == ProgramState::running ? draining_time
                                                                      : Requests::limit);
  Halfword element = 1;
  for (const std::vector<std::size_t>& lu_counts : options_.links) {
    Link& link = links_.emplace_back(Link{fmt::format("link {}", links_.size() + 1), element++});
    int number = 0;
    for (const std::size_t lu_count : lu_counts) {
      HostStation& station = stations().emplace_back(
          channel.scheduler(), fmt::format("{} PU {}", link.name, ++number), lu_count, application,
          events, [this, element](Piu piu) { send_to_station(element, std::move(piu)); });
      drops_.push_back({&station, &link, element});
      element += 1 + highest_local_address(lu_count);
    }
  }
}

void NcpNetwork::send_to_station(Halfword element, Piu piu) {
  piu.th.fid = 1;
  piu.th.destination += ncp_ + element;
  piu.th.origin += sscp_;
  channel_.send(std::move(piu));
}

void NcpNetwork::receive(Piu piu) {
  if (stopped()) return;
  if (piu.is_request(rh::nc, request::init_complete) ||
      piu.is_request(rh::nc, network_shutdown_complete)) {
    return take_announcement(piu);
  }
  if (initialization_timer_.running()) return;
  if (piu.th.origin == ncp_) {
    if (!requests_.take(piu) && !piu.is_response()) take_ncp_request(piu);
    return;
  }
  for (const Drop& drop : drops_) {
    const Halfword local = piu.th.origin - ncp_ - drop.element;
    if (local > highest_local_address(drop.station->lu_count())) continue;
    piu.th.fid = 2;
    piu.th.origin = local;
    piu.th.destination -= sscp_;
    return drop.station->receive(std::move(piu));
  }
}

void NcpNetwork::take_announcement(const Piu& piu) {
  const bool initialized = piu.request_code() == request::init_complete;
  if (ncp_active_) {
    return fail(initialized ? "it has been loaded anew" : "it has shut its network down");
  }
  if (initialized && initialization_timer_.running()) activate_ncp(piu.th.origin);
}

void NcpNetwork::take_ncp_request(const Piu& request) {
  if (const auto response = response_if_wanted(request, 0)) channel_.send(*response);
  const RequestCode code = request.request_code();
  if (code == request::eslow || code == request::exslow) {
    events_.progress(code == request::eslow ? "NCP: in slowdown" : "NCP: out of slowdown");
    channel_.set_slowdown(code == request::eslow);
  }
  if (request.ru.size() <= status_at) return;
  const Halfword element = get_halfword(request.ru, address_at) - ncp_;
  if (code == request::contacted) take_contacted(element, request.ru[status_at]);
  if (code == request::inop) take_inop(element);
}

Piu NcpNetwork::service(RequestCode code, Halfword element, const Bytes& more) const {
  Piu request{to_ncp(), rh::fmd | rh::command, request_unit(code)};
  append_halfword(request.ru, ncp_ + element);
  append(request.ru, more);
  return request;
}

void NcpNetwork::activate_ncp(Halfword address) {
  initialization_timer_.cancel();
  ncp_ = address;
  Bytes clock{date_and_time_vector};
  append(clock, to_ebcdic(options_.date_and_time));
  const Activation type =
      options_.state == ProgramState::running ? Activation::erp : Activation::cold;
  std::vector<Piu> requests{actpu_request(to_ncp(), type), session_control(to_ncp(), request::sdt),
                            service(request::setcv, 0, clock)};
  if (const std::optional<Halfword> delay = options_.attention_delay) {
    requests.push_back(
        service(request::setcv, 0, {attention_delay_vector, high_byte(*delay), low_byte(*delay)}));
  }
  requests_.start({"NCP", std::move(requests), [this](bool succeeded) {
                     if (!succeeded) return stop();
                     ncp_active_ = true;
                     events_.progress("NCP: active");
                     activate_due();
                   }});
}

void NcpNetwork::activate_due() {
  if (shutting_down()) return;
  for (Link& link : links_) {
    if (std::exchange(link.due, false)) activate(link);
  }
  for (Drop& drop : drops_) {
    if (drop.link->active && std::exchange(drop.due, false)) contact(drop);
  }
}

void NcpNetwork::activate(Link& link) {
  requests_.start({link.name,
                   {service(request::actlink, link.element)},
                   [this, &link](bool done) {
                     link.active = done;
                     link.due = !done;
                     if (!done) return recovery_timer_.start_unless_running(recovery_delay);
                     events_.progress(link.name + ": active");
                     for (Drop& drop : drops_) {
                       if (drop.link == &link && std::exchange(drop.due, false)) contact(drop);
                     }
                   },
                   false,
                   sense::function_active});
}

void NcpNetwork::contact(Drop& drop) {
  drop.contacted = true;
  requests_.start({drop.station->name(),
                   {service(request::contact, drop.element)},
                   [this, &drop](bool succeeded) {
                     if (!succeeded) lose(drop);
                   }});
}

void NcpNetwork::take_contacted(Halfword element, Byte status) {
  for (Drop& drop : drops_) {
    if (drop.element != element || shutting_down()) continue;
    if (status == contacted_and_loaded) return drop.station->activate();
    events_.failure(fmt::format("{}: CONTACTED with status {:02X}", drop.station->name(), status));
    lose(drop);
  }
}

void NcpNetwork::take_inop(Halfword element) {
  for (Link& link : links_) {
    if (link.element != element) continue;
    events_.failure(link.name + ": INOP");
    requests_.forget(link.name);
    link.active = false;
    link.due = true;
  }
  for (Drop& drop : drops_) {
    if (drop.element == element) events_.failure(drop.station->name() + ": INOP");
    if (drop.element == element || drop.link->element == element) lose(drop);
  }
}

void NcpNetwork::lose(Drop& drop) {
  const Halfword address = ncp_ + drop.element;
  channel_.discard(address, address + highest_local_address(drop.station->lu_count()));
  requests_.forget(drop.station->name());
  drop.contacted = false;
  drop.due = true;
  recovery_timer_.start_unless_running(recovery_delay);
  drop.station->reset();
}

void NcpNetwork::release_links() {
  if (!ncp_active_) return stop();
  std::vector<Piu> requests;
  for (const Drop& drop : drops_) {
    requests_.forget(drop.station->name());
    if (drop.contacted) requests.push_back(service(request::discontact, drop.element));
  }
  for (const Link& link : links_) {
    requests_.forget(link.name);
    if (link.active) requests.push_back(service(request::dactlink, link.element));
  }
  requests.push_back(session_control(to_ncp(), request::dactpu, {final_use}));
  requests_.start({"NCP", std::move(requests),
                   [this](bool) {
                     events_.progress("NCP: inactive");
                     stop();
                   },
                   true});
}

void NcpNetwork::fail(const std::string& cause) {
  events_.failure("NCP: " + cause);
  initialization_timer_.cancel();
  recovery_timer_.cancel();
  stop();
}

}  // namespace emu3745::sna
