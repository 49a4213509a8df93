#include "toolchain/assembler/instructions.hpp"

#include <fmt/format.h>

#include "ccu/instruction.hpp"

namespace emu3745::toolchain {
namespace {

using ccu::Format;

/// An instruction with its first operands filled in.
struct ExtendedMnemonic {
  std::string_view name;
  std::string_view mnemonic;
  std::string_view operands;
};

constexpr std::array<ExtendedMnemonic, 10> extended_mnemonics{{{"BE", "BZL", ""},
                                                               {"BZ", "BZL", ""},
                                                               {"BL", "BCL", ""},
                                                               {"BO", "BCL", ""},
                                                               {"BR", "LR", "0,"},
                                                               {"BLG", "BAL", "0,"},
                                                               {"BND", "L", "0,"},
                                                               {"STZ", "ST", "0,"},
                                                               {"STHZ", "STH", "0,"},
                                                               {"NOP", "B", "*+2"}}};

ExtendedMnemonic expand(std::string_view mnemonic) {
  for (const ExtendedMnemonic& extended : extended_mnemonics) {
    if (extended.name == mnemonic) return extended;
  }
  return {mnemonic, mnemonic, ""};
}

const ccu::InstructionSpec* find_mnemonic(Model model, std::string_view mnemonic) {
  const std::string_view basic = expand(mnemonic).mnemonic;
  for (const ccu::InstructionSpec& spec : ccu::instruction_set(model)) {
    if (spec.mnemonic == basic) return &spec;
  }
  return nullptr;
}

class Operands {
 public:
  Operands(std::string_view text, const Context& context, const Usings& usings)
      : reader_(text, context), context_(context), usings_(usings) {}

  ccu::Instruction read(Model model, const ccu::InstructionSpec& spec) {
    made_.op = spec.op;
    if (spec.format == Format::exit) return made_;
    read_first(spec.format);
    read_second(model, spec.format);
    reader_.expect_end();
    return made_;
  }

 private:
  void read_first(Format format) {
    switch (format) {
      case Format::rt: return;
      case Format::ri:
      case Format::rr_character:
      case Format::rs_character:
      case Format::rsa:
      case Format::rt_count: read_byte(made_.r1, made_.n1, false); break;
      case Format::rt_bit: read_byte(made_.r1, made_.n1, true); break;
      default: made_.r1 = read_register(reader_);
    }
    reader_.expect(',');
  }

  void read_second(Model model, Format format) {
    switch (format) {
      case Format::ri: made_.value = low_byte(reader_.number("immediate value", -128, 255)); break;
      case Format::rr:
      case Format::rsa: made_.r2 = read_register(reader_); break;
      case Format::rr_character: read_byte(made_.r2, made_.n2, false); break;
      case Format::rs_fullword: read_storage(4); break;
      case Format::rs_halfword: read_storage(2); break;
      case Format::rs_character: read_storage(1); break;
      case Format::rt: read_branch(2046); break;
      case Format::rt_count:
      case Format::rt_bit: read_branch(126); break;
      case Format::ra:
        made_.value = reader_.number("address", 0, ccu::address_field_limit(model));
        if (made_.op == ccu::Op::BAL) require_even(made_.value);
        break;
      case Format::re: made_.value = reader_.number("external register", 0, 127); break;
      case Format::iohi:
        if (made_.r1 == 0) throw Error("IOHI cannot use register 0: that is the code of EXIT");
        made_.value = reader_.number("adapter address", 0, UINT16_MAX);
        break;
      case Format::exit: break;
    }
  }

  void read_byte(Byte& r, Byte& n, bool with_bit) {
    r = read_register(reader_);
    if (r % 2 == 0) {
      throw Error(fmt::format("register {} is even: a byte is in register 1, 3, 5 or 7", r));
    }
    if (!reader_.accept('(')) reader_.fail_expecting("a byte number in parentheses");
    n = reader_.number("byte number", 0, 1);
    if (with_bit) {
      reader_.expect(',');
      made_.m = reader_.number("bit number", 0, 7);
    }
    reader_.expect(')');
  }

  void read_storage(Number unit) {
    const Number reach = 128 - unit;
    Value address = reader_.expression();
    if (reader_.accept('(')) {
      made_.r2 = read_register(reader_);
      reader_.expect(')');
    } else {
      address.number = choose_base(address, reach);
    }
    made_.value = require_range("displacement", address.number, 0, reach);
    if (made_.value % unit != 0) {
      throw Error(fmt::format("displacement {} is not a multiple of {}", made_.value, unit));
    }
  }

  /// Takes the nearest base, and returns the displacement from it.
  Number choose_base(const Value& address, Number reach) {
    std::optional<Number> best;
    for (std::size_t r = 0; r < usings_.size(); ++r) {
      const std::optional<Value>& base = usings_[r];
      if (!base ||
          std::max(base->section, program_section) != std::max(address.section, program_section)) {
        continue;
      }
      const Number displacement = address.number - base->number;
      if (displacement < 0 || displacement > best.value_or(reach)) continue;
      best = displacement;
      made_.r2 = r;
    }
    if (!best && address.section != no_section) {
      throw Error(
          fmt::format("no base register: write D(B), or give a USING at most {} bytes "
                      "before the operand",
                      reach));
    }
    return best.value_or(address.number);
  }

  void read_branch(Number reach) {
    const Value target = reader_.expression();
    if (target.section >= first_dummy_section) throw Error("the branch target is in a DSECT");
    require_even(target.number);
    made_.value = require_range("branch displacement",
                                target.number - (context_.location.number + 2), -reach, reach);
  }

  static void require_even(Number target) {
    if (target % 2 != 0) throw Error(fmt::format("the branch target X'{:X}' is odd", target));
  }

  OperandReader reader_;
  const Context& context_;
  const Usings& usings_;
  ccu::Instruction made_;
};

}  // namespace

bool is_mnemonic(std::string_view mnemonic) {
  return find_mnemonic(Model::ibm3745, mnemonic) != nullptr;
}

Number instruction_length(Model model, std::string_view mnemonic) {
  if (const auto* spec = find_mnemonic(model, mnemonic)) return spec->length();
  throw Error(fmt::format("the 3705 has no {} instruction", mnemonic));
}

bool takes_operands(std::string_view mnemonic) { return mnemonic != "EXIT" && mnemonic != "NOP"; }

Byte read_register(OperandReader& reader) { return reader.number("register", 0, 7); }

Bytes assemble_instruction(Model model, std::string_view mnemonic, std::string_view operands,
                           const Context& context, const Usings& usings) {
  std::string text(expand(mnemonic).operands);
  if (takes_operands(mnemonic)) text += operands;
  const ccu::InstructionSpec& spec = *find_mnemonic(model, mnemonic);
  return ccu::encode(model, Operands(text, context, usings).read(model, spec));
}

}  // namespace emu3745::toolchain
