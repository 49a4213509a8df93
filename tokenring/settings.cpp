#include "tokenring/settings.hpp"

#include <algorithm>

#include "tokenring/frame.hpp"
#include "tokenring/transfers.hpp"

namespace emu3745::tokenring {
namespace {

constexpr Fullword group_indicator = 0x80000000;
constexpr Fullword active_monitor = 1;

bool is_list_size(Halfword size) { return size == 14 || size == 20 || size == longest_list; }
Halfword or_default(Halfword value, Halfword otherwise) { return value != 0 ? value : otherwise; }

bool is_local_node_address(const MacAddress& address) {
  return (address[0] & (bit(0) | bit(1))) == bit(1) && (address[2] & bit(0)) == 0;
}

/// The bytes available for buffers, or nothing if the external RAM is wrongly given.
std::optional<std::size_t> pool_size(int tic_type, Halfword start, Halfword end) {
  constexpr Halfword lowest = 0x2000;
  constexpr Halfword highest = 0xC000;
  constexpr Halfword alignment = halfword_bit(13) | halfword_bit(14);
  const std::size_t internal = tic_type == 1 ? 2576 : 63504;
  if (start == 0) return internal;
  if (start < lowest || end > highest || end < start || (start & alignment) != alignment) {
    return std::nullopt;
  }
  const bool external_only = is_odd(start);
  return end + 1 - (start & ~1) + (external_only ? 0 : internal);
}

}  // namespace

InitializationError Initialization::load(ByteView parameters, int tic_type) {
  using Error = InitializationError;
  namespace option = initialization_option;
  options = get_halfword(parameters, 0);
  scb = get_fullword(parameters, 14) & address_mask;
  ssb = get_fullword(parameters, 18) & address_mask;
  const Halfword reserved = option::reserved | (tic_type == 1 ? option::type_2_only : 0);
  const Halfword parity = options & option::parity_enable;
  if ((options & option::transfer_mode) == 0 || (options & reserved) != 0 ||
      (parity != 0 && parity != option::parity_enable)) {
    return Error::options;
  }
  if (is_odd(get_halfword(parameters, 8))) return Error::receive_burst_size;
  if (is_odd(get_halfword(parameters, 10))) return Error::transmit_burst_size;
  if (parameters[12] == 0 || parameters[13] == 0) return Error::abort_thresholds;
  if (is_odd(scb)) return Error::scb_address;
  if (is_odd(ssb)) return Error::ssb_address;
  return Error::none;
}

Halfword OpenSettings::load(ByteView list, int tic_type, const MacAddress& burned_in) {
  constexpr Halfword default_transmit_buffers = 6;
  constexpr std::size_t fewest_receive_buffers = 2;
  Halfword errors = 0;
  *this = {.options = get_halfword(list, 0), .node = lan::mac_at(list, 2)};
  if (node == MacAddress{}) {
    node = burned_in;
    if (node == MacAddress{} || (node[0] & bit(0)) != 0) errors |= open_status::node_address_error;
  } else if (!is_local_node_address(node)) {
    errors |= open_status::node_address_error;
  }
  set_group(get_fullword(list, 8));
  set_functional(get_fullword(list, 12));

  const Halfword receive_size = or_default(get_halfword(list, 16), longest_list);
  const Halfword transmit_size = or_default(get_halfword(list, 18), longest_list);
  if (is_list_size(receive_size) && is_list_size(transmit_size)) {
    receive_list_size = receive_size;
    transmit_list_size = transmit_size;
  } else {
    errors |= open_status::list_size_error;
  }

  const auto pool = pool_size(tic_type, get_halfword(list, 22), get_halfword(list, 24));
  if (!pool) errors |= open_status::external_ram_error;
  const Halfword size = or_default(get_halfword(list, 20), default_buffer_size);
  if (static_cast<std::int16_t>(size) < smallest_buffer_size || size % 8 != 0 ||
      (pool && *pool / size < fewest_receive_buffers)) {
    return errors | open_status::buffer_size_error;
  }
  if (!pool) return errors;
  buffer_size = size;
  const std::size_t buffers = *pool / size;
  const Byte reserved = list[26];
  transmit_buffers = or_default(list[27], default_transmit_buffers);
  if (reserved > transmit_buffers || transmit_buffers + fewest_receive_buffers > buffers) {
    return errors | open_status::transmit_count_error;
  }
  receive_buffers = buffers - reserved;
  return errors;
}

void OpenSettings::set_group(Fullword address) { group = address & ~group_indicator; }

void OpenSettings::set_functional(Fullword address) {
  functional = address & ~(group_indicator | active_monitor);
}

std::size_t OpenSettings::buffers_for(std::size_t frame_size) const {
  const std::size_t room = buffer_size - buffer_header;
  return (frame_size + frame::crc_length + room - 1) / room;
}

std::optional<AddressMatch> OpenSettings::match(const MacAddress& destination) const {
  constexpr Halfword local_group = 0xC000;
  if (destination == node) return AddressMatch::node;
  const Halfword prefix = get_halfword(destination, 0);
  const Fullword rest = get_fullword(destination, 2);
  if (rest == 0xFFFFFFFF && (prefix == 0xFFFF || prefix == local_group)) return AddressMatch::other;
  if (prefix != local_group) return std::nullopt;
  if ((rest & group_indicator) == 0) {
    if ((rest & functional) != 0) return AddressMatch::functional;
  } else if (group != 0 && (rest & ~group_indicator) == group) {
    return AddressMatch::group;
  }
  return std::nullopt;
}

void OpenSettings::describe(Fields& fields) {
  fields("options", options)("node", node)("group", group)("functional", functional);
  fields.bounded("receive_list_size", receive_list_size, longest_list);
  fields.bounded("transmit_list_size", transmit_list_size, longest_list);
  fields("buffer_size", buffer_size);
  buffer_size = std::max(buffer_size, smallest_buffer_size);
  fields("receive_buffers", receive_buffers)("transmit_buffers", transmit_buffers);
  fields("authorized_priority", authorized_priority)("authorized_classes", authorized_classes);
}

}  // namespace emu3745::tokenring
