// A 3745 channel adapter, type 6 (data streaming) or type 7 (buffer chaining): Chapter 4. It is
// also the core of the 3705's types 1 and 4, whose registers are in type4/.
#pragma once

#include "channel_adapter/address_range.hpp"
#include "channel_adapter/bsc_monitor.hpp"
#include "channel_adapter/extended_buffer.hpp"
#include "channel_adapter/host_channel.hpp"
#include "channel_adapter/registers.hpp"
#include "core/ioc_bus.hpp"
#include "core/scheduler.hpp"

namespace emu3745::channel_adapter {

inline constexpr int most_adapters = 16;

/// Where adapter `number` (1 to 16) is plugged in (Section 3, "Channel Adapter Addressing").
constexpr BusId bus_of(int number) { return (number - 1) / 4 % 2 == 0 ? BusId::ioc2 : BusId::ioc1; }
constexpr Byte code_of(int number) { return (number - 1) / 8 * 4 + (number - 1) % 4; }

class Adapter {
 public:
  /// Interface A or B.
  using Side = Byte;

  struct Options {
    int number = 1;
    int type = 6;
    std::optional<AddressRange> esc;
    ExtendedBuffer* extended_buffer = nullptr;
  };

  /// Hardware faults, which only inject() causes. Each strikes the next sequence of its kind.
  enum class Fault : Byte {
    none,
    command_parity,
    data_parity,
    streaming_timeout,
    bus_in,
    ioc_parity,
    auto_selection,
  };

  Adapter(Scheduler& scheduler, IocBus& bus, const Options& options);

  /// Cables interface A; a second call adds the two-processor switch and cables B.
  ControlUnit& add_interface(HostChannel& channel, Byte nsc_address);

  const Options& options() const { return options_; }
  std::size_t interface_count() const { return interfaces_.size(); }
  Byte nsc_address(Side side) const { return interfaces_[side].nsc_address; }
  ChannelType channel_type(Side side) const { return channel(side).type(); }

  // What the bus's selection logic uses. Looking changes nothing.
  /// Of the broadcast registers, only this adapter's own bits.
  Halfword input(Register name) const;
  void output(Register name, Halfword value);
  bool enabled(Side side) const { return state_.enabled[side]; }
  bool requests_level1() const { return level1_.raised(); }
  bool requests_level3() const { return level3_.raised(); }
  /// The native subchannel and priority outbound service come first in auto-selection.
  bool has_priority() const;
  bool in_auto_select_chain() const { return (state_.auto_select_chain & chain::member) != 0; }
  bool auto_selection_failed() const { return state_.auto_selection_failed; }
  void remember_pio_halt() { state_.checks |= check::pio_halt; }
  /// An injected fault of the IOC bus. True if it keeps the adapter from answering.
  bool miss_ioh();
  void take_part_in_auto_selection();

  // What the registers of types 1 and 4 use as well.
  bool in_progress() const { return activity_.armed && !activity_.sequence_ended; }
  bool command_chaining() const { return activity_.command_chaining; }
  /// The native subchannel has accepted a command, and has not ended it.
  bool in_native_command() const { return activity_.nsc_active && activity_.allegiance; }
  /// The ESC status transfer that was just asked for is left to the next Test I/O of its address.
  void keep_status_for_test_io();
  void stop_monitoring_suppress_out() { activity_.program_requests &= ~in2::suppress_out_monitor; }
  /// Called with each command for the native subchannel, before its initial status is decided.
  void on_native_command(std::function<void(Byte)> handler) {
    native_command_ = std::move(handler);
  }

  // What the MOSS uses.
  /// Called when a host sends Write IPL, before the adapter decides on its initial status.
  void on_write_ipl(std::function<void()> handler) { write_ipl_ = std::move(handler); }
  /// The power-on reset, which takes the adapter off line and out of both chains.
  void reset();
  /// Forgets all that a program left behind, but stays on line.
  void reset_for_ipl();
  /// Withdraws a program-requested interrupt and the suppress-out monitor.
  void forget_program_requests();
  void set_chains(Byte auto_select, Byte cycle_steal);
  /// The operator's switch, which takes effect when the interface is free of commands.
  void set_moss_enable(Side side, bool on);
  bool moss_enable(Side side) const { return moss_enable_[side]; }
  void inject(Fault fault) { fault_ = fault; }

  void describe(Fields& fields);

 private:
  struct Interface final : ControlUnit {
    Interface(Adapter& owner, Side which, HostChannel& cable, Byte address)
        : adapter(owner), side(which), channel(cable), nsc_address(address) {}
    bool select(Byte address, Byte command) override;
    void halt(Byte address) override;
    void selective_reset(Byte address) override;
    void system_reset() override;
    void resume() override;

    Adapter& adapter;
    Side side;
    HostChannel& channel;
    Byte nsc_address;
  };

  /// A Halt I/O or a selective reset that awaits its turn to interrupt.
  struct Order {
    bool reset = false;
    Side side = 0;
    Byte address = 0;
    bool operator==(const Order&) const = default;
    void describe(Fields& fields);
  };

  /// How far a type 7 has come along its buffers.
  struct Walk {
    bool started = false;
    Address piu = 0;  ///< The first buffer of the PIU
    Address next_piu = 0;
    Address buffer = 0;
    Address next_buffer = 0;
    Address data = 0;
    Byte offset = 0;
    Fullword in_command = 0;  ///< Bytes moved by this Read or Write
    Fullword buffers = 0;
    void describe(Fields& fields);
  };

