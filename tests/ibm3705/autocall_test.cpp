// The type 2 scanner's autocall units. The order of the Outputs is that of IBM's NCP (CXEDIAL in
// SYS1.MAC3705), and the bits are those of XCCPICW.
#include "machine/snapshot.hpp"
#include "tests/ibm3705/scanner_rig.hpp"

namespace emu3745::test {
namespace {

struct Autocall : Scanner {
  static constexpr int unit = 0x22;
  // Byte 1 of Input X'45'
  static constexpr int remember = 0x80, pwi = 0x40, crq = 0x20, dlo = 0x10, pnd = 0x08;
  static constexpr int cos = 0x02, acr = 0x01;
  static constexpr int calling = remember | pwi | crq | dlo;

  static machine::Description with_unit() {
    machine::Description description = small_3705();
    description.lines.push_back({.number = unit, .dials_for = 0x20});
    return description;
  }
  Autocall() : Scanner(with_unit()) {
    post(dce = {});
    output(0x20, 0x46, 0x0038);
    output(0x20, 0x45, 0x01);
    interrupts();
  }

  int leads(int line = unit) {
    out(0x40, 0x800 + 2 * line);
    return low_byte(in(0x45));
  }
  void enter(Byte pcf) {
    run(fmt::format(" LA 1,{}\n OUT 1,X'40'\n LA 1,X'100'\n OUT 1,X'46'\n LA 1,{}\n OUT 1,X'45'",
                    0x800 + 2 * unit, 0x30 | pcf));
  }
  /// Whether there is exactly one interrupt in 200 ms.
  bool interrupts_once() {
    machine.run_for(100ms);
    return interrupts(unit).size() == 4;
  }
  void present(Byte digit) {
    output(unit, 0x44, 0xEE00 | digit);
    enter(8);
  }
  void dial(std::string_view digits) {
    enter(4);
    REQUIRE(interrupts_once());
    for (const Byte digit : from_hex(digits)) {
      REQUIRE(leads() == (calling | pnd));
      present(digit);
      machine.run_for(90ms);
      REQUIRE(leads() == (pwi | crq | dlo));
      REQUIRE(lcd_and_pcf(unit) == 0x34);
      REQUIRE(interrupts_once());
    }
  }
  void answer() {
    post(CallProgress{});
    post(dce = {.dsr = true, .dcd = true});
  }
};

TEST_CASE_METHOD(Autocall, "an autocall unit takes a digit at a time, and reports the answer") {
  enter(0xF);
  CHECK(interrupts_once());
  CHECK(lcd_and_pcf(unit) == 0x30);
  CHECK(leads() == pwi);

  dial("05 0D 00 F7");
  CHECK(numbers.empty());
  const bool end_of_number = GENERATE(false, true);
  end_of_number ? present(0xC) : enter(5);
  machine.run_for(10s);
  CHECK(interrupts(unit).empty());
  CHECK(numbers == std::vector<std::string>{"507"});
  answer();
  CHECK(interrupts_once());
  CHECK(leads() == (calling | cos));

  // The call is now the data line's, and Disable waits for its end.
  enter(0);
  CHECK(hang_ups == 0);
  enter(0xF);
  CHECK(interrupts(unit).empty());
  CHECK(leads() == (pwi | dlo));
  post(DceLeads{});
  CHECK(interrupts_once());
}

TEST_CASE_METHOD(Autocall, "a call that fails, or cannot be dialled, ends with ACR") {
  using enum CallProgress::Result;
  dial("01");
  SECTION("by the network") {
    enter(5);
    post(CallProgress{GENERATE(busy, no_answer, unknown_number)});
  }
  SECTION("by a digit") { present(0xE); }
  CHECK(interrupts_once());
  CHECK(leads() == (calling | acr));
  enter(0);
  CHECK(leads() == pwi);
  dial("02");
  enter(5);
  CHECK(numbers.back() == "2");
}

TEST_CASE_METHOD(Autocall, "dropping call request abandons a call, and a late answer is not its") {
  dial("01");
  enter(5);
  enter(0);
  CHECK(hang_ups == 1);
  CHECK(dte.dtr);
  post(CallProgress{});
  dial("02");
}

TEST_CASE_METHOD(Autocall, "an autocall unit asks for no digit while its line is in a call") {
  post(DceLeads{.dsr = true});
  enter(4);
  CHECK(interrupts(unit).empty());
  post(DceLeads{});
  CHECK(interrupts_once());
  CHECK(leads() == (calling | pnd));
}

// CXCCLINT silences a unit so, in place of No-Op.
TEST_CASE_METHOD(Autocall, "interrupt remember holds back a unit's interrupt") {
  dial("01");
  enter(5);
  output(unit, 0x46, 0x200);
  answer();
  CHECK(interrupts(unit).empty());
  output(unit, 0x46, 0x100);
  CHECK(interrupts_once());
}

TEST_CASE_METHOD(Autocall, "an address with no autocall unit has no power indicator") {
  output(0x24, 0x46, 0x100);
  output(0x24, 0x45, 0x34);
  CHECK(interrupts(0x24).empty());
  CHECK(leads(0x24) == 0);
}

TEST_CASE_METHOD(Autocall, "a snapshot keeps a number that is half dialled") {
  dial("01 02");
  present(3);
  Autocall copy;
  machine::restore_snapshot(copy.machine, machine::take_snapshot(machine));
  CHECK(copy.interrupts_once());
  copy.enter(5);
  CHECK(copy.numbers == std::vector<std::string>{"123"});
}

}  // namespace
}  // namespace emu3745::test
