// From VTAM's libraries to the configurations of a network.
#include <filesystem>
#include <regex>

#include "core/file.hpp"
#include "tests/generation/decks.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/process.hpp"
#include "tests/support/s3270.hpp"

namespace emu3745::generation {
namespace {

/// Two local NCPs, each with a remote that takes calls, and the other members of a library.
struct VtamLibrary {
  static std::string in_subarea(const std::string& deck, int subarea) {
    return replaced(replaced(deck, "NET5", fmt::format("NET{}", subarea)), "SUBAREA=5",
                    fmt::format("SUBAREA={}", subarea));
  }

  VtamLibrary() {
    library.write("a", " PCCU CUADDR=670\n" + sparse_deck);
    library.write("b", in_subarea(dial_deck, 6));
    library.write("c", " PCCU CUADDR=671\n" +
                           replaced(in_subarea(sparse_deck, 7), "SUBAREA=6", "SUBAREA=8,ADDR=D2"));
    library.write("d", replaced(in_subarea(dial_deck, 8), "DIALG", "OUTG "));
    library.write("table", hand_made_table);
    library.write("start", "NET5,NET6\n");
    library.write("tso", "APPS VBUILD TYPE=APPL\nTSO APPL\n");
    library.write("switched", continued("SW       VBUILD MAXNO=1,") +
                                  "               TYPE=SWNET\n"
                                  "ONE      PU    IDBLK=017,IDNUM=00021\n"
                                  "TUBE1    LU    LOCADDR=3,SSCPFM=USS3270\n"
                                  "KEYS     PU    IDBLK=017,IDNUM=00021,PUTYPE=1\n"
                                  "KEYS1    LU    LOCADDR=2\n"
                                  "TWO      PU    IDBLK=017,IDNUM=00022,ADDR=C7\n"
                                  "TUBE2    LU\n"
                                  "CALLED   PU    IDBLK=018,IDNUM=00023\n"
                                  "         PATH  DIALNO=5550123,GRPNM=OUTG\n"
                                  "TUBE3    LU\n");
  }

  test::Outcome write_configs() const {
    return test::run_emu3745({"ncp", library.path(), "--write-configs", output.path("net")});
  }
  std::string written(const std::string& name) const {
    return read_text_file(output.path("net/" + name + ".yaml"));
  }

