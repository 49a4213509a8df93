// The 3705's type 2 channel adapter: one subchannel, whose data moves by cycle steal under control
// words in storage (docs/3705.md).
#pragma once

#include "core/channel_interface.hpp"
#include "core/fields.hpp"
#include "core/register_adapter.hpp"
#include "core/scheduler.hpp"
#include "core/storage.hpp"

namespace emu3745::channel_adapter::type2 {

class Adapter final : public ControlUnit, public RegisterAdapter {
 public:
  struct Options {
    int number = 1;  ///< 1 or 2
    Byte address = 0;
    Duration cycle_time{};  ///< A cycle steal moves two bytes
  };

  Adapter(Scheduler& scheduler, Storage& storage, ChannelInterface& channel,
          const Options& options);

  /// Called as a Write IPL is selected, before the adapter takes it.
  void on_write_ipl(std::function<void()> handler) { on_write_ipl_ = std::move(handler); }
  /// Called as any other output command is selected.
  void on_output_command(std::function<void()> handler) { on_output_command_ = std::move(handler); }
  /// There is no program to serve the adapter. The command in progress ends with unit check; if
  /// there is none, a host that thinks the controller loaded gets device end and unit check.
  void require_ipl();
  /// As require_ipl(), but the status is given in any case: a host may have outlived the power.
  void power_on();
  /// Whether a Write IPL has been taken since require_ipl().
  bool initialized() const { return initialized_; }
  bool idle() const { return state_.phase == Phase::idle; }

  bool select(Byte address, Byte command) override;
  void halt(Byte address) override;
  void selective_reset(Byte address) override;
  void system_reset() override;
  void resume() override { step_soon(); }

  std::optional<Halfword> input(Byte address, Byte level) override;
  bool output(Byte address, Halfword value) override;
  AdapterRequests requests() const override;
  /// What an Input gives when the adapter is selected; none has a side effect.
  std::optional<Halfword> peek(Byte address) const;

  void describe(Fields& fields);

 private:
  enum class Phase : Byte {
    idle,
    sensing,
    transferring,
    ending,  ///< The program has yet to give device end, or the channel to take it
  };

  /// INCWAR or OUTCWAR.
  struct ControlWordAddress {
    Halfword address = 0;
    bool valid = false;
    void describe(Fields& fields) { fields("address", address)("valid", valid); }
  };

  /// What a reset of the adapter clears.
  struct State {
    Phase phase = Phase::idle;
    Byte command = 0;
    Byte status = 0;  ///< Waiting to be presented
    bool channel_end_given = false;
    Byte sense = 0;
    ControlWordAddress in;
    ControlWordAddress out;
    std::optional<Byte> control_word;  ///< The first byte of the one being executed
    Halfword count = 0;
    Address data_address = 0;
    Halfword conditions = 0;  ///< The latched bits of Input X'55'
    Halfword checks = 0;      ///< Input X'56'
    bool level3 = false;
    bool level3_wanted = false;
    bool attention_wanted = false;
    bool disabled = false;
  };

  Byte start(Byte command);
  void step();
  void step_soon();
  void send_sense();
  void transfer();
  bool fetch_control_word();
  void count_exhausted(Byte control_word);
  void end_transfer();
  void check(Halfword cause);
  void present_status();
  void set_mode(Halfword value);
  Halfword control_register() const;
  Halfword command_register() const;
  ControlWordAddress& control_word_address();

  Storage& storage_;
  ChannelInterface& channel_;
  Options options_;
  State state_;
  bool initialized_ = false;
  bool selected_;
  Timer step_timer_;
  std::function<void()> on_write_ipl_;
  std::function<void()> on_output_command_;
};

}  // namespace emu3745::channel_adapter::type2
