// A 3745 that runs the emulation program, its host, and the far end of a line. Codes and times are
// those of the Model 115's manual, "Teleprocessing Facilities".
#pragma once

#include <fmt/format.h>

#include "app/config/config.hpp"
#include "moss/moss.hpp"
#include "tests/support/channel_host.hpp"

namespace emu3745::test {

namespace ccw {
inline constexpr Byte write = 0x01, read = 0x02, no_op = 0x03, sense = 0x04, prepare = 0x06;
inline constexpr Byte poll = 0x09, inhibit = 0x0A, send_break = 0x0D, address_prepare = 0x1E;
inline constexpr Byte set_mode = 0x23, enable = 0x27, dial = 0x29, set_line_mode = 0x2B;
inline constexpr Byte disable = 0x2F;
}  // namespace ccw

/// A modem whose leads the test sets, and all that came through it.
class FarEnd {
 public:
  FarEnd(machine::Machine& machine, int line) : port_(machine.line_port(line)) {
    port_.on_output([this, &machine](LineOutput&& output) {
      std::visit(
          Overloaded{[this](Characters& run) { hear(run.bytes); },
                     [&](LineBreak change) { breaks.emplace_back(change.on, machine.now()); },
                     [this](DteLeads leads) { follow(leads); },
                     [this](CallRequest& call) { dialled = call.number; }, [](Frame&) {}},
          output);
    });
    set_connected(true);
  }
  ~FarEnd() { port_.on_output({}); }
  FarEnd(const FarEnd&) = delete;
  FarEnd& operator=(const FarEnd&) = delete;

  void post(LineInput input) { port_.post(std::move(input)); }
  void send(ByteView bytes) { post(Characters{to_bytes(bytes)}); }
  void send(std::string_view hex) { send(from_hex(hex)); }
  void set_connected(bool on) {
    dce_.dsr = dce_.dcd = on;
    post(dce_);
  }
  void set_carrier(bool on) {
    dce_.dcd = on;
    post(dce_);
  }
  Bytes take() { return std::exchange(heard_, {}); }

  bool gives_cts = true;
  /// Each is sent when the controller next finishes a transmission.
  std::deque<Bytes> answers;
  DteLeads dte;
  std::string dialled;
  std::vector<std::pair<bool, Time>> breaks;

 private:
  void hear(ByteView bytes) { append(heard_, bytes); }
  void follow(DteLeads leads) {
    const bool turned = std::exchange(dte, leads).rts && !leads.rts;
    dce_.cts = leads.rts && gives_cts;
    post(dce_);
    if (!turned || answers.empty()) return;
    send(answers.front());
    answers.pop_front();
  }

  LinePort& port_;
  DceLeads dce_;
  Bytes heard_;
};

inline machine::Description ep_description(const std::string& lines,
                                           const std::string& interface = "") {
  return app::parse_config(
             "model: 3745\nccu_speed: 1\nchannel_adapters:\n"
             "  - {number: 5, esc: {low: 40, high: 5F}, interfaces: [{address: 60" +
                 interface + "}]}\nlines:\n" + lines,
             "ep.yaml")
      .description;
}

/// Line 0 is on subchannel 40, unless the description says otherwise.
class Ep {
 public:
  explicit Ep(const machine::Description& description) : machine(description) {
    machine.power_on();
    machine.run_for(50ms);
    REQUIRE(machine.moss().message() == "IPL COMPLETE");
  }
  explicit Ep(const std::string& options, const std::string& line = "speed: 2400")
      : Ep(ep_description(
            fmt::format("  - {{line: 0, {}, ep: {{subchannel: 40, {}}}}}\n", line, options))) {}
  ~Ep() { CHECK(machine.moss().message() == "IPL COMPLETE"); }
  Ep(const Ep&) = delete;
  Ep& operator=(const Ep&) = delete;

