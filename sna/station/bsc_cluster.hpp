// A 3271 control unit on a multipoint BSC line, in EBCDIC (docs/3271.md).
#pragma once

#include <list>

#include "core/line_port.hpp"
#include "sna/line/bsc_stream.hpp"
#include "sna/station/bsc_display.hpp"

namespace emu3745::sna {

/// Takes and gives bare transmissions: no pads, SYNs or block checks.
class BscCluster {
 public:
  static constexpr std::size_t most_units = 32;
  static constexpr std::size_t most_devices = 32;
  /// With its STX and its ETB or ETX.
  static constexpr std::size_t longest_block = 256;
  /// BSC's three seconds, after the time that a block takes at 1,200 bit/s.
  static constexpr Duration reply_time = 5s;
  static constexpr int most_enquiries = 15;
  /// For a client to answer a read command, which leaves a second of the host's three.
  static constexpr Duration read_time = 2s;

  using Transmit = std::function<void(Bytes)>;

  /// `number` is below most_units. The named devices are those from 0 on, and the others are
  /// absent.
  BscCluster(Scheduler& scheduler, Byte number, const std::vector<std::string>& device_names,
             Transmit transmit);

  void receive(ByteView transmission);
  BscDisplay& device(std::size_t number) { return displays_.at(number); }

 private:
  enum class State : Byte { control, selected, reading, sending };
  /// What is being sent, and so what its last acknowledgement settles.
  enum class Message : Byte { status, input, reply };

  void take_addressing(ByteView sequence);
  void select();
  void poll_on();
  bool send_pending();
  void reset();

  void take_block(ByteView block);
  void execute();
  void refuse(Halfword status);
  void acknowledge();
  void take_read_reply(const Bytes& record);

  void send_message(Message message, Bytes heading, ByteView text);
  void take_reply(ByteView reply);
  void take_acknowledgement(bool interrupts);
  void settle_message();
  void send_block();
  void enquire();
  void end_transmission();
  void on_time_out();

  BscDisplay& addressed() { return displays_[device_]; }
  Bytes addresses() const;

  Byte number_;
  Transmit transmit_;
  Timer timer_;
  std::deque<BscDisplay> displays_;
  State state_ = State::control;
  std::size_t device_ = most_devices - 1;
  std::size_t unpolled_ = 0;  ///< How many more devices a general poll is to try
  bool odd_ = false;          ///< The block in hand takes ACK1

  Bytes command_;  ///< From its code on, while its blocks come
  Bytes last_reply_;

  Message message_ = Message::status;
  Halfword status_sent_ = 0;
  std::deque<Bytes> blocks_;
  int enquiries_ = 0;
};

/// One or more of them on a line.
class BscClusterLine final : private LeasedLine {
 public:
  BscClusterLine(Scheduler& scheduler, LinePort& port);

  BscCluster& add(Byte number, const std::vector<std::string>& device_names);

 private:
  void on_characters(ByteView characters) override;
  void on_leads(DteLeads leads) override;

  Scheduler& scheduler_;
  BscStripper stripper_;
  std::list<BscCluster> units_;
};

}  // namespace emu3745::sna
