// Unit 1 is polled as C1 and selected as 61. Status is as BTAM's IGG019MB and VTAM read it.
#include "sna/station/bsc_cluster.hpp"

#include "sna/display/data_stream.hpp"
#include "sna/piu/codes.hpp"
#include "tests/sna/line/bsc_terminal.hpp"
#include "tests/support/test.hpp"

namespace emu3745::test {
namespace {

constexpr std::string_view general_poll = "C1C1 7F7F 2D";
constexpr std::string_view poll_first = "C1C1 4040 2D";
constexpr std::string_view select_first = "6161 4040 2D";

std::string status_of_first(const std::string& bytes) { return "016CD902C140" + bytes + "03"; }

struct Rig3271 {
  Rig3271() {
    first.connect(terminal);
    REQUIRE(terminal.take() == "F5C3");
    REQUIRE(ask(general_poll) == status_of_first("C240"));
    REQUIRE(ask("1061") == "37");
  }
  std::string ask(std::string_view hex) {
    unit.receive(from_hex(hex));
    return std::exchange(said, {});
  }
  std::string after(Duration time) {
    scheduler.run_for(time);
    return std::exchange(said, {});
  }

  Scheduler scheduler;
  std::string said;
  BscTerminal terminal;
  sna::BscCluster unit{
      scheduler, 1, {"A", "B"}, [this](const Bytes& bare) { said += to_hex(bare); }};
  sna::BscDisplay& first = unit.device(0);
  sna::BscDisplay& second = unit.device(1);
};

TEST_CASE("3271: the addresses") {
  Bytes all;
  for (Byte number = 0; number < 64; ++number) all.push_back(sna::display::address_code(number));
  CHECK(all == from_hex("40C1C2C3C4C5C6C7C8C94A4B4C4D4E4F 50D1D2D3D4D5D6D7D8D95A5B5C5D5E5F"
                        "6061E2E3E4E5E6E7E8E96A6B6C6D6E6F F0F1F2F3F4F5F6F7F8F97A7B7C7D7E7F"));
  Rig3271 rig;
  for (const char* other : {"4040 7F7F 2D", "6060 4040 2D", "C1C2 7F7F 2D", "C1C1 407F 2D",
                            "6161 7F7F 2D", "C1C1 4141 2D", "2D", "0227F1C303", "1070"}) {
    CHECK(rig.ask(other).empty());
  }
  CHECK(rig.ask(general_poll) == "37");
  CHECK(rig.ask(poll_first) == "37");
}

TEST_CASE_METHOD(Rig3271, "3271: a general poll takes each device's message in turn") {
  BscTerminal other;
  first.take_record(from_hex("7D40C1 114040 C1"));
  second.connect(other);
  CHECK(ask(general_poll) == "02C1407D40C1114040C103");
  SECTION("to the last") {
    CHECK(ask("1061") == "016CD902C1C1C24003");
    CHECK(ask("1070") == "37");
    CHECK(ask(general_poll) == "37");
  }
  SECTION("until RVI") {
    CHECK(ask("107C") == "37");
    first.take_record(from_hex("6D"));
    // The next round begins with the device that was left out.
    CHECK(ask(general_poll) == "016CD902C1C1C24003");
    CHECK(ask("1061") == "02C1406D03");
  }
}

TEST_CASE_METHOD(Rig3271, "3271: a device that is off needs intervention") {
  first.take_record(from_hex("6D"));
  first.disconnect();
  CHECK(ask(general_poll) == "37");
  CHECK(ask(select_first) == "107C");
  CHECK(ask(poll_first) == status_of_first("4050"));
  CHECK(ask("1061") == "37");
  CHECK(ask("C1C1 5F5F 2D") == "016CD902C15F405003");
}

TEST_CASE_METHOD(Rig3271, "3271: selection and commands") {
  CHECK(ask(select_first) == "1070");
  CHECK(ask("02 27F5C3C1 03") == "1061");
  CHECK(ask("2D") == "1061");
  CHECK(ask("02 27F1C3C2 2D") == "3D");
  CHECK(ask("2D") == "3D");
  CHECK(ask("02 27F1C3C2 26") == "1070");
  CHECK(ask("02 C3 03") == "1061");
  CHECK(ask("1002 27F1C3 1010 03 1003") == "1070");
  CHECK(ask("37").empty());
  CHECK(ask("02 27F5C3C1 03").empty());
  CHECK(terminal.take() == "F5C3C1 F1C3C2C3 F1C31003");
}

TEST_CASE_METHOD(Rig3271, "3271: a wrong command gets EOT, and its status waits for a poll") {
  const auto [block, status] = GENERATE(table<std::string, std::string>(
      {{"02 F5C3 03", "40C1"}, {"02 27 03", "40C1"}, {"02 03", "40C1"}, {"02 27C1 03", "4060"}}));
  ask(select_first);
  CHECK(ask(block) == "37");
  CHECK(ask(select_first) == "107C");
  CHECK(ask(poll_first) == status_of_first(status));
  CHECK(ask("1061") == "37");
  CHECK(ask(select_first) == "1070");
  CHECK(terminal.take().empty());
}

TEST_CASE_METHOD(Rig3271, "3271: a read command is answered with text") {
  ask(select_first);
  CHECK(ask("02 27F6 03").empty());
  CHECK(terminal.take() == "F6");
  SECTION("by the client") {
    first.take_record(from_hex("604040"));
    CHECK(after(0s) == "02C14060404003");
    CHECK(ask("2D") == "02C14060404003");
    CHECK(ask("1061") == "37");
  }
  SECTION("or given up before the host's time-out") {
    CHECK(after(2s) == "37");
    first.take_record(from_hex("604040"));
    CHECK(ask(general_poll) == status_of_first("40C8"));
    CHECK(ask("1061") == "37");
  }
  CHECK(ask(general_poll) == "37");
}

TEST_CASE_METHOD(Rig3271, "3271: blocks have 256 characters at most, and keep an order whole") {
  Bytes record = from_hex("7D4040");
  record.resize(GENERATE(249, 250, 251, 252), 0xE7);
  append(record, from_hex("11C1C2"));
  record.resize(600, 0xE8);
  first.take_record(record);
  Bytes text;
  Bytes block = from_hex(ask(poll_first));
  for (const char* acknowledgement : {"1061", "107C", "1061"}) {
    CHECK(block.size() <= 256);
    CHECK(block.front() == 0x02);
    CHECK((block[block.size() - 2] != 0x11 && block[block.size() - 3] != 0x11));
    text.insert(text.end(), block.begin() + 1, block.end() - 1);
    CHECK(block.back() == (text.size() == 602 ? 0x03 : 0x26));
    block = from_hex(ask(acknowledgement));
  }
  CHECK(block == Bytes{0x37});
  CHECK(to_hex(text) == "C140" + to_hex(record));
}

TEST_CASE_METHOD(Rig3271,
                 "3271: a test request has a heading, and line controls go transparently") {
  first.take_record(from_hex("016C6102 C1"));
  first.take_record(from_hex("88 0310 37"));
  CHECK(ask(poll_first) == "016C6102C103");
  ask("1061");
  CHECK(ask(poll_first) ==
        "1002C140880310103710"
        "03");
}

TEST_CASE_METHOD(Rig3271, "3271: a message is neither lost nor doubled") {
  const std::string message = "02C1406D03";
  first.take_record(from_hex("6D"));
  CHECK(ask(poll_first) == message);
  SECTION("by NAK") { CHECK(ask("3D") == message); }
  SECTION("by a lost acknowledgement") { CHECK(after(5s) == "2D"); }
  SECTION("by a lost block") {
    CHECK(after(5s) == "2D");
    CHECK(ask("1070") == message);
  }
  SECTION("by a wrong acknowledgement") { CHECK(ask("1070") == "2D"); }
  SECTION("by WACK") {
    for (int i = 0; i < 20; ++i) CHECK(ask("106B") == "2D");
  }
  SECTION("by EOT") {
    CHECK(ask("37").empty());
    CHECK(ask(general_poll) == message);
  }
  SECTION("by a host that has stopped") {
    CHECK(after(1h) == to_hex(Bytes(15, 0x2D)) + "37");
    CHECK(ask(general_poll) == message);
  }
  CHECK(ask("1061") == "37");
  CHECK(ask(general_poll) == "37");
  CHECK(after(1h).empty());
}

TEST_CASE_METHOD(Rig3271, "3271: a client that floods has one message in each poll") {
  for (int i = 0; i < 10; ++i) first.take_record(from_hex("6D"));
  CHECK(first.dropped().total() == 2);
  CHECK(ask(general_poll) == "02C1406D03");
  CHECK(ask("1061") == "37");
}

TEST_CASE_METHOD(Rig3271, "3271: a command may stand for the acknowledgement") {
  first.take_record(from_hex("6D"));
  ask(general_poll);
  CHECK(ask("02 27F1C2 03") == "1061");
  CHECK(terminal.take() == "F1C2");
  CHECK(ask(general_poll) == "37");
}

TEST_CASE_METHOD(Rig3271, "3271: a client that is behind is busy, and the others are not") {
  BscTerminal other;
  second.connect(other);
  terminal.confirms = true;
  for (int write = 0; write < 8; ++write) {
    CHECK(ask(select_first) == "1070");
    CHECK(ask("02 27F1C2 03") == "1061");
  }
  CHECK(ask(select_first) == "106B");
  CHECK(ask("6161 C1C1 2D") == "1070");
  CHECK(ask(poll_first) == status_of_first("C840"));
  CHECK(ask("1061") == "37");
  std::string expected = "C240";
  SECTION("until it catches up") { first.take_outcome(0, 0); }
  SECTION("or refuses") {
    first.take_outcome(0, sna::sense::parameter_error);
    expected = "C2C1";
  }
  SECTION("or leaves") {
    first.disconnect();
    expected = "C250";
  }
  CHECK(ask(general_poll) == status_of_first(expected));
}

}  // namespace
}  // namespace emu3745::test
