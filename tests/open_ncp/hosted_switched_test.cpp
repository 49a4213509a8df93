// Calls in and out, under the built-in host. The RUs are those that VTAM's ISTINCD5, ISTINCD9,
// ISTINCVP and ISTINCW2 build.
#include "app/demo/echo_lan.hpp"
#include "app/demo/generated_controller.hpp"
#include "sna/station/echo_caller.hpp"
#include "tests/open_ncp/hosted_network.hpp"

namespace emu3745::test::hosted {
namespace {

// L1 is X'1001', P1 X'1002', L2 X'1003', P2 X'1004', and the pool X'1005' to X'1007'.
std::string two_switched_lines(const std::string& call) {
  return local_deck("\n LUPOOL NUMBER=3\nDIALS GROUP LNCTL=SDLC,DIAL=YES,PAUSE=0.1,CALL=" + call +
                    "\nL1 LINE\nP1 PU MAXLU=2\nL2 LINE\nP2 PU MAXLU=2\n");
}

constexpr const char* callers = R"(
NODE   VBUILD TYPE=SWNET
SHOP   PU   ADDR=C1,IDBLK=017,IDNUM=00001,MAXOUT=3,PASSLIM=2
       PATH DIALNO=5550100,GRPNM=DIALS,REDIAL=1
TILL1  LU   LOCADDR=2,PACING=(2,1)
TILL2  LU   LOCADDR=5,BATCH=YES
HOME   PU   ADDR=C1,IDBLK=017,IDNUM=00001,PUTYPE=1,MAXDATA=261
TYPIST LU   LOCADDR=0,PACING=(1,1)
DEPOT  PU   ADDR=C1,IDBLK=017,IDNUM=00002
DOCK1  LU
DOCK2  LU
LARGE  PU   ADDR=C1,IDBLK=017,IDNUM=00003
X1     LU
X2     LU
X3     LU
STAYS  PU   IDBLK=017,IDNUM=00004
Y      LU
LEAVES PU   IDBLK=017,IDNUM=00005,DISCNT=YES
Z      LU
)";

struct Dialled {
  explicit Dialled(const std::string& call = "IN", std::optional<int> autocall = {})
      : local(two_switched_lines(call),
              {.lines = {{"L1", {.number = 0, .autocall = autocall}}, {"L2", {1}}}}) {
    host.add_switched_node(callers);
    host.start(check);
    host.await(call == "OUT" ? "L2: active" : "L2: waiting for calls");
    host.pius.clear();
  }

