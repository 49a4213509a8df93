// Hercules' own utilities make, convert and cross-check the volumes.
#include <fmt/format.h>

#include <algorithm>
#include <random>

#include "core/ebcdic.hpp"
#include "core/file.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/process.hpp"
#include "tests/support/test.hpp"
#include "toolchain/disassembler.hpp"
#include "toolchain/volume/load_module.hpp"

namespace emu3745::toolchain {
namespace {

using test::contains;

constexpr std::size_t file_limit = 16 << 20;

Bytes name8(std::string_view name) { return to_ebcdic(fmt::format("{:8}", name)); }

Bytes joined(const std::vector<Bytes>& parts) {
  Bytes whole;
  for (const Bytes& part : parts) append(whole, part);
  return whole;
}

/// Sections FIRST (8 bytes) and SECOND (1024), and the entry name GO at 2.
std::vector<Bytes> module_records(Byte filler) {
  return {joined({from_hex("2000 0000 0001 0030"), name8("FIRST"), from_hex("00 000000 01 000008"),
                  name8("GO"), from_hex("03 000002 01 000001"), name8("SECOND"),
                  from_hex("00 000008 01 000400")}),
          from_hex("80 03 0100"),
          from_hex("01000000 0004 0000 06 000000 4000 0004 00010004"),
          from_hex("2001 B840"),  // Text that starts as a CESD record does
          from_hex("0D000000 0004 0000 06 000008 4000 0400 00030400"),
          Bytes(1024, filler),
          {}};
}

/// A 3350 from dasdload, with an empty library into which the test writes a member KEPT, its
/// alias and a deleted member.
class SampleVolume {
 public:
  static constexpr std::size_t track_size = 19456;
  static constexpr std::size_t library_at = 512 + track_size;

  SampleVolume() {
    folder.write("control",
                 "TEST01 3350 2\n"
                 "MY.LOAD EMPTY TRK 3 0 1 PO U 0 4096\n"
                 "MY.DATA EMPTY TRK 1 0 0 PS FB 80 800\n"
                 "SYSVTOC VTOC TRK 1\n");
    hercules({"dasdload", "control", "plain.ckd", "0"});
    contents = read_file(path("plain.ckd"), file_limit);

    const Bytes user_data = from_hex("00000000 000000 00 02C2 000408 0004 000002 88 0000 00");
    const Bytes last_key(8, 0xFF);
    Bytes directory = joined({from_hex("0052"), name8("KEPT"), from_hex("000101 0B"), user_data,
                              name8("OTHER"), from_hex("000101 8B"), user_data, last_key});
    directory.resize(256);
    std::vector<Bytes> first = module_records(0xDD);
    first.insert(first.begin(), {directory, {}});
    write_track(1, first, last_key);
    write_track(2, module_records(0xAA), {});
    write_file(path("plain.ckd"), contents);
  }

  std::string path(std::string_view name) const { return folder.path(name); }

  void hercules(const std::vector<std::string>& command) const {
    const test::Outcome outcome = test::run(command, {.directory = folder.path()});
    INFO(command[0] << ": " << outcome.out << outcome.err);
    REQUIRE(outcome.status == 0);
  }

  std::size_t offset_of(const Bytes& wanted) const {
    const auto found = std::search(contents.begin(), contents.end(), wanted.begin(), wanted.end());
    REQUIRE((found != contents.end()));
    return found - contents.begin();
  }

  std::string patched(const std::vector<std::pair<std::size_t, std::string>>& changes) const {
    Bytes changed = contents;
    for (const auto& [at, hex] : changes) std::ranges::copy(from_hex(hex), changed.begin() + at);
    return folder.write("patched.ckd", as_text(changed));
  }

  test::TempDir folder;
  Bytes contents;

