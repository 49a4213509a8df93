// What the 3745's and the 3705's central control units share: registers, program levels and the
// run loop around the interpreter (Chapter 1). Each model adds its external registers.
#pragma once

#include <array>
#include <functional>
#include <memory>
#include <optional>

#include "ccu/instruction.hpp"
#include "ccu/watch.hpp"
#include "core/scheduler.hpp"
#include "core/storage.hpp"
#include "core/trace.hpp"

namespace emu3745::ccu {

enum class ProgramCheck : Byte {
  invalid_operation,
  level5_io,
  fetch_address_exception,
  fetch_protection,
  data_address_exception,
  data_protection,
};
std::string_view name_of(ProgramCheck check);

struct Latches {
  bool c = false;
  bool z = false;
  void describe(Fields& fields);
};

/// What differs between the models, apart from the instruction table and the external registers.
struct Architecture {
  Model model = Model::ibm3745;
  Fullword register_mask = 0;  ///< 24 bits; 18 or 20 on a 3705
  Address branch_mask = 0;     ///< How far a branch reaches
  Duration cycle_time{};       ///< Times the cycles of the instruction table
  /// The external address of each level's register 0, by level. Levels that share their registers
  /// still have their own latches.
  std::array<Byte, 6> register_group{};
};

class Interpreter;
template <class Model>
class Runner;

class Ccu {
 public:
  enum class Activity : Byte { running, wait, stopped, hardstop };

  /// The external addresses that the shared code itself uses. A 3705 keeps its fixed addresses in
  /// them, out of the program's reach.
  static constexpr Byte start_address_level1 = 0x40;  ///< Levels 2 to 4 follow
  static constexpr Byte byte_base = 0x44;
  static constexpr Byte halfword_base = 0x45;
  static constexpr Byte fullword_base = 0x46;
  static constexpr std::size_t external_registers = 128;

  virtual ~Ccu();
  Ccu(const Ccu&) = delete;
  Ccu& operator=(const Ccu&) = delete;

  const Architecture& architecture() const { return architecture_; }

  /// Executes instructions, moving the clock on, until `until` or the next event is due, or until
  /// there is nothing to do, or until instructions() reaches `instruction_limit`.
  void run(Time until, std::uint64_t instruction_limit = UINT64_MAX);
  /// As of now: an interrupt request that ends a wait counts as running.
  Activity activity() const;

  /// Zeroes the registers and latches, masks levels 2 to 5 and leaves the CCU stopped.
  virtual void reset();
  /// Begins at `address` in level 1, as the end of an IPL does.
  void start(Address address);
  /// Program stop: nothing runs until resume(), start() or reset().
  void stop();
  void resume();
  void hardstop(std::string cause);
  bool hardstopped() const { return state_.hardstop; }
  const std::string& hardstop_cause() const { return state_.hardstop_cause; }
  /// Called when the instruction that stops the CCU has ended: start a timer to act on it.
  void on_hardstop(std::function<void()> handler) { on_hardstop_ = std::move(handler); }

  /// Asked before each instruction, which makes the CCU many times slower. If it answers false,
  /// run() returns with the instruction not begun. It changes nothing that the program can see.
  using Monitor = std::function<bool(const Step&)>;
  void set_monitor(Monitor monitor) { monitor_ = std::move(monitor); }

  // Looking changes nothing.
  /// The level that is running, or that ran last.
  Level level() const { return state_.level; }
  Address iar() const { return local_store(architecture_.register_group[state_.level]); }
  /// The address of the last instruction executed.
  Address lar() const { return state_.lar; }
  Latches latches(Level level) const { return state_.latches[level - 1]; }
  Byte user_key(Level level) const { return state_.user_key[level]; }
  Levels masked() const { return state_.masked; }
  Levels entered() const { return state_.entered; }
  std::uint64_t instructions() const { return state_.instructions; }
  std::uint64_t busy_cycles() const { return state_.busy_cycles; }
  /// For display: a snapshot holds neither this nor the last branches.
  Duration time_in(Level level) const { return level_cycles_[level] * architecture_.cycle_time; }
  /// The oldest first. The last 256 are always kept.
  std::vector<Branch> last_branches(std::size_t most) const;
  std::size_t general_register_count() const { return general_register_count_; }

  /// Local storage by external address. The general registers come first.
  Fullword local_store(Byte address) const { return state_.local_store[address]; }
  void set_local_store(Byte address, Fullword value);
  void set_latches(Level level, Latches latches) { state_.latches[level - 1] = latches; }
  void set_user_key(Level level, Byte key) { state_.user_key[level] = key % Storage::key_count; }
  void mask(Levels levels) { state_.masked |= levels; }
  void unmask(Levels levels) { state_.masked &= ~levels; }

