#include <fmt/format.h>

#include "sna/station/bsc_cluster.hpp"
#include "tests/ibm3705/scanner_rig.hpp"
#include "tests/sna/line/bsc_terminal.hpp"
#include "tests/support/old_state.hpp"

namespace emu3745::test {
namespace {

// X'C193' has the check sequence X'277A'.
constexpr std::string_view snrm_script = "40C1 4093 4027 407A 417E";

machine::Description with_line(bool paced) {
  machine::Description description = small_3705();
  description.lines[0].speed.paced = paced;
  return description;
}

TEST_CASE_METHOD(Scanner, "set mode, monitor DSR and disable work the leads") {
  post(dce = {});
  output(0x20, 0x46, 0x0038);
  output(0x20, 0x45, 0x91);
  CHECK(interrupts() == "4000");
  CHECK(dte.dtr);
  CHECK(lcd_and_pcf() == 0x90);

  output(0x20, 0x45, 0x92);
  CHECK(interrupts().empty());
  post(dce = {.dsr = true, .dcd = true});
  CHECK(interrupts() == "4800");
  CHECK(lcd_and_pcf() == 0x94);
  output(0x20, 0x43, 0xA000);
  CHECK(in(0x46) == 0x3000);

  output(0x20, 0x45, 0x0F);
  CHECK(interrupts().empty());
  CHECK(!dte.dtr);
  post(DceLeads{});
  CHECK(interrupts() == "4000");
  CHECK(lcd_and_pcf() == 0x00);

  output(0x20, 0x45, 0x93);
  post(DceLeads{.ri = true});
  CHECK(interrupts() == "4000");
}

TEST_CASE("a half-duplex SDLC line sends a frame, turns and receives the answer") {
  Scanner rig(with_line(GENERATE(true, false)));
  rig.trace(trace::only(trace::Category::frame) | trace::only(trace::Category::command));
  rig.transmit_sdlc(std::string(snrm_script) + "009C");
  REQUIRE(rig.machine.run_until([&] { return !rig.frames.empty(); }, 1s));
  CHECK(rig.frames[0].bytes == from_hex("C193"));
  CHECK(rig.frames[0].end == FrameEnd::good);
  rig.post(Frame{from_hex("C193")});
  CHECK(rig.interrupts() == "457E 40C1 4093 4027 407A 457E 417E 057E 41C1 4193 4127 417A 457E");
  CHECK(!rig.dte.rts);
  CHECK(rig.lcd_and_pcf() == 0x96);
  CHECK(rig.traced<trace::Wire>().size() == 2);
  std::string states;
  for (const auto& icw : rig.traced<trace::Icw>()) states += fmt::format("{:X}", icw.pcf);
  CHECK(states == "89C5676");
  rig.machine.run_for(1s);
  CHECK(rig.machine.next_activity() == never);
}

TEST_CASE("a paced line takes its time, and an unpaced line does not") {
  const bool paced = GENERATE(true, false);
  machine::Description description = with_line(paced);
  description.ccu_speed = 25;
  Scanner rig(description);
  std::string script;
  for (int i = 0; i < 1200; ++i) script += "4000";
  rig.transmit_sdlc(script + "417E 009C");
  const Time start = rig.machine.now();
  REQUIRE(rig.machine.run_until([&] { return !rig.frames.empty(); }, 2s));
  const Duration taken = rig.machine.now() - start;
  CHECK((paced ? taken > 1s && taken < 1010ms : taken < 15ms));
}

/// How long a poll takes to leave, in whole milliseconds. `meanwhile` comes as the line turns.
std::int64_t time_poll(
    Scanner& rig, const std::function<void()>& meanwhile = [] {}) {
  rig.frames.clear();
  rig.transmit_sdlc(std::string(snrm_script) + "009C");
  const Time start = rig.machine.now();
  meanwhile();
  REQUIRE(rig.machine.run_until([&] { return !rig.frames.empty(); }, 1s));
  const Duration taken = rig.machine.now() - start;
  rig.post(Frame{from_hex("C173")});
  rig.interrupts();
  return taken / 1ms;
}

TEST_CASE("an unpaced line turns ever more slowly while it only polls, until the host writes") {
  machine::Description description = with_line(false);
  description.ccu_speed = 25;
  Scanner rig(description);
  // A state that was saved before lines backed off keeps its timing, so that it can be replayed.
  const bool old_state = GENERATE(false, true);
  if (old_state) forget_flag(rig.machine, "backs_off");
  std::string times;
  for (int poll = 0; poll < 10; ++poll) times += std::to_string(time_poll(rig));
  times += std::to_string(time_poll(rig, [&rig] {
    rig.machine.host_port(1).post(Ccw{.address = device, .command = 0x01, .count = 1, .data = {0}});
  }));
  CHECK(times == (old_state ? "11111111888" : "00000124880"));
}

TEST_CASE_METHOD(Scanner, "the scanner checks what the program sends") {
  const auto [script, bytes, end] = GENERATE(table<std::string, std::string, FrameEnd>({
      {"40C1 4093 4027 407B 417E 009C", "C193", FrameEnd::bad_check},
      {"40C1 407E 40FF 41FF 009C", "C17EFF", FrameEnd::aborted},
      {"40C1 4093 417E 009C", "C193", FrameEnd::aborted},
      {"40C1 4093 0090", "C1", FrameEnd::aborted},
  }));
  transmit_sdlc(script);
  machine.run_for(100ms);
  REQUIRE(frames.size() == 1);
  CHECK(frames[0].bytes == from_hex(bytes));
  CHECK(frames[0].end == end);
}

TEST_CASE_METHOD(Scanner, "the program sees a damaged or an aborted frame for what it is") {
  output(0x20, 0x45, 0x85);
  post(Frame{from_hex("C193"), FrameEnd::bad_check});
  const std::string damaged = interrupts();
  CHECK_THAT(damaged, contains("0400 40C1 4093"));
  CHECK_THAT(damaged, !contains("4027 407A"));
  post(Frame{from_hex("C1"), FrameEnd::aborted});
  CHECK(interrupts().starts_with("40C1 80FF 40FF 40FF 40FF 40FF 40FF"));
}

TEST_CASE("a duplex line receives on the next address while it sends frame after frame") {
  Scanner rig(with_line(GENERATE(true, false)));
  rig.output(0x21, 0x45, 0x85);
  rig.post(Frame{from_hex("C193")});
  rig.transmit_sdlc(std::string(snrm_script) + "009D" + std::string(snrm_script) + "009D");
  CHECK(rig.interrupts(0x21) == "0400 40C1 4093 4027 407A 447E");
  CHECK(rig.frames.size() == 1);
  CHECK(rig.dte.rts);
  CHECK(rig.machine.next_activity() == never);

  rig.output(0x20, 0x45, 0x99);
  CHECK(rig.interrupts() == "457E 40C1 4093 4027 407A 457E");
  REQUIRE(rig.frames.size() == 2);
  CHECK(rig.frames[1].end == FrameEnd::good);
}

TEST_CASE("a BSC line sends a block, turns and finds character phase") {
  Scanner rig(with_line(GENERATE(true, false)));
  const auto [lcd, syn] = GENERATE(table<int, std::string>({{0xC, "32"}, {0xD, "16"}}));
  const bool keep_rts = GENERATE(false, true);
  rig.transmit(0x01AA, 0x4000 | from_hex(syn)[0], lcd << 4 | 8,
               fmt::format("40{} 4037 40FF 00{:X}{}", syn, lcd, keep_rts ? 'D' : 'C'));
  rig.interrupts();
  CHECK(rig.block == from_hex("AA" + syn + syn + "37FF"));
  CHECK(rig.dte.rts == keep_rts);
  CHECK(rig.lcd_and_pcf() == (lcd << 4 | 5));

  rig.trace(trace::only(trace::Category::command));
  rig.post(Characters{from_hex("55" + syn)});
  rig.post(Characters{from_hex(syn + "1070FF")});
  // IBM's NCP ends a reception only at the character after the pad (RNERCVS).
  CHECK(rig.interrupts().starts_with("40" + syn + " 4010 4070 40FF 40FF 40FF"));
  // Not by an Input, whose register level 2 shares and keeps using
  CHECK(rig.traced<trace::Icw>().back().lcd == lcd);
  CHECK(rig.traced<trace::Icw>().back().pcf == 7);
}

TEST_CASE("a silent BSC line gives marks, but not in the middle of a transmission") {
  Scanner rig(with_line(GENERATE(true, false)));
  const auto marks_alone = [](const std::string& seen) {
    // 100 ms at 9600 bit/s
    const auto count = (seen.size() + 1) / 5;
    return count > 100 && count < 130 && seen.find_first_not_of("40F ") == std::string::npos;
  };
  rig.output(0x20, 0x45, 0xC5);
  CHECK(rig.interrupts().empty());
  rig.post(Characters{from_hex("3232 1002 FF")});
  CHECK(rig.interrupts() == "4032 4010 4002 40FF");
  SECTION("which ends") {
    rig.post(Characters{from_hex("1003 FF")});
    CHECK(rig.interrupts() == "4010 4003 40FF");
    rig.post(Characters{from_hex("FF")});
    CHECK(marks_alone(rig.interrupts()));
  }
  SECTION("or is never finished") {
    rig.machine.run_for(2800ms);
    CHECK(rig.interrupts().size() < 50);
    CHECK(marks_alone(rig.interrupts()));
  }
  rig.output(0x20, 0x45, 0xC5);
  rig.interrupts();
  rig.machine.run_for(1s);
  CHECK(rig.machine.next_activity() == never);
}

TEST_CASE_METHOD(Scanner, "a state that was saved before lines gave marks gets none") {
  forget_flag(machine, "gives_marks");
  output(0x20, 0x45, 0xC5);
  post(Characters{from_hex("3232 37FF")});
  CHECK(interrupts() == "4032 4037 40FF");
}

TEST_CASE("a program polls and selects the built-in 3271 a character at a time") {
  Scanner rig(with_line(GENERATE(true, false)));
  sna::BscClusterLine line(rig.machine.scheduler(), rig.machine.line_port(0x20));
  BscTerminal terminal;
  sna::BscDisplay& display = line.add(0, {"A"}).device(0);
  // Returns what came, up to the character after the pad, where IBM's NCP stops.
  const auto exchange = [&rig](const std::string& hex) {
    std::string script;
    for (const Byte each : from_hex("32" + hex + "FF")) script += fmt::format("40{:02X}", each);
    rig.transmit(0x0155, 0x4032, 0xC8, script + "00CC");
    rig.machine.run_for(100ms);
    rig.out(0x7E, 0x0020);
    rig.output(0x20, 0x45, 0xC0);
    rig.out(0x7F, 0x0020);
    std::string seen;
    for (const auto& entry : rig.take_log()) seen += fmt::format("{:02X}", low_byte(entry.second));
    const std::size_t begin = seen.find("FF32", script.size() / 2) + 4;
    return seen.substr(begin, seen.find("FFFF", begin) + 4 - begin);
  };
  CHECK(exchange("37 FF 3232 40407F7F2D") == "37FFFF");
  // These two answers, and the Enter below, are byte for byte those of i3271.
  CHECK(exchange("37 FF 3232 606040402D") == "107CFFFF");
  CHECK(exchange("37 FF 3232 404040402D") == "016CD90240404050032688FFFF");
  CHECK(exchange("1061") == "37FFFF");
  display.connect(terminal);
  CHECK(exchange("37 FF 3232 40407F7F2D") == "016CD9024040C240038B60FFFF");
  CHECK(exchange("1061") == "37FFFF");
  CHECK(exchange("37 FF 3232 606040402D") == "1070FFFF");
  CHECK(exchange("02 27F1C2C1 03 0000") == "3DFFFF");
  CHECK(exchange("02 27F1C2C1 03 B696") == "1061FFFF");
  CHECK(terminal.take() == "F5C3 F1C2C1");
  display.take_record(from_hex("7D40C91140C7C1C2"));
  CHECK(exchange("37 FF 3232 40407F7F2D") == "0240407D40C91140C7C1C203481CFFFF");
}

TEST_CASE("only a paced line overruns a late program") {
  const bool paced = GENERATE(true, false);
  Scanner rig(with_line(paced));
  rig.out(0x7E, 0x0020);
  rig.output(0x20, 0x45, 0xC5);
  rig.post(Characters{from_hex("32 32 C1C2")});
  rig.machine.run_for(10ms);
  rig.out(0x7F, 0x0020);
  CHECK(rig.interrupts() == (paced ? "20C2" : "4032 40C1 40C2"));
}

TEST_CASE_METHOD(Scanner, "a character that is not replaced in time is sent again") {
  out(0x7E, 0x0020);
  transmit(0x0003, 0x4032, 0xC8, "");
  machine.run_for(3ms);
  CHECK(high_byte(in(0x44)) == 0x20);
  output(0x20, 0x45, 0xC0);
  CHECK(block == from_hex("3232"));
}

TEST_CASE_METHOD(Scanner, "losing DSR is a modem check, unless the state ignores it") {
  post(DceLeads{});
  output(0x20, 0x45, 0x84);
  CHECK(interrupts().empty());
  output(0x20, 0x45, 0x85);
  CHECK(interrupts().substr(0, 4) == "1000");
}

TEST_CASE_METHOD(Scanner, "input for a line that is not listening is lost") {
  post(Frame{from_hex("C193")});
  machine.run_for(1ms);
  output(0x20, 0x45, 0x85);
  CHECK(interrupts().empty());
}

TEST_CASE_METHOD(Scanner, "input beyond the limit is dropped with a notice") {
  trace(trace::only(trace::Category::console));
  output(0x20, 0x45, 0x85);
  for (int i = 0; i < 3; ++i) post(Frame{Bytes(50000)});
  machine.run_for(1ms);
  REQUIRE(traced<trace::Notice>().size() == 1);
  CHECK(traced<trace::Notice>()[0].source == "line 020");
}

TEST_CASE("lines interrupt by priority, once their scanner is enabled") {
  machine::Description description = small_3705();
  description.lines.push_back({.number = 0xA0});
  Scanner rig(description);
  rig.out(0x7E, 0x0020);
  rig.output(0x30, 0x47, 3);
  for (const int line : {0xA0, 0x28, 0x30, 0x24}) rig.output(line, 0x45, 0x01);
  rig.machine.run_for(10ms);
  CHECK(rig.in(0x77) == 0x4000);
  CHECK(rig.in(0x47) == 0x0040);
  rig.out(0x7F, 0x0020);
  rig.output(0xA0, 0x43, 0x4002);
  std::vector<int> order;
  for (const auto& entry : rig.take_log()) order.push_back(entry.first);
  CHECK(order == std::vector{0x860, 0x850, 0x848, 0x940});

  rig.output(0x120, 0x43, 0x4002);
  CHECK(rig.activity() == ccu::Ccu::Activity::hardstop);
}

TEST_CASE_METHOD(Scanner, "Write IPL resets the lines") {
  transmit_sdlc("40C1 4093 4027 407A");
  machine.run_for(3ms);
  ipl(" EXIT");
  CHECK(dte == DteLeads{});
  REQUIRE(frames.size() == 1);
  CHECK(frames[0].end == FrameEnd::aborted);
  CHECK(lcd_and_pcf() == 0);
}

}  // namespace
}  // namespace emu3745::test