  test::TempDir library;
  test::TempDir output;
};

TEST_CASE_METHOD(VtamLibrary, "a library gives configurations that can run side by side") {
  using test::contains;
  const test::Outcome outcome = write_configs();
  REQUIRE(outcome.err == "");
  CHECK_THAT(outcome.out,
             contains("NET5      5        table         0670 3745 port=3745  TN3270 on 32005\n"
                      "NET6      6        IBM's order   remote               TN3270 on 32006, "
                      "telnet on 31006\n"
                      "NET7      7        IBM's order   0671 3745 port=3746  TN3270 on 32007\n"
                      "NET8      8        IBM's order   remote               TN3270 on 32008\n"));
  const test::Outcome checked = test::run_emu3745({"check", output.path("net")});
  CHECK(checked.err == "");
  CHECK(checked.status == 0);

  CHECK_THAT(written("net5"), contains("listen: 30006") && contains("addresses:"));
  CHECK_THAT(written("net6"),
             contains("call: 30006") && !contains("01700022") &&
                 contains("node_id: 01700021, listen: 32006, sscpfm: uss3270, lus: [{name: "
                          "'TUBE1', local_address: 3}]"));
  CHECK_THAT(written("net8"), contains("address: C7, exchange: 'NET8', node_id: 01700022") &&
                                  contains("node_id: 01800023, number: '5550123'") &&
                                  contains("host_trunk: {line: 2, address: D2}"));

  std::filesystem::remove(output.path("net/net5.yaml"));
  CHECK_THAT(write_configs().err, contains("net6.yaml") && contains("not replaced"));
  CHECK_FALSE(std::filesystem::exists(output.path("net/net5.yaml")));
}

TEST_CASE_METHOD(VtamLibrary, "the configurations carry a caller's session, as they are written") {
  REQUIRE(write_configs().status == 0);
  std::map<std::string, std::uint16_t> ports;
  for (const char* usual :
       {"3746", "30006", "30008", "31006", "32005", "32006", "32007", "32008"}) {
    ports[usual] = test::free_port();
  }
  const auto on_free_ports = [&](const std::string& name) {
    std::string text = written(name) + "console: off\n";
    for (const auto& [usual, port] : ports) {
      text = std::regex_replace(text, std::regex(fmt::format(R"(: {}\b)", usual)),
                                fmt::format(":  {}", port));
    }
    return output.write("net/" + name + ".yaml", text);
  };
  const std::string remote = on_free_ports("net6");
  test::Process group(
      {test::emu3745_path(), "run", remote, on_free_ports("net7"), on_free_ports("net8")});
  group.wait_for("all 3 controllers have started");
  // The host does not know the 3767.
  const std::string node = output.write(
      "node", replaced(read_text_file(library.path("switched")), "00021,PUTYPE", "00099,PUTYPE"));
  test::Process host({test::emu3745_path(), "host", on_free_ports("net5"), "--remote", remote,
                      "--switched", node});
  host.wait_for("DIAL2: waiting for calls");

  test::S3270 terminal;
  terminal.connect(ports["32006"]);
  terminal.await("TUBE1");
  terminal.echo("by telephone");
  CHECK_THAT(std::string(as_text(test::TcpClient(ports["31006"]).receive_to_end())),
             test::contains("the controller has hung up"));
  terminal.kill();
  host.wait_for("the call of ONE has ended");
  CHECK(group.stop().status == 0);
}

TEST_CASE_METHOD(VtamLibrary, "members that are not of one network are refused or reported") {
  const std::string local = in_subarea(sparse_deck, 9);
  const auto [text, status, message] = GENERATE_COPY(table<std::string, int, std::string>(
      {{replaced(sparse_deck, "NET5", "OTHER"), 1, "are both subarea 5"},
       {replaced(local, "NET9", "NET7"), 1, "are both named NET7"},
       {replaced(local, "MAXSUBA=15", "MAXSUBA=31"), 1, "differ in MAXSUBA"},
       {" PCCU CUADDR=0671\n" + local, 1, "are both at CUADDR 0671"},
       {replaced(local, "UNITSZ=256", "UNITSZ=X"), 1, "extra:2:"},
       {hand_made_table, 1, "are both tables of NET5"},
       {"S VBUILD TYPE=SWNET\nONE PU\n", 1, "both have a PU ONE"},
       {replaced(hand_made_table, "NET5     RRT", "NET1     RRT"), 0, "no deck has NEWNAME=NET1"},
       {replaced(local, "SUBAREA=6", "SUBAREA=3"), 0, "leads to subarea 3, which has no deck"},
       {in_subarea(dial_deck, 9), 0, "no other deck has a trunk to subarea 9"}}));
  library.write("extra", text);
  const test::Outcome outcome = write_configs();
  CHECK(outcome.status == status);
  CHECK_THAT(outcome.err, test::contains(message));
  CHECK(std::filesystem::exists(output.path("net")) == (status == 0));
}

TEST_CASE_METHOD(VtamLibrary, "one deck's dial-in lines get callers, from a switched node or not") {
  for (const bool with_node : {false, true}) {
    const std::string config = output.path(fmt::format("{}.yaml", with_node));
    std::vector<std::string> arguments{"ncp", "--write-config", config, library.path("b")};
    if (with_node) arguments.push_back(library.path("switched"));
    REQUIRE(test::run_emu3745(arguments).status == 0);
    CHECK(test::run_emu3745({"check", config}).status == 0);
    CHECK_THAT(read_text_file(config), test::contains(with_node ? "01700022" : "01700017"));
  }
  CHECK_THAT(test::run_emu3745({"ncp", library.path("b"), library.path("tso")}).err,
             test::contains("tso: this is no NCP's deck"));
  CHECK_THAT(test::run_emu3745({"ncp", library.path(), "-o", output.path("i")}).err,
             test::contains("there are 4 NCPs"));
}

}  // namespace
}  // namespace emu3745::generation
