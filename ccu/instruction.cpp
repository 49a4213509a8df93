#include "ccu/instruction.hpp"

#include <algorithm>
#include <cstdlib>

#include "ccu/instruction_table.hpp"

namespace emu3745::ccu {
namespace {

using enum Format;

/// Bits `first` to `last` of a halfword, bit 0 being the high one.
struct Field {
  int first;
  int last;

  constexpr unsigned mask() const { return (1U << (last - first + 1)) - 1; }
  constexpr Byte get(unsigned halfword) const { return low_byte(wide(halfword)); }
  constexpr unsigned wide(unsigned halfword) const { return halfword >> (15 - last) & mask(); }
  constexpr unsigned put(unsigned value) const { return (value & mask()) << (15 - last); }
};

constexpr Field r1_field{5, 7}, odd_r1_field{5, 6}, n1_field{7, 7};
constexpr Field r2_field{1, 3}, odd_r2_field{1, 2}, n2_field{3, 3};
constexpr Field immediate_field{8, 15};
constexpr Field fullwords_field{9, 13}, halfwords_field{9, 14}, bytes_field{9, 15};
constexpr Field long_branch_field{5, 14}, sign_field{15, 15};
constexpr Field m_high_field{2, 3}, m_low_field{8, 8};
constexpr Field e_high_field{1, 3}, e_low_field{8, 11};

constexpr bool selects_a_byte(Format format) {
  return format == ri || format == rr_character || format == rs_character || format == rsa ||
         format == rt_count || format == rt_bit;
}

constexpr bool has_whole_r2(Format format) {
  return format == rr || format == rs_fullword || format == rs_halfword || format == rs_character ||
         format == rsa;
}

// Displacements are sign and magnitude.
std::int32_t get_displacement(Field field, Halfword halfword) {
  const auto magnitude = static_cast<std::int32_t>(2 * field.wide(halfword));
  return sign_field.get(halfword) != 0 ? -magnitude : magnitude;
}

unsigned put_displacement(Field field, std::int32_t bytes) {
  return field.put(std::abs(bytes) / 2) | sign_field.put(bytes < 0 ? 1 : 0);
}

std::int32_t get_value(Model model, Format format, Halfword first) {
  switch (format) {
    case ri: return immediate_field.get(first);
    case rs_fullword: return 4 * fullwords_field.get(first);
    case rs_halfword: return 2 * halfwords_field.get(first);
    case rs_character: return bytes_field.get(first);
    case rt: return get_displacement(long_branch_field, first);
    case rt_count:
    case rt_bit: return get_displacement(halfwords_field, first);
    case ra: return Fullword{first} << 16 & address_field_limit(model);
    case re: return e_high_field.get(first) << 4 | e_low_field.get(first);
    default: return 0;
  }
}

unsigned put_value(Model model, Format format, std::int32_t value) {
  switch (format) {
    case ri: return immediate_field.put(value);
    case rs_fullword: return fullwords_field.put(value / 4);
    case rs_halfword: return halfwords_field.put(value / 2);
    case rs_character: return bytes_field.put(value);
    case rt: return put_displacement(long_branch_field, value);
    case rt_count:
    case rt_bit: return put_displacement(halfwords_field, value);
    case ra: return (value & address_field_limit(model)) >> 16;
    case re: return e_high_field.put(value >> 4) | e_low_field.put(value);
    default: return 0;
  }
}

Instruction decode_as(Model model, const InstructionSpec& spec, Halfword first) {
  Instruction found{.op = spec.op, .value = get_value(model, spec.format, first)};
  if (selects_a_byte(spec.format)) {
    found.r1 = 2 * odd_r1_field.get(first) + 1;
    found.n1 = n1_field.get(first);
  } else if (spec.format != rt) {
    found.r1 = r1_field.get(first);
  }
  if (spec.format == rr_character) {
    found.r2 = 2 * odd_r2_field.get(first) + 1;
    found.n2 = n2_field.get(first);
  } else if (has_whole_r2(spec.format)) {
    found.r2 = r2_field.get(first);
  }
  if (spec.format == rt_bit) found.m = 2 * m_high_field.get(first) + m_low_field.get(first);
  return found;
}

std::vector<Instruction> decode_all(Model model) {
  std::vector<Instruction> all(0x10000);
  const auto specs = instruction_set(model);
  for (std::size_t code = 0; code < all.size(); ++code) {
    const auto spec = std::ranges::find_if(
        specs, [code](const InstructionSpec& each) { return (code & each.mask) == each.code; });
    if (spec != specs.end()) all[code] = decode_as(model, *spec, code);
  }
  return all;
}

template <Model model>
std::span<const Instruction> decoded() {
  static const std::vector<Instruction> all = decode_all(model);
  return all;
}

}  // namespace

std::span<const InstructionSpec> instruction_set(Model model) {
  if (model == Model::ibm3745) return table_3745;
  return std::span(table_3705).first(count_3705);
}

const InstructionSpec* find_spec(Model model, Op op) {
  const auto table = instruction_set(model);
  const auto index = static_cast<std::size_t>(op);
  return index < table.size() ? &table[index] : nullptr;
}

std::span<const Instruction> by_first_halfword(Model model) {
  return model == Model::ibm3745 ? decoded<Model::ibm3745>() : decoded<Model::ibm3705>();
}

Instruction decode(Model model, Halfword first, Halfword second) {
  Instruction found = by_first_halfword(model)[first];
  if (found.op != Op::invalid && find_spec(model, found.op)->length() == 4) found.value |= second;
  return found;
}

Bytes encode(Model model, const Instruction& instruction) {
  const InstructionSpec& spec = *find_spec(model, instruction.op);
  unsigned first = spec.code | put_value(model, spec.format, instruction.value);
  if (selects_a_byte(spec.format)) {
    first |= odd_r1_field.put(instruction.r1 / 2) | n1_field.put(instruction.n1);
  } else if (spec.format != rt && spec.format != Format::exit) {
    first |= r1_field.put(instruction.r1);
  }
  if (spec.format == rr_character) {
    first |= odd_r2_field.put(instruction.r2 / 2) | n2_field.put(instruction.n2);
  } else if (has_whole_r2(spec.format)) {
    first |= r2_field.put(instruction.r2);
  }
  if (spec.format == rt_bit) {
    first |= m_high_field.put(instruction.m / 2) | m_low_field.put(instruction.m);
  }
  Bytes bytes;
  append_halfword(bytes, first);
  if (spec.length() == 4) append_halfword(bytes, instruction.value);
  return bytes;
}

}  // namespace emu3745::ccu
