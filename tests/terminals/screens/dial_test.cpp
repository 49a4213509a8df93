// Clients as callers. The test is the controller's program.
#include "tests/terminals/screens/rig.hpp"

namespace emu3745::test {
namespace {

class DialRig {
 public:
  explicit DialRig(const std::string& stations)
      : controller(app::parse_config(
            "model: 3745\nlines: [{line: 0, count: 2, attach: {type: exchange, name: town}}]\n"
            "stations: " +
                fmt::format(fmt::runtime(stations), port),
            "test.yaml")) {
    controller.open_attachments();
    for (const int number : {0, 1}) {
      line(number).on_input([this, number](LineInput&& input) {
        if (const auto* now = std::get_if<DceLeads>(&input)) leads.at(number) = *now;
        if (const auto* frame = std::get_if<Frame>(&input)) answers_ += to_hex(frame->bytes);
      });
      line(number).send(DteLeads{.dtr = true});
    }
  }

  LinePort& line(int number) { return controller.machine().line_port(number); }
  void await(const std::function<bool()>& done, const std::string& what, bool /*hurry*/ = true) {
    wait_until(
        [&] {
          controller.site().reactor.run_ready();
          controller.machine().scheduler().run_for(1ms);
          return done();
        },
        what);
  }
  void await_call(int number, bool on = true) {
    await([&] { return leads.at(number).dsr == on; }, "a change of DSR");
  }
  std::string exchange(int number, const std::string& frame) {
    line(number).send(Frame{from_hex(frame)});
    controller.machine().scheduler().run_for({});
    return std::exchange(answers_, {});
  }
  /// All that the client is sent until it is disconnected.
  std::string last_words(const TcpClient& client) {
    std::string text;
    await(
        [&] {
          if (!client.readable()) return false;
          const Bytes piece = client.receive_some();
          text += as_text(piece);
          return piece.empty();
        },
        "the client to be disconnected");
    return text;
  }

  const std::uint16_t port = free_port();
  app::Controller controller;
  NoticeLog log{controller.machine().tracer()};
  std::array<DceLeads, 2> leads;

 private:
  std::string answers_;
};

TEST_CASE("a 3274 calls for its first client, and hangs up after its last") {
  DialRig rig(
      "[{{type: 3274, exchange: TOWN, listen: {0}, node_id: 01700017, address: C5,"
      "   lus: [{{name: A, local_address: 3}}, B]}},"
      " {{type: 3274, exchange: town, listen: {0}, node_id: 01700018,"
      "   lus: [{{name: C, local_address: any}}]}}]");
  S3270 first(rig);
  S3270 second(rig);
  S3270 third(rig);
  CHECK(rig.leads[0] == DceLeads{});
  first.connect(rig.port);
  rig.await_call(0);
  CHECK(rig.exchange(0, "FFBF") == "C5BF020001700017");
  second.connect(rig.port);
  third.connect(rig.port);
  rig.await_call(1);
  CHECK(rig.exchange(1, "FFBF") == "C1BF020001700018");

  // The LUs answer at the local addresses that they were given.
  const auto activate = [&rig](int number, const std::string& station, const std::string& lu) {
    rig.exchange(number, station + "93");
    rig.exchange(number, station + "00 2D00 0000 0001 6B8000 110101050000000001");
    rig.exchange(number, station + "02 2D00" + lu + "00 0002 6B8000 0D0101");
    rig.exchange(number, station + "11");
    rig.exchange(number, station + "44 2C00" + lu + "00 0001 038000 C8C5D3D3D6");
  };
  activate(0, "C5", "03");
  activate(1, "C1", "09");
  CHECK_THAT(first.await("HELLO"), contains("LU A"));
  CHECK_THAT(third.await("HELLO"), contains("LU C"));

  first.kill();
  rig.await([&] { return rig.log.has("on LU A disconnected"); }, "the first to leave");
  CHECK(rig.exchange(0, "C5F3") == "C5F3");
  second.kill();
  rig.await_call(0, false);

  rig.line(1).send(DteLeads{});
  third.act("Wait(Disconnect)");
  third.await("emu3745: the controller has hung up");
}

TEST_CASE("a 3767's client is told why its call has failed or ended") {
  DialRig rig(
      "[{{type: echo, exchange: town, node_id: 01700001}},"
      " {{type: 3767, exchange: town, listen: {0}}},"
      " {{type: 3767, exchange: town, listen: {0}, name: OTHER}}]");
  rig.await_call(0);
  CHECK(rig.exchange(0, "FFBF") == "C1BF020001700001");
  const TcpClient caller(rig.port);
  rig.await_call(1);
  CHECK(rig.exchange(1, "FFBF") == "C1BF010001700017");
  CHECK_THAT(rig.last_words(TcpClient(rig.port)), contains("emu3745: every line is busy"));
  for (const int number : {0, 1}) rig.line(number).send(DteLeads{});
  CHECK_THAT(rig.last_words(caller), contains("emu3745: the controller has hung up"));

  // The echo station calls again.
  rig.line(1).send(DteLeads{.dtr = true});
  rig.controller.machine().scheduler().run_for(6s);
  CHECK(rig.exchange(1, "FFBF") == "C1BF020001700001");
}

TEST_CASE("a station that is only called keeps its clients between calls") {
  DialRig rig("[{{type: 3274, exchange: town, listen: {0}, number: 555-0100, calls: never}}]");
  S3270 client(rig);
  client.connect(rig.port);
  client.await("not activated");
  CHECK(rig.leads[0] == DceLeads{});
  rig.line(1).send(CallRequest{"5550100"});
  CHECK(rig.exchange(1, "FFBF") == "C1BF020001700017");
  rig.line(1).send(DteLeads{});
  rig.await_call(1, false);
  CHECK_FALSE(rig.log.has("disconnected"));
}

TEST_CASE("the mistakes of a station on an exchange are refused") {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"type: echo, exchange: city", "no line is attached"},
      {"type: echo, exchange: town, calls: never", "without a 'number'"},
      {"type: echo, exchange: town, calls: for-clients", "no 'listen'"},
      {"type: echo, exchange: town, number: 12}}, {{type: echo, exchange: town, number: 1-2",
       "another station has this number"},
      {"type: 3274, exchange: town, listen: 1, lus: [A, {{local_address: 2}}]", "3 to 33"},
      {"type: 3274, exchange: town, listen: 1, lus: [{{local_address: 33}}, A]", "last local"},
      {"type: 3274, exchange: town, listen: 1, lus: [A, {{local_address: any}}]", "only LU"}};
  for (const auto& [keys, message] : cases) {
    CHECK_THROWS_WITH(DialRig("[{{" + keys + "}}]"), contains(message));
  }
}

}  // namespace
}  // namespace emu3745::test
