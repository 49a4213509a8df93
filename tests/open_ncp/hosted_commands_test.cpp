// `demo --program ncp`, and `host` with the configurations that are shipped, as a user runs them.
#include <fmt/format.h>

#include <regex>

#include "core/file.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/s3270.hpp"

namespace emu3745::test::hosted {
namespace {

/// A copy of a file in configs/, with ports that are free.
class Shipped {
 public:
  std::string copy(const std::string& name) {
    std::string text = read_text_file(source_path("configs/" + name));
    for (const int usual : {32745, 32002, 32003, 30003}) {
      text = std::regex_replace(text, std::regex(std::to_string(usual)), fmt::format("@{}", usual));
    }
    for (const int usual : {32745, 32002, 32003, 30003}) {
      text = std::regex_replace(text, std::regex(fmt::format("@{}", usual)),
                                std::to_string(port(usual)));
    }
    text = std::regex_replace(text, std::regex("decks/"), source_path("configs/decks/"));
    return folder.write(name, text);
  }
  std::uint16_t port(int usual) {
    std::uint16_t& chosen = ports_[usual];
    if (chosen == 0) chosen = free_port();
    return chosen;
  }

  TempDir folder;

 private:
  std::map<int, std::uint16_t> ports_;
};

TEST_CASE("hosted: the demo shows the open NCP over every medium") {
  const auto [medium, sign] = GENERATE(table<std::string, std::string>({
      {"sdlc", "SDLC Transmit Data"},
      {"hptss", "line 1024"},
      {"token-ring", "SABME"},
      {"ethernet", "SABME"},
      {"dial", "Host reads REQCONT"},
      {"remote", "REMOTE: active"},
  }));
  const Outcome demo =
      run_emu3745({"demo", "--program", "ncp", "--over", medium, "--adapter", GENERATE("6", "7")});
  CHECK(demo.status == 0);
  CHECK(demo.err.empty());
  CHECK_THAT(demo.out, contains(sign) && contains("Host reads \"HELLO THROUGH THE 3745\"") &&
                           contains("LOCAL: inactive") && contains("The data came back right"));
}

TEST_CASE("hosted: the demo names the media that a program has") {
  CHECK_THAT(run_emu3745({"demo", "--over", "dial"}).err, contains("with --program relay"));
  CHECK_THAT(run_emu3745({"demo", "--program", "ncp", "--over", "bsc"}).err,
             contains("dial, remote"));
}

TEST_CASE("hosted: configs/3745-ncp.yaml gives s3270 a screen, however the NCP is loaded") {
  const bool by_host = GENERATE(false, true);
  Shipped shipped;
  const std::string socket = shipped.folder.path("socket");
  std::vector<std::string> command{emu3745_path(), "host", shipped.copy("3745-ncp.yaml"),
                                   "--console", socket};
  if (by_host) command.emplace_back("--load");
  Process host(command);
  host.wait_for(by_host ? "host: loading SINGLE" : "host: the controller has loaded SINGLE itself");
  S3270 terminal;
  terminal.connect(shipped.port(32745), "DESK2@");
  terminal.echo("first");
  host.wait_for("DESK2: typed \"first\"");

  REQUIRE(run_emu3745({"console", socket, "-c", "ipl"}).status == 0);
  host.wait_for("every session is lost");
  host.wait_for("DESK2: in session");
  terminal.echo("second");
  CHECK(host.stop().status == 0);
}

TEST_CASE("hosted: the shipped pair carries s3270 over its trunk, after a dump and a load") {
  Shipped shipped;
  const std::string remote_file = shipped.copy("3745-ncp-remote.yaml");
  const std::string dump = shipped.folder.path("remote.dump");
  Process remote({emu3745_path(), "run", remote_file});
  Process host({emu3745_path(), "host", shipped.copy("3745-ncp-local.yaml"), "--remote",
                remote_file, "--dump-remote", "REMOTE=" + dump, "--load-remote", "REMOTE"});
  host.wait_for("REMOTE: dumped to");
  host.wait_for("REMOTE: loaded");
  host.wait_for("BRANCH1: in session");
  S3270 terminal;
  terminal.connect(shipped.port(32003), "BRANCH1@");
  terminal.echo("from afar");
  CHECK_THAT(run_emu3745({"dump", dump, "--storage", "0:16"}).out,
             contains("4194304 of 4194304 bytes"));
  CHECK(host.stop().status == 0);
}

TEST_CASE("hosted: the host refuses definitions and orders that do not fit") {
  Shipped shipped;
  const std::string single = shipped.copy("3745-ncp.yaml");
  const std::string local = shipped.copy("3745-ncp-local.yaml");
  const std::string remote = shipped.copy("3745-ncp-remote.yaml");
  const std::string remote_deck = source_path("configs/decks/remote.deck");
  const auto node = [&](const std::string& name, const std::string& statements) {
    return shipped.folder.write(name, "N VBUILD TYPE=SWNET\n" + statements);
  };
  const std::string known = node("known", "P PU IDBLK=017,IDNUM=00001\n PATH DIALNO=1\n");
  const std::vector<std::pair<std::vector<std::string>, std::string>> cases = {
      {{single, "--link", "4"}, "--link and --maxsuba"},
      {{single, "--deck", remote_deck}, "already names the deck"},
      {{single, "--remote", remote}, "no active line of SINGLE leads to REMOTE"},
      {{local, "--remote", single}, "is not a remote's deck"},
      {{local, "--remote", remote, "--remote", remote_deck}, "the same SUBAREA"},
      {{local, "--remote", remote_deck, "--load-remote", "REMOTE"}, "not its deck"},
      {{local, "--load-remote", "REMOTE"}, "no --remote has this NEWNAME"},
      {{local, "--remote", remote, "--dump-remote", "REMOTE"}, "give NAME=FILE"},
      {{local, "--remote", remote, "--dump-remote", "REMOTE=" + single}, single},
      {{single, "--switched", node("anonymous", "P PU\n")}, "anonymous:2: P needs IDBLK"},
      {{single, "--switched", node("odd", "P PU IDBLK=1,IDNUM=1\nL LU VPACING=X\n")}, "odd:3: "},
      {{single, "--switched", known, "--switched", known}, "IDBLK and IDNUM, of P"},
      {{single, "--switched", known, "--call", "Q"}, "no --switched node has such a PU"},
      {{single, "--switched", known, "--call", "P"}, "CALL=OUT"},
  };
  for (auto [arguments, message] : cases) {
    arguments.insert(arguments.begin(), "host");
    const Outcome outcome = run_emu3745(arguments);
    CHECK(outcome.status == 1);
    CHECK_THAT(outcome.err, contains(message));
  }
}

TEST_CASE("hosted: IBM's NCP is driven from its deck, in place of --link") {
  if (!ncp_volume()) return;
  const TempDir folder;
  const std::string deck = folder.write("deck", R"(
         BUILD MAXSUBA=31,SUBAREA=16,NEWNAME=HJS3705
         HOST  MAXBFRU=4,UNITSZ=4016
G        GROUP LNCTL=SDLC
L        LINE
P        PU
FIRST    LU
SECOND   LU    ISTATUS=INACTIVE
THIRD    LU    VPACING=1
         GENEND
)");
  const Outcome host = run_emu3745({"host", "--deck", deck, "--istatus"});
  CHECK(host.status == 0);
  CHECK_THAT(host.out, contains("THIRD: the data came back right") && !contains("SECOND") &&
                           contains("right from 2 LUs"));
}

}  // namespace
}  // namespace emu3745::test::hosted
