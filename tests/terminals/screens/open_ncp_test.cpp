// pr3287 and telnet behind the open NCP, on a line and on both LANs.
#include "core/ebcdic.hpp"
#include "sna/piu/codes.hpp"
#include "tests/terminals/screens/rig.hpp"

namespace emu3745::test {
namespace {

enum class Medium : Byte { line, token_ring, ethernet };

auto every_medium() {
  return Catch::Generators::values({Medium::line, Medium::token_ring, Medium::ethernet});
}

/// One station, with these operands on its PU and its LU, and these keys beside its link's.
std::string open_ncp_config(const TempDir& folder, Medium medium, const std::string& pu,
                            const std::string& lu, const std::string& keys) {
  const std::string deck = folder.write("deck", fmt::format(R"(         BUILD MAXSUBA=31,SUBAREA=16
         HOST  MAXBFRU=4,UNITSZ=4016,STATMOD=YES
GROUP1   GROUP LNCTL=SDLC
LINE1    LINE
PU1      PU    {}
LU1      LU    {}
         GENEND
)",
                                                            pu, lu));
  if (medium == Medium::line) {
    return controller_for(Program::open_ncp, "attach: {" + keys + "}") +
           fmt::format("ncp: {{source: {}, lines: {{LINE1: 0}}}}\n", deck);
  }
  const bool ring = medium == Medium::token_ring;
  return controller_for(Program::open_ncp, "") +
         fmt::format(
             "{0}: [{{number: {1}, attach: {{type: segment, name: a}}}}]\n"
             "stations: [{{{2}, medium: {3}, mac: 4000 3174 0001, attach: {{type: segment, name: "
             "a}}}}]\n"
             "ncp: {{source: {4}, lines: {{LINE1: {1}}}, stations: {{PU1: 4000 3174 0001}}}}\n",
             ring ? "token_ring" : "ethernet", ring ? 1088 : 1058, keys,
             ring ? "token-ring" : "ethernet", deck);
}

TEST_CASE("The open NCP serves a 3767 of type 1") {
  const Medium medium = GENERATE(every_medium());
  CAPTURE(medium);
  const TempDir folder;
  // After the dummy for local address 0, the LU is where the built-in host expects its first.
  const auto config = [&](std::uint16_t port) {
    return open_ncp_config(folder, medium, "PUTYPE=1,MAXDATA=261", "LOCADDR=1",
                           fmt::format("type: 3767, max_data: 64, listen: {}", port));
  };
  StationRig rig(Program::open_ncp, config,
                 "3101 0303 B190 3040 0000 0000 0000 00 0000000000 00000000 0000");
  Telnet telnet(rig.port);
  rig.await([&] { return telnet.printed("not activated"); }, "the banner");
  rig.start();
  const std::string text = std::string(700, '.') + "READY";
  CHECK(rig.send(to_hex(to_ebcdic(text)) + "15") == 0);
  rig.await([&] { return telnet.printed(text); }, "the text");
  const std::string line(300, 'x');
  telnet.type(line + "\nlistcat\n");
  CHECK(rig.next_input() == to_ebcdic(line + "\x85"));
  CHECK(rig.next_input() == to_ebcdic("listcat\x85"));
  telnet.type("\x03\n");
  rig.await([&] { return rig.host.signals == 1; }, "SIGNAL");
  telnet.kill();
  rig.await_report("session ended");
  rig.await_report("in session");
  rig.network->shut_down();
  rig.await([&] { return rig.network->stopped(); }, "the shutdown");
  CHECK(rig.failures.empty());
}

TEST_CASE("The open NCP paces a printer") {
  const Medium medium = GENERATE(every_medium());
  CAPTURE(medium);
  const TempDir folder;
  const auto config = [&](std::uint16_t port) {
    return open_ncp_config(
        folder, medium, "PUTYPE=2", "LOCADDR=2,PACING=(1,1)",
        fmt::format("type: 3274, lus: [{{type: printer, stall: 1440min}}], listen: {}", port));
  };
  StationRig rig(Program::open_ncp, config,
                 "3101 0303 B190 3080 0001 87C6 0100 01 000000E100 00000000 0000");
  rig.start();
  std::string listing;
  std::string stream;
  for (int line = 0; line < 100; ++line) {
    const std::string text = fmt::format("{:>{}}", line, 2 + line);
    listing += text + '\n';
    stream += to_hex(to_ebcdic(text)) + "15";
  }
  CHECK(rig.send(stream, sna::rh::end_bracket) == sna::sense::intervention_required);
  const Pr3287 printer(rig.port);
  rig.await([&] { return !rig.host.statuses.empty(); }, "LUSTAT", false);
  CHECK(rig.send(stream, sna::rh::end_bracket) == 0);
  rig.await([&] { return !printer.jobs().empty(); }, "the job", false);
  CHECK(printer.jobs() == std::vector{listing});
  CHECK(rig.failures.empty());
}

}  // namespace
}  // namespace emu3745::test
