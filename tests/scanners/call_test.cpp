// Two scanners, each with the configuration's own modem, and a TCP connection for the call.
#include <fmt/format.h>

#include "app/config/attachment.hpp"
#include "core/ioc_bus.hpp"
#include "tests/scanners/rig.hpp"
#include "tests/support/process.hpp"

namespace emu3745::test {
namespace {

struct Subscriber : ScannerRig {
  Subscriber(links::Reactor& reactor, const std::string& keys)
      : ScannerRig({.other_dials = true}), site{scheduler, tracer, reactor} {
    app::ConfigContext context;
    const auto node = app::ConfigNode::parse("{type: modem, " + keys + "}", "test.yaml");
    modem = app::AttachmentKind<LinePort>::read(node, context)(site, give_up_port());
  }
  app::Site site;
  app::Attachment modem;
};

}  // namespace

TEST_CASE("A call from one scanner rings at another, carries a frame and is cleared") {
  links::Reactor reactor;
  const std::uint16_t port = free_port();
  Subscriber called(reactor, fmt::format("listen: {}", port));
  Subscriber caller(reactor, fmt::format("phone_book: {{51: {}}}", port));
  const auto ending = [&](Subscriber& who, int side = even) {
    wait_until(
        [&] {
          reactor.run_ready();
          for (Subscriber* each : {&caller, &called}) each->run(2ms);
          return who.bus().level2.raised();
        },
        "level 2");
    return who.ending(side);
  };

  const auto [call, answer, clear, mode] = GENERATE(table<Byte, Byte, Byte, std::string>({
      {0x05, 0x04, 0x03, "0000 01 60 98 04"},
      {0x0D, 0x0E, 0x0F, "0000 01 40 98 04"},
      {0x15, 0x16, 0x17, "0000 01 41 98 04"},
  }));
  called.set_mode(mode);
  called.issue(answer);
  caller.set_mode(mode);
  caller.put(0x3000, "3531 2B");
  if (call == 0x05) {
    caller.set_mode("0000 00 40 38", 2);
    caller.command(0x08);
    caller.issue(call, "00800000 02003000", 2);
    CHECK(ending(caller, 2) == "4405009E");
    caller.issue(0x02);
    CHECK(ending(caller) == "4402009E");
  } else {
    caller.issue(call, "00800000 03003000");
    CHECK(ending(caller) == status_word(0x44, call, 0x00, 0x9E));
  }
  CHECK(ending(called) == status_word(0x44, answer, 0x00, 0x9E));

  called.issue(0x13, "00880000 10004000");
  caller.issue(0x11, "00800000 03003000 C100");
  CHECK(ending(caller) == "46110000");
  CHECK(ending(called) == "4C130000");
  CHECK(called.get(0x4000, 3) == "35312B");

  called.issue(0x13);
  caller.issue(clear);
  CHECK(ending(caller).substr(0, 2) == "44");
  CHECK(ending(called) == (call == 0x15 ? "1413009C" : "141300EE"));
}

}  // namespace emu3745::test
