#include "app/trace/outputs.hpp"

#include <sys/resource.h>

#include <filesystem>
#include <numeric>
#include <sstream>

#include "core/error.hpp"
#include "core/file.hpp"
#include "core/scheduler.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/process.hpp"
#include "tests/trace/records.hpp"

namespace emu3745::test {
namespace {

using app::TraceOutputs;

struct Bench {
  TempDir dir;
  Scheduler scheduler;
  Tracer tracer{scheduler};
  std::ostringstream text;
  std::string path = dir.path("run.trace");

  void play(const Script& script) {
    for (const trace::Record& record : script.records) {
      scheduler.advance_to(record.time);
      tracer.emit(record.event);
    }
  }
  void count(int from, int to) {
    for (int i = from; i < to; ++i) tracer.emit(trace::Panel{static_cast<Halfword>(i), "counting"});
  }
};

std::vector<trace::Record> read(const std::string& path) {
  trace::FileReader reader(path);
  std::vector<trace::Record> records;
  while (auto record = reader.next()) records.push_back(*record);
  return records;
}

int code_of(const trace::Record& record) { return std::get<trace::Panel>(record.event).code; }

TEST_CASE_METHOD(Bench, "only the console is printed unless more is asked for") {
  const auto printed = [this](const app::TraceOptions& options) {
    text.str("");
    const TraceOutputs outputs(tracer, options, text);
    play(Script().add(trace::Panel{0xFF13, "ready"}).poll("C193", "C173"));
    return text.str();
  };
  CHECK(printed({}) == "  0.001000  panel       FF13  ready\n");
  CHECK(printed({.quiet = true}).empty());
  CHECK_THAT(printed({.show = "command"}), contains("Transmit Control") && !contains("UA"));
  CHECK_FALSE(tracer.wants<trace::Panel>());
}

TEST_CASE_METHOD(Bench, "a trace gets its categories, and is flushed with no more records") {
  const TraceOutputs outputs(tracer, {.trace = path, .categories = "frame"}, text);
  CHECK_FALSE(tracer.wants<trace::Ioh>());
  play(Script().poll("C193", "C173"));
  wait_until([this] { return read(path).size() == 2; }, "the flush");
  CHECK(std::get<trace::Wire>(read(path)[1].event).frame.bytes == from_hex("C173"));
}

TEST_CASE_METHOD(Bench, "bad options are refused, and an old trace is not lost") {
  dir.write("run.trace", "EMU3745T old");
  const auto refused = [this](const app::TraceOptions& options, const std::string& message) {
    CHECK_THROWS_WITH(TraceOutputs(tracer, options, text), contains(message));
  };
  refused({.trace = path, .show = "frames"}, "--show: 'frames' is not one of channel, ioh");
  refused({.trace = path, .rotate = "1"}, "--rotate: '1' is below 4K");
  refused({.trace = path, .capture = dir.path("no/such")}, "no/such: cannot create");
  refused({.trace = path, .capture = path}, "a file of their own");
  refused({.trace = path, .symbol_file = path}, "a symbol file starts with");
  CHECK(as_text(read_file(path, 100)) == "EMU3745T old");
}

TEST_CASE_METHOD(Bench, "files rotate at their size and lose no record in between") {
  {
    const TraceOutputs outputs(tracer, {.trace = path, .rotate = "4K", .keep = 2}, text);
    count(0, 1000);
  }
  CHECK_FALSE(std::filesystem::exists(path + ".3"));
  std::vector<int> codes;
  for (const std::string& part : {path + ".2", path + ".1", path}) {
    CHECK(std::filesystem::file_size(part) <= 4096);
    for (const trace::Record& record : read(part)) codes.push_back(code_of(record));
  }
  REQUIRE(codes.size() > 300);
  std::vector<int> expected(codes.size());
  std::iota(expected.begin(), expected.end(), 1000 - static_cast<int>(codes.size()));
  CHECK(codes == expected);
}

TEST_CASE_METHOD(Bench, "a follower that falls several rotations behind misses nothing") {
  trace::FileWriter writer(path, {}, {.size = 4096, .keep = 20});
  writer.flush();
  trace::FileReader reader(path);
  int read_so_far = 0;
  for (Halfword code = 0; code < 2000; ++code) {
    trace::Record record{{}, trace::Panel{code, "counting"}};
    writer.write(record);
    if (code % 500 != 499) continue;
    writer.flush();
    do {
      while (const auto next = reader.next()) read_so_far += code_of(*next) == read_so_far ? 1 : 0;
    } while (reader.follow());
  }
  CHECK(read_so_far == 2000);
}

TEST_CASE_METHOD(Bench, "a file that cannot grow stops with a notice, and the others go on") {
  const std::string capture = dir.path("run.pcapng");
  rlimit before{};
  getrlimit(RLIMIT_FSIZE, &before);
  const rlimit small{20'000, before.rlim_max};
  std::signal(SIGXFSZ, SIG_IGN);
  {
    const TraceOutputs outputs(tracer, {.trace = path, .capture = capture, .quiet = true}, text);
    setrlimit(RLIMIT_FSIZE, &small);
    count(0, 10'000);
    play(Script().frame(out, "C193"));
  }
  setrlimit(RLIMIT_FSIZE, &before);
  CHECK(occurrences(text.str(), "run.trace: cannot write: File too large; nothing more") == 1);
  CHECK(read(path).size() > 500);
  CHECK_THAT(to_hex(read_file(capture, 1000)), contains("C193"));
}

TEST_CASE_METHOD(Bench, "the records before a hardstop are kept with no trace on") {
  const TraceOutputs outputs(tracer, {.hardstop_trace = path, .quiet = true}, text);
  count(0, 1500);
  tracer.notice("CCU", "hardstop: invalid operation");
  count(0, 1500);
  outputs.save_last_records(dir.path("later.trace"));
  for (const std::string& saved : {path, dir.path("later.trace")}) {
    const std::vector<trace::Record> records = read(saved);
    REQUIRE(records.size() == 1000);
    CHECK(code_of(records[998]) == 1499);
    CHECK(std::holds_alternative<trace::Notice>(records.back().event));
  }
}

TEST_CASE_METHOD(Bench, "a trace that is cut anywhere reads up to the cut") {
  const Bytes whole = read_file(Script().poll("C193", "C173").save(path), 1000);
  std::size_t most = 0;
  for (std::size_t size = 0; size < whole.size(); ++size) {
    const std::size_t records = read(dir.write("cut", as_text(whole).substr(0, size))).size();
    CHECK(records - most <= 1);
    most = records;
  }
  CHECK(most == 3);
  CHECK(read(dir.write("zeros", std::string(as_text(whole)) + std::string(512, '\0'))).size() == 4);
}

TEST_CASE_METHOD(Bench, "a trace that was made in 2050 is read") {
  constexpr Duration date = 2'524'608'000s;
  trace::FileWriter(dir.path("late"), {.power_on = date}).flush();
  trace::FileReader reader(dir.path("late"));
  CHECK_FALSE(reader.next());
  CHECK(reader.heading().value_or(trace::Heading{}).power_on == date);
}

TEST_CASE_METHOD(Bench, "a trace of version 1 stays readable") {
  // The checksums are from Python's zlib.crc32. The second record is of a kind yet to come.
  const Bytes bytes = from_hex(
      "454D5533373435540001 00000002 41D912FF 0000"
      "00000002 9562221D 0063 00000008 F67A9F14 E807 08 93FE03 0141");
  trace::FileReader reader(dir.write("old", as_text(bytes)));
  const trace::Record record = reader.next().value_or(trace::Record{});
  CHECK(record.time == Time(1us));
  CHECK(code_of(record) == 0xFF13);
  CHECK(reader.skipped() == 1);
}

}  // namespace
}  // namespace emu3745::test
