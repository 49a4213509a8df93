// Appendix F, "Link-Attached Controller Loading".
#include "sna/link_ipl/link_loader.hpp"
#include "tests/moss/rig.hpp"

namespace emu3745::test {
namespace {

machine::Description link_attached(int line) {
  return {.lines = {{.number = 3}, {.number = line}},
          .moss = {.model = 150, .ipl_ports = {{3, 0x01}, {line, 0xC1}}}};
}

TEST_CASE("the configuration data lists the lines and the IPL ports") {
  Controller controller(link_attached(130));
  CHECK(controller.storage(area + 0x180, 17) == from_hex("10000000 00000000 00000000 00000000 20"));
  CHECK(controller.storage(area + 0x1C0, 9) ==
        from_hex("0003 01 10  0082 C1 90  00"));  // Scanner 5
}

TEST_CASE("a link IPL shows the codes and messages of Appendix F") {
  const int line = GENERATE(0, 37, 200, 1027);
  Controller controller(link_attached(line));
  machine::Machine& machine = controller.machine;
  Bytes text = program(completes).bytes;
  append(text, pattern(3000));
  const sna::LinkLoader loader(machine.scheduler(), machine.tracer(), machine.line_port(line),
                               {"host", 0xC1, text, 0x100});
  machine.run_for(10s);
  CHECK(std::vector(controller.console.begin() + 5, controller.console.end()) ==
        std::vector<std::string>{"FF3 ENABLED CA UUUUUUUU L NNNNNNNNNNNNNNNN",
                                 "FF4 ENABLED CA UUUUUUUU L YYNNNNNNNNNNNNNN",
                                 fmt::format("FF6 LINK IPL DETECTED ON L {:03}", line),
                                 fmt::format("FF6 LOAD IN PROGRESS ON L {:03}", line),
                                 "FF7 CONTROL PROGRAM LOADED", "000 IPL COMPLETE"});
  CHECK(controller.storage(0, text.size()) == text);
  CHECK(get_halfword(controller.storage(area + 0x4A, 2), 0) == line);

  machine.moss().ipl();
  machine.run_for(10s);
  CHECK(controller.said("IPL COMPLETE") == 2);
}

TEST_CASE("the last of 32 IPL ports loads") {
  machine::Description description{.lines = {{.number = 1026}}};
  for (int line = 480; line < 512; ++line) {
    description.lines.push_back({.number = line});
    description.moss.ipl_ports.push_back({line, 0xC1});
  }
  Controller controller(description);
  machine::Machine& machine = controller.machine;
  const sna::LinkLoader loader(machine.scheduler(), machine.tracer(), machine.line_port(511),
                               {"host", 0xC1, program(completes).bytes, 0x100});
  machine.run_for(2s);
  CHECK(controller.said("L YYYYYYYYYYYYYYYY YYYYYYYYYYYYYYYY") == 1);
  CHECK(controller.console.back() == "000 IPL COMPLETE");
}

class ScriptedPrimary final : public LeasedLine {
 public:
  ScriptedPrimary(machine::Machine& machine, int line)
      : LeasedLine(machine.line_port(line)), machine_(machine) {
    set_carrier(true);
    machine.run_for(200ms);
  }
  std::string exchange(const std::string& frame, FrameEnd end = FrameEnd::good) {
    answer_.clear();
    post(Frame{from_hex(frame), end});
    machine_.run_for(3s);  // 2K at 9600 bit/s
    return answer_;
  }

