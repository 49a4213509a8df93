// programs/include/structure.asm, run on the CCU. C++'s own operators say what is right.
#include <fmt/format.h>

#include "core/error.hpp"
#include "tests/ccu/rig.hpp"
#include "tests/support/paths.hpp"

namespace emu3745::ccu {
namespace {

constexpr Address results_address = 0x9000;

/// `body` runs with its fields at R4, and writes its results with `NOTE`. `routines` follow it.
toolchain::Assembly assemble_structured(const std::string& body, const std::string& routines = "") {
  return toolchain::assemble(fmt::format(R"(
         COPY  structure
byte_a   EQU   0
byte_b   EQU   1
half_a   EQU   2,2
half_b   EQU   4,2
full_a   EQU   8,4
full_b   EQU   12,4
         MACRO
         NOTE  &BYTE
         LRI   R1(0),&BYTE
         STCT  R1(0),R2
         MEND
         ORG   X'400'
main     PROC  LEVEL
         LA    SP,X'8000'
         LA    R4,X'8800'
         LA    R2,{}
{}
         OUT   0,X'70'
         ENDPROC
{})",
                                         results_address, body, routines),
                             Model::ibm3745, {{test::source_path("programs/include")}});
}

std::string run_structured(const std::string& body, const std::string& routines = "") {
  const toolchain::Assembly program = assemble_structured(body, routines);
  Rig rig(64 << 10);
  rig.storage.write(program.origin, program.bytes, 0);
  rig.ccu.start(Rig::origin);
  rig.run_for(1s);
  REQUIRE(rig.ccu.hardstop_cause() == "Output X'70'");
  return rig.at(results_address, rig.r(2) - results_address);
}

TEST_CASE("every comparison of every kind of operand") {
  const auto [left, right, top] = GENERATE(table<std::string, std::string, unsigned>({
      {"byte_a(R4)", "", 0xFF},
      {"byte_a(R4)", "byte_b(R4)", 0xFF},
      {"byte_a(R4)", "R5(1)", 0xFF},
      {"R3(1)", "", 0xFF},
      {"R3(1)", "R5(1)", 0xFF},
      {"R3(1)", "byte_b(R4)", 0xFF},
      {"half_a(R4)", "", 0xFFFF},
      {"half_a(R4)", "half_b(R4)", 0xFFFF},
      {"half_a(R4)", "R5", 0xFFFF},
      {"R3", "half_b(R4)", 0xFFFF},
      {"R3", "", 0x3F'FFFF},
      {"R3", "R5", 0x3F'FFFF},
      {"R3", "full_b(R4)", 0x3F'FFFF},
      {"full_a(R4)", "", 0x3F'FFFF},
      {"full_a(R4)", "R5", 0x3F'FFFF},
      {"full_a(R4)", "full_b(R4)", 0x3F'FFFF},
  }));
  CAPTURE(left, right);
  std::string body, expected;
  for (const unsigned a : {0U, 1U, 0x80U, top / 2 + 1, top - 1, top}) {
    for (const unsigned b : {0U, 1U, 0x80U, top / 2 + 1, top - 1}) {
      body += fmt::format(" LA R3,{}\n LA R5,{}\n", a, b);
      body += " STC R3(1),byte_a(R4)\n STH R3,half_a(R4)\n ST R3,full_a(R4)\n";
      body += " STC R5(1),byte_b(R4)\n STH R5,half_b(R4)\n ST R5,full_b(R4)\n";
      for (const auto& [relation, holds] : {std::pair{"EQ", a == b},
                                            {"NE", a != b},
                                            {"LT", a < b},
                                            {"GE", a >= b},
                                            {"GT", a > b},
                                            {"LE", a <= b}}) {
        body += fmt::format(" IF ({},{},{})\n NOTE 1\n ELSE\n NOTE 0\n ENDIF\n", left, relation,
                            right.empty() ? std::to_string(b) : right);
        expected += holds ? "01" : "00";
      }
    }
    body += fmt::format(" IF ({},ZERO)\n NOTE 2\n ENDIF\n IF ({},NONZERO)\n NOTE 3\n ENDIF\n", left,
                        left);
    expected += a == 0 ? "02" : "03";
  }
  CHECK(run_structured(body) == expected);
}

TEST_CASE("AND and OR group from the right, and stop as soon as the answer is known") {
  std::string body, expected;
  for (unsigned bits = 0; bits < 8; ++bits) {
    const bool a = (bits & 4) != 0, b = (bits & 2) != 0, c = (bits & 1) != 0;
    body += fmt::format(" LRI R3(0),{}\n", bits);
    body += " IF (R3(0),ON,4),AND,(R3(0),ON,2),OR,(third)\n NOTE X'A1'\n ENDIF\n";
    expected += std::string(a && !b ? "33" : "") + (a && (b || c) ? "A1" : "");
    body += " IF (R3(0),OFF,4),OR,(R3(0),ON,2),AND,(NOT,third)\n NOTE X'A2'\n ENDIF\n";
    expected += std::string(a && b ? "33" : "") + (!a || (b && !c) ? "A2" : "");
  }
  CHECK(run_structured(body,
                       "third PROC\n NOTE X'33'\n RETURN TRUE,IF=(R3(0),ON,1)\n ENDPROC FALSE\n") ==
        expected);
}

TEST_CASE("choices and loops nest") {
  CHECK(run_structured(R"(
         LRI   R3(0),0
         WHILE (R3(0),LT,9)
           SELECT R3(0)
           CASE  0,2
             NOTE  X'A0'
           CASE  1
             LRI   R5(0),2
             LOOP
               NOTE  X'B0'
             ENDLOOP COUNT=R5(0)
           OTHERWISE
             IF    (R3(0),EQ,3)
               NOTE  X'C0'
             ELSEIF (R3(0),EQ,4)
               LOOP
                 NOTE  X'D0'
               UNTIL (R3(0),NONZERO)
             ELSE
               LEAVE
             ENDIF
           ENDSELECT
           ARI   R3(0),1
         ENDLOOP
         NOTE  X'E0')") == "A0B0B0A0C0D0E0");
}

TEST_CASE("routines call themselves, and keep the registers that they name") {
  CHECK(run_structured(" LA R3,3\n CALL down\n STCT R3(1),R2\n CALL coded\n STCT R1(1),R2\n", R"(
down     PROC  KEEP=(R3)
         RETURN IF=(R3,ZERO)
         SAVE  R3,AS=spare_slot
         SRI   R3(1),1
         CALL  down
         RESTORE R5,FROM=spare_slot
         FINISH_WITH write
         ENDPROC
write    PROC  LEAF
         STCT  R5(1),R2
         ENDPROC
coded    PROC
         ENDPROC X'77')") == "0102030377");
}

TEST_CASE("a structure that would go wrong is refused") {
  const auto [body, routines, message] = GENERATE(table<std::string, std::string, std::string>({
      {" IF (C)\n ENDLOOP\n", "", "the innermost open structure is not LOOP"},
      {" LOOP\n", "", "the innermost open structure is not PROC"},
      {" LEAVE\n", "", "LEAVE is outside a loop"},
      {" SAVE R3\n", "", "a LEVEL routine has no frame"},
      {"", "leaf PROC LEAF\n CALL main\n ENDPROC\n", "this would change R6"},
      {"", "leaf PROC LEAF\n RETURN IF=(half_a(R4),EQ,half_b(R4))\n ENDPROC\n",
       "this would change R6"},
      {" MOVE later(R4),1\n", "later EQU 2,2\n", "LATER must be defined before"},
      {" IF (byte_a(R4),EQ,R3)\n ENDIF\n", "", "is not defined"},
  }));
  CHECK_THROWS_WITH(assemble_structured(body, routines), test::contains(message));
}

TEST_CASE("the labels of a structure stay out of the symbol file") {
  CHECK(assemble_structured(" IF (C)\n ELSE\n ENDIF\n").labels ==
        toolchain::Symbols{{"MAIN", Rig::origin}});
}

}  // namespace
}  // namespace emu3745::ccu
