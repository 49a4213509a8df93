#include <fcntl.h>
#include <termios.h>
#include <unistd.h>

#include <filesystem>

#include "tests/support/paths.hpp"
#include "tests/terminals/lines/rig.hpp"

namespace emu3745::test {
namespace {

/// One side of a pseudo-terminal.
class Tty {
 public:
  explicit Tty(const std::string& path)
      : descriptor_(open(path.c_str(), O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC)) {
    REQUIRE(descriptor_ >= 0);
  }
  ~Tty() { close(descriptor_); }
  Tty(const Tty&) = delete;
  Tty& operator=(const Tty&) = delete;

  void type(const std::string& hex) const {
    const Bytes bytes = from_hex(hex);
    REQUIRE(write(descriptor_, bytes.data(), bytes.size()) == std::ssize(bytes));
  }
  void expect(FarEnds& rig, const std::string& hex) const {
    Bytes printed;
    rig.await(
        [&] {
          for (Byte byte = 0; read(descriptor_, &byte, 1) == 1;) printed.push_back(byte);
          return printed.size() >= from_hex(hex).size();
        },
        hex);
    CHECK(printed == from_hex(hex));
  }
  /// Of a master: makes `link` name its other side.
  void link_other_side(const std::string& link) const {
    REQUIRE(unlockpt(descriptor_) == 0);
    std::filesystem::remove(link);
    std::filesystem::create_symlink(ptsname(descriptor_), link);
  }
  termios modes() const {
    termios modes{};
    tcgetattr(descriptor_, &modes);
    return modes;
  }