  /// All that a host's system reset clears.
  struct Activity {
    Halfword selection = 0;           ///< Input X'0'; any bit is an initial selection request
    Halfword control = 0;             ///< The last Output X'2'
    Halfword ending = 0;              ///< The bits of Input X'2' that tell how a sequence ended
    Halfword program_interrupts = 0;  ///< PRI and the suppress-out monitor, as in Input X'2'
    Halfword program_requests = 0;    ///< The same, asked for and held back
    bool request_joins = false;       ///< That PRI comes with the request of a sequence
    bool armed = false;               ///< `control` asks for a sequence that has not ended
    bool data_moved = false;          ///< Only its status is left
    bool alerted = false;             ///< Disconnect In is up
    bool sequence_ended = false;      ///< The data/status request of a sequence
    Byte pio_count = 0;
    Byte pio_moved = 0;
    Byte nsc_status = 0;
    bool nsc_status_pending = false;
    bool nsc_active = false;
    bool nsc_data_wanted = false;  ///< A command has had neither channel end nor a halt
    bool esc_command_active = false;
    bool esc_status_available = false;
    bool esc_status_awaited = false;  ///< A Test I/O waits for Output X'B'
    std::optional<Side> allegiance;
    bool contingent = false;
    bool command_chaining = false;
    std::vector<Order> orders;
    Walk walk;
    void describe(Fields& fields);
  };

  /// What only a power-on reset clears.
  struct State {
    Halfword address_and_command = 0;
    Halfword buffer_control = 0;
    Halfword register3 = 0;
    std::array<Byte, 4> pio_data{};
    Halfword test_io = 0;
    BscMonitor monitor;
    Byte count = 0;
    Halfword checks = 0;
    bool auto_selection_failed = false;
    Byte auto_select_chain = 0;
    Byte cycle_steal_chain = 0;
    bool allow_enable = false;
    bool esc_operational = false;
    std::array<bool, 2> enabled{};
    std::array<bool, 2> owed_device_end{};
    std::array<Time, 2> last_system_reset{never, never};
    void describe(Fields& fields);
  };

  enum class Progress : Byte { going, waiting, ended };

  // adapter.cpp: the program's side
  bool is_type7() const { return options_.type == 7; }
  bool is_type1_or_4() const { return options_.type == 1 || options_.type == 4; }
  bool asks(Halfword bits) const { return (activity_.control & bits) != 0; }
  bool in_esc_mode() const { return !is_type7() && asks(out2::esc); }
  bool chains_buffers() const;
  bool data_status_request() const;
  bool refuses(Register name) const;
  Halfword data_status() const;
  void set_data_status_control(Halfword value);
  void set_control(Halfword value);
  void set_register3(Halfword value);
  void reset_selection();
  void raise_check(Halfword cause);
  bool strikes(Fault fault);
  void settle();
  void settle_enables();
  void settle_program_requests();

  // selection.cpp: what the host starts
  HostChannel& channel(Side side) const { return interfaces_[side].channel; }
  bool both_enabled() const { return state_.enabled[0] && state_.enabled[1]; }
  bool is_esc_address(Side side, Byte address) const;
  bool recognizes(Side side, Byte address) const;
  bool is_standard(Byte command) const;
  bool control_unit_busy() const;
  void select(Side side, Byte address, Byte command);
  void select_nsc(Side side, Byte command);
  void offer_pending_status(Side side, Byte command);
  void select_esc(Side side, Byte address, Byte command);
  void interrupt_selection(Side side, Byte address, Byte command, Halfword causes);
  void take_order(Order order);
  void carry_out_order();
  void system_reset(Side side);
  void resume();
  void nsc_status_accepted(Byte status, StatusReply reply);
  void end_allegiance();

  // sequences.cpp: what the program starts
  void serve();
  bool present_tagged_device_end();
  std::optional<Side> working_side() const;
  Byte working_address(Side side) const;
  bool status_suppressed(Side side) const;
  void run_sequence(Side side);
  void transfer_status(Side side);
  bool present_nsc_status(Side side);
  void end_sequence(Halfword causes = 0);
  Progress transfer_data(Side side);
  Progress transfer_pio(Side side);
  Progress transfer_aio(Side side);
  Progress progress_after(Transfer transfer, std::size_t wanted, bool more_to_move);
  ExtendedBuffer* extended_buffer() const;
  std::optional<Transfer> send_block(Side side, std::size_t length);
  bool store_block(ByteView data);
  bool may_steal() const;
  Address& pointer();
  bool steal_read(Address address, std::span<Byte> into);
  bool steal_write(Address address, ByteView data);
  std::optional<Transfer> send_from_storage(Side side, Address address, std::size_t length);

  // buffer_chaining.cpp: type 7
  bool expects(Byte command) const;
  Progress chain_buffers(Side side);
  Progress chain_outbound(Side side);
  Progress chain_inbound(Side side);
  bool enter_buffer(Address buffer, bool first);
  Progress end_chained_command();

  Scheduler& scheduler_;
  IocBus& bus_;
  Options options_;
  std::vector<Interface> interfaces_;
  std::function<void()> write_ipl_;
  std::function<void(Byte)> native_command_;
  Activity activity_;
  State state_;
  std::array<bool, 2> moss_enable_{true, true};
  /// Off in a state saved without it, whose recording replays only with the interrupts it had.
  bool joins_requests_ = true;
  Fault fault_ = Fault::none;
  InterruptRequest level1_;
  InterruptRequest level3_;
  Timer service_;
};

}  // namespace emu3745::channel_adapter
