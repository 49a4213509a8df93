// Printer LUs and their TN3270E and TN3270 clients, and the text that their data streams make.
#include <fmt/format.h>

#include <numeric>
#include <random>

#include "sna/cluster/text_printer.hpp"
#include "tests/sna/cluster/rig.hpp"

namespace emu3745::test {
namespace {

// TK4-'s modes SCS and D6328902.
const std::string scs_bind = "3101 0303 B190 3080 0001 87C6 0100 01 000000E100 00000000 0000";
const std::string buffer_bind = "3101 0303 B190 3080 0000 8787 0000 03 0000000000 18501850 7F00";
const Pius now_available = pius({"2C00 0102 0001 4B8000 04 00010000"});

struct PrinterRig {
  explicit PrinterRig(const sna::PrinterOptions& options = {})
      : rig(ClusterRig::of(
            {.name = "PU", .lu_names = {"PRT", "TUBE"}, .printers = {{"PRT", options}}})) {
    rig.activate();
  }
  /// Returns what it is sent.
  Bytes connect(const std::string& functions = "00010203") {
    return rig.client.emplace(rig.pool).negotiate_extended(functions, "IBM-3287-1");
  }
  void begin(const std::string& image = scs_bind) {
    connect();
    rig.bind(image);
    REQUIRE(printer() == from_hex("0300000000" + image + "FFEF"));
  }
  Bytes printer(const std::string& hex = "") { return rig.client.value().send(hex); }

