// The 3745's CCU: its external registers, interrupt requests, timers and IOC buses (Chapter 3).
#pragma once

#include "ccu/ccu.hpp"
#include "core/ioc_bus.hpp"

namespace emu3745::ccu {

class Ccu3745 final : public Ccu {
 public:
  static constexpr Duration real_cycle_time = 75ns;

  /// The interrupt requests that the MOSS can raise. Output X'77' resets them.
  enum class MossRequest : Byte {
    inoperative_level1,
    ipl_level1,
    address_compare_level1,
    diagnostic_level2,
    diagnostic_level3,
    operator_level3,
    service_request_level4,
    service_response_level4,
  };

  /// What the program can signal to the MOSS, with Outputs X'71', X'72', X'76' and X'79'.
  enum class MossSignal : Byte { display1, display2, request, response, ipl_request, power_off };

  /// The registers that the MOSS and the program pass to each other.
  struct OperatorRegisters {
    Fullword data_entry = 0;           ///< Input X'71'
    Halfword function_select = 0;      ///< Input X'72'
    Fullword display1 = 0;             ///< Output X'71'
    Fullword display2 = 0;             ///< Output X'72'
    Address branch_trace_pointer = 0;  ///< Input X'7B'
    Halfword branch_trace_count = 0;   ///< Input X'7C'
  };

  /// `storage` is 4 or 8 MB.
  Ccu3745(Scheduler& scheduler, Tracer& tracer, Storage& storage,
          Duration cycle_time = real_cycle_time);

  IocBus& bus(BusId id) { return buses_[static_cast<std::size_t>(id)]; }

  void raise(MossRequest request);
  /// Called from inside the Output instruction: start a timer to do anything drastic.
  void on_moss_signal(std::function<void(MossSignal)> handler) { moss_ = std::move(handler); }
  OperatorRegisters operator_registers;

  /// The compare that interrupts at level 1, after the instruction. Nothing turns it off.
  void set_address_compare(const std::optional<AddressCompare>& compare);
  const std::optional<AddressCompare>& address_compare() const { return address_compare_; }
  /// Nothing turns it off.
  void set_branch_trace(const std::optional<BranchTrace>& trace);
  const std::optional<BranchTrace>& branch_trace() const { return branch_trace_; }

  /// What an Input would give, without its side effects. Nothing if the address is invalid.
  std::optional<Fullword> peek(Byte address) const;

  void reset() override;
  void describe(Fields& fields) override;

 private:
  friend class Runner<Ccu3745>;

  /// Output X'7A' and Input X'7A'.
  struct Counter {
    bool enabled = false;
    bool low_resolution = false;
    bool utilization = false;
    std::uint64_t origin = 0;  ///< The count at the last reset; once disabled, the frozen value
  };

  struct Control {
    Halfword level1_requests = 0;  ///< The latched bits of Input X'7E'
    Halfword other_requests = 0;   ///< Input X'7F'
    Halfword hardware_checks = 0;  ///< Input X'7D'
    Byte addressed_key = 0;        ///< Input X'73'
    Byte last_user_key = 0;
    bool adapter_level1_masked = false;
    bool bypass_check_stop = false;
    std::array<bool, 2> aio_stop_mode{};
    /// Input X'77': which bus has its turn when both interrupt, at level 2 and at level 3.
    std::array<bool, 2> ioc2_has_turn{};
    Counter counter;
  };

  Levels requests() const override;
  std::string request_names(Level level) const override;
  std::optional<Fullword> input(Byte address) override;
  bool output(Byte address, Fullword value) override;
  void program_check(ProgramCheck check) override;
  void supervisor_call() override;
  void adapter_io(const Instruction& instruction, Fullword* registers, Latches& latches) override;
  void run_for(std::uint64_t cycles) override;
  void hardstop_changed(bool on) override;
  void executed(const Step& step) override;
  void branched(const Branch& branch) override;

  // For the Runner.
  Levels wired_levels() const;
  Levels requests_with(Levels wired) const;
  static bool input_goes_out(Byte /*address*/) { return false; }
  static bool output_goes_out(Byte address, Fullword value);
  Fullword usual_input(Byte address);
  void usual_output(Byte address, Fullword value);

  Halfword level1_requests() const;
  Halfword adapter_requests() const;
  Halfword utility() const;
  std::uint64_t raw_count() const;
  Fullword read_counter() const;
  void set_key(Fullword value);
  void set_utility(Fullword value);
  void set_counter(Fullword value);
  void reset_requests(Fullword value);
  void control_buses_and_moss(Fullword value);
  void hardware_check(Halfword checks, const char* cause);
  void signal_moss(MossSignal signal);
  void update_aio(bool hardstopped);
  void await_tick();
  void tick();

  std::array<IocBus, 2> buses_;
  Control control_;
  Timer interval_timer_;
  std::optional<AddressCompare> address_compare_;
  std::optional<BranchTrace> branch_trace_;
  std::function<void(MossSignal)> moss_;
};

}  // namespace emu3745::ccu
