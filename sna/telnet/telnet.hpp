// The server's end of a telnet connection (RFC 854 and 855), on plain bytes.
#pragma once

#include <array>
#include <optional>

#include "core/bytes.hpp"
#include "sna/tally.hpp"

namespace emu3745::sna::telnet {

namespace command {
inline constexpr Byte end_of_record = 239;
inline constexpr Byte line_break = 243;
inline constexpr Byte interrupt_process = 244;
inline constexpr Byte abort_output = 245;
inline constexpr Byte erase_character = 247;
inline constexpr Byte erase_line = 248;
}  // namespace command

namespace option {
inline constexpr Byte binary = 0;
inline constexpr Byte echo = 1;
inline constexpr Byte suppress_go_ahead = 3;
inline constexpr Byte terminal_type = 24;
inline constexpr Byte end_of_record = 25;
inline constexpr Byte tn3270e = 40;
}  // namespace option

class Connection {
 public:
  using Transmit = std::function<void(ByteView)>;

  explicit Connection(Transmit transmit) : transmit_(std::move(transmit)) {}
  virtual ~Connection() = default;
  Connection(const Connection&) = delete;
  Connection& operator=(const Connection&) = delete;

  /// The stream may be cut anywhere.
  void receive(ByteView bytes);
  /// Sequences that were dropped.
  Tally& malformed() { return malformed_; }

 protected:
  /// Which end performs an option.
  enum class Side : Byte { server, client };

  virtual void on_data(Byte data) = 0;
  virtual void on_command(Byte code) = 0;
  /// Whether to agree to an option that the client proposes.
  virtual bool accepts(Side side, Byte option) const = 0;
  /// The option has been agreed, refused or withdrawn.
  virtual void on_option(Side /*side*/, Byte /*option*/) {}
  /// The client has said DON'T of an option that the server does not perform.
  virtual void on_needless_dont(Byte /*option*/) {}
  virtual void on_subnegotiation(Byte /*option*/, ByteView /*parameters*/) {}

  /// Does nothing if the option is on, or is already proposed.
  void propose(Side side, Byte option);
  /// Turns it off, without calling on_option().
  void withdraw(Side side, Byte option);
  bool agreed(Side side, Byte option) const { return state(side, option) == Option::on; }
  void send_data(ByteView data);
  void send_record(ByteView data);
  void send_command(Byte code);
  void send_subnegotiation(Byte option, ByteView parameters);

 private:
  enum class Option : Byte { off, proposed, on };
  enum class Expecting : Byte { data, command, option, parameter, parameter_command };

  void transmit(const Bytes& bytes);
  void take(Byte byte);
  void take_command(Byte code);
  void take_parameter(Byte byte);
  void end_subnegotiation();
  void negotiate(Byte option);
  void send_verb(Side side, Byte option, bool on);
  Option state(Side side, Byte option) const { return options_[static_cast<int>(side)][option]; }
  void set_state(Side side, Byte option, Option to) {
    options_[static_cast<int>(side)][option] = to;
  }

  Transmit transmit_;
  std::optional<Bytes> answers_;  ///< During receive(), all that is to be sent at its end
  Expecting expecting_ = Expecting::data;
  Byte verb_ = 0;
  Bytes parameters_;
  std::array<std::array<Option, 256>, 2> options_{};
  Tally malformed_;
};

}  // namespace emu3745::sna::telnet
