#include "app/trace/timeline.hpp"

#include <random>
#include <sstream>

#include "app/trace/selection.hpp"
#include "app/trace/text_view.hpp"
#include "tests/trace/records.hpp"

namespace emu3745::test {
namespace {

using trace::Medium;
using Sequence = trace::ChannelSequence;

std::string text(const Script& script, const trace::Filter& filter = {}, bool verbose = false) {
  std::ostringstream rows;
  const trace::Symbols symbols = {{0x1200, "POLL"}};
  trace::TextView view(rows, {.verbose = verbose});
  trace::Selection selection(filter, view);
  trace::Timeline timeline(symbols, [&](trace::Entry&& entry) { selection.add(std::move(entry)); });
  for (const trace::Record& record : script.records) timeline.add(record);
  selection.flush();
  return rows.str();
}

TEST_CASE("a command is one flow, from its issuer to its interrupt") {
  Script script;
  script.command(0x10, "00070000 78003000 C1930000");
  script.add(trace::Leads{script.unit, {.rts = true}, {}}).frame(out, "C193").frame(in, "C173");
  script.status(0x10, complete).add(trace::Interrupt{2, {}, "IOC1"});
  CHECK(text(script) ==
        "  0.001000  line 0    ┌ SDLC Transmit Control  C1 SNRM P, answer requested, turn line "
        "around, receive area assigned  [L3 001234 POLL+34]\n"
        "  0.002000  line 0    │ RTS on\n"
        "  0.003000  line 0    │ → C1 SNRM P\n"
        "  0.004000  line 0    │ ← C1 UA F\n"
        "  0.005000  line 0    └ complete  [4.0 ms, level 2]\n"
        "  0.006000  line 0      level 2 interrupt  IOC1  [1.0 ms later]\n");
}

TEST_CASE("parameters are given by name") {
  const auto [code, zone, data,
              expected] = GENERATE(table<int, std::string, std::string, std::string>({
      {0x01, "00000000 10004000 08800884", "001E8108 98047800 0000000A 00320000",
       "SDLC, duplex, primary, turn with RTS on, external clock, reply time-out 1.0 s"},
      {0x01, "00000000 10004000 08800884", "001E8108 98047800 0000000A 00320000",
       "enable time-out: 5.0 s"},
      {0x01, "00000000 10004000", "00000000 98487800 C5000000", "2400 bit/s, secondary C5"},
      {0x11, "00070408 20012344 C1100000 78005678", "", "first transmit buffer: 012344"},
      {0x11, "00070408 20012344 C1100000 78005678", "", "C1 I P Ns=0 Nr=0, transmit byte count 32"},
      {0x10, "00300000 00000000 01C10107", "", "01C1 RR P Nr=3, two-byte address"},
      {0x19, "00010000 05001000 00320000", "",
       "STX data ETX, transmit byte count 5, ACK1 expected"},
      {0x18, "00000000 04001000 00870000", "", "EOT and ENQ with leading graphics"},
      {0x07, "00", "", "Unassigned command 07"},
  }));
  CHECK_THAT(text(Script().command(code, zone, data), {}, true), contains(expected));
}

TEST_CASE("status is spelled out, and errors are marked") {
  const auto [code, zone, expected] = GENERATE(table<int, std::string, std::string>({
      {0x02, "4402009E", "└ connected  ["},
      {0x03, "4403009C", "└ disconnected  ["},
      {0x02, "140200F4", "└ ! DSR failed to come up, modem check  SCF 14, SES 00, LCS F4"},
      {0x10, "141000EE", "! DSR dropped during command"},
      {0x10, "041000D2", "! command rejected"},
      {0x10, "07100080", "! time-out (nothing received)"},
      {0x13, "48130000", "└ buffer request  data stored"},
      {0x13, "0C131000", "! data check"},
      {0x13, "84134000", "! idle detection, abort received"},
      {0x13, "C0130000", "└ halted"},
      {0x13, "041300DC 10", "! DMA error  SCF 04, SES 00, LCS DC, ELCS 10 (storage protect"},
      {0x1B, "4D1B0032", "└ ETX received in text mode"},
      {0x18, "4518000E", "! NAK received"},
      {0x40, "40C10000", "└ ended  service request"},
  }));
  CHECK_THAT(text(Script().command(code).status(code, zone)), contains(expected));
}

TEST_CASE("frames are decoded") {
  const std::string macs = "400000000001 400000000002";
  const auto [medium, direction, hex, expected] =
      GENERATE_COPY(table<Medium, Direction, std::string, std::string>({
          {Medium::sdlc, out, "C100" + std::string(actpu), "→ C1 I Ns=0 Nr=0  00>00 ACTPU"},
          {Medium::sdlc, in, "C154" + std::string(hello), "← C1 I F Ns=2 Nr=2  01>02 data"},
          {Medium::sdlc, in, "C154" + std::string(hello), "\"HELLO\""},
          {Medium::sdlc, in, "C110 2D0000000001 EF9000 80050000 A0", "! C1 I F"},
          {Medium::sdlc, in, "C11F", "! C1 DM F  the station is in disconnected mode"},
          {Medium::sdlc, in, "C153", "C1 RD F"},
          {Medium::sdlc, in, "C1", "! frame too short"},
          {Medium::bsc, out, "55 3232 37 FF 3232 40407F7F 2D FF", "→ EOT 40407F7F ENQ\n"},
          {Medium::bsc, in, "3232 02 C8C9 03 2D37 FF", "← STX \"HI\" ETX\n"},
          {Medium::bsc, in, "3232 1002 C8C9C8 03 1010 1026 AAAA", "DLE-STX \"HIH..\" DLE-ETB\n"},
          {Medium::bsc, in, "3232 1061 FF", "← ACK1\n"},
          {Medium::start_stop, in, "48C9", "2 characters  \"HI\""},
          {Medium::token_ring, out, "1040" + macs + "0404 7F",
           "400000000002>400000000001 SAP 04>04 SABME P"},
          {Medium::token_ring, in, "1040 400000000001 C00000000002 06300011 0020 0405 0107",
           "400000000002>400000000001 SAP 04>04 RR F Nr=3"},
          {Medium::ethernet, out, macs + "0012 0404 0200" + std::string(hello) + "00000000",
           "I Ns=1 Nr=0  01>02 data, 5 bytes"},
          {Medium::ethernet, in, macs + "80D5 0003 00 0405 73", "SAP 04>04 UA F"},
          {Medium::ethernet, in, macs + "0800 450000", "type 0800"},
      }));
  CHECK_THAT(text(Script().frame(direction, hex, "", medium)), contains(expected));
}

TEST_CASE("SNRME makes the counts modulo 128, and an inbound one makes us the secondary") {
  CHECK_THAT(text(Script().frame(in, "C1DF").frame(out, "C10141")), contains("→ C1 RR F Nr=32"));
}

TEST_CASE("on a duplex line each frame goes to the command of its direction") {
  Script script;
  script.unit.interface = 1;
  script.command(0x13);
  script.unit.interface = 0;
  script.command(0x10).frame(out, "C111").frame(in, "C11F").status(0x10, "46100000");
  script.unit.interface = 1;
  script.status(0x13, "44130000");
  const std::string rows = text(script, {.errors_only = true});
  CHECK_THAT(rows, contains("┌ SDLC Receive") && contains("DM F") && contains("└ complete"));
  CHECK_THAT(rows, !contains("Transmit") && !contains("RR"));
  CHECK_THAT(text(script), contains("└ SDLC Receive: complete  [5.0 ms"));
}

TEST_CASE("halts and rejections find their command") {
  CHECK_THAT(text(Script().command(0x02).command(0xF0, "").status(0x02, "C0020000")),
             contains("│ Halt") && contains("└ halted  [2.0 ms"));
  CHECK_THAT(text(Script().command(0x02).command(0xF1, "")), contains("└ Halt Immediate"));
  CHECK_THAT(
      text(Script().command(0x02).command(0x10).status(0x10, "8280", 1).status(0x02, "4402009E")),
      contains("! command rejected at level 1") && contains("└ Enable: connected"));
}

TEST_CASE("a channel command is a flow, with its PIU named") {
  const Bytes piu = from_hex("0000 1C00 0800 8000 0001 0006 8B8000 01020A");
  Script script;
  script.add(Sequence{1, 0, Sequence::Kind::command, 0x60, 0x02});
  script.add(Sequence{1, 0, Sequence::Kind::initial_status, 0x60, 0});
  script.add(Sequence{1, 0, Sequence::Kind::data_to_host, 0x60, 0, 18, {}, false, piu});
  script.add(Sequence{1, 0, Sequence::Kind::status, 0x60, 0x0D});
  CHECK(text(script) ==
        "  0.001000  ca1 60    ┌ Read\n"
        "  0.003000  ca1 60    │ 18 bytes to the host  8000>0800 +RSP ACTLINK\n"
        "  0.004000  ca1 60    └ channel end, device end, unit exception  [3.0 ms]\n");
}

TEST_CASE("I/O instructions are shown on request, and when they fail") {
  Script script;
  script.add(trace::Ioh{{3, 0x1200}, 0x1010, false, 0x0200});
  script.add(trace::Ioh{{3, 0x1204}, 0x2100, false, 0x0300, trace::Ioh::Result::time_out});
  CHECK_THAT(text(script), !contains("IOH 1010") && contains("! IOH 2100 out"));
  CHECK_THAT(text(script, {.minor = true}),
             contains("Start Line Initial, Enable  [L3 001200 POLL]"));
}

TEST_CASE("idle polling folds, and every change shows") {
  const bool live = GENERATE(false, true);
  Script script;
  const auto polls = [&script](std::string_view answer) {
    for (int i = 0; i < 5; ++i) script.poll("C111", answer).poll("C211", "C211");
  };
  polls("C111");
  polls("");
  polls("C111");
  script.poll("C111", "C110" + std::string(hello)).poll("C111", "C110" + std::string(hello));
  const std::string rows = text(script, {.live = live});
  CHECK(occurrences(rows, "← C1 RR F") == 2);
  CHECK(occurrences(rows, "time-out") == 1);
  CHECK(occurrences(rows, "HELLO") == 2);
  CHECK(occurrences(rows, "┊ idle polling, 8 more exchanges") == 2);
  CHECK(occurrences(rows, "┊ ! the same again, failing 4 more times") == 1);
  CHECK(occurrences(text(script, {.fold = false}), "┌") == 32);
}

TEST_CASE("a line that waits keeps its place in a file, and holds up no other when live") {
  Script script;
  script.poll("C111", "C111").command(0x10, "00070000 78003000 C111").frame(out, "C111");
  script.add(trace::Notice{"host", "connected"}).status(0x10, timed_out);
  const std::string ordered = text(script);
  const std::string live = text(script, {.live = true});
  CHECK(ordered.rfind("┌") < ordered.find("connected"));
  CHECK(live.rfind("┌") > live.find("connected"));
}

TEST_CASE("the 3705's ICW changes make flows, and a missing answer is an error") {
  Script script;
  script.unit = {trace::AdapterKind::scanner_3705, 1, 0x20};
  const auto poll = [&script] {
    script.icw(3, 8).icw(0, 9, 0x40).icw(2, 9).frame(out, "C193").icw(2, 0xC).icw(0, 5);
  };
  script.icw(3, 2).icw(0, 0, 0x40);
  for (int i = 0; i < 4; ++i) poll();
  script.icw(0, 6).frame(in, "C173");
  const std::string rows = text(script);
  CHECK_THAT(rows, contains("line 020  ┌ Monitor DSR  PCF 2  [L3 001234 POLL+34]"));
  CHECK_THAT(rows, !contains("Turnaround") && contains("└ ← C1 UA F"));
  CHECK(occurrences(rows, "└ ! no answer") == 1);
  CHECK_THAT(rows, contains("failing 2 more times"));
  // The steps that every frame takes are there for those who ask.
  const std::string every_step = text(script, {.minor = true, .fold = false});
  CHECK(occurrences(every_step, "│ Turnaround, RTS Off") == 4);
  CHECK(occurrences(every_step, "Transmit  PCF 9") == 8);
}

TEST_CASE("the 3705's start-stop and autocall states have their own names") {
  Script script;
  const trace::Unit unit{trace::AdapterKind::scanner_3705, 1, 0x20};
  const trace::Issuer program{.level = 2};
  script.add(trace::Icw{.unit = unit, .issuer = program, .lcd = 4, .pcf = 8});
  script.add(trace::Icw{.unit = unit, .scf = 0x80, .lcd = 4, .pcf = 9});
  script.add(trace::Icw{.unit = unit, .issuer = program, .lcd = 4, .pcf = 0xA});
  script.add(trace::Icw{.unit = unit, .issuer = program, .pdf = 0xF7, .lcd = 3, .pcf = 8});
  script.add(trace::Icw{.unit = unit, .lcd = 3, .pcf = 5, .sdf = 0xC4});
  const std::string rows = text(script);
  CHECK_THAT(rows, contains("start-stop 9/7") && contains("stop bit check or break"));
  CHECK_THAT(rows, contains("Transmit Break") && contains("Digit Valid") && contains("digit 7"));
  CHECK_THAT(rows, contains("! Monitor Call") && contains("ACR"));
}

TEST_CASE("filters choose by line, adapter, kind, time and error") {
  Script script;
  script.poll("C111", "C111");
  script.unit = {trace::AdapterKind::hptss, 2, 1026};
  script.poll("C211", "").add(trace::Notice{"line 1026", "the peer has gone"});
  CHECK_THAT(text(script, {.lines = {"0"}}), !contains("C2 RR") && contains("C1 RR"));
  CHECK_THAT(text(script, {.lines = {"1026"}}), !contains("C1 RR") && contains("peer has gone"));
  CHECK_THAT(text(script, {.adapters = {"scanner"}}), !contains("C2 RR") && contains("C1 RR"));
  CHECK_THAT(text(script, {.adapters = {"HPTSS2"}}), !contains("C1 RR") && contains("C2 RR"));
  CHECK(text(script, {.adapters = {"hptss1"}}).empty());
  CHECK(occurrences(text(script, {.categories = trace::only(trace::Category::frame)}), "\n") == 3);
  CHECK(occurrences(text(script, {.from = Time(2ms), .to = Time(3ms)}), "\n") == 2);
  CHECK_THAT(text(script, {.errors_only = true}), !contains("C1 RR") && contains("→ C2 RR P"));
}

TEST_CASE("no record puts a control character on the terminal") {
  std::mt19937 random(3745);
  const auto byte = [&random] { return low_byte(random()); };
  const auto bytes = [&] {
    Bytes some(byte() % 40);
    std::generate(some.begin(), some.end(), byte);
    return some;
  };
  Script script;
  for (int code = 0; code < 1024; ++code) {
    const std::string words(as_text(bytes()));
    script.unit.kind = static_cast<trace::AdapterKind>(byte() % 5);
    script.add(trace::Command{script.unit, {}, low_byte(code), 0, bytes(), bytes()});
    script.add(trace::Wire{script.unit, static_cast<Medium>(code % 5), in, {bytes()}});
    script.add(trace::Status{script.unit, low_byte(code), low_byte(code % 3), bytes()});
    script.add(trace::Icw{script.unit, {}, byte(), byte(), byte(), byte(), byte()});
    script.add(Sequence{.kind = static_cast<Sequence::Kind>(code % 10), .data = bytes()});
    script.add(trace::Notice{words, words}).add(trace::Panel{0, words});
    script.add(trace::Interrupt{1, {}, words});
  }
  std::string rows = text(script, {.minor = true, .fold = false}, true);
  for (const std::string_view ours : {"┌", "│", "└", "→", "←", "\n"}) {
    for (auto at = rows.find(ours); at != std::string::npos; at = rows.find(ours, at)) {
      rows.replace(at, ours.size(), ours.size(), ' ');
    }
  }
  CHECK(rows.size() > 100'000);
  CHECK(std::ranges::all_of(rows, [](char code) { return code >= ' ' && code <= '~'; }));
}

}  // namespace
}  // namespace emu3745::test
