// The 3705's CCU: its external registers, interrupt requests and timer (docs/3705.md).
#pragma once

#include "ccu/ccu.hpp"
#include "core/register_adapter.hpp"

namespace emu3745::ccu {

class Ccu3705 final : public Ccu {
 public:
  static constexpr Duration real_cycle_time = 1us;
  /// Registers are as wide as the storage needs: 16, 18 or 20 bits.
  static constexpr Address reach_of_16_bits = 64 << 10;
  static constexpr Address reach_of_18_bits = 256 << 10;

  /// The switches and lights of the control panel.
  struct Panel {
    Fullword address_data_switches = 0;  ///< Input X'71'
    Halfword function_switches = 0;      ///< Input X'72'
    Fullword display1 = 0;               ///< Output X'71'
    Fullword display2 = 0;               ///< Output X'72'
  };

  /// What the program can tell the IPL logic, with Output X'79'.
  enum class Signal : Byte { ipl_request, load_light_off };

  Ccu3705(Scheduler& scheduler, Tracer& tracer, Storage& storage,
          Duration cycle_time = real_cycle_time);

  void attach(RegisterAdapter& adapter) { adapters_.push_back(&adapter); }
  /// Called from inside the Output instruction: start a timer to do anything drastic.
  void on_signal(std::function<void(Signal)> handler) { on_signal_ = std::move(handler); }
  /// The level 1 request that starts the bootstrap.
  void request_ipl_interrupt();
  Panel panel;
  /// Input X'79' tells the program so.
  bool has_type1_or_4_adapter = false;

  /// What an Input from X'70' to X'7F' gives; none has a side effect.
  std::optional<Fullword> peek(Byte address) const;

  /// Also turns storage protection off and zeroes the keys. The registers of levels 3 to 5 stay.
  void reset() override;
  void describe(Fields& fields) override;

 private:
  friend class Runner<Ccu3705>;

  struct Control {
    Halfword level1_requests = 0;  ///< Input X'7E'
    Halfword other_requests = 0;   ///< Input X'7F'
    Halfword checks = 0;           ///< Input X'7D'
    Address frozen_lar = 0;        ///< Input X'74' in level 1
    Byte addressed_key = 0;        ///< Input X'73'
    Byte crc_character = 0;
    bool adapter_level1_masked = false;
    bool test_mode = false;
    bool bypass_check_stop = false;
    std::uint64_t counter_origin = 0;
  };

  Levels requests() const override;
  std::string request_names(Level level) const override;
  Address enter(Level level) override;
  std::optional<Fullword> input(Byte address) override;
  bool output(Byte address, Fullword value) override;
  void program_check(ProgramCheck check) override;
  void supervisor_call() override;
  void run_for(std::uint64_t cycles) override;

  // For the Runner.
  Levels wired_levels() const;
  Levels requests_with(Levels wired) const;
  static bool input_goes_out(Byte address);
  static bool output_goes_out(Byte address, Fullword value);
  Fullword usual_input(Byte address) { return input(address).value_or(0); }
  void usual_output(Byte address, Fullword value) { output(address, value); }

  AdapterRequests adapter_requests() const;
  std::optional<Fullword> adapter_input(Byte address);
  bool adapter_output(Byte address, Halfword value);
  bool own_output(Byte address, Fullword value);
  void record(Byte address, bool input, Fullword data, bool taken);
  void io_check(Byte address);
  Halfword utility() const;
  void set_utility(Halfword value);
  void set_key(Fullword value);
  void set_masks(Halfword value, bool masked);
  void reset_requests(Halfword value);
  void await_tick();

  std::vector<RegisterAdapter*> adapters_;
  Control control_;
  /// Off in a state saved without it, whose recording replays only if a reset clears them.
  bool reset_keeps_registers_ = true;
  Timer interval_timer_;
  std::function<void(Signal)> on_signal_;
};

}  // namespace emu3745::ccu
