// Program levels, program checks and storage protection (Chapters 1 and 3).
#include <fmt/format.h>

#include "tests/ccu/rig.hpp"

namespace emu3745::ccu {
namespace {

// Level 1 leaves Input X'74', X'7E' and X'79' in its registers 1 to 3, and stops. Level 5 runs
// `body` with user key 1 in a block of key 1; protection is on.
// Blocks: X'2000' key 2, X'3000' key 7, X'4000' key 1 and read-only, X'6000'-X'7FFF' absent.
std::string in_level5(const std::string& body) {
  return R"(
        SET   X'40',CHECK
        SET   X'43',SVC
        SET   X'18',BODY
        SET   X'73',X'1019'
        SET   X'73',X'201A'
        SET   X'73',X'301F'
        SET   X'73',X'4019'
        SET   X'73',X'4039'
        SET   X'73',X'6029'
        SET   X'73',X'1549'
        SET   X'7F',X'0C'
        EXIT
CHECK   IN    1,X'74'
        IN    2,X'7E'
        IN    3,X'79'
SVC     OUT   0,X'70'
        ORG   X'1000'
BODY    LRI   5(1),X'AA'
)" + body;
}

}  // namespace

TEST_CASE("interrupts follow the priority example of Figure 1-5") {
  Rig rig;
  // Each level appends its number to a log at X'1000', whose pointer is in X'50'.
  rig.run(R"(
        MACRO
&L      LOG   &N
&L      IN    2,X'50'
        LRI   1(1),&N
        STCT  1(1),2
        OUT   2,X'50'
        MEND
        SET   X'41',L2
        SET   X'42',L3
        SET   X'43',L4
        SET   X'18',L5
        SET   X'50',X'1000'
        SET   X'7F',X'3C'
        OUT   0,X'7D'
        LOG   X'10'
        EXIT
L2      LOG   X'20'
        SET   X'77',X'0100'
        OUT   0,X'7C'         level 3 must wait
        LOG   X'21'
        EXIT
L3      LOG   X'30'
        SET   X'77',X'0020'
        XRI   3(1),1
        BZL   SECOND
        OUT   0,X'7C'         and so must the same level
SECOND  LOG   X'31'
        EXIT
L4      IN    3,X'7F'
        BB    3(1,7),CALLED
        LOG   X'40'
        SET   X'77',X'0002'
        OUT   0,X'7B'
        LOG   X'41'
        EXIT
CALLED  OUT   0,X'70'
L5      LRI   1(1),X'50'
        EXIT
AFTER   DC    H'0'
)");
  CHECK(rig.at(0x1000, 10) == "10402021303130314100");
  CHECK(rig.ccu.level() == 4);
  CHECK(rig.ccu.local_store(0x13) == 0x0001);
  CHECK(rig.ccu.local_store(0x19) == 0x50);
  CHECK(rig.ccu.local_store(0x18) == rig.symbol("AFTER"));
}

TEST_CASE("a masked level waits, and is entered before the instruction after its unmasking") {
  Rig rig;
  rig.run(R"(
        SET   X'41',L2
        SET   X'43',L4
        SET   X'7F',X'28'
        SET   X'7E',X'20'
        OUT   0,X'7D'
        EXIT
L4      OUT   0,X'7B'
        LA    1,1
        SET   X'7F',X'20'
        LA    1,2
L2      OUT   0,X'70'
)");
  CHECK(rig.ccu.level() == 2);
  CHECK(rig.ccu.local_store(0x11) == 1);
}

TEST_CASE("EXIT in level 5 goes on in level 5 while level 4 is masked") {
  Rig rig;
  rig.load(R"(
        SET   X'18',L5
        SET   X'7F',X'04'
        EXIT
L5      EXIT
        LA    1,5
        B     *
)");
  rig.run_for(1ms);
  CHECK(rig.ccu.local_store(0x19) == 5);
  CHECK(rig.ccu.peek(0x7F) == 0x0001);
}

