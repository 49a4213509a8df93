// The built-in terminals with real clients, under real Hercules. The channel programs are those of
// BTAM's device modules: IGG019PC for a 3271, IGG019PF for a 2741 and IGG019MP for a teletype.
#include "core/ebcdic.hpp"
#include "tests/ep/teletype_code.hpp"
#include "tests/peers/running_controller.hpp"
#include "tests/s370/hercules.hpp"
#include "tests/support/s3270.hpp"
#include "tests/support/terminal_clients.hpp"

namespace emu3745::test::s370 {
namespace {

namespace line_ccw {
constexpr Byte write = 0x01, read = 0x02, no_op = 0x03, prepare = 0x06, poll = 0x09;
constexpr Byte inhibit = 0x0A, enable = 0x27, disable = 0x2F;
}  // namespace line_ccw

Word write_hex(std::string_view hex) { return output(line_ccw::write, from_hex(hex)); }

// --- The 3271 ---

class Btam3270 {
 public:
  explicit Btam3270(const RunningController& controller)
      : host_(controller.for_hercules("0040 3745 port=3745")) {
    REQUIRE(host_.run(line, {control(line_ccw::enable)}).status == 0x0C);
  }

  /// Read Initial, and Read Continue up to EOT. Returns the blocks, or none if the poll had EOT.
  std::vector<std::string> read(const std::string& polling) {
    // Status modifier skips the No-Op, which stands where BTAM has a TIC back to the Poll.
    Completion end = host_.run(
        line,
        {output(line_ccw::write, from_hex("37"), chain_command | suppress_length),
         output(line_ccw::poll, from_hex(polling + "2D F1 37"), chain_command | suppress_length),
         control(line_ccw::no_op), input(line_ccw::read, 300)});
    if (end.last == 2) return {};
    REQUIRE(end.data.at(0) == 0xF1);
    end.data.erase(end.data.begin());
    return read_on(end);
  }
  std::vector<std::string> await_message(const std::string& polling) {
    std::vector<std::string> blocks;
    wait_until([&] { return !(blocks = read(polling)).empty(); }, "an answer to the poll");
    return blocks;
  }
  /// The first half of Write Initial.
  std::string select(const std::string& addressing) {
    return to_hex(host_
                      .run(line, chain({write_hex("37"), write_hex(addressing + "2D"),
                                        input(line_ccw::read, 2)}))
                      .data);
  }
  Completion command(const std::string& hex) {
    return host_.run(line, chain({write_hex("02 27" + hex + "03"), input(line_ccw::read, 300)}));
  }
  std::vector<std::string> read_on(Completion end) {
    std::vector<std::string> blocks;
    while (end.status == 0x0C) {
      blocks.push_back(to_hex(end.data));
      end = host_.run(line, chain({write_hex(blocks.size() % 2 == 1 ? "1061" : "1070"),
                                   input(line_ccw::read, 300)}));
    }
    CHECK((end.status == 0x0D && end.data == Bytes{0x37}));
    return blocks;
  }

