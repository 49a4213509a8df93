// The host's channel: turns the CCWs of a HostPort into the sequences of the channel interface.
#pragma once

#include "channel_adapter/address_range.hpp"
#include "channel_adapter/host_channel.hpp"
#include "core/host_port.hpp"
#include "core/trace.hpp"

namespace emu3745::channel_adapter {

class Channel final : public HostChannel {
 public:
  struct Options {
    Byte adapter = 0;    ///< For the trace
    Byte interface = 0;  ///< For the trace; 0 is A
    ChannelType type = ChannelType::byte_multiplexer;
    std::uint64_t bytes_per_second = 0;        ///< Zero is unpaced
    std::uint64_t write_bytes_per_second = 0;  ///< From the host, if that is slower
    bool streaming = false;
    /// For the trace: these addresses, but for the native one, are emulation subchannels.
    std::optional<AddressRange> esc;
    Byte native_address = 0;
  };

  /// How long Suppress Out waits for a command that the host said it would chain.
  static constexpr Duration chain_patience = 500ms;
  /// How long a halted command waits for its status before the channel resets the device.
  static constexpr Duration halt_patience = 2s;

  Channel(Scheduler& scheduler, Tracer& tracer, const Options& options);

  /// Until this is called, every address is not operational.
  void connect(ControlUnit& unit) { unit_ = &unit; }
  HostPort& port() { return port_; }

  ChannelType type() const override { return options_.type; }
  /// Up between chained commands, and while there is no host. All status is then stacked, except
  /// that a chain stacks only its own address's.
  bool suppress_out() const override;
  StatusReply present_initial_status(Byte address, Byte status) override;
  StatusReply present_status(Byte address, Byte status) override;
  Transfer from_host(Byte address, std::span<Byte> into) override;
  Transfer to_host(Byte address, ByteView data) override;
  void disconnect_in(Byte address) override;
  bool streams() const override { return options_.streaming; }
  bool operational_out() const override { return host_present_; }
  void drop_operational_in() override;

  void describe(Fields& fields);

 private:
  using Kind = trace::ChannelSequence::Kind;

  enum class Phase : Byte {
    selecting,         ///< The unit has not yet accepted the command
    working,           ///< Data may flow until channel end
    data_chaining,     ///< The count ran out, and the host has yet to send the next CCW
    command_chaining,  ///< The command ended, and the host has yet to send the next
    alerted,           ///< Disconnect In awaits its selective reset
  };

  /// Exists only while its address is in use.
  struct Subchannel {
    Ccw ccw;
    Phase phase = Phase::selecting;
    Fullword moved = 0;
    Bytes received;
    Byte status = 0;  ///< Held until device end
    bool immediate = false;
    bool more = false;
    bool halted = false;
    bool refused = false;  ///< It met busy, so a lone device end only means "no longer busy"
    Duration retry_delay{};
    Time due = never;  ///< When to retry, or to give up waiting

    bool chains(Byte ending) const;
    void describe(Fields& fields);
  };

  void start(Ccw&& ccw);
  void continue_data(Subchannel& subchannel, Ccw&& ccw);
  void halt(Byte address);
  void selective_reset(Byte address);
  void system_reset();
  void set_presence(bool present);

  bool holds_channel(const Subchannel& subchannel) const;
  bool busy_for(Byte address) const;
  void select(Byte address);
  void retry(Subchannel& subchannel, Byte status);
  StatusReply take_status(Subchannel& subchannel, Byte status);
  void report(Subchannel& subchannel, Byte status);
  void finish(Subchannel& subchannel, Byte status);
  Transfer grant(Byte address, bool output, std::size_t wanted);
  std::size_t pace(std::size_t wanted, bool output);
  void chain_data_if_exhausted(Byte address);

  Subchannel* find(Byte address);
  void release(Byte address);
  void set_due(Subchannel& subchannel, Duration delay);
  void attend();
  void resume_soon();
  void record(trace::ChannelSequence sequence);
  void record_data(Kind kind, Byte address, ByteView data, bool stop);

  Scheduler& scheduler_;
  Tracer& tracer_;
  Options options_;
  ControlUnit* unit_ = nullptr;
  HostPort port_;
  std::vector<Subchannel> subchannels_;
  bool host_present_ = false;
  Time data_ready_{};  ///< When a paced channel has carried all that it was given
  Timer attend_timer_;
  Timer resume_timer_;
  Timer pace_timer_;
};

}  // namespace emu3745::channel_adapter
