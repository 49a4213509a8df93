// The faults of LAN adapters that no emulated ring or segment has of itself.
#include <fmt/format.h>

#include "app/console/console.hpp"
#include "core/error.hpp"
#include "ethernet/line.hpp"
#include "tokenring/trm.hpp"

namespace emu3745::app {
namespace {

using Injection = std::function<void()>;

Injection tic_injection(machine::Machine& machine, int number, Arguments& arguments) {
  tokenring::Tic& tic = machine.tic(number);
  if (arguments.take("ring")) {
    const Halfword bits = arguments.hex("the ring status", 0xFFFF);
    return [&tic, bits] { tic.change_ring_status(bits, ~bits); };
  }
  if (arguments.take("check")) {
    const Halfword bits = arguments.hex("the TIC check bits", 0xFFFF);
    return [&tic, bits] { tic.raise_check(bits); };
  }
  if (arguments.take("count")) {
    const auto counter = static_cast<tokenring::Counter>(
        arguments.decimal("the byte of the error log", 0, tokenring::error_log_length - 1));
    return [&tic, counter] { tic.count(counter); };
  }
  if (arguments.take("test")) {
    const Byte code = arguments.hex("the error code", 0xF);
    return [&tic, code] { tic.fail_self_test(code); };
  }
  if (arguments.take("initialize")) {
    const auto error =
        static_cast<tokenring::InitializationError>(arguments.hex("the error code", 0xF));
    return [&tic, error] { tic.fail_initialization(error); };
  }
  if (arguments.take("open")) {
    const Byte code = arguments.hex("the phase and the error code", 0xFF);
    return [&tic, code] { tic.fail_open(code); };
  }
  if (arguments.take("trm")) {
    const Halfword status = arguments.hex("the level 2 error status", 0xFFFF);
    tokenring::Trm& trm = machine.trm(tokenring::trm_of_tic(number));
    return [&trm, number, status] { trm.raise_level2_error(number % 2, status); };
  }
  if (!arguments.take("impl")) {
    throw Error("a TIC takes frame, ring, check, count, test, initialize, open, trm or impl");
  }
  return [&tic] { tic.impl_force(); };
}

Injection ethernet_injection(ethernet::Line& line, Arguments& arguments) {
  if (arguments.take("error")) {
    const Byte code = arguments.hex("the LCS", 0xFF);
    if (code < ethernet::lcs::first_box_error) throw Error("the LCS of an error is C0 or above");
    return [&line, code] { line.fail(code); };
  }
  if (arguments.take("count")) {
    const auto counter = static_cast<ethernet::Counter>(arguments.decimal(
        "the counter's word", 0, static_cast<Byte>(ethernet::Counter::more_retries)));
    return [&line, counter] { line.count(counter); };
  }
  if (!arguments.take("stall")) throw Error("an Ethernet line takes frame, error, count or stall");
  return [&line] { line.stall(); };
}

std::string inject_lan_fault(Console& console, Arguments& arguments) {
  const auto number = static_cast<int>(arguments.decimal("the port", 0, UINT16_MAX));
  const bool ring = number >= tokenring::first_tic;
  machine::Machine& machine = console.machine;
  Injection injection;
  if (arguments.take("frame")) {
    LanPort& port = machine.lan_port(ring ? LanMedium::token_ring : LanMedium::ethernet, number);
    std::string digits = arguments.word("the frame");
    for (const std::string& word : arguments.rest()) digits += word;
    injection = [&port, frame = from_hex(digits)] { port.inject(LanFrame{frame}); };
  } else {
    injection = ring ? tic_injection(machine, number, arguments)
                     : ethernet_injection(machine.ethernet_line(number), arguments);
  }
  arguments.end();
  console.operate(injection);
  return fmt::format("Injected on port {}\n", number);
}

}  // namespace

std::span<const ConsoleCommand> lan_commands() {
  static const auto commands = std::to_array<ConsoleCommand>({
      {"inject",
       "PORT frame HEX...\nPORT count N\nPORT ring|check|trm BITS\nPORT test|initialize|open CODE\n"
       "PORT impl\nPORT error LCS\nPORT stall",
       "Give a TIC or an Ethernet line a frame or a fault\n"
       "'error' and 'stall' are for Ethernet, 'frame' and 'count' for both, the rest for a TIC",
       inject_lan_fault},
  });
  return commands;
}

}  // namespace emu3745::app
