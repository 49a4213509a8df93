// The messages of DLSw's switch-to-switch protocol (RFC 1795).
#pragma once

#include <optional>
#include <utility>

#include "core/lan_port.hpp"

namespace emu3745::sna::dlsw {

inline constexpr std::uint16_t tcp_port = 2065;
/// A connection to this port is the only one from the start (RFC 2166, 6.2.1).
inline constexpr std::uint16_t single_session_port = 2067;
inline constexpr std::size_t longest_data = 0xFFFF;

/// A type that has no name here keeps its code.
enum class Type : Byte {
  canureach = 0x03,
  icanreach = 0x04,
  reach_ack = 0x05,
  dgrmframe = 0x06,
  xidframe = 0x07,
  contact = 0x08,
  contacted = 0x09,
  infoframe = 0x0A,
  enter_busy = 0x0C,
  exit_busy = 0x0D,
  halt_dl = 0x0E,
  dl_halted = 0x0F,
  restart_dl = 0x10,
  dl_restarted = 0x11,
  halt_dl_noack = 0x19,
  keepalive = 0x1D,
  cap_exchange = 0x20,
  ifcm = 0x21,
  test_circuit_req = 0x7A,
  test_circuit_rsp = 0x7B,
};

/// One end of a circuit: its station, and what its switch calls the circuit.
struct End {
  MacAddress mac{};  ///< In token-ring form
  Byte sap = 0;
  Fullword port = 0;
  Fullword correlator = 0;
  Fullword transport = 0;

  bool same_station(const End& other) const { return mac == other.mac && sap == other.sap; }
  bool same_circuit_id(const End& other) const {
    return port == other.port && correlator == other.correlator;
  }
};

/// A message with the short header has only its type, flow byte and data, and the port and
/// correlator of the end that it goes to.
struct Message {
  Type type = Type::keepalive;
  End from;
  End to;
  bool from_origin = true;  ///< From the switch that started the circuit
  bool explorer = false;
  Byte flow = 0;
  Byte largest_frame = 0;  ///< Like `explorer`, only in CANUREACH and ICANREACH
  Bytes data;

  bool has_short_header() const;
  /// Whether it is of a known type that goes to a circuit by its ID.
  bool needs_circuit() const;
  /// With no data, going back the way that this came.
  Message reply(Type answer) const;
  Bytes encode() const;
};

/// Cuts a TCP stream into messages. It holds at most one, and whatever add() was last given.
class MessageReader {
 public:
  void add(ByteView bytes);
  /// Nothing until more is added. Skips the messages of later versions and of vendors.
  std::optional<Message> next();

  /// The stream is not DLSw, and there is no telling where a message begins.
  bool lost() const { return lost_; }
  /// Messages with the wrong header for their type, since this was last asked.
  std::size_t take_malformed() { return std::exchange(malformed_, 0); }

 private:
  Bytes buffer_;
  std::size_t used_ = 0;
  bool lost_ = false;
  std::size_t malformed_ = 0;
};

}  // namespace emu3745::sna::dlsw