 private:
  int descriptor_;
};

TEST_CASE("A telnet client is the terminal of a start-stop line") {
  FarEnds rig;
  const std::uint16_t port = free_port();
  Dte& line = rig.attach(fmt::format("type: tcp, listen: {}, framing: telnet", port));
  for (int call = 0; call < 2; ++call) {
    TcpClient client(port);
    rig.await_carrier(line);
    rig.expect(client, "FFFB03");
    client.send(from_hex("FFFD03 61 0D0A 62 0D00 63 0A FFFF FF01 80"));
    rig.expect(line, "61 0D 62 0D 63 0D FF 80");
    line.send("C1 FF 0D0A");
    rig.expect(client, "C1 FFFF 0D0A");

    client.send(from_hex("FFF3"));
    rig.await([&] { return line.breaks.size() == 2; }, "a break");
    CHECK(std::exchange(line.breaks, {}) == std::vector{true, false});
    line.port.send(LineBreak{true});
    line.port.send(LineBreak{false});
    rig.expect(client, "FFF3");
    client.close();
    rig.await_carrier(line, false);
  }
  CHECK(rig.log.has("malformed telnet sequences dropped: 1"));
}

TEST_CASE("Parity is added to what is typed and taken from what is printed") {
  const auto [parity, sent] = GENERATE(table<std::string, std::string>(
      {{"even", "41C3"}, {"odd", "C143"}, {"mark", "C1C3"}, {"space", "4143"}}));
  FarEnds rig;
  const std::uint16_t port = free_port();
  Dte& line = rig.attach(fmt::format(
      "type: tcp, listen: {}, framing: telnet, parity: {}, upper_case: true", port, parity));
  const TcpClient client(port);
  rig.expect(client, "FFFB03");
  client.send(as_bytes("aC"));
  rig.expect(line, sent);
  line.send(sent);
  rig.expect(client, "4143");
}

TEST_CASE("A plain terminal gets every character, unless controls are to be kept from it") {
  const auto [keys, printed] = GENERATE(table<std::string, std::string>(
      {{"pass_controls: false", "07 08 09 0A 0C 0D 5B 41 C2"},
       {"pass_controls: false, parity: even", "07 08 09 0A 0C 0D 5B 41 42"},
       {"pass_controls: false, parity: even, skip: 82 B0", "07 08 09 0A 0C 5B 42"},
       {"terminal: plain", "00 05 07 08 09 0A 0C 0D 0E 1B 5B 9B 90 7F 41 C2"}}));
  FarEnds rig;
  const std::uint16_t port = free_port();
  Dte& line = rig.attach(
      fmt::format("type: tcp, listen: {}, framing: telnet, input_skip: 0962, {}", port, keys));
  const TcpClient client(port);
  rig.expect(client, "FFFB03");
  line.send("00 05 07 08 09 0A 0C 0D 0E 1B 5B 9B 90 7F 41 C2");
  rig.expect(client, printed);
  client.send(as_bytes("b\tc"));
  rig.expect(line, "63");
}

TEST_CASE("The host cannot send a teletype's telnet client control sequences") {
  FarEnds rig;
  const std::uint16_t port = free_port();
  Dte& line =
      rig.attach(fmt::format("type: tcp, listen: {}, framing: telnet, terminal: teletype", port));
  const TcpClient client(port);
  rig.expect(client, "FFFB03 FFFB01");
  line.send("0E 1B 5B 9B 90 41");
  rig.expect(client, "5B 41");
}

TEST_CASE("A telnet client that does not read loses its call, and the next finds nothing of it") {
  FarEnds rig;
  const std::uint16_t port = free_port();
  Dte& line =
      rig.attach(fmt::format("type: tcp, listen: {}, framing: telnet, terminal: teletype", port));
  line.port.send(DteLeads{.dtr = true});
  const TcpClient stalled(port);
  stalled.send(as_bytes("A\rSECRET"));
  rig.expect(line, "41 8D");
  rig.await(
      [&] {
        line.port.send(Characters{Bytes(100'000, 'A')});
        return !line.leads.dcd;
      },
      "the end of the call");
  const TcpClient next(port);
  next.send(as_bytes("B\r"));
  rig.expect(line, "42 8D");
}

TEST_CASE("Keys that do not go together are refused") {
  const auto [keys, message] = GENERATE(table<std::string, std::string>(
      {{"type: pty, code: ebcd", "only for 'terminal: 2741'"},
       {"type: pty, backspace: erase", "needs 'terminal: teletype'"},
       {"type: pty, terminal: 2741, parity: even", "its own parity"},
       {"type: pty, skip: 88C", "skip"},
       {"type: 3271, listen: 32711, address: 60", "polling address is 40, C1"},
       {"type: 3271, listen: 32711, devices: [A, A]", "already used"},
       {"type: 3271, listen: 32711, stations: [{address: 40}, {name: B}]", "a station 40"}}));
  CHECK_THROWS_WITH(FarEnds().attach(keys), contains(message));
}

TEST_CASE("A pseudo-terminal has carrier while a program has it open") {
  const TempDir folder;
  const std::string link = folder.path("tty");
  FarEnds rig;
  Dte& line = rig.attach("type: pty, link: " + link);
  rig.scheduler.run_for(1s);
  CHECK(line.leads == DceLeads{.dsr = true});
  for (int call = 0; call < 2; ++call) {
    line.send("EE");
    std::optional<Tty> terminal(link);
    rig.await_carrier(line);
    terminal->type("03 0D 0A 11 FF");
    rig.expect(line, "03 0D 0A 11 FF");
    line.send("04 0D 0A 13 FF");
    terminal->expect(rig, "04 0D 0A 13 FF");
    terminal.reset();
    rig.await_carrier(line, false);
  }
  line.attachment.reset();
  CHECK_FALSE(std::filesystem::is_symlink(link));
}

TEST_CASE("A terminal that does not read loses output, and holds nothing up") {
  const TempDir folder;
  FarEnds rig;
  Dte& line = rig.attach("type: pty, link: " + folder.path("tty"));
  const Tty terminal(folder.path("tty"));
  rig.await_carrier(line);
  for (int i = 0; i < 200; ++i) line.port.send(Characters{Bytes(1000, 'A')});
  CHECK(rig.log.has("output was lost"));
  terminal.type("42");
  rig.expect(line, "42");
}

TEST_CASE("A serial device is set up, and is opened again when it returns") {
  const TempDir folder;
  const std::string device = folder.path("ttyS");
  std::optional<Tty> terminal("/dev/ptmx");
  terminal->link_other_side(device);
  FarEnds rig;
  Dte& line = rig.attach("type: serial, speed: 110, stop_bits: 2, device: " + device);
  for (int call = 0; call < 2; ++call) {
    rig.await_carrier(line);
    const termios modes = terminal->modes();
    CHECK(cfgetospeed(&modes) == B110);
    CHECK((modes.c_cflag & CSTOPB) != 0);
    terminal->type("41 FF 00 00 0D");
    rig.expect(line, "41 FF 00 00 0D");
    line.send("42 FF 0A");
    terminal->expect(rig, "42 FF 0A");
    // The number of a closed pseudo-terminal may be given to another program at once.
    std::filesystem::remove(device);
    terminal.reset();
    rig.await_carrier(line, false);
    terminal.emplace("/dev/ptmx").link_other_side(device);
  }
}

TEST_CASE("A device that cannot be used is named") {
  const TempDir folder;
  FarEnds rig;
  const std::string file = folder.write("file", "kept");
  CHECK_THROWS_WITH(rig.attach("type: serial, device: " + folder.path("none")),
                    contains("none as a serial device: No such file"));
  CHECK_THROWS_WITH(rig.attach("type: serial, device: " + file), contains("as a serial device"));
  CHECK_THROWS_WITH(rig.attach("type: serial, speed: 111, device: " + file), contains("110 134"));
  CHECK_THROWS_WITH(rig.attach("type: pty, link: " + file), contains("File exists"));
  CHECK(std::filesystem::file_size(file) == 4);
}

}  // namespace
}  // namespace emu3745::test
