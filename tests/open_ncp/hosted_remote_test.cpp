// A remote NCP under the built-in host: its trunk, the loss of it, and loads and dumps over it.
#include <fmt/format.h>

#include <set>

#include "app/demo/generated_controller.hpp"
#include "moss/moss.hpp"
#include "sna/lan/segment.hpp"
#include "sna/station/echo_caller.hpp"
#include "tests/open_ncp/hosted_network.hpp"

namespace emu3745::test::hosted {
namespace {

constexpr int sdlc_trunk = 32;
constexpr int hptss_trunk = 1026;
constexpr int ethernet_trunk = 1058;
constexpr int ring_trunk = 1088;
/// More than two Ethernet frames hold.
constexpr std::size_t long_ru = 3500;

/// Joins two segments, for as long as it is not cut.
struct Repeater : lan::Uplink {
  Repeater(lan::Segment& other, const bool& is_cut) : far(other), cut(is_cut) {}
  bool carries_token_ring() const override { return true; }
  bool send(LanMedium medium, ByteView frame) override {
    if (!cut) far.arrive(medium, frame);
    return true;
  }
  lan::Segment& far;
  const bool& cut;
};

/// A trunk of any kind.
class Wire {
 public:
  Wire(int number, machine::Machine& one, machine::Machine& other) {
    if (number < app::demo::first_ethernet_line) {
      cable_.emplace(one.line_port(number), other.line_port(number));
      return;
    }
    const std::array segments{std::make_shared<lan::Segment>(one.tracer()),
                              std::make_shared<lan::Segment>(other.tracer())};
    for (const int end : {0, 1}) {
      segments[end]->set_uplink(std::make_unique<Repeater>(*segments[1 - end], cut_));
      segments[end]->set_carrier(true);
      drops_.emplace_back(segments[end],
                          (end == 0 ? one : other).lan_port(app::demo::medium_of(number), number));
    }
  }
  void set_cut(bool cut) {
    cut_ = cut;
    if (cable_) cable_->set_cut(cut);
  }

 private:
  bool cut_ = false;
  std::optional<app::demo::TrunkCable> cable_;
  std::deque<lan::Cable> drops_;
};

/// An LU that echoes, and keeps the number at the front of each request.
struct Witness : sna::LogicalUnit {
  using LogicalUnit::LogicalUnit;
  void on_sscp_request(const sna::Piu& request) override { respond(request); }
  void on_request(const sna::Piu& request) override {
    seen.push_back(get_fullword(request.ru, 0));
    respond(request);
    normal_flow().send(sna::rh::exception_response, request.ru);
  }
  std::vector<Fullword> seen;
};

struct WitnessLine {
  explicit WitnessLine(LinePort& port) : line(port) {
    pu.connect(link);
    line.add(link);
  }
  sna::PhysicalUnit pu{{.longest_piu = 4000}};
  std::array<Witness, 2> lus{Witness(pu, 2), Witness(pu, 3)};
  sna::sdlc::Secondary link{{}, pu};
  sna::sdlc::Multipoint line;
};

/// Keeps several numbered requests under way in each session, and what it is told of each.
class Traffic : public sna::Application {
 public:
  struct Account {
    Fullword sent = 0;
    Fullword sent_before_session = 0;
    Fullword echoed = 0;  ///< The last
    std::size_t echoes = 0;
    int losses = 0;
    std::set<Fullword> unanswered;
    std::set<Fullword> acknowledged;
    std::set<Fullword> in_doubt;  ///< Refused, or unanswered when the session was lost
  };

