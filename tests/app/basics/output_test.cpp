// No command replaces a file that is not its own, or waits for a reader in real time.
#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <filesystem>

#include "app/live_text.hpp"
#include "core/file.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/process.hpp"
#include "tests/support/test.hpp"

namespace emu3745::test {
namespace {

namespace fs = std::filesystem;
using Words = std::vector<std::string>;

struct UserFolder {
  UserFolder() {
    folder.write("my.yaml", yaml);
    folder.write("p.asm", "         ORG   X'400'\nSTART    LA    1,X'1234'\n");
  }
  Outcome emu(const Words& words) const { return run_emu3745(words, {.directory = folder.path()}); }
  Process& start(Words options) {
    options.insert(options.begin(), {emu3745_path(), "run", "my.yaml", "--console", "socket"});
    controller.emplace(options, ProcessOptions{.directory = folder.path()});
    controller->wait_for("FF4");
    return *controller;
  }
  std::string text(const std::string& name) const {
    return std::string(as_text(read_file(folder.path(name), 1 << 24)));
  }
  void refused(const Words& words, const std::string& cause) const {
    const Outcome outcome = emu(words);
    CAPTURE(words);
    CHECK(outcome.status == 1);
    CHECK_THAT(outcome.err, contains(cause));
  }

  TempDir folder;
  std::string yaml = "model: 3745\nchannel_adapters: [{number: 1, interfaces: [{address: 60}]}]\n";
  std::optional<Process> controller;
};

const Words all_outputs = {"--trace", "t", "--capture", "c", "--record", "r", "--save", "s"};

TEST_CASE_METHOD(UserFolder, "no output replaces a file of another kind, by any path") {
  REQUIRE(start(all_outputs).stop().status == 0);
  REQUIRE(emu({"asm", "p.asm"}).status == 0);
  fs::create_symlink("my.yaml", folder.path("soft"));
  fs::create_hard_link(folder.path("my.yaml"), folder.path("hard"));
  const std::string name = GENERATE("my.yaml", "soft", "./hard");
  for (Words words : std::vector<Words>{{"host", "--trace"},
                                        {"run", "my.yaml", "--capture"},
                                        {"run", "my.yaml", "--record"},
                                        {"run", "my.yaml", "--save"},
                                        {"demo", "--hardstop-trace"},
                                        {"trace", "t", "--html"},
                                        {"trace", "t", "--pcapng"},
                                        {"asm", "p.asm", "-o"},
                                        {"asm", "p.asm", "--format", "image", "-o"},
                                        {"asm", "p.asm", "-l"},
                                        {"asm", "p.asm", "-s"},
                                        {"disasm", "p.bin", "-o"}}) {
    if (words[0] == "host") words.insert(words.begin() + 1, {"my.yaml", "--drive", "none"});
    words.push_back(name);
    refused(words, name + ": it is not a");
  }
  refused({"replay", "r", "-c", "save " + name}, "not a snapshot");
  refused({"replay", "r", "-c", "trace save " + name}, "not a trace");
  refused({"replay", "r", "-c", "trace on " + name}, "not a trace");
  CHECK(text("my.yaml") == yaml);
}

TEST_CASE_METHOD(UserFolder, "no output replaces an input or another output") {
  REQUIRE(start(all_outputs).stop().status == 0);
  REQUIRE(emu({"asm", "p.asm"}).status == 0);
  const std::string recording = text("r");
  refused({"replay", "r", "--trace", "r"}, "not a trace");
  refused({"asm", "p.asm", "-o", "r"}, "not a program");
  CHECK(text("r") == recording);
  refused({"disasm", "p.bin", "-o", "p.asm"}, "not a disassembly");
  fs::create_symlink("new", folder.path("dangling"));
  refused({"run", "my.yaml", "--trace", "new", "--save", "dangling"}, "a file of their own");
  refused({"demo", "--rotate", "4K", "--trace", "new", "--capture", "new.2"}, "of their own");
  folder.write("new.3", "notes\n");
  refused({"demo", "--rotate", "4K", "--trace", "new"}, "new.3: it is not a trace");
  CHECK_FALSE(fs::exists(folder.path("new")));
  refused({"run", "my.yaml", "--save", "missing/x"}, "missing/x: cannot create: No such file");
}

TEST_CASE_METHOD(UserFolder, "each output replaces an earlier one, and devices are written") {
  folder.write("t", "");
  for (int round = 0; round < 2; ++round) {
    REQUIRE(start(all_outputs).stop(SIGHUP).status == 0);
    for (const Words& words :
         std::vector<Words>{{"asm", "p.asm", "-o", "raw", "-l", "listing", "-s", "symbols"},
                            {"asm", "p.asm", "--format", "image"},
                            {"disasm", "raw", "-o", "source"},
                            {"trace", "t", "--html", "page"},
                            {"trace", "t", "--pcapng", "c"},
                            {"replay", "r", "-c", "save s", "-c", "trace save t"},
                            {"replay", "r", "--trace", "/dev/null", "--capture", "/dev/null"}}) {
      CAPTURE(round, words);
      CHECK(emu(words).err.empty());
    }
    for (const char* name : {"t", "c", "r", "s", "page"}) {
      CAPTURE(round, name);
      CHECK(fs::status(folder.path(name)).permissions() == fs::perms{0600});
      fs::permissions(folder.path(name), fs::perms{0644});
    }
  }
  CHECK(emu({"disasm", "raw", "-o", "/dev/stdout"}).out == text("source"));

  const std::string before = text("s");
  Process resumed(
      {emu3745_path(), "run", "my.yaml", "--restore", "s", "--save", "s", "--console", "socket"},
      {.directory = folder.path()});
  wait_until(
      [&] {
        return emu({"console", "./socket", "-c", "alter 0 1234"}).status == 0;
      },
      "the console");
  CHECK(resumed.stop().status == 0);
  CHECK(text("s") != before);
}

TEST_CASE_METHOD(UserFolder, "a start that fails leaves the files of an earlier one") {
  const TcpServer taken;
  folder.write(
      "clash.yaml",
      yaml + fmt::format("lines: [{{line: 0, attach: {{type: tcp, listen: {}}}}}]", taken.port()));
  Process& first = start(all_outputs);
  for (const char* option : {"--trace", "--capture", "--record"}) {
    refused({"run", "my.yaml", option, std::string(1, option[2])}, "written by another process");
  }
  refused({"console", "./socket", "-c", "save r"}, "being written as a recording");
  REQUIRE(first.stop().status == 0);
  CHECK_THAT(emu({"replay", "r"}).out, contains("as they were at the end"));

  const std::string before = text("t") + text("c") + text("r") + text("s");
  Words again = {"run", "clash.yaml", "--hardstop-trace", "h"};
  again.insert(again.end(), all_outputs.begin(), all_outputs.end());
  refused(again, "Address already in use");
  CHECK((text("t") + text("c") + text("r") + text("s") == before));
}

TEST_CASE_METHOD(UserFolder,
                 "rotated files are read oldest first, in whatever order they are named") {
  REQUIRE(emu({"demo", "--trace", "t", "--rotate", "4K", "--rotate-keep", "11"}).status == 0);
  Words by_age = {"trace", "--json"};
  for (int age = 11; age > 0; --age) {
    const std::string copy = fmt::format("part{}", age);
    fs::copy(folder.path(fmt::format("t.{}", age)), folder.path(copy));
    by_age.push_back(copy);
  }
  by_age.emplace_back("t");
  const Outcome globbed =
      run({"sh", "-c", "\"$0\" trace --json t*", emu3745_path()}, {.directory = folder.path()});
  CHECK(globbed.status == 0);
  CHECK((globbed.out == emu(by_age).out));
}

TEST_CASE_METHOD(UserFolder, "a controller runs on while nothing reads its output or its trace") {
  std::vector<int> readers;
  for (const char* name : {"text", "pipe"}) {
    REQUIRE(mkfifo(folder.path(name).c_str(), S_IRWXU) == 0);
    readers.push_back(open(folder.path(name).c_str(), O_RDWR | O_NONBLOCK | O_CLOEXEC));
    while (write(readers.back(), "x", 1) == 1) continue;
  }
  Process full({"sh", "-c", "exec \"$0\" run my.yaml --console socket --trace pipe --save s >text",
                emu3745_path()},
               {.directory = folder.path()});
  wait_until(
      [&] {
        return emu({"console", "./socket", "--timeout", "20s", "-c", "status"}).out.find("FF4") !=
               std::string::npos;
      },
      "the end of the IPL");
  CHECK(full.stop().status == 0);
  CHECK(text("s").starts_with("EMU3745S"));
  for (const int reader : readers) close(reader);
}

TEST_CASE("text that a reader was too slow for is counted") {
  std::array<int, 2> ends{};
  REQUIRE(pipe(ends.data()) == 0);
  std::string got;
  {
    app::LiveText buffer(ends[1]);
    std::ostream out(&buffer);
    for (int line = 0; line < 5000; ++line) out << std::string(999, 'x') << '\n' << std::flush;
    for (std::array<char, 4096> block{}; !got.ends_with("read them\n");) {
      const ssize_t size = read(ends[0], block.data(), block.size());
      REQUIRE(size > 0);
      got.append(block.data(), size);
    }
  }
  const std::size_t kept = got.find("emu3745: ");
  CHECK_THAT(got.substr(kept),
             contains(fmt::format(" {} lines were left out", 5000 - kept / 1000)));
  for (const int end : ends) close(end);
}

TEST_CASE_METHOD(UserFolder, "a configuration is never read in part or taken too literally") {
  const auto check = [&](const std::string& contents) {
    folder.write("c.yaml", contents);
    return emu({"check", "c.yaml"}).err;
  };
  CHECK(check("---\nmodel: 3745\n...\n---\n# nothing\n").empty());
  CHECK_THAT(check("model: 3745\n---\nmodel: 3705\n"),
             contains("c.yaml:2:1: a second YAML document"));
  CHECK_THAT(check("{model: 3745}\nstorage: 8M\n"), contains("c.yaml:2:"));
  CHECK_THAT(check(","), contains("c.yaml:1:"));
  CHECK_THAT(check("model: " + std::string(5000, '[')), contains("more than 16 levels"));
  CHECK_THAT(check("model: [" + std::string(2'000'000, ',')), contains("200000 values"));
  CHECK_THAT(check("model: 3745\nmoss: {disk: $HOME/disk}"), contains("'$HOME' are not expanded"));

  const TempDir home;
  folder.write("my.yaml", yaml + "moss: {disk: ~/disk}\n");
  Process running({emu3745_path(), "run", "my.yaml", "--console", "socket"},
                  {.directory = folder.path(), .environment = {"HOME=" + home.path()}});
  running.wait_for("FF4");
  CHECK(emu({"console", "./socket", "-c", "dump", "-c", "save ~/s", "-c", "trace last 1000"})
            .err.empty());
  CHECK(fs::status(home.path("disk/01.dump")).permissions() == fs::perms{0600});
  CHECK(fs::exists(home.path("s")));
  CHECK_FALSE(fs::exists(folder.path("~")));
}

}  // namespace
}  // namespace emu3745::test
