// The built-in terminals of BSC and start-stop lines, between a host and a user who are both wild.
#include "sna/line/typewriter.hpp"
#include "sna/station/bsc_cluster.hpp"
#include "tests/fuzz/target.hpp"
#include "tests/sna/line/bsc_terminal.hpp"

namespace emu3745::fuzz {
namespace {

// The first byte of a piece says what happens, and to which of two displays.
void bsc_cluster(ByteView input) {
  Scheduler scheduler;
  LinePort port(scheduler);
  test::BscTerminal terminal;
  terminal.confirms = true;
  sna::BscClusterLine line(scheduler, port);
  sna::BscCluster& unit = line.add(0, {"A", "B"});
  for (const ByteView piece : pieces(input)) {
    Reader reader{piece};
    const Byte choice = reader.take(1);
    sna::BscDisplay& display = unit.device(choice / 8 % 2);
    switch (choice % 8) {
      case 0:
        for (Bytes& wire : sna::BscFramer().add(reader.rest))
          port.send(Characters{std::move(wire)});
        break;
      case 1: port.send(Characters{to_bytes(reader.rest)}); break;
      case 2: display.connected() ? display.disconnect() : display.connect(terminal); break;
      case 3: display.take_record(to_bytes(reader.rest)); break;
      case 4: display.take_outcome(0, reader.take(1)); break;
      default: scheduler.run_for(3s);
    }
  }
}

Seeds bsc_cluster_seeds() {
  return {seed("02 |00 40407F7F2D 1061 606040402D 0227F5C3C126 02C203 0227F203 |03 604040 |05"),
          seed("0A |0B 7D4040114040C1 |00 4040C1C12D 3D 107C 37 |0C 01 |01 3232 37FF")};
}

const Target bsc_cluster_target("bsc_cluster", 3000, bsc_cluster, bsc_cluster_seeds);

void typewriters(ByteView input) {
  Scheduler scheduler;
  const auto ignore = [](auto /*characters*/) {};
  const sna::Typewriter::Wiring wiring{ignore, ignore, ignore, [] {}};
  sna::Teletype teletype(scheduler, wiring, true);
  sna::Ibm2741 ibm2741(scheduler, wiring, false, sna::ibm2741::Code::correspondence, {});
  for (const ByteView piece : pieces(input)) {
    Reader reader{piece};
    const Byte choice = reader.take(1);
    for (sna::Typewriter* each : std::array<sna::Typewriter*, 2>{&teletype, &ibm2741}) {
      each->see_leads({.dtr = (choice & bit(0)) == 0, .rts = (choice & bit(1)) != 0});
      choice % 2 == 0 ? each->press(reader.rest) : each->hear(reader.rest);
    }
    scheduler.run_for(600ms);
  }
}

Seeds typewriters_seeds() { return {seed("00 61 42 08 0D0A 63 03 |41 34 1C 23 6D 7C |00 15 0D")}; }

const Target typewriters_target("typewriters", 3000, typewriters, typewriters_seeds);

}  // namespace
}  // namespace emu3745::fuzz
