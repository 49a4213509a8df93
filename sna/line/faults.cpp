#include "sna/line/faults.hpp"

#include <algorithm>

#include "core/bsc_code.hpp"

namespace emu3745::sna {

template <class Message>
FaultyLine::Lane<Message>::Lane(Scheduler& scheduler, std::function<void(Message)> pass_on)
    : pass(std::move(pass_on)), timer(scheduler, [this] {
        Message message = std::move(delayed.front().second);
        delayed.pop_front();
        if (!delayed.empty()) timer.start_at(delayed.front().first);
        pass(std::move(message));
      }) {}

FaultyLine::FaultyLine(Scheduler& scheduler, LinePort& port, const LineFaults& faults)
    : LineFilter(scheduler, port),
      scheduler_(scheduler),
      change_timer_(scheduler, [this] { show_leads(); }),
      inbound_(scheduler, [this](LineInput input) { pass_inbound(std::move(input)); }),
      outbound_(scheduler, [this](LineOutput output) { pass_outbound(std::move(output)); }) {
  random_.seed(faults_.seed);
  set(faults);
}

void FaultyLine::set(const LineFaults& faults) {
  if (faults.seed != faults_.seed) random_.seed(faults.seed);
  faults_ = faults;
  start_ = scheduler_.now() + faults.after;
  end_ = faults.lasting ? start_ + *faults.lasting : never;
  show_leads();
}

LineFaults FaultyLine::faults() const {
  LineFaults left = faults_;
  const Time from = std::max(start_, scheduler_.now());
  left.after = from - scheduler_.now();
  if (left.lasting) left.lasting = std::max(end_, from) - from;
  return left;
}

void FaultyLine::show_leads() {
  const Time change = scheduler_.now() < start_ ? start_ : end_;
  if (change != never && change > scheduler_.now()) change_timer_.start_at(change);
  DceLeads leads = far_leads_;
  for (const auto lead : {&DceLeads::dsr, &DceLeads::cts, &DceLeads::dcd, &DceLeads::ri}) {
    if (in_force() && faults_.drop.*lead) leads.*lead = false;
  }
  if (std::exchange(shown_leads_, leads) != leads) pass_inbound(leads);
}

void FaultyLine::take_outbound(LineOutput&& output) {
  carry(outbound_, std::move(output), faults_.outbound && in_force());
}

void FaultyLine::take_inbound(LineInput&& input) {
  if (const auto* leads = std::get_if<DceLeads>(&input)) {
    far_leads_ = *leads;
    shown_leads_.reset();
    return show_leads();
  }
  carry(inbound_, std::move(input), faults_.inbound && in_force());
}

template <class Message>
void FaultyLine::carry(Lane<Message>& lane, Message message, bool afflicted) {
  if (auto* frame = std::get_if<Frame>(&message)) {
    if (afflicted && loses()) return;
    if (afflicted && frame->end == FrameEnd::good && spoils()) frame->end = FrameEnd::bad_check;
  } else if (auto* characters = std::get_if<Characters>(&message)) {
    if (afflicted && !afflict(lane, characters->bytes)) return;
  } else if (!std::holds_alternative<LineBreak>(message)) {
    return lane.pass(std::move(message));
  }

  const Duration delay = afflicted ? faults_.delay : Duration{};
  if (delay == Duration{} && lane.delayed.empty()) return lane.pass(std::move(message));
  if (lane.delayed.size() >= most_delayed) {
    ++counts_.lost;
    return;
  }
  // Nothing overtakes when the delay is shortened.
  const Time earliest = lane.delayed.empty() ? Time{} : lane.delayed.back().first;
  lane.delayed.emplace_back(std::max(scheduler_.now() + delay, earliest), std::move(message));
  lane.timer.start_unless_running(delay);
}

template <class Message>
bool FaultyLine::afflict(Lane<Message>& lane, Bytes& characters) {
  constexpr Byte wrong_bit = bit(7);
  if (!faults_.bsc) {
    if (characters.empty() || loses()) return false;
    if (spoils()) characters[characters.size() / 2] ^= wrong_bit;
    return true;
  }
  Bytes left;
  for (Byte character : characters) {
    if (character != bsc_code::pad && !std::exchange(lane.in_transmission, true)) {
      lane.losing = loses();
    }
    const bool is_check = lane.receiver.take(character) == BscReceiver::Part::first_check;
    if (lane.receiver.ended()) lane.in_transmission = false;
    if (lane.losing) continue;
    if (is_check && spoils()) character ^= wrong_bit;
    left.push_back(character);
  }
  characters = std::move(left);
  return !characters.empty();
}

bool FaultyLine::loses() {
  const bool lost = strikes(faults_.lose_next, faults_.loss);
  if (lost) ++counts_.lost;
  return lost;
}

bool FaultyLine::spoils() {
  const bool spoiled = strikes(faults_.spoil_next, faults_.bad_check);
  if (spoiled) ++counts_.spoiled;
  return spoiled;
}

bool FaultyLine::strikes(unsigned& next, unsigned percent) {
  if (next == 0) return percent != 0 && random_() % 100 < percent;
  --next;
  return true;
}

}  // namespace emu3745::sna
