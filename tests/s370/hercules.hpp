// Real Hercules with our device module, running the System/370 program of monitor.hpp. Link
// test_s370. EMU3745_HERCULES and EMU3745_HERCULES_MODULE name another emulator and its module.
//
//   Hercules host("0660 3745 port=4000\n0040-004F 3745 port=4000");
//   CHECK(host.run(0x660, {s370::output(0x01, data)}).status == 0x0C);
//   host.await_status(0x660, 0x80);
//   host.start(0x40, s370::chain({s370::control(0x27), s370::input(0x02, 80)}));
//   CHECK(host.finish(0x40).data == answer);
#pragma once

#include <map>

#include "tests/s370/channel_program.hpp"
#include "tests/s370/monitor.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/process.hpp"

namespace emu3745::test {

/// Every wait has a limit, and passing it throws Error with Hercules' log.
class Hercules {
 public:
  /// `statements` are those of a configuration file. Device 04FC and channel 5 are the monitor's.
  /// The module of this build is loaded, unless they begin with a MODPATH.
  explicit Hercules(const std::string& statements);

  /// Start I/O. Programs on different devices run at once.
  void start(Halfword device, const s370::Program& program);
  /// Whether the device's program has ended, as far as the monitor has told.
  bool ended(Halfword device);
  /// Waits for the interruption that ends the device's program.
  s370::Completion finish(Halfword device);
  s370::Completion run(Halfword device, const s370::Program& program);
  /// Halt I/O. Returns the condition code.
  int halt(Halfword device);

  /// Waits until status that ended no program includes `bits`. Returns all of it, and forgets it.
  Byte await_status(Halfword device, Byte bits);
  Byte await_any_status(Halfword device);
  /// The same with no wait.
  Byte take_status(Halfword device);

  /// Runs up to 80 bytes of instructions, with interruptions off. Returns the condition code.
  int execute(ByteView code);
  void store(Fullword address, ByteView data);
  Bytes fetch(Fullword address, std::size_t length);
  /// What Store CPU ID gives.
  Bytes cpu_id();

  /// An operator's command. Returns what was logged meanwhile.
  std::string command(const std::string& text);
  /// The operator's system reset, and a restart of the monitor.
  void system_reset();
  /// The operator ends Hercules. Returns its exit status.
  int quit();
  Process& process() { return *process_; }
  /// For the differences that docs/hosts.md lists.
  bool is_hyperion() { return process_->output().find("Hercules version 4.") != std::string::npos; }

 private:
  /// A named pipe that is open at both ends, so that Hercules never finds an end of file.
  struct Pipe {
    explicit Pipe(std::string name);
    ~Pipe();
    Pipe(const Pipe&) = delete;
    Pipe& operator=(const Pipe&) = delete;
    std::string path;
    int descriptor;
  };
  struct Running {
    s370::Program program;
    std::vector<Fullword> areas;
    Fullword begin = 0;  ///< The CCWs, and then the areas
    Fullword end = 0;
    std::optional<s370::Report> ending;
  };

  void await(const Pipe& pipe, short events, const std::string& what);
  void write(const Pipe& pipe, ByteView data);
  Bytes next_card(const std::string& what);
  /// Notes an interruption.
  s370::Report next_report(const std::string& what);
  s370::Report order(ByteView deck);
  Fullword allocate(std::size_t size) const;

  TempDir folder_;
  Pipe reader_{folder_.path("reader")};
  Pipe punch_{folder_.path("punch")};
  Pipe script_{folder_.path("script")};
  std::optional<Process> process_;
  std::map<Halfword, Running> running_;
  std::map<Halfword, Byte> unsolicited_;
  int commands_ = 0;
};

}  // namespace emu3745::test