  /// An output command takes `data`; an input command has room for `count` bytes.
  void start(Byte command, ByteView data = {}, Fullword count = 1000) {
    Ccw ccw = (command & 1) != 0 ? host.output(command, data) : host.input(command, count);
    ccw.address = address;
    started_ = machine.now();
    host.post(std::move(ccw));
  }
  /// The ending status; after a unit check, the sense byte; and any data. As in "0E 08 02C103".
  std::string finish(Duration limit = 200s) {
    last = host.end(address, limit);
    seconds = std::chrono::duration<double>(machine.now() - started_).count();
    std::string text = fmt::format("{:02X}", last.status);
    if ((last.status & 0x02) != 0) {
      text +=
          " " + to_hex(host.execute({.address = address, .command = ccw::sense, .count = 1}).data);
    }
    return last.data.empty() ? text : text + " " + to_hex(last.data);
  }
  std::string run(Byte command, ByteView data) {
    start(command, data);
    return finish();
  }
  std::string run(Byte command, std::string_view hex = "") { return run(command, from_hex(hex)); }
  std::string read(Fullword count) {
    start(ccw::read, {}, count);
    return finish();
  }
  bool waits(Duration time) {
    machine.run_for(time);
    return !host.ended(address);
  }
  std::string halt() {
    host.post(HaltIo{address});
    return finish(1s);
  }
  /// Whether the last command took `expected` seconds, or up to two ticks more.
  bool took(double expected) const { return seconds >= expected && seconds < expected + 0.2; }

  machine::Machine machine;
  ChannelHost host{machine, 5};
  FarEnd far{machine, 0};
  Byte address = 0x40;
  CcwEnd last;
  double seconds = 0;

 private:
  Time started_{};
};

struct Enabled : Ep {
  explicit Enabled(const std::string& options, const std::string& line = "speed: 2400")
      : Ep(options, line) {
    REQUIRE(run(ccw::enable) == "0C");
  }
};

/// Between the host's codes and the wire's, for characters of `bits` bits.
inline Bytes flipped(std::string_view hex, int bits) {
  Bytes bytes = from_hex(hex);
  for (Byte& byte : bytes) {
    const Byte given = std::exchange(byte, 0);
    for (int i = 0; i < bits; ++i) byte |= (given >> i & 1) << (bits - 1 - i);
  }
  return bytes;
}

/// CRC-16, low byte first, worked bit by bit so that it owes nothing to the scanner's.
inline std::string crc16(std::string_view hex) {
  unsigned crc = 0;
  for (const Byte byte : from_hex(hex)) {
    crc ^= byte;
    for (int i = 0; i < 8; ++i) crc = crc >> 1 ^ ((crc & 1) != 0 ? 0xA001 : 0);
  }
  return to_hex(Bytes{low_byte(crc), high_byte(crc)});
}

/// A BSC transmission as it is on the wire.
inline Bytes framed(const std::string& hex) { return from_hex("55 3232" + hex + "FF"); }
/// A block of EBCDIC text, from after its STX.
inline Bytes text_block(const std::string& hex) { return framed("02" + hex + crc16(hex)); }

/// `hex` less every `unwanted` that begins at a byte.
inline std::string without(std::string hex, const std::string& unwanted) {
  for (std::size_t at = 0; at < hex.size();) {
    if (hex.compare(at, unwanted.size(), unwanted) == 0) {
      hex.erase(at, unwanted.size());
    } else {
      at += 2;
    }
  }
  return hex;
}

/// What a transmission holds between its leading pads and SYNs and its trailing pad.
inline std::string unframed(const Bytes& wire, Byte syn = 0x32) {
  auto first = wire.begin();
  while (first != wire.end() && *first != syn) ++first;
  while (first != wire.end() && *first == syn) ++first;
  const bool padded = first != wire.end() && wire.back() == 0xFF;
  return to_hex(Bytes(first, wire.end() - (padded ? 1 : 0)));
}

}  // namespace emu3745::test