  Site local;
  sna::sdlc::Exchange exchange{local.machine.scheduler()};
  sna::sdlc::SwitchedLine first{exchange, local.machine.line_port(0)};
  sna::sdlc::SwitchedLine second{exchange, local.machine.line_port(1)};
  Host host{local};
  sna::EchoCheck check{{message_of(600)}, host.events};
};

TEST_CASE("hosted: a station dials in, and the host hangs up, with VTAM's requests") {
  Dialled rig;
  Host& host = rig.host;
  sna::EchoCaller shop(rig.exchange, {.node_id = 0x01700001});
  shop.telephone.call();
  host.await("L1: SHOP has called");
  host.await("TILL1: the data came back right");
  host.await("TILL2: the data came back right");
  CHECK(host.commands() == Texts{"010211100203C1020003020000000109", "0102011002",
                                 "110101050000000001", "0102191002028010051006",
                                 "01021110050402020102", "01021110060405000001", "0D0101",
                                 "0D0101"});

  host.pius.clear();
  host.network->hang_up("SHOP");
  host.run_until([&] { return !shop.telephone.talking(); });
  CHECK(host.commands() == Texts{"0E", "0E", "1201", "01021A10020080", "0102021002", "01020F1001"});
  CHECK(std::ranges::none_of(host.pius, &sna::Piu::is_negative));
  CHECK(host.failures == Texts{});
}

TEST_CASE("hosted: a caller that hangs up loses its sessions, and frees its line and addresses") {
  Dialled rig;
  Host& host = rig.host;
  sna::EchoCaller shop(rig.exchange, {.node_id = 0x01700001});
  sna::EchoCaller home(rig.exchange, {.node_id = 0x01700001, .longest_piu = 261, .type = 1});
  for (int round = 0; round < 3; ++round) {
    (round == 1 ? home : shop).telephone.call();
    (round == 1 ? shop : home).telephone.call();
    for (const std::string lu : {"TILL1", "TILL2", "TYPIST"}) host.await(lu + ": the data came");
    shop.telephone.hang_up();
    home.telephone.hang_up();
    for (const std::string lu : {"TILL1", "TILL2", "TYPIST"}) host.await(lu + ": session lost");
    host.run_for(3s);
  }
  host.shut_down();
  host.await("LOCAL: inactive");
}

TEST_CASE("hosted: a call ends with REQDISCONT, and with DISCNT=YES after the last logoff") {
  const bool discnt = GENERATE(false, true);
  Dialled rig;
  Host& host = rig.host;
  sna::EchoCaller caller(rig.exchange, {.node_id = discnt ? 0x01700005U : 0x01700004U});
  caller.telephone.call();
  host.await("came back right");

  host.network->station(discnt ? 5 : 4).lu(2).log_off();
  host.run_for(5s);
  CHECK(caller.telephone.talking() == !discnt);
  if (!discnt) caller.link.send(from_hex("2C0000000001 0B0000 01021B00"));
  host.await("has ended", 5s);
  host.run_until([&] { return !caller.telephone.talking(); });
  CHECK(host.failures == Texts{});
}

TEST_CASE("hosted: a station that the host does not know, or cannot hold, is turned away") {
  const auto [node_id, cause] = GENERATE(table<Fullword, std::string>({
      {0x05D12345, "no switched major node has a PU with PUTYPE=2,IDBLK=05D,IDNUM=12345"},
      {0x01700001, "SHOP is on another line"},
      {0x01700002, "DEPOT has 2 LUs, but the pool has 1 left"},
      {0x01700003, "LARGE has 3 LUs, but P2 has MAXLU=2"},
  }));
  Dialled rig;
  Host& host = rig.host;
  sna::EchoCaller shop(rig.exchange, {.node_id = 0x01700001});
  shop.telephone.call();
  host.run_until([&] { return rig.check.completed() == 2; });
  host.pius.clear();

  sna::EchoCaller stranger(rig.exchange, {.node_id = node_id});
  stranger.telephone.call();
  host.await("turned away");
  host.run_until([&] { return !stranger.telephone.talking(); });
  CHECK(host.failures == Texts{"L2: a station is turned away: " + cause});
  CHECK(host.commands() == Texts{"0102021004", "01020F1003"});
  CHECK(stranger.link.counters().received == 0);

  sna::EchoCaller home(rig.exchange, {.node_id = 0x01700001, .longest_piu = 261, .type = 1});
  home.telephone.call();
  host.await("L2: HOME has called");
  host.await("TYPIST: the data came back right");
  CHECK(shop.telephone.talking());
}

TEST_CASE("hosted: the host dials out by V.25bis and by an autocall unit") {
  const bool autocall = GENERATE(false, true);
  const std::string call = GENERATE("OUT", "INOUT");
  CAPTURE(autocall, call);
  Dialled rig(call, autocall ? std::optional(2) : std::nullopt);
  Host& host = rig.host;
  std::optional<sna::EchoCaller> shop;
  SECTION("the station answers") {
    shop.emplace(rig.exchange, sna::PuOptions{.node_id = 0x01700001}, "5550100");
    host.network->call("SHOP");
    host.await("L1: SHOP has answered");
    CHECK(host.commands().at(0) == "01020E1001C1000107F5F5F5F0F1F0F0");
    CHECK(host.failures == Texts{});
  }
  SECTION("nobody has the number at first") {
    host.network->call("SHOP");
    host.await("P1: INOP", 5min);
    shop.emplace(rig.exchange, sna::PuOptions{.node_id = 0x01700001}, "5550100");
    host.await("SHOP has answered", 5min);
  }
  host.await("TILL2: the data came back right");
  host.network->hang_up("SHOP");
  host.run_for(20s);
  CHECK_FALSE(shop->telephone.talking());
}

TEST_CASE("hosted: a LAN station that calls in is offered on a free switched line") {
  const int number = GENERATE(1088, 1056);
  const MacAddress ours = app::demo::address_on(number, {0x40, 0x00, 0x37, 0x45, 0x00, 0x01});
  const generation::LineCable cable{.number = number, .mac = ours};
  Site local(two_switched_lines("IN"), {.lines = {{"L1", cable}, {"L2", cable}}});
  machine::Machine& machine = local.machine;
  const auto address = [&](Byte last) {
    return sna::LinkAddresses{app::demo::address_on(number, {0x40, 0, 0x31, 0x74, 0, last}), ours};
  };
  app::demo::EchoLan lan(machine, machine.lan_port(app::demo::medium_of(number), number));
  Host host(local);
  host.add_switched_node(callers);
  sna::EchoCheck check({message_of(600)}, host.events);
  host.start(check);

  lan.add(address(1), {.node_id = 0x01700001}).keep_calling();
  host.await("TILL2: the data came back right");
  app::demo::EchoLan::Station& stranger = lan.add(address(2), {.node_id = 0x01700099});
  stranger.keep_calling();
  host.await("IDBLK=017,IDNUM=00099");
  stranger.stop_calling();
  lan.add(address(3), {.node_id = 0x01700001, .longest_piu = 261, .type = 1}).keep_calling();
  host.await("TYPIST: the data came back right");
  for (const std::string& failure : host.failures) CHECK_THAT(failure, contains("turned away"));
}

}  // namespace
}  // namespace emu3745::test::hosted