  ClusterRig rig;
};

TEST_CASE_METHOD(PrinterRig, "A chain is answered and paced when the printer has printed it") {
  begin();
  CHECK(rig.normal("029180 C1") == pius({"2C00 0102 0001 830100"}));
  CHECK(rig.normal("018100 C215").empty());
  CHECK(printer() == from_hex("0100020000 C1C215 FFEF"));
  CHECK(printer("0200000000 00 FFEF").empty());
  CHECK(rig.sent() == pius({"2C00 0102 0001 838000", "2C00 0102 0001 830100"}));
  // JRP ends a data set with an empty chain.
  CHECK(rig.normal("038040") == accepted);
  CHECK(printer() == from_hex("0800000000 FFEF"));
  CHECK(rig.normal("038000 C1") == refusal("2003", "C1"));
  CHECK(rig.normal("0B8080 0601") == pius({"2C00 0102 0001 8F9000 10080000 0601"}));
  rig.control("3201");
  CHECK(printer() == from_hex("0400000000 01 FFEF"));
}

TEST_CASE_METHOD(PrinterRig,
                 "An absent printer needs intervention, and LUSTAT tells of its coming") {
  rig.bind(buffer_bind);
  CHECK(rig.normal("0380C0 F5C8C119") == refusal("0802", "F5C8C1"));
  CHECK_FALSE(holds(connect(), from_hex("F5C8")));
  CHECK(rig.sent() == now_available);
  rig.normal("0380C0 F5C8C119");
  CHECK(printer() == from_hex("0000020000 F5C8C119 FFEF"));
  rig.client.reset();
  CHECK(rig.sent() == refusal("0802", "F5C8C1"));
}

TEST_CASE_METHOD(PrinterRig, "A printer's fault refuses what follows it too, until it is cleared") {
  begin();
  const auto [code, sense, status] = GENERATE(table<std::string, std::string, std::string>(
      {{"01", "0802", "00010000"}, {"03", "0831", "082B0000"}}));
  rig.normal("039080 C1");
  rig.normal("039000 C2");
  printer();
  CHECK(printer("0200010000" + code + "FFEF").empty());
  CHECK(rig.sent() == Pius{refusal(sense, "C1")[0], refusal(sense, "C2")[0]});
  CHECK(rig.normal("039000 C3") == refusal(sense, "C3"));
  printer("0600000000 FFEF");
  CHECK(rig.sent() == pius({"2C00 0102 0001 4B8000 04" + status}));
  rig.normal("039080 C1");
  CHECK(printer() == from_hex("0100020001 C1 FFEF"));
}

TEST_CASE_METHOD(PrinterRig, "The chain that a printer stalls on is neither repeated nor lost") {
  begin();
  CHECK(rig.normal("038080 C1").empty());
  printer();
  rig.scheduler.run_for(29s);
  CHECK(rig.sent().empty());
  rig.scheduler.run_for(1s);
  CHECK(rig.sent() == accepted);
  CHECK(rig.normal("038000 C2") == refusal("0802", "C2"));
  SECTION("if it goes on") {
    CHECK(printer("0200000000 00 FFEF").empty());
    CHECK(rig.sent() == now_available);
  }
  SECTION("or if another takes its place after the session") {
    rig.client.reset();
    rig.control("3201");
    CHECK(holds(connect(), from_hex("0300000000" + scs_bind + "FFEF 0100020000 C1 FFEF")));
    CHECK(printer("0200000000 00 FFEF") == from_hex("0800000000 FFEF 0400000000 01 FFEF"));
  }
}

TEST_CASE_METHOD(PrinterRig, "Chains that the host did not wait for outlast its UNBIND") {
  begin();
  rig.normal("039080 C1");
  rig.normal("039000 C2");
  rig.normal("038000 C3");
  rig.control("3201");
  printer();
  CHECK(printer("0200000000 00 FFEF") == from_hex("0100020001 C2 FFEF"));
  CHECK(printer("0200000001 00 FFEF") == from_hex("0800000000 FFEF 0400000000 01 FFEF"));
  CHECK(rig.sent().empty());
}

TEST_CASE_METHOD(PrinterRig, "A cancelled chain is not printed, and a very long one is") {
  begin();
  rig.normal("029080 C1");
  CHECK(rig.normal("4B8000 83") == pius({"2C00 0102 0001 CB8000 83"}));
  const std::string ru(64 << 10, 'C');
  rig.normal("029000" + ru);
  for (int i = 0; i < 8; ++i) CHECK(rig.normal("009000" + ru).empty());
  rig.normal("018000" + ru);
  CHECK(std::ranges::count(printer(), 0xCC) == 9 * (32 << 10));
  CHECK(std::ranges::count(printer("0200000000 00 FFEF"), 0xCC) == 32 << 10);
  printer("0200000001 00 FFEF");
  CHECK(rig.sent() == accepted);
}

TEST_CASE_METHOD(PrinterRig, "A printer gives the direction back, with its reply if it has one") {
  begin(buffer_bind);
  rig.normal("0380A0 F3000501FF02");
  printer("0200000000 00 FFEF");
  CHECK(rig.sent() == accepted);
  printer("0000000000 88 0004 8180 FFEF");
  CHECK(rig.sent() == pius({"2C00 0102 0001 039020 88 0004 8180"}));
  CHECK(rig.normal("038020") == Pius{accepted[0], from_hex("2C00 0102 0002 4B8020 04 00020000")});
}

TEST_CASE_METHOD(PrinterRig, "Pages print once and in order, whatever befalls the printer") {
  std::minstd_rand random(GENERATE(range(1, 21)));
  constexpr int pages = 60;
  rig.bind(scs_bind);
  std::vector<int> printed;
  Bytes unread;
  int next = 0;
  bool awaiting_response = false;
  bool awaiting_status = false;
  for (int step = 0; step < 20'000 && printed.size() < pages; ++step) {
    Pius answers;
    switch (random() % 8) {
      case 0:
        if (!rig.client) {
          unread = connect();
        } else if (random() % 4 == 0) {
          rig.client.reset();
        }
        break;
      case 1: rig.scheduler.run_for(20s); break;
      case 2:
      case 3: {
        if (!rig.client) break;
        append(unread, printer());
        // A page is SCS-DATA that asks for a response, and C1 before its number.
        const std::string hex = to_hex(std::exchange(unread, {}));
        const std::size_t at = hex.rfind("010002");
        if (at == std::string::npos || hex.substr(at + 10, 2) != "C1") break;
        const bool jams = random() % 5 == 0;
        if (!jams) printed.push_back(std::stoi(hex.substr(at + 12, 2)));
        const std::string number = hex.substr(at + 6, 4);
        unread = printer(jams ? "020001" + number + "01 FFEF 0600000000 FFEF"
                              : "020000" + number + "00 FFEF");
        break;
      }
      default:
        if (awaiting_response || awaiting_status || next == pages) break;
        awaiting_response = true;
        answers = rig.normal(fmt::format("0380C0 C1{:02}", next));
    }
    for (const Bytes& piu : rig.sent()) answers.push_back(piu);
    for (const Bytes& piu : answers) {
      if (piu == accepted[0]) ++next;
      awaiting_status = holds(piu, from_hex("879000 0802"));
      awaiting_response = false;
    }
  }
  std::vector<int> expected(pages);
  std::iota(expected.begin(), expected.end(), 0);
  CHECK(printed == expected);
}

TEST_CASE("With a pause set, brackets do not end a job") {
  PrinterRig paused({.job_pause = 5s});
  paused.begin(buffer_bind);
  paused.rig.normal("0380C0 F5C8C119");
  paused.printer();
  CHECK(paused.printer("0200000000 00 FFEF").empty());
  paused.rig.scheduler.run_for(5s);
  CHECK(paused.printer() == from_hex("0800000000 FFEF"));
}

TEST_CASE_METHOD(PrinterRig, "A printer's functions decide which BINDs are taken") {
  CHECK(connect("0304") == from_hex("FFFA28 0307 0302 FFF0"));
  CHECK(printer("FFFA28 0307 03 FFF0") == from_hex("FFFA28 0304 03 FFF0"));
  CHECK_FALSE(rig.accepts(buffer_bind));
  rig.bind(scs_bind);
  CHECK(rig.normal("038080 C1") == accepted);
  CHECK(printer() == from_hex("0100000000 C1 FFEF"));
  CHECK(holds(connect("0102"), from_hex(ascii("does not take"))));
  CHECK(holds(connect("0002"), from_hex("FFFE28")));
}

TEST_CASE_METHOD(PrinterRig, "A printer without TN3270E is served as in RFC 1646") {
  rig.client.emplace(rig.pool).negotiate_plain("IBM-3287-1@PRT");
  rig.bind(scs_bind);
  rig.normal("0380C0 C115");
  CHECK(printer("016CD9 0410 FFEF") == from_hex("00 C115 FFEF"));
  CHECK(rig.sent() == refusal("0802", "C115"));
  printer("016CD9 0200 FFEF");
  CHECK(rig.sent() == now_available);
  rig.normal("0380C0 C115");
  CHECK(printer("016CD9 0200 FFEF") == from_hex("00 C115 FFEF FFF5"));
  CHECK(rig.sent() == accepted);
}

TEST_CASE("A printer is had by its name or its display's, with the reasons of RFC 2355") {
  auto rig = ClusterRig::of({.name = "PU",
                             .lu_names = {"OWN", "FREE", "A", "B", "C"},
                             .printers = {{"OWN", {.display = "A"}}, {"FREE", {}}}});
  std::list<Client> clients;
  const auto ask = [&](const std::string& type, const std::string& how, const std::string& name) {
    Client& client = clients.emplace_back(rig.pool);
    const Bytes answer =
        client.send("FFFB28 FFFA28 0207" + ascii(type) + how + ascii(name) + "FFF0");
    const sna::Port* lu = client.session.lu();
    return lu != nullptr ? lu->name() : std::to_string(answer.at(answer.size() - 3));
  };
  const std::string printer = "IBM-3287-1";
  CHECK(ask(printer, "01", "OWN") == "0");
  CHECK(ask("IBM-3278-2", "00", "A") == "2");
  CHECK(ask(printer, "00", "FREE") == "2");
  CHECK(ask(printer, "00", "NOSUCH") == "3");
  CHECK(ask(printer, "01", "A") == "5");
  CHECK(ask("IBM-3278-2", "01", "FREE") == "5");
  CHECK(ask(printer, "00", "C") == "7");
  CHECK(ask(printer, "00", "a") == "OWN");
  CHECK(ask(printer, "00", "A") == "1");
  CHECK(ask(printer, "00", "B") == "FREE");
  clients.pop_back();
  CHECK(ask(printer, "", "") == "FREE");
  CHECK(ask("IBM-3278-2", "", "") == "A");
}

std::string text_of(Byte type, const std::string& hex) {
  sna::TextPrinter printer;
  printer.begin_session(from_hex(buffer_bind));
  const Bytes data = from_hex(hex);
  if (type == 3) REQUIRE(printer.print(type, data) == 0);
  for (std::size_t i = 0; type == 1 && i < data.size(); ++i) printer.print(type, {&data[i], 1});
  return printer.take_finished() + printer.open_line();
}

TEST_CASE("A character string's formats and moves become plain text, however it is cut") {
  CHECK(text_of(1, "C1 25 C2 15 C3 0C C4 4A") == "A\n B\nC\n\fD\xC2\xA2\n");
  CHECK(text_of(1, "C1C240C3 0D 6D6D6D 16 C4") == "ABDC\n");
  CHECK(text_of(1, "2BC105 06 02 06 04 15 C1 05 C2C3C4C5") == "\n A BCD\n E\n");
  CHECK(text_of(1, "2BC205 05 02 04 03 C1 0B 0D C2 15 C3 15 C4") == "A\n\nB\nC\n\f\nD\n");
  CHECK(text_of(1, "34C004 C1 34C802 C2 344C02 34C001 C3") == "   A  B\n\nC\n");
  CHECK(text_of(1, "2BD204290001 2841F1 3504 27C1 15C2 27 07 FF") == "AB\n");
}

TEST_CASE("A printer's buffer is printed by its orders, or in lines of the WCC's length") {
  CHECK(text_of(3, "F5C8 C1 15 15 C2 0C C3 19 C4") == "A\n\nB\n\fC\n");
  CHECK(text_of(3, "F5C0 C1").empty());
  CHECK(text_of(3, "F5D8 1D60 C1 1D4C C2 1D60 C3 11C150 3CC1D3 5C") == " A   C\n***\n");
  sna::TextPrinter printer;
  printer.begin_session(from_hex(buffer_bind));
  CHECK(printer.print(3, from_hex("F2")) == 0x10030000);
  CHECK(printer.print(3, from_hex("F5C8 113FFF")) == 0x10050000);
  CHECK(printer.print(3, from_hex("F5C8 11")) == 0x10050000);
  CHECK(printer.print(3, from_hex("F5C8" + std::string(40000, 'C'))) == 0x10050000);
}

}  // namespace
}  // namespace emu3745::test
