#include "sna/display/print_buffer.hpp"

#include <algorithm>
#include <array>

#include "sna/display/data_stream.hpp"

namespace emu3745::sna::display {
namespace {

constexpr Byte wcc_line_length = bit(2) | bit(3);
constexpr Byte wcc_start_printer = bit(4);
/// By the WCC's two bits. With zero, the data has the new lines.
constexpr std::array<std::size_t, 4> line_lengths{0, 40, 64, 80};
constexpr std::size_t platen_width = 132;

/// What 14-bit addresses reach.
constexpr std::size_t most_cells = 1 << 14;

constexpr Byte end_of_medium = 0x19;
constexpr Byte attribute_protected = bit(2);
constexpr Byte attribute_hidden = bit(4) | bit(5);
constexpr Byte basic_attribute_type = 0xC0;

/// Of 14 bits if the first two are zero, and otherwise of 12.
std::size_t buffer_address(ByteView operands) {
  constexpr Byte six_bits = 0x3F;
  if (operands[0] <= six_bits) return get_halfword(operands, 0);
  return (operands[0] & six_bits) << 6 | (operands[1] & six_bits);
}

Byte basic_attribute(ByteView pairs) {
  for (; pairs.size() >= 2; pairs = pairs.subspan(2)) {
    if (pairs[0] == basic_attribute_type) return pairs[1];
  }
  return 0;
}

}  // namespace

PrintBuffer::Outcome PrintBuffer::write(ByteView record, Carriage& carriage) {
  if (record.empty()) return Outcome::done;
  const Byte code = remote_code(record[0]);
  if (code == command::erase_all_unprotected) {
    address_ = cursor_ = 0;
    fill_to(0, {}, true);
    return Outcome::done;
  }
  if (code != command::write && !erases_screen(record)) return Outcome::command_reject;
  if (erases_screen(record)) {
    cells_.assign(size_, {});
    cursor_ = 0;
  }
  if (record.size() < 2) return Outcome::done;
  address_ = cursor_;
  for (ByteView rest = record.subspan(2); !rest.empty();) {
    const std::size_t length = 1 + operand_length(rest);
    if (length > rest.size() || !obey(rest.first(length))) return Outcome::operation_check;
    rest = rest.subspan(length);
  }
  if ((record[1] & wcc_start_printer) != 0) {
    const std::size_t width = line_lengths[(record[1] & wcc_line_length) >> 4];
    width == 0 ? print_by_orders(carriage) : print_lines(width, carriage);
  }
  return Outcome::done;
}

bool PrintBuffer::obey(ByteView order) {
  const ByteView operands = order.subspan(1);
  switch (order[0]) {
    case order::set_buffer_address:
    case order::repeat_to_address:
    case order::erase_unprotected_to_address: {
      const std::size_t address = buffer_address(operands);
      if (address >= cells_.size()) return false;
      if (order[0] == order::repeat_to_address) {
        fill_to(address, {operands[2] == order::graphic_escape ? blank : operands[2]}, false);
      }
      if (order[0] == order::erase_unprotected_to_address) fill_to(address, {}, true);
      address_ = address;
      break;
    }
    case order::start_field: put({operands[0], true}); break;
    case order::start_field_extended: put({basic_attribute(operands.subspan(1)), true}); break;
    case order::graphic_escape: put({blank}); break;
    case order::insert_cursor: cursor_ = address_; break;
    case order::program_tab: {
      const auto is_unprotected = [](Cell cell) {
        return cell.is_attribute && (cell.code & attribute_protected) == 0;
      };
      const auto field = std::find_if(cells_.begin() + address_, cells_.end(), is_unprotected);
      address_ = field == cells_.end() ? 0 : field - cells_.begin() + 1;
      break;
    }
    case order::modify_field: address_ = std::min(address_ + 1, cells_.size()); break;
    case order::set_attribute: break;
    default: put({order[0]});
  }
  return cells_.size() <= most_cells;
}

void PrintBuffer::put(Cell cell) {
  if (address_ == cells_.size()) cells_.emplace_back();
  cells_[address_++] = cell;
}

void PrintBuffer::fill_to(std::size_t stop, Cell cell, bool unprotected_only) {
  const std::size_t start = address_ % cells_.size();
  bool guarded = false;
  for (std::size_t at = 0; unprotected_only && at < start; ++at) {
    if (cells_[at].is_attribute) guarded = (cells_[at].code & attribute_protected) != 0;
  }
  std::size_t at = start;
  do {
    Cell& old = cells_[at];
    if (old.is_attribute) guarded = (old.code & attribute_protected) != 0;
    if (!unprotected_only || (!old.is_attribute && !guarded)) old = cell;
    at = (at + 1) % cells_.size();
  } while (at != stop);
}

Bytes PrintBuffer::visible() const {
  Bytes codes;
  bool hidden = false;
  for (const Cell cell : cells_) {
    if (cell.is_attribute) hidden = (cell.code & attribute_hidden) == attribute_hidden;
    codes.push_back(cell.is_attribute || (hidden && cell.code != 0) ? blank : cell.code);
  }
  return codes;
}

void PrintBuffer::print_by_orders(Carriage& carriage) const {
  std::size_t column = 0;
  bool line_begun = false;
  const auto end_line = [&] {
    carriage.feed();
    column = 0;
    line_begun = false;
  };
  for (const Byte code : visible()) {
    if (code == end_of_medium) break;
    if (code == new_line) end_line();
    if (code == form_feed) {
      if (line_begun) end_line();
      carriage.eject();
    }
    if (code == carriage_return) column = 0;
    if (!is_graphic(code)) continue;
    if (column == platen_width) end_line();
    carriage.strike(column++, code);
    line_begun = true;
  }
  if (line_begun) end_line();
}

// A line of nothing but nulls and attributes is left out.
void PrintBuffer::print_lines(std::size_t width, Carriage& carriage) const {
  const Bytes codes = visible();
  for (std::size_t start = 0; start < codes.size(); start += width) {
    if (codes[start] == form_feed) carriage.eject();
    bool printed = false;
    for (std::size_t at = start; at < std::min(start + width, codes.size()); ++at) {
      if (cells_[at].is_attribute || !is_graphic(codes[at])) continue;
      carriage.strike(at - start, codes[at]);
      printed = true;
    }
    if (printed) carriage.feed();
  }
}

}  // namespace emu3745::sna::display
