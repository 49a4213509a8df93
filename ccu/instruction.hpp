// The one instruction table, shared by the interpreter, the assembler and the disassembler
// (Principles of Operation, Chapter 2).
#pragma once

#include <span>
#include <string_view>

#include "core/bytes.hpp"
#include "core/model.hpp"

namespace emu3745::ccu {

// clang-format off
enum class Op : Byte {
  LRI, ARI, SRI, CRI, XRI, ORI, NRI, TRM,
  LHR, AHR, SHR, CHR, XHR, OHR, NHR, LHOR,
  LR, AR, SR, CR, XR, OR, NR, LOR,
  LCR, ACR, SCR, CCR, XCR, OCR, NCR, LCOR,
  L, ST, LH, STH, IC, STC, ICT, STCT,
  B, BZL, BCL, BCT, BB, BALR, BAL, LA,
  EXIT, IN, OUT, IOH, IOHI,
  invalid
};
// clang-format on

/// How the operands are written and packed, and the members of Instruction that hold them.
enum class Format : Byte {
  ri,            ///< r1(n1),value
  rr,            ///< r1,r2
  rr_character,  ///< r1(n1),r2(n2)
  rs_fullword,   ///< r1,value(r2); value is 0 to 124 in fours
  rs_halfword,   ///< r1,value(r2); value is 0 to 126 in twos
  rs_character,  ///< r1(n1),value(r2); value is 0 to 127
  rsa,           ///< r1(n1),r2
  rt,            ///< value: bytes from the next instruction, -2046 to 2046 in twos
  rt_count,      ///< r1(n1),value; value is -126 to 126 in twos
  rt_bit,        ///< r1(n1,m),value; value as for rt_count
  ra,            ///< r1,value; two halfwords
  exit,          ///< no operands
  re,            ///< r1,value; value is an external register, 0 to 127
  iohi,          ///< r1,value; value is the second halfword
};

struct InstructionSpec {
  Op op;
  std::string_view mnemonic;
  Format format;
  Halfword mask;  ///< The bits of the first halfword that make up the operation code
  Halfword code;
  Byte cycles;  ///< The 3745's CCU cycles (Figure 2-1)

  constexpr unsigned length() const {
    return format == Format::ra || format == Format::iohi ? 4 : 2;
  }
};

/// Registers are numbered 0 to 7 in every format. Those with a byte number must be odd.
struct Instruction {
  Op op = Op::invalid;
  Byte r1 = 0;
  Byte n1 = 0;
  Byte r2 = 0;
  Byte n2 = 0;
  Byte m = 0;
  std::int32_t value = 0;

  bool operator==(const Instruction&) const = default;
};

/// 53 instructions on the 3745; the 3705 lacks IOH and IOHI.
std::span<const InstructionSpec> instruction_set(Model model);
/// Null if the model does not have the instruction.
const InstructionSpec* find_spec(Model model, Op op);
/// The largest A field of BAL and LA.
constexpr Fullword address_field_limit(Model model) {
  return model == Model::ibm3745 ? 0x3FFFFF : 0xFFFFF;
}

/// `second` is used only by the instructions of two halfwords.
Instruction decode(Model model, Halfword first, Halfword second = 0);
/// What decode() gives for each first halfword, when the second is zero.
std::span<const Instruction> by_first_halfword(Model model);
/// Two or four bytes. The operands must be within the limits of the format.
Bytes encode(Model model, const Instruction& instruction);

}  // namespace emu3745::ccu
