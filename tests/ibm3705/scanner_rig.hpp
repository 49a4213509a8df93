// A 3705 whose level 2 logs the scanner's interrupts, and a modem on line 020.
#pragma once

#include <fmt/format.h>

#include "tests/ibm3705/rig.hpp"

namespace emu3745::test {

// Level 2 logs each interrupt's address and Input X'44'. A line that is transmitting then gets the
// next two bytes of the script as its SCF and PDF, or as its LCD and PCF if the first is zero.
inline constexpr std::string_view scanner_level2 = R"(
 ORG X'80'
 IN 6,X'40'
 IN 3,X'44'
 LH 2,0(0)
 STH 6,0(2)
 STH 3,2(2)
 LA 1,4
 AR 2,1
 STH 2,0(0)
 IN 1,X'45'
 BB 1(0,4),SEND
SERVED OUT 3,X'44'
 EXIT
SEND LH 2,2(0)
 ICT 1(0),2
 ICT 1(1),2
 STH 2,2(0)
 TRM 1(0),X'FF'
 BZL CONTROL
 OUT 1,X'44'
 EXIT
CONTROL OUT 1,X'45'
 B SERVED
)";
inline constexpr Address scanner_log = 0x2000;

class Scanner : public Rig {
 public:
  explicit Scanner(const machine::Description& description = small_3705()) : Rig(description) {
    load(scanner_level2);
    take_log();
    machine.line_port(0x20).on_output([this](LineOutput&& output) {
      if (auto* frame = std::get_if<Frame>(&output)) frames.push_back(*frame);
      if (auto* characters = std::get_if<Characters>(&output)) append(block, characters->bytes);
      if (auto* change = std::get_if<LineBreak>(&output)) {
        breaks.emplace_back(machine.now(), change->on);
      }
      if (auto* call = std::get_if<CallRequest>(&output)) numbers.push_back(call->number);
      if (auto* leads = std::get_if<DteLeads>(&output)) {
        if (dte.dtr && !leads->dtr) ++hang_ups;
        dte = *leads;
        dce.cts = dte.rts || holds_cts;
        post(dce);
      }
    });
    post(dce);
    output(0x20, 0x43, 0x4002);
    out(0x7F, 0x0020);
  }

  void post(LineInput input) { machine.line_port(0x20).post(std::move(input)); }
  void output(int line, Byte address, Halfword value) {
    run(fmt::format(" LA 1,{}\n OUT 1,X'40'\n LA 1,{}\n OUT 1,{}", 0x800 + 2 * line, value,
                    address));
  }
  int lcd_and_pcf(int line = 0x20) {
    out(0x40, 0x800 + 2 * line);
    return high_byte(in(0x45));
  }
  void transmit(Halfword sdf, Halfword first, Byte control, const std::string& script) {
    store(0x702, "3000");
    store(0x3000, script);
    output(0x20, 0x46, sdf);
    output(0x20, 0x44, first);
    output(0x20, 0x45, control);
  }
  void transmit_sdlc(const std::string& script) { transmit(0x0003, 0x417E, 0x98, script); }

  /// Input X'44' at each of a line's interrupts since the last look.
  std::string interrupts(int line = 0x20) {
    machine.run_for(100ms);
    std::string seen;
    for (const auto& [address, value] : take_log()) {
      if (address == 0x800 + 2 * line)
        seen += fmt::format("{}{:04X}", seen.empty() ? "" : " ", value);
    }
    return seen;
  }
  std::vector<std::pair<Halfword, Halfword>> take_log() {
    const ByteView bytes = machine.storage().bytes();
    std::vector<std::pair<Halfword, Halfword>> log;
    for (Address at = scanner_log; at < get_halfword(bytes, 0x700); at += 4) {
      log.emplace_back(get_halfword(bytes, at), get_halfword(bytes, at + 2));
    }
    put_halfword(machine.storage().bytes(), 0x700, scanner_log);
    return log;
  }

  DceLeads dce{.dsr = true};
  DteLeads dte;
  std::vector<Frame> frames;
  Bytes block;
  std::vector<std::pair<Time, bool>> breaks;
  std::vector<std::string> numbers;
  int hang_ups = 0;
  bool holds_cts = false;
};

}  // namespace emu3745::test
