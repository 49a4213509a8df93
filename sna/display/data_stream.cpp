#include "sna/display/data_stream.hpp"

#include <algorithm>

namespace emu3745::sna::display {
namespace {

constexpr Byte wcc_alarm = bit(5);
constexpr Byte wcc_restore = bit(6);
constexpr Byte wcc_restore_and_reset = 0xC3;
constexpr Byte wcc_nothing = 0x40;
constexpr Byte read_partition = 0x01;

bool is_write(Byte code) {
  return code == command::write || code == command::erase_write ||
         code == command::erase_write_alternate;
}

bool is_read(Byte code) {
  return code == command::read_buffer || code == command::read_modified ||
         code == command::read_modified_all;
}

Bytes without_orders(ByteView record, std::size_t from, Byte separator) {
  Bytes text;
  for (std::size_t at = from; at < record.size(); at += 1 + operand_length(record.subspan(at))) {
    const Byte code = record[at];
    if (code >= blank || code == new_line) text.push_back(code);
    const bool moves = code == order::set_buffer_address;
    if (moves && !text.empty() && text.back() != separator) text.push_back(separator);
  }
  return text;
}

void append_address(Bytes& record, int row, int column) {
  const int address = row * columns + column;
  append(record, Bytes{address_code(address >> 6), address_code(address & 0x3F)});
}

}  // namespace

Byte address_code(int bits) {
  const int digit = bits & 0x0F;
  const bool alphanumeric = bits == 0x30 || (digit >= 1 && digit <= 9 && bits != 0x21);
  return low_byte(bits | (alphanumeric ? 0xC0 : 0x40));
}

Byte remote_code(Byte code) {
  switch (code) {
    case 0x01: return command::write;
    case 0x02: return command::read_buffer;
    case 0x05: return command::erase_write;
    case 0x06: return command::read_modified;
    case 0x0D: return command::erase_write_alternate;
    case 0x0E: return command::read_modified_all;
    case 0x0F: return command::erase_all_unprotected;
    case 0x11: return command::write_structured_field;
    default: return code;
  }
}

std::size_t operand_length(ByteView from_order) {
  switch (from_order[0]) {
    case order::graphic_escape:
    case order::start_field: return 1;
    case order::set_buffer_address:
    case order::erase_unprotected_to_address:
    case order::set_attribute: return 2;
    case order::repeat_to_address:
      return from_order.size() > 3 && from_order[3] == order::graphic_escape ? 4 : 3;
    case order::start_field_extended:
    case order::modify_field: return from_order.size() > 1 ? 1 + 2 * from_order[1] : 1;
    default: return 0;
  }
}

std::vector<FieldPlace> structured_fields(ByteView record) {
  constexpr std::size_t length_and_id = 3;
  std::vector<FieldPlace> places;
  for (std::size_t at = 1; at + length_and_id <= record.size(); at += places.back().size) {
    // A length of zero means all the rest.
    const std::size_t stated = get_halfword(record, at);
    const std::size_t rest = record.size() - at;
    places.push_back({at, stated < length_and_id ? rest : std::min(stated, rest)});
  }
  return places;
}

bool is_command(Byte code) {
  code = remote_code(code);
  return is_write(code) || is_read(code) || code == command::erase_all_unprotected ||
         code == command::write_structured_field;
}

bool erases_screen(ByteView record) {
  if (record.empty()) return false;
  const Byte code = remote_code(record[0]);
  return code == command::erase_write || code == command::erase_write_alternate;
}

bool restores_keyboard(ByteView record) {
  if (record.empty()) return false;
  const Byte code = remote_code(record[0]);
  return code == command::erase_all_unprotected ||
         (is_write(code) && record.size() > 1 && (record[1] & wcc_restore) != 0);
}

bool asks_for_reply(ByteView record) {
  if (record.empty()) return false;
  const Byte code = remote_code(record[0]);
  if (code != command::write_structured_field) return is_read(code);
  return std::ranges::any_of(structured_fields(record), [record](FieldPlace place) {
    return record[place.at + 2] == read_partition;
  });
}

Bytes text_of_write(ByteView record) {
  if (record.empty() || !is_write(remote_code(record[0]))) return to_bytes(record);
  return without_orders(record, 2, new_line);
}

bool is_test_request(ByteView record) {
  return record.size() >= test_request.size() &&
         std::equal(test_request.begin(), test_request.end(), record.begin());
}

Bytes field_text(ByteView record) {
  return without_orders(record, is_test_request(record) ? test_request.size() : 3, blank);
}

Bytes typed_text(ByteView ru) { return is_test_request(ru) ? field_text(ru) : to_bytes(ru); }

Screen::Screen(Byte write_command, Keyboard keyboard)
    : record_{write_command, keyboard == Keyboard::restored ? wcc_restore_and_reset : wcc_nothing} {
}

Screen& Screen::at(int row, int column) {
  record_.push_back(order::set_buffer_address);
  append_address(record_, row, column);
  return *this;
}

Screen& Screen::text(ByteView characters) {
  for (const Byte code : characters) record_.push_back(std::max(code, blank));
  return *this;
}

Screen& Screen::field(int row, int column, Field kind, ByteView characters) {
  append(at(row, column).record_, Bytes{order::start_field, static_cast<Byte>(kind)});
  return text(characters);
}

Screen& Screen::clear_to(int row, int column) {
  record_.push_back(order::repeat_to_address);
  append_address(record_, row, column);
  record_.push_back(0);
  return *this;
}

Screen& Screen::sound_alarm() {
  record_[1] = address_code((record_[1] | wcc_alarm) & 0x3F);
  return *this;
}

Screen& Screen::cursor() {
  record_.push_back(order::insert_cursor);
  return *this;
}

}  // namespace emu3745::sna::display
