// The section `ncp` and the command of that name.
#include <nlohmann/json.hpp>

#include "core/file.hpp"
#include "programs/programs.hpp"
#include "tests/generation/decks.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/process.hpp"
#include "toolchain/generation/modules.hpp"

namespace emu3745::generation {
namespace {

using test::contains;
using test::run_emu3745;

struct DeckFiles {
  /// The generation table of a controller with some of every kind of port, and this section.
  Bytes table_with(const std::string& section) const {
    const test::Outcome outcome = run_emu3745({"ncp", config(section), "-o", folder.path("i")});
    INFO(outcome.err);
    REQUIRE(outcome.status == 0);
    const Bytes text = toolchain::read_image(folder.path("i")).bytes;
    return to_bytes(ByteView(text).subspan((programs::find("ncp").bytes.size() + 3) / 4 * 4));
  }
  std::string config(const std::string& section) const {
    return folder.write("c.yaml",
                        "model: 3745\n"
                        "channel_adapters: [{number: 1, interfaces: [{address: 660}]}]\n"
                        "lines: [{line: 0}, {line: 1, dials_for: 0}, {line: 1026}]\n"
                        "token_ring: [{number: 1088}]\n"
                        "ncp: " +
                            section + "\n");
  }

  test::TempDir folder;
  std::string deck = folder.write("net5", sparse_deck);
  std::string table = folder.write("net5r", hand_made_table);
  std::string remote = folder.write("dial", dial_deck);
};

TEST_CASE_METHOD(DeckFiles, "the section's keys reach the table") {
  const Bytes local = table_with(
      "{source: net5, addresses: net5r, pool_limit: 300, attention_delay: 0ms,"
      " lines: {linea: 1088, LINEB: {line: 1088, mac: 4000 3745 0001, sap: 08},"
      "         TRUNK: {line: 1026, secondary: true, address: D5}},"
      " stations: {PUA: 4000 3174 0001, PUB: {mac: 4000 3174 0002, sap: 0C, calls_us: true}}}");
  CHECK(begins(ByteView(local).subspan(14), "0000"));
  CHECK(begins(ByteView(local).subspan(32), "012C"));
  CHECK(entry_begins(local, 1, "02 00 0000 0440 0A 00 05 04 20DE 400037450001"));
  CHECK(entry_begins(local, 2, "02 00 0000 0440 0A 00 05 08 20DE 400037450001"));
  CHECK(entry_begins(local, 3, "03 40 0002 0C 02 07 07 0109 00 00 400031740002"));
  CHECK(entry_begins(local, 5, "03 00 0001 04 02 07 07 0109 00 00 400031740001"));
  CHECK(entry_begins(local, 8, "02 08 0000 0402 0A 00 05 D5"));

  const Bytes far = table_with(
      "{source: dial, lines: {DIAL1: 1088, DIAL2: 0},"
      " host_trunk: {line: 1088, secondary: false, remote_mac: 4000 3745 0007}}");
  CHECK(entry_begins(far, 2, "03 40 0001 04 03"));
  CHECK(entry_begins(far, 3, "02 40 0000 0000 0A 00 05 00 1009 000000000000 0001"));
  CHECK(entry_begins(far, 8, "02 00 0000 0440"));
  CHECK(entry_begins(far, 9, "03 80 0008 04 04 07 07 0109 00 00 400037450007"));
}

TEST_CASE_METHOD(DeckFiles, "check shows a section's mistakes, and what has no effect") {
  folder.write("odd", replaced(sparse_deck, "ISTATUS=INACTIVE", "IRETRY=YES"));
  const std::vector<std::tuple<std::string, int, std::string>> cases{
      {"{source: net5, lines: {LINEC: 0}}", 1, "has no SDLC LINE of this name"},
      {"{source: net5, lines: {LINEA: 9}}", 1, "ncp.lines.LINEA: this number is in none"},
      {"{source: net5, lines: {LINEA: {line: 0, sap: 04}}}", 1, "sap"},
      {"{source: net5, stations: {PUA: 4000 3174 0001}}", 1, "LINEA, is not cabled to a LAN"},
      {"{source: net5}\nrelay: {joins: []}", 1, "another program"},
      {"{source: net5, lines: {LINEA: 1088}}\ntrm_operations: {tic_control: 3}", 1,
       "ncp.lines.LINEA: the open NCP drives a TIC only with the default"},
      {"{source: odd}", 0, "odd:5: IRETRY=YES is not honoured"},
      {"{source: net5}", 0, "no LINE of the deck is cabled"},
      {"{source: dial}", 0, "without a 'host_trunk'"}};
  for (const auto& [section, status, message] : cases) {
    const test::Outcome outcome = run_emu3745({"check", config(section)});
    CHECK(outcome.status == status);
    CHECK_THAT(outcome.err, contains(message));
  }
}

TEST_CASE_METHOD(DeckFiles, "check tells of a local NCP with no channel adapter, or with two") {
  for (const auto& [adapters, message] : {std::pair("", "without 'channel_adapters'"),
                                          std::pair("{number: 1, interfaces: [{address: 660}]}, "
                                                    "{number: 2, interfaces: [{address: 661}]}",
                                                    "serves one channel adapter")}) {
    const test::Outcome outcome = run_emu3745(
        {"check", folder.write("c.yaml", fmt::format("model: 3745\nchannel_adapters: [{}]\n"
                                                     "ncp: {{source: net5}}\n",
                                                     adapters))});
    CHECK(outcome.status == 0);
    CHECK_THAT(outcome.err, contains(message));
  }
}

TEST_CASE_METHOD(DeckFiles, "a file of the wrong kind is named for what it is, in one line") {
  const std::string applications = folder.write("appl", "TSO APPL\nTSO1 APPL\n");
  const std::vector<std::pair<std::vector<std::string>, std::string>> cases{
      {{"ncp", table, "--addresses", deck}, "this is a resource table"},
      {{"ncp", deck, "--addresses", deck}, "not its resource table"},
      {{"ncp", applications}, "another kind of major node"},
      {{"run", deck}, "--write-config"},
      {{"host", deck}, "--write-config"}};
  for (const auto& [arguments, message] : cases) {
    const std::string said = run_emu3745(arguments).err;
    CHECK_THAT(said, contains(message));
    CHECK(std::ranges::count(said, '\n') == 1);
  }
}

TEST_CASE_METHOD(DeckFiles, "the console of a running NCP has its symbols") {
  const std::string socket = folder.path("console");
  test::Process controller(
      {test::emu3745_path(), "run", config("{source: net5}"), "--console", socket});
  controller.wait_for("IPL COMPLETE");
  CHECK_THAT(run_emu3745({"console", socket, "-c", "break serve_sscp"}).out,
             contains("SERVE_SSCP"));
}

TEST_CASE_METHOD(DeckFiles, "the controller loads its NCP by itself, unless a host is to") {
  for (const auto& [moss, message] :
       {std::pair("", "IPL FROM MOSS DISK"), std::pair("\nmoss: {ipl: host}", "ENABLED CA")}) {
    test::Process controller(
        {test::emu3745_path(), "run", config(std::string("{source: net5}\nconsole: off") + moss)});
    controller.wait_for(message);
    const test::Outcome outcome = controller.stop();
    const bool loaded = (outcome.out + outcome.err).find("PROGRAM LOADED") != std::string::npos;
    CHECK(loaded == (*moss == 0));
  }
}

TEST_CASE_METHOD(DeckFiles, "ncp shows each resource with its address") {
  CHECK_THAT(run_emu3745({"ncp", deck}).out,
             contains("5005     LUA2      PUA       LU, LOCADDR=3"));
  const auto json =
      nlohmann::json::parse(run_emu3745({"ncp", deck, "--addresses", table, "--json"}).out);
  CHECK(json["resources"][6] == nlohmann::json::parse(R"({
      "name": "LUA1", "kind": "lu", "element": 6, "address": "5006", "parent": "PUA",
      "local_address": 2,
      "operands": {"ISTATUS": "INACTIVE", "SSCPFM": "USS3270", "VPACING": "1"}})"));
}

TEST_CASE_METHOD(DeckFiles, "a starting configuration is good, and gives the deck's own image") {
  for (const std::string& source : {deck, remote}) {
    const std::string config = source + ".yaml";
    REQUIRE(run_emu3745({"ncp", source, "--write-config", config, "-o", source + ".1"}).status ==
            0);
    const test::Outcome outcome = run_emu3745({"ncp", config, "-o", source + ".2"});
    REQUIRE(outcome.err == "");
    CHECK(toolchain::read_image(source + ".1") == toolchain::read_image(source + ".2"));
    CHECK_THAT(run_emu3745({"ncp", source, "--write-config", config}).err,
               contains("not replaced"));
  }
  CHECK_THAT(read_text_file(deck + ".yaml"), contains("sscpfm: uss3270, lus: ['LUA1', 'LUA2']"));
}

TEST_CASE_METHOD(DeckFiles, "the job holds both modules in cards that any reader passes") {
  const std::string job = folder.path("job");
  REQUIRE(run_emu3745({"ncp", deck, "--job", job, "-o", folder.path("i")}).status == 0);
  const std::string cards = read_text_file(job);
  std::vector<Bytes> modules;
  for (std::string_view rest = cards; !rest.empty(); rest.remove_prefix(rest.find('\n') + 1)) {
    const std::string_view card = rest.substr(0, rest.find('\n'));
    REQUIRE(card.size() <= 71);
    REQUIRE(card.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789 /*=,.'()&+") == card.npos);
    if (card.ends_with("CSECT")) modules.emplace_back();
    if (card.starts_with("         DC    X'")) {
      append(modules.back(), from_hex(card.substr(17, card.size() - 18)));
    }
  }
  const toolchain::Image image = toolchain::read_image(folder.path("i"));
  CHECK(modules == std::vector{image.bytes, resource_table(read_deck(sparse_deck))});
  CHECK_THAT(cards, contains(fmt::format("END   TEXT+X'{:X}'", image.entry)));
  CHECK_THAT(cards, contains("DSN=SYS1.VTAMLIB(NET5R)"));
  CHECK_THAT(run_emu3745({"ncp", deck, "--job", table}).err, contains("not replaced"));
}

}  // namespace
}  // namespace emu3745::generation