TEST_CASE("with level 5 masked and no request the CCU waits") {
  Rig rig;
  rig.load(" EXIT");
  rig.run_for(1s);
  CHECK(rig.ccu.activity() == Ccu::Activity::wait);
  CHECK(rig.ccu.instructions() == 1);
}

TEST_CASE("each level has its own latches") {
  Rig rig;
  rig.run(R"(
        SET   X'41',L2
        SET   X'42',L3
        SET   X'7F',X'30'
        OUT   0,X'7C'
        EXIT
L3      LRI   1(0),0
        OUT   0,X'7B'
        OUT   0,X'70'
L2      SET   X'77',X'0100'
        LRI   1(0),1
        EXIT
)");
  CHECK((rig.ccu.latches(3).z && !rig.ccu.latches(3).c));
  CHECK((rig.ccu.latches(2).c && !rig.ccu.latches(2).z));
}

TEST_CASE("a program check enters level 1 with its bit in X'7E' and the manual's LAR") {
  struct Case {
    std::string body;
    Halfword bit;
    Address lar;
  };
  const std::vector<Case> cases = {
      {" DC H'0'", 0x0800, 0x1000},
      {" DC X'0110'", 0x0800, 0x1000},  // ICT with base 0
      {" IN 1,X'50'", 0x1000, 0x1000},
      {" OUT 1,X'50'", 0x1000, 0x1000},
      {" IOH 1,2", 0x1000, 0x1000},
      {" IOHI 1,X'0801'", 0x1000, 0x1000},
      {" BAL 0,X'2000'", 0x0020, 0x1002},
      {" BAL 0,X'3000'", 0x0020, 0x1002},  // Key 7 opens a block to data only
      {" BAL 0,X'7000'", 0x0040, 0x1002},
      {" BAL 0,X'1FFE'\n ORG X'1FFE'\n LR 1,1", 0x0020, 0x1FFE},
      {" BAL 0,X'1FFE'\n ORG X'1FFE'\n LA 1,1", 0x0020, 0x1002},
      {" BAL 0,X'1FFC'\n ORG X'1FFC'\n LA 1,1", 0x0020, 0x1FFC},
      {" LA 1,X'2000'\n STC 5(1),0(1)", 0x0008, 0x1006},
      {" LA 1,X'2FFF'\n STCT 5(1),1", 0x0008, 0x1006},
      {" LA 1,X'4000'\n STH 5,0(1)", 0x0008, 0x1006},
      {" LA 1,X'1FFE'\n ST 5,0(1)", 0x0008, 0x1006},
      {" LA 1,X'7FFE'\n LH 5,0(1)", 0x0010, 0x1006},
      {" LA 1,X'6000'\n STC 5(1),0(1)", 0x0010, 0x1006},
      {" LA 1,X'3FFFFE'\n L 5,0(1)", 0x0010, 0x1006},
      {" SRI 1(1),1\n IC 5(1),127(1)", 0x0010, 0x1004},
  };
  for (const Case& each : cases) {
    CAPTURE(each.body);
    Rig rig;
    rig.run(in_level5(each.body));
    CHECK(rig.ccu.level() == 1);
    CHECK(rig.r(1) == each.lar);
    CHECK(rig.r(2) == each.bit);
    CHECK(low_byte(rig.r(3)) == 0x10);
    CHECK(rig.ccu.local_store(0x1D) == 0xAA);
    CHECK(rig.at(0x2FFF, 1) + rig.at(0x4000, 2) + rig.at(0x6000, 1) == "00000000");
  }
}

