#include "sna/host/leased_station.hpp"

#include <fmt/format.h>

#include "sna/piu/codes.hpp"

namespace emu3745::sna {

LeasedStation::LeasedStation(NcpNode& ncp, const StationPlan& plan)
    : ncp_(ncp), plan_(plan), station_(ncp.sscp(), plan.name, plan.lus) {
  station_.assign_pu(ncp, plan.element);
  for (const LuPlan& lu : plan.lus) station_.assign_lu(lu.local_address, lu.element);
}

void LeasedStation::resume() {
  if (!std::exchange(due_, false)) return;
  ncp_.requests().start({.resource = plan_.name,
                         .requests = {ncp_.service(request::contact, plan_.element)},
                         .done =
                             [this](bool succeeded) {
                               if (!succeeded) start_over();
                             },
                         .quiet = refused_});
}

void LeasedStation::on_contacted(Contact status) {
  if (status == Contact::loaded) {
    refused_ = false;
    return station_.sessions().activate();
  }
  if (!refused_) {
    ncp_.sscp().events.failure(
        fmt::format("{}: CONTACTED with status {:02X}", plan_.name, static_cast<Byte>(status)));
  }
  start_over();
}

// The NCP may still hold a contact that an earlier session with it made.
void LeasedStation::start_over() {
  on_loss(Loss::station);
  refused_ = true;
  ncp_.requests().start({.resource = plan_.name,
                         .requests = {ncp_.service(request::discontact, plan_.element)},
                         .quiet = true});
  ncp_.resume_later();
}

void LeasedStation::on_loss(Loss /*loss*/) {
  ncp_.requests().forget(plan_.name);
  due_ = true;
  station_.lose();
}

std::vector<Piu> LeasedStation::release() {
  if (due_) return {};
  return {ncp_.service(request::discontact, plan_.element)};
}

}  // namespace emu3745::sna
