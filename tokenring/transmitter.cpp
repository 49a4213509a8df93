#include "tokenring/transmitter.hpp"

#include <algorithm>

#include "tokenring/frame.hpp"

namespace emu3745::tokenring {

void Transmitter::start(Address list) { state_ = {.phase = Phase::fetch, .first = list}; }

void Transmitter::halt() {
  if (state_.phase == Phase::complete) complete_frame();
  if (state_.phase != Phase::idle) end(command_complete, state_.transmitted);
}

void Transmitter::list_validated() {
  if (state_.phase == Phase::await_valid) state_.phase = Phase::fetch;
}

std::optional<Bytes> Transmitter::work() {
  if (state_.phase == Phase::complete) complete_frame();
  return state_.phase == Phase::fetch ? fetch_frame() : std::nullopt;
}

void Transmitter::stripped(LanSent::Result result) {
  if (!sending()) return;
  state_.cstat &= cstat::start_of_frame | cstat::end_of_frame | cstat::frame_interrupt |
                  cstat::transmit_reserved;
  state_.cstat |= cstat::frame_complete;
  if (result == LanSent::Result::copied) state_.cstat |= cstat::recognized_and_copied;
  if (result == LanSent::Result::failed) state_.cstat |= cstat::transmit_error;
  state_.phase = Phase::complete;
}

void Transmitter::complete_frame() {
  transfers_.write(state_.first + List::cstat_offset,
                   std::array{high_byte(state_.cstat), low_byte(state_.cstat)});
  state_.transmitted = state_.last;
  if ((state_.cstat & cstat::frame_interrupt) != 0) state_.frame_complete = true;
  // The program may have added to the chain while the frame was on the ring.
  const Address next = transfers_.read_pointer(state_.last);
  if (is_odd(next)) return end(command_complete, state_.last);
  state_.first = next;
  state_.phase = Phase::fetch;
}

std::optional<Bytes> Transmitter::fetch_frame() {
  const List list = transfers_.read_list(state_.first, settings_.transmit_list_size);
  if ((list.cstat & cstat::list_valid) == 0) {
    state_.phase = Phase::await_valid;
    return std::nullopt;
  }
  Bytes bytes;
  Halfword errors = gather(list, bytes);
  if (errors == 0) errors = check(bytes);
  if (errors != 0 || transfers_.failed()) {
    end(transmit_status::list_error | errors, state_.first);
    return std::nullopt;
  }
  bytes[frame::pcf0] = (bytes[frame::pcf0] & frame::priority_bits) | frame::token_indicator;
  const Byte routed = bytes[frame::from_address] & lan::routing_indicator;
  std::ranges::copy(settings_.node, &bytes[frame::from_address]);
  bytes[frame::from_address] |= routed;
  state_.cstat = list.cstat;
  state_.phase = Phase::sending;
  return bytes;
}

Halfword Transmitter::gather(List list, Bytes& bytes) {
  if ((list.cstat & cstat::start_of_frame) == 0) return transmit_status::start_of_frame;
  if (settings_.buffers_for(list.frame_size) > settings_.transmit_buffers) {
    return transmit_status::threshold;
  }
  bytes.resize(list.frame_size);
  std::span<Byte> rest = bytes;
  state_.last = state_.first;
  for (std::size_t lists = 0; lists < most_lists_in_frame && !transfers_.failed(); ++lists) {
    for (const List::Area& area : list.areas) {
      if (area.count > rest.size()) return transmit_status::frame_size;
      transfers_.read(area.address, rest.first(area.count));
      rest = rest.subspan(area.count);
    }
    if ((list.cstat & cstat::end_of_frame) != 0) {
      return rest.empty() ? 0 : transmit_status::frame_size;
    }
    if (is_odd(list.forward)) return transmit_status::odd_address;
    state_.last = list.forward;
    list = transfers_.read_list(state_.last, settings_.transmit_list_size);
    if ((list.cstat & cstat::start_of_frame) != 0) return transmit_status::start_of_frame;
  }
  return transmit_status::frame_size;
}

Halfword Transmitter::check(ByteView bytes) const {
  if (bytes.size() <= frame::shortest_header || bytes.size() <= frame::header_length(bytes)) {
    return transmit_status::frame_size;
  }
  if (bytes[frame::pcf0] >> frame::priority_shift > settings_.authorized_priority) {
    return transmit_status::unauthorized_priority;
  }
  if (!frame::is_mac(bytes)) return 0;
  const std::size_t classes = frame::header_length(bytes) + frame::mac_classes;
  const int source_class = classes < bytes.size() ? bytes[classes] & 0xF : 0;
  const bool authorized = source_class != 0 && (bytes[frame::pcf1] & frame::attention_code) <= 1 &&
                          (settings_.authorized_classes & halfword_bit(source_class)) != 0;
  return authorized ? 0 : transmit_status::unauthorized_mac;
}

void Transmitter::end(Halfword bits, Address list) {
  state_.ending = {bits, list};
  state_.phase = Phase::idle;
}

std::optional<ListStatus> Transmitter::take_status() {
  if (std::exchange(state_.frame_complete, false)) {
    return ListStatus{transmit_status::frame_complete, state_.transmitted};
  }
  return std::exchange(state_.ending, std::nullopt);
}

void Transmitter::describe(Fields& fields) {
  fields.bounded("phase", state_.phase, static_cast<Byte>(Phase::complete));
  fields("first", state_.first)("last", state_.last)("transmitted", state_.transmitted);
  fields("cstat", state_.cstat)("frame_complete", state_.frame_complete);
  fields("ending", state_.ending);
}

}  // namespace emu3745::tokenring