TEST_CASE("keys allow stores to the same key and to key 7, and loads from anywhere") {
  Rig rig;
  rig.put(0x2000, "1234");
  rig.run(in_level5(R"(
        LA    1,X'2000'
        LH    2,0(1)
        LA    1,X'3000'
        STH   2,0(1)
        LA    1,X'1800'
        STH   2,0(1)
        EXIT
)"));
  CHECK(rig.ccu.level() == 4);
  CHECK(rig.at(0x3000, 2) == "1234");
  CHECK(rig.at(0x1800, 2) == "1234");
  CHECK(rig.ccu.user_key(5) == 1);
}

TEST_CASE("user key 0 stores under any key, but not into a read-only block") {
  Rig rig;
  rig.load(R"(
        SET   X'73',X'201A'
        SET   X'73',X'3079'
        LA    1,X'2FFE'
        STH   1,0(1)
        STH   1,2(1)
)");
  rig.run_for(1ms);
  CHECK(rig.at(0x2FFE, 4) == "2FFE0000");
  CHECK(rig.ccu.hardstop_cause() == "storage protect exception on program execution in level 1");
}

TEST_CASE("a branch must follow a change of the level's own key at once") {
  const bool at_once = GENERATE(true, false);
  Rig rig;
  rig.load(std::string(R"(
        SET   X'73',X'1019'
        SET   X'73',X'1149'
)") + (at_once ? "" : "        LRI   1(0),0\n") +
           R"(
        BLG   KEYED
        ORG   X'1000'
KEYED   OUT   0,X'70'
)");
  rig.run_for(1ms);
  CHECK((rig.ccu.hardstop_cause() == "Output X'70'") == at_once);
  CHECK(rig.ccu.activity() == Ccu::Activity::hardstop);
}

TEST_CASE("keys have no effect until protection is enabled") {
  Rig rig;
  rig.run(R"(
        SET   X'73',X'001A'
        SET   X'73',X'2029'
        LA    1,X'2000'
        STH   1,0(1)
        OUT   0,X'70'
)");
  CHECK(rig.at(0x2000, 2) == "2000");
}

TEST_CASE("Input X'73' reads the key last addressed; keys change only under user key 0") {
  Rig rig;
  rig.run(R"(
        SET   X'73',X'201D'      storage key 5
        SET   X'73',X'2113'      not on a block's boundary
        SET   X'73',X'2013'      not modified
        IN    1,X'73'
        SET   X'73',X'2039'
        SET   X'73',X'2030'
        IN    2,X'73'
        SET   X'73',X'110B'      our own key becomes 3
        SET   X'73',X'140E'
        IN    3,X'73'
        SET   X'73',X'2019'
        IN    4,X'73'
        SET   X'43',L4
        SET   X'7F',X'08'
        OUT   0,X'7D'
        EXIT
L4      OUT   0,X'70'
)");
  CHECK(std::vector{rig.r(1), rig.r(2), rig.r(3), rig.r(4)} == std::vector<Fullword>{5, 1, 3, 5});
  CHECK(rig.storage.block(0x2800).key == 5);
  CHECK(rig.ccu.user_key(4) == 0);
  CHECK(rig.ccu.user_key(1) == 0);  // EXIT zeroed it
}

TEST_CASE("level 1 resets a program error and the interrupted level goes on") {
  Rig rig;
  rig.run(R"(
        SET   X'40',L1
        SET   X'42',L3
        SET   X'7F',X'10'
        OUT   0,X'7C'
        EXIT
L1      IN    1,X'79'
        SET   X'77',X'0004'
        EXIT
L3      IN    1,X'78'
        IN    2,X'7E'
        IN    3,X'79'
        OUT   0,X'70'
)");
  CHECK(rig.r(1) == 0x0040);
  CHECK(rig.ccu.level() == 3);
  CHECK(rig.ccu.local_store(0x0A) == 0);
  CHECK(rig.ccu.local_store(0x0B) == 0);
}

TEST_CASE("storage beyond 4 MB is there only on an 8 MB machine") {
  const std::string source = R"(
        IN    3,X'70'
        LA    1,X'3FFFFF'
        AR    1,1
        STH   1,0(1)
        OUT   0,X'70'
)";
  Rig large(8 << 20);
  large.run(source);
  CHECK(large.at(0x7FFFFE, 2) == "FFFE");
  CHECK((large.r(3) & 0xC700) == 0x8300);

  // With protection off it is the storage control that objects.
  Rig small;
  small.load(source);
  small.run_for(1ms);
  CHECK(small.ccu.activity() == Ccu::Activity::hardstop);
  CHECK(small.ccu.peek(0x7D) == 0x1200);
  CHECK((small.r(3) & 0xC700) == 0xC100);
}

}  // namespace emu3745::ccu
