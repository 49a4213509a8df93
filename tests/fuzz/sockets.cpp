// Callers that come, send anything and go, on every kind of listener of a running controller.
#include <arpa/inet.h>
#include <fmt/format.h>
#include <sys/socket.h>
#include <unistd.h>

#include <map>

#include "app/controller.hpp"
#include "tests/fuzz/machines.hpp"
#include "tests/fuzz/target.hpp"

namespace emu3745::fuzz {
namespace {

constexpr std::uint16_t first_port = 20000;
constexpr int listeners = 11;
constexpr int callers_each = 4;

/// Loopback addresses that are this process's alone: 1 is the controller's, and 2 the callers'.
std::string own_address(int last) {
  return fmt::format("127.{}.{}.{}", 1 + (getpid() >> 8) % 250, getpid() % 256, last);
}

app::Config every_listener() {
  const auto at = [](int number) {
    return fmt::format("'{}:{}'", own_address(1), first_port + number);
  };
  return app::parse_config(fmt::format(R"(model: 3705
storage: 64K
channel_adapters:
  - {{number: 1, interfaces: [{{address: 60, host: {{type: hercules, listen: {}}}}}]}}
  - {{number: 2, interfaces: [{{address: 60, host: {{type: bustag, listen: {}}}}}]}}
lines:
  - {{line: 020, attach: {{type: tcp, listen: {}}}}}
  - {{line: 021, attach: {{type: tcp, listen: {}, framing: i3274}}}}
  - {{line: 022, attach: {{type: tcp, listen: {}, framing: i3271}}}}
  - {{line: 023, attach: {{type: tcp, listen: {}, framing: 2703}}}}
  - {{line: 024, attach: {{type: tcp, listen: {}, framing: telnet}}}}
  - {{line: 025, attach: {{type: modem, listen: {}}}}}
  - {{line: 026, attach: {{type: modem, listen: {}, framing: telnet}}}}
  - {{line: 027, attach: {{type: 3274, listen: {}, stations: [{{address: C1, lus: 2}}]}}}}
  - line: 028
    attach: {{type: dlsw, listen: {}, peers: ['{}:{}'],
             stations: [{{address: C1, mac: 4000 3745 00C1}}]}}
)",
                                       at(0), at(1), at(2), at(3), at(4), at(5), at(6), at(7),
                                       at(8), at(9), at(10), own_address(2), first_port),
                           "fuzz.yaml");
}

/// A socket at the callers' address, which never blocks and leaves nothing behind.
class Socket {
 public:
  explicit Socket(std::uint16_t port) {
    const linger reset{.l_onoff = 1};
    setsockopt(descriptor_, SOL_SOCKET, SO_LINGER, &reset, sizeof reset);
    at(::bind, 2, port);
  }
  ~Socket() { close(descriptor_); }
  Socket(const Socket&) = delete;
  Socket& operator=(const Socket&) = delete;

  void await_calls() const { listen(descriptor_, listeners); }
  void call(int listener) const { at(connect, 1, first_port + listener); }
  void send(ByteView data) const { ::send(descriptor_, data.data(), data.size(), MSG_NOSIGNAL); }

 private:
  void at(int (*action)(int, const sockaddr*, socklen_t), int host, std::uint16_t port) const {
    const sockaddr_in address{AF_INET, htons(port), {inet_addr(own_address(host).c_str())}};
    const int result =
        action(descriptor_, reinterpret_cast<const sockaddr*>(&address), sizeof address);
    if (result != 0 && errno != EINPROGRESS) std::abort();
  }

  int descriptor_ = socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK, 0);
};

enum class Step : Byte { send, hang_up, wait, leads, frame, characters, count };

// A piece is a step, whom it concerns, and the data. Some steps are what a line's adapter sends.
void sockets(ByteView input) {
  const Socket dlsw_peer(first_port);
  dlsw_peer.await_calls();
  app::Controller controller(every_listener());
  controller.start();
  controller.set_paused(true);  // Only the input moves the clock
  machine::Machine& machine = controller.machine();
  const auto settle = [&](Duration time) {
    controller.site().reactor.run_ready({});
    run_briefly(machine, time);
    controller.site().reactor.run_ready({});
  };

  std::map<int, Socket> callers;
  for (const ByteView piece : pieces(input)) {
    Reader reader{piece};
    const auto step = static_cast<Step>(reader.take(1) % static_cast<int>(Step::count));
    const auto who = static_cast<int>(reader.take(1));
    const int caller = who % (listeners * callers_each);
    const auto& lines = machine.ports().line_ports;
    LinePort& line = *std::next(lines.begin(), who % std::ssize(lines))->second;
    switch (step) {
      case Step::send:
        if (!callers.contains(caller)) {
          callers.try_emplace(caller, 0).first->second.call(caller % listeners);
          settle({});
        }
        callers.at(caller).send(reader.rest);
        break;
      case Step::hang_up: callers.erase(caller); break;
      case Step::wait: settle(who * who * 1ms); break;
      case Step::leads: line.send(DteLeads{reader.take(1) != 0, reader.take(1) != 0}); break;
      case Step::frame: line.send(Frame{to_bytes(reader.rest)}); break;
      default: line.send(Characters{to_bytes(reader.rest)});
    }
    settle(100us);
  }
}

Seeds sockets_seeds() {
  const auto hex = [](std::string_view text) { return to_hex(as_bytes(text)); };
  const std::string host = hex("EMU3745H") + "0001 01000002 3705";
  const std::string line = hex("EMU3745L") + "0001 01000001 C0";
  const std::string terminal = "FFFC28 FFFB18 FFFA1800" + hex("IBM-3278-2") + "FFF0";
  return {
      seed("0000" + host + "| 0000 1000000A 60040000 0001 00000001 | 000B" + host +
           "| 0000 04000000 | 0016" + host + "| 0240 | 0016 03000000 | 0116"),
      seed("0001 0660 | 000C | 0001 04000000 00000001 | 0001 05000000 00000002 0000 | 0210 | 010C"),
      seed("0300 0101 | 0002" + line + "| 0400 C193 | 0002 10000003 00C173 | 000D" + line +
           "| 0240"),
      seed("0301 0101 | 0003 | 000E | 0401 C193 | 0003 7EC173470F7E | 000E 7EC173470F7E | 0103"),
      seed("0302 0101 | 0004 | 000F | 0502 32323737FF | 000F 3232 1070 FF | 0004 3232 37 FF"),
      seed("0303 0101 | 0005 02C103 | 0503 3232 1061 FF | 0010 | 0105"),
      seed("0304 0101 | 0006 FFFD01 41 0D00 FFF3 | 0504 4142 | 0011 | 0106"),
      seed("0007" + line + "| 0210 | 0305 0101 | 0210 | 0405 C193 | 0012" + line + "| 0305 0000"),
      seed("0306 0101 | 0008 41 | 0210 | 0008 42 | 0506 43 | 0013 | 0108"),
      seed("0307 0101 | 0407 C193 | 0009" + terminal +
           "| 0009 FFFB19 FFFD19 FFFB00 FFFD00 | 0014 | 02FF"),
      seed("0308 0101 | 000A 3148 0004" + std::string(20, '0') + "20" + std::string(114, '0') +
           "00041521 | 0408 C1BF | 0015 | 02FF | 010A")};
}

const Target sockets_target("sockets", 100, sockets, sockets_seeds);

}  // namespace
}  // namespace emu3745::fuzz
