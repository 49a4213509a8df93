// Debian's s3270 on the built-in 3274, through IBM's NCP and through relay.
#include <sys/socket.h>

#include <list>

#include "app/attachments/line_filters.hpp"
#include "sna/piu/codes.hpp"
#include "tests/terminals/screens/rig.hpp"

namespace emu3745::test {
namespace {

struct Tn3270Port {
  const std::uint16_t port = free_port();
};

struct ClusterRig : Tn3270Port, LiveRig {
  explicit ClusterRig(Program program, const std::string& keys = "", const std::string& line = "")
      : LiveRig(program,
                controller_for(program, fmt::format("attach: {{type: 3274, listen: {}{}}}{}", port,
                                                    keys, line))) {}

  void activate_all() {
    activate();
    for (int lu = 2; lu <= 5; ++lu) await_report(fmt::format("LU {}: in session", lu));
  }
};

/// All that a TN3270 client has to say.
Bytes plain_negotiation(const std::string& lu) {
  return from_hex("FFFC28 FFFB18 FFFA1800" + to_hex(as_bytes("IBM-3278-2@" + lu)) +
                  "FFF0 FFFB19 FFFD19 FFFB00 FFFD00");
}

auto both_programs() { return Catch::Generators::values({Program::ncp, Program::relay}); }
/// What makes s3270 speak TN3270E, and TN3270.
auto both_protocols() { return Catch::Generators::values<std::string>({"", "N:"}); }

TEST_CASE("A full screen goes out and a typed field comes back") {
  const Program program = GENERATE(both_programs());
  if (!available(program)) return;
  ClusterRig rig(program);
  S3270 early(rig);
  early.connect(rig.port);
  early.await("not activated by the host");
  rig.activate_all();
  S3270 late(rig, "3279-4", {"-tn", "IBM-3279-4-E"});  // Newer versions would say 3278
  late.connect(rig.port, "N:");

  for (S3270* client : {&early, &late}) {
    const std::string screen = client->await("PF3=Log off");
    for (int row = 7; row < 23; ++row) {
      std::string pattern;
      for (int column = 1; column < 80; ++column) pattern += char('A' + (row + column) % 26);
      CHECK_THAT(screen, contains(pattern));
    }
    client->echo(client == &early ? "Hello, 3745" : "Hello again");
  }
  rig.await_report("LU 2: typed \"Hello, 3745\"");
  rig.await_report("LU 3: typed \"Hello again\"");
  CHECK(rig.log.has("on LU C1L02 connected, IBM-3278-2-E over TN3270E"));
  CHECK(rig.log.has("on LU C1L03 connected, IBM-3279-4-E over TN3270\n"));
  CHECK(std::ranges::none_of(
      rig.inbound, [](const sna::Piu& piu) { return piu.request_code() == sna::request::notify; }));

  rig.network->shut_down();
  early.await("not activated by the host");
  rig.await([&] { return rig.network->stopped(); }, "the shutdown");
  CHECK(rig.failures.empty());
}

TEST_CASE("A logon after a logoff works, and so does BIND, CLEAR, UNBIND, BIND") {
  const Program program = GENERATE(both_programs());
  if (!available(program)) return;
  ClusterRig rig(program);
  rig.activate_all();
  S3270 client(rig);
  client.connect(rig.port, GENERATE(both_protocols()));
  client.echo("first");
  client.act("PF(3)");
  client.await("Logged off.");
  client.enter("logon");
  client.echo("second");
  rig.await_report("LU 2: in session");
  client.act("PF(2)");
  rig.await_report("LU 2: in session");
  client.echo("third");
  CHECK(rig.failures.empty());
}

TEST_CASE("Attn reaches the application, and SysReq the SSCP") {
  const Program program = GENERATE(both_programs());
  if (!available(program)) return;
  ClusterRig rig(program);
  rig.activate_all();
  S3270 client(rig);
  client.connect(rig.port, GENERATE(both_protocols()));
  client.await("Type here:");
  client.act("Attn()");
  client.await("You pressed Attn");

  client.act("SysReq()");
  CHECK_THAT(client.await("emu3745 3274, LU C1L02"), !contains("Type here:"));
  client.act("SysReq()");
  client.echo("back");
  client.act("SysReq()");
  client.await("emu3745 3274, LU C1L02");
  client.enter("logoff");
  rig.await_report("LU 2: session ended");
  client.echo("anew");
  CHECK(rig.failures.empty());
}

TEST_CASE("Clients that drop and reconnect strand no LU") {
  const Program program = GENERATE(both_programs());
  if (!available(program)) return;
  ClusterRig rig(program);
  rig.activate_all();
  for (int round = 0; round < 6; ++round) {
    S3270 client(rig);
    client.connect(rig.port, round % 2 == 0 ? "" : "N:");
    CHECK_THAT(client.await("Type here:"), !contains("You typed"));
    client.echo("secret");
    client.kill();
    rig.await_notice("disconnected");
    TcpClient(rig.port).abort();
    rig.await_notice("disconnected");
  }
  std::list<S3270> clients;
  for (int lu = 0; lu < 4; ++lu) {
    clients.emplace_back(rig).connect(rig.port);
    clients.back().echo("mine");
  }
  const TcpClient fifth(rig.port);
  fifth.send(plain_negotiation(""));
  rig.await_notice("refused: every LU is in use");
  CHECK(rig.failures.empty());
}

/// Writes one record with a BIND of small RUs and pacing, and keeps what comes back.
struct Probe : sna::Application {
  Bytes bind_image() const override {
    return from_hex("3101 0303 B190 3080 0101 8585 0101 02 0000000000 18500000 7E00 00 01C1 00");
  }
  void on_session(sna::HostLu& /*lu*/) override {}
  void on_data(sna::HostLu& /*lu*/, const Bytes& data) override { input = data; }
  void on_response(sna::HostLu& /*lu*/, const sna::Piu& response) override {
    sense = response.sense();
  }

