#include "sna/piu/session.hpp"

#include <algorithm>
#include <utility>

#include "sna/piu/codes.hpp"

namespace emu3745::sna {
namespace {

// The bytes of a BIND RU.
namespace at {
constexpr std::size_t fm_profile = 2;
constexpr std::size_t ts_profile = 3;
constexpr std::size_t primary_protocols = 4;
constexpr std::size_t secondary_protocols = 5;
constexpr std::size_t common_protocols = 6;
constexpr std::size_t send_receive_mode = 7;
constexpr std::size_t secondary_window = 8;
constexpr std::size_t secondary_ru_size = 10;
constexpr std::size_t primary_ru_size = 11;
constexpr std::size_t primary_window = 12;
constexpr std::size_t lu_type = 14;
constexpr std::size_t cryptography = 26;
}  // namespace at

constexpr Byte uses_brackets = bit(2);
constexpr Byte mode_bits = bit(0) | bit(1);
constexpr Byte flip_flop_mode = bit(0);
constexpr Byte window_bits = 0x3F;
constexpr Byte contention_mode = bit(1);
constexpr Byte allows_fm_headers = bit(1);
constexpr Byte allows_alternate_code = bit(4);
constexpr Byte allows_compression = bit(6);
constexpr Byte session_cryptography = bit(2) | bit(3);
/// What a 3274 sends when the BIND sets no limit.
constexpr std::size_t default_ru_size = 1024;

constexpr Rh first_only = rh::begin_bracket | rh::end_bracket | rh::formatted;

/// X'ab' is a times 2 to the b.
std::size_t ru_size(Byte code) {
  return (code & bit(0)) == 0 ? 0 : static_cast<std::size_t>(code >> 4) << (code & 0x0F);
}

Rh chain_response(Byte protocols) {
  constexpr Byte may_ask_definite = bit(2);
  constexpr Byte may_ask_exception = bit(3);
  if ((protocols & may_ask_exception) != 0) return rh::exception_response;
  return (protocols & may_ask_definite) != 0 ? rh::definite_response_1 : 0;
}

}  // namespace

std::optional<Bind> Bind::parse(ByteView ru) {
  if (ru.size() <= at::lu_type) return std::nullopt;
  const auto limits = [ru](std::size_t size, std::size_t window) {
    return FlowLimits{ru_size(ru[size]), static_cast<std::size_t>(ru[window] & window_bits)};
  };
  return Bind{.image = to_bytes(ru),
              .fm_profile = ru[at::fm_profile],
              .ts_profile = ru[at::ts_profile],
              .lu_type = ru[at::lu_type],
              .brackets = (ru[at::common_protocols] & uses_brackets) != 0,
              .flip_flop = (ru[at::send_receive_mode] & mode_bits) == flip_flop_mode,
              .contention = (ru[at::send_receive_mode] & mode_bits) == contention_mode,
              .fm_headers = (ru[at::common_protocols] & allows_fm_headers) != 0,
              .compressed = (ru[at::primary_protocols] & allows_compression) != 0,
              .alternate_code = (ru[at::common_protocols] & allows_alternate_code) != 0,
              .enciphered = ru.size() > at::cryptography &&
                            (ru[at::cryptography] & session_cryptography) != 0,
              .secondary_response = chain_response(ru[at::secondary_protocols]),
              .primary = limits(at::primary_ru_size, at::primary_window),
              .secondary = limits(at::secondary_ru_size, at::secondary_window)};
}

void FlowSender::reset(const Th& th, FlowLimits limits) {
  th_ = th;
  th_.sequence = 0;
  limits_ = limits;
  if (limits_.longest_ru == 0) limits_.longest_ru = default_ru_size;
  left_in_window_ = 0;
  next_window_open_ = true;
  waiting_.clear();
}

void FlowSender::send(Rh indicators, ByteView data) {
  bool first = true;
  do {
    const bool last = data.size() <= limits_.longest_ru;
    ++th_.sequence;
    Piu request{th_, indicators, to_bytes(last ? data : data.first(limits_.longest_ru))};
    request.rh = first ? request.rh | rh::begin_chain : request.rh & ~first_only;
    request.rh = last ? request.rh | rh::end_chain : request.rh & ~rh::change_direction;
    if (!last && request.has(rh::definite_response)) request.rh |= rh::exception;
    data = data.subspan(request.ru.size());
    waiting_.push_back(std::move(request));
    first = false;
  } while (!data.empty());
  transmit_allowed();
}

void FlowSender::take_response(const Piu& response) {
  if (!response.has(rh::pacing) || response.th.expedited) return;
  next_window_open_ = true;
  transmit_allowed();
}

void FlowSender::transmit_allowed() {
  while (!waiting_.empty()) {
    if (limits_.window > 0) {
      if (left_in_window_ == 0) {
        if (!std::exchange(next_window_open_, false)) return;
        left_in_window_ = limits_.window;
        waiting_.front().rh |= rh::pacing;
      }
      --left_in_window_;
    }
    Piu request = std::move(waiting_.front());
    waiting_.pop_front();
    transmit_(std::move(request));
  }
}

Sense ChainReceiver::check(const Piu& request) const {
  if (request.has(rh::sense_included)) return request.sense();  // An exception request
  if (request.has(rh::begin_chain) == chain_.has_value()) return sense::chaining_error;
  if (chain_ && chain_->ru.size() + request.ru.size() > longest_chain)
    return sense::ru_length_error;
  return 0;
}

std::optional<Piu> ChainReceiver::add(const Piu& request) {
  if (chain_) {
    chain_->th = request.th;
    chain_->rh = request.rh | rh::begin_chain | (chain_->rh & first_only);
    append(chain_->ru, request.ru);
  } else {
    chain_ = request;
  }
  return request.has(rh::end_chain) ? std::exchange(chain_, std::nullopt) : std::nullopt;
}

void ChainReceiver::refuse(const Piu& request) {
  chain_.reset();
  purging_ = !request.has(rh::end_chain);
}

bool ChainReceiver::purges(const Piu& request) {
  const bool purged = purging_ && !request.has(rh::begin_chain);
  purging_ = purged && !request.has(rh::end_chain);
  return purged;
}

}  // namespace emu3745::sna
