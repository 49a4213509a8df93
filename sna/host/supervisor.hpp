// Keeps a control program loaded and its network active, as VTAM's error recovery does.
#pragma once

#include <memory>

#include "sna/host/dumper.hpp"
#include "sna/host/loader.hpp"
#include "sna/host/network.hpp"

namespace emu3745::sna {

/// One dump, to be taken before a program that has failed is replaced.
struct DumpOrder {
  DumpProgram program;
  std::function<void(const DumpResult&)> take;
  bool served = false;
};

struct SupervisedProgram {
  std::string name;  ///< For messages
  LoadImage image;
  /// An NCP is told with Restart Reset (X'93') that its host has begun anew.
  bool is_ncp = false;
  /// Null leaves the program to itself once it is loaded.
  std::function<std::unique_ptr<Network>(ChannelDriver&, ProgramState)> activate;
  DumpOrder* dump = nullptr;
};

/// After any failure of the channel or the program it issues Sense, and then loads the program
/// again if the controller asks for that, or else goes on over the one that is running.
class Supervisor {
 public:
  /// Before the next try. It doubles with each one that fails.
  static constexpr Duration first_delay = 1s;
  static constexpr Duration longest_delay = 30s;
  /// A program that has never worked is given up after this many.
  static constexpr int first_tries = 2;

  /// `join` is VTAM's conditional load, for a controller that is loading itself.
  enum class Begin : Byte { load, recover, join };

  /// The program and the events must outlive this.
  Supervisor(Scheduler& scheduler, HostPort& port, Byte address, const SupervisedProgram& program,
             const HostEvents& events, Begin begin = Begin::load);

  /// Deactivates the network in good order, and recovers no more.
  void shut_down();
  /// A load has succeeded, or the controller has loaded itself.
  bool loaded() const { return loaded_; }
  /// It has shut down, or has given up after a failure that the events were told of.
  bool ended() const { return ended_; }

 private:
  void reload();
  void load(Begin why);
  void take_load(const LoadResult& result);
  void activate(ProgramState state);
  void end_try();
  void await_next_try();
  void take_absence(const ChannelResult& result);
  void sense();
  void take_sense(const ChannelResult& result);
  void restart_reset();

  const SupervisedProgram& program_;
  const HostEvents& events_;
  ChannelDriver channel_;
  std::optional<Dumper> dumper_;
  std::optional<Loader> loader_;
  std::unique_ptr<Network> network_;
  bool has_worked_;
  bool joining_;  ///< The program that is found running is the one that is wanted
  bool loaded_ = false;
  bool resumed_ = false;    ///< This try is over a program that was running
  bool must_load_ = false;  ///< The running program did not answer as it should
  bool unreachable_ = false;
  bool shutting_down_ = false;
  bool ended_ = false;
  int failed_tries_ = 0;  ///< In a row
  Time patience_ends_{};
  Timer end_timer_;  ///< A loader or a network cannot be destroyed from its own handler
  Timer retry_timer_;
};

}  // namespace emu3745::sna