  virtual void describe(Fields& fields);

 protected:
  Ccu(const Architecture& architecture, Scheduler& scheduler, Tracer& tracer, Storage& storage);

  /// The levels (1 to 4) that have a request, masked or not.
  virtual Levels requests() const = 0;
  /// For the trace.
  virtual std::string request_names(Level level) const = 0;
  /// IN and OUT beyond the general registers. Nothing, or false, is an invalid operation. The IAR
  /// already points to the next instruction, and lar() to the one before this.
  virtual std::optional<Fullword> input(Byte address) = 0;
  virtual bool output(Byte address, Fullword value) = 0;
  /// Latches the level 1 request. In level 1 the shared code then makes a hardstop of it.
  virtual void program_check(ProgramCheck check) = 0;
  /// EXIT in level 5.
  virtual void supervisor_call() = 0;
  /// Where a level 1 interrupt begins. The level is already the active one, with its IAR as it was.
  virtual Address enter(Level level) { return local_store(start_address_level1 + level - 1); }
  /// IOH and IOHI, which only the 3745's table has, on the active level's registers and latches.
  virtual void adapter_io(const Instruction& /*instruction*/, Fullword* /*registers*/,
                          Latches& /*latches*/) {}
  /// Runs for about this many cycles at most, and stops for an event that falls due before then.
  virtual void run_for(std::uint64_t cycles) { interpret(cycles); }
  /// The hardstop state began or ended.
  virtual void hardstop_changed(bool /*on*/) {}
  /// While this is on, the CCU runs one instruction at a time and calls the next two.
  bool watching = false;
  virtual void executed(const Step& /*step*/) {}
  virtual void branched(const Branch& /*branch*/) {}
  /// What the last LH fetched, for the 3705's CRC registers.
  Halfword last_halfword() const;

  /// Register `number` of the active level. Setting register 0 is a branch.
  Fullword general_register(Byte number) const;
  void set_general_register(Byte number, Fullword value);
  void raise_program_check(ProgramCheck check);
  /// The level that level 1 interrupted, or no_level.
  Level interrupted_level() const { return state_.interrupted_by_level1; }

  Scheduler& scheduler() const { return scheduler_; }
  Tracer& tracer() const { return tracer_; }
  Storage& storage() const { return storage_; }

 private:
  template <class Model>
  friend class Runner;

  struct State {
    std::array<Fullword, external_registers> local_store{};
    std::array<Latches, 5> latches{};
    std::array<Byte, 6> user_key{};
    Levels masked = 0;
    Levels entered = 0;
    Level level = 1;
    Level interrupted_by_level1 = no_level;
    bool stopped = true;
    bool hardstop = false;
    std::string hardstop_cause;
    Address lar = 0;
    std::uint64_t instructions = 0;
    std::uint64_t busy_cycles = 0;
  };

  void run_levels(Time until, std::uint64_t instruction_limit);
  void report_hardstop();
  void trace_interrupt(Level level, Level interrupted);
  /// Runs the active level as far as its next system instruction, and then that.
  void interpret(std::uint64_t cycles);
  /// Deals with what has stopped the interpreter.
  void follow_run();
  void execute_system_instruction();
  bool external_register_io(const Instruction& instruction);

  // levels.hpp
  Level level_to_run(Levels requested) const;
  bool goes_on(Level level) const;
  void switch_to(Level level);
  void exit_level();
  void load_bases();
  void load_level();
  void store_level();
  void spend(std::uint64_t cycles, std::uint64_t instructions);
  void note_level_change(Level from_level);
  /// To the present IAR. `from_level` is no_level unless the level has changed.
  void note_branch(Level from_level);

  // watched_run.cpp
  Step next_step() const;
  /// False if the monitor refuses the instruction.
  bool run_watched();

  Architecture architecture_;
  Scheduler& scheduler_;
  Tracer& tracer_;
  Storage& storage_;
  std::span<const Instruction> decoded_;
  std::span<const InstructionSpec> specs_;
  Byte general_register_count_;
  State state_;
  std::unique_ptr<Interpreter> interpreter_;
  std::function<void()> on_hardstop_;
  Monitor monitor_;
  bool in_run_ = false;
  std::array<std::uint64_t, background_level + 1> level_cycles_{};
};

}  // namespace emu3745::ccu
