// TICs driven as Chapter 6 tells a program to. Codes stand here as the manual prints them.
#pragma once

#include <fmt/format.h>

#include "tests/support/ioh_rig.hpp"

namespace emu3745::tokenring::rig {

using test::filled;
using test::hex;

// Added to a TIC's address ("TIC Instructions").
inline constexpr Halfword write_data = 0x00;
inline constexpr Halfword read_data = 0x01;
inline constexpr Halfword write_next = 0x40;
inline constexpr Halfword read_next = 0x41;
inline constexpr Halfword write_address = 0x80;
inline constexpr Halfword read_address = 0x81;
inline constexpr Halfword write_interrupt = 0xC0;
inline constexpr Halfword read_interrupt = 0xC1;

inline constexpr Halfword get_line_id = 0x3011;
inline constexpr Halfword set_tic_control = 0x4814;
inline constexpr Halfword get_tic_control = 0x4815;

/// "Address Decoding - TIC", from 1088.
inline constexpr std::array<Halfword, 8> tic_addresses = {0x4800, 0x4810, 0x4802, 0x4812,
                                                          0xC800, 0xC810, 0xC802, 0xC812};

inline constexpr std::string_view to_us = "1040 400037450001 400031740001";
inline constexpr std::string_view from_us = "1040 400031740001 400037450001";

struct Parameters {
  std::string_view options = "8000";
  std::string_view bursts = "0000 0000";
  std::string_view thresholds = "0101";
  Address scb = 0x1000;
  Address ssb = 0x1010;
};

struct OpenList {
  std::string_view options = "0000";
  std::string_view node = "400037450001";
  std::string_view group = "00000000";
  std::string_view functional = "00000000";
  std::string_view list_sizes = "0000 0000";
  std::string_view buffer_size = "0000";
  std::string_view external_ram = "0000 0000";
  std::string_view counts = "0000";
};

struct Area {
  Halfword count;
  Address address;
};

inline machine::Description with_tics(int count, int type = 2, bool paced = false) {
  machine::Description description;
  for (int i = 0; i < count; ++i) {
    description.token_ring.tics.push_back({.number = 1088 + i, .type = type, .paced = paced});
  }
  return description;
}

class Driver {
 public:
  static constexpr Address odd = 1;

  Driver(test::IohRig& rig, int index) : rig_(rig), address_(tic_addresses.at(index)) {}

  Halfword io(Halfword instruction, Halfword data = 0) {
    return rig_.ioh(address_ | instruction, data);
  }
  void request(Halfword bits) {
    io(write_interrupt, bits);
    rig_.run();
  }
  std::string ram(Halfword address, int halfwords) {
    io(write_address, address);
    Bytes bytes;
    while (halfwords-- > 0) append_halfword(bytes, io(read_next));
    return to_hex(bytes);
  }

  /// Lets both TICs of the TRM out of reset.
  void self_test() {
    rig_.ioh((address_ & 0xFF02) | set_tic_control, 0);
    rig_.run(3s);
  }
  /// Gives Read Interrupt's answer.
  Halfword initialize(const Parameters& parameters = {}, std::size_t length = 22) {
    parameters_ = parameters;
    const Bytes bytes = from_hex(
        fmt::format("{} 000000000000 {} {} {:08X} {:08X}", parameters.options, parameters.bursts,
                    parameters.thresholds, parameters.scb, parameters.ssb));
    io(write_address, 0x0200);
    for (std::size_t at = 0; at < length; at += 2) io(write_next, get_halfword(bytes, at));
    request(0x9080);
    return io(read_interrupt);
  }
  void start(const Parameters& parameters = {}) {
    self_test();
    REQUIRE(initialize(parameters) == 0);
  }

  void issue(Halfword code, Fullword parameter = 0, Halfword bits = 0x9080) {
    rig_.put(parameters_.scb, fmt::format("{:04X}{:08X}", code, parameter));
    request(bits);
  }
  /// The interrupt code, or -1.
  int interrupt() {
    const Halfword value = io(read_interrupt);
    return (value & 0x0080) != 0 ? value >> 1 & 7 : -1;
  }
  /// The interrupt code and the SSB, as in "4: 0007 8000 00000000". Clears both.
  std::string status() {
    const int code = interrupt();
    if (code < 0) return "none";
    const Address ssb = parameters_.ssb;
    std::string text = fmt::format("{}: {} {} {}", code, rig_.at(ssb, 2), rig_.at(ssb + 2, 2),
                                   rig_.at(ssb + 4, 4));
    request(0xA000);
    return text;
  }
  std::string command(Halfword code, Fullword parameter = 0) {
    issue(code, parameter);
    return status();
  }

  void begin_open(const OpenList& list = {}) {
    rig_.put(0x1800, fmt::format("{}{}{}{}{}{}{}{} 00001840", list.options, list.node, list.group,
                                 list.functional, list.list_sizes, list.buffer_size,
                                 list.external_ram, list.counts));
    issue(3, 0x1800);
  }
  /// Gives Open Completion.
  std::string open(const OpenList& list = {}) {
    begin_open(list);
    rig_.run(100ms);
    const std::string text = status();
    REQUIRE(text.starts_with("4: 0003"));
    return text.substr(8, 4);
  }

  void list(Address at, Address forward, Halfword cstat, std::size_t size,
            const std::vector<Area>& areas) {
    std::string text = fmt::format("{:08X}{:04X}{:04X}", forward, cstat, size);
    for (const Area& area : areas) {
      const bool last = &area == &areas.back();
      text += fmt::format("{:04X}{:08X}", area.count | (last ? 0 : 0x8000), area.address);
    }
    rig_.put(at, text);
  }
  std::string error_log() {
    REQUIRE(command(0xA, 0x1900) == "4: 000A 8000 00000000");
    return rig_.at(0x1900, 14);
  }

 private:
  test::IohRig& rig_;
  Halfword address_;
  Parameters parameters_;
};

/// TIC 1088, on a ring.
struct Rig : test::IohRig, Driver {
  explicit Rig(int type = 2, bool paced = false)
      : IohRig(with_tics(1, type, paced)),
        Driver(*this, 0),
        ring(machine.lan_port(LanMedium::token_ring, 1088)) {}

  void start_and_open(const OpenList& open_list = {}, const Parameters& parameters = {}) {
    start(parameters);
    REQUIRE(open(open_list) == "8000");
  }
  void arrive(Bytes frame) {
    ring.post(std::move(frame));
    run();
  }

  test::LanFarEnd ring;
};

}  // namespace emu3745::tokenring::rig
