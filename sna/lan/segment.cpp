#include "sna/lan/segment.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <random>

#include "core/overloaded.hpp"

namespace emu3745::lan {

void DropCounter::count(const std::string& reason) {
  ++total_;
  const std::uint64_t count = ++counts_[reason];
  std::uint64_t round = 1;
  while (round < count) round *= 10;
  if (round == count) tracer_.notice(source_, fmt::format("{} dropped: {}", count, reason));
}

void Segment::set_uplink(std::unique_ptr<Uplink> uplink) {
  uplink_ = std::move(uplink);
  set_carrier(false);
  announce_stations();
}

void Segment::announce_stations() {
  if (!uplink_) return;
  std::vector<MacAddress> addresses;
  for (const Cable* cable : cables_) {
    if (cable->address_) addresses.push_back(reversed(*cable->address_));
  }
  uplink_->set_stations(addresses);
}

void Segment::set_carrier(bool on) {
  if (std::exchange(carrier_, on) == on) return;
  for (Cable* cable : cables_) cable->port_.post(LanCarrier{on});
}

void Segment::arrive(LanMedium medium, ByteView frame) { carry(nullptr, medium, frame); }

LanSent::Result Segment::carry(Cable* sender, LanMedium medium, ByteView frame) {
  using Refusal = Translator::Refusal;
  if (!carrier_) return LanSent::Result::failed;
  const bool ring = medium == LanMedium::token_ring;
  std::optional<Translator::Translated> translated;
  const auto as_ethernet = [&]() -> std::optional<ByteView> {
    if (!ring) return frame;
    if (!translated) translated = (sender ? sender->translator_ : translator_).to_ethernet(frame);
    if (translated->refusal != Refusal::none) return std::nullopt;
    return translated->frame;
  };

  const std::optional<MacAddress> destination = destination_of(frame, medium);
  bool copied = false;
  // Stations ignore what is for another, and on a large segment that would be most of the work.
  auto addressee = cables_.end();
  if (destination && !is_group(*destination, medium)) {
    const std::optional<MacAddress> on_ring = ring ? *destination : reversed(*destination);
    addressee = std::ranges::find(cables_, on_ring, &Cable::address_);
  }
  const bool for_one = addressee != cables_.end();
  for (Cable* cable : cables_) {
    if (cable == sender || (for_one && cable->address_ && cable != *addressee)) continue;
    std::optional<Bytes> copy;
    if (cable->port_.medium() == medium) {
      copy = to_bytes(frame);
    } else if (!ring) {
      copy = cable->translator_.to_token_ring(frame);
    } else if (const auto ethernet = as_ethernet()) {
      copy = to_bytes(*ethernet);
    }
    if (!copy) continue;
    cable->receive(std::move(*copy));
    copied = copied || (destination && cable->address_ &&
                        (is_group(*destination, medium) || destination == cable->address_));
  }

  // Nothing comes back from outside to say whether a frame was copied, so it is taken to be.
  if (sender != nullptr && uplink_) {
    const bool native = uplink_->carries_token_ring();
    if (const auto outbound = native ? frame : as_ethernet()) {
      if (!uplink_->send(native ? medium : LanMedium::ethernet, *outbound)) {
        sender->drops_.count("the network would not take the frame");
        return LanSent::Result::failed;
      }
      copied = true;
    }
  }
  if (sender != nullptr && translated && !copied) {
    if (translated->refusal == Refusal::malformed)
      sender->drops_.count("runt or bad routing field");
    if (translated->refusal == Refusal::too_long) {
      sender->drops_.count("more than the 1500 bytes that Ethernet carries; lower the frame size");
    }
  }
  return copied ? LanSent::Result::copied : LanSent::Result::not_recognized;
}

Cable::Cable(std::shared_ptr<Segment> segment, LanPort& port, const CableOptions& options)
    : segment_(std::move(segment)),
      port_(port),
      translator_(options.translation),
      faults_(options.faults),
      drops_(segment_->tracer_, options.name) {
  segment_->cables_.push_back(this);
  port_.post(LanCarrier{segment_->carrier_});
  port_.on_output([this](LanOutput&& output) {
    std::visit(Overloaded{[this](LanFrame& frame) { send(std::move(frame.bytes)); },
                          [this](LanInsert& request) { insert(request.address); },
                          [this](LanRemove) { remove(); }},
               output);
  });
}

Cable::~Cable() {
  remove();
  std::erase(segment_->cables_, this);
  port_.on_output({});
  port_.post(LanCarrier{false});
}

void Cable::send(Bytes frame) {
  // A frame that is lost further on looks sent.
  LanSent sent;
  for (const Bytes& survivor : disturb(std::move(frame), held_outbound_)) {
    sent.result = segment_->carry(this, port_.medium(), survivor);
  }
  if (port_.medium() == LanMedium::token_ring) port_.post(sent);
}

void Cable::receive(Bytes frame) {
  for (Bytes& survivor : disturb(std::move(frame), held_inbound_)) {
    // A flood must leave room for the answers that the station is waiting for.
    if (port_.waiting() < LanPort::queue_limit / 2) {
      port_.post(LanFrame{std::move(survivor)});
    } else {
      drops_.count("frames arrive faster than they are taken");
    }
  }
}

void Cable::insert(const MacAddress& address) {
  address_.reset();
  const MacAddress wanted = port_.medium() == LanMedium::token_ring ? address : reversed(address);
  const bool duplicate = std::ranges::any_of(
      segment_->cables_, [&wanted](const Cable* other) { return other->address_ == wanted; });
  if (!duplicate) address_ = wanted;
  segment_->announce_stations();
  port_.post(LanInserted{duplicate});
}

void Cable::remove() {
  address_.reset();
  segment_->announce_stations();
}

std::vector<Bytes> Cable::disturb(Bytes frame, std::optional<Bytes>& held) {
  std::vector<Bytes> survivors;
  if (chance(faults_.loss)) return survivors;
  if (!held && chance(faults_.reorder)) {
    held = std::move(frame);
    return survivors;
  }
  if (chance(faults_.duplicate)) survivors.push_back(frame);
  survivors.push_back(std::move(frame));
  if (held) survivors.push_back(*std::exchange(held, std::nullopt));
  return survivors;
}

bool Cable::chance(unsigned percent) {
  if (percent == 0) return false;
  faults_.seed = std::minstd_rand(faults_.seed)();
  return faults_.seed % 100 < percent;
}

}  // namespace emu3745::lan
