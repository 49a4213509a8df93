// The expected bytes are worked out by hand from programs/include/generation.asm.
#include "programs/programs.hpp"
#include "tests/generation/decks.hpp"

namespace emu3745::generation {
namespace {

using test::contains;

constexpr MacAddress our_mac{0x40, 0, 0x37, 0x45, 0, 1};
constexpr MacAddress its_mac{0x40, 0, 0x31, 0x74, 0, 2};

TEST_CASE("the table has the deck's values and the cabling") {
  const Network network = readdress(read_deck(sparse_deck), hand_made_table);
  const Cabling cabling{.lines = {{"LINEB", {.number = 1088, .mac = our_mac, .sap = 8}},
                                  {"TRUNK", {.number = 1024, .secondary = true, .address = 0xD5}}},
                        .stations = {{"PUB", {.mac = its_mac, .sap = 12}}},
                        .pool_limit = 100};
  const toolchain::Image image = generate(network, cabling);
  const Bytes table = generation_table(network, cabling);
  const std::size_t start = (programs::find("ncp").bytes.size() + 3) / 4 * 4;
  CHECK(to_bytes(ByteView(image.bytes).subspan(start)) == table);
  CHECK(table.size() == 64 + 11 * 32);
  CHECK(begins(table,
               "01 40 000B 000B 5000 0FFF 0100 04 1C 0003 1068 0C 00 D5C5E3F540404040"
               "0016 0258 0064 003C"));
  CHECK(entry_begins(table, 0, "01 00 0000"));
  CHECK(entry_begins(table, 1, "02 00 0000 FFFF 0A 00 05 00 0409 000000000000 FFFF"));
  CHECK(entry_begins(table, 2, "02 00 0000 0440 0A 00 05 08 20DE 400037450001 FFFF"));
  CHECK(entry_begins(table, 3, "03 00 0002 0C 02 07 07 0109 00 00 400031740002 0000"));
  CHECK(entry_begins(table, 5, "03 00 0001 C1 02 07 07 0109"));
  CHECK(entry_begins(table, 7, "04 00 0005 03 00 00"));
  CHECK(entry_begins(table, 8, "02 08 0000 0400 0A 00 05 D5 20DE"));
  CHECK(entry_begins(table, 9, "03 00 0008 D5 04 07 07 0109 00 00 000000000000 6000"));
  CHECK(entry_begins(table, 10, "05 00 0000"));
}

TEST_CASE("a trunk that a remote's deck leaves out comes after the addresses") {
  const Bytes table = generation_table(
      read_deck(dial_deck),
      {.lines = {{"DIAL2", {.number = 4, .autocall = 5}}}, .host_trunk = HostTrunk{.line = {7}}});
  CHECK(begins(table, "01 C0 0008 000A"));
  CHECK(entry_begins(table, 2, "03 00 0001 C1 03 07 07 0109 02"));
  CHECK(entry_begins(table, 3, "02 40 0000 0004 0A 00 05 00 1009 000000000000 0005"));
  CHECK(entry_begins(table, 8, "02 08 0000 0007 0A 00 05 C1"));
  CHECK(entry_begins(table, 9, "03 80 0008 C1 04"));
}

TEST_CASE("cabling that does not fit the deck is refused") {
  const std::vector<std::pair<Cabling, std::string>> cases{
      {{.lines = {{"PUA", {0}}}}, "has no SDLC LINE named PUA"},
      {{.lines = {{"LINEA", {3}}, {"LINEB", {3}}}}, "LINEA and LINEB are both cabled to line 3"},
      {{.lines = {{"LINEA", {.secondary = true}}}}, "LINEA is not a trunk"},
      {{.lines = {{"LINEA", {0}}}, .stations = {{"PUA", {}}}}, "not cabled to a LAN"},
      {{.lines = {{"LINEA", {1056}}, {"LINEB", {1056}}},
        .stations = {{"PUA", {its_mac}}, {"PUB", {its_mac}}}},
       "PUA and PUB have the same MAC address and SAP"},
      {{.host_trunk = HostTrunk{}}, "NET5 is not a remote"}};
  for (const auto& [cabling, message] : cases) {
    CHECK_THROWS_WITH(generate(read_deck(sparse_deck), cabling), contains(message));
  }
}

TEST_CASE("the largest machine fits, and a network beyond the NCP's room is refused") {
  std::string body = "G GROUP\n";
  Cabling cabling;
  for (int line = 0; line < 528; ++line) {
    body += fmt::format("L{0} LINE\nP{0} PU\n", line);
    for (int lu = 0; lu < 8; ++lu) body += fmt::format("U{}X{} LU\n", line, lu);
    cabling.lines[fmt::format("L{}", line)].number = line < 512 ? line : line + 512;
  }
  const auto network = [](const std::string& statements) {
    return read_deck(replaced(deck_of(statements), "MAXSUBA=15,SUBAREA=5", "MAXSUBA=3,SUBAREA=2"));
  };
  CHECK(generation_table(network(body), cabling).size() == 64 + (1 + 528 * 11) * 32);
  CHECK_THROWS_WITH(generate(network(" LUPOOL NUMBER=16000\n"), {}), contains("are too many"));
}

}  // namespace
}  // namespace emu3745::generation