  Bytes input;
  std::optional<sna::Sense> sense;
};

TEST_CASE("Data with FF, 7E and 47 0F 7E is not damaged") {
  const Program program = GENERATE(both_programs());
  if (!available(program)) return;
  ClusterRig rig(program);
  Probe probe;
  rig.activate(&probe);
  rig.await_report("LU 2: in session");
  S3270 client(rig);
  client.connect(rig.port, GENERATE(both_protocols()));
  sna::HostLu& lu = rig.network->station(0).lu(2);

  // One modified field. 0F is no character, so 47 0F comes as the address 463.
  Bytes text;
  for (int i = 0; i < 200; ++i) append(text, from_hex("FF 7E 7E FF FF 47"));
  Bytes record = from_hex("F5C2 1D41");
  append(record, text);
  append(record, from_hex("11 470F 7E"));
  lu.send(record, sna::rh::change_direction);
  rig.await([&] { return probe.sense.has_value(); }, "the response");
  CHECK(probe.sense == 0);
  client.await("==");
  client.act("Toggle(aidWait,clear)");
  client.act("Enter()");
  rig.await([&] { return !probe.input.empty(); }, "the input");
  text[462] = 0x7E;
  Bytes expected = from_hex("7D 4040 1140C1");
  append(expected, text);
  CHECK(probe.input == expected);

  // No emulator can type that, so a bare client sends it, with every other code.
  rig.await_report("LU 3: in session");
  const TcpClient bare(rig.port);
  bare.send(plain_negotiation("C1L03"));
  Bytes codes = from_hex("7D 470F7E 7E 470F7E");
  for (int code = 0; code <= 0xFF; ++code) codes.push_back(code);
  probe.input.clear();
  bare.send(codes);
  bare.send(from_hex("FF FFEF"));
  rig.await([&] { return !probe.input.empty(); }, "the bare client's record");
  CHECK(probe.input == codes);
}

TEST_CASE("s3270's refusal of a record becomes a negative response") {
  const Program program = GENERATE(both_programs());
  if (!available(program)) return;
  ClusterRig rig(program);
  Probe probe;
  rig.activate(&probe);
  rig.await_report("LU 2: in session");
  S3270 client(rig);
  client.connect(rig.port);
  sna::HostLu& lu = rig.network->station(0).lu(2);
  lu.send(from_hex("F5C2 113FFF C1"), sna::rh::change_direction);
  rig.await([&] { return probe.sense.has_value(); }, "the response");
  CHECK(probe.sense == sna::sense::parameter_error);

  lu.send(from_hex("F3 0005 01FF02"), sna::rh::change_direction);
  rig.await([&] { return !probe.input.empty(); }, "the query reply");
  CHECK(probe.input[0] == 0x88);
  CHECK(probe.sense == 0);
}

TEST_CASE("A link lives through a long idle time") {
  const Program program = GENERATE(both_programs());
  if (!available(program)) return;
  ClusterRig rig(program, "", ", speed: 2400");
  rig.activate_all();
  S3270 client(rig);
  client.connect(rig.port);
  client.echo("before");
  rig.controller.machine().run_for(20min);
  client.echo("after");
  CHECK(rig.failures.empty());
}

TEST_CASE("LUs of several stations are chosen by name, by station or as the first free") {
  ClusterRig rig(Program::relay,
                 ", stations: [{address: C1, lus: [ONE]}, {address: C2, name: BIG, lus: 32}]",
                 ", paced: false");
  rig.activate(nullptr, {{1, 32}});
  rig.await_report("PU C2 LU 33: in session");
  std::list<S3270> clients;
  for (const auto& [prefix, lu] : {std::pair{"bigl33@", "PU C2 LU 33"},
                                   {"N:BIG@", "PU C2 LU 2"},
                                   {"", "PU C1 LU 2"},
                                   {"ONE,BIGL07@", "PU C2 LU 7"}}) {
    clients.emplace_back(rig).act(fmt::format("Connect(\"{}127.0.0.1:{}\")", prefix, rig.port));
    clients.back().await(lu);
    clients.back().echo("here");
  }
  CHECK(rig.failures.empty());
}

TEST_CASE("A client that does not read is dropped, and the others go on") {
  ClusterRig rig(Program::relay, ", lus: 5");
  rig.activate_all();
  S3270 client(rig);
  client.connect(rig.port);
  // It presses SysReq without end, and never reads the screens.
  const TcpClient slow(rig.port);
  slow.send(plain_negotiation("C1L06"));
  rig.await_notice("C1L06 connected");
  Bytes keys;
  for (int i = 0; i < 500; ++i) append(keys, from_hex("FFF4"));
  const auto dropped = [&] {
    ::send(slow.descriptor(), keys.data(), keys.size(), MSG_DONTWAIT | MSG_NOSIGNAL);
    return rig.log.has("the peer has stopped reading");
  };
  rig.await(dropped, "the slow client to be dropped", false);
  client.echo("still here");

  const TcpClient silent(rig.port);
  rig.await([&] { return silent.readable(); }, "the negotiation");
  rig.controller.machine().run_for(30s);
  rig.await_notice("it did not finish negotiating");
}

TEST_CASE("A session lives through faults, and comes back after a failure of the modem") {
  const Program program = GENERATE(both_programs());
  if (!available(program)) return;
  ClusterRig rig(program, ", notify: true", ", drop_notify: true");
  S3270 client(rig);
  client.connect(rig.port);
  rig.activate();
  client.echo("clean");
  const auto change = [&](const std::vector<std::string>& settings) {
    return app::change_line_faults(rig.controller.site(), program == Program::ncp ? 0x20 : 0,
                                   settings);
  };
  S3270 second(rig);
  second.connect(rig.port);
  second.await("LU C1L03");
  second.enter("logon");
  second.echo("notified");
  CHECK(std::ranges::none_of(
      rig.inbound, [](const sna::Piu& piu) { return piu.request_code() == sna::request::notify; }));

  change({"loss=10", "bad_check=10", "delay=20ms"});
  rig.controller.machine().run_for(20s);
  change({"off", "lose_next=1", "spoil_next=1"});
  rig.controller.machine().run_for(10s);
  client.echo("noisy");

  change({"loss=100", "drop=dsr,cts,dcd", "for=100s"});
  rig.controller.machine().run_for(100s);
  rig.await_report("LU 2: in session");
  rig.await_report("LU 2: in session");
  client.echo("again");
}

}  // namespace
}  // namespace emu3745::test