  Bytes bind_image() const override {
    return from_hex("3101 0303 B0B0 0000 0000 F8F8 0000 00 0000000000 00000000 0000 00 01C1 00");
  }
  void on_session(sna::HostLu& lu) override {
    Account& account = accounts[lu.name()];
    account.echoed = account.sent_before_session = account.sent;
    for (int i = 0; i < 3; ++i) send(lu);
  }
  void on_data(sna::HostLu& lu, const Bytes& data) override {
    Account& account = accounts[lu.name()];
    if (data != request(++account.echoed)) ++wrong_echoes;
    ++account.echoes;
    send(lu);
  }
  void on_response(sna::HostLu& lu, const sna::Piu& response) override {
    Account& account = accounts[lu.name()];
    const Fullword number = account.sent_before_session + response.th.sequence;
    if (account.unanswered.erase(number) == 0) ++wrong_answers;
    (response.is_negative() ? account.in_doubt : account.acknowledged).insert(number);
  }
  void on_loss(sna::HostLu& lu, std::size_t unanswered) override {
    Account& account = accounts[lu.name()];
    ++account.losses;
    if (unanswered != account.unanswered.size()) ++wrong_answers;
    account.in_doubt.merge(account.unanswered);
  }

  std::map<std::string, Account> accounts;
  bool sending = true;
  int wrong_echoes = 0;
  int wrong_answers = 0;

 private:
  static Bytes request(Fullword number) {
    Bytes data = message_of(number % 3 == 0 ? long_ru : 4 + number % 300);
    put_fullword(data, 0, number);
    return data;
  }
  void send(sna::HostLu& lu) {
    if (!sending) return;
    Account& account = accounts[lu.name()];
    account.unanswered.insert(++account.sent);
    lu.send(request(account.sent));
  }
};

struct Pair {
  static constexpr MacAddress local_mac = {0x40, 0x00, 0x37, 0x45, 0x00, 0x02};
  static constexpr MacAddress remote_mac = {0x40, 0x00, 0x37, 0x45, 0x00, 0x03};

  static std::string line_of(const std::string& name) {
    return fmt::format(
        "\nG GROUP LNCTL=SDLC,PAUSE=0.1\n{0}L LINE\n{0}P PU MAXDATA=4000\n"
        "{0}1 LU\n{0}2 LU\n",
        name);
  }
  static generation::HostTrunk end_of(int number, bool secondary, const MacAddress& own,
                                      const MacAddress& other) {
    generation::HostTrunk end{.line = {.number = number, .secondary = secondary}};
    if (!end.line.on_lan()) return end;
    end.line.mac = app::demo::address_on(number, own);
    end.station.mac = app::demo::address_on(number, other);
    return end;
  }
  static generation::Cabling local_cabling(int number, bool secondary) {
    const generation::HostTrunk end = end_of(number, secondary, local_mac, remote_mac);
    generation::Cabling cabling{.lines = {{"NEARL", {0}}, {"TRUNK", end.line}}};
    if (end.line.on_lan()) cabling.stations["TOREMOTE"] = end.station;
    return cabling;
  }

  explicit Pair(int number, bool local_is_secondary = false, const Site::Change& change = {})
      : local(local_deck(line_of("NEAR") + "TRUNK LINE\nTOREMOTE INNODE SUBAREA=3\n"),
              local_cabling(number, local_is_secondary), slow_station),
        remote(" BUILD NEWNAME=REMOTE,SUBAREA=3,MAXSUBA=31,TYPGEN=NCP-R" + line_of("FAR") +
                   " GENEND\n",
               {.lines = {{"FARL", {0}}},
                .host_trunk = end_of(number, !local_is_secondary, remote_mac, local_mac)},
               [&](machine::Description& description) {
                 slow_station(description);
                 if (change) change(description);
               }),
        wire(number, local.machine, remote.machine) {
    host.add_remote(remote);
    host.start(traffic);
  }