 private:
  void on_frame(Frame&& frame) override { answer_ = to_hex(frame.bytes); }
  machine::Machine& machine_;
  std::string answer_;
};

TEST_CASE("the loader is an SDLC secondary station on an IPL port") {
  Controller controller(link_attached(4));
  ScriptedPrimary host(controller.machine, 4);
  ScriptedPrimary rival(controller.machine, 3);
  CHECK(host.exchange("C111") == "C117");  // RR gets RIM
  CHECK(host.exchange("C293").empty());
  CHECK(host.exchange("C193") == "C173");
  CHECK(rival.exchange("0193") == "011F");
  CHECK(host.exchange("C100 01 AAAA").empty());
  CHECK(host.exchange("C112 01 EEEE", FrameEnd::bad_check).empty());
  CHECK(host.exchange("C112 01" + to_hex(pattern(400))).empty());
  CHECK(host.exchange("C112 01 BBBB") == "C151");
  CHECK(host.exchange("C112 01 BBBB") == "C151");  // Sent twice, stored once
  CHECK(host.exchange("C114 09 CCCC") == "C171");
  CHECK(controller.storage(0, 8) == from_hex("AAAABBBBCCCC0000"));
  CHECK(host.exchange("C116 01 00000100") == "C11F");
  CHECK(controller.said("LOAD FAILED ON L 004") == 1);
  CHECK(rival.exchange("0193") == "0173");
}

/// An NCP that passes on an SSCP's requests. Their forms are those of VTAM's ISTINC32 and ISTINCXM.
class LoadingNcp {
 public:
  explicit LoadingNcp(const machine::Description& description, int line = 4)
      : controller(description), link_(controller.machine, line) {
    REQUIRE(link_.exchange("C153") == "C117");
    connect();
  }

  void connect() {
    REQUIRE(link_.exchange("C117") == "C173");
    sent_ = received_ = 0;
  }
  /// Returns the RU of the response, which it leaves unacknowledged.
  std::string request(const std::string& code, const std::string& operands = "") {
    const Bytes ru = from_hex(code + "4000" + operands);
    const std::string answer = frame(
        sent_ << 1, fmt::format("1C00 4000 0800 0007 {:04X} 0B8000", ru.size() + 3) + to_hex(ru));
    sent_ = (sent_ + 1) % 8;
    REQUIRE(answer.size() > 30);
    std::string response = answer.substr(30);
    const bool negative = !response.starts_with(code);
    CHECK(answer.substr(0, 30) ==
          fmt::format("C1{:02X}1C00080040000007{:04X}{}", sent_ << 5 | 0x10 | received_ << 1,
                      response.size() / 2 + 3, negative ? "8F9000" : "8B8000"));
    received_ = (received_ + 1) % 8;
    return response;
  }
  void send_text(ByteView text, std::size_t block = 512) {
    REQUIRE(request("010203") == "010203");
    for (std::size_t at = 0; at < text.size(); at += block) {
      REQUIRE(request("010204", to_hex(text.subspan(at, std::min(block, text.size() - at)))) ==
              "010204");
    }
  }
  std::string poll() { return frame(0x01); }
  std::string exchange(const std::string& frame) { return link_.exchange(frame); }

  Controller controller;

 private:
  std::string frame(int control, const std::string& data = "") {
    return link_.exchange(fmt::format("C1{:02X}", received_ << 5 | 0x10 | control) + data);
  }

