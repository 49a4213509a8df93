// Either side begins again while the other runs on. TK4-'s IFLOADRN issues no command at all, so
// there VTAM's first channel program is the write of ACTPU.
#include "tests/hosts/vtam_rig.hpp"

namespace emu3745::test::vtam_rig {
namespace {

/// Exchanges PIUs until the next start codes are these.
void turn_start_codes(Vtam& vtam, Byte write_start, Byte read_start) {
  while (vtam.channel.next_read_start() != read_start) vtam.service(ncp, no_attention_delay);
  if (vtam.channel.next_write_start() != write_start) {
    // A response is a write that brings nothing back.
    vtam.respond(Vtam::sscp, lu);
    vtam.channel.flush();
  }
  REQUIRE(vtam.channel.next_write_start() == write_start);
  REQUIRE(vtam.channel.next_read_start() == read_start);
}

UnitCheck await_unit_check(VtamChannel& channel) {
  try {
    for (;;) channel.receive();
  } catch (const UnitCheck& check) {
    return check;
  }
}

void use_terminal(Site& site) {
  User user(site.vtam, lu, site.controller.port(32741));
  user.log_on(1);
  user.converse();
  CHECK(site.vtam.pacing_responses > 0);
}

TEST_CASE("an idle VTAM notices that the open NCP has loaded itself again") {
  // After X'32' the NCP needs its second attention, which takes 10 s.
  const auto [hardstop, read_start, is_tk4] = GENERATE(
      table<bool, Byte, bool>({{false, 0x52, true}, {true, 0x52, false}, {true, 0x32, true}}));
  CAPTURE(hardstop, read_start, is_tk4);
  const TempDir folder;
  const std::string console = folder.path("console");
  const Deck deck(one_line({}));
  Site site(channel_adapter(hardstop ? 7 : 6) + line_with_3274 + "console: " + console + '\n' +
            deck.section("lines: {LINE1: 0}"));
  site.find_running();
  site.activate();
  site.vtam.activate_lu(lu);
  turn_start_codes(site.vtam, 0x51, read_start);

  if (hardstop) {
    // OUT 0,X'70' is a hardstop.
    REQUIRE(run_emu3745(
                {"console", console, "-c", "stop", "-c", "alter 0xF000 7004", "-c", "start 0xF000"})
                .status == 0);
  } else {
    REQUIRE(site.controller.process().stop().status == 0);
    site.controller.start();
  }
  const UnitCheck check = await_unit_check(site.vtam.channel);
  CHECK(check.command == 0x52);
  CHECK(check.sense == 0x02);

  // Error recovery loads without asking Sense, or with TK4-'s IFLOADRN thinks that it has.
  if (is_tk4) {
    site.vtam.hook();
  } else {
    site.load();
  }
  site.activate();
  use_terminal(site);
}

TEST_CASE("a VTAM that loads nothing starts late, and again, over a running open NCP") {
  const Deck deck(one_line({}));
  Site site(channel_adapter(6) + line_with_3274 + deck.section("lines: {LINE1: 0}"));
  // MVS has taken the first attention, with no VTAM to give it to.
  site.hercules.await_status(device, 0x80);
  site.vtam.hook();
  CHECK(site.activate() == Vtam::Activation::cold);

  for (const bool ipl : {false, true}) {
    for (const Byte write_start : {0x31, 0x51}) {
      for (const Byte read_start : {0x32, 0x52}) {
        CAPTURE(ipl, write_start, read_start);
        site.vtam.activate_lu(lu);
        site.vtam.open(tcas, lu, display, "TSO");
        turn_start_codes(site.vtam, write_start, read_start);
        if (ipl) {
          site.hercules.system_reset();
          // IEAVNP02
          CHECK(site.hercules.run(device, {s370::control(0x03)}).status == 0x0C);
        }
        site.vtam.hook();
        site.activate();
      }
    }
  }
  use_terminal(site);
}

}  // namespace
}  // namespace emu3745::test::vtam_rig