 private:
  static constexpr Halfword line = 0x040;
  Hercules host_;
};

TEST_CASE("a program drives s3270 on the built-in 3271 as BTAM does") {
  using Blocks = std::vector<std::string>;
  RunningController controller(shipped_config("3745-3271.yaml"));
  Btam3270 btam(controller);
  CHECK(btam.read("40407F7F").empty());
  CHECK(btam.select("6060C2C2") == "107C");
  CHECK(btam.read("4040C2C2") == Blocks{"016CD90240C2405003"});

  // TN3270E by name, and then TN3270 on the first free device
  for (const auto& [prefix, device] :
       {std::pair<std::string, std::string>{"40D02@", "C2"}, {"N:", "40"}}) {
    CAPTURE(prefix);
    const std::string selection = fmt::format("6060{0}{0}", device);
    S3270 display("3278-2", {"-clear", "aidWait"});
    display.connect(controller.port(32711), prefix);
    CHECK(btam.await_message("40407F7F") == Blocks{"016CD90240" + device + "C24003"});

    REQUIRE(btam.select(selection) == "1070");
    CHECK(btam.command("F5C3 1D60" + to_hex(to_ebcdic("NAME?")) + "1D40 13").data ==
          from_hex("1061"));
    display.await("NAME?");
    display.enter(std::string(300, 'A'));
    CHECK(btam.await_message("40407F7F") ==
          Blocks{"0240" + device + "7DC4F31140C7" + to_hex(Bytes(246, 0xC1)) + "26",
                 "02" + to_hex(Bytes(54, 0xC1)) + "03"});

    // Read Buffer: the two addresses, the AID, the cursor, and 1,920 places with two orders
    REQUIRE(btam.select(selection) == "1070");
    std::size_t length = 0;
    for (const std::string& block : btam.read_on(btam.command("F2")))
      length += block.size() / 2 - 2;
    CHECK(length == 5 + 1920 + 2);

    display.kill();
    controller.process().wait_for("disconnected");
    CHECK(btam.select(selection) == "107C");
    CHECK(btam.read("40407F7F") == Blocks{"016CD90240" + device + "405003"});
  }
}

// --- Typewriters ---

void await_paper(const Telnet& user, const std::string& text) {
  wait_until([&] { return user.printed(text); }, text);
}

TEST_CASE("a program talks to telnet on the lines that replace TK4-'s 2703") {
  RunningController controller(shipped_config("3745-tk4-2703.yaml"));
  Hercules host(controller.for_hercules(shipped_config("3745-tk4-2703.cnf")));
  const auto answer_call = [&host](Halfword device, Program then) {
    then.insert(then.begin(), {control(line_ccw::disable), control(line_ccw::enable)});
    host.start(device, chain(then));
  };
  const auto data_of = [](const Completion& end) {
    CHECK(end.status == 0x0C);
    return to_hex(end.data);
  };

  // A teletype, with TCAM's pads and XON, and an escape sequence that must not get through
  const Halfword twx = 0x680;
  const Word reading = input(line_ccw::inhibit, 80);
  const auto prompt = [](std::string_view text) {
    return write_hex("DFDFDF" + to_hex(for_host(text)) + "88");
  };
  answer_call(twx, {prompt("\x1B[2JREADY "), reading});
  const Telnet typist(controller.port(33351));
  await_paper(typist, "\n[2JREADY ");
  typist.type("onx\be\ntwo\nthree\n");
  CHECK(data_of(host.finish(twx)) == to_hex(for_host("ONE\r")));
  for (const std::string_view line : {"TWO\r", "THREE\r"}) {
    CHECK(data_of(host.run(twx, chain({prompt("\nOK"), prompt("? "), reading}))) ==
          to_hex(for_host(line)));
  }
  await_paper(typist, "READY ONX\b \bE\r\n");
  await_paper(typist, "THREE\r\n");

  // "Hi-9.", "a" and "Ok#", in the codes of TCAM's IEDQ28 and IEDQ27
  struct Typewriter {
    Halfword device;
    int port;
    std::string first, second, reply;
  };
  for (const Typewriter& each : {Typewriter{0x688, 27411, "B24C761645", "4F", "D12C87"},
                                 Typewriter{0x68F, 27418, "F073401376", "62", "CC4516"}}) {
    CAPTURE(each.device);
    // Prepare has one byte, which it leaves alone.
    answer_call(each.device, {control(line_ccw::prepare), reading});
    const Telnet user(controller.port(each.port));
    user.type("Hi-9.\na\n");
    CHECK(data_of(host.finish(each.device)) == "00" + each.first + "5B1F");
    const Program conversation = chain({write_hex("16 DF" + each.reply + "5B 5E5E"),
                                        write_hex("1F"), control(line_ccw::prepare), reading});
    CHECK(data_of(host.run(each.device, conversation)) == "00" + each.second + "5B1F");
    await_paper(user, "Hi-9.\r\nOk#\r\na\r\n");

    // Attention, in the course of a minute of printing
    host.start(each.device, {write_hex("16" + each.second + to_hex(Bytes(60000, 0x5E)))});
    await_paper(user, "\na\r\na");
    user.type("\x03");
    CHECK(host.finish(each.device).status == 0x0E);
  }

  // A remote job entry station bids for the line.
  const Halfword remote = 0x673;
  answer_call(remote, {write_hex("2D"), control(line_ccw::prepare), input(line_ccw::read, 2)});
  const TcpClient station(controller.port(37804));
  CHECK(station.receive(1) == Bytes{0x2D});
  station.send(from_hex("1070"));
  CHECK(data_of(host.finish(remote)) == "001070");
}

}  // namespace
}  // namespace emu3745::test::s370
