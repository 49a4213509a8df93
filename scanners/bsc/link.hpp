// A BSC line in normal mode: what the NCP and EP commands share.
#pragma once

#include "scanners/bsc/decoder.hpp"
#include "scanners/bsc/encoder.hpp"
#include "scanners/serial/serial_line.hpp"

namespace emu3745::scanners::bsc {

/// For the next character of a transmission, and EP's for a reply.
inline constexpr Duration character_time_out = 3s;
inline constexpr Duration ep_cts_time_out = 25'600ms;

class Link {
 public:
  explicit Link(SerialLine& line) : line_(line), encoder_(line.mode()), decoder_(line.mode()) {}

  /// Whether a command is for a line like this one.
  bool suits(const Command& command, bool emulation) const;
  const Code& code() const { return code_of(line_.mode()); }
  Encoder& encoder() { return encoder_; }
  Decoder& decoder() { return decoder_; }

  // --- Transmitting ---
  bool transmitting() const { return transmitting_; }
  /// Whether any of this transmission has been handed to the Sender.
  bool launched() const { return launched_; }
  /// Puts the line in the transmit state, unless it is. Half duplex, that purges what was received.
  void begin_transmission();
  /// What the encoder is to be given for the next character of a buffer.
  Byte from_storage(Byte character) const;
  /// Encodes data that has its own control characters. A second transparent write begins with the
  /// sequence that ends the transparent text: false, and nothing is done, if it does not.
  bool put_verbatim(ByteView data, bool second_transparent_write);
  /// Starts the Sender on what the encoder holds.
  void launch(Duration cts_time_out);
  /// The Sender is done: the far end gets the characters.
  void deliver();
  /// Whether the Sender is in the middle of a text.
  bool sending_text() const;
  /// Replaces what has not yet gone out with DLE ENQ.
  void cut_short();
  /// Leaves the transmit state and starts the Sender's turnaround.
  void turn(Duration cts_time_out = Sender::cts_fall_time_out);
  /// Leaves it with no turnaround; DLE ENQ ends a text that has begun.
  void stop_transmitting();

  // --- Receiving ---
  /// Starts the receiver, and the time that the next character may take.
  void listen();
  /// Whether SYN SYN has come, and what followed has not all been taken.
  bool in_phase();
  /// Whether more has come in than the line interface buffer holds.
  bool overflowed();
  /// Keeps what the buffer held, and loses the rest of the block.
  void overrun();
  /// Gives the decoder what has come in, up to the end of a transmission.
  void decode();
  /// When a transmission that has begun times out, and otherwise `reply_deadline`.
  Time deadline(Time reply_deadline) const;
  /// When decode() is worth calling again.
  Time next_due() const;
  void purge();
  void stop_receiving();

  /// What one EP command leaves for the next.
  struct Sequence {
    Byte previous = 0;  ///< The last command accepted
    std::optional<Byte> poll_index;
    bool poll_timed_out = false;
  } sequence;

  void describe(Fields& fields);

 private:
  bool feed_one();
  void record_input();

  SerialLine& line_;
  Encoder encoder_;
  Decoder decoder_;
  bool transmitting_ = false;
  bool launched_ = false;
  bool has_text_ = false;
  Bytes outgoing_;
  Bytes fed_;
  std::size_t sent_count_ = 0;
  std::size_t received_count_ = 0;
  Time last_heard_{};
};

}  // namespace emu3745::scanners::bsc
