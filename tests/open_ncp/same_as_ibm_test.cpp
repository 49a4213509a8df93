// Every expected value here is what IBM's NCP does with the same dialogue.
#include "programs/programs.hpp"
#include "tests/open_ncp/random_dialogue.hpp"
#include "tests/support/paths.hpp"

namespace emu3745::test {
namespace {

constexpr Halfword hjs_link = 0x8001, hjs_pu = 0x8002, hjs_lu = 0x8004;
constexpr Halfword sscp = Comparison::sscp, application = Comparison::application;
constexpr std::string_view actpu_cold = "110101050000000001", actpu_erp = "110201050000000001";

Comparison::Subject hjs3705_subject(const std::string& volume_path) {
  const toolchain::Volume volume(volume_path);
  const toolchain::DataSet& samples = volume.data_set("SYS1.NCPSAMP");
  Bytes cards;
  for (const Bytes& block :
       volume.read_blocks(samples, toolchain::find_member(volume, samples, "HJS3705").ttr)) {
    append(cards, block);
  }
  const TempDir folder;
  return {.network = generation::read_network(folder.write("hjs3705", as_text(cards))),
          .ibm_image = ncp_image(volume_path),
          .line_name = "SDLC01"};
}

/// As if the deck had PACING=(n,m) for that LU. IBM's generation would change only these two bytes
/// of its LUB, which is found by the fields around them (XXCXTLUB).
void set_pacing(Comparison::Subject& subject, const std::string& name, Byte n, Byte m) {
  generation::Resource& lu =
      subject.network.resources[subject.network.place_of(subject.network.at(name))];
  lu.lu.pacing_count = n;
  lu.lu.pacing_request = m;
  constexpr std::size_t lubnalu = 36, lubm = 46, lubn = 47, lublalu = 49;
  Bytes lub_end(lublalu + 1 - lubnalu);
  put_halfword(lub_end, 0, lu.address.value());
  lub_end.back() = lu.lu.local_address;
  Bytes& text = subject.ibm_image.text;
  const auto found = std::search(text.begin(), text.end(), lub_end.begin(), lub_end.end());
  REQUIRE(found != text.end());
  found[lubm - lubnalu] = m;
  found[lubn - lubnalu] = n;
}

bool has_line(const Log& log, std::string_view part) {
  return std::ranges::any_of(
      log, [&](const std::string& line) { return line.find(part) != std::string::npos; });
}

/// A step is not made inside an assertion, which could not let its Difference through.
void require_line(const Log& log, std::string_view part) {
  CAPTURE(log, part);
  REQUIRE(has_line(log, part));
}

void contact(Comparison& c) {
  c.control(actpu_erp);
  c.control("A0");
  c.service("01020A", hjs_link, "", 3s);
  require_line(c.service("010201", hjs_pu, "", 4s), "010280800201");
}

void command(Comparison& c, Halfword to, Halfword from, std::string_view ru) {
  c.write({fid1(to, from, ++c.identifier, fmt::format("6B8000{}", ru), 0x1D)});
  c.station_agrees();
}

void begin_session(Comparison& c) {
  contact(c);
  command(c, hjs_pu, sscp, "110101050000000001");
  command(c, hjs_lu, sscp, "0D0101");
  command(c, hjs_lu, application, "31010303B190308000008585");
  command(c, hjs_lu, application, "A0");
}

Bytes data_request(Halfword sequence, std::size_t length, std::string_view rh = "038000") {
  return fid1(hjs_lu, application, sequence, std::string(rh) + to_hex(pattern(length)));
}

void hold_a_session(Comparison& c) {
  begin_session(c);
  Halfword sequence = 0;
  for (const std::size_t length : {0, 1, 200, 256, 257, 489, 490, 1920, 4000}) {
    require_line(c.write({data_request(++sequence, length, "039000")}), "station gets");
  }
  c.write({data_request(++sequence, 9, "038100")});
  c.station_agrees();
  require_line(c.station_sends(fid2(1, 2, 1, "039020" + to_hex(pattern(256)))), "host gets");
  command(c, hjs_lu, application, "A1");
  command(c, hjs_lu, application, "3201");
  command(c, hjs_lu, sscp, "0E");
  command(c, hjs_pu, sscp, "12");
  c.service("010202", hjs_pu, "", 4s);
  c.service("01020B", hjs_link, "", 8s);
  c.control("12");
}

TEST_CASE("as IBM's: a session from ACTPU to DACTPU") {
  const auto volume = ncp_volume();
  if (!volume) return;
  Comparison::Subject subject = hjs3705_subject(*volume);
  subject.adapter_type = GENERATE(6, 7);
  Comparison c(subject);
  hold_a_session(c);
  c.control(actpu_cold);
}

TEST_CASE("as IBM's: the comparison fails for an NCP that is broken") {
  const auto volume = ncp_volume();
  if (!volume) return;
  Comparison::Subject subject = hjs3705_subject(*volume);
  // It then passes the host's pacing request on, or never says that a session has been bound.
  const std::string routine = GENERATE("APPLY_PACING_BIT", "FOLLOW_SESSION_CONTROL");
  subject.damage = [&](Bytes& text) {
    const programs::Program& ncp = programs::find("ncp");
    put_halfword(text, ncp.symbol(routine), get_halfword(text, ncp.symbol("DO_NOTHING")));
  };
  Comparison c(subject);
  CHECK_THROWS_AS(hold_a_session(c), Difference);
}

TEST_CASE("as IBM's: physical services out of order, and with mistakes") {
  const auto volume = ncp_volume();
  if (!volume) return;
  Comparison c(hjs3705_subject(*volume));
  c.control(actpu_cold);
  c.service("01020A", hjs_link);
  c.control("A0");
  c.control("A0");
  c.control("A1");
  c.service("010211", Comparison::ncp, "01F1F261F2F061F2F64BF3F5F4F0F14BF0F24BF0F3");
  c.service("010211", Comparison::ncp, "01F1F2");
  c.service("010211", Comparison::ncp, "09");
  for (const std::string_view header :
       {"010201", "010202", "01020B", "010216", "01020E", "010203"}) {
    for (const Halfword address : {0x8000, 0x8001, 0x8002, 0x8003, 0x8004, 0x8008, 0x4000}) {
      c.service(header, address);
    }
  }
  c.service("010601", hjs_link);
  c.write({fid1(Comparison::ncp, sscp, ++c.sequence, "0B800001020A")});
  c.write({fid1(Comparison::ncp, sscp, 999, "0B800001020A8001")});
  c.write({fid1(Comparison::ncp, application, 1, "0B800001020A8001")});
  c.write({fid1(Comparison::ncp, sscp, 1, "4B8000C8")});
  c.write({fid1(Comparison::ncp, sscp, 1, "8B8000010280")});
  c.write({fid1(Comparison::ncp, sscp, ++c.sequence, "0B000001020B8001")});
  c.write({fid1(0x2001, application, 1, "038000C1C2C3"), fid1(0x8001, sscp, 1, "038000C1C2C3"),
           fid1(0x8009, application, 1, "4B8000C8"), fid1(hjs_lu, sscp, 1, "6B80000D0101", 0x1D)});
  c.service("01020A", hjs_link, "", 3s);
  c.service("01020A", hjs_link);
  c.control("12");
  c.service("010201", hjs_pu, "", 4s);
  c.service("010201", hjs_pu, "", 4s);
  c.service("01020B", hjs_link);
  c.service("010211", Comparison::ncp, "050000");
  c.control("A0");
}

TEST_CASE("as IBM's: the channel protocol") {
  const auto volume = ncp_volume();
  if (!volume) return;
  Comparison::Subject subject = hjs3705_subject(*volume);
  subject.adapter_type = GENERATE(6, 7);
  Comparison c(subject);
  const auto command_alone = [&](Byte code) {
    c.step(fmt::format("command {:02X}", code), [=](Side& side) { side.host->control(code); });
  };
  c.step("a read with no write", [](Side& side) { side.host->read(); });
  contact(c);
  c.step("a read with nothing to read", [](Side& side) { side.host->read(); });
  require_line(c.step("the last read again", [](Side& side) { side.host->read(true); }),
               "010280800201");
  command_alone(0x33);
  command_alone(channel_command::read);
  command_alone(channel_command::write);

  // More responses than the host has units for.
  std::vector<Bytes> pius;
  pius.reserve(8);
  for (int i = 0; i < 7; ++i) pius.push_back(c.service_request("01020A", hjs_link));
  c.write(pius);
  pius.push_back(c.service_request("01020B", hjs_link));
  c.step("the same again, and one more", [&](Side& side) { side.host->write(pius, true); });

  for (const std::string_view bad :
       {"1C008000", "1C008000080000010009030000", "2C00800008000001000303800000"}) {
    require_line(c.write({from_hex(bad)}), "sense 08");
  }
  const Bytes request = c.service_request("01020A", hjs_link);
  require_line(c.step("a Read that is too short",
                      [&](Side& side) {
                        side.host->write({request});
                        side.machine.run_for(1s);
                        side.host->forget_attention();
                        side.host->read(false, 30);
                        side.host->read(true);
                      }),
               "sense 08");
}

TEST_CASE("as IBM's: a host that starts again, or stops reading") {
  const auto volume = ncp_volume();
  if (!volume) return;
  Comparison c(hjs3705_subject(*volume));
  begin_session(c);
  c.step("Restart Reset", [](Side& side) { side.host->control(ScriptedHost::restart_reset); });
  require_line(c.control(actpu_erp, 4s), "2B00000703");
  c.control("A0");
  c.service("01020A", hjs_link);
  c.service("010201", hjs_pu, "", 4s);
  c.write({data_request(1, 10)});

  require_line(c.step(
                   "the station sends, and nothing is read",
                   [](Side& side) { side.station->link.send(fid2(1, 2, 1, "030000C1")); }, 130s),
               "2B00000702");
  c.control(actpu_cold);
  c.control(actpu_erp, 4s);
  c.control("A0");
  c.service("010201", hjs_pu, "", 4s);
}

TEST_CASE("as IBM's: a station or a line that fails") {
  const auto volume = ncp_volume();
  if (!volume) return;
  Comparison c(hjs3705_subject(*volume));
  const auto switch_station = [&](bool on, Duration time) {
    return c.step(
        on ? "station on" : "station off", [=](Side& side) { side.station->link.set_present(on); },
        time);
  };
  begin_session(c);
  SECTION("with requests on their way") {
    const Log log = c.step(
        "station off, and three requests",
        [](Side& side) {
          side.station->link.set_present(false);
          side.host->write(
              {data_request(1, 10), data_request(2, 600), data_request(3, 9, "030000")});
        },
        70s);
    require_line(log, "010281800201");
    c.write({data_request(4, 10)});
    c.service("010201", hjs_pu, "", 10s);
    c.service("010201", hjs_pu);
    require_line(switch_station(true, 5s), "010280800201");
    c.write({data_request(5, 10)});
  }
  SECTION("and is then to be disconnected") {
    switch_station(false, 70s);
    c.service("010202", hjs_pu, "", 110s);
    c.service("010201", hjs_pu, "", 5s);
    c.service("010202", hjs_pu, "", 110s);
  }
  SECTION("by leaving") {
    c.step(
        "DM", [](Side& side) { side.station->link.disconnect(); }, 70s);
    c.service("010201", hjs_pu, "", 4s);
  }
  SECTION("by refusing contact") {
    c.service("010202", hjs_pu, "", 4s);
    for (Side* side : {&c.ibm, &c.ours}) side->station->user.accepts = false;
    require_line(c.service("010201", hjs_pu, "", 70s), "010280800203");
  }
  SECTION("by losing its modem") {
    require_line(c.step(
                     "DSR drops", [](Side& side) { side.station->connect(false); }, 70s),
                 "010281800102");
    c.service("010201", hjs_pu);
    c.service("01020A", hjs_link, "", 30s);
  }
}

TEST_CASE("as IBM's: slowdown") {
  const auto volume = ncp_volume();
  if (!volume) return;
  Comparison::Subject subject = hjs3705_subject(*volume);
  subject.pool_limit = 256;
  Comparison c(subject);
  begin_session(c);

  // The pools differ, so each is filled by its own number of requests, which are not compared.
  std::map<Side*, Halfword> taken;
  const auto request = [](Halfword number) { return data_request(number, 200, "039000"); };
  require_line(c.step("the station is busy, and the host writes until it is refused",
                      [&](Side& side) {
                        side.station->link.set_busy(true);
                        while (side.host->write({request(taken[&side] + 1)}))
                          REQUIRE(++taken[&side] < 1000);
                        side.host->settle();
                        std::erase_if(side.log, [](const std::string& line) {
                          return !line.starts_with("host gets");
                        });
                      }),
               "0102148000");
  require_line(c.step("the refused write again",
                      [&](Side& side) { side.host->write({request(taken[&side] + 1)}, true); }),
               "ends with 0D");
  require_line(c.step("the station is ready, and the write goes",
                      [&](Side& side) {
                        side.station->link.set_busy(false);
                        side.host->settle(3s);
                        side.host->write({request(taken[&side] + 1)}, true);
                        side.machine.run_for(1s);
                        Halfword number = 0;
                        for (const Bytes& piu : std::exchange(side.station->user.pius, {})) {
                          REQUIRE(piu == fid2(2, 1, ++number, "039000" + to_hex(pattern(200))));
                        }
                        REQUIRE(number == taken[&side] + 1);
                      }),
               "0102158000");
}

TEST_CASE("as IBM's: seeded dialogues") {
  const auto volume = ncp_volume();
  if (!volume) return;
  const unsigned seed = GENERATE(range(1U, FULL_ENDURANCE ? 13U : 5U));
  CAPTURE(seed);
  Comparison::Subject subject = hjs3705_subject(*volume);
  subject.adapter_type = 6 + seed % 2;
  if (seed % 4 != 0) set_pacing(subject, "SDLCPA01", seed % 4, 1 + seed / 4 % (seed % 4));
  Comparison c(subject);
  begin_session(c);
  RandomDialogue dialogue(c, seed, {});
  for (int step = 0; step < 300; ++step) dialogue.step();
}

}  // namespace
}  // namespace emu3745::test
