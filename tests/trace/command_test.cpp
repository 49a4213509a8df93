// `emu3745 trace` as a user runs it, with tshark and Chromium as the readers of what it writes.
#include <nlohmann/json.hpp>
#include <sstream>

#include "core/file.hpp"
#include "tests/support/browser.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/wire_capture.hpp"
#include "tests/trace/records.hpp"

namespace emu3745::test {
namespace {

struct Recorded {
  TempDir dir;
  Script script;
  std::string path = dir.path("run.trace");

  Recorded() {
    script.poll("C193", "").poll("C193", "").poll("C193", "C173").frame(out, "C110", hello);
    script.save(path);
  }
  Outcome trace(std::vector<std::string> options) const {
    options.insert(options.begin(), {"trace", path});
    return run_emu3745(options);
  }
};

bool installed(const std::string& program) {
  if (!find_program(program)) report_skipped(program + " is not installed");
  return find_program(program).has_value();
}

TEST_CASE_METHOD(Recorded, "the options of the text view") {
  CHECK_THAT(trace({}).out, contains("POLL+34") && contains("failing 1 more time"));
  CHECK(occurrences(trace({"--errors", "--no-fold"}).out, "\n") == 6);
  CHECK(trace({"--kind", "frame", "--from", "0.009", "--to", "9ms"}).out ==
        "  0.009000  line 0    │ ← C1 UA F\n");
  CHECK_THAT(trace({"-v"}).out,
             contains("0000  C1102C00 02010001 038000C8 C5D3D3D6  A..........HELLO"));
  CHECK_THAT(trace({"--symbols", dir.write("s", "emu3745-symbols 1\n001230 SEND\n")}).out,
             contains("SEND+4"));
  CHECK_THAT(trace({"--line", "1,2"}).err, contains("no records match"));
}

TEST_CASE_METHOD(Recorded, "JSON Lines have every record, tied to its flow") {
  std::istringstream lines(trace({"--json"}).out);
  std::vector<nlohmann::json> objects;
  for (std::string line; std::getline(lines, line);) objects.push_back(nlohmann::json::parse(line));
  REQUIRE(objects.size() == script.records.size());
  CHECK(objects[3]["issuer"] ==
        nlohmann::json{{"level", 3}, {"address", 0x1234}, {"symbol", "POLL+34"}});
  CHECK(objects[4]["bytes"] == "C193");
  CHECK(objects[5] == nlohmann::json::parse(R"json({
      "version": 1, "time_ns": 6000000, "kind": "command", "type": "status", "place": "line 0",
      "adapter": "scanner1", "line": 0, "interface": 0, "flow": 2, "step": "end",
      "command": "SDLC Transmit Control", "direction": "in", "error": true, "code": 16, "level": 2,
      "title": "time-out (nothing received)", "brief": "SCF 07, SES 00, LCS 80",
      "duration_ns": 2000000, "bytes": "07100080", "fields": {
        "SCF": "07 (end of message, data transmission occurred, receive sequence)", "SES": "00",
        "LCS": "80 (time-out (nothing received))"}})json"));
}

TEST_CASE_METHOD(Recorded, "the summary counts commands, frames and errors") {
  std::string words;
  std::istringstream summary(trace({"--summary"}).out);
  for (std::string word; summary >> word;) words += word + " ";
  CHECK_THAT(words, contains("scanner1 SDLC Transmit Control 3 3 2 2.0 ms 2.3 ms 3.0 ms"));
  CHECK_THAT(words, contains("line 0 4 22 1 2 "));
  CHECK_THAT(words, contains("line 0 2 0.003000 SDLC Transmit Control: time-out"));
}

TEST_CASE_METHOD(Recorded, "bad files and options are named, and what can be read is shown") {
  const auto fails = [](const Outcome& outcome, const std::string& message) {
    CHECK(outcome.status == 1);
    CHECK_THAT(outcome.err, contains(message));
  };
  fails(trace({"--html", path}), "the output would replace the trace");
  fails(trace({"--json", "--summary"}), "only one of");
  fails(trace({"--from", "soon"}), "--from: 'soon' is not a time");
  fails(run_emu3745({"trace", dir.path("absent")}), "absent: cannot open");
  fails(run_emu3745({"trace", dir.write("empty", "")}), "empty: not a trace");
  fails(run_emu3745({"trace", dir.write("yaml", "model: 3745\n")}), "yaml: not a trace");
  fails(run_emu3745({"trace", dir.write("new", "EMU3745T\x01\x01")}), "a trace of version 257");

  std::string bytes(as_text(read_file(path, 10'000)));
  const Outcome cut = run_emu3745({"trace", dir.write("cut", bytes.substr(0, bytes.size() - 3))});
  CHECK(cut.status == 0);
  CHECK_THAT(cut.out + cut.err, contains("UA F") && contains("cut short"));
  bytes[bytes.size() - 3] ^= 1;
  const Outcome damaged = run_emu3745({"trace", dir.write("damaged", bytes)});
  fails(damaged, "damaged: a record has the wrong checksum");
  CHECK_THAT(damaged.out, contains("UA F"));
}

TEST_CASE("a growing trace is followed through its rotations") {
  const TempDir dir;
  trace::FileWriter writer(dir.path("live"), {}, {.size = 4096, .keep = 1});
  writer.flush();
  Process follower({emu3745_path(), "trace", "--follow", dir.path("live")});
  for (const char letter : {'a', 'b', 'c'}) {
    trace::Record record{{}, trace::Notice{"test", std::string(3000, letter)}};
    writer.write(record);
    writer.flush();
    follower.wait_for(std::string(3000, letter));
  }
  CHECK(follower.stop(SIGINT).status == 0);
}

TEST_CASE_METHOD(Recorded, "Wireshark decodes each line's frames, with their direction") {
  if (!installed("tshark")) return;
  const std::string macs = "400000000001 400000000002";
  script = {};
  script.frame(out, "C193").frame(in, "C173").frame(out, "C110", actpu);
  script.unit = {trace::AdapterKind::tic, 1, 1088};
  script.frame(in, "1040" + macs + "0404 0000", hello, trace::Medium::token_ring);
  script.unit = {trace::AdapterKind::ethernet, 1, 1056};
  script.frame(out, macs + "0012 0404 0000", hello, trace::Medium::ethernet).save(path);
  REQUIRE(trace({"--pcapng", dir.path("out")}).status == 0);

  const std::vector<std::string> frames =
      decode_capture(dir.path("out"), "frame",
                     {"frame.time_epoch", "frame.interface_name", "frame.packet_flags_direction",
                      "frame.protocols", "sdlc.control.p", "sdlc.control.f", "_ws.malformed"});
  // Whatever the direction, Wireshark calls the P/F bit P in an I-frame and F in any other.
  CHECK(frames == std::vector<std::string>{
                      "1000000000.001000000\tline 0\t0x00000002\tsdlc\t\t1\t",
                      "1000000000.002000000\tline 0\t0x00000001\tsdlc\t\t1\t",
                      "1000000000.003000000\tline 0\t0x00000002\tsdlc:sna:data\t1\t\t",
                      "1000000000.004000000\tport 1088\t0x00000001\ttr:llc:sna:data\t\t\t",
                      "1000000000.005000000\tport 1056\t0x00000002\teth:llc:sna:data\t\t\t"});
}

// Works the page as a user would, and leaves what it saw in the title.
constexpr std::string_view visitor = R"js(<script>
const saw = [];
const set = (id, property, value) => {
  document.getElementById(id)[property] = value;
  document.getElementById(id).dispatchEvent(new Event("input", {bubbles: true}));
  saw.push(document.getElementById("count").textContent);
};
saw.push(document.querySelectorAll(".row").length < 100);
set("errors", "checked", true);
set("errors", "checked", false);
set("search", "value", "hello");
document.querySelector(".row").click();
saw.push(document.querySelector("aside pre").textContent.split("\n")[1]);
set("search", "value", "onerror");
saw.push(document.querySelector(".label").textContent.length, document.images.length);
document.title = saw.join("|");
</script>)js";

TEST_CASE_METHOD(Recorded, "the page filters and opens rows, and data stays text") {
  if (!installed("chromium")) return;
  const std::string markup = "</script><!--<img src=x onerror=document.write(1)>";
  for (int i = 0; i < 1000; ++i) script.poll("C111", "C111");
  script.add(trace::Notice{"host", markup}).save(path);
  REQUIRE(trace({"--no-fold", "--html", dir.path("out.html")}).status == 0);
  const std::string page = read_text_file(dir.path("out.html"));
  const Outcome browser =
      run(browse("file://" + dir.write("visit.html", page + std::string(visitor)), dir));
  const std::size_t title = browser.out.find("<title>");
  REQUIRE(title != std::string::npos);
  // The errors are two polls of three rows, and the one of four that follows the unanswered data.
  CHECK(browser.out.substr(title, browser.out.find("</title>") - title) ==
        "<title>true|10 of 4012 rows|4012 of 4012 rows|1 of 4012 rows|"
        "0008  03 80 00 C8 C5 D3 D3 D6  ...HELLO|1 of 4012 rows|" +
            std::to_string(markup.size()) + "|0");
}

}  // namespace
}  // namespace emu3745::test
