// Runs channel programs on one subchannel of a HostPort, as a host's I/O supervisor does.
#pragma once

#include <deque>
#include <optional>
#include <string>

#include "core/host_port.hpp"

namespace emu3745::sna {

/// A CCW that sends `data`, or an immediate command if there is none.
Ccw output_ccw(Byte command, ByteView data = {});
Ccw input_ccw(Byte command, Fullword count);

struct ChannelResult {
  /// Of the CCWs that ran. A chain ends early at any status but channel end and device end.
  std::vector<CcwEnd> ends;
  Bytes sense;  ///< Fetched after a unit check
  /// Empty unless there was a unit check, a time-out or no such device. It names the step.
  std::string failure;
  bool operational = true;  ///< False if there is no such device
  std::size_t last = 0;     ///< The place in the program of the CCW that it ended on

  Byte status() const { return ends.empty() ? 0 : ends.back().status; }
};

struct ChannelProgram {
  std::string step;  ///< For messages, such as "Write IPL"
  /// The driver sets their address and chains them by command, unless one has chain_data.
  std::vector<Ccw> ccws;
  std::function<void(ChannelResult&&)> done;
  /// For each CCW. The program is then halted. Duration::max() waits for ever.
  Duration limit = 10s;
  /// The place of a CCW after which status modifier does not end the chain.
  std::optional<std::size_t> fork;
  /// The CCW after the fork is the last, unless status modifier skips it.
  bool ends_after_fork = false;
};

/// The host is present while this exists. Handlers may start programs, but not destroy the driver.
class ChannelDriver {
 public:
  ChannelDriver(Scheduler& scheduler, HostPort& port, Byte address);
  ~ChannelDriver();
  ChannelDriver(const ChannelDriver&) = delete;
  ChannelDriver& operator=(const ChannelDriver&) = delete;

  /// Programs run one at a time, in the order they were started.
  void start(ChannelProgram program);
  bool idle() const { return programs_.empty(); }
  /// Forgets the programs, whose handlers are not called, and halts the one in progress.
  void abandon();

  /// Gets status that comes outside any command. Attention with ending status is in the result.
  /// Status that comes while there is no handler is kept for the next one.
  void on_status(std::function<void(Byte status)> handler);

  Scheduler& scheduler() { return scheduler_; }

 private:
  void send_next();
  void send(Ccw ccw);
  void take_end(CcwEnd&& end);
  void give_up();
  void finish(const std::string& cause);
  void deliver_status();

  Scheduler& scheduler_;
  HostPort& port_;
  Byte address_;
  std::deque<ChannelProgram> programs_;
  ChannelResult result_;
  std::size_t next_ = 0;  ///< The place of the next CCW
  enum class Phase : Byte { idle, running, sensing, halting } phase_ = Phase::idle;
  std::function<void(Byte)> status_handler_;
  Byte kept_status_ = 0;
  Timer limit_timer_;
  Timer status_timer_;
};

}  // namespace emu3745::sna
