// The emulation program as a control unit: subchannels, resets, loading and its generation.
#include "app/moss_disk.hpp"
#include "app/trace/decode_channel.hpp"
#include "tests/ep/rig.hpp"
#include "tests/moss/rig.hpp"
#include "tests/support/process.hpp"

namespace emu3745::test {
namespace {

const std::string two_lines =
    "  - {line: 0, ep: {subchannel: 40}}\n"
    "  - {line: 256, ep: {subchannel: 41}}\n";

TEST_CASE("sense outlasts Sense and No-Op, and no other command") {
  Ep ep("control: bsc");
  CHECK(ep.run(ccw::sense) == "0C 00");
  CHECK(ep.run(0x05) == "0E 80");
  CHECK(ep.run(ccw::no_op) == "0C");
  CHECK(ep.run(0x43) == "0C");
  CHECK(ep.run(0xC4) == "0C 80");
  CHECK(ep.run(0x13) == "0C");
  CHECK(ep.run(ccw::sense) == "0C 00");
}

TEST_CASE("Test I/O finds a line free") {
  Ep ep("control: bsc");
  CHECK(ep.run(0x00) == "00");
  CHECK(ep.run(ccw::enable) == "0C");
}

// As IBM's emulation program does on a 3705.
TEST_CASE("a subchannel with no line rejects its commands") {
  Ep ep("control: bsc");
  ep.address = 0x5F;
  CHECK(ep.run(ccw::enable) == "0E 80");
  CHECK(ep.run(0x00) == "00");
}

TEST_CASE("the native subchannel says what it is, and takes nothing else") {
  Ep ep("control: bsc");
  ep.address = 0x60;
  CHECK(ep.run(0xE4) == "0C FF374500");
  for (const Byte command : {ccw::read, ccw::write, ccw::enable}) CHECK(ep.run(command) == "0E 80");
}

TEST_CASE("parity checks on the channel show in the sense byte") {
  using Fault = channel_adapter::Adapter::Fault;
  Enabled ep("control: bsc");
  ep.machine.moss().adapter(5)->inject(Fault::command_parity);
  CHECK(ep.run(ccw::write, "2D") == "02 20");
  ep.machine.moss().adapter(5)->inject(Fault::data_parity);
  CHECK(ep.run(ccw::write, "2D") == "0E 20");
}

TEST_CASE("a selective reset disables its own line, and a system reset all") {
  Ep ep(ep_description(two_lines));
  FarEnd second(ep.machine, 256);
  for (const Byte address : {0x41, 0x40}) {
    ep.address = address;
    REQUIRE(ep.run(ccw::enable) == "0C");
    ep.start(ccw::prepare);
  }
  const auto [reset, all] = GENERATE(table<HostInput, bool>(
      {{SelectiveReset{0x40}, false}, {SystemReset{}, true}, {HostPresence{false}, true}}));
  ep.host.post(reset);
  ep.machine.run_for(10ms);
  CHECK_FALSE(ep.far.dte.dtr);
  CHECK(second.dte.dtr == !all);
  CHECK(ep.run(ccw::read) == "0E 80");
  CHECK(ep.run(ccw::enable) == "0C");
  second.send(framed("2D"));
  ep.machine.run_for(100ms);
  CHECK(ep.host.ended(0x41) == !all);
  CHECK(ep.host.unsolicited.empty());
}

TEST_CASE("a halt or a reset at any moment leaves the line usable") {
  const std::string control = GENERATE("bsc", "teletype");
  const HostInput event =
      GENERATE(as<HostInput>{}, HaltIo{0x40}, SelectiveReset{0x40}, SystemReset{});
  const Byte command = GENERATE(ccw::write, ccw::read);
  Ep ep("control: " + control, "paced: false");
  for (Duration delay{}; delay < 400us; delay += 2us) {
    CAPTURE(control, event.index(), command, delay.count());
    REQUIRE(ep.run(ccw::enable) == "0C");
    if (command == ccw::read) ep.far.send(framed("2D"));
    ep.start(command, from_hex("2D2D"));
    ep.machine.run_for(delay);
    ep.host.post(event);
    ep.machine.run_for(5ms);
    const bool ended = ep.host.ended(0x40);
    if (ended) ep.host.end(0x40);
    REQUIRE((ended || !std::holds_alternative<HaltIo>(event)));
    ep.host.post(SelectiveReset{0x40});
  }
  CHECK(ep.host.unsolicited.empty());
}

TEST_CASE("many lines on two adapters and both buses work at once") {
  constexpr int count = 64;
  std::string text =
      "model: 3745\nccu_speed: 1\nchannel_adapters:\n"
      "  - {number: 5, esc: {low: 40, high: 5F}, interfaces: [{address: 60}]}\n"
      "  - {number: 12, esc: {low: 40, high: 5F}, interfaces: [{address: 60}]}\n"
      "  - {number: 2, type: 7, interfaces: [{address: 60}]}\nlines:\n";
  for (int i = 0; i < count; ++i) {
    text += fmt::format("  - {{line: {}, ep: {{adapter: {}, subchannel: {:02X}}}}}\n", i * 8 + 7,
                        i % 2 == 0 ? 5 : 12, 0x40 + i / 2);
  }
  Controller controller(app::parse_config(text, "ep.yaml").description);
  machine::Machine& machine = controller.machine;
  std::array<ChannelHost, 2> hosts{ChannelHost(machine, 5), ChannelHost(machine, 12)};
  std::deque<FarEnd> ends;
  for (int i = 0; i < count; ++i) ends.emplace_back(machine, i * 8 + 7);
  machine.run_for(50ms);
  const auto on_all = [&](Byte command, const std::function<Bytes(int)>& data) {
    for (int i = 0; i < count; ++i) {
      Ccw ccw =
          command == ccw::read ? hosts[0].input(command, 500) : hosts[0].output(command, data(i));
      ccw.address = 0x40 + i / 2;
      hosts[i % 2].post(ccw);
      if (command == ccw::read) ends[i].send(ends[i].take());
    }
    for (int i = 0; i < count; ++i) {
      const CcwEnd end = hosts[i % 2].end(0x40 + i / 2);
      REQUIRE(end.status == 0x0C);
      if (command == ccw::read) REQUIRE(end.data == data(i));
    }
  };
  const auto block = [](int i) { return from_hex("02" + to_hex(Bytes(300, 0x80 + i)) + "03"); };
  const Time start = machine.now();
  on_all(ccw::enable, [](int) { return Bytes(); });
  on_all(ccw::write, block);
  on_all(ccw::read, block);
  CHECK(machine.now() - start < 1s);  // Each block takes a quarter of a second
  ChannelHost native(machine, 2);
  CHECK(native.execute(native.input(0xE4, 4)).data == from_hex("FF374500"));
}

TEST_CASE("an idle program waits") {
  Enabled ep("control: teletype");
  const auto before = ep.machine.ccu().instructions();
  ep.machine.run_for(10s);
  CHECK(ep.machine.ccu().instructions() - before < 100 * 100);  // 100 timer ticks
}

TEST_CASE("the operator's switch waits for the lines' commands") {
  Enabled ep("control: bsc");
  moss::Moss& moss = ep.machine.moss();
  ep.start(ccw::read);
  SECTION("at the console") { moss.enable_interface(5, 0, false); }
  SECTION("through the mailbox") { moss.send({.command = 0x93, .unit = 5}); }
  ep.machine.run_for(1s);
  CHECK(moss.interfaces().at(0).enabled);
  CHECK(ep.host.end(0x40).status == 0x0E);
  ep.machine.run_for(1ms);
  CHECK_FALSE(moss.interfaces().at(0).enabled);
}

TEST_CASE("emu3745 ep writes an image that a host can load") {
  const TempDir folder;
  const std::string head =
      "model: 3745\nchannel_adapters:\n"
      "  - {number: 5, esc: {low: 40, high: 5F}, interfaces: [{address: 60}]}\n";
  const std::string config =
      folder.write("c.yaml", head + "moss: {ipl: host}\nlines:\n" + two_lines);
  REQUIRE(run_emu3745({"ep", config, "-o", folder.path("ep.img")}).status == 0);
  const moss::Program image = app::read_3745_program(folder.path("ep.img"));

  machine::Description description = app::load_config(config).description;
  const bool all_installed = GENERATE(true, false);
  if (!all_installed) description.lines.pop_back();
  Controller controller(description);
  CHECK(controller.machine.moss().display() == 0xFF4);
  ChannelHost host(controller.machine, 5);
  const FarEnd far(controller.machine, 0);
  for (int loads = 0; loads < 2; ++loads) {
    load(host, image.text, image.entry);
    controller.machine.run_for(10ms);
    CHECK(host.execute({.address = 0x40, .command = ccw::enable}).status == 0x0C);
    CHECK(controller.console.back() ==
          (all_installed ? "000 IPL COMPLETE" : "FFE IPL COMPLETE + ERRORS"));
  }
  CHECK_THROWS_WITH(
      app::parse_config(head + "moss: {program: ep.img}\nlines:\n" + two_lines, config),
      contains("need the emulation program"));
  CHECK_THAT(run_emu3745({"ep", folder.write("none.yaml", head), "-o", folder.path("x")}).err,
             contains("no line has the key 'ep'"));
}

TEST_CASE("a generation that cannot work is refused") {
  for (const auto& [lines, cause] : std::vector<std::pair<std::string, std::string>>{
           {"  - {line: 0, ep: {subchannel: 20}}", "no channel adapter has an 'esc' range"},
           {"  - {line: 0, ep: {subchannel: 40, adapter: 6}}", "adapter 6 has no 'esc' range"},
           {two_lines + "  - {line: 2, ep: {subchannel: 40}}", "another line has this subchannel"},
           {"  - {line: 0, ep: {subchannel: 40, control: 2741}}", "teletype"},
           {"  - {line: 0, ep: {subchannel: 40, control: ibm2, eib: true}}", "eib"},
           {"  - {line: 0, ep: {subchannel: 40, tributary: E2}}", "X'20' off"},
           {"  - {line: 1024, ep: {subchannel: 40}}", "lines 0 to 511"},
           {"  - {line: 0, ep: {subchannel: 40, control: ibm2}}\n  - {line: 1, dials_for: 0}",
            "cannot dial"}}) {
    CAPTURE(lines);
    CHECK_THROWS_WITH(ep_description(lines), contains("ep.yaml") && contains(cause));
  }
}

TEST_CASE("the trace gives an emulation subchannel's commands their own names") {
  struct Names : trace::Sink {
    void write(const trace::Record& record) override {
      const auto& sequence = std::get<trace::ChannelSequence>(record.event);
      if (sequence.kind == trace::ChannelSequence::Kind::command && sequence.code != ccw::sense) {
        text += trace::describe_sequence(sequence).title + ", ";
      }
    }
    std::string text;
  } names;
  Ep ep("control: bsc");
  ep.machine.tracer().add(names, trace::only(trace::Category::channel));
  for (const Byte code : from_hex("09 49 06 0A 0D 13 1E 23 29 2B 2F 27")) ep.run(code, "00");
  ep.address = 0x60;
  ep.run(0x09, "00");
  ep.machine.tracer().remove(names);
  CHECK(names.text ==
        "Poll, Poll, Prepare, Inhibit, Break, Set Address 0, Address Prepare, Set Mode, Dial, "
        "Set Line Mode, Disable, Enable, Write Break, ");
}

}  // namespace
}  // namespace emu3745::test