  /// The stations' lines set the pace, so that waiting for a time-out costs little.
  static void slow_station(machine::Description& description) {
    std::ranges::find(description.lines, 0, &machine::LineDescription::number)->speed = {256'000};
  }

  /// Until each session has had so many more of its requests back.
  void exchange(std::size_t count) {
    std::map<std::string, std::size_t> goals;
    for (const char* lu : {"NEAR1", "NEAR2", "FAR1", "FAR2"}) {
      goals[lu] = traffic.accounts[lu].echoes + count;
    }
    host.run_until([&] {
      return std::ranges::all_of(
          goals, [&](auto& goal) { return traffic.accounts[goal.first].echoes >= goal.second; });
    });
  }

  /// No request has arrived twice or out of order, and the host knows of each that did not.
  void audit() {
    traffic.sending = false;
    host.run_for(5s);
    INFO(host.story());
    CHECK(traffic.wrong_echoes == 0);
    CHECK(traffic.wrong_answers == 0);
    for (const auto& [name, account] : traffic.accounts) {
      CAPTURE(name);
      const auto& seen = (name[0] == 'F' ? far : near).lus.at(name.back() - '1').seen;
      CHECK(std::ranges::adjacent_find(seen, std::greater_equal()) == seen.end());
      CHECK(std::ranges::includes(seen, account.acknowledged));
      CHECK(account.acknowledged.size() + account.in_doubt.size() == account.sent);
      CHECK(account.echoed == account.sent);
    }
  }

  Site local;
  Site remote;
  Wire wire;
  WitnessLine near{local.machine.line_port(0)};
  WitnessLine far{remote.machine.line_port(0)};
  Traffic traffic;
  Host host{local};
};

TEST_CASE("hosted: a trunk is cut and restored under load, and every request is accounted for") {
  const int number = GENERATE(+sdlc_trunk, +hptss_trunk, +ring_trunk, +ethernet_trunk);
  const bool local_is_secondary = GENERATE(false, true);
  CAPTURE(number, local_is_secondary);
  Pair pair(number, local_is_secondary);
  Host& host = pair.host;
  pair.exchange(10);
  CHECK(host.failures == Texts{});

  // The link's own recovery hides a short break.
  pair.wire.set_cut(true);
  host.run_for(300ms);
  pair.wire.set_cut(false);
  pair.exchange(10);
  CHECK(host.failures == Texts{});

  for (int cut = 1; cut <= 2; ++cut) {
    pair.wire.set_cut(true);
    host.await("REMOTE: lost", 2min);
    host.await("FAR1: session lost");
    host.await("FAR2: session lost");
    // The second time, the remote too has long given the trunk up.
    host.run_for(cut == 1 ? 0s : 20s);
    pair.wire.set_cut(false);
    pair.exchange(10);
    CHECK(pair.traffic.accounts["FAR1"].losses == cut);
    CHECK(pair.traffic.accounts["FAR2"].losses == cut);
  }
  pair.audit();
  CHECK_FALSE(pair.traffic.accounts["FAR1"].in_doubt.empty());
  CHECK(pair.traffic.accounts["NEAR1"].losses + pair.traffic.accounts["NEAR2"].losses == 0);

  host.failures.clear();
  host.shut_down();
  host.await("REMOTE: inactive");
  CHECK(host.failures == Texts{});
}

TEST_CASE("hosted: a running remote is loaded and dumped through the local NCP, in seconds") {
  const int number = GENERATE(+sdlc_trunk, +hptss_trunk, +ring_trunk, +ethernet_trunk);
  CAPTURE(number);
  Pair pair(number);
  Host& host = pair.host;
  pair.exchange(3);

  // The mark is in the name of the NCP, which the response to ACTPU has.
  generation::Network renamed = pair.remote.network;
  renamed.name = "NEWLOAD";
  const sna::RemoteProgram program = *app::remote_plan_of(renamed, pair.remote.cabling).program;
  host.pius.clear();
  host.network->trunk_to("REMOTE").load(program);
  host.await("FAR1: session lost");
  host.await("REMOTE: loaded", 3s);
  pair.exchange(3);
  CHECK(std::ranges::any_of(
      host.pius, [](const sna::Piu& piu) { return to_hex(piu.ru).ends_with("D5C5E6D3D6C1C440"); }));

  Bytes dump;
  host.network->trunk_to("REMOTE").dump([&](Bytes storage) { dump = std::move(storage); });
  host.run_until([&] { return !dump.empty(); }, 10s);
  REQUIRE(dump.size() == pair.remote.machine.description().storage_size);
  const Bytes table = generation::generation_table(renamed, pair.remote.cabling);
  const ByteView dumped = ByteView(dump).first(program.text.size()).last(table.size());
  CHECK(to_bytes(dumped) == table);
  pair.exchange(3);
  pair.audit();
}

TEST_CASE("hosted: a remote that its operator starts again is activated again") {
  const int number = GENERATE(+sdlc_trunk, +ring_trunk);
  const bool local_is_secondary = GENERATE(false, true);
  CAPTURE(number, local_is_secondary);
  Pair pair(number, local_is_secondary);
  pair.exchange(3);
  pair.remote.machine.moss().ipl();
  pair.host.await("FAR1: session lost");
  pair.exchange(3);
  pair.audit();
}

TEST_CASE("hosted: a station dials in to a remote, before and after the loss of its trunk") {
  Site local(local_deck("\nG GROUP LNCTL=SDLC\nT LINE\nTO3 INNODE SUBAREA=3\n"),
             {.lines = {{"T", {1}}}});
  Site remote(R"(
  BUILD  NEWNAME=REMOTE,SUBAREA=3,MAXSUBA=31,TYPGEN=NCP-R
  LUPOOL NUMBER=1
G GROUP  DIAL=YES
L LINE
P PU     MAXLU=1
  GENEND
)",
              {.lines = {{"L", {0}}}, .host_trunk = {{.line = {1}}}});
  Wire wire(1, local.machine, remote.machine);
  sna::sdlc::Exchange exchange(remote.machine.scheduler());
  const sna::sdlc::SwitchedLine modem(exchange, remote.machine.line_port(0));
  sna::EchoCaller caller(exchange);
  Host host(local);
  host.add_remote(remote);
  host.add_switched_node("N VBUILD TYPE=SWNET\nPC PU IDBLK=017,IDNUM=00017\nTUBE LU\n");
  sna::EchoCheck check({message_of(600)}, host.events);
  host.start(check);

