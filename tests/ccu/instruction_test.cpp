// Worked examples for each instruction, coded and calculated from Chapter 2.
#include <fmt/format.h>

#include <set>

#include "tests/ccu/rig.hpp"

namespace emu3745::ccu {
namespace {

struct Example {
  std::string_view written;
  std::string_view code;
  Fullword r1;
  Fullword r3;
  Fullword result;           ///< Register 1 afterwards
  std::string_view latches;  ///< Those that are on afterwards, or "=" for unchanged
  Address next = 0x402;
  std::string_view stored =
      "F1820300";  ///< At X'1004' afterwards; this is also what is there first
};

// clang-format off
const std::vector<Example> examples = {
    {"LRI 1(0),X'12'", "8012", 0xABCDEF, 0, 0xAB12EF, "C"},
    {"LRI 1(1),0",     "8100", 0xABCDEF, 0, 0xABCD00, "Z"},
    {"ARI 1(0),1",     "9001", 0x01FF34, 0, 0x020034, "CZ"},
    {"ARI 1(1),1",     "9101", 0x0100FF, 0, 0x010100, ""},
    {"ARI 1(1),2",     "9102", 0xFFFFFF, 0, 0x000001, "C"},
    {"SRI 1(0),2",     "A002", 0x010134, 0, 0x00FF34, "C"},
    {"SRI 1(0),1",     "A001", 0x010134, 0, 0x010034, "Z"},
    {"SRI 1(1),1",     "A101", 0x000000, 0, 0xFFFFFF, "C"},
    {"SRI 1(1),1",     "A101", 0x050001, 0, 0x050000, "Z"},
    {"CRI 1(0),X'80'", "B080", 0xFF7FFF, 0, 0xFF7FFF, "C"},
    {"CRI 1(1),X'7F'", "B17F", 0x000080, 0, 0x000080, ""},
    {"CRI 1(1),X'34'", "B134", 0x011234, 0, 0x011234, "Z"},
    {"XRI 1(0),X'12'", "C012", 0x011234, 0, 0x010034, "Z"},
    {"ORI 1(1),X'0F'", "D10F", 0x011234, 0, 0x01123F, "C"},
    {"NRI 1(1),X'C0'", "E1C0", 0x011234, 0, 0x011200, "Z"},
    {"TRM 1(0),X'03'", "F003", 0x011234, 0, 0x011234, "C"},
    {"TRM 1(1),X'03'", "F103", 0x011234, 0, 0x011234, "Z"},

    {"LR 1,3",   "3188", 0x111111, 0x800000, 0x800000, "C"},
    {"AR 1,3",   "3198", 0xFFFFFF, 0x000001, 0x000000, "CZ"},
    {"AR 1,3",   "3198", 0x00FFFF, 0x000001, 0x010000, ""},
    {"SR 1,3",   "31A8", 0x010000, 0x020000, 0xFF0000, "C"},
    {"CR 1,3",   "31B8", 0x00FFFF, 0x010000, 0x00FFFF, "C"},
    {"XR 1,3",   "31C8", 0x811234, 0x011234, 0x800000, "C"},
    {"OR 1,3",   "31D8", 0x000000, 0x000000, 0x000000, "Z"},
    {"NR 1,3",   "31E8", 0xF0F0F0, 0x3C0F0F, 0x300000, "C"},
    {"LOR 1,3",  "31F8", 0x000000, 0x810001, 0x408000, "C"},
    {"LOR 1,3",  "31F8", 0x111111, 0x000001, 0x000000, "CZ"},

    {"LHR 1,3",  "3180", 0x001111, 0x800000, 0x000000, "Z"},
    {"AHR 1,3",  "3190", 0x00FFFF, 0x050002, 0x000001, "C"},
    {"SHR 1,3",  "31A0", 0x000001, 0x050002, 0x00FFFF, "C"},
    {"CHR 1,3",  "31B0", 0x011234, 0x021234, 0x011234, "Z"},
    {"XHR 1,3",  "31C0", 0x001234, 0x021234, 0x000000, "Z"},
    {"OHR 1,3",  "31D0", 0x001200, 0x020034, 0x001234, "C"},
    {"NHR 1,3",  "31E0", 0x00FF00, 0xFF0FF0, 0x000F00, "C"},
    {"LHOR 1,3", "31F0", 0x000000, 0x018002, 0x004001, ""},

    {"LCR 1(0),3(1)",  "3008", 0xABCDEF, 0x000003, 0xAB03EF, "C"},
    {"LCR 1(1),3(0)",  "2108", 0xABCDEF, 0x000700, 0xABCD07, ""},
    {"LCR 1(1),3(0)",  "2108", 0xABCDEF, 0x0000FF, 0xABCD00, "CZ"},
    {"ACR 1(0),3(1)",  "3018", 0x01F034, 0x000020, 0x021034, "C"},
    {"ACR 1(1),3(0)",  "2118", 0x01FFF0, 0x001000, 0x020000, "CZ"},
    {"SCR 1(0),3(0)",  "2028", 0x011034, 0x002000, 0x00F034, "C"},
    {"SCR 1(1),3(1)",  "3128", 0x010100, 0x000001, 0x0100FF, ""},
    {"CCR 1(0),3(1)",  "3038", 0x0010FF, 0x000011, 0x0010FF, "C"},
    {"XCR 1(1),3(0)",  "2148", 0x011234, 0x003400, 0x011200, "Z"},
    {"OCR 1(0),3(1)",  "3058", 0x011234, 0x000080, 0x019234, "C"},
    {"NCR 1(0),3(0)",  "2068", 0x011234, 0x000F00, 0x010234, "C"},
    {"LCOR 1(1),3(0)", "2178", 0x011234, 0x0181FF, 0x011240, "C"},

    {"L 1,4(3)",      "3106", 0x111111, 0x1000, 0x820300, "C"},
    {"L 1,4(3)",      "3106", 0x111111, 0x1001, 0x820300, "C"},
    {"LH 1,4(3)",     "3105", 0x111111, 0x1001, 0x00F182, "C"},
    {"LH 1,2(3)",     "3103", 0x111111, 0x1000, 0x000000, "Z"},
    {"IC 1(0),5(3)",  "3805", 0x111111, 0x1000, 0x118211, "C"},
    {"IC 1(1),4(3)",  "3904", 0x111111, 0x1000, 0x1111F1, ""},
    {"IC 1(1),7(3)",  "3907", 0x111111, 0x1000, 0x111100, "CZ"},
    {"ICT 1(0),1",    "1010", 0x001005, 0, 0x008206, "="},
    {"LA 1,X'3FFFFE'", "B93F FFFE", 0xFFFFFF, 0, 0x3FFFFE, "=", 0x404},
    {"ST 1,4(3)",     "3186", 0xABCDEF, 0x1001, 0xABCDEF, "=", 0x402, "F1ABCDEF"},
    {"STH 1,6(3)",    "3187", 0xABCDEF, 0x1000, 0xABCDEF, "=", 0x402, "F182CDEF"},
    {"STC 1(0),5(3)", "3885", 0xABCDEF, 0x1000, 0xABCDEF, "=", 0x402, "F1CD0300"},
    {"STCT 1(1),1",   "1130", 0x001004, 0, 0x001005, "=", 0x402, "05820300"},

    // Register 0: the IAR as an operand, a branch as a target, and zero when stored.
    {"LR 1,0",     "0188", 0, 0, 0x000402, "C"},
    {"LR 0,3",     "3088", 0, 0x2000, 0, "=", 0x2000},
    {"LHR 0,3",    "3080", 0, 0x012000, 0, "=", 0x2000},
    {"AR 0,3",     "3098", 0, 0x10, 0, "=", 0x412},
    {"SR 0,3",     "30A8", 0, 0x10, 0, "=", 0x3F2},
    {"LOR 0,3",    "30F8", 0, 0x4001, 0, "=", 0x2000},
    {"CR 0,3",     "30B8", 0, 0x402, 0, "Z"},
    {"L 0,4(3)",   "3006", 0, 0x1000, 0, "=", 0x020300},
    {"LH 0,4(3)",  "3005", 0, 0x1000, 0, "=", 0xF182},
    {"LA 0,X'2000'", "B800 2000", 0, 0, 0, "=", 0x2000},
    {"ST 0,4(3)",  "3086", 0, 0x1000, 0, "=", 0x402, "F1000000"},
    {"STH 0,4(3)", "3085", 0, 0x1000, 0, "=", 0x402, "00000300"},
    // Base 0 is X'44' (X'1001'), X'45' (X'1002') or X'46' (X'1000').
    {"IC 1(1),4(0)", "0904", 0, 0, 0x000082, "C"},
    {"LH 1,4(0)",    "0105", 0, 0, 0x000300, "C"},
    {"L 1,4(0)",     "0106", 0, 0, 0x820300, "C"},

    {"B *+2048",        "AFFE", 0, 0, 0, "=", 0xC00},
    {"B *-2",           "A805", 0, 0, 0, "=", 0x3FE},
    {"BCT 1(0),*-2",    "B885", 0x050034, 0, 0x05FF34, "=", 0x3FE},
    {"BCT 1(0),*-2",    "B885", 0x050134, 0, 0x050034, "="},
    {"BCT 1(1),*+128",  "B9FE", 0x050000, 0, 0x05FFFF, "=", 0x480},
    {"BCT 1(1),*+128",  "B9FE", 0x050001, 0, 0x050000, "="},
    {"BB 1(0,0),*+6",   "C804", 0x008000, 0, 0x008000, "=", 0x406},
    {"BB 1(1,5),*-2",   "E985", 0x000004, 0, 0x000004, "=", 0x3FE},
    {"BB 1(1,5),*-2",   "E985", 0xFFFFFB, 0, 0xFFFFFB, "="},
    {"BAL 1,X'012346'", "B941 2346", 0, 0, 0x000404, "=", 0x012346},
    {"BAL 0,X'2000'",   "B840 2000", 0, 0, 0, "=", 0x2000},
    {"BALR 1,1",        "1140", 0x2000, 0, 0x000402, "=", 0x2000},
    {"BALR 1,0",        "0140", 0, 0, 0x000402, "="},
    {"BALR 0,3",        "3040", 0, 0x402000, 0, "=", 0x2000},

    {"IN 1,X'23'",  "213C", 0, 0xABCDEF, 0xABCDEF, "="},
    {"IN 0,X'23'",  "203C", 0, 0x2000, 0, "=", 0x2000},
    {"OUT 3,X'21'", "2314", 0, 0xABCDEF, 0xABCDEF, "="},
    {"OUT 3,X'20'", "2304", 0, 0x2000, 0, "=", 0x2000},
};
// clang-format on

// Figure 2-1 and the tables that open each group of instructions.
const std::vector<std::pair<std::string_view, std::string_view>> patterns = {
    {"LRI", "10000..........."},  {"ARI", "10010..........."},  {"SRI", "10100..........."},
    {"CRI", "10110..........."},  {"XRI", "11000..........."},  {"ORI", "11010..........."},
    {"NRI", "11100..........."},  {"TRM", "11110..........."},  {"BALR", "0...0...01000000"},
    {"LHR", "0...0...10000000"},  {"LR", "0...0...10001000"},   {"AHR", "0...0...10010000"},
    {"AR", "0...0...10011000"},   {"SHR", "0...0...10100000"},  {"SR", "0...0...10101000"},
    {"CHR", "0...0...10110000"},  {"CR", "0...0...10111000"},   {"XHR", "0...0...11000000"},
    {"XR", "0...0...11001000"},   {"OHR", "0...0...11010000"},  {"OR", "0...0...11011000"},
    {"NHR", "0...0...11100000"},  {"NR", "0...0...11101000"},   {"LHOR", "0...0...11110000"},
    {"LOR", "0...0...11111000"},  {"LCR", "0...0...00001000"},  {"ACR", "0...0...00011000"},
    {"SCR", "0...0...00101000"},  {"CCR", "0...0...00111000"},  {"XCR", "0...0...01001000"},
    {"OCR", "0...0...01011000"},  {"NCR", "0...0...01101000"},  {"LCOR", "0...0...01111000"},
    {"L", "0...0...0.....10"},    {"ST", "0...0...1.....10"},   {"LH", "0...0...0......1"},
    {"STH", "0...0...1......1"},  {"IC", "0...1...0......."},   {"STC", "0...1...1......."},
    {"ICT", "0...0...00010000"},  {"STCT", "0...0...00110000"}, {"B", "10101..........."},
    {"BZL", "10001..........."},  {"BCL", "10011..........."},  {"BCT", "10111...1......."},
    {"BB", "11..1..........."},   {"BAL", "10111...01......"},  {"LA", "10111...00......"},
    {"EXIT", "0000000001110000"}, {"IN", "0...0.......1100"},   {"OUT", "0...0.......0100"},
    {"IOH", "0...0...01010000"},  {"IOHI", "00000...01110000"},
};

std::string_view mnemonic_by_pattern(unsigned code) {
  for (const auto& [mnemonic, pattern] : patterns) {
    std::size_t n = 0;
    while (n < 16 && (pattern[n] == '.' || (pattern[n] == '1') == ((code >> (15 - n) & 1) != 0)))
      ++n;
    if (n == 16) return mnemonic;
  }
  return "";
}

}  // namespace

TEST_CASE("each instruction gives the manual's result, latches and next address") {
  Rig rig;
  rig.ccu.set_local_store(0x44, 0x1001);
  rig.ccu.set_local_store(0x45, 0x1002);
  rig.ccu.set_local_store(0x46, 0x1000);
  for (const Example& example : examples) {
    for (const bool before : {false, true}) {
      CAPTURE(example.written, example.r1, example.r3, before);
      rig.put(Rig::origin, example.code);
      rig.put(0x1004, "F1820300");
      rig.ccu.set_local_store(0x21, example.r1);
      rig.ccu.set_local_store(0x23, example.r3);
      rig.ccu.set_latches(1, {before, before});
      rig.ccu.start(Rig::origin);
      rig.step();

      const auto on = [&](char latch) {
        return example.latches == "=" ? before : example.latches.find(latch) != std::string::npos;
      };
      CHECK(rig.r(1) == example.result);
      CHECK(rig.ccu.latches(1).c == on('C'));
      CHECK(rig.ccu.latches(1).z == on('Z'));
      CHECK(rig.ccu.iar() == example.next);
      CHECK(rig.ccu.lar() == Rig::origin);
      CHECK(rig.at(0x1004, 4) == example.stored);
    }
  }
}

TEST_CASE("all 65,536 halfwords decode as the manual's bit patterns say, and encode again") {
  REQUIRE(patterns.size() == 53);
  REQUIRE(instruction_set(Model::ibm3745).size() == 53);
  for (unsigned code = 0; code <= 0xFFFF; ++code) {
    const Instruction instruction = decode(Model::ibm3745, code, 0x1234);
    const InstructionSpec* spec = find_spec(Model::ibm3745, instruction.op);
    if ((spec ? spec->mnemonic : "") != mnemonic_by_pattern(code))
      FAIL(fmt::format("{:04X}", code));
    if (spec == nullptr) continue;
    // A displacement of minus zero is the only second spelling of anything.
    const bool relative = spec->format >= Format::rt && spec->format <= Format::rt_bit;
    const unsigned expected = relative && instruction.value == 0 ? code & ~1U : code;
    if (get_halfword(encode(Model::ibm3745, instruction), 0) != expected) {
      FAIL(fmt::format("{:04X}", code));
    }
  }
}

TEST_CASE("instructions take the cycles of Figure 2-1, at 75 ns each") {
  Rig rig;
  rig.run(R"(
        LA    1,X'1000'     1
        L     2,0(1)        4
        ST    2,0(1)        2
        LH    2,0(1)        3
        ICT   3(0),1        4
        STCT  3(0),1        3
        B     *+2           4
        BZL   *+2           2
        BCT   3(0),*+2      3
        BAL   2,*+4         4
        OUT   0,X'70'       1
)");
  CHECK(rig.ccu.instructions() == 11);
  CHECK(rig.scheduler.now() == Time(31 * 75ns));
}

TEST_CASE("a program can change its own instructions") {
  Rig rig;
  rig.run(R"(
        LRI   3(0),2
        LA    2,TARGET
TARGET  LA    1,1
        AR    4,1
        LA    1,X'3F0100'
        ST    1,0(2)
        BCT   3(0),TARGET
        OUT   0,X'70'
)");
  CHECK(rig.r(4) == 0x3F0101);
}

}  // namespace emu3745::ccu
