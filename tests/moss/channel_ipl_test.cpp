// Appendix F, "Channel-Attached Controller Loading".
#include "machine/snapshot.hpp"
#include "programs/programs.hpp"
#include "tests/moss/rig.hpp"
#include "toolchain/volume/ssp.hpp"

namespace emu3745::test {
namespace {

using Activity = ccu::Ccu::Activity;
using Lines = std::vector<std::string>;

const char* const hardstops = " LA 2,X'123456'\n OUT 2,X'70'";

TEST_CASE("a channel IPL shows the codes and messages of Appendix F") {
  Controller controller(with_adapters({{.number = 2}, {.number = 5}}));
  ChannelHost host(controller.machine, 5);
  controller.machine.run_for(1ms);
  CHECK(host.unsolicited == from_hex("06"));
  CHECK(host.execute(host.input(0x04, 1)).data == from_hex("02"));
  CHECK(host.execute(host.input(0xE4, 7)).data == from_hex("FF374500"));
  load_and_run(controller, host, program(completes));
  CHECK(controller.console == Lines{"F00", "FE0", "FEF MOSS ALONE", "FF1", "FF2",
                                    "FF3 ENABLED CA UYUUYUUU L NNNNNNNNNNNNNNNN",
                                    "FF4 ENABLED CA UYUUYUUU L NNNNNNNNNNNNNNNN",
                                    "FF5 CA IPL DETECTED ON CA 5", "FF5 LOAD IN PROGRESS ON CA 5",
                                    "FF7 CONTROL PROGRAM LOADED", "000 IPL COMPLETE"});
}

TEST_CASE("the loader waits in the wait state") {
  Controller controller;
  const auto before = controller.machine.ccu().instructions();
  controller.machine.run_for(10s);
  CHECK(controller.machine.ccu().activity() == Activity::wait);
  CHECK(controller.machine.ccu().instructions() - before < 100 * 200);  // 100 timer ticks
}

TEST_CASE("any adapter of either type loads, and the program is told which") {
  // Number, type, then IOH address, selection bits and pointer register from Chapter 4's tables
  const auto record = GENERATE("0106 8800 0000 60", "0407 8800 0600 63", "0507 0800 0000 30",
                               "0906 8800 0800 64", "0D06 0800 0800 34", "1007 0800 0E00 37");
  const Bytes expected = from_hex(record);
  Controller controller(
      {.storage_size = 8 << 20,
       .channel_adapters = {{.number = expected[0], .type = expected[1]}, {.number = 7}}});
  ChannelHost host(controller.machine, expected[0]);
  ChannelHost other(controller.machine, 7);
  load_and_run(controller, host,
               program(" LH 5,IPLCAIOH(0)\n LRI 5(1),X'F1'\n IOH 6,5\n IN 7,X'77'"));
  CHECK(controller.storage(0x7FF842, 7) == expected);
  const ccu::Ccu& ccu = controller.machine.ccu();
  CHECK(ccu.local_store(0x21) == 0x7FF800);
  CHECK(ccu.local_store(0x26) == (0x8000U | get_halfword(expected, 4)));  // Selected, and idle
  CHECK(ccu.masked() == 0b111100);
  CHECK(host.execute(host.input(0x03)).status == 0x0C);
  CHECK_FALSE(other.execute(other.input(0x03)).operational);
}

TEST_CASE("text of any block size is stored from address 0") {
  const std::size_t block = GENERATE(1, 254, 255, 256, 510, 4000, 65535);
  Controller controller;
  ChannelHost host(controller.machine, 5);
  Bytes text = program(completes).bytes;
  append(text, pattern(block == 1 ? 3 : 3 * block));
  load(host, text, 0x100, block);
  controller.machine.run_for(1ms);
  CHECK(controller.storage(0, text.size()) == text);
  CHECK(controller.machine.moss().display() == 0);
}

TEST_CASE("a load that cannot be run gets unit check, and the next succeeds") {
  Controller controller;
  ChannelHost host(controller.machine, 5);
  const auto write = [&](Byte command, ByteView data) {
    return host.execute(host.output(command, data)).status;
  };
  CHECK(write(0x01, pattern(4)) == 0x0E);  // No Write IPL yet
  CHECK(host.execute(host.input(0x04, 1)).data == from_hex("82"));
  CHECK(host.execute(host.input(0x31)).status == 0x0E);
  REQUIRE(host.execute(host.input(0x05)).status == 0x0C);

  SECTION("oversized") {
    REQUIRE(write(0x01, Bytes(0x3FC000, 0xEE)) == 0x0C);
    CHECK(write(0x09, pattern(1000)) == 0x0E);
    CHECK(controller.said("FFE LOAD FAILED ON CA 5: THE TEXT EXCEEDS 4177920 BYTES") == 1);
  }
  SECTION("a wrong entry point") {
    REQUIRE(write(0x09, pattern(16)) == 0x0C);
    CHECK(write(0x01, from_hex(GENERATE("00000010", "00000003", "01000002", "0002",
                                        "0000000200"))) == 0x0E);
    CHECK(controller.said("FFE LOAD FAILED ON CA 5: NO VALID ENTRY POINT") == 1);
  }
  load_and_run(controller, host, program(completes));
  CHECK(controller.machine.moss().display() == 0);
}

// IBM's IFLOADRN, with DIAG=NO and DIAG=Y8. Each of its commands is chained to a No-Op. It takes a
// 3745 for a 3705 with a type 1 adapter; other hosts send the phases of a type 2.
TEST_CASE("a 3705's loader phases and initial test are passed over") {
  const auto path = ncp_volume();
  if (!path) return;
  const toolchain::Volume volume(*path);
  const toolchain::SspLoader loader = toolchain::read_ssp_loader(volume);
  const toolchain::SspInitialTest initial = toolchain::read_ssp_initial_test(volume);
  Controller controller(with_adapters({{.number = 5, .type = GENERATE(6, 7)}}));
  ChannelHost host(controller.machine, 5);
  const auto step = [&host](Byte command, ByteView data) {
    Ccw ccw = host.output(command, data);
    ccw.chain_command = true;
    REQUIRE(host.execute(ccw).status == 0x0C);
    Ccw no_op = host.input(0x03, 1);
    no_op.chained = true;
    REQUIRE(host.execute(no_op).status == 0x0C);
  };
  const auto in_blocks = [&step](ByteView text) {
    for (; text.size() > 512; text = text.subspan(512)) step(0x01, text.first(512));
    step(0x09, text);
  };
  Bytes text = program(completes).bytes;
  append(text, pattern(GENERATE(200, 3000)));
  const Bytes type1_phase2 = toolchain::read_load_module(volume, "SYS1.SSPLIB(IFLLD1P2)").text;
  for (const auto& [tested, type1] :
       {std::pair(false, true), {true, true}, {false, false}, {true, false}}) {
    std::ranges::fill(controller.machine.storage().bytes().subspan(0x200, 0x8000), 0);
    step(0x05, tested ? initial.loader : loader.phase1);
    for (const Bytes& module : tested ? initial.modules : std::vector<Bytes>()) {
      in_blocks(ByteView(module).subspan(0x700));
    }
    const ByteView phase2 = type1 ? type1_phase2 : loader.phase2;
    step(tested || type1 ? 0x09 : 0x01, phase2.first(get_halfword(phase2, 2)));
    in_blocks(text);
    step(0x01, entry_record(0x100));
    controller.machine.run_for(1ms);
    CHECK(controller.storage(0, text.size()) == text);
    CHECK(get_fullword(controller.storage(area + 0x54, 4), 0) == text.size());  // IPLTEXT
    CHECK(controller.machine.moss().display() == 0);
  }
}

TEST_CASE("a text that begins with the length of its blocks is no phase") {
  Controller controller;
  ChannelHost host(controller.machine, 5);
  Bytes text = program(completes).bytes;
  put_halfword(text, 2, 376);
  append(text, pattern(1000));
  load(host, text, 0x100, 376);
  controller.machine.run_for(1ms);
  CHECK(controller.storage(0, text.size()) == text);
}

TEST_CASE("a snapshot holds its loader, for a later release to replay with") {
  Controller controller;
  const Bytes loader =
      machine::description_in(machine::take_snapshot(controller.machine)).moss.loader;
  CHECK(loader == to_bytes(programs::find("cldp").bytes));
}

TEST_CASE("Write IPL is taken whatever the program was doing") {
  const std::string body = GENERATE(as<std::string>{}, completes, hardstops, "SPIN B SPIN",
                                    // A PRI that is never served, and protection on
                                    " LA 1,X'40'\n IOHI 1,X'0870'\n LA 1,X'4F'\n OUT 1,X'73'");
  machine::Description description = with_adapters({{.number = 5}});
  description.moss.auto_ipl = false;
  Controller controller(description);
  ChannelHost host(controller.machine, 5);
  load_and_run(controller, host, program(body));
  controller.console.clear();
  load_and_run(controller, host, program(completes));
  REQUIRE(controller.console.size() == 8);
  CHECK(controller.console.front() == "FF1 IPL AFTER WRITE IPL");
  CHECK(controller.console.back() == "000 IPL COMPLETE");
}

TEST_CASE("100 loads in a row succeed, however soon each follows the last") {
  Controller controller;
  ChannelHost host(controller.machine, 5);
  const auto image = program(completes);
  for (int i = 0; i < 100; ++i) {
    load(host, image.bytes, image.entry);
    controller.machine.run_for(i * 500ns);
  }
  CHECK(controller.said("CONTROL PROGRAM LOADED") == 100);
  CHECK(controller.machine.moss().display() == 0);
}

TEST_CASE("a load that has ended well survives a reset, however soon") {
  Controller controller;
  ChannelHost host(controller.machine, 5);
  const auto image = program(completes);
  for (int i = 0; i < 30; ++i) {
    load(host, image.bytes, image.entry);
    controller.machine.run_for(i * 1us);
    host.post(SystemReset{});
    controller.machine.run_for(1ms);
    controller.machine.moss().ipl();
    controller.machine.run_for(1ms);
  }
  CHECK(controller.said("IPL COMPLETE") == 30);
}

TEST_CASE("the first Write IPL owns the load") {
  Controller controller(with_adapters({{.number = 1}, {.number = 5}}));
  ChannelHost first(controller.machine, 1);
  ChannelHost second(controller.machine, 5);
  REQUIRE(first.execute(first.input(0x05)).status == 0x0C);
  CHECK(second.execute(second.input(0x05)).status == 0x0E);
  CHECK(second.execute(second.output(0x01, pattern(4))).status == 0x0E);

  SECTION("until its host is reset") { first.post(SystemReset{}); }
  SECTION("until its host vanishes in mid-command") {
    Ccw unfinished = first.output(0x01, pattern(4));
    unfinished.chain_data = true;
    CHECK(first.execute(unfinished).status == 0);
    first.post(HostPresence{false});
  }
  SECTION("until its host has been silent for 10 seconds") { controller.machine.run_for(10s); }
  controller.machine.run_for(1ms);
  load_and_run(controller, second, program(completes));
  CHECK(controller.machine.moss().display() == 0);
}

TEST_CASE("two hosts on one two-processor switch take turns") {
  Controller controller(with_adapters({{.number = 5, .interfaces = {{0x60}, {0x70}}}}));
  ChannelHost a(controller.machine, 5);
  ChannelHost b(controller.machine, 5, 1, 0x70);
  for (int round = 0; round < 20; ++round) {
    controller.machine.host_port(5, round % 2).post((round % 2 == 0 ? a : b).input(0xE4, 4));
    controller.machine.run_for(round * 1us);
    controller.machine.host_port(5, 1 - round % 2).post((round % 2 == 0 ? b : a).input(0xE4, 4));
    REQUIRE(a.end().data == from_hex("FF374500"));
    REQUIRE(b.end().data == from_hex("FF374500"));
  }
  load_and_run(controller, b, program(completes));
  CHECK(controller.machine.moss().display() == 0);
}

TEST_CASE("a hardstop or a programmed request brings the loader back") {
  const auto [body, message] = GENERATE(table<std::string, std::string>(
      {{hardstops, "FF1 IPL AFTER HARDSTOP"},
       {" LA 1,X'2000'\n OUT 1,X'79'", "FF1 IPL AFTER PROGRAMMED REQUEST"}}));
  Controller controller;
  ChannelHost host(controller.machine, 5);
  load(host, program(body).bytes, 0x100);
  host.unsolicited.clear();
  controller.machine.run_for(1ms);
  CHECK(controller.said(message) == 1);
  CHECK(host.unsolicited == from_hex("06"));
  CHECK(host.execute(host.input(0x04, 1)).data == from_hex("02"));
}

TEST_CASE("an IPL ends the command that the old program had accepted") {
  Controller controller;
  ChannelHost host(controller.machine, 5);
  load_and_run(controller, host, program(completes));
  host.post(host.input(0x02, 100));
  CHECK_FALSE(host.ended());
  controller.machine.moss().ipl();
  CHECK(host.end().status == 0x0E);
}

TEST_CASE("a host reads the dump, with what lay under the loader") {
  Controller controller;
  ChannelHost host(controller.machine, 5);
  const auto image = program(std::string(" LA 4,X'3FC004'\n LA 5,X'ABCD'\n STH 5,0(4)\n") +
                             " STH 5,126(0)\n" + hardstops);
  load_and_run(controller, host, image);
  REQUIRE(host.execute(host.input(0x05)).status == 0x0C);
  Bytes dump;
  for (Byte status = 0x0C; status == 0x0C;) {
    const CcwEnd end = host.execute(host.input(0x02, 60000));
    append(dump, end.data);
    status = end.status;
    REQUIRE((status == 0x0C || status == 0x0D));
  }
  REQUIRE(dump.size() == 1024 + (4 << 20));
  const ByteView storage = ByteView(dump).subspan(1024);
  CHECK(to_bytes(storage.first(image.bytes.size())) == image.bytes);
  CHECK(to_bytes(storage.subspan(0x3FC000, 8)) == from_hex("A9000000 ABCD0000"));
  CHECK(get_halfword(storage, 0x3FF800 + 126) == 0xABCD);
  const auto header = moss::DumpHeader::decode(dump);
  CHECK(header.cause == moss::IplCause::hardstop);
  CHECK(header.registers[0x22] == 0x123456);
}

}  // namespace
}  // namespace emu3745::test
