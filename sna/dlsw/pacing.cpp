#include "sna/dlsw/pacing.hpp"

#include <utility>

namespace emu3745::sna::dlsw {
namespace {

constexpr Byte flow_indication = bit(0);
constexpr Byte flow_acknowledgement = bit(1);
constexpr Byte flow_operator = bit(5) | bit(6) | bit(7);
constexpr std::size_t largest_window = 0xFFFF;

enum class WindowOperator : Byte { repeat, increment, decrement, reset, halve };

}  // namespace

void Pacing::take_flow_byte(Byte flow) {
  if ((flow & flow_acknowledgement) != 0) grant_outstanding_ = false;
  if ((flow & flow_indication) == 0) return;
  acknowledgement_owed_ = true;
  switch (static_cast<WindowOperator>(flow & flow_operator)) {
    case WindowOperator::repeat: break;
    case WindowOperator::increment: peer_window_ += peer_window_ < largest_window ? 1 : 0; break;
    case WindowOperator::decrement: peer_window_ -= peer_window_ > 1 ? 1 : 0; break;
    case WindowOperator::reset: own_units_ = peer_window_ = 0; break;
    case WindowOperator::halve: peer_window_ /= peer_window_ > 1 ? 2 : 1; break;
    default: return;
  }
  own_units_ += peer_window_;
}

Byte Pacing::next_flow_byte(std::size_t held) {
  const Byte flow = std::exchange(acknowledgement_owed_, false) ? flow_acknowledgement : 0;
  if (!may_grant(held)) return flow;
  grant_outstanding_ = true;
  peer_units_ += own_window_;
  return flow | flow_indication | static_cast<Byte>(WindowOperator::repeat);
}

}  // namespace emu3745::sna::dlsw