  for (int round = 0; round < 2; ++round) {
    host.await("L: waiting for calls");
    caller.telephone.call();
    host.await("TUBE: the data came back right");
    wire.set_cut(true);
    host.await("TUBE: session lost");
    wire.set_cut(false);
    host.run_until([&] { return !caller.telephone.talking(); });
  }
}

TEST_CASE("hosted: a load of filler, as TK4- sends it, leaves the remote alive") {
  Pair pair(sdlc_trunk);
  Bytes filler(1024);
  for (std::size_t i = 0; i < filler.size(); ++i) filler[i] = low_byte(i);
  pair.host.network->trunk_to("REMOTE").load({filler, 0x12345678});
  pair.exchange(3);

  Texts trunk;
  for (const std::string& command : pair.host.commands()) {
    if (command.size() >= 10 && command.substr(6, 4) == "1800" && !command.starts_with("010211")) {
      trunk.push_back(command.substr(0, 18));
    }
  }
  CHECK(trunk == Texts{"0102011800", "0102031800", "010204180000010203", "010204180000010203",
                       "010205180012345678", "0102011800"});
  CHECK(pair.host.failures == Texts{});
}

TEST_CASE("hosted: a remote with no program asks for one, and is given it") {
  Pair pair(sdlc_trunk, false, [](machine::Description& description) {
    description.moss.program.reset();
    description.moss.ipl_from_disk = false;
    description.moss.ipl_ports = {{sdlc_trunk, 0xC1}};
  });
  pair.host.await("REMOTE: it asks to be loaded");
  pair.host.await("REMOTE: loaded", 3s);
  pair.exchange(3);
  CHECK(pair.host.failures == Texts{});
}

}  // namespace
}  // namespace emu3745::test::hosted
