// Ethernet lines driven as Chapter 8 tells a program to. Codes stand here as the manual prints
// them.
#pragma once

#include <fmt/format.h>

#include "tests/support/ioh_rig.hpp"

namespace emu3745::ethernet::rig {

using test::filled;
using test::hex;

inline constexpr int tx = 0;
inline constexpr int rx = 1;
inline constexpr std::string_view to_us = "0200ECA20080 02008C2E0080 0800";
inline constexpr std::string_view from_us = "02008C2E0080 0200ECA20080 0800";

/// "Address Decoding", from ELA 1.
inline constexpr std::array<Halfword, 8> ela_addresses = {0x1000, 0x2000, 0x1100, 0x2100,
                                                          0x9000, 0xA000, 0x9100, 0xA100};

struct ModeData {
  Byte control = 0;
  Byte buffer_size = 240;
  Fullword total_limit = 0;
  Fullword lost_limit = 0;
};

inline machine::Description with_lines(int count, bool paced = false) {
  machine::Description description;
  for (int i = 0; i < count; ++i) {
    description.ethernet.lines.push_back({.number = 1056 + i, .paced = paced});
  }
  return description;
}

class Driver {
 public:
  static constexpr Address lvt = 0x10000;

  Driver(test::IohRig& rig, int index)
      : rig_(rig), index_(index), address_(ela_addresses.at(index / 2)) {}

  Address psa(int side) const { return 0x2000 + 0x40 * index_ + 0x20 * side; }
  Halfword line_id(int side) const { return 0x0100 + 2 * index_ + side; }

  /// Start Line, or with 0x10 Start Line Initial. It takes no time.
  void order(int side, Byte code, Halfword instruction = 0) {
    rig_.ioh(address_ | instruction, code << 8 | index_ % 2 << 1 | side);
  }
  void start(int side, Byte code, std::string_view parameters = "", Halfword instruction = 0) {
    rig_.put(psa(side), Bytes(28));
    rig_.put(psa(side), parameters);
    order(side, code, instruction);
  }
  /// The first two words of the status zone, if level 2 names the interface.
  std::string status(int side) {
    if (!rig_.level2()) return "none";
    const Halfword id = rig_.ioh((address_ & 0x8000) | 0x3011);
    if (id != line_id(side)) return fmt::format("line ID {:04X}", id);
    return rig_.at(psa(side) + 16, 4) + " " + rig_.at(psa(side) + 20, 4);
  }
  std::string command(int side, Byte code, std::string_view parameters = "") {
    start(side, code, parameters);
    rig_.run();
    return status(side);
  }

  void begin_set_mode(const ModeData& mode = {}) {
    rig_.ioh(address_ | 0x20, lvt >> 16);
    rig_.ioh(address_ | 0x30, lvt & 0xFFFF);
    rig_.put(lvt + 8 * (1056 + index_), fmt::format("{:08X}{:08X}", psa(tx), psa(rx)));
    rig_.put(0x1800,
             fmt::format("0000{:02X}00 0000{:02X}00 {:08X} {:08X} 400037450001 C0000201",
                         mode.control, mode.buffer_size, mode.total_limit, mode.lost_limit));
    start(tx, 0x01, fmt::format("00000000 10001800 {:04X}{:04X}", line_id(tx), line_id(rx)), 0x10);
  }
  std::string set_mode(const ModeData& mode = {}) {
    begin_set_mode(mode);
    rig_.run();
    return status(tx);
  }
  void bring_up(const ModeData& mode = {}) {
    REQUIRE(set_mode(mode).starts_with("44010000"));
    REQUIRE(command(tx, 0x02) == "4402009E 00000000");
  }

  /// Links `count` buffers, 256 bytes apart.
  void chain(Address first, Address count) {
    for (Address i = 1; i <= count; ++i) {
      rig_.put(first + 0x100 * (i - 1), fmt::format("{:08X}", i == count ? 0 : first + 0x100 * i));
    }
  }
  /// Puts the frame in buffers from X'4000', and gives the parameters of Transmit Data.
  std::string buffered(ByteView frame) {
    constexpr std::size_t each = 200;
    chain(0x4000, (frame.size() + each - 1) / each);
    for (std::size_t at = 0; at < frame.size(); at += each) {
      const ByteView part = frame.subspan(at, std::min(each, frame.size() - at));
      rig_.put(0x4006 + at / each * 0x100, fmt::format("00{:02X}", part.size()) + to_hex(part));
    }
    return fmt::format("00000000 {:02X}004000", std::min(each, frame.size()));
  }
  std::string transmit(ByteView frame) { return command(tx, 0x51, buffered(frame)); }
  /// With 100 bytes in the first of the buffers from X'5000', at offset 4.
  void receive(Address buffers = 8) {
    chain(0x5000, buffers);
    start(rx, 0x53, "00000400 64005000");
    rig_.run();
  }
  /// The 14 words, in decimal.
  std::string counters() {
    chain(0x6000, 1);
    REQUIRE(command(rx, 0x50, "00000000 40006000") == "4C500000 08006000");
    const Bytes words = rig_.get(0x6008, 56);
    std::string text;
    for (std::size_t at = 0; at < words.size(); at += 4) {
      text += (at == 0 ? "" : " ") + std::to_string(get_fullword(words, at));
    }
    return text;
  }

 private:
  test::IohRig& rig_;
  int index_;
  Halfword address_;
};

/// Line 1056, on a cable.
struct Rig : test::IohRig, Driver {
  explicit Rig(bool paced = false, int lines = 1)
      : IohRig(with_lines(lines, paced)),
        Driver(*this, 0),
        cable(machine.lan_port(LanMedium::ethernet, 1056)) {}

  void arrive(Bytes frame) {
    cable.post(std::move(frame));
    run();
  }
  /// Get Error Status, if there is a level 1 request.
  Halfword error_status() { return level1() ? ioh(0x1011) : 0; }

  test::LanFarEnd cable;
};

}  // namespace emu3745::ethernet::rig
