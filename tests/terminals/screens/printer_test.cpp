// Debian's pr3287 and print files, on the built-in 3274.
#include <sys/resource.h>

#include <filesystem>

#include "core/ebcdic.hpp"
#include "core/file.hpp"
#include "sna/piu/codes.hpp"
#include "tests/terminals/screens/rig.hpp"

namespace emu3745::test {
namespace {

// TK4-'s modes SCS and D6328902.
const std::string scs_mode = "3101 0303 B190 3080 0001 87C6 0100 01 000000E100 00000000 0000";
const std::string buffer_mode = "3101 0303 B190 3080 0000 8787 0000 03 0000000000 18501850 7F00";

std::string hex_text(const std::string& text) { return to_hex(to_ebcdic(text)); }

TEST_CASE("pr3287 and a print file get the same jobs, in LU types 1 and 3") {
  const Program program = GENERATE(Program::ncp, Program::relay);
  const bool scs = GENERATE(true, false);
  if (!available(program)) return;
  CAPTURE(scs);
  const TempDir folder;
  StationRig rig(
      program, "3274",
      fmt::format("lus: [{{name: PRT, type: printer, stall: 1440min}}, {{name: A/B, type: "
                  "printer, folder: {}}}, TUBE]",
                  folder.path("out")),
      scs ? scs_mode : buffer_mode);
  Pr3287 printer(rig.port, scs ? "PRT" : "", scs ? "" : "TUBE");
  rig.await_notice("on LU PRT connected, IBM-3287-1 over TN3270E", false);
  rig.start(2);

  // As JRP prints: a bracket of several chains that an empty one ends, or a bracket for a buffer.
  std::string listing;
  std::string stream;
  for (int line = 0; line < 20; ++line) {
    const std::string text = fmt::format("{:>{}} of a listing", line, 1 + 3 * line);
    listing += text + '\n';
    stream += hex_text(text) + "15";
  }
  const std::string formats =
      scs ? "2BC106 50 01 50 0A14 C1 05 C2 05 C3 15" : "F5F8 C1 11 40C9 C2 11 40D3 C3";
  for (const Byte lu : {2, 3}) {
    if (scs) {
      CHECK(rig.send(stream, 0, lu) == 0);
      CHECK(rig.send(stream, 0, lu) == 0);
      CHECK(rig.send("", sna::rh::end_bracket, lu) == 0);
    } else {
      CHECK(rig.send("F5C8" + stream + "19", sna::rh::end_bracket, lu) == 0);
    }
    CHECK(rig.send(formats, sna::rh::end_bracket, lu) == 0);
  }
  const std::string first = scs ? listing + listing : listing;
  const std::string second = "A        B         C\n";
  rig.await([&] { return printer.jobs().size() == 2; }, "pr3287's jobs", false);
  CHECK(printer.jobs() == std::vector{first, second});
  CHECK(read_text_file(folder.path("out/A_B-000001.txt")) == first);
  CHECK(read_text_file(folder.path("out/A_B-000002.txt")) == second);
  CHECK(rig.failures.empty());
}

TEST_CASE("No page is lost or doubled by a pr3287 that is absent, stopped or killed") {
  const Program program = GENERATE(Program::ncp, Program::relay);
  if (!available(program)) return;
  StationRig rig(program, "3274", "lus: [{name: PRT, type: printer, stall: 3s}]", scs_mode);
  rig.start();
  const auto send = [&rig](const std::string& page) {
    return rig.send(hex_text(page) + "15", sna::rh::end_bracket);
  };
  const auto await_status = [&rig] {
    rig.await([&] { return !rig.host.statuses.empty(); }, "LUSTAT");
    CHECK(std::exchange(rig.host.statuses, {}) == std::vector<sna::Sense>{0x00010000});
  };
  // On a loaded machine any page may meet a stall, so the host repeats as a real one does.
  const auto print = [&](const std::string& page) {
    while (send(page) != 0) await_status();
  };
  const auto await_jobs = [&rig](const Pr3287& printer, const std::vector<std::string>& jobs) {
    rig.await([&] { return printer.jobs().size() >= jobs.size(); }, "the jobs", false);
    CHECK(printer.jobs() == jobs);
  };
  CHECK(send("ONE") == sna::sense::intervention_required);
  Pr3287 first(rig.port);
  rig.await_notice("connected, IBM", false);
  await_status();
  print("ONE");
  await_jobs(first, {"ONE\n"});

  first.process.signal(SIGSTOP);
  CHECK(send("TWO") == 0);
  CHECK(send("THREE") == sna::sense::intervention_required);
  first.process.signal(SIGCONT);
  await_status();
  print("THREE");
  await_jobs(first, {"ONE\n", "TWO\n", "THREE\n"});

  first.process.signal(SIGSTOP);
  CHECK(send("FOUR") == 0);
  first.process.stop(SIGKILL);
  rig.await_notice("disconnected");
  const Pr3287 second(rig.port);
  rig.await_notice("connected, IBM", false);
  print("FIVE");
  await_jobs(second, {"FOUR\n", "FIVE\n"});
}

TEST_CASE("A print folder keeps earlier files, and holds the host back while it is full") {
  const TempDir folder;
  folder.write("PRT-000007.txt", "earlier");
  StationRig rig(Program::relay, "3274",
                 fmt::format("lus: [{{name: PRT, type: printer, folder: {}}}]", folder.path()),
                 scs_mode);
  rig.start();
  const std::string path = folder.path("PRT-000008.txt");
  CHECK(rig.send(hex_text("ONE") + "15" + hex_text("TW")) == 0);
  CHECK(read_text_file(path) == "ONE\nTW\n");
  CHECK(std::filesystem::status(path).permissions() == std::filesystem::perms(0600));

  const std::string rest = hex_text("O") + "15" + hex_text("THREE") + "15";
  rlimit unlimited{};
  REQUIRE(getrlimit(RLIMIT_FSIZE, &unlimited) == 0);
  const auto old_handler = std::signal(SIGXFSZ, SIG_IGN);
  const rlimit full{10, unlimited.rlim_max};
  REQUIRE(setrlimit(RLIMIT_FSIZE, &full) == 0);
  const sna::Sense sense = rig.send(rest);
  rig.controller.machine().run_for(12s);
  setrlimit(RLIMIT_FSIZE, &unlimited);
  std::signal(SIGXFSZ, old_handler);
  CHECK(sense == sna::sense::intervention_required);
  CHECK(rig.host.statuses.empty());
  CHECK(read_text_file(path) == "ONE\nTW\n");
  CHECK(rig.log.has("cannot write: File too large"));

  rig.await([&] { return !rig.host.statuses.empty(); }, "LUSTAT");
  CHECK(rig.send(rest, sna::rh::end_bracket) == 0);
  CHECK(read_text_file(path) == "ONE\nTWO\nTHREE\n");
  CHECK(read_text_file(folder.path("PRT-000007.txt")) == "earlier");
}

}  // namespace
}  // namespace emu3745::test
