// The 3745's maintenance and operator subsystem: IPL (Appendix F), the mailboxes (Appendix D) and
// dumps. The layouts are those of programs/include/moss.asm.
#pragma once

#include <deque>

#include "ccu/ccu3745.hpp"
#include "channel_adapter/adapter_group.hpp"
#include "moss/dump.hpp"
#include "moss/panel.hpp"
#include "moss/settings.hpp"

namespace emu3745::moss {

/// What the MOSS is wired to.
struct Hardware {
  ccu::Ccu3745& ccu;
  Storage& storage;
  std::vector<channel_adapter::AdapterGroup*> groups;
  std::vector<channel_adapter::Adapter*> adapters;  ///< In order of number
  std::vector<int> lines;
  std::function<void()> reset_line_adapters;
};

class Moss {
 public:
  enum class Stage : Byte {
    off,           ///< Before power-on, the MOSS leaves the CCU alone
    initializing,  ///< Phase 1
    loading,       ///< The loader runs
    starting,      ///< The loader has finished
    running,       ///< The control program has control
  };

  /// A message for the control program, in the In mailbox.
  struct Request {
    Byte command = 0;
    Halfword unit = 0;
    std::array<Byte, 16> data{};
    void describe(Fields& fields);
  };

  struct InterfaceState {
    int adapter = 0;
    int side = 0;  ///< 0 is A
    Byte address = 0;
    bool allowed = false;  ///< By the operator
    bool enabled = false;  ///< On line
  };

  /// Throws Error if the settings do not suit the hardware.
  Moss(Scheduler& scheduler, Tracer& tracer, Hardware hardware, Settings settings);

  /// Where the loader is put and entered. A program's text ends below it.
  static Address loader_address();
  static Address loader_room();

  void power_on();
  /// Null if it is not installed.
  channel_adapter::Adapter* adapter(int number) const;
  /// Queues a Mailbox In command. False, with a console message, if it is refused.
  bool send(const Request& request);

  // The operator's functions (operator.cpp). Each throws Error if it cannot be done.
  void ipl() { begin_ipl(IplCause::operator_request); }
  void ipl_from_disk();
  /// Dumps to the disk while the program runs on. Returns the dump's name.
  std::string dump();
  /// The positions of the function select switch, which the program reads with Input X'72'.
  static const std::vector<std::string>& function_names();
  void select_function(std::string_view name);
  /// For Input X'71'.
  void enter_data(Fullword data);
  /// The operator's level 3 interrupt.
  void interrupt();
  void enable_interface(int number, int side, bool on);
  /// A command of Appendix D's "MOSS to Line Adapter Communication", to every line adapter.
  void command_line_adapters(Byte command);

  // The operator's displays
  Stage stage() const { return state_.stage; }
  Halfword display() const { return panel_.code(); }
  const std::string& message() const { return panel_.message(); }
  /// What the program gave with Outputs X'71' and X'72'.
  std::array<Fullword, 2> display_registers() const;
  std::vector<InterfaceState> interfaces() const;
  /// What the program gave with Control Program Parameters.
  const Bytes& program_parameters() const { return state_.parameters; }

  void describe(Fields& fields);

 private:
  /// Where the program comes from.
  struct Origin {
    Byte from = 0;
    Halfword unit = 0;
    Address entry = 0;
    Address length = 0;
  };

  struct State {
    Stage stage = Stage::off;
    IplCause cause = IplCause::power_on;
    bool from_disk = false;
    bool adapters_reset = false;
    bool errors = false;
    Origin origin;
    Byte quick_restarts = 0;
    Time program_started{};
    Bytes dump_header;
    Bytes overlaid;  ///< What the loader and the MOSS area have replaced
    Bytes parameters;
    std::deque<Request> requests;  ///< The first is in the In mailbox
  };

  // ipl.cpp
  void write_ipl();
  void hardstopped();
  void signalled(ccu::Ccu3745::MossSignal signal);
  void begin_ipl(IplCause cause);
  void stop_for_ipl(IplCause cause);
  void advance();
  void reset_adapters();
  void start_loader();
  void loader_ready();
  void load_from_disk();
  void program_loaded(const Origin& origin);
  void start_program();
  void enter(Address entry);
  void say(std::string message) { panel_.show(panel_.code(), std::move(message)); }
  /// Throws Error if there is none.
  Disk& disk() const;
  bool has_program() const { return settings_.program || settings_.disk; }
  /// An Error from `action` goes to the console.
  bool attempt(std::string_view title, const std::function<void()>& action);

  // dumping.cpp
  DumpHeader dump_header(IplCause cause) const;
  void preserve_for_dump();
  Byte dump_byte(std::size_t offset) const;
  std::string save_dump(Bytes header);
  bool dump_to_disk(Bytes header);

  // area.cpp: the top 2K of storage
  Address area_address() const;
  std::span<Byte> area() const;
  void write_configuration();
  void write_ipl_record(const channel_adapter::Adapter* selected);
  std::string enabled_ports(bool links_loaded) const;
  void take_out_mailbox();
  Byte perform(std::span<Byte> mailbox);
  Byte perform_for_loader(std::span<Byte> mailbox);
  Byte load_from_storage(std::span<Byte> mailbox);
  Byte take_information(Byte code, Halfword unit);
  void fill_in_mailbox();
  void take_response();

  Scheduler& scheduler_;
  Hardware hardware_;
  Settings settings_;
  Panel panel_;
  State state_;
  Timer next_stage_;
};

std::string_view name_of(Moss::Stage stage);

}  // namespace emu3745::moss
