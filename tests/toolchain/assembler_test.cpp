#include "toolchain/assembler.hpp"

#include <fmt/format.h>

#include <filesystem>
#include <set>

#include "ccu/instruction.hpp"
#include "core/error.hpp"
#include "programs/programs.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/test.hpp"
#include "toolchain/disassembler.hpp"

namespace emu3745::toolchain {
namespace {

using test::contains;

struct Case {
  std::string source;
  std::string expected;
};

std::string errors_of(const std::string& source, Model model = Model::ibm3745) {
  try {
    assemble(source, model, {.file_name = "t.asm"});
  } catch (const Error& error) {
    return error.what();
  }
  return "no error";
}

void check_bytes(const std::vector<Case>& cases, Model model = Model::ibm3745) {
  for (const auto& [source, expected] : cases) {
    INFO(source);
    CHECK(assemble(source, model).bytes == from_hex(expected));
  }
}

std::string card(const std::string& text, char continuation = ' ') {
  return fmt::format("{:71}{}SEQ00010\n", text, continuation);
}

// The codes are worked out from the bit diagrams of Chapter 2.
TEST_CASE("every instruction assembles to the manual's code and is disassembled as written") {
  // clang-format off
  const std::vector<Case> cases{
      {"LRI   1(0),X'12'", "8012"}, {"ARI   3(1),X'01'", "9301"}, {"SRI   5(0),X'FF'", "A4FF"},
      {"CRI   7(1),X'80'", "B780"}, {"XRI   1(1),X'55'", "C155"}, {"ORI   3(0),X'0F'", "D20F"},
      {"NRI   5(1),X'F0'", "E5F0"}, {"TRM   7(0),X'40'", "F640"},
      {"LHR   1,2", "2180"}, {"AHR   2,3", "3290"}, {"SHR   3,4", "43A0"}, {"CHR   4,5", "54B0"},
      {"XHR   5,6", "65C0"}, {"OHR   6,7", "76D0"}, {"NHR   7,0", "07E0"}, {"LHOR  0,1", "10F0"},
      {"LR    1,2", "2188"}, {"AR    2,3", "3298"}, {"SR    3,4", "43A8"}, {"CR    4,5", "54B8"},
      {"XR    5,6", "65C8"}, {"OR    6,7", "76D8"}, {"NR    7,0", "07E8"}, {"LOR   0,1", "10F8"},
      {"LCR   1(0),3(1)", "3008"}, {"ACR   3(1),5(0)", "4318"}, {"SCR   5(0),7(1)", "7428"},
      {"CCR   7(1),1(0)", "0738"}, {"XCR   1(1),1(1)", "1148"}, {"OCR   3(0),3(0)", "2258"},
      {"NCR   5(1),7(0)", "6568"}, {"LCOR  7(0),5(1)", "5678"},
      {"L     2,8(3)", "320A"}, {"ST    7,124(1)", "17FE"}, {"LH    4,126(5)", "547F"},
      {"STH   1,2(0)", "0183"}, {"IC    1(1),127(4)", "497F"}, {"STC   7(0),1(2)", "2E81"},
      {"ICT   3(1),6", "6310"}, {"STCT  5(0),2", "2430"},
      {"B     X'0800'", "AFFE"}, {"BZL   X'0000'", "8803"}, {"BCL   X'0004'", "9802"},
      {"BCT   3(1),X'0080'", "BBFE"}, {"BB    1(0,3),X'0000'", "D883"}, {"BALR  6,7", "7640"},
      {"BAL   7,X'3FFFFE'", "BF7FFFFE"}, {"LA    2,X'12345'", "BA012345"}, {"EXIT", "0070"},
      {"IN    1,X'7D'", "71DC"}, {"OUT   2,X'45'", "4254"}, {"IOH   1,2", "2150"},
      {"IOHI  1,X'0801'", "01700801"}};
  // clang-format on
  std::set<std::string> mnemonics;
  for (const auto& [source, code] : cases) {
    INFO(source);
    CHECK(assemble(" " + source, Model::ibm3745).bytes == from_hex(code));
    CHECK(disassemble(Model::ibm3745, 0, from_hex(code)).text == source);
    mnemonics.insert(source.substr(0, source.find(' ')));
  }
  CHECK(mnemonics.size() == 53);
}

TEST_CASE("the 3705 has its own BAL, LA and EXIT, and no IOH") {
  check_bytes({{" BAL 4,X'24A4'", "BC0024A4"}, {" LA 1,X'3FFFE'", "B923FFFE"}, {" EXIT", "B840"}},
              Model::ibm3705);
  CHECK(errors_of(" IOH 1,2", Model::ibm3705) == "t.asm:1: the 3705 has no IOH instruction");
  CHECK_THAT(errors_of(" LA 1,X'100000'", Model::ibm3705), contains("out of range"));
}

TEST_CASE("extended mnemonics, constants and expressions") {
  check_bytes({
      {" BE *\n BZ *\n BL *\n BO *\n NOP no operand", "8803 8803 9803 9803 A800"},
      {" BR 7\n BLG X'400'\n BND 4(2)\n STZ 4(2)\n STHZ 4(2)", "7088 B8400400 2006 2086 2085"},
      {" DC X'ABC',B'101',C'A b''&&,'", "0ABC 05 C140827D506B"},
      {" DC C'\xC2\xA2'", "4A"},
      {" DC CL3'A',CL1'AB',XL2'01',XL1'0102',CL2''", "C14040 C1 0001 02 4040"},
      {" DC X'01',H'-2',X'03',F'1,2'", "01 00 FFFE 03 000000 00000001 00000002"},
      {" DC X'01',Y(*),A(*),AL3(*),AL1(-1,255),FL1'5'", "01 00 0002 00000004 000008 FFFF 05"},
      {"T DC 3AL1(*-T),2X'01,02',(1+1)C'A'", "000102 01020102 C1C1"},
      {" DC X'01'\n DS 0F\n DS XL2\n DC X'02'\n EXIT", "01000000 0000 02 00 0070"},
      {" DC AL1(2+3*4,(2+3)*4,7/2,-7/2,--1,C'A',B'11',X'F'-1,*+2**)", "0E 14 03 FD 01 C1 03 0E 18"},
      {" DC AL1(L'A,L'B,L'C)\nA DS 0CL9\nB DS 0H\nC EQU A,5", "090205"},
      {" DC AL1(A)\nA EQU B+1\nB EQU C*2\nC EQU *", "03"},
      {" ORG 8\n DC X'01020304'\n ORG 9\n DC X'FF'\n ORG\n DC X'05'", "01FF030405"},
      {" LRI R1(1),-1", "81FF"},
  });
}

TEST_CASE("a DSECT's fields are offsets, and USING finds their base") {
  const Assembly program = assemble(R"(
Main_Line START X'400'
         IC    1(1),FLAGS(4)
BLOCK    DSECT
LINK     DS    A
         DC    X'FF'        makes no text
FLAGS    DS    X
MAIN_LINE CSECT
         USING BLOCK,5
GO       L     2,LINK
         USING WORD,3
         LH    2,WORD+2
         DROP  3,5
         L     2,8
WORD     DC    F'1'
BLOCK    DSECT
MORE     DS    H
         END   GO
)",
                                    Model::ibm3745);
  CHECK(program.bytes == from_hex("4905 5202 3203 020A 00000001"));
  CHECK(program.origin == 0x400);
  CHECK(program.entry == 0x402);
  CHECK(program.symbol("main_line") == 0x400);
  CHECK(program.symbol("MORE") == 6);
  CHECK_THROWS_WITH(program.symbol("NONE"), contains("no symbol NONE"));
  CHECK_THAT(program.listing, contains("000402 5202                10  GO       L     2,LINK\n"));
}

TEST_CASE("source may be cards or free form") {
  const std::string sixty(60, 'A');
  check_bytes({
      {"* comment\n\n   * another\nloop\tlri\t1(0),x'1f'\tdon't\r\n\tb\tLOOP", "801F A805"},
      {card("") + card("HERE") + card("         B     HERE") + card("         END"), "A803"},
      {card("         DC    X'01',     first", 'X') + card("               X'02'  second"), "0102"},
      {card("         DC    X'" + sixty.substr(0, 54), '*') + "               AAAAAA'", sixty},
      {" DC X'" + sixty + sixty + "'", sixty + sixty},
      {fmt::format("{:71}X\n         EXIT", " EXIT  a remark that reaches column 72"), "0070 0070"},
  });
}

TEST_CASE("macros take parameters and assemble conditionally") {
  const std::string macros = R"(
         MACRO
&L       SET16 &R,&VALUE,&WAIT=NO
&L       LRI   &R(0),(&VALUE)/256
         LRI   &R.(1),&VALUE-(&VALUE)/256*256
         AIF   ('&WAIT' EQ 'NO' OR '&VALUE' EQ 'X''00''').DONE
W&SYSNDX BCT   &R(1),W&SYSNDX
.DONE    MEND
         MACRO
         BYTES
         LCLA  &I
         GBLA  &CALLS
&CALLS   SETA  &CALLS+1
.NEXT    AIF   (NOT (&I LT N'&SYSLIST)).END
&I       SETA  &I+1
         DC    AL1(&SYSLIST(&I))
         AGO   .NEXT
.END     DC    AL1(&CALLS)
         MEXIT
         DC    X'EE'
         MEND
         MACRO
         PAIR  &P,&S
&T       SETC  '&S'.'Z'
         BYTES &P(2),N'&P,K'&T
         DC    C'&T'
         MEND
)";
  check_bytes({
      {macros + "A SET16 1,X'1234'\n B A", "8012 8134 A807"},
      {macros + " set16 3,1,wait=YES\n SET16 3,2,WAIT=YES", "8200 8301 BB83 8200 8302 BB83"},
      {macros + " SET16 1,X'00',WAIT=YES", "8000 8100"},
      {macros + " BYTES 7,8\nB BYTES\n DC AL1(B)", "070801 02 03"},
      {macros + " PAIR (4,5,6),AB", "05030301 C1C2E9"},
      {"N EQU 2\n AIF (N GE 2 AND N NE 3).SKIP\n DC X'01'\n.SKIP DC X'02'\n MNOTE 4,'note'", "02"},
  });
}

TEST_CASE("each mistake has its line and cause") {
  const std::string macro = " MACRO\n M &A,&K=\n LR &A,1\n MEND\n";
  const std::vector<Case> cases{
      {" LRI 2(0),1", "t.asm:1: register 2 is even"},
      {" LRI 1,1", "expected a byte number in parentheses at \",1\""},
      {" LRI 1(2),1", "byte number 2 is out of range: 0 to 1"},
      {" LRI 1(0),256", "immediate value 256 is out of range"},
      {" BB 1(0,8),*", "bit number 8"},
      {" LR 8,1", "register 8 is out of range"},
      {" LR 1,2,3", "expected the end of the operands"},
      {" LR 1, 2", "a blank ends the operands"},
      {" LA 1,4 + 2", "a blank ends the operands"},
      {" L 1,128(2)", "displacement 128 is out of range: 0 to 124"},
      {" L 1,2(2)", "not a multiple of 4"},
      {"A L 1,A", "no base register"},
      {" USING A,1\n DROP 1\nA L 1,A", "t.asm:3: no base register"},
      {" B *+2050", "branch displacement 2048 is out of range"},
      {" BCT 1(0),*-126", "branch displacement -128 is out of range"},
      {" B *+1", "is odd"},
      {" B A\nA DSECT", "in a DSECT"},
      {" LA 1,X'400000'", "address 4194304 is out of range"},
      {" IN 1,X'80'", "external register 128"},
      {" IOHI 0,1", "the code of EXIT"},
      {" B NOWHERE", "NOWHERE is not defined"},
      {" DS (N)X\nN EQU 1", "N must be defined before this statement"},
      {"A EQU B\nB EQU A", "circular"},
      {"A EXIT\na EXIT", "t.asm:2: A is already defined at t.asm:1"},
      {"1A EXIT", "is not a name"},
      {"EXIT", "in column 1 is a label"},
      {"LR 1,2", "in column 1 is a label"},
      {" MVC 1,2", "MVC is not an instruction"},
      {" DC X'1G'", "not hexadecimal"},
      {" DC C'open", "closing quote"},
      {" DC C'\xA2'", "not in UTF-8"},
      {" DC AL1(256)", "value 256 is out of range"},
      {" DC AL5(1)", "length 5"},
      {" DC A(1", "expected ')'"},
      {" DC F", "DC needs a value"},
      {" DC P'1'", "expected a type"},
      {" DC A(1/0)", "division by zero"},
      {" DC A(X'FFFFFFFF'*X'FFFFFFFF')", "32 bits"},
      {" DC A(99999999999999999999999)", "32 bits"},
      {" DC A" + std::string(99, '(') + "1" + std::string(99, ')'), "nested more than 64"},
      {" DS 16777216XL16777216", "past the end of storage"},
      {" END 1", "entry point is odd"},
      {" END\n EXIT", "follows END"},
      {" COPY missing", "cannot find missing"},
      {" MACRO\n M", "MACRO has no MEND"},
      {" MACRO\n MEND", "the macro's name"},
      {" MEND", "outside a macro"},
      {macro + " M 9", "t.asm:5: register 9 is out of range: 0 to 7 (in macro M at t.asm:3)"},
      {macro + " M 1,2", "given 2 positional operands but takes 1"},
      {macro + " M 1,J=2", "has no keyword J"},
      {" AIF ('&X' EQ '').A", "&X is not a parameter"},
      {" AGO .A", ".A is not defined"},
      {" MNOTE 8,'too few buffers'", "t.asm:1: too few buffers"},
      {" MACRO\n M\n M\n M\n MEND\n M", "nested more than 64"},
      {".A AGO .A", "have branched"},
      {"&S SETC '" + std::string(8000, 'A') + "'\n.A SPACE &S\n AGO .A",
       "more than the assembler can hold"},
      {"&S SETC 'A'\n.A ANOP\n&S SETC '&S&S'\n AIF (K'&S LT 8192).A", "more than 8192 characters"},
  };
  for (const auto& [source, expected] : cases) {
    INFO(source);
    CHECK_THAT(errors_of(source), contains(expected));
  }
}

TEST_CASE("all mistakes are reported, in order and once") {
  CHECK(errors_of(" B X\nA FOO\n B A\n LR 1") ==
        "t.asm:1: X is not defined\n"
        "t.asm:2: FOO is not an instruction, a directive or a macro\n"
        "t.asm:4: expected ',' at the end of the operands");
}

TEST_CASE("COPY looks beside the file, then in the include folders") {
  const test::TempDir folder;
  const test::TempDir library;
  folder.write("near.asm", " DC X'01'\n");
  library.write("near.asm", " DC X'EE'\n");
  library.write("far.inc", "\xEF\xBB\xBF DC X'02'\r\n");
  const std::string main = folder.write("main.asm", " COPY NEAR\n COPY 'far.inc'\n");
  CHECK(assemble_file(main, Model::ibm3745, {library.path()}).bytes == from_hex("0102"));

  folder.write("near.asm", "\n LR 9,9\n");
  CHECK_THROWS_WITH(assemble_file(main, Model::ibm3745), contains("near.asm:2: register 9"));
  folder.write("near.asm", " COPY near\n");
  CHECK_THROWS_WITH(assemble_file(main, Model::ibm3745), contains("nested more than 64"));
}

TEST_CASE("a symbol file is read back, and a wrong one refused") {
  const test::TempDir folder;
  const Symbols symbols{{"A", 0x400}, {"MINUS_ONE", 0xFFFFFFFF}};
  CHECK(format_symbols(symbols) == "emu3745-symbols 1\n000400 A\nFFFFFFFF MINUS_ONE\n");
  CHECK(read_symbols(folder.write("s", format_symbols(symbols))) == symbols);
  CHECK_THROWS_WITH(read_symbols(folder.write("s", "emu3745-symbols 2\n")), contains("s:1:"));
  CHECK_THROWS_WITH(read_symbols(folder.write("s", "emu3745-symbols 1\n4G A\n")), contains("s:2:"));
}

TEST_CASE("the disassembly of every halfword assembles to the same bytes") {
  const Model model = GENERATE(Model::ibm3745, Model::ibm3705);
  Image image{.model = model};
  for (Fullword first = 0; first <= UINT16_MAX; ++first) {
    append_halfword(image.bytes, first);
    const auto* spec = ccu::find_spec(model, ccu::decode(model, first).op);
    if (spec != nullptr && spec->length() == 4) append_halfword(image.bytes, first * 3);
  }
  const bool same = static_cast<Image>(assemble(disassemble(image), model)) == image;
  CHECK(same);
}

TEST_CASE("the disassembler labels branch targets and keeps odd ends") {
  const Image image{Model::ibm3745, 0x3FF, 0x402, from_hex("EE A802 A801 A807 B900 12")};
  const std::string source = disassemble(image, {{"TOP", 0x400}});
  CHECK_THAT(source, contains("TOP      B     L000404"));
  CHECK_THAT(source, contains("L000402  DC    X'A801'"));
  CHECK_THAT(source, contains("L000404  B     TOP"));
  CHECK(static_cast<Image>(assemble(source, image.model)) == image);
}

TEST_CASE("the embedded programs are what their sources assemble to") {
  std::size_t sources = 0;
  for (const auto& entry : std::filesystem::directory_iterator(test::source_path("programs"))) {
    const std::string name = entry.path().filename();
    const std::string path = entry.path() / (name + ".asm");
    if (!std::filesystem::exists(path)) continue;
    ++sources;
    const programs::Program& program = programs::find(name);
    const Assembly made =
        assemble_file(path, program.model, {test::source_path("programs/include")});
    CHECK(Image{program.model, program.origin, program.entry, to_bytes(program.bytes)} == made);
    for (const auto& [symbol, value] : made.symbols) CHECK(program.symbol(symbol) == value);
  }
  CHECK(programs::all().size() == sources);
  CHECK_THROWS_WITH(programs::find("none"), contains("no bundled program named none"));
}

}  // namespace
}  // namespace emu3745::toolchain
