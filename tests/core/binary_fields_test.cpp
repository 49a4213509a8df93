#include "core/binary_fields.hpp"

#include "core/error.hpp"
#include "tests/support/test.hpp"

namespace emu3745 {
namespace {

struct Sample {
  Halfword number = 0;
  int signed_number = 0;
  Byte index = 0;
  std::string name;
  std::array<Byte, 2> pair{};
  std::optional<Duration> delay;
  std::vector<Bytes> list;
  bool operator==(const Sample&) const = default;
  void describe(Fields& fields) {
    fields("number", number)("signed", signed_number).bounded("index", index, 3);
    fields("name", name)("pair", pair)("delay", delay)("list", list);
  }
};

struct Tree {
  std::vector<Tree> branches;
  void describe(Fields& fields) { fields("branches", branches); }
};

template <class T>
T load(ByteView bytes) {
  T value;
  FieldReader reader(bytes);
  reader("sample", value);
  reader.finish();
  return value;
}

constexpr std::string_view encoded = "AC02 FFFFFFFF0F 03 024142 020102 01 E807 02 01FF 00";

TEST_CASE("fields are written as documented and read back") {
  Sample sample{300, -1, 3, "AB", {1, 2}, 1us, {{0xFF}, {}}};
  Bytes bytes;
  FieldWriter writer(bytes);
  writer("sample", sample);
  CHECK(bytes == from_hex(encoded));
  CHECK(load<Sample>(bytes) == sample);
}

TEST_CASE("fields that are cut anywhere are refused") {
  const Bytes bytes = from_hex(encoded);
  for (std::size_t size = 0; size < bytes.size(); ++size) {
    CHECK_THROWS_AS(load<Sample>(ByteView(bytes).first(size)), Error);
  }
}

TEST_CASE("a bad field is named") {
  const auto [hex, message] = GENERATE(table<std::string, std::string>({
      {"808004", "sample.number: 65536 is more than 65535"},
      {"FFFFFFFFFFFFFFFFFF7F", "sample.number: the number has more than 64 bits"},
      {"00 00 04", "sample.index: 4 is more than 3"},
      {"00 00 00 FFFFFFFFFF01 41", "sample.name: 68719476735 bytes, but 1 are left"},
      {"00 00 00 00 0100", "sample.pair: 1 bytes in place of 2"},
      {"00 00 00 00 020000 01 80808080808080808001", "is out of its range"},
      {"00 00 00 00 020000 01 808080808080808040", "is out of its range"},
      {"00 00 00 00 020000 00 FFFFFFFF0F", "sample.list.size: 4294967295 is more than"},
      {"00 00 00 00 020000 00 00 0000", "2 bytes follow the last field"},
  }));
  CHECK_THROWS_WITH(load<Sample>(from_hex(hex)), test::contains(message));
}

TEST_CASE("fields cannot nest without end") {
  CHECK_THROWS_WITH(load<Tree>(Bytes(100'000, 1)), test::contains("nested too deeply"));
}

}  // namespace
}  // namespace emu3745
