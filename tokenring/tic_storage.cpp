// What a TIC's RAM shows ("TIC Storage", "TIC Buffers"). The manual fixes the places of the check
// status and the pointers; the other addresses are ours.
#include <algorithm>

#include "tokenring/frame.hpp"
#include "tokenring/tic.hpp"

namespace emu3745::tokenring {
namespace {

constexpr Halfword pointer_mirror = 0x0200;
constexpr Halfword check_status = 0x05E0;
constexpr Halfword pointer_table = 0x0A00;
constexpr Halfword burned_in_table = 0x0A20;
constexpr Halfword microcode_table = 0x0A28;
constexpr Halfword address_table = 0x0A40;
constexpr Halfword parameter_table = 0x0A60;
constexpr Halfword mac_buffer = 0x0B00;
constexpr std::size_t mac_buffer_length = 112;
constexpr Halfword buffer_pool = 0x1000;

/// Returns where the next frame goes.
std::size_t lay_out(std::span<Byte> storage, std::size_t at, ByteView bytes, std::size_t size) {
  constexpr Halfword in_use = halfword_bit(0);
  constexpr Halfword end_of_frame = halfword_bit(7);
  for (std::size_t before = 0; !bytes.empty() && at + size <= storage.size(); at += size) {
    const std::size_t count = std::min(bytes.size(), size - OpenSettings::buffer_header);
    const bool last = count == bytes.size();
    put_halfword(storage, at, std::exchange(before, at));
    put_halfword(storage, at + 2, last ? 0 : at + size);
    put_halfword(storage, at + 4, in_use | (last ? end_of_frame : 0));
    put_halfword(storage, at + 6, count);
    std::ranges::copy(bytes.first(count), &storage[at + OpenSettings::buffer_header]);
    bytes = bytes.subspan(count);
  }
  return at;
}

}  // namespace

void Tic::clear_storage() { storage_.assign(options_.type == 1 ? 0x2000 : 0x10000, 0); }

void Tic::store_pointers() {
  Bytes pointers;
  for (const Halfword table :
       {burned_in_table, microcode_table, address_table, parameter_table, mac_buffer}) {
    append_halfword(pointers, table);
  }
  std::ranges::copy(pointers, &storage_[pointer_table]);
  std::ranges::copy(pointers, &storage_[pointer_mirror]);
  std::ranges::copy(options_.burned_in, &storage_[burned_in_table]);
  put_halfword(storage_, microcode_table, options_.type);
}

void Tic::store_check(ByteView status) { std::ranges::copy(status, &storage_[check_status]); }

void Tic::refresh_storage() {
  if (!initialized()) return;
  std::ranges::copy(settings_.node, &storage_[address_table]);
  put_fullword(storage_, address_table + 6, settings_.group);
  put_fullword(storage_, address_table + 10, settings_.functional);

  const std::span<Byte> parameters = std::span(storage_).subspan(parameter_table);
  put_halfword(parameters, 22, settings_.authorized_priority);
  put_halfword(parameters, 24, settings_.authorized_classes);
  put_halfword(parameters, 38, state_.ring_status);
  if (state_.last_attention.size() > frame::pcf1) {
    put_halfword(parameters, 26, state_.last_attention[frame::pcf1] & frame::attention_code);
  }
  if (const ByteView beaconing = state_.last_beacon; beaconing.size() >= 2) {
    const Halfword type = get_halfword(beaconing, beaconing.size() - 2);
    put_halfword(parameters, 34, type);
    put_halfword(parameters, 50, type);
  }
  if (const ByteView mac = state_.last_mac; frame::is_well_formed(mac)) {
    std::ranges::copy(lan::mac_at(mac, frame::from_address), &parameters[28]);
    const std::size_t major_vector = frame::header_length(mac) + frame::mac_classes;
    if (major_vector + 2 <= mac.size())
      put_halfword(parameters, 36, get_halfword(mac, major_vector));
    std::ranges::copy(mac.first(std::min(mac.size(), mac_buffer_length)), &storage_[mac_buffer]);
  }

  std::fill(storage_.begin() + buffer_pool, storage_.end(), 0);
  std::size_t at = lay_out(storage_, buffer_pool, state_.outbound, settings_.buffer_size);
  for (const Receiver::Held& held : receiver_.held()) {
    at = lay_out(storage_, at, held.bytes, settings_.buffer_size);
  }
}

}  // namespace emu3745::tokenring
