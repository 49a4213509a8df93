// Real clients in the other modes: s3270's sizes and line mode, and telnet as a 3767.
#include <sys/socket.h>

#include "core/ebcdic.hpp"
#include "core/error.hpp"
#include "sna/piu/codes.hpp"
#include "tests/terminals/screens/rig.hpp"

namespace emu3745::test {
namespace {

const std::string tso_default_bind =
    "3101 0303 B190 3040 0000 0000 0000 00 0000000000 00000000 0000";

struct SizeCase {
  std::string model;
  std::string prefix;
  std::string sizes;  ///< Of the BIND
  std::string usual;  ///< Empty if the BIND must be refused
  std::string alternate;
};

TEST_CASE("s3270 shows the sizes that the BIND fixes, or the BIND is refused") {
  const SizeCase each = GENERATE(values<SizeCase>({
      {"3278-5", "", "18502B50 7F", "", ""},
      {"3278-4", "", "18502050 7F", "24 80", "32 80"},
      {"3278-4", "N:", "18502050 7F", "", ""},
      {"3278-4", "N:", "18501850 02", "24 80", "24 80"},
      {"3278-5", "N:", "1B840000 7E", "27 132", "27 132"},
      {"3278-5", "", "1B840000 7E", "27 132", "27 132"},
      {"3278-3", "N:", "00000000 03", "24 80", "32 80"},
      {"132x43", "", "2B501B84 7F", "43 80", "27 132"},
      {"100x43", "", "18501B84 7F", "", ""},
      {"100x43", "N:", "18502B50 7F", "", ""},
  }));
  CAPTURE(each.model, each.prefix, each.sizes);
  StationRig rig(Program::relay, "3274", "lus: 1",
                 "3101 0303 B190 3080 0000 8787 0000 02 0000000000" + each.sizes + "00");
  const bool dynamic = each.model.find('x') != std::string::npos;
  S3270 client(rig, dynamic ? "3278-2" : each.model,
               dynamic ? std::vector<std::string>{"-oversize", each.model, "-tn", "IBM-DYNAMIC"}
                       : std::vector<std::string>{});
  client.connect(rig.port, each.prefix);
  client.await("not activated");
  rig.activate(&rig.host, {{1}});
  if (each.usual.empty()) return rig.await_report("08210000");
  rig.await_report("in session");
  for (const auto& [command, size] : {std::pair{"F5", each.usual}, {"7E", each.alternate}}) {
    CHECK(rig.send(command + ("C3" + to_hex(to_ebcdic(command)))) == 0);
    client.await(command);
    CHECK_THAT(client.act("Query(ScreenCurSize)"), contains("data: " + size + "\n"));
  }
}

TEST_CASE("s3270 pages through line mode, and output spares what is being typed") {
  StationRig rig(Program::relay, "3274", "lus: 1", tso_default_bind);
  rig.start();
  S3270 client(rig);
  client.connect(rig.port, GENERATE("", "N:"));
  std::string lines;
  for (int i = 1; i <= 30; ++i) lines += fmt::format("LINE {:02}{}\x85", i, std::string(73, '.'));
  rig.lu().send(to_ebcdic(lines));
  CHECK_THAT(client.await("Enter for more"), contains("LINE 01") && !contains("LINE 23"));
  client.enter("");
  client.await("LINE 30" + std::string(73, '.'));
  rig.await([&] { return !rig.host.senses.empty(); }, "the response");
  client.act("String(\"list\")");
  CHECK(rig.send(to_hex(to_ebcdic("A MESSAGE\x85"))) == 0);
  client.await("A MESSAGE");
  client.enter("cat");
  CHECK(rig.next_input() == to_ebcdic("listcat\x85"));
  client.act("Attn()");
  rig.await([&] { return rig.host.signals == 1; }, "SIGNAL");
}

TEST_CASE("Telnet's Synch takes nothing from the next record") {
  StationRig rig(Program::relay, "3274", "lus: 1",
                 "3101 0303 B190 3080 0000 8787 0000 02 0000000000 18500000 7E00");
  rig.start();
  const TcpClient client(rig.port);
  client.send(from_hex("FFFC28 FFFB18 FFFA1800" + to_hex(as_bytes("IBM-3180-2")) +
                       "FFF0 FFFB19 FFFD19 FFFB00 FFFD00"));
  rig.await_notice("connected, IBM-3180-2");
  REQUIRE(::send(client.descriptor(), "\xFF\xF2", 2, MSG_OOB) == 2);
  client.send(from_hex("7D4040 FFEF"));
  CHECK(rig.next_input() == from_hex("7D4040"));
}

TEST_CASE("A 3767 serves telnet in TSO's line mode") {
  // HJS3705 has a station of type 2, and relay's host speaks FID2 alone.
  const Program program = GENERATE(Program::ncp, Program::relay);
  if (!available(program)) return;
  StationRig rig(program, "3767", "pu_type: 2", tso_default_bind);
  Telnet telnet(rig.port);
  const auto await_paper = [&](const std::string& text) {
    rig.await([&] { return telnet.printed(text); }, text);
  };
  await_paper("emu3745 3767, LU C1: not activated by the host");
  rig.start();
  CHECK(rig.send("15" + to_hex(to_ebcdic("ENTER USERID -")) + "15") == 0);
  await_paper("ENTER USERID -");
  telnet.type("herc01\nlistcat\n");
  CHECK(rig.next_input() == to_ebcdic("herc01\x85"));
  CHECK(rig.next_input() == to_ebcdic("listcat\x85"));
  CHECK(rig.send("24" + to_hex(to_ebcdic("PASSWORD \x1B[2J"))) == 0);
  await_paper("PASSWORD [2J");
  telnet.type("cul8tr\n");
  CHECK(rig.next_input() == to_ebcdic("cul8tr\x85"));
  telnet.type("\x03\n");
  rig.await([&] { return rig.host.signals == 1; }, "SIGNAL");

  telnet.type("\x01\nlogoff\n");
  rig.await_report("session ended");
  rig.await_report("in session");
  telnet.kill();
  rig.await_report("session ended");
  CHECK(rig.failures.empty());
}

TEST_CASE("The built-in host greets a 3767 and a printer in line mode") {
  const std::uint16_t displays = free_port();
  const std::uint16_t typewriters = free_port();
  LiveRig rig(Program::relay,
              controller_for(Program::relay,
                             fmt::format("attach: {{type: 3274, stations: [{{listen: {}, lus: "
                                         "[{{type: printer, stall: 1440min}}]}},"
                                         "{{address: C2, type: 3767, pu_type: 2, listen: {}}}]}}",
                                         displays, typewriters)));
  rig.activate(nullptr, {{1, 1}});
  rig.await_report("C1 LU 2: in session");
  rig.await_report("C2 LU 2: in session");
  const Telnet telnet(typewriters);
  const Pr3287 printer(displays);
  rig.await([&] { return !printer.jobs().empty(); }, "the job", false);
  CHECK_THAT(printer.jobs().at(0), contains("emu3745 built-in host"));
  rig.await([&] { return telnet.printed("emu3745 built-in host"); }, "the greeting");
  telnet.type("one\ntwo\n");
  rig.await([&] { return telnet.printed("You typed: two"); }, "the echo");
  CHECK(telnet.printed("You typed: one"));
  CHECK(rig.failures.empty());
}

TEST_CASE("Printers and 3767s are configured wherever a 3274 is, and mistakes are named") {
  const auto complaint = [](const std::string& text) -> std::string {
    try {
      app::parse_config("model: 3745\n" + text, "test.yaml");
      return "";
    } catch (const Error& error) {
      return error.what();
    }
  };
  const auto on_line = [&](const std::string& keys) {
    return complaint("lines: [{line: 0, attach: {type: 3274, " + keys + "}}]");
  };
  CHECK(on_line("listen: 1, lus: [{name: PRT, type: printer}, TUBE]").empty());
  CHECK(on_line("lus: [{type: printer, folder: out, job_pause: 5s}]").empty());
  CHECK(on_line("listen: 1, stations: [{lus: 2}, {address: C2, type: 3767, listen: 2}]").empty());
  CHECK(
      complaint(
          "stations: [{type: 3767, listen: 1, mac: 400037670001, attach: {type: segment, name: a}},"
          "{type: echo, pu_type: 1, mac: 400037670002, attach: {type: segment, name: a}}]")
          .empty());
  CHECK_THAT(on_line("listen: 1, stations: [{lus: 2}, {address: C2, type: 3767}]"),
             contains("cannot share a port"));
  CHECK_THAT(on_line("listen: 1, lus: [{type: printer, display: NONE}, A]"),
             contains("must be a display"));
  CHECK_THAT(
      on_line("listen: 1, lus: [{type: printer, display: A}, {type: printer, display: A}, A]"),
      contains("no other printer"));
  CHECK_THAT(on_line("listen: 1, lus: [{name: A, folder: out}]"), contains("folder"));
  CHECK_THAT(
      on_line(
          "lus: [{name: A, type: printer, folder: out}, {name: A, type: printer, folder: out}]"),
      contains("already used"));
}

}  // namespace
}  // namespace emu3745::test
