#include "app/config/config.hpp"

#include <fmt/format.h>

#include <filesystem>
#include <sstream>

#include "core/text.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/process.hpp"
#include "tests/support/test.hpp"

namespace emu3745::test {
namespace {

std::string with_address(const std::string& address) {
  return "model: 3705\nchannel_adapters:\n  - number: 1\n    interfaces:\n      - address: " +
         address + "\nlines:\n  - line: 020\n";
}

void require_sample(const app::Config& config) {
  REQUIRE(config.description.channel_adapters.at(0).interfaces.at(0).address == 0x60);
  REQUIRE(config.description.lines.at(0).number == 0x20);
}

TEST_CASE("every configuration that we ship is good") {
  int count = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(source_path("configs"))) {
    if (entry.path().extension() != ".yaml") continue;
    INFO(entry.path());
    CHECK_NOTHROW(app::load_config(entry.path()));
    ++count;
  }
  CHECK(count > 2);
}

TEST_CASE("a device address may be written in any of three ways, and nothing is octal") {
  for (const char* address : {"0660", "660", "0x660", "0X0660", "X'660'", "x'0660'", "\"0660\""}) {
    INFO(address);
    require_sample(app::parse_config(with_address(address), "a.yaml"));
  }
  CHECK(app::parse_config("model: 3745\nlines: [{line: 020}]", "a.yaml")
            .description.lines[0]
            .number == 20);
}

TEST_CASE("a configuration reads the same however it was saved") {
  const TempDir folder;
  const std::string clean = "# Caf\n" + with_address("660");
  std::string windows;
  std::string little = "\xFF\xFE";
  std::string big = "\xFE\xFF";
  for (const char character : clean)
    windows += character == '\n' ? "\r\n" : std::string(1, character);
  for (const char character : windows) {
    little += {character, '\0'};
    big += {'\0', character};
  }
  std::string cards;
  std::istringstream lines(clean);
  for (std::string line; std::getline(lines, line);) {
    cards += fmt::format("{:72}{:08}\r\n", line, cards.size());
  }
  for (const std::string& contents :
       {windows, little, big, cards, "\xEF\xBB\xBF" + clean, upper_case(clean),
        "# Caf\xE9\n" + clean, with_address("\t660\t# a tab")}) {
    INFO(contents);
    require_sample(app::load_config(folder.write("a.yaml", contents)));
  }
}

TEST_CASE("a mistake is given with its file, place and cause") {
  const std::string listeners =
      "model: 3745\nlines:\n  - {line: 0, attach: {type: tcp, listen: 4000}}\n"
      "  - {line: 1, attach: {type: tcp, listen: 127.0.0.1:4000}}\n";
  const std::vector<std::pair<std::string, std::string>> mistakes = {
      {"", "a.yaml: the key 'model' is missing"},
      {"model: 3746", "a.yaml:1:1: model: '3746' is not known; did you mean '3745'?"},
      {"model: 3745\nstorgae: 4M",
       "a.yaml:2:1: storgae: unknown key 'storgae'; did you mean 'storage'?"},
      {"model: 3745\nstorage: 5M", "a.yaml:2:1: storage: a 3745 has 4M or 8M"},
      {"model: 3745\nModel: 3705", "a.yaml:2:1: Model: the key is given twice"},
      {"model: 3705\nscanner_type: 3", "a.yaml:2:1: scanner_type: the type 3 scanner is not"},
      {"model: 3705\nlines: [{line: 02A, dials_for: 02C}]", "02A cannot dial for line 02C"},
      {"model: 3705\nlines: [{line: 02A, dials_for: 02A}]", "02A cannot dial for line 02A"},
      {"model: 3705\nlines: [{line: 020}, {line: 02A, count: 2, dials_for: 020}]",
       "lines 02A and 02B both dial for line 020"},
      {"model: 3705\nlines: [{line: 020}, {line: 021, dials_for: 020, attach: {type: pty}}]",
       "an autocall unit has no far end"},
      {"model: 3745\nversion: 2", "up to version 1"},
      {"model: 3745\nlines:\n\t- line: 0", "a.yaml:3: indented with a tab"},
      {"model: 3745\nlines: [{line: 0}, {line: 0}]", "lines[1].line: line 0 is given twice"},
      {"model: 3745\nlines: [{line: 0", "a.yaml:"},
      {"```yaml\nmodel: 3745\n```", "line 1 has a Markdown fence"},
      {"model: 3745\nstorage:\u00A04M\nlines: []", "line 2 has a no-break space"},
      {"model: 3745\nlines: &a [*a]", "levels of nesting"},
      {with_address("66G"), "a.yaml:5:9: channel_adapters[0].interfaces[0].address: '66G'"},
      {listeners, "lines[1].attach.listen: TCP port 4000 is already used at a.yaml:3:"},
  };
  for (const auto& mistake : mistakes) {
    CHECK_THROWS_WITH(app::parse_config(mistake.first, "a.yaml"), contains(mistake.second));
  }
}

TEST_CASE("check opens no port, and run names the one that is in use") {
  const TempDir folder;
  const TcpServer taken;
  const std::string config = folder.write(
      "a.yaml", "model: 3745\nconsole: off\nlines:\n  - {line: 0, attach: {type: tcp, listen: " +
                    std::to_string(taken.port()) + "}}\n");
  CHECK(run_emu3745({"check", config}).status == 0);
  const Outcome ran = run_emu3745({"run", config});
  CHECK(ran.status == 1);
  CHECK_THAT(ran.err, contains("a.yaml:4:") && contains("Address already in use"));
  CHECK(run_emu3745({"check", folder.path("missing.yaml")}).status == 1);
}

}  // namespace
}  // namespace emu3745::test
