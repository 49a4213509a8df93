#include "sna/station/echo.hpp"

#include "sna/piu/codes.hpp"

namespace emu3745::sna {
namespace {

/// Requests that may wait for a pacing response.
constexpr std::size_t most_waiting = 1024;

}  // namespace

void EchoLu::on_sscp_request(const Piu& request) {
  respond(request);
  send_to_sscp(rh::exception_response, request.ru);
}

void EchoLu::on_request(const Piu& request) {
  if (request.category() == rh::dfc) {
    if (request.request_code() == request::cancel) chain_.reset();
    return respond(request);
  }
  if (chain_.purges(request)) return;
  const bool full = normal_flow().waiting() >= most_waiting;
  if (const Sense refusal = full ? sense::insufficient_resource : chain_.check(request)) {
    chain_.refuse(request);
    return respond(request, refusal);
  }
  const std::optional<Piu> chain = chain_.add(request);
  if (!chain) return;
  respond(*chain);
  const Rh bracket = chain->has(rh::end_bracket) ? rh::begin_bracket | rh::change_direction : 0;
  normal_flow().send(rh::exception_response | bracket | (chain->rh & rh::change_direction),
                     chain->ru);
}

EchoStation::EchoStation(const PuOptions& options) : pu(options) {
  constexpr Byte end = PhysicalUnit::first_lu + PhysicalUnit::most_lus;
  for (Byte address = options.type == 1 ? 0 : PhysicalUnit::first_lu; address < end; ++address) {
    lus.emplace_back(pu, address);
  }
}

EchoLine::Drop::Drop(Byte address, const PuOptions& options)
    : station(options), link({.address = address}, station.pu) {
  station.pu.connect(link);
}

EchoLine::EchoLine(LinePort& port, const std::vector<Byte>& addresses, const PuOptions& options)
    : line_(port) {
  for (const Byte address : addresses) {
    line_.add(drops_.try_emplace(address, address, options).first->second.link);
  }
}

}  // namespace emu3745::sna
