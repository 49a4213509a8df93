// One port of a 3271: the display that is plugged into it, its status, and its input.
#pragma once

#include <deque>
#include <functional>

#include "sna/cluster/terminal.hpp"
#include "sna/tally.hpp"

namespace emu3745::sna {

/// The status byte and then the sense byte, without the two bits that make each a graphic.
namespace bsc_status {
inline constexpr Halfword device_busy = byte0_bit(4);
inline constexpr Halfword device_end = byte0_bit(6);
inline constexpr Halfword command_reject = byte1_bit(2);
inline constexpr Halfword intervention_required = byte1_bit(3);
inline constexpr Halfword equipment_check = byte1_bit(4);
inline constexpr Halfword operation_check = byte1_bit(7);
}  // namespace bsc_status

class BscDisplay final : public DisplayPort {
 public:
  /// A terminal that confirms its writes is busy when it is this many behind.
  static constexpr std::size_t most_unconfirmed = 8;
  static constexpr std::size_t most_waiting_records = 8;

  enum class Readiness : Byte { ready, busy, has_status };

  using DisplayPort::DisplayPort;

  // What the terminal does
  int merit() const override { return 0; }
  bool is_sna() const override { return false; }
  bool sscp_has_screen() const override { return false; }
  void connect(Terminal& terminal) override;
  void disconnect() override;
  void take_record(Bytes record) override;
  void take_outcome(Terminal::Ticket ticket, Sense sense) override;
  // A BSC display has neither key.
  void attention() override {}
  void system_request() override {}

  // What the control unit does
  bool connected() const { return terminal_ != nullptr; }
  /// At a specific poll, which unlike a general one finds out that the device is off or busy.
  void note_addressed();
  Readiness select();
  Halfword status() const { return status_; }
  void add_status(Halfword bits) { status_ |= bits; }
  void clear_status(Halfword bits) { status_ &= ~bits; }

  /// The oldest record, which stays until it is dropped; or null.
  const Bytes* offer_input();
  void drop_offered_input();
  void write(ByteView record);
  /// `on_reply` is called once at most, and never from inside this.
  void read(ByteView command, std::function<void(const Bytes&)> on_reply);
  void abandon_read() { on_reply_ = {}; }

  /// Records for which there was no room.
  Tally& dropped() { return dropped_; }

 private:
  bool busy() const { return unconfirmed_ >= most_unconfirmed; }

  Terminal* terminal_ = nullptr;
  Halfword status_ = 0;
  std::deque<Bytes> input_;
  Tally dropped_;
  bool offered_ = false;
  std::size_t unconfirmed_ = 0;
  bool found_busy_ = false;  ///< So the host is owed device end
  std::function<void(const Bytes&)> on_reply_;
};

}  // namespace emu3745::sna