 private:
  void write_track(Halfword head, const std::vector<Bytes>& records, const Bytes& first_key) {
    constexpr std::size_t home_address_and_record_0 = 21;
    Bytes track;
    for (std::size_t i = 0; i < records.size(); ++i) {
      const Bytes key = i == 0 ? first_key : Bytes{};
      append_fullword(track, head);
      append_halfword(track, make_halfword(i + 1, key.size()));
      append_halfword(track, records[i].size());
      append(track, joined({key, records[i]}));
    }
    append(track, Bytes(8, 0xFF));
    std::ranges::copy(track,
                      contents.begin() + 512 + head * track_size + home_address_and_record_0);
  }
};

bool have_hercules() {
  if (test::find_program("dasdload")) return true;
  test::report_skipped("Hercules' utilities are not installed");
  return false;
}

Bytes sample_text(Byte filler) {
  return joined({from_hex("2001B840 00000000"), Bytes(1024, filler)});
}

void read_everything(const std::string& path) {
  const Volume volume(path);
  read_load_module(volume, "MY.LOAD(KEPT)");
  read_load_module(volume, "MY.LOAD(000003)");
}

TEST_CASE("a volume reads the same in every form that Hercules gives it") {
  if (!have_hercules()) return;
  const SampleVolume sample;
  // dasdcat's exit status is 1 after listing any directory.
  CHECK(test::run({"dasdcat", "-i", sample.path("plain.ckd"), "MY.LOAD/?"}).out == "kept\nother\n");
  std::vector<std::string> files{"plain.ckd"};
  for (const std::string method : {"-z", "-bz2", "-0"}) {
    files.push_back("packed" + method);
    sample.hercules({"ckd2cckd", "-q", method, "plain.ckd", files.back()});
  }
  files.push_back("swapped");
  sample.hercules({"ckd2cckd", "-q", "plain.ckd", "swapped"});
  const Bytes unswapped = read_file(sample.path("swapped"), file_limit);
  sample.hercules({"cckdswap", "swapped"});
  REQUIRE(read_file(sample.path("swapped"), file_limit) != unswapped);

  for (const std::string& file : files) {
    INFO(file);
    const Volume volume(sample.path(file));
    CHECK(volume.serial() == "TEST01");
    REQUIRE(volume.data_sets().size() == 2);
    CHECK_FALSE(volume.data_set("my.data").partitioned);
    const DataSet& library = volume.data_set("MY.LOAD");
    CHECK(library.load_library);
    CHECK(library.track_count() == 3);
    CHECK(volume.directory(library).at(1).alias);
    CHECK(volume.deleted_members(library).size() == 1);

    const LoadModule kept = read_load_module(volume, "my.load(other)");
    CHECK(kept.image(Model::ibm3705) == Image{Model::ibm3705, 0, 2, sample_text(0xAA)});
    CHECK(kept.section("SECOND") == Bytes(1024, 0xAA));
    CHECK(kept.symbol("GO").address == 2);

    const LoadModule deleted = read_load_module(volume, "MY.LOAD(000003)");
    CHECK(deleted.text == sample_text(0xDD));
    CHECK_FALSE(deleted.entry);
    CHECK(read_load_module(volume, "MY.LOAD(SECOND)").text == deleted.text);
  }
}

TEST_CASE("a data set's further extents are found through its format 3 DSCB") {
  if (!have_hercules()) return;
  const SampleVolume sample;
  // The library's DSCB is record 3 of the VTOC, on head 5, and record 5 is free.
  const std::size_t format1 = sample.offset_of(to_ebcdic("MY.LOAD "));
  const std::size_t format3 = format1 + 2 * 148;
  std::vector<std::pair<std::size_t, std::string>> changes{
      {format1 + 105, "0100 00000001 00000001"},
      {format1 + 135, "00000005 05"},
      {format3, "03030303 0101 00000002 00000003"},
      {format3 + 44, "F3"}};
  CHECK(read_load_module(Volume(sample.patched(changes)), "MY.LOAD(KEPT)").text ==
        sample_text(0xAA));
  changes.emplace_back(format3 + 135, "00000005 05");
  CHECK_THROWS_WITH(Volume(sample.patched(changes)), contains("DSCBs of MY.LOAD does not end"));
}

TEST_CASE("damage to a volume is named") {
  if (!have_hercules()) return;
  const SampleVolume sample;
  const std::size_t symbols = sample.offset_of(from_hex("2000 0000 0001 0030"));
  const std::size_t last_control = sample.offset_of(from_hex("0D000000 0004"));
  struct Damage {
    std::size_t at;
    std::string bytes;
    std::string message;
  };
  const std::vector<Damage> cases{
      {0, "00", "byte 0: not a Hercules CKD"},
      {4, "53", "a shadow file"},
      {8, "00", "no device has 0 heads"},
      {17, "01", "one of several files"},
      {sample.offset_of(to_ebcdic("VOL1")), "00", "cylinder 0 head 0: there is no volume label"},
      {SampleVolume::library_at + 4, "09", "cylinder 0 head 1: the home address"},
      {SampleVolume::library_at + 27, "FFFF", "record 1 runs past the end of the track"},
      {SampleVolume::library_at + 37, "0101",
       "MY.LOAD: TTR 000001: the directory block is damaged"},
      {symbols + 6, "FFFF", "MY.LOAD(000003): record 1: the symbols run past"},
      {symbols + 20, "02", "an overlay module"},
      {symbols, "40", "not a load module"},
      {last_control + 14, "0500", "expected 1280 bytes of text"},
      {last_control, "01", "the module's last record is missing"},
  };
  for (const auto& [at, bytes, message] : cases) {
    CHECK_THROWS_WITH(read_everything(sample.patched({{at, bytes}})), contains(message));
  }
  const Volume volume(sample.path("plain.ckd"));
  CHECK_THROWS_WITH(read_load_module(volume, "NO.SUCH(A)"), contains("no data set NO.SUCH"));
  CHECK_THROWS_WITH(read_load_module(volume, "MY.LOAD(A)"), contains("has no member A"));
  CHECK_THROWS_WITH(read_load_module(volume, "MY.DATA(A)"), contains("not a partitioned"));
  CHECK_THROWS_WITH(read_load_module(volume, "MY.LOAD(KEPT)").section("GO"),
                    contains("entry name"));
}

TEST_CASE("random damage and truncation give nothing worse than an error") {
  if (!have_hercules()) return;
  const SampleVolume sample;
  sample.hercules({"ckd2cckd", "-q", GENERATE("-0", "-z", "-bz2"), "plain.ckd", "packed"});
  const Bytes sound = read_file(sample.path("packed"), file_limit);
  std::mt19937 random(3745);
  int refused = 0;
  for (int round = 0; round < 100; ++round) {
    Bytes damaged = sound;
    for (int i = 0; i < 12; ++i) damaged[random() % damaged.size()] = random();
    if (round % 5 == 0) damaged.resize(random() % damaged.size());
    try {
      read_everything(sample.folder.write("damaged", as_text(damaged)));
    } catch (const Error& error) {
      CHECK_THAT(error.what(), contains(sample.path("damaged") + ": "));
      ++refused;
    }
  }
  CHECK(refused > 0);
}

TEST_CASE("an image file has a fixed layout, and damage to it is named") {
  const Image image{Model::ibm3705, 0x400, 0x402, from_hex("A800B840")};
  const Bytes file = encode_image(image);
  CHECK(file ==
        from_hex("454D553337343549 0001 3705 00000400 00000402 00000004 C4BBE5F1 A800B840"));
  CHECK(decode_image(file, "p") == image);

  const auto refused = [&file](std::size_t size, std::size_t at, Byte value, const char* message) {
    Bytes changed = file;
    changed[at] ^= value;
    changed.resize(size);
    CHECK_THROWS_WITH(decode_image(changed, "p"), contains(message));
  };
  refused(32, 0, 1, "p: byte 0: not an image file");
  refused(20, 0, 0, "p: byte 20: truncated");
  refused(31, 0, 0, "p: byte 31: truncated: it has 3 bytes of text and its header says 4");
  refused(33, 0, 0, "p: byte 32: oversized");
  refused(32, 9, 3, "p: byte 8: version 2");
  refused(32, 11, 1, "p: byte 10: the model is 3704");
  refused(32, 13, 0x10, "past the end of a 3705's storage");
  refused(32, 30, 1, "p: byte 24: damaged");
  CHECK_THROWS_WITH(decode_image(encode_image({.entry = 1}), "p"), contains("entry point 000001"));
}

TEST_CASE("image lists and extracts") {
  if (!have_hercules()) return;
  const SampleVolume sample;
  const auto image = [&sample](std::vector<std::string> arguments) {
    arguments.insert(arguments.begin(), {"image", "plain.ckd"});
    return test::run_emu3745(arguments, {.directory = sample.path("")});
  };
  CHECK(image({}).out ==
        "Volume TEST01\n"
        "MY.LOAD: load library, 3 tracks\n"
        "  KEPT      TTR 000101  member   length 000408  entry 000002 GO\n"
        "  OTHER     TTR 000101  alias    length 000408  entry 000002 GO\n"
        "  000003    TTR 000003  deleted  length 000408  entry unknown  first section FIRST\n"
        "MY.DATA: not partitioned, 1 tracks\n");
  CHECK_THAT(image({"MY.LOAD(KEPT)"}).out, contains("000008  SECOND    section, length 000400"));
  CHECK(image({"MY.LOAD(KEPT)", "--section", "FIRST", "-o", "a", "-s", "s"}).status == 0);
  CHECK(read_file(sample.path("a"), file_limit) == from_hex("2001B840 00000000"));
  CHECK(read_symbols(sample.path("s")) == Symbols{{"FIRST", 0}, {"GO", 2}, {"SECOND", 8}});

  CHECK_THAT(image({"MY.LOAD(000003)", "--format", "image", "-o", "a"}).err, contains("--entry"));
  for (const char* entry : {"SECOND", "8"}) {
    CHECK(image({"MY.LOAD(000003)", "--format", "image", "--entry", entry, "-o", "a"}).status == 0);
    CHECK(read_image(sample.path("a")) == Image{Model::ibm3705, 0, 8, sample_text(0xDD)});
  }
  CHECK(image({"MY.LOAD(KEPT)", "-o", "./plain.ckd"}).status == 1);
  CHECK((read_file(sample.path("plain.ckd"), file_limit) == sample.contents));
}

TEST_CASE("IBM's volume gives its loader and its deleted NCP") {
  const auto path = test::ncp_volume();
  if (!path || !have_hercules()) return;
  const Volume volume(*path);
  CHECK(read_load_module(volume, "SYS1.SSPLIB(IFLOADRN)").section("CXWMAXI1").size() == 264);
  CHECK(read_load_module(volume, "SYS1.SSPLIB(IFLLD2P2)").text.size() == 376);

  const LoadModule ncp = read_load_module(volume, "SYS1.NCPLOAD(HJS3705)");
  CHECK_THAT(ncp.place, contains("(00072D)"));
  CHECK(ncp.entry == 0xC2E8);
  const test::TempDir folder;
  CHECK_THAT(test::run({"sha256sum", folder.write("ncp", as_text(ncp.text))}).out,
             contains("3470c010680719929bd699aa9efb874a94d93ab8964c8f1325adf2dec93511fb"));
  CHECK((assemble(disassemble(ncp.image(Model::ibm3705)), Model::ibm3705).bytes == ncp.text));

  const std::string listed = test::run({"dasdls", *path}).out;
  CHECK(std::ranges::count(listed, '\n') == std::ssize(volume.data_sets()) + 1);
  for (const DataSet& data_set : volume.data_sets()) CHECK_THAT(listed, contains(data_set.name));
  const std::string members = test::run({"dasdcat", "-i", *path, "SYS1.MAC3705/?"}).out;
  CHECK(std::ranges::count(members, '\n') ==
        std::ssize(volume.directory(volume.data_set("SYS1.MAC3705"))));
}

}  // namespace
}  // namespace emu3745::toolchain
