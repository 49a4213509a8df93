#include "sna/cluster/flow_control.hpp"

#include "sna/piu/codes.hpp"

namespace emu3745::sna {

Sense FlowControl::take_bid() {
  if (!between_brackets() && !invited_) return sense::bracket_bid_reject;
  recover(0);
  return 0;
}

Sense FlowControl::begin_chain(Rh indicators) {
  const bool begins_bracket = (indicators & rh::begin_bracket) != 0;
  if (brackets_ && !invited_ && begins_bracket != between_brackets()) {
    if (begins_bracket) return sense::bracket_bid_reject;
    if (!lenient_) return sense::bracket_error;
  }
  if (holds_direction()) {
    recover(0);
    return sense::direction_error;
  }
  turn_ = Turn::host;
  invited_ = false;
  return 0;
}

void FlowControl::end_chain(Rh indicators) {
  direction_given_ = false;
  if ((indicators & rh::end_bracket) != 0) {
    turn_ = Turn::contention;
  } else if ((indicators & rh::change_direction) != 0) {
    turn_ = Turn::device;
  }
}

void FlowControl::recover(Rh indicators) {
  turn_ = (indicators & rh::end_bracket) != 0 ? Turn::contention : Turn::host;
  invited_ = true;
}

Rh FlowControl::send_chain() {
  const Rh bracket = brackets_ && between_brackets() ? rh::begin_bracket : 0;
  turn_ = Turn::host;
  invited_ = false;
  return bracket | (flip_flop_ ? rh::change_direction : 0);
}

Rh FlowControl::give_direction() {
  direction_given_ = true;
  return send_chain() | rh::change_direction;
}

}  // namespace emu3745::sna
