#include "sna/cluster/device_lu.hpp"

#include <algorithm>
#include <utility>

#include "sna/piu/codes.hpp"

namespace emu3745::sna {
namespace {

constexpr Byte cluster_profile = 3;
constexpr Fullword request_to_send = 0x00010000;

/// Control vector X'00': the SSCP may send RUs of 256 bytes.
const Bytes sscp_lu_capabilities{0x00, 0x85, 0x00, 0x00, 0x00};

/// Control vector X'0C': whether the LU can be the secondary of its one session.
Bytes session_capabilities(bool enabled) {
  constexpr Byte slu_enabled = 0x03;
  constexpr Byte slu_disabled = 0x01;
  return {0x0C, 0x06, enabled ? slu_enabled : slu_disabled, 0x00, 0x01, 0x00, 0x00, 0x00};
}

Bytes with_operand(RequestCode code, Fullword operand) {
  Bytes ru = request_unit(code);
  append_fullword(ru, operand);
  return ru;
}

}  // namespace

Bytes DeviceLu::activation_data() const {
  Bytes vectors = sscp_lu_capabilities;
  append(vectors, session_capabilities(enabled()));
  return vectors;
}

Sense DeviceLu::check_bind(const Bind& bind) const {
  if (!enabled()) return sense::permission_rejected_sscp_will_be_notified;
  const bool plain =
      bind.fm_profile == cluster_profile && bind.ts_profile == cluster_profile && !bind.enciphered;
  return plain && can_serve(bind) ? 0 : sense::invalid_session_parameters;
}

void DeviceLu::on_response(const Piu& response) {
  if (response.th.expedited) {
    if (response.request_code() == request::signal) flow_.signal = Stage::none;
  } else if (response.is_negative() && response.category() == rh::fmd) {
    flow_.control.recover(0);
  }
}

void DeviceLu::take_expedited(const Piu& request) {
  if (request.is_request(rh::dfc, request::signal)) {
    on_signal();
  } else if (request.is_request(rh::dfc, request::shutd)) {
    flow_.shutdown = Stage::due;
  } else if (request.is_request(rh::dfc, request::relq)) {
    flow_.shutdown = Stage::none;
  } else {
    return respond(request, sense::function_not_supported);
  }
  respond(request);
}

Sense DeviceLu::take_flow_control(const Piu& request) {
  switch (request.request_code()) {
    case request::bid: return flow_.control.take_bid();
    case request::cancel: flow_.chain.reset(); break;
    case request::chase:
    case request::lustat: break;
    default: return sense::function_not_supported;
  }
  flow_.control.end_chain(request.rh);
  return 0;
}

Sense DeviceLu::check_order(const Piu& request) {
  if (const Sense refusal = flow_.chain.check(request)) {
    flow_.control.recover(0);
    return refusal;
  }
  return request.has(rh::begin_chain) ? flow_.control.begin_chain(request.rh) : 0;
}

void DeviceLu::send_notify_if_due() {
  if (std::exchange(enabled_for_sscp_, enabled()) == enabled()) return;
  send_to_sscp(rh::command, request_unit(request::notify, session_capabilities(enabled())));
}

void DeviceLu::send_signal_if_due() {
  if (flow_.signal != Stage::due) return;
  flow_.signal = Stage::sent;
  send_expedited(with_operand(request::signal, request_to_send));
}

void DeviceLu::send_status_if_due() {
  FlowControl& control = flow_.control;
  if (const std::optional<Sense> status = std::exchange(flow_.status, {})) {
    const Rh direction = control.holds_direction() ? control.send_chain() : 0;
    normal_flow().send(rh::dfc | rh::command | direction, with_operand(request::lustat, *status));
  }
  if (flow_.shutdown == Stage::due && control.between_brackets()) {
    flow_.shutdown = Stage::sent;
    send_expedited(request_unit(request::shutc));
  }
}

void DeviceLu::send_chain(Rh indicators, ByteView data) {
  normal_flow().send(bind().secondary_response | indicators, data);
}

Piu DeviceLu::for_response(const Piu& request) {
  // A response repeats no more of its request than this, any sense data included.
  constexpr std::size_t repeated = 7;
  return {request.th, request.rh,
          to_bytes(ByteView(request.ru).first(std::min(request.ru.size(), repeated)))};
}

}  // namespace emu3745::sna