  ScriptedPrimary link_;
  int sent_ = 0;
  int received_ = 0;
};

TEST_CASE("SNA's requests load the controller, however the NCP then takes its leave") {
  const int line = GENERATE(4, 1027);
  const std::string leave = GENERATE("poll", "DISC", "SNRM", "silence");
  LoadingNcp ncp(link_attached(line), line);
  Bytes text = program(completes).bytes;
  append(text, pattern(5001));
  ncp.send_text(pattern(600));  // A load may begin again.
  ncp.send_text(text, leave == "poll" ? 512 : 1024);
  CHECK(ncp.request("010205", "00000100") == "010205");
  CHECK(ncp.controller.said("CONTROL PROGRAM LOADED") == 0);
  if (leave == "poll") CHECK(ncp.poll().size() == 4);
  if (leave == "DISC") CHECK(ncp.exchange("C153") == "C173");
  if (leave == "SNRM") CHECK(ncp.exchange("C193").empty());
  if (leave == "silence") ncp.controller.machine.run_for(11s);
  CHECK(ncp.controller.console.back() == "000 IPL COMPLETE");
  CHECK(ncp.controller.storage(0, text.size()) == text);
  CHECK(get_halfword(ncp.controller.storage(area + 0x4A, 2), 0) == line);
  CHECK(get_fullword(ncp.controller.storage(area + 0x54, 4), 0) == text.size());
}

TEST_CASE("a response is repeated until it is acknowledged, and a request is obeyed once") {
  LoadingNcp ncp(link_attached(4));
  ncp.send_text({});
  const std::string text = "1C00 4000 0800 0008 000A 0B8000 010204 4000";
  const std::string response = "C1521C0008004000000800068B8000010204";
  CHECK(ncp.exchange("C132" + text + "AAAA") == response);
  CHECK(ncp.exchange("C132" + text + "AAAA") == response);
  CHECK(ncp.exchange("C134" + text + "EEEE") == response);
  CHECK(ncp.exchange("C135") == "C151");  // RNR
  CHECK(ncp.exchange("C131") == response);
  CHECK(ncp.exchange("C154 1C00 4000 0800 0009 000A 0B9000 010204 4000 BBBB") == "C171");
  CHECK(ncp.controller.storage(0, 6) == from_hex("AAAABBBB0000"));
}

TEST_CASE("SNA's requests dump the program that ran last") {
  const int line = GENERATE(4, 1026);
  LoadingNcp ncp(link_attached(line), line);
  Bytes text = program(completes).bytes;
  append(text, pattern(4000));
  ncp.send_text(text);
  ncp.request("010205", "00000100");
  ncp.poll();
  const Bytes top = ncp.controller.storage(area, 2048);
  ncp.controller.machine.moss().ipl();
  ncp.controller.machine.run_for(1s);
  ncp.connect();

  CHECK(ncp.request("010207", "00000200 0200") == "08090000010207");
  const std::string first = ncp.request("010206");
  CHECK(first.size() == 2 * (3 + 268));
  CHECK(first.starts_with("01020600400000"));
  CHECK(ncp.request("010207", "00000200 0200") ==
        "010207" + to_hex(ByteView(text).subspan(512, 512)));
  CHECK(ncp.request("010207", "003FF800 0800") == "010207" + to_hex(top));
  for (const char* wrong : {"003FF801 0800", "00400000 0001", "01000000 0001", "00000000 0801"}) {
    CHECK(ncp.request("010207", wrong) == "10010000010207");
  }
  CHECK(ncp.request("010207", "00000200") == "10020000010207");
  CHECK(ncp.request("010208") == "010208");
  ncp.send_text(text);
}

TEST_CASE("an unusable load is refused, and the next is taken") {
  LoadingNcp ncp(link_attached(4));
  CHECK(ncp.request("010204", "0000") == "08090000010204");
  CHECK(ncp.request("01020A") == "1003000001020A");
  for (const char* entry : {"12345678", "00000101", "00000200", "0100"}) {
    ncp.send_text(pattern(512), 256);
    CHECK(ncp.request("010205", entry) == "10010000010205");
    CHECK(ncp.request("010205", "00000100") == "08090000010205");
  }
  ncp.send_text({});
  CHECK(ncp.request("010204", to_hex(pattern(1025))) == "10020000010204");
  CHECK(ncp.controller.said("LOAD FAILED ON L 004") == 5);
  CHECK(ncp.exchange("C193") == "C117");
  ncp.connect();
  ncp.send_text(program(completes).bytes);
  ncp.request("010205", "00000100");
  ncp.poll();
  CHECK(ncp.controller.console.back() == "000 IPL COMPLETE");
}

TEST_CASE("after a load that is unusable or given up, the program on the disk runs") {
  machine::Description description = link_attached(4);
  description.moss.program = {program(completes).bytes, 0x100};
  LoadingNcp ncp(description);
  ncp.send_text(pattern(512), 256);
  const std::string ending = GENERATE("filler", "DISC", "silence");
  if (ending == "filler") CHECK(ncp.request("010205", "12345678") == "10010000010205");
  CHECK(ncp.controller.said("MOSS DISK") == 0);
  if (ending == "filler") ncp.poll();
  if (ending == "DISC") CHECK(ncp.exchange("C153") == "C173");
  if (ending == "silence") ncp.controller.machine.run_for(11s);
  CHECK(ncp.controller.said("IPL FROM MOSS DISK") == 1);
  CHECK(ncp.controller.console.back() == "000 IPL COMPLETE");
}

TEST_CASE("an NCP that takes the loader for a running program is asked for a load") {
  Controller controller(link_attached(4));
  ScriptedPrimary ncp(controller.machine, 4);
  CHECK(ncp.exchange("C193") == "C173");
  CHECK(ncp.exchange("C110 1D00 4000 0800 0001 000C 6B8000 110101050000000001") == "C117");
  CHECK(ncp.exchange("C193") == "C117");
}

}  // namespace
}  // namespace emu3745::test
