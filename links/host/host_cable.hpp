// A host link's end of a HostPort.
#pragma once

#include <map>

#include "core/host_port.hpp"

namespace emu3745::links {

/// Whether the status has attention or unit check, to which a host's program answers with a
/// command.
bool asks_for_command(const UnsolicitedStatus& alone);

/// Hands the channel one order at a time, so that the end of a command that a reset or a new host
/// has overtaken is never taken for the end of the next.
class HostCable {
 public:
  /// A CcwEnd comes with the tag of its command; other output with zero.
  using Handler = std::function<void(HostOutput&& output, Halfword tag)>;

  HostCable(Scheduler& scheduler, HostPort& port, Handler handler);
  ~HostCable();
  HostCable(const HostCable&) = delete;
  HostCable& operator=(const HostCable&) = delete;

  /// Forgets all that the host before had asked for. A host that arrives is given again any
  /// attention or unit check that no command has followed: it may have gone down with the link.
  void set_presence(bool present);
  /// Throws ProtocolError if the host sends far more than a channel could.
  void post(HostInput input, Halfword tag = 0);

 private:
  void take_output(HostOutput&& output);
  void feed();

  HostPort& port_;
  Handler handler_;
  std::deque<std::pair<HostInput, Halfword>> waiting_;
  std::map<Byte, Halfword> tags_;  ///< Of the commands in progress, by address
  std::map<Byte, Byte> unheeded_;  ///< Unsolicited status, by address
  Timer feed_timer_;               ///< Runs until the channel has had the last order
};

}  // namespace emu3745::links
