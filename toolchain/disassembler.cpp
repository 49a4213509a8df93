#include "toolchain/disassembler.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "ccu/instruction.hpp"

namespace emu3745::toolchain {
namespace {

using ccu::Format;
using Labels = std::map<std::int64_t, std::string>;

/// An instruction, or bytes that the assembler would not make from one.
struct Item {
  Fullword address;
  ByteView bytes;
  ccu::Instruction instruction;
  const ccu::InstructionSpec* spec = nullptr;
};

Item decode_item(Model model, Fullword address, ByteView bytes) {
  if (address % 2 != 0 || bytes.size() < 2) return {address, bytes.first(1)};
  const Item data{address, bytes.first(2)};
  const ccu::Instruction instruction =
      ccu::decode(model, get_halfword(bytes, 0), bytes.size() < 4 ? 0 : get_halfword(bytes, 2));
  const ccu::InstructionSpec* spec = ccu::find_spec(model, instruction.op);
  if (spec == nullptr || spec->length() > bytes.size()) return data;
  bytes = bytes.first(spec->length());
  // A displacement of minus zero and a BAL to an odd address cannot be written.
  if (ccu::encode(model, instruction) != to_bytes(bytes) ||
      (instruction.op == ccu::Op::BAL && instruction.value % 2 != 0)) {
    return data;
  }
  return {address, bytes, instruction, spec};
}

std::optional<std::int64_t> branch_target(const Item& item) {
  if (item.spec == nullptr) return std::nullopt;
  const Format format = item.spec->format;
  if (format == Format::rt || format == Format::rt_count || format == Format::rt_bit) {
    return std::int64_t{item.address} + 2 + item.instruction.value;
  }
  if (item.instruction.op == ccu::Op::BAL) return item.instruction.value;
  return std::nullopt;
}

std::string address_text(std::int64_t address, const Labels& labels) {
  if (const auto label = labels.find(address); label != labels.end()) return label->second;
  return fmt::format("{}X'{:04X}'", address < 0 ? "-" : "", std::abs(address));
}

std::string operands(const Item& item, const Labels& labels) {
  const auto& [op, r1, n1, r2, n2, m, value] = item.instruction;
  const std::string target = address_text(branch_target(item).value_or(value), labels);
  switch (item.spec->format) {
    case Format::ri: return fmt::format("{}({}),X'{:02X}'", r1, n1, value);
    case Format::rr: return fmt::format("{},{}", r1, r2);
    case Format::rr_character: return fmt::format("{}({}),{}({})", r1, n1, r2, n2);
    case Format::rs_fullword:
    case Format::rs_halfword: return fmt::format("{},{}({})", r1, value, r2);
    case Format::rs_character: return fmt::format("{}({}),{}({})", r1, n1, value, r2);
    case Format::rsa: return fmt::format("{}({}),{}", r1, n1, r2);
    case Format::rt: return fmt::format("{}", target);
    case Format::rt_count: return fmt::format("{}({}),{}", r1, n1, target);
    case Format::rt_bit: return fmt::format("{}({},{}),{}", r1, n1, m, target);
    // LA's operand is as often a number as an address.
    case Format::ra:
      return fmt::format("{},{}", r1, op == ccu::Op::LA ? address_text(value, {}) : target);
    case Format::re: return fmt::format("{},X'{:02X}'", r1, value);
    case Format::iohi: return fmt::format("{},X'{:04X}'", r1, value);
    case Format::exit: break;
  }
  return "";
}

std::string statement(const Item& item, const Labels& labels) {
  if (item.spec == nullptr) return fmt::format("DC    X'{}'", to_hex(item.bytes));
  if (item.spec->format == Format::exit) return std::string(item.spec->mnemonic);
  return fmt::format("{:5} {}", item.spec->mnemonic, operands(item, labels));
}

/// Only the start of a statement can have a label.
Labels choose_labels(const std::vector<Item>& items, Fullword entry, const Symbols& symbols) {
  const auto starts_item = [&items](std::int64_t address) {
    const auto found = std::partition_point(
        items.begin(), items.end(), [address](const Item& item) { return item.address < address; });
    return found != items.end() && found->address == address;
  };
  Labels labels;
  for (const auto& [name, value] : symbols) {
    if (starts_item(value)) labels.emplace(value, name);
  }
  const auto add = [&](std::int64_t address) {
    std::string name = fmt::format("L{:06X}", address);
    if (starts_item(address) && !symbols.contains(name)) labels.emplace(address, std::move(name));
  };
  add(entry);
  for (const Item& item : items) {
    if (const auto target = branch_target(item)) add(*target);
  }
  return labels;
}

}  // namespace

Disassembled disassemble(Model model, Fullword address, ByteView bytes) {
  const Item item = decode_item(model, address, bytes);
  return {statement(item, {}), static_cast<unsigned>(item.bytes.size()), branch_target(item)};
}

std::string disassemble(const Image& image, const Symbols& symbols) {
  std::vector<Item> items;
  for (std::size_t at = 0; at < image.bytes.size(); at += items.back().bytes.size()) {
    items.push_back(decode_item(image.model, image.origin + at, ByteView(image.bytes).subspan(at)));
  }
  const Labels labels = choose_labels(items, image.entry, symbols);
  std::string source = fmt::format("         ORG   X'{:04X}'\n", image.origin);
  for (const Item& item : items) {
    const auto label = labels.find(item.address);
    source += fmt::format("{:8} {:27} {:06X} {}\n", label == labels.end() ? "" : label->second,
                          statement(item, labels), item.address, to_hex(item.bytes));
  }
  if (image.entry % 2 != 0) return source + "         END\n";
  return source + fmt::format("         END   {}\n", address_text(image.entry, labels));
}

}  // namespace emu3745::toolchain
